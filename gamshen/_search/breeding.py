"""New plans from old: part of one grafted into another, or one period's network carried to another period."""

from collections import defaultdict, deque
from collections.abc import Sequence

import numpy as np

from .kernels.layout import HOT, NONE, OUTERMOST, PLAN, PROCESS
from .problem import Problem

_CLOSED = 1e-9  # of a stream's duty
# A unit that is carried or loosened leaves this share of its duty to the utilities, as room to fit its limits.
_ROOM = 0.02


def complete(problem: Problem, plan: np.ndarray) -> np.ndarray:
    """The plan with a heater, cooler or shortfall for whatever each stream still needs."""
    nodes, plan = problem.nodes, plan.copy()
    needs = nodes["duty"] - sum(np.bincount(plan[side], plan["duty"], len(nodes)) for side in ("hot", "cold"))
    added = []
    for n in problem.streams[needs[problem.streams] > _CLOSED * nodes["duty"][problem.streams]]:
        own, other, sign = ("hot", "cold", 1) if nodes["side"][n] == HOT else ("cold", "hot", -1)
        mine = np.flatnonzero(plan[own] == n)
        if len(served := mine[plan[other][mine] == problem.finishers[n]]):
            plan["duty"][served[0]] += needs[n]
            continue
        beyond = (sign * plan[f"{own}_position"][mine]).max(initial=0.0) + 1
        unit = np.zeros(1, PLAN)
        unit[own], unit[other], unit["duty"], unit["device"] = n, problem.finishers[n], needs[n], NONE
        unit[f"{own}_position"] = sign * (OUTERMOST if problem.method == "paper" else beyond)
        unit["hot_weight"] = unit["cold_weight"] = 1.0
        added.append(unit)
    return np.concatenate([plan, *added], dtype=PLAN)


def loosen(problem: Problem, plan: np.ndarray) -> np.ndarray:
    """The plan with a little of its most penalised units' duty passed to the utilities."""
    plan = plan.copy()
    plan["duty"][plan["penalty"] >= _ROOM * plan["penalty"].max()] *= 1 - _ROOM
    return complete(problem, plan)


def carry(source: Problem, plan: np.ndarray, period: int, target: Problem, periods: Sequence[int]) -> np.ndarray:
    """The exchangers of one period of a plan, scaled to some periods of the target. Not yet complete."""
    plan = plan[plan["hot"] // source.width == period]
    place = {key: n for n, key in enumerate(target.keys)}
    places = np.array([place.get(key, NONE) for key in source.keys] + [NONE] * 2)
    plan = plan[(places[plan["hot"] % source.width] != NONE) & (places[plan["cold"] % source.width] != NONE)]
    plan["device"] = NONE
    parts = []
    for p in periods:
        part, ratio = plan.copy(), np.full(len(plan), np.inf)
        for side in ("hot", "cold"):
            part[side] = p * target.width + places[plan[side] % source.width]
            duties = source.nodes["duty"][plan[side]]
            is_stream = duties > 0
            own = target.nodes["duty"][part[side]][is_stream] / duties[is_stream]
            ratio[is_stream] = np.minimum(ratio[is_stream], own)
        part["duty"] *= ratio * (1 - _ROOM)
        parts.append(part[target.coefficients[part["hot"] * target.width + part["cold"] % target.width] > 0])
    return np.concatenate(parts, dtype=PLAN)


def graft(problem: Problem, stock: np.ndarray, scion: np.ndarray, chosen: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """`stock` with the units among the chosen streams taken from `scion`, and the streams that this disturbs."""
    inside = np.zeros(len(problem.nodes), bool)
    inside[chosen] = True
    lost = inside[stock["hot"]] | inside[stock["cold"]]
    free = inside | (problem.nodes["kind"] != PROCESS)
    new = scion[free[scion["hot"]] & free[scion["cold"]]]
    new["device"] = np.where(new["device"] == NONE, NONE, new["device"] + stock["device"].max() + 1)
    plan = np.concatenate([stock[~lost], new], dtype=PLAN)
    seated = plan["device"] != NONE
    plan["device"][seated] = np.unique(plan["device"][seated], return_inverse=True)[1]
    disturbed = np.intersect1d(np.concatenate([stock["hot"][lost], stock["cold"][lost]]), problem.streams)
    return complete(problem, plan), disturbed


def neighbourhood(
    problem: Problem, stock: np.ndarray, scion: np.ndarray, among: np.ndarray, size: int, random: np.random.Generator
) -> np.ndarray:
    """The nodes `among` those given of up to `size` streams that hang together, starting where the plans differ.

    The scion's links are followed first, so that its sub-networks tend to stay whole.
    """
    old, new = _partners(problem, stock, among), _partners(problem, scion, among)
    places = sorted(set((among % problem.width).tolist()))
    differing = [place for place in places if old[place] != new[place]] or places
    chosen: set[int] = set()
    waiting = deque([differing[random.integers(len(differing))]])
    while waiting and len(chosen) < size:
        place = waiting.popleft()
        if place not in chosen:
            chosen.add(place)
            waiting.extendleft(random.permutation(sorted(new[place] - chosen)).tolist())
            waiting.extend(random.permutation(sorted(old[place] - chosen)).tolist())
    return among[np.isin(among % problem.width, list(chosen))]


def _partners(problem: Problem, plan: np.ndarray, among: np.ndarray) -> dict[int, set[int]]:
    counts = np.zeros(len(problem.nodes), bool)
    counts[among] = True
    links = plan[counts[plan["hot"]] & counts[plan["cold"]]]
    partners = defaultdict(set)
    for hot, cold in zip(*((links[side] % problem.width).tolist() for side in ("hot", "cold")), strict=True):
        partners[hot].add(cold)
        partners[cold].add(hot)
    return partners
