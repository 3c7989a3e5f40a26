"""Temperatures, areas, limits and costs of the region."""

import math

from ..compiler.jit import kernel
from ..state.graph import branch_end, group_end, touch_device
from ..state.layout import (
    BRANCH_FLOW,
    BY_TRADING,
    COLD,
    COOL_GAP,
    CUT,
    HOT,
    LEAST_F,
    LOG_AREA,
    NONE,
    OUTLET,
    WARM_GAP,
    Search,
)
from ..state.numbering import both_ends, cold_end, hot_end, other_side, side_of, unit_of
from ..state.region import gradient_at, is_free
from .correction import correction_slack, least_correction, log_correction, log_most_area, measure_spread, shells_for
from .curves import LEAST_GAP, log_area, rate_slices, true_temperature
from .devices import capital_change
from .existing import is_home
from .quotas import rate_quotas


@kernel
def _follow_series(s: Search, first: int, stop: int) -> None:
    """Share out the change of temperature, which the first end holds, among a branch's units."""
    warm, change = s.ends[first].warm, s.ends[first].warm - s.ends[first].cool
    e, duty = first, 1e-300
    while e != stop:
        duty, e = duty + s.units[unit_of(e)].duty, s.ends[e].next
    while first != stop:
        end = s.ends[first]
        end.warm, end.cool = warm, warm - change * (s.units[unit_of(first)].duty / duty)
        warm, first = end.cool, end.next


@kernel
def follow_stream(s: Search, n: int) -> None:
    node = s.nodes[n]
    warm, first = node.warm, node.first
    while first != NONE:
        stop = group_end(s, first)
        duty = weighted = 0.0
        e = first
        while e != stop:
            duty += s.units[unit_of(e)].duty
            weighted += s.units[unit_of(e)].duty * s.ends[e].weight
            e = s.ends[e].next
        cool, e = warm - duty * node.resistance, first
        while e != stop:
            end = s.ends[e]
            change = node.resistance * weighted / end.weight
            end.warm, end.cool = (warm, warm - change) if node.side == HOT else (cool + change, cool)
            after = branch_end(s, e)
            if after != end.next:
                _follow_series(s, e, after)
            e = after
        warm, first = cool, stop


@kernel
def _add_limit(s: Search, r: int, slack: float, which: int, scale: float) -> None:
    limit, unit = s.limits[s.now.limits], s.units[s.rows[r].unit]
    s.now.limits += 1
    limit.slack = slack - s.knobs.margin if unit.duty > 0 else 1.0
    limit.gradient, limit.scale = gradient_at(s, r, which), scale
    if limit.slack < 0:
        unit.penalty += s.knobs.stiffness * limit.slack**2


@kernel
def _throttle(s: Search, e: int) -> float:
    """Set the outlet of a flexible utility, and return its flow for each kW of duty."""
    end, node = s.ends[e], s.nodes[s.ends[e].node]
    change = (node.warm - node.cool) / end.weight
    end.warm, end.cool = (node.warm, node.warm - change) if node.side == HOT else (node.cool + change, node.cool)
    return end.weight


@kernel
def open_throttles(s: Search) -> bool:
    """Give each flexible utility whose outlet crosses its stream the flow to clear it. Returns whether any did."""
    found = False
    for r in range(s.now.rows):
        unit = s.units[s.rows[r].unit]
        if unit.throttle != NONE:
            end, other = s.ends[unit.throttle], s.ends[other_side(unit.throttle)]
            node = s.nodes[end.node]
            entering = true_temperature(s, other.node, other.cool if node.side == HOT else other.warm)
            room = (node.warm - entering if node.side == HOT else entering - node.cool) - unit.approach
            if 0 < room < end.warm - end.cool - (1 - LEAST_GAP) * unit.approach:
                end.weight, found = (node.warm - node.cool) / room, True
    return found


@kernel
def _rate_shells(s: Search, r: int) -> None:
    """Correct a unit's area for its device's shells. The limit on F comes straight after those on its approach."""
    u = s.rows[r].unit
    unit = s.units[u]
    measure_spread(s, u)
    unit.rated_shells = shells = shells_for(s, u)
    if shells:
        least = least_correction(s, unit.device)
        unit.log_area += log_correction(unit, shells, least)
        _add_limit(s, r, s.rules.span * correction_slack(unit, shells, least), LEAST_F, s.rules.span)


