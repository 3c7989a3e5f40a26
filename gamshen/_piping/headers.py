"""Joining one stream's routes into one piping with few valves.

The piping is a graph. A node is a header: pipework with no valve inside it, to which some nozzles are joined for
good. A link is a pipe with a valve, which is open in some periods. So the fewest links are wanted. At first each place
where a route mixes or splits is a header of its own. Three steps then take links away, each keeping every route whole:

- merge two headers that are never needed apart, so that their links to a third become one;
- drop a link, where its flow can go through other links and resting devices that are free at the time;
- lead a flow straight past a header that adds nothing to it.
"""

import random
from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Mapping
from itertools import chain, count, pairwise
from typing import NamedTuple

from .parts import Periods, each, has
from .routes import Line, Route, Stop

OUT, IN = 0, 1
# A way round a link is sought over at most so many links and devices. Longer ones are rare, and slow to rule out.
_LONGEST_DETOUR = 7
# A round that takes away no more than this share of the links is the last.
_NEGLIGIBLE = 0.01


class Nozzle(NamedTuple):
    """The inlet or the outlet of a stop. With no stop, the outlet is the supply and the inlet is the target."""

    stop: Stop | None
    side: int


def split_settings(line: Line, routes: Mapping[int, Route]) -> dict[Stop, dict[int, float]]:
    """For each stop at the head of a branch with a split valve, its share of the stream by period.

    One branch of each split takes what the others leave. It is the likeliest to need no valve, or else the largest.
    """
    branches = (branch for route in routes.values() for section in route for branch in section)
    flows = defaultdict(list)
    for branch in branches:
        if branch.share:
            for stop in branch.stops:
                flows[stop].append(branch.share)
    rank = {stop: (stop not in line.shared, len(shares), sum(shares)) for stop, shares in flows.items()}
    settings: dict[Stop, dict[int, float]] = defaultdict(dict)
    for p, route in routes.items():
        for section in route:
            shares = {branch.stops[0]: branch.share for branch in section}
            heads = (stop for stop, share in shares.items() if share and isinstance(stop, str))
            del shares[max(heads, key=lambda stop: (rank[stop], stop))]
            for stop, share in shares.items():
                settings[stop][p] = share
    return dict(settings)


