"""The piping of a plant in which only some of a retrofit's changes have been made.

The design and today's plant each number their stages and name their branches in their own way. A device that is piped
alike in both ties the two together.
"""

from collections import defaultdict
from collections.abc import Collection, Iterator
from dataclasses import replace
from itertools import pairwise, permutations, product

from ..._core.design import Design, Device
from ..._core.network import Match, Unit
from ..._core.stages import Numbering

_Piping = dict[str, Unit]  # of one period, by device
_Place = tuple[str, Match]  # a device, and one of its matches
_SIDES = (True, False)  # whether it is the hot one


def partly_built(design: Design, today: Design, done: Collection[str]) -> Design:
    """The hardware with only the devices in `done` changed. Its networks are still the design's, until it is run."""
    final, old = {device.name: device for device in design.devices}, {device.name: device for device in today.devices}
    devices = old | {name: final[name] for name in final if name in done}
    periods = [_sources(final, old, done, p) for p in range(len(design.networks))]
    merged = [_with_branches(designed, present) for designed, present in periods]

    # A match keeps one stage in all periods, or its device would seem to change over.
    matches = {(name, unit.match) for piping in merged for name, unit in piping.items()}
    numbering = Numbering(dict.fromkeys(matches, range(1, len(matches) + 1)))
    streams = {stream.name for period in design.case.periods for stream in period.streams}
    # Where the two sources disagree the design's order holds. A plant that is then wrong fails its rating.
    for source in (0, 1):
        for sources, piping in zip(periods, merged, strict=True):
            for order in _orders(sources[source], piping, streams):
                numbering.require(order)
    for p, (designed, present) in enumerate(periods):
        for hotter, colder in _strangers(designed, present, devices, p, streams):
            if not numbering.require((hotter, colder, 1)):
                numbering.require((colder, hotter, 1))

    def piped(name: str) -> Iterator[Unit | None]:
        for piping in merged:
            unit = piping.get(name)
            yield unit and replace(unit, stage=numbering.stages[name, unit.match])

    return replace(design, devices=tuple(replace(d, piping=tuple(piped(name))) for name, d in devices.items()))


def _sources(
    final: dict[str, Device], old: dict[str, Device], done: Collection[str], p: int
) -> tuple[_Piping, _Piping]:
    """In one period: the devices that lie where the design has them, and those that lie where they do today."""
    designed = {name: unit for name, device in final.items() if (unit := device.piping[p])}
    present = {name: unit for name, device in old.items() if (unit := device.piping[p])}
    alike = {
        n for n in designed if n in present and not final[n].moved and designed[n].match[:2] == present[n].match[:2]
    }
    return (
        {name: unit for name, unit in designed.items() if name in alike or name in done},
        {name: unit for name, unit in present.items() if name in alike or name not in done},
    )


def _with_branches(designed: _Piping, present: _Piping) -> _Piping:
    """All of a period's units. A branch of today takes its name in the design, if a device on it has one there."""
    merged = present | designed
    for is_hot in _SIDES:
        branches = {name: (_fluid(unit, is_hot), unit.branch(is_hot)) for name, unit in present.items()}
        names = {branches[n]: own for n in present if n in designed and (own := designed[n].branch(is_hot))}
        for name, branch in branches.items():
            if branch[1] and not (name in designed and designed[name].branch(is_hot)):
                label = names.get(branch, f"{branch[1]} today")
                unit = merged[name]
                merged[name] = replace(unit, hot_branch=label) if is_hot else replace(unit, cold_branch=label)
    return merged


def _orders(source: _Piping, merged: _Piping, streams: set[str]) -> Iterator[tuple[_Place, _Place, int]]:
    """The order that one of the two sources has along each stream: two units, and the least step in stage between.

    Two branches lie in parallel as long as each begins no later than the other ends.
    """
    for is_hot in _SIDES:
        branches: dict[tuple[str, str | None, str | None], list[str]] = defaultdict(list)
        for name, unit in sorted(source.items(), key=lambda item: item[1].stage):
            if _fluid(unit, is_hot) in streams:
                branches[_fluid(unit, is_hot), unit.branch(is_hot), None if unit.branch(is_hot) else name].append(name)
        steps = [(one, other, 1) for names in branches.values() for one, other in pairwise(names)]
        for (key, one), (other_key, other) in permutations(branches.items(), 2):
            if key[0] == other_key[0] and source[one[-1]].stage < source[other[0]].stage:
                steps.append((one[-1], other[0], 1))
            elif key[0] == other_key[0] and source[one[0]].stage <= source[other[-1]].stage:
                steps.append((one[0], other[-1], 0))
        yield from (((one, merged[one].match), (other, merged[other].match), step) for one, other, step in steps)


def _strangers(
    designed: _Piping, present: _Piping, devices: dict[str, Device], p: int, streams: set[str]
) -> Iterator[list[_Place]]:
    """The pairs on one stream that neither source orders, since each has only one of the two. The hotter is first."""

    def temperature(name: str, is_hot: bool) -> float:
        unit = devices[name].units[p]
        return (unit.hot if is_hot else unit.cold).t_in if unit else 0.0

    for one, other, is_hot in product(sorted(designed.keys() - present), sorted(present.keys() - designed), _SIDES):
        fluid = _fluid(designed[one], is_hot)
        if fluid in streams and fluid == _fluid(present[other], is_hot):
            places = [(one, designed[one].match), (other, present[other].match)]
            yield places if temperature(one, is_hot) >= temperature(other, is_hot) else places[::-1]


def _fluid(unit: Unit, is_hot: bool) -> str:
    return unit.hot if is_hot else unit.cold