@kernel
def _rate_unit(s: Search, r: int) -> None:
    rules, row = s.rules, s.rows[r]
    unit, hot, cold = s.units[row.unit], s.ends[hot_end(row.unit)], s.ends[cold_end(row.unit)]
    unit.flow = unit.duty if unit.throttle == NONE else unit.duty * _throttle(s, unit.throttle)
    unit.cost, unit.penalty = (unit.price * unit.flow + unit.charge if unit.duty > 0 else 0.0), 0.0
    row.first_limit = row.last_limit = s.now.limits
    if unit.law == NONE:
        return
    own = 0.0
    if unit.device != NONE:
        touch_device(s, unit.device)
        if unit.device < rules.existing:
            device = s.devices[unit.device]
            own = device.coefficient if device.coefficient > 0 and is_home(s, row.unit, unit.device) else 0.0
    if unit.kinked:
        row.cuts = rate_slices(s, r, own if own > 0 else unit.coefficient * s.terms[unit.term].typed)
        for k in range(row.cuts):
            _add_limit(s, r, s.limits[s.now.limits].slack, CUT + k, 1.0)
    else:
        a, b, least = hot.warm - cold.warm, hot.cool - cold.cool, LEAST_GAP * unit.approach
        needed = max(unit.duty, 1e-50) * (1 / (own if own > 0 else unit.coefficient) + unit.drift)
        row.cuts, unit.log_area = 2, log_area(s, r, needed, max(a, least), max(b, least))
        _add_limit(s, r, a - unit.approach, WARM_GAP, 1.0)
        _add_limit(s, r, b - unit.approach, COOL_GAP, 1.0)
    unit.log_plain = unit.log_area
    if rules.shelled:
        _rate_shells(s, r)
    if rules.sharing == BY_TRADING:
        law = s.laws[unit.law]
        unit.area_price = law.coefficient * math.exp(law.exponent * max(unit.log_area, rules.log_min_device))
    most = log_most_area(s, unit.device, unit.rated_shells)
    if most < math.inf:
        # Over the limit it is the area that counts: a step on its log would cut the duty too far.
        over = math.exp(unit.log_area - most) if unit.log_area > most else 1.0
        _add_limit(s, r, rules.span * (1 - over + max(0.0, most - unit.log_area)), LOG_AREA, -rules.span * over)
    if rules.log_min_unit > -math.inf:
        _add_limit(s, r, rules.span * (unit.log_area - rules.log_min_unit), LOG_AREA, rules.span)
    if hot.bounded and is_free(s, hot_end(row.unit)):
        _add_limit(s, r, hot.cool - s.nodes[hot.node].furthest, OUTLET + HOT, 1.0)
    if cold.bounded and is_free(s, cold_end(row.unit)):
        _add_limit(s, r, s.nodes[cold.node].furthest - cold.warm, OUTLET + COLD, -1.0)
    if rules.min_fraction > 0:
        for e in both_ends(row.unit):
            end = s.ends[e]
            if end.is_split:
                # A branch's share of its stream is duty / F over its own change of temperature.
                slack = s.nodes[end.node].resistance * unit.duty - rules.min_fraction * (end.warm - end.cool)
                _add_limit(s, r, slack, BRANCH_FLOW + side_of(e), 1.0)
    row.last_limit = s.now.limits


@kernel
def rate_region(s: Search) -> None:
    for i in range(s.now.touched_nodes):
        follow_stream(s, s.touched_nodes[i])
    s.now.limits = 0
    for r in range(s.now.rows):
        _rate_unit(s, r)
    if s.rules.quotas:
        rate_quotas(s)


@kernel
def cost_change(s: Search) -> float:
    """What the move has added to the smoothed cost so far, leaving out the region's penalty (`now.penalty`)."""
    change, penalty = capital_change(s), 0.0
    for i in range(s.now.touched_units):
        unit, old = s.units[s.touched_units[i]], s.old_units[s.touched_units[i]]
        change += unit.cost - old.cost
        if unit.row == NONE:
            change += unit.penalty - old.penalty
        else:
            change -= old.penalty
            penalty += unit.penalty
    for i in range(s.now.touched_quotas):
        change -= s.quotas[s.touched_quotas[i]].old_penalty
        penalty += s.quotas[s.touched_quotas[i]].penalty
    s.now.penalty = penalty
    return change
