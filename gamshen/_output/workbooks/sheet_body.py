"""The cells of long sheets, kept as XML and put into the file once openpyxl has written all the rest.

The largest result has 1.6 million cells. As openpyxl's own, they take four times as long, and 400 MB more.
"""

import io
import math
import re
import zipfile
from collections import defaultdict
from functools import lru_cache
from html import escape
from weakref import WeakKeyDictionary

from openpyxl import Workbook
from openpyxl.utils import get_column_letter, quote_sheetname
from openpyxl.worksheet.worksheet import Worksheet
from openpyxl.writer.excel import ExcelWriter

_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
# Excel reads _x0041_ as A, unless its first underscore is itself written so.
_LIKE_AN_ESCAPE = re.compile("_(?=x[0-9A-Fa-f]{4}_)")
_LONGEST_TEXT = 32_767
_EMPTY_BODY = re.compile(r"<sheetData\s*/>|<sheetData>\s*</sheetData>")
_DIMENSION = re.compile(r'(?<=<dimension ref=")[^"]*')
_COMPRESSION = 3  # the usual 6 takes twice as long, for a file that is a tenth smaller


class SheetBody:
    """All the cells and row heights (in points) of a worksheet that has none of its own. Only `save` writes them."""

    def __init__(self, sheet: Worksheet) -> None:
        self.heights: dict[int, float] = {}
        self._links: list[str] = []
        self._rows: dict[int, dict[int, str]] = defaultdict(dict)
        self._xml: list[bytes] = []
        self._extent = "A1"
        _BODIES[sheet] = self

    def put(self, row: int, column: int, value: str | float | None, style_id: int, formula: str = "") -> None:
        """Text stays text, even `=1+1` or `#REF!`; a number that is not finite is left out.

        With a `formula`, the value is stored as its result, for programs that read the file but do not calculate.
        """
        if formula:
            kind, result = (' t="str"', escape(value)) if isinstance(value, str) else ("", repr(float(value or 0)))
            content = f"{kind}><f>{escape(formula, quote=False)}</f><v>{result}</v></c>"
        elif isinstance(value, str):
            content = _text(value)
        elif value is None or not math.isfinite(value):
            content = "/>"
        else:
            content = f"><v>{value if isinstance(value, int) else float(value)!r}</v></c>"
        self._rows[row][column] = f'<c r="{get_column_letter(column)}{row}" s="{style_id}"{content}'

    def link(self, row: int, column: int, sheet_name: str) -> None:
        """Make a click on the cell lead to the top of another sheet."""
        place = escape(quote_sheetname(sheet_name))
        self._links.append(f'<hyperlink ref="{get_column_letter(column)}{row}" location="{place}!A1"/>')

    def close(self) -> None:
        """Keep each row as one piece of XML, which takes a third of the memory. No cell may be put after this."""
        last_column = max(map(max, self._rows.values()), default=1)
        self._extent = f"A1:{get_column_letter(last_column)}{max(self._rows, default=1)}"
        for row in sorted(self._rows):
            cells = self._rows.pop(row)
            height = f' ht="{self.heights[row]:g}" customHeight="1"' if row in self.heights else ""
            self._xml.append(f'<row r="{row}"{height}>{"".join([cells[n] for n in sorted(cells)])}</row>'.encode())

    def fill(self, empty_sheet: str) -> bytes:
        """The sheet's XML with these cells in it."""
        if self._rows:
            self.close()
        before, after = _EMPTY_BODY.split(_DIMENSION.sub(self._extent, empty_sheet))
        if self._links:
            after = after.replace("<pageMargins", f"<hyperlinks>{''.join(self._links)}</hyperlinks><pageMargins")
        return b"".join([before.encode(), b"<sheetData>", *self._xml, b"</sheetData>", after.encode()])


_BODIES: WeakKeyDictionary[Worksheet, SheetBody] = WeakKeyDictionary()


def cut(text: str, length: int) -> str:
    """The start of a text. Excel counts its length in UTF-16, where an emoji takes two places."""
    return text.encode("utf-16-le")[: 2 * length].decode("utf-16-le", "ignore")


def cell_text(text: str) -> str:
    """The text as a cell can hold it: without control codes, no longer than Excel allows, and read back unchanged."""
    return _LIKE_AN_ESCAPE.sub("_x005F_", cut(_NOT_IN_XML.sub(" ", text), _LONGEST_TEXT))


@lru_cache(maxsize=4096)
def _text(text: str) -> str:
    return f' t="inlineStr"><is><t xml:space="preserve">{escape(cell_text(text), quote=False)}</t></is></c>'


def save(book: Workbook) -> bytes:
    """The .xlsx file, with the cells of every `SheetBody`."""
    frame, whole = io.BytesIO(), io.BytesIO()
    ExcelWriter(book, zipfile.ZipFile(frame, "w")).save()  # not yet compressed
    bodies = {sheet.path.lstrip("/"): _BODIES[sheet] for sheet in book.worksheets if sheet in _BODIES}
    with zipfile.ZipFile(frame) as source, zipfile.ZipFile(whole, "w") as target:
        for name in source.namelist():
            part = source.read(name)
            packing = zipfile.ZIP_STORED if name.endswith(".png") else zipfile.ZIP_DEFLATED
            target.writestr(name, bodies[name].fill(part.decode()) if name in bodies else part, packing, _COMPRESSION)
    return whole.getvalue()
