"""Pyomo's MindtPy as the solver behind the tests' stand-in for GAMS. It has DICOPT's algorithm, not its code.

Every row that the route sends is translated as it is, and each option is obeyed or refused.
"""

import contextlib
import logging
import math
import operator
import time
from collections.abc import Mapping
from typing import Any

# MindtPy would import this during the first solve, and spend seconds of its time limit on that.
import pyomo.contrib.pynumero.interfaces.external_grey_box  # noqa: F401
import pyomo.environ as pyo
from gamspy import ModelStatus, SolveStatus
from pyomo.common.errors import ApplicationError
from pyomo.contrib.mindtpy.cut_generation import add_no_good_cuts
from pyomo.contrib.mindtpy.outer_approximation import MindtPy_OA_Solver
from pyomo.opt import SolverResults, TerminationCondition

from tests.model.harness.double import Answer, Job
from tests.model.harness.problem import Instance

SOLVERS = {"DICOPT": ["MINLP"], "IPOPT": ["NLP"], "HIGHS": ["MIP"]}
# DICOPT's own defaults, for the options that are understood.
DEFAULTS = {"stop": "2", "maxcycles": "20", "relaxed": "1", "weight": "1000", "mipreslim": "inf"}
DEFAULTS |= {"nlpsolver": "ipopt", "mipsolver": "highs"}
# With the binaries fixed, Ipopt seldom gains after this many iterations. The relaxed NLP gets more.
NLP_ITERATIONS, RELAXED_ITERATIONS = 200, 1500
# By how much a row may be missed, as a share of its sides.
FEASIBILITY = 1e-5
# On master problems this small, restarts and sub-MIP heuristics cost more time than they save.
HIGHS_OPTIONS = dict.fromkeys(
    ("output_flag", "mip_allow_restart", "mip_heuristic_run_rins", "mip_heuristic_run_rens"), False
)

_FUNCTIONS = {"rpower": operator.pow, "sqrt": pyo.sqrt, "exp": pyo.exp, "log": pyo.log, "sum": sum}
_RELATIONS = {"eq": operator.eq, "<=": operator.le, ">=": operator.ge}
_CONVERGED = (TerminationCondition.optimal, TerminationCondition.locallyOptimal, TerminationCondition.feasible)


class _Cycles(MindtPy_OA_Solver):
    """With DICOPT's `stop 0` and `continue 2`.

    Bounds that cross end nothing. An NLP that stops at a feasible point counts, and any other is only cut off.
    """

    def __init__(self, instance: Instance, deadline: float, mip_seconds: float) -> None:
        super().__init__()
        self.instance, self.deadline, self.mip_seconds = instance, deadline, mip_seconds
        self.keys = list(instance.variables())
        self.found: list[dict[Any, float]] = []

    def initialize_subsolvers(self) -> None:
        super().initialize_subsolvers()
        self.mip_opt.options.update(HIGHS_OPTIONS)
        self.nlp_opt.options["max_iter"] = NLP_ITERATIONS

    def bounds_converged(self) -> bool:
        return False

    def reached_time_limit(self) -> bool:
        return time.monotonic() >= self.deadline

    def fix_dual_bound(self, *_: Any) -> None:
        """No bound is reported, so none is worked out."""

    def init_rNLP(self, *arguments: Any, **keywords: Any) -> None:
        self.nlp_opt.options["max_iter"] = RELAXED_ITERATIONS
        with contextlib.suppress(ValueError, ApplicationError):
            super().init_rNLP(*arguments, **keywords)
        self.nlp_opt.options["max_iter"] = NLP_ITERATIONS

    def solve_main(self) -> tuple[Any, Any]:
        """Without the linearizations of a first NLP there is no master problem."""
        has_master = len(self.mip.MindtPy_utils.cuts.oa_cuts) and not self.reached_time_limit()
        self.mip_opt.options["time_limit"] = max(min(self.mip_seconds, self.deadline - time.monotonic()), 0.0)
        return super().solve_main() if has_master else (None, None)

    def solve_subproblem(self) -> tuple[Any, Any]:
        try:
            return super().solve_subproblem()
        except (ValueError, ApplicationError):
            pyo.TransformationFactory("contrib.deactivate_trivial_constraints").revert(self.fixed_nlp)
            return self.fixed_nlp, SolverResults()

    def handle_nlp_subproblem_tc(self, fixed_nlp: Any, result: Any, cb_opt: Any = None) -> None:
        point = dict(zip(self.keys, fixed_nlp.x[:].value, strict=True))
        if result.solver.termination_condition in _CONVERGED or self._is_feasible(point):
            self.found.append(point)
            self.handle_subproblem_optimal(fixed_nlp)
        else:
            levels = [variable.value for variable in fixed_nlp.MindtPy_utils.variable_list]
            add_no_good_cuts(self.mip, levels, self.config, self.timing)

    def _is_feasible(self, point: Mapping[Any, float]) -> bool:
        try:
            rows = self.instance.rows(point)
        except (ValueError, ArithmeticError):
            return False
        for _, _, left, sense, right in rows:
            miss = {"eq": abs(left - right), "<=": left - right, ">=": right - left}[sense]
            if not miss <= FEASIBILITY * max(1.0, abs(left), abs(right)):
                return False
        return True


