"""Finding the tables on a sheet, and telling their rows from titles, notes and totals."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from ..._schema import COST_LAWS, SCHEMAS, SETTINGS, STREAMS, UTILITIES, Schema
from ..._schema.fluids import HEATS
from ..._schema.text.units import parse_unit
from ..._schema.text.words import is_blank, label_key, name_key
from ..files.cells import Cell, Fault, Row, Sheet, address
from ..messages import Messages
from .columns import Column
from .headers import MOST_HEADER_ROWS, Header, find_header, holds_number
from .labels import parse_setting

_TOTAL = r"(?:grand |sub-?)?(?:totals?|sum|Σ|∑|summe|gesamt|soma|suma|итого|всего|合计|合計)"
_ONLY_TOTAL = re.compile(rf"{_TOTAL}(?: (?:of|all|hot|cold|streams?|duty|load|period \S+))*\W*", re.IGNORECASE)
_WITH_TOTAL = re.compile(rf"(?<!\w)(?:{_TOTAL}|balance)(?!\w| condenser| reboiler)", re.IGNORECASE)
_STATISTIC = re.compile(r"(?:average|avg|mean|min(?:imum)?|max(?:imum)?)\W*", re.IGNORECASE)
_NAME_LABELS = ("Stream", "Utility", "Hot", "Match", "Setting", "Device")


class Entry(NamedTuple):
    cell: Cell
    column: Column

    def mark_used(self, messages: Messages) -> None:
        messages.used_columns.add((self.cell.sheet, self.column.header.row, self.column.position))
        if self.column.is_later:
            messages.tried[self.column][self.cell] = None


@dataclass(eq=False, slots=True)
class Record:
    """A row of a table; where periods stand side by side, one period's part of it, with that `group`'s caption.

    `entries` holds the filled cells by label. A label has several where the table has several columns for it.
    """

    sheet: str
    row: int
    header: Header
    entries: dict[str, list[Entry]]
    group: Cell | None = None
    follows_gap: bool = False
    whole_row: Row = field(default_factory=dict)

    def cell(self, label: str) -> Cell | None:
        """The first cell under this label that is not a dash or the like."""
        if label not in self.entries:
            return None
        for cell, _ in self.entries[label]:
            if not (isinstance(cell.value, str) and is_blank(cell.value)):
                return cell
        return None

    def cells(self, *labels: str) -> list[Cell]:
        """All under these labels, dashes too."""
        return [cell for label in labels for cell, _ in self.entries.get(label, ())]

    def word(self, label: str, messages: Messages) -> Cell | None:
        """The cell of a text column, if it is filled, once it is checked."""
        first = self.cell(label)
        for entry in self.entries.get(label, ()):
            entry.mark_used(messages)
            cell = entry.cell
            if isinstance(cell.value, Fault):
                messages.error(cell, f"the cell holds {cell.text}. {cell.value.remedy}")
            elif (
                first and cell is not first and not is_blank(cell.text) and name_key(cell.text) != name_key(first.text)
            ):
                messages.error(cell, f"{first.address} gives {label} too, and differs. Keep one of the two columns.")
        return first

    def address(self, label: str = "") -> str:
        """Of the cell under this label, filled or not; of the row's first cell if there is no such column."""
        if label in self.entries:
            return self.entries[label][0].cell.address
        own = [column for column in self.header.columns if column.group in (None, self.group)]
        return address(self.sheet, self.row, next((c for c in own if c.field.label == label), own[0]).position)

    @property
    def is_complete(self) -> bool:
        """Whether it has all that makes a stream: both temperatures, and a heat."""
        has_number = (any(map(holds_number, self.cells(*labels))) for labels in (("T in",), ("T out",), HEATS))
        return all(has_number)

    @property
    def figures(self) -> list[Cell]:
        return [cell for entries in self.entries.values() for cell, column in entries if column.field.quantity]


