"""One run of a chain from warm to cold, measured in moves or in seconds."""

import time
from dataclasses import dataclass, field
from threading import Event

import numpy as np

from .chain import Chain, Solution
from .problem import Problem
from .tune import P

# Temperatures at a heat of 1 and of 0, in units of `Problem.step_cost`.
_HOTTEST, _COLDEST = P("T0", 0.4), P("T1", 0.02)
_SOFTEST, _SHARPEST = P("S0", 8.0), P("S1", 200.0)
_BLEND = P("BLEND", 0.5)

_LEAST_STEPS = 16
_STEP_MOVES = 2000  # for one period; short enough to notice Ctrl-C
_STEP_SECONDS = 0.02


@dataclass
class Anneal:
    """A run from `plan` at `heat`, between 0 and 1. It lasts `seconds` if given, and otherwise `moves`.

    Other threads may read `done`, the share of the run that is over, and `cost`, the best so far.
    """

    problem: Problem
    plan: np.ndarray
    seed: int
    heat: float
    stop: Event
    moves: int = 0
    seconds: float | None = None
    done: float = field(default=0.0, init=False)
    cost: float = field(default=np.inf, init=False)

    def __call__(self) -> Solution | None:
        if self.stop.is_set():
            return None
        began = time.monotonic()
        chain = Chain(self.problem, self.plan, self.seed)
        largest = max(1, _STEP_MOVES // len(self.problem.case.periods))
        count = max(1, min(largest, self.moves // _LEAST_STEPS)) if self.seconds is None else 8
        made = 0
        while self.done < 1 and not self.stop.is_set():
            before = time.monotonic()
            self._step(chain, count)
            made += count
            if self.seconds is None:
                self.done = made / max(1, self.moves)
            else:
                now = time.monotonic()
                self.done = (now - began) / max(self.seconds, 1e-9)
                wanted = min(_STEP_SECONDS, self.seconds / _LEAST_STEPS)
                count = min(largest, 2 * count) if now - before < wanted / 2 else max(1, count * 3 // 4)
        self.done, self.made = 1.0, made
        self.stats = chain._search.stats
        return chain.best()

    def _step(self, chain: Chain, count: int) -> None:
        heat = self.heat * (1 - self.done)
        temperature = self.problem.step_cost * _COLDEST * (_HOTTEST / _COLDEST) ** heat
        chain.anneal(count, temperature, _SHARPEST * (_SOFTEST / _SHARPEST) ** heat, _BLEND * heat)
        self.cost = chain.best_cost
