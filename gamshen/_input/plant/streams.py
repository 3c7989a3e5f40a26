"""From the rows of the Streams table to streams: joining segments, and telling namesakes apart."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from itertools import combinations, count

from ..._core.fluids import Stream
from ..._core.lists import listing
from ..._schema import STREAMS
from ..._schema.fluids import HEATS, PER_FLOW
from ..._schema.sizes import MAX_STREAMS
from ..._schema.text.words import is_misspelling, name_key
from ..figures.numbers import Figures
from ..layout.placing import Placed
from ..layout.sheets import sheet_label
from .fluids import Fluids
from .namesakes import Chain, check_namesakes, distinct_names
from .periods import Periods
from .segments import OF_SEGMENT, Piece, check_signs, is_off, read_piece

NEEDS = (("T in",), ("T out",), (*HEATS, *PER_FLOW))
_OF_STREAM = tuple(f for f in STREAMS.fields if not (f in OF_SEGMENT or f.is_lasting or f.label == "Zone"))
_JOIN = 1e-6  # K
_Groups = dict[tuple[str, str], list[Piece]]  # by the key of a period and a name as typed


def read_streams(figures: Figures, rows: Sequence[Placed], periods: Periods) -> Fluids[Stream]:
    streams: Fluids[Stream] = Fluids()
    groups: _Groups = defaultdict(list)
    pieces = list(_pieces(figures, rows, periods, streams))
    for label in HEATS:
        check_signs(figures, [piece for _, _, piece in pieces if piece], label)
    for keys, typed, piece in pieces:
        for key in keys:
            if typed:
                groups[key, typed] += [piece] if piece else []
    _name_the_rest(figures, [(keys, piece) for keys, typed, piece in pieces if piece and not typed], groups, streams)
    zones: dict[str, str] = {}
    chains = [c for (key, typed), own in groups.items() for c in _chains(figures, periods, key, typed, own, zones)]
    check_namesakes(figures, periods, chains)
    order = {id(piece): n for n, (_, _, piece) in enumerate(pieces)}
    chains.sort(key=lambda chain: min(order[id(piece)] for piece in chain.pieces))
    for chain, name in zip(chains, distinct_names(chains, set(streams.typed)), strict=True):
        streams.add(chain.period, chain.typed, _stream(figures, chain, name), [p.row.record for p in chain.pieces])
    streams.add_lasting(figures, STREAMS)
    streams.check_count(figures.messages, periods, MAX_STREAMS, "streams")
    periods.report_unused(period for period, _ in groups)
    _check_spelling(figures, streams, list(groups))
    _check_zones(figures, rows)
    _check_periods(figures, streams, periods, rows)
    figures.messages.idle.update(
        row.record for row in rows if row.name and name_key(row.name.text) not in streams.named
    )
    return streams


def _pieces(
    figures: Figures, rows: Sequence[Placed], periods: Periods, streams: Fluids[Stream]
) -> Iterator[tuple[list[str], str, Piece | None]]:
    """Each row's periods, its name if it has one, and its piece unless it is off or wrong."""
    has_periods = len(periods.cells) > 1 and any(row.period for row in rows)
    last: tuple[list[str], str, Piece | None] = ([], "", None)
    for row in rows:
        record, off = row.record, is_off(figures, row.record)
        typed = streams.spelling(row.name) if row.name else ""
        if has_periods and not row.period:
            if not off:
                figures.error(
                    record.address("Period"), f'{typed or "this row"} has no period. Type its name, or "all".'
                )
            continue
        keys = periods.meant_by(row.period)
        during = periods.during(keys[0]) if len(keys) == 1 else ""
        piece = None if off else read_piece(figures, row, typed or "this stream", during)
        if not typed and piece and last[1] and last[2] and last[0] == keys and _follows(last[2], piece):
            typed = last[1]
            figures.warn(record.address("Stream"), f"this row has no name, and was read as a segment of {typed}.")
        if typed or piece:
            yield (last := (keys, typed, piece))


