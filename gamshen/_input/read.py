"""From a workbook to a Case."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from .._core.case import Case, Period
from .._core.temperature import CELSIUS, FAHRENHEIT, KELVIN, TemperatureUnit
from . import streams, utilities
from .blocks import place_rows
from .fields import MATCHES, NETWORK, PERIODS, SETTINGS, STREAMS, UTILITIES
from .files import open_book
from .fluids import has_columns
from .grid import Cell
from .matches import Names, check_coefficients, read_matches
from .network import TypedUnit, read_network
from .periods import Periods
from .reader import Reader
from .schema.quantities import TEMPERATURE
from .settings import GivenSettings
from .sheets import Sheets
from .tables import Entry, Table
from .text.numerals import parse_numeral
from .text.units import temperature_scale
from .text.words import period_key

__all__ = ["Reading", "TypedNetwork", "TypedUnit", "read_typed_network", "read_workbook"]

# With no unit anywhere, temperatures that are all above this are taken to be in K, and others in °C.
_LOWEST_LIKELY_KELVIN = 230
# Where a title or a note has these, no unit is assumed.
_OTHER_UNITS = re.compile(r"[°º] ?[CF]|℃|℉|celsius|fahrenheit|btu|kcal|\bM?W ?/|kJ/h", re.IGNORECASE)


@dataclass(frozen=True)
class Reading:
    """A case, and what in its workbook deserves a second look."""

    case: Case
    warnings: tuple[str, ...]


@dataclass(frozen=True)
class TypedNetwork(Reading):
    """A reading with its Network sheet: `rows` holds the units of each of the case's periods, in their order."""

    rows: tuple[tuple[TypedUnit, ...], ...]


class _Tables(NamedTuple):
    periods: list[Table]
    streams: list[Table]
    utilities: list[Table]
    settings: list[Table]
    matches: list[Table]
    network: list[Table]


def read_workbook(path: Path) -> Reading:
    """Raises InputError with every problem that the workbook has."""
    reader = Reader(Path(path).name)
    case, _, _ = _read_case(reader, _find_tables(reader, Path(path), with_network=False), Path(path).stem)
    return Reading(case, reader.final_warnings())


def read_typed_network(path: Path) -> TypedNetwork:
    reader = Reader(Path(path).name)
    tables = _find_tables(reader, Path(path), with_network=True)
    case, periods, names = _read_case(reader, tables, Path(path).stem)
    placed = place_rows(reader, tables.network, "", periods.keys)
    if not placed:
        reader.error(tables.network[0].sheet.name, "there are no units. Add a row for each, in each period.")
    rows = read_network(reader, placed, case, periods, names) if has_columns(reader, tables.network, ("Duty",)) else ()
    reader.stop_if_wrong()
    return TypedNetwork(case, reader.final_warnings(), rows)


def _find_tables(reader: Reader, path: Path, with_network: bool) -> _Tables:
    with open_book(path) as book:
        sheets = Sheets(book, reader)
        periods = sheets.find(PERIODS)
        keys = frozenset(period_key(cell.text) for t in periods for r in t.records if (cell := r.cell("Period")))
        return _Tables(
            periods,
            sheets.find(STREAMS, keys),
            sheets.find(UTILITIES, keys),
            sheets.find(SETTINGS),
            sheets.find(MATCHES),
            sheets.find(NETWORK) if with_network else [],
        )


def _read_case(reader: Reader, tables: _Tables, name: str) -> tuple[Case, Periods, Names]:
    given = GivenSettings(reader, tables.settings)
    reader.learn_marks(cell for kind in tables for table in kind for record in table.records for cell in record.figures)
    reader.learn_marks(given.cells)
    scale = _settle_scale(reader, [*tables.streams, *tables.utilities], given)

    periods = Periods(reader, tables.periods)
    has_streams = bool(tables.streams) and has_columns(reader, tables.streams, *streams.NEEDS)
    rows = place_rows(reader, tables.streams, "Stream", periods.keys) if has_streams else []
    periods.take_from(rows)
    process = streams.read_streams(reader, rows, periods)
    if has_streams and not process.by_period and not reader.errors:
        reader.error(tables.streams[0].sheet.name, "there is no stream with a duty. Add a row for each stream.")

    has_utilities = bool(tables.utilities) and has_columns(reader, tables.utilities, *utilities.NEEDS)
    rows = place_rows(reader, tables.utilities, "Utility", periods.keys, blank_is_every=True) if has_utilities else []
    hours = given.hours(periods.hours())
    services = utilities.read_utilities(reader, rows, periods, hours)
    settings = given.settings(hours)

    names = Names(reader, process, services)
    match_u, forbidden = read_matches(reader, tables.matches if has_streams and has_utilities else [], names)
    shares = periods.shares()
    own = tuple(Period(periods.name(key), shares[key], process.of(key), services.of(key)) for key in periods.cells)
    case = Case(name, own, settings, match_u, forbidden, scale, reader.currency or "$")
    if tables.settings:
        check_coefficients(reader, case, services.records | process.records, list(periods.cells))
    reader.stop_if_wrong()
    return case, periods, names


def _settle_scale(reader: Reader, tables: Sequence[Table], given: GivenSettings) -> TemperatureUnit:
    """Tell the reader the scale of temperatures that have no unit, if that is clear. Return the scale to report in."""
    entries = list(_temperatures(tables))
    units = map(_unit, entries)
    scales = list(dict.fromkeys(filter(None, map(temperature_scale, dict.fromkeys(units)))))
    of_emat = temperature_scale(given.unit("EMAT"))
    reader.speaks_of_units = any(_OTHER_UNITS.search(cell.text) for table in tables for cell in _asides(table))
    if stated := given.scale():
        reader.scale = stated
    elif reader.speaks_of_units:
        reader.scale = None
    elif scales:
        reader.scale = scales[0] if len(scales) == 1 else None
    elif of_emat in (CELSIUS, FAHRENHEIT):
        reader.scale = of_emat
    elif not any("btu" in c.unit.lower() for table in tables for header in table.headers for c in header.columns):
        # Only differences of temperature count, so K and °C give the same design.
        lowest = min((cell.value for cell, _ in entries if isinstance(cell.value, float) and cell.value), default=0.0)
        reader.scale = KELVIN if lowest > _LOWEST_LIKELY_KELVIN else CELSIUS
    reader.is_scale_stated = stated is not None
    scale = scales[0] if scales else reader.scale or KELVIN
    reader.is_imperial = scale is FAHRENHEIT
    return scale


def _unit(entry: Entry) -> str:
    numeral = parse_numeral(entry.cell.value) if isinstance(entry.cell.value, str) else None
    return (numeral and numeral.unit) or entry.column.unit


def _asides(table: Table) -> Iterator[Cell]:
    """The text on a table's sheet that is in none of its headers or rows."""
    read = {entry.cell for record in table.records for entries in record.entries.values() for entry in entries}
    read |= {column.header for header in table.headers for column in header.columns}
    cells = (cell for row in table.sheet.rows.values() for cell in row.values() if isinstance(cell.value, str))
    return (cell for cell in cells if cell not in read)


def _temperatures(tables: Sequence[Table]) -> Iterator[Entry]:
    for record in (record for table in tables for record in table.records):
        yield from (e for entries in record.entries.values() for e in entries if e.column.field.quantity is TEMPERATURE)
