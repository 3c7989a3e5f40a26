"""Which period each row of a table is for: from a column, from heading rows, from captions or from the sheet."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from datetime import datetime
from typing import NamedTuple

from ..._schema.text.sides import caption_side
from ..._schema.text.words import name_key, period_key
from ..files.cells import Cell
from ..messages import Messages
from .sheets import sheet_label
from .tables import Record, Table

_PERIOD_LIKE = re.compile(
    r"(?:per[ií]od[oe]?|case|mode|season|scenario|campaign)[ :#]*(?:\d+|[a-z]|[ivx]+)\b.*|period ?:.+|[pq]\d|"
    r"(?:summer|winter|spring|autumn|fall|nominal|design|normal|turndown|day|night|weekdays?|weekends?)"
    r"(?: (?:conditions?|case|operation|\d+))?"
    r"(?: ?\(.*\))?:?",
    re.IGNORECASE,
)
_NOTE_LIKE = re.compile(r"(?:notes?|source|table|ref|n\.?b)\b.*|[*#†(].*|.{25,}\.|.{61,}", re.IGNORECASE)
_DITTO = {'"', "''", "”", "〃", "ditto", "idem"}
_EVERY = re.compile(r"all(?:periods|year)?|any|both|every(?:period)?|always|\*")


class Placed(NamedTuple):
    """A row with its name and its period's. `is_hot` is what a heading such as `Hot streams` says of it."""

    record: Record
    name: Cell | None
    period: Cell | None
    is_hot: bool | None


def means_every_period(cell: Cell) -> bool:
    return bool(_EVERY.fullmatch(name_key(cell.text)))


def place_rows(
    messages: Messages, tables: Sequence[Table], name_label: str, known: frozenset[str], *, blank_is_every: bool = False
) -> list[Placed]:
    """The tables' rows. `known` has the keys of the periods named so far."""
    placed: list[Placed] = []
    for table in tables:
        label = sheet_label(table.sheet.name)
        first = table.headers[0].first._replace(value=label)
        is_hot = _side(first)
        is_one_of_several = not table.is_among_streams and sum(not own.is_among_streams for own in tables) > 1
        is_period = label and is_hot is None and (is_one_of_several or period_key(label) in known)
        rows = _Rows(messages, table, name_label, known, blank_is_every)
        placed += rows.placed(first if is_period else None, is_hot)
    return placed


def _side(cell: Cell | None) -> bool | None:
    return caption_side(cell.text) if cell else None


