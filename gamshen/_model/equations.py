"""Eqs. 4-32 and 38-40 of Miranda et al. (2016), in the paper's order. The docstrings also comment gms/model.gms.

Eqs. 1-3 and 33 are in parameters.py; Eqs. 34-37 and 41-45 are bounds, in initialization.py.
A term or a condition on soft_h or soft_c is ours, and falls away for the paper's streams: see additions.py.
"""

from typing import Any

import gamspy as gp
from gamspy import Sum
from gamspy.math import Min, exp, log, rpower, sqr, sqrt

from .symbols import Symbols

# Keeps the slope of area**c finite at zero area.
AREA_OFFSET = 1e-6  # m2
# Keeps the exact log mean smooth at equal ends, and moves it by a sixth of this share at most.
LOG_MEAN_SMOOTHING = 1e-7


def _purchase_cost(law: list[Any], y: Any, area: Any) -> Any:
    a, b, c = law
    # The binary stays linear, which DICOPT needs.
    return a * y + b * (rpower(area + AREA_OFFSET, c) - rpower(AREA_OFFSET, c) * (1 - y))


def objective(s: Symbols) -> None:
    """Eq. 4: annualized capital plus utilities. Ours: each pair has its own a, b and c.

    Area to the power c has an infinite slope at zero, so a millionth of a square metre is added to each area,
    and its cost is taken off again for an absent unit.
    """
    i, j, k, m, n, stage, TAC, r, Cm, Cn, qs, qw = s("i j k m n stage TAC r Cm Cn qs qw")
    y, ys, yw, area, areas, areaw = s("y ys yw area areas areaw")
    law = s.at("ij", "a_pair b_pair c_pair")
    law_s, law_w = s.at("mj", "a_pair_s b_pair_s c_pair_s"), s.at("in", "a_pair_w b_pair_w c_pair_w")
    s.equation("eq04_cost", "")[...] = TAC == (  # noqa: SIM300
        r * Sum(gp.Domain(i, j, k).where[stage[k]], _purchase_cost(law, y[i, j, k], area[i, j, k]))
        + r * Sum([m, j], _purchase_cost(law_s, ys[m, j], areas[m, j]))
        + r * Sum([i, n], _purchase_cost(law_w, yw[i, n], areaw[i, n]))
        + Sum([m, j], Cm[m] * qs[m, j])
        + Sum([i, n], Cn[n] * qw[i, n])
    )


def _left_over(s: Symbols) -> tuple[Any, Any]:
    """Ours: what a soft hot stream and a soft cold one leave of their duties."""
    i, j, left_h, left_c, soft_h, soft_c = s("i j left_h left_c soft_h soft_c")
    return left_h[i].where[soft_h[i]], left_c[j].where[soft_c[j]]


def stream_balances(s: Symbols) -> None:
    """Eqs. 5-6: each stream exchanges its whole duty. Ours: latent duties, and what a soft target leaves."""
    i, j, k, m, n, stage, q, qs, qw = s("i j k m n stage q qs qw")
    Thin, Thout, Fh, Lh, Tcin, Tcout, Fc, Lc = s("Thin Thout Fh Lh Tcin Tcout Fc Lc")
    left_h, left_c = _left_over(s)
    s.equation("eq05_hot_stream", "i")[i] = (Thin[i] - Thout[i]) * Fh[i] + Lh[i] == (
        Sum(gp.Domain(k, j).where[stage[k]], q[i, j, k]) + Sum(n, qw[i, n]) + left_h
    )
    s.equation("eq06_cold_stream", "j")[j] = (Tcout[j] - Tcin[j]) * Fc[j] + Lc[j] == (
        Sum(gp.Domain(k, i).where[stage[k]], q[i, j, k]) + Sum(m, qs[m, j]) + left_c
    )


def stage_balances(s: Symbols) -> None:
    """Eqs. 7-8: what a stream loses or gains across a stage is what it exchanges there.

    A stream at one temperature has no F. Its bounds hold its temperature, and Eqs. 5-6 alone balance it.
    """
    i, j, k, stage, th, tc, Fh, Fc, q = s("i j k stage th tc Fh Fc q")
    hot, cold = s.equation("eq07_hot_stage", "ik"), s.equation("eq08_cold_stage", "jk")
    hot[i, k].where[stage[k] & Fh[i]] = (th[i, k] - th[i, k + 1]) * Fh[i] == Sum(j, q[i, j, k])
    cold[j, k].where[stage[k] & Fc[j]] = (tc[j, k] - tc[j, k + 1]) * Fc[j] == Sum(i, q[i, j, k])


