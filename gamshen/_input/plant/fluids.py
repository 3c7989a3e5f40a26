"""What the rows of streams and of utilities have in common."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Generic, TypeVar

from ..._core.fluids import Stream, Utility
from ..._core.lists import listing
from ..._schema import Schema
from ..._schema.text.words import closest, name_key
from ..figures.numbers import Figures
from ..files.cells import Cell
from ..layout.headers import Header
from ..layout.tables import Record, Table
from ..messages import Messages
from .periods import Periods

F = TypeVar("F", Stream, Utility)


@dataclass
class Fluids(Generic[F]):
    """By period and name, each with its rows: one for each segment.

    `typed` has the first spelling of every name as it was typed, by its key, even of those that are always off.
    `named` has the names that each of those became.
    """

    by_period: dict[str, dict[str, F]] = field(default_factory=dict)
    records: dict[tuple[str, str], Sequence[Record]] = field(default_factory=dict)
    typed: dict[str, Cell] = field(default_factory=dict)
    named: dict[str, dict[str, None]] = field(default_factory=dict)

    def of(self, period: str) -> tuple[F, ...]:
        return tuple(self.by_period.get(period, {}).values())

    def spelling(self, cell: Cell) -> str:
        return self.typed.setdefault(name_key(cell.text), cell).text

    def add(self, period: str, typed: str, fluid: F, records: Sequence[Record]) -> None:
        self.by_period.setdefault(period, {})[fluid.name] = fluid
        self.records[period, fluid.name] = records
        self.named.setdefault(name_key(typed), {})[fluid.name] = None

    def add_lasting(self, figures: Figures, schema: Schema) -> None:
        """Give each fluid, in every period, the values that hold for it throughout, from whichever row has them."""
        rows: dict[str, list[Record]] = defaultdict(list)
        for (_, name), records in self.records.items():
            rows[name] += records
        for name, own in rows.items():
            if values := figures.attributes(own, (field for field in schema.fields if field.is_lasting), name):
                for fluids in (fluids for fluids in self.by_period.values() if name in fluids):
                    fluids[name] = replace(fluids[name], **values)

    def check_count(self, messages: Messages, periods: Periods, most: int, what: str) -> None:
        for period, fluids in self.by_period.items():
            if len(fluids) > most:
                where = self.records[period, list(fluids)[most]][0].address()
                count = f"there are {len(fluids):,} {what}{periods.during(period)}"
                messages.error(where, f"{count}, and the limit is {most}. Merge or leave out the smallest.")
                messages.stop_if_wrong()


def has_columns(messages: Messages, tables: Sequence[Table], *needs: tuple[str, ...]) -> bool:
    """Whether every header has one of each need's labels. The first label of a need is the one asked for."""
    lacking = [(header, labels) for t in tables for header in t.headers for labels in needs if not header.has(*labels)]
    for header, labels in lacking:
        lacks_column(messages, header, labels[:2])
    return not lacking


def lacks_column(messages: Messages, header: Header, labels: Sequence[str]) -> float:
    strangers = {f'"{cell.text}"': cell for cell in header.strangers}
    text, close = f"the table has no {' or '.join(labels)} column.", closest(labels[0], strangers)
    if close:
        return messages.error(strangers[close], f"{text} Did you mean {close} for it? Rename it.")
    unknown = f" Not known: {listing(strangers, 8)}." if strangers else ""
    return messages.error(header.first, f"{text} Add one, or rename the one that is meant.{unknown}")
