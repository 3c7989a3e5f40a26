"""One run of a chain from warm to cold."""

import math
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from .. import tuning
from ..encoding.problem import Problem
from ..plans.breeding import complete
from .chain import Chain, Solution
from .pool import Pool


class Start(NamedTuple):
    """Moves begin at the streams in `focus`, or anywhere. `work` went into making the plan.

    A plan `is_carried` if it was found for another period, and has not been tried here.
    """

    plan: np.ndarray
    focus: np.ndarray | None = None
    work: float = 0.0
    is_carried: bool = False


@dataclass
class Anneal:
    """A run of so much `work`, which cools from `heat`, which is up to about 1, to 0.

    Its start is only made once it runs, by `prepare`, which is given a way to ask whether time is up. Other threads
    may read `worked` and `best` meanwhile.
    """

    problem: Problem
    prepare: Callable[[Callable[[], bool]], Start]
    heat: float
    work: float
    seed: int
    parent: int | None = None  # its place in the population
    pool: Pool | None = None  # for the sub-networks that it passes through
    worked: float = field(default=0.0, init=False)
    best: Solution | None = field(default=None, init=False)

    def run(self, is_stopped: Callable[[], bool], seconds: float = math.inf, deadline: float = math.inf) -> None:
        """Cools faster if that is needed to end within `seconds` and by `deadline`."""
        if is_stopped() or time.monotonic() >= deadline:
            return
        end = min(deadline, time.monotonic() + seconds)
        start = self.prepare(lambda: is_stopped() or time.monotonic() >= end)
        chain = Chain(self.problem, start.plan, self.seed, start.focus)
        if start.is_carried:
            chain = self._mended(chain)
        began, settled = time.monotonic(), chain.work
        step, seconds = min(tuning.STEP_WORK, self.work / tuning.LEAST_STEPS), max(end - began, 1e-9)
        step = min(step, tuning.HARVEST_WORK * len(self.problem.streams) + 2000) if self.pool else step
        lowest, softest, sharpest, blend = tuning.COOLINGS[self.problem.regime]
        coldest = lowest * self.problem.step_cost / len(self.problem.case.periods) ** tuning.PERIOD_EXPONENT
        while chain.has_stages:
            self.worked = start.work + chain.work
            if self.best is None or chain.best_cost < self.best.cost:
                self.best = chain.best()
            if self.pool:
                self.pool.harvest(*chain.present())
            by_work, by_time = (chain.work - settled) / self.work, (time.monotonic() - began) / seconds
            if (done := max(by_work, by_time)) >= 1 or is_stopped():
                break
            heat = self.heat * (1 - done) ** tuning.COOLING
            sharpness = sharpest * (softest / sharpest) ** heat
            chain.anneal(chain.work + step, coldest * (tuning.HOTTEST / lowest) ** heat, sharpness, blend * heat)

    def _mended(self, chain: Chain) -> Chain:
        """A network from one period may have units that another has no driving force for. Moves find them late."""
        plan = chain.best().plan
        is_broken = plan["penalty"] > self.problem.step_cost
        if not is_broken.any():
            return chain
        mended = Chain(self.problem, complete(self.problem, plan[~is_broken]), self.seed)
        return mended if mended.has_stages and mended.best_cost < chain.best_cost else chain
