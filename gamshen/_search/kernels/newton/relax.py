"""Optimising the duties and splits of the region, by sequential quadratic programming."""

import math

from ... import tuning
from ..compiler.jit import kernel
from ..costing.costs import cost_change, open_throttles, rate_region
from ..costing.existing import end_needless_growth
from ..costing.merging import merge_periods
from ..costing.seating import assign_devices
from ..costing.shell_counts import add_cheaper_shells, add_freeing_shells, guess_shells, has_other_shells, trim_shells
from ..state.graph import remove_unit
from ..state.layout import NONE, PROCESS, Search
from ..state.numbering import both_ends, cold_end, hot_end
from ..state.region import build_region, is_free
from .derivatives import differentiate
from .step import find_step

_EMPTY = 1e-7  # of the duty before the step


@kernel
def _merit_penalty(s: Search, slope: float) -> float:
    """The penalty, but linear once it is this steep, so that a step may cut across a curved limit."""
    knee, total = slope / (2 * s.knobs.stiffness), 0.0
    for i in range(s.now.limits):
        violation = -s.limits[i].slack
        if violation > 0:
            total += s.knobs.stiffness * violation**2 if violation < knee else slope * (violation - knee / 2)
    return total


@kernel
def _go(s: Search, length: float) -> None:
    """Stand at this share of the step."""
    for r in range(s.now.rows):
        row = s.rows[r]
        duty = row.base_duty + length * row.duty_step
        s.units[row.unit].duty = 0.0 if duty < _EMPTY * row.base_duty else duty
        for e in both_ends(row.unit):
            end = s.ends[e]
            if end.variable != NONE and is_free(s, e):
                end.weight = end.base_weight * math.exp(length * s.step[end.variable])
    rate_region(s)


@kernel
def _search_line(s: Search, change: float) -> bool:
    """Take as much of the step as lowers the merit. False, and back at the start, if none does."""
    slope = 0.0
    for i in range(s.now.limits):
        limit = s.limits[i]
        slope = max(slope, 2 * limit.multiplier)
    slope = max(slope, s.rules.cost_scale / s.rules.span)
    if s.now.truncated and s.now.smooth_change > 0:
        gain = _merit_penalty(s, slope) / slope * (1 - math.sqrt(s.now.penalty_after / (s.now.penalty + 1e-300)))
        slope = max(slope, 2 * s.now.smooth_change / max(gain, 1e-9))
    merit = change + _merit_penalty(s, slope)
    for r in range(s.now.rows):
        u = s.rows[r].unit
        s.rows[r].base_duty = s.units[u].duty
        for e in both_ends(u):
            s.ends[e].base_weight = s.ends[e].weight
    length = 1.0
    for attempt in range(tuning.BACKTRACKS + 1):
        _go(s, length if attempt < tuning.BACKTRACKS else 0.0)
        if attempt < tuning.BACKTRACKS and cost_change(s) + _merit_penalty(s, slope) < merit:
            return True
        length *= tuning.SHORTER
    return False


@kernel
def _is_hopeless(s: Search, change: float, allowance: float) -> bool:
    now = s.now
    if now.truncated:
        return False
    forecast = now.smooth_change * (tuning.OPTIMISM if now.smooth_change < 0 else 1 / tuning.OPTIMISM)
    return change + forecast - now.inflated + now.penalty_after / 100 > allowance


@kernel
def _merge(s: Search) -> None:
    """Merge the periods, and rate again what depends on the devices."""
    merge_periods(s)
    if (s.rules.budgets and s.rules.periods > 1) or (s.rules.shelled and has_other_shells(s)):
        rate_region(s)


@kernel
def _set_out(s: Search, is_first: bool) -> None:
    """Rate a region that has just been built, give its units devices and shells, and guess the multipliers."""
    rules = s.rules
    rate_region(s)
    if rules.shelled and is_first:
        guess_shells(s)
    assign_devices(s, is_first)
    if rules.shelled and is_first:
        merge_periods(s)
        add_cheaper_shells(s)
    if open_throttles(s) or rules.existing or rules.budgets or (rules.shelled and has_other_shells(s)):
        rate_region(s)
    steepest = rules.cost_scale / rules.span
    for i in range(s.now.limits):
        s.limits[i].multiplier = min(steepest, max(0.0, -2 * s.knobs.stiffness * s.limits[i].slack))


@kernel
def _tidy_up(s: Search) -> bool:
    """Give back the shells and the growth that the optimum does not need. Returns whether any cost may have changed."""
    if s.rules.shelled:
        s.now.resized = NONE
        trim_shells(s)
        merge_periods(s)
        add_cheaper_shells(s)
    has_shrunk = s.rules.existing != 0 and end_needless_growth(s)
    if s.rules.budgets or (s.rules.shelled and has_other_shells(s)):
        rate_region(s)
    return has_shrunk or s.rules.shelled != 0 or s.rules.budgets != 0


@kernel
def _is_new_exchanger(s: Search, u: int) -> bool:
    joins_streams = s.nodes[s.ends[hot_end(u)].node].kind == s.nodes[s.ends[cold_end(u)].node].kind == PROCESS
    return joins_streams and s.old_units[u].duty == 0


@kernel
def relax(s: Search, allowance: float) -> float:
    """Optimise the region and return the move's cost. Gives up early, with infinity, if that will pass the allowance.

    Units that the optimum does not need are removed on the way.
    """
    now = s.now
    rebuild, stuck = True, False
    for iteration in range(s.knobs.iterations + 1):
        if rebuild:
            if not build_region(s):
                return math.inf
            _set_out(s, iteration == 0)
        _merge(s)
        change = cost_change(s)
        now.work += now.rows * (
            tuning.ROW_WORK + now.variables * (tuning.SLOPE_WORK + now.variables * tuning.CURVATURE_WORK)
        )
        if now.variables == 0 or stuck or iteration == s.knobs.iterations:
            break
        differentiate(s)
        if not find_step(s):
            break
        if (
            s.rules.shelled
            and s.knobs.temperature > 0
            and iteration < tuning.SHELL_ITERATIONS
            and add_freeing_shells(s)
        ):
            rebuild = True
            continue
        if _is_hopeless(s, change, allowance):
            return math.inf
        if now.blocker == NONE and now.penalty - now.penalty_after - now.smooth_change < s.knobs.tolerance:
            break
        stuck = not _search_line(s, change)
        rebuild = False
        for r in range(now.rows):
            if s.units[s.rows[r].unit].duty == 0:
                # A new exchanger that is of no use in one period seldom pays for its device in the others.
                if allowance < math.inf and s.knobs.in_step and _is_new_exchanger(s, s.rows[r].unit):
                    return math.inf
                remove_unit(s, s.rows[r].unit)
                rebuild = True
        if s.rules.existing and end_needless_growth(s):
            rebuild, stuck = True, False
    if s.knobs.iterations and _tidy_up(s):
        change = cost_change(s)
    return change + now.penalty
