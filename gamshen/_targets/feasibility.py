"""Why no network can exist, found before any search.

Every test is a necessary condition, so a case that has a design is never refused. One that passes may still have none.
"""

import math
from collections.abc import Iterator, Mapping, Sequence

from .._core.case import Case, MatchRule, Method, Settings
from .._core.fluids import Fluid, Stream, Utility
from .._core.lists import listed
from .._errors import InfeasibleError
from . import devices, limits
from .phrases import Cause, barrier, names
from .reach import SLACK, Reach
from .spans import Span, heat_curve, share_above, span

_MOST_CAUSES = 30
# Of the groups of streams that share their partners, so many of those with the fewest are tested for a shortage.
_MOST_GROUPS = 24


def check_feasible(case: Case, method: Method) -> None:
    """Raise InfeasibleError, with every cause, if the case certainly has no network under `method`."""
    if causes := find_causes(case, method):
        raise InfeasibleError(*map(str, causes))


def find_causes(case: Case, method: Method) -> list[Cause]:
    """List the reasons why the case certainly has no network under `method`. The list is empty if none is known."""
    if method == "paper" and (beyond := beyond_paper(case)):
        return [Cause(f"The paper's method cannot state {listed(beyond)}.", by_joint="Use `--method joint`.")]
    sides = [Reach(case, period, is_hot) for period in case.periods for is_hot in (False, True)]
    causes = [cause for side in sides for cause in (*_physical_causes(side), *limits.minimum_duties(side))]
    causes = causes or [cause for side in sides for cause in devices.shell_sizes(side)][:1]
    causes = causes or [*devices.device_counts(case, sides), *(c for side in sides for c in limits.branches(side))]
    causes = causes or [*devices.investment(case, sides)]
    if not causes and method == "paper":
        causes = [cause for side in sides for cause in (*_misplaced_utility(side), *limits.paper_areas(side))]
    causes = list(dict.fromkeys(causes))
    if len(causes) > _MOST_CAUSES:
        causes[_MOST_CAUSES:] = [Cause(f"There are {len(causes) - _MOST_CAUSES} more such causes.")]
    return causes


def beyond_paper(case: Case) -> list[str]:
    """Name all that the case has and that the paper's model cannot state, each in a phrase."""
    settings = case.settings
    streams = [stream for period in case.periods for stream in period.streams]
    utilities = [utility for period in case.periods for utility in period.utilities]
    fluids: list[Fluid] = [*streams, *utilities]
    typed: list[Settings | Utility | MatchRule] = [settings, *utilities, *case.match_rules.values()]
    owners: dict[str, Sequence[Fluid]] = {
        "streams of several segments": [stream for stream in streams if stream.parts],
        "flexible outlets": [utility for utility in utilities if utility.may_stop_short],
        "T limit": [stream for stream in streams if stream.t_limit is not None],
        "Class": [fluid for fluid in fluids if fluid.service_class],
    }
    found = {
        "existing hardware": bool(case.existing),
        "flexibility": any(period.parent for period in case.periods),
        "the Exchanger type shell and tube": any(owner.exchanger_type == "shell and tube" for owner in typed),
        "Area margin": settings.area_margin > 0,
        "Existing approach": settings.existing_approach is not None,
        "Minimum branch flow": settings.min_branch_flow > 0,
        "Maximum changeovers": settings.max_changeovers is not None,
        "Maximum investment": settings.max_investment < math.inf,
        "Maximum payback": settings.max_payback < math.inf,
    }
    named = [f"{phrase} ({names(own)})" for phrase, own in owners.items() if own]
    return named + [phrase for phrase, is_there in found.items() if is_there]


def _unlimited(side: Reach, stream: Stream) -> Iterator[Fluid]:
    return side.partners(stream, (utility for utility in side.utilities if utility.max_duty == math.inf))


