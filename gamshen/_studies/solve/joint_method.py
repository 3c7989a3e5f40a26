"""Method joint: the search for the design, and then those for what it is compared with."""

import contextlib
import math
import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

from ..._core.case import Case
from ..._core.design import Design
from ..._core.study import Study
from ..._errors import InfeasibleError
from ..._options import Options
from ..._search import tuning, variants
from ..._search.solver import JointSearch, default_work
from ..today import run_today
from .budget import CHECK_UTILITIES, Budget

# When the search for the design itself has to end, as a share of the time limit, if another search follows.
_BEFORE_FLEXIBILITY, _BEFORE_ALTERNATIVES = 0.25, 0.6
# Shares of the time limit: the most for running today's plant, and those for the design with no changeover, which the
# search for the design gives up, and for a retrofit's projects.
_TODAY, _FIXED, _PROJECTS = 0.3, 0.12, 0.1
_GLANCE_WORK = 0.2  # of the paper's method, for a look at what this one would find

_NO_PAYBACK = "So no saving is known, and Maximum payback cannot be kept. Clear it, or set Maximum investment instead."
_NO_ROOM = (
    "There is no comparison with a design that has no changeover, for want of time. To have one, solve again with "
    "Maximum changeovers set to 0."
)
_HURRIED = (
    "The design with no changeover had only a short search, so the saving against it may be overstated. "
    "To be sure of it, solve again with Maximum changeovers set to 0."
)


