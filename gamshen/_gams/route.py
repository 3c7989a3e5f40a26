"""The GAMS route: solve each period from many starts, and keep the cheapest network that passes rating."""

import time
from collections import Counter, deque
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from .._core.case import Case, Period
from .._core.network import Network
from .._core.rating import RatedNetwork, rate_network
from .._errors import SolverError
from .._model.data import Labels
from . import causes
from . import licence as licences
from .answer import read_network
from .levels import network_levels
from .session import Interruption, gams_session
from .strategy import SPLIT_STEPS

if TYPE_CHECKING:
    from .._model.period_model import PeriodModel

# Without a time limit: a named solver's time for each period, and the time for all periods under `auto`, where
# GAMS only has to improve on a design that already exists. Small cases finish all their starts sooner.
SECONDS_A_PERIOD = 120.0
AUTO_SECONDS = 60.0
# Less than this is not enough to launch a solver.
SHORTEST_SOLVE = 0.1  # s
# Past this, about 28 streams, `auto` leaves GAMS out: it could not be held to its time, since generating the model
# does not count against a solver's limit.
AUTO_VARIABLES = 25_000

# Even splits come first, in case time runs out: at 0 the branch balances have no slope to follow.
APPENDIX_STARTS = tuple(sorted((n / SPLIT_STEPS for n in range(SPLIT_STEPS + 1)), key=lambda x: round(abs(x - 0.5), 6)))

# Return codes and solve statuses that another start may escape: execution error, and the solver's own failures.
_PASSING_FAILURES = (causes.EXECUTION_ERROR, 9, 10, 11, 13)
_NO_TIME, _NOT_FOUND, _REJECTED = "ran out of time", "found no feasible network", "gave a network that fails rating"

Start = float | RatedNetwork


@dataclass(frozen=True)
class GamsOutcome:
    """For each period the cheapest network that passes rating, if any, and lines that tell the user what happened."""

    networks: tuple[Network | None, ...]
    notes: tuple[str, ...] = ()
    interrupted: bool = False


class _LicenceRefusalError(SolverError):
    """The licence refused this solver or this model; another solver may still run."""


def require_solver(case: Case, solver: str) -> None:
    """Raise SolverError, with every cause that applies, if a solver named outright cannot run on this case."""
    if solver.lower() != "auto":
        interruption = Interruption()
        _choose_solvers(case, solver.lower(), interruption)
        if interruption.requested:
            raise KeyboardInterrupt


def solve_with_gams(
    case: Case,
    solver: str,
    *,
    starts: Sequence[Network | None] | None = None,
    time_limit: float | None = None,
    progress: Callable[[float], None] | None = None,
) -> GamsOutcome:
    """Solve every period from the appendix's starts, and from its network in `starts`.

    With `auto`, trouble with GAMS becomes a note. A solver named outright raises SolverError instead.
    `time_limit` covers everything, and `progress` is told the share of the work that is done.
    """
    solver = solver.lower()
    if time_limit is None:
        time_limit = AUTO_SECONDS if solver == "auto" else SECONDS_A_PERIOD * len(case.periods)
    run = _Run(case, starts or [None] * len(case.periods), time.monotonic() + time_limit, progress)
    try:
        run.solve(solver)
    except KeyboardInterrupt:
        run.interruption.requested = True
    except SolverError as error:
        if solver != "auto" and not run.interruption.requested:
            raise SolverError(*error.problems) from error
        opening = "GAMS stopped early." if any(rated.units for rated in run.best.values()) else "GAMS was not used."
        run.notes = [] if run.interruption.requested else [" ".join([opening, *error.problems])]
    networks = tuple(run.best[p].network if p in run.best else None for p in range(len(case.periods)))
    return GamsOutcome(networks, tuple(run.notes), run.interruption.requested)


def _choose_solvers(case: Case, solver: str, interruption: Interruption) -> list[str]:
    """The solvers to try, in order. Raises SolverError with all that stands in the way."""
    auto = solver == "auto"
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
        None if auto else causes.solver_cause(solver),
    ]
    if any(found):
        raise SolverError(*filter(None, found))
    if not auto:
        return [solver]
    preferred = [] if causes.solver_cause("dicopt") else ["dicopt"]
    return list(dict.fromkeys([*preferred, causes.default_solver(licence)]))


