"""Running a device that is larger than its unit needs."""

from dataclasses import dataclass

from .heat_transfer import mean_difference
from .rating import RELATIVE_TOLERANCE, RatedUnit, Side

_BISECTIONS = 44


@dataclass(frozen=True)
class Bypass:
    """The share of a branch sent round the device, and the outlet and least approach inside it, in K."""

    fraction: float
    t_out: float
    approach: float


def find_bypass(unit: RatedUnit, side: Side, installed_area: float) -> Bypass | None:
    """The bypass on one side that alone holds the unit's duty in the installed area, at constant U.

    The flow left in the device changes temperature by 1 / (1 - fraction) times as much, which narrows
    the end where it leaves. There is none for a utility, which is throttled instead, nor for a stream at one
    temperature, which a bypass would not change.
    """
    if side.fraction is None or side.fluid.t_in == side.fluid.t_out:
        return None
    if installed_area <= unit.area * (1 + RELATIVE_TOLERANCE):
        return Bypass(0.0, side.t_out, unit.approach)
    hot_end, cold_end = unit.end_differences
    inlet_end, outlet_end = (hot_end, cold_end) if side.fluid.is_hot else (cold_end, hot_end)
    wanted = unit.duty / (unit.coefficient * installed_area)
    low, high = 0.0, outlet_end
    for _ in range(_BISECTIONS):
        middle = (low + high) / 2
        low, high = (middle, high) if mean_difference(inlet_end, middle, unit.lmtd) < wanted else (low, middle)
    further = outlet_end - high
    fraction = further / (abs(side.t_out - side.t_in) + further)
    return Bypass(fraction, side.t_out + (-further if side.fluid.is_hot else further), min(inlet_end, high))