@dataclass
class Table:
    """All of one kind on a sheet. `items` are in order; a lone Cell is a heading or a note. So is the `title`."""

    sheet: Sheet
    headers: list[Header]
    title: Cell | None
    items: list[Record | Cell] = field(default_factory=list)
    is_among_streams: bool = False

    @property
    def records(self) -> list[Record]:
        return [item for item in self.items if isinstance(item, Record)]


def schema_named(name: str) -> Schema | None:
    """The kind of table that a sheet's name or a title speaks of."""
    key = re.sub(r"^\d+", "", label_key(name))
    return next((schema for schema in SCHEMAS if re.fullmatch(schema.sheet_names, key)), None)


def find_tables(sheet: Sheet, expected: Schema | None) -> dict[Schema, Table]:
    """The sheet's tables by kind. The first is taken to be of the `expected` kind if it can be."""
    tables = _stacked_tables(sheet, sheet.rows, expected)
    if STREAMS not in tables or not (edge := _edge_of_utilities(tables[STREAMS].headers[0])):
        return tables
    left = {n: part for n, row in sheet.rows.items() if (part := {at: row[at] for at in row if at < edge})}
    right = {n: part for n, row in sheet.rows.items() if (part := {at: row[at] for at in row if at >= edge})}
    return _stacked_tables(sheet, right, UTILITIES) | _stacked_tables(sheet, left, expected)


def _edge_of_utilities(header: Header) -> int | None:
    """The column in which a table of utilities starts, if one stands to the right of the streams."""
    inlets = [column.position for column in header.columns if column.field.label == "T in"] or [0]
    between = (cell for cell in header.strangers if inlets[0] < cell.column < inlets[-1])
    return next((cell.column for cell in between if UTILITIES["Utility"].rank_of(label_key(cell.text)) == 0), None)


def _stacked_tables(sheet: Sheet, filled: dict[int, Row], expected: Schema | None) -> dict[Schema, Table]:
    tables: dict[Schema, Table] = {}
    numbers = sorted(filled)
    rows = [filled[number] for number in numbers]
    header: Header | None = None
    lone: list[Cell] = []
    at = 0
    while at < len(rows):
        above = rows[at - 1] if at and numbers[at] - numbers[at - 1] == 1 else {}
        inside = [rows[at][c.position] for c in header.columns if c.position in rows[at]] if header else []
        has_figure = any(isinstance(cell.value, float) for cell in inside)
        is_setting = header and header.schema is SETTINGS and above and parse_setting(rows[at][min(rows[at])].text)
        window = rows[at : at + MOST_HEADER_ROWS + 1]
        titled = schema_named(lone[-1].text) if lone and not has_figure else None
        found = (
            None if has_figure or is_setting else _header_at(window, above, expected, titled, expected not in tables)
        )
        if found:
            header = _inheriting(found, header)
            if header.schema not in tables:
                tables[header.schema], lone = Table(sheet, [], lone[-1] if lone else None), []
            tables[header.schema].headers.append(header)
            at += len(header.rows)
            continue
        if header and not above and not has_figure and _is_foreign_header(rows[at], header):
            tables[header.schema].items += lone
            header, lone = None, []
        if cell := _lone_cell(rows[at], inside, header):
            lone.append(cell)
        elif header and (records := list(records_of(sheet.name, numbers[at], rows[at], header, not above))):
            tables[header.schema].items += [*lone, *records]
            lone = []
        at += 1
    if header:
        tables[header.schema].items += lone
    return tables


