"""One Newton step: the least of the quadratic model, with the limits linearised and penalised."""

import math

from ... import tuning
from ..compiler.jit import kernel
from ..state.layout import DUTY, NONE, Search
from ..state.numbering import both_ends
from ..state.region import gradient_at, is_free
from .derivatives import add_outer

_LEAST_PIVOT = 1e-14
_SPARE_PASSES = 6
_HELD = 1e12  # the curvature that holds a variable where it is, relative to its own


@kernel
def _along(s: Search, start: int) -> float:
    """The gradient at `start` times the direction in `scratch`."""
    total = 0.0
    for j in range(s.now.variables):
        total += s.gradients[start + j] * s.scratch[j]
    return total


@kernel
def _solve(s: Search) -> bool:
    """Solve factor * x = scratch in place by Cholesky's method. False if the matrix is not positive definite."""
    size, a, x = s.now.variables, s.factor, s.scratch
    for i in range(size):
        for j in range(i + 1):
            total = a[i * size + j]
            for k in range(j):
                total -= a[i * size + k] * a[j * size + k]
            if j < i:
                a[i * size + j] = total * a[j * size + j]
            elif total > _LEAST_PIVOT * abs(a[i * size + i]):
                a[i * size + i] = 1 / math.sqrt(total)
            else:
                return False
        total = x[i]
        for k in range(i):
            total -= a[i * size + k] * x[k]
        x[i] = total * a[i * size + i]
    for i in range(size - 1, -1, -1):
        value = x[i] = x[i] * a[i * size + i]
        for k in range(i):
            x[k] -= a[i * size + k] * value
    return True


@kernel
def _convexify(s: Search) -> bool:
    """Cancel more of the concavity in the duties. At a convexity of 1 none is left; beyond, this damps."""
    now, size = s.now, s.now.variables
    more = 0.25 if now.convexity == 0 else now.convexity if now.convexity < 1 else 9 * now.convexity
    now.convexity += more
    for r in range(now.rows):
        row = s.rows[r]
        add_outer(s, False, gradient_at(s, r, DUTY), more * row.concavity / s.units[row.unit].duty ** 2)
    if now.convexity > 1:
        for j in range(now.duty_variables, size):
            s.hessian[j * size + j] *= 10
    return now.convexity < 1e6


@kernel
def _aim(s: Search) -> bool:
    """Put into `scratch` the way from `step` to the model's least point, with the active limits as equalities."""
    size, twice = s.now.variables, 2 * s.knobs.stiffness
    while True:
        for i in range(size * size):
            s.factor[i] = s.hessian[i]
        for j in range(size):
            s.scratch[j] = -s.slope[j]
        for i in range(s.now.limits):
            limit = s.limits[i]
            if limit.active:
                add_outer(s, True, limit.gradient, twice * limit.scale**2)
                s.now.work += tuning.PRODUCT_WORK * size * size / 4
                for j in range(size):
                    s.scratch[j] -= twice * limit.slack * limit.scale * s.gradients[limit.gradient + j]
        for j in range(size * s.now.truncated):
            if s.queue[j]:
                s.factor[j * size + j] = _HELD * (abs(s.factor[j * size + j]) + s.rules.cost_scale)
                s.scratch[j] = s.factor[j * size + j] * s.step[j]
        s.now.work += tuning.PRODUCT_WORK * size * size * size / 6
        if _solve(s):
            break
        if not _convexify(s):
            return False
    for j in range(size):
        s.scratch[j] = 0.0 if s.now.truncated and s.queue[j] else s.scratch[j] - s.step[j]
    return True


@kernel
def _hold_period(s: Search, period: int) -> bool:
    """Mark a period's variables in `queue` as held where they are. Returns whether any others are still free."""
    for r in range(s.now.rows):
        row = s.rows[r]
        if s.units[row.unit].period == period:
            if row.variable != NONE:
                s.queue[row.variable] = 1
            for e in both_ends(row.unit):
                if s.ends[e].variable != NONE and is_free(s, e):
                    s.queue[s.ends[e].variable] = 1
    for j in range(s.now.variables):
        if not s.queue[j]:
            return True
    return False


@kernel
def _period_of(s: Search, variable: int) -> int:
    for r in range(s.now.rows):
        for e in both_ends(s.rows[r].unit):
            if s.ends[e].variable == variable and is_free(s, e):
                return s.units[s.rows[r].unit].period
    return NONE


@kernel
def _walk(s: Search) -> bool:
    """Go along `scratch` until a limit, an empty unit or too long a step is met. True if it is worth aiming again.

    An empty unit or too long a step ends the step. But where the periods are in step, each tends to empty the same
    unit, so only that period stops, and the others go on.
    """
    now = s.now
    length, met, stopped = 1.0, NONE, NONE
    for i in range(now.limits):
        limit = s.limits[i]
        limit.change = limit.scale * _along(s, limit.gradient)
        if not limit.active and limit.change < 0 and limit.linear + length * limit.change < 0:
            length, met = max(0.0, -limit.linear / limit.change), i
    for j in range(now.duty_variables, now.variables):
        if abs(s.step[j] + length * s.scratch[j]) > tuning.LONGEST_SPLIT_STEP and s.scratch[j] != 0:
            length = (math.copysign(tuning.LONGEST_SPLIT_STEP, s.scratch[j]) - s.step[j]) / s.scratch[j]
            stopped = _period_of(s, j) if s.knobs.in_step else 0
    for r in range(now.rows):
        row = s.rows[r]
        row.duty_change = _along(s, gradient_at(s, r, DUTY))
        left = s.units[row.unit].duty + row.duty_step
        if left + length * row.duty_change <= 0 and row.duty_change != 0:
            length, now.blocker, stopped = -left / row.duty_change, r, s.units[row.unit].period

    for j in range(now.variables):
        s.step[j] += length * s.scratch[j]
    for r in range(now.rows):
        s.rows[r].duty_step += length * s.rows[r].duty_change
    again = False
    for i in range(now.limits):
        limit = s.limits[i]
        limit.linear += length * limit.change
        if i == met or (met == NONE and limit.active and limit.linear > 0):
            limit.active, again = i == met, True
    if stopped == NONE:
        return again
    now.truncated = 1
    return s.knobs.in_step != 0 and _hold_period(s, stopped)


@kernel
def find_step(s: Search) -> bool:
    """Set `step`, the multipliers, and the model's forecast: `smooth_change` and `penalty_after`."""
    now, size = s.now, s.now.variables
    now.blocker, now.truncated, now.convexity = NONE, 0, 0.0
    for j in range(size):
        s.step[j], s.queue[j] = 0.0, 0
    for r in range(now.rows):
        s.rows[r].duty_step = 0.0
    for i in range(now.limits):
        limit = s.limits[i]
        limit.linear, limit.active = limit.slack, limit.slack < 0 or limit.multiplier > 0
    passes = 0
    while True:
        if not _aim(s):
            return False
        passes += 1
        if not _walk(s):
            break
        if passes > _SPARE_PASSES + size:
            now.truncated = 1
            break

    now.penalty_after = now.smooth_change = 0.0
    for i in range(now.limits):
        limit = s.limits[i]
        violation = max(0.0, -limit.linear)
        now.penalty_after += s.knobs.stiffness * violation**2
        if not now.truncated:
            limit.multiplier = 2 * s.knobs.stiffness * violation
    for i in range(size):
        rate = s.slope[i] + s.hessian[i * size + i] * s.step[i] / 2
        for j in range(i):
            rate += s.hessian[i * size + j] * s.step[j]
        now.smooth_change += rate * s.step[i]
    return math.isfinite(now.smooth_change)
