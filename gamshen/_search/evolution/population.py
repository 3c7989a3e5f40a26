"""A problem's good solutions, and the runs that try to improve on them."""

import math
from collections import deque
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cached_property, partial

import numpy as np

from .. import tuning
from ..encoding.problem import Problem
from ..kernels.state.layout import ALONE, PLAN, UNLIMITED
from ..plans.breeding import carry, complete, graft, neighbourhood
from ..plans.pinch_design import pinch_design
from ..plans.starts import has_shortfall, shortfall_cost, utilities_only
from .annealing import Anneal, Start
from .chain import Chain, Solution
from .oversize import design_in_small_units
from .pool import Pool


class Population:
    """`members` are sorted by cost. A child only ever replaces its own parent, which keeps the members unlike.

    `relatives` are searches of single periods, by period, whose networks may be borrowed, and `mean` is that of the
    mean period. Founders start from the `given` plans, best first, where their `origins` say so: see `tuning.ORIGINS`.
    Most start from a `rival` plan instead, if a first look favours it.
    """

    def __init__(
        self,
        problem: Problem,
        seed: Sequence[int],
        given: Sequence[np.ndarray] = (),
        origins: Sequence[str] | None = None,
        rival: Sequence[np.ndarray] = (),
    ) -> None:
        self.problem = problem
        self.members: list[Solution] = []
        self.relatives: Mapping[int, Population] = {}
        self.mean: Population | None = None
        self.scouting_work: float = (
            tuning.SCOUT_WORK
        )  # for each stream; with less in all, a large plant has one scout only
        self._random = np.random.default_rng(seed)
        self._periods = range(len(problem.case.periods))
        self._given, self._rival = given, rival
        self._founders = self._markups = 0
        keeping = tuning.KEEPING_ORIGINS if given else tuning.COMMON_ORIGINS
        usual = ("bare",) if len(self._periods) == 1 else keeping if problem.keeps_matches else tuning.ORIGINS
        self._origins, self._first = origins or usual, origins[0] if origins else "best"
        self._is_large = len(self._periods) == 1 and len(problem.streams) >= tuning.PINCH_DESIGN_FROM
        design = "small units" if problem.rules["twins"] else "pinch" if self._is_large else None
        self._design = "rival" if rival else None if problem.case.existing else design
        self._scouts: list[Anneal] = []
        self._founding: list[tuple[str, float]] = []  # each founder's origin and work
        self._work_without_gain = 0.0  # the children's work since the best last improved
        self._heats_that_gained: deque[float] = deque(maxlen=tuning.REMEMBERED_HEATS)
        self._pool, self._work_since_assembly = self._new_pool(), 0.0

    def scouts(self, work: float) -> list[Anneal]:
        """Two quick runs, for an early design and a measure of the machine's speed.

        If all the `work` is hardly enough for that, there is one, which has most of it, and no founder follows.
        """
        streams = len(self.problem.streams)
        if self._is_large and work < self.scouting_work * streams:
            is_designed = self._design and not self._given and work > tuning.PINCH_DESIGN_WORK * streams
            work -= tuning.PINCH_DESIGN_WORK * streams if is_designed else 0.0
            return [
                self._found(
                    self._design if self._design and is_designed else self._first, tuning.LONE_SCOUT_SHARE * work + 1
                )
            ]
        work = min(tuning.SCOUTING_SHARE * work, tuning.SCOUT_WORK * streams)
        self._scouts = [self._found(origin, work) for origin in (self._first, self._design or self._origins[0])]
        return self._scouts

    def founders(self, work: float, multiple: int) -> list[Anneal]:
        scouts, self._scouts = self._scouts, []
        if not scouts:
            return []
        if self._pool and self.mean and self.mean.has_small_parts and (trials := self._trials(self.mean, work)):
            self._founders = multiple
            return trials
        unit_of_work = tuning.POOLED_FOUNDER_WORK if self.has_small_parts else tuning.FOUNDER_WORK
        wanted = min(tuning.MOST_FOUNDERS, math.sqrt(work / len(self.problem.streams) / unit_of_work))
        self._founders = multiple * max(1, round(wanted / multiple))
        origins = [self._origins[n % len(self._origins)] for n in range(self._founders)]
        origins[0] = "given" if origins[0] == "given" else self._first
        plain, designed = (scout.best.cost if scout.best else math.inf for scout in scouts)
        if self._design and plain - designed > tuning.CLEAR_LEAD * abs(designed):
            origins = [self._design if n % 4 < 3 else origin for n, origin in enumerate(origins)]
        is_short = self.problem.regime == "keeping" and work < tuning.SHORT_WORK * len(self.problem.streams)
        share = tuning.SHORT_FOUNDING_SHARE if is_short else tuning.FOUNDING_SHARE
        self._founding = [(origin, share * work / self._founders) for origin in origins]
        return [self._found(*founding) for founding in self._founding]

    def children(self, count: int, left: float) -> list[Anneal]:
        """As the share of the work that is `left` falls, fewer and better members have children.

        Where children have long gained nothing, new founders take their turn.
        """
        self._discourage_shortfall()
        if (
            self._founding
            and left > tuning.TOO_LATE_TO_FOUND
            and self._work_without_gain > tuning.PATIENCE * self._founding[0][1]
        ):
            self._work_without_gain, draws = (
                0.0,
                self._random.integers(len(self._founding), size=math.ceil(count / tuning.CHILDREN_FOR_A_FOUNDER)),
            )
            return [self._found(*self._founding[n]) for n in draws]
        if not self.members:
            return []
        parents = self._random.permutation(
            min(len(self.members), max(1, math.ceil(self._founders * left**tuning.PARENTS_EXPONENT)))
        )
        return self._assembly() + [self._child(int(parents[n % len(parents)])) for n in range(count)]

    def admit(self, runs: Sequence[Anneal]) -> None:
        """A result that equals a member competes with that member, not with its parent."""
        members, same = list(self.members), tuning.SAME_COST * self.problem.step_cost
        for run in runs:
            if self._pool and run.pool:
                self._pool.merge(run.pool)
                self._work_since_assembly += run.worked
            self._work_without_gain += 0.0 if run.parent is None else run.worked
            if child := run.best:
                if run.parent is not None and child.cost < self.members[run.parent].cost - same:
                    self._heats_that_gained.append(run.heat)
                twins = (n for n, member in enumerate(members) if abs(member.cost - child.cost) < same)
                rival = next(twins, run.parent)
                if rival is None:
                    members.append(child)
                elif child.cost < members[rival].cost:
                    members[rival] = child
        members.sort(key=lambda member: member.cost)
        if self.members and members[0].cost < self.members[0].cost - same:
            self._work_without_gain = 0.0
        self.members = members

    def unsearched(self) -> Iterator[Solution]:
        """What there is to offer without any search."""
        for origin in (self._first, "bare"):
            yield Chain(self.problem, self._start(origin, 0.0, self._seed(), bool).plan).best()

    def start_from(self, mean: "Population") -> None:
        """Give this single period the mean period's best network, and one run from there."""
        self.mean, self._first, self._design, self.scouting_work = mean, "mean", None, math.inf

    def leaders(self) -> list[Solution]:
        """The members that are close enough to the best to be worth a long run."""
        return [m for m in self.members if m.cost - self.members[0].cost <= tuning.CLEAR_LEAD * abs(m.cost)]

    @property
    def has_small_parts(self) -> bool:
        return self._pool is not None and self._pool.typical_share() < tuning.SMALL_PARTS

    def _trials(self, mean: "Population", work: float) -> list[Anneal]:
        """Many short founders, which fill the pool with what the mean period's parts cost when they serve all."""
        problem, each = self.problem, tuning.PART_TRIAL_WORK * len(self.problem.streams)
        assert mean._pool

        def prepare(sample: np.ndarray, _: object) -> Start:
            return Start(complete(problem, carry(mean.problem, sample, 0, problem, self._periods)), is_carried=True)

        samples = mean._pool.samples(round(tuning.TRIALS_SHARE * work / each), problem.step_cost, self._random)
        self._work_since_assembly = math.inf
        return [
            Anneal(
                problem, partial(prepare, sample), tuning.PART_TRIAL_HEAT, each, self._seed(), None, self._new_pool()
            )
            for sample in samples
        ]

    @cached_property
    def _bare(self) -> np.ndarray:
        return utilities_only(self.problem)

    def _found(self, origin: str, work: float) -> Anneal:
        is_lent = (len(self._periods) > 1 and self._lenders()) or self.mean
        is_bare = origin == "bare" or not (is_lent or origin == self._design or self._given)
        heat = self._random.uniform(*tuning.BARE_HEATS) if is_bare else tuning.FOUNDER_HEAT
        return Anneal(
            self.problem,
            partial(self._start, origin, work, self._seed()),
            heat,
            work,
            self._seed(),
            None,
            self._new_pool(),
        )

    def _start(self, origin: str, work: float, seed: int, is_late: Callable[[], bool]) -> Start:
        problem, random = self.problem, np.random.default_rng(seed)
        if origin == "rival":
            return Start(self._rival[0])
        if origin == "mean" and self.mean and self.mean.members:
            return Start(complete(problem, self._borrow(self.mean, self._periods, random.random())), is_carried=True)
        if origin == self._design:
            start = Start(complete(problem, np.zeros(0, PLAN)))
            if self._is_large:
                start = Start(
                    pinch_design(problem, seed, is_late), work=tuning.PINCH_DESIGN_WORK * len(problem.streams)
                )
            return design_in_small_units(problem, start, work, seed, is_late) if origin == "small units" else start
        lenders = self._lenders() if len(self._periods) > 1 else []
        if self._given and origin == ("given" if lenders else self._first):
            return Start(self._given[int(len(self._given) * random.random() ** 2)])
        if origin in ("given", "bare") or not lenders:
            return Start(self._bare)
        if origin in ("common", "mean"):
            parts = [self._borrow(self.relatives[random.choice(lenders)], self._periods, random.random())]
        else:
            parts = [
                self._borrow(self.relatives[p], [p], 0.0 if origin == "best" else random.random()) for p in lenders
            ]
        return Start(complete(problem, np.concatenate(parts, dtype=PLAN)), is_carried=problem.regime == "keeping")

    def _child(self, parent: int) -> Anneal:
        problem, random = self.problem, self._random
        is_merged = problem.is_merged
        alone = len(self._periods) > 1 and random.random() < tuning.ONE_PERIOD[problem.regime]
        periods = [int(random.choice(problem.streams)) // problem.width] if alone else self._periods
        odds = dict(tuning.MERGED_SOURCE_ODDS if is_merged else tuning.SOURCE_ODDS)
        odds["relative"] *= bool(self._lenders() or (self.mean and self.mean.members))
        odds["period"] *= len(self._periods) > 1
        source = str(random.choice(list(odds), p=np.array(list(odds.values())) / sum(odds.values())))
        size, whole = int(problem.rules["streams"]), tuning.WHOLE_MERGED_PERIOD if is_merged else tuning.WHOLE_PERIOD
        if not ((alone or source == "relative") and source != "ruin" and random.random() < whole / size):
            size = int(random.integers(2, max(2, min(tuning.MOST_CHANGED_STREAMS, size * 3 // 4)) + 1))
        change = partial(self._change, self.members[parent].plan, source, periods, size, self._seed())
        work = tuning.CHILD_WORK * size * len(periods) * tuning.CHILD_WORK_SPREAD ** random.uniform(-1, 1)
        heat = random.uniform(*tuning.CHILD_HEATS)
        if self._heats_that_gained and random.random() < 0.5:
            heat = float(np.clip(random.choice(self._heats_that_gained) + random.normal(0, 0.1), *tuning.CHILD_HEATS))
        return Anneal(problem, change, heat, work, self._seed(), parent, self._new_pool())

    def _change(self, plan: np.ndarray, source: str, periods: Sequence[int], size: int, seed: int, _: object) -> Start:
        problem, random = self.problem, np.random.default_rng(seed)
        donor = self._donor(plan, source, periods, random)
        focus = problem.streams[np.isin(problem.streams // problem.width, periods)]
        if size < problem.rules["streams"]:
            focus = neighbourhood(problem, plan, donor, focus, size, random)
        if source == "reheat":
            return Start(plan, focus)
        plan, disturbed = graft(problem, plan, donor[:0] if source == "ruin" else donor, focus)
        return Start(plan, disturbed if len(disturbed) else focus)

    def _donor(self, plan: np.ndarray, source: str, periods: Sequence[int], random: np.random.Generator) -> np.ndarray:
        if source == "member":
            return self.members[random.integers(len(self.members))].plan
        if source == "period":
            return carry(self.problem, plan, int(random.choice(self._periods)), self.problem, periods)
        if source == "relative":
            lenders = self._lenders()
            is_own = len(periods) < len(self._periods) and periods[0] in lenders
            lender = self.relatives[periods[0] if is_own else random.choice(lenders)] if lenders else self.mean
            assert lender
            return self._borrow(lender, periods, random.random())
        return plan

    def _lenders(self) -> list[int]:
        return [p for p, relative in self.relatives.items() if relative.members]

    def _borrow(self, relative: "Population", periods: Sequence[int], draw: float) -> np.ndarray:
        """One of a relative's networks: for a draw between 0 and 1, more likely a good one."""
        members = relative.leaders() if self.mean or self.problem.regime == "keeping" else relative.members
        member = members[int(len(members) * draw**2)]
        return carry(relative.problem, member.plan, 0, self.problem, periods)

    def _discourage_shortfall(self) -> None:
        if self.members and self._markups < tuning.MOST_MARKUPS and has_shortfall(self.problem, self.members[0].plan):
            raised = (
                Solution(m.cost + (tuning.MARKUP - 1) * shortfall_cost(self.problem, m.plan), m.plan)
                for m in self.members
            )
            self.members = sorted(raised, key=lambda member: member.cost)
            self.problem = self.problem.with_dearer_shortfall(tuning.MARKUP)
            self._markups, self._pool = self._markups + 1, self._new_pool()

    def _new_pool(self) -> Pool | None:
        """For a plant that falls into parts: not where devices exist, or are merged by size or counted in all."""
        problem, rules = self.problem, self.problem.rules
        is_shared = problem.regime == "keeping" and rules["max_changeovers"] == UNLIMITED
        if (problem.sharing == ALONE or is_shared) and rules["streams"] in tuning.POOLED_STREAMS:
            return Pool(int(rules["streams"]), problem.width, is_shared)
        return None

    def _assembly(self) -> list[Anneal]:
        """Now and then, a short run from the best that the pool can offer."""
        streams = len(self.problem.streams)
        if self._pool is None or self._work_since_assembly < tuning.ASSEMBLY_EVERY * streams:
            return []
        pool, best, self._work_since_assembly = self._pool, self.members[0], 0.0

        def prepare(_: object) -> Start:
            plan = pool.assembled(best.cost - tuning.SAME_COST * self.problem.step_cost)
            return Start(best.plan if plan is None else plan, work=tuning.ASSEMBLY_WORK * streams)

        work = tuning.CHILD_WORK * streams
        return [Anneal(self.problem, prepare, tuning.ASSEMBLY_HEAT, work, self._seed(), None, self._new_pool())]

    def _seed(self) -> int:
        return int(self._random.integers(2**63))
