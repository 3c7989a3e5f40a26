"""Laying out one fluid's pipes as a ladder: upright headers, joined by level rungs that carry the valves and devices.

Headers stand in columns in the order of flow. Rungs lie on tracks, which are chosen so that few cross a header.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

from ...._piping.parts import SUPPLY, TARGET, End, Pipe

# What spoils a drawing, against one crossing: a further track, and a header that is one track longer.
_NEW_TRACK, _LONGER_HEADER = 0.45, 0.12
# Each rung is put on its best track so many times, as the others find theirs.
_ROUNDS = 3


class Header(NamedTuple):
    """A place where rungs meet. A device has two: its inlet and its outlet."""

    end: End
    is_inlet: bool = False


FIRST, LAST = Header(SUPPLY), Header(TARGET)


@dataclass(eq=False)
class Rung:
    """A pipe, or a device with the pipes `before` and `after` it that it has to itself. Tracks rise down the page."""

    start: Header
    stop: Header
    before: Pipe | None
    device: str | None = None
    after: Pipe | None = None
    track: float = 0.0


class Ladder:
    """`columns` has the headers from left to right, and `at` the rungs that meet at each."""

    def __init__(self, pipes: Sequence[Pipe]) -> None:
        self.rungs = _rungs(pipes)
        self.at: dict[Header, list[Rung]] = defaultdict(list)
        for rung in self.rungs:
            self.at[rung.start].append(rung)
            self.at[rung.stop].append(rung)
        self.column = self._columns(list(dict.fromkeys(h for pipe in pipes for h in _leaving(pipe) if h in self.at)))
        self.columns: list[list[Header]] = [[] for _ in range(max(self.column.values()) + 1)]
        for header, n in self.column.items():
            self.columns[n].append(header)
        self._lay_tracks()

    def span(self, rung: Rung) -> range:
        """The gaps between columns that a rung passes. Gap n follows column n."""
        return range(*sorted((self.column[rung.start], self.column[rung.stop])))

    def _columns(self, order: list[Header]) -> dict[Header, int]:
        """Each header stands to the right of all the earlier ones that it is joined to."""
        column: dict[Header, int] = {}
        for header in order:
            joined = (other for rung in self.at[header] for other in (rung.start, rung.stop))
            column[header] = 1 + max((column[other] for other in joined if other in column), default=-1)
        return column | {LAST: max(column.values()) + 1}

    def _lay_tracks(self) -> None:
        places = {header: n for n, header in enumerate(header for column in self.columns for header in column)}
        ends = {rung: sorted((places[rung.start], places[rung.stop])) for rung in self.rungs}
        board = _Board(len(places))
        order = sorted(self.rungs, key=lambda rung: (len(self.span(rung)), not rung.device))
        for round_ in range(_ROUNDS):
            for rung in order:
                if round_:
                    board.lift(rung.track, *ends[rung])
                rung.track = board.lay(*ends[rung])


@lru_cache(maxsize=128)
def ladder_of(pipes: tuple[Pipe, ...]) -> Ladder:
    """The whole drawing and those of the periods have the same layout, so it is found once."""
    return Ladder(pipes)


class _Board:
    """The rungs laid so far, between headers that are numbered from left to right."""

    def __init__(self, headers: int) -> None:
        self.tracks: dict[float, list[tuple[int, int]]] = {}
        self.meeting: list[list[float]] = [[] for _ in range(headers)]

    def lay(self, left: int, right: int) -> float:
        """Put a rung on the best free track, or on a new one next to a rung that it meets."""
        tracks = sorted(self.tracks)
        choices = [t for t in tracks if all(b <= left or right <= a for a, b in self.tracks[t])]
        met = self.meeting[left] + self.meeting[right]
        edges = [min(tracks, default=0) - 2, *tracks, max(tracks, default=0) + 2]
        if met:
            choices += [(t + edges[edges.index(t) + step]) / 2 for t, step in ((max(met), 1), (min(met), -1))]
        reaches = [(min(own), max(own)) for own in self.meeting[left + 1 : right] if own]
        best = min([*choices, edges[-1]], key=lambda track: self._cost(track, left, right, reaches))
        self.tracks.setdefault(best, []).append((left, right))
        self.meeting[left].append(best)
        self.meeting[right].append(best)
        return best

    def lift(self, track: float, left: int, right: int) -> None:
        self.tracks[track].remove((left, right))
        if not self.tracks[track]:
            del self.tracks[track]
        self.meeting[left].remove(track)
        self.meeting[right].remove(track)

    def _cost(self, track: float, left: int, right: int, reaches: list[tuple[float, float]]) -> float:
        """The headers that the rung would cross, and the rungs that its own two headers would have to."""
        cost = _NEW_TRACK * (track not in self.tracks) + sum(top < track < bottom for top, bottom in reaches)
        for header in (left, right):
            if own := self.meeting[header]:
                top, bottom = min(own), max(own)
                cost += _LONGER_HEADER * (not top <= track <= bottom)
                for other, rungs in self.tracks.items():
                    if track < other < top or bottom < other < track:
                        cost += _LONGER_HEADER + any(a < header < b for a, b in rungs)
        return cost


def _leaving(pipe: Pipe) -> tuple[Header, Header]:
    """A pipe's start, after the inlet that belongs to it if it is a device's outlet."""
    return Header(pipe.start, is_inlet=True), Header(pipe.start)


def _rungs(pipes: Sequence[Pipe]) -> list[Rung]:
    def stop_of(pipe: Pipe) -> Header:
        return Header(pipe.stop, pipe.stop.kind == "device")

    arriving, leaving = defaultdict(list), defaultdict(list)
    for pipe in pipes:
        arriving[pipe.stop].append(pipe)
        leaving[pipe.start].append(pipe)
    devices = [end for end in arriving if end.kind == "device"]
    before = {end: arriving[end][0] for end in devices if len(arriving[end]) == 1}
    after = {end: leaving[end][0] for end in devices if len(leaving[end]) == 1 and leaving[end][0].stop not in before}
    rungs = []
    for end in devices:
        start = Header(before[end].start) if end in before else Header(end, is_inlet=True)
        stop = stop_of(after[end]) if end in after else Header(end)
        rungs.append(Rung(start, stop, before.get(end), end.name, after.get(end)))
    loose = (pipe for pipe in pipes if pipe.stop not in before and pipe.start not in after)
    return rungs + [Rung(Header(pipe.start), stop_of(pipe), pipe) for pipe in loose]
