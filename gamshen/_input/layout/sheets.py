"""Which sheets hold the case."""

import re
from collections.abc import Iterator

from ..._core.lists import listing
from ..._schema import (
    ALTERNATIVES,
    COST_LAWS,
    EXISTING,
    FEWER_CHANGEOVERS,
    MATCHES,
    NETWORK,
    PERIODS,
    SCHEMAS,
    SETTINGS,
    STREAMS,
    UNCERTAINTY,
    UTILITIES,
    Schema,
)
from ..._schema.fluids import HEATS
from ..._schema.marks import FORMAT_PROPERTY, GUIDE, METHOD_PROPERTY, PLACEHOLDERS
from ..._schema.sizes import MAX_PERIODS, MAX_STREAMS
from ..._schema.text.words import closest, is_misspelling, label_key, name_key, period_key
from ..files import Book
from ..files.cells import MAX_CELLS, MAX_ROWS, Sheet
from ..messages import TAKEN_FOR_REMARK, Messages
from .headers import Header
from .scenarios import scenario_header
from .tables import Table, find_tables, schema_named

# A table on a sheet of another name is noticed if its header is among this many filled rows.
_GLANCE = 40
# A result that was saved as .xls has lost its properties, and is known by these.
_RESULT_SHEETS = {"Summary", "Devices", "Checks", "Network"}
_OPTIONAL = (PERIODS, MATCHES, EXISTING, UNCERTAINTY, ALTERNATIVES, FEWER_CHANGEOVERS, COST_LAWS)
_LEFTOVER = re.compile(r"\b(?:copy|old|backup|draft|previous)\b|\(\d\)$", re.IGNORECASE)
_TABLE_WORDS = re.compile(
    r"(?<![^\W_])(?:process )?(?:streams?|utilit(?:y|ies))(?: data| table)?(?![^\W_])", re.IGNORECASE
)


def sheet_label(name: str) -> str:
    """
    >>> sheet_label("Streams - Winter"), sheet_label("Hot utilities"), sheet_label("Streams")
    ('Winter', 'Hot', '')
    """
    label = _TABLE_WORDS.sub("", name).strip(" -–_,")
    return label[1:-1] if label.startswith("(") and label.endswith(")") else label


