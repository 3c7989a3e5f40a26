"""The choices of a run."""

from __future__ import annotations

import math
import os
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from numbers import Integral, Real
from typing import TYPE_CHECKING, Any, Literal

from ._errors import InputError

if TYPE_CHECKING:
    from ._core.case import Method

MOST_JOBS = 256

_OF_JOINT = ("flexibility", "alternatives", "series_branches")
_OF_GAMS = ("start", "nlp", "mip", "gams_files")


@dataclass(frozen=True)
class Options:
    """As on the command line. Raises InputError, with every fault, if they make no sense.

    `method` is None only where neither it nor any option that needs one method was named.
    """

    method: Method | None = None
    solver: str = "auto"
    seed: int = 0
    timesharing: bool = True
    time_limit: float | None = None
    jobs: int | None = None
    flexibility: float | None = None
    alternatives: bool = False
    series_branches: bool = False
    start: Literal["appendix", "builtin"] | None = None
    nlp: str | None = None
    mip: str | None = None
    gams_files: str | os.PathLike[str] | None = None
    extend: Callable[[Any], object] | None = None

    def __post_init__(self) -> None:
        if faults := list(self._bad_values()):
            raise InputError(*faults)
        for name in ("solver", "nlp", "mip"):
            object.__setattr__(self, name, getattr(self, name) and getattr(self, name).lower())
        if faults := list(self._conflicts()):
            raise InputError(*faults)
        if self.names_gams_solver or self._given(_OF_JOINT):
            object.__setattr__(self, "method", "paper" if self.names_gams_solver else "joint")

    @property
    def names_gams_solver(self) -> bool:
        return self.solver not in ("auto", "builtin")

    @property
    def flags(self) -> tuple[str, ...]:
        """The options that are for one method or solver only, as they would be typed."""
        words = []
        for name, flag in self._given((*_OF_JOINT, "start", "nlp", "mip")).items():
            value = getattr(self, name)
            words += [flag] if value is True else [flag, value if isinstance(value, str) else f"{value:g}"]
        return tuple(words)

    def _given(self, names: tuple[str, ...]) -> dict[str, str]:
        return {name: f"--{name.replace('_', '-')}" for name in names if getattr(self, name)}

    def _bad_values(self) -> Iterator[str]:
        if self.method not in (None, "paper", "joint"):
            yield f"The method must be paper or joint, not {self.method!r}."
        if not _is_name(self.solver):
            yield f"The solver must be auto, builtin or a GAMS solver such as dicopt, not {self.solver!r}."
        if not (isinstance(self.seed, Integral) and self.seed >= 0):
            yield f"The seed must be a whole number, 0 or more, not {self.seed!r}."
        if not _is_positive(self.time_limit):
            yield f"The time limit must be a number of seconds above 0, not {self.time_limit!r}."
        if self.jobs is not None and not (isinstance(self.jobs, Integral) and 1 <= self.jobs <= MOST_JOBS):
            yield f"The number of jobs must be a whole number from 1 to {MOST_JOBS}, not {self.jobs!r}."
        if not _is_positive(self.flexibility):
            yield f"The flexibility must be an index above 0, such as 1, not {self.flexibility!r}."
        if self.start not in (None, "appendix", "builtin"):
            yield f"The start must be appendix or builtin, not {self.start!r}."
        for kind, name, example in (("NLP", self.nlp, "conopt"), ("MIP", self.mip, "cplex")):
            if name is not None and not _is_name(name):
                yield f"The {kind} subsolver must be a GAMS solver such as {example}, not {name!r}."
        if not isinstance(self.gams_files, str | os.PathLike | None):
            yield f"gams_files must be the path of a folder, not {self.gams_files!r}."
        if self.extend is not None and not callable(self.extend):
            yield f"extend must be a function that takes a period's model, not {self.extend!r}."

    def _conflicts(self) -> Iterator[str]:
        is_gams = self.names_gams_solver
        if self.method == "joint" and is_gams:
            yield (
                f"Method joint needs the built-in solver, and {self.solver} solves the paper's model only. "
                "Leave out the solver, or use method paper."
            )
        if is_gams or self.method == "paper":
            other = f"--solver {self.solver}" if is_gams else "--method paper"
            for flag in self._given(_OF_JOINT).values():
                yield f"{flag} needs method joint and the built-in solver. Leave out either it or {other}."
        if not is_gams:
            for flag in self._given(_OF_GAMS).values():
                yield f"{flag} is for a GAMS solver that is named. Add --solver dicopt, or leave it out."
        if self.extend and not is_gams:
            yield (
                "extend changes the GAMS model, and the built-in solver's networks would ignore it. "
                'Name a GAMS solver, as in solver="dicopt".'
            )
        if self.flexibility and self.alternatives:
            yield "The designs of --alternatives would not have the --flexibility asked for. Give one of the two."


def _is_name(value: object) -> bool:
    return isinstance(value, str) and value.isascii() and value.isalnum()


def _is_positive(value: Any) -> bool:
    """Or not given."""
    return value is None or (isinstance(value, Real) and not isinstance(value, bool) and 0 < float(value) < math.inf)
