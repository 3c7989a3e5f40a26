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
from ..kernels.state.layout import (
    ALONE,
    ASSIGNED,
    BY_SIZE,
    BY_TRADING,
    HOT,
    IMAGINARY,
    NONE,
    SHORTFALL,
    UNLIMITED,
    UTILITY,
    VENT,
)
from ..kernels.state.numbering import imaginary_place
from .homes import encode_devices, encode_homes
from .nodes import Key, Quotas, encode_nodes, sorted_keys
from .pairs import Pairs
from .rules import encode_rules, largest_area

_ROUNDING = 1e-9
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

        One without a maximum duty comes first.
        """
        nodes, width = self.nodes, self.width
        finishers = self.shortfalls.copy()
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
    def is_merged(self) -> bool:
        """Whether the periods share devices freely, so that the kernels merge them by themselves."""
        return self.sharing in (BY_SIZE, BY_TRADING)

    @property
    def may_change_over(self) -> bool:
        return bool(self.rules["changeover"] < self.rules["excess_charge"])

    @property
    def keeps_matches(self) -> bool:
        """Whether a device cannot freely change its match between periods, so that their networks had best be alike."""
        rules = self.rules
        return bool(rules["changeover"] or rules["max_changeovers"] < UNLIMITED or rules["existing"] or rules["tied"])

    @property
    def regime(self) -> str:
        """Which of `tuning.COOLINGS` suits the way in which the periods share their devices."""
        is_new = len(self.case.periods) > 1 and not (self.rules["existing"] or self.rules["tied"])
        return "merged" if self.is_merged else "keeping" if is_new and self.keeps_matches else "usual"

    @property
    def largest_area(self) -> float:
        return largest_area(self.case, bool(self.rules["shelled"]))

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
    case: Case,
    method: Method,
    timesharing: bool = True,
    *,
    series: bool = False,
    bill_today: float | None = None,
) -> Problem:
    """The tables of a case that has at least one stream. Method `paper` takes one period at a time.

    `series` allows new units in series on a branch, as a retrofit always does.
    Maximum payback holds only where `bill_today` is given: the cost of today's utilities.
    """
    settings, periods = case.settings, case.periods
    stream_keys = sorted_keys([period.streams for period in periods])
    keys = (*stream_keys, *sorted_keys([period.hot_utilities + period.cold_utilities for period in periods]))
    place, streams = {key: n for n, key in enumerate(keys)}, [s for period in periods for s in period.streams]
    temperatures = [t for stream in streams for t in (stream.t_in, stream.t_out)]
    span = max(max(temperatures) - min(temperatures), 4 * settings.emat) or 1.0

    quotas = Quotas(span)
    nodes, pieces = encode_nodes(case, method, keys, len(stream_keys), quotas)
    pairs = Pairs(case, method, place, nodes, quotas)
    homes, terms = encode_homes(case, place, nodes), pairs.terms()
    width, laws = nodes.shape[1], pairs.laws()
    numbers, coefficients = pairs.numbers.reshape(-1, width), pairs.coefficients.reshape(-1, width)
    own_laws = np.where(homes["hot"] == NONE, NONE, terms["law"][numbers[homes["hot"], homes["cold"] % width]])
    devices = encode_devices(case, own_laws.max(axis=1).tolist())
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

    is_shelled = bool(laws["shelled"].any() or devices["shells_today"].any())
    rules = encode_rules(case, method, len(stream_keys), is_shelled, typical_u * approach)
    rules["cost_scale"], rules["span"], rules["width"], rules["laws"] = scale, span, width, len(laws)
    rules["unit_charge"] = tuning.UNIT_CHARGE * scale / len(periods)
    rules["shortfall_charge"] = tuning.SHORTFALL_MARKUP * dearest
    rules["excess_charge"] = prohibitive = tuning.EXCESS_MARKUP * dearest
    may_change_over = timesharing and settings.max_changeovers != 0
    rules["changeover"] = factor * settings.changeover_cost if may_change_over else prohibitive
    rules["series"] = method == "joint" and (series or bool(case.existing))
    rules["tied"] = any(period.parent for period in periods)
    budgets = _budgets(case, bill_today)
    for bound, by_bill in budgets:
        quotas.add_budget(bound, by_bill, scale)
    limits = quotas.table()
    rules["quotas"], rules["budgets"] = len(limits) - 1, len(budgets)
    is_free = not (rules["changeover"] or rules["tied"] or rules["max_changeovers"] < UNLIMITED)
    if len(periods) == 1 and not case.existing:
        rules["sharing"] = ALONE
    elif case.existing or not is_free or terms["crossing"].any():
        rules["sharing"] = ASSIGNED
    else:
        rules["sharing"] = BY_TRADING if is_shelled or len(laws) > tuning.MOST_MERGED_LAWS else BY_SIZE

    worth = factor * (2 * law.cost(area / 2) - law.cost(area))
    tables = Tables(numbers.ravel(), terms, pieces, homes.ravel(), families.astype(np.int64), limits, devices)
    step_cost = max(worth, 0.0) + tuning.LEAST_STEP_COST * scale
    return Problem(case, method, timesharing, keys, rules, nodes, coefficients.ravel(), laws, tables, step_cost)


def _budgets(case: Case, bill_today: float | None) -> list[tuple[float, float]]:
    """Each as the most for the capital cost plus so many times the cost of the utilities."""
    settings, budgets = case.settings, []
    if settings.max_investment < math.inf:
        budgets.append((settings.annual_factor * settings.max_investment, 0.0))
    if settings.max_payback < math.inf and bill_today is not None:
        by_bill = settings.annual_factor * settings.max_payback
        budgets.append((by_bill * bill_today, by_bill))
    return budgets
