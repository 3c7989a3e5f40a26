"""The derivatives of all that follows from a unit's four end temperatures: its correction factor and branch flows."""

import math

from ..compiler.jit import kernel
from ..costing.correction import NEARLY_ZERO, least_correction, terminals
from ..costing.curves import LEAST_GAP, on_basis, true_slope
from ..state.layout import BRANCH_FLOW, COLD, CORRECTION, DUTY, HOT, LEAST_F, LOG_AREA, WARM_GAP, Search
from ..state.numbering import cold_end, end_of, hot_end
from ..state.region import gradient_at

Weights = tuple[float, float, float, float]


@kernel
def combine(s: Search, r: int, start: int, weights: Weights) -> None:
    """Set the gradient at `start` to a sum over a row's basis."""
    size, g, first = s.now.variables, s.gradients, gradient_at(s, r, WARM_GAP)
    for j in range(size):
        gaps = weights[0] * g[first + j] + weights[1] * g[first + size + j]
        g[start + j] = gaps + weights[2] * g[first + 2 * size + j] + weights[3] * g[first + 3 * size + j]


@kernel
def pull(s: Search, r: int, times: float, weights: Weights) -> None:
    """Add to the Lagrangian's slope on a row's basis."""
    row = s.rows[r]
    row.by_warm_gap += times * weights[0]
    row.by_cool_gap += times * weights[1]
    row.by_hot_outlet += times * weights[2]
    row.by_cold_outlet += times * weights[3]


@kernel
def _ratio_slope(y: float) -> float:
    """The derivative of log T(y)."""
    if abs(y) < 1e-3:
        return -2 * y / 3
    t = 1 - 2 / (math.exp(min(2 * y, 700.0)) + 1)
    return (1 - t * t) / t - 1 / y


@kernel
def _weights(s: Search, u: int, by_spread: float, by_skew: float) -> Weights:
    """Derivatives by the log of a unit's spread and by its skew, as derivatives on its basis."""
    hot, cold, skew = s.ends[hot_end(u)], s.ends[cold_end(u)], s.units[u].skew
    a, b, drop, rise = terminals(s, u)
    lean = a / (a - b) - 1 / (2 * skew) if abs(skew) > NEARLY_ZERO else 0.5 + skew / 6
    by_a, by_b = (by_skew / 2 - by_spread * lean) / a, (-by_skew / 2 - by_spread * (1 - lean)) / b
    by_change = by_spread / (drop * drop + rise * rise)
    by_hot_in, by_hot_out = by_a + by_change * drop, by_b - by_change * drop
    by_cold_out, by_cold_in = by_change * rise - by_a, -by_change * rise - by_b
    warm = on_basis(
        0.0, by_hot_in * true_slope(s, hot.node, hot.warm), by_cold_out * true_slope(s, cold.node, cold.warm)
    )
    cool = on_basis(
        1.0, by_hot_out * true_slope(s, hot.node, hot.cool), by_cold_in * true_slope(s, cold.node, cold.cool)
    )
    return warm[0], cool[1], cool[2], warm[3]


@kernel
def add_correction(s: Search, r: int, marginal: float, curvature: float) -> None:
    """Add -log F to the gradient of a row's log area, and set that of its limit on F.

    Of the curvature of -log F, the Hessian gets only the part along its own gradient, which is the one that grows
    without bound.
    """
    row, size, g = s.rows[r], s.now.variables, s.gradients
    unit, limit = s.units[row.unit], s.limits[row.first_limit + row.cuts]
    if unit.spread == 0:
        combine(s, r, gradient_at(s, r, LEAST_F), (0.0, 0.0, 0.0, 0.0))
        return
    shells, least = unit.rated_shells, least_correction(s, unit.device)
    w, by_y = unit.spread / shells, _ratio_slope(unit.skew / shells) / shells
    weights = _weights(s, row.unit, w / least * _ratio_slope(w / least), -by_y)
    combine(s, r, gradient_at(s, r, LEAST_F), weights)
    pull(s, r, -limit.multiplier * limit.scale, weights)

    inverse = math.exp(unit.log_area - unit.log_plain)
    if not 1 < inverse < (1 - 1e-9) / (LEAST_GAP * least):
        return
    z = math.tanh(w * inverse)
    steepness = z / (max(1 - z * z, 1e-15) * w * inverse)
    weights = _weights(s, row.unit, steepness - 1, steepness * by_y)
    own, area = gradient_at(s, r, CORRECTION), gradient_at(s, r, LOG_AREA)
    combine(s, r, own, weights)
    pull(s, r, marginal, weights)
    bend = steepness * (1 + 2 * z * z / max(1 - z * z, 1e-15) - steepness) / max(steepness - 1, NEARLY_ZERO) ** 2
    for i in range(size):
        on_area = curvature * g[own + i]
        on_own = curvature * (g[area + i] + g[own + i]) + marginal * max(bend, 0.0) * g[own + i]
        if on_area != 0 or on_own != 0:
            for j in range(i + 1):
                s.hessian[i * size + j] += on_area * g[area + j] + on_own * g[own + j]
    for j in range(size):
        g[area + j] += g[own + j]


@kernel
def add_branch_flow(s: Search, r: int, i: int) -> None:
    """Set the gradient of limit i of a row: duty / F, less the least share of the branch's change of temperature."""
    limit, least, u = s.limits[i], s.rules.min_fraction, s.rows[r].unit
    side = HOT if limit.gradient == gradient_at(s, r, BRANCH_FLOW + HOT) else COLD
    weights = (-least, 0.0, least, -least) if side == HOT else (0.0, -least, least, -least)
    combine(s, r, limit.gradient, weights)
    pull(s, r, -limit.multiplier, weights)
    duty, resistance = gradient_at(s, r, DUTY), s.nodes[s.ends[end_of(u, side)].node].resistance
    for j in range(s.now.duty_variables):
        s.gradients[limit.gradient + j] += resistance * s.gradients[duty + j]
