"""The slope and the curvature of the region's cost. Only the Hessian's lower triangle is kept."""

from .devices import soft_share
from .graph import group_end
from .jit import kernel
from .layout import COOL_GAP, DUTY, HOT, LOG_AREA, NONE, OUTLET, WARM_GAP, Search
from .region import gradient_at

# Shares of the cost scale that give flat directions some curvature, such as those inside an oversized device.
_DUTY_DAMPING = 1e-6
_SPLIT_DAMPING = 1e-4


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
def _differentiate_stream(s: Search, n: int) -> None:
    """Add a stream's part to the gradients of its units' end differences.

    `scratch` holds the gradients of the temperature between groups and of the group's weighted duty.
    """
    node, size, g, scratch = s.nodes[n], s.now.variables, s.gradients, s.scratch
    for j in range(size):
        scratch[j] = 0.0
    first = node.first
    while first != NONE:
        stop = group_end(s, first)
        for j in range(size):
            scratch[size + j], scratch[2 * size + j] = scratch[j], 0.0
        e = first
        while e != stop:
            end, unit = s.ends[e], s.units[e >> 1]
            duty = gradient_at(s, unit.row, DUTY)
            for j in range(s.now.duty_variables):
                scratch[j] -= node.resistance * g[duty + j]
                scratch[2 * size + j] += end.weight * g[duty + j]
            if end.variable != NONE:
                scratch[2 * size + end.variable] += unit.duty * end.weight
            e = end.next
        e = first
        while e != stop:
            _differentiate_end(s, e)
            e = s.ends[e].next
        first = stop


@kernel
def _differentiate_end(s: Search, e: int) -> None:
    end, size, g, scratch = s.ends[e], s.now.variables, s.gradients, s.scratch
    r, is_hot = s.units[e >> 1].row, e & 1 == HOT
    sign = 1.0 if is_hot else -1.0
    inlet = size if is_hot else 0
    at_inlet = gradient_at(s, r, WARM_GAP if is_hot else COOL_GAP)
    at_outlet = gradient_at(s, r, COOL_GAP if is_hot else WARM_GAP)
    outlet = gradient_at(s, r, OUTLET + (e & 1))
    scale = sign * s.nodes[end.node].resistance / end.weight
    for j in range(size):
        g[outlet + j] = scratch[inlet + j] - scale * scratch[2 * size + j]
        g[at_inlet + j] += sign * scratch[inlet + j]
        g[at_outlet + j] += sign * g[outlet + j]
    if end.variable != NONE:
        g[outlet + end.variable] += sign * (end.warm - end.cool)
        g[at_outlet + end.variable] += end.warm - end.cool


@kernel
def _add_unit(s: Search, r: int) -> None:
    """The unit's utility, and its device's cost through x = log area = log q - log U - log mean(a, b)."""
    row, size, g = s.rows[r], s.now.variables, s.gradients
    unit = s.units[row.unit]
    duty, warm, cool = gradient_at(s, r, DUTY), gradient_at(s, r, WARM_GAP), gradient_at(s, r, COOL_GAP)
    by_duty = 1 / unit.duty
    row.marginal, row.concavity = 0.0, _DUTY_DAMPING * s.rules.cost_scale
    for j in range(s.now.duty_variables):
        s.slope[j] += unit.price * g[duty + j]
    if unit.law == NONE:
        add_outer(s, False, duty, row.concavity * by_duty**2)
        return

    device, sharpness = s.devices[unit.device], s.knobs.sharpness
    share = soft_share(s, unit.log_area, device.log_area)
    marginal = device.marginal * share
    curvature = marginal * (sharpness + (s.laws[unit.law].exponent - sharpness) * share)
    a, b = row.warm_gap, row.cool_gap
    by_warm, by_cool = -row.lean / a, (row.lean - 1) / b
    # Under EMAT the area is far from quadratic, so the model may miss this much of the gain.
    shortfall = -min(s.limits[row.first_limit].slack, s.limits[row.first_limit + 1].slack, 0.0)
    s.now.inflated += marginal * min(1.0, shortfall / s.rules.emat)
    area = gradient_at(s, r, LOG_AREA)
    for j in range(size):
        g[area + j] = by_duty * g[duty + j] + by_warm * g[warm + j] + by_cool * g[cool + j]
        s.slope[j] += marginal * g[area + j]

    for i in range(row.first_limit + 2, row.last_limit):
        if s.limits[i].gradient == area:
            marginal = max(0.0, marginal - s.limits[i].multiplier * s.limits[i].scale)
    row.marginal, row.share = marginal, share
    qq = (row.concavity - marginal) * by_duty**2
    aa, ab = marginal * (row.lean - row.bend) / (a * a), marginal * row.bend / (a * b)
    bb = marginal * (1 - row.lean - row.bend) / (b * b)
    row.concavity += marginal
    for i in range(size):
        along = curvature * g[area + i]
        on_duty = qq * g[duty + i] + along * by_duty
        on_warm = aa * g[warm + i] + ab * g[cool + i] + along * by_warm
        on_cool = ab * g[warm + i] + bb * g[cool + i] + along * by_cool
        if on_duty != 0 or on_warm != 0 or on_cool != 0:
            for j in range(i + 1):
                s.hessian[i * size + j] += on_duty * g[duty + j] + on_warm * g[warm + j] + on_cool * g[cool + j]


