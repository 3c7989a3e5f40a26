"""Making a scenario's changes in the user's own rows, before the reader turns those rows into a case.

So a value is in the unit of the cell that it replaces, and is checked as if it had been typed there. It keeps its place
on the Scenarios sheet, which is what an error then names.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from ..._schema import EXISTING, MATCHES, PERIODS, SETTINGS, STREAMS, UNCERTAINTY, UTILITIES, Schema
from ..._schema.fluids import HEATS
from ..._schema.text.numerals import parse_numeral
from ..._schema.text.words import name_key, period_key, suggestion
from ..figures.numbers import Figure, Figures
from ..files.cells import PLAIN, Cell
from ..layout.book import Layout
from ..layout.columns import Column
from ..layout.headers import Header, holds_number
from ..layout.placing import Placed, means_every_period
from ..layout.tables import Entry, Record, Table
from ..plant.case import Plant
from ..plant.periods import Periods
from .changes import Change

_EVERY_ROW = "*"
_ALL_ROWS = {UTILITIES: "all utilities", PERIODS: "all periods", MATCHES: "all listed pairs", EXISTING: "all devices"}
_NAMING_COLUMNS = {PERIODS: ("Period",), EXISTING: ("Device",), UNCERTAINTY: ("Stream",), MATCHES: ("Hot", "Cold")}
# Each of these is in proportion to a stream's flow.
_FLOWING = (*HEATS, "Enthalpy out")


class _Target(NamedTuple):
    """A row that can be changed, with the names that it goes by. The last two tell a stream's segments apart."""

    record: Record
    names: Sequence[str]
    period: str | None = None
    is_first: bool = True
    is_last: bool = True


class Editor:
    """Edits one fresh `layout`. `base` is the case as it was read with no change. `made` has each change in words."""

    def __init__(self, changes: Sequence[Change], layout: Layout, figures: Figures, base: Plant) -> None:
        self._changes, self._layout, self._figures, self._base = changes, layout, figures, base
        self.made: dict[Change, str] = {}

    def edit_tables(self) -> None:
        """Make every change but those to streams and utilities, which have to wait until their periods are known."""
        for change in self._changes:
            if change.schema is SETTINGS:
                self._make(change, [_Target(self._layout.settings.record, [change.row.text])])
            elif change.schema in _NAMING_COLUMNS:
                self._make(change, self._rows_of(change))

    def edit_fluids(self, schema: Schema, rows: list[Placed], periods: Periods) -> list[Placed]:
        """The rows of streams or of utilities with their changes made, now with one row for each period."""
        if not (changes := [change for change in self._changes if change.schema is schema]):
            return rows
        known: dict[object, tuple[str, bool, bool]] = {}
        for (key, name), records in self._base.rows.items():
            for record in records:
                known[key, record.sheet, record.row, record.group] = name, record is records[0], record is records[-1]
        edited, targets = [], []
        for key, own in _by_period(schema, rows, periods).items():
            for row in own:
                record, typed = replace(row.record, entries=dict(row.record.entries)), row.name.text if row.name else ""
                name, *ends = known.get((key, record.sheet, record.row, record.group), (typed, True, True))
                targets.append(_Target(record, [name, typed or name], key, *ends))
                edited.append(row._replace(record=record, period=periods.cells[key]))
        for change in changes:
            if keys := periods.meant_by(change.period):
                self._make(change, [target for target in targets if target.period in keys])
        return edited

    def _rows_of(self, change: Change) -> list[_Target]:
        """All rows of the change's sheet. A pair that has no row under Matches is given one."""
        tables, targets = self._layout.tables[change.schema], []
        for record in (record for table in tables for record in table.records):
            cells = filter(None, map(record.cell, (*_NAMING_COLUMNS[change.schema], "Match")))
            targets.append(_Target(record, ["-".join(cell.text for cell in cells)]))
        if change.schema is MATCHES and change.row.text != _EVERY_ROW and not _named(change, targets):
            column = Column(change.row.column, change.row, MATCHES["Match"], "")
            header = Header(MATCHES, (column,), (), (), 0)
            record = Record(change.row.sheet, change.row.row, header, {"Match": [Entry(change.row, column)]})
            tables.append(Table(self._layout.tables[STREAMS][0].sheet, [header], None, [record]))
            return [_Target(record, [change.row.text])]
        return targets

    def _make(self, change: Change, rows: Sequence[_Target]) -> None:
        error, label, who = self._figures.error, change.label.field.label, change.row.text
        during = f" in {change.period.text}" if change.period and not means_every_period(change.period) else ""
        if not (targets := _named(change, rows)):
            hint = suggestion(who, dict.fromkeys(row.names[0] for row in rows)) if rows else "The sheet has no rows."
            error(change.row, f'there is no "{who}" in {change.schema.title}{during}. {hint}')
            return
        # A stream of several segments enters by its first, and leaves by its last.
        targets = [row for row in targets if {"T in": row.is_first, "T out": row.is_last}.get(label, True)]
        whose = _ALL_ROWS.get(change.schema, "all streams") if who == _EVERY_ROW else who
        subject = (label if change.schema is SETTINGS else f"{label} of {whose}") + during
        if (percent := self._percent(change, targets[0].record)) is None:
            if label in _FLOWING and not all(row.is_first for row in targets):
                error(change.value, f"{subject} has several segments. Type a change for them all, such as +20%.")
            units = [self._set(change, row.record) for row in targets]
            shown = f"{change.value.text} {units[0]}" if isinstance(change.value.value, float) else change.value.text
            self.made[change] = f"{subject}: {shown.strip()}"
        elif sum(self._scale(change, row.record, 1 + percent / 100) for row in targets):
            self.made[change] = f"{subject}: {percent:+.6g} %"
        else:
            error(change.value, f"{subject} has no figure to change by a percentage. Type its new value.")

    def _percent(self, change: Change, record: Record) -> float | None:
        """The percentage by which a figure changes; None if the value takes its place.

        A spreadsheet stores `+20%` as the number 20 %, with no sign. That is a change, unless the figure can be in %.
        """
        cell, field, error = change.value, change.label.field, self._figures.error
        if not field.quantity or not holds_number(cell):
            return None
        figure = self._figures.figure(Entry(cell, Column(0, cell, field, "")))
        if not figure or figure.unit != "%":
            if cell.text.startswith("+"):
                error(cell, f'"{cell.text}" looks like a change. Type the new value with no sign, or a change in %.')
            return None
        # A duration may be in %, but only where the others are.
        can_be_value = self._column(change, record).unit == "%" if field.label == "Duration" else field.takes("%")
        is_text, size = isinstance(cell.value, str), f"{figure.number:g}%"
        if figure.number < -100:
            error(cell, "a figure cannot fall by more than 100 %. Type its new value.")
        elif figure.number >= 0 and not cell.text.lstrip("'").startswith("+"):
            if is_text and can_be_value:
                return None
            if is_text or can_be_value:
                as_value = f"'{size} for the new value" if can_be_value else "the new value with no %"
                error(cell, f"{size} may be a change or a value. Type '+{size} (with the ') for a rise, or {as_value}.")
        return figure.number

    def _column(self, change: Change, record: Record) -> Column:
        """The column to write in, with the unit of its cell. One that the table lacks is added to it."""
        field = change.label.field
        entries = record.entries.get(field.label, ())
        if change.label.unit or not (entries or record.header.has(field.label)):
            return Column(change.column.column, change.column, field, change.label.unit)
        if not entries:
            return next(c for c in record.header.columns if c.field is field and c.group in (None, record.group))
        figure = self._figure(entries[0])
        return entries[0].column._replace(unit=figure.unit) if figure else entries[0].column

    def _figure(self, entry: Entry) -> Figure | None:
        return self._figures.figure(entry) if entry.column.field.quantity and holds_number(entry.cell) else None

    def _set(self, change: Change, record: Record) -> str:
        """Put the value in a row, and return the unit that it has there."""
        column = self._column(change, record)
        if column.field.label in HEATS and column.field.label != "Enthalpy in":
            record.entries = {label: own for label, own in record.entries.items() if label not in _FLOWING}
        record.entries[column.field.label] = [Entry(change.value, column)]
        record.header = record.header._replace(columns=(*record.header.columns, column))
        price_unit = record.cell("Price unit") if column.field.label in ("Price", "Credit") else None
        return price_unit.text if price_unit else column.unit

    def _scale(self, change: Change, record: Record, factor: float) -> bool:
        """Multiply a row's figure, if it has one. A stream's flow changes in whichever columns give it."""
        label, is_changed = change.label.field.label, False
        for own in _FLOWING if label in _FLOWING else (label,):
            for n, entry in enumerate(entries := list(record.entries.get(own, ()))):
                if figure := self._figure(entry):
                    entries[n] = _with_number(entry, figure, figure.number * factor, change.value)
                    record.entries[own], is_changed = entries, True
        return is_changed


