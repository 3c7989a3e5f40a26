"""Running a device that is larger than its unit needs."""

import math
from dataclasses import dataclass, replace

from .exchanger import RatedUnit, Side
from .fluids import Stream
from .heat_transfer import correction_factor, mean_difference
from .limits import RELATIVE_TOLERANCE, TEMPERATURE_TOLERANCE

_BISECTIONS = 44


@dataclass(frozen=True)
class Bypass:
    """The share of a branch sent round the device, and the outlet, least approach and margin inside it, in K.

    `keeps_limit` says whether that outlet stays within the stream's T limit.
    """

    fraction: float
    t_out: float
    approach: float
    margin: float
    keeps_limit: bool


def _bypass(stream: Stream, fraction: float, t_out: float, approach: float, margin: float) -> Bypass:
    return Bypass(fraction, t_out, approach, margin, stream.past_limit(t_out) <= TEMPERATURE_TOLERANCE)


def find_bypass(unit: RatedUnit, side: Side, installed_area: float) -> Bypass | None:
    """Find the bypass on one side that alone holds the unit's duty in the installed area, at constant U.

    The flow left in the device goes 1 / (1 - fraction) times as far along its curve, which narrows the end where it
    leaves and lowers the correction factor. There is no bypass for a utility, which is throttled instead; for a stream
    at one temperature, which it would not change; or where it would take a stream of several segments past its target.
    """
    stream = side.fluid
    if not isinstance(stream, Stream) or stream.is_isothermal:
        return None
    if installed_area <= unit.area * (1 + RELATIVE_TOLERANCE):
        return _bypass(stream, 0.0, side.t_out, unit.approach, unit.margin)
    if not stream.parts and len((unit.cold if stream.is_hot else unit.hot).fluid.segments) == 1:
        return _between_straight_lines(unit, stream, side, installed_area)

    def inside(fraction: float) -> RatedUnit:
        longer = replace(side, stop=side.start + (side.stop - side.start) / (1 - fraction))
        return replace(unit, hot=longer) if stream.is_hot else replace(unit, cold=longer)

    low, high = 0.0, 1.0
    if stream.parts:
        high = max(0.0, 1 - (side.stop - side.start) / (stream.duty - side.start)) if side.start < stream.duty else 0.0
        if high == 1 or inside(high).area < installed_area:
            return None
    for _ in range(_BISECTIONS):
        middle = (low + high) / 2
        low, high = (low, middle) if inside(middle).area > installed_area else (middle, high)
    found = inside(low)
    return _bypass(stream, low, (found.hot if stream.is_hot else found.cold).t_out, found.approach, found.margin)


def _between_straight_lines(unit: RatedUnit, stream: Stream, side: Side, installed_area: float) -> Bypass:
    """Solve for the outlet's end difference alone, which is much quicker. Large plants have tens of thousands."""
    (hot_end, cold_end), (hot_in, hot_out, cold_in, cold_out) = unit.end_differences, unit.temperatures
    inlet_end, outlet_end = (hot_end, cold_end) if stream.is_hot else (cold_end, hot_end)
    wanted, formula, shells = unit.duty / (unit.coefficient * installed_area), unit.formula, unit.shells

    def corrected_mean(end: float) -> float:
        outlets = (cold_in + end, cold_out) if stream.is_hot else (hot_out, hot_in - end)
        factor = correction_factor(hot_in, outlets[0], cold_in, outlets[1], shells)
        return factor * mean_difference(inlet_end, end, formula)

    if formula == "chen" and (not shells or hot_in == hot_out or cold_in == cold_out):
        # a b (a + b) / 2 = wanted^3 is a quadratic in b.
        product = 2 * wanted**3 / inlet_end
        end = 2 * product / (inlet_end + math.sqrt(inlet_end**2 + 4 * product))
    else:
        low, end = 0.0, outlet_end
        for _ in range(_BISECTIONS):
            middle = (low + end) / 2
            low, end = (middle, end) if corrected_mean(middle) < wanted else (low, middle)
    further, approach = outlet_end - end, min(inlet_end, end)
    fraction = further / (abs(side.t_out - side.t_in) + further)
    t_out = side.t_out + (-further if stream.is_hot else further)
    return _bypass(stream, fraction, t_out, approach, approach - unit.slices[0].least_approach)
