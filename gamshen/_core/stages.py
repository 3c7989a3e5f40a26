"""Renumbering stages so that the periods agree.

A period's solver leaves its stage numbers to chance wherever the order along the streams does not fix them. Two
periods would then seem to have different matches, and need different piping, where they have the same.
"""

from collections import defaultdict
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import replace
from itertools import pairwise

from .case import Case
from .network import Network

Place = tuple[int, int]  # a period, and a unit of its network


class Numbering:
    """The lowest stages that meet constraints of the form stage[after] >= stage[before] + gap."""

    def __init__(self, limits: Mapping[Hashable, range]) -> None:
        self._limits = limits
        self._edges: dict[Hashable, list[tuple[Hashable, int]]] = defaultdict(list)
        self.stages = {place: limit.start for place, limit in limits.items()}

    def require(self, *constraints: tuple[Hashable, Hashable, int]) -> bool:
        """Add all the constraints, or none if they cannot be met."""
        for before, after, gap in constraints:
            self._edges[before].append((after, gap))
        raised: dict[Hashable, int] = {}
        waiting = [before for before, _, _ in constraints]
        while waiting:
            place = waiting.pop()
            for after, gap in self._edges[place]:
                stage = raised.get(place, self.stages[place]) + gap
                if stage >= self._limits[after].stop:
                    for before, _, _ in constraints:
                        self._edges[before].pop()
                    return False
                if stage > raised.get(after, self.stages[after]):
                    raised[after] = stage
                    waiting.append(after)
        self.stages.update(raised)
        return True

    def tie(self, place: Hashable, other: Hashable) -> bool:
        return self.require((place, other, 0), (other, place, 0))


def align_stages(case: Case, networks: Sequence[Network], last: int) -> list[Network]:
    """Return the networks with each pair of streams in one stage across the periods where their order allows.

    Units in stages 1 to `last` stay within them; the others keep their stage. Large duties are aligned first.
    """
    units = {(p, n): unit for p, network in enumerate(networks) for n, unit in enumerate(network.units)}
    inner = {place: unit for place, unit in units.items() if 1 <= unit.stage <= last}
    numbering = Numbering(dict.fromkeys(inner, range(1, last + 1)))
    along: dict[tuple[int, str], list[Place]] = defaultdict(list)
    pairs: dict[tuple[str, str], list[Place]] = defaultdict(list)
    for place, unit in sorted(inner.items(), key=lambda item: -item[1].duty):
        pairs[unit.hot, unit.cold].append(place)
        along[place[0], unit.hot].append(place)
        along[place[0], unit.cold].append(place)
    for p, period in enumerate(case.periods):
        for stream in period.streams:
            for before, after in pairwise(sorted(along[p, stream.name], key=lambda place: units[place].stage)):
                if units[before].stage == units[after].stage:
                    numbering.tie(before, after)
                else:
                    numbering.require((before, after, 1))
    for places in pairs.values():
        matches: list[list[Place]] = []
        for place in places:
            open_matches = (match for match in matches if all(other[0] != place[0] for other in match))
            if joined := next((match for match in open_matches if numbering.tie(place, match[0])), None):
                joined.append(place)
            else:
                matches.append([place])
    return [
        replace(
            network,
            units=tuple(replace(u, stage=numbering.stages.get((p, n), u.stage)) for n, u in enumerate(network.units)),
        )
        for p, network in enumerate(networks)
    ]
