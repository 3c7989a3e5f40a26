"""One annealing chain: its memory, and the calls into the kernels."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from .. import tuning
from ..encoding.problem import Problem
from ..kernels import engine
from ..kernels.state import layout
from ..kernels.state.layout import ASSIGNED, COLD, HOT, NONE, Search
from ..kernels.state.numbering import end_of
from .memory import allocate, as_array

_POLISH_MARGIN = 2e-8  # of the span: keeps the penalised optimum on the right side of every limit


class Solution(NamedTuple):
    """`cost` is the search's own, with penalties and nominal charges."""

    cost: float
    plan: np.ndarray


class Chain:
    """Starts at a plan's local optimum. Its calls release the interpreter lock, so chains run well on threads."""

    def __init__(self, problem: Problem, plan: np.ndarray, seed: int = 0, focus: np.ndarray | None = None) -> None:
        rules = problem.rules
        self._is_large = len(plan) > tuning.LARGEST_SETTLED * rules["periods"]
        if rules["twins"] and not rules["existing"] and len(plan) > tuning.CROWDED_UNITS * len(problem.streams):
            self._is_large, problem = True, replace(problem, rules=rules.copy())
            problem.rules["max_variables"] = tuning.CROWDED_VARIABLES
        self._problem, self._toll = problem, problem.step_cost
        self._scale = float(problem.rules["cost_scale"])
        self._begin(plan, seed, problem.streams if focus is None else focus)
        if not self.has_stages and focus is None and problem.sharing == ASSIGNED and not rules["tied"]:
            # Periods that pass the same pairs in different orders cannot share all of those pairs' devices.
            plan = self.best().plan
            plan["device"][plan["device"] >= rules["existing"]] = NONE
            self._begin(plan, seed, problem.streams, by_stage=True)

    def _begin(self, plan: np.ndarray, seed: int, focus: np.ndarray, by_stage: bool = False) -> None:
        problem, rules = self._problem, self._problem.rules
        self._search = search = allocate(problem, focus)
        search.now["random"], search.now["focus"] = seed, len(focus)
        knobs = search.knobs
        knobs["compound"], knobs["reach"] = tuning.COMPOUND, tuning.REACH
        knobs["in_step"] = keeps = problem.keeps_matches and rules["periods"] > 1
        knobs["wide_reach"] = rules["periods"] * (tuning.KEEPING_REACH if keeps else tuning.REACH)
        if len(set(focus // problem.width)) > 1:
            periods = int(rules["periods"])
            mirror = tuning.CHANGING_MIRROR if problem.may_change_over and not rules["tied"] else tuning.KEEPING_MIRROR
            knobs["mirror"] = mirror if keeps else tuning.MIRROR / periods
            knobs["widen"] = (tuning.KEEPING_WIDEN if keeps else tuning.WIDEN) / periods
        knobs["toll"] = rules["excess_charge"]
        knobs["stiffness"] = tuning.STIFFNESS * self._scale / problem.rules["span"] ** 2
        knobs["sharpness"], knobs["tolerance"] = tuning.POLISH_SHARPNESS[0], 1e-5 * self._scale
        _load(search, plan)
        knobs["by_stage"] = by_stage and engine.run(search, engine.STORE, 0)
        # Every period must have its devices before any is optimised against the others.
        self._rate()
        knobs["iterations"], knobs["by_stage"] = tuning.ITERATIONS, False
        for _ in range(tuning.MOST_SETTLES):
            before = float(search.now["cost"])
            engine.run(search, engine.SMOOTH if self._is_large else engine.SETTLE, 1)
            if (
                as_array(search.old_units)["penalty"].sum() <= tuning.SLIGHT_PENALTY * problem.step_cost
                or search.now["cost"] >= before
            ):
                break
        search.now["best_cost"] = search.now["cost"]
        self.has_stages: bool = engine.run(search, engine.STORE, 0)

    def _rate(self) -> None:
        """The whole state as it is, under the present knobs."""
        self._search.knobs["iterations"] = 0
        engine.run(self._search, engine.SETTLE, 1)

    def anneal(self, until: float, temperature: float, sharpness: float, blend: float) -> None:
        """Try moves until `work` reaches this. `costing.devices.price_device` explains sharpness and blend."""
        knobs = self._search.knobs
        knobs["temperature"], knobs["sharpness"], knobs["blend"] = temperature, sharpness, blend
        # The toll follows the chain, so that it keeps crossing the limit, and trades poor changeovers for better ones.
        self._toll *= tuning.TOLL_RISE if self._search.now["overrun"] else tuning.TOLL_FALL
        is_late = temperature < tuning.LATE_TEMPERATURE * self._problem.step_cost
        knobs["toll"] = self._toll * (tuning.LATE_TOLL if is_late else 1)
        if self._problem.rules["budgets"]:
            # A budget is held on the smoothed cost, which must therefore stay close to the true one.
            knobs["sharpness"], knobs["blend"] = tuning.POLISH_SHARPNESS[0], 0.0
        knobs["tolerance"] = max(1e-6 * self._scale, tuning.TOLERANCE * temperature)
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
        return Solution(self.best_cost, as_array(search.plan)[: search.now["plan_size"]].copy())

    def present(self) -> tuple[np.ndarray, np.ndarray]:
        """The present state as a plan, and what each unit costs. A device's cost goes to the first of its units."""
        search = self._search
        used = np.flatnonzero(as_array(search.old_units)["duty"])
        units, plan = as_array(search.old_units)[used], np.zeros(len(used), layout.PLAN)
        plan["duty"], plan["shells"], plan["device"] = units["duty"], units["shells"], units["device"]
        for side, number in (("hot", HOT), ("cold", COLD)):
            ends = as_array(search.old_ends)[end_of(used, number)]
            plan[side] = ends["node"]
            for field in ("position", "lane", "order", "weight"):
                plan[f"{side}_{field}"] = ends[field]
        costs, (devices, firsts) = units["cost"] + units["penalty"], np.unique(units["device"], return_index=True)
        costs[firsts] += np.where(devices == NONE, 0.0, as_array(search.devices)["true_cost"][devices])
        return plan, costs

    def polish(self) -> Solution | None:
        """Converge the present structure and number its stages. None if it cannot be written as stages."""
        search = self._search
        search.knobs["blend"] = search.knobs["temperature"] = 0.0
        if self._is_large:
            self._polish_piecemeal()
        else:
            self._polish_whole()
        if not engine.run(search, engine.STORE, 0):
            return None
        return Solution(float(search.now["cost"]), self.best().plan)

    def _polish_whole(self) -> None:
        search, rules, knobs = self._search, self._problem.rules, self._search.knobs
        together = int(rules["periods"]) if search.now["plan_size"] <= tuning.LARGEST_JOINT_POLISH else 1
        knobs["iterations"], knobs["tolerance"] = 3 * tuning.ITERATIONS, 1e-10 * self._scale
        steps = tuning.POLISH_SHARPNESS if together > 1 else tuning.POLISH_SHARPNESS[1:2]
        for sharpness in steps:
            knobs["sharpness"] = sharpness
            engine.run(search, engine.SETTLE, together)
        knobs["margin"] = _POLISH_MARGIN * rules["span"]
        for _ in range(2):
            knobs["stiffness"] *= 10
            engine.run(search, engine.SETTLE, together)

    def _polish_piecemeal(self) -> None:
        """A step on a whole large period may end far outside its limits, so it is only tried."""
        search, knobs = self._search, self._search.knobs
        knobs["sharpness"], knobs["tolerance"] = tuning.POLISH_SHARPNESS[1], 1e-6 * self._scale
        knobs["margin"] = _POLISH_MARGIN * self._problem.rules["span"]
        knobs["stiffness"] *= 100
        self._rate()
        knobs["iterations"] = tuning.ITERATIONS
        if search.now["plan_size"] <= tuning.LARGEST_IMPROVED:
            engine.run(search, engine.IMPROVE, 1)
        engine.run(search, engine.SMOOTH, 0)

    def areas(self) -> np.ndarray:
        """Of the units of the present state, in the order of its plan; 0 for imaginary ones."""
        units = as_array(self._search.old_units)[as_array(self._search.old_units)["duty"] > 0]
        return np.where(units["law"] == NONE, 0.0, np.exp(units["log_area"]))


def numbered(problem: Problem, plan: np.ndarray) -> np.ndarray | None:
    """The plan as it is, with its stages; None if it cannot be written as stages."""
    search = allocate(problem, problem.streams)
    _load(search, plan)
    return as_array(search.plan)[: search.now["plan_size"]] if engine.run(search, engine.STORE, 0) else None


def _load(search: Search, plan: np.ndarray) -> None:
    plan = plan[: len(as_array(search.plan))]
    as_array(search.plan)[: len(plan)] = plan
    search.now["plan_size"], search.now["best_cost"] = len(plan), -math.inf
    engine.run(search, engine.LOAD, 0)
