"""Workbooks to edit, which explain themselves."""

from pathlib import Path
from typing import Literal

from openpyxl import Workbook
from openpyxl.styles import PatternFill
from openpyxl.worksheet.datavalidation import DataValidation
from openpyxl.worksheet.worksheet import Worksheet

from ..._core.case import Case
from ..._errors import InputError
from ..._files import write_new
from ..._input.labels import bare_name
from ..._input.layout import GUIDE, MAX_PERIODS
from ..._paper.examples import ASSUMPTIONS, CITATION, example_case
from . import guide, style
from .case_sheets import write_case_sheets

_LAST_ROW = 2000
_REQUIRED_FILL = PatternFill("solid", start_color="FFF2CC")
_SIDES = '"hot,cold"'
_PERIOD_NAMES = f"Periods!$A$2:$A${MAX_PERIODS + 1}"
_CHOICES = {
    ("Streams", "Period"): _PERIOD_NAMES,
    ("Streams", "Type"): _SIDES,
    ("Utilities", "Type"): _SIDES,
    ("Utilities", "Price unit"): '"$/(kW yr),$/kWh,$/MWh,$/GJ,$/MMBtu,€/(kW yr),€/kWh,€/MWh,€/GJ"',
    ("Utilities", "Period"): _PERIOD_NAMES,
    ("Matches", "Allowed"): '"yes,no"',
}


def write_template(path: Path, example: int | None = None) -> None:
    """Write one of the paper's examples, the first by default, to a file that does not exist yet."""
    if Path(path).suffix.lower() != ".xlsx" and not Path(path).is_dir():
        raise InputError(f"{path} does not end in .xlsx, so Excel would not open it. Add that ending.")
    number = 1 if example is None else example
    book = _template(example_case(number), number)
    if example is None:
        book.move_sheet(GUIDE, -book.sheetnames.index(GUIDE))
    write_new(path, style.to_bytes(book))


def _template(case: Case, number: int) -> Workbook:
    book = style.new_workbook()
    write_case_sheets(book, case, every_column=True)
    for title in guide.COLUMNS:
        _explain_columns(book[title])
    _explain_settings(book["Settings"])
    _add_guide(book.create_sheet(GUIDE), number)
    return book


def _validation(sheet: Worksheet, cells: str, choices: str | None, title: str, note: str) -> None:
    """A list offers its choices without insisting on them; the note shows while a cell is selected."""
    kind: Literal["list"] | None = "list" if choices else None
    rule = DataValidation(kind, choices, allow_blank=True, showInputMessage=True, promptTitle=title, prompt=note)
    rule.add(cells)
    sheet.add_data_validation(rule)


def _explain_columns(sheet: Worksheet) -> None:
    for header in sheet[1]:
        label, letter = bare_name(str(header.value)), header.coordinate[:-1]
        note = guide.COLUMNS[sheet.title][label]
        _validation(sheet, f"{letter}1", None, label, note)
        if choices := _CHOICES.get((sheet.title, label)):
            _validation(sheet, f"{letter}2:{letter}{_LAST_ROW}", choices, "", "")
        sheet.column_dimensions[letter].width = max(sheet.column_dimensions[letter].width, 13)


def _explain_settings(sheet: Worksheet) -> None:
    """List every setting, given or not, each with its note."""
    given = {
        bare_name(str(label)): (str(label), value) for label, value in sheet.iter_rows(min_row=2, values_only=True)
    }
    sheet.delete_rows(2, len(given))
    style.write_header(sheet, 1, ["Note"], column=3)
    for row, (name, note) in enumerate(guide.SETTINGS.items(), start=2):
        label, value = given.get(name, (guide.BLANK_LABELS.get(name, name), None))
        style.put(sheet, row, 1, label)
        cell = style.put(sheet, row, 2, value if isinstance(value, str | float | int) else None)
        cell.alignment = style.RIGHT
        style.put(sheet, row, 3, note, font=style.NOTE).alignment = style.INDENTED
        if name in guide.REQUIRED_SETTINGS:
            cell.fill = _REQUIRED_FILL
        if name == "LMTD":
            _validation(sheet, cell.coordinate, '"Chen,exact"', "", "")
    style.fit_columns(sheet, widest=90)


def _add_guide(sheet: Worksheet, number: int) -> None:
    sections: dict[str, dict[str, str]] = {
        "How to use it": {f"Step {n}": step for n, step in enumerate(guide.INTRODUCTION, start=1)},
        "The sheets": guide.SHEETS,
        "Units: change the one in a header's brackets, and its column is read in that": guide.UNITS,
        **{f"Columns of {title}": notes for title, notes in guide.COLUMNS.items()},
        f"The figures are those of Example {number}": {"From": CITATION, "Assumed": ASSUMPTIONS[number]},
    }
    style.put(sheet, 1, 1, "A gamshen case", font=style.TITLE)
    row = 2
    for heading, lines in sections.items():
        style.put(sheet, row + 1, 1, heading, font=style.BOLD)
        row += 2
        for label, text in lines.items():
            style.put(sheet, row, 1, label)
            style.put(sheet, row, 2, text, font=style.NOTE)
            row += 1
    sheet.column_dimensions["A"].width, sheet.column_dimensions["B"].width = 15, 105
    sheet.sheet_view.showGridLines = False
    style.set_up_printing(sheet, landscape=False)
