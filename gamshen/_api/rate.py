"""`gamshen.rate`."""

from __future__ import annotations

from numbers import Integral
from typing import TYPE_CHECKING

from .._errors import InputError
from .._result import Result
from .common import progress_of, source_path

if TYPE_CHECKING:
    from .._input.files import Source


def rate(
    workbook: Source, *, timesharing: bool | None = None, alternative: int | None = None, quiet: bool = False
) -> Result:
    """Cost and check the Network sheet, or without one run the Existing sheet at its best, as `gamshen rate` does.

    By default a result workbook keeps its own choice of timesharing, and any other is timeshared. `alternative` picks
    one of a result's alternatives, by its count of devices or changes.
    Raises InputError, or InfeasibleError with each of the network's faults.
    """
    from .._studies.rate import rate_workbook

    if not isinstance(alternative, Integral | None):
        raise InputError(f"The alternative must be a whole number of devices or changes, not {alternative!r}.")
    study = rate_workbook(workbook, timesharing=timesharing, alternative=alternative, progress=progress_of(quiet))
    return Result(study, source_path(workbook))
