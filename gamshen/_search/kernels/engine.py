"""The annealing loop, and the commands that Python gives it."""

import math

from .. import tuning
from .compiler.jit import entry_point, kernel
from .compiler.pointers import as_pointers
from .costing.devices import price_device
from .costing.quotas import count_excess, count_overrun, recount_quotas
from .moves.balance import rebalance
from .moves.edits import KINDS, edit
from .moves.periods import mirror, widen
from .moves.screen import odds_against
from .moves.stages import has_new_places, has_ties, has_twins, number_stages
from .newton.relax import relax
from .state.graph import add_unit, close_journal, seat, touch_device, touch_node
from .state.layout import ASSIGNED, BY_TRADING, NONE, Search
from .state.numbering import cold_end, hot_end
from .state.random_numbers import below, exponential, uniform
from .state.region import grow

LOAD, SETTLE, IMPROVE, SMOOTH, ANNEAL, STORE = range(6)


@kernel
def _keeps_seats(s: Search) -> bool:
    """Whether a unit's device is part of the state, and does not follow from its area."""
    return s.rules.sharing == ASSIGNED or s.rules.sharing == BY_TRADING


@kernel
def _store(s: Search) -> None:
    """Write the accepted state into `plan`."""
    size = 0
    for u in range(s.rules.periods * s.rules.slots):
        unit, hot, cold = s.old_units[u], s.old_ends[hot_end(u)], s.old_ends[cold_end(u)]
        if unit.duty > 0:
            item = s.plan[size]
            item.hot, item.hot_position, item.hot_weight = hot.node, hot.position, hot.weight
            item.cold, item.cold_position, item.cold_weight = cold.node, cold.position, cold.weight
            item.duty, item.device, item.stage, item.shells = unit.duty, unit.device, s.units[u].stage, unit.shells
            item.hot_lane, item.hot_order, item.cold_lane, item.cold_order = hot.lane, hot.order, cold.lane, cold.order
            item.penalty, item.grows = unit.penalty, unit.device != NONE and s.devices[unit.device].old_grows != 0
            size += 1
    s.now.plan_size, s.now.best_unsaved = size, 0


@kernel
def _load(s: Search) -> None:
    """Build the state from `plan`, in empty tables."""
    s.now.devices = s.rules.existing
    for i in range(s.now.plan_size):
        item = s.plan[i]
        hot, cold = (
            (item.hot_position, item.hot_lane, item.hot_order),
            (item.cold_position, item.cold_lane, item.cold_order),
        )
        u = add_unit(s, item.hot, hot, item.cold, cold, item.duty)
        if u != NONE:
            s.ends[hot_end(u)].weight, s.ends[cold_end(u)].weight = item.hot_weight, item.cold_weight
            s.units[u].shells = item.shells
            if _keeps_seats(s) and item.device != NONE:
                seat(s, u, item.device)
                s.now.devices = max(s.now.devices, item.device + 1)
                s.devices[item.device].grows |= item.grows
    close_journal(s, True)


@kernel
def _accept(s: Search, excess: int) -> None:
    """Keep the move. The best state so far is stored only when the chain is about to leave it."""
    overrun = count_overrun(s, True)
    now, change = s.now, (excess + overrun - s.now.excess - s.now.overrun) * s.rules.excess_charge
    now.excess, now.overrun = excess, overrun
    for i in range(now.touched_quotas):
        change += s.quotas[s.touched_quotas[i]].penalty - s.quotas[s.touched_quotas[i]].old_penalty
    for i in range(now.touched_units):
        unit, old = s.units[s.touched_units[i]], s.old_units[s.touched_units[i]]
        change += (unit.cost - old.cost) + (unit.penalty - old.penalty)
    for i in range(now.touched_devices):
        device = s.devices[s.touched_devices[i]]
        device.new_true_cost = price_device(s, s.touched_devices[i], False)
        change += device.new_true_cost - device.true_cost
    now.cost += change
    if now.cost < now.best_cost:
        now.best_cost, now.best_unsaved = now.cost, 1
    elif now.best_unsaved:
        _store(s)
    for i in range(now.touched_devices):
        device = s.devices[s.touched_devices[i]]
        device.true_cost = device.new_true_cost
    close_journal(s, True)


