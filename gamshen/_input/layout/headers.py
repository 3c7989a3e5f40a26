"""Recognising a table's header, which may take up several rows."""

import re
from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple

from ..._schema import STREAMS, UTILITIES, Schema
from ..._schema.fluids import FLOWS, HEATS, PER_FLOW
from ..._schema.text.numerals import parse_numeral
from ..._schema.text.sides import caption_side
from ..._schema.text.words import is_blank, label_key
from ..files.cells import Cell, Row
from .columns import Column, by_captions_above, by_captions_below, by_tables_beside, in_order
from .labels import Label, bare_name, misspelt_labels, parse_label, written_units

MOST_HEADER_ROWS = 3
ANY_HEAT = re.compile("capacity|flow(?:rate)?|(?:heat|thermal)?(?:load|flow)(?:rate)?|heat")
NAMES = {STREAMS: STREAMS["Stream"], UTILITIES: UTILITIES["Utility"]}


class Header(NamedTuple):
    """`strangers` are the header's cells that were not recognised. `score` counts those that were."""

    schema: Schema
    columns: tuple[Column, ...]
    strangers: tuple[Cell, ...]
    rows: Sequence[Row]
    score: int

    def has(self, *labels: str) -> bool:
        """Whether it has any of them."""
        return any(column.field.label in labels for column in self.columns)

    @property
    def first(self) -> Cell:
        return self.columns[0].header


def holds_number(cell: Cell) -> bool:
    value = cell.value
    if isinstance(value, str):
        return parse_numeral(value) is not None and not value.startswith("1/")
    return isinstance(value, float)


def find_header(rows: Sequence[Row], above: Row, schema: Schema) -> Header | None:
    """The header that starts in the first of `rows`, if one does. `above` is the row before it."""
    # Where one name of a wide header of streams is known, the others may have slips.
    if not _has_labels(rows, schema, 1 if schema is STREAMS and len(set(rows[0].values())) > 2 else 2):
        return None
    best = None
    for depth in range(1, min(len(rows), MOST_HEADER_ROWS) + 1):
        if best and _has_figures(rows[depth - 1], best):
            break
        header = read_header(rows[:depth], schema)
        if depth > 1 and _has_figures(rows[depth - 1], header):
            break
        is_complete = any(all(map(header.has, signature)) for signature in schema.signatures)
        if is_complete and (not best or header.score > best.score):
            best = header
    # A title over a whole header adds nothing to it, and is no part of it.
    if not best or (best.rows[1:] and read_header(best.rows[1:], schema).score >= best.score):
        return None
    best = _with_heat_by_unit(best)
    own, below = best.rows, rows[len(best.rows)] if len(best.rows) < len(rows) else {}
    columns = _with_names(_best_ranked(_with_specific_heat(best)), own, schema)
    if schema in (STREAMS, UTILITIES) and (grouped := by_captions_below(columns, own[-1], below)):
        return best._replace(columns=grouped, rows=[*own, below])
    top = {index: cell for index, cell in own[0].items() if own[1:] and not parse_label(cell.text, schema.fields)}
    grouped = by_captions_above(columns, top) or by_captions_above(columns, above)
    grouped = grouped or by_tables_beside(columns, NAMES.get(schema))
    return best._replace(columns=grouped or _without_look_alikes(columns))


def _has_labels(rows: Sequence[Row], schema: Schema, fewest: int) -> bool:
    known = set()
    for index, cell in (item for row in rows for item in row.items()):
        if isinstance(cell.value, str) and parse_label(cell.value, schema.fields):
            known.add(index)
        if len(known) >= fewest:
            return True
    return False


def _has_figures(row: Row, header: Header) -> bool:
    return any(holds_number(row[column.position]) for column in header.columns if column.position in row)


