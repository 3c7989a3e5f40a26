"""A case to edit: as a workbook, from an example or from a user's own file, or as DataFrames."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from ..._core.case import Case
from ..._errors import InfeasibleError, InputError
from ..._files import write_new
from ..._input.files import Book, Source, open_book
from ..._input.files.marks import PLACEHOLDERS
from ..._input.placeholders import describe
from ..._input.schema import NETWORK
from ..._output.workbooks.case_tables import case_tables
from ..._output.workbooks.template import template_workbook
from ..._paper.examples import ASSUMPTIONS, CITATION, example_case
from ..._targets.feasibility import check_feasible
from .completion import complete
from .retrofit_example import ABOUT_THE_RETROFIT, retrofit_example

if TYPE_CHECKING:
    from pandas import DataFrame


@dataclass(frozen=True)
class Written:
    """What is to be said of a new workbook. `existing` counts the devices on its Existing sheet."""

    warnings: tuple[str, ...]
    placeholders: tuple[str, ...]
    existing: int

    def lines(self) -> list[str]:
        lines = [f"Its Existing sheet has {self.existing} device{'s' * (self.existing > 1)}."] * bool(self.existing)
        if self.placeholders:
            lines.append(f"{describe(self.placeholders)} They are shaded orange: type your own over them.")
        return lines


def write_template(path: Path, example: int | str | None = None, source: "Source | None" = None) -> Written:
    """Write an example, the paper's first by default, or a whole case round `source`, to a file that is not there."""
    path = Path(path)
    if path.suffix.lower() != ".xlsx" and not path.is_dir():
        raise InputError(f"{path} does not end in .xlsx, so Excel would not open it. Add that ending.")
    if example is not None and source is not None:
        raise InputError("A template starts from an example or from your own file, not from both. Leave one out.")
    case, origin, warnings = _example(1 if example is None else example) if source is None else _from(source)
    write_new(path, template_workbook(case, origin, is_example=source is None, guide_first=example is None))
    return Written(warnings, case.placeholders, len(case.existing))


def _example(name: int | str) -> tuple[Case, dict[str, str], tuple[str, ...]]:
    if name == "retrofit":
        return retrofit_example(), {"Made up": ABOUT_THE_RETROFIT}, ()
    if str(name) not in map(str, ASSUMPTIONS):
        raise InputError(f"There is no example {name}. Choose 1, 2, 3 or retrofit.")
    return example_case(int(name)), {f"Example {name}": CITATION, "Assumed": ASSUMPTIONS[int(name)]}, ()


def _from(source: Source) -> tuple[Case, dict[str, str], tuple[str, ...]]:
    from ..._input.read import read_draft

    with open_book(source) as book:
        name, has_network = book.name, _has_network(book)
    draft = read_draft(source)
    if has_network and not draft.missing:
        return _installed(source, name)
    warnings = list(draft.warnings)
    if has_network:
        warnings.append(
            f"{name}, {NETWORK.title}: the sheet was left out, since the case is too incomplete to rate it."
        )
    case = draft.case
    if draft.missing or _obstacles(case):
        case = complete(case, draft.missing)
        warnings += (f"The new case cannot be solved yet. {cause}" for cause in _obstacles(case))
    return case, {"Read from": name}, tuple(warnings)


def _has_network(book: Book) -> bool:
    names = (name for name in book.visible if re.fullmatch(NETWORK.sheet_names, re.sub(r"\W", "", name.lower())))
    return any(len(book.sheet(name, 2).rows) > 1 for name in names)


def _obstacles(case: Case) -> tuple[str, ...]:
    try:
        check_feasible(case, "joint")
    except InfeasibleError as error:
        return error.problems
    return ()


def _installed(source: "Source", name: str) -> tuple[Case, dict[str, str], tuple[str, ...]]:
    """The case of a result, or of any workbook with a Network sheet, once that design is built."""
    from ..rate import rate_workbook

    study = rate_workbook(source)
    case, warnings = study.design.as_installed(), list(study.notes)
    kept = {device.name for device in case.existing}
    if unused := [device.name for device in study.case.existing if device.name not in kept]:
        warnings.append(
            f"The design has no use for {', '.join(unused)}, which the Existing sheet therefore leaves out."
        )
    return (
        case,
        {"Read from": name, "Existing": "The design on its Network sheet, as if it were built."},
        tuple(warnings),
    )


def tables(source: Source, warn: Callable[[str], None] = lambda line: None) -> "dict[str, DataFrame]":
    """The input sheets in the plain layout, by name, with blanks for what a stream table lacks."""
    from pandas import DataFrame

    from ..._input.read import read_draft

    draft = read_draft(source)
    for line in draft.warnings:
        warn(line)
    frames = {table.schema.title: DataFrame(table.rows, columns=table.headers) for table in case_tables(draft.case)}
    if draft.case.placeholders:
        frames[PLACEHOLDERS] = DataFrame({"Placeholder": draft.case.placeholders})
    return frames
