"""What `solve`, `rate` and `check` print."""

from collections.abc import Sequence
from dataclasses import replace

from .._core.case import Case, Fluid, Period, Stream
from .._core.design import Design
from .._core.study import Study
from .._targets.lower_bound import LowerBound, lower_bound
from .tables import answers, retrofit, summary
from .tables.checks import alternative_command, setting_facts
from .tables.table import Column, Quantity, Value, count, make_table
from .tables.targets import target_table
from .tables.text import WIDTH, facts_text, plain, table_text, wrap

__all__ = ["check_text", "plain", "summary_text"]

_MOST_LINES = 15

_COST_TITLES = {"total_area": "Area", "capital_cost": "Capital", "operating_cost": "Utilities", "tac": "Total"}
_PERIOD_TITLES = {
    "share": "Share",
    "units": "Units",
    "area": "Area",
    "tac": "Cost alone",
    "operating_cost": "Utilities",
}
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
    bound, design = bound or lower_bound(study.case), study.design
    costs = summary.cost_table(study, bound).without("saving", "investment", "co2")
    designs = replace(costs, rows=tuple(row for row in costs.rows if row["design"] != summary.LOWER_BOUND))
    # Where there is a plant already, what matters most is what changes.
    opening = answers.headline(study) if study.case.existing else {}
    closing = {question: text for question, text in answers.answers(study, bound).items() if question not in opening}
    parts = [
        plain(summary.title(study)),
        facts_text(opening),
        _listing("Changes", retrofit.changes_in_words(design) if summary.is_retrofit(study) else ()),
        table_text(designs, _COST_TITLES),
        "" if summary.is_retrofit(study) else _devices(design),
        table_text(summary.shown_period_table(design), _PERIOD_TITLES),
        _listing("Added for flexibility", study.reserve.additions if study.reserve else ()),
        _alternatives(study),
        facts_text(closing),
    ]
    return "\n\n".join(filter(None, parts))


def _listing(heading: str, lines: Sequence[str]) -> str:
    rest = [f"and {len(lines) - _MOST_LINES} more: see the Summary sheet"] if len(lines) > _MOST_LINES else []
    return "\n".join([heading, *(wrap(line, "- ") for line in lines[:_MOST_LINES]), *rest]) if lines else ""


def _devices(design: Design) -> str:
    """The largest devices, with the match in each period where that fits the screen."""
    table = summary.schedule_table(replace(design, devices=design.devices[:_MOST_LINES]))
    text = table_text(table.only("device", "area", *(f"match{p}" for p in range(len(design.networks)))))
    if max(map(len, text.splitlines())) > WIDTH:
        text = table_text(table.only("device", "area", "purchase_cost", "matches"))
    rest = len(design.devices) - len(table.rows)
    return f"{text}\nand {count(rest, 'smaller device')}: see the Devices sheet" if rest else text


def _alternatives(study: Study) -> str:
    if not study.alternatives:
        return ""
    table, noun = summary.alternative_table(study).without("total_area", "capital_cost", "co2"), summary.counted_noun
    rest = [f"and {len(table.rows) - _MOST_LINES} more: see the Alternatives sheet"] * (len(table.rows) > _MOST_LINES)
    lines = [
        f"Alternatives with fewer {noun(study.design)}s",
        table_text(replace(table, rows=table.rows[:_MOST_LINES]), _COST_TITLES),
        *rest,
        f"To get one in full: {alternative_command(study, 'RESULT.xlsx')}",
    ]
    return "\n".join(lines)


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
