"""The Network table: a design typed in, or edited in a result."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal

from ..._core.case import Case, Period
from ..._core.labels import exported_names
from ..._core.lists import listing
from ..._core.network import Unit
from ..._schema import NETWORK, Schema
from ..._schema.precision import tidy
from ..._schema.text.words import name_key, period_key
from ..figures.numbers import Figures, is_sound
from ..files.cells import Cell
from ..layout.book import Layout
from ..layout.placing import Placed, place_rows
from ..layout.tables import Entry, Record
from .case import Plant
from .fluids import has_columns
from .names import Names, Pair
from .periods import Periods
from .piping import Piping


@dataclass(frozen=True)
class TypedUnit:
    """A row of the Network sheet. A fraction is None where it was left blank, and always on a utility's side.

    `where` is the row's address, as in `plant.xlsx, Network!A7`. The decimals are those of the figures as they stand
    in `unit`: 1 for a duty typed as 612.5 kW, and -2 for one typed as 0.6 MW. They are None for a blank fraction.
    `area`, `moved` and `shells` are the device's, from whichever of its rows has them.
    """

    unit: Unit
    where: str
    device: str | None
    duty_decimals: int
    hot_fraction_decimals: int | None
    cold_fraction_decimals: int | None
    area: float | None = None
    moved: bool | None = None
    shells: int | None = None

    @property
    def is_standby(self) -> bool:
        return not self.unit.duty


def read_design(
    figures: Figures, layout: Layout, plant: Plant, schema: Schema, number: int | None
) -> tuple[tuple[TypedUnit, ...], ...]:
    """The units on the Network sheet, or those with this number on another. Existing hardware needs none."""
    messages, tables, (case, periods, names, _) = figures.messages, layout.tables[schema], plant
    placed = place_rows(messages, tables, "", periods.keys)
    if number is not None:
        placed = _choose_alternative(figures, placed, schema.fields[0].label, number)
    elif not tables and not case.existing:
        messages.errors |= layout.remarks
        layout.sheets.require(NETWORK, "Give a result of `gamshen solve`, or add that sheet, or one called Existing.")
    elif not placed and not case.existing:
        messages.error(tables[0].sheet.name, "there are no units. Add a row for each, in each period.")
    is_readable = placed and has_columns(messages, tables, ("Duty",))
    rows = _read_units(figures, placed, case, periods, names) if is_readable else ()
    messages.stop_if_wrong()
    return rows


def _choose_alternative(figures: Figures, rows: Sequence[Placed], label: str, number: int) -> list[Placed]:
    """The rows of the design that has this number in the column `label`."""
    numbers = [figures.value(row.record, label) for row in rows]
    for entry in (entry for row in rows for entries in row.record.entries.values() for entry in entries):
        entry.mark_used(figures.messages)  # by another alternative, if not by this one
    if number not in numbers:
        there = listing(f"{own:g}" for own in dict.fromkeys(numbers) if own is not None)
        remedy = f"Choose from {there}." if there else "`gamshen solve --alternatives` writes a result that has some."
        design = f"alternative {number}" if label == "Alternative" else f"design with {number} changeovers"
        figures.error("", f"there is no {design}. {remedy}")
    return [row for row, own in zip(rows, numbers, strict=True) if own == number]


def _read_units(
    figures: Figures, rows: Sequence[Placed], case: Case, periods: Periods, names: Names
) -> tuple[tuple[TypedUnit, ...], ...]:
    """The units of each of the case's periods. A row with a duty of 0 is on standby, or no unit if it has no device."""
    by_key = dict(zip(periods.cells, case.periods, strict=True))
    units: dict[str, list[TypedUnit]] = {key: [] for key in by_key}
    rows = _with_own_names(figures, rows, case, periods, names)
    piping = Piping(figures, names, case, [row.record for row in rows])
    existing = {name_key(device.name): device.name for device in case.existing}
    for row in rows:
        record = row.record
        if (duty := figures.value(record, "Duty")) is None:
            duty = figures.error(record.address("Duty"), "the duty is missing. Fill it in.")
        elif duty < 0:
            duty = figures.error(record.address("Duty"), "a duty cannot be negative. Drop the sign.")
        if not row.period and len(by_key) > 1:
            figures.error(record.address("Period"), 'this unit has no period. Type its name, or "all".')
        pair, cell = names.pair(record), figures.word(record, "Device")
        if not pair or not (duty or cell):
            continue
        device = existing.get(name_key(cell.text), cell.text) if cell else None
        area, moved, shells = (piping.of_device(record, NETWORK[label]) for label in ("Area", "Moved", "Shells"))
        if moved and name_key(device or "") not in existing:
            figures.error(record.address("Moved"), "only a device of the Existing sheet can be moved. Clear this cell.")
        hot, cold = (
            None if name in names.utilities else figures.value(record, f"{side} fraction")
            for name, side in zip(pair, ("Hot", "Cold"), strict=True)
        )
        unit = piping.unit(record, pair, duty, hot, cold, figures.value(record, "Utility span") or 1.0)
        typed = TypedUnit(
            unit,
            figures.messages.place(record.address()),
            device,
            _decimals(figures, record, "Duty", duty) or 0,
            _decimals(figures, record, "Hot fraction", hot),
            _decimals(figures, record, "Cold fraction", cold),
            area,
            moved,
            shells,
        )
        for key in periods.meant_by(row.period):
            if not duty or _is_running(figures, record, pair, by_key[key]):
                units[key].append(typed)
    return tuple(map(tuple, units.values()))


