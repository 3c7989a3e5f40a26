"""What the searches of one run share: its clock, its workers and its progress bar."""

import copy
import math
import time
from collections.abc import Callable

from ..._core.study import Run
from ..._options import Options
from ..._progress import Progress
from ..._search.workers import Report, Workers

CHECK_UTILITIES = (
    "Check that the utilities are hot and cold enough within the case's limits, or allow a longer --time-limit."
)


class Budget:
    def __init__(self, options: Options, progress: Progress) -> None:
        self.limit, self.progress = options.time_limit and float(options.time_limit), progress
        self.workers = Workers(options.jobs)
        self._options, self._began = options, time.monotonic()

    def part(self, share: float) -> "Budget":
        """The same, but with only this share of the time limit."""
        part = copy.copy(self)
        part.limit = self.limit and share * self.limit
        return part

    def run(self) -> Run:
        """How the design was made, as far as it has come."""
        options = self._options
        return Run(options.solver, int(options.seed), self.limit, self.seconds, self.interrupted, options.flags)

    @property
    def seconds(self) -> float:
        """Spent so far."""
        return time.monotonic() - self._began

    @property
    def interrupted(self) -> bool:
        return self.workers.stop.is_set()

    def deadline(self, share: float = 1.0) -> float:
        """When this share of the time limit is over, on `time.monotonic`. Infinite without a limit."""
        return self._began + share * (self.limit or math.inf)

    def reporter(self, label: str) -> Report:
        return lambda done, cost: self.progress.update(label, self.seconds / self.limit if self.limit else done, cost)

    def until(self, is_over: Callable[[float, float | None], bool], label: str) -> tuple[Workers, Report]:
        """For a search that is to stop on Ctrl-C or once its progress says so, without ending the run."""
        workers, show = Workers(self.workers.jobs), self.reporter(label)

        def report(done: float, cost: float | None) -> None:
            show(done, cost)
            if self.interrupted or is_over(done, cost):
                workers.stop.set()

        return workers, report
