"""Why no network can exist, found before any search.

Every test here is a necessary condition, so a case that has a design is never refused. One that passes may still
have none.
"""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

from .._core.case import Case, Fluid, Method, Period, Stream, Utility
from .._core.heat_transfer import mean_difference
from .._core.rating import RELATIVE_TOLERANCE, TEMPERATURE_TOLERANCE
from .._errors import InfeasibleError

_MOST_CAUSES = 30
_MOST_NAMES = 5
# Twice what rating forgives, so that nothing it would pass is refused here.
_SLACK = 2 * RELATIVE_TOLERANCE
_AREA_SLACK = 1e-3


def check_feasible(case: Case, method: Method) -> None:
    """Raise InfeasibleError, with every cause, if the case certainly has no network under `method`."""
    if method == "paper" and (beyond := beyond_paper(case)):
        raise InfeasibleError(f"The paper's method cannot state {_listing(beyond)}. Use `--method joint`.")
    sides = [_Side(case, period, is_hot) for period in case.periods for is_hot in (False, True)]
    causes = [cause for side in sides for cause in side.physical_causes()]
    if not causes and method == "paper":
        causes = [cause for side in sides for cause in side.paper_causes()]
    if len(causes) > _MOST_CAUSES:
        causes[_MOST_CAUSES:] = [f"There are {len(causes) - _MOST_CAUSES} more such causes."]
    if causes:
        raise InfeasibleError(*causes)


def beyond_paper(case: Case) -> list[str]:
    """What the case has that the paper's model cannot state, each as a phrase."""
    fluids = [fluid for period in case.periods for fluid in period.fluids.values()]
    segmented = [fluid for fluid in fluids if isinstance(fluid, Stream) and fluid.parts]
    flexible = [fluid for fluid in fluids if isinstance(fluid, Utility) and fluid.may_stop_short]
    found = {
        f"streams of several segments ({_names(segmented)})": bool(segmented),
        f"flexible outlets ({_names(flexible)})": bool(flexible),
        "existing hardware": bool(case.existing),
        "flexibility": any(period.parent for period in case.periods),
    }
    return [phrase for phrase, is_there in found.items() if is_there]


