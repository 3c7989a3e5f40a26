"""The rows of the Scenarios sheet, each as one change to the case."""

from typing import NamedTuple

from ..._schema import EXISTING, MATCHES, PERIODS, SETTING_FIELDS, SETTINGS, STREAMS, UNCERTAINTY, UTILITIES, Schema
from ..._schema.scenarios import SCENARIOS
from ..._schema.text.words import name_key, suggestion
from ..files import Book
from ..files.cells import Cell, Fault, address
from ..layout.book import Layout
from ..layout.labels import Label, bare_name, parse_label, parse_setting
from ..layout.scenarios import scenario_header
from ..layout.tables import schema_named
from ..messages import Messages

_SHEETS = (STREAMS, UTILITIES, SETTINGS, PERIODS, MATCHES, EXISTING, UNCERTAINTY)
# These say what a row is about, or how the other cells are to be read.
_FIXED = {"Period", "Stream", "Utility", "Device", "Hot", "Cold", "Match", "Figure", "Currency", "Temperature unit"}


class Change(NamedTuple):
    """`label` is the column or setting to change, with the unit that was typed in the cell `column`, if any."""

    schema: Schema
    row: Cell
    column: Cell
    label: Label
    value: Cell
    period: Cell | None


def read_changes(book: Book, layout: Layout, messages: Messages) -> dict[str, list[Change]]:
    """The changes of each scenario, by its name. A row that is wrong is reported and left out."""
    scenarios: dict[str, list[Change]] = {}
    spellings: dict[str, str] = {}
    for sheet in book.visible:
        if not (header := scenario_header(book, sheet)):
            continue
        top = header["Sheet"]
        if lacking := [field for field in SCENARIOS.fields if not field.default and field.label not in header]:
            messages.error(top, f"the table has no {lacking[0].label} column. It needs {SCENARIOS.needed}.")
            continue
        rows = book.sheet(sheet).rows
        if others := [cell for cell in rows[top.row].values() if cell not in header.values()]:
            messages.warn(others[0], f'the column "{others[0].text}" was not used.')
        for number, row in rows.items():
            cells = {label: row[cell.column] for label, cell in header.items() if cell.column in row}
            places = {label: address(sheet, number, cell.column) for label, cell in header.items()}
            if number > top.row and cells and (change := _change(cells, places, layout, messages)):
                name = cells["Scenario"].text
                scenarios.setdefault(spellings.setdefault(name_key(name), name), []).append(change)
    return scenarios


def _change(cells: dict[str, Cell], places: dict[str, str], layout: Layout, messages: Messages) -> Change | None:
    """One row, from its filled `cells` and the `places` of all of them, by label."""
    problems = {label: f"{label} is blank. Fill it in, or delete the row." for label in places if label not in cells}
    problems = {label: text for label, text in problems.items() if not SCENARIOS[label].default}
    for label, cell in cells.items():
        if isinstance(cell.value, Fault):
            problems[label] = f"the cell holds {cell.text}. {cell.value.remedy}"
        elif cell.look.struck:
            problems[label] = f'"{cell.text}" is struck through. Delete the row, or clear that format.'
    for label, text in problems.items():
        messages.error(places[label], text)
    if problems:
        return None

    sheet, row, column, period = cells["Sheet"], cells["Row"], cells.get("Column"), cells.get("Period")
    titles = {name_key(table.sheet.name): schema for schema in _SHEETS for table in layout.tables[schema]}
    schema = schema_named(sheet.text) or titles.get(name_key(sheet.text))
    if schema is None or schema not in _SHEETS:
        hint = suggestion(sheet.text, (own.title for own in _SHEETS))
        messages.error(sheet, f'there is no sheet "{sheet.text}" to change. {hint}')
    elif period and schema not in (STREAMS, UTILITIES):
        messages.error(period, "only a stream or a utility can be changed in one period. Clear this cell.")
    elif schema is SETTINGS and column and name_key(column.text) != "value":
        messages.error(column, "a setting has no column. Name it under Row, and clear this cell.")
    elif not (column := row if schema is SETTINGS else column):
        messages.error(places.get("Column", row), f"name the column of {schema.title} to change, under Column.")
    elif found := _label(schema, column, layout, messages):
        return Change(schema, row, column, found, cells["Value"], period)
    return None


def _label(schema: Schema, cell: Cell, layout: Layout, messages: Messages) -> Label | None:
    """The column or setting that a cell names: by the user's own header, or else by any name that the reader knows."""
    for table in layout.tables[schema]:
        for column in table.headers[0].columns:
            spellings = (name_key(column.header.text), name_key(bare_name(column.header.text)))
            if schema is not SETTINGS and name_key(cell.text) in spellings and column.field.label not in _FIXED:
                return Label(column.field, "")
    label = parse_setting(cell.text) if schema is SETTINGS else parse_label(cell.text, schema.fields)
    if not label:
        fields, kind = (SETTING_FIELDS, "setting") if schema is SETTINGS else (schema.fields, f"{schema.title} column")
        hint = suggestion(bare_name(cell.text), (field.label for field in fields if field.label not in _FIXED))
        messages.error(cell, f'there is no {kind} "{cell.text}". {hint}')
    elif label.field.label in _FIXED:
        messages.error(cell, f"a scenario cannot change {label.field.label}. Change a copy of the workbook instead.")
        return None
    return label
