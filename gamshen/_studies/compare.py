"""What each scenario costs with the base design's hardware kept, and with the best design for that scenario.

A search is not sure to find the best design, so two searches may differ by luck alone. Therefore every design that is
found is also run under every other case, and each case takes the cheapest of them all.
"""

import math
import time
from collections.abc import Sequence
from dataclasses import replace

from .._core.case import Case
from .._core.checks import payback_fault
from .._core.comparison import Outcome, Outcomes
from .._core.design import Design
from .._core.limits import RELATIVE_TOLERANCE
from .._core.study import Study
from .._errors import InfeasibleError, InputError
from .._input.scenarios import ChangedCase
from .._options import Options
from .._progress import Progress
from .._targets.advice import design_notes
from .._targets.feasibility import check_feasible
from .._targets.lower_bound import lower_bound
from .as_built import is_ruled_out, run_as_built
from .solve import synthesize
from .today import run_today

# As shares of the base's effort. A scenario's search starts from a good design, so it needs less. A second search only
# sizes for one case the design that was found for another.
_SCENARIO_EFFORT, _SECOND_EFFORT = 0.5, 0.2
_TRIAL_SHARE = 0.2  # of a time limit, for running the designs under the other cases
_LEAST_SECONDS = 1e-3  # for a search, once the time limit is over
_SAME_COST = 1e-4  # costs that differ by a smaller share count as equal
_BASE = 0  # the place of the case as it is, before the scenarios
_MOST_REASONS = 4  # that are given for hardware that is not kept
_NO_PAYBACK = "So no saving is known, and Maximum payback cannot be kept."
_NOT_TRIED = "Ctrl-C came before it was tried."


def compare_scenarios(case: Case, scenarios: Sequence[ChangedCase], options: Options, progress: Progress) -> Outcomes:
    """Raises as `synthesize` does for the base case, and InputError for a scenario that cannot be designed for."""
    _check(case, options)
    problems: list[str] = []
    for scenario in scenarios:
        try:
            _check(scenario.case, options)
        except (InfeasibleError, InputError) as error:
            problems += [f'{scenario.place}: "{scenario.name}" cannot be designed for. {p}' for p in error.problems]
    if problems:
        raise InputError(*problems)
    try:
        return _Comparison(case, scenarios, options, progress).run()
    finally:
        progress.close()


def _check(case: Case, options: Options) -> None:
    check_feasible(case, "joint")
    if case.settings.max_payback < math.inf:
        today, notes = run_today(case, options.timesharing)
        if not today:
            raise InfeasibleError(" ".join([*notes, _NO_PAYBACK]))
    if options.flexibility:
        from .flex.reserve import check_reachable

        check_reachable(case, options.flexibility)


