"""One run of a chain from warm to cold."""

import math
import time
from dataclasses import dataclass, field
from threading import Event

import numpy as np

from .chain import Chain, Solution
from .problem import Problem
from .tune import P

# Temperatures at a heat of 1 and of 0, in units of `Problem.step_cost`, and how devices are smoothed at each.
_HOTTEST, _COLDEST = P("T0", 1.0), P("T1", 0.02)
_SOFTEST, _SHARPEST = P("S0", 8.0), P("S1", 200.0)
_BLEND = P("BLEND", 0.5)

_LEAST_STEPS = 12
_STEP_WORK = 20_000  # little enough to notice a deadline or Ctrl-C


@dataclass
class Anneal:
    """A run of so much `work` from `plan`, which cools from `heat`, between 0 and 1, to 0.

    It hurries to end within `seconds` and by `deadline`. Other threads may read `worked` and `cost`, the best so far.
    """

    problem: Problem
    plan: np.ndarray
    heat: float
    work: float
    seed: int
    focus: np.ndarray | None = None
    worked: float = field(default=0.0, init=False)
    cost: float = field(default=math.inf, init=False)

    def run(self, stop: Event, seconds: float = math.inf, deadline: float = math.inf) -> Solution | None:
        began = time.monotonic()
        seconds = min(seconds, deadline - began)
        if stop.is_set() or seconds <= 0:
            return None
        chain = Chain(self.problem, self.plan, self.seed, self.focus)
        if not chain.has_stages:
            return None
        step, start = min(_STEP_WORK, self.work / _LEAST_STEPS), chain.work
        coldest = self.problem.step_cost * _COLDEST / len(self.problem.case.periods) ** P("TEXP", 0.7)
        while not stop.is_set():
            done = max((chain.work - start) / self.work, (time.monotonic() - began) / seconds)
            if done >= 1:
                break
            heat = self.heat * (1 - done)
            temperature = coldest * (_HOTTEST / _COLDEST) ** heat
            chain.anneal(chain.work + step, temperature, _SHARPEST * (_SOFTEST / _SHARPEST) ** heat, _BLEND * heat)
            self.worked, self.cost = chain.work, chain.best_cost
        self.moves = chain.moves
        return chain.best()
