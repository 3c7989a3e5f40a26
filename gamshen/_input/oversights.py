"""What a table's author may have meant to count, or not to: ignored columns, and hidden or struck-out rows."""

import re

from .fields import MATCHES, SETTINGS, STREAMS, UTILITIES
from .grid import Cell, Fault
from .headers import Header
from .labels import bare_name, written_units
from .reader import Reader
from .tables import Table
from .text.words import is_misspelling, listing

_OF_ANY_FLUID = r"fouling|(?:[Δ∆d]|delta) ?t ?(?:min|cont)|emat\b|\bmax(?:imum)?\b.*(?:duty|load|area)|limit|availab"
# Headers of columns that look as if they would change the design.
_MISLEADING = {
    STREAMS: _OF_ANY_FLUID,
    UTILITIES: f"{_OF_ANY_FLUID}|price|cost|tariff|capacity",
    MATCHES: f"{_OF_ANY_FLUID}|required|forced",
    SETTINGS: "heater|cooler|exchanger",
}


def check_oversights(reader: Reader, table: Table) -> None:
    records = table.records
    filled = {position for record in records for position in table.sheet.rows[record.row]}
    for header in table.headers:
        for cell in header.strangers:
            if cell.column in filled:
                _check_stranger(reader, header, cell)
    for record in records:
        # Struck out may mean deleted, or only doubted.
        if struck := [cell for entries in record.entries.values() for cell, _ in entries if cell.look.struck]:
            reader.error(struck[0], f'"{struck[0].text}" is struck through. Delete it, or clear that format.')
    if hidden := sorted({record.row for record in records} & table.sheet.hidden_rows):
        rows = listing(map(str, hidden))
        reader.warn(table.sheet.name, f"hidden rows were read too ({rows}). Delete them if they are not meant.")
    _check_strays(reader, table)


def _check_strays(reader: Reader, table: Table) -> None:
    """A row that was pasted beside the table, and not into it."""
    names = {cell.text for record in table.records if (cell := record.cell("Stream"))}
    positions = {column.position for header in table.headers for column in header.columns}
    last = max((record.row for record in table.records), default=0)
    for number, row in table.sheet.rows.items():
        if table.headers[0].columns[0].header.row < number <= last + 1 and positions.isdisjoint(row):
            name = next((cell for cell in row.values() if cell.text in names), None)
            if name and sum(isinstance(cell.value, float) for cell in row.values()) > 2:
                reader.warn(name, "this row is outside the table's columns, and was not read.")


def _check_stranger(reader: Reader, header: Header, cell: Cell) -> None:
    name, ignored = bare_name(cell.text), f'the column "{cell.text}" was not read'
    absent = [field for field in header.schema.fields if not header.has(field.label)]
    misspelt = [f.label for f in absent if abs(len(name) - len(f.label)) < 2 and is_misspelling(name, f.label)]
    by_unit = [
        field.label
        for field in header.schema.fields
        if field.quantity and (field.label == "F" or (field.label in ("h", "U") and field in absent))
        if any(map(field.quantity.takes, written_units(cell.text)))
    ]
    if isinstance(cell.value, Fault):
        reader.error(cell, f"this header holds {cell.text}. {cell.value.remedy}")
    elif misspelt:
        reader.error(cell, f'the column "{cell.text}" is not known. Did you mean "{misspelt[0]}"?')
    elif by_unit:
        reader.warn(cell, f"{ignored}. If it is {by_unit[0]}, rename it so.")
    elif header.schema in _MISLEADING and re.search(_MISLEADING[header.schema], cell.text, re.IGNORECASE):
        reader.warn(cell, f"{ignored}, and has no effect on the design.")
    elif header.has_shared_figures and any(c.group and c.position < cell.column for c in header.columns):
        reader.warn(cell, f"{ignored}. Columns that stand only once hold in every period.")
