"""The Uncertainty table: how far the streams' figures may drift."""

import math
from collections.abc import Sequence

from ..._core.case import Amount, Case, Deviation, Figure
from ..._core.fluids import Stream
from ..._schema import STREAMS, UNCERTAINTY, Field
from ..._schema.precision import tidy
from ..._schema.quantities import APPROACH, RATIO
from ..._schema.text.words import label_key
from ..figures.numbers import Figures
from ..layout.labels import parse_label
from ..layout.placing import means_every_period
from ..layout.tables import Record, Table
from .fluids import has_columns
from .matches import Rows
from .names import Names
from .periods import Periods

_FIGURES: dict[Field, Figure] = {STREAMS["T in"]: "T in", STREAMS["F"]: "F", STREAMS["h"]: "h"}


def read_uncertainty(
    figures: Figures, tables: Sequence[Table], case: Case, periods: Periods, names: Names, rows: Rows
) -> tuple[Deviation, ...]:
    records = [record for table in tables for record in table.records]
    if not records or not has_columns(figures.messages, tables, ("Stream",), ("Figure",), ("Down", "Up")):
        return ()
    by_key = dict(zip(periods.cells, case.periods, strict=True))
    deviations: dict[tuple[str, Figure, str | None], tuple[Deviation, Record]] = {}
    for record in records:
        name, (field, unit) = _stream(figures, names, record), _figure(figures, record)
        cell = figures.word(record, "Period")
        keys = periods.meant_by(cell)
        if not name or not field:
            continue
        figure = _FIGURES[field]
        own_rows = [row for key in keys for row in rows.get((key, name), ())]
        unit = unit or next((c.unit for row in own_rows for c in row.header.columns if c.field is field), "")
        down, up = (_amount(figures, record, label, field, unit) for label in ("Down", "Up"))
        streams = [fluid for key in keys if isinstance(fluid := by_key[key].fluids.get(name), Stream)]
        _check_stream(figures, record, streams, figure, all(a.is_share or not a.size for a in (down, up)))
        if keys and not streams:
            figures.warn(record.address("Stream"), f"{name} is off in this row's periods, so the row has no effect.")
            continue
        for period in [by_key[key].name for key in keys] if cell and not means_every_period(cell) else [None]:
            own = Deviation(name, figure, down, up, period, **figures.attributes([record], UNCERTAINTY.fields))
            if (other := deviations.setdefault((name, figure, period), (own, record))[1]) is not record:
                figures.error(
                    record.address(), f"{figure} of {name} is already in row {other.row}. Keep one of the rows."
                )
    return tuple(deviation for deviation, _ in deviations.values())


def _stream(figures: Figures, names: Names, record: Record) -> str | None:
    if not (cell := figures.word(record, "Stream")):
        figures.error(record.address("Stream"), "this row names no stream. Type one, or delete the row.")
        return None
    if (name := names.one(cell)) in names.utilities:
        figures.error(
            cell, f"{name} is a utility, and only process streams may drift. Type a stream, or delete the row."
        )
        return None
    return name


def _figure(figures: Figures, record: Record) -> tuple[Field | None, str]:
    """With the unit, if one is written with it."""
    cell = figures.word(record, "Figure")
    label = parse_label(cell.text, tuple(_FIGURES)) if cell else None
    if not label:
        what = f'"{cell.text}" is not a figure that may drift' if cell else "the figure is missing"
        hint = " Fouling is a fall in h." if cell and "foul" in label_key(cell.text) else ""
        figures.error(record.address("Figure"), f"{what}. Type T in, F or h.{hint}")
    return (label.field, label.unit) if label else (None, "")


def _amount(figures: Figures, record: Record, label: str, field: Field, unit: str) -> Amount:
    """`unit` is the figure's own: the one that its column has on Streams."""
    entry = next(iter(record.entries.get(label, ())), None)
    if not entry or not (typed := figures.figure(entry)):
        return Amount(0.0)
    quantity = APPROACH if field.label == "T in" or not field.quantity else field.quantity
    unit = typed.unit or unit or ("°F" if quantity is APPROACH and figures.assumed.is_imperial else quantity.unit)
    share, factor = RATIO.factor(unit), quantity.factor(unit)
    if typed.number < 0:
        problem = f"{label} is how far it goes that way, so it cannot be negative. Drop the sign."
    elif share and quantity is APPROACH:
        problem = "a temperature cannot drift by a percentage. Type the deviation in degrees."
    elif not share and not factor:
        problem = f'"{unit}" is not a known unit for {field.label}. Use {quantity.examples}.'
    else:
        return Amount(tidy(typed.number * (share or factor or 1.0)), bool(share))
    return Amount(figures.error(entry.cell, problem))


def _check_stream(figures: Figures, record: Record, streams: Sequence[Stream], figure: Figure, is_share: bool) -> None:
    for stream in streams:
        spans = [abs(segment.t_in - segment.t_out) / segment.duty for segment in stream.segments]
        if figure == "h" and not all(segment.h for segment in stream.segments):
            figures.error(record.address("Figure"), f"{stream.name} has no h that could drift. Give it one on Streams.")
        elif figure == "F" and not is_share and not all(span and math.isclose(span, spans[0]) for span in spans):
            text = f"{stream.name} has no single F, so its flow can drift only by a percentage. Type one, such as 10 %."
            figures.error(record.address("Up" if record.cell("Up") else "Down"), text)
