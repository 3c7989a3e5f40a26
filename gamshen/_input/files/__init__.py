"""From bytes to cells. A file is opened by what it holds, not by its name, and one that will not open is told why.

The .xlsx and .ods readers are our own because a case must not be misread: python-calamine returns an error or a formula
with no saved value as an empty cell, and openpyxl either misses merged cells and hidden rows or takes twice the memory.
"""

import contextlib
import difflib
import os
import struct
import zipfile
import zlib
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, TypeAlias
from xml.etree.ElementTree import ParseError

from ..._errors import InputError
from ..._schema.marks import FORMAT, FORMAT_PROPERTY
from .cells import MAX_ROWS, Reader, Refusal, Sheet
from .ods import OdsBook
from .text import TextBook, decode
from .xlsx import XlsxBook

if TYPE_CHECKING:
    from pandas import DataFrame

Source: TypeAlias = "str | os.PathLike[str] | DataFrame | Mapping[str, DataFrame]"

_MAX_UNPACKED_BYTES = 200_000_000
_MAX_TEXT_BYTES = 20_000_000
_ZIP = b"PK"
_COMPOUND_FILE = bytes.fromhex("d0cf11e0a1b11ae1")
_ENCRYPTED_PACKAGE = "EncryptedPackage".encode("utf-16-le")
_SUFFIXES = (".xlsx", ".xlsm", ".xlsb", ".xls", ".ods", ".csv", ".tsv", ".txt")
_DAMAGE = (
    zipfile.BadZipFile,
    zlib.error,
    struct.error,
    ParseError,
    EOFError,
    NotImplementedError,
    LookupError,
    ValueError,
)
_SAVE_AS = "Open it in Excel or LibreOffice and save it as .xlsx."
_PROTECTED = "is protected by a password. Save a copy without one."
_DAMAGED = "is damaged or incomplete. Let Excel or LibreOffice repair it and save it again, or use an earlier copy."


class Book:
    """An open workbook, whose sheets are read on demand. Every fault of the file is raised as an InputError.

    `name` is for messages, and `stem` names the case. The cells whose addresses are in `left_out` count as empty.
    """

    def __init__(self, source: Source, stack: contextlib.ExitStack) -> None:
        path = Path(source) if isinstance(source, str | os.PathLike) else None
        self._path, self.name, self.stem = (
            (str(path), path.name, path.stem) if path else ("The tables", "the tables", "case")
        )
        with _faults_named(self._path):
            self._source = _open(path, stack) if path else _open_frames(source)
            _check_format(self._source)
        self.visible, self.properties = self._source.visible, self._source.properties
        self.left_out: set[str] = set()

    def sheet(self, name: str, most_rows: int = MAX_ROWS) -> Sheet:
        with _faults_named(self._path):
            sheet = self._source.sheet(name, most_rows)
        if self.left_out:
            kept = ({at: c for at, c in row.items() if c.address not in self.left_out} for row in sheet.rows.values())
            sheet.rows = {number: row for number, row in zip(sheet.rows, kept, strict=True) if row}
        return sheet


@contextlib.contextmanager
def open_book(source: Source) -> Iterator[Book]:
    with contextlib.ExitStack() as stack:
        yield Book(source, stack)


@contextlib.contextmanager
def _faults_named(path: str) -> Iterator[None]:
    try:
        yield
    except Refusal as refusal:
        raise InputError(f"{path} {refusal}") from None
    except PermissionError:
        raise InputError(f"{path} cannot be read: there is no permission, or another program has locked it.") from None
    except _DAMAGE:
        raise InputError(f"{path} {_DAMAGED}") from None
    except OSError as error:
        raise InputError(f"{path} cannot be read: {(error.strerror or 'it is damaged').lower()}.") from None


def _open_frames(source: object) -> Reader:
    from .frames import FrameBook

    return FrameBook(source)


