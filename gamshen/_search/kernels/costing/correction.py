"""The correction factor F of a unit in N shells, and the area that it then needs.

With end differences a and b, their log mean L, and the changes of temperature dTh and dTc, a unit has

    spread = hypot(dTh, dTc) / (2 L)        skew = log(a / b) / 2

Each shell takes an equal part of both: w = spread / N and y = skew / N. Bowman's factor is then

    F = w / atanh(w T(y)),  with T(y) = tanh(y) / y

It falls steeply to nothing, so the limit F >= F0 is kept in the smooth form log(T(w / F0) / F0) - log T(y) >= 0.
"""

import math

from ..compiler.jit import kernel
from ..state.layout import NONE, Search
from ..state.numbering import all_seats, cold_end, hot_end
from ..state.records import Unit
from .curves import LEAST_GAP, true_temperature

NEARLY_ZERO = 1e-4
_NO_CHANGE = 1e-9  # K


@kernel
def tanh_ratio(y: float) -> float:
    """T(y). One exponential is quicker than the library's tanh."""
    if abs(y) < NEARLY_ZERO:
        return 1 - y * y / 3
    return (1 - 2 / (math.exp(2 * abs(y)) + 1)) / abs(y)


@kernel
def terminals(s: Search, u: int) -> tuple[float, float, float, float]:
    """A unit's two end differences, and how far its hot and its cold fluid change their temperatures."""
    hot, cold, least = s.ends[hot_end(u)], s.ends[cold_end(u)], LEAST_GAP * s.units[u].approach
    hot_in, hot_out = true_temperature(s, hot.node, hot.warm), true_temperature(s, hot.node, hot.cool)
    cold_out, cold_in = true_temperature(s, cold.node, cold.warm), true_temperature(s, cold.node, cold.cool)
    return max(hot_in - cold_out, least), max(hot_out - cold_in, least), hot_in - hot_out, cold_out - cold_in


@kernel
def measure_spread(s: Search, u: int) -> None:
    """Set a unit's spread and skew. It has no spread if one side keeps its temperature, since F is then 1."""
    unit = s.units[u]
    a, b, drop, rise = terminals(s, u)
    unit.spread = unit.skew = 0.0
    if min(drop, rise) > _NO_CHANGE:
        unit.skew = math.log(a / b) / 2
        mean = (a - b) / (2 * unit.skew) if abs(unit.skew) > NEARLY_ZERO else (a + b) / 2 * (1 - unit.skew**2 / 3)
        unit.spread = math.sqrt(drop * drop + rise * rise) / (2 * mean)


@kernel
def least_correction(s: Search, d: int) -> float:
    return s.devices[d].least_correction if NONE < d < s.rules.existing else s.rules.least_correction


@kernel
def log_correction(unit: Unit, shells: int, least: float) -> float:
    """-log F. Well under the least F that is allowed it stops growing, and the penalty alone speaks."""
    if shells == 0 or unit.spread == 0:
        return 0.0
    w = unit.spread / shells
    z = w * tanh_ratio(unit.skew / shells)
    inverse = math.log((1 + z) / (1 - z)) / (2 * w) if z < 1 else math.inf
    return math.log(max(1.0, min(inverse, 1 / (LEAST_GAP * least)))) if w > NEARLY_ZERO else 0.0


@kernel
def correction_slack(unit: Unit, shells: int, least: float) -> float:
    """Not negative where F is at least this."""
    if unit.spread == 0:
        return 1.0
    return math.log(tanh_ratio(unit.spread / (shells * least)) / (least * tanh_ratio(unit.skew / shells)))


@kernel
def shells_in(s: Search, d: int) -> int:
    """As many as any of a device's units asks for; 0 if it is counter-current. An existing one may have to grow."""
    device = s.devices[d]
    shells = device.shells_today
    if d >= s.rules.existing or (shells and device.grows):
        for i in all_seats(s, d):
            if s.seats[i] != NONE and s.units[s.seats[i]].duty > 0:
                shells = max(shells, s.units[s.seats[i]].shells)
    return min(shells, device.most_shells) if d < s.rules.existing else shells


@kernel
def shells_for(s: Search, u: int) -> int:
    """Those of a unit's device, or its own while it has none."""
    return s.units[u].shells if s.units[u].device == NONE else shells_in(s, s.units[u].device)


@kernel
def log_area_in(s: Search, u: int, d: int, shells: int) -> float:
    """What a unit needs in a device of so many shells, at the temperatures that it was last rated at."""
    unit = s.units[u]
    if shells == unit.rated_shells:
        return unit.log_area
    return unit.log_plain + log_correction(unit, shells, least_correction(s, d))


@kernel
def log_most_area(s: Search, d: int, shells: int) -> float:
    """The most that a unit may need in a device, or in a new one if that is NONE."""
    rules = s.rules
    of_shells = rules.log_max_shell + math.log(shells) if shells and rules.log_max_shell < math.inf else math.inf
    if NONE < d < rules.existing:
        device = s.devices[d]
        return min(device.log_most, of_shells) if device.grows else device.log_today
    return min(rules.log_max_area, of_shells - rules.log_margin)
