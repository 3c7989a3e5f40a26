"""A case as tables in the plain layout, which read back to the same case."""

import math
from collections.abc import Collection, Iterable, Iterator
from fractions import Fraction
from typing import Any, NamedTuple

from ..._core.case import NO_RULE, Amount, Case, Deviation
from ..._core.fluids import CostLaw, OwnLaw, Stream, Utility
from ..._core.temperature import FAHRENHEIT
from ..._schema import (
    EXISTING,
    MATCHES,
    PERIODS,
    SETTING_FIELDS,
    SETTINGS,
    STREAMS,
    UNCERTAINTY,
    UTILITIES,
    Field,
    Schema,
)
from ..._schema.placeholders import PRICES
from ..._schema.precision import span, tidy
from ..._schema.settings import LAW, law_labels
from .style import Value

# By label, with figures as a Case holds them. None, False and what is not finite stand for a blank.
_Record = dict[str, Any]

# More than a reading keeps, so that a figure worked out from the written ones comes back unchanged.
_DIGITS = 15
_KJ_IN_A_KWH = 3600
_LARGEST_WHOLE_DURATION = 10_000
# Optional columns that are written even when they are empty.
_USUAL = {"h", "U", "Allowed"}


class Table(NamedTuple):
    """One input sheet. `fields` are those of its columns or, for Settings, of its rows."""

    schema: Schema
    fields: list[Field]
    headers: list[str]
    rows: list[list[Value]]


def case_tables(case: Case, *, every_column: bool = False) -> list[Table]:
    """Sheets, columns and settings that the case does not use are left out by default."""
    tables = [
        _table(case, STREAMS, _streams(case), every_column, _USUAL),
        _table(case, UTILITIES, _utilities(case), every_column, {"h"}),
        _settings(case, every_column),
        _table(case, PERIODS, _durations(case), every_column),
        _table(case, MATCHES, _matches(case), every_column, _USUAL),
        _table(case, EXISTING, _existing(case), every_column),
        _table(case, UNCERTAINTY, (_deviation(case, own) for own in case.uncertainty), every_column),
    ]
    return [table for table in tables if table.rows or every_column or table.schema is UTILITIES]


def least_format(case: Case, tables: Iterable[Table] | None = None) -> int:
    """The earliest format that has all that the case uses. Its `tables` may be given, if they are at hand."""
    # Segments and Type both have no column of their own.
    is_new = any(s.parts for p in case.periods for s in p.streams) or any(
        u.credit is not None for p in case.periods for u in p.utilities
    )
    formats = [2 if is_new else 1]
    for table in (table for table in tables or case_tables(case) if table.rows):
        cells = [row[1:] for row in table.rows] if table.schema is SETTINGS else list(zip(*table.rows, strict=True))
        filled = (field for field, own in zip(table.fields, cells, strict=True) if own.count(None) < len(own))
        formats += [table.schema.format, *(field.format for field in filled)]
    return max(formats)


def _table(
    case: Case, schema: Schema, records: Iterable[_Record], is_whole: bool, usual: Collection[str] = ()
) -> Table:
    kept = [{label: value for label, value in record.items() if _is_filled(value)} for record in records]
    shown = set(usual).union(*kept)
    fields = [field for field in schema.plain if is_whole or field.is_required or field.label in shown]
    headers = [field.header(case.temperature_unit, case.currency) + _area_basis(case, field) for field in fields]
    return Table(schema, fields, headers, [[_cell(case, f, record.get(f.label)) for f in fields] for record in kept])


def _is_filled(value: object) -> bool:
    return math.isfinite(value) if isinstance(value, float) else value is not None and value is not False


def _cell(case: Case, field: Field, value: Any) -> Value:
    if not _is_filled(value):
        return None
    if isinstance(value, str | bool):
        return "yes" if value is True else str(value)
    return field.written(value, case.temperature_unit)


def _area_basis(case: Case, field: Field) -> str:
    """Beside °F, a reader could take the areas for ft2."""
    is_in_doubt = case.temperature_unit is FAHRENHEIT and field.label.lower().endswith(LAW[1].lower())
    return f" ({case.currency}/m2^c)" if is_in_doubt else ""


def _side(fluid: Stream | Utility) -> str:
    return "hot" if fluid.is_hot else "cold"


def _law(law: CostLaw | OwnLaw, kind: str = "") -> _Record:
    return dict(zip(law_labels(kind), (law.fixed, law.coefficient, law.exponent), strict=True))


def plain_values(fields: Iterable[Field], holder: object) -> _Record:
    """By label, what an object of a Case holds for the fields with an attribute, where that is not the default."""
    record = {}
    for field in fields:
        if field.attribute and hasattr(holder, field.attribute):
            value = getattr(holder, field.attribute)
            if value != _default(type(holder), field.attribute):
                record[field.label] = next((own.word for own in field.meanings if own.value == value), value)
    return record


def _default(kind: type, attribute: str) -> object:
    """Both a data class and a named tuple know their defaults, each in its own way."""
    return getattr(kind, "_field_defaults", vars(kind)).get(attribute)


def _streams(case: Case) -> Iterator[_Record]:
    first = next((stream for period in case.periods for stream in period.streams), None)
    for period in case.periods:
        for stream in period.streams:
            marks = {
                "Period": period.name,
                "Stream": stream.name,
                "Soft": stream.must_reach is not None,
                "Must reach": None if stream.must_reach == stream.t_in else stream.must_reach,
                **plain_values(STREAMS.fields, stream),
            }
            for segment in stream.segments:
                change = span(segment.t_in, segment.t_out)
                heat = (
                    {"F": _quotient(segment.duty, change)} if change else {"Duty": segment.duty, "Type": _side(stream)}
                )
                yield (
                    marks
                    | {"T in": segment.t_in, "T out": segment.t_out}
                    | heat
                    | plain_values(STREAMS.fields, segment)
                )
        if first and not period.streams:
            yield {"Period": period.name, "Stream": first.name, "Zone": first.zone, "F": 0}