def _open(path: Path, stack: contextlib.ExitStack) -> Reader:
    _check_file(path)
    with path.open("rb") as file:
        start = file.read(2048)
    if start.startswith(_ZIP):
        return _open_archive(stack.enter_context(zipfile.ZipFile(path)))
    if start.startswith(_COMPOUND_FILE):
        return _open_compound_file(path.read_bytes())
    if path.name.startswith(("~$", ".~lock.")):
        raise Refusal("is the lock file of an open workbook. Give the workbook's own name.")
    return _open_text(path, start)


def _check_file(path: Path) -> None:
    if path.is_dir():
        raise Refusal("is a folder. Give the name of a workbook.")
    if not path.exists():
        others = {other.stem: other.name for other in path.parent.glob("*") if other.suffix.lower() in _SUFFIXES}
        close = [others[stem] for stem in difflib.get_close_matches(path.stem, others, n=1, cutoff=0.75)]
        remedy = f"Did you mean {path.with_name(close[0])}?" if close else "`gamshen template` writes one to edit."
        raise Refusal(f"does not exist. {remedy}")
    if not path.is_file():
        raise Refusal("is not an ordinary file. Give the name of a workbook.")
    if not (size := path.stat().st_size):
        raise Refusal("is empty (0 bytes). Save or copy it again.")
    _check_size(size)


def _check_size(size: int) -> None:
    if size > _MAX_UNPACKED_BYTES:
        raise Refusal(
            f"is too large: {size / 1e6:,.0f} MB unpacked, and the limit is {_MAX_UNPACKED_BYTES / 1e6:.0f} MB. "
            "Copy the case's tables into a new workbook."
        )


def _open_archive(archive: zipfile.ZipFile) -> Reader:
    parts, names = archive.infolist(), archive.namelist()
    _check_size(sum(part.file_size for part in parts))
    if any(part.flag_bits & 1 for part in parts):
        raise Refusal(_PROTECTED)
    if "META-INF/manifest.xml" in names and b"encryption-data" in archive.read("META-INF/manifest.xml"):
        raise Refusal(_PROTECTED)
    if "mimetype" in names and b"spreadsheet" in archive.read("mimetype"):
        return OdsBook(archive)
    if "xl/workbook.bin" in names:
        from .xlsb import XlsbBook

        return XlsbBook(archive)
    if not any(name.lower().endswith("workbook.xml") for name in names):
        raise Refusal("is not a workbook: it is a zip archive or another kind of document.")
    return XlsxBook(archive)


def _open_compound_file(data: bytes) -> Reader:
    from .xls import Encrypted, XlsBook

    if _ENCRYPTED_PACKAGE in data:
        raise Refusal(_PROTECTED)
    try:
        return XlsBook(data)
    except Encrypted:
        raise Refusal(_PROTECTED) from None
    except ValueError:
        raise Refusal(f"is damaged, protected by a password, or not a workbook. {_SAVE_AS}") from None


def _open_text(path: Path, start: bytes) -> Reader:
    if start.startswith(b"%PDF"):
        raise Refusal("is a PDF, not a workbook.")
    with path.open("rb") as file:
        data = file.read(_MAX_TEXT_BYTES + 1)
    if len(data) > _MAX_TEXT_BYTES:
        raise Refusal(
            f"is no workbook, and too large for a text file: the limit is {_MAX_TEXT_BYTES / 1e6:.0f} MB. "
            "Copy the stream table into a new file."
        )
    if (text := decode(data)) is None:
        raise Refusal(f"is not a workbook, or is damaged. gamshen reads {', '.join(_SUFFIXES)} files.")
    if text.lstrip().startswith("<"):
        raise Refusal(f"is a web page or XML text, not a workbook. {_SAVE_AS}")
    return TextBook(text)


def _check_format(book: Reader) -> None:
    number = book.properties.get(FORMAT_PROPERTY, "")
    if number.replace(".", "", 1).isdecimal() and float(number) > FORMAT:
        raise Refusal(
            f"was written by a later gamshen, in format {number}; this one reads format {FORMAT}. "
            "Upgrade with `pip install --upgrade gamshen`."
        )
