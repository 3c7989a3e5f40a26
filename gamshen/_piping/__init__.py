"""One piping for all of a design's periods: pipes, junctions and tagged valves."""

import weakref
from collections import defaultdict
from collections.abc import Iterator, Mapping
from itertools import count

from .._core.design import Design
from .._core.fluids import Utility
from .._core.hardware import Device
from .._core.service import Service
from .parts import End, Periods, Pipe, Piping, Position, Valve, ValveKind, each, has
from .routes import Line, lines_of
from .runs import Run, flowing_periods, stream_runs, utility_runs

__all__ = ["End", "Pipe", "Piping", "Valve", "piping_of"]

# The usual letters of a P&ID: for an on-off valve, and for those that hold a flow and a temperature.
_LETTERS: dict[ValveKind, str] = {"isolation": "XV", "split": "FV", "bypass": "TV"}
# The most starts of the search for few valves, times the count of units in all periods. There is always one start.
_SEARCH_WORK = 6000

# The workbook, the JSON and the pictures all ask for a design's piping. It is kept for as long as the design lives.
_known: dict[int, Piping] = {}


def piping_of(design: Design) -> Piping:
    """The same design always gets the same piping."""
    if id(design) not in _known:
        _known[id(design)] = _pipe(design)
        weakref.finalize(design, _known.pop, id(design))
    return _known[id(design)]


def _pipe(design: Design) -> Piping:
    periods, starts = len(design.networks), _SEARCH_WORK // max(1, sum(map(len, design.services)))
    tags = {kind: map(f"{letters}{{}}".format, count(1)) for kind, letters in _LETTERS.items()}
    taken = {device.name.casefold() for device in design.devices}
    junctions = (End("junction", f"J{n}") for n in count(1) if f"j{n}" not in taken)
    pipes = []
    for line in lines_of(design):
        runs = utility_runs(line) if line.is_utility else stream_runs(line, starts)
        valves = [_valve(line, run, periods, tags) for run in runs]
        own = dict.fromkeys(run.start for run in runs if run.start.kind == "junction")
        named = dict(zip(own, junctions, strict=False))
        for run, valve, flowing in zip(runs, valves, flowing_periods(runs, line.flowing), strict=True):
            start, stop = (named.get(end, end) for end in (run.start, run.stop))
            is_open = (1 << periods) - 1 if run.open is None else run.open
            pipes.append(Pipe(line.fluid, line.is_hot, start, stop, is_open, flowing, valve))
    in_pipes = sorted((pipe.valve for pipe in pipes if pipe.valve), key=lambda valve: valve.kind)
    return Piping(tuple(pipes), (*in_pipes, *_bypass_valves(design, pipes, tags["bypass"])))


def _valve(line: Line, run: Run, periods: int, tags: Mapping[ValveKind, Iterator[str]]) -> Valve | None:
    """A valve that sets a split in any period is a split valve. So is any on a stream that has no changeover."""
    if run.open is None:
        return None
    kind: ValveKind = "isolation" if line.has_changeover and not any(run.shares.values()) else "split"
    positions: list[Position] = ["shut"] * periods
    for p in each(run.open):
        positions[p] = run.shares.get(p, "open")
    device = next((end.name for end in (run.stop, run.start) if end.kind == "device"), None)
    return Valve(next(tags[kind]), kind, (line.fluid,), line.is_hot, device, tuple(positions))


def _bypass_valves(design: Design, pipes: list[Pipe], tags: Iterator[str]) -> Iterator[Valve]:
    """One valve for each side that is ever bypassed, whichever fluid is in it."""
    passing: dict[tuple[str, bool], dict[str, Periods]] = defaultdict(lambda: defaultdict(int))
    for pipe in pipes:
        if pipe.stop.kind == "device":
            passing[pipe.stop.name, pipe.is_hot][pipe.fluid] |= pipe.flowing
    services = {(s.device.name, p): s for p, own in enumerate(design.services) for s in own}
    for device in design.devices:
        shares: dict[bool, dict[int, float]] = {True: {}, False: {}}
        for p, unit in enumerate(device.units):
            if unit and (advice := _advised_bypass(services[device.name, p])):
                shares[advice[0]][p] = advice[1]
        for p, sides in _without_duty(design, device, passing):
            shares[max(sides, key=lambda is_hot: len(shares[is_hot]))][p] = 1.0
        for is_hot, own in shares.items():
            if own:
                positions: tuple[Position, ...] = tuple(own.get(p, "shut") for p in range(len(device.units)))
                bypassed = sum(1 << p for p in own)
                fluids = tuple(fluid for fluid, flowing in passing[device.name, is_hot].items() if flowing & bypassed)
                yield Valve(next(tags), "bypass", fluids, is_hot, device.name, positions)


def _advised_bypass(service: Service) -> tuple[bool, float] | None:
    """Whether it is on the hot side, and its share of the flow."""
    if service.control == "hot bypass" and service.hot_bypass:
        return True, float(service.hot_bypass.fraction)
    if service.control == "cold bypass" and service.cold_bypass:
        return False, float(service.cold_bypass.fraction)
    return None


def _without_duty(
    design: Design, device: Device, passing: dict[tuple[str, bool], dict[str, Periods]]
) -> Iterator[tuple[int, list[bool]]]:
    """The periods in which fluids reach both sides of a device with no duty, each with the sides that could go round.

    A heater has none: it is throttled right down.
    """
    for p, period in enumerate(design.case.periods):
        if not device.units[p]:
            sides = (
                (hot, name, flowing) for hot in (True, False) for name, flowing in passing[device.name, hot].items()
            )
            fluids = [period.fluid(name, is_hot) for is_hot, name, flowing in sides if has(flowing, p)]
            if len(fluids) == 2 and not isinstance(fluids[0], Utility):
                yield p, [fluid.is_hot for fluid in fluids if not isinstance(fluid, Utility)]
