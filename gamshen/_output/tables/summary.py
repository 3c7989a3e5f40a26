"""What to buy, what it costs, and how that compares."""

from ..._core.design import Design, Device
from ..._core.limits import RELATIVE_TOLERANCE
from ..._core.study import Study
from ..._targets.lower_bound import LowerBound
from .operation import OUT_OF_SERVICE, match_label
from .retrofit import change_of
from .table import Column, Quantity, Table, Value, count, make_table

THIS_DESIGN = "This design"
TODAY = "Today"
WITHOUT_FLEXIBILITY = "Without flexibility"
NO_CHANGEOVER = "Best with no changeover"
WITHOUT_TIMESHARING = "Without timesharing"
PAPER_METHOD = "Paper's method"
LOWER_BOUND = "Lower bound"
# What a result is called, by its run's solver, where its networks were not searched for.
GIVEN_NETWORKS = {"typed": "typed network", "gdx": "networks from GAMS"}

DESIGN_COLUMNS = (
    Column("devices", "Devices", Quantity.COUNT),
    Column("total_area", "Total area", Quantity.AREA),
    Column("capital_cost", "Capital cost", Quantity.ANNUAL_COST),
    Column("operating_cost", "Operating cost", Quantity.ANNUAL_COST),
    Column("tac", "Total annualized cost", Quantity.ANNUAL_COST),
)
INVESTMENT, CO2 = Column("investment", "Investment", Quantity.MONEY), Column("co2", "CO2", Quantity.EMISSION)
_COST_COLUMNS = (
    Column("design", "Design"),
    *DESIGN_COLUMNS,
    Column("saving", "This design saves", Quantity.ANNUAL_COST),
    INVESTMENT,
    CO2,
)
_DEVICE_COLUMNS = (
    Column("device", "Device"),
    Column("area", "Area", Quantity.AREA),
    Column("purchase_cost", "Purchase cost", Quantity.MONEY),
    Column("matches", "Matches served", Quantity.COUNT),
    Column("serves", "Serves (hot, cold, stage)"),
    Column("existing_area", "Area today", Quantity.AREA),
    Column("change", "Change"),
    Column("shells", "Shells", Quantity.COUNT),
)
_PERIOD_COLUMNS = (
    Column("period", "Period"),
    Column("share", "Share of the year", Quantity.SHARE),
    Column("units", "Devices in use", Quantity.COUNT),
    Column("area", "Area required", Quantity.AREA),
    Column("overdesign", "Overdesign", Quantity.SHARE),
    Column("hot_utility", "Hot utility", Quantity.POWER),
    Column("cold_utility", "Cold utility", Quantity.POWER),
    Column("tac", "Stand-alone cost", Quantity.ANNUAL_COST),
    Column("operating_cost", "Utilities if run all year", Quantity.ANNUAL_COST),
    Column("solver", "Solver"),
)


def is_only_rated(study: Study) -> bool:
    """Whether the networks were given, or it is existing hardware as it stands. Only a design search has a seed."""
    return study.run.solver in GIVEN_NETWORKS or (study.today is study.design and study.run.seed is None)


def is_as_it_stands(study: Study) -> bool:
    return is_only_rated(study) and study.today is study.design


def is_retrofit(study: Study) -> bool:
    return bool(study.case.existing) and not is_as_it_stands(study)


def title(study: Study) -> str:
    design, periods = study.design, count(len(study.design.networks), "period")
    if is_as_it_stands(study):
        return f"{study.case.name}: the existing plant at its best, in {periods}"
    kind = GIVEN_NETWORKS.get(study.run.solver) or ("retrofit" if study.case.existing else "design")
    sharing = "" if design.timesharing else ", no timesharing"
    return f"{study.case.name}: {kind} for {periods} (method {design.method}{sharing})"


def compared_designs(study: Study) -> dict[str, Design]:
    """The design, and then those that it is compared with."""
    designs = {
        THIS_DESIGN: study.design,
        TODAY: None if is_as_it_stands(study) else study.today,
        WITHOUT_FLEXIBILITY: study.reserve.without if study.reserve else None,
        NO_CHANGEOVER: study.fixed if study.design.changeovers else None,
        WITHOUT_TIMESHARING: study.without_timesharing,
        PAPER_METHOD: study.paper_design,
    }
    return {name: design for name, design in designs.items() if design}


