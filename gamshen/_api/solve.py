"""`gamshen.solve`. The command shares `solve_workbook`, and prints its warnings itself."""

from __future__ import annotations

import os
import warnings
from collections.abc import Callable
from dataclasses import replace
from typing import TYPE_CHECKING, Any, Literal

from .._errors import GamshenWarning
from .._options import Options
from .._result import Result
from .common import progress_of, source_path

if TYPE_CHECKING:
    from .._input.files import Source


def solve(
    workbook: Source,
    *,
    method: Literal["paper", "joint"] | None = None,
    solver: str = "auto",
    timesharing: bool = True,
    time_limit: float | None = None,
    seed: int = 0,
    jobs: int | None = None,
    quiet: bool = False,
    flexibility: float | None = None,
    alternatives: bool = False,
    series_branches: bool = False,
    start: Literal["appendix", "builtin"] | None = None,
    nlp: str | None = None,
    mip: str | None = None,
    gams_files: str | os.PathLike[str] | None = None,
    extend: Callable[[Any], object] | None = None,
) -> Result:
    """Design the network, or a retrofit, as `gamshen solve` does. Nothing is written until you ask the result.

    `workbook` is a path, or DataFrames by sheet name. Without a `method`, it is the paper's if that gives a design.
    `extend` is called with each period's gamspy model, for a GAMS solver that is named.
    Ctrl-C ends the search early and returns the best design so far, with `interrupted` set.
    Raises InputError, InfeasibleError or SolverError. Doubtful input gives a GamshenWarning.
    """
    options = Options(
        method=method, solver=solver, seed=seed, timesharing=bool(timesharing), time_limit=time_limit, jobs=jobs,
        flexibility=flexibility, alternatives=bool(alternatives), series_branches=bool(series_branches),
        start=start, nlp=nlp, mip=mip, gams_files=gams_files, extend=extend,
    )  # fmt: skip
    return solve_workbook(workbook, options, quiet, lambda line: warnings.warn(line, GamshenWarning, 4))


def solve_workbook(source: Source, options: Options, quiet: bool, warn: Callable[[str], None]) -> Result:
    from .._input.read import read_workbook
    from .._studies.remarks import input_remarks
    from .._studies.solve import synthesize

    reading = read_workbook(source)
    remarks = input_remarks(reading)
    for line in remarks:
        warn(line)
    study = synthesize(reading.case, options, progress_of(quiet, reading.case.currency))
    return Result(replace(study, notes=(*remarks, *study.notes)), source_path(source))
