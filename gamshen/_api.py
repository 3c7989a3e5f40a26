"""The functions that `import gamshen` offers. Those that the command line shares say where warnings go."""

from __future__ import annotations

import os
import warnings
from collections.abc import Callable
from dataclasses import replace
from numbers import Integral
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

from ._errors import GamshenWarning, InputError
from ._options import Options
from ._progress import Progress, TerminalProgress
from ._result import Result

if TYPE_CHECKING:
    from pandas import DataFrame

    from ._input.files import Source
    from ._output.check import Check
    from ._studies.flex import Flexibility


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
    from ._input.read import read_workbook
    from ._studies.remarks import input_remarks
    from ._studies.solve import synthesize

    reading = read_workbook(source)
    remarks = input_remarks(reading)
    for line in remarks:
        warn(line)
    study = synthesize(reading.case, options, _progress(quiet, reading.case.currency))
    return Result(replace(study, notes=(*remarks, *study.notes)), _path(source))


def rate(
    workbook: Source, *, timesharing: bool | None = None, alternative: int | None = None, quiet: bool = False
) -> Result:
    """Cost and check the Network sheet, or without one run the Existing sheet at its best, as `gamshen rate` does.

    By default a result workbook keeps its own choice of timesharing, and any other is timeshared. `alternative` picks
    one of a result's alternatives, by its count of devices or changes.
    Raises InputError, or InfeasibleError with each of the network's faults.
    """
    from ._studies.rate import rate_workbook

    if not isinstance(alternative, Integral | None):
        raise InputError(f"The alternative must be a whole number of devices or changes, not {alternative!r}.")
    study = rate_workbook(workbook, timesharing=timesharing, alternative=alternative, progress=_progress(quiet))
    return Result(study, _path(workbook))


def check(source: Source, *, emat: float | None = None) -> Check:
    """What was read, and the energy targets, as `gamshen check` gives them. A stream table alone is enough.

    `emat`, in K, takes the place of the file's. Raises InputError.
    """
    from ._studies.check import check

    return check(source, emat)


def flex(source: Source, *, quiet: bool = False) -> Flexibility:
    """How far conditions may drift for a result, or a case with an Existing sheet, as `gamshen flex` finds it.

    Raises InputError, or InfeasibleError if the hardware cannot be run even without drift.
    """
    from ._input.read import read_typed_network
    from ._studies.flex import check_uncertainty, flex
    from ._studies.rate import typed_study
    from ._studies.remarks import input_remarks

    reading = read_typed_network(source)
    check_uncertainty(reading.case)
    typed = typed_study(reading) if reading.has_network else None
    notes = (*input_remarks(reading), *(typed.notes if typed else ()))
    return flex(typed.design if typed else reading.case, _path(source), notes, _progress(quiet, reading.case.currency))


def template(path: str | os.PathLike[str], *, example: int | str | None = None, source: Source | None = None) -> Path:
    """Write a new case workbook to edit, as `gamshen template` does. Never overwrites a file.

    `example` is the paper's 1, 2 or 3, or "retrofit". `source` is a stream table to build the case round, or a result
    whose design becomes the Existing sheet.
    """
    from ._studies.template import write_template

    for line in write_template(Path(path), example, source).warnings:
        warnings.warn(line, GamshenWarning, 2)
    return Path(path)


def tables(source: Source) -> dict[str, DataFrame]:
    """A case as DataFrames by sheet name, in the plain layout. Every function here takes them in place of a path."""
    from ._studies.template import tables

    return tables(source, lambda line: warnings.warn(line, GamshenWarning, 4))


def _path(source: Source) -> Path | None:
    return Path(source) if isinstance(source, str | os.PathLike) else None


def _progress(quiet: bool, currency: str = "") -> Progress:
    return Progress() if quiet else TerminalProgress(currency)
