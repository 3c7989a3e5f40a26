"""`gamshen.compare`. The command shares `compare_workbook`, and prints its warnings itself."""

from __future__ import annotations

import warnings
from collections.abc import Callable
from dataclasses import replace
from typing import TYPE_CHECKING, Literal

from .._comparison import Comparison
from .._errors import GamshenWarning, InputError
from .._options import Options
from .common import progress_of, source_path

if TYPE_CHECKING:
    from .._input.files import Source


def compare(
    workbook: Source,
    *,
    method: Literal["joint"] | None = None,
    solver: str = "auto",
    timesharing: bool = True,
    time_limit: float | None = None,
    seed: int = 0,
    jobs: int | None = None,
    quiet: bool = False,
    flexibility: float | None = None,
    alternatives: bool = False,
    series_branches: bool = False,
) -> Comparison:
    """Design the case, and cost each scenario with that hardware kept and redesigned, as `gamshen compare` does.

    The options are those of `solve`, and `time_limit` is for the whole comparison.
    Ctrl-C ends the searching and returns what was found, with `interrupted` set.
    Raises InputError, or InfeasibleError if the case as it is has no design. Doubtful input gives a GamshenWarning.
    """
    options = Options(
        method=method, solver=solver, seed=seed, timesharing=bool(timesharing), time_limit=time_limit, jobs=jobs,
        flexibility=flexibility, alternatives=bool(alternatives), series_branches=bool(series_branches),
    )  # fmt: skip
    return compare_workbook(workbook, options, quiet, lambda line: warnings.warn(line, GamshenWarning, 4))


def compare_workbook(source: Source, options: Options, quiet: bool, warn: Callable[[str], None]) -> Comparison:
    from .._input.scenarios import read_scenarios
    from .._studies.compare import compare_scenarios
    from .._studies.remarks import input_remarks

    if options.method == "paper":
        raise InputError("compare uses method joint and the built-in solver. Leave out the method and the solver.")
    reading, scenarios = read_scenarios(source)
    remarks = input_remarks(reading)
    for line in remarks:
        warn(line)
    progress = progress_of(quiet, reading.case.currency)
    found = compare_scenarios(reading.case, scenarios, replace(options, method="joint"), progress)
    base = replace(found.base, notes=(*remarks, *found.base.notes))
    return Comparison(replace(found, base=base, notes=(*base.notes, *found.notes)), source_path(source))
