"""Solutions as the kernels store them, and as networks."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from .._core.network import Match, Network, Unit
from .kernels.layout import NONE, OUTERMOST, PLAN, PROCESS, SHORTFALL
from .problem import Key, Problem, fits_alone

SOLVER_NAME = "builtin"


def _make(items: Sequence[tuple[int, int, float, float, float, float, int]]) -> np.ndarray:
    """A plan from (hot, cold, position, duty, hot weight, cold weight, device)."""
    plan = np.zeros(len(items), PLAN)
    fields = ("hot", "cold", "hot_position", "duty", "hot_weight", "cold_weight", "device")
    for field, column in zip(fields, zip(*items, strict=True), strict=False):
        plan[field] = column
    plan["cold_position"] = plan["hot_position"]
    return plan


def utilities_only(problem: Problem) -> np.ndarray:
    """Each stream on the cheapest utility that can serve it alone, or else on a shortfall."""
    place = {key: n for n, key in enumerate(problem.keys)}
    far = OUTERMOST if problem.method == "paper" else 1.0
    items = []
    for p, period in enumerate(problem.case.periods):
        base = p * problem.width
        utilities = sorted(period.utilities, key=lambda u: (u.price, place[Key(u.name, u.is_hot)]))
        for stream in period.streams:
            own = base + place[Key(stream.name, stream.is_hot)]
            fitting = (place[Key(u.name, u.is_hot)] for u in utilities if fits_alone(problem, stream, u))
            other = base + next(fitting, problem.width - (1 if stream.is_hot else 2))
            hot, cold, position = (own, other, far) if stream.is_hot else (other, own, -far)
            items.append((hot, cold, position, stream.duty, 1.0, 1.0, NONE))
    return _make(sorted(items))


def from_networks(problem: Problem, networks: Sequence[Network]) -> np.ndarray:
    """A `joint` plan with one device for each match."""
    place = {key: n for n, key in enumerate(problem.keys)}
    devices: dict[Match, int] = {}
    items = []
    for p, network in enumerate(networks):
        for unit in sorted(network.units, key=lambda u: (u.stage, place[Key(u.hot, True)], place[Key(u.cold, False)])):
            hot, cold = (p * problem.width + place[key] for key in (Key(unit.hot, True), Key(unit.cold, False)))
            weights = [(fraction or 1.0) / unit.duty for fraction in (unit.hot_fraction, unit.cold_fraction)]
            device = devices.setdefault(unit.match, len(devices))
            items.append((hot, cold, float(unit.stage), unit.duty, weights[0], weights[1], device))
    return _make(items)


def _shortfalls(problem: Problem, plan: np.ndarray) -> np.ndarray:
    kinds = problem.nodes["kind"]
    return plan[(kinds[plan["hot"]] == SHORTFALL) | (kinds[plan["cold"]] == SHORTFALL)]


def has_shortfall(problem: Problem, plan: np.ndarray) -> bool:
    return len(_shortfalls(problem, plan)) > 0


def shortfall_cost(problem: Problem, plan: np.ndarray) -> float:
    units, prices = _shortfalls(problem, plan), problem.nodes["price"]
    heat = units["duty"] * (prices[units["hot"]] + prices[units["cold"]])
    return float(heat.sum() + len(units) * problem.rules["shortfall_charge"])


def to_networks(problem: Problem, plan: np.ndarray) -> tuple[list[Network], list[list[int]]]:
    """Each period's network, and its units' devices, from a numbered plan without shortfalls."""
    stages = _final_stages(problem, plan)
    fractions = {}
    for side in ("hot", "cold"):
        flows = plan["duty"] * plan[f"{side}_weight"]
        _, group = np.unique(plan[side] * (stages.max() + 1) + stages, return_inverse=True)
        fractions[side] = flows / np.bincount(group, flows)[group]
    is_process = problem.nodes["kind"] == PROCESS
    orders = [{name: n for n, name in enumerate(period.fluids)} for period in problem.case.periods]
    found: list[list[tuple[tuple[int, ...], Unit, int]]] = [[] for _ in orders]
    for i, (hot, cold) in enumerate(zip(plan["hot"].tolist(), plan["cold"].tolist(), strict=True)):
        unit = Unit(
            problem.fluid(hot).name,
            problem.fluid(cold).name,
            int(stages[i]),
            float(plan["duty"][i]),
            float(fractions["hot"][i]) if is_process[hot] else None,
            float(fractions["cold"][i]) if is_process[cold] else None,
        )
        # As in the paper's tables: exchangers, then coolers, then heaters.
        order = orders[hot // problem.width]
        rank = (int(not is_process[hot]), int(not is_process[cold]), order[unit.hot], order[unit.cold], unit.stage)
        found[hot // problem.width].append((rank, unit, int(plan["device"][i])))
    for items in found:
        items.sort(key=lambda item: item[0])
    networks = [Network(tuple(unit for _, unit, _ in items), SOLVER_NAME) for items in found]
    return networks, [[device for _, _, device in items] for items in found]


def _final_stages(problem: Problem, plan: np.ndarray) -> np.ndarray:
    """The kernels' stages, with the coolers that finish their streams moved to one last stage."""
    stages = plan["stage"].copy()
    is_cooler = problem.nodes["kind"][plan["cold"]] != PROCESS
    latest: dict[int, int] = defaultdict(int)
    latest_exchanger: dict[int, int] = defaultdict(lambda: -1)
    for hot, stage, cooler in zip(plan["hot"], stages, is_cooler, strict=True):
        latest[hot] = max(latest[hot], stage)
        if not cooler:
            latest_exchanger[hot] = max(latest_exchanger[hot], stage)
    finishes = np.array([latest_exchanger[h] < s == latest[h] for h, s in zip(plan["hot"], stages, strict=True)])
    # A match that does not finish its stream in some period keeps its stage in all of them, and so does its group.
    matches = list(zip(plan["hot"] % problem.width, stages, strict=True))
    held = {match for match, cooler, done in zip(matches, is_cooler, finishes, strict=True) if cooler and not done}
    movable = is_cooler & np.array([match not in held for match in matches])
    inner = problem.case.paper_stages if problem.method == "paper" else stages[~movable].max(initial=0)
    stages[movable] = max(inner + 1, stages[movable].max(initial=0))
    return stages
