"""The search over many runs: a population of solutions, bred in rounds."""

import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from .annealing import Anneal
from .chain import Solution
from .crew import Crew
from .plans import has_shortfall, utilities_only
from .problem import Problem
from .tune import P

# The share of the effort that is spent, and the best cost so far of each problem.
Report = Callable[[float, list[float]], None]


@dataclass(frozen=True)
class Effort:
    """So many moves for each problem, or all the time until `deadline` on `time.monotonic`."""

    moves: Sequence[int]
    deadline: float | None = None


class Population:
    def __init__(self, problem: Problem, seed: int, starts: Sequence[np.ndarray] = ()) -> None:
        self.problem = problem
        self.random = np.random.default_rng(seed)
        self.starts = [*starts, utilities_only(problem)]
        self.members: list[Solution] = []

    def add(self, solutions: Sequence[Solution]) -> None:
        self.members = sorted([*self.members, *solutions], key=lambda s: s.cost)


def evolve(populations: Sequence[Population], effort: Effort, crew: Crew, report: Report) -> None:
    rounds = [(2, 0.1), (4, 0.9)]
    spent = 0.0
    for count, share in rounds:
        runs = []
        for population, moves in zip(populations, effort.moves, strict=True):
            for n in range(count):
                seed = int(population.random.integers(2**63))
                plan = population.starts[n % len(population.starts)]
                runs.append((population, Anneal(population.problem, plan, seed, 1.0, crew.stop, int(moves * share / count))))
        if effort.deadline is not None:
            for _, run in runs:
                run.seconds = (effort.deadline - time.monotonic()) * share / (1 - spent) / crew.turns(len(runs))
        for (population, _), solution in zip(runs, crew.run([run for _, run in runs]), strict=True):
            if solution:
                population.add([solution])
        spent += share
