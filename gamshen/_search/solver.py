"""The built-in solver's two methods, and the effort that each takes by default."""

import copy
import math
from dataclasses import replace
from typing import Any

import numpy as np

from .._core.case import Case, Method
from .._core.checks import payback_fault
from .._core.design import Design, assemble
from .._core.network import Network
from .._core.repiping import with_less_repiping
from . import tuning
from .encoding.mean_period import mean_period
from .encoding.problem import encode, one_period
from .evolution.finish import best_design
from .evolution.generations import Effort
from .evolution.population import Population
from .evolution.schedule import Schedule
from .plans.networks import SOLVER_NAME
from .plans.starts import from_design, from_period, misses
from .workers import Report, Workers


def default_work(case: Case, method: Method, times: float = 1.0) -> float:
    factor, exponent, ceiling = tuning.DEFAULT_WORK[method]
    counts = [len(period.streams) for period in case.periods]
    return min(
        times * factor * sum(n**exponent for n in counts),
        ceiling * math.sqrt(max(1, max(counts) / tuning.CEILING_RISES_FROM)),
    )


def with_settings(case: Case, **changes: Any) -> Case:
    return replace(case, settings=replace(case.settings, **changes))


def _period_populations(
    case: Case, method: Method, seed: int, start: Design | None = None, series: bool = False
) -> dict[int, Population]:
    """One for each period with any stream. They borrow from each other, since periods tend to be alike."""
    populations = {}
    for p, period in enumerate(case.periods):
        if period.streams:
            problem = encode(one_period(case, p, method), method, series=series)
            populations[p] = Population(problem, (seed, p + 1), [from_period(problem, start, p)] if start else [])
    for population in populations.values():
        population.relatives = {p: other for p, other in populations.items() if other is not population}
    return populations