class _Rows:
    def __init__(
        self, messages: Messages, table: Table, name_label: str, known: frozenset[str], blank_is_every: bool
    ) -> None:
        self.messages, self.table, self.known, self.blank_is_every = messages, table, known, blank_is_every
        self.name_label = name_label
        self.name_counts = Counter(name_key(name.text) for name in {r.cell(name_label) for r in table.records} if name)
        self.items = [self._as_row(item) for item in table.items]
        self.records = [item for item in self.items if isinstance(item, Record)]
        self.has_column = self._has_period_column()

    def _as_row(self, item: Record | Cell) -> Record | Cell:
        """A name that stands alone, and has figures elsewhere, is a row for something that is off."""
        if isinstance(item, Record) or name_key(item.text) not in self.name_counts:
            return item
        rows = (record for record in self.table.records if self._key(record) == name_key(item.text))
        if (like := next(rows)).entries[self.name_label][0].cell.column != item.column or like.cell("Period"):
            return item
        self.messages.used_cells.add(item)
        entry = like.entries[self.name_label][0]._replace(cell=item)
        return Record(item.sheet, item.row, like.header, {self.name_label: [entry]})

    def _key(self, record: Record) -> str | None:
        name = record.cell(self.name_label)
        return name and name_key(name.text)

    def _has_period_column(self) -> bool:
        """A column such as `Date` or `Case` names periods only if the table needs it to."""
        cells = [record.cell("Period") for record in self.records]
        ranks = {entry.column.rank for record in self.records for entry in record.entries.get("Period", ())}
        if not any(cells) or 0 in ranks or any(period_key(cell.text) in self.known for cell in cells if cell):
            return any(cells)
        has_headings = any(isinstance(item, Cell) and self._is_period_like(item) for item in self.items)
        return max(self.name_counts.values(), default=2) > 1 and not has_headings

    def _is_period_like(self, cell: Cell) -> bool:
        if period_key(cell.text) in self.known or isinstance(cell.value, datetime):
            return True
        if isinstance(cell.value, float):
            return not any(key.isdecimal() for key in self.name_counts)
        return bool(_PERIOD_LIKE.fullmatch(cell.text)) and not _NOTE_LIKE.fullmatch(cell.text)

    def placed(self, sheets_period: Cell | None, sheets_side: bool | None) -> Iterator[Placed]:
        headings = self._headings()
        carries = self._carries_period()
        carries_name = self.has_column and max(self.name_counts.values(), default=0) == 1
        heading = headings.get(-1)
        is_hot, period, name = _side(self.table.title), None, None
        lone = [cell for cell in (self.table.title, *self.items) if isinstance(cell, Cell)]
        self.messages.used_cells.update(headings.values(), (cell for cell in lone if _side(cell) is not None))
        for at, item in enumerate(self.items):
            if isinstance(item, Cell):
                if at in headings:
                    heading, period, is_hot = headings[at], None, None
                elif headings and not self.has_column and not self.blank_is_every and self._is_period_like(item):
                    self.messages.warn(item, f'"{item.text}" has no rows under it, and was left out.')
                    self.messages.used_cells.add(item)
                is_hot = is_hot if _side(item) is None else _side(item)
                continue
            own = item.word("Period", self.messages) if self.has_column else None
            own = period if own and own.text.casefold() in _DITTO else own
            name = item.word(self.name_label, self.messages) or (name if carries_name and own else None)
            period = own or (period if carries or self._may_carry(item, period) else None)
            side = _side(item.group)
            group = item.group if side is None and item.group and item.group.text else None
            named_side = next((_side(e.column.header) for e in item.entries.get(self.name_label, ())), None)
            says = next((answer for answer in (side, named_side, is_hot, sheets_side) if answer is not None), None)
            yield Placed(item, name, group or period or heading or sheets_period, says)

    def _carries_period(self) -> bool:
        """Whether the period is written once for each block of rows."""
        cells = [record.cell("Period") for record in self.records]
        if self.blank_is_every:
            unplaced = Counter(self._key(record) for record, cell in zip(self.records, cells, strict=True) if not cell)
            return bool(cells and cells[0]) and max(unplaced.values(), default=0) > 1
        written = list(dict.fromkeys(filter(None, cells)))
        is_only_at_the_end = len(written) > 1 and all(cells[: len(written)])
        return len({period_key(cell.text) for cell in written}) == len(written) and not is_only_at_the_end

    def _may_carry(self, record: Record, period: Cell | None) -> bool:
        """Where periods are mostly written out, a blank could mean every period, unless the name recurs."""
        key = self._key(record)
        return bool(period) and not self.blank_is_every and (key is None or self.name_counts[key] > 1)

    def _headings(self) -> dict[int, Cell]:
        """The lone cells that start a period, by their place among the items; the title's place is -1."""
        headings: dict[int, Cell] = {}
        seen: set[str | None] = set()
        opening: tuple[int, Cell] | None = None
        for run, block in self._blocks():
            names = {self._key(record) for record in block} - {None}
            if self.has_column and block[0].cell("Period"):
                continue
            choice = next((item for item in reversed(run) if self._is_period_like(item[1])), run[-1] if run else None)
            if not seen and not headings:
                opening = choice
            if choice and (self._is_period_like(choice[1]) or (names & seen and not self.has_column)):
                headings[choice[0]], seen = choice[1], set()
            elif choice and seen and not self.has_column:
                note = choice[1]
                self.messages.used_cells.add(note)
                self.messages.warn(
                    note, f'"{note.text}" was taken for a note. If it is a period, list it on a Periods sheet.'
                )
            seen |= names or {""}
        if headings and opening:
            headings[opening[0]] = opening[1]
        return headings

    def _blocks(self) -> Iterator[tuple[list[tuple[int, Cell]], list[Record]]]:
        """Each run of lone cells that could be headings, with the rows that follow it."""
        run: list[tuple[int, Cell]] = []
        block: list[Record] = []
        for at, item in [(-1, self.table.title), *enumerate(self.items)]:
            if isinstance(item, Record):
                block.append(item)
            elif item and self._is_candidate(item):
                if block:
                    yield run, block
                    run, block = [], []
                run.append((at, item))
        if block:
            yield run, block

    def _is_candidate(self, cell: Cell) -> bool:
        if name_key(cell.text) in self.name_counts:
            return False
        is_other = cell in self.messages.used_cells or _side(cell) is not None or _NOTE_LIKE.fullmatch(cell.text)
        return period_key(cell.text) in self.known or not is_other
