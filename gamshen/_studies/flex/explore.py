"""The search for the nearest point of drift at which one period cannot be run.

A point's distance is its largest multiple. The only evidence is whether a point runs, and if not, how many kW its
streams miss. Where nothing fails there is no slope to follow, so the search climbs from points that fail further out,
and comes back in along the ray to each summit.

A point is first run quickly, by following the last one that ran. That may miss a way to run it. So a failure that is
to be reported is proved, or else searched in earnest.
"""

import math
import random
from collections.abc import Callable, Collection, Iterable, Iterator
from dataclasses import replace
from itertools import product

from ..._core.case import Case
from ..._core.design import Design
from ..._search.fixed.parts import independent_parts, only
from ..._search.operating import IsOver, Operation, as_designed, follow, never, operate
from .drift import Point, axes_of, drifted_period

# An index under this is rounding, and counts as 0. Any other is found to this share of itself.
LEAST_INDEX, _PRECISION = 1e-3, 5e-5
# And a limit that lies beyond the index, to this share.
_ROUGH_PRECISION = 5e-3
# Every corner is tried if there are no more than this. Otherwise so many random ones are, at each distance.
_ALL_CORNERS, _SOME_CORNERS = 64, 16
# Climbs start so many times further out than the nearest failure so far.
_FURTHER = (1.3, 2.5)
_MOST_CLIMBS = 3
_WORSE = 2e-4  # a climb moves on where the shortfall is larger by this share
# Steps along a single figure's ray, if it is the only one, and at least. A flow may fail in a narrow stretch alone.
_RAY_STEPS = {"F": (80, 2), "T in": (16, 1), "h": (1, 1)}
# Random points inside the range, in a pass: for each figure, and at most.
_INSIDE, _MOST_INSIDE = 12, 48
# The effort of `operate` at the failure that sets the index, and at one that sets only what a figure allows alone.
_EFFORT, _LIGHT_EFFORT = 0.2, 0.0
# A failure is proved this much further out, as a share and as a multiple. Any nearer, it is within the tolerances.
_PROVED_BEYOND = 0.01


class StoppedError(Exception):
    """The search has to end, and needed another point."""


def distance(point: Point) -> float:
    return max(map(abs, point), default=0.0)


def at_distance(point: Point, multiple: float) -> Point:
    """On the same ray."""
    length = distance(point)
    return tuple(z / length * multiple for z in point)


def _with(point: Point, n: int, multiple: float) -> Point:
    return (*point[:n], multiple, *point[n + 1 :])


def _drifting_part(case: Case) -> Case:
    """The rest of the plant runs as it does without drift, so it is never run again."""
    drifting = {member.name for axis in axes_of(case, case.periods[0]) for member in axis.members}
    return only(case, {name for part in independent_parts(case) if part & drifting for name in part})


