"""`gamshen.rate`."""

from __future__ import annotations

import os
from dataclasses import replace
from numbers import Integral
from pathlib import Path
from typing import TYPE_CHECKING

from .._errors import InputError
from .._result import Result
from .common import source_path, study_of

if TYPE_CHECKING:
    from .._core.study import Study
    from .._input.files import Source


def rate(
    workbook: Source | Result,
    *,
    timesharing: bool | None = None,
    alternative: int | None = None,
    changeovers: int | None = None,
    gdx: str | os.PathLike[str] | None = None,
    quiet: bool = False,
) -> Result:
    """Cost and check the Network sheet, or without one run the Existing sheet at its best, as `gamshen rate` does.

    A Result is rated as its workbook would be. By default a result keeps its own choice of timesharing, and any other
    workbook is timeshared. `alternative` picks one of a result's alternatives, by its count of devices or changes, and
    `changeovers` one of its designs with fewer changeovers, by their count.
    With `gdx`, the networks are those in the GDX file that GAMS left for an export of this case.
    Rating prints nothing, so `quiet` makes no difference.
    Raises InputError, or InfeasibleError with each of the network's faults.
    """
    _check_choice(alternative, changeovers, gdx)
    if gdx is not None:
        return Result(_from_gdx(workbook, Path(gdx), timesharing), source_path(workbook))

    from .._input.read import read_typed_network
    from .._studies.from_result import typed_network
    from .._studies.rate import rate_reading

    if isinstance(workbook, Result):
        reading = typed_network(study_of(workbook), alternative, changeovers)
    else:
        reading = read_typed_network(workbook, alternative, changeovers)
    return Result(rate_reading(reading, timesharing=timesharing), source_path(workbook))


def _check_choice(alternative: object, changeovers: object, gdx: object) -> None:
    if not isinstance(alternative, Integral | None):
        raise InputError(f"The alternative must be a whole number of devices or changes, not {alternative!r}.")
    if not isinstance(changeovers, Integral | None):
        raise InputError(f"The count of changeovers must be a whole number, not {changeovers!r}.")
    if not isinstance(gdx, str | os.PathLike | None):
        raise InputError(f"gdx must be the path of a GDX file, not {gdx!r}.")
    choices = {"--alternative": alternative, "--changeovers": changeovers, "--gdx": gdx}
    given = [flag for flag, value in choices.items() if value is not None]
    if len(given) > 1:
        raise InputError(f"{' and '.join(given)} each choose the design to rate. Give only one of them.")


def _from_gdx(workbook: Source | Result, gdx: Path, timesharing: bool | None) -> Study:
    from .._input.read import Reading, read_workbook
    from .._studies.from_gdx import study_from_gdx
    from .._studies.remarks import input_remarks

    reading = Reading(study_of(workbook).case, ()) if isinstance(workbook, Result) else read_workbook(workbook)
    study = study_from_gdx(reading.case, gdx, timesharing=timesharing is None or bool(timesharing))
    return replace(study, notes=(*input_remarks(reading), *study.notes))
