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
from ..._search.variants import obstacles
from ..._search.workers import Workers
from ..._targets.feasibility import check_feasible
from .drift import Point, check_uncertainty, drifted_figures
from .explore import Explorer, StoppedError, at_distance, explorers_of
from .index import PeriodSearch, at_target, failure_words

# Points are designed for a little beyond the index that is wanted, which is itself found only to a tolerance.
_MARGIN = 1.002
_POINTS_A_ROUND = 2  # in each period
_MOST_ROUNDS = 20
# A round that takes in new points has this share of a whole solve's effort, or of the time that is left.
_EFFORT, _TIME_SHARE = 0.3, 0.15
# Once a design withstands the drift, a longer round looks for a cheaper one, and leaves time to mend it.
_LONG_EFFORT, _LONG_TIME_SHARE = 0.5, 0.5
# Another follows if it saved this share of the cost.
_WORTH_ANOTHER = 0.02
# Of the time that is left then, this share is kept for the full search for the index.
_LAST_LOOK_SHARE = 0.3
# Less spare area than this share of a device is not worth a line.
_SPARE = 0.005

_MORE_TIME = "A longer --time-limit may find one."


def check_reachable(case: Case, wanted: float) -> None:
    """Raises InputError if the deviations cannot be studied, and InfeasibleError if no design can have this index."""
    check_uncertainty(case)
    if wanted > CAP:
        raise InputError(f"The flexibility must be at most {CAP:g}, not {wanted:g}. For more, type larger deviations.")
    check_feasible(case, "joint")
    obstacles = [found for p in range(len(case.periods)) for found in _ceilings(case.in_period(p), wanted)]
    if obstacles:
        most, reasons = min(obstacles)
        raise InfeasibleError(
            f"No design has a flexibility index of {wanted:g}: it cannot be above {most:.3g}.", *reasons
        )


def _ceilings(case: Case, wanted: float) -> Iterator[tuple[float, Sequence[str]]]:
    """Multiples under the wanted one at which the streams and utilities alone rule out any design, and why."""
    explorer, name = Explorer(case, wanted), case.periods[0].name
    for figure in (member for axis in explorer.axes for member in axis.members):
        if (wall := min(figure.wall(-1), figure.wall(1))) < wanted:
            yield wall, [f"In {name}, {at_target(case, figure)}"]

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
        drift = ", ".join(figure.phrase(case) for figure in drifted_figures(explorer.axes, needed))
        yield round(impossible, 3), [f"With {drift}: {problem}" for problem in problems(needed)]


def add_reserve(
    study: Study, wanted: float, options: Options, workers: Workers, progress: Progress, deadline: float
) -> Study:
    """The study with a design whose index is at least `wanted`. Raises InfeasibleError with what stops that.

    After Ctrl-C it has the cheapest design that passed a quick look, or else the last one, with its index if known.
    """
    rounds = _Rounds(study, wanted, options, workers, progress, deadline)
    index: float | None
    try:
        design, findings = rounds.run()
        index, is_proved = findings.index, findings.is_proved
    except StoppedError:
        design, is_proved = rounds.withstanding or rounds.latest, False
        index = rounds.index_without if design is study.design else None
    reserve = Reserve(wanted, index, is_proved, study.design, rounds.index_without, ())
    if design is study.design:
        return replace(study, reserve=reserve)
    reserve = replace(reserve, additions=tuple(_additions(design)))
    return replace(study, design=design, paper_design=None, alternatives=(), reserve=reserve)