def cost_table(study: Study, bound: LowerBound) -> Table:
    """The paper's Table 3: the design, what it is compared with, and the lower bound."""
    rows = [
        cost_row(design) | {"design": name, "saving": None if name == THIS_DESIGN else saving(study.design, design)}
        for name, design in compared_designs(study).items()
    ]
    costs = {"capital_cost": bound.capital_cost, "operating_cost": bound.operating_cost, "tac": bound.tac}
    return make_table(study.case, _COST_COLUMNS, [*rows, {"design": LOWER_BOUND, **costs}])


def cost_row(design: Design) -> dict[str, Value]:
    figures = ("total_area", "capital_cost", "operating_cost", "tac", "investment", "co2")
    return {"devices": len(design.devices), **{key: getattr(design, key) for key in figures}}


def saving(design: Design, other: Design) -> float:
    """A year, against the other; 0 if it is only rounding."""
    difference = other.tac - design.tac
    return difference if abs(difference) > RELATIVE_TOLERANCE * abs(other.tac) else 0.0


def with_fewer_changeovers(study: Study) -> tuple[Design, ...]:
    """The cheapest design known for each smaller count of changeovers, the fewest last."""
    found = [*study.fewer_changeovers, *filter(None, [study.fixed])]
    cheapest = {design.changeovers: design for design in sorted(found, key=lambda design: -design.tac)}
    return tuple(cheapest[n] for n in sorted(cheapest, reverse=True) if n < study.design.changeovers)


def alternative_number(design: Design) -> int:
    """Its count of devices, or in a retrofit of new and moved ones."""
    return design.changes if design.case.existing else len(design.devices)


def device_table(design: Design) -> Table:
    return make_table(design.case, _DEVICE_COLUMNS, map(_device_row, design.devices))


def _device_row(device: Device) -> dict[str, Value]:
    return {
        "device": device.name,
        "area": device.area,
        "purchase_cost": device.purchase_cost,
        "matches": len(device.matches),
        "serves": ", ".join(map(match_label, device.matches)),
        "existing_area": device.existing_area,
        "change": change_of(device),
        "shells": device.shells,
    }


def schedule_table(design: Design) -> Table:
    """Each device, with the match that it serves in each period and the area which that match requires."""
    left_out = ("serves",) if design.case.existing else ("serves", "existing_area", "change")
    columns = [column for column in _DEVICE_COLUMNS if column.key not in left_out]
    rows = [_device_row(device) for device in design.devices]
    for p, period in enumerate(design.case.periods):
        columns += [Column(f"match{p}", period.name), Column(f"area{p}", f"Required in {period.name}", Quantity.AREA)]
        for row, device in zip(rows, design.devices, strict=True):
            unit, piped = device.units[p], device.piping[p]
            row[f"match{p}"] = match_label(piped.match) + ("" if unit else " standby") if piped else OUT_OF_SERVICE
            row[f"area{p}"] = unit.area if unit else None
    return make_table(design.case, columns, rows).without_empty("shells")


def period_table(design: Design) -> Table:
    rows: list[dict[str, Value]] = [
        {
            "period": network.period.name,
            "share": network.period.share,
            "units": len(network.units),
            "area": network.area,
            "overdesign": max(0.0, design.overdesign(network)),  # rounding can leave it a trace under 0
            "hot_utility": network.duty("heater"),
            "cold_utility": network.duty("cooler"),
            "tac": network.tac,
            "operating_cost": network.operating_cost,
            "solver": network.network.solver,
        }
        for network in design.networks
    ]
    return make_table(design.case, _PERIOD_COLUMNS, rows)


def shown_period_table(design: Design) -> Table:
    """With one cost. What a period's units would cost new says nothing of a plant that is already there."""
    return period_table(design).without("tac" if design.case.existing else "operating_cost")
