"""A case as the kernels' constant tables."""

import math
import statistics
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from .._core.case import Case, Fluid, Method, Period, Stream, Utility
from .._core.heat_transfer import mean_difference
from .kernels import layout
from .kernels.layout import ALONE, ASSIGNED, BY_SIZE, COLD, HOT, PROCESS, SHORTFALL, UTILITY

# A typical driving force, as a share of the range of the streams' temperatures. It only sets scales.
_TYPICAL_APPROACH = 0.1
# Without a fixed cost, units that save next to nothing would pile up. The search charges each this much of the scale.
_UNIT_CHARGE = 5e-5
# A shortfall costs this many times a generous estimate of what real heat costs.
_SHORTFALL_MARKUP = 4.0
_LEAST_STEP = 0.005  # of the scale
_ROUNDING = 1e-9
# Regions larger than this are not optimised in one piece: the work grows with the cube of their size.
_MOST_VARIABLES = 400


class Key(NamedTuple):
    """A fluid across periods. A stream that is hot in one period and cold in another has two keys."""

    name: str
    is_hot: bool


@dataclass(frozen=True)
class Problem:
    """`keys` names each period's nodes, without the two shortfalls at the end.

    `step_cost` is the size of a structural decision: mostly what a typical unit costs beyond its share of the area.
    """

    case: Case
    method: Method
    timesharing: bool
    keys: tuple[Key, ...]
    rules: np.ndarray
    nodes: np.ndarray
    coefficients: np.ndarray
    laws: np.ndarray
    step_cost: float

    @property
    def width(self) -> int:
        return len(self.keys) + 2

    @cached_property
    def streams(self) -> np.ndarray:
        """The nodes of the streams that run, over all periods."""
        return np.flatnonzero(self.nodes["duty"])

    @cached_property
    def finishers(self) -> np.ndarray:
        """For each stream's node, the cheapest utility that can take it to its target, or else the shortfall."""
        nodes, emat = self.nodes, self.case.settings.emat - _ROUNDING
        finishers = np.zeros(len(nodes), np.int64)
        for n in self.streams:
            first, is_hot = n - n % self.width, nodes["side"][n] == HOT
            own = nodes[first : first + self.width]
            gaps = (nodes["cool"][n] - own["cool"], nodes["warm"][n] - own["warm"])
            suits = (gaps[0] >= emat) & (gaps[1] >= emat) if is_hot else (gaps[0] <= -emat) & (gaps[1] <= -emat)
            suits &= (own["kind"] != PROCESS) & (self.coefficients[n * self.width : (n + 1) * self.width] > 0)
            finishers[n] = first + np.argmin(np.where(suits, own["price"], np.inf))
        return finishers

    @property
    def sharing(self) -> int:
        return int(self.rules["sharing"])

    def fluid(self, node: int) -> Fluid:
        period, place = divmod(node, self.width)
        return self.case.periods[period].fluids[self.keys[place].name]

    def with_dearer_shortfall(self, factor: float) -> "Problem":
        nodes, rules = self.nodes.copy(), self.rules.copy()
        nodes["price"][nodes["kind"] == SHORTFALL] *= factor
        rules["shortfall_charge"] *= factor
        return replace(self, nodes=nodes, rules=rules)


def one_period(case: Case, period: Period, method: Method) -> Case:
    """The period alone, for the whole year."""
    settings = replace(case.settings, stages=case.paper_stages) if method == "paper" else case.settings
    return replace(case, periods=(replace(period, share=1.0),), settings=settings)


def encode(case: Case, method: Method, timesharing: bool = True) -> Problem:
    """The tables of a case that has at least one stream. Method `paper` takes one period at a time."""
    settings, periods = case.settings, case.periods
    stream_keys = _sorted_keys([period.streams for period in periods])
    keys = (*stream_keys, *_sorted_keys([period.utilities for period in periods]))
    nodes, coefficients = _nodes(case, method, keys)
    streams = [stream for period in periods for stream in period.streams]
    temperatures = [t for stream in streams for t in (stream.t_in, stream.t_out)]
    span = max(max(temperatures) - min(temperatures), 4 * settings.emat)

    duty = statistics.fmean(stream.duty for stream in streams)
    known = coefficients[:, :-2][nodes["kind"] == PROCESS]
    typical_u = float(np.median(known[known > 0])) if known.any() else 1.0
    area = duty / (typical_u * max(_TYPICAL_APPROACH * span, settings.emat))
    area = min(max(area, settings.min_area), settings.max_area)
    laws = [settings.exchanger_law, settings.heater_law, settings.cooler_law]
    capital = settings.annual_factor * laws[0].cost(area)
    price = max((abs(u.price) for period in periods for u in period.utilities), default=0.0)
    scale = capital + _TYPICAL_APPROACH * price * duty or 1.0
    dearest = settings.annual_factor * max(law.cost(area) for law in laws) + scale
    nodes["price"][nodes["kind"] == SHORTFALL] = _SHORTFALL_MARKUP * (price + dearest / duty)

    rules = np.zeros((), layout.RULES)
    rules["emat"], rules["exact"], rules["paper"] = settings.emat, settings.lmtd == "exact", method == "paper"
    log_min_area = math.log(settings.min_area) if settings.min_area > 0 else -math.inf
    rules["log_min_unit"] = log_min_area if method == "paper" else -math.inf
    rules["log_min_device"] = -1e3 if method == "paper" else max(log_min_area, -1e3)
    rules["log_max_area"] = math.log(settings.max_area)
    rules["cost_scale"], rules["span"] = scale, span
    rules["unit_charge"], rules["shortfall_charge"] = _UNIT_CHARGE * scale / len(periods), _SHORTFALL_MARKUP * dearest
    rules["periods"], rules["streams"], rules["width"] = len(periods), len(stream_keys), len(keys) + 2
    extra_units = _units_forced_by_max_area(case, typical_u)
    rules["slots"] = slots = 5 * len(stream_keys) + 24 + extra_units
    rules["max_stage"] = settings.stages or 12 + len(stream_keys) // 2 + extra_units
    rules["max_rows"] = min(slots * len(periods), max(slots, 3 * _MOST_VARIABLES))
    rules["max_variables"] = min(2 * slots * len(periods), _MOST_VARIABLES)
    if len(periods) > 1:
        rules["sharing"] = BY_SIZE if timesharing and not settings.changeover_cost else ASSIGNED
        rules["changeover"] = settings.annual_factor * settings.changeover_cost if timesharing else 1e6 * dearest
    else:
        rules["sharing"] = ALONE

    factor = settings.annual_factor
    table = [(factor * law.fixed, factor * law.coefficient, law.exponent, laws.index(law)) for law in laws]
    worth = factor * (2 * laws[0].cost(area / 2) - laws[0].cost(area))
    tables = rules, nodes, coefficients.ravel(), np.array(table, layout.LAW)
    return Problem(case, method, timesharing, keys, *tables, max(worth, 0.0) + _LEAST_STEP * scale)


