"""The paper's method: one network for each period, from the built-in solver or GAMS, and then the merge."""

import math
import time
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from ..._core.case import Case
from ..._core.design import Design, build_design
from ..._core.lists import listing
from ..._core.network import Network
from ..._core.rating import RatedNetwork, rate_network
from ..._core.stages import align_stages
from ..._core.study import Attempt
from ..._gams.route import solve_with_gams
from ..._options import Options
from ..._search.workers import Report, Workers
from ..._targets.lifting import with_a_limit_lifted
from .budget import Budget

if TYPE_CHECKING:
    from ..._search.solver import PaperSearch

_STEP = "Each period"
_WORK_A_SECOND = 1e6  # of one core, roughly

# When each step has to end, as a share of the time limit. What is left goes to the built-in solver again.
_FIRST_PASS, _PATIENCE, _EXPLAINING, _GAMS = 0.08, 0.35, 0.45, 0.78
# A run that is only for comparison starts if it should fit into the first share, and is given up at the second.
_WORTH_COMPARING, _COMPARING = 0.2, 0.4
_GAMS_COMPARING = 0.1  # of the time limit, after that
_TRIAL_SECONDS = 2.0  # to find any network with one limit lifted


class PaperMethod:
    """Keeps each period's cheapest network so far, from whichever solver."""

    def __init__(self, case: Case, options: Options, budget: Budget) -> None:
        self._case, self._options, self._budget = case, options, budget
        self._best: list[RatedNetwork | None] = [None] * len(case.periods)
        # The last whole set of those that could be merged. Cheaper ones may need more than Maximum devices.
        self._merging: list[RatedNetwork] = []
        self._faults: tuple[str, ...] = ()
        self._blocker: tuple[str, str] | None = None
        self._attempts: tuple[Attempt, ...] = ()
        self.notes: list[str] = []

    def solve(self) -> None:
        """Unless the method was named, a case that it does not suit is given up with half of the time left."""
        options, budget = self._options, self._budget
        if options.names_gams_solver:
            # The built-in solver's networks are only starts: a solver that is named never falls back.
            starts = self._networks()
            if options.start == "builtin":
                with budget.workers.stopping_on_interrupt():
                    starts = self._search(budget.workers, budget.reporter(_STEP)).run(budget.deadline(_FIRST_PASS))
            self._solve_with_gams(starts, budget.deadline())
            return
        search = self._search(budget.workers, budget.reporter(_STEP))
        with budget.workers.stopping_on_interrupt():
            self._keep_cheaper(search.run(budget.deadline(_FIRST_PASS)))
            if budget.limit and not (self._merging or budget.interrupted):
                self._keep_cheaper(search.continue_until(budget.deadline(_PATIENCE)))
            if budget.limit and not self._merging:
                self._blocker = self._find_blocker()
                if options.method is None:
                    return
        self._solve_with_gams(self._networks(), budget.deadline(_GAMS))
        if budget.limit and not budget.interrupted:
            with budget.workers.stopping_on_interrupt():
                self._keep_cheaper(search.continue_until(budget.deadline()))

    def solve_for_comparison(self) -> bool:
        """With the full default effort, which no deadline hurries; or False, if the time limit has no room for it."""
        from ..._search.solver import default_work

        budget, limit = self._budget, self._budget.limit or math.inf
        if default_work(self._case, "paper") / _WORK_A_SECOND / budget.workers.jobs > _WORTH_COMPARING * limit:
            return False
        workers, report = budget.until(lambda *_: time.monotonic() > budget.deadline(_COMPARING), _STEP)
        with budget.workers.stopping_on_interrupt():
            self._keep_cheaper(self._search(workers, report).run(math.inf))
        if workers.stop.is_set():
            return False
        # The built-in solver has had its full effort. GAMS can only improve on that, however little time it gets.
        self._solve_with_gams(self._networks(), time.monotonic() + _GAMS_COMPARING * limit)
        return not budget.interrupted

    def design(self) -> Design | None:
        with self._budget.workers.stopping_on_interrupt():
            merged = self._merge(self._merging) if self._merging else None
        if merged and not merged.is_sound:
            self._faults, merged = merged.faults, None
        return merged

    @property
    def attempts(self) -> tuple[Attempt, ...]:
        """Those of GAMS. None has won a period in which the built-in solver's network is kept."""
        lost = {best.period.name for best in self._best if best and best.network.solver == "builtin"}
        return tuple(replace(attempt, won=attempt.won and attempt.period not in lost) for attempt in self._attempts)

    def failure(self) -> tuple[str, bool]:
        """Why there is no design, in a sentence; and whether that names a limit."""
        missing = [period.name for period, best in zip(self._case.periods, self._best, strict=True) if best is None]
        if not missing:
            return f"The paper's method designs each period alone, and after its merge {'; '.join(self._faults)}.", True
        opening = f"No feasible network was found for {listing(missing)} in the paper's superstructure"
        period, limit = self._blocker or self._find_blocker()
        if period in missing:
            return f"{opening}, {f'in {period} ' if len(missing) > 1 else ''}because of {limit}.", True
        return f"{opening}{' in the time given' if self._budget.limit else ''}.", False

    def _find_blocker(self) -> tuple[str, str]:
        """The first period without a network, and a limit without which it has one; both blank if there is none."""
        budget, deadline = self._budget, self._budget.deadline(_EXPLAINING)
        if None in self._best and not self._options.names_gams_solver:
            from ..._search.encoding.problem import one_period

            alone = one_period(self._case, self._best.index(None), "paper")
            for limit, case in with_a_limit_lifted(alone, by_paper=True):
                if budget.interrupted or time.monotonic() > deadline:
                    break
                search = self._search(*budget.until(lambda _, cost: cost is not None, "Finding the cause"), case)
                if None not in search.run(min(deadline, time.monotonic() + _TRIAL_SECONDS)):
                    return case.periods[0].name, limit
        return "", ""

    def _search(self, workers: Workers, report: Report, case: Case | None = None) -> "PaperSearch":
        from ..._search.solver import PaperSearch

        return PaperSearch(case or self._case, self._options.seed, workers, report)

    def _networks(self) -> list[Network | None]:
        return [best.network if best else None for best in self._best]

    def _solve_with_gams(self, starts: Sequence[Network | None], deadline: float) -> None:
        options, budget, report = self._options, self._budget, self._budget.reporter("GAMS")
        if options.solver == "builtin" or budget.interrupted:
            return
        outcome = solve_with_gams(
            self._case,
            options.solver,
            starts=starts,
            time_limit=max(0.0, deadline - time.monotonic()) if budget.limit else None,
            progress=lambda done: report(done, None),
            nlp=options.nlp,
            mip=options.mip,
            gams_files=Path(options.gams_files) if options.gams_files else None,
            extend=options.extend,
        )
        self.notes += outcome.notes
        self._attempts = outcome.attempts
        if outcome.interrupted:
            budget.workers.stop.set()
        with budget.workers.stopping_on_interrupt():
            self._keep_cheaper(outcome.networks)

    def _keep_cheaper(self, networks: Sequence[Network | None]) -> None:
        case = self._case
        for p, (period, network, best) in enumerate(zip(case.periods, networks, self._best, strict=True)):
            if network and not (best and best.network == network):
                rated = rate_network(case, period, network, "paper")
                if not rated.violations and (best is None or rated.tac < best.tac):
                    self._best[p] = rated
        if len(found := [best for best in self._best if best]) == len(case.periods):
            self._faults = self._merge(found).faults if case.settings.max_devices is not None else ()
            self._merging = self._merging if self._faults else found

    def _merge(self, found: Sequence[RatedNetwork]) -> Design:
        # A user's own constraints may name stages, which must then keep their numbers.
        options = self._options
        return merge_periods(self._case, found, timesharing=options.timesharing, renumber=not options.extend)


def merge_periods(case: Case, found: Sequence[RatedNetwork], *, timesharing: bool, renumber: bool = True) -> Design:
    """The paper's merge of one network for each period. To `renumber` is first to make their stages agree."""
    if renumber:
        pairs = zip(found, align_stages(case, [rated.network for rated in found], case.paper_stages), strict=True)
        found = [old if old.network == new else rate_network(case, old.period, new, "paper") for old, new in pairs]
    return build_design(case, found, "paper", timesharing=timesharing)
