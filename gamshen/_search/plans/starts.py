"""Solutions as the kernels store them: those that a search starts from, and their shortfalls."""

from collections.abc import Sequence

import numpy as np

from ..._core.design import Design
from ..._core.network import Network
from .. import tuning
from ..encoding.homes import SIDES, as_plan
from ..encoding.problem import Problem
from ..kernels.state.layout import NONE, PLAN, PROCESS, SHORTFALL, UTILITY
from .breeding import carry, complete


def utilities_only(problem: Problem) -> np.ndarray:
    """Each stream on the cheapest utility that can serve it alone, or else on a shortfall.

    Today's exchangers, if there are any, carry a trickle, which the first relaxation opens up.
    """
    plan, nodes, settings = complete(problem, _trickling(problem)), problem.nodes, problem.case.settings
    least = settings.min_area if problem.method == "paper" else 0.0
    if not least and problem.largest_area == np.inf:
        return plan
    for side, other in (("hot", "cold"), ("cold", "hot")):
        for k in np.flatnonzero((nodes["kind"][plan[other]] == UTILITY) & (plan["device"] == NONE)):
            unit = plan[k]
            if not least <= problem.alone(unit[side], unit[other]).area <= problem.largest_area:
                unit[other] = problem.shortfalls[unit[side]]
    return plan


def _trickling(problem: Problem) -> np.ndarray:
    nodes, homes, width = problem.nodes, problem.tables.homes, problem.width
    plan = homes[homes["duty"] > 0]
    plan = plan[problem.coefficients[plan["hot"] * width + plan["cold"] % width] > 0]
    for side, _ in SIDES:
        is_stream = nodes["kind"][plan[side]] == PROCESS
        plan = plan[~is_stream | (plan[f"{side}_lane"] <= problem.rules["max_branches"])]
    counts = np.bincount(np.concatenate([plan["hot"], plan["cold"]]), minlength=len(nodes))
    room = np.where(nodes["kind"] == PROCESS, nodes["duty"], np.inf) / np.maximum(counts, 1)
    plan["duty"] = tuning.TRICKLE * np.minimum(room[plan["hot"]], room[plan["cold"]])
    return plan


def _units(problem: Problem, networks: Sequence[Network], assignment: Sequence[Sequence[str]]) -> np.ndarray:
    """The units of the first so many periods. No network lists its vents, so these are not yet a complete plan."""
    numbers = {device.name: d for d, device in enumerate(problem.case.existing)}
    parts = []
    for p, network in enumerate(networks):
        nodes = problem.nodes[p * problem.width : (p + 1) * problem.width]
        part = as_plan(network.piped, problem.place, nodes, lanes=bool(problem.rules["series"]))
        seen: set[int] = set()
        for unit, label in zip(part, assignment[p], strict=True):
            if (d := numbers.setdefault(label, len(numbers))) not in seen:
                unit["device"] = d
                seen.add(d)
        parts.append(_settled_at_home(problem, part, p) if problem.case.existing else part)
    plan = np.concatenate(parts, dtype=PLAN)
    plan = plan[np.lexsort((plan["cold"], plan["hot"], plan["stage"]))]
    return plan[plan["duty"] > 0]


def from_period(problem: Problem, design: Design, p: int) -> np.ndarray:
    """The plan of one period of a design, for the problem of that period alone."""
    return complete(problem, _units(problem, [design.networks[p].network], [design.assignment[p]]))


def from_design(problem: Problem, design: Design) -> np.ndarray:
    """The plan of a design. Each further period starts from its parent's network."""
    periods = problem.case.periods
    count = len(design.networks)
    plan = _units(problem, [rated.network for rated in design.networks], design.assignment)
    for d, today in enumerate(problem.case.existing):
        plan["grows"][plan["device"] == d] = any(
            new.name == today.name and new.added_area > 0 for new in design.devices
        )
    if design.changeovers and not problem.may_change_over:
        _part_matches(problem, plan)
    families = problem.tables.families
    carried = [carry(problem, plan, families[p], problem, [p], keep_devices=True) for p in range(count, len(periods))]
    return complete(problem, np.concatenate([plan, *carried], dtype=PLAN))


def _part_matches(problem: Problem, plan: np.ndarray) -> None:
    """Give each match of a new device a device of its own."""
    first = problem.rules["existing"]
    is_new = plan["device"] >= first
    matches = np.stack([plan["device"], plan["hot"] % problem.width, plan["cold"] % problem.width, plan["stage"]])
    plan["device"][is_new] = first + np.unique(matches[:, is_new], axis=1, return_inverse=True)[1].ravel()


def _settled_at_home(problem: Problem, plan: np.ndarray, p: int) -> np.ndarray:
    """One period's units, with those that can be at home put there, and the others in their order between them."""
    homes = problem.tables.homes[p :: len(problem.case.periods)]
    own = homes[np.where(plan["device"] < len(homes), plan["device"], 0)]
    stays = (own["device"] == plan["device"]) & (own["hot"] == plan["hot"]) & (own["cold"] == plan["cold"])
    for side, _ in SIDES:
        position, lane, order = (f"{side}_{field}" for field in ("position", "lane", "order"))
        for n in np.unique(plan[side][problem.nodes["kind"][plan[side]] == PROCESS]):
            on_stream = np.flatnonzero(plan[side] == n)
            places = plan[on_stream]
            plan[position][on_stream], fits = _anchored(places[position], own[position][on_stream], stays[on_stream])
            stays[on_stream] &= fits
            for group, old_lane in sorted(set(zip(places[position], places[lane], strict=True))):
                branch = on_stream[(places[position] == group) & (places[lane] == old_lane)]
                plan[lane][branch] = own[lane][branch][stays[branch]].max(initial=0.0) or old_lane + 0.5
                plan[order][branch] = _anchored(plan[order][branch], own[order][branch], stays[branch])[0]
    return plan


def _anchored(values: np.ndarray, anchors: np.ndarray, is_anchored: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The values under a rising map that takes as many as it can to their anchors, and which ones it does."""
    known: dict[float, float] = {}
    for value, anchor in sorted(zip(values[is_anchored], anchors[is_anchored], strict=True)):
        if value not in known and anchor > max(known.values(), default=-np.inf):
            known[value] = anchor
    if not known:
        return values + 0.3, np.zeros(len(values), bool)
    old, new = list(known), list(known.values())
    beyond = 0.7 * (np.minimum(values - old[0], 0.0) + np.maximum(values - old[-1], 0.0))
    mapped = np.interp(values, old, new) + beyond
    return mapped, mapped == anchors


def shortfalls(problem: Problem, plan: np.ndarray) -> np.ndarray:
    kinds = problem.nodes["kind"]
    return plan[(kinds[plan["hot"]] == SHORTFALL) | (kinds[plan["cold"]] == SHORTFALL)]


def has_shortfall(problem: Problem, plan: np.ndarray) -> bool:
    return len(shortfalls(problem, plan)) > 0


def shortfall_cost(problem: Problem, plan: np.ndarray) -> float:
    units, prices = shortfalls(problem, plan), problem.nodes["price"]
    heat = units["duty"] * (prices[units["hot"]] + prices[units["cold"]])
    return float(heat.sum() + len(units) * problem.rules["shortfall_charge"])


def misses(problem: Problem, plan: np.ndarray) -> dict[int, float]:
    """The kW by which streams miss their targets, by node."""
    found: dict[int, float] = {}
    for unit in shortfalls(problem, plan):
        n = int(min(unit["hot"], unit["cold"]))
        found[n] = found.get(n, 0.0) + float(unit["duty"])
    return found
