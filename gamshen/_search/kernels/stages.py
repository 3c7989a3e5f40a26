"""Numbering the stages, which also proves that a structure can be written as stages at all."""

from .devices import same_pair
from .graph import group_end, partner
from .jit import kernel
from .layout import ASSIGNED, NONE, PROCESS, Search

_IMPOSSIBLE = -1


@kernel
def _raise_stream(s: Search, n: int) -> int:
    """Raise stages until a stream's groups each have one, in rising order. Returns how many changed."""
    changed, floor, first = 0, 0, s.nodes[n].first
    while first != NONE:
        stop, stage, e = group_end(s, first), floor, first
        while e != stop:
            stage, e = max(stage, s.units[e >> 1].stage), s.ends[e].next
        e = first
        while e != stop:
            is_exchanger = s.nodes[partner(s, e)].kind == PROCESS
            if stage > s.rules.max_stage + (not is_exchanger):
                return _IMPOSSIBLE
            changed += s.units[e >> 1].stage != stage
            s.units[e >> 1].stage, e = stage, s.ends[e].next
        floor, first = stage + 1, stop
    return changed


@kernel
def _raise_device(s: Search, d: int) -> int:
    """A device that serves one pair in several periods does so in one stage, or it would count as re-piped."""
    changed, periods = 0, s.rules.periods
    for i in range(d * periods, (d + 1) * periods):
        for j in range(d * periods, i if s.seats[i] != NONE else 0):
            u, v = s.seats[i], s.seats[j]
            if v != NONE and s.units[u].stage != s.units[v].stage and same_pair(s, u, v):
                s.units[u].stage = s.units[v].stage = max(s.units[u].stage, s.units[v].stage)
                changed += 1
    return changed


@kernel
def has_twins(s: Search) -> bool:
    """Whether two touched units are the same match."""
    for i in range(s.now.touched_nodes):
        e = s.nodes[s.touched_nodes[i]].first
        while e != NONE:
            f = s.ends[e].next
            while f != NONE and s.ends[f].position == s.ends[e].position:
                if partner(s, f) == partner(s, e):
                    return True
                f = s.ends[f].next
            e = s.ends[e].next
    return False


@kernel
def has_new_places(s: Search) -> bool:
    """Whether the move has put a unit anywhere new. Taking units away never upsets the stages."""
    for i in range(s.now.touched_units):
        u = s.touched_units[i]
        unit, old = s.units[u], s.old_units[u]
        for e in range(2 * u, 2 * u + 2 * (unit.duty > 0)):
            if s.ends[e].node != s.old_ends[e].node or s.ends[e].position != s.old_ends[e].position:
                return True
        if unit.duty > 0 and (old.duty == 0 or (s.rules.sharing == ASSIGNED and unit.device != old.device)):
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
                s.units[e >> 1].stage, e = s.nodes[partner(s, e)].kind == PROCESS, s.ends[e].next
    changed = 1
    while changed:
        changed = 0
        for period in range(first_period, last_period + 1):
            for n in range(period * rules.width, period * rules.width + rules.streams):
                raised = _raise_stream(s, n)
                if raised == _IMPOSSIBLE:
                    return False
                changed += raised
        for d in range(s.now.devices if rules.sharing == ASSIGNED else 0):
            changed += _raise_device(s, d)
    return True
