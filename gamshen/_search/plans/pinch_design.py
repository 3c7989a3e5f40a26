"""Starting plans by the pinch design method, for plants on which annealing alone would not find the least utility."""

import math
from collections.abc import Callable, Iterator, Sequence
from itertools import islice, pairwise

import numpy as np

from ..._core.case import Case, contribution
from ..._core.fluids import Fluid, Stream, Utility
from .. import tuning
from ..encoding.problem import Problem
from ..kernels.state.layout import NONE, PLAN, PROCESS
from .breeding import complete
from .pinch_matching import BundleLimits, PinchMatching, Stage

_GLIDE = 1e-3  # K, given to heat at one temperature, so that every curve is a function of the level


def pinch_design(problem: Problem, seed: int, is_late: Callable[[], bool] = bool) -> np.ndarray:
    """A complete plan for a problem of one period. Once it is late, the utilities do the rest.

    It keeps the contributions and the barred pairs. Other limits are left to the annealing.
    """
    random = np.random.default_rng(seed)
    count = len(problem.keys)
    coefficients = problem.coefficients.reshape(-1, problem.width)[:count, :count]
    steps = (
        stage
        for nodes in _sites(problem, coefficients > 0)
        for stage in _stages(problem, nodes, coefficients[np.ix_(nodes, nodes)], random)
    )
    placed = []
    for level, stage in islice(steps, tuning.STEPS_PER_STREAM * count):
        if is_late():
            break
        if units := [unit for unit in stage if not _is_left_to_completion(problem, *unit[:2])]:
            placed.append((level, units))
    stages = _thinned(problem, [units for _, units in sorted(placed, reverse=True)])
    items = [(*unit, position) for position, stage in enumerate(stages) for unit in stage]
    plan = np.zeros(len(items), PLAN)
    for field, column in zip(("hot", "cold", "duty", "hot_position"), zip(*items, strict=True), strict=False):
        plan[field] = column
    plan["cold_position"], plan["device"] = plan["hot_position"], NONE
    plan["hot_weight"] = plan["cold_weight"] = 1.0
    return complete(problem, plan)


def _sites(problem: Problem, allowed: np.ndarray) -> Iterator[np.ndarray]:
    """The nodes of each set of streams that can exchange heat only among themselves, with their utilities."""
    is_stream = problem.nodes["kind"][: len(allowed)] == PROCESS
    waiting = is_stream.copy()
    while waiting.any():
        site = np.arange(len(allowed)) == np.argmax(waiting)
        while (near := allowed[site].any(axis=0) & is_stream & ~site).any():
            site |= near
        waiting &= ~site
        if site.sum() > 1:
            yield np.flatnonzero(site | allowed[site].any(axis=0))


def _stages(
    problem: Problem, nodes: np.ndarray, coefficients: np.ndarray, random: np.random.Generator
) -> Iterator[tuple[tuple[int, int], Stage]]:
    """Each stage's units, as hot node, cold node and duty, after a key that sorts stages from cool to warm."""
    case, span = problem.case, float(problem.rules["span"])
    fluids = [case.periods[0].fluid(*problem.keys[n]) for n in nodes]
    is_hot, is_utility = np.array([f.is_hot for f in fluids]), problem.nodes["kind"][nodes] != PROCESS
    price = _heat_price(problem)
    approaches = _economic_approaches(problem, coefficients, price) * math.exp(random.normal(0, 0.2))
    curves = [_curve(case, fluid, approach / 2) for fluid, approach in zip(fluids, approaches, strict=True)]
    levels = np.unique(np.concatenate([own for own, _ in curves]))
    heat = np.array([np.interp(levels, *curve) for curve in curves])
    heat[is_utility], slack = _cascade(case, fluids, heat)
    most = min(tuning.MOST_BUNDLED, (case.settings.max_branches or tuning.MOST_BUNDLED) + 1)
    limits = BundleLimits(random.uniform(*tuning.WASTES) * problem.step_cost / price, tuning.STRIDE * span, most)

    pinches = np.flatnonzero(slack <= 1e-7 * slack.max())
    for low, high in pairwise(np.unique([0, *pinches, len(levels) - 1])):
        own, part = levels[low : high + 1], heat[:, low : high + 1] - heat[:, low : low + 1]
        is_upward = part[is_utility & is_hot, -1].sum() >= part[is_utility & ~is_hot, -1].sum()
        if not is_upward:
            own, part = -own[::-1], part[:, -1:] - part[:, ::-1]
        sign, matching = (
            1 if is_upward else -1,
            PinchMatching(own, part, is_hot == is_upward, coefficients > 0, limits, random),
        )
        for step, stage in enumerate(matching.stages()):
            yield (
                (low, sign * step),
                [(nodes[i if is_upward else j], nodes[j if is_upward else i], q) for i, j, q in stage],
            )


