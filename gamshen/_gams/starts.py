"""One solver's starts at one period: the appendix's, and ours, which share the time evenly."""

import time
from collections import Counter, deque
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any, NamedTuple

from .._core.case import Case
from .._core.labels import Labels
from .._core.network import Network
from .._core.rating import RatedNetwork, rate_network
from .._core.study import Attempt
from .._errors import GamshenError, SolverError
from .._model.data import crossing_cost
from . import causes
from .answer import read_network
from .export import file_stem
from .job import Ending, Solver
from .levels import network_levels
from .session import Interruption, gams_session
from .size import warm_up_size
from .strategy import (
    DICOPT_OPTIONS,
    EASIER_OPTIONS,
    FROM_NETWORK,
    MASTER_SHARE,
    SETTLING,
    SPLIT_STEPS,
    WARM_UPS,
    WarmUp,
)

if TYPE_CHECKING:
    import gamspy as gp

    from .period_model import PeriodModel

# Less than this is not enough to launch a solver.
SHORTEST_SOLVE = 0.1  # s
# Of the time that our side has left, a warm-up with others to follow may take this much.
WARM_UP_SHARE = 0.5
# Of a warm-up's time, the easier model may take this much. The rest is for settling its network.
EASIER_SHARE = 0.85

# Even splits come first, in case time runs out: at 0 the branch balances have no slope to follow.
APPENDIX_STARTS = tuple(sorted((n / SPLIT_STEPS for n in range(SPLIT_STEPS + 1)), key=lambda x: round(abs(x - 0.5), 6)))

_NO_TIME, _NOT_FOUND, _REJECTED = "ran out of time", "found no feasible network", "gave a network that fails rating"

Extension = Callable[[Any], object]


class _Start(NamedTuple):
    """`run` is given the model, `setting`, and the seconds that its side has left."""

    name: str
    run: Callable[["PeriodModel", Any, float], Ending]
    setting: Any


@dataclass
class _Side:
    waiting: deque[_Start]
    spent: float = 0.0


