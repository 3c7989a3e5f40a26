"""Starting plans under a small maximum area: searched without that limit, and then cut into parts."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ..encoding.problem import Problem
from ..kernels.state.layout import NONE, PROCESS
from .annealing import Anneal, Start
from .chain import Chain

_SIDES = ("hot", "cold")
_APART = 1e-7  # the positions of parts in series


def design_in_small_units(problem: Problem, start: Start, work: float, seed: int, is_late: Callable[[], bool]) -> Start:
    """Where most of the area is in units that are too large, a second search prices it as it comes in full parts."""
    most, plan, worked = problem.largest_area, start.plan, start.work
    rules, laws = problem.rules.copy(), problem.laws.copy()
    rules["log_max_area"], rules["log_max_shell"], rules["twins"] = math.inf, math.inf, False
    full_part = laws["fixed"] + laws["coefficient"] * most ** laws["exponent"]
    laws["fixed"], laws["coefficient"], laws["exponent"] = (
        np.maximum(laws["fixed"], full_part / 2),
        full_part / most,
        1.0,
    )
    for unlimited in (replace(problem, rules=rules), replace(problem, rules=rules, laws=laws)):
        run = Anneal(unlimited, lambda _, plan=plan: Start(plan), 1.0, work, seed)  # type: ignore[misc]
        run.run(is_late)
        chain = Chain(unlimited, run.best.plan if run.best else plan)
        plan, areas, worked = chain.best().plan, chain.areas(), worked + run.worked
        if areas[areas > most].sum() <= areas.sum() / 2:
            break
    return Start(cut_to_size(problem, plan, areas), work=worked)


def cut_to_size(problem: Problem, plan: np.ndarray, areas: np.ndarray) -> np.ndarray:
    """In parallel, which changes no temperature; or in series, if there may not be so many branches.

    A plan with more parts than there is room for is left as it is.
    """
    counts = np.maximum(np.ceil(areas / problem.largest_area), 1)
    if np.bincount(plan["hot"] // problem.width, counts).max() > problem.rules["slots"]:
        return plan
    counts = counts.astype(int)
    in_series = np.zeros(len(plan), bool)
    for side in _SIDES:
        group = np.unique(plan[[side, f"{side}_position"]], return_inverse=True)[1]
        is_crowded = np.bincount(group, counts)[group] > problem.rules["max_branches"]
        in_series |= is_crowded & (problem.nodes["kind"][plan[side]] == PROCESS)
    parts = np.repeat(plan, counts)
    number = np.arange(len(parts)) - np.repeat(np.cumsum(counts) - counts, counts)
    parts["duty"] /= np.repeat(counts, counts)
    parts["device"][number > 0] = NONE
    for side in _SIDES:
        parts[f"{side}_position"] += _APART * number * np.repeat(in_series, counts)
        parts[f"{side}_lane"] = parts[f"{side}_order"] = 0.0
    return parts
