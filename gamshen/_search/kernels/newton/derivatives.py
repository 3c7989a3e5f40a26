"""The slope and the curvature of the region's cost. Only the Hessian's lower triangle is kept."""

from ... import tuning
from ..compiler.jit import kernel
from ..costing.curves import on_basis
from ..costing.devices import soft_share
from ..costing.quotas import budgets
from ..state.layout import (
    BASIS,
    BEND,
    BRANCH_FLOW,
    COLD,
    COOL_GAP,
    DUTY,
    HOT,
    LOG_AREA,
    NONE,
    OUTLET,
    SHAPE,
    SLOPE,
    WARM_GAP,
    Search,
)
from ..state.numbering import seat_of, side_of
from ..state.region import gradient_at
from .branches import bend_stream, differentiate_stream, differentiate_weight, pulls
from .terminal_limits import add_branch_flow, add_correction, combine, pull


@kernel
def add_outer(s: Search, into_factor: bool, start: int, weight: float) -> None:
    """Add weight * g g' to the Hessian, or to its working copy, for the gradient g at `start`."""
    size, g = s.now.variables, s.gradients
    matrix = s.factor if into_factor else s.hessian
    for i in range(size):
        scaled = weight * g[start + i]
        if scaled != 0:
            for j in range(i + 1):
                matrix[i * size + j] += scaled * g[start + j]


@kernel
def _add_to_quota(s: Search, k: int, r: int, weight: float) -> float:
    """Add a row's duty, times the weight, to a quota's gradient. Returns what the quota charges for each kW."""
    if k == 0:
        return 0.0
    limit, duty = s.limits[s.quotas[k].limit], gradient_at(s, r, DUTY)
    for j in range(s.now.duty_variables):
        s.gradients[limit.gradient + j] += weight * s.gradients[duty + j]
    return -limit.multiplier * limit.scale


@kernel
def _capital_weight(s: Search) -> float:
    """What capital counts for in the Lagrangian: more than 1 where a budget binds."""
    weight = 1.0
    for k in budgets(s):
        limit = s.limits[s.quotas[k].limit]
        weight -= limit.multiplier * limit.scale
    return weight


@kernel
def _add_flow(s: Search, r: int) -> None:
    """The unit's utility and quotas. A flexible utility's flow is the duty times its weight."""
    row, size, g = s.rows[r], s.now.variables, s.gradients
    unit, duty = s.units[row.unit], gradient_at(s, r, DUTY)
    weight = unit.flow / unit.duty
    for j in range(s.now.duty_variables):
        s.slope[j] += unit.price * weight * g[duty + j]
    price = unit.price
    if s.rules.quotas:
        price += _add_to_quota(s, unit.cap, r, weight)
        _add_to_quota(s, s.terms[unit.term].quota, r, 1.0)
        for k in budgets(s):
            # `differentiate` adds the whole slope to a budget's gradient, and that counts the bill once already.
            charge = _add_to_quota(s, k, r, (s.quotas[k].by_bill - 1) * unit.price * weight)
            price += charge * s.quotas[k].by_bill * unit.price
    if unit.throttle == NONE or s.ends[unit.throttle].variable == NONE:
        return
    end, (on_warm, on_cool) = s.ends[unit.throttle], pulls(s, unit.throttle)
    v = end.variable
    s.slope[v] += unit.price * unit.flow
    if unit.cap:
        g[s.limits[s.quotas[unit.cap].limit].gradient + v] += unit.flow
    for k in budgets(s):
        g[s.limits[s.quotas[k].limit].gradient + v] += (s.quotas[k].by_bill - 1) * unit.price * unit.flow
    on_change = -on_cool if side_of(unit.throttle) == HOT else on_warm
    s.hessian[v * size + v] += price * unit.flow + on_change * (end.warm - end.cool)
    for j in range(s.now.duty_variables):
        s.hessian[v * size + j] += price * weight * g[duty + j]
    row.concavity += price * unit.flow


