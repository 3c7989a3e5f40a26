"""Which device serves each unit."""

from ... import tuning
from ..compiler.jit import kernel
from ..state.graph import place_of, seat
from ..state.layout import ALONE, ASSIGNED, BY_SIZE, BY_TRADING, NONE, UNLIMITED, Search
from ..state.numbering import all_seats, cold_end, hot_end, seat_of
from ..state.random_numbers import uniform
from .devices import count_changeovers, price_device, same_pair
from .existing import is_home


@kernel
def swap_seats(s: Search, period: int, d: int, other: int) -> None:
    u, v = s.seats[seat_of(s, d, period)], s.seats[seat_of(s, other, period)]
    if u != NONE:
        seat(s, u, other)
    if v != NONE:
        seat(s, v, d)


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
            is_alike = same_pair(s, u, v) and place_of(s, hot_end(u)) == place_of(s, hot_end(v))
            if not (is_alike and place_of(s, cold_end(u)) == place_of(s, cold_end(v))):
                return False
    return True


@kernel
def _is_empty(s: Search, d: int) -> bool:
    for i in all_seats(s, d):
        if s.seats[i] != NONE:
            return False
    return True


@kernel
def _cheapest_seat(s: Search, u: int) -> int:
    """The idle device, or the new one, that serves a unit at the least extra cost."""
    unit, rules = s.units[u], s.rules
    best, least, bought = s.now.devices, 1e300, 0
    is_at_limit = rules.max_changeovers < UNLIMITED and count_changeovers(s, False) >= rules.max_changeovers
    toll = s.knobs.toll if is_at_limit else 0.0
    for d in range(s.now.devices + 1):
        place, device = seat_of(s, d, unit.period), s.devices[d]
        if s.seats[place] != NONE:
            bought += d >= rules.existing
            continue
        empty, familiar = True, False
        for i in all_seats(s, d):
            if s.seats[i] != NONE:
                empty, familiar = False, familiar or same_pair(s, u, s.seats[i])
        bought += d >= rules.existing and not empty
        suits = empty or familiar or rules.changeover + toll < least
        if suits and _may_serve(s, u, d):
            extra = (0.0 if empty or familiar else toll) - price_device(s, d, False)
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
            d = u if rules.sharing == ALONE else first
            if rules.sharing == ASSIGNED:
                d = _cheapest_seat(s, u)
            while rules.sharing == BY_TRADING and not _is_empty(s, d):
                d += 1
            while s.seats[seat_of(s, d, unit.period)] != NONE:
                d += 1
            s.now.devices = max(s.now.devices, d - first + 1)
            seat(s, u, d)
        if is_first and NONE < unit.device < rules.existing and unit.device != s.old_units[u].device:
            device = s.devices[unit.device]
            if min(unit.log_area, device.log_most) > device.log_today and uniform(s) < tuning.GROWTH_CHANCE:
                device.grows = 1