@dataclass
class _Run:
    """The state of one call: what has been found so far survives an interruption or a failure."""

    case: Case
    known: Sequence[Network | None]
    deadline: float
    progress: Callable[[float], None] | None
    interruption: Interruption = field(default_factory=Interruption)
    best: dict[int, RatedNetwork] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)

    def solve(self, asked: str) -> None:
        *others, last = _choose_solvers(self.case, asked, self.interruption)
        if asked == "auto" and "dicopt" not in (*others, last):
            self.notes.append(f"GAMS used {last.upper()}. {causes.solver_cause('dicopt')}")
        for solver in others:
            try:
                return self._solve_periods(solver)
            except _LicenceRefusalError:
                self.notes = [f"GAMS used {last.upper()}, because its licence refused {solver.upper()}."]
        return self._solve_periods(last)

    def _solve_periods(self, solver: str) -> None:
        periods = self.case.periods
        for p, period in enumerate(periods):
            if self.interruption.requested:
                return
            if not period.streams:
                self.best[p] = rate_network(self.case, period, Network((), solver), "paper")
                continue
            now = time.monotonic()
            search = _PeriodSearch(self, p, solver, now + (self.deadline - now) / (len(periods) - p))
            search.try_starts()
            if p not in self.best and not self.interruption.requested:
                self.notes.append(search.explain(period))
            self.report(p + 1)

    def report(self, periods_done: float) -> None:
        if self.progress:
            self.progress(periods_done / len(self.case.periods))


class _PeriodSearch:
    """One solver's attempts at one period."""

    def __init__(self, run: _Run, p: int, solver: str, deadline: float) -> None:
        self.run, self.p, self.solver, self.deadline = run, p, solver, deadline
        self.case, self.period = run.case, run.case.periods[p]
        self.labels = Labels([self.period], self.case.paper_stages)
        self.waiting: deque[Start] = deque(APPENDIX_STARTS)
        if network := run.known[p]:
            rated = rate_network(self.case, self.period, network, "paper")
            if not rated.violations:
                self.waiting.appendleft(rated)
        self.total = len(self.waiting)
        self.endings: Counter[str] = Counter()

    @property
    def _goes_on(self) -> bool:
        has_time = self.deadline - time.monotonic() >= SHORTEST_SOLVE
        return bool(self.waiting) and has_time and not self.run.interruption.requested

    def try_starts(self) -> None:
        """After a failure the remaining starts get a new GAMS process, since the old one's state is unknown."""
        failures = []
        while self._goes_on:
            waiting = len(self.waiting)
            try:
                self._try_in_one_session()
            except Exception as error:  # gamspy also raises built-in errors, such as for a missing listing.
                if self.run.interruption.requested:
                    return
                if causes.is_licence_refusal(error):
                    raise _LicenceRefusalError(causes.refusal_cause(self.case, self.solver, error)) from error
                failures.append(error)
                self.endings[f"failed ({causes.describe(error)})"] += 1
                passing = getattr(error, "return_code", None) in _PASSING_FAILURES or self.p in self.run.best
                if len(self.waiting) == waiting or not passing:
                    break
        if failures and len(failures) == self.endings.total() and self.p not in self.run.best:
            raise SolverError(
                f"{self.solver.upper()} failed on {self.period.name} ({causes.describe(failures[-1])}). "
                "Check the installation with `gamshen doctor`, or use `--solver builtin`."
            ) from failures[-1]

    def _try_in_one_session(self) -> None:
        from .._model.period_model import PeriodModel

        with gams_session(self.run.interruption) as container:
            model = PeriodModel(container, self.case, self.period, self.labels)
            while self._goes_on:
                self._try(model, self.waiting.popleft())
                self.run.report(self.p + 1 - len(self.waiting) / self.total)

    def _try(self, model: "PeriodModel", start: Start) -> None:
        if isinstance(start, RatedNetwork):
            model.start_from_levels(network_levels(start, self.labels))
        else:
            model.start_from_appendix(start)
        # Half of what is left, not an equal share: on a hard case a few real tries beat many that are cut short.
        seconds = (self.deadline - time.monotonic()) / (2 if self.waiting else 1)
        interruption = self.run.interruption
        interruption.solving = True
        try:
            solved = not interruption.requested and model.solve(self.solver, round(max(seconds, SHORTEST_SOLVE), 2))
        finally:
            interruption.solving = False
        if not solved:
            self.endings[_NO_TIME if interruption.requested or model.ran_out_of_time else _NOT_FOUND] += 1
        elif not (rated := read_network(self.case, self.period, self.labels, model.levels, self.solver)):
            self.endings[_REJECTED] += 1
        elif self.p not in self.run.best or rated.tac < self.run.best[self.p].tac:
            self.run.best[self.p] = rated

    def explain(self, period: Period) -> str:
        """Why this period has no network. A local solver's "infeasible" proves nothing, and is not passed on."""
        tries = [f"{count} start{'s' * (count > 1)} {ending}" for ending, count in self.endings.most_common()]
        out_of_time = _NO_TIME in self.endings or bool(self.waiting)
        if self.waiting:
            tries.append(f"there was no time for {len(self.waiting)} of the {self.total} starts")
        remedy = "Raise --time-limit." if out_of_time else "That does not prove that there is none."
        return f"{self.solver.upper()} gave no network for {period.name}: {'; '.join(tries)}. {remedy}"
