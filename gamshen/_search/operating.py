"""Running existing hardware in one period: the search, with nothing to buy or to move."""

import math
from collections.abc import Hashable, Iterator
from dataclasses import replace
from functools import cached_property

import numpy as np

from .._core.case import Case, Installed
from .._core.design import AREA_TOLERANCE, Design, assemble
from .._core.network import Network
from .._core.rating import RELATIVE_TOLERANCE, rate_network
from .encoding.homes import SIDES
from .encoding.problem import Problem, encode
from .evolution.chain import Chain, Solution, numbered
from .kernels.state.layout import NONE, PLAN, SHORTFALL, UTILITY
from .plans.breeding import complete
from .plans.networks import SOLVER_NAME, real_units, to_networks, with_standby
from .plans.starts import from_period, misses, utilities_only

# Work for each device (see `Chain.work`): to look for any way to run, and for the cheapest.
_RUNNING_WORK, _SAVING_WORK = 150, 4000
# The temperatures of their steps, in units of the cost scale. Only switching units off and on is left to them.
_TEMPERATURES = (3e-2, 1e-2, 3e-3, 1e-3, 1e-4, 1e-6)
_SHARPNESS = 1e3
_MISS_CHARGE = 1e-4  # of the cost scale, for each miss: so that the smallest stream counts too
_ROOM = 0.99  # of the duties that are resumed
# A shortfall is made this much dearer, so many times, for as long as the cheapest way still prefers it.
_MARKUP, _MOST_MARKUPS = 10.0, 4


class Operation:
    """A way to run the hardware, or else the way that misses the targets by the fewest kW in all."""

    def __init__(self, case: Case, problem: Problem | None, plan: np.ndarray) -> None:
        self._case, self._problem, self._plan = case, problem, plan

    @cached_property
    def misses(self) -> dict[str, float]:
        """The kW that each stream falls short by, if any."""
        problem = self._problem
        if problem is None:
            return {}
        short = misses(problem, self._plan).items()
        return {
            problem.fluid(n).name: heat for n, heat in short if heat > RELATIVE_TOLERANCE / 2 * problem.nodes["duty"][n]
        }

    @cached_property
    def design(self) -> Design:
        """Of the one period, with the stages of today. Devices without duty are on standby."""
        problem, areas = self._problem, {device.name: device.area for device in self._case.existing}
        if problem is None:
            return assemble(self._case, [Network((), SOLVER_NAME)], [[]])
        plan = with_standby(problem, real_units(problem, self._plan), idle=True)
        plan["stage"] = problem.tables.homes["stage"][plan["device"]]
        design = assemble(self._case, *to_networks(problem, plan), areas=areas, moved=())
        # An idle unit may be all that held two others side by side.
        if design.faults and (renumbered := numbered(problem, plan)) is not None:
            other = assemble(self._case, *to_networks(problem, renumbered), areas=areas, moved=())
            return min(design, other, key=lambda design: len(design.faults))
        return design

    @cached_property
    def runs(self) -> bool:
        """By the rating. That of the units alone nearly always settles it, and is much quicker than the design's."""
        problem = self._problem
        existing: dict[Hashable, Installed] = {device.name: device for device in self._case.existing}
        if self.misses or problem is None:
            return not self.misses
        plan = real_units(problem, self._plan)
        plan["stage"] = problem.tables.homes["stage"][plan["device"]]
        (network,), (names,) = to_networks(problem, plan)
        devices = [existing[name] for name in names]
        units = tuple(replace(unit, u=d.u) if d.u else unit for unit, d in zip(network.units, devices, strict=True))
        rated = rate_network(self._case, self._case.periods[0], Network(units, SOLVER_NAME), "joint")
        fits = (unit.area <= (1 + AREA_TOLERANCE) * d.area for unit, d in zip(rated.units, devices, strict=True))
        return (not rated.violations and all(fits)) or self.design.is_sound

    def _duties(self) -> dict[int, tuple[float, float, float]]:
        """By device: its duty and weights."""
        return {d: tuple(rest) for d, *rest in self._plan[["device", "duty", "hot_weight", "cold_weight"]].tolist()}


