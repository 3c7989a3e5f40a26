"""The part of the network that is optimised after a move, and its degrees of freedom.

The region is the touched streams. A unit that leads out of it keeps its duty and its far side's temperatures.
The duties that remain free are those of the loops: each unit outside a spanning tree is one variable, and the
tree's units follow from the balances. Each branch of a split after the first adds the log of its weight, and so
does each flexible utility.
"""

from ..compiler.jit import kernel
from .graph import branch_end, group_end, partner, touch_node, touch_streams
from .layout import COLD, DUTY, GRADIENTS, HOT, NONE, PROCESS, Search
from .numbering import cold_end, hot_end, other_side, unit_of
from .random_numbers import below

_UNSEEN, _ROOT = -2, -1


@kernel
def _add_rival(s: Search, u: int) -> None:
    """Add another user of a unit's utility, with which it can trade its share of a limited supply."""
    unit, chosen, seen = s.units[u], u, 0
    for v in range(unit.period * s.rules.slots, (unit.period + 1) * s.rules.slots):
        if s.units[v].cap == unit.cap and not s.units[v].touched:
            seen += 1
            chosen = v if below(s, seen) == 0 else chosen
    touch_streams(s, chosen)


@kernel
def grow(s: Search, streams: int) -> None:
    """Add neighbours, nearest first, until the region has this many streams."""
    if s.rules.quotas:
        for i in range(s.now.touched_units):
            if s.units[s.touched_units[i]].cap:
                _add_rival(s, s.touched_units[i])
    i = 0
    while i < s.now.touched_nodes < streams:
        e = s.nodes[s.touched_nodes[i]].first
        while e != NONE:
            touch_node(s, partner(s, e))
            e = s.ends[e].next
        i += 1


@kernel
def gradient_at(s: Search, r: int, which: int) -> int:
    """Where one of a row's gradients starts in `gradients`."""
    return (r * GRADIENTS + which) * s.now.variables


@kernel
def is_free(s: Search, e: int) -> bool:
    """Whether an end is in the region or on a utility."""
    node = s.nodes[s.ends[e].node]
    return node.touched != 0 or node.kind != PROCESS


@kernel
def _list_rows(s: Search) -> bool:
    rows = 0
    for i in range(s.now.touched_units):
        u = s.touched_units[i]
        unit = s.units[u]
        unit.row = NONE
        if unit.duty > 0 and (s.nodes[s.ends[hot_end(u)].node].touched or s.nodes[s.ends[cold_end(u)].node].touched):
            if rows == s.rules.max_rows:
                return False
            unit.row, s.rows[rows].unit, s.rows[rows].in_tree = rows, u, 0
            rows += 1
    s.now.rows = rows
    return True


@kernel
def _span(s: Search) -> None:
    """A breadth-first forest, in `queue` and each node's `parent` end. All utilities count as one root."""
    count = 0
    for i in range(s.now.touched_nodes):
        node = s.nodes[s.touched_nodes[i]]
        node.parent, e = _UNSEEN, node.first
        while e != NONE and s.nodes[partner(s, e)].kind == PROCESS:
            e = s.ends[e].next
        if e != NONE:
            node.parent, s.rows[s.units[unit_of(e)].row].in_tree, s.queue[count] = e, 1, s.touched_nodes[i]
            count += 1
    unseen = 0
    for i in range(s.now.touched_nodes):
        if i == count:
            while s.nodes[s.touched_nodes[unseen]].parent != _UNSEEN:
                unseen += 1
            s.nodes[s.touched_nodes[unseen]].parent, s.queue[count] = _ROOT, s.touched_nodes[unseen]
            count += 1
        e = s.nodes[s.queue[i]].first
        while e != NONE:
            other = s.nodes[partner(s, e)]
            if other.touched and other.parent == _UNSEEN:
                other.parent, s.rows[s.units[unit_of(e)].row].in_tree, s.queue[count] = other_side(e), 1, partner(s, e)
                count += 1
            e = s.ends[e].next


@kernel
def _number_branches(s: Search, n: int, count: int) -> int:
    """Give each branch of a stream its variable. Where none may pass the target, the last group mixes isothermally."""
    node = s.nodes[n]
    first = node.first
    stops_at_target = node.bounded and node.furthest == (node.cool if node.side == HOT else node.warm)
    while first != NONE:
        stop = group_end(s, first)
        is_last = first == node.first if node.side == COLD else stop == NONE
        is_split = branch_end(s, first) != stop and node.resistance > 0
        is_varied = is_split and not (stops_at_target and is_last)
        e, reference = first, s.ends[first].weight
        while e != stop:
            after, variable, weight = branch_end(s, e), NONE, s.ends[e].weight / reference if is_varied else 1.0
            if is_varied and e != first and count < s.rules.max_variables:
                variable, count = count, count + 1
            while e != after:
                end = s.ends[e]
                end.is_split, end.bounded = is_split, is_varied and node.bounded
                end.variable, end.weight, e = variable, weight, end.next
        first = stop
    return count


@kernel
def build_region(s: Search) -> bool:
    """List the rows and variables, and set each duty's gradient. False if the region is too large."""
    now = s.now
    if not _list_rows(s):
        return False
    _span(s)
    count = 0
    for r in range(now.rows):
        row = s.rows[r]
        row.variable = NONE
        is_loop = not row.in_tree and is_free(s, hot_end(row.unit)) and is_free(s, cold_end(row.unit))
        if is_loop and count < s.rules.max_variables:
            row.variable = count
            count += 1
    now.duty_variables = count
    for i in range(now.touched_nodes):
        count = _number_branches(s, s.touched_nodes[i], count)
    for r in range(now.rows):
        e = s.units[s.rows[r].unit].throttle
        if e != NONE:
            s.ends[e].variable, s.ends[e].bounded = count if count < s.rules.max_variables else NONE, 1
            count += s.ends[e].variable != NONE
    now.variables, now.row_gradients = count, now.rows * GRADIENTS * count

    for r in range(now.rows):
        start = gradient_at(s, r, DUTY)
        for j in range(count):
            s.gradients[start + j] = 1.0 if j == s.rows[r].variable else 0.0
    for i in range(now.touched_nodes - 1, -1, -1):
        _close_balance(s, s.queue[i])
    return True


@kernel
def _close_balance(s: Search, n: int) -> None:
    """A stream's parent unit takes what its others leave, which also sweeps up rounding."""
    node = s.nodes[n]
    if node.parent == _ROOT:
        return
    parent = s.units[unit_of(node.parent)]
    start, left, e = gradient_at(s, parent.row, DUTY), node.duty, node.first
    while e != NONE:
        if e != node.parent:
            left -= s.units[unit_of(e)].duty
            other = gradient_at(s, s.units[unit_of(e)].row, DUTY)
            for j in range(s.now.duty_variables):
                s.gradients[start + j] -= s.gradients[other + j]
        e = s.ends[e].next
    if left > 0:
        parent.duty = left
