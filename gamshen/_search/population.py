"""A problem's good solutions, and the runs that try to improve on them."""

import math
from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from .annealing import Anneal
from .breeding import carry, complete, graft, neighbourhood
from .chain import Chain, Solution
from .plans import has_shortfall, shortfall_cost, utilities_only
from .problem import Problem

_SCOUTING_SHARE, _FOUNDING_SHARE = 0.02, 0.4  # of the work: for each scout, and for all founders
_SCOUT_WORK, _CHILD_WORK = 6000, 3000  # for each stream in the run's focus
# The count of founders is the root of the work for each stream, counted in units of this.
_CROWDING = 25000.0
_MOST_FOUNDERS = 48
# Founders take turns to start from a good network of each period's own, from one period's network in all periods,
# from the plan that was given, and from utilities alone. The first starts from each period's best.
# With one period, the first starts from the plan that was given, and the rest from utilities alone.
_ORIGINS = ("own", "common", "own", "given", "own", "common", "own", "bare")
_FOUNDER_HEAT, _CHILD_HEATS = 0.5, (0.4, 1.0)

# Where a child gets the part that it changes: it is only reheated, or left to the utilities, or taken from another
# member, from the search of a single period, or from another period of the parent.
_SOURCE_ODDS = {
    "reheat": 6.0,
    "ruin": 1.0,
    "member": 1.0,
    "relative": 1.0,
    "period": 0.5,
}
_MOST_CHANGED = 8  # streams
_ONE_PERIOD = 0.7  # the chance that a child changes one period alone
_WHOLE_PERIOD = 6.0  # divided by the count of streams: the chance that it then changes all of them

_SAME_COST = 1e-3  # of the step cost
_MARKUP, _MOST_MARKUPS = 10.0, 4  # on a shortfall that the best member still prefers


