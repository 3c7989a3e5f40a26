"""Rows that stand in a table's columns but are not its data: sums under no name, signatures, side calculations."""

import math
from collections import Counter
from itertools import accumulate

from .grid import Cell, Fault
from .headers import holds_number
from .reader import Reader
from .tables import Record, Table
from .text.words import name_key


def without_remarks(reader: Reader, table: Table, name_label: str) -> list[Record | Cell]:
    """The table's items. A row with figures in it is left out in silence only if they are sums."""
    names = Counter(name_key(name.text) for record in table.records if (name := record.cell(name_label)))
    items: list[Record | Cell] = []
    last_row = max((record.row for record in table.records if sum(map(holds_number, record.figures)) > 1), default=0)
    last_aside = -1
    for item in table.items:
        if isinstance(item, Record) and item.header.has("T in") and not item.group:
            is_apart = item.follows_gap or item.row == last_aside + 1
            if _is_remark(item, item.cell(name_label), names, is_apart, item.row > last_row):
                last_aside = item.row
                numbers = list(filter(holds_number, item.figures))
                if not all(_is_sum(cell, items) for cell in numbers) or (not numbers and len(item.figures) > 1):
                    reader.warn(item.address(name_label), "this row is not like the table's others, and was left out.")
                continue
        elif isinstance(item, Cell) and (item.row - 1 not in table.sheet.rows or item.row == last_aside + 1):
            last_aside = item.row
        items.append(item)
    return items


def _is_remark(record: Record, name: Cell | None, names: Counter[str], is_apart: bool, is_below: bool) -> bool:
    temperatures = [cell for label in ("T in", "T out", "T") if (cell := record.cell(label)) and holds_number(cell)]
    if not name:
        return not temperatures and not record.cell("Period")
    if any(isinstance(cell.value, Fault) for cell in record.figures):
        return False
    if names[name_key(name.text)] > 1 or (record.cell("Period") and not is_below):
        return False
    if not record.figures:
        return is_below and bool(record.cell("Period"))
    return is_apart and len(record.figures) < (3 if is_below and not any(map(holds_number, record.figures)) else 2)


def _is_sum(cell: Cell, items: list[Record | Cell]) -> bool:
    """Of an unbroken run of the figures above it."""
    above = (
        c.value for item in reversed(items) if isinstance(item, Record) for c in item.figures if c.column == cell.column
    )
    sums = accumulate(value for value in above if isinstance(value, float))
    return isinstance(cell.value, float) and any(math.isclose(cell.value, total, rel_tol=1e-6) for total in sums)
