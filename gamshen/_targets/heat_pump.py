"""The best place for one heat pump on a period's grand composite curve.

It takes heat at one temperature below the pinch and gives it at one above, each half of EMAT beyond the curve. Its
heating COP is 1 + e Tev / (Tco - Tev), where e is its efficiency.
"""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from itertools import accumulate
from operator import itemgetter
from typing import NamedTuple

from .._core.case import Case
from .._core.fluids import Stream
from .costs import PeriodTargets
from .problem_table import Piece, Targets
from .spans import Curve
from .utilities import Placing, place_utilities

# Temperatures are tried at the curve's corners and at so many even steps. The gaps round the best are then halved.
_STEPS, _HALVINGS = 32, 20
# Work costs this share of the dearest heat more than its price, so that of equal heat pumps the least work wins.
_TIE_BREAK = 1e-6


class HeatPump(NamedTuple):
    """Its own temperatures in K, and its heats and work in kW.

    `saving` is on a year's bill, after its electricity: NaN without prices. `placing` has the utilities beside it.
    """

    evaporator: float
    condenser: float
    heat_in: float
    work: float
    saving: float = math.nan
    placing: Placing | None = None

    @property
    def heat_out(self) -> float:
        return self.heat_in + self.work


class _Room:
    """The heat that fits under a grand composite curve at a level, on one side of the pinch, with no pocket used.

    Levels here rise away from the pinch: above it they are shifted temperatures, and below it their negatives.
    """

    def __init__(self, curve: Curve, is_above: bool) -> None:
        points = curve if is_above else curve[::-1]
        self.levels = [point.temperature if is_above else -point.temperature for point in points]
        self._heats = [point.heat for point in points]
        self._least_beyond = list(accumulate(reversed(self._heats), min))[::-1]

    def at(self, level: float) -> float:
        n = bisect_right(self.levels, level)
        if n == 0:
            return self._least_beyond[0]
        if n == len(self.levels):
            return self._heats[-1]
        share = (level - self.levels[n - 1]) / (self.levels[n] - self.levels[n - 1])
        return min(self._heats[n - 1] + share * (self._heats[n] - self._heats[n - 1]), self._least_beyond[n])


# What a kW of the heat pump is worth on one side: the sum of the prices of those rooms that it still fits into.
_Worth = list[tuple[float, _Room]]


def electricity_price(case: Case) -> float:
    """Return the price of a kW over a year, or NaN if it is not known."""
    price, hours = case.settings.electricity_price, case.settings.hours_per_year
    return math.nan if price is None or hours is None else price * hours


def best_heat_pump(targets: PeriodTargets) -> HeatPump | None:
    """Find the one that saves most on the bill or, without prices, most heating less its work. None if none saves."""
    case, energy, half = targets.case, targets.energy, targets.emat / 2
    if not energy.pinches:
        return None
    is_priced = math.isfinite(targets.bill + electricity_price(case))
    if targets.placing and is_priced:
        heating, cooling = (_worth(case, energy, targets.placing, is_hot) for is_hot in (True, False))
    else:
        heating, cooling = [(1.0, _Room(energy.grand_composite, True))], [(0.0, _Room(energy.grand_composite, False))]
    work_price = electricity_price(case) if is_priced else 1.0
    work_price += _TIE_BREAK * sum(abs(price) for price, _ in (*heating, *cooling))

    def sized(source: float, sink: float, offers: list[float]) -> tuple[float, HeatPump]:
        """The saving changes its slope only where a room is full, so the best size is one of those."""
        evaporator, condenser = source - half, sink + half
        ratio = (condenser - evaporator) / (case.settings.heat_pump_efficiency * evaporator)
        demands = [room.at(sink) / (1 + ratio) for _, room in heating]
        values = [price for price, _ in cooling] + [price * (1 + ratio) for price, _ in heating]
        fits, most = offers + demands, min(offers[0], demands[0])
        saving, heat = max(
            (
                sum(value * min(heat, fit) for value, fit in zip(values, fits, strict=True))
                - work_price * ratio * heat,
                heat,
            )
            for heat in {min(fit, most) for fit in fits}
        )
        return saving, HeatPump(evaporator, condenser, heat, ratio * heat)

    lowest_sink, highest_source = energy.pinches[0].shifted, energy.pinches[-1].shifted
    reach = case.settings.max_lift - 2 * half
    sinks, sources = sorted(heating[-1][1].levels), sorted(-level for level in cooling[-1][1].levels)

    def from_source(source: float) -> tuple[float, HeatPump]:
        offers = [room.at(-source) for _, room in cooling]
        return _best(lambda sink: sized(source, sink, offers), lowest_sink, source + reach, sinks)

    # The evaporator has to stay above absolute zero.
    lowest_source = max(lowest_sink - reach, half + 1.0)
    if lowest_source > highest_source:
        return None
    at_full_lift = (sink - reach for sink in sinks)
    saving, pump = _best(from_source, lowest_source, highest_source, sorted([*sources, *at_full_lift]))
    if saving <= 0:
        return None
    pump = _beside_utilities(targets, pump)
    return None if pump.saving <= 0 else pump


def _worth(case: Case, energy: Targets, placing: Placing, is_hot: bool) -> _Worth:
    """A heat pump displaces the dearest utility as far as it fits beside all cheaper ones, and then the next."""
    uses = [use for use in placing.uses if use.utility.is_hot == is_hot]
    priced = sorted(
        ((case.price(use.utility) * use.flow / use.piece.duty, use.piece) for use in uses), key=itemgetter(0)
    )
    worth, cheaper, last_price = [], list[Piece](), 0.0
    for price, piece in priced:
        worth.append((price - last_price, _Room(Targets((*energy.pieces, *cheaper)).grand_composite, is_hot)))
        cheaper.append(piece)
        last_price = price
    return worth or [(0.0, _Room(energy.grand_composite, is_hot))]


def _best(
    attempt: Callable[[float], tuple[float, HeatPump]], low: float, high: float, corners: Sequence[float]
) -> tuple[float, HeatPump]:
    """Return the attempt with the largest saving, of all temperatures from `low` to `high`."""
    steps = (low + (high - low) * n / _STEPS for n in range(_STEPS + 1))
    levels: Iterable[float] = {*steps, *corners[bisect_left(corners, low) : bisect_right(corners, high)]}
    tried: dict[float, tuple[float, HeatPump]] = {}
    for _ in range(_HALVINGS):
        levels = sorted(levels)
        tried |= {level: attempt(level) for level in levels if level not in tried}
        n = max(range(len(levels)), key=[tried[level][0] for level in levels].__getitem__)
        below, best, above = levels[max(n - 1, 0)], levels[n], levels[min(n + 1, len(levels) - 1)]
        levels = {below, (below + best) / 2, best, (best + above) / 2, above}
    return tried[best]


def _beside_utilities(targets: PeriodTargets, pump: HeatPump) -> HeatPump:
    """Place the utilities anew with the heat pump as two more streams, which gives its true saving."""
    if not targets.placing:
        return pump
    evaporator = Stream("Evaporator", False, pump.evaporator, pump.evaporator, pump.heat_in)
    condenser = Stream("Condenser", True, pump.condenser, pump.condenser, pump.heat_out)
    period = replace(targets.period, streams=(*targets.period.streams, evaporator, condenser))
    placing = place_utilities(targets.case, period)
    bill = placing.bill + electricity_price(targets.case) * pump.work if placing else math.nan
    return pump._replace(saving=targets.bill - bill, placing=placing)
