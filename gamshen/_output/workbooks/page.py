"""Laying headings, sentences and tables down a worksheet, so that it reads well and prints well."""

import math
from collections.abc import Iterable, Mapping, Sequence
from itertools import accumulate
from weakref import WeakKeyDictionary

from openpyxl import Workbook
from openpyxl.cell.cell import Cell
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.cell_range import CellRange, MultiCellRange
from openpyxl.worksheet.pagebreak import Break
from openpyxl.worksheet.worksheet import Worksheet

from ..tables.table import Quantity, Table, Value
from ..tables.text import text_width
from . import style
from .looks import IN_TABLE, Look, Role, dressed, number_look, text_look
from .sheet_body import SheetBody

__all__ = ["Page", "Role", "Roles", "first_row", "set_up_page"]

# The cells of a table that stand out, by the number of their row and the key of their column.
Roles = dict[tuple[int, str], Role]

# Widths are in characters, heights in points.
_PADDING = 2.5
_WIDEST_COLUMN = 42.0
_WIDEST_NOTE = 14  # columns: more would run off the screen
_LINE_HEIGHT, _TITLE_HEIGHT = 13.0, 18.0
_TALLEST_ROW = 409.0
# Text is on average this much narrower than the digit in which a column's width is counted.
_LETTER = 0.95
_BOLD_LETTERS = {"header": 1.1, "label": 1.05, "title": 1.5}
_BOLD_LETTER = 1.2  # at most, as in "Maximum"
# By whether the page is landscape: 10 points print at no less than 5.3 there, and 6.9 on a portrait page.
_MOST_SHRUNK = {True: 1.9, False: 1.45}
# What an A4 page prints at full size, as (width, height) by whether it is landscape, with a little to spare.
_PAGES = {True: (143.0, 485.0), False: (97.0, 730.0)}
_MARGIN_INCHES = 0.5


_STYLE_IDS: WeakKeyDictionary[Workbook, dict[Look, int]] = WeakKeyDictionary()


