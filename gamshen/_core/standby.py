"""Keeping a device with one match piped, on standby, in every period in which both of its fluids flow."""

from collections import defaultdict
from collections.abc import Collection, Hashable, Mapping
from dataclasses import replace

from .case import Case
from .network import Unit, stream_sections

# For each device, what it is piped for in each period.
Piping = Mapping[Hashable, list[Unit | None]]


def add_standby(case: Case, piping: Piping) -> None:
    """Fill the periods in which a device with one match is not yet piped. No other unit changes its place."""
    added: dict[tuple[int, str, bool], set[Hashable]] = defaultdict(set)
    branched = set()
    for device, units in piping.items():
        piped = [unit for unit in units if unit]
        branched |= {(unit.hot, True) for unit in piped if unit.hot_branch}
        branched |= {(unit.cold, False) for unit in piped if unit.cold_branch}
        if len({unit.match for unit in piped}) != 1:
            continue
        hot, cold, stage = piped[0].match
        for p, period in enumerate(case.periods):
            if not units[p] and period.has_pair(hot, cold):
                units[p] = Unit(hot, cold, stage, 0.0, None, None)
                added[p, hot, True].add(device)
                added[p, cold, False].add(device)
    for (p, stream, is_hot), devices in added.items():
        if (stream, is_hot) in branched:
            _restore_branches(piping, p, stream, is_hot, devices)


def with_existing_on_standby(case: Case) -> Case:
    """Return the case with that rule applied to its existing devices."""
    piping: Piping = {device.name: list(device.piping) for device in case.existing}
    add_standby(case, piping)
    return replace(case, existing=tuple(replace(d, piping=tuple(piping[d.name])) for d in case.existing))


def _restore_branches(piping: Piping, p: int, stream: str, is_hot: bool, added: set[Hashable]) -> None:
    """Label a stream's branches in period `p` as in a period where the added devices work, if that moves no unit.

    Otherwise each added device stays a branch by itself, which never changes the order of the others.
    """
    here = {device: unit for device, units in piping.items() if (unit := units[p]) and unit.match[not is_hot] == stream}

    def labels_in(q: int) -> dict[Hashable, str | None]:
        there = ((device, piping[device][q]) for device in here)
        return {device: unit.branch(is_hot) for device, unit in there if unit and unit.match == here[device].match}

    others = [labels_in(q) for q in range(len(piping[next(iter(added))])) if q != p]
    labels = max(others, key=lambda labels: (sum(map(bool, labels.values())), len(labels)))
    relabelled = dict(here)
    for device, label in labels.items():
        unit = here[device]
        relabelled[device] = replace(unit, hot_branch=label) if is_hot else replace(unit, cold_branch=label)
    seats = [(unit.branch(is_hot), unit.stage) for unit in relabelled.values() if unit.branch(is_hot)]
    if len(set(seats)) == len(seats) and _layout(here, is_hot, added) == _layout(relabelled, is_hot, added):
        for device, unit in relabelled.items():
            piping[device][p] = unit


def _layout(
    piped: Mapping[Hashable, Unit], is_hot: bool, left_out: Collection[Hashable]
) -> list[set[tuple[Hashable, ...]]]:
    """Return how devices lie along a stream, in a form that is equal wherever the stream flows the same way."""
    devices, units = list(piped), list(piped.values())
    layout: list[set[tuple[Hashable, ...]]] = []
    for section in stream_sections(units, range(len(units)), is_hot):
        branches = {tuple(devices[n] for n in branch if devices[n] not in left_out) for branch in section} - {()}
        if len(branches) > 1 or any(piped[d].fraction(is_hot) < 1 for branch in branches for d in branch):
            layout.append(branches)
        else:
            layout += [{(device,)} for branch in branches for device in branch]
    return layout
