"""Tables whose cells refer to each other."""

from collections.abc import Sequence
from typing import NamedTuple

from openpyxl.utils import get_column_letter

from ..._core.case import Case
from ..tables.table import Column, Quantity, Table, Value
from .looks import Look
from .page import Page


class Input(NamedTuple):
    """A figure that the reader is invited to change."""

    value: float


class Formula(NamedTuple):
    """A formula without its equals sign, and its result. `{key}` stands for that column's cell in the same row.

    Its text is made of addresses and operators alone: nothing that a user typed may go into it.
    """

    text: str
    value: Value


class LiveTable:
    """A table that is written row by row under a heading, and tells the address of each cell."""

    def __init__(self, page: Page, case: Case, heading: str, columns: Sequence[Column]) -> None:
        self._page, self._columns = page, columns
        page.heading(heading)
        titles = Table(case, tuple(columns), ())
        for n, column in enumerate(columns, start=1):
            page.header(n, titles.heading(column), right=column.quantity is not Quantity.TEXT)
        self._first = self._last = page.row

    def add(self, **cells: Value | Input | Formula) -> dict[str, str]:
        """Write a row from its cells by key, leaving out those with no column, and return their addresses."""
        page = self._page
        page.row = self._last = self._last + 1
        addresses = {column.key: f"{get_column_letter(n)}{page.row}" for n, column in enumerate(self._columns, start=1)}
        for n, column in enumerate(self._columns, start=1):
            cell = cells.get(column.key)
            if isinstance(cell, Input):
                page.cell(n, cell.value, Look("input", True, "0.0##%" if column.quantity.is_share else "General"))
            elif isinstance(cell, Formula):
                page.value(n, cell.value, column.quantity, formula=cell.text.format_map(addresses))
            else:
                page.value(n, cell, column.quantity)
        return addresses

    def sum_of(self, key: str) -> str:
        """The formula for a column's sum."""
        letter = get_column_letter(1 + [column.key for column in self._columns].index(key))
        return f"SUM({letter}{self._first + 1}:{letter}{self._last})" if self._last > self._first else "0"

    def close(self, *notes: str) -> None:
        self._page.row += 1
        self._page.paragraphs(notes)
