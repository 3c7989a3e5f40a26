"""The functions that `import gamshen` offers."""

import os
import warnings
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Literal

from ._errors import GamshenWarning
from ._options import Options
from ._progress import Progress, TerminalProgress
from ._result import Result


def solve(
    workbook: str | os.PathLike[str],
    *,
    method: Literal["paper", "joint"] = "paper",
    solver: str = "auto",
    timesharing: bool = True,
    time_limit: float | None = None,
    seed: int = 0,
    jobs: int | None = None,
    quiet: bool = False,
) -> Result:
    """Design the network for a case workbook, as `gamshen solve` does. Nothing is written until you ask the result.

    Ctrl-C ends the search early and returns the best design so far, with `interrupted` set.
    Raises InputError, InfeasibleError or SolverError. Doubtful input gives a GamshenWarning.
    """
    options = Options(method, solver, seed, bool(timesharing), time_limit, jobs)
    return solve_workbook(Path(workbook), options, quiet, lambda line: warnings.warn(line, GamshenWarning, 4))


def solve_workbook(path: Path, options: Options, quiet: bool, warn: Callable[[str], None]) -> Result:
    from ._input.read import read_workbook
    from ._studies.solve import synthesize

    reading = read_workbook(path)
    for line in reading.warnings:
        warn(line)
    study = synthesize(reading.case, options, Progress() if quiet else TerminalProgress(reading.case.currency))
    return Result(replace(study, notes=(*reading.warnings, *study.notes)), path)


def rate(workbook: str | os.PathLike[str], *, timesharing: bool | None = None) -> Result:
    """Cost and check the workbook's Network sheet, as `gamshen rate` does.

    By default a result workbook keeps its own choice of timesharing, and any other is timeshared.
    Raises InputError, or InfeasibleError with each of the network's faults.
    """
    from ._studies.rate import rate_workbook

    return Result(rate_workbook(Path(workbook), timesharing=timesharing), Path(workbook))


def template(path: str | os.PathLike[str], *, example: int | None = None) -> Path:
    """Write a new case workbook to edit, or the paper's example 1, 2 or 3. Never overwrites a file."""
    from ._output.workbooks.template import write_template

    write_template(Path(path), example)
    return Path(path)
