"""How long a period lasts."""

import re
from typing import NamedTuple

from ..._schema.quantities import DURATION
from ..._schema.text.units import SECONDS_AN_HOUR, TIME, Dimension, parse_unit
from ..files.cells import Cell
from ..layout.headers import holds_number
from ..layout.tables import Entry, Record
from .numbers import Figures

_IMPLIED_UNIT = re.compile("hours|months|days|weeks|percent", re.IGNORECASE)


class Duration(NamedTuple):
    """In hours (TIME), in years (YEARS), as a share of 1 (NUMBER), or relative (no dimension)."""

    amount: float
    dimension: Dimension | None
    cell: Cell


def read_duration(figures: Figures, record: Record, entry: Entry) -> Duration | None:
    cell = entry.cell
    is_note = len(record.entries["Duration"]) > 1 and isinstance(cell.value, str) and not holds_number(cell)
    if is_note or not (figure := figures.figure(entry)):
        return None
    named, implied = figures.word(record, "Unit"), _IMPLIED_UNIT.search(entry.column.header.text)
    unit = figure.unit or (named.text if named else implied[0] if implied else "")
    if figure.number < 0 or figure.number > 1e30:
        figures.error(cell, f"a duration cannot be {cell.text}. Correct it.")
    if not unit:
        return Duration(figure.number, None, cell)
    if not (measure := parse_unit(unit)) or not DURATION.takes(unit):
        return Duration(figures.bad_unit(entry, unit), None, cell)
    if measure.dimension.time:
        return Duration(figure.number * measure.factor / SECONDS_AN_HOUR, TIME, cell)
    return Duration(figure.number * measure.factor, measure.dimension, cell)
