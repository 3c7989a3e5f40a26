"""The user's own limits that no network can meet: minimum duties, branches, and the areas of the paper's method."""

import math
from collections.abc import Iterator

from .._core.fluids import Fluid, Stream, Utility
from .._core.heat_transfer import mean_difference
from .phrases import Cause, barrier, names
from .reach import APPROACH_SLACK, SLACK, Reach
from .spans import Span, heat_curve, span

AREA_SLACK = 1e-3
# An end of a unit is never taken as closer than this, in K, so that its mean difference exists.
_CLOSEST = 1e-12


def minimum_duties(side: Reach) -> Iterator[Cause]:
    """Each pair must be able to exchange its minimum, and each fluid on this side the sum of its pairs'."""
    period, totals = side.period, dict[str, list[float]]()
    for (hot, cold), rule in side.case.match_rules.items():
        if rule.min_duty <= 0 or not period.has_pair(hot, cold):
            continue
        name, other = (hot, cold) if side.is_hot else (cold, hot)
        fluid, partner = period.fluid(name, side.is_hot), period.fluid(other, not side.is_hot)
        totals.setdefault(name, []).append(rule.min_duty)
        start = f"{hot}-{cold} has a Minimum duty of {rule.min_duty:,.6g} kW, but"
        if isinstance(fluid, Utility) and isinstance(partner, Utility):
            yield Cause(f"{start} no unit joins two utilities.", "Clear it.")
        elif found := barrier(side.case, *side.pair(fluid, partner)):
            yield Cause(f"{start} {found.reason}.", f"Clear it, or {found.remedy}.")
        # A pair of streams is seen from both sides, and is told once.
        elif isinstance(fluid, Stream) and (side.is_hot or isinstance(partner, Utility)):
            most = _most_exchanged(side, fluid, partner)
            if rule.min_duty * (1 - SLACK) > most + SLACK * fluid.duty:
                is_capped = isinstance(partner, Utility) and most >= partner.max_duty * (1 - SLACK)
                limit = f"{most:,.5g} kW at Maximum duty" if is_capped else f"{most:,.5g} kW"
                yield Cause(f"{start} in {period.name} the two can exchange at most {limit}.", "Lower it.")
    for name, duties in totals.items():
        fluid = period.fluid(name, side.is_hot)
        what, most = ("duty", fluid.duty) if isinstance(fluid, Stream) else ("Maximum duty", fluid.max_duty)
        if len(duties) > 1 and sum(duties) > most * (1 + 2 * SLACK):
            yield Cause(
                f"The Minimum duty of the matches of {name} adds up to {sum(duties):,.6g} kW, but its {what} in "
                f"{period.name} is {most:,.6g} kW.",
                "Lower one.",
            )


def _most_exchanged(side: Reach, stream: Stream, partner: Fluid) -> float:
    """All of the stream's duty, less the largest deficit above any level."""
    if not side.meets(stream, partner):
        return 0.0
    gap = side.approach(stream, partner) - APPROACH_SLACK
    spans = [span(side.level(part.t_in) + gap, side.level(part.t_out) + gap, part.duty) for part in stream.segments]
    if isinstance(partner, Stream):
        spans += (span(side.level(s.t_in), side.level(s.t_out), -s.duty * (1 + SLACK)) for s in partner.segments)
    else:
        spans.append(Span(side.level(partner.t_in), side.level(partner.t_in), -min(partner.max_duty, stream.duty)))
    curve = heat_curve(spans)
    return max(0.0, stream.duty - max(curve[-1].heat - point.heat for point in curve))


def branches(side: Reach) -> Iterator[Cause]:
    """The pinch design rule: a stream that only a partner's very inlet can finish takes a branch of that partner."""
    settings = side.case.settings
    most, limit, remedy = settings.max_branches or math.inf, f"Maximum branches is {settings.max_branches}", "Raise"
    if (least := settings.min_branch_flow) and (room := math.floor((1 + 2 * SLACK) / least)) < most:
        most, limit, remedy = room, f"Minimum branch flow is {100 * least:g} %", "Lower"
    if most == math.inf:
        return
    pinched: dict[Stream, frozenset[Fluid]] = {}
    for stream in side.streams:
        able = []
        for partner in side.partners(stream):
            if side.finishes(stream, partner):
                is_gliding = isinstance(partner, Stream) and not partner.parts and not partner.is_isothermal
                if not is_gliding or side.margin(stream, partner) > _CLOSEST * partner.t_in:
                    break
                able.append(partner)
        else:
            pinched[stream] = frozenset(able)
    for pool in dict.fromkeys(pinched.values()):
        group = [stream for stream, own in pinched.items() if own <= pool]
        if len(group) > most * len(pool):
            yield Cause(
                f"{limit}, but in {side.period.name} {names(group)} can reach their targets only "
                f"side by side, at the very inlet of {names(f for f in side.opposites if f in pool)}.",
                f"{remedy} it, or add {side.words('a hotter hot', 'a colder cold')} utility.",
            )


