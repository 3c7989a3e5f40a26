"""What the reader has to say about a file, gathered so that all of it is reported together."""

import math
from collections.abc import Iterable

from .._errors import InputError
from .files.cells import Cell

_MOST_MESSAGES = 40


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

    def place(self, where: Cell | str) -> str:
        return ", ".join(filter(None, (self.file, where if isinstance(where, str) else where.address)))

    def error(self, where: Cell | str, text: str) -> float:
        """Returns NaN, which fails every comparison, so that one mistake gives one message."""
        self.errors[f"{self.place(where)}: {text}"] = None
        return math.nan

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