@kernel
def _add_kinked(s: Search, r: int, marginal: float, curvature: float, qq: float) -> None:
    """As `_add_straight`, from the row's `shapes`. It leaves out the curvature that comes from kinks' sliding."""
    row, size, g, shapes, at = s.rows[r], s.now.variables, s.gradients, s.shapes, r * SHAPE
    duty, area, first = gradient_at(s, r, DUTY), gradient_at(s, r, LOG_AREA), gradient_at(s, r, WARM_GAP)
    slope = shapes[at + SLOPE], shapes[at + SLOPE + 1], shapes[at + SLOPE + 2], shapes[at + SLOPE + 3]
    combine(s, r, area, slope)
    pull(s, r, marginal, slope)
    for j in range(s.now.duty_variables):
        g[area + j] += g[duty + j] / s.units[row.unit].duty
    for i in range(row.first_limit, row.first_limit + row.cuts):
        limit = s.limits[i]
        weights = on_basis(limit.share, limit.by_hot, limit.by_cold)
        combine(s, r, limit.gradient, weights)
        pull(s, r, -limit.multiplier, weights)
    add_outer(s, False, area, curvature)
    add_outer(s, False, duty, qq)
    if marginal == 0:
        return
    for i in range(size):
        for k in range(BASIS):
            on_own = 0.0
            for m in range(BASIS):
                on_own += marginal * shapes[at + BEND + k * BASIS + m] * g[first + m * size + i]
            if on_own != 0:
                for j in range(i + 1):
                    s.hessian[i * size + j] += on_own * g[first + k * size + j]


@kernel
def _add_straight(s: Search, r: int, marginal: float, curvature: float, qq: float) -> None:
    """Set the gradient of x = log area = log q - log U - log mean(a, b). Add x'' and x' x' to the Hessian."""
    row, size, g = s.rows[r], s.now.variables, s.gradients
    duty, warm, cool = gradient_at(s, r, DUTY), gradient_at(s, r, WARM_GAP), gradient_at(s, r, COOL_GAP)
    a, b, area = row.warm_gap, row.cool_gap, gradient_at(s, r, LOG_AREA)
    by_duty, by_warm, by_cool = 1 / s.units[row.unit].duty, -row.lean / a, (row.lean - 1) / b
    for j in range(size):
        g[area + j] = by_duty * g[duty + j] + by_warm * g[warm + j] + by_cool * g[cool + j]
    row.by_warm_gap = marginal * by_warm - s.limits[row.first_limit].multiplier
    row.by_cool_gap = marginal * by_cool - s.limits[row.first_limit + 1].multiplier
    aa, ab = marginal * (row.lean - row.bend) / (a * a), marginal * row.bend / (a * b)
    bb = marginal * (1 - row.lean - row.bend) / (b * b)
    for i in range(size):
        along = curvature * g[area + i]
        on_duty = qq * g[duty + i] + along * by_duty
        on_warm = aa * g[warm + i] + ab * g[cool + i] + along * by_warm
        on_cool = ab * g[warm + i] + bb * g[cool + i] + along * by_cool
        if on_duty != 0 or on_warm != 0 or on_cool != 0:
            for j in range(i + 1):
                s.hessian[i * size + j] += on_duty * g[duty + j] + on_warm * g[warm + j] + on_cool * g[cool + j]


