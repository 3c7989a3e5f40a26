"""The pipeline: a case, one network for each period, the merge, and a study to report."""

import math
import time
from collections.abc import Callable, Sequence

from .._core.case import Case
from .._core.design import Design, build_design
from .._core.network import Network
from .._core.rating import rate_network
from .._core.stages import align_stages
from .._core.study import Run, Study
from .._errors import InfeasibleError
from .._gams.route import solve_with_gams
from .._options import Options
from .._progress import Progress
from .._search.workers import Workers
from .._targets.feasibility import check_feasible

# The most of a time limit that goes to the built-in solver's first pass over the periods, and then to GAMS.
_FIRST_PASS_SHARE = 0.08
_GAMS_SHARE = {"paper": 0.7, "joint": 0.1}


def synthesize(case: Case, options: Options, progress: Progress | None = None) -> Study:
    """Raises InfeasibleError or SolverError; or KeyboardInterrupt, if Ctrl-C comes before there is any design."""
    check_feasible(case, options.method)
    progress = progress or Progress()
    if not options.names_gams_solver:
        from .._search.compiling import prepare

        prepare(progress.announce)
    try:
        return _Synthesis(case, options, progress).study()
    finally:
        progress.close()


class _Synthesis:
    def __init__(self, case: Case, options: Options, progress: Progress) -> None:
        self.case, self.options, self.progress = case, options, progress
        self.workers = Workers(options.jobs)
        self.began = time.monotonic()
        self.notes: list[str] = []
        # For each period, the cheapest network so far under the paper's method.
        self.networks: list[Network | None] = [None] * len(case.periods)

    def study(self) -> Study:
        options = self.options
        if options.names_gams_solver:
            self._solve_with_gams(1.0)
        else:
            self._solve_periods()
        with self.workers.stopping_on_interrupt():
            paper = self._merge()
            design = self._solve_jointly(paper) if options.method == "joint" else paper
        interrupted = self.workers.stop.is_set()
        if design is None:
            raise KeyboardInterrupt if interrupted else InfeasibleError(*self.notes, self._failure())
        if options.method == "joint" and paper is None and not interrupted:
            self.notes.append("The paper's method found no feasible network here, so there is none to compare with.")
        limit = options.time_limit and float(options.time_limit)
        run = Run(options.solver, int(options.seed), limit, time.monotonic() - self.began, interrupted)
        return Study(design, run, paper if options.method == "joint" else None, tuple(self.notes))

    def _solve_periods(self) -> None:
        from .._search.solver import PaperSearch

        options = self.options
        if options.method == "joint" and not _suits_paper(self.case):
            return
        search = PaperSearch(self.case, options.seed, self.workers, self._reporter("Each period"))
        with self.workers.stopping_on_interrupt():
            self._keep_cheaper(search.run(self._deadline(_FIRST_PASS_SHARE)))
        if options.solver == "auto" and not self.workers.stop.is_set():
            self._solve_with_gams(_GAMS_SHARE[options.method])
        if options.method == "paper" and options.time_limit and not self.workers.stop.is_set():
            with self.workers.stopping_on_interrupt():
                self._keep_cheaper(search.continue_until(self._deadline(1.0)))

    def _solve_with_gams(self, share: float) -> None:
        limit, report = self.options.time_limit, self._reporter("GAMS")
        outcome = solve_with_gams(
            self.case,
            self.options.solver,
            starts=self.networks,
            time_limit=limit and share * limit,
            progress=lambda done: report(done, None),
        )
        self._keep_cheaper(outcome.networks)
        self.notes += outcome.notes
        if outcome.interrupted:
            self.workers.stop.set()

    def _keep_cheaper(self, networks: Sequence[Network | None]) -> None:
        for p, period in enumerate(self.case.periods):
            rated = [rate_network(self.case, period, n, "paper") for n in (self.networks[p], networks[p]) if n]
            sound = [network for network in rated if not network.violations]
            if sound:
                self.networks[p] = min(sound, key=lambda network: network.tac).network

    def _merge(self) -> Design | None:
        case, found = self.case, [network for network in self.networks if network]
        if len(found) < len(case.periods):
            return None
        aligned = align_stages(case, found, case.paper_stages)
        rated = [rate_network(case, p, network, "paper") for p, network in zip(case.periods, aligned, strict=True)]
        return build_design(case, rated, "paper", timesharing=self.options.timesharing)

    def _solve_jointly(self, paper: Design | None) -> Design | None:
        from .._search.solver import JointSearch

        options, report = self.options, self._reporter("All periods")
        search = JointSearch(self.case, options.timesharing, paper, options.seed, self.workers, report)
        return search.run(self._deadline(1.0))

    def _deadline(self, share: float) -> float:
        return self.began + share * (self.options.time_limit or math.inf)

    def _reporter(self, label: str) -> Callable[[float, float | None], None]:
        def report(done: float, cost: float | None) -> None:
            limit = self.options.time_limit
            self.progress.update(label, (time.monotonic() - self.began) / limit if limit else done, cost)

        return report

    def _failure(self) -> str:
        limits = "EMAT, the area limits, the stages and the forbidden matches"
        advice = f"Check that the utilities are hot and cold enough within {limits}, or allow a longer --time-limit."
        if self.options.method == "joint":
            return f"No feasible network was found. {advice}"
        periods = ", ".join(p.name for p, n in zip(self.case.periods, self.networks, strict=True) if n is None)
        return (
            f"No feasible network was found for {periods} in the paper's superstructure. {advice} "
            "`--method joint` has more freedom and may find one."
        )


def _suits_paper(case: Case) -> bool:
    try:
        check_feasible(case, "paper")
    except InfeasibleError:
        return False
    return True
