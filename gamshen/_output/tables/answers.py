"""The first questions of a design review, each answered in a sentence: what it takes, and what it costs."""

from ..._core.checks import payback, utility_saving
from ..._core.design import Design
from ..._core.lists import listed
from ..._core.study import Study
from ..._targets.lower_bound import LowerBound
from .phrases import Answers, amount, annual, given, money
from .remarks import remarks
from .retrofit import ENLARGED, MOVED, NEW, change_of, unused_devices
from .summary import is_as_it_stands, is_only_rated, saving
from .table import Quantity, count

INTERRUPTED = "The search was interrupted. This is the best design found by then; a full run may find a cheaper one."


def answers(study: Study, bound: LowerBound) -> dict[str, str]:
    return headline(study) | remarks(study, bound)


def decision(study: Study) -> str:
    """What a review is asked to agree to."""
    design, today, case = study.design, study.today, study.case
    if not case.existing:
        recovered = sum(network.period.share * network.duty("exchanger") for network in design.networks)
        heat = Quantity.POWER.phrase(recovered, case) + (" on average" if len(case.periods) > 1 else "")
        return (
            f"Invest {money(design.investment, design)} in {count(len(design.devices), 'device')}. The network "
            f"recovers {heat}, and costs {annual(design.tac, design)} in all."
        )
    if not design.investment and not any(map(change_of, design.devices)):
        return f"Buy nothing. Run as shown here, the existing plant costs {annual(design.tac, design)}."
    invest = f"Invest {money(design.investment, design)}"
    if today and (years := payback(design, today)) is not None:
        saved = annual(utility_saving(design, today), design)
        return f"{invest} to save {saved} on utilities, which repays it in {years:,.2f} years."
    return f"{invest}. The plant then meets every target, and costs {annual(design.tac, design)} in all."


def headline(study: Study) -> dict[str, str]:
    """What it takes and what it costs."""
    design = study.design
    found: Answers = {"Buy": _purchase(design), "Total cost": _cost(design)}
    if is_as_it_stands(study):
        found = _as_it_stands(design)
    elif design.case.existing:
        found = _retrofit(study)
    return given({"Interrupted": INTERRUPTED if study.run.interrupted else None} | found)


def _piping(design: Design) -> str:
    costs = {
        "changeover piping": design.cost_of("changeovers"),
        "piping between zones": design.cost_of("zone crossings"),
    }
    return "".join(f", and {what} for {money(cost, design)}" for what, cost in costs.items() if cost)


def _hardware(design: Design) -> str:
    shells = sum(device.shells or 0 for device in design.devices)
    devices = count(len(design.devices), "device") + (f" with {count(shells, 'shell')}" if shells else "")
    return f"{devices}, {Quantity.AREA.phrase(design.total_area, design.case)}"


def _purchase(design: Design) -> str:
    return f"{_hardware(design)}, for {money(sum(d.purchase_cost for d in design.devices), design)}{_piping(design)}."


def _cost(design: Design) -> str:
    capital, utilities = map(Quantity.ANNUAL_COST.show, (design.capital_cost, design.operating_cost))
    return f"{annual(design.tac, design)}: {capital} capital and {utilities} utilities."


def _running_cost(design: Design) -> str:
    return _cost(design) if design.capital_cost else f"{annual(design.tac, design)}, all for utilities."


def _as_it_stands(design: Design) -> Answers:
    unused = unused_devices(design)
    return {
        "Total cost": _running_cost(design),
        "Buy": "Nothing. The existing devices meet every target, with bypasses, split fractions and utilities alone.",
        "Standby": f"{listed(unused)}: no duty in any period." if unused else None,
    }


def _retrofit(study: Study) -> Answers:
    design, today = study.design, study.today
    after: Answers = {"After": _cost(design), "Investment": _investment(study)}
    if today is None:
        cause = "was not run" if is_only_rated(study) else "cannot meet every target as it stands"
        return {"Today": f"The existing plant {cause}, so there is no cost to compare with, and no payback."} | after
    saved, net, years = utility_saving(design, today), saving(design, today), payback(design, today)
    bill = f"Utilities cost {amount(saved, today.operating_cost, design)} {'less' if saved > 0 else 'more'}"
    total = f"the total is {amount(net, today.tac, design)} {'less' if net > 0 else 'more'}"
    repaid = f"{years:,.2f} years: the investment over the saving on utilities." if years is not None else None
    return {
        "Today": f"{_running_cost(today)} That is the existing plant, run at its best.",
        **after,
        "Saving": f"{bill}. With the annualized capital, {total}." if saved or net else "None.",
        "Payback": repaid or "Never: no utilities are saved." if design.investment else None,
    }


def _investment(study: Study) -> str:
    design = study.design
    if not design.investment and not design.changes:
        return "None." if is_only_rated(study) or study.reserve else "None: no change was found that pays for itself."
    changes = [change_of(device) or "" for device in design.devices]
    numbers = {kind: sum(kind in change for change in changes) for kind in (NEW, ENLARGED, MOVED)}
    work = listed([count(number, f"{kind} device") for kind, number in numbers.items() if number]) or "no devices"
    hardware = f" for {money(sum(d.purchase_cost for d in design.devices), design)}" if _piping(design) else ""
    return f"{money(design.investment, design)}: {work}{hardware}{_piping(design)}."
