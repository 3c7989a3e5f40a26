"""Rows that stand in a table of streams but are no streams: sums, signatures, side calculations, and utilities."""

import re
from collections import Counter

from ..files.cells import Cell, Fault
from ..messages import Messages
from ..schema import UTILITIES
from ..text.words import label_key, name_key
from .headers import FLOWS, Header, holds_number, read_header
from .labels import parse_setting
from .tables import Record, Table, records_of

_UTILITY_TYPE = re.compile(r".*utility.*|[hc]u\d*")
_UTILITY_HEADING = re.compile("(hot|cold)?utilit(?:y|ies)(?:streams?|data)?")
_STREAM_HEADING = re.compile("(?:hot|cold|process)+(?:streams?)?|streams")
_UTILITY_NAME = re.compile(r"(?:(?:hot|cold)utility|[hc]u|(?:v?[hml]p)?steam|[hml]ps|cw|(?:cooling)?water|[sw])\d*")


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
    figures = record.figures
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

    Their Type says so. Where the file has no other utilities, so does a heading, or a lack of flow together with a
    price or a name such as `Steam`.
    """
    twins = {id(header): _as_utilities(header) for header in table.headers}
    utilities = Table(table.sheet, list(twins.values()), None, is_among_streams=True)
    kept: list[Record | Cell] = []
    is_headed = False
    for item in table.items:
        if isinstance(item, Cell):
            if not has_own_table and _UTILITY_HEADING.fullmatch(label_key(item.text)):
                is_headed = True
                utilities.items.append(item)
                messages.used_cells.add(item)
                continue
            is_headed = is_headed and not _STREAM_HEADING.fullmatch(label_key(item.text))
            kept.append(item)
            continue
        kind = item.cell("Type")
        is_typed = bool(kind and _UTILITY_TYPE.fullmatch(label_key(kind.text)))
        flow = _flow(item) if is_typed or not has_own_table else None
        if is_typed or (not has_own_table and (is_headed or not flow)):
            own = records_of(item.sheet, item.row, table.sheet.rows[item.row], twins[id(item.header)], False)
            twin = next((record for record in own if record.group == item.group), None)
            if twin and (is_typed or is_headed or _looks_like_utility(twin)):
                utilities.items.append(twin)
                if flow:
                    messages.warn(flow, "this flow of a utility was not used: the design decides how much it takes.")
                continue
        kept.append(item)
    table.items = kept
    return utilities


def _flow(record: Record) -> Cell | None:
    cells = filter(None, map(record.cell, ("F", "Duty", "Enthalpy in", "Enthalpy out", *FLOWS)))
    return next((cell for cell in cells if cell.value), None)


def _looks_like_utility(record: Record) -> bool:
    name, price = record.cell("Utility"), record.cell("Price")
    is_named = name and _UTILITY_NAME.fullmatch(label_key(name.text))
    return bool(name and record.cell("T in") and (is_named or (price and price.value)))


def _as_utilities(header: Header) -> Header:
    """The columns that streams and utilities share, and those that only a utility has."""
    fields = UTILITIES.by_label | {"Stream": UTILITIES["Utility"]}
    shared = [c._replace(field=fields[c.field.label]) for c in header.columns if c.field.label in fields]
    strangers = {cell.column for cell in header.strangers}
    own = [c for c in read_header(header.rows, UTILITIES).columns if c.position in strangers and not c.rank]
    return header._replace(schema=UTILITIES, columns=tuple(sorted(shared + own, key=lambda column: column.position)))
