"""Numbering the stages, which also proves that a structure can be written as stages at all."""

from ... import tuning
from ..compiler.jit import kernel
from ..costing.devices import same_pair
from ..costing.existing import is_home
from ..state.graph import branch_end, group_end, has_moved, partner, place_of
from ..state.layout import ASSIGNED, NONE, PROCESS, STANDBY, VENT, Search
from ..state.numbering import all_seats, cold_end, hot_end, seat_of, unit_of

_IMPOSSIBLE = -1


@kernel
def _raise(s: Search, e: int, stage: int) -> int:
    unit = s.units[unit_of(e)]
    is_raised, unit.stage = unit.stage < stage, max(unit.stage, stage)
    return 1 if is_raised else 0


@kernel
def _overlap(s: Search, first: int, stop: int, least_duty: float) -> int:
    """Raise the last unit of each branch to the stage where the latest branch begins. Returns how many changed."""
    changed = opening = 0
    for is_raising in range(2):
        e = first
        while e != stop:
            after, head, tail = branch_end(s, e), NONE, NONE
            while e != after:
                if s.units[unit_of(e)].duty > least_duty:
                    head, tail = e if head == NONE else head, e
                e = s.ends[e].next
            if head != NONE:
                opening = max(opening, s.units[unit_of(head)].stage)
                changed += _raise(s, tail, opening) if is_raising else 0
    return changed


@kernel
def _raise_stream(s: Search, first: int) -> int:
    """Raise stages until they rise from an end on, and the branches of each split overlap. Returns how many changed."""
    changed = floor = 0
    while first != NONE:
        stop, e, top, branches, has_standby = group_end(s, first), first, floor - 1, 0, False
        while e != stop and s.nodes[partner(s, e)].kind != VENT:
            after, stage, is_used = branch_end(s, e), floor, False
            while e != after:
                changed += _raise(s, e, stage)
                unit = s.units[unit_of(e)]
                if unit.stage > s.rules.max_stage + (s.nodes[partner(s, e)].kind != PROCESS):
                    return _IMPOSSIBLE
                is_used, has_standby = is_used or unit.duty > STANDBY, has_standby or unit.duty == STANDBY
                top, stage, e = max(top, unit.stage), unit.stage + 1, s.ends[e].next
            branches += is_used
        if branches > s.rules.max_branches:
            return _IMPOSSIBLE
        if s.ends[first].next != stop:
            changed += _overlap(s, first, stop, 0.0) + (_overlap(s, first, stop, STANDBY) if has_standby else 0)
        floor, first = top + 1, stop
    return changed


@kernel
def _raise_family(s: Search, n: int) -> int:
    """The same for a stream's own units, and for all that its period is piped for: also those of its points of drift.

    For that, the ends are linked into one list for a moment. `queue` keeps each one and its own link.
    """
    parent, periods, changed = s.nodes[n].period, s.rules.periods, _raise_stream(s, s.nodes[n].first)
    if s.families[parent] != parent:
        return changed
    count = 0
    for period in range(parent, periods):
        e = s.nodes[n + (period - parent) * s.rules.width].first if s.families[period] == parent else NONE
        while e != NONE:
            d = s.units[unit_of(e)].device
            is_first = d != NONE
            for earlier in range(period):
                is_first = is_first and (s.families[earlier] != parent or s.seats[seat_of(s, d, earlier)] == NONE)
            if is_first:
                s.queue[count], s.queue[count + 1], count = e, s.ends[e].next, count + 2
            e = s.ends[e].next
    first = NONE
    for i in range(0, count, 2):
        e, before, after = s.queue[i], NONE, first
        while after != NONE and place_of(s, after) <= place_of(s, e):
            before, after = after, s.ends[after].next
        s.ends[e].next = after
        if before == NONE:
            first = e
        else:
            s.ends[before].next = e
    raised = _raise_stream(s, first)
    for i in range(0, count, 2):
        s.ends[s.queue[i]].next = s.queue[i + 1]
    return _IMPOSSIBLE if _IMPOSSIBLE in (changed, raised) else changed + raised


@kernel
def _raise_device(s: Search, d: int) -> int:
    """A device that serves one pair in several periods does so in one stage, or it would count as re-piped."""
    changed = 0
    for i in all_seats(s, d):
        if s.seats[i] == NONE:
            continue
        for j in range(seat_of(s, d, 0), i):
            u, v = s.seats[i], s.seats[j]
            if v != NONE and s.units[u].stage != s.units[v].stage and same_pair(s, u, v):
                is_today = d < s.rules.existing and is_home(s, u, d) and is_home(s, v, d)
                if is_today and s.homes[i].stage != s.homes[j].stage:
                    continue
                s.units[u].stage = s.units[v].stage = max(s.units[u].stage, s.units[v].stage)
                changed += 1
    return changed


@kernel
def has_twins(s: Search) -> bool:
    """Whether two touched units are the same match, where that is of no use."""
    for i in range(s.now.touched_nodes):
        e = s.nodes[s.touched_nodes[i]].first
        while e != NONE:
            f = NONE if s.rules.twins and s.units[unit_of(e)].law != NONE else branch_end(s, e)
            while f != NONE and s.ends[f].position == s.ends[e].position:
                if partner(s, f) == partner(s, e):
                    return True
                f = s.ends[f].next
            e = s.ends[e].next
    return False


@kernel
def has_ties(s: Search) -> bool:
    """Whether two units in series on a branch have the very same place, whose order a stored plan would lose."""
    for i in range(s.now.touched_nodes):
        e = s.nodes[s.touched_nodes[i]].first
        while e != NONE:
            f = s.ends[e].next
            if f != NONE and s.ends[e].lane != 0 and place_of(s, e) == place_of(s, f):
                return True
            e = f
    return False


@kernel
def has_new_places(s: Search) -> bool:
    """Whether the move has put a unit anywhere new. Taking units away never upsets the stages."""
    for i in range(s.now.touched_units):
        u = s.touched_units[i]
        unit, old = s.units[u], s.old_units[u]
        if unit.duty <= 0:
            continue
        is_reseated = s.rules.sharing == ASSIGNED and unit.device != old.device
        if old.duty == 0 or is_reseated or has_moved(s, hot_end(u)) or has_moved(s, cold_end(u)):
            return True
    return False


@kernel
def number_stages(s: Search, first_period: int, last_period: int) -> bool:
    """Give each unit its lowest possible stage: exchangers from 1 to `max_stage`, utilities one further each way."""
    rules = s.rules
    for period in range(first_period, last_period + 1):
        for n in range(period * rules.width, period * rules.width + rules.streams):
            e = s.nodes[n].first
            while e != NONE:
                s.units[unit_of(e)].stage, e = s.nodes[partner(s, e)].kind == PROCESS, s.ends[e].next
    changed = 1
    while changed:
        changed = 0
        s.now.work += tuning.STREAM_WORK * rules.streams * (last_period - first_period + 1)
        for period in range(first_period, last_period + 1):
            for n in range(period * rules.width, period * rules.width + rules.streams):
                raised = _raise_family(s, n) if rules.tied else _raise_stream(s, s.nodes[n].first)
                if raised == _IMPOSSIBLE:
                    return False
                changed += raised
        if rules.sharing == ASSIGNED:
            for d in range(s.now.devices):
                changed += _raise_device(s, d)
    return True