class Population:
    """`members` are sorted by cost. A child only ever replaces its own parent, which keeps the members unlike.

    `relatives` are searches of single periods, by period, whose networks may be borrowed.
    """

    def __init__(self, problem: Problem, seed: Sequence[int], given: np.ndarray | None = None) -> None:
        self.problem = problem
        self.members: list[Solution] = []
        self.relatives: Mapping[int, Population] = {}
        self._random = np.random.default_rng(seed)
        self._periods = range(len(problem.case.periods))
        self._bare, self._given = utilities_only(problem), given
        self._founders = self._markups = 0

    def scouts(self, work: float) -> list[Anneal]:
        """Two quick runs, for an early design and a measure of the machine's speed."""
        return [self._found(n, min(_SCOUTING_SHARE * work, _SCOUT_WORK * len(self.problem.streams))) for n in range(2)]

    def founders(self, work: float, multiple: int) -> list[Anneal]:
        wanted = min(_MOST_FOUNDERS, math.sqrt(work / len(self.problem.streams) / _CROWDING))
        self._founders = multiple * max(1, round(wanted / multiple))
        return [self._found(n, _FOUNDING_SHARE * work / self._founders) for n in range(self._founders)]

    def children(self, count: int, left: float) -> list[Anneal]:
        """As the share of the work that is `left` falls, fewer and better members have children."""
        self._discourage_shortfall()
        parents = self._random.permutation(min(len(self.members), max(1, math.ceil(self._founders * left))))
        return [self._child(int(parents[n % len(parents)])) for n in range(count if len(parents) else 0)]

    def admit(self, runs: Sequence[Anneal]) -> None:
        """A result that equals a member competes with that member, not with its parent."""
        members, same = list(self.members), _SAME_COST * self.problem.step_cost
        for run in runs:
            if child := run.best:
                twins = (n for n, member in enumerate(members) if abs(member.cost - child.cost) < same)
                rival = next(twins, run.parent)
                if rival is None:
                    members.append(child)
                elif child.cost < members[rival].cost:
                    members[rival] = child
        self.members = sorted(members, key=lambda member: member.cost)

    def stand_ins(self) -> Iterator[Solution]:
        """What there is to offer without any search."""
        for origin in ("best", "bare"):
            yield Chain(self.problem, self._start(origin)).best()

    def _found(self, n: int, work: float) -> Anneal:
        plan = self._start(_ORIGINS[n % len(_ORIGINS)] if n else "best")
        return Anneal(self.problem, plan, 1.0 if plan is self._bare else _FOUNDER_HEAT, work, self._seed())

    def _start(self, origin: str) -> np.ndarray:
        lenders = self._lenders() if len(self._periods) > 1 else []
        if self._given is not None and origin == ("given" if lenders else "best"):
            return self._given
        if origin in ("given", "bare") or not lenders:
            return self._bare
        if origin == "common":
            return complete(self.problem, self._borrow(self._pick(lenders), self._periods))
        parts = [self._borrow(p, [p], best=origin == "best") for p in lenders]
        return complete(self.problem, np.concatenate(parts, dtype=self._bare.dtype))

    def _child(self, parent: int) -> Anneal:
        problem, random, plan = self.problem, self._random, self.members[parent].plan
        alone = len(self._periods) > 1 and random.random() < _ONE_PERIOD
        periods = [self._pick(problem.streams) // problem.width] if alone else self._periods
        source, donor = self._donor(plan, periods)
        focus = problem.streams[np.isin(problem.streams // problem.width, periods)]
        streams = int(problem.rules["streams"])
        if not ((alone or source == "relative") and source != "ruin" and random.random() < _WHOLE_PERIOD / streams):
            size = int(random.integers(2, max(2, min(_MOST_CHANGED, streams * 3 // 4)) + 1))
            focus = neighbourhood(problem, plan, donor, focus, size, random)
        if source != "reheat":
            plan, focus = graft(problem, plan, donor[:0] if source == "ruin" else donor, focus)
        return Anneal(
            problem, plan, random.uniform(*_CHILD_HEATS), _CHILD_WORK * len(focus), self._seed(), focus, parent
        )

    def _donor(self, plan: np.ndarray, periods: Sequence[int]) -> tuple[str, np.ndarray]:
        lenders, odds = self._lenders(), dict(_SOURCE_ODDS)
        odds["relative"] *= bool(lenders)
        odds["period"] *= len(self._periods) > 1
        source = str(self._random.choice(list(odds), p=np.array(list(odds.values())) / sum(odds.values())))
        if source == "member":
            return source, self.members[self._pick(range(len(self.members)))].plan
        if source == "period":
            return source, carry(self.problem, plan, self._pick(self._periods), self.problem, periods)
        if source == "relative":
            is_own = len(periods) < len(self._periods) and periods[0] in lenders
            return source, self._borrow(periods[0] if is_own else self._pick(lenders), periods)
        return source, plan

    def _lenders(self) -> list[int]:
        return [p for p, relative in self.relatives.items() if relative.members]

    def _borrow(self, lender: int, periods: Sequence[int], best: bool = False) -> np.ndarray:
        """One of a relative's networks, more likely a good one."""
        relative = self.relatives[lender]
        rank = 0 if best else int(len(relative.members) * self._random.random() ** 2)
        return carry(relative.problem, relative.members[rank].plan, 0, self.problem, periods)

    def _discourage_shortfall(self) -> None:
        if self.members and self._markups < _MOST_MARKUPS and has_shortfall(self.problem, self.members[0].plan):
            raised = (
                Solution(m.cost + (_MARKUP - 1) * shortfall_cost(self.problem, m.plan), m.plan) for m in self.members
            )
            self.members = sorted(raised, key=lambda member: member.cost)
            self.problem = self.problem.with_dearer_shortfall(_MARKUP)
            self._markups += 1

    def _pick(self, choices: Sequence[int] | np.ndarray) -> int:
        return int(choices[int(self._random.integers(len(choices)))])

    def _seed(self) -> int:
        return int(self._random.integers(2**63))
