"""The points of the composite and grand composite curves."""

from collections.abc import Iterator

from ..._core.case import Case, Period
from ..._targets.problem_table import energy_targets
from .table import Column, Quantity, Table, Value, make_table

_COLUMNS = (
    Column("period", "Period"),
    Column("curve", "Curve"),
    Column("heat", "Heat flow", Quantity.POWER),
    Column("temperature", "Temperature", Quantity.TEMPERATURE),
)


def curve_table(case: Case, periods: int | None = None) -> Table:
    """A row for each point of the whole site's curves, coldest first, in every period or in the first so many."""
    return make_table(case, _COLUMNS, (row for period in case.periods[:periods] for row in _points(case, period)))


def _points(case: Case, period: Period) -> Iterator[dict[str, Value]]:
    targets = energy_targets(case, period)
    curves = {"hot": targets.hot_composite, "cold": targets.cold_composite, "grand": targets.grand_composite}
    for name, curve in curves.items():
        for point in curve:
            yield {"period": period.name, "curve": name, "heat": point.heat, "temperature": point.temperature}
