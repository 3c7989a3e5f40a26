"""What the rows of streams and of utilities have in common."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Generic, TypeVar

from .._core.case import Stream, Utility
from .blocks import Placed
from .grid import Cell
from .periods import Periods
from .reader import Reader
from .tables import Record, Table
from .text.words import closest, name_key

F = TypeVar("F", Stream, Utility)


@dataclass
class Fluids(Generic[F]):
    """By period and name key, each with its row. `names` has the first spelling of all, even those always off."""

    names: dict[str, Cell] = field(default_factory=dict)
    by_period: dict[str, dict[str, F]] = field(default_factory=dict)
    records: dict[tuple[str, str], Record] = field(default_factory=dict)

    def of(self, period: str) -> tuple[F, ...]:
        return tuple(self.by_period.get(period, {}).values())

    def name(self, cell: Cell) -> str:
        return self.names.setdefault(name_key(cell.text), cell).text

    def add(self, reader: Reader, periods: Periods, period: str, row: Placed, fluid: F | None) -> None:
        """Note a row for one period. A fluid of None is off then."""
        assert row.name
        key = name_key(row.name.text)
        first = self.records.setdefault((period, key), row.record)
        if first is not row.record:
            remedy = "Rename or delete one" if row.period else "Add a Period column, or rename one"
            where = f"{periods.during(period) if row.period else ''}, here and in {first.sheet} row {first.row}"
            reader.error(row.name, f"{row.name.text} is given twice{where}. {remedy}.")
        elif fluid:
            self.by_period.setdefault(period, {})[key] = fluid

    def check_count(self, reader: Reader, periods: Periods, most: int, what: str) -> None:
        for period, fluids in self.by_period.items():
            if len(fluids) > most:
                where = self.records[period, list(fluids)[most]].address()
                count = f"there are {len(fluids):,} {what}{periods.during(period)}"
                reader.error(where, f"{count}, and the limit is {most}. Merge or leave out the smallest.")
                reader.stop_if_wrong()


def has_columns(reader: Reader, tables: Sequence[Table], *needs: tuple[str, ...]) -> bool:
    """Whether every header has one of each need's labels. The first label of a need is the one asked for."""
    is_complete = True
    for header in (header for table in tables for header in table.headers):
        for labels in (labels for labels in needs if not any(map(header.has, labels))):
            strangers = {cell.text: cell for cell in header.strangers}
            close = closest(labels[0], strangers)
            remedy = (
                f'Did you mean "{close}" for it? Rename it.' if close else "Add one, or rename the one that is meant."
            )
            where = strangers[close] if close else header.columns[0].header
            reader.error(where, f"the table has no {' or '.join(labels[:2])} column. {remedy}")
            is_complete = False
    return is_complete


def required(reader: Reader, record: Record, label: str, value: float | None, message: str) -> float:
    return reader.error(record.address(label), message) if value is None else value


def is_sound(*values: float | None) -> bool:
    """Whether none of the figures has been reported as wrong."""
    return not any(value is not None and math.isnan(value) for value in values)