def read_header(rows: Sequence[Row], schema: Schema) -> Header:
    """Each column's label, if these rows are a header."""
    columns, strangers, used = [], [], set[Cell]()
    stacks = {index: _stack(rows, index, schema) for index in sorted({index for row in rows for index in row})}
    symbol_rows = {cell.row for cells in stacks.values() if len(cells) == 3 for cell in _symbols(cells, schema)}
    for index, cells in stacks.items():
        symbols = _symbols(cells, schema, symbol_rows)
        if found := _stacked([cell for cell in cells if cell not in symbols], schema):
            label, parts = found
            columns.append(Column(index, parts[-1] if label.unit else parts[0], *label))
            used.update([*parts, *symbols] if label.is_sound else parts[:1])
        elif cells:
            strangers.append((index, cells))
    unknown = []
    for index, cells in strangers:
        labels = (
            misspelt_labels(" ".join(cell.text for cell in cells), schema.fields)
            if len(columns) > (schema is not STREAMS)
            else []
        )
        # A slip is put right only if that can be done in one way, which gives a column that the table lacks.
        if len(labels) == 1 and all(column.field is not labels[0].field for column in columns):
            columns.append(Column(index, cells[0], *labels[0], is_renamed=True))
            used.update(cells)
        else:
            unknown.append(cells[0])
    return Header(schema, in_order(*columns), tuple(unknown), rows, len(used))


def _stack(rows: Sequence[Row], index: int, schema: Schema) -> list[Cell]:
    """A column's words, from the top down."""
    cells = [row[index] for row in rows if index in row and isinstance(row[index].value, str)]
    cells = [cell for cell in dict.fromkeys(cells) if not is_blank(cell.text.strip("[]()"))]
    # A caption reaches over an empty cell to its right, as `Temperature` does over `In` and `Out`.
    caption = None if index in rows[0] else rows[0].get(index - 1)
    if cells and caption and _stacked([caption, *cells], schema, 2):
        return [caption, *cells]
    return cells


def _symbols(cells: Sequence[Cell], schema: Schema, symbol_rows: Collection[int] = ()) -> list[Cell]:
    """Under a name, the cells that only give its symbol: `f` between `Heat capacity` and `kW/K`."""
    name = parse_label(cells[0].text, schema.fields) if len(cells) > 1 else None
    if not name or not (quantity := name.field.quantity) or parse_label(" ".join(c.text for c in cells), schema.fields):
        return []
    if len(cells) == 3 and not parse_label(f"{cells[0].text} {cells[1].text}", schema.fields):
        label = parse_label(f"{cells[0].text} ({cells[2].text.strip('[]()')})", schema.fields)
        if label and label.is_sound:
            return [cells[1]]
    others = (cell for cell in cells[1:] if not quantity.takes(cell.text))
    return [c for c in others if c.row in symbol_rows or name.field.rank_of(label_key(c.text)) is not None]


def _stacked(cells: Sequence[Cell], schema: Schema, fewest: int = 1) -> tuple[Label, Sequence[Cell]] | None:
    """The label that the most cells of a column's header make together. The lowest may be its unit."""
    for size in range(len(cells), fewest - 1, -1):
        for start in range(len(cells) - size + 1 if fewest == 1 else 1):
            parts = cells[start : start + size]
            texts = [part.text for part in parts]
            whole, first = parse_label(" ".join(texts), schema.fields), parse_label(texts[0], schema.fields)
            if whole and (size == 1 or (whole.is_sound and (whole.field.quantity or not first))):
                return whole, parts
            upper = parse_label(" ".join(texts[:-1]), schema.fields) if size > 1 else None
            if upper and upper.field.quantity and fewest == 1 and not holds_number(parts[-1]):
                return _with_unit_row(upper, texts, schema), parts
    return None


def _with_unit_row(upper: Label, texts: Sequence[str], schema: Schema) -> Label:
    unit = texts[-1]
    if not upper.unit:
        return parse_label(f"{' '.join(texts[:-1])} ({unit})", schema.fields) or upper._replace(unit=unit)
    return upper if label_key(unit) == label_key(upper.unit) else upper._replace(unit=f"{upper.unit}, or {unit}")


def _with_heat_by_unit(header: Header) -> Header:
    """Where the names give no heat, the one column in kW/K is F; else the one in kW is the duty, and so on.

    Beside a flow, the one column in kJ/(kg K) is its specific heat.
    """
    vague = [
        column for column in header.columns if _is_vague(column, header.rows[0].get(column.position, column.header))
    ]
    known = header._replace(columns=tuple(column for column in header.columns if column not in vague))
    if header.schema is not STREAMS or not header.has("T in") or known.has("F", "Duty", "Enthalpy in"):
        return header
    units = [*_strange_units(header), *((column.header, column.unit) for column in vague)]
    for labels in (("F", "Duty", *FLOWS), PER_FLOW):
        if known.has(*labels) or (labels is PER_FLOW and not known.has(*FLOWS)):
            continue
        for field in (STREAMS[label] for label in labels if "enthalpy" not in label):
            if len(found := {cell: unit for cell, unit in reversed(units) if field.takes(unit)}) == 1:
                cell, unit = found.popitem()
                columns = in_order(*known.columns, Column(cell.column, cell, field, unit, is_renamed=True))
                known = header = known._replace(
                    columns=columns, strangers=tuple(c for c in known.strangers if c != cell)
                )
                break
    return header


