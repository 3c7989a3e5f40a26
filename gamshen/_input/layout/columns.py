"""A table's columns, and how they fall into groups where periods stand side by side."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import count, takewhile
from typing import NamedTuple

from ..._schema import Field
from ..._schema.fluids import HEATS
from ..._schema.text.sides import caption_side
from ..._schema.text.words import period_key
from ..files.cells import Cell, Row

_SIDE_WORD = re.compile(r"(?<![a-z])(hot|cold)|^(?:t|[mf]?cp)[ _]?([hc])[ _,]?(?:in|out|\b)", re.IGNORECASE)


class Column(NamedTuple):
    """`group` is the caption over the column where periods stand side by side.

    `is_renamed` says that it was known in spite of a slip in its name, or by its unit alone.
    """

    position: int
    header: Cell
    field: Field
    unit: str
    rank: int = 0
    is_renamed: bool = False
    group: Cell | None = None

    @property
    def is_later(self) -> bool:
        """Whether it is one that the first release did not read, by this name or by any."""
        return self.field.format > 1 or (self.field.later_from is not None and self.rank >= self.field.later_from)


def in_order(*columns: Column) -> tuple[Column, ...]:
    return tuple(sorted(columns, key=lambda column: column.position))


def _shared_by_sides(columns: Sequence[Column]) -> set[str]:
    """Tables that each have a flow share only the period. The sides of an exchanger share all that stands once."""
    counts = Counter(column.field.label for column in columns)
    are_whole = sum(counts[label] for label in HEATS) >= counts["T in"]
    return {label for label in counts if counts[label] == 1 and (label in ("Period", "Duration") or not are_whole)}


def by_captions_above(columns: Sequence[Column], above: Row) -> tuple[Column, ...] | None:
    """Columns that recur under different captions are each caption's own. Periods share the others."""
    counts = Counter(column.field.label for column in columns)
    over = {c: above[max(starts)] for c in columns if (starts := [index for index in above if index <= c.position])}
    is_sided = {caption_side(cell.text) for cell in over.values()} == {True, False}
    repeated = [column for column in columns if counts[column.field.label] > 1]
    shared = _shared_by_sides(columns) if is_sided else {label for label in counts if counts[label] == 1}
    captions = {column: cell for column, cell in over.items() if column.field.label not in shared}
    places = {(captions[column], column.field.label) for column in repeated if column in captions}
    if not repeated or len(places) < len(repeated) or not (is_sided or _are_alike(captions)):
        return None
    return tuple(column._replace(group=captions.get(column)) for column in columns)


def _are_alike(captions: dict[Column, Cell]) -> bool:
    """Whether every caption stands over the same set of columns, and not over one figure in another unit."""
    labels = (frozenset(c.field.label for c in captions if captions[c] == caption) for caption in captions.values())
    kinds = set(labels)
    units = {(column.field.label, column.unit) for column in captions}
    return len(kinds) == 1 and (len(units) == len(min(kinds)) or len(min(kinds)) > 2)


def by_tables_beside(columns: Sequence[Column], name: Field | None) -> tuple[Column, ...] | None:
    """Tables side by side under no captions: hot beside cold, or each with its names, or all of one pattern."""
    counts = Counter(column.field.label for column in columns)
    sides = [_side_word(column) for column in columns]
    is_sided = {"hot", "cold"} <= set(sides)
    is_named = sum(column.field is name for column in columns) == counts["T in"]
    is_repeated = len(counts) > 2 and set(Counter((c.field, c.unit) for c in columns).values()) == {counts["T in"]}
    if counts["T in"] < 2 or not (is_sided or is_named or is_repeated):
        return None
    captions: dict[object, Cell] = {}
    grouped, caption, shared = [], None, _shared_by_sides(columns)
    for column, side in zip(columns, sides, strict=True):
        if side if is_sided else column.field.label == columns[0].field.label:
            caption = captions.setdefault(side or column.position, column.header._replace(value=side))
        grouped.append(column._replace(group=None if column.field.label in shared and not side else caption))
    places = {(column.group, column.field.label) for column in grouped}
    return tuple(grouped) if len(places) == len(grouped) else None


def _side_word(column: Column) -> str:
    found = _SIDE_WORD.search(column.header.text) if column.field.label != "Type" else None
    return "" if not found else "hot" if (found[1] or found[2])[0] in "hH" else "cold"


def _under(position: int, header: Row, below: Row) -> list[Cell]:
    """The cells under a header, as far as it is merged or has nothing beside it."""
    own = header.get(position)
    reach = takewhile(lambda at: at in below and header.get(at, own) == own, count(position))
    return [cell for cell in dict.fromkeys(below[at] for at in reach) if cell != own]


def by_captions_below(columns: Sequence[Column], header: Row, below: Row) -> tuple[Column, ...] | None:
    """One header over several columns, each with its period under it: `F` over `Summer` and `Winter`."""
    if any(below.get(c.position) not in (None, c.header) for c in columns if not c.field.quantity):
        return None
    captions: dict[str, Cell] = {}
    grouped: list[Column] = []
    kinds = set()
    for column in {column.header: column for column in reversed(columns)}.values():
        cells = _under(column.position, header, below)
        if len(cells) > 1 and column.field.quantity:
            kinds.add(tuple(period_key(cell.text) for cell in cells))
            grouped += [
                column._replace(position=c.column, group=captions.setdefault(period_key(c.text), c)) for c in cells
            ]
        else:
            grouped.append(column)
    is_regular = len(kinds) == 1 and len(min(kinds)) == len(captions)
    return in_order(*grouped) if is_regular else None
