"""Opening a GDX file, which is how GAMS hands its results to other programs."""

import json
import struct
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path

from .._errors import InputError, SolverError
from .._model.data import Records
from . import causes

# The records of each set and parameter, by its name in lower case.
Symbols = dict[str, Records]

_SIGNATURE = b"GAMSGDX"
_HEADER_BYTES = 700
# In the header, this number is followed by the places of the file's six indexes, which come after all of its data.
_INDEX_MARK, _INDEX_PLACES = struct.pack("<i", 19510624), struct.Struct("<6q")
# An uncompressed file has this mark three times in its last index, and ends with it.
_LAST_MARK = b"\x06_DOMS_"
# Opening a sound file reads only its indexes, which takes milliseconds.
_LONGEST_OPENING, _LONGEST_READ = 4.0, 120.0  # s


def read_gdx(path: Path) -> Symbols:
    """Raises InputError unless it is a whole GDX file, and SolverError if GAMS's library is not installed."""
    try:
        content = path.read_bytes()
    except OSError as error:
        raise InputError(f"{path} cannot be read ({error.strerror}). Give the GDX file that GAMS left.") from None
    if _SIGNATURE not in content[:32]:
        what = "is a zip archive or a workbook, and not" if content.startswith(b"PK") else "is not"
        raise InputError(f"{path} {what} a GDX file. Give the file that the run of GAMS left, whose name ends in .gdx.")
    if _is_cut_short(content):
        raise InputError(f"{path} is cut short. Fetch it again, or run GAMS again if it was stopped while writing.")
    if not (find_spec("gamspy_base") and find_spec("gams")):
        raise SolverError(f"Reading a GDX file needs gamspy, though no licence. {causes.import_cause()}")
    script = Path(__file__).with_name("gdx_dump.py")
    command = [sys.executable, "-P", str(script), str(path.absolute()), str(_LONGEST_OPENING)]
    try:
        printed = subprocess.run(command, capture_output=True, check=True, timeout=_LONGEST_READ).stdout
        symbols = json.loads(printed)
    except (subprocess.SubprocessError, ValueError):
        raise InputError(
            f"{path} is damaged or cut short: GAMS's library cannot read it. Fetch it again. If GAMS Studio opens "
            f"it, install a newer library with {causes.UPGRADE}."
        ) from None
    return {name: {tuple(labels): value for labels, value in records} for name, records in symbols.items()}


def _is_cut_short(content: bytes) -> bool:
    """GAMS's library takes some such files for empty ones, and fills the memory on others."""
    _, mark, rest = content[:_HEADER_BYTES].partition(_INDEX_MARK)
    if not mark or len(rest) < _INDEX_PLACES.size:
        return True
    last = max(_INDEX_PLACES.unpack_from(rest))
    if not 0 < last < len(content):
        return True
    tail = content[last:]
    if tail[0] == _LAST_MARK[0]:
        return not (tail.count(_LAST_MARK) >= 3 and tail.endswith(_LAST_MARK))
    # A compressed block begins with a byte for its kind, and two for its length.
    return len(tail) < 3 + int.from_bytes(tail[1:3], "big")
