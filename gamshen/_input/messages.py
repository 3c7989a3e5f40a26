"""What the reader has to say about a file, gathered so that all of it is reported together."""

import math
from collections import defaultdict
from collections.abc import Iterable

from .._errors import InputError
from .files.cells import Cell
from .layout.columns import Column

_MOST_MESSAGES = 40
TAKEN_FOR_REMARK = "{} was taken for a remark, and not used, because {}"


class Messages:
    """Errors and warnings so far, and what has been used, so that the rest can be named.

    A draft may lack what a whole case needs. `missing` then has a key for each such thing.
    """

    def __init__(self, file: str, is_draft: bool) -> None:
        self.file, self.is_draft = file, is_draft
        self.errors: dict[str, None] = {}
        self.warnings: dict[str, None] = {}
        self.missing: set[str] = set()
        self.used_columns: set[tuple[str, int, int]] = set()  # by sheet, header row and position
        self.used_cells: set[Cell] = set()  # outside a table's rows, such as headings
        self.idle: set[object] = set()  # the rows of streams that are never on
        self.tried: dict[Column, dict[Cell, None]] = defaultdict(dict)  # the cells read, of the later columns
        self._faults: dict[str, str] = {}  # the first error at each place

    def place(self, where: Cell | str) -> str:
        return ", ".join(filter(None, (self.file, where if isinstance(where, str) else where.address)))

    def error(self, where: Cell | str, text: str) -> float:
        """Returns NaN, which fails every comparison, so that one mistake gives one message."""
        self.errors[f"{self.place(where)}: {text}"] = None
        self._faults.setdefault(self.place(where), text)
        return math.nan

    def fault_at(self, where: Cell | str) -> str | None:
        return self._faults.get(self.place(where))

    def add_to_error(self, where: Cell, text: str) -> None:
        first = f"{self.place(where)}: {self.fault_at(where)}"
        self.errors = {f"{line} {text}" if line == first else line: None for line in self.errors}

    def lack(self, key: str, where: Cell | str, text: str) -> float:
        """An error, except in a draft."""
        self.missing.add(key)
        return math.nan if self.is_draft else self.error(where, text)

    def warn(self, where: Cell | str, text: str) -> None:
        self.warnings[f"{self.place(where)}: {text}"] = None

    def stop_if_wrong(self) -> None:
        if self.errors:
            raise InputError(*self._first(self.errors, "problems"))

    def first_warnings(self) -> tuple[str, ...]:
        return self._first(self.warnings, "warnings")

    def _first(self, messages: Iterable[str], what: str) -> tuple[str, ...]:
        first = tuple(messages)
        if len(first) <= _MOST_MESSAGES + 1:
            return first
        return *first[:_MOST_MESSAGES], f"{self.file}: and {len(first) - _MOST_MESSAGES} more {what}."
