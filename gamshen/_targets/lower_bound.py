"""A total annualized cost that no design for a case can beat.

The bound holds for every design that passes rating: either method, any stages and splits, with or without timesharing.

Proof
-----
1. Periods. Within a period each unit has a device to itself, under the unit's own cost law and at least as large. So
   the capital cost is at least what any one period's units would cost alone, and at least any weighted mean of those.
   Two weightings are tried: the periods' shares, and all on the period that needs most.

2. Devices. See a period as a graph with the units as edges, a node for each stream and one for all utilities. A
   connected part of n nodes has n - 1 edges or more, and in a part without utilities the duties balance. So there are
   at least as many units as streams, less the number of balanced groups that the streams can form. Each pays the least
   fixed cost a0 of the three laws.

3. The rest of a unit's cost, spread over its duty q. Let Q be the most that its pair could exchange, and <.> the mean
   over the unit's heat. Chen's mean never exceeds the exact one, so the area is at least q <1 / (U dT)>. For an
   exponent c <= 1, q <= Q and Jensen's inequality give

       a - a0 + b area^c  >=  q < (a - a0) / Q + b Q^(c - 1) (U dT)^-c >.

   For c > 1 a device is at least the minimum area m, and the last term is b m^(c - 1) / (U dT) instead. So every kW
   pays a toll that depends only on its pair and its own dT, and that falls as dT grows.

4. Temperatures. However a hot stream is split, bypassed and mixed, its branches give no more heat above a temperature
   than the whole stream holds above it; likewise a cold stream below. So each kW exchanged can be booked to a slice of
   its hot stream that is at least as hot, and to a slice of its cold stream that is at least as cold, filling every
   slice. A utility is never better than at its inlet. Both ends of a unit keep EMAT, so all of it does.

5. Hence any network is a plan for a transport problem between slices, and costs no less than that plan: routes join
   allowed pairs that are EMAT apart, at the toll for the slices' widest dT, plus the price where one is a utility.
   By weak duality, any prices on the slices that undercut every route add up to less than every plan.

Rating forgives a little in approaches, balances and fractions; the bound gives way by as much.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._core.case import Case, CostLaw, Fluid, Period, Settings, Stream
from .._core.rating import RELATIVE_TOLERANCE, TEMPERATURE_TOLERANCE
from .transport import Array, Transport, dual_prices

BASIS = (
    "Every stream's heat goes by its cheapest allowed route at EMAT, and pays for its utility and for the least "
    "exchanger area that its temperature difference needs. Each exchanger is priced as if it were as large as its two "
    "streams allow, with the fewest devices that the streams need, and with piping free. No design can cost less, but "
    "the best one may cost much more: the distance from the bound is only a limit on what could still be saved."
)

# More temperature levels tighten the bound, and the work grows as the square of levels times streams.
_MOST_LEVELS = 96
_MOST_LEVELS_TIMES_STREAMS = 3000
# Up to this many streams, every group is tested for balance.
_MOST_STREAMS_TO_ENUMERATE = 16
# Heat that no utility can serve is offered one at this many times the dearest route: a choice more costs nothing.
_LAST_RESORT = 4.0


@dataclass(frozen=True)
class LowerBound:
    """Three bounds in currency a year, each true by itself.

    No design is lowest in utilities and in capital at once, so `tac` is usually more than the other two together.
    """

    operating_cost: float
    capital_cost: float
    tac: float
    basis: str = BASIS


def lower_bound(case: Case) -> LowerBound:
    """The least that any design for this case can cost. The module's docstring has the proof."""
    settings = case.settings
    periods = [_Relaxation(case, period) for period in case.periods]
    shares = [period.share for period in case.periods]
    devices = settings.annual_factor * max(fewest_units(period) for period in case.periods)
    fixed = devices * min(law.fixed for law in _laws(settings))

    bills = [period.least_bill for period in periods]
    operating = float(np.dot(shares, bills))
    alone = [max(period.least_cost(bill_weight=1.0), period.least_bill) for period in periods]
    peak = int(np.argmax(np.subtract(alone, bills)))
    capital = max(
        fixed + periods[peak].least_cost(bill_weight=0.0),
        devices * min(law.cost(settings.min_area) for law in _laws(settings)),
    )
    totals = [operating + capital, fixed + float(np.dot(shares, alone))]
    if len(periods) > 1:
        others = operating - shares[peak] * bills[peak]
        totals.append(fixed + others + periods[peak].least_cost(bill_weight=shares[peak]))
    return LowerBound(operating, capital, max(totals))


