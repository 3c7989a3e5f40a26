"""Matching streams outward from a pinch, without spoiling what is left.

It goes up in shifted temperature. Hot streams *give* all their heat, from their cool ends on, to cold ones that
*take* it; below a pinch, the caller mirrors the problem. Each step joins a few streams in a *bundle*: one stage, with
isothermal mixing. The *slack* at a level is what takers still need below it, less what givers still have below it.
While no slack is negative, the rest can be matched without further utility.
"""

import math
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from .. import tuning

Stage = list[tuple[int, int, float]]  # giver, taker and duty of each unit

_NEAR = 1e-7  # K, and share of a stream's heat
_PROBE = 1e-3  # K above a front, where heat capacities are compared


class BundleLimits(NamedTuple):
    """A bundle may `waste` so many kW, and have `most` streams. A `stride`, in K, is worth finishing a stream."""

    waste: float
    stride: float
    most: int


class _Bundle(NamedTuple):
    score: float
    duty: float
    members: np.ndarray


class PinchMatching:
    """`heat` has what each stream holds below each of the `levels`. `allowed` says which pairs may meet."""

    def __init__(
        self,
        levels: np.ndarray,
        heat: np.ndarray,
        gives: np.ndarray,
        allowed: np.ndarray,
        limits: BundleLimits,
        random: np.random.Generator,
    ) -> None:
        self._kinks, self._heat, self._gives, self._allowed = levels, heat, gives, allowed
        self._limits, self._random = limits, random
        self._total, self._used = heat[:, -1], np.zeros(len(heat))
        self._fronts = levels[np.maximum(np.argmax(heat > 0, axis=1) - 1, 0)]
        self._ends = levels[np.argmax(heat >= self._total[:, None], axis=1)]

    def stages(self) -> Iterator[Stage]:
        """Heat that finds no taker is passed over, for a utility. Then the stage is empty."""
        gives, fronts, skipped = self._gives, self._fronts, np.zeros(len(self._heat))
        while True:
            is_open = (self._used < self._total * (1 - _NEAR)) & (fronts < self._ends)
            givers = np.flatnonzero(is_open & gives)
            if not len(givers) or len(givers) == is_open.sum():
                return
            self._survey(is_open)
            lowest = givers[fronts[givers] <= fronts[givers].min() + _NEAR]
            first = int(lowest[np.argmax(self._left[lowest, -1] / (self._ends - fronts)[lowest])])
            takers = is_open & ~gives & self._allowed[first]
            ready = takers & (fronts <= fronts[first] + _NEAR)
            if not ready.any():
                lowest_taker = fronts[takers].min(initial=math.inf)
                self._advance(first, np.interp(lowest_taker, self._levels, self._left[first]))
                yield []
            elif (bundle := self._best_bundle(first, ready | (is_open & gives))).score < tuning.WORTHLESS_SCORE:
                skip = max(self._limits.waste, skipped[first], 1e-4 * self._total[first])
                skipped[first] += skip
                self._advance(first, skip)
                yield []
            else:
                yield self._build(bundle)

    def _survey(self, is_open: np.ndarray) -> None:
        """Tabulate the heat that is left, on levels between which it is linear."""
        kinks, fronts = self._kinks, self._fronts[is_open]
        self._levels = np.unique(np.concatenate([kinks[kinks > fronts.min()], fronts]))
        place = np.interp(self._levels, kinks, np.arange(len(kinks)))
        below = np.minimum(place.astype(int), len(kinks) - 2)
        heat = self._heat[is_open]
        heat = heat[:, below] + (place - below) * (heat[:, below + 1] - heat[:, below])
        self._left = np.zeros((len(is_open), len(place)))
        self._left[is_open] = np.maximum(heat - self._used[is_open, None], 0.0)
        slack = self._left[~self._gives].sum(axis=0) - self._left[self._gives].sum(axis=0)
        self._room = np.maximum(slack, 0.0) + self._limits.waste

    def _advance(self, n: int, duty: float) -> None:
        self._used[n] += duty
        heat = self._heat[n]
        above = min(int(np.searchsorted(heat, self._used[n], side="right")), len(heat) - 1)
        self._fronts[n] = np.interp(self._used[n], heat[above - 1 : above + 1], self._kinks[above - 1 : above + 1])

    def _best_bundle(self, first: int, free: np.ndarray) -> _Bundle:
        """Grown from one giver, by the `free` stream that helps most. Failing any, by the one that balances best."""
        gives, left = self._gives, self._left
        probe = min(int(np.searchsorted(self._levels, self._fronts[first] + _PROBE)), len(self._levels) - 1)
        members = np.array([first])
        best = _Bundle(-1.0, 0.0, members)
        while len(members) < self._limits.most:
            last = members[-1]
            free[last] = False
            free &= self._allowed[last] | (gives == gives[last])
            new = np.flatnonzero(free & ~gives if len(members) == 1 else free)
            if not len(new):
                break
            bundles = np.column_stack([np.tile(members, (len(new), 1)), new])
            given, taken = (
                left[members[side[members]]].sum(axis=0) + left[new] * side[new, None] for side in (gives, ~gives)
            )
            duties = self._most_duties(bundles, given, taken)
            scores = self._scores(bundles, given, taken, duties)
            k = np.argmax(scores)
            if scores[k] > best.score:
                best = _Bundle(scores[k], duties[k], bundles[k])
            elif best.score > tuning.FAIR_SCORE:
                break
            if scores[k] < tuning.WORTHLESS_SCORE:
                k = np.argmin(np.where(left[new, probe] > 0, abs(taken - given)[:, probe], math.inf))
            members = bundles[k]
        return best

    def _most_duties(self, bundles: np.ndarray, given: np.ndarray, taken: np.ndarray) -> np.ndarray:
        """For each bundle, the most that keeps its takers below its givers, and leaves no slack negative."""
        lowest_end = np.where(self._gives[bundles], self._ends[bundles], math.inf).min(axis=1)
        overdraft = taken - given - self._room
        limits = (
            given[:, -1],
            taken[np.arange(len(bundles)), np.searchsorted(self._levels, lowest_end)],
            _at_crossing(given - taken - _NEAR * given[:, -1:], taken),
            _at_crossing(overdraft, taken),
            np.where(overdraft > 0, given + self._room, math.inf).min(axis=1),
        )
        return np.minimum.reduce(limits)

    def _scores(self, bundles: np.ndarray, given: np.ndarray, taken: np.ndarray, duties: np.ndarray) -> np.ndarray:
        """Streams finished and strides made for each unit, marked down for the share of the slack that is used."""
        fronts, ends, duty = self._fronts[bundles], self._ends[bundles], duties[:, None]
        levels, stride, units = np.broadcast_to(self._levels, given.shape), self._limits.stride, bundles.shape[1] - 1
        reached = [_at_crossing(side - duty * (1 - _NEAR), levels)[:, None] for side in (given, taken)]
        ways = np.clip(np.where(self._gives[bundles], *reached), fronts, ends) - fronts
        progress = (ways >= 0.9999 * (ends - fronts)).sum(axis=1) + ways.sum(axis=1) / stride
        used = (np.minimum(taken, duty) - np.minimum(given, duty)) / self._room
        effort = units + tuning.THRIFT * (used[:, 1:] * np.diff(self._levels)).sum(axis=1) / stride
        luck = np.exp(tuning.SCORE_NOISE * self._random.normal(size=len(bundles)))
        return np.where((ways.min(axis=1) > 0) & (duties > 0), luck * progress / effort, 0.0)

    def _build(self, bundle: _Bundle) -> Stage:
        """Each side's streams advance to one level. They are paired off in turn, which takes the fewest units."""
        sides = [bundle.members[self._gives[bundle.members] == gives] for gives in (True, False)]
        sums = []
        for side in sides:
            together = self._left[side].sum(axis=0)
            level = _at_crossing(together[None] - bundle.duty, self._levels[None])[0]
            duties = [np.interp(level, self._levels, self._left[n]) for n in side]
            for n, duty in zip(side, duties, strict=True):
                self._advance(n, duty)
            sums.append(np.cumsum(duties))
        cuts = np.unique(np.minimum(np.concatenate([[0.0], *sums]), min(own[-1] for own in sums)))
        stage = []
        for low, high in pairwise(cuts):
            if high - low > _NEAR * bundle.duty:
                giver, taker = (int(side[np.searchsorted(own, high)]) for side, own in zip(sides, sums, strict=True))
                stage.append((giver, taker, high - low))
        return stage


def _at_crossing(excess: np.ndarray, values: np.ndarray) -> np.ndarray:
    """For each row, its value where the excess first passes zero; infinite if it never does."""
    rows, after = np.arange(len(excess)), np.argmax(excess > 0, axis=1)
    before = np.maximum(after - 1, 0)
    low, high = excess[rows, before], excess[rows, after]
    part = -low / np.where(high > low, high - low, math.inf)
    return np.where(high > 0, values[rows, before] + part * (values[rows, after] - values[rows, before]), math.inf)
