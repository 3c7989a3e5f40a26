"""A first look at a move, which spares most of the hopeless ones their relaxation.

A move that begins by breaking an approach, or by adding much to the utility bill, is slow to relax and seldom accepted.
Such moves are thinned at random, not forbidden, since a few of them lead to networks that no other move reaches.
"""

from ... import tuning
from ..compiler.jit import kernel
from ..costing.costs import follow_stream
from ..costing.curves import true_temperature
from ..state.layout import NONE, Search
from ..state.numbering import cold_end, hot_end


@kernel
def _overreach(s: Search, u: int) -> float:
    """About the share of a unit's duty that it would have to give up for an approach that the move has broken."""
    unit, hot, cold = s.units[u], s.ends[hot_end(u)], s.ends[cold_end(u)]
    if unit.law == NONE or unit.throttle != NONE:
        return 0.0
    warm_gap = true_temperature(s, hot.node, hot.warm) - true_temperature(s, cold.node, cold.warm)
    cool_gap = true_temperature(s, hot.node, hot.cool) - true_temperature(s, cold.node, cold.cool)
    lack = unit.approach - min(warm_gap, cool_gap)
    if lack <= 0 or s.knobs.stiffness * lack**2 < 2 * s.old_units[u].penalty + s.knobs.temperature:
        return 0.0
    return lack / max(hot.warm - hot.cool, cold.warm - cold.cool, lack)


@kernel
def odds_against(s: Search) -> float:
    """One in so many moves like the one in the journal is worth relaxing."""
    for i in range(s.now.touched_nodes):
        follow_stream(s, s.touched_nodes[i])
    overreach = bill = 0.0
    for i in range(s.now.touched_units):
        u = s.touched_units[i]
        unit, old = s.units[u], s.old_units[u]
        bill += unit.price * unit.duty - old.price * old.duty - old.penalty
        if unit.duty > 0:
            overreach = max(overreach, _overreach(s, u))
    dearness = max(bill, 0.0) / (tuning.FAIR_BILL * s.knobs.temperature + 1e-300)
    return min((1 + (overreach / tuning.FAIR_OVERREACH) ** 2) * (1 + dearness), tuning.LONGEST_ODDS)