def _heat_price(problem: Problem) -> float:
    """What a kW that is not recovered costs: to supply, and to remove. Never quite nothing."""
    period, price = problem.case.periods[0], problem.case.price
    both = sum(max([0.0, *map(price, side)]) for side in (period.hot_utilities, period.cold_utilities))
    return both + problem.step_cost / problem.nodes["duty"].sum()


def _economic_approaches(problem: Problem, coefficients: np.ndarray, price: float) -> np.ndarray:
    """For each fluid, the dT that makes price * F * dT + area price * F * range / (U * dT) least."""
    settings, tight = problem.case.settings, tuning.TIGHT_SHARE * float(problem.rules["span"])
    typical = np.array([np.median(own[own > 0]) for own in coefficients])
    area = problem.nodes["duty"][problem.streams].mean() / (typical * tight / 2)
    law = settings.exchanger_law
    area_price = settings.annual_factor * law.coefficient * law.exponent * area ** (law.exponent - 1)
    return np.minimum(np.sqrt(area_price * tight / (typical * price)), tight)


def _curve(case: Case, fluid: Fluid, least_shift: float) -> tuple[np.ndarray, np.ndarray]:
    """Rising shifted temperatures, and the heat below each. A utility stands at its outlet, which all units reach."""
    sign = -1 if fluid.is_hot else 1
    segments = fluid.segments[::sign]
    shifts = sign * np.repeat([max(contribution(s, case.settings), least_shift) for s in segments], 2)
    ends = [t for s in segments for t in ((s.t_in, s.t_out)[::sign] if isinstance(fluid, Stream) else (s.t_out,) * 2)]
    heat = np.repeat(np.cumsum([0.0, *(s.duty for s in segments)]), 2)[1:-1]
    # Where the contribution changes, the shifted curve jumps, perhaps backward. It is levelled on the safe side.
    glide = _GLIDE * np.arange(len(heat))
    safe = sign * np.maximum.accumulate((sign * (ends + shifts - glide))[::sign])[::sign]
    return (safe + glide).round(9), heat


def _cascade(case: Case, fluids: Sequence[Fluid], heat: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The utilities' rows of `heat` at their cheapest loads, and the heat that then flows down past each level.

    What no utility can do is left to a dear source above all levels, and a dear sink below them.
    """
    from scipy.optimize import linprog

    is_utility = np.array([isinstance(f, Utility) for f in fluids])
    utilities = [f for f in fluids if isinstance(f, Utility)]
    scale = heat[~is_utility, -1].sum()
    needs = heat * [[-1.0 if f.is_hot else 1.0] for f in fluids]
    own = needs[~is_utility].sum(axis=0) / scale
    top = np.arange(len(own)) == len(own) - 1
    flows = np.vstack([needs[is_utility], np.ones(len(own)), -1.0 * top]).T
    prices = np.array([case.price(u) for u in utilities])
    # A little on every price keeps heat from going round for nothing.
    costs = [*(prices / (abs(prices).max(initial=0.0) or 1.0) + 1e-5), 3.0, 3.0]
    bounds = [(0.0, min(1.0, u.max_duty / scale)) for u in utilities] + [(0.0, None)] * 2
    loads = linprog(costs, -flows[~top], own[~top], flows[top], -own[top], bounds).x
    return heat[is_utility] * scale * loads[:-2, None], scale * (own + flows @ loads)


def _is_left_to_completion(problem: Problem, hot: int, cold: int) -> bool:
    """A utility does best at the stream's end, where that is allowed: it widens all the other approaches."""
    kinds = problem.nodes["kind"]
    stream, other = (hot, cold) if kinds[hot] == PROCESS else (cold, hot)
    return kinds[other] != PROCESS and (problem.method == "paper" or problem.finishers[stream] == other)


def _thinned(problem: Problem, stages: list[Stage]) -> list[Stage]:
    """Without the least of them, if they need more stages or slots than there are."""
    is_stream = (problem.nodes["kind"] == PROCESS).tolist()
    duties = [sum(duty for _, _, duty in stage) for stage in stages]
    for least in sorted(duties):
        kept = [stage for stage, duty in zip(stages, duties, strict=True) if duty >= least]
        depths = [0] * len(is_stream)
        for stage in kept:
            streams = [n for unit in stage for n in unit[:2] if is_stream[n]]
            depth = 1 + max(depths[n] for n in streams)
            for n in streams:
                depths[n] = depth
        room = problem.rules["slots"] - 2 * len(problem.streams)
        if max(depths) <= problem.rules["max_stage"] and sum(map(len, kept)) <= room:
            return kept
    return []
