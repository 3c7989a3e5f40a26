"""From the search's solutions to a design that passes rating."""

from collections.abc import Sequence

from .._core.design import Design, build_design
from .._core.rating import rate_network
from .chain import Chain, Solution
from .kernels.layout import ASSIGNED
from .plans import has_shortfall, to_networks
from .problem import Problem

# Polishing gains up to this share, so the runners-up within it are polished too.
_CLOSE = 2e-3


def best_design(problem: Problem, solutions: Sequence[Solution], most: int) -> Design | None:
    """The cheapest design from up to `most` sound solutions, which come cheapest first."""
    designs: list[Design] = []
    for solution in solutions:
        if designs and (len(designs) == most or solution.cost - solutions[0].cost > _CLOSE * abs(solutions[0].cost)):
            break
        if not has_shortfall(problem, solution.plan) and (design := _design(problem, solution)):
            designs.append(design)
    return min(designs, key=lambda design: design.tac, default=None)


def _design(problem: Problem, solution: Solution) -> Design | None:
    case, method = problem.case, problem.method
    polished = Chain(problem, solution.plan).polish()
    if polished is None:
        return None
    networks, devices = to_networks(problem, polished.plan)
    rated = [rate_network(case, p, network, method) for p, network in zip(case.periods, networks, strict=True)]
    if any(network.violations for network in rated):
        return None
    assignment = devices if problem.sharing == ASSIGNED else None
    return build_design(case, rated, method, timesharing=problem.timesharing, assignment=assignment)
