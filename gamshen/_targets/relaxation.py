"""One period as a transport problem between slices of its fluids: steps 4 to 6 of the lower bound's proof."""

from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._core.case import Case, Period
from .._core.limits import RELATIVE_TOLERANCE
from .pairs import SAME, Pairs, Parts
from .reach import Reach
from .transport import Array, Transport, dual_prices

# Heat that no utility can serve is offered one at this many times the dearest route: a choice more costs nothing.
_LAST_RESORT = 4.0


class _Slices(NamedTuple):
    """Pieces of parts: whose each is, its heat, and its ends. `best` is a hot one's top, or a cold one's bottom."""

    part: NDArray[np.intp]
    heat: Array
    best: Array
    worst: Array


def _unlimited(parts: Parts) -> _Slices:
    own = np.flatnonzero(np.isinf(parts.heat))
    return _Slices(own, parts.heat[own], parts.t_in[own], parts.t_in[own])


def _cut(parts: Parts, levels: Array) -> _Slices:
    """All the parts whose heat is limited, cut at these shifted temperatures."""
    own = np.flatnonzero(np.isfinite(parts.heat))
    low, high = np.minimum(parts.t_in, parts.t_out)[own, None], np.maximum(parts.t_in, parts.t_out)[own, None]
    edges = np.concatenate(([-np.inf], levels, [np.inf])).clip(low, high)
    shares = np.diff(edges) / np.where(high > low, high - low, 1.0)
    shares[:, :1] += high == low
    heats = shares * parts.heat[own, None]
    row, column = np.nonzero(heats)
    bottom, top = edges[row, column], edges[row, column + 1]
    return _Slices(own[row], heats[row, column], *((top, bottom) if parts.is_hot else (bottom, top)))


