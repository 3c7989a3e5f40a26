"""A design that withstands drift: find points that it cannot run, design for them too, and repeat.

Each such point joins the case as a period of no duration with its parent's piping. What only those periods need is
on standby in the parent, so they can be dropped again, and the areas kept.
"""

import math
import time
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import islice

from ..._core.case import Case, Period
from ..._core.design import Design, assemble
from ..._core.flexibility import CAP, Findings
from ..._core.study import Reserve, Study
from ..._errors import InfeasibleError, InputError
from ..._options import Options
from ..._progress import Progress
from ..._search.solver import JointSearch
from ..._search.workers import Workers
from ..._targets.feasibility import check_feasible
from .drift import Point, check_uncertainty
from .explore import Explorer, at_distance
from .index import at_target, period_index

# Points are designed for a little beyond the index that is wanted, which is itself found only to a tolerance.
_MARGIN = 1.002
_POINTS_A_ROUND = 2  # in each period
_MOST_ROUNDS = 20
# A round that takes in new points has this share of a whole solve's effort, or of the time that is left.
_EFFORT, _TIME_SHARE = 0.15, 0.15
# Once a design withstands the drift, a longer round looks for a cheaper one, and leaves time to mend it.
_LONG_EFFORT, _LONG_TIME_SHARE = 0.5, 0.5
_SHORTEST_ROUND = 0.5  # seconds
# Less spare area than this share of a device is not worth a line.
_SPARE = 0.005


def check_reachable(case: Case, wanted: float) -> None:
    """Raises InputError if the deviations cannot be studied, and InfeasibleError if no design can have this index."""
    check_uncertainty(case)
    if wanted > CAP:
        raise InputError(f"The flexibility must be at most {CAP:g}, not {wanted:g}. For more, type larger deviations.")
    check_feasible(case, "joint")
    obstacles = [found for p in range(len(case.periods)) for found in _ceilings(Explorer(case.in_period(p), wanted))]
    if obstacles:
        most, reasons = min(obstacles)
        raise InfeasibleError(
            f"No design has a flexibility index of {wanted:g}: it cannot be above {most:.3g}.", *reasons
        )


def _ceilings(explorer: Explorer) -> Iterator[tuple[float, Sequence[str]]]:
    """Multiples within the explorer's reach at which the streams and utilities alone rule out any design, and why."""
    case, name = explorer.case, explorer.case.periods[0].name
    for axis in explorer.axes:
        if (wall := min(map(axis.wall, axis.ways))) < explorer.index:
            yield wall, [f"In {name}, {at_target(case, axis)}"]

    def problems(point: Point) -> Sequence[str]:
        try:
            check_feasible(explorer.case_at(point), "joint")
        except InfeasibleError as error:
            return error.problems
        return ()

    for corner in filter(problems, explorer.likely_corners(explorer.index)):
        possible, impossible = 0.0, explorer.index
        while impossible - possible > 1e-4 * explorer.index:
            middle = (possible + impossible) / 2
            possible, impossible = (possible, middle) if problems(at_distance(corner, middle)) else (middle, impossible)
        needed = explorer.essentials(corner, problems)
        drift = ", ".join(axis.drifted(z).phrase(case) for axis, z in zip(explorer.axes, needed, strict=True) if z)
        yield impossible, [f"With {drift}: {problem}" for problem in problems(needed)]


def add_reserve(
    study: Study, wanted: float, options: Options, workers: Workers, progress: Progress, deadline: float
) -> Study:
    """The study with a design whose index is at least `wanted`. Raises InfeasibleError with what stops that."""
    without = study.design
    before = _findings(without)[0]
    if before.index >= wanted:
        return replace(study, reserve=Reserve(wanted, before.index, before.is_proved, without, before.index, ()))
    design, after = _Rounds(without, wanted, options, workers, progress, deadline).run()
    reserve = Reserve(wanted, after.index, after.is_proved, without, before.index, tuple(_additions(design)))
    return replace(study, design=design, paper_design=None, alternatives=(), reserve=reserve)


def _findings(design: Design) -> tuple[Findings, list[Explorer]]:
    """As `flex` would give them."""
    case = design.as_installed()
    explorers = [Explorer(case.in_period(p), CAP) for p in range(len(case.periods))]
    return Findings(case, tuple(map(period_index, explorers))), explorers


