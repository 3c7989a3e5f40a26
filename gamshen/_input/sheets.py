"""Which sheets hold the case."""

import re
from collections.abc import Iterator

from .columns import Column
from .fields import MATCHES, NETWORK, PERIODS, SCHEMAS, SETTINGS, STREAMS, UTILITIES, Schema
from .files import Book
from .grid import Sheet
from .headers import Header
from .limits import FORMAT_PROPERTY, GUIDE, MAX_CELLS, MAX_PERIODS, MAX_ROWS, MAX_STREAMS, METHOD_PROPERTY
from .oversights import check_oversights
from .reader import Reader
from .tables import Entry, Record, Table, find_tables
from .text.words import closest, is_misspelling, label_key, listing, name_key, period_key

# A table on a sheet of another name is noticed if its header is among this many filled rows.
_GLANCE = 40
# A result that was saved as .xls has lost its properties, and is known by these.
_RESULT_SHEETS = {"Summary", "Devices", "Operation", "Targets", "Checks", "Network"}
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

    def __init__(self, book: Book, reader: Reader) -> None:
        self._book, self._reader = book, reader
        self._kinds = {name: _kind_of(name) for name in book.visible}
        self._tables: dict[str, dict[Schema, Table]] = {}
        self._glances: dict[str, dict[Schema, Table]] = {}
        # The other sheets of a result are reports, whose tables only look like input.
        self._is_result = METHOD_PROPERTY in book.properties or book.visible.keys() >= _RESULT_SHEETS
        if FORMAT_PROPERTY in book.properties:
            self._glances[GUIDE] = {}

    def find(self, schema: Schema, periods: frozenset[str] = frozenset()) -> list[Table]:
        """The tables of one kind. Streams and utilities may have a sheet for each of the `periods`, given by key."""
        named = [name for name, kind in self._kinds.items() if kind is schema]
        shown = [name for name in named if self._book.visible[name]] or named
        exact = [name for name in shown if label_key(name) == label_key(schema.title)]
        chosen = shown if schema is MATCHES else exact or shown
        tables = [table for name in chosen if (table := self._named_table(name, schema))]
        others = [name for name in self._holders(schema, has_own_sheet=bool(tables)) if name not in chosen]
        if any(table.records for table in tables) or schema in (PERIODS, MATCHES):
            taken = [name for name in others if self._belongs(name, schema, periods, bool(tables))]
        else:
            taken = self._stand_ins(others, periods)
        for name in (name for name in others if name not in taken):
            where = self._glance(name)[schema].headers[0].columns[0].header
            used = listing([*(table.sheet.name for table in tables), *taken])
            remedy = f"those of {used} were" if used else f"name the sheet {schema.title} if it should be"
            self._reader.warn(where, f"this table of {schema.title.lower()} was not read: {remedy}.")
        tables += [table for name in taken if (table := self._read(name).get(schema))]
        if schema is STREAMS and tables and not chosen:
            self._check_left_over(tables)
        if not tables and not chosen and schema not in (PERIODS, MATCHES):
            self._report_missing(schema)
        for table in tables:
            check_oversights(self._reader, table)
        return tables

    def _holders(self, schema: Schema, has_own_sheet: bool) -> Iterator[str]:
        for name, is_visible in self._book.visible.items():
            if is_visible and not self._is_result and (table := self._glance(name).get(schema)):
                header = table.headers[0]
                has_flow = any(map(header.has, ("F", "Mass flow", "Duty")))
                is_telling = {
                    STREAMS: (has_flow or (header.has("Stream") and not has_own_sheet))
                    and self._kinds[name] is not UTILITIES,
                    MATCHES: any(map(header.has, ("U", "Allowed", "Forbidden"))) and self._kinds[name] is not NETWORK,
                }
                if table.records and is_telling.get(schema, True):
                    yield name

    def _belongs(self, name: str, schema: Schema, periods: frozenset[str], has_own_sheet: bool) -> bool:
        if schema in (STREAMS, UTILITIES):
            return period_key(sheet_label(name)) in periods
        if schema is MATCHES and not any(map(self._glance(name)[schema].headers[0].has, ("Allowed", "Forbidden"))):
            return not has_own_sheet and STREAMS in self._glance(name)
        return not has_own_sheet and schema in (PERIODS, MATCHES) and not _LEFTOVER.search(name)

    def _stand_ins(self, names: list[str], periods: frozenset[str]) -> list[str]:
        listed = [name for name in names if period_key(sheet_label(name)) in periods]
        if periods and len(listed) >= len(periods):
            return listed
        if len(names) > 1:
            return [name for name in names if name in listed or not _LEFTOVER.search(name)] or names
        return names

    def _glance(self, name: str) -> dict[Schema, Table]:
        if self._kinds[name] not in (None, NETWORK):
            return self._read(name)
        if name not in self._glances:
            self._glances[name] = find_tables(self._book.sheet(name, _GLANCE), self._kinds[name])
        return self._tables.get(name, self._glances[name])

    def _read(self, name: str) -> dict[Schema, Table]:
        if name not in self._tables:
            sheet, kind = self._book.sheet(name), self._kinds[name]
            if sheet.overflows:
                self._reader.error(
                    name,
                    f"the sheet has over {MAX_ROWS:,} filled rows or {MAX_CELLS:,} filled cells. A case may have at "
                    f"most {MAX_STREAMS} streams and {MAX_PERIODS} periods. Move the rest to another sheet.",
                )
                self._reader.stop_if_wrong()
            tables = self._tables[name] = find_tables(sheet, kind)
            if kind is SETTINGS and not tables and sheet.rows:
                tables[SETTINGS] = _bare_settings(sheet)
        return self._tables[name]

    def _named_table(self, name: str, schema: Schema) -> Table | None:
        if table := self._read(name).get(schema):
            return table
        rows = self._book.sheet(name, _GLANCE).rows.values()
        widest = max(rows, key=lambda row: len(set(row.values())), default={})
        if len(set(widest.values())) > 1 or schema not in (PERIODS, MATCHES):
            where = next(iter(widest.values()), name)
            self._reader.error(where, f"no header was found on the sheet. It needs the columns {schema.columns}.")
        return None

    def _report_missing(self, schema: Schema) -> None:
        spare = [name for name, kind in self._kinds.items() if kind is None]
        close = closest(schema.title, spare)
        hint = f'Did you mean the sheet "{close}"?' if close else f"The sheets are {listing(self._kinds)}."
        self._reader.error("", f"there is no {schema.title} sheet, with the columns {schema.columns}. {hint}")

    def _check_left_over(self, tables: list[Table]) -> None:
        """Where each period has a sheet, one whose header was not recognised must not go missing in silence."""
        names = {name_key(cell.text) for t in tables for record in t.records if (cell := record.cell("Stream"))}
        for name in (name for name, is_visible in self._book.visible.items() if is_visible):
            if not self._kinds[name] and not self._glance(name):
                rows = self._book.sheet(name, _GLANCE).rows.values()
                if len({name_key(cell.text) for row in rows for cell in row.values()} & names) > len(names) / 2:
                    self._reader.warn(
                        name, f"this sheet was not read. A period's sheet needs the columns {STREAMS.columns}."
                    )


def _kind_of(name: str) -> Schema | None:
    key = re.sub(r"^\d+", "", label_key(name))
    exact = (schema for schema in SCHEMAS if re.fullmatch(schema.sheet_names, key))
    misspelt = (s for s in SCHEMAS if abs(len(key) - len(s.title)) < 2 and is_misspelling(name, s.title))
    return next(exact, None) or next(misspelt, None)


def _bare_settings(sheet: Sheet) -> Table:
    """Settings under no header: in each row a name, its value, and perhaps its unit."""
    fields = [field for field in SETTINGS.fields if not field.rank]
    table = Table(sheet, [], None)
    for number, row in sorted(sheet.rows.items()):
        cells = list(dict.fromkeys(row[index] for index in sorted(row)))
        columns = tuple(Column(cell.column, cell, field, "") for cell, field in zip(cells, fields, strict=False))
        entries = {column.field.label: [Entry(column.header, column)] for column in columns}
        table.headers.append(Header(SETTINGS, columns, (), 0, 0))
        table.items.append(Record(sheet.name, number, table.headers[-1], entries))
    return table
