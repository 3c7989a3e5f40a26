"""One unit: its slices, approach, correction factor and area."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import accumulate, pairwise
from typing import NamedTuple

from .case import Terms, UnitKind, unit_kind, utility_of
from .fluids import CostLaw, Fluid, Segment, Utility
from .heat_transfer import MeanFormula, correction_factor, mean_difference
from .network import Match

# A kink within this share of a unit's duty from its end, or from another kink, is rounding.
_SLIVER = 1e-6


def segment_at(fluid: Fluid, heat: float) -> tuple[Segment, float]:
    """The segment that a fluid is in after so much heat, and the heat since its start. The last one runs on."""
    for segment in fluid.segments[:-1]:
        if heat <= segment.duty:
            return segment, heat
        heat -= segment.duty
    return fluid.segments[-1], heat


def temperature_at(fluid: Fluid, heat: float) -> float:
    """After so many kW since its supply; for a utility, after this share of its range."""
    if heat == 0:
        return fluid.t_in
    segment, heat = segment_at(fluid, heat)
    if heat == segment.duty:
        return segment.t_out
    return segment.t_in + (segment.t_out - segment.t_in) / segment.duty * heat


@dataclass(frozen=True)
class Side:
    """One fluid's way through a unit, from `start` to `stop` in kW of the whole stream since its supply.

    A utility runs from 0 to the share of its range that it uses. `t_out` is the branch's outlet, and `t_mixed` the
    stream's once its branches have mixed.
    """

    fluid: Fluid
    start: float
    stop: float
    t_mixed: float
    fraction: float | None
    branch: str | None = None

    @property
    def t_in(self) -> float:
        return temperature_at(self.fluid, self.start)

    @property
    def t_out(self) -> float:
        return temperature_at(self.fluid, self.stop)

    def heat(self, share: float) -> float:
        """At this share of the way through the unit."""
        return self.start + share * (self.stop - self.start)

    def kinks(self) -> list[float]:
        """As shares of the way through the unit."""
        heats = accumulate(segment.duty for segment in self.fluid.segments[:-1])
        return [(heat - self.start) / (self.stop - self.start) for heat in heats if self.start < heat < self.stop]


class Slice(NamedTuple):
    """A part of a unit in which neither fluid has a kink, with its own U and the approach that it has to keep."""

    duty: float
    hot_in: float
    hot_out: float
    cold_in: float
    cold_out: float
    coefficient: float
    least_approach: float

    @property
    def end_differences(self) -> tuple[float, float]:
        return self.hot_in - self.cold_out, self.hot_out - self.cold_in


def _margin(part: Slice) -> float:
    return min(part.hot_in - part.cold_out, part.hot_out - part.cold_in) - part.least_approach


@dataclass(frozen=True)
class RatedUnit:
    """A unit with its temperatures. `area` is the area that it needs, without any margin.

    That is infinite at a temperature cross, and where its shells are too few for the duty.
    """

    match: Match
    duty: float
    hot: Side
    cold: Side
    terms: Terms

    @property
    def kind(self) -> UnitKind:
        return unit_kind(self.hot.fluid, self.cold.fluid)

    @property
    def law(self) -> CostLaw:
        return self.terms.law

    @property
    def formula(self) -> MeanFormula:
        return self.terms.settings.lmtd

    @cached_property
    def slices(self) -> tuple[Slice, ...]:
        """From the hot end to the cold end, cut at every kink of either fluid."""
        hot, cold, terms = self.hot, self.cold, self.terms
        hots, colds = hot.fluid.segments, cold.fluid.segments
        if len(hots) == len(colds) == 1:
            limits = terms.coefficient(hots[0], colds[0]) or 0.0, terms.least_approach(hots[0], colds[0])
            return (Slice(self.duty, hot.t_in, hot.t_out, cold.t_in, cold.t_out, *limits),)
        cuts = [(0.0, hot.t_in, cold.t_out)]
        for share in sorted([*hot.kinks(), *(1 - share for share in cold.kinks())]):
            if cuts[-1][0] + _SLIVER < share < 1 - _SLIVER:
                temperatures = (
                    temperature_at(hot.fluid, hot.heat(share)),
                    temperature_at(cold.fluid, cold.heat(1 - share)),
                )
                cuts.append((share, *temperatures))
        cuts.append((1.0, hot.t_out, cold.t_in))
        slices = []
        for (first, hot_in, cold_out), (last, hot_out, cold_in) in pairwise(cuts):
            middle = (first + last) / 2
            pair = segment_at(hot.fluid, hot.heat(middle))[0], segment_at(cold.fluid, cold.heat(1 - middle))[0]
            limits = terms.coefficient(*pair) or 0.0, terms.least_approach(*pair)
            slices.append(Slice(self.duty * (last - first), hot_in, hot_out, cold_in, cold_out, *limits))
        return tuple(slices)

    @property
    def end_differences(self) -> tuple[float, float]:
        """At the hot end and at the cold end: the paper's dth and dtc."""
        return self.hot.t_in - self.cold.t_out, self.hot.t_out - self.cold.t_in

    @cached_property
    def approach(self) -> float:
        """The least temperature difference anywhere in the unit."""
        return min(min(part.end_differences) for part in self.slices)

    @property
    def tightest(self) -> Slice:
        """The slice that is nearest to the approach that it has to keep, or furthest under it."""
        return min(self.slices, key=_margin)

    @property
    def margin(self) -> float:
        """How far the unit stays above the approach that it has to keep, in K."""
        return min(map(_margin, self.slices))

    @cached_property
    def _areas(self) -> list[float]:
        if self.approach <= 0 or any(part.coefficient <= 0 for part in self.slices):
            return [math.inf]
        return [p.duty / (p.coefficient * mean_difference(*p.end_differences, self.formula)) for p in self.slices]

    @property
    def counter_current_area(self) -> float:
        return sum(self._areas)

    @property
    def shells(self) -> int | None:
        return self.terms.shells

    def in_shells(self, shells: int | None) -> "RatedUnit":
        return self if shells == self.shells else replace(self, terms=self.terms._replace(shells=shells))

    @property
    def temperatures(self) -> tuple[float, float, float, float]:
        """The hot inlet and outlet, and the cold inlet and outlet."""
        first, last = self.slices[0], self.slices[-1]
        return first.hot_in, last.hot_out, last.cold_in, first.cold_out

    @property
    def correction(self) -> float:
        return correction_factor(*self.temperatures, self.shells) if self.shells else 1.0

    @cached_property
    def area(self) -> float:
        factor = self.correction
        return self.counter_current_area / factor if factor else math.inf

    @property
    def coefficient(self) -> float:
        """U, as a mean over the area."""
        areas = self._areas
        if len(areas) == 1 or not sum(areas):
            return self.slices[0].coefficient
        return sum(area * part.coefficient for area, part in zip(areas, self.slices, strict=True)) / sum(areas)

    @property
    def mean_difference(self) -> float:
        """The counter-current mean, in K, such that duty = coefficient * area * mean_difference * correction."""
        if len(self.slices) == 1 and self.approach > 0:
            return mean_difference(*self.slices[0].end_differences, self.formula)
        return self.duty / (self.coefficient * self.counter_current_area)

    @property
    def utility(self) -> Utility | None:
        return utility_of(self.hot.fluid, self.cold.fluid)

    @property
    def utility_span(self) -> float | None:
        """The share of its utility's range that the unit uses; None for an exchanger."""
        return next((side.stop for side in (self.hot, self.cold) if isinstance(side.fluid, Utility)), None)

    @property
    def utility_flow(self) -> float:
        """What is paid for, and counts towards the utility's maximum: the kW that its flow could carry."""
        span = self.utility_span
        return self.duty / span if span else 0.0

    @property
    def mass_flow(self) -> float | None:
        """The flow of its utility in kg/s, or None unless that has a Heat per mass."""
        utility = self.utility
        return self.utility_flow / utility.heat_per_mass if utility and utility.heat_per_mass else None

    @property
    def utility_cost(self) -> float:
        """The bill for a whole year."""
        return self.utility_flow * self.terms.price
