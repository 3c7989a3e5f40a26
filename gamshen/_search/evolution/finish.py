"""From the search's solutions to a design that passes rating."""

import math
import time
from collections.abc import Iterator, Sequence

import numpy as np

from ..._core.design import Design, assemble, build_design
from ..._core.limits import RELATIVE_TOLERANCE
from ..._core.rating import rate_network
from ..._core.stages import align_stages
from .. import tuning
from ..encoding.problem import Problem
from ..kernels.state.layout import ASSIGNED, BY_TRADING
from ..plans.breeding import loosen
from ..plans.networks import moved_devices, real_units, to_networks, with_standby
from ..plans.starts import has_shortfall
from .chain import Chain, Solution, numbered


def best_design(problem: Problem, solutions: Sequence[Solution], deadline: float = math.inf) -> Design | None:
    """The cheapest design from the first sound solutions, which come cheapest first.

    After `deadline`, on `time.monotonic`, one design is enough.
    """
    designs: list[Design] = []
    for solution in solutions:
        is_close = solution.cost - solutions[0].cost <= tuning.POLISH_GAIN * abs(solutions[0].cost)
        if designs and not (is_close and len(designs) < tuning.MOST_POLISHED and time.monotonic() < deadline):
            break
        if design := _polish(problem, solution.plan):
            designs.append(design)
    return min(designs, key=lambda design: design.tac, default=None)


def _polish(problem: Problem, plan: np.ndarray) -> Design | None:
    """A structure that misses a limit by a hair costs the search next to nothing, so it may need mending here."""
    for _ in range(tuning.MOST_MENDS + 1):
        if has_shortfall(problem, plan) or not (polished := Chain(problem, plan).polish()):
            break
        if design := _design(problem, polished.plan):
            return design
        plan = loosen(problem, polished.plan)
    return None


def _design(problem: Problem, plan: np.ndarray) -> Design | None:
    """Without its specks, if it can do without: units so small that rating would not miss them."""
    plan, duties = real_units(problem, plan), np.where(problem.nodes["duty"] > 0, problem.nodes["duty"], np.inf)
    is_speck = plan["duty"] < RELATIVE_TOLERANCE / 2 * np.minimum(duties[plan["hot"]], duties[plan["cold"]])
    choices = [plan[~is_speck], plan] if is_speck.any() else [plan]
    for units in choices:
        if sound := [design for design in readings(problem, units) if design.is_sound]:
            return min(sound, key=lambda design: design.tac)
    return None


def readings(problem: Problem, plan: np.ndarray) -> Iterator[Design]:
    """The designs that a plan can stand for. Where it costs nothing, idle devices stay piped as they are."""
    case, method, timesharing = problem.case, problem.method, problem.timesharing
    if case.existing or problem.rules["tied"]:
        moved = [case.existing[d].name for d in sorted(moved_devices(problem, plan))]
        # Fewer devices may have to move than the search counts, but they might have a U of their own to lose.
        ways_to_count = (None, moved) if moved else (None,)
        ways_to_pipe = (True, False) if case.existing else (False,)
        for idle in ways_to_pipe:
            if (piped := numbered(problem, with_standby(problem, plan, idle=idle))) is not None:
                for counted in ways_to_count:
                    yield assemble(case, *to_networks(problem, piped), timesharing=timesharing, moved=counted)
        return
    networks, devices = to_networks(problem, plan)
    if problem.is_merged and not any(u.hot_branch or u.cold_branch for n in networks for u in n.units):
        exchangers = (u for network in networks for u in network.units if u.hot_fraction and u.cold_fraction)
        networks = align_stages(case, networks, max((unit.stage for unit in exchangers), default=0))
    rated = [rate_network(case, p, network, method) for p, network in zip(case.periods, networks, strict=True)]
    if not any(network.violations for network in rated):
        assignment = devices if timesharing and problem.sharing in (ASSIGNED, BY_TRADING) else None
        yield build_design(case, rated, method, timesharing=timesharing, assignment=assignment)
