"""From a fluid's routes to its runs of pipe, each with a valve only if it needs one."""

import random
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from .headers import IN, OUT, Headers, Nozzle
from .parts import SUPPLY, TARGET, End, Periods, each, has
from .routes import Line, Route


@dataclass(eq=False)
class Run:
    """A pipe before it is tagged. `open` is None if it has no valve. `shares` are a split valve's, by period."""

    start: End
    stop: End
    open: Periods | None = None
    shares: Mapping[int, float] = field(default_factory=dict)


def utility_runs(line: Line) -> list[Run]:
    """A utility's devices lie side by side between its supply and its return. Only shared sides need valves."""
    served: dict[str, Periods] = defaultdict(int)
    for p, visits in sorted(line.visits.items()):
        for visit in visits:
            served[visit.device] |= 1 << p
    runs = []
    for name, periods in served.items():
        device, valve = End("device", name), periods if name in line.shared else None
        runs += [Run(SUPPLY, device, valve), Run(device, TARGET, valve)]
    return runs


def stream_runs(line: Line, most_starts: int) -> list[Run]:
    """A stream's runs in the order of flow. The search for few valves ends at the first start that gains nothing."""
    routes = line.routes()
    best = _runs(line, routes, seed=0)
    for seed in range(1, most_starts):
        found = _runs(line, routes, seed)
        if _size(found) >= _size(best):
            break
        best = found
    return _in_order(best)


def _size(runs: list[Run]) -> tuple[int, int]:
    """The count of valves, and then that of pipes."""
    return sum(run.open is not None for run in runs), len(runs)


def _runs(line: Line, routes: Mapping[int, Route], seed: int) -> list[Run]:
    def junction(node: int) -> End:
        return End("junction", str(node))

    headers = Headers(line, routes)
    headers.simplify(random.Random(seed))
    ends: dict[int, End] = {}
    runs = []
    for (stop, side), node in headers.home.items():
        if isinstance(stop, int):
            if side == IN:
                runs.append(Run(junction(node), junction(headers.home[Nozzle(stop, OUT)])))
            continue
        end = End("device", stop) if stop is not None else SUPPLY if side == OUT else TARGET
        if node in headers.guarded:
            ends[node] = end
        else:
            runs.append(Run(end, junction(node)) if side == OUT else Run(junction(node), end))
    for (start, stop), (periods, shares) in _valves(headers).items():
        runs.append(Run(ends.get(start) or junction(start), ends.get(stop) or junction(stop), periods, shares))
    return _without_plain_junctions(runs)


def _valves(headers: Headers) -> dict[tuple[int, int], tuple[Periods | None, dict[int, float]]]:
    """For each link, when its valve is open and what it is set to. One that only shuts off a dead leg is left out."""
    line = headers.line
    valves: dict[tuple[int, int], tuple[Periods | None, dict[int, float]]] = {}
    shared = {node for node, nozzle in headers.guarded.items() if nozzle.stop in line.shared}
    bodies = defaultdict(list)
    for (stop, side), node in headers.home.items():
        if stop is not None:
            bodies[node].append(headers.home[Nozzle(stop, 1 - side)])

    def is_dead_end(node: int, other: int, p: int) -> bool:
        """Whether all that a node is open to in period p lies off the route, and apart from the other node."""
        reached = [node]
        for here in reached:
            if here == other or has(headers.used[here], p):
                return False
            links = (link for way in headers.links for link in way[here].items())
            onward = [*bodies[here], *(there for there, periods in links if has(periods, p))]
            reached += [there for there in onward if there not in reached]
        return True

    for start, stop in headers.all_links():
        periods = headers.links[OUT][start][stop]
        head = headers.guarded[stop].stop if stop in headers.guarded else None
        settings = {} if head is None else headers.settings.get(head, {})
        shares = {p: share for p, share in settings.items() if has(periods, p)}
        if not shares and shared.isdisjoint((start, stop)):
            shut = each(line.flowing & ~periods)
            if all(is_dead_end(start, stop, p) or is_dead_end(stop, start, p) for p in shut):
                headers.links[OUT][start][stop] = headers.links[IN][stop][start] = line.flowing
                valves[start, stop] = None, shares
                continue
        # A branch on standby beside working ones is piped, but shut.
        standby = sum(1 << p for p, share in shares.items() if not share)
        valves[start, stop] = periods & ~standby, shares
    return valves


def _without_plain_junctions(runs: list[Run]) -> list[Run]:
    """Make one run of any two that only continue each other, unless both have a valve."""
    leaving, arriving = _by_end(runs)
    gone = set()
    for end in [end for end in arriving if end.kind == "junction"]:
        if len(arriving[end]) == len(leaving[end]) == 1:
            first, second = arriving[end][0], leaving[end][0]
            if first.open is None:
                first.open, first.shares = second.open, second.shares
            elif second.open is not None:
                continue
            first.stop = second.stop
            arriving[first.stop] = [first if run is second else run for run in arriving[first.stop]]
            gone.add(second)
    return [run for run in runs if run not in gone]


def _by_end(runs: Iterable[Run]) -> tuple[dict[End, list[Run]], dict[End, list[Run]]]:
    leaving, arriving = defaultdict(list), defaultdict(list)
    for run in runs:
        leaving[run.start].append(run)
        arriving[run.stop].append(run)
    return leaving, arriving


def _in_order(runs: list[Run]) -> list[Run]:
    """Each run after those that feed it. Where periods differ in their order, as few as possible come too early."""
    leaving, arriving = _by_end(runs)
    waiting = {end: len(own) for end, own in arriving.items()}
    ordered: list[Run] = []
    reached, passed = [SUPPLY], {TARGET}
    while reached:
        end = min(reached, key=lambda end: waiting.get(end, 0))
        reached.remove(end)
        passed.add(end)
        for run in sorted(leaving[end], key=lambda run: (run.stop.kind, len(run.stop.name), run.stop.name)):
            ordered.append(run)
            waiting[run.stop] -= 1
            if run.stop not in passed and run.stop not in reached:
                reached.append(run.stop)
    return ordered


def flowing_periods(runs: list[Run], flowing: Periods) -> list[Periods]:
    """For each run, the periods in which it lies on an open way from the supply to the target."""
    fed, drained = defaultdict(int, {SUPPLY: flowing}), defaultdict(int, {TARGET: flowing})
    masks = [flowing if run.open is None else run.open for run in runs]
    before = None
    while before != (now := (sum(fed.values()), sum(drained.values()))):
        before = now
        for run, periods in zip(runs, masks, strict=True):
            fed[run.stop] |= fed[run.start] & periods
        for run, periods in zip(reversed(runs), reversed(masks), strict=True):
            drained[run.start] |= drained[run.stop] & periods
    return [fed[run.start] & periods & drained[run.stop] for run, periods in zip(runs, masks, strict=True)]
