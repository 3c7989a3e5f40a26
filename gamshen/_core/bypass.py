"""Running a device that is larger than its unit needs."""

import math
from dataclasses import dataclass, replace

from .exchanger import RatedUnit, Side
from .fluids import Stream
from .heat_transfer import mean_difference
from .rating import RELATIVE_TOLERANCE

_BISECTIONS = 44


@dataclass(frozen=True)
class Bypass:
    """The share of a branch sent round the device, and the outlet, least approach and margin inside it, in K."""

    fraction: float
    t_out: float
    approach: float
    margin: float


def find_bypass(unit: RatedUnit, side: Side, installed_area: float) -> Bypass | None:
    """The bypass on one side that alone holds the unit's duty in the installed area, at constant U.

    The flow left in the device goes 1 / (1 - fraction) times as far along its curve, which narrows the end where it
    leaves. There is none for a utility, which is throttled instead; for a stream at one temperature, which a bypass
    would not change; or where it would take a stream of several segments past its target.
    """
    stream = side.fluid
    if not isinstance(stream, Stream) or stream.is_isothermal:
        return None
    if installed_area <= unit.area * (1 + RELATIVE_TOLERANCE):
        return Bypass(0.0, side.t_out, unit.approach, unit.margin)
    if not stream.parts and len((unit.cold if stream.is_hot else unit.hot).fluid.segments) == 1:
        return _between_straight_lines(unit, side, installed_area)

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
    return Bypass(low, (found.hot if stream.is_hot else found.cold).t_out, found.approach, found.margin)


def _between_straight_lines(unit: RatedUnit, side: Side, installed_area: float) -> Bypass:
    """The same in terms of the outlet's end difference alone: large plants have tens of thousands of these."""
    hot_end, cold_end = unit.end_differences
    inlet_end, outlet_end = (hot_end, cold_end) if side.fluid.is_hot else (cold_end, hot_end)
    wanted = unit.duty / (unit.coefficient * installed_area)
    if unit.lmtd == "chen":
        # a b (a + b) / 2 = wanted^3 is a quadratic in b.
        product = 2 * wanted**3 / inlet_end
        end = 2 * product / (inlet_end + math.sqrt(inlet_end**2 + 4 * product))
    else:
        low, end = 0.0, outlet_end
        for _ in range(_BISECTIONS):
            middle = (low + end) / 2
            low, end = (middle, end) if mean_difference(inlet_end, middle, "exact") < wanted else (low, middle)
    further, approach = outlet_end - end, min(inlet_end, end)
    fraction = further / (abs(side.t_out - side.t_in) + further)
    t_out = side.t_out + (-further if side.fluid.is_hot else further)
    return Bypass(fraction, t_out, approach, approach - unit.slices[0].least_approach)
