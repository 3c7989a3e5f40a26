"""Spending an effort on populations: scouts, then founders, then generations of children."""

import math
import time
from collections.abc import Callable, Sequence
from functools import partial

from .annealing import Anneal
from .chain import Solution
from .crew import Crew
from .population import Population
from .tune import P

# The share of the effort that is spent, and the best cost so far of each population.
Report = Callable[[float, list[float]], None]
Brood = list[tuple[Anneal, Solution | None]]

_GENERATION = P("GEN", 16)  # children, over all populations


class Evolution:
    """Populations that are bred side by side, so that each has a design early on.

    Each gets its count of `moves`, or as many as fit before the deadline. With `fill_time` the deadline alone counts.
    Without a deadline, nothing depends on the clock or on the number of workers.
    """

    def __init__(
        self,
        populations: Sequence[Population],
        moves: Sequence[float],
        deadline: float | None,
        fill_time: bool,
        crew: Crew,
        report: Report,
    ) -> None:
        self._populations, self._crew, self._report = populations, crew, report
        self._shares = [count / sum(moves) for count in moves]
        self._moves, self._made = math.inf if fill_time else sum(moves), 0
        self._began, self._deadline = time.monotonic(), deadline or math.inf

    def run(self) -> None:
        populations, crew = self._populations, self._crew
        self._breed([p.scouts(share * self._moves) for p, share in zip(populations, self._shares, strict=True)], 0.1)
        now = time.monotonic()
        moves = min(self._moves, (self._made + 1) / (now - self._began + 1e-9) * max(0.0, self._deadline - now))
        multiple = max(2, math.ceil(crew.jobs / len(populations))) if moves < self._moves else 2
        self._breed([p.founders(share * moves, multiple) for p, share in zip(populations, self._shares, strict=True)], 0.5)
        founded = self._spent()
        generation = max(_GENERATION, 4 * crew.jobs if self._moves == math.inf else 0)
        while (spent := self._spent()) < 1 and not crew.stop.is_set() and all(p.members for p in populations):
            left = (1 - spent) / (1 - founded)
            self._breed([p.children(math.ceil(share * generation), left) for p, share in zip(populations, self._shares, strict=True)], math.inf)

    def _spent(self, making: int = 0) -> float:
        return max((self._made + making) / self._moves, (time.monotonic() - self._began) / (self._deadline - self._began))

    def _breed(self, broods: Sequence[Brood], time_share: float) -> None:
        """Run the broods, within this share of the time that is left."""
        crew = self._crew
        entries = [(p, run, parent) for p, brood in zip(self._populations, broods, strict=True) for run, parent in brood]
        seconds = time_share * max(1e-3, self._deadline - time.monotonic()) / crew.turns(len(entries))

        def tick() -> None:
            costs = [
                min([run.cost for run, _ in brood] + [member.cost for member in population.members[:1]])
                for population, brood in zip(self._populations, broods, strict=True)
            ]
            self._report(self._spent(sum(run.worked for _, run, _ in entries)), costs)

        children = crew.run([partial(run.run, crew.stop, seconds, self._deadline) for _, run, _ in entries], tick)
        for (population, run, parent), child in zip(entries, children, strict=True):
            self._made += max(run.worked, 100)
            if child:
                population.admit(child, parent, run)