def _with_number(entry: Entry, figure: Figure, number: float, place: Cell) -> Entry:
    """The entry with another number. A unit or a currency that was typed in the cell stays there."""
    numeral = parse_numeral(entry.cell.text) if isinstance(entry.cell.value, str) else None
    if numeral and (numeral.unit or numeral.money):
        return entry._replace(
            cell=place._replace(value=f"{figure.money} {number:.12e} {numeral.unit}".strip(), look=PLAIN)
        )
    return Entry(place._replace(value=number, look=PLAIN), entry.column._replace(unit=figure.unit))


def _named(change: Change, rows: Sequence[_Target]) -> list[_Target]:
    key = period_key if change.schema is PERIODS else name_key
    return [row for row in rows if change.row.text == _EVERY_ROW or key(change.row.text) in map(key, row.names)]


def _by_period(schema: Schema, rows: Sequence[Placed], periods: Periods) -> dict[str, list[Placed]]:
    """The rows that hold in each period. A utility's row for one period is laid over its row for all of them."""
    placed: dict[str, list[Placed]] = defaultdict(list)
    for row in rows:
        for key in periods.meant_by(row.period):
            placed[key].append(row)
    if schema is UTILITIES:
        for key, own in placed.items():
            merged: dict[str, Placed] = {}
            for row in sorted(own, key=lambda row: bool(row.period and not means_every_period(row.period))):
                name, record = name_key(row.name.text if row.name else ""), row.record
                if name in merged:
                    filled = {label: entries for label, entries in record.entries.items() if record.cell(label)}
                    record = replace(record, entries=merged[name].record.entries | filled)
                merged[name] = row._replace(record=record)
            placed[key] = list(merged.values())
    return placed
