"""What `solve`, `rate` and `check` print."""

from dataclasses import replace

from .._core.case import Case, Fluid, Period, Stream
from .._core.design import Design
from .._core.study import Study
from .._targets.lower_bound import LowerBound, lower_bound
from .tables import summary
from .tables.checks import setting_facts
from .tables.table import Column, Quantity, Value, count, make_table
from .tables.targets import target_table
from .tables.text import WIDTH, facts_text, plain, table_text, wrap

__all__ = ["check_text", "plain", "summary_text"]

_MOST_DEVICES = 15

_COST_TITLES = {"total_area": "Area", "capital_cost": "Capital", "operating_cost": "Utilities", "tac": "Total"}
_PERIOD_TITLES = {"share": "Share", "units": "Units", "area": "Area", "tac": "Cost alone"}
_TARGET_TITLES = {"hot_pinch": "Hot pinch", "cold_pinch": "Cold pinch"}
_FLUID_COLUMNS = (
    Column("name", "Name"),
    Column("type", "Type"),
    Column("t_in", "T in", Quantity.TEMPERATURE),
    Column("t_out", "T out", Quantity.TEMPERATURE),
    Column("f", "F", Quantity.HEAT_CAPACITY),
    Column("duty", "Duty", Quantity.POWER),
    Column("h", "h", Quantity.COEFFICIENT),
    Column("price", "Price", Quantity.PRICE),
)
_MATCH_COLUMNS = (
    Column("hot", "Hot"),
    Column("cold", "Cold"),
    Column("u", "U", Quantity.COEFFICIENT),
    Column("allowed", "Allowed"),
)


def summary_text(study: Study, bound: LowerBound | None = None) -> str:
    """The design on one screen. The study's notes are left to the caller: they belong on standard error."""
    bound = bound or lower_bound(study.case)
    costs = summary.cost_table(study, bound).without("saving")
    designs = replace(costs, rows=tuple(row for row in costs.rows if row["design"] != summary.LOWER_BOUND))
    parts = [
        plain(summary.title(study)),
        table_text(designs, _COST_TITLES),
        _devices(study.design),
        table_text(summary.period_table(study.design), _PERIOD_TITLES),
        facts_text(summary.answers(study, bound)),
    ]
    return "\n\n".join(parts)


def _devices(design: Design) -> str:
    """The largest devices, with the match in each period where that fits the screen."""
    table = summary.schedule_table(design)
    table = replace(table, rows=table.rows[:_MOST_DEVICES])
    text = table_text(table.only("device", "area", *(f"match{p}" for p in range(len(design.networks)))))
    if max(map(len, text.splitlines())) > WIDTH:
        text = table_text(table.only("device", "area", "purchase_cost", "matches"))
    rest = len(design.devices) - len(table.rows)
    return f"{text}\nand {count(rest, 'smaller device')}: see the Devices sheet" if rest else text


def check_text(case: Case) -> str:
    """Everything that was read, in the units that the results use, and the energy targets."""
    names = {stream.name for period in case.periods for stream in period.streams}
    emat = case.temperature_unit.show_difference(case.settings.emat)
    parts = [
        plain(f"{case.name}: {count(len(names), 'stream')}, {count(len(case.periods), 'period')}"),
        *(_period(case, period) for period in case.periods),
        _matches(case),
        f"Settings\n{facts_text(setting_facts(case))}",
        f"Targets at an EMAT of {emat}\n{table_text(target_table(case).without_empty(), _TARGET_TITLES)}",
    ]
    return "\n\n".join(filter(None, parts))


def _period(case: Case, period: Period) -> str:
    heading = plain(f"{period.name}: {Quantity.SHARE.phrase(period.share, case)} of the year")
    table = make_table(case, _FLUID_COLUMNS, map(_fluid_row, period.fluids.values())).without_empty()
    others = (stream.name for other in case.periods for stream in other.streams)
    off = ", ".join(name for name in dict.fromkeys(others) if name not in period.fluids)
    fluids = table_text(table, in_full=True) if table.rows else ""
    return "\n".join(filter(None, [heading, fluids, off and wrap(off, "Off: ")]))


def _fluid_row(fluid: Fluid) -> dict[str, Value]:
    side = "hot" if fluid.is_hot else "cold"
    row: dict[str, Value] = {"name": fluid.name, "t_in": fluid.t_in, "t_out": fluid.t_out, "h": fluid.h}
    if not isinstance(fluid, Stream):
        return row | {"type": f"{side} utility", "price": fluid.price}
    if fluid.is_isothermal:
        return row | {"type": "condensing" if fluid.is_hot else "boiling", "duty": fluid.duty}
    return row | {"type": side, "f": fluid.heat_capacity, "duty": fluid.duty}


def _matches(case: Case) -> str | None:
    pairs = dict.fromkeys([*case.match_u, *sorted(case.forbidden)])
    rows: list[dict[str, Value]] = [
        {"hot": hot, "cold": cold, "u": case.match_u.get((hot, cold)), "allowed": (hot, cold) not in case.forbidden}
        for hot, cold in pairs
    ]
    return f"Matches\n{table_text(make_table(case, _MATCH_COLUMNS, rows), in_full=True)}" if rows else None
