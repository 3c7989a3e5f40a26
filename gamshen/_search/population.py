"""A problem's good solutions, and the runs that try to improve on them."""

import math
from collections import Counter
from collections.abc import Sequence

import numpy as np

from .annealing import Anneal
from .breeding import carry, complete, graft, neighbourhood
from .chain import Solution
from .plans import has_shortfall, utilities_only
from .problem import Problem
from .tune import P

_FOUNDING_SHARE = P("FOUND", 0.25)  # of the moves
_CROWDING = P("CROWD", 3000.0)  # the population is the root of the moves a stream, divided by this
_LARGEST = P("LARGEST", 48)
_CHILD_MOVES = P("CHILD", 2000)  # for each disturbed stream
_SAME = 1e-3  # of the step cost
_MOST_GRAFTED = P("GRAFTED", 20)
STATS = Counter()


class Population:
    """`members` are sorted by cost. A child only ever replaces its own parent, which keeps the members unlike."""

    def __init__(self, problem: Problem, seed: int, start: np.ndarray | None = None) -> None:
        self.problem = problem
        self.members: list[Solution] = []
        self._random = np.random.default_rng(seed)
        self._bare = utilities_only(problem)
        self._start = start
        self._size = 2
        self._turn = 0
        self.relatives: Sequence[Population] = ()

    def scouts(self, moves: float) -> list[tuple[Anneal, Solution | None]]:
        """Two quick runs, for a first design and a measure of the speed."""
        count = min(moves / 50, 3000 * len(self.problem.streams))
        return [(self._founder(n, count), None) for n in range(2)]

    def founders(self, moves: float, multiple: int) -> list[tuple[Anneal, Solution | None]]:
        wanted = min(_LARGEST, math.sqrt(moves / len(self.problem.streams) / _CROWDING))
        self._size = multiple * max(1, round(wanted / multiple))
        return [(self._founder(n, _FOUNDING_SHARE * moves / self._size), None) for n in range(self._size)]

    def _founder(self, n: int, moves: float) -> Anneal:
        problem, periods = self.problem, len(self.problem.case.periods)
        mode = P("START", "oocops")
        mode = mode[n % len(mode)]
        if not self.relatives or periods == 1 or mode == "s" or (mode == "p" and self._start is None):
            return self._anneal(self._bare, 1.0, moves)
        if mode == "p":
            plan = self._start
        elif mode == "c":
            plan = complete(problem, self._borrow(self.relatives[self._random.integers(len(self.relatives))], range(periods)))
        else:
            plan = self._assemble(n == 0)
            plan = complete(problem, plan)
        run = self._anneal(plan, P("WARM", 0.5), moves)
        run.kind = ("F" + mode,)
        return run

    def _assemble(self, best=False):
        return np.concatenate([self._borrow(other, range(p, p + 1), best) for p, other in enumerate(self.relatives)], dtype=self._bare.dtype)

    def _borrow(self, other, periods, best=False):
        member = other.members[0 if best else int(len(other.members) * self._random.random() ** 2)]
        return carry(other.problem, member.plan, 0, self.problem, periods)

    def children(self, count: int, left: float) -> list[tuple[Anneal, Solution | None]]:
        """`left` is the share of the effort that remains: the population shrinks with it."""
        active = min(len(self.members), max(2, math.ceil(self._size * left ** P("SHRINK", 1.0))))
        order = np.concatenate([self._random.permutation(active) for _ in range(count)])
        return [(self._child(self.members[n]), self.members[n]) for n in order[:count]]

    def _child(self, parent: Solution) -> Anneal:
        problem, random = self.problem, self._random
        periods, streams = len(problem.case.periods), int(problem.rules["streams"])
        size = int(random.integers(2, max(2, min(_MOST_GRAFTED, streams * 3 // 4)) + 1))
        kinds = {"graft": P("W_GRAFT", 2.0), "ruin": P("W_RUIN", 1.0), "reheat": P("W_REHEAT", 2.0)}
        if periods > 1:
            kinds |= {"copy": P("W_COPY", 0.5)}
        if self.relatives:
            kinds["relative"] = P("W_REL", 1.5)
        odds = np.array(list(kinds.values()))
        kind = list(kinds)[random.choice(len(kinds), p=odds / odds.sum())]
        heat = random.uniform(P("H0", 0.2), P("H1", 0.9))
        period = int(random.choice(problem.streams)) // problem.width
        one = periods > 1 and random.random() < P("ONE", 0.6)
        reach = range(period, period + 1) if one else range(periods)
        mate = parent.plan
        if kind == "graft":
            mate = self.members[random.integers(len(self.members))].plan
        if kind == "relative":
            other = self.relatives[period if one else random.integers(len(self.relatives))]
            mate = self._borrow(other, reach)
        if kind == "copy":
            mate = carry(problem, parent.plan, int(random.integers(periods)), problem, reach)
        stock = parent.plan[np.isin(parent.plan["hot"] // problem.width, reach)]
        mate = mate[np.isin(mate["hot"] // problem.width, reach)]
        whole = (one or kind == "relative") and kind != "ruin" and random.random() < P("WHOLE", 0.4) * 20 / streams
        chosen = problem.streams if whole else neighbourhood(problem, stock, mate, size, random)
        chosen = chosen[np.isin(chosen // problem.width, reach)]
        if not len(chosen):
            chosen = problem.streams[problem.streams // problem.width == period]
        plan, focus = (parent.plan, chosen) if kind == "reheat" else graft(problem, parent.plan, mate[:0] if kind == "ruin" else mate, chosen)
        run = self._anneal(plan, heat, _CHILD_MOVES * len(focus), focus)
        tag = "J" if periods > 1 else ""
        run.kind = (tag + kind + "1" * one + "w" * whole, tag + "heat%d" % int(heat * 5))
        return run

    def _anneal(self, plan: np.ndarray, heat: float, moves: float, focus: np.ndarray | None = None) -> Anneal:
        return Anneal(self.problem, plan, heat, math.ceil(moves), int(self._random.integers(2**63)), focus)

    def admit(self, child: Solution, parent: Solution | None, run=None) -> None:
        if parent is None and P("V", 0) > 1 and len(self.problem.case.periods) > 1:
            print("founder", getattr(run, "kind", ""), round(child.cost))
        for k in getattr(run, "kind", ()):
            STATS[k, "n"] += run.worked
        same = _SAME * self.problem.step_cost
        twin = next((member for member in self.members if abs(member.cost - child.cost) < same), None)
        rival = twin or parent
        if rival is not None:
            if child.cost >= rival.cost:
                return
            if twin is None:
                for k in run.kind:
                    STATS[k, "wins"] += min(1.0, (rival.cost - child.cost) / (0.3 * self.problem.step_cost / len(self.problem.case.periods)))
                    STATS[k, "best"] += child.cost < self.members[0].cost
            self.members = [member for member in self.members if member is not rival]
        self.members = sorted([*self.members, child], key=lambda member: member.cost)