class _Rounds:
    def __init__(
        self, without: Design, wanted: float, options: Options, workers: Workers, progress: Progress, deadline: float
    ) -> None:
        self.case, self.wanted, self.deadline = without.case, wanted, deadline
        self.options, self.workers, self.progress = options, workers, progress
        self.points: list[Period] = []
        self.latest = without
        self.best: tuple[Design, Findings] | None = None

    def run(self) -> tuple[Design, Findings]:
        whole, obstacle = self.latest, [f"It was still not reached after {_MOST_ROUNDS} rounds of design."]
        for number in range(1, _MOST_ROUNDS + 1):
            is_first_success, count = self.best is None, len(self.points)
            self._examine(is_first=number == 1)
            is_mending = len(self.points) > count
            if self.workers.stop.is_set() or self.deadline - time.monotonic() < _SHORTEST_ROUND * bool(self.best):
                obstacle = ["The time ran out: allow a longer --time-limit."]
                break
            if not (is_mending or is_first_success or self.deadline < math.inf):
                break
            found, obstacles = self._search(self.latest if is_mending else whole, number, is_mending)
            if not found:
                obstacle = obstacles
                break
            whole, self.latest = found, _without_points(self.case, found)
        if self.best:
            return self.best
        if self.workers.stop.is_set():
            raise KeyboardInterrupt
        tightest = _findings(self.latest)[0].tightest
        raise InfeasibleError(
            f"No design with a flexibility index of {self.wanted:g} was found.",
            *obstacle,
            f"The last design has an index of {tightest.index:.3g}, in {tightest.name}. {tightest.limit}",
        )

    def _examine(self, *, is_first: bool) -> None:
        """Add points that the latest design cannot run, or else keep it. Corners are quicker, so they come first."""
        if self.best and self.latest.tac >= self.best[0].tac:
            return
        case, reach, count = self.latest.as_installed(), _MARGIN * self.wanted, len(self.points)
        for p in range(len(case.periods)):
            explorer = Explorer(case.in_period(p), self.wanted)
            likely = filter(explorer.fails, explorer.likely_corners(self.wanted))
            for point in islice(likely if is_first else explorer.summits(self.wanted), _POINTS_A_ROUND):
                self._add(explorer, at_distance(point, reach))
        if len(self.points) > count:
            return
        findings, explorers = _findings(self.latest)
        if findings.index >= self.wanted:
            self.best = self.latest, findings
        for explorer in explorers:
            if explorer.failure and explorer.index < self.wanted:
                self._add(explorer, explorer.worst_on_ray(explorer.failure, reach))

    def _add(self, explorer: Explorer, point: Point) -> None:
        period = explorer.case_at(point).periods[0]
        name = f"{period.name} (drift {len(self.points) + 1})"
        self.points.append(replace(period, name=name, share=0.0, parent=period.name))

    def _search(self, start: Design, number: int, is_mending: bool) -> tuple[Design | None, list[str]]:
        options, now = self.options, time.monotonic()
        effort, share = (_EFFORT, _TIME_SHARE) if is_mending else (_LONG_EFFORT, _LONG_TIME_SHARE)
        search = JointSearch(
            _with_points(self.case, self.points),
            options.timesharing,
            start,
            options.seed + number,
            self.workers,
            lambda done, cost: self.progress.update(f"Flexibility, round {number}", done, cost),
            series=options.series_branches,
        )
        found = search.run(now + share * (self.deadline - now), effort)
        return found, [] if found else search.obstacles()


def _with_points(case: Case, points: Sequence[Period]) -> Case:
    names = [period.name for period in case.periods]
    parents = [names.index(point.parent or "") for point in points]
    existing = tuple(replace(d, piping=(*d.piping, *(d.piping[p] for p in parents))) for d in case.existing)
    return replace(case, periods=(*case.periods, *points), existing=existing)


def _without_points(case: Case, design: Design) -> Design:
    count = len(case.periods)
    return assemble(
        case,
        [rated.network for rated in design.networks[:count]],
        design.assignment[:count],
        timesharing=design.timesharing,
        areas={device.name: device.area for device in design.devices},
        moved={device.name for device in design.devices if device.moved},
    )


def _additions(design: Design) -> Iterator[str]:
    """What the listed periods alone would not need."""
    periods = design.case.periods
    for device in design.devices:
        pairs = ", ".join(dict.fromkeys(f"{match.hot}-{match.cold}" for match in device.matches))
        label = f"{device.name} ({pairs})"
        if not (device.today or any(device.units)):
            yield f"Add {label}, of {device.area:,.1f} m2, on standby: it runs only when conditions drift."
            continue
        least = device.existing_area or design.case.settings.min_area
        spare = device.area - max([least, *(unit.area for unit in device.units if unit)])
        if spare > _SPARE * device.area:
            yield f"Give {label} {spare:,.1f} m2 to spare, of its {device.area:,.1f} m2."
        idle = [
            p.name for p, piped, unit in zip(periods, device.piping, device.units, strict=True) if piped and not unit
        ]
        if idle and not device.today:
            yield f"Keep {label} piped, on standby, in {', '.join(idle)}."
