"""The GAMS route: solve each period from many starts, and keep the cheapest network that passes rating."""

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
from .session import Interruption
from .starts import Extension, LicenceRefusalError, PeriodSearch

# Without a time limit: a named solver's time for each period, and the time for all periods under `auto`, where
# GAMS only has to improve on a design that already exists. Small cases finish all their starts sooner.
SECONDS_A_PERIOD = 120.0
AUTO_SECONDS = 60.0
# Past this, about 28 streams, `auto` leaves GAMS out: it could not be held to its time, since generating the model
# does not count against a solver's limit.
AUTO_VARIABLES = 25_000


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
    return GamsOutcome(networks, tuple(run.notes), run.interruption.requested, attempts, run.ran_out_of_time)


def choose_solvers(case: Case, asked: Solver, interruption: Interruption) -> list[str]:
    """The solvers to try, in order. Raises SolverError with all that stands in the way."""
    auto = asked.name == "auto"
    if auto and (problems := causes.expired_licence_causes(case)):
        raise SolverError(*problems)
    if auto and (variables := causes.largest_size(case).variables) > AUTO_VARIABLES:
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
        None if auto else causes.solver_cause(asked.name),
        asked.nlp and causes.solver_cause(asked.nlp, "NLP"),
        asked.mip and causes.solver_cause(asked.mip, "MIP"),
    ]
    if any(found):
        raise SolverError(*filter(None, found))
    if not auto:
        return [asked.name]
    obstacles = {name: causes.solver_cause(name) for name in ("dicopt", causes.default_solver(licence))}
    if all(obstacles.values()):
        raise SolverError(*filter(None, obstacles.values()))
    return [name for name, obstacle in obstacles.items() if not obstacle]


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

    def solve(self, asked: Solver) -> None:
        *others, last = choose_solvers(self.case, asked, self.interruption)
        if asked.folder:
            make_folder(asked.folder)
        if asked.name == "auto" and "dicopt" not in (*others, last):
            self.notes.append(f"GAMS used {last.upper()}. {causes.solver_cause('dicopt')}")
        for name in others:
            try:
                return self._solve_periods(replace(asked, name=name))
            except LicenceRefusalError:
                self.notes = [f"GAMS used {last.upper()}, because its licence refused {name.upper()}."]
        return self._solve_periods(replace(asked, name=last))

    def _solve_periods(self, solver: Solver) -> None:
        for p, period in enumerate(self.case.periods):
            if self.interruption.requested:
                return
            if not period.streams:
                self.networks[p] = Network((), solver.name)
            elif p not in self.networks:
                self._solve_period(p, solver)

    def _solve_period(self, p: int, solver: Solver) -> None:
        count, now = len(self.case.periods), time.monotonic()

        def report(share: float) -> None:
            if self.progress:
                self.progress((p + share) / count)

        deadline = now + (self.deadline - now) / (count - p)
        search = PeriodSearch(self.case, p, solver, deadline, self.known[p], self.extend, self.interruption, report)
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