@kernel
def _recount(s: Search) -> None:
    """Price all devices under the present knobs, and sum the cost afresh."""
    total, capital = (s.now.excess + s.now.overrun) * s.rules.excess_charge, 0.0
    if _keeps_seats(s):
        s.now.devices = s.rules.existing
    for u in range(s.rules.periods * s.rules.slots):
        unit = s.units[u]
        if _keeps_seats(s):
            s.now.devices = max(s.now.devices, unit.device + 1)
        total += unit.cost + unit.penalty
        if unit.device != NONE and not s.devices[unit.device].touched:
            touch_device(s, unit.device)
            s.devices[unit.device].cost = price_device(s, unit.device, True)
            total += s.devices[unit.device].true_cost
            capital += s.devices[unit.device].cost
    s.now.cost = total + (recount_quotas(s, capital) if s.rules.quotas else 0.0)
    close_journal(s, True)


@kernel
def _propose(s: Search) -> int:
    """Edit the structure and close its balances. Returns the period, `periods` for all of them, or NONE."""
    knobs, periods = s.knobs, s.rules.periods
    n = s.focus[below(s, s.now.focus)]
    period = s.nodes[n].period
    while True:
        kind, draw = 0, uniform(s)
        while kind < KINDS - 1 and draw > s.odds[kind]:
            kind += 1
        if not edit(s, kind, n):
            return NONE
        if uniform(s) > knobs.compound or s.now.touched_nodes == 0:
            break
        n = s.touched_nodes[below(s, s.now.touched_nodes)]
        if s.nodes[n].period != period:
            break
    for mirrored in range(2):
        if not rebalance(s):
            return NONE
        if mirrored or uniform(s) >= knobs.mirror:
            break
        mirror(s, period)
    if uniform(s) < knobs.widen:
        widen(s)
    for i in range(s.now.touched_nodes):
        if s.nodes[s.touched_nodes[i]].period != period:
            return periods
    return period


@kernel
def _move(s: Search) -> None:
    rules = s.rules
    period = _propose(s)
    s.now.moves += 1
    s.now.work += tuning.MOVE_WORK
    if period != NONE and not has_twins(s) and uniform(s) * odds_against(s) < 1:
        everywhere = period == rules.periods
        grow(s, s.knobs.wide_reach if everywhere else s.knobs.reach)
        s.now.work += tuning.REGION_WORK
        allowance = s.knobs.temperature * exponential(s) + s.now.excess * rules.excess_charge
        allowance += s.now.overrun * s.knobs.toll
        first, last = (0, rules.periods - 1) if everywhere or rules.sharing == ASSIGNED else (period, period)
        change = relax(s, allowance)
        if change < allowance:
            excess, overrun = count_excess(s), count_overrun(s, False)
            is_worth_it = change + excess * rules.excess_charge + overrun * s.knobs.toll < allowance
            if is_worth_it and (not has_new_places(s) or (not has_ties(s) and number_stages(s, first, last))):
                _accept(s, excess)
                return
    close_journal(s, False)


@kernel
def _keep_if_under(s: Search, most: float) -> None:
    if relax(s, math.inf) < most:
        _accept(s, count_excess(s))
    else:
        close_journal(s, False)


@kernel
def _smooth(s: Search) -> None:
    """Optimise each stream in focus with its neighbours."""
    for i in range(s.now.focus):
        touch_node(s, s.focus[i])
        grow(s, s.knobs.reach)
        _keep_if_under(s, 0.0)


@kernel
def _settle(s: Search, together: int, most: float) -> None:
    """Optimise every stream, this many periods at a time."""
    rules = s.rules
    for first in range(0, rules.periods, together):
        for n in range(first * rules.width, min(first + together, rules.periods) * rules.width):
            if s.nodes[n].duty > 0:
                touch_node(s, n)
        _keep_if_under(s, most)


def _run(arrays: Search, command: int, count: int) -> bool:
    """Carry out a command: ANNEAL until `count` work is done, or SETTLE `count` periods at a time.

    IMPROVE settles too, but keeps only what gains. SMOOTH does so piecemeal.
    STORE returns whether the stages could be numbered.
    """
    s = as_pointers(arrays)
    if command == LOAD:
        _load(s)
    elif command == STORE:
        numbered = number_stages(s, 0, s.rules.periods - 1)
        _store(s)
        return numbered
    else:
        _recount(s)
        if command == SMOOTH:
            _smooth(s)
        elif command != ANNEAL:
            _settle(s, count, math.inf if command == SETTLE else 0.0)
        if command != ANNEAL:
            _recount(s)
        while command == ANNEAL and s.now.work < count:
            _move(s)
        if s.now.best_unsaved:
            _store(s)
    return True


run = entry_point(_run)
