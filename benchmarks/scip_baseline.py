"""A baseline: the paper's MINLP, exactly as gamspy builds it, handed to the open global solver SCIP.

Needs `pip install -e ".[test,benchmark]"`. Try it with: python benchmarks/scip_baseline.py CASE.xlsx SECONDS
"""

import math
import operator
import sys
import time
from pathlib import Path

import pyscipopt

from gamshen._core.case import Case, Period
from gamshen._core.network import Network
from gamshen._core.rating import rate_network
from gamshen._input.read import read_workbook

# What reads gamspy's expression trees belongs to the tests, which are not installed with the package.
sys.path.insert(0, str(Path(__file__).resolve().parents[1]))
from tests.model.harness.problem import OBJECTIVE, period_problem

_FUNCTIONS = {
    "rpower": operator.pow,
    "sqrt": pyscipopt.sqrt,
    "exp": pyscipopt.exp,
    "log": pyscipopt.log,
    "sum": pyscipopt.quicksum,
}
_RELATIONS = {"eq": operator.eq, "<=": operator.le, ">=": operator.ge}


def solve_period(case: Case, period: Period, seconds: float) -> Network | None:
    """The cheapest of SCIP's incumbents that passes rating, with SCIP's default settings, on one core.

    `seconds` is SCIP's own time. Building the model is not counted against it.
    """
    with period_problem(case, period) as problem:
        scip = pyscipopt.Model()
        scip.hideOutput()
        x = {
            key: scip.addVar(lb=_bound(v.lower), ub=_bound(v.upper), vtype="B" if v.is_binary else "C")
            for key, v in problem.variables().items()
        }
        for row in problem.rows(x, _FUNCTIONS):
            scip.addCons(_RELATIONS[row.sense](row.left - row.right, 0))
        scip.setObjective(x[OBJECTIVE])
        scip.setParam("limits/time", seconds)
        scip.optimize()
        found = [problem.rated({key: one[x[key]] for key in x}, "scip") for one in scip.getSols()]
    best = min(filter(None, found), key=lambda rated: rated.tac, default=None)
    return best.network if best else None


def _bound(value: float) -> float | None:
    return value if math.isfinite(value) else None


def main(path: str, seconds: str) -> None:
    case = read_workbook(Path(path)).case
    for period in case.periods:
        began = time.monotonic()
        network = solve_period(case, period, float(seconds))
        cost = f"{rate_network(case, period, network, 'paper').tac:,.0f}" if network else "no network"
        print(f"{period.name}: {cost} after {time.monotonic() - began:.1f} s")


if __name__ == "__main__":
    main(*sys.argv[1:])
