"""The least utility that each period needs, beside what a design uses and where it loses the difference."""

from collections import defaultdict

from ..._core.case import Case
from ..._core.design import Design
from ..._core.exchanger import RatedUnit
from ..._core.fluids import Utility
from ..._targets.cross_pinch import cross_pinch
from ..._targets.problem_table import Pinch, Targets, energy_targets, zone_targets
from .table import Column, Quantity, Table, Value, make_table

WHOLE_SITE, NO_ZONE, ZONES_APART = "Whole site", "No zone", "Zones apart"

_MOST_PINCHES_LISTED = 5
_PERIOD, _ZONE = Column("period", "Period"), Column("zone", "Zone")
_TARGET_COLUMNS = (
    Column("least_hot_utility", "Least hot utility", Quantity.POWER),
    Column("hot_utility", "Hot utility used", Quantity.POWER),
    Column("least_cold_utility", "Least cold utility", Quantity.POWER),
    Column("cold_utility", "Cold utility used", Quantity.POWER),
    Column("hot_pinch", "Pinch, hot side", Quantity.TEMPERATURE),
    Column("cold_pinch", "Pinch, cold side", Quantity.TEMPERATURE),
    Column("shifted_pinch", "Pinch, shifted", Quantity.TEMPERATURE),
    Column("remark", "Remark"),
)
_LOSS_COLUMNS = (
    _PERIOD,
    Column("excess", "Heating over target", Quantity.POWER),
    Column("exchanger", "Exchangers across the pinch", Quantity.POWER),
    Column("heater", "Heaters below it", Quantity.POWER),
    Column("cooler", "Coolers above it", Quantity.POWER),
    Column("rest", "Mixing and soft streams", Quantity.POWER),
)
_UTILITY_COLUMNS = (
    _PERIOD,
    Column("utility", "Utility"),
    Column("duty", "Duty", Quantity.POWER),
    Column("flow", "Paid for", Quantity.POWER),
    Column("most", "Maximum duty", Quantity.POWER),
    Column("price", "Price", Quantity.PRICE),
    Column("share", "Share of the year", Quantity.SHARE),
    Column("cost", "Cost", Quantity.ANNUAL_COST),
    Column("co2", "CO2", Quantity.EMISSION),
)


def has_contributions(case: Case) -> bool:
    """Whether any stream has a dT contribution of its own, so that EMAT alone does not set the targets."""
    return any(part.contribution is not None for p in case.periods for s in p.streams for part in s.segments)


def approach_text(case: Case) -> str:
    """What the targets are taken at, to follow "Targets at"."""
    emat = f"an EMAT of {case.temperature_unit.show_difference(case.settings.emat)}"
    if not has_contributions(case):
        return emat
    any_blank = any(part.contribution is None for p in case.periods for s in p.streams for part in s.segments)
    return f"the streams' dT contributions{f', or else {emat}' if any_blank else ''}"


def target_table(case: Case, design: Design | None = None) -> Table:
    """A row for each period: the whole site's targets and, given a design, its use of utilities."""
    rows = [{"period": period.name} | _target_row(case, energy_targets(case, period)) for period in case.periods]
    if design is None:
        return _targets_only(make_table(case, (_PERIOD, *_TARGET_COLUMNS), rows))
    for row, network in zip(rows, design.networks, strict=True):
        row["hot_utility"], row["cold_utility"] = network.duty("heater"), network.duty("cooler")
    return _without_needless_shift(make_table(case, (_PERIOD, *_TARGET_COLUMNS), rows))


def zone_table(case: Case) -> Table:
    """For each period: each zone by itself, their sum, and the whole site. It has no rows if there are no zones."""
    rows: list[dict[str, Value]] = []
    for period in case.periods:
        if zones := zone_targets(case, period):
            site = energy_targets(case, period)
            heating, cooling = sum(t.hot_utility for t in zones.values()), sum(t.cold_utility for t in zones.values())
            own = [{"zone": zone or NO_ZONE} | _target_row(case, targets) for zone, targets in zones.items()]
            own.append({"zone": ZONES_APART, "least_hot_utility": heating, "least_cold_utility": cooling})
            own.append({"zone": WHOLE_SITE} | _target_row(case, site))
            rows += ({"period": period.name} | row for row in own)
    return _targets_only(make_table(case, (_PERIOD, _ZONE, *_TARGET_COLUMNS), rows))


