"""How the temperatures at units' ends follow the variables: along streams, in splits and in flexible utilities.

A branch changes its stream's temperature by D = resistance * sum(duty * weight) / own weight, summed over its group.
Units in series on it share D by their duties. `scratch` holds gradients, at the places named below.
"""

from ..compiler.jit import kernel
from ..state.graph import branch_end, group_end
from ..state.layout import COOL_GAP, DUTY, HOT, NONE, OUTLET, WARM_GAP, Search
from ..state.numbering import side_of, unit_of
from ..state.region import gradient_at

# The temperatures on the cool and the warm side of a group; its weighted duty; and two for a branch in series.
_COOL, _WARM, _WEIGHTED, _WHOLE, _PART = range(5)


@kernel
def _clear(s: Search, which: int) -> None:
    for j in range(which * s.now.variables, (which + 1) * s.now.variables):
        s.scratch[j] = 0.0


@kernel
def _add_duty(s: Search, which: int, e: int, weight: float) -> None:
    duty, at = gradient_at(s, s.units[unit_of(e)].row, DUTY), which * s.now.variables
    for j in range(s.now.duty_variables):
        s.scratch[at + j] += weight * s.gradients[duty + j]


@kernel
def _weigh_group(s: Search, first: int, stop: int) -> None:
    _clear(s, _WEIGHTED)
    e = first
    while e != stop:
        end = s.ends[e]
        _add_duty(s, _WEIGHTED, e, end.weight)
        if end.variable != NONE:
            s.scratch[_WEIGHTED * s.now.variables + end.variable] += s.units[unit_of(e)].duty * end.weight
        e = end.next


@kernel
def _sum_branch(s: Search, first: int, stop: int) -> tuple[float, float]:
    """A branch's duty, with its gradient in `_WHOLE`, and its change of temperature."""
    _clear(s, _WHOLE)
    _clear(s, _PART)
    e, whole, change = first, 0.0, 0.0
    while e != stop:
        _add_duty(s, _WHOLE, e, 1.0)
        whole, change = whole + s.units[unit_of(e)].duty, change + s.ends[e].warm - s.ends[e].cool
        e = s.ends[e].next
    return whole, change


@kernel
def differentiate_stream(s: Search, n: int) -> None:
    """Add a stream's part to the gradients of its units' end differences, and set those of their outlets."""
    node, size = s.nodes[n], s.now.variables
    _clear(s, _COOL)
    first = node.first
    while first != NONE:
        stop = group_end(s, first)
        _weigh_group(s, first, stop)
        for j in range(size):
            s.scratch[_WARM * size + j] = s.scratch[_COOL * size + j]
        e = first
        while e != stop:
            _add_duty(s, _COOL, e, -node.resistance)
            e = s.ends[e].next
        while first != stop:
            e = branch_end(s, first)
            if e == s.ends[first].next:
                _differentiate_end(s, first)
            else:
                _differentiate_series(s, first, e)
            first = e


@kernel
def _differentiate_end(s: Search, e: int) -> None:
    end, size, g, scratch = s.ends[e], s.now.variables, s.gradients, s.scratch
    r, is_hot = s.units[unit_of(e)].row, side_of(e) == HOT
    sign = 1.0 if is_hot else -1.0
    inlet = (_WARM if is_hot else _COOL) * size
    at_inlet = gradient_at(s, r, WARM_GAP if is_hot else COOL_GAP)
    at_outlet = gradient_at(s, r, COOL_GAP if is_hot else WARM_GAP)
    outlet = gradient_at(s, r, OUTLET + side_of(e))
    scale = sign * s.nodes[end.node].resistance / end.weight
    for j in range(size):
        g[outlet + j] = scratch[inlet + j] - scale * scratch[_WEIGHTED * size + j]
        g[at_inlet + j] += sign * scratch[inlet + j]
        g[at_outlet + j] += sign * g[outlet + j]
    differentiate_weight(s, e)


@kernel
def differentiate_weight(s: Search, e: int) -> None:
    """More flow, in a branch or of a flexible utility, brings its outlet nearer to its inlet."""
    end, r = s.ends[e], s.units[unit_of(e)].row
    if end.variable != NONE:
        is_hot, change = side_of(e) == HOT, end.warm - end.cool
        s.gradients[gradient_at(s, r, OUTLET + side_of(e)) + end.variable] += change if is_hot else -change
        s.gradients[gradient_at(s, r, COOL_GAP if is_hot else WARM_GAP) + end.variable] += change


