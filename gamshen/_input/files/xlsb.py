"""Binary workbooks: .xlsb. pyxlsb reads the records and their values; formats are taken from the bytes ([MS-XLSB])."""

import io
from collections.abc import Iterator
from struct import pack, unpack_from
from zipfile import ZipFile

from pyxlsb import biff12
from pyxlsb.handlers import CellHandler
from pyxlsb.reader import BIFF12Reader, RecordReader
from xlrd import error_text_from_code

from .cells import MAX_ROWS, PLAIN, Content, Fault, Look, Sheet
from .number_formats import dated, look_of
from .package import Package

# Records for which pyxlsb has no name.
_TEXT, _RICH_TEXT, _NUMBER_FORMAT, _MERGED = 0x06, 0x3E, 0x2C, 0x01B0
# A short record is a cell in the next column. Its kind is this much above that of the full one.
_SHORT, _SHORT_RECORDS = 11, range(12, 19)
_HIDDEN, _STRUCK = 0x10, 0x08  # among the flags of a row, and of a font


class XlsbBook(Package):
    def __init__(self, archive: ZipFile) -> None:
        super().__init__(archive, "workbook.bin")
        self.visible: dict[str, bool] = {}
        self._parts: dict[str, str] = {}
        self._from_1904 = False
        for kind, data in self._records(self.main):
            if kind == biff12.WORKBOOKPR:
                self._from_1904 = bool(data[0] & 1)
            elif kind == biff12.SHEET:
                link = _text(data[8:])
                name, (sort, part) = _text(data[12 + 2 * len(link) :]), self.links.get(link, ("", ""))
                if sort == "worksheet":
                    self.visible[name], self._parts[name] = not data[0], part
        shared = self._records(*self.linked("sharedStrings"))
        self._strings = [_text(data[1:]) for kind, data in shared if kind == biff12.SI]
        self._looks = dict(enumerate(self._cell_formats()))

    def sheet(self, name: str, most_rows: int = MAX_ROWS) -> Sheet:
        sheet, merged, row, column = Sheet(name, most_rows), [], 0, 0
        for kind, data in self._records(self._parts[name]):
            if kind in _SHORT_RECORDS:
                kind, data = kind - _SHORT, pack("<I", column) + data
            if kind == biff12.ROW:
                row = unpack_from("<I", data)[0] + 1
                sheet.hidden_rows.update([row] if data[11] & _HIDDEN else [])
            elif kind <= biff12.FORMULA_BOOLERR or kind == _RICH_TEXT:
                column = unpack_from("<I", data)[0] + 1
                look = self._looks.get(int.from_bytes(data[4:7], "little"), PLAIN)
                sheet.put(row, column, self._content(kind, data, look), look)
            elif kind == _MERGED:
                top, bottom, left, right = unpack_from("<4I", data)
                merged.append((top + 1, left + 1, bottom + 1, right + 1))
            if sheet.overflows or kind == biff12.WORKSHEET_END:
                sheet.merge(merged)
                return sheet
        raise EOFError

    def _content(self, kind: int, data: bytes, look: Look) -> Content | None:
        if kind in (_TEXT, _RICH_TEXT):
            return _text(data[8 if kind == _TEXT else 9 :])
        if kind in (biff12.BOOLERR, biff12.FORMULA_BOOLERR):
            return Fault.error(error_text_from_code.get(data[8], "value"))
        if kind == biff12.STRING:
            return self._strings[unpack_from("<I", data, 8)[0]]
        value = CellHandler().read(RecordReader(data, "utf-16-le"), kind, len(data)).v
        return dated(value, look, self._from_1904) if isinstance(value, float) else value

    def _cell_formats(self) -> Iterator[Look]:
        codes, struck, is_of_cells = {}, [], False
        for kind, data in self._records(*self.linked("styles")):
            if kind == _NUMBER_FORMAT:
                codes[unpack_from("<H", data)[0]] = _text(data[2:])
            elif kind == biff12.FONT:
                struck.append(bool(data[2] & _STRUCK))
            elif kind in (biff12.CELLXFS, biff12.CELLXFS_END):
                is_of_cells = kind == biff12.CELLXFS
            elif kind == biff12.XF and is_of_cells:
                _, number, font = unpack_from("<3H", data)
                yield look_of(number, codes.get(number), font < len(struck) and struck[font])

    def _records(self, *parts: str) -> Iterator[tuple[int, bytes]]:
        """The kind and the bytes of each."""
        for part in parts:
            with self.open(part) as file:
                reader = BIFF12Reader(stream := io.BytesIO(file.read()))
            while (kind := reader.read_id()) is not None:
                if (size := reader.read_len()) is None or len(data := stream.read(size)) < size:
                    raise EOFError
                yield kind, data


def _text(data: bytes) -> str:
    return RecordReader(data, "utf-16-le").read_string() or ""