def _header_at(
    rows: Sequence[Row], above: Row, expected: Schema | None, titled: Schema | None, is_first: bool
) -> Header | None:
    words = sum(isinstance(cell.value, str) and not holds_number(cell) for cell in rows[0].values())
    if 2 * words <= len(rows[0]) or (len(rows[0]) - words > 1 and not is_first):
        return None
    header = find_header(rows, above, expected) if expected and is_first else None
    # With no flow, it may be that of the utilities.
    if header and (expected is not STREAMS or header.has(*HEATS)):
        return header
    headers = filter(None, (find_header(rows, above, schema) for schema in (*SCHEMAS, COST_LAWS)))
    best = max(headers, key=lambda own: (own.score, own.schema is titled, own.schema is expected), default=None)
    # `Hot stream` over a header of streams is its caption, and starts no table of another kind.
    below = find_header(rows[1:], rows[0], STREAMS) if best and best.rows[1:] and best.schema is not STREAMS else None
    return None if best and below and (best.has("Hot") or below.has(*HEATS)) else best


def _is_foreign_header(row: Row, header: Header) -> bool:
    """Words, all different, where the table has its figures: another table starts, of a kind that is not known."""
    words = {row[c.position].text for c in header.columns if c.field.quantity and c.position in row}
    is_text = all(isinstance(cell.value, str) and not holds_number(cell) for cell in row.values())
    return is_text and len(row) > 2 and sum(not is_blank(word) and not parse_unit(word) for word in words) > 1


def _inheriting(header: Header, earlier: Header | None) -> Header:
    """A header that is repeated without its units keeps them."""
    if not earlier or earlier.schema is not header.schema:
        return header
    units = {(column.position, column.field): column.unit for column in earlier.columns}
    columns = (c._replace(unit=c.unit or units.get((c.position, c.field), "")) for c in header.columns)
    return header._replace(columns=tuple(columns))


def _lone_cell(row: Row, inside: Sequence[Cell], header: Header | None) -> Cell | None:
    """The row's one cell, if it has just one `inside` the table or to its left."""
    if header and header.schema is SETTINGS:
        return None
    if len(inside) > 2 and inside[0] is not inside[1] is not inside[-1] is not inside[0]:
        return None
    last = header.columns[-1].position if header else max(row)
    cells = list(dict.fromkeys(inside or (row[index] for index in sorted(row) if index <= last)))
    if len(cells) == 2 and re.fullmatch(r"period ?:?", cells[0].text, re.IGNORECASE):
        return cells[0]._replace(value=f"{cells[0].text} {cells[1].text}")
    if len(cells) != 1 or (inside and isinstance(cells[0].value, Fault)):
        return None
    is_figure = header and any(c.position == cells[0].column and c.field.quantity for c in header.columns)
    return None if is_figure and holds_number(cells[0]) else cells[0]


def records_of(sheet: str, number: int, row: Row, header: Header, follows_gap: bool) -> Iterator[Record]:
    for group in dict.fromkeys([column.group for column in header.columns if column.group]) or [None]:
        entries: dict[str, list[Entry]] = {}
        is_filled = False
        for column in header.columns:
            if column.position in row and (not column.group or column.group == group):
                is_filled = is_filled or column.group == group
                label, entry = column.field.label, Entry(row[column.position], column)
                entries[label] = [*entries[label], entry] if label in entries else [entry]
        record = Record(sheet, number, header, entries, group, follows_gap, row)
        if is_filled and (not is_called_total(record) or record.is_complete):
            yield record


def is_called_total(record: Record) -> bool:
    """`Total condenser` is a stream if it has temperatures."""
    if record.header.schema is SETTINGS:
        return False
    name = next(filter(None, map(record.cell, _NAME_LABELS)), None)
    texts = [name.text] if name else [cell.text for cell in record.whole_row.values() if isinstance(cell.value, str)]
    if "T in" in record.entries or record.header.has("T in"):
        has_temperature = any(map(record.cell, ("T in", "T out")))
        if any(map(_STATISTIC.fullmatch, texts)):
            return True
        return any(map(_ONLY_TOTAL.fullmatch if has_temperature else _WITH_TOTAL.search, texts))
    period = record.cell("Period")
    return any(map(_ONLY_TOTAL.fullmatch, [period.text] if period and not name else texts))
