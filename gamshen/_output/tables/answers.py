"""The questions of a design review, each answered in a sentence."""

from collections import defaultdict

from ..._core.checks import payback, utility_saving
from ..._core.design import Design
from ..._core.lists import listed
from ..._core.study import Reserve, Study
from ..._piping import piping_of
from ..._schema.placeholders import describe
from ..._targets.lower_bound import LowerBound
from ..._targets.problem_table import binding_targets
from .operation import approach_limit, tight_services
from .piping import valve_counts
from .retrofit import ENLARGED, MOVED, NEW, change_of, crossing_table, idle_devices
from .summary import LOWER_BOUND, PAPER_METHOD, is_as_it_stands, is_only_rated, saving
from .table import Quantity, count

INTERRUPTED = "The search was interrupted. This is the best design found by then; a full run may find a cheaper one."

PAPER_MEASURE = "Paper's measure"

_MOST_CULPRITS = 3

_Answers = dict[str, str | None]


def answers(study: Study, bound: LowerBound) -> dict[str, str]:
    return headline(study) | remarks(study, bound)


def decision(study: Study) -> str:
    """What a review is asked to agree to."""
    design, today, case = study.design, study.today, study.case
    if not case.existing:
        recovered = sum(network.period.share * network.duty("exchanger") for network in design.networks)
        heat = Quantity.POWER.phrase(recovered, case) + (" on average" if len(case.periods) > 1 else "")
        return (
            f"Invest {_money(design.investment, design)} in {count(len(design.devices), 'device')}. The network "
            f"recovers {heat}, and costs {_annual(design.tac, design)} in all."
        )
    if not design.investment and not any(map(change_of, design.devices)):
        return f"Buy nothing. Run as shown here, the existing plant costs {_annual(design.tac, design)}."
    invest = f"Invest {_money(design.investment, design)}"
    if today and (years := payback(design, today)) is not None:
        saved = _annual(utility_saving(design, today), design)
        return f"{invest} to save {saved} on utilities, which repays it in {years:,.2f} years."
    return f"{invest}. The plant then meets every target, and costs {_annual(design.tac, design)} in all."


def headline(study: Study) -> dict[str, str]:
    """What it takes and what it costs."""
    design = study.design
    found: _Answers = {"Buy": _purchase(design), "Total cost": _cost(design)}
    if is_as_it_stands(study):
        found = _as_it_stands(design)
    elif design.case.existing:
        found = _retrofit(study)
    return _given({"Interrupted": INTERRUPTED if study.run.interrupted else None} | found)


def remarks(study: Study, bound: LowerBound) -> dict[str, str]:
    """How it compares, and what to watch."""
    design, case = study.design, study.case
    return _given(
        {
            "Flexibility": _flexibility(design, study.reserve) if study.reserve else None,
            "CO2": _emission(study),
            "Pinch": _losses(study.today) if study.today else None,
            **_timesharing(study),
            "Piping": _valves(design),
            PAPER_METHOD: _against_paper(study),
            LOWER_BOUND: against_bound(design, bound),
            "Take care": _tight_bypasses(design),
            "Placeholders": describe(case.placeholders) if case.placeholders else None,
        }
    )


def _given(found: _Answers) -> dict[str, str]:
    return {question: answer for question, answer in found.items() if answer}


def _annual(amount: float, design: Design) -> str:
    return Quantity.ANNUAL_COST.phrase(amount, design.case)


def _money(amount: float, design: Design) -> str:
    return Quantity.MONEY.phrase(amount, design.case)


def _amount(change: float, base: float, design: Design) -> str:
    share = f" ({Quantity.FINE_SHARE.phrase(abs(change) / base, design.case)})" if base > 0 else ""
    return _annual(abs(change), design) + share


def _piping(design: Design) -> str:
    costs = {
        "changeover piping": design.cost_of("changeovers"),
        "piping between zones": design.cost_of("zone crossings"),
    }
    return "".join(f", and {what} for {_money(cost, design)}" for what, cost in costs.items() if cost)


def _hardware(design: Design) -> str:
    return f"{count(len(design.devices), 'device')}, {Quantity.AREA.phrase(design.total_area, design.case)}"


def _purchase(design: Design) -> str:
    return f"{_hardware(design)}, for {_money(sum(d.purchase_cost for d in design.devices), design)}{_piping(design)}."


def _cost(design: Design) -> str:
    capital, utilities = map(Quantity.ANNUAL_COST.show, (design.capital_cost, design.operating_cost))
    return f"{_annual(design.tac, design)}: {capital} capital and {utilities} utilities."


def _running_cost(design: Design) -> str:
    return _cost(design) if design.capital_cost else f"{_annual(design.tac, design)}, all for utilities."


def _as_it_stands(design: Design) -> _Answers:
    idle = idle_devices(design)
    return {
        "Total cost": _running_cost(design),
        "Buy": "Nothing. The existing devices meet every target, with bypasses, split fractions and utilities alone.",
        "Standby": f"{listed(idle)}: no duty in any period." if idle else None,
    }


def _retrofit(study: Study) -> _Answers:
    design, today = study.design, study.today
    after: _Answers = {"After": _cost(design), "Investment": _investment(study)}
    if today is None:
        cause = "was not run" if is_only_rated(study) else "cannot meet every target as it stands"
        return {"Today": f"The existing plant {cause}, so there is no cost to compare with, and no payback."} | after
    saved, net, years = utility_saving(design, today), saving(design, today), payback(design, today)
    bill = f"Utilities cost {_amount(saved, today.operating_cost, design)} {'less' if saved > 0 else 'more'}"
    total = f"the total is {_amount(net, today.tac, design)} {'less' if net > 0 else 'more'}"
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
    hardware = f" for {_money(sum(d.purchase_cost for d in design.devices), design)}" if _piping(design) else ""
    return f"{_money(design.investment, design)}: {work}{hardware}{_piping(design)}."


