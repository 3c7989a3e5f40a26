"""Workbooks to edit, which explain themselves."""

from collections.abc import Mapping, Sequence
from typing import Literal

from openpyxl import Workbook
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.datavalidation import DataValidation
from openpyxl.worksheet.worksheet import Worksheet

from ..._core.case import Case
from ..._schema import NETWORK, PERIODS, SCENARIOS, SETTINGS
from ..._schema.marks import GUIDE
from ..._schema.sizes import MAX_PERIODS
from . import guide, style
from .case_sheets import write_case_sheets
from .case_tables import Table

_SPARE_ROWS = 2000
_PERIOD_NAMES = f"{PERIODS.title}!$A$2:$A${MAX_PERIODS + 1}"
_REQUIRED_FILL = PatternFill("solid", start_color="FFF2CC")
_OPTIONAL_FILL = PatternFill("solid", start_color="D9E1F2")
_OPTIONAL_FONT = Font(name="Calibri", size=11, color="1F3864")
_OPTIONAL_TAB = "BFBFBF"
_NOTE_WIDTH = 105
_LINE_HEIGHT = 15  # points


def template_workbook(case: Case, origin: Mapping[str, str], *, is_example: bool, guide_first: bool) -> bytes:
    """The case with every column and setting on offer, and a Guide. `origin` says where the figures come from."""
    book = style.new_workbook()
    tables = write_case_sheets(book, case, every_column=True)
    tables.append(_add_scenarios(book))
    for table in tables:
        (_explain_settings if table.schema is SETTINGS else _explain_columns)(book[table.schema.title], table)
    first = guide.EXAMPLE_STEP if is_example else guide.PLACEHOLDER_STEP if case.placeholders else guide.REVIEW_STEP
    steps = (first, *(guide.RETROFIT_STEPS if case.existing else guide.STEPS))
    _add_guide(book.create_sheet(GUIDE, 0 if guide_first else None), tables, steps, origin)
    return style.to_bytes(book)


def _add_scenarios(book: Workbook) -> Table:
    """Add an empty Scenarios sheet. Its values are text, so that Excel keeps the plus sign of +20%."""
    fields = list(SCENARIOS.plain)
    table = Table(SCENARIOS, fields, [field.label for field in fields], [])
    sheet = style.table_sheet(book, SCENARIOS.title, table.headers, [])
    sheet.column_dimensions[get_column_letter(table.headers.index("Value") + 1)].number_format = "@"
    return table


def _validation(sheet: Worksheet, cells: str, choices: str | None, title: str = "", note: str = "") -> None:
    """A list offers its choices without insisting on them; the note shows while a cell is selected."""
    kind: Literal["list"] | None = "list" if choices else None
    rule = DataValidation(kind, choices, allow_blank=True, showInputMessage=True, promptTitle=title, prompt=note)
    rule.add(cells)
    sheet.add_data_validation(rule)


def _listed(choices: Sequence[str]) -> str:
    return f'"{",".join(choices)}"'


def _explain_columns(sheet: Worksheet, table: Table) -> None:
    if not table.rows:
        sheet.sheet_properties.tabColor = _OPTIONAL_TAB
    sheet.row_dimensions[1].height = 2 * _LINE_HEIGHT
    for column, field in enumerate(table.fields):
        letter, cells = get_column_letter(column + 1), [row[column] for row in table.rows if row[column] is not None]
        _validation(sheet, f"{letter}1", None, field.label, field.help)
        names_periods = field.label == "Period" and table.schema is not PERIODS
        if names_periods or field.words:
            choices = _PERIOD_NAMES if names_periods else _listed(field.words)
            _validation(sheet, f"{letter}2:{letter}{len(table.rows) + _SPARE_ROWS}", choices)
        if column and table.fields[column - 1].quantity and not field.quantity and cells:
            for cell in sheet[letter][1:]:
                cell.alignment = style.INDENTED
        if not cells and not field.is_required:
            sheet[f"{letter}1"].fill, sheet[f"{letter}1"].font = _OPTIONAL_FILL, _OPTIONAL_FONT
        sheet.column_dimensions[letter].width = max(sheet.column_dimensions[letter].width if cells else 0, 15)


def _explain_settings(sheet: Worksheet, table: Table) -> None:
    style.write_header(sheet, 1, ["Note"], column=3)
    for row, field in enumerate(table.fields, start=2):
        value, note = sheet[f"B{row}"], style.put(sheet, row, 3, field.help, font=style.NOTE)
        value.alignment, note.alignment = style.RIGHT, style.INDENTED
        if field.is_required:
            value.fill = _REQUIRED_FILL
        if field.words:
            _validation(sheet, value.coordinate, _listed(field.words))
        if field.label in guide.SETTING_GROUPS:
            sheet.row_dimensions[row].height = 2 * _LINE_HEIGHT
    style.fit_columns(sheet, widest=_NOTE_WIDTH)


def _add_guide(sheet: Worksheet, tables: Sequence[Table], steps: Sequence[str], origin: Mapping[str, str]) -> None:
    sections: dict[str, Mapping[str, str]] = {
        "How to use it": {f"Step {n}": step for n, step in enumerate(steps, start=1)} | guide.HINTS,
        "Where the figures come from": origin,
        "The sheets": {schema.title: schema.note for schema in (*(table.schema for table in tables), NETWORK)},
        "Units: change the one in a header's brackets, and its column is read in that": guide.UNITS,
        **{
            f"Columns of {table.schema.title}": {field.label: field.help for field in table.fields}
            for table in tables
            if table.schema is not SETTINGS
        },
    }
    style.put(sheet, 1, 1, "A gamshen case", font=style.TITLE)
    row = 2
    for heading, lines in sections.items():
        style.put(sheet, row + 1, 1, heading, font=style.BOLD)
        row += 2
        for label, text in lines.items():
            style.put(sheet, row, 1, label).alignment = Alignment(vertical="top")
            style.put(sheet, row, 2, text, font=style.NOTE).alignment = Alignment(vertical="top", wrap_text=True)
            row += 1
    sheet.column_dimensions["A"].width, sheet.column_dimensions["B"].width = 20, _NOTE_WIDTH
    sheet.sheet_view.showGridLines = False
    style.set_up_printing(sheet, landscape=False)