class Explorer:
    """For a case of one period. All that was tried within `index` runs; `failure` is the nearest point that does not.

    `index` starts at `reach`, or where a supply reaches its target if that is nearer, and only falls. Any method that
    has to run a point raises StoppedError once `is_over`.
    """

    def __init__(self, case: Case, reach: float, start: Operation | None = None, is_over: IsOver = never) -> None:
        self.case, self.axes = case, axes_of(case, case.periods[0])
        self.part = _drifting_part(case)
        self.index = min([reach, *(axis.wall(way) for axis in self.axes for way in axis.ways)])
        self.failure: Point | None = None
        self.origin: Point = (0.0,) * len(self.axes)
        self.trials: dict[Point, Operation] = {}
        self._start, self._is_over, self._reach = start, is_over, self.index
        # Until the first look at all figures together is done, the index rests on quick runs alone.
        self._is_hasty = True
        self._draw = random.Random(0)
        self._ends = [axis.ends for axis in self.axes]
        self._free = [n for n, ends in enumerate(self._ends) if len(ends) > 1]

    def case_at(self, point: Point) -> Case:
        return replace(self.case, periods=(drifted_period(self.case.periods[0], self.axes, point),))

    def _part_at(self, point: Point) -> Case:
        return replace(self.part, periods=(drifted_period(self.part.periods[0], self.axes, point),))

    def operation(self, point: Point) -> Operation:
        if point not in self.trials:
            case = self._part_at(point)
            self._record(point, follow(case, self._start) if self._start else operate(case, cheapest=False))
        return self.trials[point]

    def surely_fails(self, point: Point, effort: float = _EFFORT) -> bool:
        """Whether it is proved to fail, there or just beyond, or else fails a longer search too."""
        if not self.fails(point):
            return False
        beyond = at_distance(point, distance(point) * (1 + _PROVED_BEYOND) + _PROVED_BEYOND)
        if self.operation(beyond).is_impossible:
            return True
        found = operate(self._part_at(point), cheapest=False, start=self._start, effort=effort, is_over=self._is_over)
        self._record(point, found)
        return not found.runs

    def _record(self, point: Point, operation: Operation) -> None:
        if self._is_over():
            raise StoppedError
        self.trials[point] = operation
        self._start = operation if operation.runs else self._start

    def fails(self, point: Point) -> bool:
        return not self.operation(point).runs

    def missing(self, point: Point) -> frozenset[str]:
        return frozenset(name for name, heat in self.operation(point).misses.items() if heat > 0)

    def shortfall(self, point: Point, streams: Collection[str] | None = None) -> float:
        """In kW, over these streams or over all."""
        misses = self.operation(point).misses
        return float(sum(heat for name, heat in misses.items() if not streams or name in streams))

    def corners(self, multiple: float) -> list[Point] | None:
        """All of them, or None if there are too many."""
        if math.prod(map(len, self._ends)) > _ALL_CORNERS:
            return None
        return [tuple(multiple * end for end in ends) for ends in product(*self._ends)]

    def along(self, n: int, way: float, reach: float) -> float | None:
        """How far one figure may drift by itself, or None if it runs all the way. Steps are shortest near nominal."""
        most, fewest = _RAY_STEPS[self.axes[n].kind]
        steps, safe = max(fewest, most // sum(len(axis.ways) for axis in self.axes)), 0.0
        for multiple in (reach * (step / steps) ** 2.5 for step in range(1, steps + 1)):
            point = _with(self.origin, n, way * multiple)
            if self.fails(point) and (found := self._close_in(point, safe)) < multiple:
                return found
            safe = multiple
        return None

    def combine(self) -> None:
        """Lower the index by what figures do together: at the corners, and inside the range."""
        self._look_around()
        was_hasty, self._is_hasty = self._is_hasty, False
        if was_hasty and self.failure and not self.surely_fails(self.failure):
            self.index, self.failure = self._reach, None
            self.trials = {point: operation for point, operation in self.trials.items() if operation.runs}
            self._look_around()

    def _look_around(self) -> None:
        if self.axes and self.index and self.corners(1.0) is None:
            self._try(self.likely_corners(self.index))
            climbed: set[str] = set()
            for further in _FURTHER:
                self._try(self.summits(further * self.index, climbed))
        while self.axes and self.index:
            self._try(self.corners(self.index) or ())
            self._polish()
            before = self.index
            self._try(self.corners(self.index) or ())
            self.look_inside()
            if self.index == before:
                break

    def look_inside(self) -> None:
        """Lower the index by random points inside the range."""
        self._try(self._inside() for _ in range(min(_INSIDE * len(self._free), _MOST_INSIDE)))

    def summits(self, multiple: float, climbed: set[str]) -> Iterator[Point]:
        """Corners at this distance that cannot be run: for each stream that misses, the worst that a climb finds.

        Streams in `climbed` are passed over, and the others join it.
        """
        drawn = (tuple(multiple * self._draw.choice(ends) for ends in self._ends) for _ in range(_SOME_CORNERS))
        corners = self.corners(multiple) or [*self.likely_corners(multiple), *drawn]
        failing = sorted(filter(self.fails, filter(distance, corners)), key=self.shortfall, reverse=True)
        for _ in range(_MOST_CLIMBS):
            start = next((point for point in failing if self.missing(point) - climbed), None)
            if start is None:
                break
            stream = max(sorted(self.missing(start) - climbed), key=self.operation(start).misses.__getitem__)
            climbed.add(stream)
            yield self._climb(start, [stream])
        # Such as those that fail a Minimum duty.
        yield from (point for point in failing if not self.missing(point))

    def worst_on_ray(self, failure: Point, reach: float) -> Point:
        """Between a failing point and that distance. Further out need not be worse."""
        near = distance(failure)
        return max((at_distance(failure, near + (reach - near) * n / 8) for n in range(8, -1, -1)), key=self.shortfall)

    def essentials(self, point: Point, fails: Callable[[Point], object]) -> Point:
        """A failing point, with every figure back at nominal that it fails without."""
        for n in sorted(range(len(point)), key=lambda n: abs(point[n])):
            simpler = _with(point, n, 0.0)
            if point[n] and distance(simpler) and fails(simpler):
                point = simpler
        return point

    def likely_corners(self, multiple: float) -> list[Point]:
        """Where there is most heat to spare and least, and where the duties are largest and smallest."""
        leaders = [axis.leader for axis in self.axes]

        def corner(hot_supply: int, hot_flow: int, cold_supply: int, cold_flow: int) -> Point:
            signs = {"T in": (cold_supply, hot_supply), "F": (cold_flow, hot_flow), "h": (-1, -1)}
            picks = (max if signs[one.figure][one.stream.is_hot] > 0 else min for one in leaders)
            return tuple(multiple * pick(ends) for pick, ends in zip(picks, self._ends, strict=True))

        corners = corner(1, 1, 1, -1), corner(-1, -1, -1, 1), corner(1, 1, -1, 1), corner(-1, -1, 1, -1)
        return list(dict.fromkeys(filter(distance, corners)))

    def _inside(self) -> Point:
        """A flow is the likeliest to be worst in mid-range."""
        multiple = self.index * min(1.0, 2 * self._draw.random())
        point = [multiple * self._draw.choice(ends) for ends in self._ends]
        for n in self._free:
            if self._draw.random() < (0.6 if self.axes[n].kind == "F" else 0.25):
                point[n] = multiple * self._draw.uniform(min(self._ends[n]), max(self._ends[n]))
        return tuple(point)

    def _try(self, points: Iterable[Point]) -> None:
        for point in points:
            if not self.index:
                return
            if distance(point) > self.index:
                point = at_distance(point, self.index)
            if distance(point) and self.fails(point):
                self._close_in(point)

    def _polish(self) -> None:
        """Just beyond the index only one thing fails, and whatever makes it worse brings it nearer."""
        before = math.inf
        while self.failure and 0 < self.index < 0.98 * before:
            before, multiple = self.index, 1.02 * self.index
            pairs = zip(at_distance(self.failure, multiple), self.axes, strict=True)
            fouled = tuple(-multiple if axis.kind == "h" else z for z, axis in pairs)
            self._try([self._climb(fouled, finely=True)])

    def _climb(self, point: Point, streams: Collection[str] = (), *, finely: bool = False) -> Point:
        """Move one figure at a time to where the streams miss most: to either end, or also by steps."""
        multiple = distance(point)
        short = multiple / 50

        def worst(n: int, *multiples: float) -> Point:
            low, high = multiple * min(self._ends[n]), multiple * max(self._ends[n])
            others = (_with(point, n, min(max(z, low), high)) for z in multiples)
            best = max(filter(distance, others), key=lambda other: self.shortfall(other, streams), default=point)
            return best if self.shortfall(best, streams) > (1 + _WORSE) * self.shortfall(point, streams) else point

        for n in self._free:
            point = worst(n, -multiple, multiple)
            may_lie_inside = finely and (self.axes[n].kind == "F" or abs(point[n]) < multiple)
            step = multiple / 4 if may_lie_inside and worst(n, point[n] - short, point[n] + short) != point else 0.0
            while step > short:
                before, point = point, worst(n, point[n] - step, point[n] + step)
                step /= 3 if point == before else 1
        return point

    def _close_in(self, point: Point, safe: float = 0.0) -> float:
        """How far the ray to a failing point runs, beyond a multiple that is known to be safe. The index follows."""
        safe, failure = self._narrowed(point, safe, self.fails)
        effort = _EFFORT if safe < self.index else _LIGHT_EFFORT
        if not self._is_hasty and not self.surely_fails(failure, effort):
            if not self.surely_fails(point, effort):
                return distance(point)
            safe, failure = self._narrowed(point, distance(failure), lambda other: self.surely_fails(other, effort))
        if distance(failure) <= self.index:
            self.index, self.failure = safe, failure
        return max(safe, self.index)

    def _narrowed(self, point: Point, safe: float, fails: Callable[[Point], bool]) -> tuple[float, Point]:
        """The furthest multiple found to run on the ray to a failing point, and the nearest failure.

        Every other step goes to where the last two shortfalls extrapolate to nothing, and the rest halve the gap.
        """
        failing, may_guess = [point], True
        # A design on its limits fails at once in many ways.
        if not safe and fails(nearest := at_distance(point, min(LEAST_INDEX, distance(point)))):
            return 0.0, nearest
        while True:
            gap, precision = distance(failing[-1]) - safe, _PRECISION if safe < self.index else _ROUGH_PRECISION
            if gap <= precision * safe or safe + gap <= LEAST_INDEX:
                break
            guess = self._extrapolated(failing) if may_guess else None
            may_guess = guess is None
            if guess is None:
                multiples = [safe + gap / 2]
            else:
                multiples = [max(guess * (1 + 0.45 * precision), 0.99 * LEAST_INDEX), guess * (1 - 0.45 * precision)]
            for multiple in multiples:
                if safe < multiple < distance(failing[-1]) and distance(failing[-1]) > LEAST_INDEX:
                    if fails(nearer := at_distance(point, multiple)):
                        failing.append(nearer)
                    else:
                        safe = multiple
        # A design that is just large enough for the full deviations has an index of 1, and not of 0.9999.
        if safe < (rounded := round(safe, 2)) < distance(failing[-1]) and not fails(at_distance(point, rounded)):
            safe = rounded
        return (safe if safe >= LEAST_INDEX else 0.0), failing[-1]

    def _extrapolated(self, failing: list[Point]) -> float | None:
        if len(failing) < 2:
            return None
        (far, more), (near, less) = ((distance(point), self.shortfall(point)) for point in failing[-2:])
        return near - less * (far - near) / (more - less) if more > less else None


def explorers_of(design: Design, reach: float, is_over: IsOver = never) -> list[Explorer]:
    """One for each period of the design as installed, starting from its own duties."""
    case = design.as_installed()
    alone = (case.in_period(p) for p in range(len(case.periods)))
    return [Explorer(own, reach, as_designed(_drifting_part(own), design, p), is_over) for p, own in enumerate(alone)]
