"""Where on a stream a unit may go."""

from ... import tuning
from ..compiler.jit import kernel
from ..costing.curves import true_temperature
from ..costing.existing import absent_device, restore
from ..state.graph import add_unit, coefficient, group_end, partner
from ..state.layout import COLD, HOT, IMAGINARY, NONE, OUTERMOST, PROCESS, SHORTFALL, VENT, VENT_POSITION, Place, Search
from ..state.numbering import imaginary_place, unit_of
from ..state.random_numbers import below, uniform

NOWHERE = (0.0, 0.0, 0.0)  # the place of every end on a utility


@kernel
def inlet(s: Search, n: int) -> float:
    return s.nodes[n].warm if s.nodes[n].side == HOT else s.nodes[n].cool


@kernel
def _odds(s: Search, n: int, x: float, other_inlet: float) -> float:
    node, drive = s.nodes[n], true_temperature(s, n, x) - other_inlet
    return 1.0 if (drive if node.side == HOT else -drive) > 2 * node.shift else tuning.UNLIKELY_ODDS


@kernel
def _beside(s: Search, first: int, stop: int) -> Place:
    """A random place in series with a unit of a split; with a lane of 0 if that unit has none."""
    chosen, before, previous, seen, e = first, NONE, NONE, 0, first
    while e != stop:
        seen += 1
        if below(s, seen) == 0:
            chosen, before = e, previous
        previous, e = e, s.ends[e].next
    end = s.ends[chosen]
    toward, step = (end.next, 1.0) if uniform(s) < 0.5 else (before, -1.0)
    if toward not in (NONE, stop) and s.ends[toward].lane == end.lane:
        step = s.ends[toward].order - end.order
    return end.position, end.lane, end.order + step * (0.25 + 0.5 * uniform(s))


@kernel
def pick_place(s: Search, n: int, other_inlet: float) -> Place:
    """A random place on a node, favouring those with a driving force against the other side's inlet.

    Leaves the node's own temperature there in `now.slot_temperature`.
    """
    node = s.nodes[n]
    s.now.slot_temperature = inlet(s, n)
    if node.kind != PROCESS:
        return NOWHERE
    lane = 1 + uniform(s) if s.rules.series else 0.0
    total, chosen, at = 0.0, NOWHERE, node.warm
    x, previous, e = node.warm, -OUTERMOST, node.first
    while True:
        position = OUTERMOST if e == NONE else min(max(s.ends[e].position, -OUTERMOST), OUTERMOST)
        if position > previous:
            odds = _odds(s, n, x, other_inlet)
            total += odds
            if uniform(s) * total < odds:
                chosen, at = (_between(s, previous, position), lane, 0.0), x
        if position == OUTERMOST:
            s.now.slot_temperature = true_temperature(s, n, at)
            return chosen
        entering, first, stop = x, e, group_end(s, e)
        while e != stop:
            x -= s.units[unit_of(e)].duty * node.resistance
            e = s.ends[e].next
        if position > -OUTERMOST:
            entering = entering if node.side == HOT else x
            parallel = tuning.SPLIT_ODDS * (s.rules.max_branches > 1)
            series = tuning.SERIES_ODDS * (s.rules.series and s.ends[first].next != stop)
            odds = (parallel + series) * _odds(s, n, entering, other_inlet)
            total += odds
            if uniform(s) * total < odds:
                is_series = series > 0 and uniform(s) * (parallel + series) < series
                chosen, at = _beside(s, first, stop) if is_series else (position, lane, 0.0), entering
        previous = position


@kernel
def _between(s: Search, low: float, high: float) -> float:
    if low == -OUTERMOST:
        return uniform(s) if high == OUTERMOST else high - 0.5 - uniform(s)
    return low + 0.5 + uniform(s) if high == OUTERMOST else low + (high - low) * (0.25 + 0.5 * uniform(s))


@kernel
def _target_position(s: Search, n: int) -> float:
    """Beyond the last unit that a stream passes."""
    sign = 1.0 if s.nodes[n].side == HOT else -1.0
    if s.rules.paper:
        return sign * OUTERMOST
    e, last = s.nodes[n].first, -OUTERMOST
    while e != NONE:
        if abs(s.ends[e].position) < OUTERMOST:
            last = max(last, sign * s.ends[e].position)
        e = s.ends[e].next
    return 0.0 if last == -OUTERMOST else sign * (last + 1.0)


@kernel
def has_utility(s: Search, n: int) -> bool:
    e = s.nodes[n].first
    while e != NONE and s.nodes[partner(s, e)].kind == PROCESS:
        e = s.ends[e].next
    return e != NONE


@kernel
def _at_home(s: Search, n: int, m: int, duty: float) -> int:
    if s.rules.existing and uniform(s) < tuning.HOME_CHANCE:
        d = absent_device(s, n, m)
        if d != NONE:
            return restore(s, d, s.nodes[n].period, duty)
    return NONE


@kernel
def add_utility(s: Search, n: int, duty: float) -> int:
    """A heater or cooler on a stream, with a random utility among those that can serve it; or else its vent."""
    rules, node = s.rules, s.nodes[n]
    first = node.period * rules.width
    vent = first + imaginary_place(rules.width, VENT, node.side)
    shortfall = first + imaginary_place(rules.width, SHORTFALL, node.side)
    if coefficient(s, n, vent) > 0 and uniform(s) < tuning.VENT_CHANCE:
        return add_unit(s, n, (VENT_POSITION if node.side == HOT else -VENT_POSITION, 0.0, 0.0), vent, NOWHERE, duty)
    chosen, seen = shortfall, 0
    if uniform(s) > tuning.SHORTFALL_CHANCE:
        for m in range(first + rules.streams, first + rules.width - IMAGINARY):
            if coefficient(s, n, m) > 0:
                seen += 1
                chosen = m if below(s, seen) == 0 else chosen
    u = _at_home(s, n, chosen, duty)
    if u != NONE:
        return u
    utility = s.nodes[chosen]
    reach = utility.warm - node.warm if node.side == COLD else node.cool - utility.cool
    if rules.paper or (reach >= node.shift + utility.shift and uniform(s) < tuning.AT_THE_END):
        return add_unit(s, n, (_target_position(s, n), 0.0, 0.0), chosen, NOWHERE, duty)
    return add_unit(s, n, pick_place(s, n, inlet(s, chosen)), chosen, NOWHERE, duty)


@kernel
def add_exchanger(s: Search, n: int, m: int, duty: float) -> int:
    """A unit between two streams, at places that suit each other."""
    u = _at_home(s, n, m, duty)
    if u != NONE:
        return u
    place = pick_place(s, n, inlet(s, m))
    return add_unit(s, n, place, m, pick_place(s, m, s.now.slot_temperature), duty)
