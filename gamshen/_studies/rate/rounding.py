"""Telling the rounding in typed figures from a real fault.

A figure stands for any value that would be typed so, whether rounded or cut short. If a network within those ranges
passes rating, the nearest such network is the one meant. It is found by linear programs over the rating's limits,
whose slopes come from rating the network again with each figure nudged.
"""

import math
from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..._core.case import Case, Method
from ..._core.checks import network_checks
from ..._core.limits import AREA_TOLERANCE, EMAT, INSTALLED_AREA, TEMPERATURE_TOLERANCE, Check
from ..._core.rating import RatedNetwork, Violation, rate_network

Array = NDArray[np.float64]

# In steps of the last digit typed: a true value lies at most half a step below, and under a whole step above.
_BELOW, _ABOVE = 0.5, 0.99
# However few digits were typed, a step counts for no more than this share of a duty, or this much of a share.
_COARSEST_STEP = 0.01
# A figure whose step is a smaller share of it than this was not rounded.
_FINEST_STEP = 1e-9
_NUDGE = 0.01  # steps
# In rating's tolerances: room for the error of a nudged slope, without which balances could contradict each other.
_SLOPE_ERROR = 1e-3
_MOST_ROUNDS = 8
# In steps, for missing a limit by rating's tolerance: far more than any move that would avoid it.
_PRICE_OF_A_MISS = 100.0


class Decimals(NamedTuple):
    """How many were typed for a unit's figures, which are named as in `Unit`; None for a blank."""

    duty: int
    hot_fraction: int | None
    cold_fraction: int | None
    utility_span: int | None = None


class _Figure(NamedTuple):
    """A rounded figure of the units at these places: those in series on a branch have one fraction."""

    name: str
    places: list[int]
    step: float


def close_rounding(
    case: Case, typed: RatedNetwork, decimals: Sequence[Decimals], method: Method, installed: Sequence[float] = ()
) -> RatedNetwork | None:
    """The nearest network within the typed precision that passes rating; None if there is none.

    With `installed`, each unit must also fit into that area.
    """

    def is_sound(rated: RatedNetwork) -> bool:
        pairs = zip(rated.units, installed, strict=False)
        return not rated.violations and all(unit.area <= area * (1 + AREA_TOLERANCE) for unit, area in pairs)

    if is_sound(typed):
        return typed
    readings = _Readings(case, typed, decimals, method, installed)
    if not readings.figures or readings.beyond_reach():
        return None
    moves = np.zeros(len(readings.figures))
    for _ in range(_MOST_ROUNDS):
        if (least := _least_moves(*readings.linearised(moves, range(moves.size)), moves)) is None:
            return None
        if is_sound(rated := readings.rated(moves := least)):
            return rated
    return None


def real_faults(case: Case, typed: RatedNetwork, decimals: Sequence[Decimals], method: Method) -> list[Violation]:
    """The violations that no reading of the typed figures would remove, even one at a time."""
    real = {(check.limit.kind, check.subject) for check in _Readings(case, typed, decimals, method, ()).beyond_reach()}
    return [v for v in typed.violations if v.kind == "structure" or (v.kind, v.match or v.stream) in real]