def fewest_units(period: Period) -> int:
    """Step 2. A stream whose smallest balanced group has n members accounts for at most 1/n of a group."""
    duties = np.array([stream.duty if stream.is_hot else -stream.duty for stream in period.streams])
    slack = 2 * RELATIVE_TOLERANCE * np.abs(duties)
    if len(duties) <= _MOST_STREAMS_TO_ENUMERATE:
        # Bit n of an index into these says whether stream n is in the group.
        net, allowed, size = np.zeros(1), np.zeros(1), np.zeros(1)
        for duty, tolerance in zip(duties, slack, strict=True):
            net, allowed, size = (np.concatenate((x, x + d)) for x, d in ((net, duty), (allowed, tolerance), (size, 1)))
        balanced = np.flatnonzero(np.abs(net) <= allowed)
        smallest = np.array([size[balanced[balanced >> n & 1 == 1]].min(initial=np.inf) for n in range(len(duties))])
    else:
        has_twin = (np.abs(duties[:, None] + duties) <= slack[:, None] + slack).any(axis=1)
        smallest = np.where(has_twin, 2.0, 3.0)
    groups = int((1 / smallest).sum() + RELATIVE_TOLERANCE)
    return len(duties) - min(groups, len(period.hot_streams), len(period.cold_streams))


def _laws(settings: Settings) -> tuple[CostLaw, ...]:
    return settings.exchanger_law, settings.heater_law, settings.cooler_law


class _Slices(NamedTuple):
    """Pieces of fluids: whose each is, its heat, and its best temperature (a hot one's top, a cold one's bottom)."""

    owner: NDArray[np.intp]
    heat: Array
    best: Array


class _Side:
    """The hot or the cold fluids of one kind, as arrays. Cold temperatures are raised by the least approach."""

    def __init__(self, fluids: Sequence[Fluid], gap: float) -> None:
        self.fluids = fluids
        self.t_in = np.array([fluid.t_in + (0 if fluid.is_hot else gap) for fluid in fluids])
        self.t_out = np.array([fluid.t_out + (0 if fluid.is_hot else gap) for fluid in fluids])
        self.duty = np.array([fluid.duty if isinstance(fluid, Stream) else np.inf for fluid in fluids])
        self.price = np.array([0.0 if isinstance(fluid, Stream) else fluid.price for fluid in fluids])

    def whole(self) -> _Slices:
        return _Slices(np.arange(len(self.fluids)), self.duty, self.t_in)

    def cut(self, levels: Array) -> _Slices:
        pieces: list[tuple[int, float, float]] = []
        for n, (t_in, t_out, duty) in enumerate(zip(self.t_in, self.t_out, self.duty, strict=True)):
            inside = levels[(levels > min(t_in, t_out)) & (levels < max(t_in, t_out))].tolist()
            starts = [t_in, *(inside if t_in < t_out else inside[::-1])]
            heats = duty * np.diff([*starts, t_out]) / (t_out - t_in) if inside else [duty]
            pieces += zip([n] * len(starts), heats, starts, strict=True)
        owner, heat, best = np.array(pieces).reshape(-1, 3).T
        return _Slices(owner.astype(np.intp), heat, best)

    def most_duty(self, reach: Array) -> Array:
        """For each fluid (a row of `reach`), the most that a unit can exchange within so many K of the fluid's inlet.

        A stream gives a part of its duty. A utility must run its whole range, or cannot be used.
        """
        span, duty = np.abs(self.t_in - self.t_out)[:, None], self.duty[:, None]
        part = np.divide(reach, span, out=np.ones_like(reach), where=span > 0).clip(0, 1)
        return np.where(np.isinf(duty), np.where(reach > span, np.inf, 0.0), np.where(np.isinf(duty), 0, duty) * part)


class _Pairs:
    """Step 3 for every pair of a hot and a cold side: a kW pays `flat + scale * dT ** -exponent` a year."""

    def __init__(self, case: Case, hot: _Side, cold: _Side, law: CostLaw, gap: float) -> None:
        settings = case.settings
        rows = [[case.allows(h, c) and (case.coefficient(h, c) or 0.0) for c in cold.fluids] for h in hot.fluids]
        coefficient = np.array(rows, dtype=float).reshape(len(hot.fluids), len(cold.fluids))
        reach = hot.t_in[:, None] - cold.t_in
        most = np.minimum(hot.most_duty(reach), cold.most_duty(reach.T).T)
        self.allowed = (coefficient > 0) & (reach > 0) & (most > 0)
        coefficient, most, widest = (np.where(self.allowed, x, 1.0) for x in (coefficient, most, reach + gap))
        most = np.minimum(most, settings.max_area * coefficient * widest)
        size = most if law.exponent <= 1 else settings.min_area
        self.gap, self.exponent = gap, min(law.exponent, 1.0)
        self.flat = settings.annual_factor * (law.fixed - min(other.fixed for other in _laws(settings))) / most
        self.scale = settings.annual_factor * law.coefficient * size ** (law.exponent - 1) / coefficient**self.exponent
        self.price = hot.price[:, None] + cold.price

    def routes(self, hot: _Slices, cold: _Slices, *, tolls: bool = True) -> tuple[Array, Array]:
        """Between slices, the toll (infinite where there is no route) and the utility's price."""
        pair = np.ix_(hot.owner, cold.owner)
        reach = hot.best[:, None] - cold.best
        is_open = self.allowed[pair] & (reach > 0)
        difference = np.where(is_open, reach + self.gap, 1.0)
        toll = self.flat[pair] + self.scale[pair] * difference**-self.exponent if tolls else 0.0
        return np.where(is_open, toll, np.inf), self.price[pair]


