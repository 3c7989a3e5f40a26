"""The choices of a run."""

import math
from dataclasses import dataclass
from numbers import Integral, Real

from ._core.case import Method
from ._errors import InputError

MOST_JOBS = 256


@dataclass(frozen=True)
class Options:
    """As on the command line. Raises InputError, with every fault, if they make no sense."""

    method: Method = "paper"
    solver: str = "auto"
    seed: int = 0
    timesharing: bool = True
    time_limit: float | None = None
    jobs: int | None = None

    def __post_init__(self) -> None:
        faults = []
        if self.method not in ("paper", "joint"):
            faults.append(f"The method must be paper or joint, not {self.method!r}.")
        if not (isinstance(self.solver, str) and self.solver.isascii() and self.solver.isalnum()):
            faults.append(f"The solver must be auto, builtin or a GAMS solver such as dicopt, not {self.solver!r}.")
        else:
            object.__setattr__(self, "solver", self.solver.lower())
            if self.method == "joint" and self.names_gams_solver:
                faults.append(
                    f"Method joint needs the built-in solver, and {self.solver} solves the paper's model only. "
                    "Leave out the solver, or use method paper."
                )
        if not (isinstance(self.seed, Integral) and self.seed >= 0):
            faults.append(f"The seed must be a whole number, 0 or more, not {self.seed!r}.")
        if self.time_limit is not None and not (isinstance(self.time_limit, Real) and 0 < self.time_limit < math.inf):
            faults.append(f"The time limit must be a number of seconds above 0, not {self.time_limit!r}.")
        if self.jobs is not None and not (isinstance(self.jobs, Integral) and 1 <= self.jobs <= MOST_JOBS):
            faults.append(f"The number of jobs must be a whole number from 1 to {MOST_JOBS}, not {self.jobs!r}.")
        if faults:
            raise InputError(*faults)

    @property
    def names_gams_solver(self) -> bool:
        return self.solver not in ("auto", "builtin")
