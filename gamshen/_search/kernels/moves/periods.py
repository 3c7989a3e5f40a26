"""Edits that span periods."""

from ..compiler.jit import kernel
from ..costing.devices import same_pair, swap_seats
from ..state.graph import add_unit, has_moved, move_end, partner, place_of, random_end, remove_unit, touch_node
from ..state.layout import NONE, PROCESS, Search
from ..state.random_numbers import below, uniform


@kernel
def _in_period(s: Search, n: int, period: int) -> int:
    return n + (period - s.nodes[n].period) * s.rules.width


@kernel
def _copy_unit(s: Search, e: int, period: int) -> int:
    """The unit of end e, which is on a process stream, added to another period in proportion to that stream."""
    n, m = _in_period(s, s.ends[e].node, period), _in_period(s, partner(s, e), period)
    duty = s.units[e >> 1].duty * s.nodes[n].duty / s.nodes[s.ends[e].node].duty
    return add_unit(s, n, place_of(s, e), m, place_of(s, e ^ 1), duty)


@kernel
def adopt(s: Search, n: int) -> bool:
    """Give a stream a match that it has in another period."""
    period = s.nodes[n].period
    e = random_end(s, _in_period(s, n, (period + 1 + below(s, s.rules.periods - 1)) % s.rules.periods))
    if e == NONE or _counterpart(s, n, s.ends[e].position, _in_period(s, partner(s, e), period)) != NONE:
        return False
    return _copy_unit(s, e, period) != NONE


@kernel
def _counterpart(s: Search, n: int, position: float, m: int) -> int:
    """The end on stream n that leads to node m and is nearest to the position."""
    best, distance, e = NONE, 1e300, s.nodes[n].first
    while e != NONE:
        if partner(s, e) == m and abs(s.ends[e].position - position) < distance:
            best, distance = e, abs(s.ends[e].position - position)
        e = s.ends[e].next
    return best


@kernel
def _mirror_unit(s: Search, u: int, period: int) -> None:
    if s.old_units[u].duty == 0:
        if s.units[u].duty > 0:
            _copy_unit(s, 2 * u + (s.nodes[s.ends[2 * u].node].kind != PROCESS), period)
        return
    side = int(s.nodes[s.old_ends[2 * u].node].kind != PROCESS)
    old, old_other = s.old_ends[2 * u + side], s.old_ends[2 * u + 1 - side]
    twin = _counterpart(s, _in_period(s, old.node, period), old.position, _in_period(s, old_other.node, period))
    if twin == NONE:
        return
    if s.units[u].duty == 0:
        remove_unit(s, twin >> 1)
        return
    for e in range(2 * u, 2 * u + 2):
        if has_moved(s, e):
            move_end(s, (twin & ~1) + (e & 1), _in_period(s, s.ends[e].node, period), place_of(s, e))
            s.units[twin >> 1].pushes = 0.3


@kernel
def mirror(s: Search, source: int) -> None:
    """Repeat in every other period what this move has done to the structure of one."""
    count = s.now.touched_units
    for period in range(s.rules.periods):
        for i in range(count if period != source else 0):
            if s.units[s.touched_units[i]].period == source:
                _mirror_unit(s, s.touched_units[i], period)


@kernel
def widen(s: Search) -> None:
    """Bring the touched streams into the region in every period."""
    for i in range(s.now.touched_nodes):
        for period in range(s.rules.periods):
            n = _in_period(s, s.touched_nodes[i], period)
            if s.nodes[n].duty > 0:
                touch_node(s, n)


@kernel
def reseat(s: Search, u: int) -> bool:
    """A unit trades devices with another of its period, or takes an idle one; its match may follow in all periods."""
    unit, periods = s.units[u], s.rules.periods
    own, other = unit.device, below(s, s.now.devices + 1)
    if own in (NONE, other) or other >= periods * s.rules.slots:
        return False
    for period in range(periods):
        if s.seats[other * periods + period] != NONE and s.units[s.seats[other * periods + period]].law != unit.law:
            return False
    s.now.devices = max(s.now.devices, other + 1)
    everywhere = uniform(s) < 0.5
    for period in range(periods):
        v = s.seats[own * periods + period]
        if v == u or (everywhere and v != NONE and same_pair(s, u, v)):
            for moved in (v, s.seats[other * periods + period]):
                for side in range(2 if moved != NONE else 0):
                    touch_node(s, s.ends[2 * moved + side].node)
            swap_seats(s, period, own, other)
    return True