def _physical_causes(side: Reach) -> Iterator[Cause]:
    floors = {}
    for stream in side.streams:
        if not any(side.finishes(stream, partner) for partner in side.partners(stream)):
            yield _out_of_reach(side, stream)
        else:
            floors[stream] = max((side.top(stream, u) for u in _unlimited(side, stream)), default=-math.inf)
    if shortage := _shortage(side, floors):
        cause, needy, capped = shortage
        barred = (barrier(side.case, *side.pair(stream, other)) for stream in needy for other in side.opposites)
        remedies = [
            *[f"raise the Maximum duty of {names(capped)}"] * bool(capped),
            f"add {side.words('a hot', 'a cold') if capped else side.words('a hotter hot', 'a colder cold')} utility",
            *sorted({found.remedy for found in barred if found}),
            "lower EMAT" if side.case.settings.emat else "lower the dT contributions",
        ]
        advice = ", ".join(remedies)
        yield Cause(cause, f"{advice[0].upper()}{advice[1:]} or ease the targets.")


def _misplaced_utility(side: Reach) -> Iterator[Cause]:
    # A heater stands at its stream's end, so a utility that cannot reach the target is of no use to the stream.
    floors = {s: -math.inf for s in side.streams if not any(side.finishes(s, u) for u in _unlimited(side, s))}
    if shortage := _shortage(side, floors):
        unit, verb = side.words("heater", "cooler"), side.words("heat", "cool")
        yield Cause(
            f"{shortage[0]} The paper's superstructure has a {unit} only at a stream's end.",
            by_joint=f"A utility would have to {verb} it earlier: `--method joint` can do it.",
        )


def _out_of_reach(side: Reach, stream: Stream) -> Cause:
    case, unit, end = side.case, side.case.temperature_unit, side.end(stream)
    start, kind = f"{stream.name} must reach {unit.show(end)} in {side.period.name}, but", side.words("hot", "cold")
    usual = side.last_contribution(stream) + case.settings.emat / 2
    add = f"a {kind} utility at {unit.show(max(0.0, end + side.level(usual)))} or {side.words('above', 'below')}"
    if not side.opposites:
        return Cause(f"{start} there is nothing to {side.words('heat', 'cool')} it.", f"Add {add}.")
    able = [fluid for fluid in side.opposites if side.finishes(stream, fluid)]
    if not able:
        best = max(side.opposites, key=lambda fluid: side.level(fluid.t_in))
        limit = f"nothing is {side.words('hotter', 'colder')} than {unit.show(best.t_in)} ({best.name})"
        if side.level(best.t_in) <= side.level(end):
            return Cause(f"{start} {limit}.", f"Change its target, or add {add}.")
        approach = side.approach(stream, best, side.last_contribution(stream))
        name = _approach_name(side, stream, best, approach)
        return Cause(
            f"{start} {limit}, and {name} is {unit.show_difference(approach)}.", f"Lower {name}, or add {add}."
        )
    barriers = {fluid.name: barrier(case, *side.pair(stream, fluid)) for fluid in able}
    if rigid := next((fluid for fluid in able if not barriers[fluid.name]), None):
        name = _approach_name(side, stream, rigid, side.approach(stream, rigid))
        may_ease = isinstance(rigid, Utility) and not rigid.is_raised and rigid.price >= 0
        return Cause(
            f"{start} {rigid.name} leaves at {unit.show(rigid.t_out)}, which is not {name} "
            f"{side.words('above', 'below')} the {unit.show(stream.t_in)} at which {stream.name} enters.",
            f"Narrow the range of {rigid.name}{', give it a Flexible outlet' * may_ease}, or add {add}.",
        )
    found = sorted(set(filter(None, barriers.values())))
    reasons, remedies = " or ".join(b.reason for b in found), ", ".join(b.remedy for b in found)
    return Cause(f"{start} only {names(able)} could take it there, and {reasons}.", f"Add {add}, or {remedies}.")


def _approach_name(side: Reach, stream: Stream, partner: Fluid, approach: float) -> str:
    if approach == side.existing_approach(stream) == side.existing_approach(partner):
        return "Existing approach"
    if side.typed_approach(stream, partner) is not None:
        return "their Minimum approach"
    return "EMAT" if approach == side.case.settings.emat else "the sum of their dT contributions"


_Shortage = tuple[str, list[Stream], list[Utility]]  # in words, who goes short, and which utilities are at their limit


