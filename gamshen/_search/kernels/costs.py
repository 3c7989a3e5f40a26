"""Temperatures, areas, limits and costs of the region."""

import math

from .devices import price_device
from .graph import group_end, touch_device
from .jit import kernel
from .layout import COLD, COOL_GAP, HOT, LOG_AREA, NONE, OUTLET, WARM_GAP, Search
from .region import gradient_at

# Below this share of EMAT an end difference no longer enlarges the area; the penalty alone speaks.
_LEAST_GAP = 0.9
_NEARLY_EQUAL = 1e-3


@kernel
def _follow_stream(s: Search, n: int) -> None:
    node = s.nodes[n]
    warm, first = node.warm, node.first
    while first != NONE:
        stop = group_end(s, first)
        duty = weighted = 0.0
        e = first
        while e != stop:
            duty += s.units[e >> 1].duty
            weighted += s.units[e >> 1].duty * s.ends[e].weight
            e = s.ends[e].next
        cool, e = warm - duty * node.resistance, first
        while e != stop:
            end = s.ends[e]
            change = node.resistance * weighted / end.weight
            end.warm, end.cool = (warm, warm - change) if node.side == HOT else (cool + change, cool)
            e = end.next
        warm, first = cool, stop


@kernel
def _log_area(s: Search, r: int, a: float, b: float) -> float:
    """From the end differences. The log of their mean is log b + g(log(a / b)); the row keeps g' and g''."""
    row = s.rows[r]
    row.warm_gap, row.cool_gap = a, b
    needed = max(s.units[row.unit].duty, 1e-50) / s.units[row.unit].coefficient
    if not s.rules.exact:
        row.lean, row.bend = (1 + a / (a + b)) / 3, a * b / (a + b) ** 2 / 3
        return math.log(2 * needed * needed * needed / (a * b * (a + b))) / 3
    ratio = math.log(a / b)
    if abs(ratio) < _NEARLY_EQUAL:
        row.lean, row.bend = 0.5 + ratio / 12, 1 / 12
        return math.log(needed / ((a + b) / 2 * (1 - ratio * ratio / 12)))
    row.lean, row.bend = a / (a - b) - 1 / ratio, 1 / ratio**2 - a * b / (a - b) ** 2
    return math.log(needed * ratio / (a - b))


@kernel
def _add_limit(s: Search, r: int, slack: float, which: int, scale: float) -> None:
    limit, unit = s.limits[s.now.limits], s.units[s.rows[r].unit]
    s.now.limits += 1
    limit.slack = slack - s.knobs.margin if unit.duty > 0 else 1.0
    limit.gradient, limit.scale = gradient_at(s, r, which), scale
    if limit.slack < 0:
        unit.penalty += s.knobs.stiffness * limit.slack**2


@kernel
def _rate_unit(s: Search, r: int) -> None:
    rules, row = s.rules, s.rows[r]
    unit, hot, cold = s.units[row.unit], s.ends[2 * row.unit], s.ends[2 * row.unit + 1]
    charge = rules.shortfall_charge if unit.law == NONE else rules.unit_charge
    unit.cost, unit.penalty = (unit.price * unit.duty + charge if unit.duty > 0 else 0.0), 0.0
    row.first_limit = row.last_limit = s.now.limits
    if unit.law == NONE:
        return
    a, b, least = hot.warm - cold.warm, hot.cool - cold.cool, _LEAST_GAP * rules.emat
    unit.log_area = _log_area(s, r, max(a, least), max(b, least))
    if unit.device != NONE:
        touch_device(s, unit.device)
    _add_limit(s, r, a - rules.emat, WARM_GAP, 1.0)
    _add_limit(s, r, b - rules.emat, COOL_GAP, 1.0)
    if rules.log_max_area < math.inf:
        _add_limit(s, r, rules.span * (rules.log_max_area - unit.log_area), LOG_AREA, -rules.span)
    if rules.log_min_unit > -math.inf:
        _add_limit(s, r, rules.span * (unit.log_area - rules.log_min_unit), LOG_AREA, rules.span)
    if hot.bounded and s.nodes[hot.node].touched:
        _add_limit(s, r, hot.cool - s.nodes[hot.node].cool, OUTLET + HOT, 1.0)
    if cold.bounded and s.nodes[cold.node].touched:
        _add_limit(s, r, s.nodes[cold.node].warm - cold.warm, OUTLET + COLD, -1.0)
    row.last_limit = s.now.limits


@kernel
def rate_region(s: Search) -> None:
    for i in range(s.now.touched_nodes):
        _follow_stream(s, s.touched_nodes[i])
    s.now.limits = 0
    for r in range(s.now.rows):
        _rate_unit(s, r)


@kernel
def cost_change(s: Search) -> float:
    """What the move has added to the smoothed cost so far, leaving out the region's penalty (`now.penalty`)."""
    change = penalty = 0.0
    for i in range(s.now.touched_devices):
        device = s.devices[s.touched_devices[i]]
        if device.stale:
            device.cost, device.stale = price_device(s, s.touched_devices[i], True), 0
        change += device.cost - device.old_cost
    for i in range(s.now.touched_units):
        unit, old = s.units[s.touched_units[i]], s.old_units[s.touched_units[i]]
        change += unit.cost - old.cost
        if unit.row == NONE:
            change += unit.penalty - old.penalty
        else:
            change -= old.penalty
            penalty += unit.penalty
    s.now.penalty = penalty
    return change
