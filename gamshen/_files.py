"""Writing files without losing any: checks before the work, and atomic writes after it."""

import contextlib
import os
import secrets
import shutil
import tempfile
from collections.abc import Iterable, Iterator
from pathlib import Path

from ._errors import InputError

_SPARE_NAMES = 99


def check_writable(path: Path, *, protected: Iterable[Path] = ()) -> None:
    """Raise InputError unless `path` can be written and is none of the `protected` files. Changes nothing."""
    path = Path(path)
    try:
        for other in protected:
            if _same_file(path, Path(other)):
                raise InputError(f"Writing {path} would overwrite {other}. Choose another name for the output.")
        _check_place(path)
    except PermissionError:
        raise InputError(f"{path} cannot be written: there is no permission. Choose another folder.") from None
    except (OSError, ValueError) as error:
        raise InputError(f"{path} cannot be written: {_reason(error)}. Choose another name or folder.") from None


def write_atomically(path: Path, data: bytes) -> Path:
    """Write all of `data` or nothing, and return where it went.

    If `path` cannot be replaced, as when Excel holds it open, the data goes to `name (2).ext` beside it; if its
    folder cannot take the data either, to the system's temporary folder.
    """
    path = Path(path)
    try:
        return _write_or_step_aside(path, data)
    except OSError as error:
        with contextlib.suppress(OSError):
            return _write_or_step_aside(Path(tempfile.mkdtemp(prefix="gamshen-")) / path.name, data)
        raise InputError(f"{path} cannot be written: {_reason(error)}. Any earlier file is unchanged.") from None


def write_new(path: Path, data: bytes) -> None:
    """Write a file that must not exist yet."""
    path = Path(path)
    if os.path.lexists(path) and not path.is_dir():
        raise InputError(f"{path} already exists. Choose another name, or delete it first.")
    check_writable(path)
    try:
        with _draft(path, data) as draft:
            _claim(draft, path)
    except OSError as error:
        raise InputError(f"{path} cannot be written: {_reason(error)}.") from None


def _same_file(a: Path, b: Path) -> bool:
    if a.exists() and b.exists():
        return a.samefile(b)
    return os.path.normcase(os.path.realpath(a)) == os.path.normcase(os.path.realpath(b))


def _check_place(path: Path) -> None:
    folder = Path(os.path.realpath(path)).parent
    if path.is_dir():
        raise InputError(f"{path} is a folder. Give the name of a file.")
    if path.exists() and not path.is_file():
        raise InputError(f"{path} is not an ordinary file. Give the name of a file.")
    if not folder.is_dir():
        raise InputError(f"{path} cannot be written: there is no folder {folder}. Create it, or choose another.")
    if path.exists():
        if _is_locked(path):
            raise InputError(f"{path} is read-only or open in another program. Close it, or choose another name.")
        with _draft(folder / path.name, b""):
            pass
    else:
        # Only the file system knows which names it takes.
        probe = folder / path.name
        probe.touch(exist_ok=False)
        probe.unlink()


def _is_locked(path: Path) -> bool:
    try:
        with path.open("r+b"):
            return False
    except PermissionError:
        return True
    except FileNotFoundError:
        return False


def _write_or_step_aside(path: Path, data: bytes) -> Path:
    target = Path(os.path.realpath(path))
    with _draft(target, data) as draft:
        with contextlib.suppress(OSError):
            if not _is_locked(target):
                with contextlib.suppress(OSError):
                    shutil.copymode(target, draft)
                os.replace(draft, target)
                return path
        for number in range(2, _SPARE_NAMES):
            spare = target.with_stem(f"{target.stem} ({number})")
            with contextlib.suppress(FileExistsError):
                _claim(draft, spare)
                return spare
    raise FileExistsError(0, "it is locked, and so many copies stand beside it that no name is left")


def _claim(draft: Path, path: Path) -> None:
    """Move a draft to a name that nobody has, or raise FileExistsError."""
    path.touch(exist_ok=False)
    try:
        os.replace(draft, path)
    except OSError:
        path.unlink()
        raise


@contextlib.contextmanager
def _draft(path: Path, data: bytes) -> Iterator[Path]:
    """The data, safely on disk beside `path`; removed on leaving unless it was moved."""
    draft = path.with_name(f".gamshen-{secrets.token_hex(6)}.tmp")
    try:
        with draft.open("xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        yield draft
    finally:
        with contextlib.suppress(OSError):
            draft.unlink()


def _reason(error: Exception) -> str:
    return (getattr(error, "strerror", None) or str(error)).lower()
