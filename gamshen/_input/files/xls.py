"""Excel 97-2003 workbooks: .xls."""

import io

import xlrd

from .cells import MAX_ROWS, Content, Fault, Look, Sheet
from .number_formats import dated, look_of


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
        self.properties: dict[str, str] = {}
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
