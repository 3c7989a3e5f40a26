"""Where the compiled search is kept between runs."""

import hashlib
import os
import sys
import tempfile
from functools import cache
from pathlib import Path

import platformdirs

# For work on the kernels: a slower build, which raises IndexError where the other would corrupt memory.
CHECKS_INDEXES = os.environ.get("GAMSHEN_CHECK_INDEXES", "0") not in ("", "0")


@cache
def cache_directory() -> Path:
    """A writable folder outside the installation, named after the kernels' source.

    numba only notices changes to the file of the function that it caches, not to those that this calls.
    """
    digest, here = hashlib.sha256(sys.version.encode()), Path(__file__).parent
    for source in [here / "tuning.py", *sorted((here / "kernels").rglob("*.py"))]:
        digest.update(source.read_bytes())
    name = digest.hexdigest()[:16] + "-checked" * CHECKS_INDEXES
    user = f"-{os.getuid()}" if hasattr(os, "getuid") else ""
    for root in (os.environ.get("GAMSHEN_CACHE_DIR"), platformdirs.user_cache_dir("gamshen", appauthor=False)):
        if root and _is_usable(Path(root, name)):
            return Path(root, name)
    # The cache is loaded as code, so in the shared temporary folder it must be this user's alone.
    shared = Path(tempfile.gettempdir(), f"gamshen{user}")
    if _is_usable(shared) and (not user or shared.stat().st_uid == os.getuid()):
        return shared / name
    return Path(tempfile.mkdtemp(prefix="gamshen-"))


def _is_usable(folder: Path) -> bool:
    """`tempfile` will not do here: on Windows it takes a refusal for a name in use, and tries billions of others."""
    probe = folder / f"probe-{os.urandom(8).hex()}"
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        probe.touch()
        probe.unlink()
    except OSError:
        return False
    return True