class _Relaxation:
    """Steps 4 and 5 for one period."""

    def __init__(self, case: Case, period: Period) -> None:
        settings = case.settings
        gap = max(settings.emat - 2 * TEMPERATURE_TOLERANCE, 0.0)
        groups = period.hot_streams, period.cold_streams, period.hot_utilities, period.cold_utilities
        self._hot, self._cold, heating, cooling = (_Side(fluids, gap) for fluids in groups)
        self._heating, self._cooling = heating.whole(), cooling.whole()
        self._heaters = _Pairs(case, heating, self._cold, settings.heater_law, gap)
        self._coolers = _Pairs(case, self._hot, cooling, settings.cooler_law, gap)
        exchangers = _Pairs(case, self._hot, self._cold, settings.exchanger_law, gap)

        utilities = [*heating.t_in, *cooling.t_in]
        ends = np.array(sorted({*self._hot.t_in, *self._hot.t_out, *self._cold.t_in, *self._cold.t_out, *utilities}))
        self.least_bill, pinches = self._cascade(ends)
        count = min(_MOST_LEVELS, _MOST_LEVELS_TIMES_STREAMS // max(len(period.streams), 1))
        even = np.interp(np.linspace(0, len(ends) - 1, count), np.arange(len(ends)), ends) if len(ends) else ends
        levels = np.array(sorted({*even, *pinches, *utilities}))
        self._sources, self._sinks = self._hot.cut(levels), self._cold.cut(levels)
        self._route, _ = exchangers.routes(self._sources, self._sinks)

    def least_cost(self, bill_weight: float) -> float:
        """A bound on the tolls plus `bill_weight` times the bill for a year."""
        sources, sinks = self._sources, self._sinks
        dump, buy = self._utility_costs(sources, sinks, bill_weight, self._route)
        u, v = dual_prices(Transport(sources.heat, sinks.heat, self._route, dump, buy))
        return _worth(np.concatenate((u, v)), np.concatenate((sources.heat, sinks.heat)))

    def _utility_costs(self, hot: _Slices, cold: _Slices, bill_weight: float, route: Array | None) -> list[Array]:
        """For each hot and each cold slice, the cheapest utility: with tolls if process routes are given."""
        costs = []
        for pairs, slices, axis in (
            (self._coolers, (hot, self._cooling), 1),
            (self._heaters, (self._heating, cold), 0),
        ):
            toll, price = pairs.routes(*slices, tolls=route is not None)
            costs.append((toll + bill_weight * price).min(axis=axis, initial=np.inf))
        known = costs if route is None else [*costs, route]
        dearest = max(np.abs(cost[np.isfinite(cost)]).max(initial=0.0) for cost in known)
        return [np.minimum(cost, _LAST_RESORT * dearest) for cost in costs]

    def _cascade(self, levels: Array) -> tuple[float, Array]:
        """The least bill where any two streams may meet, and the temperatures that hold it up: the pinches.

        Give heat in each interval a value that does not fall as the temperature rises. Cold slices priced at no more
        than the value, and hot ones at no more than its negative, undercut every free route. The best values are among
        the utilities' prices, and are found one interval after another.
        """
        hot, cold = self._hot.cut(levels), self._cold.cut(levels)
        dump, buy = self._utility_costs(hot, cold, 1.0, None)
        values = np.array(sorted({0.0, *-dump, *buy}))
        interval = np.concatenate((levels.searchsorted(hot.best, "left"), levels.searchsorted(cold.best, "right")))
        prices = np.concatenate((np.minimum(dump[:, None], -values), np.minimum(buy[:, None], values)))
        heat = np.concatenate((hot.heat, cold.heat))
        gain = np.zeros((len(levels) + 1, len(values)))
        np.add.at(gain, interval, heat[:, None] * prices)
        for k in range(1, len(gain)):
            gain[k] += np.maximum.accumulate(gain[k - 1])
        chosen = np.full(len(gain) + 1, len(values) - 1)
        for k in reversed(range(len(gain))):
            chosen[k] = gain[k, : chosen[k + 1] + 1].argmax()
        bill = _worth(prices[np.arange(len(heat)), chosen[interval]], heat)
        if (dump >= 0).all() and (buy >= 0).all():
            bill = max(bill, 0.0)
        return bill, levels[np.diff(chosen[:-1]) > 0]


def _worth(prices: Array, heat: Array) -> float:
    """The slices' heat at these prices, less what rating's tolerances could save.

    With a tolerance d, slices may be overfilled by d and left short by 2 d, and Q and the area may be d larger.
    """
    return float(prices @ heat - 5 * RELATIVE_TOLERANCE * np.abs(prices).max(initial=0.0) * heat.sum())
