"""Which existing devices a design moves."""

from collections.abc import Collection, Hashable, Iterator, Sequence
from itertools import combinations

from .case import Case, Installed, Period
from .network import Network, Unit, places_by_fluid, stream_sections
from .timesharing import Assignment

_Pair = tuple[str, str]


def reordered(case: Case, networks: Sequence[Network], assignment: Assignment) -> set[_Pair]:
    """The pairs of existing devices whose order on some stream is not today's: before, after or in parallel."""
    pairs = set()
    for p, (period, network, labels) in enumerate(zip(case.periods, networks, assignment, strict=True)):
        today = {device.name: unit for device in case.existing if (unit := device.piping[p])}
        before = dict(_orders(period, list(today.values()), list(today), today))
        after = _orders(period, network.units, labels, today)
        pairs |= {key[1:] for key, order in after if before.get(key, order) != order}
    return pairs


def _orders(
    period: Period, units: Sequence[Unit], labels: Sequence[Hashable], among: Collection[str]
) -> Iterator[tuple[tuple[str, str, str], int]]:
    """For each stream and two devices on it: -1 where the first comes first, 1 where it comes last, 0 side by side."""
    places = places_by_fluid(units)
    for stream in period.streams:
        sections = stream_sections(units, places.get((stream.name, stream.is_hot), ()), stream.is_hot)
        spots = {
            str(labels[n]): (s, b, k)
            for s, section in enumerate(sections)
            for b, branch in enumerate(section)
            for k, n in enumerate(branch)
            if labels[n] in among
        }
        for one, other in combinations(sorted(spots), 2):
            here, there = spots[one], spots[other]
            is_parallel = here[0] == there[0] and here[1] != there[1]
            yield (stream.name, one, other), 0 if is_parallel else -1 if here < there else 1


def repiped(case: Case, networks: Sequence[Network], assignment: Assignment) -> set[str]:
    """The existing devices that serve a pair which they never serve today."""
    pairs: dict[Hashable, frozenset[_Pair]] = {device.name: device.pairs for device in case.existing}
    return {
        str(label)
        for network, labels in zip(networks, assignment, strict=True)
        for unit, label in zip(network.piped, labels, strict=True)
        if label in pairs and (unit.hot, unit.cold) not in pairs[label]
    }


def fewest_moved(case: Case, networks: Sequence[Network], assignment: Assignment) -> frozenset[str]:
    """Devices that have to be moved to pipe the networks so. Of two that trade places, either will do."""
    moved = repiped(case, networks, assignment)
    clashes = sorted(pair for pair in reordered(case, networks, assignment) if moved.isdisjoint(pair))
    return frozenset(moved | _cover(clashes, {device.name: device for device in case.existing}))


def _cover(clashes: Sequence[_Pair], devices: dict[str, Installed]) -> set[str]:
    """The fewest devices that include one of each pair, sparing locked ones first, and last those with their own U."""
    if not clashes:
        return set()
    names = [name for pair in clashes for name in pair]
    busiest = max(names, key=names.count)
    rivals = {name for pair in clashes if busiest in pair for name in pair} - {busiest}
    choices = [{busiest}, rivals]
    if names.count(busiest) == 1:
        return {min(pair, key=lambda name: _reluctance({name}, devices)) for pair in clashes}
    covers = (own | _cover([pair for pair in clashes if own.isdisjoint(pair)], devices) for own in choices)
    return min(covers, key=lambda cover: _reluctance(cover, devices))


def _reluctance(names: set[str], devices: dict[str, Installed]) -> tuple[int, int, int]:
    return sum(devices[name].locked for name in names), len(names), sum(bool(devices[name].u) for name in names)