class Page:
    """A worksheet filled from the top down. Call `finish` to size its rows and columns.

    Its cells are not in `sheet`, but only in the file that `style.to_bytes` makes.
    """

    def __init__(self, book: Workbook, name: str, title: str | None, *, last_column: int) -> None:
        self.sheet: Worksheet = book.create_sheet(name)
        self.row = 1
        self._body = SheetBody(self.sheet)
        self._last_column = last_column
        self._widths: dict[int, float] = {}
        self._wrapped: list[tuple[int, int, int, str, float]] = []
        self._title = title
        self._paragraphs: list[tuple[int, str, Role, int]] = []
        self._blocks: list[int] = []
        self._prose_blocks: set[int] = set()
        self._merges: list[CellRange] = []
        self._style_ids = _STYLE_IDS.setdefault(book, {})
        if title is not None:
            self.row += 2

    def cell(self, column: int, value: Value, look: Look, *, through: int = 0, formula: str = "") -> None:
        """Write in the current row, across the columns up to `through` if that lies further right."""
        value = Quantity.TEXT.show(value) if isinstance(value, bool) else value
        if isinstance(value, str):
            look = look._replace(is_quoted=True) if value.startswith(("=", "+", "-", "@")) else look
            # A column is as wide as its own cells, up to the widest.
            may_wrap = through > column or look.role != "body" or text_width(value) > _WIDEST_COLUMN / 2
            if may_wrap and look.role != "heading":
                letter = _BOLD_LETTERS.get(look.role, _LETTER)
                self._wrapped.append((self.row, column, max(column, through), value, letter))
        self._body.put(self.row, column, value, self._style_id(look), formula)
        if through > column:
            self._merges.append(CellRange(min_row=self.row, max_row=self.row, min_col=column, max_col=through))
            if look.role in IN_TABLE:
                # Excel draws a merged cell's rule only under those of its parts that have one.
                for covered in range(column + 1, through + 1):
                    self._body.put(self.row, covered, None, self._style_id(look))

    def _style_id(self, look: Look) -> int:
        if (known := self._style_ids.get(look)) is None:
            known = self._style_ids[look] = dressed(Cell(self.sheet, 1, 1), look).style_id
        return known

    def value(
        self, column: int, value: Value, quantity: Quantity, role: Role = "body", *, through: int = 0, formula: str = ""
    ) -> None:
        """Write a table's cell, and widen its column to fit unless it spans several. A `formula` gives the value."""
        if value is None or isinstance(value, str | bool):
            look, width = text_look(role, quantity is not Quantity.TEXT), text_width(quantity.show(value))
        else:
            digits = len(str(round(value * 100 if quantity.is_share else value))) if math.isfinite(value) else 1
            look, width = number_look(role, digits, quantity.decimals(value), quantity.is_share)
        self.cell(column, value, look, through=through, formula=formula)
        if through <= column and width + _PADDING > self._widths.get(column, 0.0):
            self.widen(column, width)

    def header(self, column: int, text: str, *, right: bool, through: int = 0) -> None:
        """A column's heading, which may wrap onto three lines."""
        self.cell(column, text, Look("header", right), through=through)
        if through <= column:
            longest_word = max(map(text_width, text.split()), default=0)
            self.widen(column, max(_BOLD_LETTER * longest_word, text_width(text) / 2.6))

    def widen(self, column: int, characters: float, *, widest: float = _WIDEST_COLUMN) -> None:
        self._widths[column] = max(self._widths.get(column, 0.0), min(characters + _PADDING, widest))

    def begin_block(self) -> None:
        """What follows, up to the next block, is printed on one page if it fits."""
        self._blocks.append(self.row)

    def heading(self, text: str) -> None:
        self.begin_block()
        self.cell(1, text, Look("heading"))
        self.row += 1

    def paragraphs(self, texts: Iterable[str], role: Role = "note", *, through: int = 0) -> None:
        for text in texts:
            self._paragraphs.append((self.row, text, role, through or self._last_column))
            self.row += 1
        self.row += 1

    def facts(self, facts: Mapping[str, Value], role: Role = "text", *, are_sheets: bool = False) -> None:
        """Labels in the first column, each with its text across the rest. Labels that `are_sheets` link to them."""
        for label, text in facts.items():
            self.cell(1, label, Look("link" if are_sheets else "label"))
            if are_sheets:
                self._body.link(self.row, 1, label)
            self.widen(1, text_width(label))
            self.cell(2, text, Look(role), through=self._last_column)
            self.row += 1
        self.row += 1

    def part(self, heading: str, table: Table, *notes: str, is_wide: bool = False) -> None:
        """Write a table under a heading, unless it has no rows. If it `is_wide`, its last column takes all the rest."""
        if table.rows:
            self.heading(heading)
            narrow = len(table.columns) - 1
            self.table(table, spans=[1] * narrow + [self._last_column - narrow] if is_wide else (), notes=notes)

    def lines(self, heading: str, texts: Sequence[str]) -> None:
        """Write sentences under a heading, unless there are none."""
        if texts:
            self._prose_blocks.add(self.row)
            self.heading(heading)
            self.paragraphs(texts, "text")

    def table(
        self,
        table: Table,
        *,
        spans: Sequence[int] = (),
        roles: Mapping[tuple[int, str], Role] | None = None,
        notes: Sequence[str] = (),
    ) -> None:
        """`spans` gives the sheet columns that each table column takes; `roles` marks cells by row and key."""
        places, first = [], 1
        for span in spans or [1] * len(table.columns):
            places.append((first, first + span - 1))
            first += span
        for column, (first, last) in zip(table.columns, places, strict=True):
            self.header(first, table.heading(column), right=column.quantity is not Quantity.TEXT, through=last)
        for n, row in enumerate(table.rows):
            self.row += 1
            for column, (first, last) in zip(table.columns, places, strict=True):
                role = roles.get((n, column.key), "body") if roles else "body"
                self.value(first, row[column.key], column.quantity, role, through=last)
        self.row += 1
        self.paragraphs(notes, through=min(self._last_column, _WIDEST_NOTE))

    def finish(self, *, header_row: int | None = None, label_columns: int = 0) -> None:
        """`header_row` and the first `label_columns` stay in view, and repeat on every printed page."""
        sheet = self.sheet
        widths = [self._widths.get(n, 12.0) for n in range(1, max(self._last_column, *self._widths, 1) + 1)]
        for column, width in enumerate(widths, start=1):
            sheet.column_dimensions[get_column_letter(column)].width = round(width, 1)
        landscape = sum(widths) > _PAGES[False][0] * _MOST_SHRUNK[False]
        page_width, page_height = _PAGES[landscape]
        across = math.ceil(sum(widths) / (page_width * _MOST_SHRUNK[landscape])) if label_columns else 1
        self._write_prose(widths, across, label_columns)
        lines: dict[int, int] = {}
        for row, first, last, text, letter in self._wrapped:
            lines[row] = max(lines.get(row, 1), _lines(text, (sum(widths[first - 1 : last]) - 2) / letter))
        for row, number in lines.items():
            if number > 1:
                self._body.heights[row] = min(number * _LINE_HEIGHT + 2, _TALLEST_ROW)
        if self._title:
            self._body.heights[1] = lines[1] * _TITLE_HEIGHT + 2
        self._body.close()
        sheet.sheet_format.defaultRowHeight = _LINE_HEIGHT
        # All at once: `merge_cells` would restyle every covered cell and search all earlier ranges.
        sheet.merged_cells = MultiCellRange(self._merges)
        sheet.sheet_view.showGridLines = False
        if header_row or label_columns:
            sheet.freeze_panes = f"{get_column_letter(label_columns + 1)}{(header_row or 0) + 1}"
        set_up_page(sheet, header_row=header_row, landscape=landscape)
        if across > 1:
            sheet.page_setup.fitToWidth = across
            sheet.print_title_cols = f"A:{get_column_letter(label_columns)}"
        elif not header_row:
            self._break_pages(page_height * max(sum(widths) / page_width, 1))

    def _write_prose(self, widths: Sequence[float], pages_across: int, label_columns: int) -> None:
        """Write the title and the paragraphs, within the first printed page.

        On a sheet of several pages across they begin after the label columns, since every page repeats those.
        """
        first = label_columns + 1 if pages_across > 1 else 1
        room = sum(widths) / pages_across
        last = max(first, sum(right <= room + 1e-6 for right in accumulate(widths)))
        title: list[tuple[int, str, Role, int]] = [(1, self._title, "title", last)] if self._title else []
        end = self.row
        for row, text, role, through in [*title, *self._paragraphs]:
            self.row = row
            self.cell(first, text, Look(role), through=min(through, last))
        self.row = end

    def _break_pages(self, page_height: float) -> None:
        used = 0.0
        for first, end in zip([1, *self._blocks], [*self._blocks, self.row - 1], strict=True):
            height = sum(self._body.heights.get(row, _LINE_HEIGHT) for row in range(first, end))
            # A long block is left to run on, unless little more than its heading would fit. So are sentences.
            if used + height > page_height and used > page_height / 2 and first not in self._prose_blocks:
                self.sheet.row_breaks.append(Break(id=first - 1))
                used = 0.0
            used = (used + height) % page_height


def first_row(table: Table) -> Roles:
    """The roles that set a table's first row in bold."""
    return {(0, column.key): "strong" for column in table.columns}


def set_up_page(sheet: Worksheet, *, header_row: int | None = None, landscape: bool = True) -> None:
    style.set_up_printing(sheet, header_row=header_row, landscape=landscape)
    margins = sheet.page_margins
    margins.left = margins.right = margins.top = _MARGIN_INCHES
    margins.bottom, margins.footer = 1.4 * _MARGIN_INCHES, 0.6 * _MARGIN_INCHES


def _lines(text: str, width: float) -> int:
    """How many lines the text takes when wrapped at spaces."""
    if text_width(text) <= width:
        return 1
    lines, used = 1, -1.0
    for word in map(text_width, text.split()):
        if used >= 0 and used + 1 + word > width:
            lines, used = lines + 1, -1.0
        used += 1 + word
        while used > width:
            lines, used = lines + 1, used - width
    return lines
