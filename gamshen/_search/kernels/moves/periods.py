"""Edits that span periods."""

from ... import tuning
from ..compiler.jit import kernel
from ..costing.devices import same_pair
from ..costing.seating import swap_seats
from ..state.graph import (
    add_unit,
    has_moved,
    move_end,
    partner,
    place_of,
    random_end,
    remove_unit,
    shift_duty,
    touch_node,
    touch_streams,
)
from ..state.layout import NONE, PROCESS, UTILITY, Search
from ..state.numbering import all_seats, both_ends, end_of, hot_end, other_side, seat_of, side_of, unit_of
from ..state.random_numbers import below, uniform


@kernel
def _in_period(s: Search, n: int, period: int) -> int:
    return n + (period - s.nodes[n].period) * s.rules.width


@kernel
def _in_proportion(s: Search, e: int, period: int) -> float:
    """The duty of end e's stream in another period, over that in its own."""
    return s.nodes[_in_period(s, s.ends[e].node, period)].duty / s.nodes[s.ends[e].node].duty


@kernel
def _copy_unit(s: Search, e: int, period: int) -> int:
    """The unit of end e, which is on a process stream, added to another period in proportion to that stream."""
    return copy_with_duty(s, e, period, s.units[unit_of(e)].duty * _in_proportion(s, e, period))


@kernel
def copy_with_duty(s: Search, e: int, period: int, duty: float) -> int:
    """The same with a duty of its own."""
    n, m = _in_period(s, s.ends[e].node, period), _in_period(s, partner(s, e), period)
    u = add_unit(s, n, place_of(s, e), m, place_of(s, other_side(e)), duty)
    if u != NONE:
        s.units[u].shells = s.units[unit_of(e)].shells
    return u


@kernel
def utility_elsewhere(s: Search, n: int) -> int:
    """The end of a heater or a cooler that a stream has in any period, or NONE."""
    for step in range(s.rules.periods):
        e = s.nodes[_in_period(s, n, (s.nodes[n].period + step) % s.rules.periods)].first
        while e != NONE:
            if s.nodes[partner(s, e)].kind == UTILITY:
                return e
            e = s.ends[e].next
    return NONE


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
    """In step, a change of duty is repeated too, which leaves less for the random closing of balances."""
    if s.old_units[u].duty == 0:
        if s.units[u].duty > 0:
            _copy_unit(s, end_of(u, int(s.nodes[s.ends[hot_end(u)].node].kind != PROCESS)), period)
        return
    side = int(s.nodes[s.old_ends[hot_end(u)].node].kind != PROCESS)
    old, old_other = s.old_ends[end_of(u, side)], s.old_ends[end_of(u, 1 - side)]
    twin = _counterpart(s, _in_period(s, old.node, period), old.position, _in_period(s, old_other.node, period))
    change = s.units[u].duty - s.old_units[u].duty
    if twin == NONE:
        if s.knobs.in_step and change > 0 and s.nodes[s.ends[end_of(u, side)].node].kind == PROCESS:
            copy_with_duty(s, end_of(u, side), period, change * _in_proportion(s, end_of(u, side), period))
        return
    if s.units[u].duty == 0:
        remove_unit(s, unit_of(twin))
        return
    for e in both_ends(u):
        if has_moved(s, e):
            move_end(s, end_of(unit_of(twin), side_of(e)), _in_period(s, s.ends[e].node, period), place_of(s, e))
            s.units[unit_of(twin)].pushes = tuning.RELUCTANCE
    if s.knobs.in_step and change != 0:
        shift_duty(s, unit_of(twin), change * _in_proportion(s, end_of(u, side), period))


@kernel
def mirror(s: Search, source: int) -> None:
    """Repeat in every other period what this move has done to the structure of one."""
    count = s.now.touched_units
    for period in range(s.rules.periods):
        for i in range(count):
            if period != source and s.units[s.touched_units[i]].period == source:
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
def _has_one_match(s: Search, d: int, u: int) -> bool:
    """Whether a device serves only the pair of this unit; or nothing, if that is NONE."""
    for i in all_seats(s, d):
        if s.seats[i] != NONE and (u == NONE or not same_pair(s, u, s.seats[i])):
            return False
    return True


@kernel
def reseat(s: Search, u: int) -> bool:
    """A unit trades devices with another of its period, or takes an idle one; its match may follow in all periods."""
    unit, periods = s.units[u], s.rules.periods
    own, other = unit.device, below(s, s.now.devices + 1)
    if own in (NONE, other) or other >= periods * s.rules.slots:
        return False
    for period in range(periods):
        if s.seats[seat_of(s, other, period)] != NONE and s.units[s.seats[seat_of(s, other, period)]].law != unit.law:
            return False
    s.now.devices = max(s.now.devices, other + 1)
    everywhere = uniform(s) < 0.5
    if everywhere and s.knobs.in_step and min(own, other) >= s.rules.existing and _has_one_match(s, own, u):
        # Trading whole devices would only rename them.
        v = s.seats[seat_of(s, other, unit.period)]
        if _has_one_match(s, other, v):
            return False
    for period in range(periods):
        v = s.seats[seat_of(s, own, period)]
        if v == u or (everywhere and v != NONE and same_pair(s, u, v)):
            touch_streams(s, v)
            touch_streams(s, s.seats[seat_of(s, other, period)])
            swap_seats(s, period, own, other)
    return True