class Sheets:
    """A workbook's tables. A sheet is known by its name; failing that, by the header of its table."""

    def __init__(self, book: Book, messages: Messages) -> None:
        self._book, self._messages = book, messages
        self._kinds = {name: _kind_of(name) for name in book.visible}
        if len(self._kinds) == 1:
            self._kinds = {name: kind or STREAMS for name, kind in self._kinds.items()}
        self._tables: dict[str, dict[Schema, Table]] = {}
        self._glances: dict[str, dict[Schema, Table]] = {}
        # The other sheets of a result are reports, whose tables only look like input.
        self._is_result = METHOD_PROPERTY in book.properties or book.visible.keys() >= _RESULT_SHEETS
        self._accounted_for = {PLACEHOLDERS}
        if FORMAT_PROPERTY in book.properties or PLACEHOLDERS in book.visible:
            self._accounted_for |= {GUIDE, "Notes"}
        for name in book.visible:
            if header := scenario_header(book, name):
                self._accounted_for.add(name)
                if max(book.sheet(name, _GLANCE).rows) > max(cell.row for cell in header.values()):
                    messages.warn("", f"the sheet {name} was not used. `gamshen compare` reads it.")
        self._glances |= {name: {} for name in self._accounted_for}
        self.remarks: dict[str, None] = {}  # the warnings about what was taken for a remark
        self.bare_settings: list[Sheet] = []  # sheets of settings under no header

    def find(self, schema: Schema, periods: frozenset[str] = frozenset()) -> list[Table]:
        """The tables of one kind. Streams and utilities may have a sheet for each of the `periods`, given by key."""
        named = [name for name, kind in self._kinds.items() if kind is schema]
        shown = [name for name in named if self._book.visible[name]] or named
        exact = [name for name in shown if label_key(name) == label_key(schema.title)]
        chosen = shown if schema is MATCHES else exact or shown
        tables = [table for name in chosen if (table := self._named_table(name, schema))]
        others = [name for name in self._holders(schema, has_own_sheet=bool(tables)) if name not in chosen]
        if any(table.records for table in tables) or schema in _OPTIONAL:
            taken = [name for name in others if self._belongs(name, schema, periods, bool(tables))]
        else:
            taken = self._stand_ins(others, periods)
        for name in (name for name in others if name not in taken):
            where = self._glance(name)[schema].headers[0].first
            used = listing([*(table.sheet.name for table in tables), *taken])
            remedy = f"those of {used} were" if used else f"name the sheet {schema.title} if it should be"
            self._messages.warn(where, f"this table of {schema.title.lower()} was not read: {remedy}.")
            self._accounted_for.add(name)
        tables += [table for name in taken if (table := self._read(name).get(schema))]
        if schema is STREAMS and tables and not chosen:
            self._check_left_over(tables)
        self._accounted_for.update(chosen, taken)
        return tables

    def require(self, schema: Schema, remedy: str = "") -> None:
        """Report a table that was not found, unless its sheet has been reported already."""
        if schema not in self._kinds.values():
            close = closest(schema.title, (name for name, kind in self._kinds.items() if kind is None))
            remedy = remedy or f"It has {listing(self._kinds) or 'no sheets'}."
            hint = f'Did you mean the sheet "{close}"?' if close else remedy
            self._messages.error("", f"there is no {schema.title} sheet, with the columns {schema.needed}. {hint}")

    def unread(self) -> list[str]:
        """The filled sheets that nothing was taken from. A result's reports are not among them."""
        others = (name for name in self._kinds if name not in self._accounted_for and not self._is_result)
        return [name for name in others if self._book.sheet(name, 1).rows]

    def _holders(self, schema: Schema, has_own_sheet: bool) -> Iterator[str]:
        for name, is_visible in self._book.visible.items():
            table = self._glance(name).get(schema) if is_visible and not self._is_result else None
            if table and table.records and _is_telling(table.headers[0], self._kinds[name], has_own_sheet):
                yield name

    def _belongs(self, name: str, schema: Schema, periods: frozenset[str], has_own_sheet: bool) -> bool:
        if schema in (STREAMS, UTILITIES):
            return period_key(sheet_label(name)) in periods
        if schema is MATCHES and not self._glance(name)[schema].headers[0].has("Allowed", "Forbidden"):
            return not has_own_sheet and STREAMS in self._glance(name)
        if schema in (EXISTING, UNCERTAINTY, COST_LAWS):
            return not has_own_sheet and STREAMS in self._glance(name) and _is_announced(self._glance(name)[schema])
        return not has_own_sheet and schema in (PERIODS, MATCHES) and not _LEFTOVER.search(name)

    def _stand_ins(self, names: list[str], periods: frozenset[str]) -> list[str]:
        listed = [name for name in names if period_key(sheet_label(name)) in periods]
        if periods and len(listed) >= len(periods):
            return listed
        if len(names) > 1:
            return [name for name in names if name in listed or not _LEFTOVER.search(name)] or names
        return names

    def _glance(self, name: str) -> dict[Schema, Table]:
        if self._kinds[name] not in (None, NETWORK, ALTERNATIVES, FEWER_CHANGEOVERS):
            return self._read(name)
        if name not in self._glances:
            self._glances[name] = find_tables(self._book.sheet(name, _GLANCE), self._kinds[name])
        return self._tables.get(name, self._glances[name])

    def _read(self, name: str) -> dict[Schema, Table]:
        if name not in self._tables:
            sheet, kind = self._book.sheet(name), self._kinds[name]
            if sheet.overflows and (kind not in (EXISTING, UNCERTAINTY) or kind in find_tables(sheet, kind)):
                self._messages.error(
                    name,
                    f"the sheet has over {MAX_ROWS:,} filled rows or {MAX_CELLS:,} filled cells. A case may have at "
                    f"most {MAX_STREAMS} streams and {MAX_PERIODS} periods. Move the rest to another sheet.",
                )
                self._messages.stop_if_wrong()
            self._tables[name] = find_tables(sheet, kind)
            if kind is STREAMS and STREAMS not in self._tables[name]:
                self._tables[name] |= _turned_streams(sheet)
            if kind is SETTINGS and not self._tables[name]:
                self.bare_settings.append(sheet)
        return self._tables[name]

    def _named_table(self, name: str, schema: Schema) -> Table | None:
        table = self._read(name).get(schema)
        if table or any(sheet.name == name for sheet in self.bare_settings):
            return table
        rows = self._book.sheet(name, _GLANCE).rows.values()
        widest = max(rows, key=lambda row: len(set(row.values())), default={})
        may_be_empty = schema in _OPTIONAL or (schema is UTILITIES and self._messages.is_draft)
        if len(set(widest.values())) > 1 or not may_be_empty:
            where = next(iter(widest.values()), name)
            text = f"no header was found on the sheet. It needs the columns {schema.needed}."
            if schema.format == 1:
                self._messages.error(where, text)
            else:
                self.remarks[f"{self._messages.place(where)}: {TAKEN_FOR_REMARK.format('this sheet', text)}"] = None
        return None

    def _check_left_over(self, tables: list[Table]) -> None:
        """Where each period has a sheet, one whose header was not recognised must not go missing in silence."""
        names = {name_key(cell.text) for t in tables for record in t.records if (cell := record.cell("Stream"))}
        for name in (name for name, is_visible in self._book.visible.items() if is_visible):
            if not self._kinds[name] and name not in self._accounted_for and not self._glance(name):
                rows = self._book.sheet(name, _GLANCE).rows.values()
                if len({name_key(cell.text) for row in rows for cell in row.values()} & names) > len(names) / 2:
                    self._accounted_for.add(name)
                    self._messages.warn(
                        name, f"this sheet was not read. A period's sheet needs the columns {STREAMS.needed}."
                    )


def _kind_of(name: str) -> Schema | None:
    misspelt = (s for s in SCHEMAS if abs(len(label_key(name)) - len(s.title)) < 2 and is_misspelling(name, s.title))
    return schema_named(name) or next(misspelt, None)


def _is_telling(header: Header, kind_of_sheet: Schema | None, has_own_sheet: bool) -> bool:
    """Utilities have the columns of streams, and a network those of matches."""
    if header.schema is STREAMS:
        return kind_of_sheet is not UTILITIES and (header.has(*HEATS) or (header.has("Stream") and not has_own_sheet))
    return header.schema is not MATCHES or (kind_of_sheet is not NETWORK and header.has("U", "Allowed", "Forbidden"))


def _turned_streams(sheet: Sheet) -> dict[Schema, Table]:
    """A table with a column for each stream."""
    table = find_tables(sheet.turned(), STREAMS).get(STREAMS)
    return {STREAMS: table} if table and table.headers[0].has("T in") and table.headers[0].has("T out") else {}


def _is_announced(table: Table) -> bool:
    """A list of exchangers makes the case a retrofit only if its title says so."""
    return table.headers[0].schema is not EXISTING or bool(table.title and schema_named(table.title.text) is EXISTING)
