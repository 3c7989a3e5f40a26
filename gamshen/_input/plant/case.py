"""Putting a case together."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

from ..._core.case import Case, Period
from ..._core.standby import with_existing_on_standby
from ..._schema import EXISTING, MATCHES, PERIODS, SETTING_FIELDS, SETTINGS, STREAMS, UNCERTAINTY, UTILITIES, Schema
from ..figures.numbers import Figures, is_sound
from ..layout.book import Layout
from ..layout.placing import Placed, place_rows
from ..layout.tables import Entry
from . import streams, utilities
from .existing import read_existing
from .fluids import has_columns
from .matches import Rows, check_coefficients, read_matches
from .names import Names
from .periods import Periods
from .settings import SettingsReader
from .uncertainty import read_uncertainty

Amend = Callable[[Schema, list[Placed], Periods], list[Placed]]

_EMAT = next(field for field in SETTING_FIELDS if field.label == "EMAT")
_BUILD_ONE = "To build a whole case round the streams, run `gamshen template NEW.xlsx --from` with this file."


class Plant(NamedTuple):
    """A case, with the means to look up its periods and names as they were typed."""

    case: Case
    periods: Periods
    names: Names
    rows: Rows


def read_plant(figures: Figures, layout: Layout, name: str, emat: float | None, amend: Amend | None = None) -> Plant:
    """`emat` overrides the file's. `amend` may change the rows of streams and of utilities before they are read."""
    messages, tables = figures.messages, layout.tables
    if not tables[STREAMS]:
        layout.sheets.require(STREAMS)
    if not tables[UTILITIES]:
        messages.missing.add("Utilities")
        if not messages.is_draft:
            layout.sheets.require(UTILITIES, _BUILD_ONE if tables[STREAMS] else "")

    _take_common_approach(figures, layout)
    periods = Periods(figures, tables[PERIODS])
    has_streams = bool(tables[STREAMS]) and has_columns(messages, tables[STREAMS], *streams.NEEDS)
    rows = place_rows(messages, tables[STREAMS], "Stream", periods.keys) if has_streams else []
    periods.take_from(rows)
    if amend:
        rows = amend(STREAMS, rows, periods)
    process = streams.read_streams(figures, rows, periods)
    if has_streams and not process.by_period and not messages.errors:
        messages.error(tables[STREAMS][0].sheet.name, "there is no stream with a duty. Add a row for each stream.")

    given = SettingsReader(figures, layout.settings, layout.has_settings, periods.hours())
    has_utilities = has_columns(messages, tables[UTILITIES], *utilities.NEEDS)
    rows = (
        place_rows(messages, tables[UTILITIES], "Utility", periods.keys, blank_is_every=True) if has_utilities else []
    )
    if amend:
        rows = amend(UTILITIES, rows, periods)
    services = utilities.read_utilities(figures, given.money, given.exponent, rows, periods)
    shares = periods.shares()
    own = tuple(Period(periods.name(key), shares[key], process.of(key), services.of(key)) for key in periods.cells)
    segments = (segment for period in own for fluid in period.fluids.values() for segment in fluid.segments)
    settings = given.settings(emat, needs_emat=not process.by_period or any(s.contribution is None for s in segments))
    if not layout.has_settings and not messages.is_draft and given.is_incomplete:
        layout.sheets.require(SETTINGS, _BUILD_ONE if tables[STREAMS] else "")

    if settings.co2_price > 0 and not any(utility.co2 for period in own for utility in period.utilities):
        messages.warn(layout.settings.where("CO2 price"), "no utility has a CO2 factor, so CO2 price has no effect.")

    names, records = Names(figures, process, services), services.records | process.records
    # Names cannot be looked up in a table that could not be read.
    if not (has_streams and own and has_utilities and (tables[UTILITIES] or messages.is_draft)):
        messages.stop_if_wrong()
    matches = read_matches(figures, given.money, given.exponent, tables[MATCHES], names, records)
    scale, currency = figures.assumed.shown, figures.currency or "$"
    case = Case(name, own, settings, matches.u, matches.forbidden, scale, currency, matches.rules)
    if layout.has_settings or not messages.errors:
        check_coefficients(figures, case, records, list(periods.cells))
    existing = read_existing(figures, tables[EXISTING], case, periods, names)
    if settings.max_payback < math.inf and not any(table.records for table in tables[EXISTING]):
        text = "a payback is measured against today's plant. List its devices on an Existing sheet, or clear this cell."
        messages.error(layout.settings.where("Maximum payback"), text)
    uncertainty = read_uncertainty(figures, tables[UNCERTAINTY], case, periods, names, records)
    messages.stop_if_wrong()
    case = with_existing_on_standby(replace(case, existing=existing, uncertainty=uncertainty))
    return Plant(case, periods, names, records)


def _take_common_approach(figures: Figures, layout: Layout) -> None:
    """A dTmin column with one value in it is EMAT, if none is set. Any other value gives half as a contribution."""
    tables, settings = (*layout.tables[STREAMS], *layout.tables[UTILITIES]), layout.settings.record
    halves = {r: figures.value(r, "dTmin") for table in tables for r in table.records if "dTmin" in r.entries}
    halves = {record: half for record, half in halves.items() if half is not None and is_sound(half)}
    if len(set(halves.values())) == 1 and "EMAT" not in settings.entries:
        cell, column = next(iter(halves)).entries["dTmin"][0]
        settings.entries["EMAT"] = [Entry(cell, column._replace(field=_EMAT))]
    emat = figures.value(settings, "EMAT") if halves else None
    for record, half in halves.items():
        if emat and math.isclose(2 * (half or 0.0), emat):
            del record.entries["dTmin"]
        else:
            text = "half of each value was taken as that row's dT contribution. Earlier releases passed over this."
            figures.warn(record.entries["dTmin"][0].column.header, text)