def _mean_work(streams: int) -> float:
    return tuning.ALONE_WORK * streams * max(1.0, streams / tuning.SLOW_DESIGN_FROM)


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

        def yearly(costs: list[float | None]) -> float | None:
            known = [share * cost for share, cost in zip(shares, costs, strict=True) if cost is not None]
            return sum(known) if len(known) == len(costs) else None

        schedule = Schedule(effort, self._workers, self._report)
        schedule.evolve(list(self._populations.values()), yearly)
        networks: list[Network | None] = [Network((), SOLVER_NAME)] * len(self._case.periods)
        deadline = schedule.polishing_deadline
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
        self.workers, self.report, self.is_timed = workers, report, False
        self._timesharing, self._seed, self._series, self._today = timesharing, seed, series, today
        self._alone: dict[int, Population] = {}  # the searches of single periods, which `under` hands on
        self._set_up(case, start)

    def _set_up(self, case: Case, start: Design | None) -> None:
        self.case, self._start = case, start
        bill = self._today.operating_cost if self._today else None
        self._problem = encode(case, "joint", self._timesharing, series=self._series, bill_today=bill)
        self._population: Population | None = None
        self._known: list[Design] = []
        self.fixed: Design | None = None  # the cheapest with no changeover, if one was sought on the way
        if start and [rated.period for rated in start.networks] == list(case.periods):
            self._keep(start)

    def under(self, case: Case, start: Design | None = None) -> "JointSearch":
        """A new search of the same plant, under the other limits or prices of this case."""
        other = copy.copy(self)
        other._set_up(case, start)
        return other

    def run(self, deadline: float, effort: float = 1.0) -> Design | None:
        """Until the deadline, or if that is infinite with so many times the default effort."""
        stopped, self.is_timed = self.workers.stop.is_set, deadline < math.inf
        if not (self._known and stopped()):
            self.spend(self.schedule(deadline, effort * default_work(self.case, "joint")))
        if not (self._known or self.is_timed or stopped()):
            self.spend(self.schedule(deadline, effort * default_work(self.case, "joint", tuning.PERSISTENCE)))
        return self.best()

    def schedule(self, deadline: float, work: float) -> Schedule:
        """Until the deadline, or if that is infinite for so much work."""
        return Schedule(Effort(math.inf if deadline < math.inf else work, deadline), self.workers, self.report)

    def best(self) -> Design | None:
        best = min(self._known, key=lambda design: design.tac, default=None)
        return with_less_repiping(best) if best and self._problem.is_merged else best

    def as_own(self, design: Design | None) -> Design | None:
        """A design that was found under other limits or prices, under those of this case; None if it breaks them."""
        if design is None:
            return None
        networks, moved = [rated.network for rated in design.networks], [d.name for d in design.devices if d.moved]
        own = assemble(self.case, networks, design.assignment, timesharing=self._timesharing, moved=moved)
        return own if own.is_sound and not self._pays_too_late(own) else None

    def misses(self) -> dict[tuple[str, str], float]:
        """The kW by which the best attempt leaves streams short, by their names and those of their periods."""
        if not (self._population and self._population.members):
            return {}
        found, problem = {}, self._problem
        for n, heat in misses(problem, self._population.members[0].plan).items():
            period = problem.case.periods[n // problem.width]
            found[problem.fluid(n).name, period.parent or period.name] = heat
        return found

    def spend(self, schedule: Schedule) -> None:
        """Search in the way that suits how freely a device may change its match."""
        problem = self._problem
        if len(self.case.periods) == 1 or problem.rules["tied"]:
            self._evolve(self._population or self._new_population(), schedule)
        elif self.case.existing or not problem.keeps_matches:
            self._from_each_period(schedule)
        elif not problem.may_change_over:
            self._from_the_mean_period(schedule)
        else:
            self._from_both_extremes(schedule)

    def improve(self, schedule: Schedule, rival: Design | None = None) -> None:
        """Search from the start alone, or from a rival, if that promises more."""
        is_close = self._start and self._problem.keeps_matches and len(self.case.periods) > 1
        origins = ("given",) if is_close else None
        given = self._plans(self._start)
        self._evolve(Population(self._problem, (self._seed, 0, 1), given, origins, self._plans(rival)), schedule)

    def _from_each_period(self, schedule: Schedule) -> None:
        population, problem = self._population or self._new_population(), self._problem
        if not population.relatives:
            population.relatives = self._alone = self._period_populations(self._start)
            is_large = problem.rules["streams"] >= tuning.PINCH_DESIGN_FROM and not (self._start or self.case.existing)
            if is_large and self.share_needed(schedule) > tuning.HURRIED_SHARE:
                self._give_a_head_start(schedule)
        most = tuning.MOST_ALONE_SHARE if problem.keeps_matches or problem.rules["counted"] else 1.0
        share = min(most, max(tuning.ALONE_SHARE, self.share_needed(schedule)))
        schedule.step(share).evolve(list(population.relatives.values()), lambda _: self._least_cost([]))
        self._evolve(population, schedule)

    def _give_a_head_start(self, schedule: Schedule) -> None:
        """Where there is no time to design each period of a large plant, all start from the mean period's network."""
        if mean := self._mean_population():
            needed = schedule.share_for(_mean_work(len(mean.problem.streams)))
            step = schedule.step(min(max(tuning.MEAN_SHARE, needed), tuning.MOST_ALONE_SHARE))
            step.evolve([mean], lambda _: None)
            if mean.members:
                for alone in self._alone.values():
                    alone.start_from(mean)

    def _mean_population(self) -> Population | None:
        case = mean_period(self.case)
        if not case.periods[0].streams:
            return None
        mean = Population(encode(case, "joint", series=self._series), (self._seed, 0, 2))
        # It has a small share of the time, in which a second scout would leave the pinch design none to finish.
        mean.scouting_work *= 4
        return mean

    def _from_the_mean_period(self, schedule: Schedule) -> None:
        """The periods' own networks serve too, where the mean lacks streams; or instead, if only they are at hand."""
        mean, problem, rival = self._mean_population(), self._problem, self._plans(self._start)
        streams = len(mean.problem.streams) if mean else 0
        is_whole, needed = streams == problem.rules["streams"], schedule.share_for(_mean_work(streams))
        if self._alone and needed > tuning.MOST_ALONE_SHARE:
            population = Population(problem, (self._seed, 0), [], ("common",), rival)
            population.relatives = self._alone
            self._evolve(population, schedule)
            return
        origins = ("mean",) if is_whole else tuning.PATCHY_ORIGINS
        population = self._population or Population(problem, (self._seed, 0), [], origins, rival)
        population.mean = population.mean or mean
        lenders, share = [*filter(None, [population.mean])], max(tuning.MEAN_SHARE, needed)
        if not is_whole:
            population.relatives = self._alone = self._alone or self._period_populations(None)
            lenders, share = [*lenders, *self._alone.values()], max(tuning.ALONE_SHARE, self.share_needed(schedule))
        schedule.step(min(share, tuning.MOST_ALONE_SHARE)).evolve(lenders, lambda _: self._least_cost([]))
        self._evolve(population, schedule)

    def _from_both_extremes(self, schedule: Schedule) -> None:
        """Where changeovers are priced or counted, the design lies between those with free ones and with none."""
        if self.share_needed(schedule) > tuning.ONE_SEARCH_SHARE:
            self._without_changeovers(self, schedule)
            return
        free = self.under(with_settings(self.case, changeover_cost=0.0, max_changeovers=None), self._start)
        least, most = tuning.FREE_SHARES
        free.spend(schedule.step(min(most, max(least, self.share_needed(schedule))), shows_cost=False))
        if self._keep(free.best()) and not self.case.settings.changeover_cost:
            free.spend(schedule.step(tuning.UNBOUND_SHARE, shows_cost=False))
            self._keep(free.best())
        with_free = self.best()

        given = self._without_changeovers(free, schedule.step(tuning.FIXED_SHARE))
        if with_free and with_free.changeovers and self.best() is with_free:
            free.spend(schedule.step(tuning.FREE_AGAIN_SHARE, shows_cost=False))
            self._keep(free.best())

        if not (self._known and schedule.is_over):
            population = Population(self._problem, (self._seed, 0), given, ("given",), self._plans(free.best()))
            population.relatives = free._alone
            self._evolve(population, schedule)

    def _without_changeovers(self, earlier: "JointSearch", schedule: Schedule) -> list[np.ndarray]:
        """Seek `fixed`, with what an earlier search knows of the single periods. Returns the best plans."""
        fixed = earlier.under(with_settings(self.case, max_changeovers=0), self._start)
        fixed.spend(schedule)
        self.fixed = self.as_own(fixed.best())
        self._known += filter(None, [self.fixed])
        return [member.plan for member in fixed._population.leaders()] if fixed._population else []

    def share_needed(self, schedule: Schedule) -> float:
        """Of what is left, for a fair search of every stream in every period. Over 1, there is too little."""
        return schedule.share_for(tuning.ALONE_WORK * len(self._problem.streams))

    def _period_populations(self, start: Design | None) -> dict[int, Population]:
        return _period_populations(self.case, "joint", self._seed, start, self._series)

    def _new_population(self) -> Population:
        return Population(self._problem, (self._seed, 0), self._plans(self._start))

    def _plans(self, design: Design | None) -> list[np.ndarray]:
        return [from_design(self._problem, design)] if design else []

    def _evolve(self, population: Population, schedule: Schedule) -> None:
        self._population = population
        schedule.evolve([population], self._least_cost)
        design = _finish(population, schedule.polishing_deadline)
        if design and not self._pays_too_late(design):
            self._known.append(design)

    def _least_cost(self, costs: list[float | None]) -> float | None:
        return min([*(design.tac for design in self._known), *filter(None, costs)], default=None)

    def _keep(self, design: Design | None) -> bool:
        if own := self.as_own(design):
            self._known.append(own)
        return own is not None

    def _pays_too_late(self, design: Design) -> bool:
        return bool(self._today and payback_fault(design, self._today))