def _losses(today: Design) -> str:
    """Averaged over the year."""
    shares, heats = {period.name: period.share for period in today.case.periods}, defaultdict[str, float](float)
    for row in crossing_table(today, None).rows:
        heats[str(row["device"])] += float(row["today"] or 0.0) * shares[str(row["period"])]
    if sum(heats.values()) <= 0:
        return "Today's plant uses no more heating than its target."
    case, power = today.case, Quantity.POWER
    culprits = sorted(heats, key=lambda name: -heats[name])[:_MOST_CULPRITS]
    worst = [f"{name} ({power.phrase(heats[name], case)})" for name in culprits if heats[name] > 0]
    excess = power.phrase(sum(heats.values()), case) + (" on average" if len(shares) > 1 else "")
    is_pinched = any(targets.pinches for period in case.periods for targets, _ in binding_targets(case, period))
    how = "It loses that heat across the pinch" if is_pinched else "With no pinch, it loses that heat"
    where = f"{' mainly' * (len(heats) > len(worst))} in {listed(worst)}"
    return f"Today's plant uses {excess} more heating than its target. {how}{where}."


def _emission(study: Study) -> str | None:
    tonnes, today = study.design.co2, None if is_as_it_stands(study) else study.today
    if tonnes is None:
        return None
    text = Quantity.EMISSION.phrase(tonnes, study.case)
    text += f", against {Quantity.EMISSION.phrase(today.co2 or 0.0, study.case)} today" if today else ""
    price = study.case.settings.co2_price
    return f"{text}. Its price adds {_annual(tonnes * price, study.design)} to the utilities." if price else f"{text}."


def _flexibility(design: Design, reserve: Reserve) -> str:
    other, proof = reserve.without, "proved" if reserve.is_proved else "the least found"
    text = f"Asked for an index of {reserve.wanted:g}, this design has {reserve.index:.4g} ({proof})."
    without = f"the design without it, whose index is {reserve.index_without:.4g}"
    if not (extra := -saving(design, other)):
        return f"{text} It costs the same as {without}."
    return f"{text} It costs {_amount(extra, other.tac, design)} {'more' if extra > 0 else 'less'} than {without}."


def _timesharing(study: Study) -> _Answers:
    """The fair saving where it is known, and then the paper's measure."""
    design, fixed, other = study.design, study.fixed, study.without_timesharing
    if not design.timesharing:
        return {"Timesharing": "Off: every device keeps one match."}
    if not design.changeovers and not (other and saving(design, other)):
        is_possible = other or (fixed and len(design.networks) > 1)
        return {"Timesharing": "Not used: no device has a changeover." if is_possible else None}
    paper = _against(design, other, "the same networks with one device for each match") if other else None
    if fixed:
        fair = _against(design, fixed, "the cheapest design found with no changeover")
        return {"Timesharing": fair + _break_even(design, fixed), PAPER_MEASURE: paper}
    return {"Timesharing": paper and f"{paper} That is the paper's measure."}


def _against(design: Design, other: Design, described: str) -> str:
    saved = saving(design, other)
    if saved < 0:
        return f"Costs {_amount(saved, other.tac, design)} more than {described}, so try --no-timesharing."
    return f"Saves {_amount(saved, other.tac, design) if saved else 'nothing'} against {described}."


def _break_even(design: Design, fixed: Design) -> str:
    """The changeover cost at which the two designs cost the same. The saving is after what is charged already."""
    settings, saved = design.case.settings, saving(design, fixed)
    if saved <= 0 or not design.changeovers or not settings.annual_factor:
        return ""
    limit = settings.changeover_cost + saved / (settings.annual_factor * design.changeovers)
    charged = f" ({_money(settings.changeover_cost, design)} is charged now)" if settings.changeover_cost else ""
    changeovers = count(design.changeovers, "changeover")
    return f" With {changeovers}, the saving vanishes at a Changeover cost of {_money(limit, design)}{charged}."


def _valves(design: Design) -> str:
    piping = piping_of(design)
    return f"{count(len(piping.pipes), 'pipe')}, with {valve_counts(piping)}."


def _against_paper(study: Study) -> str | None:
    other = study.paper_design
    if other is None:
        return None
    saved = saving(study.design, other)
    outcome = f"{'saves' if saved > 0 else 'costs a further'} {_amount(saved, other.tac, other)}"
    return f"Costs {_annual(other.tac, other)}; this design {outcome if saved else 'costs the same'}."


def against_bound(design: Design, bound: LowerBound) -> str:
    text = f"No {'retrofit' if design.case.existing else 'design'} costs less than {_annual(bound.tac, design)}"
    # A retrofit's bound counts no hardware. Where it is far off, the distance says nothing.
    if bound.tac <= 0 or (design.case.existing and not (design.investment and design.tac < 2 * bound.tac)):
        return f"{text}."
    return f"{text}; this one is {Quantity.SHARE.phrase(design.tac / bound.tac - 1, design.case)} above that."


def _tight_bypasses(design: Design) -> str | None:
    tight = {service.device.name for service in tight_services(design)}
    if not tight:
        return None
    devices = count(len(tight), "device")
    return f"Bypassing takes the approach under {approach_limit(design)} in {devices}: see the Operation sheet."
