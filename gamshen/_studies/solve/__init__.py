"""What to buy: the choice of method, the searches that it takes, and a study to report."""

import math
from dataclasses import replace

from ..._core.case import Case
from ..._core.design import Design
from ..._core.study import Run, Study
from ..._errors import InfeasibleError
from ..._options import Options
from ..._progress import Progress
from ..._targets.advice import design_notes
from ..._targets.feasibility import check_feasible, find_causes
from ..today import run_today
from .budget import Budget
from .paper_method import PaperMethod

# When the search for the design itself has to end, as a share of the time limit, if another search follows.
_BEFORE_FLEXIBILITY, _BEFORE_ALTERNATIVES = 0.25, 0.6

_CHECK = "Check that the utilities are hot and cold enough within the case's limits, or allow a longer --time-limit."
_NO_PAYBACK = "So no saving is known, and Maximum payback cannot be kept. Clear it, or set Maximum investment instead."
_DRIFT_IGNORED = (
    "The design is for the listed periods alone. To design for the Uncertainty sheet too, add --flexibility 1; "
    "to see how much of it this design withstands, run `gamshen flex` on the result."
)


def synthesize(
    case: Case,
    options: Options,
    progress: Progress | None = None,
    *,
    start: Design | None = None,
    effort: float = 1.0,
    side_searches: bool = True,
) -> Study:
    """Raises InfeasibleError or SolverError; or KeyboardInterrupt, if Ctrl-C comes before there is any design.

    Method joint may be given a design to `start` from, and so many times its default `effort`. Without
    `side_searches` it seeks nothing to compare its design with.
    """
    check_feasible(case, options.method or "joint")
    if options.flexibility:
        from ..flex.reserve import check_reachable

        check_reachable(case, options.flexibility)
    progress = progress or Progress()
    if options.start == "builtin" or not options.names_gams_solver:
        from ..._search.compiling import prepare

        prepare(progress.announce)
    try:
        return _Synthesis(case, options, Budget(options, progress), effort, side_searches).study(start)
    finally:
        progress.close()


class _Synthesis:
    def __init__(self, case: Case, options: Options, budget: Budget, effort: float, side_searches: bool) -> None:
        self.case, self.options, self.budget = case, options, budget
        self.effort, self.side_searches = effort, side_searches
        self.paper = PaperMethod(case, options, budget)
        self.notes: list[str] = []

    def study(self, start: Design | None) -> Study:
        if self.options.method != "joint":
            study = self._by_the_paper()
        elif start or not self.side_searches:
            study = self._jointly(start)
        else:
            study = self._jointly(*self._compare())
        if self.case.uncertainty and not self.options.flexibility:
            self.notes.append(_DRIFT_IGNORED)
        notes = (*self.paper.notes, *self.notes, *study.notes, *design_notes(study.design))
        return replace(study, run=self._run(), notes=notes, attempts=self.paper.attempts)

    def _by_the_paper(self) -> Study:
        """Or jointly, if that gives no design and was not named."""
        paper, is_named = self.paper, self.options.method is not None
        cause, names_limit = None if is_named else _unsuitability(self.case), True
        if not cause:
            paper.solve()
            if design := paper.design():
                return Study(design, self._run())
            cause, names_limit = paper.failure()
        if self.budget.interrupted:
            raise KeyboardInterrupt
        if is_named:
            advice = "Change that limit, or use `--method joint`, which has more freedom."
            unexplained = f"{_CHECK} `--method joint` has more freedom and may find one."
            from_gams = paper.notes if self.options.names_gams_solver else ()
            raise InfeasibleError(*from_gams, f"{cause} {advice if names_limit else unexplained}")
        self.notes.append(f"Method joint was used. {cause}")
        return self._jointly()

    def _compare(self) -> tuple[Design | None, Design | None]:
        """The paper's design: as a start for the search, and for comparison if the method had its full effort."""
        if self.case.existing or self.options.flexibility:
            return None, None
        cause = _unsuitability(self.case)
        if not cause and not self.paper.solve_for_comparison():
            cause = "The time limit has no room for its full effort."
        design = self.paper.design()
        if not (cause or design):
            cause = "`--method paper` says what holds it back."
        if cause and not self.budget.interrupted:
            self.notes.append(f"There is no comparison with the paper's method. {cause}")
        return design, None if cause else design

    def _jointly(self, start: Design | None = None, paper: Design | None = None) -> Study:
        from ..._search.solver import JointSearch

        case, options, budget = self.case, self.options, self.budget
        share = _BEFORE_FLEXIBILITY if options.flexibility else _BEFORE_ALTERNATIVES if options.alternatives else 1.0
        with budget.workers.stopping_on_interrupt():
            today, notes = run_today(case, options.timesharing)
            self.notes += notes
            if case.settings.max_payback < math.inf and not today:
                raise InfeasibleError(*notes, _NO_PAYBACK)
            search = JointSearch(
                case,
                options.timesharing,
                start or today,
                options.seed,
                budget.workers,
                budget.reporter("All periods"),
                options.series_branches,
                today,
            )
            design = search.run(budget.deadline(share), self.effort)
            if design is None:
                if budget.interrupted:
                    raise KeyboardInterrupt
                raise InfeasibleError(*notes, _failure(search.obstacles()))
            study = Study(design, self._run(), paper, today=today)
            if options.alternatives:
                # A simpler design may turn out to be cheaper too. Then it is the design.
                found = [design, *search.alternatives(budget.deadline())]
                cheapest = min(range(len(found)), key=lambda n: found[n].tac)
                study = replace(study, design=found[cheapest], alternatives=tuple(found[cheapest + 1 :]))
                if not study.alternatives and not budget.interrupted:
                    self.notes.append(f"No design was found with fewer {'changes' if case.existing else 'devices'}.")
            if options.flexibility:
                from ..flex.reserve import add_reserve

                study = add_reserve(
                    study, options.flexibility, options, budget.workers, budget.progress, budget.deadline()
                )
        return study

    def _run(self) -> Run:
        options, budget = self.options, self.budget
        return Run(options.solver, int(options.seed), budget.limit, budget.seconds, budget.interrupted, options.flags)


def _unsuitability(case: Case) -> str | None:
    """Why the paper's method certainly has no network, without the advice to use the other."""
    causes = find_causes(case, "paper")
    return str(causes[0]._replace(by_joint="")) if causes else None


def _failure(obstacles: list[str]) -> str:
    advice = "Ease what stands in the way, or allow a longer --time-limit." if obstacles else _CHECK
    return " ".join(["No feasible network was found.", *obstacles, advice])
