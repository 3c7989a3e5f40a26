"""Who can serve whom in a period, and how far. Every answer errs towards what is possible."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from .._core.case import NO_RULE, Case, Period, contribution
from .._core.exchanger import temperature_at
from .._core.fluids import Fluid, Segment, Stream, Utility
from .._core.limits import RELATIVE_TOLERANCE, TEMPERATURE_TOLERANCE
from .spans import Span, span, stretches

# Twice what rating forgives, so that nothing that it would pass is ruled out.
SLACK = 2 * RELATIVE_TOLERANCE
APPROACH_SLACK = 2 * TEMPERATURE_TOLERANCE


class Stretch(NamedTuple):
    """A part of a fluid. A capped utility's `segment` has its maximum for a duty, and any other's infinity.

    A small branch can run ahead of its stream and mix back, so heat that is booked here may pass in any later segment.
    Hence `contribution` is the least from here on. `shift` is no more, and is low enough that two shifts never add up
    to more than a pair has to keep, even under its own Minimum approach, in an existing device, and with what rating
    forgives.
    """

    segment: Segment
    is_optional: bool
    contribution: float
    shift: float


@dataclass(frozen=True)
class Reach:
    """The cold streams of a period, or the hot ones, and the partners that could serve them.

    A *level* is a temperature for cold streams and its negative for hot ones. So every stream here rises in level,
    and needs a partner whose level is higher by their least approach.
    """

    case: Case
    period: Period
    is_hot: bool

    def level(self, temperature: float) -> float:
        return -temperature if self.is_hot else temperature

    def words(self, for_cold: str, for_hot: str) -> str:
        return for_hot if self.is_hot else for_cold

    def pair(self, stream: Fluid, partner: Fluid) -> tuple[Fluid, Fluid]:
        return (stream, partner) if self.is_hot else (partner, stream)

    @cached_property
    def streams(self) -> Sequence[Stream]:
        """Those that have to exchange some heat."""
        return [stream for stream in self.period.streams if stream.is_hot == self.is_hot and stream.least_duty > 0]

    @cached_property
    def utilities(self) -> Sequence[Utility]:
        return self.period.cold_utilities if self.is_hot else self.period.hot_utilities

    @cached_property
    def opposites(self) -> Sequence[Fluid]:
        """Utilities first: they settle most questions."""
        return [*self.utilities, *(stream for stream in self.period.streams if stream.is_hot != self.is_hot)]

    def end(self, stream: Stream) -> float:
        """The temperature that a stream has to reach."""
        return stream.t_out if stream.must_reach is None else temperature_at(stream, stream.least_duty)

    def typed_approach(self, stream: Fluid, partner: Fluid) -> float | None:
        hot, cold = self.pair(stream, partner)
        return self.case.match_rules.get((hot.name, cold.name), NO_RULE).approach

    def approach(self, stream: Fluid, partner: Fluid, own: float | None = None) -> float:
        """The least that a pair has to keep anywhere, or where the stream's contribution is `own`."""
        least = self.typed_approach(stream, partner) if self.case.match_rules else None
        if least is None:
            least = (self._least[stream.name] if own is None else own) + self._least[partner.name]
        if self._in_existing:
            return min(least, max(self.existing_approach(stream), self.existing_approach(partner)))
        return least

    def existing_approach(self, fluid: Fluid) -> float:
        """Return Existing approach if that is set and an existing device could carry this fluid, or else infinity."""
        return self._in_existing.get(fluid.name, math.inf)

    def last_contribution(self, stream: Stream) -> float:
        """For the last heat that a stream has to exchange."""
        if not stream.parts:
            return self._least[stream.name]
        return [part.contribution for part in self.stretches(stream) if not part.is_optional][-1]

    def top(self, stream: Stream, partner: Fluid) -> float:
        """The highest level to which a partner can bring a stream."""
        return self.level(partner.t_in) - self.approach(stream, partner) + APPROACH_SLACK

    def margin(self, stream: Stream, partner: Fluid) -> float:
        """By how many K a partner is able to bring a stream to its end."""
        approach = self.approach(stream, partner, self.last_contribution(stream))
        return self.level(partner.t_in - self.end(stream)) - approach

    def finishes(self, stream: Stream, partner: Fluid) -> bool:
        return self.margin(stream, partner) >= -APPROACH_SLACK

    def meets(self, stream: Fluid, partner: Fluid) -> bool:
        """Whether temperatures let a pair exchange any heat. Only a flexible utility may stop short of its outlet."""
        lowest = partner.t_out if isinstance(partner, Utility) and not partner.may_stop_short else partner.t_in
        return self.level(lowest - stream.t_in) >= self.approach(stream, partner) - APPROACH_SLACK

    def partners(self, stream: Stream, among: Iterable[Fluid] | None = None) -> Iterator[Fluid]:
        """The fluids with which a stream is allowed and able to exchange heat."""
        among = self.opposites if among is None else among
        return (other for other in among if self.meets(stream, other) and self.case.allows(*self.pair(stream, other)))

    def stretches(self, fluid: Fluid) -> list[Stretch]:
        """Of a fluid of either side, in the order of flow."""
        if isinstance(fluid, Stream):
            parts, discount = list(stretches(fluid)), self._discounts.get(fluid.name, 0.0)
        else:
            parts, discount = [(fluid.segments[0]._replace(duty=fluid.max_duty), True)], 0.0
        found, least = [], math.inf
        for segment, is_optional in reversed(parts):
            least = min(least, contribution(segment, self.case.settings))
            shift = min(least - discount, self.existing_approach(fluid) / 2) - APPROACH_SLACK / 2
            found.append(Stretch(segment, is_optional, least, shift))
        return found[::-1]

    def offers(self, partner: Fluid) -> list[Span]:
        """What a partner holds, on the shifted scale of levels. A utility is never better than at its inlet."""
        is_utility = isinstance(partner, Utility)
        return [
            span(self.level(s.t_in) - shift, self.level(s.t_in if is_utility else s.t_out) - shift, s.duty)
            for s, _, _, shift in self.stretches(partner)
        ]

    @cached_property
    def _in_existing(self) -> dict[str, float]:
        settings, existing = self.case.settings, self.case.existing
        if settings.existing_approach is None or not existing:
            return {}
        piped = (name for device in existing for pair in device.pairs for name in pair)
        return dict.fromkeys(piped if settings.move_cost is None else self.period.fluids, settings.existing_approach)

    @cached_property
    def _least(self) -> dict[str, float]:
        """Each fluid's least contribution."""
        settings, fluids = self.case.settings, self.period.fluids
        return {name: min(contribution(part, settings) for part in fluid.segments) for name, fluid in fluids.items()}

    @cached_property
    def _discounts(self) -> dict[str, float]:
        """How far a stream's contributions must give way to the Minimum approach of its matches."""
        discounts: dict[str, float] = defaultdict(float)
        for (hot, cold), rule in self.case.match_rules.items():
            if rule.approach is not None and self.period.has_pair(hot, cold):
                pair = self.period.fluid(hot, True), self.period.fluid(cold, False)
                most = sum(max(contribution(part, self.case.settings) for part in fluid.segments) for fluid in pair)
                name = hot if isinstance(pair[0], Stream) else cold
                discounts[name] = max(discounts[name], most - rule.approach)
        return discounts
