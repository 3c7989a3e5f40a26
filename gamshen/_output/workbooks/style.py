"""The look that every workbook of gamshen shares."""

import math
from collections.abc import Iterable, Sequence

from openpyxl import Workbook
from openpyxl.cell.cell import Cell
from openpyxl.packaging.custom import IntProperty
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.utils import get_column_letter
from openpyxl.utils.indexed_list import IndexedList
from openpyxl.worksheet.properties import PageSetupProperties
from openpyxl.worksheet.worksheet import Worksheet

from ..._schema.marks import FORMAT_PROPERTY
from ..tables.text import text_width
from .sheet_body import cell_text, save

Value = str | float | None

# Every system has this font, or one with the same widths. Where a font is missing, columns and pages come out wider.
FAMILY, SIZE = "Arial", 10
BOLD = Font(FAMILY, SIZE, bold=True)
TITLE = Font(FAMILY, 13, bold=True, color="1F3864")
NOTE = Font(FAMILY, SIZE, color="595959")
HEADER_FONT = Font(FAMILY, SIZE, bold=True, color="FFFFFF")
HEADER_FILL = PatternFill("solid", start_color="1F3864")
RIGHT = Alignment(horizontal="right")
INDENTED = Alignment(horizontal="left", indent=1)

_NUMBER_WIDTH = 11


def new_workbook() -> Workbook:
    """A workbook with no sheets, marked as format 1."""
    book = Workbook()
    book.remove(book.worksheets[0])
    # openpyxl has no public way to set the font that cells have by default, which is the unit of columns' widths too.
    book._fonts = IndexedList([Font(FAMILY, SIZE)])  # type: ignore[attr-defined]
    book._named_styles["Normal"].font = Font(FAMILY, SIZE)  # type: ignore[attr-defined]
    book.properties.creator = "gamshen"
    book.custom_doc_props.append(IntProperty(name=FORMAT_PROPERTY, value=1))  # type: ignore[attr-defined]
    return book


def require_format(book: Workbook, number: int) -> None:
    """Say that the workbook holds what earlier formats lack, so that a release which would misread it refuses it."""
    stamp = book.custom_doc_props[FORMAT_PROPERTY]  # type: ignore[attr-defined]
    stamp.value = max(stamp.value, number)


def to_bytes(book: Workbook) -> bytes:
    return save(book)


def put(sheet: Worksheet, row: int, column: int, value: Value, *, font: Font | None = None) -> Cell:
    """Write one cell. Text stays text, even `=1+1` or `#REF!`; a number that is not finite is left out."""
    cell = sheet.cell(row, column)
    assert isinstance(cell, Cell), "the cell is covered by a merged one"
    if isinstance(value, str):
        cell.value = cell_text(value)
        cell.data_type = "s"
        if value.startswith(("=", "+", "-", "@")):
            cell.quotePrefix = True  # Excel would otherwise take it for a formula once the cell is edited.
    elif value is not None and math.isfinite(value):
        cell.value = value
    if font:
        cell.font = font
    return cell


def write_header(sheet: Worksheet, row: int, labels: Iterable[str], column: int = 1) -> None:
    for offset, label in enumerate(labels):
        cell = put(sheet, row, column + offset, label, font=HEADER_FONT)
        cell.fill = HEADER_FILL
        cell.alignment = Alignment(horizontal="center", vertical="center", wrap_text=True)


def fit_columns(sheet: Worksheet, *, widest: float = 60) -> None:
    """Make each column as wide as what it holds."""
    widths: dict[int, float] = {}
    for row in sheet.iter_rows(values_only=True):
        for column, value in enumerate(row, start=1):
            if value is not None:
                width = text_width(value) + 3 if isinstance(value, str) else _NUMBER_WIDTH
                widths[column] = max(widths.get(column, 0), width)
    for column, needed in widths.items():
        sheet.column_dimensions[get_column_letter(column)].width = min(needed, widest)


def set_up_printing(sheet: Worksheet, *, landscape: bool = True, header_row: int | None = None) -> None:
    """One A4 page wide, with the sheet's name and page number at the foot and `header_row` on every page."""
    sheet.page_setup.orientation = "landscape" if landscape else "portrait"
    sheet.page_setup.paperSize = 9
    sheet.page_setup.fitToWidth = 1
    sheet.page_setup.fitToHeight = 0
    sheet.sheet_properties.pageSetUpPr = PageSetupProperties(fitToPage=True)
    if sheet.oddFooter is not None:
        sheet.oddFooter.center.text = "&A, page &P of &N"
    if header_row:
        sheet.print_title_rows = f"{header_row}:{header_row}"


def table_sheet(book: Workbook, title: str, headers: Sequence[str], rows: Iterable[Sequence[Value]]) -> Worksheet:
    """Add a sheet that is one table, with a frozen header, fitted and ready to print."""
    sheet: Worksheet = book.create_sheet(title)
    write_header(sheet, 1, headers)
    for row, values in enumerate(rows, start=2):
        for column, value in enumerate(values, start=1):
            if value is not None:
                put(sheet, row, column, value)
    sheet.freeze_panes = "A2"
    fit_columns(sheet)
    set_up_printing(sheet, header_row=1)
    return sheet
