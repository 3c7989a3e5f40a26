"""Telling the rounding in typed figures from a real fault.

A figure stands for any value that would be typed so, whether rounded or cut short. If a network within those ranges
passes rating, the nearest such network is the one meant. It is found by linear programs over the rating's limits.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..._core.case import Case, Method, Stream
from ..._core.exchanger import RatedUnit, Side
from ..._core.heat_transfer import mean_difference
from ..._core.network import Match, Network
from ..._core.rating import (
    RELATIVE_TOLERANCE,
    TEMPERATURE_TOLERANCE,
    RatedNetwork,
    Violation,
    ViolationKind,
    rate_network,
)

Array = NDArray[np.float64]

# In steps of the last digit typed: a true value lies at most half a step below, and under a whole step above.
_BELOW, _ABOVE = 0.5, 0.99
# However few digits were typed, a step counts for no more than this share of the figure.
_COARSEST_STEP = 0.01
_MOST_ROUNDS = 8
# In steps, for missing a limit by rating's tolerance: far more than any move that would avoid it.
_PRICE_OF_A_MISS = 100.0
_DUTY, _HOT, _COLD = range(3)


class Decimals(NamedTuple):
    """How many were typed for a unit's figures; None for a blank fraction."""

    duty: int
    hot_fraction: int | None
    cold_fraction: int | None


class _Limit(NamedTuple):
    """A margin that must not be negative (a balance: must be zero), in multiples of rating's tolerance."""

    kind: ViolationKind
    subject: str | Match
    margin: float
    gradient: Array


def close_rounding(
    case: Case, typed: RatedNetwork, decimals: Sequence[Decimals], method: Method
) -> RatedNetwork | None:
    """The nearest network within the typed precision that passes rating; None if there is none."""
    start, steps = _figures(typed), _steps(typed, decimals)
    if typed.violations and real_faults(case, typed, decimals, method):
        return None
    rated = typed
    for _ in range(_MOST_ROUNDS):
        if not rated.violations:
            return rated
        moves = _least_moves(list(_limits(case, rated, method)), _figures(rated) - start, steps)
        if moves is None:
            return None
        rated = rate_network(case, typed.period, _with_figures(typed.network, start + moves), method)
    return None if rated.violations else rated


def real_faults(case: Case, typed: RatedNetwork, decimals: Sequence[Decimals], method: Method) -> list[Violation]:
    """The violations that no reading of the typed figures would remove, even one at a time."""
    steps = _steps(typed, decimals)
    beyond_reach = set()
    for limit in _limits(case, typed, method):
        sign = -1.0 if limit.kind == "balance" and limit.margin > 0 else 1.0
        gains = sign * limit.gradient * steps
        if sign * limit.margin + np.maximum(_ABOVE * gains, -_BELOW * gains).sum() < -1:
            beyond_reach.add((limit.kind, limit.subject))
    return [v for v in typed.violations if v.kind == "structure" or (v.kind, v.match or v.stream) in beyond_reach]


def _figures(rated: RatedNetwork) -> Array:
    """A row for each unit: duty, hot fraction, cold fraction."""
    return np.array([(unit.duty, unit.hot.fraction or 1.0, unit.cold.fraction or 1.0) for unit in rated.units])


def _with_figures(network: Network, figures: Array) -> Network:
    units = (
        replace(unit, duty=duty, hot_fraction=unit.hot_fraction and hot, cold_fraction=unit.cold_fraction and cold)
        for unit, (duty, hot, cold) in zip(network.units, figures.tolist(), strict=True)
    )
    return replace(network, units=tuple(units))


def _steps(typed: RatedNetwork, decimals: Sequence[Decimals]) -> Array:
    last_digit = np.array([[0.0 if places is None else 10.0**-places for places in row] for row in decimals])
    figures = _figures(typed).reshape(-1, 3)
    # A fraction is measured against the whole stream, but must stay well above zero.
    coarsest = np.minimum(_COARSEST_STEP, figures / 2)
    coarsest[:, _DUTY] = _COARSEST_STEP * figures[:, _DUTY]
    coarsest[:, _HOT:][figures[:, _HOT:] == 1] = 0.0
    return np.minimum(last_digit.reshape(-1, 3), coarsest)


def _least_moves(limits: Sequence[_Limit], moved: Array, steps: Array) -> Array | None:
    """The changes to the typed figures, least in steps, that meet the limits as linearised at `moved`."""
    from scipy.optimize import Bounds, LinearConstraint, milp

    if not steps.size:
        return None
    gradients = np.array([limit.gradient.ravel() for limit in limits])
    margins = np.array([limit.margin for limit in limits])
    is_balance = np.array([limit.kind == "balance" for limit in limits])
    # What rating already accepts need only get no worse: unrounded figures have no room to move.
    margins[np.abs(margins) <= 1] = 0.0
    least = gradients @ moved.ravel() - margins
    matrix = gradients * steps.ravel()
    # Limits that can only just be met together may contradict each other once linearised, so the curved ones may
    # be missed at a price. The next round makes that good, or rating refuses the outcome.
    misses = np.eye(len(limits))[:, ~is_balance]
    outcome = milp(
        np.repeat((1.0, _PRICE_OF_A_MISS), (2 * steps.size, misses.shape[1])),
        constraints=LinearConstraint(np.hstack((matrix, -matrix, misses)), least, np.where(is_balance, least, np.inf)),
        bounds=Bounds(0.0, np.repeat((_ABOVE, _BELOW, np.inf), (steps.size, steps.size, misses.shape[1]))),
    )
    if not outcome.success:
        return None
    up, down = outcome.x[: 2 * steps.size].reshape(2, *steps.shape)
    return (up - down) * steps


