"""Which device serves each unit, and what the devices cost."""

import math

from ... import tuning
from ..compiler.jit import kernel
from ..state.graph import place_of, seat
from ..state.layout import ALONE, ASSIGNED, BY_SIZE, NONE, Search
from ..state.numbering import (
    all_seats,
    cold_end,
    hot_end,
    seat_of,
)
from ..state.random_numbers import uniform
from .existing import is_home, is_moved, price_enlarging

_NEGLIGIBLE = -25.0  # the log of a weight that no longer counts in a soft maximum


@kernel
def same_pair(s: Search, u: int, v: int) -> bool:
    shift = (s.units[u].period - s.units[v].period) * s.rules.width
    return (
        s.ends[hot_end(u)].node - s.ends[hot_end(v)].node
        == shift
        == s.ends[cold_end(u)].node - s.ends[cold_end(v)].node
    )


@kernel
def price_device(s: Search, d: int, smooth: bool) -> float:
    """A device's cost. Smoothed, its size is a soft maximum, and `blend` of its fixed cost is paid by use.

    The first lets a period feel the others' sizes before it passes them. The second rewards each period that
    leaves a device, before the last one does.
    """
    rules, device = s.rules, s.devices[d]
    first = seat_of(s, d, 0)
    users = pairs = kind = 0
    size = least = rules.log_min_device if d >= rules.existing else -1e3
    cost = 0.0
    for i in all_seats(s, d):
        u = s.seats[i]
        if u == NONE or s.units[u].duty <= 0:
            continue
        size, kind, j = max(size, s.units[u].log_area), s.units[u].law, first
        while users and rules.sharing == ASSIGNED and (s.seats[j] == NONE or not same_pair(s, u, s.seats[j])):
            j += 1
        if not users or j == i:
            pairs, cost = pairs + 1, cost + s.terms[s.units[u].term].crossing
        users += 1
    if not users:
        return 0.0
    cost += max(0, pairs - 1 - device.free_changes) * rules.changeover
    law, share = s.laws[kind], 1.0
    if smooth:
        share, size = 1 - s.knobs.blend * (1 - users / rules.periods), _soft_maximum(s, d, least, size)
    device.log_area = size
    if d < rules.existing:
        device.marginal = 0.0
        cost += share * rules.move_cost if device.movable and is_moved(s, d) else 0.0
        return cost + price_enlarging(s, d, kind, size, smooth) if device.grows else cost
    variable = law.coefficient * math.exp(law.exponent * size)
    device.marginal, device.elasticity = law.exponent * variable, law.exponent
    return cost + share * law.fixed + variable


@kernel
def _soft_maximum(s: Search, d: int, least: float, largest: float) -> float:
    total = soft_share(s, least, largest)
    for i in all_seats(s, d):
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
    u, v = s.seats[seat_of(s, d, period)], s.seats[seat_of(s, other, period)]
    if u != NONE:
        seat(s, u, other)
    if v != NONE:
        seat(s, v, d)


@kernel
def _sort_period(s: Search, period: int) -> None:
    """The paper's merge: under each law, the n-th device takes the period's n-th largest unit."""
    periods = s.rules.periods
    s.now.work += tuning.SEAT_WORK * s.rules.laws * s.now.devices
    for law in range(s.rules.laws):
        first = law * s.rules.slots
        for last in range(first + 1, first + s.now.devices):
            u, d = s.seats[seat_of(s, last, period)], last
            while u != NONE and d > first:
                above = s.seats[seat_of(s, d - 1, period)]
                if above != NONE and s.units[above].log_area >= s.units[u].log_area:
                    break
                swap_seats(s, period, d, d - 1)
                s.now.work += tuning.SWAP_WORK * periods
                d -= 1


@kernel
def _may_serve(s: Search, u: int, d: int) -> bool:
    """Beside what it does in other periods. One with its own U stays in all or none, since a move changes that U."""
    unit, device, periods = s.units[u], s.devices[d], s.rules.periods
    stays = d < s.rules.existing and is_home(s, u, d)
    if d < s.rules.existing and not stays and not (device.movable and device.law == unit.law):
        return False
    for period in range(periods):
        v = s.seats[seat_of(s, d, period)]
        if v == NONE or period == unit.period:
            continue
        if device.coefficient > 0 and stays != is_home(s, v, d):
            return False
        if s.units[v].law != unit.law and not (stays and is_home(s, v, d)):
            return False
        if s.knobs.by_stage and s.units[v].stage != unit.stage and same_pair(s, u, v):
            return False
        if s.families[period] == s.families[unit.period]:
            is_alike = place_of(s, hot_end(u)) == place_of(s, hot_end(v)) and place_of(s, cold_end(u)) == place_of(
                s, cold_end(v)
            )
            if not (is_alike and same_pair(s, u, v)):
                return False
    return True


@kernel
def _cheapest_seat(s: Search, u: int) -> int:
    """The idle device, or the new one, that serves a unit at the least extra cost."""
    unit, rules = s.units[u], s.rules
    best, least, bought = s.now.devices, 1e300, 0
    for d in range(s.now.devices + 1):
        place, device = seat_of(s, d, unit.period), s.devices[d]
        empty, familiar = True, False
        for i in all_seats(s, d):
            if s.seats[i] != NONE:
                empty, familiar = False, familiar or same_pair(s, u, s.seats[i])
        bought += d >= rules.existing and not empty
        if s.seats[place] == NONE and (empty or familiar or rules.changeover < least) and _may_serve(s, u, d):
            extra = -price_device(s, d, False)
            s.seats[place], grows, device.grows = u, device.grows, 1
            extra += price_device(s, d, False)
            s.seats[place], device.grows, device.stale = NONE, grows, device.touched
            if empty and d >= rules.existing and bought >= rules.max_new:
                extra += rules.excess_charge
            if extra < least:
                best, least = d, extra
    return best


@kernel
def assign_devices(s: Search, is_first: bool) -> None:
    """Seat the region's units that have no device, or one that cannot serve them, by their present areas."""
    rules = s.rules
    if rules.sharing == ASSIGNED and is_first and (rules.existing or rules.tied):
        for r in range(s.now.rows):
            u = s.rows[r].unit
            if s.units[u].device != NONE and not _may_serve(s, u, s.units[u].device):
                seat(s, u, NONE)
    for r in range(s.now.rows):
        u = s.rows[r].unit
        unit = s.units[u]
        if unit.device == NONE and unit.law != NONE:
            first = unit.law * rules.slots if rules.sharing == BY_SIZE else 0
            d = u if rules.sharing == ALONE else first if rules.sharing == BY_SIZE else _cheapest_seat(s, u)
            while s.seats[seat_of(s, d, unit.period)] != NONE:
                d += 1
            s.now.devices = max(s.now.devices, d - first + 1)
            seat(s, u, d)
        if is_first and NONE < unit.device < rules.existing and unit.device != s.old_units[u].device:
            device = s.devices[unit.device]
            if min(unit.log_area, device.log_most) > device.log_today and uniform(s) < tuning.GROWTH_CHANCE:
                device.grows = 1


@kernel
def sort_devices(s: Search) -> None:
    """Merge the touched periods afresh. `sorted_periods` has a bit for each that is done."""
    if s.rules.sharing != BY_SIZE:
        return
    sorted_periods = 0
    for i in range(s.now.touched_nodes):
        period = s.nodes[s.touched_nodes[i]].period
        if period > 62 or not sorted_periods >> period & 1:
            sorted_periods |= 1 << min(period, 63)
            _sort_period(s, period)