def _sorted_keys(fluids_by_period: Sequence[Sequence[Fluid]]) -> list[Key]:
    """Sorted by their data, so that neither the order nor the names in the workbook steer the search."""
    data: dict[Key, list[tuple[float, ...]]] = {}
    for p, fluids in enumerate(fluids_by_period):
        for f in fluids:
            size = f.duty if isinstance(f, Stream) else f.price
            data.setdefault(Key(f.name, f.is_hot), []).append((p, f.t_in, f.t_out, size, f.h or 0.0))
    return sorted(data, key=lambda key: (not key.is_hot, data[key]))


def _nodes(case: Case, method: Method, keys: Sequence[Key]) -> tuple[np.ndarray, np.ndarray]:
    width = len(keys) + 2
    place = {key: n for n, key in enumerate(keys)}
    nodes = np.zeros((len(case.periods), width), layout.NODE)
    coefficients = np.zeros((len(case.periods), width, width))
    utility_names = {(u.name, u.is_hot) for period in case.periods for u in period.utilities}
    nodes["first"] = nodes["old_first"] = layout.NONE
    nodes["side"] = [HOT if key.is_hot else COLD for key in keys] + [HOT, COLD]
    nodes["kind"] = [UTILITY if key in utility_names else PROCESS for key in keys] + [SHORTFALL] * 2
    nodes["warm"][:, -2], nodes["cool"][:, -2], nodes["warm"][:, -1], nodes["cool"][:, -1] = 1e6, 1e6, -1e6, -1e6
    for p, period in enumerate(case.periods):
        nodes["period"][p] = p
        present = [(place[Key(f.name, f.is_hot)], f) for f in period.fluids.values()]
        for n, fluid in present:
            node = nodes[p, n]
            node["warm"], node["cool"] = max(fluid.t_in, fluid.t_out), min(fluid.t_in, fluid.t_out)
            if isinstance(fluid, Utility):
                node["price"] = period.share * fluid.price
                continue
            node["duty"], node["resistance"] = fluid.duty, abs(fluid.slope)
            shortfall = -1 if fluid.is_hot else -2
            coefficients[p, n, shortfall] = coefficients[p, shortfall, n] = 1.0
        colds = [(m, fluid) for m, fluid in present if not fluid.is_hot]
        for n, hot in present:
            for m, cold in colds if hot.is_hot else ():
                if _can_meet(case, method, hot, cold):
                    coefficients[p, n, m] = coefficients[p, m, n] = case.coefficient(hot, cold) or 0.0
    return nodes.ravel(), coefficients.reshape(-1, width)


def _can_meet(case: Case, method: Method, hot: Fluid, cold: Fluid) -> bool:
    """A utility runs its whole range in every unit, and under `paper` it takes the stream to its target."""
    hot_outlet = (
        hot.t_out if isinstance(hot, Utility) or (method == "paper" and isinstance(cold, Utility)) else hot.t_in
    )
    cold_outlet = (
        cold.t_out if isinstance(cold, Utility) or (method == "paper" and isinstance(hot, Utility)) else cold.t_in
    )
    approach = min(hot.t_in - cold_outlet, hot_outlet - cold.t_in)
    return case.allows(hot, cold) and approach >= case.settings.emat - _ROUNDING


def _units_forced_by_max_area(case: Case, typical_u: float) -> int:
    """Room for the further units that a small maximum area calls for."""
    duty = max(sum(stream.duty for stream in period.streams) for period in case.periods)
    return min(600, math.ceil(duty / (typical_u * case.settings.emat * case.settings.max_area)))


def fits_alone(problem: Problem, stream: Stream, utility: Utility) -> bool:
    """Whether one unit with this utility can do the stream's whole duty within the limits."""
    case, settings = problem.case, problem.case.settings
    hot, cold = (stream, utility) if stream.is_hot else (utility, stream)
    ends = (hot.t_in - cold.t_out, hot.t_out - cold.t_in)
    if stream.is_hot == utility.is_hot or not case.allows(hot, cold) or min(ends) < settings.emat - _ROUNDING:
        return False
    area = stream.duty / ((case.coefficient(hot, cold) or math.nan) * mean_difference(*ends, settings.lmtd))
    return (settings.min_area if problem.method == "paper" else 0.0) <= area <= settings.max_area
