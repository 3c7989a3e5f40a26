"""Adding, moving and removing units, with a journal of what a move has touched."""

from ..compiler.jit import kernel
from .layout import LEAST_APPROACH, NONE, PROCESS, SHORTFALL, STANDBY, VENT, Place, Search
from .numbering import both_ends, cold_end, end_of, hot_end, other_side, seat_of, unit_of
from .random_numbers import uniform


@kernel
def touch_unit(s: Search, u: int) -> None:
    unit = s.units[u]
    if not unit.touched:
        unit.touched = 1
        s.touched_units[s.now.touched_units] = u
        s.now.touched_units += 1


@kernel
def touch_node(s: Search, n: int) -> None:
    """Put a process stream, and so all its units, into the journal. Touched streams form the region."""
    node = s.nodes[n]
    if node.touched or node.kind != PROCESS:
        return
    node.touched = 1
    s.touched_nodes[s.now.touched_nodes] = n
    s.now.touched_nodes += 1
    e = node.first
    while e != NONE:
        touch_unit(s, unit_of(e))
        e = s.ends[e].next


@kernel
def touch_streams(s: Search, u: int) -> None:
    """Those of a unit, unless that is NONE."""
    if u != NONE:
        touch_node(s, s.ends[hot_end(u)].node)
        touch_node(s, s.ends[cold_end(u)].node)


@kernel
def touch_device(s: Search, d: int) -> None:
    device = s.devices[d]
    device.stale = 1
    if not device.touched:
        device.touched = 1
        s.touched_devices[s.now.touched_devices] = d
        s.now.touched_devices += 1


@kernel
def _set_approach(s: Search, u: int) -> None:
    """That of an existing device counts first, then the pair's, and else the sum of the two contributions."""
    unit, hot, cold = s.units[u], s.nodes[s.ends[hot_end(u)].node], s.nodes[s.ends[cold_end(u)].node]
    typed = s.terms[unit.term].approach
    if NONE < unit.device < s.rules.existing and s.devices[unit.device].approach >= 0:
        typed = s.devices[unit.device].approach
    unit.typed_approach, unit.approach = typed, max(typed if typed >= 0 else hot.shift + cold.shift, LEAST_APPROACH)


@kernel
def seat(s: Search, u: int, d: int) -> None:
    """Give a unit another device, or NONE."""
    unit = s.units[u]
    touch_unit(s, u)
    if unit.device != NONE:
        touch_device(s, unit.device)
        if s.seats[seat_of(s, unit.device, unit.period)] == u:
            s.seats[seat_of(s, unit.device, unit.period)] = NONE
    unit.device = d
    if d != NONE:
        touch_device(s, d)
        s.seats[seat_of(s, d, unit.period)] = u
    if s.rules.existing:
        _set_approach(s, u)


@kernel
def coefficient(s: Search, n: int, m: int) -> float:
    """U between two nodes of one period, in either order; 0 where they cannot exchange heat."""
    return s.coefficients[n * s.rules.width + m - s.nodes[m].period * s.rules.width]


@kernel
def partner(s: Search, e: int) -> int:
    return s.ends[other_side(e)].node


@kernel
def group_end(s: Search, e: int) -> int:
    """The first end after the group that starts at e."""
    position = s.ends[e].position
    while e != NONE and s.ends[e].position == position:
        e = s.ends[e].next
    return e


@kernel
def branch_end(s: Search, e: int) -> int:
    """The first end after the branch that starts at e."""
    end, e = s.ends[e], s.ends[e].next
    while end.lane != 0 and e != NONE and s.ends[e].lane == end.lane and s.ends[e].position == end.position:
        e = s.ends[e].next
    return e


@kernel
def place_of(s: Search, e: int) -> Place:
    return s.ends[e].position, s.ends[e].lane, s.ends[e].order


@kernel
def has_moved(s: Search, e: int) -> bool:
    old = s.old_ends[e]
    return s.ends[e].node != old.node or place_of(s, e) != (old.position, old.lane, old.order)


@kernel
def random_end(s: Search, n: int) -> int:
    count, e = 0, s.nodes[n].first
    while e != NONE:
        count += 1
        e = s.ends[e].next
    e = s.nodes[n].first
    for _ in range(int(uniform(s) * count)):
        e = s.ends[e].next
    return e


@kernel
def attach(s: Search, e: int, n: int, place: Place) -> None:
    """Link an end into a node. One that joins a branch takes its weight, and one that opens a branch the mean."""
    end, node = s.ends[e], s.nodes[n]
    touch_node(s, n)
    end.position, end.lane, end.order = place
    end.node, end.weight, end.next = n, 1.0, NONE
    end.warm, end.cool, end.variable = node.warm, node.cool, NONE
    end.bounded = end.is_split = 0
    if node.kind != PROCESS:
        return
    node.residual -= s.units[unit_of(e)].duty
    duty = weighted = own = 0.0
    before, after, f = NONE, node.first, node.first
    while f != NONE and s.ends[f].position <= end.position:
        other = s.ends[f]
        is_beside = other.position == end.position
        if is_beside:
            duty += s.units[unit_of(f)].duty
            weighted += s.units[unit_of(f)].duty * other.weight
            own = other.weight if other.lane == end.lane != 0 else own
        if not is_beside or other.lane < end.lane or (other.lane == end.lane and other.order <= end.order):
            before, after = f, other.next
        f = other.next
    if duty > 0:
        end.weight = own if own > 0 else weighted / duty
    end.next = after
    if before == NONE:
        node.first = e
    else:
        s.ends[before].next = e


