"""Ours, not the paper's: rows for the limits of real plants. Data without such limits generate none of them."""

from typing import Any

from gamspy import Sum

from .equations import chen_mean, log_mean
from .symbols import Symbols


def duty_limits(s: Symbols) -> None:
    """Ours: a utility's maximum duty, and a pair's minimum."""
    i, j, k, m, n, stage, q, qs, qw = s("i j k m n stage q qs qw")
    Qmax_s, Qmax_w, Qmin, Qmin_s, Qmin_w = s("Qmax_s Qmax_w Qmin Qmin_s Qmin_w")
    s.equation("most_heating", "m")[m].where[Qmax_s[m]] = Sum(j, qs[m, j]) <= Qmax_s[m]
    s.equation("most_cooling", "n")[n].where[Qmax_w[n]] = Sum(i, qw[i, n]) <= Qmax_w[n]
    s.equation("least_exchange", "ij")[i, j].where[Qmin[i, j]] = Sum(k.where[stage[k]], q[i, j, k]) >= Qmin[i, j]
    s.equation("least_heating", "mj")[m, j].where[Qmin_s[m, j]] = qs[m, j] >= Qmin_s[m, j]
    s.equation("least_cooling", "in")[i, n].where[Qmin_w[i, n]] = qw[i, n] >= Qmin_w[i, n]


def branch_limits(s: Symbols) -> None:
    """Ours: a stream splits into no more than Bmax branches, in a stage or among utilities."""
    i, j, k, m, n, stage, y, ys, yw, Bmax = s("i j k m n stage y ys yw Bmax")
    s.equation("hot_branches", "ik")[i, k].where[stage[k] & Bmax] = Sum(j, y[i, j, k]) <= Bmax
    s.equation("cold_branches", "jk")[j, k].where[stage[k] & Bmax] = Sum(i, y[i, j, k]) <= Bmax
    s.equation("heater_branches", "j")[j].where[Bmax] = Sum(m, ys[m, j]) <= Bmax
    s.equation("cooler_branches", "i")[i].where[Bmax] = Sum(n, yw[i, n]) <= Bmax


def soft_differences(s: Symbols, left_h: Any, left_c: Any, ys: Any, yw: Any) -> tuple[Any, Any]:
    """Where a soft stream leaves a heater, and a cooler: of the variables, or of their levels."""
    i, j, m, n, Qh, Qc, bigM_s, bigM_w = s("i j m n Qh Qc bigM_s bigM_w")
    Thin, Thout, Tcin, Tcout, Tsin, Twin = s("Thin Thout Tcin Tcout Tsin Twin")
    return (
        Tsin[m] - Tcout[j] + left_c[j] / Qc[j] * (Tcout[j] - Tcin[j]) + bigM_s[m, j] * (1 - ys[m, j]),
        Thout[i] - Twin[n] + left_h[i] / Qh[i] * (Thin[i] - Thout[i]) + bigM_w[i, n] * (1 - yw[i, n]),
    )


def soft_ends(s: Symbols) -> None:
    """Ours: a soft stream may stop short, so the outlet of its heater or cooler varies as the inlet does."""
    i, j, m, n, soft_h, soft_c, dts_out, dtw_out = s("i j m n soft_h soft_c dts_out dtw_out")
    heater, cooler = soft_differences(s, *s("left_h left_c ys yw"))
    s.equation("soft_heater_end", "mj")[m, j].where[soft_c[j]] = dts_out[m, j] == heater
    s.equation("soft_cooler_end", "in")[i, n].where[soft_h[i]] = dtw_out[i, n] == cooler


def soft_areas(s: Symbols) -> None:
    """Ours: Eqs. 39-40 for a soft stream, with that outlet."""
    i, j, m, n, soft_h, soft_c, ok_s, ok_w, exact = s("i j m n soft_h soft_c ok_s ok_w exact")
    qs, Co_s, areas, dts, dts_out = s.at("mj", "qs Co_s areas dts dts_out")
    qw, Co_w, areaw, dtw, dtw_out = s.at("in", "qw Co_w areaw dtw dtw_out")
    for name, mean, chosen in (("chen", chen_mean, ~exact), ("exact", log_mean, exact)):
        heater, cooler = s.equation(f"soft_heater_{name}", "mj"), s.equation(f"soft_cooler_{name}", "in")
        heater[m, j].where[ok_s[m, j] & soft_c[j] & chosen] = qs == Co_s * areas * mean(dts, dts_out)
        cooler[i, n].where[ok_w[i, n] & soft_h[i] & chosen] = qw == Co_w * areaw * mean(dtw, dtw_out)


def soft_bounds(s: Symbols) -> None:
    """Ours: a soft stream leaves no more than it may, and the outlet of its heater or cooler keeps the approach."""
    i, j, m, n, left_h, left_c, soft_h, soft_c = s("i j m n left_h left_c soft_h soft_c")
    dts_out, dtw_out, EMAT_s, EMAT_w = s("dts_out dtw_out EMAT_pair_s EMAT_pair_w")
    left_h.up[i] = soft_h[i]
    left_c.up[j] = soft_c[j]
    dts_out.lo[m, j] = EMAT_s[m, j]
    dtw_out.lo[i, n] = EMAT_w[i, n]


ADDED_EQUATIONS = (duty_limits, branch_limits, soft_ends, soft_areas)
ADDED_BOUNDS = (soft_bounds,)
