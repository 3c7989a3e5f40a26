"""From a plan to networks: stages, fractions, branch labels, and units on standby."""

from collections import Counter, defaultdict
from collections.abc import Hashable
from dataclasses import replace
from itertools import count

import numpy as np

from ..._core.network import Network, Unit
from ..encoding.homes import SIDES
from ..encoding.problem import Problem
from ..kernels.state.layout import NONE, PLAN, PROCESS, STANDBY, UTILITY

SOLVER_NAME = "builtin"
# A flexible utility that stops less than so many K short of its outlet runs its whole range.
_WHOLE_RANGE = 5e-5


def real_units(problem: Problem, plan: np.ndarray) -> np.ndarray:
    kinds = problem.nodes["kind"]
    return plan[(kinds[plan["hot"]] <= UTILITY) & (kinds[plan["cold"]] <= UTILITY)]


def moved_devices(problem: Problem, plan: np.ndarray) -> set[int]:
    """The existing devices that have a unit away from home."""
    units = plan[(plan["device"] != NONE) & (plan["device"] < problem.rules["existing"])]
    homes = problem.tables.homes[units["device"] * len(problem.case.periods) + units["hot"] // problem.width]
    is_away = np.zeros(len(units), bool)
    for side, _ in SIDES:
        is_away |= units[side] != homes[side]
        for field in (f"{side}_position", f"{side}_lane", f"{side}_order"):
            is_away |= (units[field] != homes[field]) & (problem.nodes["kind"][units[side]] == PROCESS)
    return set(units["device"][is_away].tolist())


def with_standby(problem: Problem, plan: np.ndarray, *, idle: bool) -> np.ndarray:
    """The plan with a unit on standby in each period for every device that only its points of drift use.

    With `idle`, existing devices that stay are piped as today wherever they have no duty.
    """
    width, families, homes = problem.width, problem.tables.families, problem.tables.homes
    spare = plan[plan["device"] != NONE]
    shift = (families[spare["hot"] // width] - spare["hot"] // width) * width
    spare["hot"], spare["cold"] = spare["hot"] + shift, spare["cold"] + shift
    if idle:
        homes = homes[(homes["duty"] > 0) & ~np.isin(homes["device"], list(moved_devices(problem, plan)))]
        spare = np.concatenate([spare, homes[families[homes["hot"] // width] == homes["hot"] // width]], dtype=PLAN)
    seats = set(zip(plan["device"].tolist(), (plan["hot"] // width).tolist(), strict=True))
    wanted = zip(spare["device"].tolist(), (spare["hot"] // width).tolist(), strict=True)
    spare = spare[list({seat: k for k, seat in reversed(list(enumerate(wanted))) if seat not in seats}.values())]
    spare["duty"] = STANDBY
    return np.concatenate([plan, spare], dtype=PLAN)


def to_networks(problem: Problem, plan: np.ndarray) -> tuple[list[Network], list[list[Hashable]]]:
    """Each period's network and its assignment, from a numbered plan. Shortfalls and vents are left out."""
    plan, nodes, existing = real_units(problem, plan), problem.nodes, problem.case.existing
    stages = _final_stages(problem, plan).tolist()
    fractions, labels = zip(*(_branches(problem, plan, side) for side, _ in SIDES), strict=True)
    is_process, ranges = (nodes["kind"] == PROCESS).tolist(), (nodes["warm"] - nodes["cool"]).tolist()
    orders = [{name: n for n, name in enumerate(period.fluids)} for period in problem.case.periods]
    found: list[list[tuple[tuple[int, ...], Unit, Hashable]]] = [[] for _ in orders]
    rows = plan[["hot", "cold", "duty", "device", "hot_weight", "cold_weight"]].tolist()
    for i, (hot, cold, duty, d, hot_weight, cold_weight) in enumerate(rows):
        names = problem.keys[hot % problem.width].name, problem.keys[cold % problem.width].name
        unit = Unit(*names, stages[i], duty, fractions[0][i], fractions[1][i], labels[0][i], labels[1][i])
        for n, weight in ((hot, hot_weight), (cold, cold_weight)):
            if not is_process[n] and ranges[n] * (1 - 1 / weight) > _WHOLE_RANGE:
                unit = replace(unit, utility_span=1 / weight)
        if duty == STANDBY:
            unit = replace(unit, duty=0.0, hot_fraction=None, cold_fraction=None, utility_span=1.0)
        # As in the paper's tables: exchangers, then coolers, then heaters.
        order = orders[hot // problem.width]
        rank = (
            duty == STANDBY,
            not is_process[hot],
            not is_process[cold],
            order[unit.hot],
            order[unit.cold],
            unit.stage,
        )
        found[hot // problem.width].append((rank, unit, existing[d].name if 0 <= d < len(existing) else d))
    networks = []
    for items in found:
        items.sort(key=lambda item: item[0])
        units = [unit for _, unit, _ in items]
        networks.append(Network(tuple(u for u in units if u.duty), SOLVER_NAME, tuple(u for u in units if not u.duty)))
    return networks, [[label for _, _, label in items] for items in found]


def _branches(problem: Problem, plan: np.ndarray, side: str) -> tuple[list[float | None], list[str | None]]:
    """On one side, each unit's fraction, and its label if it is in series on a branch of a split."""
    groups = plan[[side, f"{side}_position"]].tolist()
    lanes = [
        (*group, lane or -1 - k)
        for k, (group, lane) in enumerate(zip(groups, plan[f"{side}_lane"].tolist(), strict=True))
    ]
    flows: dict[Hashable, float] = defaultdict(float)
    for group, lane, flow in zip(groups, lanes, (plan["duty"] * plan[f"{side}_weight"]).tolist(), strict=True):
        flows[group] += flow
        flows[lane] += flow
    # A stream at one temperature is split by duty, but any fractions would do. Equal ones keep Minimum branch flow.
    if least := problem.rules["min_fraction"]:
        for group in {lane[:2] for lane in lanes if flows[lane] < least * flows[lane[:2]]}:
            if problem.nodes["resistance"][group[0]] == 0:
                own = {
                    lane for lane, duty in zip(lanes, plan["duty"], strict=True) if lane[:2] == group and duty > STANDBY
                }
                flows.update(dict.fromkeys(own, flows[group] / max(len(own), 1)))
    sizes, names = Counter([*groups, *lanes]), _names_today(problem, side)
    for group, lane in sorted(zip(groups, lanes, strict=True)):
        if 1 < sizes[lane] < sizes[group] and lane not in names:
            taken = {name for other, name in names.items() if other[0] == lane[0]}
            names[lane] = next(name for k in count() if (name := chr(65 + k % 26) * (1 + k // 26)) not in taken)
    is_process = (problem.nodes["kind"][plan[side]] == PROCESS).tolist()
    rows = list(zip(is_process, groups, lanes, strict=True))
    return (
        [flows[lane] / flows[group] if own else None for own, group, lane in rows],
        [names[lane] if own and 1 < sizes[lane] < sizes[group] else None for own, group, lane in rows],
    )


def _names_today(problem: Problem, side: str) -> dict[tuple[float, ...], str]:
    piping = (unit for device in problem.case.existing for unit in device.piping)
    lanes = problem.tables.homes[[side, f"{side}_position", f"{side}_lane"]].tolist()
    return {
        lane: name for unit, lane in zip(piping, lanes, strict=True) if unit and (name := unit.branch(side == "hot"))
    }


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
    movable = is_cooler & np.array([match not in held for match in matches], bool)
    inner = problem.case.paper_stages if problem.method == "paper" else stages[~movable].max(initial=0)
    stages[movable] = max(inner + 1, stages[movable].max(initial=0))
    return stages
