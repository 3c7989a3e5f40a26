"""Overall coefficients and mean temperature differences of counter-current exchangers."""

import math
from typing import Literal

MeanFormula = Literal["chen", "exact"]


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