def _with_own_names(
    figures: Figures, rows: Sequence[Placed], case: Case, periods: Periods, names: Names
) -> list[Placed]:
    """Take the export's labels, such as p1, hu1 and k1, wherever they are not the case's own names."""
    labels = exported_names(case)
    cells = [cell for row in rows for cell in row.record.cells("Hot", "Cold") if name_key(cell.text) in labels]
    has_labels = not all(names.knows(cell.text) for cell in cells)
    for stages in (row.record.entries.get("Stage", []) for row in rows):
        for n, (cell, column) in enumerate(stages):
            if re.fullmatch(r"[kK]\d+", cell.text):
                stages[n], has_labels = Entry(cell._replace(value=float(cell.text[1:])), column), True
    for cell in cells:
        exported = labels[name_key(cell.text)]
        if has_labels and names.knows(cell.text) and exported not in names.all(cell):
            text = f'"{cell.text}" was read as your own name. If it is the export\'s label, type {exported} instead.'
            figures.warn(cell, text)
    for label in (label for label in labels if not label.startswith("p")):
        names.add_alias(label, labels[label])

    def period(cell: Cell | None) -> Cell | None:
        if not cell or (key := period_key(cell.text)) in periods.cells or not key.startswith("p"):
            return cell
        return cell._replace(value=labels.get(key, cell.text))

    return [row._replace(period=period(row.period)) for row in rows]


def _is_running(figures: Figures, record: Record, pair: Pair, period: Period) -> bool:
    for name, label in zip(pair, ("Hot", "Cold"), strict=True):
        if (name, label == "Hot") not in period.sided:
            state = f"not {label.lower()}" if name in period.fluids else "off"
            figures.error(record.address(label), f'{name} is {state} in "{period.name}". Change or delete the row.')
    return period.has_pair(*pair)


def _decimals(figures: Figures, record: Record, label: str, value: float | None) -> int | None:
    figure = figures.figure(record.entries[label][0]) if value and is_sound(value) else None
    if not value or not figure:
        return None
    exponent = Decimal(repr(tidy(figure.number, 15))).normalize().as_tuple().exponent
    return max(0, -int(exponent)) - round(math.log10(abs(value / figure.number)))
