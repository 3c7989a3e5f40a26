"""What a user should hear about their input before any figure."""

from .._input.read import Reading
from .._schema.placeholders import describe
from .._targets.advice import case_notes


def input_remarks(reading: Reading) -> tuple[str, ...]:
    case = reading.case
    return (*reading.warnings, *case_notes(case), *([describe(case.placeholders)] if case.placeholders else []))