def _name_the_rest(
    figures: Figures, nameless: Sequence[tuple[list[str], Piece]], groups: _Groups, streams: Fluids[Stream]
) -> None:
    """Put each piece that has no name into `groups`, under the first of H1, H2, ... or C1, C2, ... that is free."""
    typed, named = set(streams.typed), Counter(period for period, _ in groups)
    given: dict[str, None] = {}
    for keys, piece in nameless:
        record = piece.row.record
        for key in keys:
            if named[key] < len(typed):  # It could be one of the streams that this period lacks.
                figures.error(record.address("Stream"), "this stream has no name. Give it one, or delete the row.")
            names = (f"{'H' if piece.is_hot else 'C'}{n}" for n in count(1))
            name = next(name for name in names if name_key(name) not in typed and (key, name) not in groups)
            groups[key, streams.spelling(record.header.first._replace(value=name))] = [piece]
            given[name] = None
    if given:
        text = (
            f"{'some' if typed else 'the'} streams have no names, and were called {listing(given, 8)} in their order."
        )
        figures.warn(nameless[0][1].row.record.address("Stream"), text)


def _follows(before: Piece, after: Piece) -> bool:
    is_same_side = None in (before.is_hot, after.is_hot) or before.is_hot == after.is_hot
    return is_same_side and abs(before.segment.t_out - after.segment.t_in) < _JOIN


def _chains(
    figures: Figures, periods: Periods, period: str, typed: str, pieces: list[Piece], zones: dict[str, str]
) -> Iterator[Chain]:
    """The streams that the rows of one name make in a period. A blank zone is that of the name's row before."""
    cells = [figures.word(piece.row.record, "Zone") for piece in pieces]
    by_zone: dict[str | None, list[Piece]] = defaultdict(list)
    cell = next(filter(None, cells), None)
    for piece, own in zip(pieces, cells, strict=True):
        cell = own or cell
        by_zone[zones.setdefault(name_key(cell.text), cell.text) if cell else None].append(piece)
    for zone, members in by_zone.items():
        sides = [_side(figures, piece, members, typed) for piece in members]
        for is_hot in (side for side in (True, False) if side in sides):
            joined = _joined([piece for piece, side in zip(members, sides, strict=True) if side is is_hot], is_hot)
            yield from (Chain(period, typed, zone, is_hot, n, own) for n, own in enumerate(joined, start=1))


def _side(figures: Figures, piece: Piece, namesakes: Sequence[Piece], typed: str) -> bool | None:
    """A segment at one temperature is on the side of those that it joins."""
    if piece.is_hot is not None:
        return piece.is_hot
    sides = {other.is_hot for other in namesakes if _follows(other, piece) or _follows(piece, other)} - {None}
    if len(sides) == 1:
        return sides.pop()
    text = f"{typed} enters and leaves at one temperature. Give it a Type: hot if it condenses, cold if it boils."
    figures.error(piece.row.record.address("Type"), text)
    return None


def _joined(pieces: list[Piece], is_hot: bool) -> list[list[Piece]]:
    """Where a piece could follow several, it follows the nearest row above it."""
    if len(pieces) == 1:
        return [pieces]
    sign, places = -1 if is_hot else 1, {id(piece): n for n, piece in enumerate(pieces)}
    chains: list[list[Piece]] = []
    ends: dict[float, list[list[Piece]]] = defaultdict(list)
    for piece in sorted(pieces, key=lambda piece: (sign * piece.segment.t_in, sign * piece.segment.t_out)):
        chain: list[Piece] = []
        if waiting := ends[round(piece.segment.t_in, 6)]:
            gaps = [(places[id(piece)] - places[id(own[-1])]) % len(pieces) for own in waiting]
            chain = waiting.pop(gaps.index(min(gaps)))
        else:
            chains.append(chain)
        chain.append(piece)
        ends[round(piece.segment.t_out, 6)].append(chain)
    return sorted(chains, key=lambda chain: min(places[id(piece)] for piece in chain))