def _quotient(product: float, factor: float) -> float:
    """The shortest number that gives `product` again when it is read and multiplied by `factor`."""
    candidates, wanted = (tidy(product / factor, digits) for digits in range(1, _DIGITS)), tidy(product)
    return next((c for c in candidates if tidy(c * factor) == wanted), tidy(product / factor, _DIGITS))


def _utilities(case: Case) -> Iterator[_Record]:
    by_period = len({period.utilities for period in case.periods}) > 1
    for period in case.periods if by_period else case.periods[:1]:
        for utility in period.utilities:
            yield {
                "Utility": utility.name,
                "Type": _side(utility) if utility.credit is None else "both",
                "Period": by_period and period.name,
                "T in": utility.t_in,
                "T out": utility.t_out,
                **plain_values(UTILITIES.fields, utility),
                **_prices(case, utility),
                **_law(utility.law),
            }


def _prices(case: Case, utility: Utility) -> _Record:
    """In the unit that gives the roundest figure, which is probably the one that was typed."""
    price, credit, hours = utility.price, utility.credit, case.settings.hours_per_year
    marks = tuple(f"{figure} of {utility.name} = " for figure in PRICES)
    amounts = {"(kW yr)": 1.0}  # how much of each unit a kW takes in a year
    if hours and not any(line.startswith(marks) for line in case.placeholders):
        amounts["kWh"] = hours
        if utility.heat_per_mass:
            amounts["t"] = hours * _KJ_IN_A_KWH / 1000 / utility.heat_per_mass
    unit = min(amounts, key=lambda own: _significant_digits(_quotient(price, amounts[own])))
    if amounts[unit] != 1:
        price, credit = _quotient(price, amounts[unit]), credit and _quotient(credit, amounts[unit])
    return {"Price": price, "Credit": credit, "Price unit": f"{case.currency}/{unit}"}


def _significant_digits(value: float) -> int:
    return len(repr(float(value)).partition("e")[0].replace(".", "").strip("0"))


def _settings(case: Case, is_whole: bool) -> Table:
    settings = case.settings
    record: _Record = {"Minimum area": settings.min_area, "LMTD": "Chen", "Changeover cost": 0.0}
    record |= plain_values(SETTING_FIELDS, settings) | {"EMAT": settings.emat or None}
    record |= _law(settings.exchanger_law)
    for kind, law in (("Heater", settings.heater_law), ("Cooler", settings.cooler_law)):
        if law != settings.exchanger_law:
            record |= _law(law, kind)
    record["Currency"] = case.currency != "$" and not any(p.utilities for p in case.periods) and case.currency
    fields = [f for f in SETTING_FIELDS if _is_filled(record.get(f.label)) or (is_whole and f.is_plain)]
    rows: list[list[Value]] = [
        [f.header(case.temperature_unit, case.currency) + _area_basis(case, f), _cell(case, f, record.get(f.label))]
        for f in fields
    ]
    return Table(SETTINGS, fields, [field.label for field in SETTINGS.plain], rows)


def _durations(case: Case) -> Iterator[_Record]:
    """Whole numbers where they give the same shares: 1, 1, 1 and not thirds."""
    shares = [period.share for period in case.periods]
    fractions = [Fraction(share).limit_denominator(_LARGEST_WHOLE_DURATION) for share in shares]
    whole = math.lcm(*(fraction.denominator for fraction in fractions))
    exact = all(math.isclose(fraction, share, rel_tol=1e-14) for fraction, share in zip(fractions, shares, strict=True))
    durations = [float(f * whole) for f in fractions] if exact and whole <= _LARGEST_WHOLE_DURATION else shares
    return ({"Period": p.name, "Duration": duration} for p, duration in zip(case.periods, durations, strict=True))


def _matches(case: Case) -> Iterator[_Record]:
    ruled = (pair for pair, rule in case.match_rules.items() if rule != NO_RULE)
    for pair in dict.fromkeys([*case.match_u, *sorted(case.forbidden), *ruled]):
        rule = case.match_rules.get(pair, NO_RULE)
        yield {
            "Hot": pair[0],
            "Cold": pair[1],
            "U": case.match_u.get(pair),
            "Allowed": pair in case.forbidden and "no",
            **plain_values(MATCHES.fields, rule),
            **_law(rule.law),
        }


def _existing(case: Case) -> Iterator[_Record]:
    """One row for a device that is piped alike in every period, and else one for each period in which it is piped."""
    for device in case.existing:
        by_period = len(set(device.piping)) > 1
        for period, unit in zip(case.periods, device.piping if by_period else device.piping[:1], strict=False):
            if unit:
                yield {
                    "Device": device.name,
                    "Area": device.area,
                    "Hot": unit.hot,
                    "Cold": unit.cold,
                    "Stage": unit.stage,
                    "Hot branch": unit.hot_branch,
                    "Cold branch": unit.cold_branch,
                    **plain_values(EXISTING.fields, device),
                    "Period": by_period and period.name,
                }


def _deviation(case: Case, deviation: Deviation) -> _Record:
    def written(amount: Amount) -> Value:
        if amount.is_share:
            return f"{100 * amount.size:.12g} %"
        return tidy(case.temperature_unit.difference(amount.size)) if deviation.figure == "T in" else amount.size

    return {
        "Stream": deviation.stream,
        "Figure": deviation.figure,
        "Down": written(deviation.down),
        "Up": written(deviation.up),
        "Period": deviation.period,
        **plain_values(UNCERTAINTY.fields, deviation),
    }
