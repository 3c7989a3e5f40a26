"""Sharing devices between periods where a changeover is free, so that only the devices' cost matters.

Counter-current units are simply sorted by area, which is the paper's merge. Units in shells have no such order, since
one may need more area and another more shells. They trade devices in pairs, for as long as that saves anything.
"""

import math

from ... import tuning
from ..compiler.jit import kernel
from ..state.layout import BY_SIZE, BY_TRADING, NONE, Search
from ..state.numbering import all_seats, seat_of
from .devices import price_device
from .seating import swap_seats


@kernel
def merge_periods(s: Search) -> None:
    """Merge the touched periods afresh. `done` has a bit for each of them."""
    if s.rules.sharing != BY_SIZE and s.rules.sharing != BY_TRADING:
        return
    done = 0
    for i in range(s.now.touched_nodes):
        period = s.nodes[s.touched_nodes[i]].period
        bit = 1 << period if period < 63 else 0
        if not done & bit:
            done |= bit
            if s.rules.sharing == BY_SIZE:
                _sort_period(s, period)
            else:
                _trade_in_period(s, period)


@kernel
def _sort_period(s: Search, period: int) -> None:
    """Under each law, the n-th device takes the period's n-th largest unit."""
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
                s.now.work += tuning.SWAP_WORK * s.rules.periods
                d -= 1


@kernel
def _survey(s: Search, d: int, period: int) -> None:
    """Note what a device's unit of this period asks for, and what its other units do."""
    own, others = s.demands[2 * d], s.demands[2 * d + 1]
    own.law = others.law = NONE
    own.area = own.shells = others.area = others.shells = 0.0
    for i in all_seats(s, d):
        if s.seats[i] != NONE and s.units[s.seats[i]].duty > 0:
            unit = s.units[s.seats[i]]
            demand = own if unit.period == period else others
            demand.law, demand.area = unit.law, max(demand.area, unit.area_price)
            demand.shells = max(demand.shells, s.shell_factors[unit.law * (s.rules.max_shells + 1) + unit.shells])


@kernel
def _estimate(s: Search, d: int, giver: int) -> float:
    """About what device d would cost with the unit that another has in this period, leaving the change in F aside."""
    own, others = s.demands[2 * giver], s.demands[2 * d + 1]
    law = max(own.law, others.law)
    if law == NONE:
        return 0.0
    if own.law != others.law and min(own.law, others.law) != NONE:
        return math.inf
    return s.laws[law].fixed + max(own.area, others.area) * max(own.shells, others.shells)


@kernel
def _trade_in_period(s: Search, period: int) -> None:
    """Each device that the move has touched makes its best trade. That touches another, which then has its turn."""
    count, turn = s.now.devices + 1, 0
    for d in range(count):
        _survey(s, d, period)
    while turn < s.now.touched_devices:
        d, turn = s.touched_devices[turn], turn + 1
        best, most, own = NONE, tuning.LEAST_TRADE * s.rules.cost_scale, _estimate(s, d, d)
        for other in range(count):
            saving = own + _estimate(s, other, other) - _estimate(s, d, other) - _estimate(s, other, d)
            if saving > most:
                best, most = other, saving
        s.now.work += tuning.TRADE_WORK * count
        if best != NONE and _trade(s, period, d, best):
            s.now.devices, turn = max(s.now.devices, best + 1), turn - 1
            _survey(s, d, period)
            _survey(s, best, period)


@kernel
def _trade(s: Search, period: int, d: int, other: int) -> bool:
    """Swap two devices' units of one period if that truly saves anything."""
    before = price_device(s, d, False) + price_device(s, other, False)
    swap_seats(s, period, d, other)
    s.now.work += tuning.SWAP_WORK * s.rules.periods * 10
    if price_device(s, d, False) + price_device(s, other, False) < before * (1 - 1e-9):
        return True
    swap_seats(s, period, d, other)
    return False
