"""Naming what was not used, and doubting what may not have been meant: hidden, struck-out and misspelt things."""

import re
from collections.abc import Iterator, Sequence
from itertools import groupby

from ..._core.lists import listing
from ..._schema import SETTINGS, STREAMS, UTILITIES, Field
from ..._schema.columns import PARTNERS
from ..._schema.text.words import OFF, is_blank, is_misspelling, label_key, yes_or_no
from ..files.cells import UNCALCULATED, Cell, Fault, Sheet, Turned, column_letters
from ..messages import Messages
from .headers import Header
from .labels import bare_name, misspelt_labels, written_units
from .tables import Table

_APPROACH = re.compile(r"dtmin|^emat|approach|dtcont")
_MULTIPLIER = re.compile(
    "quantity|qty|count|multipl(?:ier|icity)|(?:scal(?:e|ing)|flow|load)factor|scale|trains|"
    "(?:n|no|nr|number)(?:of)?(?:identical|parallel)?(?:units|trains|lines|streams|copies)(?:inparallel)?"
)
_KEEPS = re.compile(
    "(?:stream|operating)?(?:status|state)|used?|select(?:ed)?|consider(?:ed)?|(?:in)?operati(?:on|ng)|online"
)
_DROPS = re.compile("excluded?|ignored?|skip(?:ped)?|omit(?:ted)?|disabled?|inactive|off")
_GONE = re.compile("inactive|disabled|excluded|ignored?|removed|decommissioned|outofservice|notinuse|stopped")
_MOST_NAMED, _MOST_QUOTED, _LONGEST_QUOTE = 30, 3, 30


def check_table(messages: Messages, table: Table) -> None:
    records = table.records
    filled = {position for record in records for position in record.whole_row}
    for header in table.headers:
        for column in (column for column in header.columns if column.is_renamed):
            messages.warn(column.header, f'"{column.header.text}" was read as {column.field.label}.')
        for cell in (cell for cell in header.strangers if cell.column in filled):
            _check_stranger(messages, header, cell)
        for cell in dict.fromkeys((*header.strangers, *(c.header for c in header.columns if c.field is PARTNERS))):
            under = [record.whole_row[cell.column] for record in records if cell.column in record.whole_row]
            if header.schema is STREAMS and (doubt := _doubt(cell, under)):
                text = f'the column "{cell.text}", which earlier releases passed over, may {doubt}'
                messages.error(cell, f"{text} If it is only a remark, rename it Note.")
        for cell in (cell for row in header.rows for cell in row.values() if cell.column in filled):
            if isinstance(cell.value, Fault) and cell.value is not UNCALCULATED:
                messages.error(cell, f"this header holds {cell.text}. {cell.value.remedy}")
    for record in records:
        # Struck out may mean deleted, or only doubted.
        if struck := [cell for entries in record.entries.values() for cell, _ in entries if cell.look.struck]:
            messages.error(struck[0], f'"{struck[0].text}" is struck through. Delete it, or clear that format.')
    if hidden := sorted({record.row for record in records} & table.sheet.hidden_rows):
        rows = listing(map(str, hidden))
        messages.warn(table.sheet.name, f"hidden rows were read too ({rows}). Delete them if they are not meant.")


def _doubt(header: Cell, cells: Sequence[Cell]) -> str | None:
    """How a column that is not understood may change the streams, and what to do if it does."""
    key, words = label_key(bare_name(header.text)), {label_key(cell.text) for cell in cells}
    numbers = [cell.value for cell in cells if isinstance(cell.value, float)]
    has_off = any(word in OFF or _GONE.fullmatch(word) or yes_or_no(word) is False for word in words)
    if (_KEEPS.fullmatch(key) and has_off) or (_DROPS.fullmatch(key) and any(map(yes_or_no, words))):
        return "turn streams off. If so, delete their rows."
    if _MULTIPLIER.fullmatch(key) and set(numbers) - {1} and numbers != list(range(1, len(numbers) + 1)):
        return "multiply the flows. If so, multiply them by it, and delete it."
    if _APPROACH.search(key) and numbers:
        return (
            "be an approach. Rename it dTmin if it is the whole of one, or dT contribution if it is a stream's share."
        )
    return None


def _check_stranger(messages: Messages, header: Header, cell: Cell) -> None:
    """A column that is nearly one that the table lacks, but not so nearly that it could be read as it."""
    absent = [field for field in header.schema.fields if not header.has(field.label)]
    if meant := [label for label in _near_misses(cell.text, absent) if header.schema[label].format == 1]:
        either = " or ".join(f'"{label}"' for label in meant)
        messages.error(cell, f'the column "{cell.text}" is not known. Did you mean {either}?')


def _near_misses(caption: str, fields: Sequence[Field]) -> list[str]:
    name, rivals = bare_name(caption), [label.field.label for label in misspelt_labels(caption, tuple(fields))]
    close = (field.label for field in fields if len(field.label) > 5 and abs(len(name) - len(field.label)) < 2)
    return rivals if len(rivals) > 1 else [label for label in close if is_misspelling(name, label)]


