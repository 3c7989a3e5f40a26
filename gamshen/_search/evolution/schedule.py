"""An effort that is spent in several steps, with one report of progress for them all."""

import time
from collections.abc import Callable, Sequence

from .. import tuning
from ..workers import Report, Workers
from .generations import Effort, Evolution
from .population import Population


class Schedule:
    """`left` is the effort that no step has taken yet."""

    def __init__(self, effort: Effort, workers: Workers, report: Report) -> None:
        self.left, self.workers, self._report = effort, workers, report
        self._taken = 0.0

    def step(self, share: float, *, shows_cost: bool = True) -> "Schedule":
        """Take this share of what is left. A step that seeks something else than the design does not show its cost."""
        before, part = self._taken, self.left.part(share)
        self._taken += (width := share * (1 - before))
        self.left = Effort((1 - share) * self.left.work if share < 1 else 0.0, self.left.deadline)

        def report(done: float, cost: float | None) -> None:
            self._report(before + width * done, cost if shows_cost else None)

        return Schedule(part, self.workers, report)

    def evolve(self, populations: Sequence[Population], cost_of: Callable[[list[float | None]], float | None]) -> None:
        """Spend all that is left. `cost_of` gives the cost to show, from that of each population."""
        step = self.step(1.0)
        if step.left.work > 0:
            Evolution(
                populations, step.left, self.workers, lambda done, costs: step._report(done, cost_of(costs))
            ).run()

    def share_for(self, work: float) -> float:
        """The share of what is left that so much work is likely to take."""
        return work / max(self.left.likely_work(self.workers.jobs), 1.0)

    @property
    def is_over(self) -> bool:
        return self.left.work <= 0 or time.monotonic() >= self.left.deadline or self.workers.stop.is_set()

    @property
    def polishing_deadline(self) -> float:
        return tuning.GRACE_SECONDS + (time.monotonic() if self.workers.stop.is_set() else self.left.deadline)
