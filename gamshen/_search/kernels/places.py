"""Where on a stream a unit may go."""

from .graph import add_unit, coefficient, group_end, partner
from .jit import kernel
from .layout import COLD, HOT, NONE, OUTERMOST, PROCESS, Search
from .random_numbers import below, uniform

# The odds of joining a group against opening a place in series.
_SPLIT_ODDS = 1.0
# A place that looks too cold is still tried now and then, because the move will change the temperatures.
_UNLIKELY_ODDS = 0.05
# How often a utility that could finish a stream is put at its end.
_AT_THE_END = 0.9
_SHORTFALL_CHANCE = 0.02


@kernel
def inlet(s: Search, n: int) -> float:
    return s.nodes[n].warm if s.nodes[n].side == HOT else s.nodes[n].cool


@kernel
def pick_position(s: Search, n: int, other_inlet: float) -> float:
    """A random place on a node, favouring those with a driving force against the other side's inlet.

    Leaves the node's own temperature there in `now.slot_temperature`.
    """
    node = s.nodes[n]
    s.now.slot_temperature = inlet(s, n)
    if node.kind != PROCESS:
        return 0.0
    sign = 1.0 if node.side == HOT else -1.0
    total = chosen = 0.0
    temperature, previous, e = node.warm, -OUTERMOST, node.first
    while True:
        position = OUTERMOST if e == NONE else s.ends[e].position
        if position > previous:
            odds = 1.0 if sign * (temperature - other_inlet) > s.rules.emat else _UNLIKELY_ODDS
            total += odds
            if uniform(s) * total < odds:
                chosen, s.now.slot_temperature = _between(s, previous, position), temperature
        if position == OUTERMOST:
            return chosen
        entering, stop = temperature, group_end(s, e)
        while e != stop:
            temperature -= s.units[e >> 1].duty * node.resistance
            e = s.ends[e].next
        if position > -OUTERMOST:
            entering = entering if node.side == HOT else temperature
            odds = _SPLIT_ODDS * (1.0 if sign * (entering - other_inlet) > s.rules.emat else _UNLIKELY_ODDS)
            total += odds
            if uniform(s) * total < odds:
                chosen, s.now.slot_temperature = position, entering
        previous = position


@kernel
def _between(s: Search, low: float, high: float) -> float:
    if low == -OUTERMOST:
        return uniform(s) if high == OUTERMOST else high - 0.5 - uniform(s)
    return low + 0.5 + uniform(s) if high == OUTERMOST else low + (high - low) * (0.25 + 0.5 * uniform(s))


@kernel
def _target_position(s: Search, n: int) -> float:
    """Beyond the last unit that a stream passes."""
    e = s.nodes[n].first
    if s.rules.paper:
        return OUTERMOST if s.nodes[n].side == HOT else -OUTERMOST
    if e == NONE:
        return 0.0
    if s.nodes[n].side == COLD:
        return s.ends[e].position - 1.0
    while s.ends[e].next != NONE:
        e = s.ends[e].next
    return s.ends[e].position + 1.0


@kernel
def has_utility(s: Search, n: int) -> bool:
    e = s.nodes[n].first
    while e != NONE and s.nodes[partner(s, e)].kind == PROCESS:
        e = s.ends[e].next
    return e != NONE


@kernel
def add_utility(s: Search, n: int, duty: float) -> int:
    """A heater or cooler on a stream, with a random utility among those that can serve it."""
    rules, node = s.rules, s.nodes[n]
    first = node.period * rules.width + rules.streams
    count = rules.width - rules.streams - 2
    chosen = first + count + 1 - node.side  # the two shortfalls come last
    if uniform(s) > _SHORTFALL_CHANCE:
        seen = 0
        for m in range(first, first + count):
            if coefficient(s, n, m) > 0:
                seen += 1
                chosen = m if below(s, seen) == 0 else chosen
    utility = s.nodes[chosen]
    reach = utility.warm - node.warm if node.side == COLD else node.cool - utility.cool
    if rules.paper or (reach >= rules.emat and uniform(s) < _AT_THE_END):
        return add_unit(s, n, _target_position(s, n), chosen, 0.0, duty)
    return add_unit(s, n, pick_position(s, n, inlet(s, chosen)), chosen, 0.0, duty)


@kernel
def add_exchanger(s: Search, n: int, m: int, duty: float) -> int:
    """A unit between two streams, at places that suit each other."""
    position = pick_position(s, n, inlet(s, m))
    return add_unit(s, n, position, m, pick_position(s, m, s.now.slot_temperature), duty)