class Relaxation:
    """Costs are for a whole year. The tolls leave out `least_fixed` of each device's fixed cost."""

    def __init__(self, case: Case, period: Period, least_fixed: float, levels: int) -> None:
        self._hot, self._cold = (Parts(Reach(case, period, is_hot)) for is_hot in (True, False))
        self._is_empty = not (period.streams and self._hot.fluids and self._cold.fluids)
        self.least_bill = 0.0
        if self._is_empty:
            return
        hot, cold = self._hot, self._cold
        self._pairs = pairs = Pairs(case, hot, cold, least_fixed)
        self._heating, self._cooling = _unlimited(hot), _unlimited(cold)
        # Where a utility ceases to reach a stream.
        heaters = (hot.t_in[:, None] - pairs.extra)[np.ix_(~hot.is_stream, cold.is_stream)]
        coolers = (cold.t_in + pairs.extra)[np.ix_(hot.is_stream, ~cold.is_stream)]
        limits = np.unique(np.concatenate((heaters.ravel(), coolers.ravel())).round(9))
        ends = np.unique(np.concatenate((hot.t_in, hot.t_out, cold.t_in, cold.t_out, limits)))
        self.least_bill, pinches = self._cascade(ends, limits)
        even = np.interp(np.linspace(0, len(ends) - 1, levels), np.arange(len(ends)), ends)
        self._levels = np.unique(np.concatenate((even, pinches, limits)))
        # The cascade lets any two slices meet. Where some may not, the transport problem knows better.
        if case.forbidden or case.match_rules or not case.settings.between_zones:
            self.least_bill = max(self.least_bill, self._transport(1.0, tolls=False))

    def least_cost(self, bill_weight: float) -> float:
        """A bound on the tolls plus `bill_weight` times the bill."""
        return 0.0 if self._is_empty else self._transport(bill_weight, tolls=True)

    @cached_property
    def _slices(self) -> tuple[_Slices, _Slices]:
        return _cut(self._hot, self._levels), _cut(self._cold, self._levels)

    def _transport(self, bill_weight: float, *, tolls: bool) -> float:
        sources, sinks = self._slices
        route = self._routes(sources, sinks, bill_weight, tolls)
        dump, buy = self._alone(sources, sinks, bill_weight, tolls, route)
        u, v = dual_prices(Transport(sources.heat, sinks.heat, route, dump, buy))
        return _worth(np.concatenate((u, v)), np.concatenate((sources.heat, sinks.heat)))

    def _routes(self, hot: _Slices, cold: _Slices, bill_weight: float, tolls: bool) -> Array:
        """What a kW costs from slice to slice: infinite where there is no route."""

        def by_slice(table: Array) -> Array:
            return table[hot.part][:, cold.part]

        pairs, reach = self._pairs, hot.best[:, None] - cold.best
        cost = bill_weight * (self._hot.price[hot.part, None] + self._cold.price[cold.part])
        if tolls:
            difference = np.maximum(reach + by_slice(pairs.shifts), SAME)
            cost += by_slice(pairs.flat) + by_slice(pairs.scale) * difference ** -by_slice(pairs.exponent)
        return np.where(reach > by_slice(np.where(pairs.is_open, pairs.extra + SAME, np.inf)), cost, np.inf)

    def _alone(self, hot: _Slices, cold: _Slices, bill_weight: float, tolls: bool, others: Array) -> list[Array]:
        """What a kW of each slice costs without a partner slice: by its cheapest unlimited utility, or left unused."""
        dump = self._routes(hot, self._cooling, bill_weight, tolls).min(axis=1, initial=np.inf)
        buy = self._routes(self._heating, cold, bill_weight, tolls).min(axis=0, initial=np.inf)
        dearest = max(np.abs(cost[np.isfinite(cost)]).max(initial=0.0) for cost in (dump, buy, others))
        return [
            np.minimum(cost, np.where(parts.is_optional[slices.part], 0.0, _LAST_RESORT * dearest))
            for cost, parts, slices in ((dump, self._hot, hot), (buy, self._cold, cold))
        ]

    def _cascade(self, levels: Array, limits: Array) -> tuple[float, Array]:
        """The least bill where any two slices may meet, and the temperatures that hold it up: the pinches.

        Give heat in each interval a value that does not fall as the temperature rises. Cold slices priced at no more
        than their own price plus the value, and hot ones less the value, undercut every route. The best values are
        among the utilities' prices, and are found one interval after another.
        """
        hot, cold = _cut(self._hot, limits), _cut(self._cold, limits)
        selling, buying = self._hot.price[hot.part], self._cold.price[cold.part]
        dump, buy = self._alone(hot, cold, 1.0, False, np.concatenate((selling, buying)))
        values = np.unique(np.concatenate(([0.0], -dump, buy, selling, -buying)))
        prices = np.concatenate(
            (np.minimum(dump[:, None], selling[:, None] - values), np.minimum(buy[:, None], buying[:, None] + values))
        )
        heats = np.concatenate((_spread(hot, levels, is_hot=True), _spread(cold, levels, is_hot=False)))
        best = np.einsum("si,sv->iv", heats, prices)
        for k in range(1, len(best)):
            best[k] += np.maximum.accumulate(best[k - 1])
        chosen = np.full(len(best) + 1, len(values) - 1)
        for k in reversed(range(len(best))):
            chosen[k] = best[k, : chosen[k + 1] + 1].argmax()
        bill = _worth(prices[:, chosen[:-1]][heats > 0], heats[heats > 0])
        if (self._hot.price >= 0).all() and (self._cold.price >= 0).all():
            bill = max(bill, 0.0)
        return bill, levels[np.diff(chosen[:-1]) > 0]


def _spread(slices: _Slices, levels: Array, *, is_hot: bool) -> Array:
    """Each slice's heat in each interval between levels. At a single level, hot heat goes below it and cold above."""
    low, high = np.minimum(slices.best, slices.worst)[:, None], np.maximum(slices.best, slices.worst)[:, None]
    edges = np.concatenate(([-np.inf], levels, [np.inf]))
    shares = np.diff(edges.clip(low, high)) / np.where(high > low, high - low, 1.0)
    flat = np.flatnonzero(low == high)
    shares[flat, levels.searchsorted(slices.best[flat], "left" if is_hot else "right")] = 1.0
    return shares * slices.heat[:, None]


def _worth(prices: Array, heat: Array) -> float:
    """The slices' heat at these prices, less what rating's tolerances could save.

    With a tolerance d, slices may be overfilled by d and left short by 2 d, and Q and the area may be d larger.
    """
    return float((prices * heat).sum() - 5 * RELATIVE_TOLERANCE * np.abs(prices).max(initial=0.0) * heat.sum())