def _limits(case: Case, rated: RatedNetwork, method: Method) -> Iterator[_Limit]:
    for stream in rated.period.streams:
        yield from _stream_limits(rated, stream)
    for n, unit in enumerate(rated.units):
        (hot_in, hot_out), (cold_in, cold_out) = (_temperature_gradients(rated, n, s) for s in (unit.hot, unit.cold))
        ends = (hot_in - cold_out, hot_out - cold_in)
        margins: list[tuple[ViolationKind, float, Array]] = [
            ("approach", difference - case.settings.emat, gradient)
            for difference, gradient in zip(unit.end_differences, ends, strict=True)
        ]
        if method == "paper":
            margins.append(("branch", unit.hot.t_out - unit.hot.fluid.t_out, hot_out))
            margins.append(("branch", unit.cold.fluid.t_out - unit.cold.t_out, -cold_out))
        for kind, margin, gradient in margins:
            yield _Limit(kind, unit.match, margin / TEMPERATURE_TOLERANCE, gradient / TEMPERATURE_TOLERANCE)
        if np.isfinite(unit.area):
            yield from _area_limits(case, unit, _log_area_gradient(unit, n, ends), method)


def _own(rated: RatedNetwork, name: str) -> list[int]:
    return [n for n, unit in enumerate(rated.units) if name in (unit.match.hot, unit.match.cold)]


def _stream_limits(rated: RatedNetwork, stream: Stream) -> Iterator[_Limit]:
    own = _own(rated, stream.name)
    tolerance = RELATIVE_TOLERANCE * stream.duty
    gradient = np.zeros((len(rated.units), 3))
    gradient[own, _DUTY] = 1 / tolerance
    yield _Limit("balance", stream.name, rated.imbalances[stream.name] / tolerance, gradient)
    for stage in sorted({rated.units[n].match.stage for n in own}):
        branches = [n for n in own if rated.units[n].match.stage == stage]
        sides = [rated.units[n].hot if stream.is_hot else rated.units[n].cold for n in branches]
        gradient = np.zeros((len(rated.units), 3))
        gradient[branches, _HOT if stream.is_hot else _COLD] = -1 / RELATIVE_TOLERANCE
        spare = 1 - sum(side.fraction or 1.0 for side in sides)
        yield _Limit("fractions", stream.name, spare / RELATIVE_TOLERANCE, gradient)


def _temperature_gradients(rated: RatedNetwork, n: int, side: Side) -> tuple[Array, Array]:
    """How the inlet and the outlet of one side of unit `n` move with every figure."""
    inlet = np.zeros((len(rated.units), 3))
    stream, unit, fraction = side.fluid, rated.units[n], side.fraction or 1.0
    if not isinstance(stream, Stream):
        return inlet, inlet
    direction = 1 if stream.is_hot else -1
    upstream = [m for m in _own(rated, stream.name) if direction * (unit.match.stage - rated.units[m].match.stage) > 0]
    inlet[upstream, _DUTY] = stream.slope
    outlet = inlet.copy()
    outlet[n, _DUTY] = stream.slope / fraction
    outlet[n, _HOT if stream.is_hot else _COLD] = -stream.slope * unit.duty / fraction**2
    return inlet, outlet


def _log_area_gradient(unit: RatedUnit, n: int, ends: tuple[Array, Array]) -> Array:
    a, b = unit.end_differences
    mean, nudge = mean_difference(a, b, unit.lmtd), RELATIVE_TOLERANCE * unit.approach
    by_a = (mean_difference(a + nudge, b, unit.lmtd) - mean) / nudge
    by_b = (mean_difference(a, b + nudge, unit.lmtd) - mean) / nudge
    gradient = -(by_a * ends[0] + by_b * ends[1]) / mean
    gradient[n, _DUTY] += 1 / unit.duty
    return gradient


def _area_limits(case: Case, unit: RatedUnit, gradient: Array, method: Method) -> Iterator[_Limit]:
    settings, gradient = case.settings, gradient / RELATIVE_TOLERANCE
    if np.isfinite(settings.max_area):
        yield _Limit("area", unit.match, np.log(settings.max_area / unit.area) / RELATIVE_TOLERANCE, -gradient)
    if method == "paper" and settings.min_area > 0:
        yield _Limit("area", unit.match, np.log(unit.area / settings.min_area) / RELATIVE_TOLERANCE, gradient)