def _shortage(side: Reach, floors: Mapping[Stream, float]) -> _Shortage | None:
    """The problem table, for the part of each stream above its floor, which no unlimited utility can give.

    Whatever a group of streams needs above some level must come from their partners, far enough above that level.
    The groups tried are all the streams, and for each stream those that have no other partners than it has.
    """
    needs = {stream: own for stream, floor in floors.items() if (own := _needs(side, stream, floor))}
    if not needs:
        return None
    offers = [side.offers(fluid) for fluid in side.opposites]
    sources = _sources(side, list(needs))
    pools = sorted(dict.fromkeys(sources), key=len)[:_MOST_GROUPS]
    for pool in dict.fromkeys([*pools, frozenset[int]().union(*sources)]):
        group = {stream: needs[stream] for stream, own in zip(needs, sources, strict=True) if own <= pool}
        if found := _shortage_within(side, group, [(side.opposites[n], offers[n]) for n in sorted(pool)]):
            return found
    return None


def _needs(side: Reach, stream: Stream, floor: float) -> list[tuple[Span, float]]:
    """What a stream has to exchange above a level: on the shifted scale, and each part with its shift."""
    if floor >= side.level(side.end(stream)):
        return []
    found = []
    for segment, is_optional, _, shift in side.stretches(stream):
        low, high = side.level(segment.t_in), side.level(segment.t_out)
        if not is_optional and (share := share_above(low, high, floor, counts_level=False)):
            found.append((span(max(low, floor) + shift, high + shift, segment.duty * share), shift))
    return found


def _sources(side: Reach, streams: Sequence[Stream]) -> list[frozenset[int]]:
    """For each stream, the places among the opposites of its capped utilities and of the streams that it may meet."""
    case, first = side.case, len(side.utilities)
    named, allowed, found = {name for pair in case.forbidden for name in pair}, {}, []
    for stream in streams:
        if (kind := (stream.zone, stream.name in named and stream.name)) not in allowed:
            others = enumerate(side.opposites[first:], start=first)
            allowed[kind] = frozenset(n for n, other in others if case.allows(*side.pair(stream, other)))
        capped = (n for n, u in enumerate(side.utilities) if u.max_duty < math.inf and any(side.partners(stream, [u])))
        found.append(allowed[kind].union(capped))
    return found


def _shortage_within(
    side: Reach, group: Mapping[Stream, list[tuple[Span, float]]], pool: Sequence[tuple[Fluid, list[Span]]]
) -> _Shortage | None:
    slack = SLACK * sum(fluid.duty for fluid in (*group, *(fluid for fluid, _ in pool)) if isinstance(fluid, Stream))
    # A vast Maximum duty would drown the other figures. More than the whole group needs is as good as that.
    most = sum(stream.duty for stream in group)
    offers = (Span(low, high, -(heat if low < high else min(heat, most))) for _, own in pool for low, high, heat in own)
    curve = heat_curve([*(need for own in group.values() for need, _ in own), *offers])
    worst, place = slack, None
    for n in reversed(range(len(curve))):
        if (deficit := curve[-1].heat - curve[n].heat) > worst:
            worst, place = deficit + slack, n
    if place is None:
        return None
    level = curve[place].temperature
    counts_level = curve[place + 1].temperature == level

    def above(part: Span) -> float:
        return part.heat * share_above(part.low, part.high, level, counts_level)

    wants = {stream: sum(above(need) for need, _ in own) for stream, own in group.items()}
    needy = [stream for stream, want in wants.items() if want > slack] or [s for s, want in wants.items() if want]
    lowest = min(max(level, need.low) - shift for stream in needy for need, shift in group[stream] if above(need))
    capped = [fluid for fluid, own in pool if isinstance(fluid, Utility) and own[0].high >= level]
    givers = f"the {side.words('hot', 'cold')} streams"
    givers = f", but {givers} and {names(capped)}, at Maximum duty," if capped else f" with no utility, but {givers}"
    cause = (
        f"In {side.period.name}, {names(needy)} must {side.words('take up', 'give up')} {sum(wants.values()):,.5g} kW "
        f"{side.words('above', 'below')} {side.case.temperature_unit.show(round(side.level(lowest), 2))}{givers} can "
        f"{side.words('give', 'take')} only {sum(above(part) for _, own in pool for part in own):,.5g} kW of it."
    )
    return cause, needy, capped
