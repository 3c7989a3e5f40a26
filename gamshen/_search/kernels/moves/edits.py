"""The edits to a structure. Each leaves balances open, and returns False if it found nothing to do."""

from ... import tuning
from ..compiler.jit import kernel
from ..costing.curves import true_temperature
from ..costing.existing import absent_device, restore, toggle_growth
from ..costing.shell_counts import resize
from ..state.graph import coefficient, move_end, partner, place_of, random_end, remove_unit
from ..state.layout import HOT, NONE, OUTERMOST, PROCESS, Search
from ..state.numbering import other_side, side_of, unit_of
from ..state.random_numbers import below, uniform
from .periods import adopt, reseat
from .places import add_exchanger, add_utility, inlet, pick_place

# In the order of `tuning.EDIT_ODDS`.
KINDS = len(tuning.EDIT_ODDS)
INSERT, UTILITY, REMOVE, REPOSITION, REWIRE, EXCHANGE, SWAP_STREAMS, DIVIDE = range(8)
ADOPT, RESEAT, RESTORE, GROW, RESIZE = range(8, KINDS)


@kernel
def random_stream(s: Search, period: int) -> int:
    n = period * s.rules.width + below(s, s.rules.streams)
    while s.nodes[n].duty == 0:
        n = period * s.rules.width + below(s, s.rules.streams)
    return n


@kernel
def _random_partner(s: Search, n: int) -> int:
    """A process stream that can exchange heat with node n, or NONE."""
    for _ in range(tuning.PARTNER_TRIES):
        m = random_stream(s, s.nodes[n].period)
        if coefficient(s, n, m) > 0:
            return m
    return NONE


@kernel
def _trial_duty(s: Search, n: int, most: float) -> float:
    """That of one of the stream's units, which may then go, or a random part of the most."""
    e = random_end(s, n)
    if e != NONE and uniform(s) < tuning.KNOWN_DUTY_CHANCE:
        return min(most, s.units[unit_of(e)].duty)
    return most * uniform(s) * uniform(s)


@kernel
def _insert(s: Search, n: int) -> bool:
    m = _random_partner(s, n)
    if m == NONE:
        return False
    return add_exchanger(s, n, m, _trial_duty(s, n, min(s.nodes[n].duty, s.nodes[m].duty))) != NONE


@kernel
def _entering(s: Search, e: int) -> float:
    end = s.ends[e]
    return true_temperature(s, end.node, end.warm if side_of(e) == HOT else end.cool)


@kernel
def _reposition(s: Search, e: int) -> bool:
    """To another place on its stream, in series or in parallel; half the time on its other stream too."""
    if abs(s.ends[e].position) >= OUTERMOST:
        return False
    n, m = s.ends[e].node, partner(s, e)
    before, other_before = place_of(s, e), place_of(s, other_side(e))
    if uniform(s) < 0.5 or s.nodes[m].kind != PROCESS:
        other_inlet = _entering(s, other_side(e))
        move_end(s, e, n, pick_place(s, n, other_inlet))
    else:
        move_end(s, e, n, pick_place(s, n, inlet(s, m)))
        move_end(s, other_side(e), m, pick_place(s, m, s.now.slot_temperature))
    return place_of(s, e) != before or place_of(s, other_side(e)) != other_before


@kernel
def _rewire(s: Search, e: int) -> bool:
    """Keep this end where it is, and carry the unit's other end to another stream."""
    n = s.ends[e].node
    m = _random_partner(s, n)
    if m == NONE or m == partner(s, e) or abs(s.ends[e].position) >= OUTERMOST:
        return False
    s.units[unit_of(e)].pushes = 2 * tuning.RELUCTANCE
    return move_end(s, other_side(e), m, pick_place(s, m, _entering(s, e)))


@kernel
def _trade_places(s: Search, e: int, f: int) -> bool:
    n, place, m, other_place = s.ends[e].node, place_of(s, e), s.ends[f].node, place_of(s, f)
    return move_end(s, e, m, other_place) and move_end(s, f, n, place)


@kernel
def _same_side(s: Search, n: int) -> int:
    for _ in range(tuning.PARTNER_TRIES):
        m = random_stream(s, s.nodes[n].period)
        if s.nodes[m].side == s.nodes[n].side:
            return m
    return n


@kernel
def _exchange(s: Search, e: int) -> bool:
    """Two units trade their places on two streams of one side, or on one."""
    f = random_end(s, _same_side(s, s.ends[e].node))
    if f in (NONE, e):
        return False
    here, there = abs(s.ends[e].position), abs(s.ends[f].position)
    if here != there and max(here, there) >= OUTERMOST:
        return False
    s.units[unit_of(e)].pushes = s.units[unit_of(f)].pushes = tuning.RELUCTANCE
    return _trade_places(s, e, f)


@kernel
def _swap_streams(s: Search, n: int) -> bool:
    """Two streams of one side trade all their units."""
    m = _same_side(s, n)
    if m == n:
        return False
    count = 0
    for own in (n, m):
        e = s.nodes[own].first
        while e != NONE:
            s.queue[count] = e
            count += 1
            e = s.ends[e].next
    for i in range(count):
        e = s.queue[i]
        if not move_end(s, e, n + m - s.ends[e].node, place_of(s, e)):
            return False
    return True


@kernel
def _divide(s: Search, e: int) -> bool:
    """A second unit for the same pair, which takes part of the duty."""
    unit, n, m = s.units[unit_of(e)], s.ends[e].node, partner(s, e)
    if abs(s.ends[e].position) >= OUTERMOST:
        return False
    unit.pushes = -1.0
    return add_exchanger(s, n, m, unit.duty * (0.1 + 0.5 * uniform(s))) != NONE


@kernel
def edit(s: Search, kind: int, n: int) -> bool:
    """Make one edit of the given kind at stream n."""
    e = random_end(s, n)
    if kind == INSERT:
        return _insert(s, n)
    if kind == UTILITY:
        return add_utility(s, n, _trial_duty(s, n, s.nodes[n].duty)) != NONE
    if kind == ADOPT:
        return adopt(s, n)
    if kind == RESTORE:
        d = absent_device(s, n, NONE)
        return d != NONE and restore(s, d, s.nodes[n].period, _trial_duty(s, n, s.nodes[n].duty)) != NONE
    if e == NONE:
        return False
    if kind == GROW:
        return toggle_growth(s, s.units[unit_of(e)].device)
    if kind == RESIZE:
        return resize(s, unit_of(e))
    if kind == REMOVE:
        remove_unit(s, unit_of(e))
        return True
    if kind == REPOSITION:
        return _reposition(s, e)
    if kind == REWIRE:
        return _rewire(s, e)
    if kind == EXCHANGE:
        return _exchange(s, e)
    if kind == SWAP_STREAMS:
        return _swap_streams(s, n)
    if kind == DIVIDE:
        return _divide(s, e)
    return reseat(s, unit_of(e))