class JointMethod:
    def __init__(self, case: Case, options: Options, budget: Budget) -> None:
        self._case, self._options, self._budget = case, options, budget
        self._notes: list[str] = []

    def study(self, start: Design | None, effort: float, side_searches: bool) -> Study:
        case, options, budget = self._case, self._options, self._budget
        seeks_fixed = side_searches and options.timesharing and len(case.periods) > 1 and not options.flexibility
        share = _BEFORE_FLEXIBILITY if options.flexibility else _BEFORE_ALTERNATIVES if options.alternatives else 1.0
        with budget.workers.stopping_on_interrupt():
            today, self._notes = run_today(case, options.timesharing, self._is_over(_TODAY * share))
            if case.settings.max_payback < math.inf and not today:
                raise InfeasibleError(*self._notes, _NO_PAYBACK)
            search = self._search(start or today, today)
            haste = variants.haste_of_fixed(search, _FIXED * (budget.limit or math.inf))
            has_side_search = seeks_fixed and case.settings.max_changeovers != 0 and haste < tuning.ONE_SEARCH_SHARE
            design = search.run(budget.deadline(share - _FIXED * has_side_search), effort)
            if design is None:
                if budget.interrupted:
                    raise KeyboardInterrupt
                raise InfeasibleError(*self._notes, _failure(variants.obstacles(search)))
            study = Study(design, budget.run(), today=today)
            if has_side_search:
                study = self._with_fixed(study, search, budget.deadline(share))
            elif seeks_fixed:
                study = replace(study, fixed=search.fixed if design.changeovers else design)
            if seeks_fixed and study.design.changeovers and haste > 1 and not (search.fixed or budget.interrupted):
                self._notes += [_HURRIED] if study.fixed else [] if has_side_search else [_NO_ROOM]
            if options.alternatives:
                study = self._with_alternatives(study, search)
            if options.flexibility:
                from ..flex.reserve import add_reserve

                study = add_reserve(
                    study, options.flexibility, options, budget.workers, budget.progress, budget.deadline()
                )
        return replace(study, notes=(*self._notes, *study.notes))

    def glance(self, paper: Design) -> list[str]:
        """A line on what a short search finds, for a user who named no method and got the paper's design."""
        case, budget, found = self._case, self._budget, None
        with budget.workers.stopping_on_interrupt(), self._keeping_the_design("what method joint would find"):
            search = self._search(paper)
            search.improve(search.schedule(budget.deadline(), _GLANCE_WORK * default_work(case, "paper")))
            found = search.best()
        if found is None or budget.interrupted:
            return self._notes
        opening = "This is the paper's method. `--method joint` has more freedom, and a short search with it found"
        if round(found.tac) >= round(paper.tac):
            return [f"{opening} nothing under {paper.tac:,.0f} {case.currency}/yr."]
        return [f"{opening} {found.tac:,.0f} {case.currency}/yr, against {paper.tac:,.0f}."]

    def _search(self, start: Design | None, today: Design | None = None) -> JointSearch:
        options, budget = self._options, self._budget
        report = budget.reporter("All periods")
        return JointSearch(
            self._case, options.timesharing, start, options.seed, budget.workers, report, options.series_branches, today
        )

    def _with_fixed(self, study: Study, search: JointSearch, deadline: float) -> Study:
        """If the design with no changeover is no dearer, it is the design."""
        fixed = None
        search.report = self._budget.reporter("No changeover")
        with self._keeping_the_design("a design with no changeover"):
            if not self._budget.interrupted:
                fixed = variants.without_changeovers(search, study.design, deadline)
                if fixed is None and not self._budget.interrupted:
                    self._notes.append("No design was found without a changeover, so there is none to compare with.")
        return replace(study, design=_cheapest([fixed, study.design]), fixed=fixed)

    def _with_alternatives(self, study: Study, search: JointSearch) -> Study:
        """A simpler design may turn out to be cheaper too. Then it is the design."""
        case, budget, simpler, calmer = self._case, self._budget, [], []
        end = 1.0 - _PROJECTS * bool(study.today)
        search.report = budget.reporter("Alternatives")
        with self._keeping_the_design("alternatives"):
            middle = (_BEFORE_ALTERNATIVES + end) / 2 if study.design.changeovers > 1 else end
            for found in variants.with_fewer_devices(search, study.design, budget.deadline(middle)):
                simpler.append(found)
            for found in variants.with_fewer_changeovers(search, study.design, study.fixed, budget.deadline(end)):
                calmer.append(found)
        designs = [*filter(None, [study.fixed]), *calmer, study.design, *simpler]
        design, size = _cheapest(designs), (lambda own: own.changes if case.existing else len(own.devices))
        alternatives = [found for found in simpler if size(found) < size(design)]
        if not alternatives and not budget.interrupted:
            self._notes.append(f"No design was found with fewer {'changes' if case.existing else 'devices'}.")
        fewer = _cheapest_by_changeovers([own for own in designs if own.changeovers < design.changeovers])
        fixed = study.fixed and _cheapest([own for own in designs if own.changeovers == 0])
        study = replace(study, design=design, alternatives=tuple(alternatives), fewer_changeovers=fewer, fixed=fixed)
        if study.today and design.investment:
            from ..projects import find_projects

            with self._keeping_the_design("the order of the projects"):
                study = replace(study, projects=find_projects(design, study.today, self._is_over(1.0)))
        return study

    def _is_over(self, share: float) -> Callable[[], bool]:
        return lambda: self._budget.interrupted or time.monotonic() > self._budget.deadline(share)

    @contextlib.contextmanager
    def _keeping_the_design(self, sought: str) -> Iterator[None]:
        """A fault in a search that only adds to a finished design becomes a note, and does not cost that design."""
        was_interrupted = self._budget.interrupted
        try:
            yield
        except Exception as error:
            if not was_interrupted:
                self._budget.workers.stop.clear()
            self._notes.append(f"The search for {sought} failed, which is a fault in gamshen: {error!r}.")


def _cheapest(designs: Sequence[Design | None]) -> Design:
    """The first of those that cost the same."""
    return min(filter(None, designs), key=lambda design: design.tac)


def _cheapest_by_changeovers(designs: Sequence[Design]) -> tuple[Design, ...]:
    """Those that are cheaper than every one with fewer changeovers, the fewest last."""
    kept: list[Design] = []
    for design in sorted(designs, key=lambda design: (design.changeovers, design.tac)):
        if not kept or design.tac < kept[-1].tac:
            kept.append(design)
    return tuple(reversed(kept))


def _failure(obstacles: list[str]) -> str:
    advice = "Ease what stands in the way, or allow a longer --time-limit." if obstacles else CHECK_UTILITIES
    return " ".join(["No feasible network was found.", *obstacles, advice])
