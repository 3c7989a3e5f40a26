"""Finding the settings: under a header, under none, in a table of cost laws, or in the margins of the streams."""

import re
from collections.abc import Collection, Sequence

from ..._schema import SETTING_FIELDS, SETTINGS
from ..._schema.settings import LAW, cost_law
from ..._schema.text.words import closest, is_blank, is_unset
from ..files.cells import Cell, Fault, Sheet, address
from ..messages import Messages
from .columns import Column
from .headers import Header, holds_number
from .labels import Label, bare_name, parse_setting
from .tables import Entry, Record, Table

_ABOUT_THE_FILE = re.compile(
    r"\b(?:project|site|client|title|name|author|by|date|rev|revision|version|source|notes?|comments?|description)\b",
    re.IGNORECASE,
)
_KINDS = {"heater": "heater|heating|hot util", "cooler": "cooler|cooling|cold util", "": "exchange|process|recover"}


class GivenSettings:
    """The settings as one `record`, each as if it were a column. `blanks` has the places of those left blank."""

    def __init__(self, messages: Messages) -> None:
        self._messages, self._section = messages, ""
        self.record = Record(SETTINGS.title, 1, Header(SETTINGS, (), (), (), 0), {})
        self.blanks: dict[str, str] = {}
        self.misspelt: set[str] = set()

    def where(self, label: str) -> str:
        return self.record.address(label) if label in self.record.entries else self.blanks.get(label, SETTINGS.title)

    def unit(self, label: str) -> str:
        return next((column.unit for _, column in self.record.entries.get(label, ())), "")

    def add_table(self, table: Table) -> None:
        self._section = ""
        for record in table.records:
            if name := record.word("Setting", self._messages):
                values, unit = record.cells("Value"), record.cell("Unit")
                label = self._add(name, values, unit, record.address("Value"))
                if label and not record.cell("Value") and label not in self.record.entries:
                    self._check_stray(record)

    def add_bare(self, sheet: Sheet) -> None:
        """In each row a name, its value, and perhaps its unit."""
        self._section = ""
        for number, row in sorted(sheet.rows.items()):
            name, *rest = dict.fromkeys(row[index] for index in sorted(row))
            self._add_beside(name, rest, address(sheet.name, number, rest[0].column if rest else name.column + 1))

    def add_margins(self, table: Table, taken: Collection[int]) -> None:
        """Such as `dTmin, 10` over a table of streams. The rows in `taken` are a table's, as far as its columns go."""
        last = max(column.position for header in table.headers for column in header.columns)
        for number, row in table.sheet.rows.items():
            cells = list(dict.fromkeys(row[index] for index in sorted(row) if number not in taken or index > last))
            for n, name in enumerate(cells):
                text, value = _parted(name)
                value = value or next(iter(cells[n + 1 :]), None)
                if len(text) > 3 and value and holds_number(value) and parse_setting(text):
                    self._add_beside(name, cells[n + 1 : n + 3] if value.column != name.column else [], "")

    def drop_lesser_names(self) -> None:
        """`HRAT` is EMAT only where no row has that name. Beside one, it is named as unused."""
        for entries in self.record.entries.values():
            best = min(column.rank for _, column in entries)
            self._messages.used_cells -= {
                c for cell, column in entries if column.rank > best for c in (cell, column.header)
            }
            entries[:] = [entry for entry in entries if entry.column.rank == best]

    def add_laws(self, table: Table) -> None:
        """A row for exchangers, one for heaters and one for coolers."""
        for record in table.records:
            cell = record.word("Type", self._messages)
            kind = next((k for k, words in _KINDS.items() if cell and re.search(words, cell.text.lower())), None)
            if kind is None:
                self._messages.error(record.address("Type"), "say what this law is for: exchanger, heater or cooler.")
            for field, label in zip(cost_law(kind or ""), LAW, strict=True):
                for cell, column in record.entries.get(label, ()):
                    self.record.entries.setdefault(field.label, []).append(Entry(cell, column._replace(field=field)))

    def _add_beside(self, name: Cell, rest: Sequence[Cell], where: str) -> None:
        values, unit = list(rest[:1]), rest[1] if rest[1:] else None
        if unit and not holds_number(values[0]) and holds_number(unit):
            values, unit = [unit], values[0]
        label = parse_setting(_parted(name)[0])
        self._add(name, values, unit if unit and label and label.field.takes(unit.text) else None, where)

    def _add(self, name: Cell, typed: Sequence[Cell], unit: Cell | None, where: str) -> str | None:
        """Returns the label of the setting, if it is one."""
        values = [cell for cell in typed if cell != name and not is_blank(cell.text) and not is_unset(cell.text)]
        text, own = (name.text, None) if values else _parted(name)
        values = [own] if own else values
        label = parse_setting(f"{self._section} {text}".strip()) or parse_setting(text)
        if isinstance(name.value, Fault):
            self._messages.error(name, f"the cell holds {name.text}. {name.value.remedy}")
        elif not label and not values:
            # Under a heading such as "Heaters", a cost law is theirs.
            self._section = found[0] if (found := re.search("heater|cooler", text.lower())) else ""
            self._messages.used_cells.update([name] if found else [])
        elif not label:
            self._check_spelling(name)
        else:
            self._messages.used_cells.update(filter(None, (name, unit, *typed)))
            self.blanks[label.field.label] = where
            for cell in values:
                column = self._column(name, label, unit)._replace(rank=label.rank)
                self.record.entries.setdefault(label.field.label, []).append(Entry(cell, column))
        return label.field.label if label else None

    def _column(self, name: Cell, label: Label, unit: Cell | None) -> Column:
        quantity = label.field.quantity
        if not unit or not quantity or is_blank(unit.text.strip("[]()")):
            return Column(0, name, label.field, label.unit)
        if label.unit and label.is_sound and not quantity.are_same(label.unit, unit.text):
            self._messages.error(
                unit, f"the unit here is {unit.text}, but the name says {label.unit}. Keep one of them."
            )
        return Column(0, unit, label.field, unit.text)

    def _check_spelling(self, name: Cell) -> None:
        """A near miss for a later setting may be the user's own remark, unless it would lift a limit."""
        for cutoff, format in ((0.9, 3), (0.85, 2), (0.75, 1)):
            fields = {field.label: field for field in SETTING_FIELDS if field.format <= format}
            if not _ABOUT_THE_FILE.search(name.text) and (close := closest(bare_name(name.text), fields, cutoff)):
                text = f'there is no setting "{name.text}". Did you mean "{close}"?'
                if fields[close].format == 1 or fields[close].is_limit:
                    self.misspelt.add(close)
                    self._messages.error(name, text)
                else:
                    self._messages.warn(name, text)
                return

    def _check_stray(self, record: Record) -> None:
        """A figure beside a setting's name, in no column that has a header of its own."""
        headed, start = {cell.column for cell in record.header.strangers}, record.entries["Setting"][0].cell.column
        beside = (cell for at, cell in record.whole_row.items() if at > start and at not in headed)
        if stray := next(filter(holds_number, beside), None):
            text = f"this figure is not under Value. Move it to {record.address('Value')}, or clear it."
            self._messages.error(stray, text)


def _parted(cell: Cell) -> tuple[str, Cell | None]:
    """`dTmin = 10 K` as a name and a value."""
    name, *value = re.split("[=:]", cell.text, maxsplit=1)
    return name.strip("# "), cell._replace(value=value[0].strip()) if value and value[0].strip() else None
