"""Spending an effort on populations: scouts, then founders, then generations of children."""

import math
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

from .. import tuning
from ..plans.starts import has_shortfall
from ..workers import Workers
from .annealing import Anneal
from .population import Population

# The share of the effort that is spent, and each population's best cost so far, or None while it has no network.
Report = Callable[[float, list[float | None]], None]


@dataclass(frozen=True)
class Effort:
    """So much `work` (see `Chain.work`), but only until `deadline`, on `time.monotonic`. One may be infinite."""

    work: float
    deadline: float = math.inf

    def likely_work(self, jobs: int) -> float:
        """Before the machine's speed is known."""
        return min(self.work, tuning.WORK_A_SECOND * jobs * max(self.deadline - time.monotonic(), 1e-3))

    def part(self, share: float) -> "Effort":
        now = time.monotonic()
        return Effort(share * self.work, now + share * (self.deadline - now))


class Evolution:
    """Populations that are bred side by side, so that each has a network early on.

    Without a deadline, nothing depends on the clock or on the number of workers.
    """

    def __init__(self, populations: Sequence[Population], effort: Effort, workers: Workers, report: Report) -> None:
        self._populations, self._effort, self._workers, self._report = populations, effort, workers, report
        sizes = [len(population.problem.streams) ** 2 for population in populations]
        self._shares = [size / sum(sizes) for size in sizes]
        self._began, self._worked = time.monotonic(), 0.0

    def run(self) -> None:
        workers, work = self._workers, self._effort.work
        likely = self._effort.likely_work(workers.jobs)
        scouts = self._runs_of_each(lambda population, share: population.scouts(share * likely))
        self._perform(scouts, 1.0 if any(len(own) == 1 for own in scouts) else tuning.SCOUTING_TIME)

        speed = self._worked / max(time.monotonic() - self._began, 1e-3)
        expected = min(work, speed * self._seconds_left())
        multiple = max(2, math.ceil(workers.jobs / len(self._populations))) if work == math.inf else 2
        founders = self._runs_of_each(lambda population, share: population.founders(share * expected, multiple))
        asked = sum(run.work for own in founders for run in own) / max(expected, 1.0)
        self._perform(founders, min(1.0, max(tuning.FOUNDING_TIME, asked)))

        founded = self._spent()
        count = max(tuning.GENERATION, 4 * workers.jobs) if work == math.inf else tuning.GENERATION
        while (spent := self._spent()) < 1:
            left = (1 - spent) / (1 - founded)
            children = self._runs_of_each(lambda p, share, left=left: p.children(math.ceil(share * count), left))
            if not self._perform(children, math.inf):
                break

    def _seconds_left(self) -> float:
        return max(self._effort.deadline - time.monotonic(), 1e-6)

    def _spent(self, working: float = 0.0) -> float:
        elapsed = time.monotonic() - self._began
        by_time = 1.0 if time.monotonic() >= self._effort.deadline else elapsed / (elapsed + self._seconds_left())
        return max((self._worked + working) / self._effort.work, by_time)

    def _runs_of_each(self, runs_of: Callable[..., list[Anneal]]) -> list[list[Anneal]]:
        return [runs_of(*pair) for pair in zip(self._populations, self._shares, strict=True)]

    def _perform(self, all_runs: list[list[Anneal]], time_share: float) -> bool:
        """Run each population's runs, within this share of the time that is left. False if there was none."""
        workers = self._workers
        # The longest first, so that the workers finish together.
        runs = sorted((run for own in all_runs for run in own), key=lambda run: -run.work)
        if workers.stop.is_set() or not runs:
            return False
        end = time.monotonic() + time_share * self._seconds_left()

        def tick() -> None:
            costs = [_best_cost(*pair) for pair in zip(self._populations, all_runs, strict=True)]
            self._report(self._spent(sum(run.worked for run in runs)), costs)

        def perform(k: int) -> None:
            # Each has its share of the time that those before it have left.
            seconds = (end - time.monotonic()) / workers.turns(len(runs) - k)
            runs[k].run(workers.stop.is_set, seconds, self._effort.deadline)

        workers.run([partial(perform, k) for k in range(len(runs))], tick)
        self._worked += sum(max(run.worked, tuning.LEAST_RUN_WORK) for run in runs)
        for population, own in zip(self._populations, all_runs, strict=True):
            population.admit(own)
        return True


def _best_cost(population: Population, runs: Sequence[Anneal]) -> float | None:
    solutions = [*population.members[:1], *filter(None, (run.best for run in runs))]
    best = min(solutions, key=lambda solution: solution.cost, default=None)
    if best is None or has_shortfall(population.problem, best.plan):
        return None
    return best.cost - len(best.plan) * float(population.problem.rules["unit_charge"])