@kernel
def detach(s: Search, e: int) -> None:
    node = s.nodes[s.ends[e].node]
    if node.kind != PROCESS:
        return
    touch_node(s, s.ends[e].node)
    node.residual += s.units[unit_of(e)].duty
    if node.first == e:
        node.first = s.ends[e].next
        return
    before = node.first
    while s.ends[before].next != e:
        before = s.ends[before].next
    s.ends[before].next = s.ends[e].next


@kernel
def describe(s: Search, u: int) -> None:
    """Set what follows from a unit's two nodes."""
    unit, hot, cold = s.units[u], s.nodes[s.ends[hot_end(u)].node], s.nodes[s.ends[cold_end(u)].node]
    pair = s.ends[hot_end(u)].node * s.rules.width + s.ends[cold_end(u)].node - cold.period * s.rules.width
    unit.coefficient, unit.term = s.coefficients[pair], s.pairs[pair]
    term = s.terms[unit.term]
    _set_approach(s, u)
    unit.price, unit.cap, unit.law = hot.price + cold.price, hot.cap + cold.cap, term.law
    unit.kinked, unit.drift = hot.kinks + cold.kinks, hot.drift + cold.drift
    unit.throttle = hot_end(u) if hot.flexible else cold_end(u) if cold.flexible else NONE
    kind = max(hot.kind, cold.kind)
    unit.charge = 0.0 if kind == VENT else s.rules.shortfall_charge if kind == SHORTFALL else s.rules.unit_charge


@kernel
def add_unit(s: Search, n: int, place: Place, m: int, other_place: Place, duty: float) -> int:
    """A new unit between two nodes, in either order; NONE if they cannot exchange heat or the period is full."""
    if (coefficient(s, n, m) == 0 and duty != STANDBY) or duty <= 0:
        return NONE
    period, side = s.nodes[n].period, s.nodes[n].side
    for u in range(period * s.rules.slots, (period + 1) * s.rules.slots):
        unit = s.units[u]
        if unit.duty == 0 and not unit.touched:
            touch_unit(s, u)
            unit.duty, unit.period, unit.device, unit.pushes = duty, period, NONE, 1.0
            unit.shells = unit.rated_shells = 0
            attach(s, end_of(u, side), n, place)
            attach(s, end_of(u, 1 - side), m, other_place)
            describe(s, u)
            return u
    return NONE


@kernel
def remove_unit(s: Search, u: int) -> None:
    detach(s, hot_end(u))
    detach(s, cold_end(u))
    seat(s, u, NONE)
    unit = s.units[u]
    unit.duty = unit.flow = unit.cost = unit.penalty = 0.0
    unit.cap = unit.term = 0


@kernel
def move_end(s: Search, e: int, n: int, place: Place) -> bool:
    """Carry an end, with its duty, to a place on the same node or another of that side."""
    if coefficient(s, n, partner(s, e)) == 0:
        return False
    if n != s.ends[e].node:
        touch_node(s, partner(s, e))
        seat(s, unit_of(e), NONE)
        s.units[unit_of(e)].shells = 0
    detach(s, e)
    attach(s, e, n, place)
    describe(s, unit_of(e))
    return True


@kernel
def shift_duty(s: Search, u: int, change: float) -> None:
    """Change a duty, removing the unit if next to nothing is left."""
    if s.units[u].duty + change <= 1e-9 * s.units[u].duty:
        remove_unit(s, u)
        return
    for e in both_ends(u):
        touch_node(s, s.ends[e].node)
        s.nodes[s.ends[e].node].residual -= change
    s.units[u].duty += change


@kernel
def close_journal(s: Search, keep: bool) -> None:
    """Make the move the accepted state, or undo it."""
    now = s.now
    if not keep:
        for i in range(now.touched_units):
            unit = s.units[s.touched_units[i]]
            if unit.device != NONE:
                s.seats[seat_of(s, unit.device, unit.period)] = NONE
    units, ends = (s.units, s.ends) if keep else (s.old_units, s.old_ends)
    for i in range(now.touched_units):
        u = s.touched_units[i]
        unit = units[u]
        unit.touched, unit.pushes, unit.row = 0, 0.0, NONE
        if keep:
            s.old_units[u], s.old_ends[hot_end(u)], s.old_ends[cold_end(u)] = unit, ends[hot_end(u)], ends[cold_end(u)]
        else:
            s.units[u], s.ends[hot_end(u)], s.ends[cold_end(u)] = unit, ends[hot_end(u)], ends[cold_end(u)]
            if unit.device != NONE:
                s.seats[seat_of(s, unit.device, unit.period)] = u
    for i in range(now.touched_nodes):
        node = s.nodes[s.touched_nodes[i]]
        node.first = node.old_first = node.first if keep else node.old_first
        node.touched, node.residual = 0, 0.0
    for i in range(now.touched_devices):
        device = s.devices[s.touched_devices[i]]
        device.cost = device.old_cost = device.cost if keep else device.old_cost
        device.grows = device.old_grows = device.grows if keep else device.old_grows
        device.touched = device.stale = 0
    for i in range(now.touched_quotas):
        quota = s.quotas[s.touched_quotas[i]]
        if keep:
            quota.total, quota.old_penalty = quota.total + quota.change, quota.penalty
        quota.change, quota.touched = 0.0, 0
    now.touched_nodes = now.touched_units = now.touched_devices = now.touched_quotas = 0
    now.resized = NONE
