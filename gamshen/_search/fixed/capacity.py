"""The most heat that one installed device can pass, and how its limits move with the conditions around it."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import repeat
from typing import NamedTuple

from scipy.optimize import brentq

from ..._core.case import Installed, Terms
from ..._core.exchanger import RatedUnit, Side
from ..._core.fluids import Fluid, Stream, Utility
from ..._core.limits import AREA_TOLERANCE, TEMPERATURE_TOLERANCE
from ..._core.network import Unit

# Steps aim at the limits themselves. They may land beyond them by this share of what the rating lets pass.
_LEEWAY = 0.2
# The duty, as a share of the most that the flows could carry, at which a unit is asked whether it can run at all.
_TRICKLE = 1e-9
# Approaches are counted in units of so many K, which makes their slacks about as large as that of the area.
_KELVIN = 50.0
_NUDGE = 1e-7  # for a slope, as a share of the figure that moves
_JUMP = 1e-5  # a device at its capacity with this much slack in every limit has met a jump in one of them
_CURVED = 2  # the first so many slacks are not linear in the heats, even for streams of one segment
_REMEMBERED = 64  # conditions, for each device


class Conditions(NamedTuple):
    """What a device is given: the kW that each stream has exchanged before it, and each side's flow.

    A stream's flow is its fraction. A flexible utility's is the kW that it would carry over its whole range.
    """

    hot_start: float = 0.0
    cold_start: float = 0.0
    hot_flow: float = 1.0
    cold_flow: float = 1.0


class Tangent(NamedTuple):
    """One limit as a straight line: its slack with no duty, and its slopes on the duty and on the conditions.

    It `is_true` to the limit if that is straight itself, or is reached at the point where the line was drawn.
    """

    slack: float
    on_duty: float
    on: Conditions
    is_true: bool = False


@dataclass(frozen=True)
class Exchanger:
    """An installed device with the two fluids that it is piped to in one period."""

    device: Installed
    piped: Unit
    hot: Fluid
    cold: Fluid
    terms: Terms
    _capacities: dict[Conditions, float] = field(default_factory=dict, compare=False, init=False)
    _tangents: dict[Conditions, list[Tangent]] = field(default_factory=dict, compare=False, init=False)

    @cached_property
    def most(self) -> float:
        """The duty of its smaller stream."""
        return min(fluid.duty for fluid in (self.hot, self.cold) if isinstance(fluid, Stream))

    @cached_property
    def _reaches(self) -> tuple[float, float]:
        return _reach(self.hot), _reach(self.cold)

    def rated(self, duty: float, at: Conditions) -> RatedUnit:
        hot, cold = (
            _side(self.hot, duty, at.hot_start, at.hot_flow),
            _side(self.cold, duty, at.cold_start, at.cold_flow),
        )
        return RatedUnit(self.piped.match, duty, hot, cold, self.terms)

    def trickle(self, at: Conditions) -> float:
        return _TRICKLE * self.most * min(1.0, at.hot_flow, at.cold_flow)

    def slacks(self, duty: float, at: Conditions) -> list[float]:
        """The room left in the area, in F, in how far each side may go, and in the approach at each end of each slice.

        Only a device that is still to be bought has a Minimum correction factor.
        """
        unit, (hot_reach, cold_reach) = self.rated(duty, at), self._reaches
        least = self.terms.settings.min_correction
        factor = 1.0 if self.piped.is_existing or not unit.shells else unit.correction - least
        room = [
            1 - unit.area / self.device.area,
            factor,
            1 - unit.hot.stop / hot_reach,
            1 - unit.cold.stop / cold_reach,
        ]
        for part in unit.slices:
            room += [(end - part.least_approach) / _KELVIN for end in part.end_differences]
        return room

    def least_slack(self, duty: float, at: Conditions) -> float:
        """This is negative where a limit is broken by more than the leeway. It stays finite at a temperature cross."""
        area, factor, hot, cold, *approaches = self.slacks(duty, at)
        area = 1 / (1 - area) - 1 if area < 0 else area
        approach = min(approaches) + _LEEWAY * TEMPERATURE_TOLERANCE / _KELVIN
        return min(area + _LEEWAY * AREA_TOLERANCE, approach, min(factor, hot, cold) + _TRICKLE)

    def allowed(self, duty: float, at: Conditions) -> float:
        """As much of a duty as keeps every limit."""
        if at not in self._capacities and self.least_slack(duty, at) >= 0:
            return duty
        return min(duty, self.capacity(at, duty))

    def capacity(self, at: Conditions, guess: float) -> float:
        """The largest duty that keeps every limit. It is 0 if the device has to be bypassed."""
        if at not in self._capacities:
            if len(self._capacities) > _REMEMBERED:
                self._capacities.clear()
                self._tangents.clear()
            self._capacities[at] = self._largest_duty(at, guess)
        return self._capacities[at]

    def tangents(self, at: Conditions, guess: float, varies: Sequence[bool]) -> list[Tangent]:
        """The limits where the device is at its capacity, with their slopes on the conditions that vary."""
        capacity = self.capacity(at, guess)
        if capacity and at not in self._tangents:
            slacks, flat = self.slacks(capacity, at), repeat(0.0)
            moves = [True, *varies]
            slopes = [self._slopes(capacity, at, slacks, n) if moves[n] else flat for n in range(len(moves))]
            self._tangents[at] = [
                Tangent(slack - on_duty * capacity, on_duty, Conditions(*others), n >= _CURVED or slack < _TRICKLE)
                for n, (slack, on_duty, *others) in enumerate(zip(slacks, *slopes, strict=False))
                if on_duty or any(others)
            ]
            if capacity < self.most and min(slacks) > _JUMP:
                self._tangents[at].append(self._edge(capacity, at, varies))
        return self._tangents.get(at, [])

    def _edge(self, capacity: float, at: Conditions, varies: Sequence[bool]) -> Tangent:
        """The capacity itself as a limit. It serves at a kink, beyond which a wider approach would suddenly hold."""
        slopes = [0.0] * len(at)
        for n, easing in enumerate(self._easings(at)):
            if varies[n]:
                nudged = at._replace(**{at._fields[n]: at[n] + _JUMP * easing})
                slopes[n] = (self._largest_duty(nudged, capacity) - capacity) / (_JUMP * easing)
        return Tangent(capacity, -1.0, Conditions(*slopes))

    def _largest_duty(self, at: Conditions, guess: float) -> float:
        return largest_duty(lambda duty: self.least_slack(duty, at), self.trickle(at), guess, self.most)

    def _easings(self, at: Conditions) -> Conditions:
        """The size of each condition, with the sign of a change that eases the limits."""
        hot, cold = (fluid.duty if isinstance(fluid, Stream) else 1.0 for fluid in (self.hot, self.cold))
        return Conditions(-hot, -cold, at.hot_flow, at.cold_flow)

    def _slopes(self, duty: float, at: Conditions, slacks: list[float], n: int) -> Iterable[float]:
        """How each slack changes with figure n, where the duty is figure 0 and the conditions follow it.

        The figure is first nudged the way that eases the limits, since the area may be infinite beyond them.
        """
        point = (duty, *at)
        easing = _NUDGE * (-duty, *self._easings(at))[n]
        for nudge in (easing, -easing):
            nudged = [figure + nudge if k == n else figure for k, figure in enumerate(point)]
            after = self.slacks(nudged[0], Conditions(*nudged[1:]))
            if len(after) == len(slacks) and after[0] > -math.inf:
                return [(new - old) / nudge for new, old in zip(after, slacks, strict=True)]
        return repeat(0.0)


def largest_duty(slack: Callable[[float], float], least: float, guess: float, most: float) -> float:
    """The largest duty up to `most` at which a falling slack is not negative, or 0 if even `least` is too much."""
    known: dict[float, float] = {}

    def remembered(duty: float) -> float:
        if duty not in known:
            known[duty] = slack(duty)
        return known[duty]

    # Slacks are scaled so that the root mostly lies within a few times the slack of a good guess.
    for _ in range(2):
        if least < guess < most:
            least, most = (guess, most) if remembered(guess) >= 0 else (least, guess)
            guess *= 1 + 2 * remembered(guess)
    if remembered(most) < 0 <= remembered(least):
        brentq(remembered, least, most, xtol=1e-300, rtol=_TRICKLE, disp=False)
    return max((duty for duty, room in known.items() if room >= 0), default=0.0)


def _has_flow(fluid: Fluid) -> bool:
    """Whether the flow of a fluid through a unit can be chosen apart from the duty."""
    return isinstance(fluid, Stream) or fluid.may_stop_short


def _side(fluid: Fluid, duty: float, start: float, flow: float) -> Side:
    return Side(fluid, start, start + duty / flow if _has_flow(fluid) else 1.0, math.nan, flow)


def _reach(fluid: Fluid) -> float:
    """How far a branch may go along its fluid: in kW of the whole stream, or as a share of a utility's range."""
    if isinstance(fluid, Utility):
        return 1.0 if fluid.may_stop_short else math.inf
    if fluid.parts:
        return fluid.duty
    if fluid.t_limit is None or fluid.is_isothermal:
        return math.inf
    return (fluid.t_limit - fluid.t_in) / fluid.slope
