"""New plans from old: part of one grafted into another, or one period's network carried to another period."""

from collections import defaultdict, deque
from collections.abc import Sequence

import numpy as np

from ..._core.fluids import Stream
from .. import tuning
from ..encoding.problem import Problem
from ..kernels.state.layout import HOT, IMAGINARY, NONE, OUTERMOST, PLAN, PROCESS, UTILITY, VENT_POSITION

_CLOSED = 1e-9  # of a stream's duty


def complete(problem: Problem, plan: np.ndarray) -> np.ndarray:
    """The plan with a vent, heater, cooler or shortfall for whatever each stream still needs."""
    nodes, plan = problem.nodes, plan.copy()
    needs = nodes["duty"] - sum(np.bincount(plan[side], plan["duty"], len(nodes)) for side in ("hot", "cold"))
    ends = plan[(nodes["kind"][plan["hot"]] != PROCESS) | (nodes["kind"][plan["cold"]] != PROCESS)]
    served = {(min(pair), max(pair)): k for k, pair in reversed(list(enumerate(plan[["hot", "cold"]].tolist())))}
    beyond, spare = _beyond(problem, plan), _spare_finishers(problem, ends)
    added: list[tuple[int, int, float, float]] = []
    restored = []
    for n in problem.streams[needs[problem.streams] > _CLOSED * nodes["duty"][problem.streams]].tolist():
        stream, need, is_hot = problem.fluid(n), float(needs[n]), nodes["side"][n] == HOT
        assert isinstance(stream, Stream)
        vent, finisher = int(problem.vents[n]), int(problem.finishers[n])
        vented = plan["duty"][served[n, vent]] if (n, vent) in served else 0.0
        free = min(need, stream.duty - stream.least_duty - vented)
        for m, duty, position in ((vent, free, VENT_POSITION), (finisher, need - max(free, 0.0), beyond[n])):
            if duty <= _CLOSED * stream.duty / 2:
                continue
            if (n, m) in served:
                plan["duty"][served[n, m]] += duty
            elif (n, m) in spare:
                restored.append(spare[n, m].copy())
                restored[-1]["duty"] = duty
            else:
                added.append((n, m, position, duty) if is_hot else (m, n, -position, duty))
    new = np.zeros(len(added), PLAN)
    for field, column in zip(("hot", "cold", "hot_position", "duty"), zip(*added, strict=True), strict=False):
        new[field] = column
    is_cooler = nodes["kind"][new["hot"]] == PROCESS
    new["cold_position"], new["hot_position"] = new["hot_position"] * ~is_cooler, new["hot_position"] * is_cooler
    new["device"], new["hot_weight"], new["cold_weight"] = NONE, 1.0, 1.0
    return np.concatenate([plan, new, *restored], dtype=PLAN)