def as_designed(design: Design, p: int) -> Operation:
    """How a design runs in one of its periods, as a start for `operate` on that period of `design.as_installed()`."""
    case = design.as_installed().in_period(p)
    if not case.periods[0].streams:
        return Operation(case, None, np.zeros(0, PLAN))
    problem = encode(case, "joint", fixed=True)
    return Operation(case, problem, from_period(problem, design, p))


def operate(case: Case, *, cheapest: bool = True, start: Operation | None = None) -> Operation:
    """For a case of one period. `start` is a way to run the same hardware under other conditions.

    The limits on counts of devices are for what is designed, and do not hold here.
    """
    unlimited = replace(case.settings, max_devices=None, max_new_devices=None, max_changes=None, stages=None)
    case = replace(case, settings=unlimited)
    if not case.periods[0].streams:
        return Operation(case, None, np.zeros(0, PLAN))
    problem = encode(case, "joint", fixed=True)
    found = _nearest(_without_bill(problem), start, _SAVING_WORK if cheapest else _RUNNING_WORK)
    if not (cheapest and found.runs):
        return found
    for _ in range(_MOST_MARKUPS):
        best = _anneal(problem, found._plan, _SAVING_WORK, -math.inf)
        if best and (cheaper := Operation(case, problem, best.plan)).runs:
            return min(found, cheaper, key=lambda operation: operation.design.tac)
        problem = problem.with_dearer_shortfall(_MARKUP)
    return found


def _without_bill(problem: Problem) -> Problem:
    """Only the kW that are missed cost anything."""
    nodes, rules, terms = problem.nodes.copy(), problem.rules.copy(), problem.tables.terms.copy()
    nodes["price"][nodes["kind"] == UTILITY] = terms["crossing"] = 0.0
    rules["shortfall_charge"] = _MISS_CHARGE * rules["cost_scale"]
    nodes["price"][nodes["kind"] == SHORTFALL] = rules["cost_scale"] / nodes["duty"][problem.streams].mean()
    return replace(problem, nodes=nodes, rules=rules, tables=problem.tables._replace(terms=terms))


def _nearest(problem: Problem, start: Operation | None, work: float) -> Operation:
    """Relaxing the start, or a trickle through every unit, is mostly enough. Else units are switched off and on."""
    solutions: list[Solution] = []
    for plan in _first_plans(problem, start):
        solutions += filter(None, [Chain(problem, plan).polish()])
        if solutions and (operation := Operation(problem.case, problem, solutions[-1].plan)).runs:
            return operation
    bare = Solution(math.inf, complete(problem, np.zeros(0, PLAN)))
    best = min(solutions, key=lambda solution: solution.cost, default=bare)
    annealed = _anneal(problem, best.plan, work, 0.0) or best
    return Operation(problem.case, problem, min(best, annealed, key=lambda solution: solution.cost).plan)


def _first_plans(problem: Problem, start: Operation | None) -> Iterator[np.ndarray]:
    trickling = utilities_only(problem)
    if start:
        yield _resumed(problem, real_units(problem, trickling), start)
    yield trickling


def _resumed(problem: Problem, plan: np.ndarray, start: Operation) -> np.ndarray:
    """Today's piping with the duties and splits of another operation, as far as the streams allow."""
    duties, nodes = start._duties(), problem.nodes
    plan = plan[np.isin(plan["device"], [d for d in duties if d != NONE])]
    for unit in plan:
        unit["duty"], unit["hot_weight"], unit["cold_weight"] = duties[int(unit["device"])]
    taken = sum(np.bincount(plan[side], plan["duty"], len(nodes)) for side, _ in SIDES)
    room = np.where(nodes["duty"] > 0, np.minimum(1.0, nodes["duty"] / np.maximum(taken, 1e-300)), 1.0)
    plan["duty"] *= _ROOM * np.minimum(room[plan["hot"]], room[plan["cold"]])
    return complete(problem, plan)


def _anneal(problem: Problem, plan: np.ndarray, work: float, enough: float) -> Solution | None:
    chain, scale = Chain(problem, plan), float(problem.rules["cost_scale"])
    for temperature in _TEMPERATURES:
        if chain.best_cost > enough + 1e-9 * scale:
            until = chain.work + work * len(problem.case.existing) / len(_TEMPERATURES)
            chain.anneal(until, temperature * scale, _SHARPNESS, 0.0)
    return Chain(problem, chain.best().plan).polish()