@dataclass
class PeriodSearch:
    """The starts of one period. What has been found so far survives an interruption or a failure.

    `report` is told the share that is done. `most_a_side` limits the count of our starts, and that of the appendix's.
    A warm-up is left out if it has more equations or variables than `largest_model`.
    """

    case: Case
    p: int
    solver: Solver
    deadline: float
    known: Network | None
    extend: Extension | None
    interruption: Interruption
    report: Callable[[float], None]
    most_a_side: int | None
    largest_model: float
    left_out_warm_ups: bool = False
    best: RatedNetwork | None = None
    tried: list[Attempt] = field(default_factory=list)
    endings: Counter[str] = field(default_factory=Counter)

    def __post_init__(self) -> None:
        self.period = self.case.periods[self.p]
        self.labels = Labels([self.period], self.case.paper_stages)
        self.title = ""
        self.error_of_extend: Exception | None = None
        ours, most = [], self.most_a_side
        if self.known and not (rated := rate_network(self.case, self.period, self.known, "paper")).violations:
            ours.append(_Start("built-in network", self._from_network, rated))
        for number, setting in enumerate(WARM_UPS, 1):
            if max(warm_up_size(self.case, self.period, setting)) <= self.largest_model:
                ours.append(_Start(f"warm-up {number} (gamshen's own)", self._warm_up, setting))
            elif most is None or len(ours) < most:
                self.left_out_warm_ups = True
        appendix = [_Start(f"appendix, splits of {split:g}", self._from_appendix, split) for split in APPENDIX_STARTS]
        self.sides = _Side(deque(ours[:most])), _Side(deque(appendix[:most]))
        self.total = self._waiting

    @property
    def attempts(self) -> list[Attempt]:
        winner = min((one for one in self.tried if one.cost is not None), key=lambda one: one.cost or 0, default=None)
        return [replace(one, won=one is winner) for one in self.tried]

    @property
    def ran_out_of_time(self) -> bool:
        return bool(self._waiting) or any(Ending(a.model_status, a.solve_status).ran_out_of_time for a in self.tried)

    @property
    def _waiting(self) -> int:
        return sum(len(side.waiting) for side in self.sides)

    @property
    def _seconds_left(self) -> float:
        return self.deadline - time.monotonic()

    @property
    def _goes_on(self) -> bool:
        return bool(self._waiting) and self._seconds_left >= SHORTEST_SOLVE and not self.interruption.requested

    def try_starts(self) -> None:
        """After a failure the remaining starts get a new GAMS process, since the old one's state is unknown."""
        failures = []
        while self._goes_on:
            waiting = self._waiting
            try:
                self._try_in_one_session()
            except Exception as error:  # gamspy also raises built-in errors, such as for a missing listing.
                if error is self.error_of_extend or isinstance(error, GamshenError):
                    raise
                if self.interruption.requested:
                    return
                if causes.is_licence_refusal(error):
                    # Only the demo's limit is known beforehand. The paper's model may fit where a warm-up does not.
                    is_warm_up = self._waiting < waiting and self.tried[-1].start.startswith("warm-up")
                    if is_warm_up and causes.blames_size(error):
                        continue
                    raise SolverError(causes.refusal_cause(self.case, self.solver.name, error)) from error
                failures.append(error)
                self.endings[f"failed ({causes.describe(error)})"] += 1
                if self._waiting == waiting or not causes.may_pass(error):
                    break
        if failures and not self.best and (len(failures) == self.endings.total() or not causes.may_pass(failures[-1])):
            raise SolverError(causes.failure_cause(self.solver.name, self.period.name, failures[-1])) from failures[-1]

    def _try_in_one_session(self) -> None:
        from .period_model import PeriodModel

        with gams_session(self.interruption) as container:
            model = PeriodModel(container, self.case, self.period, self.labels, self.extend and self._extend)
            while self._goes_on:
                # The side that has had less time goes next, and leaves the other enough to draw level.
                side, *others = sorted((side for side in self.sides if side.waiting), key=lambda side: side.spent)
                seconds = (self._seconds_left + others[0].spent - side.spent) / 2 if others else self._seconds_left
                self._try(model, side, min(seconds, self._seconds_left))
                self.report(1 - self._waiting / self.total)

    def _extend(self, model: Any) -> None:
        try:
            if self.extend:
                self.extend(model)
        except Exception as error:
            self.error_of_extend = error
            raise

    def _try(self, model: "PeriodModel", side: _Side, seconds: float) -> None:
        start, began = side.waiting.popleft(), time.monotonic()
        self.title = f"{self.p + 1}_{file_stem(self.period.name)[:20]}_{file_stem(start.name.partition(' (')[0])}"
        ending, cost = Ending("None", "None"), None
        try:
            ending = start.run(model, start.setting, seconds)
            cost = self._judge(model, ending)
        except Exception as error:
            ending = getattr(error, "ending", Ending("None", causes.describe(error).removeprefix("Solve status: ")))
            raise
        finally:
            spent = time.monotonic() - began
            side.spent += spent
            self.tried.append(Attempt(self.period.name, start.name, *ending, cost, spent))

    def _from_appendix(self, model: "PeriodModel", split: float, seconds: float) -> Ending:
        """Half of the time, not an equal share: on a hard case a few real tries beat many that are cut short."""
        model.start_from_appendix(split)
        return self._solve(model.model, seconds / 2 if self.sides[1].waiting else seconds, DICOPT_OPTIONS)

    def _from_network(self, model: "PeriodModel", rated: RatedNetwork, seconds: float) -> Ending:
        model.start_from_levels(network_levels(rated, self.labels))
        return self._solve(model.warm_up_models[1], seconds / 2, FROM_NETWORK)

    def _warm_up(self, model: "PeriodModel", setting: WarmUp, seconds: float) -> Ending:
        seconds *= WARM_UP_SHARE if self.sides[0].waiting else 1
        end = time.monotonic() + seconds
        easier, lean = model.warm_up_models
        model.start_warm_up(setting)
        options = {**EASIER_OPTIONS, "mipreslim": round(max(MASTER_SHARE * seconds, SHORTEST_SOLVE), 2)}
        ending = self._solve(easier, EASIER_SHARE * (end - time.monotonic()), options, "_easier")
        if not ending.has_solution:
            return ending
        model.hand_over()
        # Where the easier model has overrun, a moment more saves all that it found.
        return self._solve(lean, max(end - time.monotonic(), (1 - EASIER_SHARE) * seconds), SETTLING)

    def _solve(self, model: "gp.Model", seconds: float, options: Mapping[str, float], step: str = "") -> Ending:
        if self.interruption.requested:
            return Ending("NoSolutionReturned", "UserInterrupt")
        self.interruption.solving = True
        try:
            return self.solver.solve(model, round(max(seconds, SHORTEST_SOLVE), 2), options, self.title + step)
        finally:
            self.interruption.solving = False

    def _judge(self, model: "PeriodModel", ending: Ending) -> float | None:
        """The cost of the solver's network, if it passes rating. The cheapest is kept."""
        if not ending.has_solution:
            self.endings[f"{_NO_TIME if ending.ran_out_of_time else _NOT_FOUND} ({', '.join(ending)})"] += 1
            return None
        # A user's constraint may bear on split fractions or areas, so the flows stay as the solver left them.
        rated = read_network(
            self.case, self.period, self.labels, model.levels, self.solver.name, improve=not self.extend
        )
        if not rated:
            self.endings[f"{_REJECTED} ({', '.join(ending)})"] += 1
            return None
        crossings = sum(crossing_cost(self.case, unit.hot.fluid, unit.cold.fluid) for unit in rated.units)
        cost = rated.tac + self.case.settings.annual_factor * crossings
        if all(one.cost is None or cost < one.cost for one in self.tried):
            self.best = rated
        return cost

    def explain(self) -> str:
        """Why this period has no network. A local solver's "infeasible" proves nothing."""
        tries = [f"{count} start{'s' * (count > 1)} {ending}" for ending, count in self.endings.most_common()]
        if self._waiting:
            tries.append(f"there was no time for {self._waiting} of the {self.total} starts")
        remedies = {
            "a longer --time-limit": self.ran_out_of_time,
            "looser constraints in `extend`": self.extend,
            "`--start builtin`": not self.known,
            "another subsolver with --nlp": True,
            "`--solver builtin`": not self.extend and not self.known,
        }
        *first, last = (remedy for remedy, applies in remedies.items() if applies)
        files = f"The logs are in {self.solver.folder}" if self.solver.folder else "`--gams-files DIR` keeps the logs"
        return (
            f"{self.solver.name.upper()} gave no network for {self.period.name}: {'; '.join(tries)}. That does not "
            f"prove that there is none. Try {', '.join(first)}{' or ' * bool(first)}{last}. {files}."
        )
