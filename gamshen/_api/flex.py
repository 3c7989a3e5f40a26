"""`gamshen.flex`."""

from __future__ import annotations

from typing import TYPE_CHECKING

from .common import progress_of, source_path

if TYPE_CHECKING:
    from .._input.files import Source
    from .._studies.flex import Flexibility


def flex(source: Source, *, quiet: bool = False) -> Flexibility:
    """How far conditions may drift for a result, or a case with an Existing sheet, as `gamshen flex` finds it.

    Raises InputError, or InfeasibleError if the hardware cannot be run even without drift.
    """
    from .._input.read import read_typed_network
    from .._studies.flex import check_uncertainty, flex
    from .._studies.rate import typed_study
    from .._studies.remarks import input_remarks

    reading = read_typed_network(source)
    check_uncertainty(reading.case)
    typed = typed_study(reading) if reading.has_network else None
    notes = (*input_remarks(reading), *(typed.notes if typed else ()))
    return flex(
        typed.design if typed else reading.case, source_path(source), notes, progress_of(quiet, reading.case.currency)
    )
