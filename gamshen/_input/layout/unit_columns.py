"""Units that stand in a column of their own, row by row."""

import re

from ..._schema.quantities import PRICE
from ..._schema.text.words import is_blank, label_key
from ..files.cells import Cell, Row
from ..messages import Messages
from .columns import Column
from .headers import Header
from .labels import bare_name, parse_label
from .tables import Entry, Record, Table

_UNIT_HEADER = re.compile(r".*(?:units?|uom|einheit|unidade?|unite)(?:of.*)?\d*")


def apply_unit_columns(messages: Messages, table: Table) -> None:
    """A column of units is for the figures to its left, and for any others that have no unit and take its own."""
    for header in table.headers:
        records = [record for record in table.records if record.header is header]
        rows = [record.whole_row for record in records]
        found = {at: units for at in _candidates(header) if (units := _units(rows, at))}
        for column in (column for column in header.columns if column.field.quantity not in (None, PRICE)):
            for at in sorted(found, key=lambda at: (at != column.position + 1, abs(at - column.position))):
                if 2 * sum(_fits(header, column, unit) for unit in found[at] if unit) > sum(map(bool, found[at])):
                    for record, unit in zip(records, found[at], strict=True):
                        _give_unit(messages, record, column, unit, at)
                    break


def _candidates(header: Header) -> set[int]:
    """The places of the columns that are headed `Unit` or the like, or that follow a figure and have no header."""
    headed = {at: cell for row in reversed(header.rows) for at, cell in row.items()}
    after = {column.position + 1 for column in header.columns if column.field.quantity} - headed.keys()
    return after | {at for at, cell in headed.items() if _UNIT_HEADER.fullmatch(label_key(cell.text))}


def _units(rows: list[Row], at: int) -> list[Cell | None]:
    """Row by row; nothing if the column has no words. A unit that is the only one holds where the cell is blank too."""
    cells = [cell if (cell := row.get(at)) and not is_blank(cell.text) else None for row in rows]
    words = {cell.text: cell for cell in cells if cell and isinstance(cell.value, str)}
    only = next(iter(words.values())) if len(words) == 1 else None
    return [cell or only for cell in cells] if words else []


def _with_unit(header: Header, column: Column, unit: Cell) -> Column:
    """The unit next to a figure says what the figure is, as it would in the header: `CP` in kJ/(kg K) is not F."""
    label = parse_label(f"{bare_name(column.header.text)} ({unit.text.strip('[]')})", header.schema.fields)
    is_own = label and label.is_sound and unit.column == column.position + 1 and not column.unit
    return column._replace(field=label.field if label and is_own else column.field, unit=unit.text)


def _fits(header: Header, column: Column, unit: Cell) -> bool:
    field = _with_unit(header, column, unit).field
    is_plain_number = bool(field.quantity and field.quantity.unit in ("", "%"))
    return field.takes(unit.text) and (unit.column == column.position + 1 or not (column.unit or is_plain_number))


def _give_unit(messages: Messages, record: Record, column: Column, unit: Cell | None, at: int) -> None:
    label = column.field.label
    if not (entry := next((own for own in record.entries.get(label, ()) if own.column == column), None)):
        return
    if not unit:
        if not column.unit and isinstance(entry.cell.value, float) and entry.cell.value:
            messages.error(entry.cell._replace(column=at), f"the unit of {label} is missing. Fill it in.")
        return
    new = _with_unit(record.header, column, unit)
    quantity = new.field.quantity
    if column.unit and quantity and not quantity.are_same(column.unit, unit.text):
        messages.error(unit, f"the unit here is {unit.text}, but the header says {column.unit}. Keep one of them.")
    elif quantity and not quantity.takes(unit.text):
        messages.error(unit, f'"{unit.text}" is not a known unit for {label}. Use {quantity.examples}.')
    else:
        messages.used_cells.add(unit)
        kept = {name: [e for e in own if e is not entry and e.cell != unit] for name, own in record.entries.items()}
        kept.setdefault(new.field.label, []).append(Entry(entry.cell, new))
        record.entries = {name: own for name, own in kept.items() if own}
