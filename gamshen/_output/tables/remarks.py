"""How a design compares with others, and what to watch in it, each in a sentence or two."""

from collections import defaultdict

from ..._core.design import Design
from ..._core.lists import listed
from ..._core.study import Reserve, Study
from ..._piping import piping_of
from ..._schema.placeholders import describe
from ..._targets.lower_bound import LowerBound
from ..._targets.problem_table import binding_targets
from .operation import approach_limit, heater_loads, services_past_limit, tight_services
from .phrases import Answers, amount, annual, given, money
from .piping import valve_counts
from .retrofit import crossing_table
from .summary import LOWER_BOUND, PAPER_METHOD, is_as_it_stands, saving
from .table import Quantity, count

PAPER_MEASURE = "Paper's measure"

_MOST_CULPRITS = 3
_LEAST_THROTTLED = 0.99  # of a heater's largest duty: above this, it earns no remark


def remarks(study: Study, bound: LowerBound) -> dict[str, str]:
    """How it compares, and what to watch."""
    design, case = study.design, study.case
    return given(
        {
            "Flexibility": _flexibility(design, study.reserve) if study.reserve else None,
            "CO2": _emission(study),
            "Pinch": _losses(study.today) if study.today else None,
            **_timesharing(study),
            "Piping": _valves(design),
            PAPER_METHOD: _against_paper(study),
            LOWER_BOUND: against_bound(design, bound),
            "Shells": _shells(design),
            "Turndown": _turndown(design),
            "Take care": _bypass_risks(design),
            "Placeholders": describe(case.placeholders) if case.placeholders else None,
        }
    )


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
    return f"{text}. Its price adds {annual(tonnes * price, study.design)} to the utilities." if price else f"{text}."


def _flexibility(design: Design, reserve: Reserve) -> str:
    other, proof = reserve.without, "proved" if reserve.is_proved else "the least found"
    text = f"Asked for an index of {reserve.wanted:g}"
    if reserve.index is None:
        text += ". The run was interrupted, so this design has no index, and may not withstand the drift: run gamshen "
        text += "flex on the result."
    else:
        text += f", this design has {reserve.index:.4g} ({proof})."
    without = "the design without it"
    if reserve.index_without is not None:
        without += f", whose index is {reserve.index_without:.4g}"
    if not (extra := -saving(design, other)):
        return f"{text} It costs the same as {without}."
    return f"{text} It costs {amount(extra, other.tac, design)} {'more' if extra > 0 else 'less'} than {without}."


def _timesharing(study: Study) -> Answers:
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
        return f"Costs {amount(saved, other.tac, design)} more than {described}, so try --no-timesharing."
    return f"Saves {amount(saved, other.tac, design) if saved else 'nothing'} against {described}."


def _break_even(design: Design, fixed: Design) -> str:
    """The changeover cost at which the two designs cost the same. The saving is after what is charged already."""
    settings, saved = design.case.settings, saving(design, fixed)
    if saved <= 0 or not design.changeovers or not settings.annual_factor:
        return ""
    limit = settings.changeover_cost + saved / (settings.annual_factor * design.changeovers)
    charged = f" ({money(settings.changeover_cost, design)} is charged now)" if settings.changeover_cost else ""
    changeovers = count(design.changeovers, "changeover")
    return f" With {changeovers}, the saving vanishes at a Changeover cost of {money(limit, design)}{charged}."


def _valves(design: Design) -> str:
    piping = piping_of(design)
    return f"{count(len(piping.pipes), 'pipe')}, with {valve_counts(piping)}."


def _against_paper(study: Study) -> str | None:
    other = study.paper_design
    if other is None:
        return None
    saved = saving(study.design, other)
    outcome = f"{'saves' if saved > 0 else 'costs a further'} {amount(saved, other.tac, other)}"
    return f"Costs {annual(other.tac, other)}; this design {outcome if saved else 'costs the same'}."


def against_bound(design: Design, bound: LowerBound) -> str:
    text = f"No {'retrofit' if design.case.existing else 'design'} costs less than {annual(bound.tac, design)}"
    # A retrofit's bound counts no hardware. Where it is far off, the distance says nothing.
    if bound.tac <= 0 or (design.case.existing and not (design.investment and design.tac < 2 * bound.tac)):
        return f"{text}."
    return f"{text}; this one is {Quantity.SHARE.phrase(design.tac / bound.tac - 1, design.case)} above that."


def _shells(design: Design) -> str | None:
    """What the new counter-current devices would cost as shell and tube, unless the user has set that type already."""
    if design.case.settings.exchanger_type == "shell and tube" or not (other := design.as_shell_and_tube):
        return None
    needed = [
        new.shells for old, new in zip(design.devices, other.devices, strict=True) if new.shells and not old.shells
    ]
    devices = count(len(needed), "new device" if design.case.existing else "device")
    extra = saving(design, other)
    more = f"{amount(extra, design.tac, design)} {'more' if extra > 0 else 'less'}" if extra else "the same"
    return (
        f"Built as shell and tube instead of counter-current, {devices} would need {count(sum(needed), 'shell')}, and "
        f"the total would be {annual(other.tac, design)}: {more}. To design for that, set Exchanger type to shell and "
        "tube."
    )


def _turndown(design: Design) -> str | None:
    """The heater that is throttled furthest."""
    loads = heater_loads(design)
    if not loads or min(loads.values()) > _LEAST_THROTTLED:
        return None
    name, p = min(loads, key=lambda key: loads[key])
    duty = next(service.unit.duty for service in design.services[p] if service.device.name == name)
    return (
        f"In {design.case.periods[p].name}, {name} is throttled to {Quantity.POWER.phrase(duty, design.case)}, "
        f"which is {100 * loads[name, p]:.2g} % of its largest duty. No heater is turned down further."
    )


def _bypass_risks(design: Design) -> str | None:
    risks = {
        f"the approach under {approach_limit(design)}": {s.device.name for s in tight_services(design)},
        "a stream past its T limit": {s.device.name for s in services_past_limit(design)},
    }
    found = [f"{risk} in {count(len(devices), 'device')}" for risk, devices in risks.items() if devices]
    return f"Bypassing takes {', and '.join(found)}: see the Operation sheet." if found else None
