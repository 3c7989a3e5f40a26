"""The built-in solver's two methods, and the effort that each takes by default."""

import math
import time
from collections.abc import Callable
from dataclasses import replace

from .._core.case import Case, Method
from .._core.checks import payback_fault
from .._core.design import Design, assemble
from .._core.network import Network
from .._core.repiping import with_less_repiping
from .._targets.lifting import with_a_limit_lifted
from . import tuning
from .encoding.problem import Problem, encode, one_period
from .evolution.finish import best_design
from .evolution.generations import Effort, Evolution
from .evolution.population import Population
from .plans.networks import SOLVER_NAME
from .plans.starts import from_design, from_period, misses
from .workers import Workers

# The share of the work that is done, and the best cost so far if there is one.
Report = Callable[[float, float | None], None]

_MOST_MISSES = 5  # that are named


def default_work(case: Case, method: Method, times: float = 1.0) -> float:
    factor, exponent, ceiling = tuning.DEFAULT_WORK[method]
    counts = [len(period.streams) for period in case.periods]
    return min(
        times * factor * sum(n**exponent for n in counts),
        ceiling * math.sqrt(max(1, max(counts) / tuning.CEILING_RISES_FROM)),
    )


def _period_populations(
    case: Case, method: Method, seed: int, start: Design | None = None, series: bool = False
) -> dict[int, Population]:
    """One for each period with any stream. They borrow from each other, since periods tend to be alike."""
    populations = {}
    for p, period in enumerate(case.periods):
        if period.streams:
            problem = encode(one_period(case, p, method), method, series=series)
            given = from_period(problem, start, p) if start else None
            populations[p] = Population(problem, (seed, p + 1), given)
    for population in populations.values():
        population.relatives = {p: other for p, other in populations.items() if other is not population}
    return populations


def _polishing_deadline(effort: Effort, workers: Workers) -> float:
    return tuning.GRACE_SECONDS + (time.monotonic() if workers.stop.is_set() else effort.deadline)


def _finish(population: Population, deadline: float) -> Design | None:
    problem = population.problem
    unsearched = (best_design(problem, [solution]) for solution in population.unsearched())
    return best_design(problem, population.members, deadline) or next(filter(None, unsearched), None)


class PaperSearch:
    """Each period alone, in the paper's superstructure. A search gives each period's best network, or None."""

    def __init__(self, case: Case, seed: int, workers: Workers, report: Report) -> None:
        self._case, self._workers, self._report = case, workers, report
        self._populations = _period_populations(case, "paper", seed)

    def run(self, deadline: float) -> list[Network | None]:
        """With the default effort, but no later than the deadline."""
        networks = self._evolve(Effort(default_work(self._case, "paper"), deadline))
        if None in networks and not self._workers.stop.is_set():
            networks = self._evolve(Effort(default_work(self._case, "paper", tuning.PERSISTENCE), deadline))
        return networks

    def continue_until(self, deadline: float) -> list[Network | None]:
        return self._evolve(Effort(math.inf, deadline))

    def _evolve(self, effort: Effort) -> list[Network | None]:
        shares = [self._case.periods[p].share for p in self._populations]

        def report(done: float, costs: list[float | None]) -> None:
            known = [share * cost for share, cost in zip(shares, costs, strict=True) if cost is not None]
            self._report(done, sum(known) if len(known) == len(costs) else None)

        Evolution(list(self._populations.values()), effort, self._workers, report).run()
        networks: list[Network | None] = [Network((), SOLVER_NAME)] * len(self._case.periods)
        deadline = _polishing_deadline(effort, self._workers)
        for p, population in self._populations.items():
            design = _finish(population, deadline)
            networks[p] = design.networks[0].network if design else None
        return networks


