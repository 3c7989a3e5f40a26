"""All the tables of a book, and what is left over."""

from ..._schema import COST_LAWS, EXISTING, MATCHES, PERIODS, SETTINGS, STREAMS, UNCERTAINTY, UTILITIES, Schema
from ..._schema.text.words import period_key
from ..files import Book
from ..messages import Messages
from .asides import drop_asides, take_utilities
from .settings import GivenSettings
from .sheets import Sheets
from .tables import Table, schema_named
from .totals import drop_totals
from .unit_columns import apply_unit_columns
from .unused import check_table, unused_warning


class Layout:
    """A case's `tables` by kind, and its `settings`. Of the kinds that hold a design, only those `wanted` are read."""

    def __init__(self, book: Book, messages: Messages, *wanted: Schema) -> None:
        self._messages, self.sheets = messages, Sheets(book, messages)
        self.remarks = self.sheets.remarks
        periods = self.sheets.find(PERIODS)
        keys = frozenset(period_key(cell.text) for t in periods for r in t.records if (cell := r.cell("Period")))
        kinds = (STREAMS, UTILITIES, SETTINGS, COST_LAWS, MATCHES, EXISTING, UNCERTAINTY, *wanted)
        self.tables = {PERIODS: periods} | {schema: self.sheets.find(schema, keys) for schema in kinds}
        for table in self._all():
            check_table(messages, table)
        for schema, label in ((STREAMS, "Stream"), (UTILITIES, "Utility")):
            for table in self.tables[schema]:
                drop_asides(table, label)
        for table in self.tables[STREAMS]:
            drop_totals(messages, table, is_alone=len(book.visible) == 1)
        has_utilities = bool(self.tables[UTILITIES])
        listed = [take_utilities(messages, table, has_utilities) for table in self.tables[STREAMS]]
        self.tables[UTILITIES] += [table for table in listed if table.records]
        for schema in (STREAMS, UTILITIES, MATCHES, EXISTING):
            for table in self.tables[schema]:
                apply_unit_columns(messages, table)
        self.has_settings = bool(self.tables[SETTINGS] or self.sheets.bare_settings)
        self.settings = self._find_settings()
        self._unread = self.sheets.unread()

    def _all(self) -> list[Table]:
        return [table for tables in self.tables.values() for table in tables]

    def _find_settings(self) -> GivenSettings:
        given = GivenSettings(self._messages)
        for table in self.tables[SETTINGS]:
            given.add_table(table)
        for sheet in self.sheets.bare_settings:
            given.add_bare(sheet)
        for table in self.tables[COST_LAWS]:
            given.add_laws(table)
        if not self.has_settings:
            for table in self.tables[STREAMS]:
                taken = {record.row for other in self._all() if other.sheet is table.sheet for record in other.records}
                given.add_margins(table, taken)
        given.drop_lesser_names()
        return given

    def warnings(self) -> tuple[str, ...]:
        """All of them, once everything has been read."""
        tables = self._all()
        for table in tables:
            titles = [cell for cell in (table.title,) if cell and schema_named(cell.text)]
            self._messages.used_cells.update(titles)
        sheets = {id(sheet): sheet for sheet in (*(table.sheet for table in tables), *self.sheets.bare_settings)}
        unused = unused_warning(self._messages, list(sheets.values()), tables, self._unread)
        return (*self.remarks, *self._messages.first_warnings(), *unused)
