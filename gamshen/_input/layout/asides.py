"""Rows that stand in a table of streams but are no streams: sums, signatures, side calculations, and utilities."""

import re
from collections import Counter
from collections.abc import Collection

from ..._core.lists import listing
from ..._schema import UTILITIES
from ..._schema.fluids import HEATS
from ..._schema.quantities import PRICE
from ..._schema.text.sides import usual_utility_side
from ..._schema.text.words import label_key, name_key, yes_or_no
from ..files.cells import Cell, Fault, Row
from ..messages import Messages
from .columns import in_order
from .headers import Header, holds_number, read_header
from .labels import parse_setting
from .tables import Record, Table, records_of

_UTILITY_TYPE = re.compile(r".*utility.*|(?:hot|cold)?util|[hc]u\d*")
_UTILITY_HEADING = re.compile("(hot|cold)?utilit(?:y|ies)(?:streams?|data)?")
_STREAM_HEADING = re.compile("(?:hot|cold|process)+(?:streams?)?|streams")
_KINDS = ("kind", "category", "class", "role")


def drop_asides(table: Table, name_label: str) -> None:
    """Take out of the table the rows that are not like its others. They are named later, with all that is unused."""
    records = table.records
    names = Counter(name_key(name.text) for record in records if (name := record.cell(name_label)))
    last_row = next((r.row for r in reversed(records) if sum(map(holds_number, r.figures)) > 1), 0)
    items: list[Record | Cell] = []
    last_aside = -1
    for item in table.items:
        if isinstance(item, Record) and item.header.has("T in") and not item.group:
            is_apart = item.follows_gap or item.row == last_aside + 1
            if _is_aside(item, item.cell(name_label), names, is_apart, item.row > last_row):
                last_aside = item.row
                continue
        elif isinstance(item, Cell) and (item.row - 1 not in table.sheet.rows or item.row == last_aside + 1):
            last_aside = item.row
        items.append(item)
    table.items = items


def _is_aside(record: Record, name: Cell | None, names: Counter[str], is_apart: bool, is_below: bool) -> bool:
    temperatures = [cell for label in ("T in", "T out", "T") if (cell := record.cell(label)) and holds_number(cell)]
    if len(temperatures) > 1:
        return False
    figures = [cell for cell in record.figures if holds_number(cell) or not PRICE.takes(cell.text)]
    if is_below and (first := name or next(iter(figures), None)) and len(first.text) > 3 and parse_setting(first.text):
        return True
    if not name:
        return not temperatures and not record.cell("Period")
    if any(isinstance(cell.value, Fault) for cell in figures):
        return False
    if names[name_key(name.text)] > 1 or (record.cell("Period") and not is_below):
        return False
    if not figures:
        return is_below and bool(record.cell("Period"))
    return is_apart and len(figures) < (3 if is_below and not any(map(holds_number, figures)) else 2)


def take_utilities(messages: Messages, table: Table, has_own_table: bool) -> Table:
    """Move the utilities that are listed among the streams to a table of their own.

    Their Type says so. Where the file has no other utilities, so does another column, a heading, or two of these three:
    no flow in any period, a price, and a name or type such as `Steam`.
    """
    utilities = Table(table.sheet, [], None, is_among_streams=True)
    if has_own_table and not any(map(_is_typed, table.records)):
        return utilities
    twins = {id(header): _as_utilities(header) for header in table.headers}
    utilities.headers += twins.values()
    flowing = {n.text for r in table.records if (n := r.cell("Stream")) and _flow(r)}
    kept: list[Record | Cell] = []
    is_headed, guessed = False, {}
    for item in table.items:
        if isinstance(item, Cell):
            is_heading = not has_own_table and bool(_UTILITY_HEADING.fullmatch(label_key(item.text)))
            is_headed = is_heading or (is_headed and not _STREAM_HEADING.fullmatch(label_key(item.text)))
            messages.used_cells.update([item] if is_heading else [])
            (utilities.items if is_heading else kept).append(item)
            continue
        row = item.whole_row
        is_said = is_headed or _is_typed(item) or (not has_own_table and _is_flagged(messages, item.header, row))
        own = records_of(item.sheet, item.row, row, twins[id(item.header)], False)
        twin = next((record for record in own if record.group == item.group), None)
        if not twin or not (is_said or (not has_own_table and _looks_like_utility(twin, flowing))):
            kept.append(item)
            continue
        utilities.items.append(twin)
        if flow := _flow(item):
            messages.warn(flow, "this flow of a utility was not used: the design decides how much it takes.")
        elif not is_said and not twin.cell("Price") and (name := twin.cell("Utility")):
            guessed[name.text] = name
    if guessed:
        text = f"with no flow, {listing(guessed)} counted among the utilities. Give a flow to any that is a stream."
        messages.warn(next(iter(guessed.values())), text)
    table.items = kept
    return utilities


def _flow(record: Record) -> Cell | None:
    cells = filter(None, map(record.cell, (*HEATS, "Enthalpy out")))
    return next((cell for cell in cells if cell.value and holds_number(cell)), None)


def _is_typed(record: Record) -> bool:
    return bool((kind := record.cell("Type")) and _UTILITY_TYPE.fullmatch(label_key(kind.text)))


def _is_flagged(messages: Messages, header: Header, row: Row) -> bool:
    """By a column such as `Is utility`, or by a `Category` that gave way to Type."""
    for caption in (cell for at, cell in header.rows[0].items() if at in row):
        key, text = label_key(caption.text), row[caption.column].text
        if (key in ("utility", "isutility") and yes_or_no(text)) or (key in _KINDS and label_key(text) == "utility"):
            messages.used_columns.add((caption.sheet, caption.row, caption.column))
            return True
    return False


def _looks_like_utility(record: Record, flowing: Collection[str]) -> bool:
    name, price = record.cell("Utility"), record.cell("Price")
    if not name or not record.cell("T in"):
        return False
    is_named = any(usual_utility_side(cell.text) is not None for cell in (name, record.cell("Type")) if cell)
    return is_named + bool(price and price.value) + (name.text not in flowing) > 1


def _as_utilities(header: Header) -> Header:
    """The columns that streams and utilities share, and those that only a utility has."""
    fields = UTILITIES.by_label | {"Stream": UTILITIES["Utility"]}
    shared = [c._replace(field=fields[c.field.label]) for c in header.columns if c.field.label in fields]
    strangers = {cell.column for cell in header.strangers}
    own = [c for c in read_header(header.rows, UTILITIES).columns if c.position in strangers and not c.rank]
    own = [column for column in own if all(column.field is not other.field for other in shared)]
    return header._replace(schema=UTILITIES, columns=in_order(*shared, *own))
