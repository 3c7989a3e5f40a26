"""Overall coefficients, mean temperature differences, and the correction factor of shells in series."""

import math
from typing import Literal

MeanFormula = Literal["chen", "exact"]

# A side that changes by less than this, in K, keeps one temperature.
_NO_CHANGE = 1e-9


def overall_coefficient(h_hot: float, h_cold: float, fouling: float = 0.0) -> float:
    """Eqs. 1-3: 1/U = 1/h_hot + 1/h_cold, all in kW/m2K. Any fouling, in m2K/kW, adds to that.

    >>> overall_coefficient(1.0, 1.0)
    0.5
    """
    return 1 / (1 / h_hot + 1 / h_cold + fouling)


def mean_difference(hot_end: float, cold_end: float, formula: MeanFormula) -> float:
    """Mean of the temperature differences a and b at the two ends, in K.

    Chen's, as in Eqs. 38-40, is (a b (a + b) / 2)^(1/3); the exact one is (a - b) / ln(a / b).
    Both equal a where a = b. Neither exists for a temperature cross, which raises ValueError.

    >>> round(mean_difference(30, 10, "chen"), 3), round(mean_difference(30, 10, "exact"), 3)
    (18.171, 18.205)
    >>> mean_difference(10, 10, "exact")
    10.0
    """
    if min(hot_end, cold_end) <= 0:
        raise ValueError(f"temperature cross: the ends differ by {hot_end:g} and {cold_end:g} K")
    if formula == "chen":
        return math.cbrt(hot_end * cold_end * (hot_end + cold_end) / 2)
    small, large = sorted((hot_end, cold_end))
    excess = (large - small) / small
    # log1p keeps every digit where the ends are nearly equal.
    return small * excess / math.log1p(excess) if excess else float(small)


def correction_factor(hot_in: float, hot_out: float, cold_in: float, cold_out: float, shells: int | None) -> float:
    """Return Bowman's F for so many equal shells in series, each with one shell pass and an even number of tube passes.

    With L the exact log mean, w = hypot(drop, rise) / (2 N L) and x = (drop - rise) / (2 N L),
    F = w / atanh(w tanh(x) / x). This form needs no second formula for equal flows, and loses no digits near them.
    F is 1 without shells or where one side keeps its temperature, and 0 where so few shells cannot do the duty.

    >>> [round(correction_factor(150, 60, 40, 100, shells), 4) for shells in (None, 1, 2, 3)]
    [1.0, 0.0, 0.7295, 0.8979]
    """
    drop, rise = hot_in - hot_out, cold_out - cold_in
    if not shells or min(drop, rise) < _NO_CHANGE:
        return 1.0
    if min(hot_in - cold_out, hot_out - cold_in) <= 0:
        return 0.0
    scale = 2 * shells * mean_difference(hot_in - cold_out, hot_out - cold_in, "exact")
    w, x = math.hypot(drop, rise) / scale, (drop - rise) / scale
    load = w * math.tanh(x) / x if x else w
    return min(1.0, w / math.atanh(load)) if load < 1 else 0.0
