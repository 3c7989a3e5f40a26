"""Units that stand in a column of their own, row by row."""

import re
from collections.abc import Sequence

from ..._schema.quantities import PRICE
from ..._schema.text.units import parse_unit
from ..._schema.text.words import is_blank, label_key
from ..files.cells import Cell
from ..messages import Messages
from .columns import Column
from .headers import ANY_HEAT, Header
from .labels import bare_name, parse_label
from .tables import Entry, Record, Table

_UNIT_HEADER = re.compile(r".*(?:units?|uom|einheit|unidade?|unite)(?:of.*)?\d*")


def apply_unit_columns(messages: Messages, table: Table) -> None:
    """A column of units is for the figures just left of it, and for any others that have no unit and take its own."""
    for header in table.headers:
        records = [record for record in table.records if record.header is header]
        figures = [column for column in header.columns if column.field.quantity not in (None, PRICE)]
        named = {at for row in header.rows for at, cell in row.items() if _UNIT_HEADER.fullmatch(label_key(cell.text))}
        beside = {column.position + 1 for column in figures} - {column.position for column in header.columns}
        found = {at: units for at in named | beside if (units := _units(records, at))}
        for column in figures:
            places = sorted(found, key=lambda at: (not _is_next(header, column, at), abs(at - column.position)))
            if at := next((at for at in places if _are_for(header, column, found[at], at in named)), None):
                for record, unit in zip(records, found[at], strict=True):
                    _give_unit(messages, record, column, unit, at)


def _units(records: Sequence[Record], at: int) -> list[Cell | None]:
    """Row by row; nothing if the column has no words. A unit that is the only one holds where the cell is blank too."""
    cells = [cell if (cell := record.whole_row.get(at)) and not is_blank(cell.text) else None for record in records]
    words = {cell.text: cell for cell in cells if cell and isinstance(cell.value, str)}
    only = next(iter(words.values())) if len(words) == 1 else None
    return [cell or only for cell in cells] if words else []


def _is_next(header: Header, column: Column, at: int) -> bool:
    """Whether only figures of the same kind stand between a column and a place to its right."""
    alike = {own.position for own in header.columns if own.field.quantity is column.field.quantity}
    return at > column.position and alike.issuperset(range(column.position, at))


def _are_for(header: Header, column: Column, units: Sequence[Cell | None], is_named: bool) -> bool:
    """Under `Unit` and next to the figures, units that do not fit are mistakes. Other words there are plant units."""
    cells = list({cell.text: cell for cell in units if cell}.values())
    fits = [_with_unit(header, column, cell).field.takes(cell.text) for cell in cells]
    if not _is_next(header, column, cells[0].column):
        has_dimension = column.field.quantity and column.field.quantity.unit not in ("", "%")
        return bool(is_named and has_dimension and not column.unit and all(fits))
    look_so = ("/" in cell.text or (len(cell.text) > 1 and parse_unit(cell.text)) for cell in cells)
    return all(fits) or (is_named and not column.unit and any(look_so))


def _with_unit(header: Header, column: Column, unit: Cell) -> Column:
    """The unit next to a figure says what the figure is, as it would in the header: `CP` in kJ/(kg K) is not F."""
    name = bare_name(column.header.text)
    names = (name, "F", "Duty") if ANY_HEAT.fullmatch(label_key(name)) else (name,)
    labels = (parse_label(f"{own} ({unit.text.strip('[]')})", header.schema.fields) for own in names)
    label = next((label for label in labels if label and label.is_sound), None)
    is_own = not column.unit and _is_next(header, column, unit.column)
    return column._replace(field=label.field if label and is_own else column.field, unit=unit.text)


def _give_unit(messages: Messages, record: Record, column: Column, unit: Cell | None, at: int) -> None:
    label = column.field.label
    if not (entry := next((own for own in record.entries.get(label, ()) if own.column == column), None)):
        return
    if not unit:
        if not column.unit and isinstance(entry.cell.value, float) and entry.cell.value:
            messages.error(entry.cell._replace(column=at), f"the unit of {label} is missing. Fill it in.")
        return
    new = _with_unit(record.header, column, unit)
    if column.unit and new.field.quantity and not new.field.quantity.are_same(column.unit, unit.text):
        messages.error(unit, f"the unit here is {unit.text}, but the header says {column.unit}. Keep one of them.")
    if not new.field.takes(unit.text):
        new = new._replace(header=unit)  # which is where the error will point
    messages.used_cells.add(unit)
    kept = {name: [e for e in own if e is not entry and e.cell != unit] for name, own in record.entries.items()}
    kept.setdefault(new.field.label, []).append(Entry(entry.cell, new))
    record.entries = {name: own for name, own in kept.items() if own}
