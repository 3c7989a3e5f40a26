"""What a solver decides: piping, duties and split fractions, and nothing else."""

from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple


class Match(NamedTuple):
    """Hot streams pass the stages in rising order, cold streams in falling order."""

    hot: str
    cold: str
    stage: int

    def __str__(self) -> str:
        return f"{self.hot}-{self.cold} in stage {self.stage}"


@dataclass(frozen=True)
class Unit:
    """A match with a duty in one period. A fraction is the stream's share in this branch; None for a utility.

    Units of one stream with the same branch label are in series on one branch; without a label, a unit is a branch by
    itself. `utility_span` is the share of a flexible utility's range that is used. The last three fields come from
    the device that the unit runs in: see `hardware.in_device`.
    """

    hot: str
    cold: str
    stage: int
    duty: float
    hot_fraction: float | None = 1.0
    cold_fraction: float | None = 1.0
    hot_branch: str | None = None
    cold_branch: str | None = None
    utility_span: float = 1.0
    u: float | None = None
    shells: int | None = None
    is_existing: bool = False

    @property
    def match(self) -> Match:
        return Match(self.hot, self.cold, self.stage)

    def fraction(self, is_hot: bool) -> float:
        fraction = self.hot_fraction if is_hot else self.cold_fraction
        return 1.0 if fraction is None else fraction

    def branch(self, is_hot: bool) -> str | None:
        return self.hot_branch if is_hot else self.cold_branch


@dataclass(frozen=True)
class Network:
    """One period's units, and the solver (`builtin`, `dicopt`, `typed`...) that they came from.

    Units on `standby` are piped, but wholly bypassed: they have no duty.
    """

    units: tuple[Unit, ...]
    solver: str
    standby: tuple[Unit, ...] = ()

    @property
    def piped(self) -> tuple[Unit, ...]:
        return self.units + self.standby


# A stream's units, by their places in a list: sections in series, of branches in parallel, of units in series.
Sections = list[list[list[int]]]


def stream_sections(units: Sequence[Unit], places: Iterable[int], is_hot: bool) -> Sections:
    """How the units at these places lie along the stream on their hot or their cold side, in the order of flow.

    Branches whose spans of stages overlap are in parallel, and mix after the last of them.

    >>> units = [Unit("H", "C", 1, 1, hot_branch="A"), Unit("H", "D", 2, 1, hot_branch="A"), Unit("H", "E", 2, 1)]
    >>> stream_sections([*units, Unit("H", "Water", 3, 1)], range(4), True)
    [[[0, 1], [2]], [[3]]]
    """
    sign = 1 if is_hot else -1
    branches: dict[Hashable, list[int]] = {}
    for n in sorted(places, key=lambda n: sign * units[n].stage):
        label = units[n].branch(is_hot)
        branches.setdefault(n if label is None else label, []).append(n)
    sections: Sections = []
    reach = 0
    for branch in branches.values():
        first, last = sign * units[branch[0]].stage, sign * units[branch[-1]].stage
        if sections and first <= reach:
            sections[-1].append(branch)
            reach = max(reach, last)
        else:
            sections.append([branch])
            reach = last
    return sections


def places_by_fluid(units: Sequence[Unit]) -> dict[tuple[str, bool], list[int]]:
    """The places of the units on each fluid, by its name and whether it is on their hot side."""
    places: dict[tuple[str, bool], list[int]] = {}
    for n, unit in enumerate(units):
        places.setdefault((unit.hot, True), []).append(n)
        places.setdefault((unit.cold, False), []).append(n)
    return places
