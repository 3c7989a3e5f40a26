"""Rows of one name: whether they are several streams, or one stream in periods that the table does not call so."""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from itertools import count
from typing import NamedTuple

from ..._core.lists import listing
from ..._schema.text.words import label_key, name_key
from ..figures.numbers import Figures
from ..files.cells import Cell
from .periods import Periods
from .segments import Piece

# Rows that share one of these names may have nothing to do with each other.
_PLACEHOLDER = re.compile(
    "|tb[acd]|tobe(?:named|defined|determined|confirmed)|todo|un(?:known|named|titled|defined)|noname|placeholder|dummy|"
    "default|blank|empty|misc|other|various|test|temp|xx+|name|new|(?:new|hot|cold|process)?stream"
)
_ABOUT_SEGMENTS = re.compile("seg|phase|step|part|section|state|descr|note|remark|comment")


class Chain(NamedTuple):
    """A stream's pieces in the order of flow. `number` counts those of one typed name, zone and side in a period."""

    period: str
    typed: str
    zone: str | None
    is_hot: bool
    number: int
    pieces: list[Piece]


def _is_placeholder(name: str) -> bool:
    return bool(_PLACEHOLDER.fullmatch(label_key(name)))


def check_namesakes(figures: Figures, periods: Periods, chains: Sequence[Chain]) -> None:
    alike: dict[tuple[object, ...], list[Chain]] = defaultdict(list)
    for chain in chains:
        alike[chain.period, chain.typed, chain.zone, chain.is_hot].append(chain)
    repeated = [own for own in alike.values() if own[1:]]
    named = [[chain.pieces[0] for chain in own] for own in repeated if not _is_placeholder(own[0].typed)]
    if column := _column_that_parts(named or _mostly_repeated(chains), chains, may_be_segments=not named):
        text = (
            f'the same streams come again under another "{column.text}". Rename that column Period if it is the period'
        )
        segments = "" if named else " If it tells segments apart, rename it Segment."
        figures.error(
            column, f"{text}, or Zone if the rows run at the same time, and fill it in on every row.{segments}"
        )
        return
    for chain in (chain for chain in chains if chain.pieces[1:] and _is_placeholder(chain.typed)):
        records = [piece.row.record for piece in chain.pieces]
        text = f"rows {listing(str(record.row) for record in records)} are all called {chain.typed}, and were joined as"
        figures.warn(records[1].address("Stream"), f"{text} segments of one stream. If they are not, name each.")
    for own in repeated:
        typed, during, (first, second) = own[0].typed, periods.during(own[0].period), (c.pieces[0].row for c in own[:2])
        where, rows = second.record.address("Stream"), listing(str(chain.pieces[0].row.record.row) for chain in own)
        said = f"rows {rows} are called {typed}{during}"
        if first.period and second.period and name_key(first.period.text) != name_key(second.period.text):
            text = f"{typed} is given twice{during}, here and in {first.record.sheet} row {first.record.row}"
            figures.error(where, f"{text}. Rename or delete one.")
        elif len(named) > max(1, len(alike) / 2):
            text = f"{said}, and most other names are repeated too. If the rows are for different periods, say which in"
            figures.error(where, f"{text} a column Period. If they run at the same time, give each its own name.")
            return
        else:
            hint = "" if first.period else " If they are periods, add a Period column."
            text = f"{said} but do not join up, so they were read as {len(own)} streams, and numbered."
            figures.warn(where, f"{text} Segments start at the temperature at which the last ended.{hint}")


def _mostly_repeated(chains: Sequence[Chain]) -> list[list[Piece]]:
    """The pieces that share a name or, where they have none, their temperatures; but only if most streams do."""
    alike: dict[tuple[object, ...], list[Piece]] = defaultdict(list)
    for chain in chains:
        for piece in chain.pieces:
            alike[chain.period, chain.zone, chain.typed if piece.row.name else piece.segment[:2]].append(piece)
    repeated = [pieces for pieces in alike.values() if pieces[1:]]
    return repeated if len(repeated) > max(1, len(alike) / 2) else []


def _column_that_parts(namesakes: Sequence[list[Piece]], chains: Sequence[Chain], may_be_segments: bool) -> Cell | None:
    """The header of an unknown column that sorts the rows into a few sets, none of which has a name twice."""
    if not namesakes:
        return None
    records = sorted({piece.row.record for chain in chains for piece in chain.pieces}, key=lambda r: (r.sheet, r.row))
    for header in namesakes[0][0].row.record.header.strangers:
        values, value = {}, ""
        for record in records:  # A value may be written once, for the rows under it too.
            values[record] = value = cell.text if (cell := record.whole_row.get(header.column)) else value
        sets = [frozenset(values[piece.row.record] for piece in own) for own in namesakes]
        if list(map(len, sets)) != list(map(len, namesakes)):
            continue
        if not may_be_segments and len(set(values.values())) <= max(len(records) / 2, *map(len, sets)):
            return header
        is_the_side = len({(values[piece.row.record], piece.is_hot) for own in namesakes for piece in own}) == 2
        if len(set(sets)) == 1 and not is_the_side and not _ABOUT_SEGMENTS.search(label_key(header.text)):
            return header
    return None


def distinct_names(chains: Sequence[Chain], taken: set[str]) -> list[str]:
    """`Product (Dryer)`, `1 (hot)` or `H1 (2)`, in every period, if it takes that to tell a name apart in any."""
    zones, sides = defaultdict(set), defaultdict(set)
    repeated = Counter((chain.period, chain.typed) for chain in chains)
    for chain in (chain for chain in chains if repeated[chain.period, chain.typed] > 1):
        zones[chain.period, chain.typed].add(chain.zone)
        sides[chain.period, chain.typed, chain.zone].add(chain.is_hot)
    by_zone = {key[1] for key, own in zones.items() if len(own) > 1}
    by_side = {key[1] for key, own in sides.items() if len(own) > 1}
    given: dict[tuple[str, str, int], str] = {}
    names = []
    for chain in chains:
        zone = chain.zone if chain.typed in by_zone else None
        side = ("hot" if chain.is_hot else "cold") if chain.typed in by_side else None
        base = f"{chain.typed} ({', '.join(filter(None, (zone, side)))})" if zone or side else chain.typed
        if (key := (chain.typed, base, chain.number)) not in given:
            choices = (f"{base} ({n})" if n > 1 else base for n in count(chain.number))
            given[key] = next(name for name in choices if name == chain.typed or name_key(name) not in taken)
            taken.add(name_key(given[key]))
        names.append(given[key])
    return names
