"""Limits on sums: over many units' duties, on the capital, and on the counts of devices and changeovers."""

from ..compiler.jit import kernel
from ..state.layout import NONE, UNLIMITED, Search
from ..state.numbering import seat_of
from .devices import capital_change, count_changeovers
from .existing import is_moved


@kernel
def _tally(s: Search, k: int, amount: float) -> None:
    if k:
        quota = s.quotas[k]
        if not quota.touched:
            quota.touched, s.touched_quotas[s.now.touched_quotas] = 1, k
            s.now.touched_quotas += 1
        quota.change += amount


@kernel
def budgets(s: Search) -> range:
    """The numbers of the quotas that limit the capital."""
    return range(s.rules.quotas + 1 - s.rules.budgets, s.rules.quotas + 1)


@kernel
def _slack(s: Search, k: int) -> float:
    quota = s.quotas[k]
    return quota.scale * (quota.total + quota.change - quota.bound) - s.knobs.margin


@kernel
def rate_quotas(s: Search) -> None:
    """Add a limit for each quota that the move touches. Their gradients come after those of the rows."""
    now, bill = s.now, 0.0
    for i in range(now.touched_quotas):
        s.quotas[s.touched_quotas[i]].change = 0.0
    for i in range(now.touched_units):
        unit, old = s.units[s.touched_units[i]], s.old_units[s.touched_units[i]]
        _tally(s, old.cap, -old.flow)
        _tally(s, unit.cap, unit.flow)
        _tally(s, s.terms[old.term].quota, -old.duty)
        _tally(s, s.terms[unit.term].quota, unit.duty)
        bill += unit.price * unit.flow - old.price * old.flow
    for k in budgets(s):
        _tally(s, k, capital_change(s) + s.quotas[k].by_bill * bill)
    for i in range(now.touched_quotas):
        quota, limit = s.quotas[s.touched_quotas[i]], s.limits[now.limits]
        quota.limit, limit.slack, limit.scale = now.limits, _slack(s, s.touched_quotas[i]), quota.scale
        limit.gradient = now.row_gradients + i * now.variables
        quota.penalty = s.knobs.stiffness * min(0.0, limit.slack) ** 2
        now.limits += 1


@kernel
def recount_quotas(s: Search, capital: float) -> float:
    """Sum them afresh, between moves, and return their penalty. `capital` is the smoothed cost of all devices."""
    bill = 0.0
    for k in range(s.rules.quotas + 1):
        s.quotas[k].total = 0.0
    for u in range(s.rules.periods * s.rules.slots):
        unit = s.units[u]
        s.quotas[unit.cap].total += unit.flow
        s.quotas[s.terms[unit.term].quota].total += unit.duty
        bill += unit.price * unit.flow
    for k in budgets(s):
        s.quotas[k].total = capital + s.quotas[k].by_bill * bill
    penalty = 0.0
    for k in range(1, s.rules.quotas + 1):
        s.quotas[k].old_penalty = s.knobs.stiffness * min(0.0, _slack(s, k)) ** 2
        penalty += s.quotas[k].old_penalty
    return penalty


@kernel
def _over(s: Search, used: int, new: int, moved: int) -> int:
    rules = s.rules
    return max(0, used - rules.max_devices) + max(0, new - rules.max_new) + max(0, new + moved - rules.max_changes)


@kernel
def count_overrun(s: Search, keep: bool) -> int:
    """How many changeovers are too many."""
    most = s.rules.max_changeovers
    return max(0, count_changeovers(s, keep) - most) if most < UNLIMITED else 0


@kernel
def count_excess(s: Search) -> int:
    """How many devices are too many. Each period's own excess counts too, as a step on the way."""
    rules, excess = s.rules, 0
    if not rules.counted:
        return excess
    all_used = all_new = all_moved = 0
    for period in range(rules.periods):
        used = new = moved = 0
        for u in range(period * rules.slots, (period + 1) * rules.slots):
            d = s.units[u].device
            if d == NONE:
                continue
            is_new = d >= rules.existing
            has_moved = not is_new and is_moved(s, d)
            used, new, moved = used + 1, new + is_new, moved + has_moved
            first = seat_of(s, d, 0)
            while s.seats[first] == NONE:
                first += 1
            if s.seats[first] == u:
                all_used, all_new, all_moved = all_used + 1, all_new + is_new, all_moved + has_moved
        excess += _over(s, used, new, moved)
    return excess + _over(s, all_used, all_new, all_moved)