class _Comparison:
    """Cases are known by their places, with the base first, and designs by their places in the order of finding."""

    def __init__(self, case: Case, scenarios: Sequence[ChangedCase], options: Options, progress: Progress) -> None:
        self.scenarios, self.options, self.progress = scenarios, options, progress
        self.cases = [case, *(scenario.case for scenario in scenarios)]
        self.names = ["the case as it is", *(f'"{scenario.name}"' for scenario in scenarios)]
        self.designs: list[Design] = []
        # By case and design: that hardware at its best, or why it cannot be run.
        self.trials: dict[tuple[int, int], Design | str] = {}
        self.ruled_out: set[tuple[int, int]] = set()  # by case and design: proved not to be the cheapest
        self.least_bills = [lower_bound(own).operating_cost for own in self.cases]
        self.searched: dict[int, Study] = {}
        self.todays: dict[int, Design | None] = {}
        self.notes: list[str] = []
        self.interrupted = False
        self.seconds = 0.0  # that the searches have taken

    def run(self) -> Outcomes:
        places = range(len(self.cases))
        try:
            self._search(_BASE, 1.0, len(self.scenarios) * _SCENARIO_EFFORT)
            for c in places[1:]:
                self._search(c, _SCENARIO_EFFORT, (len(self.scenarios) - c) * _SCENARIO_EFFORT)
            for c in places:
                if not self.interrupted and self._is_beaten(c) and self._seconds_left() != 0:
                    self._search(c, _SECOND_EFFORT, 0.0)
        except KeyboardInterrupt:
            if not self.designs:
                raise
            self.interrupted = True
        if self.interrupted:
            self.progress.announce("Trying the designs so far under each scenario. Ctrl-C again skips that.")
        try:
            for c in places:
                self._try_all(c)
        except KeyboardInterrupt:
            self.interrupted = True
            self.notes.append("Ctrl-C came before every design was tried under every scenario.")
        return self._outcomes()

    def _seconds_left(self) -> float | None:
        """For the searches."""
        limit = self.options.time_limit
        return limit and max(0.0, (1 - _TRIAL_SHARE) * limit - self.seconds)

    def _search(self, c: int, effort: float, effort_to_come: float) -> None:
        """Design for one case, starting from the cheapest hardware so far. Time is shared in proportion to effort."""
        if self.interrupted:
            return
        self._try_all(c)
        best, options = self._best(c), self.options
        # Buying nothing may be cheaper here than any retrofit that was found for another case.
        known = filter(None, (best and best[1], self.todays.get(c)))
        start = min(known, key=lambda design: design.tac, default=None)
        if (left := self._seconds_left()) is not None:
            share = effort / (effort + effort_to_come + _SECOND_EFFORT)
            options = replace(options, time_limit=max(share * left, _LEAST_SECONDS))
        options = replace(options, alternatives=options.alternatives and c == _BASE)
        self.progress.announce(f"Designing for {self.names[c]}{' again' if c in self.searched else ''}.")
        try:
            study = synthesize(
                self.cases[c], options, self.progress, start=start, effort=effort, side_searches=c == _BASE
            )
        except InfeasibleError as error:
            if not self.designs:
                raise
            self.seconds += options.time_limit or 0.0
            if not best:
                self.notes.append(f"Under {self.names[c]}: {' '.join(error.problems)}")
            return
        self.interrupted = study.run.interrupted
        self.todays.setdefault(c, study.today)
        self.searched[c], self.seconds = study, self.seconds + study.run.seconds
        if c == _BASE or not best or _is_cheaper(study.design, best[1]):
            self.trials[c, len(self.designs)] = study.design
            self.designs.append(study.design)

    def _try_all(self, c: int) -> None:
        """Run the base's hardware under a case, and every other design that may be the cheapest there."""
        if base := self._best(_BASE):
            self._try(c, base[0])
        for d, design in enumerate(self.designs):
            if (c, d) in self.trials or (c, d) in self.ruled_out:
                continue
            best = self._best(c)
            if is_ruled_out(design, self.cases[c], best[1].tac - self.least_bills[c] if best else math.inf):
                self.ruled_out.add((c, d))
            else:
                self._try(c, d)

    def _try(self, c: int, d: int) -> None:
        if (c, d) not in self.trials:
            self.progress.update(f"Trying the designs under {self.names[c]}", d / len(self.designs), None)
            self.trials[c, d] = self._trial(c, self.designs[d])

    def _trial(self, c: int, hardware: Design) -> Design | str:
        """A design counts under a case only if it keeps all that a search of that case has to keep."""
        case, wanted = self.cases[c], self.options.flexibility
        deadline = time.monotonic() + _TRIAL_SHARE * (self.options.time_limit or math.inf) / len(self.cases)

        def is_over() -> bool:
            return time.monotonic() > deadline

        if c not in self.todays:
            self.todays[c] = run_today(case, self.options.timesharing, is_over)[0]
        try:
            design = run_as_built(hardware, case, is_over)
        except InfeasibleError as error:
            more = ["There are more reasons."] if error.problems[_MOST_REASONS:] else []
            return " ".join([*error.problems[:_MOST_REASONS], *more])
        if fault := payback_fault(design, self.todays[c]):
            return f"It breaks a limit: {fault}."
        if wanted:
            from .flex.index import find_flexibility

            if (index := find_flexibility(design).index) < wanted * (1 - RELATIVE_TOLERANCE):
                return f"Its flexibility index is then {index:.4g}, and {wanted:g} was asked for."
        return design

    def _best(self, c: int) -> tuple[int, Design] | None:
        """The cheapest hardware tried under a case, with its place. Of equals, it is that of the case's own search."""
        own = self.searched[c].design if c in self.searched else None
        runs = [(d, found) for (case, d), found in self.trials.items() if case == c and isinstance(found, Design)]
        cheapest = min((design for _, design in runs), key=lambda design: design.tac, default=None)
        equals = [run for run in runs if cheapest and not _is_cheaper(cheapest, run[1])]
        return min(equals, key=lambda run: run[1] is not own, default=None)

    def _is_beaten(self, c: int) -> bool:
        """Whether hardware found later, for another case, is cheaper here than the design found for this one."""
        self._try_all(c)
        best = self._best(c)
        return bool(best and c in self.searched and _is_cheaper(best[1], self.searched[c].design))

    def _study(self, c: int, design: Design) -> Study:
        """All that its own search has to say of a design, or else just the design."""
        own = self.searched.get(c)
        if own and own.design is design:
            return own
        run = replace((own or self.searched[_BASE]).run, interrupted=self.interrupted)
        paper = own.paper_design if own else None
        return Study(design, run, paper, notes=tuple(design_notes(design)), today=self.todays.get(c))

    def _scenario_study(self, c: int, design: Design, how: str) -> Study:
        """With a note on its scenario, since its own workbook may be handed round."""
        study, changes = self._study(c, design), "; ".join(self.scenarios[c - 1].changes)
        note = f"This is the scenario {self.names[c]} of `gamshen compare`, {how}. {changes}."
        return replace(study, notes=(note, *study.notes))

    def _outcomes(self) -> Outcomes:
        base = self._best(_BASE)
        assert base, "the first search gave a design"
        outcomes = []
        for c, scenario in enumerate(self.scenarios, start=1):
            kept, best = self.trials.get((c, base[0]), _NOT_TRIED), self._best(c)
            if best and isinstance(kept, Design) and not _is_cheaper(best[1], kept):
                best = base[0], kept
            as_kept = None if isinstance(kept, str) else self._scenario_study(c, kept, "with the base's hardware kept")
            redesigned = self._scenario_study(c, best[1], "redesigned") if best else None
            reason = kept if isinstance(kept, str) else None
            outcomes.append(Outcome(scenario.name, scenario.changes, as_kept, reason, redesigned))
        if self.interrupted and (missed := [name for c, name in enumerate(self.names) if c not in self.searched]):
            self.notes.append(f"Ctrl-C came before the search for {', '.join(missed)}, so a redesign may save more.")
        return Outcomes(self._study(_BASE, base[1]), tuple(outcomes), tuple(self.notes), self.interrupted)


def _is_cheaper(design: Design, other: Design) -> bool:
    return design.tac < other.tac - _SAME_COST * abs(other.tac)
