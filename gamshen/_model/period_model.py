"""One period's MINLP in a gamspy container: build it, start it, solve it and read it."""

from collections.abc import Mapping

import gamspy as gp

from .._core.case import Case, Period
from .._gams.strategy import DICOPT_OPTIONS, DOMAIN_ERRORS, MODEL_NAME
from .data import Labels, Records, period_data, settings_data
from .equations import EQUATIONS
from .initialization import BOUNDS, LEVELS, matching_differences
from .parameters import PARAMETERS
from .symbols import DECLARATIONS, Symbols

# A solver that ran out of time, or was interrupted, also reports its best network under one of these.
_SOLVED = (gp.ModelStatus.OptimalGlobal, gp.ModelStatus.OptimalLocal, gp.ModelStatus.Feasible, gp.ModelStatus.Integer)


def declare_model(s: Symbols) -> gp.Model:
    """The model: all the equations above."""
    (cost,) = s("TAC")
    return gp.Model(s.container, MODEL_NAME, problem="MINLP", equations=s.equations, sense="MIN", objective=cost)


class PeriodModel:
    """The container must be empty, and must stay open for as long as levels are read."""

    def __init__(self, container: gp.Container, case: Case, period: Period, labels: Labels) -> None:
        self.symbols = Symbols(container, labels, settings_data(case), period_data(case, period, labels))
        for step in (*DECLARATIONS, *PARAMETERS, *EQUATIONS, *BOUNDS):
            step(self.symbols)
        self.model = declare_model(self.symbols)
        self._starts_at_network = False

    def start_from_appendix(self, fraction: float) -> None:
        (split,) = self.symbols("split")
        split[...] = fraction
        for step in LEVELS:
            step(self.symbols)
        self._starts_at_network = False

    def start_from_levels(self, levels: Mapping[str, Records]) -> None:
        """Start at a known network. Levels pass through parameters: a variable's own records would reset its bounds."""
        for name, records in levels.items():
            (variable,) = self.symbols(name)
            if variable.dimension:
                start = self.symbols.parameter(f"{name}_start", "".join(variable.domain_names), "", records)
                variable.l[...] = start[...]
            else:
                variable.l[...] = records[()]
        matching_differences(self.symbols)
        self._starts_at_network = True

    def solve(self, solver: str, seconds: float) -> bool:
        """Whether the solver reports a solution."""
        # A threshold of 1 discards the basis of the solve before, which belongs to another start.
        options = gp.Options(time_limit=seconds, domain_violation_limit=DOMAIN_ERRORS, basis_detection_threshold=1)
        # "relaxed 0" makes DICOPT begin with the binaries as they stand, not with the relaxed problem.
        dicopt = DICOPT_OPTIONS | {"relaxed": 0 if self._starts_at_network else 1}
        self.model.solve(solver=solver, options=options, solver_options=dicopt if solver == "dicopt" else None)
        return self.model.status in _SOLVED

    @property
    def ran_out_of_time(self) -> bool:
        return self.model.solve_status == gp.SolveStatus.ResourceInterrupt

    def levels(self, name: str) -> Records:
        """An indexed variable's levels. GAMS leaves out records that hold only defaults."""
        (variable,) = self.symbols(name)
        return {key: float(level) for key, level in (variable.toDict() or {}).items()}
