"""What to buy, what it costs, and how that compares."""

from ..._core.design import Design, Device
from ..._core.rating import RELATIVE_TOLERANCE
from ..._core.study import Study
from ..._targets.lower_bound import LowerBound
from .operation import match_label, tight_services
from .table import Column, Quantity, Table, Value, count, make_table

THIS_DESIGN = "This design"
WITHOUT_TIMESHARING = "Without timesharing"
PAPER_METHOD = "Paper's method"
LOWER_BOUND = "Lower bound"

INTERRUPTED = "The search was interrupted. This is the best design found by then; a full run may find a cheaper one."

_COST_COLUMNS = (
    Column("design", "Design"),
    Column("devices", "Devices", Quantity.COUNT),
    Column("total_area", "Total area", Quantity.AREA),
    Column("capital_cost", "Capital cost", Quantity.ANNUAL_COST),
    Column("operating_cost", "Operating cost", Quantity.ANNUAL_COST),
    Column("tac", "Total annualized cost", Quantity.ANNUAL_COST),
    Column("saving", "This design saves", Quantity.ANNUAL_COST),
)
_DEVICE_COLUMNS = (
    Column("device", "Device"),
    Column("area", "Area", Quantity.AREA),
    Column("purchase_cost", "Purchase cost", Quantity.MONEY),
    Column("matches", "Matches served", Quantity.COUNT),
    Column("serves", "Serves (hot, cold, stage)"),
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
    Column("solver", "Solver"),
)


def title(study: Study) -> str:
    design = study.design
    kind = "typed network" if study.run.solver == "typed" else "design"
    sharing = "" if design.timesharing else ", no timesharing"
    return f"{study.case.name}: {kind} for {count(len(design.networks), 'period')} (method {design.method}{sharing})"


def cost_table(study: Study, bound: LowerBound) -> Table:
    """The paper's Table 3: the design, what it is compared with, and the lower bound."""
    rows = [_cost_row(THIS_DESIGN, study.design)]
    for name, other in ((WITHOUT_TIMESHARING, study.without_timesharing), (PAPER_METHOD, study.paper_design)):
        if other:
            rows.append(_cost_row(name, other) | {"saving": _saving(study.design, other)})
    costs = {"capital_cost": bound.capital_cost, "operating_cost": bound.operating_cost, "tac": bound.tac}
    return make_table(study.case, _COST_COLUMNS, [*rows, {"design": LOWER_BOUND, **costs}])


def _cost_row(name: str, design: Design) -> dict[str, Value]:
    return {
        "design": name,
        "devices": len(design.devices),
        "total_area": design.total_area,
        "capital_cost": design.capital_cost,
        "operating_cost": design.operating_cost,
        "tac": design.tac,
    }


def _saving(design: Design, other: Design) -> float:
    saving = other.tac - design.tac
    return saving if abs(saving) > RELATIVE_TOLERANCE * abs(other.tac) else 0.0


def device_table(design: Design) -> Table:
    return make_table(design.case, _DEVICE_COLUMNS, map(_device_row, design.devices))


def _device_row(device: Device) -> dict[str, Value]:
    return {
        "device": device.name,
        "area": device.area,
        "purchase_cost": device.purchase_cost,
        "matches": len(device.matches),
        "serves": ", ".join(map(match_label, device.matches)),
    }


def schedule_table(design: Design) -> Table:
    """Each device, with the match that it serves in each period and the area which that match requires."""
    columns = [column for column in _DEVICE_COLUMNS if column.key != "serves"]
    rows = [_device_row(device) for device in design.devices]
    for p, period in enumerate(design.case.periods):
        columns += [Column(f"match{p}", period.name), Column(f"area{p}", f"Required in {period.name}", Quantity.AREA)]
        for row, device in zip(rows, design.devices, strict=True):
            unit = device.units[p]
            row[f"match{p}"] = match_label(unit.match) if unit else "idle"
            row[f"area{p}"] = unit.area if unit else None
    return make_table(design.case, columns, rows)


def period_table(design: Design) -> Table:
    rows: list[dict[str, Value]] = [
        {
            "period": network.period.name,
            "share": network.period.share,
            "units": len(network.units),
            "area": network.area,
            "overdesign": design.overdesign(network),
            "hot_utility": network.duty("heater"),
            "cold_utility": network.duty("cooler"),
            "tac": network.tac,
            "solver": network.network.solver,
        }
        for network in design.networks
    ]
    return make_table(design.case, _PERIOD_COLUMNS, rows)


def answers(study: Study, bound: LowerBound) -> dict[str, str]:
    """The questions of a design review, each answered in a sentence."""
    design = study.design
    found = {
        "Interrupted": INTERRUPTED if study.run.interrupted else None,
        "Buy": _purchase(design),
        "Total cost": _cost(design),
        "Timesharing": _timesharing(study),
        PAPER_METHOD: _against_paper(study),
        LOWER_BOUND: against_bound(design, bound),
        "Take care": _tight_bypasses(design),
    }
    return {question: answer for question, answer in found.items() if answer}


def _annual(amount: float, design: Design) -> str:
    return Quantity.ANNUAL_COST.phrase(amount, design.case)


def _purchase(design: Design) -> str:
    case = design.case
    hardware = Quantity.MONEY.phrase(sum(device.purchase_cost for device in design.devices), case)
    text = f"{count(len(design.devices), 'device')}, {Quantity.AREA.phrase(design.total_area, case)}, for {hardware}"
    if piping := case.settings.changeover_cost * design.extra_matches:
        text += f", and changeover piping for {Quantity.MONEY.phrase(piping, case)}"
    return f"{text}."


def _cost(design: Design) -> str:
    capital, utilities = map(Quantity.ANNUAL_COST.show, (design.capital_cost, design.operating_cost))
    return f"{_annual(design.tac, design)}: {capital} capital and {utilities} utilities."


def _amount(saving: float, other: Design) -> str:
    share = f" ({Quantity.FINE_SHARE.phrase(abs(saving) / other.tac, other.case)})" if other.tac > 0 else ""
    return _annual(abs(saving), other) + share


def _timesharing(study: Study) -> str | None:
    design, other = study.design, study.without_timesharing
    if other is None:
        return None if design.timesharing else "Off: every device keeps one match."
    saving = _saving(design, other)
    if not saving:
        return "Saves nothing here." if design.extra_matches else "Not used: every device keeps one match."
    against = "the same networks with one device for each match"
    if saving > 0:
        return f"Saves {_amount(saving, other)} against {against}."
    return f"Costs {_amount(saving, other)} more than {against}. Try --no-timesharing."


def _against_paper(study: Study) -> str | None:
    other = study.paper_design
    if other is None:
        return None
    saving = _saving(study.design, other)
    outcome = f"{'saves' if saving > 0 else 'costs a further'} {_amount(saving, other)}" if saving else "costs the same"
    return f"Costs {_annual(other.tac, other)}; this design {outcome}."


def against_bound(design: Design, bound: LowerBound) -> str:
    text = f"No design costs less than {_annual(bound.tac, design)}"
    if bound.tac <= 0:
        return f"{text}."
    return f"{text}; this one is {Quantity.SHARE.phrase(design.tac / bound.tac - 1, design.case)} above that."


def _tight_bypasses(design: Design) -> str | None:
    tight = list(dict.fromkeys(service.device.name for service in tight_services(design)))
    if not tight:
        return None
    return f"Bypassing takes the approach under EMAT in {count(len(tight), 'device')}: see the Operation sheet."
