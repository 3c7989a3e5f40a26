"""A case as input sheets in the plain layout, which read back to the same case."""

import math
from collections.abc import Iterator
from fractions import Fraction

from openpyxl import Workbook

from ..._core.case import Case, Period, Stream, Utility
from ..._core.temperature import FAHRENHEIT
from ..._input.precision import span, tidy
from .style import Value, table_sheet

Rows = list[list[Value]]

# More than a reading keeps, so that a figure worked out from the written ones comes back unchanged.
_DIGITS = 15
_LARGEST_WHOLE_DURATION = 10_000


def write_case_sheets(book: Workbook, case: Case, *, every_column: bool = False) -> None:
    """Append Streams, Utilities, Settings, Periods and Matches. What the case does not use is left out by default."""
    tables = {
        "Streams": _streams(case, every_column),
        "Utilities": _utilities(case, every_column),
        "Settings": (["Setting", "Value"], [list(row) for row in _settings(case) if row[1] is not None]),
        "Periods": (["Period", "Duration"], _durations(case)),
        "Matches": (["Hot", "Cold", "U (kW/m2K)", "Allowed"], _matches(case)),
    }
    for title, (headers, rows) in tables.items():
        if rows or every_column or title != "Matches":
            table_sheet(book, title, headers, rows)


def _temperature_headers(case: Case) -> list[str]:
    return [f"T {end} ({case.temperature_unit.symbol})" for end in ("in", "out")]


def _temperatures(case: Case, fluid: Stream | Utility) -> list[Value]:
    return [case.temperature_unit.from_kelvin(t) for t in (fluid.t_in, fluid.t_out)]


def _side(fluid: Stream | Utility) -> str:
    return "hot" if fluid.is_hot else "cold"


def _streams(case: Case, every_column: bool) -> tuple[list[str], Rows]:
    streams = [stream for period in case.periods for stream in period.streams]
    rows: Rows = []
    for period in case.periods:
        for stream in period.streams:
            row: list[Value] = [period.name, stream.name, *_temperatures(case, stream)]
            if stream.is_isothermal:
                rows.append([*row, None, stream.h, stream.duty, _side(stream)])
            else:
                rows.append([*row, _quotient(stream.duty, span(stream.t_in, stream.t_out)), stream.h])
        if streams and not period.streams:
            rows.append([period.name, streams[0].name, None, None, 0])
    headers = ["Period", "Stream", *_temperature_headers(case), "F (kW/K)", "h (kW/m2K)"]
    if every_column or any(stream.is_isothermal for stream in streams):
        headers += ["Duty (kW)", "Type"]
    return headers, rows


def _quotient(product: float, factor: float) -> float:
    """The shortest number that gives `product` again when it is read and multiplied by `factor`."""
    candidates = (tidy(product / factor, digits) for digits in range(1, _DIGITS))
    return next((c for c in candidates if tidy(c * factor) == tidy(product)), tidy(product / factor, _DIGITS))


def _utilities(case: Case, every_column: bool) -> tuple[list[str], Rows]:
    headers = ["Utility", "Type", *_temperature_headers(case), "h (kW/m2K)", "Price", "Price unit"]
    by_period = len({period.utilities for period in case.periods}) > 1

    def rows(period: Period) -> Iterator[list[Value]]:
        for utility in period.utilities:
            row = [utility.name, _side(utility), *_temperatures(case, utility), utility.h, *_price(case, utility)]
            yield [*row, period.name if by_period else None]

    periods = case.periods if by_period else case.periods[:1]
    return [*headers, "Period"] if by_period or every_column else headers, [row for p in periods for row in rows(p)]


def _price(case: Case, utility: Utility) -> tuple[float, str]:
    """Per kWh where that is the rounder figure, and so probably the one that was typed."""
    if hours := case.settings.hours_per_year:
        hourly = _quotient(utility.price, hours)
        if _significant_digits(hourly) < _significant_digits(utility.price):
            return hourly, f"{case.currency}/kWh"
    return utility.price, f"{case.currency}/(kW yr)"


def _significant_digits(value: float) -> int:
    return len(repr(float(value)).partition("e")[0].replace(".", "").strip("0"))


def _settings(case: Case) -> Iterator[tuple[str, Value]]:
    settings, unit = case.settings, case.temperature_unit
    yield f"EMAT ({unit.symbol})", _quotient(settings.emat, 1 / unit.degrees)
    yield "Annual factor (1/yr)", settings.annual_factor
    # Beside °F, a reader could take the areas for ft2.
    basis = f" ({case.currency}/m2^c)" if unit is FAHRENHEIT else ""
    laws = {"": settings.exchanger_law, "Heater ": settings.heater_law, "Cooler ": settings.cooler_law}
    for prefix, law in laws.items():
        if not prefix or law != settings.exchanger_law:
            yield f"{prefix}fixed cost a".capitalize(), law.fixed
            yield f"{prefix}area coefficient b".capitalize() + basis, law.coefficient
            yield f"{prefix}area exponent c".capitalize(), law.exponent
    yield "Hours per year", settings.hours_per_year
    yield "Default U (kW/m2K)", settings.default_u
    yield "Minimum area (m2)", settings.min_area
    yield "Maximum area (m2)", settings.max_area if math.isfinite(settings.max_area) else None
    yield "LMTD", "Chen" if settings.lmtd == "chen" else "exact"
    yield "Stages", settings.stages
    yield "Changeover cost", settings.changeover_cost
    if case.currency != "$" and not any(period.utilities for period in case.periods):
        yield "Currency", case.currency


def _durations(case: Case) -> Rows:
    """Whole numbers where they give the same shares: 1, 1, 1 and not thirds."""
    shares = [period.share for period in case.periods]
    fractions = [Fraction(share).limit_denominator(_LARGEST_WHOLE_DURATION) for share in shares]
    whole = math.lcm(*(fraction.denominator for fraction in fractions))
    exact = all(math.isclose(fraction, share, rel_tol=1e-14) for fraction, share in zip(fractions, shares, strict=True))
    durations = [float(f * whole) for f in fractions] if exact and whole <= _LARGEST_WHOLE_DURATION else shares
    return [[period.name, duration] for period, duration in zip(case.periods, durations, strict=True)]


def _matches(case: Case) -> Rows:
    pairs = dict.fromkeys([*case.match_u, *sorted(case.forbidden)])
    return [[*pair, case.match_u.get(pair), "no" if pair in case.forbidden else None] for pair in pairs]
