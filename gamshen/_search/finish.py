"""From the search's solutions to a design that passes rating."""

import math
import time
from collections.abc import Sequence

import numpy as np

from .._core.design import Design, build_design
from .._core.rating import rate_network
from .._core.stages import align_stages
from .breeding import loosen
from .chain import Chain, Solution
from .kernels.layout import ASSIGNED, BY_SIZE
from .plans import has_shortfall, to_networks
from .problem import Problem

# Polishing gains up to this share, so a few runners-up within it are polished too.
_CLOSE, _MOST_POLISHED = 5e-4, 3
_MOST_MENDS = 2


def best_design(problem: Problem, solutions: Sequence[Solution], deadline: float = math.inf) -> Design | None:
    """The cheapest design from the first sound solutions, which come cheapest first.

    After `deadline`, on `time.monotonic`, one design is enough.
    """
    designs: list[Design] = []
    for solution in solutions:
        is_close = solution.cost - solutions[0].cost <= _CLOSE * abs(solutions[0].cost)
        if designs and not (is_close and len(designs) < _MOST_POLISHED and time.monotonic() < deadline):
            break
        if design := _polish(problem, solution.plan):
            designs.append(design)
    return min(designs, key=lambda design: design.tac, default=None)


def _polish(problem: Problem, plan: np.ndarray) -> Design | None:
    """A structure that misses a limit by a hair costs the search next to nothing, so it may need mending here."""
    for _ in range(_MOST_MENDS + 1):
        if has_shortfall(problem, plan) or not (polished := Chain(problem, plan).polish()):
            break
        if design := _design(problem, polished):
            return design
        plan = loosen(problem, polished.plan)
    return None


def _design(problem: Problem, polished: Solution) -> Design | None:
    case, method = problem.case, problem.method
    networks, devices = to_networks(problem, polished.plan)
    if problem.sharing == BY_SIZE:
        exchangers = (u for network in networks for u in network.units if u.hot_fraction and u.cold_fraction)
        networks = align_stages(case, networks, max((unit.stage for unit in exchangers), default=0))
    rated = [rate_network(case, p, network, method) for p, network in zip(case.periods, networks, strict=True)]
    if any(network.violations for network in rated):
        return None
    assignment = devices if problem.sharing == ASSIGNED else None
    return build_design(case, rated, method, timesharing=problem.timesharing, assignment=assignment)
