"""Closing the energy balances that a move has opened."""

from ... import tuning
from ..compiler.jit import kernel
from ..state.graph import coefficient, partner, shift_duty
from ..state.layout import NONE, PROCESS, SHORTFALL, Search
from ..state.numbering import unit_of
from ..state.random_numbers import uniform
from .periods import copy_with_duty, utility_elsewhere
from .places import add_exchanger, add_utility, has_utility

_CLOSED = 1e-10  # of a stream's duty


@kernel
def rebalance(s: Search) -> bool:
    """Push each stream's residual from unit to unit until it reaches a utility or cancels another."""
    pushes = 0
    while True:
        n = NONE
        for i in range(s.now.touched_nodes):
            node = s.nodes[s.touched_nodes[i]]
            if abs(node.residual) > _CLOSED * node.duty:
                n = s.touched_nodes[i]
        if n == NONE:
            return True
        pushes += 1
        if pushes > tuning.PUSHES_PER_STREAM * s.now.touched_nodes or not _push(s, n):
            return False


@kernel
def _standby_utility(s: Search, n: int) -> int:
    """A heater or cooler of another period, whose device the stream can use for nothing. Existing ones have homes."""
    return utility_elsewhere(s, n) if s.knobs.in_step and not s.rules.existing else NONE


@kernel
def _score(s: Search, e: int, residual: float) -> float:
    unit, other = s.units[unit_of(e)], s.nodes[partner(s, e)]
    score = uniform(s) - unit.pushes
    if abs(unit.duty + residual) <= _CLOSED * unit.duty:
        score += tuning.EMPTIES_UNIT
    if other.kind == SHORTFALL and residual < 0:
        return score + 1.0
    if other.kind != PROCESS:
        return score + tuning.ONTO_UTILITY
    if other.residual * residual > _CLOSED * other.duty * abs(residual):
        return score + tuning.CANCELS_ANOTHER
    if has_utility(s, partner(s, e)) or (residual < 0 and _standby_utility(s, partner(s, e)) != NONE):
        return score + tuning.NEXT_TO_UTILITY
    if residual > 0 and s.ends[other.first].next == NONE:
        return score + tuning.DEAD_END
    return score


@kernel
def _push(s: Search, n: int) -> bool:
    node = s.nodes[n]
    residual = node.residual
    best, best_score, e = NONE, -1e300, node.first
    while e != NONE:
        score = _score(s, e, residual)
        if score > best_score:
            best, best_score = e, score
        e = s.ends[e].next
    if residual > 0:
        for i in range(s.now.touched_nodes):
            m = s.touched_nodes[i]
            other = s.nodes[m]
            in_need = other.period == node.period and other.residual > _CLOSED * other.duty
            if in_need and coefficient(s, n, m) > 0 and uniform(s) + tuning.NEW_EXCHANGER > max(best_score, 0.7):
                return add_exchanger(s, n, m, min(residual, other.residual)) != NONE
        standby = _standby_utility(s, n)
        if standby != NONE and not has_utility(s, n):
            if uniform(s) + tuning.ONTO_UTILITY > best_score:
                return copy_with_duty(s, standby, node.period, residual) != NONE
        elif uniform(s) + tuning.NEW_UTILITY > best_score and not has_utility(s, n):
            return add_utility(s, n, residual) != NONE
    if best == NONE:
        return False
    s.units[unit_of(best)].pushes += 1.0
    shift_duty(s, unit_of(best), residual)
    return True