def _beyond(problem: Problem, plan: np.ndarray) -> list[float]:
    """For each stream, how far downstream a unit lies that follows all of its others, in every period of its family."""
    width, everywhere = problem.width, np.arange(len(problem.nodes))
    if problem.method == "paper":
        return [OUTERMOST] * len(everywhere)
    last, own = (
        np.full(len(everywhere), -np.inf),
        problem.tables.families[everywhere // width] * width + everywhere % width,
    )
    for side, sign in (("hot", 1), ("cold", -1)):
        inner = plan[np.abs(plan[f"{side}_position"]) < OUTERMOST]
        np.maximum.at(last, own[inner[side]], sign * inner[f"{side}_position"])
    return (np.maximum(last, 0.0) + 1)[own].tolist()


def _spare_finishers(problem: Problem, ends: np.ndarray) -> dict[tuple[int, int], np.ndarray]:
    """By stream and utility, a unit that is piped already: today, or in the period whose piping this one has."""
    width, homes, kinds = problem.width, problem.tables.homes, problem.nodes["kind"]
    known = [homes[homes["hot"] != NONE]]
    for p, parent in enumerate(problem.tables.families.tolist()):
        if p != parent:
            known.append(ends[ends["hot"] // width == parent])
            known[-1]["hot"] += (p - parent) * width
            known[-1]["cold"] += (p - parent) * width
    units = np.concatenate(known, dtype=PLAN)
    units = units[(kinds[units["hot"]] == UTILITY) | (kinds[units["cold"]] == UTILITY)]
    units["device"] = NONE
    return {(min(pair), max(pair)): units[k : k + 1] for k, pair in enumerate(units[["hot", "cold"]].tolist())}


def loosen(problem: Problem, plan: np.ndarray) -> np.ndarray:
    """The plan with a little of its most penalised units' duty passed to the utilities."""
    plan = plan.copy()
    plan["duty"][plan["penalty"] >= tuning.ROOM * plan["penalty"].max()] *= 1 - tuning.ROOM
    return complete(problem, plan)


def carry(
    source: Problem, plan: np.ndarray, period: int, target: Problem, periods: Sequence[int], keep_devices: bool = False
) -> np.ndarray:
    """The units of one period of a plan, scaled to some periods of the target. Not yet complete."""
    plan = plan[plan["hot"] // source.width == period]
    places = np.array([target.place.get(key, NONE) for key in source.keys] + [NONE] * IMAGINARY)
    plan = plan[(places[plan["hot"] % source.width] != NONE) & (places[plan["cold"] % source.width] != NONE)]
    if target.regime == "keeping" and len(periods) > 1:
        # Each unit has one device in all periods, or two units of one pair might be seated in unlike orders.
        is_real = plan["device"] != NONE
        plan["device"][is_real] = np.arange(is_real.sum())
    elif not keep_devices:
        plan["device"][plan["device"] >= target.rules["existing"]] = NONE
        plan["grows"] = plan["device"] != NONE  # growth that is needless ends by itself
    parts = []
    for p in periods:
        part, ratio = plan.copy(), np.full(len(plan), np.inf)
        for side in ("hot", "cold"):
            part[side] = p * target.width + places[plan[side] % source.width]
            duties = source.nodes["duty"][plan[side]]
            is_stream = duties > 0
            own = target.nodes["duty"][part[side]][is_stream] / duties[is_stream]
            ratio[is_stream] = np.minimum(ratio[is_stream], own)
        part["duty"] *= ratio * (1 - tuning.ROOM)
        parts.append(part[target.coefficients[part["hot"] * target.width + part["cold"] % target.width] > 0])
    return np.concatenate(parts, dtype=PLAN)


def graft(problem: Problem, parent: np.ndarray, donor: np.ndarray, chosen: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """`parent` with the units among the chosen streams taken from `donor`, and the streams that this disturbs."""
    inside = np.zeros(len(problem.nodes), bool)
    inside[chosen] = True
    lost = inside[parent["hot"]] | inside[parent["cold"]]
    free = inside | (problem.nodes["kind"] != PROCESS)
    new = donor[free[donor["hot"]] & free[donor["cold"]]]
    kept, existing = parent[~lost], int(problem.rules["existing"])
    seats = [part["device"] * len(problem.case.periods) + part["hot"] // problem.width for part in (new, kept)]
    is_bought = new["device"] >= existing
    new["device"][~is_bought & np.isin(*seats)] = NONE
    new["device"][is_bought] += parent["device"].max() + 1
    plan = np.concatenate([kept, new], dtype=PLAN)
    is_bought = plan["device"] >= existing
    plan["device"][is_bought] = existing + np.unique(plan["device"][is_bought], return_inverse=True)[1]
    disturbed = np.intersect1d(np.concatenate([parent["hot"][lost], parent["cold"][lost]]), problem.streams)
    return complete(problem, plan), disturbed


def neighbourhood(
    problem: Problem, parent: np.ndarray, donor: np.ndarray, among: np.ndarray, size: int, random: np.random.Generator
) -> np.ndarray:
    """The nodes `among` those given of up to `size` streams that hang together, starting where the plans differ.

    The donor's links are followed first, so that its sub-networks tend to stay whole.
    """
    old, new = _partners(problem, parent, among), _partners(problem, donor, among)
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
