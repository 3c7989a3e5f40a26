"""One annealing chain: its memory, and the calls into the kernels."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..encoding.problem import Problem
from ..kernels import engine
from ..kernels.moves import edits
from ..kernels.state import layout
from ..kernels.state.layout import ASSIGNED, BY_SIZE, NONE, Search

_MOVE_ODDS = {
    edits.INSERT: 3.7,
    edits.UTILITY: 0.7,
    edits.REMOVE: 1.5,
    edits.REPOSITION: 1.5,
    edits.REWIRE: 2.0,
    edits.EXCHANGE: 2.0,
    edits.SWAP_STREAMS: 1.1,
    edits.DIVIDE: 0.4,
    edits.ADOPT: 1.0,
    edits.RESEAT: 1.5,
    edits.RESTORE: 1.5,
    edits.GROW: 3.0,
}
_MOVES_OF_FIXED_PIPING = [edits.UTILITY, edits.REMOVE, edits.RESTORE]
# The chances that a move makes a further edit; and, over the count of periods, that it is repeated in every period
# or frees its streams in every period.
_COMPOUND, _MIRROR, _WIDEN = 0.15, 0.05, 0.2
# The same two where devices keep their matches. That of repeating then holds whatever the count of periods.
_KEEPING_MIRROR, _KEEPING_WIDEN = 0.65, 0.8
_REACH = 8  # streams a period that are optimised after a move
_ITERATIONS = 20
# A start is settled up to so many times, while that helps and its penalty is over this share of the step cost.
_MOST_SETTLES, _SLIGHT = 5, 0.1
_STIFFNESS = 1e8  # of the penalty, in cost scales for a violation of the whole temperature span
_TOLERANCE = 0.06  # of the annealing temperature

_POLISH_SHARPNESS = (3e2, 1e3, 3e3, 1e4, 3e4, 1e5)
_POLISH_MARGIN = 2e-8  # of the span: keeps the penalised optimum on the right side of every limit
# In units: of a period that is settled in one piece, of a plan whose periods are polished together, and of one whose
# periods are at least tried in one piece.
_LARGEST_SETTLED, _LARGEST_JOINT_POLISH, _LARGEST_IMPROVED = 100, 250, 2000
# With more units for each stream, nearly all are shells at their limit. Only so many variables are then free at once.
_MOST_SHELLS, _SHELL_VARIABLES = 5, 32


class Solution(NamedTuple):
    """`cost` is the search's own, with penalties and nominal charges."""

    cost: float
    plan: np.ndarray


