"""Excel 97-2003 workbooks: .xls."""

import io
import struct

import xlrd
from xlrd.compdoc import CompDoc, CompDocError

from .cells import MAX_ROWS, Content, Fault, Look, Sheet
from .number_formats import dated, look_of

_INTEGER, _REAL, _BOOLEAN, _TEXT = 3, 5, 11, 30  # the kinds of property
_UTF_16 = 1200  # a code page


class Encrypted(Exception):
    """The workbook needs a password."""


class XlsBook:
    def __init__(self, data: bytes) -> None:
        try:
            self._book = xlrd.open_workbook(
                file_contents=data, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
            )
        except Exception as error:  # xlrd meets a damaged file with whatever its parsing happens to raise.
            raise (Encrypted if "encrypted" in str(error) else ValueError)(error) from error
        self.visible = {sheet.name: not sheet.visibility for sheet in self._book.sheets()}
        self.properties = _properties(data)
        self._looks = [self._look(style.format_key, style.font_index) for style in self._book.xf_list]

    def sheet(self, name: str, most_rows: int = MAX_ROWS) -> Sheet:
        source, sheet = self._book.sheet_by_name(name), Sheet(name, most_rows)
        for row in range(source.nrows):
            for column, cell in enumerate(source.row(row), start=1):
                if cell.ctype not in (xlrd.XL_CELL_EMPTY, xlrd.XL_CELL_BLANK):
                    look = self._looks[cell.xf_index]
                    sheet.put(row + 1, column, self._content(cell, look), look)
            if sheet.overflows:
                break
        sheet.hidden_rows = {row + 1 for row, info in source.rowinfo_map.items() if info.hidden}
        sheet.merge([(top + 1, left + 1, bottom, right) for top, bottom, left, right in source.merged_cells])
        return sheet

    def _look(self, number: int, font: int) -> Look:
        known, fonts = self._book.format_map.get(number), self._book.font_list
        return look_of(number, known.format_str if known else None, font < len(fonts) and bool(fonts[font].struck_out))

    def _content(self, cell: xlrd.sheet.Cell, look: Look) -> Content:
        if cell.ctype == xlrd.XL_CELL_TEXT:
            return str(cell.value)
        if cell.ctype == xlrd.XL_CELL_BOOLEAN:
            return bool(cell.value)
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return Fault.error(xlrd.error_text_from_code.get(cell.value, "value"))
        return dated(float(cell.value), look, bool(self._book.datemode))


def _properties(data: bytes) -> dict[str, str]:
    """Those that a program added: the second section of the summary stream ([MS-OLEPS]), which xlrd leaves unread."""
    try:
        stream = CompDoc(data, logfile=io.StringIO()).get_named_stream("\x05DocumentSummaryInformation")
        if not stream or _word(stream, 24) < 2:
            return {}
        section = stream[_word(stream, 64) :]
        offsets = dict(struct.iter_unpack("<II", section[8 : 8 + 8 * _word(section, 4)]))
        is_wide = _word(section, offsets[1] + 4) & 0xFFFF == _UTF_16
        properties, at = {}, offsets[0] + 4
        for _ in range(_word(section, offsets[0])):
            size = _word(section, at + 4) * (2 if is_wide else 1)
            name = _text(section[at + 8 : at + 8 + size])
            properties[name] = _value(section[offsets[_word(section, at)] :])
            at += 8 + size + (-size % 4 if is_wide else 0)
        return properties
    except (CompDocError, struct.error, LookupError, AssertionError):
        return {}


def _word(data: bytes, at: int) -> int:
    return int(struct.unpack_from("<I", data, at)[0])


def _text(data: bytes) -> str:
    """Ours are ASCII, which this reads in any code page."""
    return data.replace(b"\0", b"").decode("latin-1")


def _value(data: bytes) -> str:
    kind, word = _word(data, 0), _word(data, 4)
    if kind == _REAL:
        return f"{struct.unpack_from('<d', data, 4)[0]:g}"
    if kind == _BOOLEAN:
        return "true" if word & 0xFFFF else "false"
    return _text(data[8 : 8 + word]) if kind == _TEXT else str(word) if kind == _INTEGER else ""
