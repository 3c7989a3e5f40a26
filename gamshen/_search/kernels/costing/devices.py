"""What the devices cost."""

import math

from ..compiler.jit import kernel
from ..state.layout import ASSIGNED, NONE, Search
from ..state.numbering import all_seats, cold_end, hot_end, seat_of
from .correction import log_area_in, shells_in
from .existing import is_moved, is_piped_today, log_least_area, price_enlarging

_NEGLIGIBLE = -25.0  # the log of a weight that no longer counts in a soft maximum


@kernel
def same_pair(s: Search, u: int, v: int) -> bool:
    shift = (s.units[u].period - s.units[v].period) * s.rules.width
    has_same_hot = s.ends[hot_end(u)].node - s.ends[hot_end(v)].node == shift
    return has_same_hot and s.ends[cold_end(u)].node - s.ends[cold_end(v)].node == shift


@kernel
def is_new_pair(s: Search, d: int, i: int) -> bool:
    """Whether the unit in seat i has a pair that its device serves in no earlier period."""
    for j in range(seat_of(s, d, 0), i):
        if s.seats[j] != NONE and s.units[s.seats[j]].duty > 0 and same_pair(s, s.seats[i], s.seats[j]):
            return False
    return True


@kernel
def price_device(s: Search, d: int, smooth: bool) -> float:
    """A device's cost. Smoothed, its size is a soft maximum, and `blend` of its fixed cost is paid by use.

    The first lets a period feel the others' sizes before it passes them. The second rewards each period that
    leaves a device, before the last one does.
    """
    rules, device = s.rules, s.devices[d]
    users = pairs = kind = 0
    shells = shells_in(s, d) if rules.shelled else 0
    size = least = rules.log_min_device if d >= rules.existing else log_least_area(s, d, shells)
    cost = 0.0
    for i in all_seats(s, d):
        u = s.seats[i]
        if u == NONE or s.units[u].duty <= 0:
            continue
        size, kind = max(size, log_area_in(s, u, d, shells)), s.units[u].law
        if not users or (rules.sharing == ASSIGNED and is_new_pair(s, d, i)):
            crossing = s.terms[s.units[u].term].crossing
            pairs, cost = pairs + 1, cost + (crossing if crossing > 0 and not is_piped_today(s, u, d) else 0.0)
        users += 1
    if not users:
        return 0.0
    cost += max(0, pairs - 1 - device.free_changes) * rules.changeover
    law, share = s.laws[kind], 1.0
    if smooth:
        share, size = 1 - s.knobs.blend * (1 - users / rules.periods), _soft_maximum(s, d, shells, least, size)
    device.log_area = size
    if d < rules.existing:
        device.marginal = 0.0
        cost += share * rules.move_cost if device.movable and is_moved(s, d) else 0.0
        return cost + price_enlarging(s, d, kind, shells, smooth) if device.grows else cost
    for_shells = (1 - law.exponent) * math.log(shells) if shells > 1 else 0.0
    variable = law.coefficient * math.exp(law.exponent * size + for_shells)
    device.marginal, device.elasticity = law.exponent * variable, law.exponent
    return cost + share * law.fixed + variable


@kernel
def capital_change(s: Search) -> float:
    """What the move has added to the devices' smoothed cost so far."""
    change = 0.0
    for i in range(s.now.touched_devices):
        device = s.devices[s.touched_devices[i]]
        if device.stale:
            device.cost, device.stale = price_device(s, s.touched_devices[i], True), 0
        change += device.cost - device.old_cost
    return change


@kernel
def count_changeovers(s: Search, keep: bool) -> int:
    """From those of the accepted state and the touched devices. With `keep`, this becomes the accepted count."""
    count = s.now.changeovers
    for k in range(s.now.touched_devices):
        d, pairs = s.touched_devices[k], 0
        for i in all_seats(s, d):
            pairs += s.seats[i] != NONE and is_new_pair(s, d, i)
        own = max(0, pairs - 1 - s.devices[d].free_changes)
        count += own - s.devices[d].changeovers
        if keep:
            s.devices[d].changeovers, s.now.changeovers = own, count
    return count


@kernel
def _soft_maximum(s: Search, d: int, shells: int, least: float, largest: float) -> float:
    total = soft_share(s, least, largest)
    for i in all_seats(s, d):
        u = s.seats[i]
        if u != NONE and s.units[u].duty > 0:
            total += soft_share(s, log_area_in(s, u, d, shells), largest)
    return largest if total == 1 else largest + math.log(total) / s.knobs.sharpness


@kernel
def soft_share(s: Search, log_area: float, size: float) -> float:
    exponent = s.knobs.sharpness * (log_area - size)
    return 1.0 if exponent == 0 else 0.0 if exponent < _NEGLIGIBLE else math.exp(exponent)
