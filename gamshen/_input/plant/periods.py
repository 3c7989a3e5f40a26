"""The periods: their names, their order and their shares of the year."""

import math
import re
from collections import defaultdict
from collections.abc import Iterable, Sequence

from ..._core.lists import listing
from ..._schema.sizes import MAX_PERIODS
from ..._schema.text.units import NUMBER, TIME, YEARS
from ..._schema.text.words import is_misspelling, name_key, period_key, suggestion
from ..figures.durations import Duration, read_duration
from ..figures.numbers import Figures
from ..files.cells import Cell
from ..layout.placing import Placed, means_every_period
from ..layout.tables import Record, Table

_SOLE_PERIOD = "Design"
_DURATION_IN_NAME = re.compile(r"\d ?(?:h|hours|months|days|%)(?!\w)")
_ROUNDING = 0.015
_ROUGHLY = 0.1


class Periods:
    """Periods by key. The Periods sheet says which there are; without one, the streams do."""

    def __init__(self, figures: Figures, tables: Sequence[Table]) -> None:
        self._figures = figures
        self.cells: dict[str, Cell] = {}
        self._durations: dict[str, Duration] = {}
        self._bare: dict[str, Cell] = {}  # notes, or periods whose duration is blank
        self._unknown: set[str] = set()
        self._ratios: dict[int, float] = {}
        for table in tables:
            for item in table.items:
                if isinstance(item, Record):
                    self._list(item)
                else:
                    self._bare[period_key(item.text)] = item
        self.is_listed = bool(self.cells)

    @property
    def keys(self) -> frozenset[str]:
        return frozenset(self.cells)

    def name(self, key: str) -> str:
        return re.sub(r"(?i)^period ?: ?", "", self.cells[key].text).rstrip(":") or self.cells[key].text

    def during(self, key: str) -> str:
        """For a message: ` in "Winter"`, or nothing if there is one period."""
        return f' in "{self.name(key)}"' if len(self.cells) > 1 else ""

    def _list(self, record: Record) -> None:
        if not (cell := self._figures.word(record, "Period")):
            return
        key = period_key(cell.text)
        if key in self.cells:
            self._figures.error(cell, f'"{cell.text}" is already in {self.cells[key].address}. Delete one of the rows.')
        self.cells.setdefault(key, cell)
        self._note_duration(key, record)

    def take_from(self, rows: Sequence[Placed]) -> None:
        """Learn from the rows of streams whatever the Periods sheet left unsaid."""
        labels = [row.period for row in rows if row.period]
        if not self.is_listed:
            particular = [cell for cell in labels if not means_every_period(cell)] or labels
            singles = {period_key(cell.text) for cell in particular}
            for cell in particular:
                if not (len(parts := _parts(cell.text)) > 1 and singles.issuperset(parts)):
                    self.cells.setdefault(period_key(cell.text), cell)
            if not self.cells and rows:
                cell = rows[0].record.header.first
                self.cells[period_key(_SOLE_PERIOD)] = cell._replace(value=_SOLE_PERIOD)
            self._check_spelling(rows)
        elif rows and not labels and len(self.cells) > 1:
            self._figures.error(
                rows[0].record.address(),
                f"the streams have no periods, but there are {len(self.cells)} on the Periods sheet. Add a Period "
                'column; type "all" in it for a stream that never changes.',
            )
        if len(self.cells) > MAX_PERIODS:
            where = list(self.cells.values())[MAX_PERIODS]
            self._figures.error(
                where, f"there are {len(self.cells):,} periods, and the limit is {MAX_PERIODS}. Merge like ones."
            )
            self._figures.messages.stop_if_wrong()
        for row in rows:
            if "Duration" in row.record.entries and row.period and (key := period_key(row.period.text)) in self.cells:
                self._note_duration(key, row.record)

    def meant_by(self, cell: Cell | None) -> list[str]:
        """The keys of the period that a cell names, of the several that it lists, or of all."""
        if cell and (key := period_key(cell.text)) in self.cells:
            return [key]
        if not cell or means_every_period(cell):
            return list(self.cells)
        if self.keys.issuperset(parts := _parts(cell.text)):
            return list(dict.fromkeys(parts))
        if key in self._bare:
            self._figures.error(self._bare[key], f'"{self._bare[key].text}" has no duration. Fill it in.')
        elif self.cells and key not in self._unknown:
            self._unknown.add(key)
            hint = suggestion(cell.text, map(self.name, self.cells))
            source = " on the Periods sheet" if self.is_listed else ""
            remedy = " Or give it a row and a duration there." if self.is_listed else ""
            self._figures.error(cell, f'there is no period "{cell.text}"{source}. {hint}{remedy}')
        return []

    def _check_spelling(self, rows: Iterable[Placed]) -> None:
        """Two periods of nearly one name that have no stream in common are one period, mistyped."""
        if len(self.cells) > MAX_PERIODS:
            return
        names = defaultdict(set)
        for row in rows:
            if row.period and row.name and period_key(row.period.text) in self.cells:
                names[period_key(row.period.text)].add(name_key(row.name.text))
        keys = sorted(names, key=lambda key: -len(names[key]))
        for n, key in enumerate(keys):
            for other in keys[:n]:
                if names[key].isdisjoint(names[other]) and is_misspelling(self.name(key), self.name(other)):
                    self._figures.error(
                        self.cells[key],
                        f'"{self.name(key)}" would be a period of its own. Did you mean "{self.name(other)}"? '
                        "If not, list both on a Periods sheet.",
                    )

    def _note_duration(self, key: str, record: Record) -> None:
        durations = [d for e in record.entries.get("Duration", ()) if (d := read_duration(self._figures, record, e))]
        for duration in durations[:1]:
            first = self._durations.setdefault(key, duration)
            if abs(first.amount - duration.amount) > 0:
                self._figures.error(
                    duration.cell, f"{first.cell.address} gives this period another duration. Keep one."
                )
        # Hours beside percent is sound; days beside hours a day is not.
        if not durations or not durations[0].amount:
            return
        for other in durations[1:]:
            ratio = other.amount / durations[0].amount
            if abs(self._ratios.setdefault(other.cell.column, ratio) - ratio) > _ROUGHLY * ratio:
                self._figures.error(
                    other.cell,
                    f"this is out of proportion to {durations[0].cell.address}. Keep one column of durations.",
                )

    def shares(self) -> dict[str, float]:
        figures, durations = self._figures, self._durations
        if not durations:
            for cell in (cell for cell in self.cells.values() if _DURATION_IN_NAME.search(cell.text)):
                if not self.is_listed and len(self.cells) > 1:
                    figures.warn(cell, "the periods were given equal durations. Type their own on a Periods sheet.")
                    break
            return {key: 1 / len(self.cells) for key in self.cells}
        for key in self.keys - durations.keys():
            figures.error(self.cells[key], f'"{self.name(key)}" has no duration. Fill it in.')
        first, total = next(iter(durations.values())), math.fsum(d.amount for d in durations.values())
        for key, duration in durations.items():
            if duration.dimension != first.dimension and duration.amount > 0 < first.amount:
                figures.error(
                    duration.cell, f"this duration is in another kind of unit than {first.cell.address}. Use one."
                )
            elif duration.amount == 0 < total:
                figures.warn(
                    duration.cell, f'"{self.name(key)}" has no duration: it is designed for, but costs no utilities.'
                )
        if total == 0:
            total = figures.error(first.cell, "the durations are all 0. At least one must be more.")
        if first.dimension in (NUMBER, YEARS) and abs(total - 1) > _ROUNDING:
            figures.warn(first.cell, f"the durations add up to {total:.0%} of a year, and were scaled to fill it.")
        return {key: durations[key].amount / total if key in durations else math.nan for key in self.cells}

    def hours(self) -> float | None:
        """The sum of the durations, if they are in hours."""
        durations = self._durations.values()
        return math.fsum(d.amount for d in durations) if {d.dimension for d in durations} == {TIME} else None

    def report_unused(self, used: Iterable[str]) -> None:
        used = set(used)
        for key in (key for key in self.cells if key not in used and used):
            others = listing(f'"{self.name(other)}"' for other in self.cells if other in used)
            self._figures.error(
                self.cells[key],
                f'no stream is given for "{self.name(key)}", only for {others}. Add them, or delete this row.',
            )


def _parts(text: str) -> list[str]:
    return [period_key(part) for part in re.split(r"[,;&+]| and ", text)]
