"""What a result shows of a GDX file: GAMS's own costs beside ours, and the published tables for a paper's case."""

from collections import defaultdict
from itertools import zip_longest
from typing import Any, NamedTuple

from ..._core.design import Design
from ..._core.labels import exported_names
from ..._core.study import GdxRun, Study
from ..._paper.examples import CITATION, example_case, example_number
from ..._paper.published import Published, published
from .table import Column, Quantity, Table, Value, make_table

_COST_COLUMNS = (
    Column("period", "Period"),
    Column("gams_tac", "GAMS's cost", Quantity.ANNUAL_COST),
    Column("tac", "Our cost", Quantity.ANNUAL_COST),
    Column("difference", "Difference", Quantity.FINE_SHARE),
    Column("gams_operating_cost", "GAMS's utilities", Quantity.ANNUAL_COST),
    Column("operating_cost", "Our utilities", Quantity.ANNUAL_COST),
)
_TOTAL_COLUMNS = (
    Column("design", "Design"),
    Column("devices", "Devices", Quantity.COUNT),
    Column("total_area", "Area", Quantity.AREA),
    Column("capital_cost", "Capital", Quantity.ANNUAL_COST),
    Column("operating_cost", "Utilities", Quantity.ANNUAL_COST),
    Column("tac", "Total", Quantity.ANNUAL_COST),
)
_UNIT_FIGURES = ("stage", "duty", "area", "installed_area")
_UNIT_COLUMNS = (
    Column("period", "Period"),
    Column("hot", "Hot"),
    Column("cold", "Cold"),
    Column("published_stage", "Published stage", Quantity.COUNT),
    Column("stage", "Stage", Quantity.COUNT),
    Column("published_duty", "Published duty", Quantity.POWER),
    Column("duty", "Duty", Quantity.POWER),
    Column("published_area", "Published area", Quantity.AREA),
    Column("area", "Area", Quantity.AREA),
    Column("published_installed_area", "Published device's area", Quantity.AREA),
    Column("installed_area", "Device's area", Quantity.AREA),
)


class Section(NamedTuple):
    """A table with its title and its notes. One that `is_brief` fits a terminal. `key` names it in the JSON."""

    title: str
    table: Table
    notes: tuple[str, ...]
    is_brief: bool
    key: str


def source_text(study: Study) -> str:
    """Where the networks came from, for the facts of the run."""
    return f"GAMS, as read from {study.gdx.file_name}. The file does not say which solver ran." if study.gdx else ""


def sections(study: Study) -> list[Section]:
    """Nothing, unless the networks were read from a GDX file."""
    if not study.gdx:
        return []
    design, found = study.design, []
    if study.gdx.costs:
        found.append(_costs(design, study.gdx))
    if number := example_number(study.case):
        paper, source = published(number), (f"Published by {CITATION}.",)
        title = f"Beside the paper's Table {paper.cost_table}: the costs of Example {number}"
        found.append(Section(title, _totals(design, paper), source, True, "published_costs"))
        title = f"Beside the paper's Table {paper.network_table}: the networks of Example {number}"
        notes = ("A blank means that only the other network has this unit.", *source)
        found.append(Section(title, _units(design, number), notes, False, "published_units"))
    return found


def gams_document(study: Study) -> dict[str, Any] | None:
    """The same tables for the JSON file, each as a list of rows."""
    if not study.gdx:
        return None
    tables = {section.key: [dict(row) for row in section.table.rows] for section in sections(study)}
    for row, cost in zip(tables.get("costs", ()), study.gdx.costs, strict=True):
        row["explanation"] = cost.explanation
    keys = ("costs", "published_costs", "published_units")
    return {"file": study.gdx.file_name, **{key: tables.get(key, []) for key in keys}}


def _costs(design: Design, run: GdxRun) -> Section:
    networks = {network.period.name: network for network in design.networks}
    rows: list[dict[str, Value]] = []
    for cost in run.costs:
        ours = networks[cost.period]
        theirs: dict[str, Value] = {"period": cost.period, "gams_tac": cost.tac}
        theirs["gams_operating_cost"] = cost.operating_cost
        difference = (ours.tac - cost.tac) / abs(cost.tac) if cost.tac else None
        rows.append({**theirs, "tac": ours.tac, "operating_cost": ours.operating_cost, "difference": difference})
    periods: dict[str, list[str]] = {}
    for cost in run.costs:
        if cost.explanation:
            periods.setdefault(cost.explanation, []).append(cost.period)
    notes = [f"{', '.join(names)}: {explanation}" for explanation, names in periods.items()]
    meaning = "Each cost is that of one period's network, built alone and run all year."
    table = make_table(design.case, _COST_COLUMNS, rows).without_empty()
    agreement = "The two agree to within the solver's round-off."
    return Section("GAMS's own costs beside ours", table, (meaning, *(notes or [agreement])), True, "costs")


def _totals(design: Design, paper: Published) -> Table:
    figures = ("total_area", "capital_cost", "operating_cost", "tac")
    ours: dict[str, Value] = {"design": "This design", "devices": len(design.devices)}
    shared: dict[str, Value] = {"design": "Published", "devices": paper.devices}
    for key in figures:
        ours[key], shared[key] = getattr(design, key), getattr(paper, key)
    alone: dict[str, Value] = {
        "design": "Published, without timesharing",
        "devices": paper.devices_without_timesharing,
        "total_area": paper.area_without_timesharing,
    }
    return make_table(design.case, _TOTAL_COLUMNS, [ours, shared] if design.timesharing else [ours, shared, alone])


def _units(design: Design, number: int) -> Table:
    """A row for each unit that either network has, under the user's names.

    The same network may have its stages numbered in several ways. So a pair's units are set side by side in order.
    """
    names = exported_names(design.case)
    renamed = {name: names[label] for label, name in exported_names(example_case(number)).items()}
    rows: list[dict[str, Value]] = []
    for (period, printed), services in zip(published(number).periods.items(), design.services, strict=True):
        theirs, ours = defaultdict(list), defaultdict(list)
        for unit in sorted(printed, key=lambda unit: unit.stage):
            figures = unit.stage, unit.duty, unit.area, unit.assigned_area
            theirs[renamed[unit.hot], renamed[unit.cold]].append(figures)
        for service in sorted(services, key=lambda service: service.unit.match.stage):
            hot, cold, stage = service.unit.match
            ours[hot, cold].append((stage, service.unit.duty, service.unit.area, service.device.area))
        for hot, cold in theirs | ours:
            for left, right in zip_longest(theirs[hot, cold], ours[hot, cold], fillvalue=()):
                row: dict[str, Value] = {"period": renamed[period], "hot": hot, "cold": cold}
                row |= {f"published_{key}": figure for key, figure in zip(_UNIT_FIGURES, left, strict=False)}
                rows.append(row | dict(zip(_UNIT_FIGURES, right, strict=False)))
    return make_table(design.case, _UNIT_COLUMNS, rows)