def _is_vague(column: Column, name: Cell) -> bool:
    """Whether its name could be any heat or flow, and its unit is not that of the one it was taken for."""
    is_unsound = column.field.label in HEATS and not Label(column.field, column.unit).is_sound
    return is_unsound and bool(ANY_HEAT.fullmatch(label_key(bare_name(name.text).removesuffix(column.unit))))


def _strange_units(header: Header) -> Iterator[tuple[Cell, str]]:
    """What may be the units of the columns that are not known."""
    for cell in (cell for cell in header.strangers if "10" not in bare_name(cell.text)):  # `Q x 1000` is in doubt
        under = [row[cell.column].text for row in header.rows[1:] if cell.column in row]
        last_word = re.findall(r"(?<!per)[ ,_](\w\w+)$", cell.text)
        yield from ((cell, unit) for unit in (cell.text, *written_units(cell.text), *last_word, *under))


def strangers_in(header: Header, *labels: str) -> list[Cell]:
    """The headers of the unknown columns that have the unit of one of these."""
    fields = [header.schema[label] for label in labels]
    return list({cell: None for cell, unit in _strange_units(header) if any(field.takes(unit) for field in fields)})


def _with_specific_heat(header: Header) -> list[Column]:
    """With no unit, `Flow` is a mass flow, and a `cp` beside a mass flow is for each kg of it. `CP` may still be F."""

    def recast(column: Column, pattern: str, label: str) -> Column:
        is_meant = not column.unit and column.field.label == "F" and re.fullmatch(pattern, column.header.text)
        return column._replace(field=STREAMS[label]) if is_meant else column

    columns = [recast(column, "(?i)flow[ _]?(?:rate)?|w", "Mass flow") for column in header.columns]
    if any(column.field.label == "Mass flow" for column in columns):
        return [recast(column, r"(?!CP)(?i:c[ _]?p\.?|heat[ _]?capacity)", "Specific heat") for column in columns]
    return columns


def _best_ranked(columns: Sequence[Column]) -> list[Column]:
    """`Description` gives way to `Stream`, and `tstart` to `Tin`."""

    def gives_way(column: Column, other: Column) -> bool:
        return other.field is column.field and other.rank < column.rank and bool(other.unit or not column.unit)

    return [column for column in columns if not any(gives_way(column, other) for other in columns)]


def _without_look_alikes(columns: Sequence[Column]) -> tuple[Column, ...]:
    """Beside columns with their proper units, `T in (max)`, `Source` and `Q (m3/h)` are about something else."""
    sure = [column for column in columns if column.unit and Label(column.field, column.unit).is_sound]

    def gives_way(column: Column, other: Column) -> bool:
        labels = {column.field.label, other.field.label}
        if column.unit:
            return len(labels) == 1 or (labels <= {"F", "Duty", *FLOWS} and other.field.label not in FLOWS)
        return len(labels) == 1 and label_key(column.header.text) != label_key(bare_name(other.header.text))

    return tuple(c for c in columns if c in sure or not any(gives_way(c, other) for other in sure))


def _with_names(columns: Sequence[Column], rows: Sequence[Row], schema: Schema) -> Sequence[Column]:
    """The names may stand under no header, or under one such as `Hot`, just left of the figures."""
    name = NAMES.get(schema)
    if not name or any(column.field is name for column in columns):
        return columns
    found = []
    for column in columns:
        at = column.position - 1
        over = [row[at] for row in rows if at in row]
        if over and caption_side(over[-1].text) is not None:
            found.append(Column(at, over[-1], name, ""))
        elif at and not over and column is next(own for own in columns if own.field.quantity):
            found.append(Column(at, column.header._replace(column=at, value=name.label), name, ""))
    return in_order(*columns, *found)