def _options(job: Job) -> Mapping[str, str]:
    options = DEFAULTS | job.solver_options
    fixed = {"stop": "0", "nlpsolver": "ipopt", "mipsolver": "highs"}
    if options.keys() != DEFAULTS.keys() or options != options | fixed or options["relaxed"] not in ("0", "1"):
        raise SystemExit(f"MindtPy cannot obey these options: {job.solver_options}")
    return options


def answer(job: Job) -> Answer:
    """Solve a job within its time limit, and report as GAMS would."""
    began, options, seconds = time.monotonic(), _options(job), job.attributes["reslim"]
    instance = Instance(job.machine, job.model)
    variables, model = instance.variables(), pyo.ConcreteModel()
    model.x, model.rows = pyo.Var(range(len(variables))), pyo.ConstraintList()
    x = dict(zip(variables, model.x.values(), strict=True))
    for key, (lower, upper, level, is_binary) in variables.items():
        x[key].domain = pyo.Binary if is_binary else pyo.Reals
        x[key].bounds = lower, upper
        x[key].set_value(round(level) if is_binary and options["relaxed"] == "0" else level, skip_validation=True)
    for row in instance.rows(x, _FUNCTIONS):
        model.rows.add(_RELATIONS[row.sense](row.left - row.right, 0))
    model.cost = pyo.Objective(expr=x[job.objective, ()])

    solver, quiet = _Cycles(instance, began + seconds, float(options["mipreslim"])), logging.getLogger(__name__)
    found, quiet.disabled = solver.found, True
    logging.getLogger("pyomo").setLevel(logging.CRITICAL)
    solver.solve(
        model,
        init_strategy="rNLP" if options["relaxed"] == "1" else "initial_binary",
        iteration_limit=int(options["maxcycles"]),
        OA_penalty_factor=float(options["weight"]),
        time_limit=math.ceil(seconds),
        mip_solver="appsi_highs",
        nlp_solver="ipopt",
        threads=1,
        equality_relaxation=True,
        add_slack=True,
        add_no_good_cuts=True,
        use_dual_bound=False,
        max_slack=1e9,
        zero_tolerance=1e-6,
        stalling_limit=10**9,
        logger=quiet,
    )
    ending = SolveStatus.ResourceInterrupt if solver.reached_time_limit() else SolveStatus.NormalCompletion
    log = f"MindtPy, not DICOPT: {solver.mip_iter} cycles, costs {[one[job.objective, ()] for one in found]}\n"
    if not found:
        return Answer({}, ModelStatus.InfeasibleLocal, ending, log=log)
    return Answer(min(found, key=lambda levels: levels[job.objective, ()]), ModelStatus.Integer, ending, log=log)