class Chain:
    """Starts at a plan's local optimum. Its calls release the interpreter lock, so chains run well on threads."""

    def __init__(self, problem: Problem, plan: np.ndarray, seed: int = 0, focus: np.ndarray | None = None) -> None:
        rules = problem.rules
        self._is_large = len(plan) > _LARGEST_SETTLED * rules["periods"] and not rules["fixed"]
        if rules["twins"] and not rules["existing"] and len(plan) > _MOST_SHELLS * len(problem.streams):
            self._is_large, problem = True, replace(problem, rules=rules.copy())
            problem.rules["max_variables"] = _SHELL_VARIABLES
        self._problem = problem
        self._scale = float(problem.rules["cost_scale"])
        self._begin(plan, seed, problem.streams if focus is None else focus)
        if not self.has_stages and focus is None and problem.sharing == ASSIGNED and not rules["tied"]:
            # Periods that pass the same pairs in different orders cannot share all of those pairs' devices.
            plan = self.best().plan
            plan["device"][plan["device"] >= rules["existing"]] = NONE
            self._begin(plan, seed, problem.streams, by_stage=True)

    def _begin(self, plan: np.ndarray, seed: int, focus: np.ndarray, by_stage: bool = False) -> None:
        problem, rules = self._problem, self._problem.rules
        self._search = search = _allocate(problem, focus)
        search.now["random"], search.now["focus"] = seed, len(search.focus)
        knobs = search.knobs
        knobs["compound"], knobs["reach"] = _COMPOUND, _REACH
        if len(set(search.focus // problem.width)) > 1:
            periods, keeps = int(rules["periods"]), problem.keeps_matches
            knobs["mirror"] = _KEEPING_MIRROR if keeps else _MIRROR / periods
            knobs["widen"] = (_KEEPING_WIDEN if keeps else _WIDEN) / periods
        knobs["stiffness"] = _STIFFNESS * self._scale / problem.rules["span"] ** 2
        knobs["sharpness"], knobs["tolerance"] = _POLISH_SHARPNESS[0], 1e-5 * self._scale
        _load(search, plan)
        knobs["by_stage"] = by_stage and engine.run(search, engine.STORE, 0)
        # Every period must have its devices before any is optimised against the others.
        self._rate()
        knobs["iterations"], knobs["by_stage"] = _ITERATIONS, False
        for _ in range(_MOST_SETTLES):
            before = float(search.now["cost"])
            engine.run(search, engine.SMOOTH if self._is_large else engine.SETTLE, 1)
            if search.old_units["penalty"].sum() <= _SLIGHT * problem.step_cost or search.now["cost"] >= before:
                break
        search.now["best_cost"] = search.now["cost"]
        self.has_stages: bool = engine.run(search, engine.STORE, 0)

    def _rate(self) -> None:
        """The whole state as it is, under the present knobs."""
        self._search.knobs["iterations"] = 0
        engine.run(self._search, engine.SETTLE, 1)

    def anneal(self, until: float, temperature: float, sharpness: float, blend: float) -> None:
        """Try moves until `work` reaches this. `kernels.devices.price_device` explains sharpness and blend."""
        knobs = self._search.knobs
        knobs["temperature"], knobs["sharpness"], knobs["blend"] = temperature, sharpness, blend
        knobs["tolerance"] = max(1e-6 * self._scale, _TOLERANCE * temperature)
        engine.run(self._search, engine.ANNEAL, math.ceil(until))

    @property
    def work(self) -> float:
        """Done so far. It counts about one for each microsecond, but is the same on every run."""
        return float(self._search.now["work"])

    @property
    def moves(self) -> int:
        return int(self._search.now["moves"])

    @property
    def best_cost(self) -> float:
        return float(self._search.now["best_cost"])

    def best(self) -> Solution:
        """The cheapest state that the chain has been in."""
        search = self._search
        return Solution(self.best_cost, search.plan[: search.now["plan_size"]].copy())

    def present(self) -> tuple[np.ndarray, np.ndarray]:
        """The present state as a plan, and what each unit costs, for a problem whose units share no devices."""
        search = self._search
        used = np.flatnonzero(search.old_units["duty"])
        units, plan = search.old_units[used], np.zeros(len(used), layout.PLAN)
        plan["duty"], plan["device"] = units["duty"], NONE
        for side, ends in (("hot", search.old_ends[2 * used]), ("cold", search.old_ends[2 * used + 1])):
            plan[side] = ends["node"]
            for field in ("position", "lane", "order", "weight"):
                plan[f"{side}_{field}"] = ends[field]
        return plan, units["cost"] + units["penalty"] + search.devices["true_cost"][used]

    def polish(self) -> Solution | None:
        """Converge the present structure and number its stages. None if it cannot be written as stages."""
        search = self._search
        search.knobs["blend"] = 0.0
        if self._is_large:
            self._polish_piecemeal()
        else:
            self._polish_whole()
        if not engine.run(search, engine.STORE, 0):
            return None
        return Solution(float(search.now["cost"]), self.best().plan)

    def _polish_whole(self) -> None:
        search, rules, knobs = self._search, self._problem.rules, self._search.knobs
        together = int(rules["periods"]) if search.now["plan_size"] <= _LARGEST_JOINT_POLISH else 1
        knobs["iterations"], knobs["tolerance"] = 3 * _ITERATIONS, 1e-10 * self._scale
        for sharpness in _POLISH_SHARPNESS if together > 1 else _POLISH_SHARPNESS[1:2]:
            knobs["sharpness"] = sharpness
            engine.run(search, engine.SETTLE, together)
        knobs["margin"] = _POLISH_MARGIN * rules["span"]
        for _ in range(2):
            knobs["stiffness"] *= 10
            engine.run(search, engine.SETTLE, together)

    def _polish_piecemeal(self) -> None:
        """A step on a whole large period may end far outside its limits, so it is only tried."""
        search, knobs = self._search, self._search.knobs
        knobs["sharpness"], knobs["tolerance"] = _POLISH_SHARPNESS[1], 1e-6 * self._scale
        knobs["margin"] = _POLISH_MARGIN * self._problem.rules["span"]
        knobs["stiffness"] *= 100
        self._rate()
        knobs["iterations"] = _ITERATIONS
        if search.now["plan_size"] <= _LARGEST_IMPROVED:
            engine.run(search, engine.IMPROVE, 1)
        engine.run(search, engine.SMOOTH, 0)

    def areas(self) -> np.ndarray:
        """Of the units of the present state, in the order of its plan; 0 for imaginary ones."""
        units = self._search.old_units[self._search.old_units["duty"] > 0]
        return np.where(units["law"] == NONE, 0.0, np.exp(units["log_area"]))


def numbered(problem: Problem, plan: np.ndarray) -> np.ndarray | None:
    """The plan as it is, with its stages; None if it cannot be written as stages."""
    search = _allocate(problem, problem.streams)
    _load(search, plan)
    return search.plan[: search.now["plan_size"]] if engine.run(search, engine.STORE, 0) else None


def _load(search: Search, plan: np.ndarray) -> None:
    plan = plan[: len(search.plan)]
    search.plan[: len(plan)] = plan
    search.now["plan_size"], search.now["best_cost"] = len(plan), -math.inf
    engine.run(search, engine.LOAD, 0)


def _move_odds(problem: Problem) -> np.ndarray:
    """Cumulative."""
    rules, odds = problem.rules, np.array([_MOVE_ODDS[kind] for kind in range(edits.KINDS)])
    odds[edits.ADOPT] *= rules["periods"] > 1
    odds[edits.RESEAT] *= problem.sharing == ASSIGNED
    odds[[edits.RESTORE, edits.GROW]] *= rules["existing"] > 0
    if rules["fixed"]:
        odds *= np.isin(np.arange(edits.KINDS), _MOVES_OF_FIXED_PIPING)
    return np.cumsum(odds) / odds.sum()


def _allocate(problem: Problem, focus: np.ndarray) -> Search:
    rules, tables = problem.rules, problem.tables
    periods, rows, variables = int(rules["periods"]), int(rules["max_rows"]), int(rules["max_variables"])
    unit_count = periods * int(rules["slots"])
    device_count = max(unit_count, len(problem.laws) * int(rules["slots"]) * (problem.sharing == BY_SIZE))
    device_count += len(tables.devices) + 2
    units = np.zeros(unit_count, layout.UNIT)
    units["device"] = units["row"] = NONE
    devices = np.zeros(device_count, layout.DEVICE)
    devices[: len(tables.devices)] = tables.devices
    return Search(
        rules=rules,
        knobs=np.zeros((), layout.KNOBS),
        now=np.zeros((), layout.NOW),
        nodes=problem.nodes.copy(),
        coefficients=problem.coefficients,
        pairs=tables.pairs,
        terms=tables.terms,
        pieces=tables.pieces,
        laws=problem.laws,
        homes=tables.homes,
        families=tables.families,
        quotas=tables.quotas.copy(),
        units=units,
        old_units=units.copy(),
        ends=np.zeros(2 * unit_count, layout.END),
        old_ends=np.zeros(2 * unit_count, layout.END),
        devices=devices,
        seats=np.full(device_count * periods, NONE, np.int64),
        touched_nodes=np.zeros(len(problem.nodes), np.int64),
        touched_units=np.zeros(unit_count, np.int64),
        touched_devices=np.zeros(device_count, np.int64),
        touched_quotas=np.zeros(len(tables.quotas), np.int64),
        queue=np.zeros(len(problem.nodes) + 2 * unit_count, np.int64),
        rows=np.zeros(rows, layout.ROW),
        shapes=np.empty(rows * layout.SHAPE),
        limits=np.zeros(rows * layout.LIMITS_PER_ROW + len(tables.quotas), layout.LIMIT),
        gradients=np.empty((rows * layout.GRADIENTS + len(tables.quotas)) * variables),
        hessian=np.empty(variables**2),
        factor=np.empty(variables**2),
        slope=np.zeros(variables),
        step=np.zeros(variables),
        scratch=np.zeros(5 * variables),
        plan=np.zeros(unit_count, layout.PLAN),
        focus=focus.astype(np.int64),
        odds=_move_odds(problem),
    )
