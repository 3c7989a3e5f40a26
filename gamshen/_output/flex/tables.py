"""The findings as tables and sentences."""

import math

from ..._core.case import Case
from ..._core.flexibility import Allowance, Drifted, Findings, PeriodIndex
from ..tables.table import Column, Quantity, Table, Value, make_table

MEANING = (
    "The index is the largest multiple of the expected deviations within which every combination can still be run, "
    "by bypasses, split fractions and utilities alone. At 1 or more, the plant withstands them all."
)
LEAST_FOUND = "Least found: the search covers the corners and the inside of the range, but a nearer failure may exist."

_PERIOD = Column("period", "Period")
_FIGURE = (Column("stream", "Stream"), Column("figure", "Figure"), Column("way", "Way"))
_VALUES = (
    Column("nominal", "Nominal", Quantity.FRACTION),
    Column("value", "Reaches", Quantity.FRACTION),
    Column("unit", "Unit"),
)


def title(findings: Findings) -> str:
    tightest = findings.tightest
    if not tightest.is_settled:
        return f"{findings.case.name}: flexibility index {unsettled_text(findings.at_most)}"
    where = f", in {tightest.name}" if len(findings.periods) > 1 and not tightest.is_capped else ""
    how = "proved" if findings.is_proved else "least found"
    return f"{findings.case.name}: flexibility index {multiple_text(tightest.index, tightest.is_capped)} ({how}){where}"


def multiple_text(multiple: float, is_capped: bool) -> str:
    """To four digits; but what falls short of 1 never reads as 1."""
    shown = f"{multiple:.4g}" if not 0.9999 < multiple < 1 else "0.9999"
    return f"at least {shown}" if is_capped else shown


def unsettled_text(at_most: float | None) -> str:
    return "not found in the time allowed" + ("" if at_most is None else f" (a failure was seen at {at_most:.4g})")


def standing(period: PeriodIndex) -> str:
    if not period.is_settled:
        return unsettled_text(period.at_most)
    return "proved" if period.is_proved else "least found"


def caveats(findings: Findings) -> list[str]:
    return [LEAST_FOUND] if any(period.is_settled and not period.is_proved for period in findings.periods) else []


def critical_text(case: Case, period: PeriodIndex) -> str:
    return ", ".join(drifted.phrase(case) for drifted in period.critical)


def period_table(findings: Findings) -> Table:
    columns = (
        _PERIOD,
        Column("index", "Index", Quantity.FRACTION),
        Column("standing", "Standing"),
        Column("critical", "Set by"),
        Column("limit", "What fails"),
    )
    rows: list[dict[str, Value]] = [
        {
            "period": period.name,
            "index": period.index if period.is_settled else None,
            "standing": "at least; " * (period.is_capped and period.is_settled) + standing(period),
            "critical": critical_text(findings.case, period) or None,
            "limit": period.limit,
        }
        for period in findings.periods
    ]
    return make_table(findings.case, columns, rows)


def critical_table(findings: Findings) -> Table:
    case = findings.case
    rows = (_row(case, period, drifted) for period in findings.periods for drifted in period.critical)
    return make_table(case, (_PERIOD, *_FIGURE, *_values(case)), rows)


def alone_table(findings: Findings) -> Table:
    """In each period, the figure that allows least comes first."""
    case = findings.case
    columns = (
        _PERIOD,
        *_FIGURE,
        Column("multiple", "Allows", Quantity.FRACTION),
        Column("at_least", "Or more"),
        *_values(case),
    )
    rows = (
        _row(case, period, allowance.furthest) | {"multiple": allowance.multiple, "at_least": allowance.is_capped}
        for period in findings.periods
        for allowance in tightest_first(period)
    )
    return make_table(case, columns, rows)


def tightest_first(period: PeriodIndex) -> list[Allowance]:
    return sorted(period.alone, key=lambda allowance: math.inf if allowance.is_capped else allowance.multiple)


def _values(case: Case) -> tuple[Column, ...]:
    return (*_VALUES, Column("group", "Group")) if any(row.group for row in case.uncertainty) else _VALUES


def _row(case: Case, period: PeriodIndex, drifted: Drifted) -> dict[str, Value]:
    nominal, value, unit = drifted.nominal, drifted.value, drifted.unit
    if drifted.figure == "T in":
        scale = case.temperature_unit
        nominal, value, unit = scale.from_kelvin(nominal), scale.from_kelvin(value), scale.symbol
    names: dict[str, Value] = {"period": period.name, "stream": drifted.stream, "figure": drifted.figure}
    return names | {"way": drifted.way, "nominal": nominal, "value": value, "unit": unit, "group": drifted.group}