def paper_areas(side: Reach) -> Iterator[Cause]:
    """The paper's method holds each unit's required area within the limits, and has only so many units."""
    for stream in side.streams:
        yield from _too_small(side, stream)
        if side.case.settings.max_area < math.inf:
            yield from _too_large(side, stream)


def _paper_partners(side: Reach, stream: Stream) -> Iterator[Fluid]:
    return (fluid for fluid in side.partners(stream) if isinstance(fluid, Stream) or side.finishes(stream, fluid))


def _too_small(side: Reach, stream: Stream) -> Iterator[Cause]:
    least, largest = side.case.settings.min_area, 0.0
    is_alone = not any(isinstance(partner, Stream) for partner in side.partners(stream))
    for partner in _paper_partners(side, stream):
        largest = max(largest, _largest_area(side, stream, partner, is_alone))
        if largest >= least * (1 - AREA_SLACK):
            return
    if largest:
        yield Cause(
            f"{stream.name} exchanges only {stream.duty:,.4g} kW in {side.period.name}, which takes at most "
            f"{largest:.3g} m2, but the paper's method holds every unit to the Minimum area of {least:g} m2.",
            "Lower it.",
            "Or `--method joint` can do it, with a device larger than it needs.",
        )


def _too_large(side: Reach, stream: Stream) -> Iterator[Cause]:
    most = 0.0
    for partner in _paper_partners(side, stream):
        most += _largest_duty(side, stream, partner)
        if most >= stream.least_duty - AREA_SLACK * stream.duty:
            return
    if most:
        yield Cause(
            f"{stream.name} must exchange {stream.least_duty:,.5g} kW in {side.period.name}, but the units that the "
            f"paper's superstructure has for it carry at most {most:,.5g} kW at the Maximum area of "
            f"{side.case.settings.max_area:g} m2.",
            "Raise it.",
            "Or `--method joint` can do it, with more units.",
        )


def _largest_area(side: Reach, stream: Stream, partner: Fluid, is_alone: bool) -> float:
    """Under the paper's method no branch passes its target, which bounds the differences at both ends."""
    top = side.level((partner.t_in if isinstance(partner, Utility) else partner.t_out) - stream.t_out)
    bottom = side.level(partner.t_out - (stream.t_in if is_alone else stream.t_out))
    duty = min(stream.duty, partner.duty) if isinstance(partner, Stream) else stream.duty
    ends = (max(side.approach(stream, partner), end) - APPROACH_SLACK for end in (top, bottom))
    return duty / flux(side, stream, partner, *ends)


def _largest_duty(side: Reach, stream: Stream, partner: Fluid) -> float:
    """Of all the units that the superstructure has for a pair, each at the maximum area."""
    area, widest = side.case.settings.max_area, side.level(partner.t_in - stream.t_in)
    if isinstance(partner, Stream):
        return min(partner.duty, side.case.paper_stages * area * flux(side, stream, partner, widest, widest))
    # Of several heaters side by side, one may stop short of a soft stream's end.
    outlet = stream.t_out if stream.must_reach is None else stream.t_in
    return area * flux(
        side, stream, partner, side.level(partner.t_in - outlet), side.level(partner.t_out - stream.t_in)
    )


def flux(side: Reach, stream: Stream, partner: Fluid, *ends: float) -> float:
    """Return the kW that a m2 carries between these end differences, at the best U of any two segments."""
    hot, cold = side.pair(stream, partner)
    terms = side.case.terms(hot, cold)
    coefficient = max(terms.coefficient(a, b) or 0.0 for a in hot.segments for b in cold.segments)
    assert coefficient, "every allowed pair has a U"
    return coefficient * mean_difference(max(ends[0], _CLOSEST), max(ends[1], _CLOSEST), side.case.settings.lmtd)