def exchanger_balances(s: Symbols) -> None:
    """Eqs. 9-10: the balance of each branch through an exchanger."""
    i, j, k, stage, th, tc, ths, tcs, rh, rc, Fh, Fc, q = s("i j k stage th tc ths tcs rh rc Fh Fc q")
    hot, cold = s.equation("eq09_hot_branch", "ijk"), s.equation("eq10_cold_branch", "ijk")
    hot[i, j, k].where[stage[k] & Fh[i]] = (th[i, k] - ths[i, j, k]) * rh[i, j, k] * Fh[i] == q[i, j, k]
    cold[i, j, k].where[stage[k] & Fc[j]] = (tcs[i, j, k] - tc[j, k + 1]) * rc[i, j, k] * Fc[j] == q[i, j, k]


def split_fractions(s: Symbols) -> None:
    """Eqs. 11-12: the branches carry the whole stream. One through an absent exchanger passes the stage by."""
    i, j, k, stage, rh, rc = s("i j k stage rh rc")
    s.equation("eq11_hot_split", "ik")[i, k].where[stage[k]] = Sum(j, rh[i, j, k]) == 1
    s.equation("eq12_cold_split", "jk")[j, k].where[stage[k]] = Sum(i, rc[i, j, k]) == 1


def mixers(s: Symbols) -> None:
    """Eqs. 13-14: the branches mix, at different temperatures, at the end of each stage."""
    i, j, k, stage, th, tc, ths, tcs, rh, rc, Fh, Fc = s("i j k stage th tc ths tcs rh rc Fh Fc")
    hot, cold = s.equation("eq13_hot_mixer", "ik"), s.equation("eq14_cold_mixer", "jk")
    hot[i, k].where[stage[k] & Fh[i]] = Sum(j, rh[i, j, k] * ths[i, j, k]) == th[i, k + 1]
    cold[j, k].where[stage[k] & Fc[j]] = Sum(i, rc[i, j, k] * tcs[i, j, k]) == tc[j, k]


def temperature_order(s: Symbols) -> None:
    """Eqs. 15-20: streams enter at their supply temperatures and move towards their targets.

    Correction: Eq. 20 is printed with tc(i,1) for tc(j,1).
    """
    i, j, k, stage, hot_end, cold_end = s("i j k stage hot_end cold_end")
    th, tc, Thin, Thout, Tcin, Tcout = s("th tc Thin Thout Tcin Tcout")
    s.equation("eq15_hot_supply", "ik")[i, k].where[hot_end[k]] = th[i, k] == Thin[i]
    s.equation("eq16_cold_supply", "jk")[j, k].where[cold_end[k]] = tc[j, k] == Tcin[j]
    s.equation("eq17_hot_order", "ik")[i, k].where[stage[k]] = th[i, k] >= th[i, k + 1]
    s.equation("eq18_cold_order", "jk")[j, k].where[stage[k]] = tc[j, k] >= tc[j, k + 1]
    s.equation("eq19_hot_target", "ik")[i, k].where[cold_end[k]] = th[i, k] >= Thout[i]
    s.equation("eq20_cold_target", "jk")[j, k].where[hot_end[k]] = tc[j, k] <= Tcout[j]


def utility_demands(s: Symbols) -> None:
    """Eqs. 21-22: utilities take each stream the rest of the way. Several on one stream work in parallel."""
    i, j, k, m, n, hot_end, cold_end = s("i j k m n hot_end cold_end")
    th, tc, Thout, Tcout, Fh, Fc, qs, qw = s("th tc Thout Tcout Fh Fc qs qw")
    left_h, left_c = _left_over(s)
    cooling, heating = s.equation("eq21_cooling", "ik"), s.equation("eq22_heating", "jk")
    cooling[i, k].where[cold_end[k] & Fh[i]] = (th[i, k] - Thout[i]) * Fh[i] == Sum(n, qw[i, n]) + left_h
    heating[j, k].where[hot_end[k] & Fc[j]] = (Tcout[j] - tc[j, k]) * Fc[j] == Sum(m, qs[m, j]) + left_c


def logical_constraints(s: Symbols) -> None:
    """Eqs. 23-25: only a unit that exists has a duty."""
    i, j, k, m, n, ii, jj, stage, Qh, Qc = s("i j k m n ii jj stage Qh Qc")
    q, qs, qw, y, ys, yw = s("q qs qw y ys yw")
    s.equation("eq23_exchanger_duty", "ijk")[i, j, k].where[stage[k]] = q[i, j, k] <= y[i, j, k] * Min(Qh[i], Qc[j])
    s.equation("eq24_heater_duty", "mj")[m, j] = qs[m, j] <= ys[m, j] * Sum(jj, Qc[jj])
    s.equation("eq25_cooler_duty", "in")[i, n] = qw[i, n] <= yw[i, n] * Sum(ii, Qh[ii])


