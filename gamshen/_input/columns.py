"""A table's columns, and how they fall into groups where periods stand side by side."""

from collections import Counter
from collections.abc import Sequence
from itertools import count, takewhile
from typing import NamedTuple

from .fields import Field
from .grid import Cell, Row
from .text.words import period_key


class Column(NamedTuple):
    """`group` is the caption over the column where periods stand side by side."""

    position: int
    header: Cell
    field: Field
    unit: str
    group: Cell | None = None


def by_captions_above(columns: Sequence[Column], above: Row) -> tuple[Column, ...] | None:
    """Columns that recur under different captions are each caption's own. The others are shared by all."""
    counts = Counter(column.field.label for column in columns)
    captions = {
        column: above[max(starts)]
        for column in columns
        if counts[column.field.label] > 1 and (starts := [index for index in above if index <= column.position])
    }
    repeated = [column for column in columns if counts[column.field.label] > 1]
    places = {(captions.get(column), column.field.label) for column in repeated}
    if len(captions) < len(repeated) or len(places) < len(repeated) or not _are_alike(captions):
        return None
    return tuple(column._replace(group=captions.get(column)) for column in columns)


def _are_alike(captions: dict[Column, Cell]) -> bool:
    """Whether every caption stands over the same set of columns, and not over one figure in another unit."""
    labels = (frozenset(c.field.label for c in captions if captions[c] == caption) for caption in captions.values())
    kinds = set(labels)
    units = {(column.field.label, column.unit) for column in captions}
    return len(kinds) == 1 and (len(units) == len(min(kinds)) or len(min(kinds)) > 2)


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
            for cell in cells:
                grouped.append(
                    column._replace(position=cell.column, group=captions.setdefault(period_key(cell.text), cell))
                )
        else:
            grouped.append(column)
    is_regular = len(kinds) == 1 and len(min(kinds)) == len(captions)
    return tuple(sorted(grouped, key=lambda column: column.position)) if is_regular else None
