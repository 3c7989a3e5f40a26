"""A sheet's filled cells, whatever kind of file they came from."""

import re
from bisect import bisect_left, bisect_right
from dataclasses import dataclass, field
from datetime import datetime, time
from typing import NamedTuple, Protocol

MAX_ROWS = 25_000  # filled rows on one input sheet
MAX_CELLS = 400_000  # filled cells on one input sheet
LONE_SHEET = "Streams"  # the name of a table that comes by itself, as in a text file

# Soft hyphens, zero-width spaces, direction and byte-order marks, and a terminal's colours come with pasted text.
_INVISIBLE = re.compile("\x1b\\[[\\d;]*m|[\x00-\x08\x0e-\x1b\x7f\xad\u200b\u200e\u200f\u202a-\u202e\u2060\ufeff]")

# As spreadsheets show them, in any language: #DIV/0!, #WERT!, #¿NOMBRE?, #N/A, Err:502.
_ERROR_CODE = re.compile(r"#[¡¿]?[^\W\d_][\w/ .]*[!?]|#(?:N/?[ABDV]|Н/Д)|Err:\d{3}")


class Refusal(Exception):
    """Why a file cannot be read: the rest of a sentence that starts with its name."""


@dataclass(frozen=True)
class Fault:
    """What stands in a cell that has no value to read, and how to mend it."""

    text: str
    remedy: str

    @classmethod
    def error(cls, code: str) -> "Fault":
        return cls(f"the error {code}", "Mend the formula, or type the value.")

    @classmethod
    def named_by(cls, text: str) -> "Fault | None":
        """The error that this text stands for, where a format has no other way to mark one."""
        return cls.error(text) if _ERROR_CODE.fullmatch(text) else None


UNCALCULATED = Fault(
    "a formula with no saved value", "Open the workbook in Excel or LibreOffice, recalculate and save it."
)

Content = float | str | bool | datetime | Fault


class Look(NamedTuple):
    """What a cell's format adds to its meaning. `typed` is a number as a text file has it, such as `007`.

    A number is `in_doubt` if nothing in its file proves that its comma is the decimal mark.
    """

    percent: bool = False
    date: bool = False
    struck: bool = False
    typed: str = ""
    in_doubt: bool = False


PLAIN = Look()


class Cell(NamedTuple):
    """Rows and columns count from 1. Every place of a merged range holds the range's first cell."""

    sheet: str
    row: int
    column: int
    value: Content
    look: Look = PLAIN

    @property
    def address(self) -> str:
        return address(self.sheet, self.row, self.column)

    @property
    def text(self) -> str:
        """As a name: 1.0 is `1`, and a date is `2025-01-31`."""
        value = self.value
        if isinstance(value, str):
            return value
        if isinstance(value, bool):
            return str(value).upper()
        if isinstance(value, datetime):
            return value.isoformat(" ", "minutes") if value.time() != time() else value.date().isoformat()
        return value.text if isinstance(value, Fault) else self.look.typed or f"{value:.15g}"


Row = dict[int, Cell]


class Turned(str):
    """The name of a sheet whose rows and columns have changed places. Its addresses are turned back."""


@dataclass
class Sheet:
    """Filled cells by row and column. `overflows` is set once there are more than it was asked to hold."""

    name: str
    most_rows: int = MAX_ROWS
    rows: dict[int, Row] = field(default_factory=dict)
    hidden_rows: set[int] = field(default_factory=set)
    overflows: bool = False
    _count: int = 0

    def put(self, row: int, column: int, value: Content | None, look: Look = PLAIN) -> None:
        if isinstance(value, str):
            value = " ".join(_INVISIBLE.sub("", value).split()) or None
        if value is None:
            return
        if self._count >= MAX_CELLS or (row not in self.rows and len(self.rows) >= self.most_rows):
            self.overflows = True
            return
        self._count += 1
        self.rows.setdefault(row, {})[column] = Cell(self.name, row, column, value, look)

    def turned(self) -> "Sheet":
        sheet = Sheet(Turned(self.name))
        for number, row in self.rows.items():
            for column, cell in row.items():
                sheet.rows.setdefault(column, {})[number] = Cell(
                    sheet.name, cell.column, cell.row, cell.value, cell.look
                )
        return sheet

    def merge(self, ranges: list[tuple[int, int, int, int]]) -> None:
        """Spread each (top, left, bottom, right) range's first cell over the rows and columns that are in use."""
        rows, columns = sorted(self.rows), sorted({column for row in self.rows.values() for column in row})
        for top, left, bottom, right in ranges:
            if first := self.rows.get(top, {}).get(left):
                covered = dict.fromkeys(columns[bisect_left(columns, left) : bisect_right(columns, right)], first)
                for row in rows[bisect_left(rows, top) : bisect_right(rows, bottom)]:
                    self._count += len(covered)
                    if self._count > 2 * MAX_CELLS:
                        self.overflows = True
                        return
                    self.rows[row].update(covered)


class Reader(Protocol):
    """A workbook in one file format. `visible` says of each worksheet, in order, whether it is shown."""

    visible: dict[str, bool]
    properties: dict[str, str]

    def sheet(self, name: str, most_rows: int = MAX_ROWS) -> Sheet: ...


def address(sheet: str, row: int, column: int) -> str:
    """
    >>> address("Streams", 7, 28)
    'Streams!AB7'
    """
    if isinstance(sheet, Turned):
        row, column = column, row
    return f"{sheet}!{column_letters(column)}{row}"


def column_letters(column: int) -> str:
    before, last = divmod(column - 1, 26)
    return (column_letters(before) if before else "") + chr(ord("A") + last)