def minimum_areas(s: Symbols) -> None:
    """Eqs. 26-28: a unit that exists has at least the minimum area, which is 1 m2 in the paper."""
    i, j, k, m, n, stage, Amin = s("i j k m n stage Amin")
    area, areas, areaw, y, ys, yw = s("area areas areaw y ys yw")
    s.equation("eq26_exchanger_minimum", "ijk")[i, j, k].where[stage[k]] = area[i, j, k] >= Amin * y[i, j, k]
    s.equation("eq27_heater_minimum", "mj")[m, j] = areas[m, j] >= Amin * ys[m, j]
    s.equation("eq28_cooler_minimum", "in")[i, n] = areaw[i, n] >= Amin * yw[i, n]


def end_differences(s: Symbols) -> None:
    """Eqs. 29-32: the temperature differences at the ends of each unit, as equalities.

    Corrections: Eq. 30 is printed with dte for dtc, and the big-Ms are enlarged where the printed ones fall short.
    """
    i, j, k, m, n, stage, hot_end, cold_end = s("i j k m n stage hot_end cold_end")
    dth, dtc, dts, dtw, th, tc, ths, tcs, Tsout, Twout = s("dth dtc dts dtw th tc ths tcs Tsout Twout")
    y, ys, yw, bigM, bigM_s, bigM_w = s("y ys yw bigM bigM_s bigM_w")
    s.equation("eq29_hot_end", "ijk")[i, j, k].where[stage[k]] = dth[i, j, k] == (
        th[i, k] - tcs[i, j, k] + bigM[i, j] * (1 - y[i, j, k])
    )
    s.equation("eq30_cold_end", "ijk")[i, j, k].where[stage[k]] = dtc[i, j, k] == (
        ths[i, j, k] - tc[j, k + 1] + bigM[i, j] * (1 - y[i, j, k])
    )
    s.equation("eq31_heater_end", "mjk")[m, j, k].where[hot_end[k]] = dts[m, j] == (
        Tsout[m] - tc[j, k] + bigM_s[m, j] * (1 - ys[m, j])
    )
    s.equation("eq32_cooler_end", "ink")[i, n, k].where[cold_end[k]] = dtw[i, n] == (
        th[i, k] - Twout[n] + bigM_w[i, n] * (1 - yw[i, n])
    )


def chen_mean(one: Any, other: Any) -> Any:
    return rpower(one * other * (one + other) / 2, gp.Number(1) / 3)


def log_mean(one: Any, other: Any) -> Any:
    x = sqrt(sqr(log(one / other)) / 4 + LOG_MEAN_SMOOTHING)
    return sqrt(one * other) * (exp(x) - exp(-x)) / (2 * x)


def _areas(s: Symbols, suffix: str, mean: Any, chosen: Any) -> None:
    i, j, k, m, n, stage, ok, ok_s, ok_w, soft_h, soft_c = s("i j k m n stage ok ok_s ok_w soft_h soft_c")
    q, qs, qw, area, areas, areaw, Co, Co_s, Co_w = s("q qs qw area areas areaw Co Co_s Co_w")
    dth, dtc, dts, dtw, Tsin, Tcout, Thout, Twin = s("dth dtc dts dtw Tsin Tcout Thout Twin")
    s.equation(f"eq38_exchanger_{suffix}", "ijk")[i, j, k].where[stage[k] & ok[i, j] & chosen] = q[i, j, k] == (
        Co[i, j] * area[i, j, k] * mean(dth[i, j, k], dtc[i, j, k])
    )
    s.equation(f"eq39_heater_{suffix}", "mj")[m, j].where[ok_s[m, j] & ~soft_c[j] & chosen] = qs[m, j] == (
        Co_s[m, j] * areas[m, j] * mean(dts[m, j], Tsin[m] - Tcout[j])
    )
    s.equation(f"eq40_cooler_{suffix}", "in")[i, n].where[ok_w[i, n] & ~soft_h[i] & chosen] = qw[i, n] == (
        Co_w[i, n] * areaw[i, n] * mean(dtw[i, n], Thout[i] - Twin[n])
    )


def chen_areas(s: Symbols) -> None:
    """Eqs. 38-40: areas, with Chen's mean temperature difference. A barred unit's bounds hold its area at zero."""
    (exact,) = s("exact")
    _areas(s, "chen", chen_mean, ~exact)


def log_mean_areas(s: Symbols) -> None:
    """Eqs. 38-40 with the exact log mean, which the paper does not use.

    For end differences A and B, (A-B)/ln(A/B) is 0/0 at A = B. Its equal sqrt(AB) sinh(x)/x is used instead,
    with x = ln(A/B)/2 kept just clear of zero.
    """
    (exact,) = s("exact")
    _areas(s, "exact", log_mean, exact)


EQUATIONS = (
    objective,
    stream_balances,
    stage_balances,
    exchanger_balances,
    split_fractions,
    mixers,
    temperature_order,
    utility_demands,
    logical_constraints,
    minimum_areas,
    end_differences,
    chen_areas,
    log_mean_areas,
)
