"""Recognising a table's header, which may take up several rows."""

from collections.abc import Sequence
from typing import NamedTuple

from .columns import Column, by_captions_above, by_captions_below
from .fields import STREAMS, UTILITIES, Schema
from .grid import Cell, Row
from .labels import Label, bare_name, parse_label
from .text.numerals import parse_numeral
from .text.words import is_blank, label_key

MOST_HEADER_ROWS = 3


class Header(NamedTuple):
    """`strangers` are the header's cells that were not recognised. `score` counts those that were."""

    schema: Schema
    columns: tuple[Column, ...]
    strangers: tuple[Cell, ...]
    depth: int
    score: int

    def has(self, label: str) -> bool:
        return any(column.field.label == label for column in self.columns)

    @property
    def has_shared_figures(self) -> bool:
        return any(column.field.quantity and not column.group for column in self.columns)


def holds_number(cell: Cell) -> bool:
    value = cell.value
    if isinstance(value, str):
        return parse_numeral(value) is not None and not value.startswith("1/")
    return isinstance(value, float)


def find_header(rows: Sequence[Row], above: Row, schema: Schema) -> Header | None:
    """The header that starts in the first of `rows`, if one does. `above` is the row before it."""
    texts = ((index, cell.value) for row in rows for index, cell in row.items() if isinstance(cell.value, str))
    if len({index for index, text in texts if parse_label(text, schema.fields)}) < 2:
        return None
    best = None
    for depth in range(1, min(len(rows), MOST_HEADER_ROWS) + 1):
        header = _read(rows[:depth], schema)
        if depth > 1 and any(
            holds_number(rows[depth - 1][c.position]) for c in header.columns if c.position in rows[depth - 1]
        ):
            break
        is_complete = any(all(map(header.has, signature)) for signature in schema.signatures)
        if is_complete and (not best or header.score > best.score):
            best = header
    # A title over a whole header adds nothing to it, and is no part of it.
    if not best or (best.depth > 1 and _read(rows[1 : best.depth], schema).score >= best.score):
        return None
    own, below = rows[: best.depth], rows[best.depth] if best.depth < len(rows) else {}
    columns = _with_names(_best_ranked(_with_specific_heat(best.columns, schema)), own, schema)
    if schema in (STREAMS, UTILITIES) and (grouped := by_captions_below(columns, own[-1], below)):
        return best._replace(columns=grouped, depth=best.depth + 1)
    top = {
        index: cell for index, cell in own[0].items() if best.depth > 1 and not parse_label(cell.text, schema.fields)
    }
    sides = {c.position: c.header for c in columns if c.header.text.lower().startswith(("hot ", "cold "))}
    layouts = (by_captions_above(columns, captions) for captions in (top, above, sides))
    return best._replace(columns=next(filter(None, layouts), _without_look_alikes(columns)))


def _read(rows: Sequence[Row], schema: Schema) -> Header:
    columns, strangers, used = [], [], set[Cell]()
    for index in sorted({index for row in rows for index in row}):
        cells = [row[index] for row in rows if index in row and isinstance(row[index].value, str)]
        cells = [cell for cell in dict.fromkeys(cells) if not is_blank(cell.text.strip("[]()"))]
        if cells and (caption := _caption(rows[0], index)) and len(rows) > 1 and _stacked([caption, *cells], schema, 2):
            cells.insert(0, caption)
        if found := _stacked(cells, schema):
            label, parts = found
            columns.append(Column(index, parts[-1] if label.unit else parts[0], label.field, label.unit))
            used.update(parts if label.is_sound else parts[:1])
        elif cells:
            strangers.append(cells[0])
    return Header(schema, tuple(columns), tuple(strangers), len(rows), len(used))


def _caption(row: Row, index: int) -> Cell | None:
    """The cell that reaches over an empty one to its right, as `Temperature` does over `In` and `Out`."""
    return None if index in row else row.get(index - 1)


def _stacked(cells: Sequence[Cell], schema: Schema, fewest: int = 1) -> tuple[Label, Sequence[Cell]] | None:
    """The label that the most cells of a column's header make together. The lowest may be its unit."""
    for size in range(len(cells), fewest - 1, -1):
        for start in range(len(cells) - size + 1 if fewest == 1 else 1):
            parts = cells[start : start + size]
            texts = [part.text for part in parts]
            whole = parse_label(" ".join(texts), schema.fields)
            if (
                whole
                and whole.is_sound
                and (size == 1 or whole.field.quantity or not parse_label(texts[0], schema.fields))
            ):
                return whole, parts
            upper = parse_label(" ".join(texts[:-1]), schema.fields) if size > 1 else None
            if upper and upper.field.quantity and fewest == 1 and not holds_number(parts[-1]):
                return _with_unit_row(upper, texts, schema), parts
            if whole and size == 1:
                return whole, parts
    return None


def _with_unit_row(upper: Label, texts: Sequence[str], schema: Schema) -> Label:
    unit = texts[-1]
    if not upper.unit:
        return parse_label(f"{' '.join(texts[:-1])} ({unit})", schema.fields) or Label(upper.field, unit)
    return upper if label_key(unit) == label_key(upper.unit) else Label(upper.field, f"{upper.unit}, or {unit}")


def _with_specific_heat(columns: Sequence[Column], schema: Schema) -> list[Column]:
    """Beside a mass flow, a `cp` with no unit is the specific heat; and `Flow` with no unit is a mass flow."""
    if schema is not STREAMS:
        return list(columns)
    fields = {field.label: field for field in schema.fields}

    def recast(column: Column, names: tuple[str, ...], label: str) -> Column:
        is_meant = not column.unit and label_key(column.header.text) in names and column.header.text != "CP"
        return column._replace(field=fields[label]) if is_meant else column

    columns = [recast(column, ("flow", "flowrate"), "Mass flow") for column in columns]
    if any(column.field.label == "Mass flow" for column in columns):
        return [recast(column, ("cp", "heatcapacity"), "Specific heat") for column in columns]
    return columns


def _best_ranked(columns: Sequence[Column]) -> list[Column]:
    """`Description` gives way to `Stream`."""
    return [c for c in columns if all(c.field.rank <= o.field.rank for o in columns if o.field.label == c.field.label)]


def _without_look_alikes(columns: Sequence[Column]) -> tuple[Column, ...]:
    """Beside columns with their proper units, `T in (max)`, `Source` and `Q (m3/h)` are about something else."""
    sure = [column for column in columns if column.unit and Label(column.field, column.unit).is_sound]

    def gives_way(column: Column, other: Column) -> bool:
        labels = {column.field.label, other.field.label}
        if column.unit:
            return len(labels) == 1 or (labels <= {"F", "Duty", "Mass flow"} and other.field.label != "Mass flow")
        return len(labels) == 1 and label_key(column.header.text) != label_key(bare_name(other.header.text))

    return tuple(c for c in columns if c in sure or not any(gives_way(c, other) for other in sure))


def _with_names(columns: Sequence[Column], rows: Sequence[Row], schema: Schema) -> list[Column]:
    """The names may stand under no header, just left of the figures."""
    name = schema.fields[0]
    if schema not in (STREAMS, UTILITIES) or any(column.field.label == name.label for column in columns):
        return list(columns)
    first = next(column for column in columns if column.field.quantity)
    if first.position == 1 or any(first.position - 1 in row for row in rows):
        return list(columns)
    unnamed = Column(first.position - 1, first.header._replace(column=first.position - 1, value=name.label), name, "")
    return sorted([*columns, unnamed], key=lambda column: column.position)