class JointSearch:
    """All periods at once, for the cost of the hardware that they share. Never ends dearer than a sound `start`.

    That is the paper's design, today's plant, or a design that lacks only the periods with a parent. `today` is what
    Maximum payback is measured against.
    """

    def __init__(
        self,
        case: Case,
        timesharing: bool,
        start: Design | None,
        seed: int,
        workers: Workers,
        report: Report,
        series: bool = False,
        today: Design | None = None,
    ) -> None:
        self._case, self._workers, self._report, self._seed, self._series = case, workers, report, seed, series
        self._timesharing, self._today = timesharing, today
        problem = self._encode(case)
        self._population = Population(problem, (seed, 0), from_design(problem, start) if start else None)
        is_split = len(case.periods) > 1 and not problem.rules["tied"]
        self._alone = _period_populations(case, "joint", seed, start, series) if is_split else {}
        self._population.relatives = self._alone
        self._known: list[Design] = []
        self._is_timed = False
        if start and [rated.period for rated in start.networks] == list(case.periods):
            networks, moved = [rated.network for rated in start.networks], [d.name for d in start.devices if d.moved]
            known = assemble(case, networks, start.assignment, timesharing=timesharing, moved=moved)
            self._known += [known] if known.is_sound and not self._pays_too_late(known) else []

    def _encode(self, case: Case) -> Problem:
        bill = self._today.operating_cost if self._today else None
        return encode(case, "joint", self._timesharing, series=self._series, bill_today=bill)

    def _pays_too_late(self, design: Design) -> bool:
        return bool(self._today and payback_fault(design, self._today))

    def _finish(self, population: Population, deadline: float) -> Design | None:
        design = _finish(population, deadline)
        return None if design is None or self._pays_too_late(design) else design

    def run(self, deadline: float, effort: float = 1.0) -> Design | None:
        """Until the deadline, or if that is infinite with so many times the default effort."""
        stopped, self._is_timed = self._workers.stop.is_set, deadline < math.inf
        if not (self._known and stopped()):
            self._evolve(Effort(math.inf if self._is_timed else effort * default_work(self._case, "joint"), deadline))
        if not (self._known or self._is_timed or stopped()):
            self._evolve(Effort(effort * default_work(self._case, "joint", tuning.PERSISTENCE), deadline))
        return self._best()

    def _best(self) -> Design | None:
        best = min(self._known, key=lambda design: design.tac, default=None)
        return with_less_repiping(best) if best and self._population.problem.is_merged else best

    def _evolve(self, effort: Effort) -> None:
        problem = self._population.problem
        needed = tuning.ALONE_WORK * len(problem.streams) / effort.likely_work(self._workers.jobs)
        most = tuning.MOST_ALONE_SHARE if problem.keeps_matches or problem.rules["counted"] else 1.0
        first = min(most, max(tuning.ALONE_SHARE, needed)) if self._alone else 0.0
        known = [design.tac for design in self._known]

        def report_alone(done: float, _: list[float | None]) -> None:
            self._report(first * done, min(known, default=None))

        def report(done: float, costs: list[float | None]) -> None:
            self._report(first + (1 - first) * done, min([*known, *filter(None, costs)], default=None))

        if self._alone:
            Evolution(list(self._alone.values()), effort.part(first), self._workers, report_alone).run()
        if first < 1:
            Evolution([self._population], _rest(effort, first), self._workers, report).run()
        self._known += filter(None, [self._finish(self._population, _polishing_deadline(effort, self._workers))])

    def _variant(self, case: Case, start: Design | None, effort: Effort) -> Design | None:
        """A search of the same plant under other limits."""
        problem = self._encode(case)
        population = Population(problem, (self._seed, 0, 1), from_design(problem, start) if start else None)
        Evolution([population], effort, self._workers, lambda done, _: self._report(done, None)).run()
        design = self._finish(population, _polishing_deadline(effort, self._workers) - tuning.GRACE_SECONDS)
        return with_less_repiping(design) if design and problem.is_merged else design

    def alternatives(self, deadline: float) -> list[Design]:
        """After `run`: the cheapest design found with ever fewer devices, or for a retrofit with ever fewer changes."""
        case, design, found = self._case, min(self._known, key=lambda design: design.tac), []
        # About as few as there can be: a unit for each stream.
        likely = 0 if case.existing else max(sum(s.least_duty > 0 for s in p.streams) for p in case.periods) - 1
        left = Effort(
            math.inf if deadline < math.inf else tuning.ALTERNATIVES_WORK * default_work(case, "joint"), deadline
        )
        while (count := (design.changes if case.existing else len(design.devices)) - 1) >= 0:
            limit = {"max_changes" if case.existing else "max_devices": count}
            limited, fewer = replace(case, settings=replace(case.settings, **limit)), None  # type: ignore[arg-type]
            # A count that is not reached at once gets all that is left.
            for share in (1 / max(count - likely + 1, 1.5), 1.0):
                if fewer is None and left.work > 0 and time.monotonic() < deadline and not self._workers.stop.is_set():
                    fewer, left = self._variant(limited, design, left.part(share)), _rest(left, share)
            if fewer is None:
                break
            design = replace(fewer, case=case)
            found.append(design)
        return found

    def obstacles(self) -> list[str]:
        """After a `run` that found nothing: each limit without which there is a design, and who was left short."""
        causes, problem = [], self._population.problem
        for words, lifted in with_a_limit_lifted(self._case, by_paper=False):
            deadline = time.monotonic() + tuning.TRIAL_SECONDS if self._is_timed else math.inf
            effort = Effort(min(tuning.TRIAL_WORK, default_work(lifted, "joint")), deadline)
            if not self._workers.stop.is_set() and self._variant(lifted, None, effort):
                causes.append(words)
        missed = [miss for member in self._population.members[:1] for miss in misses(problem, member.plan).items()]
        short = []
        for n, heat in sorted(missed, key=lambda miss: -miss[1])[:_MOST_MISSES]:
            period = problem.case.periods[n // problem.width]
            short.append(f"{problem.fluid(n).name} {heat:,.4g} kW short in {period.parent or period.name}")
        lines = [f"There is a design without {', or without '.join(causes)}."] if causes else []
        return lines + ([f"The nearest attempt leaves {', '.join(short)}."] if short else [])


def _rest(effort: Effort, share: float) -> Effort:
    return effort if effort.work == math.inf else replace(effort, work=(1 - share) * effort.work)
