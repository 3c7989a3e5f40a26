"""Telling the user's own remarks from input.

A column, setting or sheet that came after format 1 was passed over by the first release, so a workbook may have its
name over something else. If it cannot be used at all it is a remark, and the book is read again without its cells.
"""

from collections.abc import Collection, Iterator
from typing import NamedTuple

from .._schema import EXISTING, SETTING_FIELDS, UNCERTAINTY
from .._schema.columns import PARTNERS
from .._schema.quantities import DEVIATION
from .._schema.text.numerals import parse_numeral
from .._schema.text.words import is_blank, is_unset
from .files.cells import Cell, Fault
from .layout.book import Layout
from .layout.tables import Entry, Table
from .messages import TAKEN_FOR_REMARK, Messages

_ADVICE = "Earlier releases passed over this {}. If it is only a remark, rename it Note."


class Remark(NamedTuple):
    cells: Collection[Cell]
    warning: str


def find_remarks(layout: Layout, messages: Messages) -> Iterator[Remark]:
    """After a reading that failed. Of what is not a remark, an error is made to say that it was once passed over."""
    for table in (*layout.tables[EXISTING], *layout.tables[UNCERTAINTY]):
        header = table.headers[0]
        rows = [*header.rows, *(record.whole_row for record in table.records)]
        places: list[Cell | str] = [cell for row in header.rows for cell in row.values()]
        places += (record.address(field.label) for record in table.records for field in header.schema.fields)
        if _lacks_a_column(table) and (cause := next(filter(None, map(messages.fault_at, places)), None)):
            warning = f"{messages.place(header.first)}: {TAKEN_FOR_REMARK.format('this table', cause)}"
            yield Remark([cell for row in rows for cell in row.values()], warning)
    for column, tried in messages.tried.items():
        entries = [Entry(cell, column) for cell in tried if not is_blank(cell.text) and not is_unset(cell.text)]
        faulty = [cell for cell in (column.header, *(entry.cell for entry in entries)) if messages.fault_at(cell)]
        if not faulty:
            continue
        kind = "setting" if column.field in SETTING_FIELDS else "column"
        if (column.header in faulty or len(faulty) == len(entries)) and not _is_meant(entries, faulty):
            name = column.field.label if kind == "setting" else column.header.text
            text = TAKEN_FOR_REMARK.format(f'the {kind} "{name}"', messages.fault_at(faulty[0]))
            yield Remark(tried, f"{messages.place(faulty[0])}: {text}")
        else:
            messages.add_to_error(faulty[0], _ADVICE.format(kind))


def _lacks_a_column(table: Table) -> bool:
    """Whether a column that the table needs is missing, or has only words where it should have figures."""
    for field in (field for field in table.headers[0].schema.fields if field.is_required):
        entries = [entry for record in table.records for entry in record.entries.get(field.label, ())]
        if not table.headers[0].has(field.label) and not (
            field.quantity is DEVIATION and table.headers[0].has("Down", "Up")
        ):
            return True
        if field.quantity and entries and not any(parse_numeral(entry.cell.text) for entry in entries):
            return True
    return False


def _is_meant(entries: Collection[Entry], faulty: Collection[Cell]) -> bool:
    """Whether it is plainly input, however wrong: a setting's choice, a partner, one number, an approach or a duty."""
    for cell, column in entries:
        field, numeral = column.field, parse_numeral(cell.text)
        if not field.quantity and (field is PARTNERS or field in SETTING_FIELDS) and not isinstance(cell.value, Fault):
            return True
        if field.quantity and numeral and (not numeral.unit or field.takes(numeral.unit)):
            is_lone = column.header not in faulty and len({entry.cell.text for entry in entries}) == 1
            if is_lone or field.attribute in ("contribution", "approach") or field.label == "Duty":
                return True
    return False