class Headers:
    """The graph of one stream. `links[OUT][a][b]` and `links[IN][b][a]` are the periods in which a feeds b."""

    def __init__(self, line: Line, routes: Mapping[int, Route]) -> None:
        self.line, self.settings = line, split_settings(line, routes)
        self.links: tuple[dict[int, dict[int, Periods]], ...] = (defaultdict(dict), defaultdict(dict))
        self.used: dict[int, Periods] = defaultdict(int)  # when a header is part of the route
        self.busy: dict[int, Periods] = defaultdict(int)  # when one of its own nozzles is
        self._numbers = count()
        self.home: dict[Nozzle, int] = defaultdict(lambda: next(self._numbers))
        meetings: dict[tuple[frozenset[Stop | None], ...], int] = defaultdict(lambda: next(self._numbers))
        for p, route in routes.items():
            for sources, sinks in _meetings(route):
                header = meetings[frozenset(sources), frozenset(sinks)]
                for stop in sources:
                    self._open(self.home[Nozzle(stop, OUT)], header, 1 << p)
                for stop in sinks:
                    self._open(header, self.home[Nozzle(stop, IN)], 1 << p)
        for node in self.home.values():
            self.busy[node] = self.used[node]
        # These nozzles keep a valve on every pipe that they have, so they are never merged into a header.
        self.guarded = {node: nozzle for nozzle, node in self.home.items() if self._needs_valves(nozzle)}

    @property
    def size(self) -> int:
        return sum(map(len, self.links[OUT].values()))

    def all_links(self) -> list[tuple[int, int]]:
        return [(start, stop) for start, stops in self.links[OUT].items() for stop in stops]

    def simplify(self, draw: random.Random) -> None:
        """Take the three steps in rounds, for as long as they help. `draw` chooses between equals.

        After the first round, a header is passed even where that saves nothing yet, since passing it twice often does.
        """
        for round_ in count():
            before = self.size
            self._merge_headers(draw)
            self._drop_links(draw)
            self._pass_headers(draw, least_saving=0 if round_ else 1)
            if round_ and before - self.size <= _NEGLIGIBLE * before:
                return

    def _needs_valves(self, nozzle: Nozzle) -> bool:
        """Both ends of a shared side do, and so does an inlet that is ever shut, or that sets a split."""
        if nozzle.stop in self.line.shared:
            return True
        return nozzle.side == IN and (nozzle.stop in self.settings or self.used[self.home[nozzle]] != self.line.flowing)

    def _open(self, start: int, stop: int, periods: Periods) -> None:
        self.links[OUT][start][stop] = self.links[IN][stop][start] = self.links[OUT][start].get(stop, 0) | periods
        self.used[start] |= periods
        self.used[stop] |= periods

    def _shut(self, start: int, stop: int, periods: Periods) -> None:
        """A link that is then never open is gone."""
        if left := self.links[OUT][start][stop] & ~periods:
            self.links[OUT][start][stop] = self.links[IN][stop][start] = left
        else:
            del self.links[OUT][start][stop], self.links[IN][stop][start]

    def _headers(self, draw: random.Random) -> list[int]:
        headers = [node for node, periods in self.used.items() if periods and node not in self.guarded]
        draw.shuffle(headers)
        return headers

    def _merge_headers(self, draw: random.Random) -> None:
        """Merges that save two links or more come first, so that a poorer one does not stand in their way."""
        for least in (2, 1):
            for node in self._headers(draw):
                while savings := dict(self._merges(node, least)):
                    self._merge(node, max(savings, key=lambda other: savings[other] + draw.random()))

    def _merges(self, node: int, least: int) -> Iterator[tuple[int, int]]:
        """The headers that a node may be merged with, each with the count of links that this saves, if enough."""
        # A merge saves the link between the two, and one more for each neighbour that they have in common.
        beside = (self.links[1 - way][neighbour] for way in (OUT, IN) for neighbour in self.links[way][node])
        savings = Counter(chain(self.links[OUT][node], self.links[IN][node], *beside))
        for other, saving in savings.items():
            if saving >= least and other != node and other not in self.guarded:
                joined = self.links[OUT][node].get(other, 0) | self.links[IN][node].get(other, 0)
                if not self.used[node] & self.used[other] & ~joined:
                    yield other, saving

    def _merge(self, node: int, other: int) -> None:
        for way in (OUT, IN):
            for neighbour, periods in list(self.links[way][other].items()):
                self._shut(*_link(other, neighbour, way), periods)
                if neighbour != node:
                    self._open(*_link(node, neighbour, way), periods)
        self.used[node] |= self.used.pop(other)
        if self.busy[other]:
            self.busy[node] |= self.busy.pop(other)
            self.home.update({nozzle: node for nozzle, home in self.home.items() if home == other})

    def _drop_links(self, draw: random.Random) -> None:
        links = self.all_links()
        draw.shuffle(links)
        for start, stop in links:
            is_only_way = len(self.links[OUT][start]) == 1 or (stop in self.guarded and len(self.links[IN][stop]) == 1)
            if not is_only_way:
                self._drop_link(start, stop)

    def _drop_link(self, start: int, stop: int) -> None:
        """The link goes only if there is a way round it in every period in which it is open."""
        periods, detours = self.links[OUT][start][stop], {}
        for p in each(periods):
            if not (detour := self._detour(start, stop, p)):
                return
            detours[p] = detour
        self._shut(start, stop, periods)
        for p, detour in detours.items():
            self._follow(detour, 1 << p)

    def _detour(self, start: int, stop: int, p: int) -> list[int] | None:
        """The shortest other way between the ends of a link, over nodes that the route does not use in period p."""
        paths, seen, period = [[start]], {start}, 1 << p
        for path in paths:
            onward = self._onward(path[-1], p)
            if stop in onward and len(path) > 1:
                return [*path, stop]
            if len(path) < _LONGEST_DETOUR:
                for node in onward:
                    if node not in seen and not self.used[node] & period:
                        seen.add(node)
                        paths.append([*path, node])
        return None

    def _onward(self, node: int, p: int) -> Collection[int]:
        """Where a flow can go next: along a link, or from an inlet through a device that rests in period p."""
        stop, side = self.guarded.get(node, (None, OUT))
        if stop is None or side == OUT:
            return self.links[OUT][node]
        is_free = isinstance(stop, int) or has(self.line.resting[stop], p)
        return [self.home[Nozzle(stop, OUT)]] if is_free else []

    def _follow(self, path: list[int], periods: Periods) -> None:
        for start, stop in pairwise(path):
            nozzle = self.guarded.get(start)
            if nozzle and nozzle.side == IN:
                for node in (start, stop):
                    self.busy[node] |= periods
                    self.used[node] |= periods
                if not self._needs_valves(nozzle):
                    del self.guarded[start]
            else:
                self._open(start, stop, periods)

    def _pass_headers(self, draw: random.Random, least_saving: int) -> None:
        for node in self._headers(draw):
            for way in (OUT, IN):
                for neighbour in list(self.links[way][node]):
                    self._pass_header(node, neighbour, way, least_saving)

    def _pass_header(self, node: int, neighbour: int, way: int, least_saving: int) -> None:
        """Where a link is a header's only inflow or only outflow, join its far end straight to the other side."""
        periods = self.links[way][node][neighbour]
        if self.busy[node] & periods:
            return
        if any(own & periods and other != neighbour for other, own in self.links[way][node].items()):
            return
        beyond = {other: own for other, own in self.links[1 - way][node].items() if own & periods}
        added = sum(neighbour not in self.links[way][other] for other in beyond)
        if 1 + sum(not own & ~periods for own in beyond.values()) - added < least_saving:
            return
        self._shut(*_link(node, neighbour, way), periods)
        for other, own in beyond.items():
            self._shut(*_link(other, node, way), periods)
            self._open(*_link(other, neighbour, way), own & periods)
        self.used[node] &= ~periods


def _link(node: int, neighbour: int, way: int) -> tuple[int, int]:
    """The start and the stop of the link between a node and its neighbour in that direction."""
    return (node, neighbour) if way == OUT else (neighbour, node)


def _meetings(route: Route) -> Iterator[tuple[list[Stop | None], list[Stop | None]]]:
    """Each place on a route where the flows from some outlets mix, and go on to some inlets."""
    sources: list[Stop | None] = [None]
    for section in route:
        yield sources, [branch.stops[0] for branch in section]
        for branch in section:
            for stop, following in pairwise(branch.stops):
                yield [stop], [following]
        sources = [branch.stops[-1] for branch in section]
    yield sources, [None]
