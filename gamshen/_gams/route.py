"""The GAMS route: solve each period from many starts, and keep the cheapest network that passes rating."""

import math
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from .._core.case import Case
from .._core.network import Network
from .._core.study import Attempt
from .._errors import InputError, SolverError
from . import causes
from . import licence as licences
from .export import make_folder
from .job import Solver
from .licence import DEMO_LIMIT, Licence
from .session import Interruption
from .size import largest_size
from .starts import Extension, PeriodSearch

# Without a time limit: a named solver's time for each period, and the time for all periods under `auto`, where
# GAMS only has to improve on a design that already exists. Small cases finish all their starts sooner.
SECONDS_A_PERIOD = 120.0
AUTO_SECONDS = 20.0
# Under `auto`, so many of our starts and so many of the appendix's are made in each period. They end by their count of
# cycles, and on a small case well within the time, so that the run is quick and can be repeated.
AUTO_STARTS = 2
# Past this, about 28 streams, `auto` leaves GAMS out: it could not be held to its time, since generating the model
# does not count against a solver's limit.
AUTO_VARIABLES = 25_000

_TOO_LARGE = (
    f"Some warm-ups were left out: they have more than the demo licence's {DEMO_LIMIT:,} equations or variables."
)
_HURRIED = "GAMS ran out of time, so another run may give another design."


@dataclass(frozen=True)
class GamsOutcome:
    """For each period the cheapest network that passes rating, if any; lines for the user; and how each start ended."""

    networks: tuple[Network | None, ...]
    notes: tuple[str, ...] = ()
    interrupted: bool = False
    attempts: tuple[Attempt, ...] = ()
    ran_out_of_time: bool = False


def solve_with_gams(
    case: Case,
    solver: str,
    *,
    starts: Sequence[Network | None] | None = None,
    time_limit: float | None = None,
    progress: Callable[[float], None] | None = None,
    nlp: str | None = None,
    mip: str | None = None,
    gams_files: Path | None = None,
    extend: Extension | None = None,
) -> GamsOutcome:
    """Solve every period from its network in `starts`, from the warm-ups and from the appendix's starts.

    With `auto`, trouble with GAMS becomes a note. A solver named outright raises SolverError instead, or InputError
    for a case that the model cannot state. `time_limit` covers everything, and `progress` is told the share of the
    work that is done. `extend` is called with each period's OpenModel, and what it raises is passed on.
    """
    asked = Solver(solver.lower(), nlp and nlp.lower(), mip and mip.lower(), gams_files and Path(gams_files))
    auto, count = asked.name == "auto", len(case.periods)
    if problem := causes.scope_cause(case):
        if not auto:
            raise InputError(f"{problem} Leave out the solver, and the built-in one will design for it.")
        return GamsOutcome((None,) * count, (f"GAMS was not used. {problem}",))
    if time_limit is None:
        time_limit = AUTO_SECONDS if auto else SECONDS_A_PERIOD * count
    run = _Run(case, starts or [None] * count, time.monotonic() + time_limit, progress, extend)
    try:
        run.solve(asked)
    except KeyboardInterrupt:
        run.interruption.requested = True
    except SolverError as error:
        if not auto and not run.interruption.requested:
            raise SolverError(*error.problems) from error
        opening = "GAMS stopped early." if any(one.units for one in run.networks.values()) else "GAMS was not used."
        run.notes = [] if run.interruption.requested else [" ".join([opening, *error.problems])]
    networks = tuple(run.networks.get(p) for p in range(count))
    attempts = tuple(attempt for p in sorted(run.attempts) for attempt in run.attempts[p])
    if auto and attempts and run.licence:
        opening = "DICOPT is installed, so GAMS was given the paper's model"
        run.notes.insert(0, f"{opening}, under {run.licence.in_words}. `--solver builtin` does without GAMS.")
        if run.ran_out_of_time and not run.interruption.requested and any(networks):
            run.notes.append(_HURRIED)
    return GamsOutcome(networks, tuple(run.notes), run.interruption.requested, attempts, run.ran_out_of_time)


def check_solver(case: Case, asked: Solver, interruption: Interruption) -> Licence:
    """The licence under which the solver will run. Raises SolverError with all that stands in the way.

    `auto` stands for DICOPT and for nothing else. By installing DICOPT the user has chosen to use GAMS and its
    licence, so without it nothing is sent to GAMS.
    """
    auto = asked.name == "auto"
    if auto and (problem := causes.dicopt_cause()):
        raise SolverError(problem)
    if auto and (problems := causes.expired_licence_causes(case)):
        raise SolverError(*problems)
    if auto and (variables := largest_size(case).variables) > AUTO_VARIABLES:
        raise SolverError(
            f"The model has {variables:,} variables, and `auto` gives GAMS no more than {AUTO_VARIABLES:,}. "
            "To try it all the same, use `--solver dicopt --time-limit <seconds>`."
        )
    if problem := causes.import_cause():
        raise SolverError(problem)
    licence = licences.find_licence()
    found = [
        causes.start_cause(licence, interruption),
        causes.size_cause(case, licence),
        causes.solver_cause("dicopt" if auto else asked.name),
        asked.nlp and causes.solver_cause(asked.nlp, "NLP"),
        asked.mip and causes.solver_cause(asked.mip, "MIP"),
    ]
    if any(found):
        raise SolverError(*filter(None, found))
    return licence


@dataclass
class _Run:
    """The state of one call: what has been found so far survives an interruption or a failure."""

    case: Case
    known: Sequence[Network | None]
    deadline: float
    progress: Callable[[float], None] | None
    extend: Extension | None
    interruption: Interruption = field(default_factory=Interruption)
    networks: dict[int, Network] = field(default_factory=dict)
    attempts: dict[int, list[Attempt]] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    ran_out_of_time: bool = False
    licence: Licence | None = None  # once GAMS has been found to run

    def solve(self, asked: Solver) -> None:
        auto = asked.name == "auto"
        self.licence = check_solver(self.case, asked, self.interruption)
        solver = replace(asked, name="dicopt") if auto else asked
        if solver.folder:
            make_folder(solver.folder)
        for p, period in enumerate(self.case.periods):
            if self.interruption.requested:
                return
            if period.streams:
                self._solve_period(p, solver, AUTO_STARTS if auto else None)
            else:
                self.networks[p] = Network((), solver.name)

    def _solve_period(self, p: int, solver: Solver, most_starts: int | None) -> None:
        count, now = len(self.case.periods), time.monotonic()

        def report(share: float) -> None:
            if self.progress:
                self.progress((p + share) / count)

        deadline = now + (self.deadline - now) / (count - p)
        largest = DEMO_LIMIT if self.licence and self.licence.kind == "demo" else math.inf
        search = PeriodSearch(
            self.case, p, solver, deadline, self.known[p], self.extend, self.interruption, report, most_starts, largest
        )
        if search.left_out_warm_ups and _TOO_LARGE not in self.notes:
            self.notes.append(_TOO_LARGE)
        try:
            search.try_starts()
        finally:
            self.attempts[p] = search.attempts
            if search.best:
                self.networks[p] = search.best.network
        if not search.best and not self.interruption.requested:
            self.notes.append(search.explain())
        self.ran_out_of_time |= search.ran_out_of_time
        report(1)