@kernel
def _differentiate_series(s: Search, first: int, stop: int) -> None:
    """Each point of the branch is at inlet + D (side - part / whole), with the part counted from the warm end."""
    size, g, scratch, side, lead = s.now.variables, s.gradients, s.scratch, side_of(first), s.ends[first]
    whole, change = _sum_branch(s, first, stop)
    sign, inlet = 1.0 - 2 * side, (_WARM if side == HOT else _COOL) * size
    by_weighted = s.nodes[lead.node].resistance / lead.weight
    e, part = first, 0.0
    while e != stop:
        r = s.units[unit_of(e)].row
        for is_cool in range(2):
            if is_cool:
                _add_duty(s, _PART, e, 1.0)
                part += s.units[unit_of(e)].duty
            gap, outlet, share = gradient_at(s, r, WARM_GAP + is_cool), gradient_at(s, r, OUTLET + side), part / whole
            for j in range(size):
                by_change = by_weighted * scratch[_WEIGHTED * size + j] - change * (j == lead.variable)
                by_share = (scratch[_PART * size + j] - share * scratch[_WHOLE * size + j]) / whole
                value = scratch[inlet + j] + by_change * (side - share) - change * by_share
                g[gap + j] += sign * value
                if is_cool != side:
                    g[outlet + j] = value
        e = s.ends[e].next


@kernel
def pulls(s: Search, e: int) -> tuple[float, float]:
    """How the Lagrangian rises with an end's warm and its cool temperature."""
    row = s.rows[s.units[unit_of(e)].row]
    if side_of(e) == HOT:
        return row.by_warm_gap, row.by_cool_gap + row.by_hot_outlet
    return row.by_cold_outlet - row.by_warm_gap, -row.by_cool_gap


@kernel
def _bend_series(s: Search, first: int, stop: int, group: int, group_stop: int) -> float:
    """Add the curvature that comes from the units' shares of their branch's D, and return the price of D."""
    size, scratch, lead = s.now.variables, s.scratch, s.ends[first]
    whole, change = _sum_branch(s, first, stop)
    e, part, total, moment = first, 0.0, 0.0, 0.0
    while e != stop:
        on_warm, on_cool = pulls(s, e)
        total += on_warm
        _add_duty(s, _PART, e, total)
        moment += on_warm * part + on_cool * (part + s.units[unit_of(e)].duty)
        part, total = part + s.units[unit_of(e)].duty, total + on_cool
        e = s.ends[e].next
    _weigh_group(s, group, group_stop)
    by_weighted = s.nodes[lead.node].resistance / lead.weight
    for j in range(size):
        by_whole = scratch[_WHOLE * size + j]
        scratch[_PART * size + j] = (scratch[_PART * size + j] - (total - moment / whole) * by_whole) / whole
        by_change = by_weighted * scratch[_WEIGHTED * size + j] - change * (j == lead.variable)
        scratch[_WHOLE * size + j] = by_change - change * by_whole / whole
    for i in range(size):
        for j in range(i + 1):
            one, other = scratch[_PART * size + i], scratch[_WHOLE * size + i]
            s.hessian[i * size + j] += one * scratch[_WHOLE * size + j] + other * scratch[_PART * size + j]
    return side_of(first) * total - moment / whole


@kernel
def _bend_branch(s: Search, first: int, stop: int, group: int, group_stop: int) -> None:
    """The curvature of one branch's D, which has a term q w / (F own w) for each unit of the other branches."""
    end, size, hessian = s.ends[first], s.now.variables, s.hessian
    on_warm, on_cool = pulls(s, first)
    price = -on_cool if side_of(first) == HOT else on_warm
    if end.next != stop:
        price = _bend_series(s, first, stop, group, group_stop)
    f = group if first != group else stop
    while f != group_stop and price != 0:
        other, unit = s.ends[f], s.units[unit_of(f)]
        by_duty = price * s.nodes[end.node].resistance * other.weight / end.weight
        term, duty = by_duty * unit.duty, gradient_at(s, unit.row, DUTY)
        s.rows[unit.row].concavity += abs(term)
        for variable, sign in ((other.variable, 1.0), (end.variable, -1.0)):
            if variable != NONE:
                hessian[variable * size + variable] += term
                for j in range(s.now.duty_variables):
                    hessian[variable * size + j] += sign * by_duty * s.gradients[duty + j]
        if other.variable != NONE and end.variable != NONE:
            hessian[max(other.variable, end.variable) * size + min(other.variable, end.variable)] -= term
        f = other.next if other.next != first else stop


@kernel
def bend_stream(s: Search, n: int) -> None:
    """Add the curvature of a stream's splits."""
    group = s.nodes[n].first
    while group != NONE:
        first, group_stop = group, group_end(s, group)
        while first != group_stop and s.ends[group].next != group_stop:
            stop = branch_end(s, first)
            _bend_branch(s, first, stop, group, group_stop)
            first = stop
        group = group_stop