class _Readings:
    """The networks that the typed one may stand for. A reading is each figure's move, in steps."""

    def __init__(
        self, case: Case, typed: RatedNetwork, decimals: Sequence[Decimals], method: Method, installed: Sequence[float]
    ) -> None:
        self._case, self._typed, self._method, self._installed = case, typed, method, installed
        figures: dict[Hashable, _Figure] = {}
        for n, (unit, own) in enumerate(zip(typed.network.units, decimals, strict=True)):
            branches = {"hot_fraction": (unit.hot, unit.hot_branch), "cold_fraction": (unit.cold, unit.cold_branch)}
            for name, places in own._asdict().items():
                value = getattr(unit, name)
                if places is None or value is None or (name != "duty" and value == 1):
                    continue
                # A share is measured against the whole, but must stay well above zero.
                coarsest = _COARSEST_STEP * value if name == "duty" else min(_COARSEST_STEP, value / 2)
                stream, branch = branches.get(name, (None, None))
                if (step := min(10.0**-places, coarsest)) > _FINEST_STEP * value:
                    figures.setdefault((name, stream, branch or n), _Figure(name, [], step)).places.append(n)
        self.figures = list(figures.values())

    def rated(self, moves: Array) -> RatedNetwork:
        network = self._typed.network
        units = list(network.units)
        for (name, places, step), move in zip(self.figures, moves.tolist(), strict=True):
            if not move:
                continue
            for n in places:
                units[n] = replace(units[n], **{name: getattr(units[n], name) + move * step})
        return rate_network(self._case, self._typed.period, replace(network, units=tuple(units)), self._method)

    def beyond_reach(self) -> list[Check]:
        """The limits that stay broken however the figures are read. Only those on the same fluids have a say."""
        moves, units = np.zeros(len(self.figures)), self._typed.network.units
        broken = [check.subject for check in self._checks(moves) if not check.is_kept]
        fluids = {name for subject in broken for name in ([subject] if isinstance(subject, str) else subject[:2])}
        near = {n for n, unit in enumerate(units) if unit.hot in fluids or unit.cold in fluids}
        checks, slopes = self.linearised(moves, [f for f, own in enumerate(self.figures) if near & {*own.places}])
        gains = np.maximum(_ABOVE * slopes, -_BELOW * slopes).sum(axis=1)
        return [check for check, gain in zip(checks, gains, strict=True) if check.room + gain < -1]

    def linearised(self, moves: Array, figures: Iterable[int]) -> tuple[list[Check], Array]:
        """Return the checks at this reading, and for each the room that it gains from a step of each figure."""
        checks = list(self._checks(moves))
        slopes = np.zeros((len(checks), len(moves)))
        for f in figures:
            pairs = zip(checks, self._checks(moves + _NUDGE * (np.arange(moves.size) == f)), strict=True)
            slopes[:, f] = [(after.room - before.room) / _NUDGE for before, after in pairs]
        # An area has no slope at a temperature cross: there the approach leads the way.
        known = [n for n, check in enumerate(checks) if math.isfinite(check.room) and np.isfinite(slopes[n]).all()]
        return [checks[n] for n in known], slopes[known]

    def _checks(self, moves: Array) -> Iterator[Check]:
        """Yield the rating's checks and the typed areas. Both ends of a unit are added, as either may become tight."""
        rated = self.rated(moves)
        yield from network_checks(rated)
        for unit in rated.units:
            for difference, part in zip(unit.end_differences, (unit.slices[0], unit.slices[-1]), strict=True):
                yield Check(EMAT, unit.match, difference, part.least_approach, TEMPERATURE_TOLERANCE)
        for unit, area in zip(rated.units, self._installed, strict=False):
            yield Check(INSTALLED_AREA, unit.match, unit.area, area)


def _least_moves(checks: Sequence[Check], slopes: Array, moved: Array) -> Array | None:
    """Return the reading with the least moves that passes the checks, as linearised at `moved`."""
    from scipy.optimize import Bounds, LinearConstraint, milp

    sizes = np.array([check.room for check in checks])
    # What rating already accepts need only get no worse: unrounded figures have no room to move.
    sizes[np.abs(sizes) <= 1] = 0.0
    # Limits that can only just be met together may contradict each other once linearised, so the curved ones may
    # be missed at a price. The next round makes that good, or rating refuses the outcome.
    misses = np.eye(len(checks))[:, [check.limit.kind != "balance" for check in checks]]
    counts = (moved.size, moved.size, misses.shape[1])
    outcome = milp(
        np.repeat((1.0, 1.0, _PRICE_OF_A_MISS), counts),
        constraints=LinearConstraint(np.hstack((slopes, -slopes, misses)), slopes @ moved - sizes - _SLOPE_ERROR),
        bounds=Bounds(0.0, np.repeat((_ABOVE, _BELOW, np.inf), counts)),
    )
    return outcome.x[: moved.size] - outcome.x[moved.size : 2 * moved.size] if outcome.success else None
