"""Which device serves each unit, and what the devices cost."""

import math

from .graph import seat
from .jit import kernel
from .layout import ALONE, ASSIGNED, BY_SIZE, NONE, Search

_NEGLIGIBLE = -25.0  # the log of a weight that no longer counts in a soft maximum


@kernel
def same_pair(s: Search, u: int, v: int) -> bool:
    shift = (s.units[u].period - s.units[v].period) * s.rules.width
    return s.ends[2 * u].node - s.ends[2 * v].node == shift == s.ends[2 * u + 1].node - s.ends[2 * v + 1].node


@kernel
def price_device(s: Search, d: int, smooth: bool) -> float:
    """A device's cost. Smoothed, its size is a soft maximum, and `blend` of its fixed cost is paid by use.

    The first lets a period feel the others' sizes before it passes them. The second rewards each period that
    leaves a device, before the last one does.
    """
    rules, device = s.rules, s.devices[d]
    first = d * rules.periods
    users = changes = kind = 0
    size = rules.log_min_device
    for i in range(first, first + rules.periods):
        u = s.seats[i]
        if u == NONE or s.units[u].duty <= 0:
            continue
        size, kind = max(size, s.units[u].log_area), s.units[u].law
        if users and rules.sharing == ASSIGNED:
            j = first
            while s.seats[j] == NONE or not same_pair(s, u, s.seats[j]):
                j += 1
            changes += j == i
        users += 1
    if not users:
        return 0.0
    law = s.laws[kind]
    fixed = law.fixed
    if smooth:
        fixed *= 1 - s.knobs.blend * (1 - users / rules.periods)
        size = _soft_maximum(s, first, size)
    variable = law.coefficient * math.exp(law.exponent * size)
    device.log_area, device.marginal = size, law.exponent * variable
    return fixed + variable + changes * rules.changeover


@kernel
def _soft_maximum(s: Search, first: int, largest: float) -> float:
    total = soft_share(s, s.rules.log_min_device, largest)
    for i in range(first, first + s.rules.periods):
        u = s.seats[i]
        if u != NONE and s.units[u].duty > 0:
            total += soft_share(s, s.units[u].log_area, largest)
    return largest if total == 1 else largest + math.log(total) / s.knobs.sharpness


@kernel
def soft_share(s: Search, log_area: float, size: float) -> float:
    exponent = s.knobs.sharpness * (log_area - size)
    return 1.0 if exponent == 0 else 0.0 if exponent < _NEGLIGIBLE else math.exp(exponent)


@kernel
def swap_seats(s: Search, period: int, d: int, other: int) -> None:
    u, v = s.seats[d * s.rules.periods + period], s.seats[other * s.rules.periods + period]
    if u != NONE:
        seat(s, u, other)
    if v != NONE:
        seat(s, v, d)


@kernel
def _sort_period(s: Search, period: int) -> None:
    """The paper's merge: under each law, the n-th device takes the period's n-th largest unit."""
    periods = s.rules.periods
    for law in range(3):
        first = law * s.rules.slots
        for last in range(first + 1, first + (s.now.devices if s.laws[law].alias == law else 0)):
            u, d = s.seats[last * periods + period], last
            while u != NONE and d > first:
                above = s.seats[(d - 1) * periods + period]
                if above != NONE and s.units[above].log_area >= s.units[u].log_area:
                    break
                swap_seats(s, period, d, d - 1)
                d -= 1


@kernel
def _cheapest_seat(s: Search, u: int) -> int:
    """The idle device, or the new one, that serves a unit at the least extra cost."""
    unit, periods = s.units[u], s.rules.periods
    best, least = s.now.devices, 1e300
    for d in range(s.now.devices + 1):
        place = d * periods + unit.period
        suits = s.seats[place] == NONE
        empty, familiar = True, False
        for i in range(d * periods, (d + 1) * periods if suits else 0):
            if s.seats[i] != NONE:
                suits = suits and s.units[s.seats[i]].law == unit.law
                empty, familiar = False, familiar or same_pair(s, u, s.seats[i])
        if suits and (empty or familiar or s.rules.changeover < least):
            extra = -price_device(s, d, False)
            s.seats[place] = u
            extra += price_device(s, d, False)
            s.seats[place] = NONE
            s.devices[d].stale = s.devices[d].touched
            if extra < least:
                best, least = d, extra
    return best


@kernel
def assign_devices(s: Search) -> None:
    """Seat the region's units that have no device, by their present areas."""
    rules = s.rules
    for r in range(s.now.rows):
        u = s.rows[r].unit
        unit = s.units[u]
        if unit.device != NONE or unit.law == NONE:
            continue
        if rules.sharing == ALONE:
            seat(s, u, u)
            continue
        first = unit.law * rules.slots if rules.sharing == BY_SIZE else 0
        d = first if rules.sharing == BY_SIZE else _cheapest_seat(s, u)
        while s.seats[d * rules.periods + unit.period] != NONE:
            d += 1
        s.now.devices = max(s.now.devices, d - first + 1)
        seat(s, u, d)
    if rules.sharing == BY_SIZE:
        sorted_periods = 0
        for i in range(s.now.touched_nodes):
            period = s.nodes[s.touched_nodes[i]].period
            if period > 62 or not sorted_periods >> period & 1:
                sorted_periods |= 1 << min(period, 63)
                _sort_period(s, period)
