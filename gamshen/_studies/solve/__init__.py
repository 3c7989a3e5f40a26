"""What to buy: the choice of method, the searches that it takes, and a study to report."""

from dataclasses import replace

from ..._core.case import Case
from ..._core.design import Design
from ..._core.study import Study
from ..._errors import InfeasibleError
from ..._options import Options
from ..._progress import Progress
from ..._targets.advice import design_notes
from ..._targets.feasibility import check_feasible, find_causes
from .budget import CHECK_UTILITIES, Budget
from .paper_method import PaperMethod

_BEFORE_GLANCE = 0.9  # of the time limit, for the paper's method where none was named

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
        self.paper = PaperMethod(case, options, budget if options.method else budget.part(_BEFORE_GLANCE))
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
        return replace(study, run=self.budget.run(), notes=notes, attempts=self.paper.attempts)

    def _by_the_paper(self) -> Study:
        """Or jointly, if that gives no design and was not named."""
        paper, is_named = self.paper, self.options.method is not None
        cause, names_limit = None if is_named else _unsuitability(self.case), True
        if not cause:
            paper.solve()
            if design := paper.design():
                self.notes += self._glance(design) if self.side_searches and not is_named else []
                return Study(design, self.budget.run())
            cause, names_limit = paper.failure()
        if self.budget.interrupted:
            raise KeyboardInterrupt
        if is_named:
            advice = "Change that limit, or use `--method joint`, which has more freedom."
            unexplained = f"{CHECK_UTILITIES} `--method joint` has more freedom and may find one."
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
        from .joint_method import JointMethod

        study = JointMethod(self.case, self.options, self.budget).study(start, self.effort, self.side_searches)
        return replace(study, paper_design=paper)

    def _glance(self, paper: Design) -> list[str]:
        from .joint_method import JointMethod

        return [] if self.budget.interrupted else JointMethod(self.case, self.options, self.budget).glance(paper)


def _unsuitability(case: Case) -> str | None:
    """Why the paper's method certainly has no network, without the advice to use the other."""
    causes = find_causes(case, "paper")
    return str(causes[0]._replace(by_joint="")) if causes else None
