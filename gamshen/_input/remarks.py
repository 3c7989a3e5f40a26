"""Telling the user's own remarks from input.

A column, setting or sheet that came after format 1 was passed over by the first release, so a workbook may have its
name over something else. If it cannot be used at all it is a remark, and the book is read again without its cells.
"""

from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple

from .._schema import EXISTING, SETTING_FIELDS, UNCERTAINTY, Field
from .._schema.columns import PARTNERS
from .._schema.text.numerals import parse_numeral
from .._schema.text.words import is_blank, is_unset
from .files.cells import Cell, Fault
from .layout.book import Layout
from .layout.tables import Table
from .messages import TAKEN_FOR_REMARK, Messages


class Remark(NamedTuple):
    cells: Collection[Cell]
    warning: str


def find_remarks(layout: Layout, messages: Messages) -> Iterator[Remark]:
    """After a reading that failed. Of what is not a remark, an error is made to say that it was once passed over."""
    for table in (*layout.tables[EXISTING], *layout.tables[UNCERTAINTY]):
        if cause := _fault_of_table(messages, table):
            rows = [*table.headers[0].rows, *(record.whole_row for record in table.records)]
            warning = f"{messages.place(table.headers[0].first)}: {TAKEN_FOR_REMARK.format('this table', cause)}"
            yield Remark([cell for row in rows for cell in row.values()], warning)
    for column, tried in messages.tried.items():
        header, field = column.header, column.field
        cells = [cell for cell in tried if not is_blank(cell.text) and not is_unset(cell.text)]
        if not (faulty := [cell for cell in (header, *cells) if messages.fault_at(cell)]):
            continue
        kind, name = ("setting", field.label) if field in SETTING_FIELDS else ("column", header.text)
        if (header in faulty or len(faulty) == len(cells)) and not _is_meant(field, cells, header in faulty):
            text = TAKEN_FOR_REMARK.format(f'the {kind} "{name}"', messages.fault_at(faulty[0]))
            yield Remark(tried, f"{messages.place(faulty[0])}: {text}")
        else:
            advice = f"Earlier releases passed over this {kind}. If it is only a remark, rename it Note."
            messages.add_to_error(faulty[0], advice)


def _fault_of_table(messages: Messages, table: Table) -> str | None:
    """The error that comes of a needed column that is missing, or that has only words in place of figures."""
    header, records = table.headers[0], table.records
    for field in (field for field in header.schema.fields if field.is_required):
        cells = [cell for record in records for cell in record.cells(field.label)]
        has_only_words = field.quantity and cells and not any(parse_numeral(cell.text) for cell in cells)
        if has_only_words or not header.has(field.label):
            places: list[Cell | str] = [
                *header.strangers,
                header.first,
                *(record.address(field.label) for record in records),
            ]
            by_row = [next(filter(None, map(messages.fault_at, r.whole_row.values())), None) for r in records]
            # Another error may stop a row before the column is missed.
            faults = [*map(messages.fault_at, places), *(by_row if all(by_row) else ())]
            if any(faults):
                return next(filter(None, faults))
    return None


def _is_meant(field: Field, cells: Sequence[Cell], is_header_wrong: bool) -> bool:
    """Whether cells that cannot be used are still plainly input, and so a mistake."""
    has_fault = any(isinstance(cell.value, Fault) for cell in cells)
    if field in SETTING_FIELDS and field.is_limit:
        return has_fault or any(letter.isdigit() for cell in cells for letter in cell.text)
    if not field.quantity:
        return (field is PARTNERS or field in SETTING_FIELDS) and not has_fault
    numerals = filter(None, (parse_numeral(cell.text) for cell in cells))
    numbers = {n.with_point or n.with_comma or 0.0 for n in numerals if not n.unit or field.takes(n.unit)}
    if field.attribute in ("contribution", "approach") or field.label == "Duty":
        return bool(numbers)
    return not is_header_wrong and (len(numbers) == 1 or any(map(field.bounds.broken_by, numbers)))