@kernel
def _add_area(s: Search, r: int) -> None:
    """The cost of the unit's device, and the limits on its area, through its log area."""
    row = s.rows[r]
    unit, area = s.units[row.unit], gradient_at(s, r, LOG_AREA)
    row.by_warm_gap = row.by_cool_gap = row.by_hot_outlet = row.by_cold_outlet = 0.0
    row.concavity = tuning.DUTY_DAMPING * s.rules.cost_scale
    if unit.law == NONE:
        add_outer(s, False, gradient_at(s, r, DUTY), row.concavity / unit.duty**2)
        return
    if unit.throttle != NONE:
        differentiate_weight(s, unit.throttle)
    device, sharpness = s.devices[unit.device], s.knobs.sharpness
    row.share = soft_share(s, unit.log_area, device.log_area)
    by_area = device.marginal * row.share
    marginal = by_area * _capital_weight(s)
    curvature = marginal * (sharpness + (device.elasticity - sharpness) * row.share)
    lack = 0.0
    for i in range(row.first_limit, row.last_limit):
        limit = s.limits[i]
        price = -limit.multiplier * limit.scale
        if i < row.first_limit + row.cuts:
            lack = max(lack, -limit.slack)
        elif limit.gradient == area:
            marginal = max(0.0, marginal + price)
            curvature += price if limit.scale < -s.rules.span else 0.0
        elif limit.gradient == gradient_at(s, r, OUTLET + HOT):
            row.by_hot_outlet = price
        elif limit.gradient == gradient_at(s, r, OUTLET + COLD):
            row.by_cold_outlet = price
    # Under the least approach the area is far from quadratic, so the model may miss this much of the gain.
    s.now.inflated += by_area * min(1.0, lack / unit.approach)
    qq = (row.concavity - marginal) / unit.duty**2
    if unit.kinked:
        _add_kinked(s, r, marginal, curvature, qq)
    else:
        _add_straight(s, r, marginal, curvature, qq)
    if unit.rated_shells:
        add_correction(s, r, marginal, curvature)
    if s.rules.min_fraction > 0:
        for i in range(row.first_limit + row.cuts, row.last_limit):
            if s.limits[i].gradient >= gradient_at(s, r, BRANCH_FLOW):
                add_branch_flow(s, r, i)
    row.concavity += marginal
    for j in range(s.now.variables):
        s.slope[j] += by_area * s.gradients[area + j]


@kernel
def _add_sharers(s: Search, r: int) -> None:
    """The curvature between a unit and those of earlier periods on the same device."""
    size, g, row = s.now.variables, s.gradients, s.rows[r]
    unit = s.units[row.unit]
    device = s.devices[unit.device]
    scale = _capital_weight(s) * device.marginal * (device.elasticity - s.knobs.sharpness) * row.share
    own = gradient_at(s, r, LOG_AREA)
    for period in range(unit.period):
        v = s.seats[seat_of(s, unit.device, period)]
        if v == NONE or s.units[v].row == NONE:
            continue
        weight, other = scale * s.rows[s.units[v].row].share, gradient_at(s, s.units[v].row, LOG_AREA)
        if weight == 0:
            continue
        for i in range(size):
            on_other, on_own = weight * g[own + i], weight * g[other + i]
            if on_other != 0 or on_own != 0:
                for j in range(i + 1):
                    s.hessian[i * size + j] += on_other * g[other + j] + on_own * g[own + j]


@kernel
def differentiate(s: Search) -> None:
    now, size = s.now, s.now.variables
    now.inflated = 0.0
    for i in range(size * size):
        s.hessian[i] = 0.0
    for j in range(size):
        s.slope[j] = 0.0
    for j in range(now.duty_variables, size):
        s.hessian[j * size + j] = tuning.SPLIT_DAMPING * s.rules.cost_scale
    for r in range(now.rows):
        unit = s.units[s.rows[r].unit]
        uses_outlets = unit.kinked or unit.throttle != NONE or unit.rated_shells or s.rules.min_fraction > 0
        stop = LOG_AREA if uses_outlets else OUTLET
        for j in range(gradient_at(s, r, WARM_GAP), gradient_at(s, r, stop)):
            s.gradients[j] = 0.0
    for j in range(now.row_gradients, now.row_gradients + now.touched_quotas * size):
        s.gradients[j] = 0.0
    for i in range(now.touched_nodes):
        differentiate_stream(s, s.touched_nodes[i])
    for r in range(now.rows):
        _add_area(s, r)
        _add_flow(s, r)
    for k in budgets(s):
        for j in range(size):
            s.gradients[s.limits[s.quotas[k].limit].gradient + j] += s.slope[j]
    if s.rules.periods > 1:
        for r in range(now.rows):
            if s.units[s.rows[r].unit].law != NONE:
                _add_sharers(s, r)
    if size > now.duty_variables or s.rules.series or s.rules.existing:
        for i in range(now.touched_nodes):
            bend_stream(s, s.touched_nodes[i])
