"""The least utility that each period needs, beside what a design uses."""

from collections import defaultdict
from collections.abc import Iterable

from ..._core.case import Case, Period, Utility
from ..._core.design import Design
from ..._targets.problem_table import energy_targets
from .table import Column, Quantity, Table, Value, make_table

_TARGET_COLUMNS = (
    Column("period", "Period"),
    Column("least_hot_utility", "Least hot utility", Quantity.POWER),
    Column("hot_utility", "Hot utility used", Quantity.POWER),
    Column("least_cold_utility", "Least cold utility", Quantity.POWER),
    Column("cold_utility", "Cold utility used", Quantity.POWER),
    Column("hot_pinch", "Pinch, hot side", Quantity.TEMPERATURE),
    Column("cold_pinch", "Pinch, cold side", Quantity.TEMPERATURE),
    Column("remark", "Remark"),
)
_UTILITY_COLUMNS = (
    Column("period", "Period"),
    Column("utility", "Utility"),
    Column("duty", "Duty", Quantity.POWER),
    Column("price", "Price", Quantity.PRICE),
    Column("share", "Share of the year", Quantity.SHARE),
    Column("cost", "Cost", Quantity.ANNUAL_COST),
)


def target_table(case: Case, design: Design | None = None) -> Table:
    """Each period's targets at EMAT and, given a design, its use of utilities."""
    rows = [_target_row(case, period) for period in case.periods]
    if design is None:
        return make_table(case, _TARGET_COLUMNS, rows).without("hot_utility", "cold_utility")
    for row, network in zip(rows, design.networks, strict=True):
        row["hot_utility"], row["cold_utility"] = network.duty("heater"), network.duty("cooler")
    return make_table(case, _TARGET_COLUMNS, rows)


def _target_row(case: Case, period: Period) -> dict[str, Value]:
    targets = energy_targets(case, period)
    row: dict[str, Value] = {
        "period": period.name,
        "least_hot_utility": targets.hot_utility,
        "least_cold_utility": targets.cold_utility,
    }
    if not targets.pinches:
        return row | {"remark": "no pinch"}
    (hot, cold), *further = targets.pinches
    return row | {"hot_pinch": hot, "cold_pinch": cold, "remark": _further_pinches(case, further)}


def _further_pinches(case: Case, pinches: Iterable[tuple[float, float]]) -> str | None:
    show = case.temperature_unit.show
    listed = ", ".join(f"{show(hot)} / {show(cold)}" for hot, cold in pinches)
    return f"also pinched at {listed}" if listed else None


def utility_table(design: Design) -> Table:
    """The bill for each utility in each period. The costs add up to the operating cost."""
    rows: list[dict[str, Value]] = []
    for network in design.networks:
        duties: dict[str, float] = defaultdict(float)
        for unit in network.units:
            for side in (unit.hot, unit.cold):
                if isinstance(side.fluid, Utility):
                    duties[side.fluid.name] += unit.duty
        period = network.period
        for utility in period.utilities:
            duty = duties[utility.name]
            names: dict[str, Value] = {"period": period.name, "utility": utility.name, "share": period.share}
            rows.append(names | {"duty": duty, "price": utility.price, "cost": duty * utility.price * period.share})
    return make_table(design.case, _UTILITY_COLUMNS, rows)
