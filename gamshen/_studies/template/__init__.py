"""A case to edit: as a workbook, from an example or from a user's own file, or as DataFrames."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from ..._core.case import Case
from ..._errors import InfeasibleError, InputError
from ..._files import write_new
from ..._input.files import Source, open_book
from ..._input.files.cells import Cell, Sheet
from ..._input.read import Draft, read_draft, read_typed_network
from ..._output.workbooks.case_tables import case_tables
from ..._output.workbooks.template import template_workbook
from ..._paper.examples import ASSUMPTIONS, CITATION, example_case
from ..._schema import NETWORK
from ..._schema.marks import PLACEHOLDERS
from ..._schema.placeholders import describe
from ..._targets.feasibility import check_feasible
from .completion import ASSUMED, complete, mark_assumptions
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


class _Start(NamedTuple):
    """`origin` is what the Guide says of the figures, by heading."""

    case: Case
    origin: dict[str, str]
    warnings: tuple[str, ...] = ()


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


def _example(name: int | str) -> _Start:
    if name == "retrofit":
        return _Start(retrofit_example(), {"Made up": ABOUT_THE_RETROFIT})
    if str(name) not in map(str, ASSUMPTIONS):
        raise InputError(f"There is no example {name}. Choose 1, 2, 3 or retrofit.")
    return _Start(example_case(int(name)), {f"Example {name}": CITATION, "Assumed": ASSUMPTIONS[int(name)]})


def _from(source: Source) -> _Start:
    draft, name, network = _read(source)
    case, warnings, origin = draft.case, list(draft.warnings), {"Read from": name}
    if network:
        case, warnings = _installed(source)
        origin["Existing"] = "The design on its Network sheet, as if it were built."
    elif draft.missing - ASSUMED or _obstacles(case):
        case = complete(case)
        warnings += (f"The new case cannot be solved yet. {cause}" for cause in _obstacles(case))
    origin |= {f"Warning {n}": line for n, line in enumerate(warnings, start=1)}
    return _Start(mark_assumptions(case, draft), origin, tuple(warnings))


def _read(source: Source) -> tuple[Draft, str, Sheet | None]:
    """With the source's name, and its Network sheet if that is filled in and the case is whole enough to rate it."""
    draft = read_draft(source)
    with open_book(source) as book:
        names = (name for name in book.visible if re.fullmatch(NETWORK.sheet_names, re.sub(r"\W", "", name.lower())))
        networks = (sheet for sheet in map(book.sheet, names) if len(sheet.rows) > 1)
        return draft, book.name, None if draft.missing - ASSUMED else next(networks, None)


def _obstacles(case: Case) -> tuple[str, ...]:
    try:
        check_feasible(case, "joint")
    except InfeasibleError as error:
        return error.problems
    return ()


def _installed(source: Source) -> tuple[Case, list[str]]:
    """The case of a result, or of any workbook with a Network sheet, once that design is built."""
    from ..rate import typed_study

    study = typed_study(read_typed_network(source))
    case, warnings = study.design.as_installed(), list(study.notes)
    kept = {device.name for device in case.existing}
    if unused := ", ".join(device.name for device in study.case.existing if device.name not in kept):
        warnings.append(f"The design has no use for {unused}, which the Existing sheet therefore leaves out.")
    return case, warnings


def tables(source: Source, warn: Callable[[str], None] = lambda line: None) -> "dict[str, DataFrame]":
    """The input sheets in the plain layout, by name, with blanks for what a stream table lacks. Network is as typed."""
    from pandas import DataFrame

    draft, _, network = _read(source)
    for line in (read_typed_network(source) if network else draft).warnings:
        warn(line)
    frames = {table.schema.title: DataFrame(table.rows, columns=table.headers) for table in case_tables(draft.case)}
    if network:
        width = max(map(max, network.rows.values()))
        header, *rows = ([_shown(row.get(n + 1)) for n in range(width)] for row in network.rows.values())
        frames[NETWORK.title] = DataFrame(rows, columns=header)
    if draft.case.placeholders:
        frames[PLACEHOLDERS] = DataFrame({"Placeholder": draft.case.placeholders})
    return frames


def _shown(cell: Cell | None) -> str | float | None:
    return cell and (cell.value if isinstance(cell.value, float) else cell.text)
