"""The way that each fluid has to take in each period, and what it may do at each device."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from .._core.design import Design
from .._core.fluids import Utility
from .._core.hardware import Device
from .._core.limits import RELATIVE_TOLERANCE
from .._core.network import Sections, Unit, stream_sections
from .parts import Periods, each, has

# A device by its name, or else the pipe in which part of a stream passes a stage by, by the number of that stage.
Stop = str | int


class Branch(NamedTuple):
    """Stops in series, with their share of the fluid. A branch on standby beside working ones has a share of 0."""

    stops: tuple[Stop, ...]
    share: float


# Sections in series, each of branches in parallel.
Route = list[list[Branch]]


class _Visit(NamedTuple):
    device: str
    unit: Unit
    is_working: bool


@dataclass
class Line:
    """One fluid on the hot or on the cold side of its devices. A utility that is also raised has two lines.

    `shared` has the devices in which this side also carries another fluid. `resting` has the periods in which a device
    is not piped for any match, and still holds this fluid, which may then run through it.
    """

    fluid: str
    is_hot: bool
    is_utility: bool
    flowing: Periods = 0
    visits: dict[int, list[_Visit]] = field(default_factory=lambda: defaultdict(list))
    shared: set[Stop] = field(default_factory=set)
    resting: dict[Stop, Periods] = field(default_factory=dict)
    has_changeover: bool = False

    def routes(self) -> dict[int, Route]:
        """The route in each period in which the stream flows."""
        uses = Counter(visit.device for visits in self.visits.values() for visit in visits)
        return {p: _route(self.visits[p], self.is_hot, uses) for p in each(self.flowing)}


def lines_of(design: Design) -> list[Line]:
    """Hot streams, cold streams, and then the utilities that are used."""
    lines: dict[tuple[str, bool], Line] = {}
    for p, period in enumerate(design.case.periods):
        for key, fluid in period.sided.items():
            if key not in lines:
                lines[key] = Line(*key, isinstance(fluid, Utility))
            lines[key].flowing |= 1 << p
    for device in design.devices:
        for is_hot in (True, False):
            _add_side(lines, device, is_hot)
    used = (line for line in lines.values() if line.visits or not line.is_utility)
    return sorted(used, key=lambda line: (line.is_utility, not line.is_hot))


def _add_side(lines: dict[tuple[str, bool], Line], device: Device, is_hot: bool) -> None:
    """Tell the lines of the fluids on one side of a device when they visit it, and when it rests."""
    carried: dict[int, Line] = {}
    for p, unit in enumerate(device.piping):
        line = unit and lines.get((unit.hot if is_hot else unit.cold, is_hot))
        if unit and line and has(line.flowing, p):
            line.visits[p].append(_Visit(device.name, unit, bool(device.units[p])))
            carried[p] = line
    if not carried:
        return
    is_shared = len({line.fluid for line in carried.values()}) > 1
    # The periods come round year after year, so the first finds the side as the last left it.
    held = carried[max(carried)]
    for p in range(len(device.piping)):
        held = carried.get(p, held)
        held.resting[device.name] = held.resting.get(device.name, 0) | (p not in carried) << p
        held.has_changeover |= len(device.matches) > 1
        if is_shared:
            held.shared.add(device.name)


def _route(visits: Sequence[_Visit], is_hot: bool, uses: Counter[str]) -> Route:
    route = []
    for section in _sections(visits, is_hot):
        stops = [tuple(visits[n].device for n in branch) for branch in section]
        shares = [
            next((visits[n].unit.fraction(is_hot) for n in branch if visits[n].is_working), 0.0) for branch in section
        ]
        if not any(shares):
            # The stream has to get past somehow. The branch that is used most is the likeliest to need no valve.
            shares[max(range(len(stops)), key=lambda n: (uses[stops[n][0]], stops[n][0]))] = 1.0
        branches = [Branch(*branch) for branch in zip(stops, shares, strict=True)]
        if (rest := 1 - sum(shares)) > RELATIVE_TOLERANCE:
            branches.append(Branch((visits[section[0][0]].unit.stage,), rest))
        route.append(branches)
    return route


def _sections(visits: Sequence[_Visit], is_hot: bool) -> Sections:
    """A unit with no duty lies on the branch that it names, unless that would rearrange the working ones."""
    units = [visit.unit for visit in visits]
    sections = stream_sections(units, range(len(units)), is_hot)
    working = {n for n, visit in enumerate(visits) if visit.is_working}
    if len(working) == len(visits):
        return sections
    if set(_only(sections, working)) == set(_only(stream_sections(units, sorted(working), is_hot), working)):
        return sections
    units = [unit if n in working else replace(unit, hot_branch=None, cold_branch=None) for n, unit in enumerate(units)]
    return stream_sections(units, range(len(units)), is_hot)


def _only(sections: Sections, places: set[int]) -> Iterator[frozenset[tuple[int, ...]]]:
    """The sections as they would be with only the units at these places."""
    for section in sections:
        if branches := frozenset(tuple(n for n in branch if n in places) for branch in section) - {()}:
            yield branches