class _Rounds:
    """Any step raises StoppedError after Ctrl-C."""

    def __init__(
        self, study: Study, wanted: float, options: Options, workers: Workers, progress: Progress, deadline: float
    ) -> None:
        self.case, self.today, self.wanted, self.deadline = study.case, study.today, wanted, deadline
        self.options, self.workers, self.progress = options, workers, progress
        self.points: list[Period] = []
        # The design of the last round, without the points and with them.
        self.latest = self.whole = study.design
        self.withstanding: Design | None = None
        self.index_without: float | None = None
        self.rounds = 0
        self.obstacles: list[str] = []

    def run(self) -> tuple[Design, Findings]:
        """A design is returned only after the search that `flex` makes. A figure alone goes only as far as wanted."""
        index = self._weakest().index
        withstands = index >= self.wanted
        if not withstands:
            self.index_without = index
            self._add_likely_corners()
            withstands = self._mend(self.deadline)
            if withstands:
                self._economize()
        while withstands:
            began, explorers = time.monotonic(), self._explorers(CAP)
            searches = [PeriodSearch(explorer) for explorer in explorers]
            for search in searches:
                search.together()
                search.each_alone(self.wanted)
            findings = Findings(self.case, tuple(search.findings() for search in searches))
            if not self.rounds:
                self.index_without = findings.index
            if not self._add_failures(explorers):
                return self.latest, findings
            self.withstanding = None
            withstands = self._mend(max(self.deadline, 2 * time.monotonic() - began))
        weakest = self._weakest()
        name = weakest.case.periods[0].name
        limit = f" {failure_words(weakest, weakest.failure)[1]}" if weakest.failure else ""
        raise InfeasibleError(
            f"No design with a flexibility index of {self.wanted:g} was found.",
            *self.obstacles,
            f"The last design has an index of {weakest.index:.3g}, in {name}.{limit}",
        )

    def _explorers(self, reach: float) -> list[Explorer]:
        return explorers_of(self.latest, reach, self.workers.stop.is_set)

    def _weakest(self) -> Explorer:
        """By a quicker look than that of `flex`: no further than what is wanted, and at no figure by itself."""
        explorers = self._explorers(self.wanted)
        for explorer in explorers:
            explorer.combine()
            if not explorer.index:
                return explorer
        return min(explorers, key=lambda explorer: explorer.index)

    def _mend(self, deadline: float, ceiling: float = math.inf) -> bool:
        """Design again until a quick look finds no more points to add, unless that costs more than the ceiling."""
        while self._search(_EFFORT, _TIME_SHARE, deadline) and self.latest.tac < ceiling:
            if not self._add_weak_points():
                self.withstanding = self.latest
                return True
        return False

    def _economize(self) -> None:
        """Longer searches for the points that are known. A design is kept if it is still cheaper once mended."""
        now = time.monotonic()
        deadline = now + (1 - _LAST_LOOK_SHARE) * (self.deadline - now)
        while True:
            known, whole = self.latest, self.whole
            is_cheaper = self._search(_LONG_EFFORT, _LONG_TIME_SHARE, deadline) and self.latest.tac < known.tac
            if not is_cheaper or (self._add_weak_points() and not self._mend(deadline, known.tac)):
                self.latest, self.whole = known, whole
            self.withstanding = self.latest
            if self.latest.tac >= known.tac - _WORTH_ANOTHER * abs(known.tac):
                return

    def _add_likely_corners(self) -> None:
        """Most designs that follow would fail there too."""
        for explorer in self._explorers(self.wanted):
            for point in islice(filter(explorer.fails, explorer.likely_corners(self.wanted)), _POINTS_A_ROUND):
                self._add(explorer, point)
        if not self.points:
            self._add_weak_points()

    def _add_weak_points(self) -> bool:
        """Whether there are any. Corners are quicker to try, so they come first."""
        explorers, count = self._explorers(self.wanted), len(self.points)
        for explorer in explorers:
            for point in islice(explorer.summits(self.wanted, set()), _POINTS_A_ROUND):
                self._add(explorer, point)
        if len(self.points) > count:
            return True
        for explorer in explorers:
            explorer.look_inside()
        return self._add_failures(explorers)

    def _add_failures(self, explorers: Sequence[Explorer]) -> bool:
        weak = [(explorer, explorer.failure) for explorer in explorers if explorer.index < self.wanted]
        for explorer, failure in weak:
            if failure:
                self._add(explorer, explorer.worst_on_ray(failure, self.wanted))
        return bool(weak)

    def _add(self, explorer: Explorer, point: Point) -> None:
        period = explorer.case_at(tuple(_MARGIN * multiple for multiple in point)).periods[0]
        name = f"{period.name} (drift {len(self.points) + 1})"
        self.points.append(replace(period, name=name, share=0.0, parent=period.name))

    def _search(self, effort: float, share: float, deadline: float) -> bool:
        """One round, for that share of the time to the deadline. False if it gives no design."""
        options, now = self.options, time.monotonic()
        self.rounds += 1
        if self.rounds > _MOST_ROUNDS:
            self.obstacles = [f"Each of {_MOST_ROUNDS} designs failed at some new point. Try another --seed."]
            return False
        if self.workers.stop.is_set():
            raise StoppedError
        if now >= deadline:
            self.obstacles = [_MORE_TIME]
            return False
        search = JointSearch(
            _with_points(self.case, self.points),
            options.timesharing,
            self.whole,
            options.seed + self.rounds,
            self.workers,
            lambda done, cost: self.progress.update(f"Flexibility, round {self.rounds}", done, cost),
            series=options.series_branches,
            today=self.today,
        )
        found = search.run(now + share * (deadline - now), effort)
        if not found and deadline < math.inf:
            found = search.run(now + _LONG_TIME_SHARE * (deadline - now))
        if not found and self.workers.stop.is_set():
            raise StoppedError
        if not found:
            self.obstacles = obstacles(search) + [_MORE_TIME] * (deadline < math.inf)
            return False
        self.whole, self.latest = found, _without_points(self.case, found)
        return True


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
        shells={device.name: device.shells for device in design.devices if device.shells},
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
        margin = 1.0 if device.today else 1 + design.case.settings.area_margin
        spare = device.area - max([least, *(margin * unit.area for unit in device.units if unit)])
        if spare > _SPARE * device.area:
            amount = f"{spare:,.1f}" if spare >= 1 else f"{spare:.2g}"
            yield f"Give {label} {amount} m2 to spare, of its {device.area:,.1f} m2."
        idle = [
            p.name for p, piped, unit in zip(periods, device.piping, device.units, strict=True) if piped and not unit
        ]
        if idle and not device.today and len(device.matches) > 1:
            yield f"Keep {label} piped, on standby, in {', '.join(idle)}."
