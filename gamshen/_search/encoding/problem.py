"""A case as the kernels' constant tables."""

import math
import statistics
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..._core.case import Case, Method
from ..._core.exchanger import RatedUnit, Side
from ..._core.fluids import Fluid, Stream, Utility
from ..._core.network import Match
from .. import tuning
from ..kernels.state import layout
from ..kernels.state.layout import ALONE, ASSIGNED, BY_SIZE, HOT, IMAGINARY, NONE, SHORTFALL, UTILITY, VENT
from ..kernels.state.numbering import imaginary_place
from .homes import encode_devices, encode_homes
from .nodes import Key, Quotas, encode_nodes, sorted_keys
from .pairs import Pairs

_ROUNDING = 1e-9
_UNLIMITED = 2**40
# A flexible utility is taken to suit a stream if it does over this share of its range.
_LEAST_SPAN = 0.02


class Tables(NamedTuple):
    """As in `layout.Search`. `devices` has the existing ones only."""

    pairs: np.ndarray
    terms: np.ndarray
    pieces: np.ndarray
    homes: np.ndarray
    families: np.ndarray
    quotas: np.ndarray
    devices: np.ndarray


@dataclass(frozen=True)
class Problem:
    """`keys` names each period's nodes, without the imaginary ones at the end.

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
    tables: Tables
    step_cost: float

    @property
    def width(self) -> int:
        return len(self.keys) + IMAGINARY

    @cached_property
    def place(self) -> Mapping[Key, int]:
        return {key: n for n, key in enumerate(self.keys)}

    @cached_property
    def streams(self) -> np.ndarray:
        """The nodes of the streams that run, over all periods."""
        return np.flatnonzero(self.nodes["duty"])

    @cached_property
    def vents(self) -> np.ndarray:
        """For each stream's node, the vent that serves it."""
        return self.nodes["period"] * self.width + imaginary_place(self.width, VENT, self.nodes["side"])

    @cached_property
    def shortfalls(self) -> np.ndarray:
        """For each stream's node, the shortfall that serves it."""
        return self.nodes["period"] * self.width + imaginary_place(self.width, SHORTFALL, self.nodes["side"])

    @cached_property
    def finishers(self) -> np.ndarray:
        """For each stream's node, the cheapest utility that can take it to its target, or else the shortfall.

        One without a maximum duty comes first. Where the piping is fixed, there is only the shortfall.
        """
        nodes, width = self.nodes, self.width
        finishers = self.shortfalls.copy()
        if self.rules["fixed"]:
            return finishers
        for p in range(len(self.case.periods)):
            utilities = p * width + np.flatnonzero(nodes["kind"][:width] == UTILITY)
            order = sorted(utilities.tolist(), key=lambda m: (nodes["cap"][m] > 0, nodes["price"][m]))
            waiting = self.streams[self.streams // width == p]
            for m in order:
                suits = self._suits(waiting, m)
                finishers[waiting[suits]], waiting = m, waiting[~suits]
        return finishers

    def _suits(self, streams: np.ndarray, m: int) -> np.ndarray:
        """Whether utility m can finish each stream. The ends tell, unless one of them is soft, kinked or flexible."""
        own, utility, pairs = self.nodes[streams], self.nodes[m], streams * self.width + m % self.width
        typed = self.tables.terms["approach"][self.tables.pairs[pairs]]
        gaps = np.array([own[end] - utility[end] for end in ("warm", "cool")]) * (-1 if utility["side"] == HOT else 1)
        least = np.where(typed < 0, own["shift"] + utility["shift"], typed)
        suits, is_allowed = gaps.min(axis=0) >= least - _ROUNDING, self.coefficients[pairs] > 0
        is_soft = self.coefficients[streams * self.width + self.vents[streams] % self.width] > 0
        for k in np.flatnonzero(is_allowed & (is_soft | (own["kinks"] > 0) | bool(utility["flexible"]))):
            suits[k] = self.alone(int(streams[k]), m).margin >= -_ROUNDING
        return suits & is_allowed

    def alone(self, n: int, m: int) -> RatedUnit:
        """One unit with utility m that does all that stream n has to."""
        stream, utility = self.fluid(n), self.fluid(m)
        assert isinstance(stream, Stream)
        assert isinstance(utility, Utility)
        sides = Side(stream, 0.0, stream.least_duty, 0.0, 1.0), Side(utility, 0.0, 1.0, 0.0, None)
        if utility.may_stop_short:
            sides = sides[0], replace(sides[1], stop=_LEAST_SPAN)
        hot, cold = sides if stream.is_hot else sides[::-1]
        return RatedUnit(Match("", "", 0), stream.least_duty, hot, cold, self.case.terms(hot.fluid, cold.fluid))

    @property
    def sharing(self) -> int:
        return int(self.rules["sharing"])

    @property
    def keeps_matches(self) -> bool:
        """Whether a device cannot freely change its match between periods, so that their networks had best be alike."""
        return bool(self.rules["changeover"] > 0 or self.rules["existing"] or self.rules["tied"])

    def fluid(self, node: int) -> Fluid:
        period, place = divmod(node, self.width)
        return self.case.periods[period].sided[self.keys[place]]

    def with_dearer_shortfall(self, factor: float) -> "Problem":
        nodes, rules = self.nodes.copy(), self.rules.copy()
        nodes["price"][nodes["kind"] == SHORTFALL] *= factor
        rules["shortfall_charge"] *= factor
        return replace(self, nodes=nodes, rules=rules)


def one_period(case: Case, p: int, method: Method) -> Case:
    """The period alone, for the whole year."""
    alone = case.in_period(p)
    return replace(alone, settings=replace(case.settings, stages=case.paper_stages)) if method == "paper" else alone


def encode(
    case: Case, method: Method, timesharing: bool = True, *, series: bool = False, fixed: bool = False
) -> Problem:
    """The tables of a case that has at least one stream. Method `paper` takes one period at a time.

    `series` allows new units in series on a branch, as a retrofit always does. `fixed` leaves only today's piping.
    """
    settings, periods = case.settings, case.periods
    stream_keys = sorted_keys([period.streams for period in periods])
    keys = (*stream_keys, *sorted_keys([period.hot_utilities + period.cold_utilities for period in periods]))
    place, streams = {key: n for n, key in enumerate(keys)}, [s for period in periods for s in period.streams]
    temperatures = [t for stream in streams for t in (stream.t_in, stream.t_out)]
    span = max(max(temperatures) - min(temperatures), 4 * settings.emat) or 1.0

    quotas = Quotas(span)
    nodes, pieces = encode_nodes(case, keys, len(stream_keys), quotas)
    pairs = Pairs(case, method, place, nodes, quotas)
    homes, terms = encode_homes(case, place, nodes, fixed=fixed), pairs.terms()
    width, laws = nodes.shape[1], pairs.laws()
    numbers, coefficients = pairs.numbers.reshape(-1, width), pairs.coefficients.reshape(-1, width)
    own_laws = np.where(homes["hot"] == NONE, NONE, terms["law"][numbers[homes["hot"], homes["cold"] % width]])
    devices = encode_devices(case, own_laws.max(axis=1).tolist(), fixed=fixed)
    names = [period.name for period in periods]
    families = np.array([names.index(period.parent) if period.parent else p for p, period in enumerate(periods)])
    nodes = nodes.ravel()

    known = coefficients[:: max(1, len(periods) // 4), :-IMAGINARY]
    typical_u = float(np.median(known[known > 0])) if known.any() else 1.0
    approach = max(2 * float(np.median(nodes["shift"][nodes["duty"] > 0])), layout.LEAST_APPROACH)
    duty = statistics.fmean(stream.duty for stream in streams)
    area = duty / (typical_u * max(tuning.TYPICAL_APPROACH * span, approach))
    area = min(max(area, settings.min_area), settings.max_area)
    law, factor = settings.exchanger_law, settings.annual_factor
    price = max((abs(case.price(u)) for period in periods for u in period.utilities), default=0.0)
    scale = factor * law.cost(area) + tuning.TYPICAL_APPROACH * price * duty or 1.0
    dearest = float((laws["fixed"] + laws["coefficient"] * area ** laws["exponent"]).max(initial=0.0)) + scale
    nodes["price"][nodes["kind"] == SHORTFALL] = tuning.SHORTFALL_MARKUP * (price + dearest / duty)
    if fixed:
        _keep_only_homes(coefficients, homes)

    rules = _limits(case, method, len(stream_keys), _units_forced_by_max_area(case, typical_u * approach))
    rules["cost_scale"], rules["span"], rules["width"], rules["laws"] = scale, span, width, len(laws)
    rules["unit_charge"] = 0.0 if fixed else tuning.UNIT_CHARGE * scale / len(periods)
    rules["shortfall_charge"], rules["excess_charge"] = (
        tuning.SHORTFALL_MARKUP * dearest,
        tuning.EXCESS_MARKUP * dearest,
    )
    rules["changeover"] = factor * settings.changeover_cost if timesharing else tuning.EXCESS_MARKUP * dearest
    rules["fixed"], rules["series"] = fixed, method == "joint" and (series or bool(case.existing))
    rules["tied"], rules["quotas"] = any(period.parent for period in periods), len(limits := quotas.table()) - 1
    is_merged = not (
        rules["changeover"] or rules["tied"] or terms["crossing"].any() or len(laws) > tuning.MOST_MERGED_LAWS
    )
    rules["sharing"] = ASSIGNED if case.existing else ALONE if len(periods) == 1 else BY_SIZE if is_merged else ASSIGNED

    worth = factor * (2 * law.cost(area / 2) - law.cost(area))
    tables = Tables(numbers.ravel(), terms, pieces, homes.ravel(), families.astype(np.int64), limits, devices)
    step_cost = max(worth, 0.0) + tuning.LEAST_STEP_COST * scale
    return Problem(case, method, timesharing, keys, rules, nodes, coefficients.ravel(), laws, tables, step_cost)


def _limits(case: Case, method: Method, streams: int, extra_units: int) -> np.ndarray:
    """The rules that follow from the settings, and the sizes of the tables."""
    settings, periods, existing = case.settings, len(case.periods), len(case.existing)
    rules = np.zeros((), layout.RULES)
    rules["exact"], rules["paper"], rules["default_u"] = (
        settings.lmtd == "exact",
        method == "paper",
        settings.default_u or 1,
    )
    log_min_area = math.log(settings.min_area) if settings.min_area > 0 else -math.inf
    rules["log_min_unit"] = log_min_area if method == "paper" else -math.inf
    rules["log_min_device"] = -1e3 if method == "paper" else max(log_min_area, -1e3)
    rules["log_max_area"] = math.log(settings.max_area)
    rules["move_cost"] = settings.annual_factor * (settings.move_cost or 0.0)
    rules["twins"] = method == "joint" and (settings.max_area < math.inf or existing > 0)
    counts = (settings.max_devices, settings.max_new_devices, settings.max_changes, settings.max_branches)
    devices, new, changes, rules["max_branches"] = (_UNLIMITED if count is None else count for count in counts)
    rules["max_devices"], rules["max_new"], rules["max_changes"] = devices, min(new, changes), changes
    rules["counted"] = min(devices, new, changes) < _UNLIMITED
    rules["periods"], rules["streams"], rules["existing"] = periods, streams, existing
    rules["slots"] = slots = 5 * streams + 24 + extra_units + existing
    stages_today = len({unit.stage for device in case.existing for unit in device.piping if unit})
    rules["max_stage"] = max(settings.stages or 12 + streams // 2 + extra_units + stages_today, stages_today)
    rules["max_rows"] = min(slots * periods, max(slots, 3 * tuning.MOST_VARIABLES))
    rules["max_variables"] = min(2 * slots * periods, tuning.MOST_VARIABLES)
    return rules


def _keep_only_homes(coefficients: np.ndarray, homes: np.ndarray) -> None:
    piped, width = homes[homes["hot"] != NONE], coefficients.shape[1]
    is_kept = np.zeros(coefficients.shape, bool)
    is_kept[:, -IMAGINARY:] = is_kept[np.arange(len(is_kept)) % width >= width - IMAGINARY] = True
    is_kept[piped["hot"], piped["cold"] % width] = is_kept[piped["cold"], piped["hot"] % width] = True
    coefficients[~is_kept] = 0.0


def _units_forced_by_max_area(case: Case, least_flux: float) -> int:
    """Room for the further units that a small maximum area calls for."""
    duty = max(sum(stream.duty for stream in period.streams) for period in case.periods)
    return min(600, math.ceil(duty / (least_flux * case.settings.max_area)))
