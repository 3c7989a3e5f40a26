"""What the book as a whole says about figures that are unclear alone: their decimal mark, and their units."""

import re
from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple

from ..._core.temperature import CELSIUS, FAHRENHEIT, KELVIN, TemperatureUnit
from ..._schema import STREAMS, UTILITIES
from ..._schema.quantities import TEMPERATURE
from ..._schema.text.numerals import parse_numeral
from ..._schema.text.units import temperature_scale
from ..files.cells import Cell
from ..layout.book import Layout
from ..layout.columns import Column
from ..layout.tables import Entry, Record, Table
from ..messages import Messages

# In a whole case with no unit anywhere, temperatures that are all above this are taken to be in K.
_LOWEST_LIKELY_KELVIN = 230
# Where a title or a note has these, no unit is assumed.
_OTHER_UNITS = re.compile(r"[°º] ?F|℉|fahrenheit|btu|kcal|\bM?W ?/|\bin MW\b|kJ/h|^M?W$", re.IGNORECASE | re.MULTILINE)
_SCALES = {CELSIUS: r"[°º] ?C|℃|celsius", KELVIN: r"kelvin|temperatures (?:are )?in K\b"}


class Assumptions(NamedTuple):
    """`marks` are the decimal marks that figures stored as text prove to be in use.

    `scale` is that of temperatures with no unit, if it is clear. Results are shown in `shown`.
    """

    marks: frozenset[str]
    scale: TemperatureUnit | None
    shown: TemperatureUnit
    is_scale_stated: bool
    speaks_of_units: bool

    @property
    def is_imperial(self) -> bool:
        return self.shown is FAHRENHEIT


def assume(messages: Messages, layout: Layout) -> Assumptions:
    tables = [*layout.tables[STREAMS], *layout.tables[UTILITIES]]
    records = [layout.settings.record, *(r for kind in layout.tables.values() for table in kind for r in table.records)]
    texts = {cell.value for record in records for cell in record.figures if isinstance(cell.value, str)}
    marks = frozenset(numeral.mark for numeral in map(parse_numeral, texts) if numeral and numeral.mark)

    entries = list(_temperatures([record for table in tables for record in table.records]))
    scales = list(dict.fromkeys(filter(None, map(temperature_scale, dict.fromkeys(map(_unit, entries))))))
    asides = "\n".join(text for table in tables for text in _asides(table, messages.used_cells))
    speaks_of_units = bool(_OTHER_UNITS.search(asides))
    stated, of_emat = _stated_scale(messages, layout.settings.record), temperature_scale(layout.settings.unit("EMAT"))
    likely = {*scales, *(scale for scale, words in _SCALES.items() if re.search(words, asides, re.IGNORECASE))}
    if stated or speaks_of_units or likely:
        scale = stated or (likely.pop() if len(likely) == 1 and not speaks_of_units else None)
    elif of_emat in (CELSIUS, FAHRENHEIT):
        scale = of_emat
    elif any("btu" in column.unit.lower() for table in tables for column in _columns(table)):
        scale = None
    elif messages.is_draft and not (layout.has_settings and layout.tables[UTILITIES]):
        scale = CELSIUS
        messages.missing.add("Temperature unit")
    else:
        # Only differences of temperature count, so K and °C give the same design.
        lowest = min((cell.value for cell, _ in entries if isinstance(cell.value, float) and cell.value), default=0.0)
        scale = KELVIN if lowest > _LOWEST_LIKELY_KELVIN else CELSIUS
    return Assumptions(marks, scale, scales[0] if scales else scale or KELVIN, stated is not None, speaks_of_units)


def _stated_scale(messages: Messages, settings: Record) -> TemperatureUnit | None:
    cell = settings.word("Temperature unit", messages)
    if cell and not temperature_scale(cell.text):
        messages.error(cell, f'"{cell.text}" is not a unit of temperature. Use K, °C or °F.')
    return temperature_scale(cell.text) if cell else None


def _temperatures(records: Sequence[Record]) -> Iterator[Entry]:
    for record in records:
        yield from (e for entries in record.entries.values() for e in entries if e.column.field.quantity is TEMPERATURE)


def _columns(table: Table) -> set[Column]:
    return {column for record in table.records for entries in record.entries.values() for _, column in entries}


def _unit(entry: Entry) -> str:
    numeral = parse_numeral(entry.cell.value) if isinstance(entry.cell.value, str) else None
    return (numeral and numeral.unit) or entry.column.unit


def _asides(table: Table, used: Collection[Cell]) -> Iterator[str]:
    """The text on a table's sheet that is in none of its columns."""
    positions = {column.position for header in table.headers for column in header.columns}
    rows = {record.row for record in table.records}
    rows |= {cell.row for header in table.headers for row in header.rows for cell in row.values()}
    for number, row in table.sheet.rows.items():
        cells = [row[at] for at in row.keys() - positions if row[at] not in used] if number in rows else row.values()
        yield from (cell.value for cell in cells if isinstance(cell.value, str))
