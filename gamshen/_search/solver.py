"""The built-in solver's two methods, and the effort that each takes by default."""

import math
import time
from collections.abc import Callable

from .._core.case import Case, Method
from .._core.design import Design, build_design
from .._core.network import Network
from .._core.rating import rate_network
from .._core.repiping import with_less_repiping
from .evolution import Effort, Evolution
from .finish import best_design
from .kernels.layout import BY_SIZE
from .plans import SOLVER_NAME, from_networks
from .population import Population
from .problem import encode, one_period
from .workers import Workers

# The share of the work that is done, and the best cost so far if there is one.
Report = Callable[[float, float | None], None]

# Default work, in about microseconds of one core, for n streams in P periods: a * n**b * P, but at most the ceiling.
_DEFAULT_WORK = {"paper": (3500.0, 2.6, 35e6), "joint": (15000.0, 2.4, 90e6)}
# Beyond this many streams the ceiling rises too, as a root of their count.
_LARGE = 40
# The part of the joint effort that goes to each period alone, where moves are several times cheaper.
_ALONE_SHARE = 0.35
# A search that has found no network at all goes on for this many times its work, up to the ceiling.
_PERSISTENCE = 10
# For so many seconds after a time limit or Ctrl-C, runners-up are still polished.
_GRACE = 0.3


def default_work(case: Case, method: Method, times: float = 1.0) -> float:
    factor, exponent, ceiling = _DEFAULT_WORK[method]
    counts = [len(period.streams) for period in case.periods]
    return min(times * factor * sum(n**exponent for n in counts), ceiling * math.sqrt(max(1, max(counts) / _LARGE)))


def _period_populations(case: Case, method: Method, seed: int, paper: Design | None = None) -> dict[int, Population]:
    """One for each period with any stream. They borrow from each other, since periods tend to be alike."""
    populations = {}
    for p, period in enumerate(case.periods):
        if period.streams:
            problem = encode(one_period(case, period, method), method)
            given = from_networks(problem, [paper.networks[p].network]) if paper else None
            populations[p] = Population(problem, (seed, p + 1), given)
    for population in populations.values():
        population.relatives = {p: other for p, other in populations.items() if other is not population}
    return populations


def _last_call(effort: Effort, workers: Workers) -> float:
    return _GRACE + (time.monotonic() if workers.stop.is_set() else effort.deadline)


def _finish(population: Population, deadline: float) -> Design | None:
    problem = population.problem
    stand_ins = (best_design(problem, [solution]) for solution in population.stand_ins())
    return best_design(problem, population.members, deadline) or next(filter(None, stand_ins), None)


class PaperSearch:
    """Each period alone, in the paper's superstructure. A search gives each period's best network, or None."""

    def __init__(self, case: Case, seed: int, workers: Workers, report: Report) -> None:
        self._case, self._workers, self._report = case, workers, report
        self._populations = _period_populations(case, "paper", seed)

    def run(self, deadline: float) -> list[Network | None]:
        """With the default effort, but no later than the deadline."""
        networks = self._evolve(Effort(default_work(self._case, "paper"), deadline))
        if None in networks and not self._workers.stop.is_set():
            networks = self._evolve(Effort(default_work(self._case, "paper", _PERSISTENCE), deadline))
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
        deadline = _last_call(effort, self._workers)
        for p, population in self._populations.items():
            design = _finish(population, deadline)
            networks[p] = design.networks[0].network if design else None
        return networks


class JointSearch:
    """All periods at once, for the cost of the hardware that they share. Never ends dearer than `paper`."""

    def __init__(
        self, case: Case, timesharing: bool, paper: Design | None, seed: int, workers: Workers, report: Report
    ) -> None:
        self._case, self._workers, self._report = case, workers, report
        problem = encode(case, "joint", timesharing)
        given = from_networks(problem, [rated.network for rated in paper.networks]) if paper else None
        self._population = Population(problem, (seed, 0), given)
        self._alone = _period_populations(case, "joint", seed, paper) if len(case.periods) > 1 else {}
        self._population.relatives = self._alone
        self._known: list[Design] = []
        if paper:
            networks = [rate_network(case, rated.period, rated.network, "joint") for rated in paper.networks]
            self._known.append(build_design(case, networks, "joint", timesharing=timesharing))

    def run(self, deadline: float) -> Design | None:
        """Until the deadline, or with the default effort if that is infinite."""
        stopped, is_timed = self._workers.stop.is_set, deadline < math.inf
        if not (self._known and stopped()):
            self._evolve(Effort(math.inf if is_timed else default_work(self._case, "joint"), deadline))
        if not (self._known or is_timed or stopped()):
            self._evolve(Effort(default_work(self._case, "joint", _PERSISTENCE), deadline))
        best = min(self._known, key=lambda design: design.tac, default=None)
        return with_less_repiping(best) if best and self._population.problem.sharing == BY_SIZE else best

    def _evolve(self, effort: Effort) -> None:
        first = _ALONE_SHARE if self._alone else 0.0
        known = [design.tac for design in self._known]

        def report_alone(done: float, _: list[float | None]) -> None:
            self._report(first * done, min(known, default=None))

        def report(done: float, costs: list[float | None]) -> None:
            self._report(first + (1 - first) * done, min([*known, *filter(None, costs)], default=None))

        if self._alone:
            Evolution(list(self._alone.values()), effort.part(first), self._workers, report_alone).run()
        Evolution([self._population], Effort((1 - first) * effort.work, effort.deadline), self._workers, report).run()
        self._known += filter(None, [_finish(self._population, _last_call(effort, self._workers))])