def _targets_only(table: Table) -> Table:
    return _without_needless_shift(table).without("hot_utility", "cold_utility")


def _without_needless_shift(table: Table) -> Table:
    return table if has_contributions(table.case) else table.without("shifted_pinch")


def _target_row(case: Case, targets: Targets) -> dict[str, Value]:
    row: dict[str, Value] = {"least_hot_utility": targets.hot_utility, "least_cold_utility": targets.cold_utility}
    if not targets.pinches:
        return row | {"remark": "no pinch"}
    first, *further = targets.pinches
    listed = ", ".join(pinch_text(case, pinch) for pinch in further[:_MOST_PINCHES_LISTED])
    more = f" and {len(further) - _MOST_PINCHES_LISTED} more" if len(further) > _MOST_PINCHES_LISTED else ""
    row |= {"hot_pinch": first.hot, "cold_pinch": first.cold, "shifted_pinch": first.shifted}
    return row | {"remark": f"also pinched at {listed}{more}" if further else None}


def pinch_text(case: Case, pinch: Pinch) -> str:
    show = case.temperature_unit.show
    if pinch.hot is None or pinch.cold is None:
        return f"{show(pinch.shifted)} (shifted)"
    return f"{show(pinch.hot)} / {show(pinch.cold)}"


def loss_table(design: Design) -> Table:
    """For each period, the heating beyond its target, and the four causes that add up to it."""
    rows = []
    for network in design.networks:
        crossing = cross_pinch(design.case, network)
        row: dict[str, Value] = {"period": network.period.name, "excess": crossing.excess, "rest": crossing.rest}
        for kind in ("exchanger", "heater", "cooler"):
            row[kind] = sum((q for u, q in zip(network.units, crossing.units, strict=True) if u.kind == kind), 0.0)
        rows.append(row)
    return make_table(design.case, _LOSS_COLUMNS, rows)


def utility_table(design: Design) -> Table:
    """The bill for each utility in each period, less the columns that do not apply. It adds up to the operating cost.

    A price is for a kW of duty, with the efficiency and the price of CO2. One that is raised has a row of its own.
    """
    case, rows = design.case, list[dict[str, Value]]()
    for network in design.networks:
        period, users = network.period, defaultdict[tuple[str, bool], list[RatedUnit]](list)
        for unit in network.units:
            if unit.utility:
                users[unit.utility.name, unit.utility.is_hot].append(unit)
        for utility in (*period.utilities, *(u for u in period.cold_utilities if u.is_raised)):
            row = _utility_row(case, utility, users[utility.name, utility.is_hot], period.share)
            rows.append({"period": period.name} | row)
    table = make_table(case, _UTILITY_COLUMNS, rows)
    return table.without(*(key for key in ("flow", "most", "co2") if all(row[key] is None for row in rows)))


def utility_name(utility: Utility) -> str:
    return f"{utility.name} (raised)" if utility.is_raised else utility.name


def _utility_row(case: Case, utility: Utility, units: list[RatedUnit], share: float) -> dict[str, Value]:
    flow, price = sum((unit.utility_flow for unit in units), 0.0), case.price(utility)
    return {
        "utility": utility_name(utility),
        "duty": sum((unit.duty for unit in units), 0.0),
        "flow": flow if utility.may_stop_short else None,
        "most": utility.max_duty if utility.max_duty < float("inf") else None,
        "price": price,
        "share": share,
        "cost": flow * price * share + 0.0,
        "co2": None if utility.co2 is None else flow * share * case.emission(utility),
    }