@kernel
def _add_sharers(s: Search, r: int) -> None:
    """The curvature between a unit and those of earlier periods on the same device."""
    size, g, row = s.now.variables, s.gradients, s.rows[r]
    unit = s.units[row.unit]
    scale = s.devices[unit.device].marginal * (s.laws[unit.law].exponent - s.knobs.sharpness) * row.share
    own = gradient_at(s, r, LOG_AREA)
    for period in range(unit.period):
        v = s.seats[unit.device * s.rules.periods + period]
        if v == NONE or s.units[v].row == NONE:
            continue
        weight, other = scale * s.rows[s.units[v].row].share, gradient_at(s, s.units[v].row, LOG_AREA)
        for i in range(size if weight != 0 else 0):
            on_other, on_own = weight * g[own + i], weight * g[other + i]
            if on_other != 0 or on_own != 0:
                for j in range(i + 1):
                    s.hessian[i * size + j] += on_other * g[other + j] + on_own * g[own + j]


@kernel
def _add_branch(s: Search, e: int, first: int, stop: int) -> None:
    """The curvature of one branch's temperature change, which has a term q w / (F own w) for each other branch."""
    end, row, size, hessian = s.ends[e], s.rows[s.units[e >> 1].row], s.now.variables, s.hessian
    if row.first_limit == row.last_limit:
        return
    is_hot = e & 1 == HOT
    price = row.marginal * ((1 - row.lean) / row.cool_gap if is_hot else row.lean / row.warm_gap)
    price += s.limits[row.first_limit + is_hot].multiplier
    for i in range(row.first_limit + 2, row.last_limit):
        if s.limits[i].gradient == gradient_at(s, s.units[e >> 1].row, OUTLET + (e & 1)):
            price += s.limits[i].multiplier
    f = first
    while f != stop:
        other, unit = s.ends[f], s.units[f >> 1]
        if f != e:
            by_duty = price * s.nodes[end.node].resistance * other.weight / end.weight
            term, duty = by_duty * unit.duty, gradient_at(s, unit.row, DUTY)
            s.rows[unit.row].concavity += term
            for variable, sign in ((other.variable, 1.0), (end.variable, -1.0)):
                if variable != NONE:
                    hessian[variable * size + variable] += term
                    for j in range(s.now.duty_variables):
                        hessian[variable * size + j] += sign * by_duty * s.gradients[duty + j]
            if other.variable != NONE and end.variable != NONE:
                hessian[max(other.variable, end.variable) * size + min(other.variable, end.variable)] -= term
        f = other.next


@kernel
def differentiate(s: Search) -> None:
    now, size = s.now, s.now.variables
    now.inflated = 0.0
    for i in range(size * size):
        s.hessian[i] = 0.0
    for j in range(size):
        s.slope[j] = 0.0
    for j in range(now.duty_variables, size):
        s.hessian[j * size + j] = _SPLIT_DAMPING * s.rules.cost_scale
    for r in range(now.rows):
        for j in range(gradient_at(s, r, WARM_GAP), gradient_at(s, r, LOG_AREA)):
            s.gradients[j] = 0.0
    for i in range(now.touched_nodes):
        _differentiate_stream(s, s.touched_nodes[i])
    for r in range(now.rows):
        _add_unit(s, r)
    for r in range(now.rows if s.rules.periods > 1 else 0):
        if s.units[s.rows[r].unit].law != NONE:
            _add_sharers(s, r)
    for i in range(now.touched_nodes if size > now.duty_variables else 0):
        first = s.nodes[s.touched_nodes[i]].first
        while first != NONE:
            e, stop = first, group_end(s, first)
            while e != stop and s.ends[first].next != stop:
                _add_branch(s, e, first, stop)
                e = s.ends[e].next
            first = stop
