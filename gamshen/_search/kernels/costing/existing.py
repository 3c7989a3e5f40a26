"""Devices that are there already: whether they stay, and what enlarging and moving them costs.

They are the first `rules.existing` devices. One stays if each of its units is at its *home*: today's pair, at today's
places. Its area is a limit unless it `grows`; then what is added has a price.
"""

import math

from ..compiler.jit import kernel
from ..state.graph import add_unit, place_of, seat, touch_device, touch_streams
from ..state.layout import NONE, PROCESS, Search
from ..state.numbering import all_seats, cold_end, hot_end, seat_of
from ..state.random_numbers import below
from .correction import log_area_in, shells_in

# Under this share of the area that is there, the smoothed cost of added area follows its tangent.
_LEAST_ADDED = 0.01


@kernel
def is_home(s: Search, u: int, d: int) -> bool:
    home, hot, cold = s.homes[seat_of(s, d, s.units[u].period)], s.ends[hot_end(u)], s.ends[cold_end(u)]
    if hot.node != home.hot or cold.node != home.cold:
        return False
    if s.nodes[hot.node].kind == PROCESS and place_of(s, hot_end(u)) != (
        home.hot_position,
        home.hot_lane,
        home.hot_order,
    ):
        return False
    place = (home.cold_position, home.cold_lane, home.cold_order)
    return s.nodes[cold.node].kind != PROCESS or place_of(s, cold_end(u)) == place


@kernel
def is_moved(s: Search, d: int) -> bool:
    for i in all_seats(s, d):
        if s.seats[i] != NONE and not is_home(s, s.seats[i], d):
            return True
    return False


@kernel
def is_piped_today(s: Search, u: int, d: int) -> bool:
    """Whether a device exists, and serves this unit's pair today in any period."""
    if d >= s.rules.existing:
        return False
    for period in range(s.rules.periods):
        home, shift = s.homes[seat_of(s, d, period)], (period - s.units[u].period) * s.rules.width
        if home.hot == s.ends[hot_end(u)].node + shift and home.cold == s.ends[cold_end(u)].node + shift:
            return True
    return False


@kernel
def log_least_area(s: Search, d: int, shells: int) -> float:
    """Each shell that is added is at least as large as today's."""
    device = s.devices[d]
    return device.log_today + math.log(shells / device.shells_today) if shells > device.shells_today else -1e3


@kernel
def price_enlarging(s: Search, d: int, kind: int, shells: int, smooth: bool) -> float:
    """To the device's `log_area`. Smoothed, it falls on below today's, so that the optimum shows if that will do."""
    device, law = s.devices[d], s.laws[kind]
    today, area = math.exp(device.log_today), math.exp(device.log_area)
    coefficient = law.added_coefficient * max(1, shells - device.shells_today) ** (1 - law.exponent)
    if not smooth:
        return law.added_fixed + coefficient * (area - today) ** law.exponent if area > today else 0.0
    added = max(area - today, _LEAST_ADDED * today)
    variable = coefficient * added**law.exponent
    by_area = law.exponent * variable / added
    device.marginal = by_area * area
    device.elasticity = 1 + (law.exponent - 1) * area / added * (added == area - today)
    return law.added_fixed + variable + by_area * (area - today - added)


@kernel
def _touch_users(s: Search, d: int) -> None:
    touch_device(s, d)
    for i in all_seats(s, d):
        touch_streams(s, s.seats[i])


@kernel
def toggle_growth(s: Search, d: int) -> bool:
    if d == NONE or d >= s.rules.existing or s.devices[d].log_most <= s.devices[d].log_today:
        return False
    _touch_users(s, d)
    s.devices[d].grows = 1 - s.devices[d].grows
    return True


@kernel
def end_needless_growth(s: Search) -> bool:
    """Hold to today's area those devices that may grow but do not. Returns whether there were any."""
    found = False
    for k in range(s.now.touched_devices):
        d = s.touched_devices[k]
        device = s.devices[d]
        if device.grows:
            shells = shells_in(s, d)
            is_needed = shells > device.shells_today
            for i in all_seats(s, d):
                is_needed = is_needed or (
                    s.seats[i] != NONE and log_area_in(s, s.seats[i], d, shells) > device.log_today
                )
            if not is_needed:
                device.grows, device.stale, found = 0, 1, True
    return found


@kernel
def absent_device(s: Search, n: int, m: int) -> int:
    """A random device that is not at its home between two nodes, or NONE. With no m, any that stream n has."""
    chosen, seen, period = NONE, 0, s.nodes[n].period
    for d in range(s.rules.existing):
        home, u = s.homes[seat_of(s, d, period)], s.seats[seat_of(s, d, period)]
        if n in (home.hot, home.cold) and m in (NONE, home.hot, home.cold) and (u == NONE or not is_home(s, u, d)):
            seen += 1
            chosen = d if below(s, seen) == 0 else chosen
    return chosen


@kernel
def restore(s: Search, d: int, period: int, duty: float) -> int:
    """A unit at a device's home, in that device. Whatever it served in that period has to find another."""
    home, guest = s.homes[seat_of(s, d, period)], s.seats[seat_of(s, d, period)]
    hot, cold = (
        (home.hot_position, home.hot_lane, home.hot_order),
        (home.cold_position, home.cold_lane, home.cold_order),
    )
    u = add_unit(s, home.hot, hot, home.cold, cold, duty)
    if u != NONE:
        if guest != NONE:
            _touch_users(s, d)
            seat(s, guest, NONE)
        seat(s, u, d)
    return u
