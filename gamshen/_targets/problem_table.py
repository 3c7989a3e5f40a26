"""Pinch analysis: the least utility that a period needs at EMAT, its pinches and its composite curves."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from .._core.case import Case, Period, Stream

# Temperatures that agree to this many decimals are one level: unit conversions leave a residue near 1e-13 K.
_LEVEL_DECIMALS = 9
# A heat flow below this share of all the streams' duties is rounding error.
_NO_FLOW = 1e-11


class Point(NamedTuple):
    """A corner of a curve, in kW and K."""

    heat: float
    temperature: float


Curve = tuple[Point, ...]


@dataclass(frozen=True)
class Targets:
    """What no network can beat at EMAT, even with every match allowed and utilities at any temperature.

    `hot_utility` and `cold_utility` are in kW. `pinches` are (hot, cold) temperatures in K, hottest first; a threshold
    problem has none. Curves rise in temperature. The cold composite starts at the cold utility target, and the grand
    composite is on the shifted scale: hot streams EMAT / 2 down, cold streams EMAT / 2 up.
    """

    hot_utility: float
    cold_utility: float
    pinches: tuple[tuple[float, float], ...]
    hot_composite: Curve
    cold_composite: Curve
    grand_composite: Curve


def energy_targets(case: Case, period: Period) -> Targets:
    """The problem table: cascade each interval's surplus down, and add what keeps it from going negative."""
    half = case.settings.emat / 2
    # Summed from the bottom up, what the cold streams take less what the hot ones give is the heat that must come down.
    demand = _accumulate((s, -half, -1.0) if s.is_hot else (s, half, 1.0) for s in period.streams)
    if not demand:
        return Targets(0.0, 0.0, (), (), (), ())
    least = min(point.heat for point in demand)
    noise = _NO_FLOW * sum(stream.duty for stream in period.streams)
    cascade = tuple(Point(heat - least if heat - least > noise else 0.0, level) for heat, level in demand)
    cold_utility, hot_utility = cascade[0].heat, cascade[-1].heat
    # No flow at either end of the cascade only says that one utility is not needed.
    pinched = dict.fromkeys(level for heat, level in reversed(cascade[1:-1]) if heat == 0)
    cold_composite = _accumulate((stream, 0.0, 1.0) for stream in period.cold_streams)
    return Targets(
        hot_utility,
        cold_utility,
        pinches=tuple((_level(level + half), _level(level - half)) for level in pinched),
        hot_composite=_accumulate((stream, 0.0, 1.0) for stream in period.hot_streams),
        cold_composite=tuple(Point(heat + cold_utility, level) for heat, level in cold_composite),
        grand_composite=cascade,
    )


def _level(temperature: float) -> float:
    return round(temperature, _LEVEL_DECIMALS)


def _accumulate(terms: Iterable[tuple[Stream, float, float]]) -> Curve:
    """The heat below each temperature, of streams given with a shift and a sign. One at a single level makes a step."""
    steps: dict[float, float] = defaultdict(float)
    glides = []
    for stream, shift, sign in terms:
        low, high = sorted((_level(stream.t_in + shift), _level(stream.t_out + shift)))
        if low == high:
            steps[low] += sign * stream.duty
        else:
            glides.append((low, high, sign * stream.duty))
    levels = sorted({*steps, *(end for low, high, _ in glides for end in (low, high))})
    points = []
    heat = 0.0
    for below, level in pairwise(levels[:1] + levels):
        heat += sum(duty * (level - below) / (high - low) for low, high, duty in glides if low <= below < high)
        points.append(Point(heat, level))
        if level in steps:
            heat += steps[level]
            points.append(Point(heat, level))
    return tuple(points)