def _stream(figures: Figures, chain: Chain, name: str) -> Stream:
    records, segments = [piece.row.record for piece in chain.pieces], [piece.segment for piece in chain.pieces]
    marks = figures.attributes(records, _OF_STREAM, name)
    is_soft, reach = (figures.shared(records, STREAMS[label], name) for label in ("Soft", "Must reach"))
    supply, target = segments[0].t_in, segments[-1].t_out
    if reach is not None:
        where = next(record for record in records if record.cell("Must reach")).address("Must reach")
        if is_soft is not None and not is_soft:
            figures.error(where, f"{name} is not Soft, so it must reach its target. Clear one of the two cells.")
        elif reach < min(supply, target) or reach > max(supply, target):
            ends = " and ".join(map(figures.assumed.shown.show, (supply, target)))
            figures.error(where, f"Must reach has to lie between the supply and the target of {name}, {ends}.")
    if (marks.get("t_limit", target) - target) * (1 if chain.is_hot else -1) > _JOIN:
        where = next(record for record in records if record.cell("T limit")).address("T limit")
        kind, side = ("floor of a hot", "below") if chain.is_hot else ("ceiling of a cold", "above")
        text = f"T limit is the {kind} stream, so that of {name} has to be at or {side} its target"
        figures.error(where, f"{text}, {figures.assumed.shown.show(target)}. Correct it, or leave it blank.")
    must_reach = supply if is_soft and reach is None else reach
    return Stream.of(name, chain.is_hot, segments, zone=chain.zone, must_reach=must_reach, **marks)


def _check_spelling(figures: Figures, streams: Fluids[Stream], listed: Sequence[tuple[str, str]]) -> None:
    """Two streams of nearly one name that never share a period may be one stream, mistyped."""
    periods = defaultdict(set)
    for period, typed in listed:
        periods[typed].add(period)
    names = sorted(filter(None, periods), key=lambda name: -len(periods[name]))[: 2 * MAX_STREAMS]
    for n, name in enumerate(names):
        if len(periods[name]) > 1:
            continue
        for usual in names[:n]:
            if periods[name].isdisjoint(periods[usual]) and is_misspelling(name, usual):
                text = f'"{name}" was read as a stream of its own. Did you mean "{usual}"?'
                figures.warn(streams.typed[name_key(name)], text)
                break


def _check_periods(figures: Figures, streams: Fluids[Stream], periods: Periods, rows: Sequence[Placed]) -> None:
    """Captions and sheets pass for periods, but may be the hot and the cold streams, or parts of the plant."""
    if periods.is_listed or len(streams.by_period) < 2 or any(row.record.cell("Period") for row in rows):
        return
    first = periods.cells[next(iter(streams.by_period))]
    sides = {frozenset(stream.is_hot for stream in own.values()) for own in streams.by_period.values()}
    names = [name for own in streams.by_period.values() for name in own]
    if sides == {frozenset([True]), frozenset([False])}:
        captions = listing(f'"{periods.name(key)}"' for key in streams.by_period)
        text = f"{captions} may be periods, or the hot and the cold streams of one. List periods on a Periods sheet"
        figures.error(first, f'{text}, or head the tables "Hot streams" and "Cold streams".')
    elif first.text == sheet_label(first.sheet) and len(set(names)) == len(names):
        text = "each sheet of streams was read as a period. If they run at the same time, put them on one sheet."
        figures.warn(first.sheet, text)


def _check_zones(figures: Figures, rows: Sequence[Placed]) -> None:
    """A zone may be another one, mistyped. One that is written once may be meant for the rows under it too."""
    cells = [cell for row in rows if (cell := row.record.cell("Zone"))]
    zones = {name_key(cell.text): cell for cell in cells}
    for one, other in combinations(list(zones.values())[:MAX_STREAMS], 2):
        if is_misspelling(one.text, other.text):
            figures.warn(
                other, f'"{one.text}" and "{other.text}" were read as two zones. If they are one, spell it alike.'
            )
    if len(cells) == len(zones) > 1 and rows[0].record.cell("Zone"):
        placed = {name_key(row.name.text) for row in rows if row.name and row.record.cell("Zone")}
        if blank := next((row for row in rows if row.name and name_key(row.name.text) not in placed), None):
            text = "a stream with a blank Zone belongs to every zone. If it is in the one above, type that."
            figures.warn(blank.record.address("Zone"), text)
