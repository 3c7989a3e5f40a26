"""`gamshen.flex`."""

from __future__ import annotations

from typing import TYPE_CHECKING

from .._options import Options
from .._result import Result
from .common import progress_of, source_path, study_of

if TYPE_CHECKING:
    from .._input.files import Source
    from .._studies.flex import Flexibility


def flex(source: Source | Result, *, time_limit: float | None = None, quiet: bool = False) -> Flexibility:
    """How far conditions may drift for a result, or a case with an Existing sheet, as `gamshen flex` finds it.

    After `time_limit` seconds of searching, the answer says what is known and what is not.
    Raises InputError, or InfeasibleError if no way is found to run the hardware even without drift.
    """
    from .._input.read import read_typed_network
    from .._studies.flex import check_uncertainty, flex
    from .._studies.rate import typed_study
    from .._studies.remarks import input_remarks

    limit, path, progress = Options(time_limit=time_limit).time_limit, source_path(source), progress_of(quiet)
    if isinstance(source, Result):
        return flex(study_of(source).design, path, (), progress, limit)
    reading = read_typed_network(source)
    check_uncertainty(reading.case, reading.warnings)
    typed = typed_study(reading) if reading.has_network else None
    notes = (*input_remarks(reading), *(typed.notes if typed else ()))
    return flex(typed.design if typed else reading.case, path, notes, progress, limit)