def unused_warning(
    messages: Messages, sheets: Sequence[Sheet], tables: Sequence[Table], unread: Sequence[str]
) -> list[str]:
    """One warning, or none, that names every filled column, row and sheet from which nothing was taken."""
    parts, hints = [], {}
    for sheet in sheets:
        own = [table for table in tables if table.sheet is sheet]
        columns, rows = _unused(messages, sheet, own)
        nouns = ("row", "column") if isinstance(sheet.name, Turned) else ("column", "row")
        for noun, names, count in zip(
            nouns, (columns, _named_rows(sheet, rows)), map(len, (columns, rows)), strict=True
        ):
            parts += [f"{_counted(noun, count)} {listing(names, _MOST_NAMED)} of {sheet.name}"] if count else []
        for name, header in columns.items():
            if label := header and _likely_label(header, name.strip('"')):
                hints[label] = f" If {name} is {label}, rename it so."
    if unread:
        parts.append(f"{_counted('sheet', len(unread))} {listing(unread, _MOST_NAMED)}")
    return [f"{messages.file}: not used: {'; '.join(parts)}.{''.join(hints.values())}"] if parts else []


def _unused(messages: Messages, sheet: Sheet, tables: Sequence[Table]) -> tuple[dict[str, Header | None], list[int]]:
    """The names of the columns, each with its header, and the numbers of the rows."""
    headers = [header for table in tables for header in table.headers]
    used = {(cell.row, cell.column) for cell in messages.used_cells if cell.sheet == sheet.name}
    used |= {(column.group.row, column.group.column) for h in headers for column in h.columns if column.group}
    header_rows = {max(cell.row for cell in row.values()) for header in headers for row in header.rows}
    owners: dict[int, Header] = {}
    taken: dict[int, set[int]] = {}
    for table in tables:
        numbers = {cell.row for header in table.headers for row in header.rows for cell in row.values()}
        read = {at for name, number, at in messages.used_columns if name == sheet.name and number in numbers}
        for record in (record for record in table.records if record not in messages.idle):
            owners.setdefault(record.row, record.header)
            # Settings are used row by row, and not column by column.
            taken[record.row] = set() if record.header.schema is SETTINGS else read | taken.get(record.row, set())
    columns: dict[str, Header | None] = {}
    rows = []
    for number in sorted(sheet.rows.keys() - header_rows):
        row, header, read = sheet.rows[number], owners.get(number), taken.get(number, set())
        left = [at for at in sorted(row.keys() - read) if (row[at].row, row[at].column) not in used]
        left = [at for at in left if not is_blank(row[at].text)]
        if left and not read and not any((cell.row, cell.column) in used for cell in row.values()):
            rows.append(number)
        else:
            # Where tables share a sheet, a header may be used in one and not in another.
            where = (
                f" in row {header.first.row}"
                if header and header.schema not in (STREAMS, UTILITIES) and tables[1:]
                else ""
            )
            columns |= {name + where: header for at in left if (name := _column_name(sheet, header, at))}
    return columns, rows


def _column_name(sheet: Sheet, header: Header | None, position: int) -> str | None:
    """None for the notes that gamshen writes beside its settings."""
    caption = next((row[position].text for row in header.rows if position in row), None) if header else None
    if header and header.schema is SETTINGS and caption == "Note":
        return None
    return f'"{caption}"' if caption else str(position) if isinstance(sheet.name, Turned) else column_letters(position)


def _named_rows(sheet: Sheet, numbers: Sequence[int]) -> Iterator[str]:
    """A few rows by their first words, and many by their spans."""
    if isinstance(sheet.name, Turned):
        yield from map(column_letters, numbers)
        return
    if len(numbers) <= _MOST_QUOTED:
        for number in numbers:
            text = sheet.rows[number][min(sheet.rows[number])].text
            yield f'{number} ("{text if len(text) <= _LONGEST_QUOTE else text[:_LONGEST_QUOTE] + "..."}")'
        return
    for _, run in groupby(enumerate(numbers), key=lambda item: item[1] - item[0]):
        first, *rest = (number for _, number in run)
        yield f"{first}-{rest[-1]}" if rest else str(first)


def _likely_label(header: Header, caption: str) -> str | None:
    """What a column that is not known may be, by its unit or its words."""
    if all(cell.text != caption for cell in header.strangers):
        return None
    absent = [field for field in header.schema.fields if not header.has(field.label)]
    telling = (field for field in absent if field.label in ("F", "h", "U", "Fouling"))
    by_unit = (field.label for field in telling if any(map(field.takes, written_units(caption))))
    return next(by_unit, None) or next(iter(_near_misses(caption, absent)), None)


def _counted(noun: str, count: int) -> str:
    return noun if count == 1 else f"{noun}s"