@dataclass(frozen=True)
class _Side:
    """The cold streams of a period, or the hot ones, and the partners that could serve them.

    A *level* is a temperature for cold streams and its negative for hot ones. So every stream here rises in level,
    and needs a partner whose level is higher by EMAT.
    """

    case: Case
    period: Period
    is_hot: bool

    def level(self, temperature: float) -> float:
        return -temperature if self.is_hot else temperature

    def words(self, for_cold: str, for_hot: str) -> str:
        return for_hot if self.is_hot else for_cold

    @cached_property
    def streams(self) -> Sequence[Stream]:
        return self.period.hot_streams if self.is_hot else self.period.cold_streams

    @cached_property
    def opposites(self) -> Sequence[Fluid]:
        """Utilities first: they settle most questions."""
        both: tuple[Fluid, ...] = (*self.period.utilities, *self.period.streams)
        return [fluid for fluid in both if fluid.is_hot != self.is_hot]

    @cached_property
    def gap(self) -> float:
        return self.case.settings.emat - 2 * TEMPERATURE_TOLERANCE

    def pair(self, stream: Stream, partner: Fluid) -> tuple[Fluid, Fluid]:
        return (stream, partner) if self.is_hot else (partner, stream)

    def reach(self, partner: Fluid) -> float:
        """The highest level to which a partner can bring any stream."""
        return self.level(partner.t_in) - self.gap

    def partners(self, stream: Stream, among: Iterable[Fluid] | None = None) -> Iterator[Fluid]:
        """The fluids with which a stream is allowed and able to exchange any heat at all."""
        for partner in self.opposites if among is None else among:
            # A utility always runs to its own outlet temperature.
            lowest = partner.t_out if isinstance(partner, Utility) else partner.t_in
            if self.level(lowest) - self.gap >= self.level(stream.t_in) and self.case.allows(
                *self.pair(stream, partner)
            ):
                yield partner

    def utility_reach(self, stream: Stream) -> float:
        utilities = self.period.cold_utilities if self.is_hot else self.period.hot_utilities
        return max(map(self.reach, self.partners(stream, utilities)), default=-math.inf)

    def physical_causes(self) -> Iterator[str]:
        stranded = [s for s in self.streams if all(self.reach(f) < self.level(s.t_out) for f in self.partners(s))]
        yield from map(self._out_of_reach, stranded)
        floors = {stream: self.utility_reach(stream) for stream in self.streams if stream not in stranded}
        if shortage := self._shortage(floors):
            utility = self.words("a hotter hot utility", "a colder cold utility")
            allow = ", allow more matches" if self.case.forbidden else ""
            yield f"{shortage} Add {utility}{allow}, lower EMAT or ease the targets."

    def paper_causes(self) -> Iterator[str]:
        # A heater stands at its stream's end, so a utility that cannot reach the target is of no use to the stream.
        floors = {s: math.inf if self.utility_reach(s) >= self.level(s.t_out) else -math.inf for s in self.streams}
        if shortage := self._shortage(floors):
            unit, verb = self.words("heater", "cooler"), self.words("heat", "cool")
            yield (
                f"{shortage} The paper's superstructure has a {unit} only at a stream's end. A utility would have to "
                f"{verb} it earlier: `--method joint` can do it."
            )
        for stream in self.streams:
            if self.gap > 0:
                yield from self._too_small(stream)
                yield from self._too_large(stream)

    def _out_of_reach(self, stream: Stream) -> str:
        unit, emat = self.case.temperature_unit, self.case.settings.emat
        start = f"{stream.name} must reach {unit.show(stream.t_out)} in {self.period.name}, but"
        needed = unit.show(max(0.0, stream.t_out + self.level(emat)))
        add = f"a {self.words('hot', 'cold')} utility at {needed} or {self.words('above', 'below')}"
        if not self.opposites:
            return f"{start} there is nothing to {self.words('heat', 'cool')} it. Add {add}."
        able = [fluid for fluid in self.opposites if self.reach(fluid) >= self.level(stream.t_out)]
        if not able:
            best = max(self.opposites, key=self.reach)
            limit = f"nothing is {self.words('hotter', 'colder')} than {unit.show(best.t_in)} ({best.name})"
            if self.level(best.t_in) > self.level(stream.t_out):
                return f"{start} {limit}, and EMAT is {unit.show_difference(emat)}. Lower EMAT, or add {add}."
            return f"{start} {limit}. Change its target, or add {add}."
        if allowed := [fluid for fluid in able if self.case.allows(*self.pair(stream, fluid))]:
            return (
                f"{start} {allowed[0].name} leaves at {unit.show(allowed[0].t_out)}, which is not EMAT "
                f"{self.words('above', 'below')} the {unit.show(stream.t_in)} at which {stream.name} enters. "
                f"Narrow the range of {allowed[0].name}, or add {add}."
            )
        return f"{start} only {_names(able)} could take it there, and that match is forbidden. Allow it, or add {add}."

    def _heat_above(self, fluid: Stream, level: float) -> float:
        """What a stream of either side exchanges strictly above a level."""
        low, high = sorted((self.level(fluid.t_in), self.level(fluid.t_out)))
        return 0.0 if level >= high else fluid.duty if level <= low else fluid.duty * (high - level) / (high - low)

    def _shortage(self, floors: dict[Stream, float]) -> str | None:
        """The problem table, for the part of each stream above its floor, which no utility can give.

        Whatever a group of streams needs above some level must come from their partners, at EMAT above that level.
        The groups tried are all the streams, and for each stream those that have no other partners than it has.
        """
        sources = {
            stream: frozenset(f for f in self.partners(stream) if isinstance(f, Stream))
            for stream, floor in floors.items()
            if floor < self.level(stream.t_out)
        }
        pools = dict.fromkeys([*sorted(sources.values(), key=len), frozenset[Stream]().union(*sources.values())])
        for pool in pools:
            group = {stream: floors[stream] for stream, own in sources.items() if own <= pool}
            if message := self._shortage_within(group, pool):
                return message
        return None

    def _shortage_within(self, group: dict[Stream, float], pool: frozenset[Stream]) -> str | None:
        corners = {self.level(t) for stream in group for t in (stream.t_in, stream.t_out)}
        corners |= {self.level(t) - self.gap for stream in pool for t in (stream.t_in, stream.t_out)}
        corners |= set(filter(math.isfinite, group.values()))
        slack = _SLACK * sum(stream.duty for stream in (*group, *pool))
        worst, found = slack, None
        # Just under a corner, so that a stream which boils at that very level counts as above it.
        for level in sorted((corner - 1e-9 for corner in corners), reverse=True):
            needs = {stream: self._heat_above(stream, max(level, floor)) for stream, floor in group.items()}
            supply = sum(self._heat_above(stream, level + self.gap) for stream in pool)
            if sum(needs.values()) - supply > worst:
                worst, found = sum(needs.values()) - supply + slack, (level, needs, supply)
        if not found:
            return None
        level, needs, supply = found
        needy = [stream for stream, need in needs.items() if need > slack] or list(needs)
        lowest = min(max(level, group[stream], self.level(stream.t_in)) for stream in needy)
        where = f"{self.words('above', 'below')} {self.case.temperature_unit.show(round(self.level(lowest), 2))}"
        return (
            f"In {self.period.name}, {_names(needy)} must {self.words('take up', 'give up')} "
            f"{sum(needs.values()):,.5g} kW {where} with no utility, but the {self.words('hot', 'cold')} streams "
            f"can {self.words('give', 'take')} only {supply:,.5g} kW of it."
        )

    def _paper_partners(self, stream: Stream) -> Iterator[Fluid]:
        return (f for f in self.partners(stream) if isinstance(f, Stream) or self.reach(f) >= self.level(stream.t_out))

    def _too_small(self, stream: Stream) -> Iterator[str]:
        least, largest = self.case.settings.min_area, 0.0
        is_alone = not any(isinstance(partner, Stream) for partner in self.partners(stream))
        for partner in self._paper_partners(stream):
            largest = max(largest, self._largest_area(stream, partner, is_alone))
            if largest >= least * (1 - _AREA_SLACK):
                return
        if largest:
            yield (
                f"{stream.name} exchanges only {stream.duty:,.4g} kW in {self.period.name}, which takes at most "
                f"{largest:.3g} m2, but the paper's method holds every unit to the minimum area of {least:g} m2. "
                "Lower Minimum area; or `--method joint` can do it, with a device larger than it needs."
            )

    def _too_large(self, stream: Stream) -> Iterator[str]:
        most = 0.0
        for partner in self._paper_partners(stream):
            most += self._largest_duty(stream, partner)
            if most >= stream.duty * (1 - _AREA_SLACK):
                return
        if most:
            yield (
                f"{stream.name} must exchange {stream.duty:,.5g} kW in {self.period.name}, but the units that the "
                f"paper's superstructure has for it carry at most {most:,.5g} kW at the maximum area of "
                f"{self.case.settings.max_area:g} m2. Raise Maximum area; or `--method joint` can do it, with units "
                "in series."
            )

    def _largest_area(self, stream: Stream, partner: Fluid, is_alone: bool) -> float:
        """Under the paper's method no branch passes its target, which bounds the differences at both ends."""
        top = self.level(partner.t_in if isinstance(partner, Utility) else partner.t_out) - self.level(stream.t_out)
        bottom = self.level(partner.t_out) - self.level(stream.t_in if is_alone else stream.t_out)
        duty = min(stream.duty, partner.duty) if isinstance(partner, Stream) else stream.duty
        ends = (max(self.gap, end - 2 * TEMPERATURE_TOLERANCE) for end in (top, bottom))
        return duty / self._flux(stream, partner, *ends)

    def _largest_duty(self, stream: Stream, partner: Fluid) -> float:
        """Of all the units that the superstructure has for a pair, each at the maximum area."""
        widest = self.level(partner.t_in) - self.level(stream.t_in)
        if isinstance(partner, Stream):
            each = self.case.settings.max_area * self._flux(stream, partner, widest, widest)
            return min(partner.duty, self.case.paper_stages * each)
        ends = self.level(partner.t_in) - self.level(stream.t_out), self.level(partner.t_out) - self.level(stream.t_in)
        return self.case.settings.max_area * self._flux(stream, partner, *ends)

    def _flux(self, stream: Stream, partner: Fluid, *ends: float) -> float:
        """In kW/m2."""
        coefficient = self.case.coefficient(*self.pair(stream, partner))
        assert coefficient, "every allowed pair has a U"
        return coefficient * mean_difference(ends[0], ends[1], self.case.settings.lmtd)


def _names(fluids: Sequence[Fluid]) -> str:
    return _listing(list(dict.fromkeys(fluid.name for fluid in fluids)))


def _listing(names: list[str]) -> str:
    if len(names) > _MOST_NAMES:
        names[_MOST_NAMES - 1 :] = [f"{len(names) - _MOST_NAMES + 1} more"]
    return " and ".join(filter(None, (", ".join(names[:-1]), *names[-1:])))
