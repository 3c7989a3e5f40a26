"""A case as the input sheets of a workbook, with its placeholders marked."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import groupby

from openpyxl import Workbook
from openpyxl.formatting.rule import Rule
from openpyxl.styles import Font, PatternFill
from openpyxl.styles.differential import DifferentialStyle
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.worksheet import Worksheet

from ..._core.case import Case
from ..._schema import SETTINGS, STREAMS, UTILITIES
from ..._schema.marks import PLACEHOLDERS
from ..._schema.placeholders import PRICES, Placeholder
from . import guide, style
from .case_tables import Table, case_tables, least_format

_SHADE = "F8CBAD"
_SHADED = DifferentialStyle(Font(color="000000"), fill=PatternFill("solid", start_color=_SHADE, end_color=_SHADE))


def write_case_sheets(book: Workbook, case: Case, *, every_column: bool = False) -> list[Table]:
    """Append the input sheets, and raise the workbook's format if they need it."""
    tables = case_tables(case, every_column=every_column)
    style.require_format(book, least_format(case, tables))
    placeholders = [placeholder for line in case.placeholders if (placeholder := Placeholder.parse(line))]
    for table in tables:
        sheet = style.table_sheet(book, table.schema.title, table.headers, table.rows)
        if placeholders:
            _shade(sheet, table, {placeholder.gist for placeholder in placeholders})
    if placeholders:
        rows = [[str(placeholder), guide.basis(placeholder)] for placeholder in placeholders]
        sheet = style.table_sheet(
            book, PLACEHOLDERS, ["Placeholder", "Note"], [[None, guide.ABOUT_PLACEHOLDERS], *rows]
        )
        sheet["B2"].font, sheet.sheet_properties.tabColor = style.BOLD, _SHADE
        sheet.column_dimensions["B"].width = len(guide.ABOUT_PLACEHOLDERS)
    return tables


def _shade(sheet: Worksheet, table: Table, gists: set[Placeholder]) -> None:
    """By a rule, so that a cell loses its shade once it is changed."""
    rows_by_rule: dict[tuple[int, float], list[int]] = defaultdict(list)
    for row, column, figure, owner, value in _figures(table):
        if any(Placeholder.of(own, owner, value) in gists for own in (PRICES if figure in PRICES else [figure])):
            rows_by_rule[column, value].append(row)
    for (column, value), rows in rows_by_rule.items():
        letter = get_column_letter(column)
        runs = ([row for _, row in run] for _, run in groupby(enumerate(rows), lambda item: item[1] - item[0]))
        cells = " ".join(f"{letter}{run[0]}:{letter}{run[-1]}" for run in runs)
        sheet.conditional_formatting.add(cells, Rule("cellIs", operator="equal", formula=[repr(value)], dxf=_SHADED))
    if table.schema is STREAMS and any(gist.figure == "Temperature unit" for gist in gists):
        for cell in (cell for cell in sheet[1] if str(cell.value).startswith(("T in", "T out"))):
            rule = Rule("cellIs", operator="equal", formula=[f'"{cell.value}"'], dxf=_SHADED)
            sheet.conditional_formatting.add(cell.coordinate, rule)


def _figures(table: Table) -> Iterator[tuple[int, int, str, str, float]]:
    """Each number that could be a placeholder: its row and column, what it is, whose it is, and its value."""
    if table.schema is SETTINGS:
        for row, (field, (_, value)) in enumerate(zip(table.fields, table.rows, strict=True), start=2):
            if isinstance(value, float | int):
                yield row, 2, field.label, "", value
    elif table.schema in (STREAMS, UTILITIES):
        labels = [field.label for field in table.fields]
        name = labels.index("Stream" if table.schema is STREAMS else "Utility")
        for column, label in enumerate(labels):
            if label == "h" or table.schema is UTILITIES:
                for row, cells in enumerate(table.rows, start=2):
                    if isinstance(value := cells[column], float | int):
                        yield row, column + 1, label, str(cells[name]), value
