"""The Network table: a design typed in, or edited in a result."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal

from .._core.case import Case, Period, Utility
from .._core.network import Unit
from .blocks import Placed
from .fluids import is_sound, required
from .matches import Names, Pair
from .periods import Periods
from .precision import tidy
from .reader import Reader
from .tables import Record


@dataclass(frozen=True)
class TypedUnit:
    """A row of the Network sheet. A fraction is None where it was left blank, and always on a utility's side.

    `where` is the row's address, as in `plant.xlsx, Network!A7`. The decimals are those of the figures as they stand
    in `unit`: 1 for a duty typed as 612.5 kW, and -2 for one typed as 0.6 MW. They are None for a blank fraction.
    """

    unit: Unit
    where: str
    device: str | None
    duty_decimals: int
    hot_fraction_decimals: int | None
    cold_fraction_decimals: int | None


def read_network(
    reader: Reader, rows: Sequence[Placed], case: Case, periods: Periods, names: Names
) -> tuple[tuple[TypedUnit, ...], ...]:
    """The units of each of the case's periods. A row with a duty of 0 is no unit."""
    by_key = dict(zip(periods.cells, case.periods, strict=True))
    units: dict[str, list[TypedUnit]] = {key: [] for key in by_key}
    stages = [cell.value for row in rows if (cell := row.record.cell("Stage")) and isinstance(cell.value, float)]
    last_stage = int(max(case.paper_stages, *stages, 0)) if all(map(math.isfinite, stages)) else 0
    for row in rows:
        record = row.record
        duty = required(reader, record, "Duty", reader.value(record, "Duty"), "the duty is missing. Fill it in.")
        if duty < 0:
            duty = reader.error(record.address("Duty"), "a duty cannot be negative. Drop the sign.")
        if not row.period and len(by_key) > 1:
            reader.error(record.address("Period"), 'this unit has no period. Type its name, or "all".')
        if (pair := names.pair(record)) and duty:
            for key in periods.meant_by(row.period):
                if _is_running(reader, record, pair, by_key[key]):
                    units[key].append(_unit(reader, record, pair, duty, by_key[key], last_stage))
    return tuple(map(tuple, units.values()))


def _is_running(reader: Reader, record: Record, pair: Pair, period: Period) -> bool:
    is_running = True
    for name, label in zip(pair, ("Hot", "Cold"), strict=True):
        fluid = period.fluids.get(name)
        if not fluid or fluid.is_hot != (label == "Hot"):
            state = f"not {label.lower()}" if fluid else "off"
            reader.error(record.address(label), f'{name} is {state} in "{period.name}". Change or delete the row.')
            is_running = False
    return is_running


def _unit(reader: Reader, record: Record, pair: Pair, duty: float, period: Period, last_stage: int) -> TypedUnit:
    is_heater, is_cooler = (isinstance(period.fluids[name], Utility) for name in pair)
    stage = reader.value(record, "Stage")
    if stage is None and (is_heater or is_cooler):
        stage = 0.0 if is_heater else last_stage + 1.0
    stage = required(
        reader, record, "Stage", stage, "the stage is missing. Number the stages from the hot end, from 1."
    )
    if is_sound(stage) and not (stage.is_integer() and stage >= 0):
        reader.error(record.address("Stage"), "a stage is a whole number, from 0 up. Correct it.")
    hot = None if is_heater else _fraction(reader, record, "Hot fraction")
    cold = None if is_cooler else _fraction(reader, record, "Cold fraction")
    device = reader.word(record, "Device")
    return TypedUnit(
        Unit(*pair, int(stage) if is_sound(stage) else 0, duty, hot, cold),
        reader.place(record.address()),
        device.text if device else None,
        _decimals(reader, record, "Duty", duty) or 0,
        _decimals(reader, record, "Hot fraction", hot),
        _decimals(reader, record, "Cold fraction", cold),
    )


def _fraction(reader: Reader, record: Record, label: str) -> float | None:
    value = reader.value(record, label)
    if value is not None and (value <= 0 or value > 1 + 1e-9):
        return reader.error(
            record.address(label), f"{label} must be above 0 and at most 1. Correct it, or leave it blank."
        )
    return value


def _decimals(reader: Reader, record: Record, label: str, value: float | None) -> int | None:
    figure = reader.figure(record.entries[label][0]) if value and is_sound(value) else None
    if not value or not figure:
        return None
    exponent = Decimal(repr(tidy(figure.number, 15))).normalize().as_tuple().exponent
    return max(0, -int(exponent)) - round(math.log10(abs(value / figure.number)))
