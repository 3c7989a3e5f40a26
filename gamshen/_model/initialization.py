"""Bounds and starting levels: Eqs. 34-37 and 41-45, and the paper's appendix line by line."""

import gamspy as gp
from gamspy.math import Max, Min

from .symbols import Symbols, one_if

# The appendix's bound on an area when no published network suggests one.
LARGE_AREA = 10_000  # m2


def hot_end_bounds(s: Symbols) -> None:
    """Eq. 34: the difference at the hot end of an exchanger lies between EMAT and mmt."""
    i, j, k, dth, EMAT, mmt = s("i j k dth EMAT_pair mmt")
    dth.lo[i, j, k] = EMAT[i, j]
    dth.up[i, j, k] = mmt


def cold_end_bounds(s: Symbols) -> None:
    """Eq. 35: so does that at its cold end."""
    i, j, k, dtc, EMAT, mmt = s("i j k dtc EMAT_pair mmt")
    dtc.lo[i, j, k] = EMAT[i, j]
    dtc.up[i, j, k] = mmt


def heater_end_bounds(s: Symbols) -> None:
    """Eq. 36: the difference where a stream enters a heater is at least EMAT.

    Correction: the upper bound is printed without the big-M. With the equality 31 it would then force a heater onto
    every stream. Round-off must not put it under EMAT, where GAMS would stop.
    """
    j, m, dts, EMAT, Tsin, Tcin, bigM_s = s("j m dts EMAT_pair_s Tsin Tcin bigM_s")
    dts.lo[m, j] = EMAT[m, j]
    dts.up[m, j] = Max(EMAT[m, j], Tsin[m] - Tcin[j] + bigM_s[m, j])


def cooler_end_bounds(s: Symbols) -> None:
    """Eq. 37: the same for a cooler, with the same correction."""
    i, n, dtw, EMAT, Thin, Twin, bigM_w = s("i n dtw EMAT_pair_w Thin Twin bigM_w")
    dtw.lo[i, n] = EMAT[i, n]
    dtw.up[i, n] = Max(EMAT[i, n], Thin[i] - Twin[n] + bigM_w[i, n])


def exchanger_duty_sign(s: Symbols) -> None:
    """Eq. 41: the duty of an exchanger is not negative."""
    i, j, k, q = s("i j k q")
    q.lo[i, j, k] = 0


def heater_duty_sign(s: Symbols) -> None:
    """Eq. 42: nor is that of a heater."""
    j, m, qs = s("j m qs")
    qs.lo[m, j] = 0


def cooler_duty_sign(s: Symbols) -> None:
    """Eq. 43: nor is that of a cooler."""
    i, n, qw = s("i n qw")
    qw.lo[i, n] = 0


def cold_fraction_sign(s: Symbols) -> None:
    """Eq. 44: nor is a cold stream's split fraction."""
    i, j, k, rc = s("i j k rc")
    rc.lo[i, j, k] = 0


def hot_fraction_sign(s: Symbols) -> None:
    """Eq. 45: nor is a hot stream's."""
    i, j, k, rh = s("i j k rh")
    rh.lo[i, j, k] = 0


def appendix_bounds(s: Symbols) -> None:
    """Appendix: every temperature, of a branch too, lies between its stream's supply and target."""
    i, j, k, th, ths, tc, tcs, rh, rc, Thin, Thout, Tcin, Tcout = s("i j k th ths tc tcs rh rc Thin Thout Tcin Tcout")
    th.lo[i, k] = Thout[i]
    th.up[i, k] = Thin[i]
    ths.lo[i, j, k] = Thout[i]
    ths.up[i, j, k] = Thin[i]
    tc.lo[j, k] = Tcin[j]
    tc.up[j, k] = Tcout[j]
    tcs.lo[i, j, k] = Tcin[j]
    tcs.up[i, j, k] = Tcout[j]
    rh.up[i, j, k] = 1
    rc.up[i, j, k] = 1


def barred_units(s: Symbols) -> None:
    """A unit that is forbidden or impossible is fixed at zero. The area bounds that follow free the others."""
    i, j, k, m, n, ok, ok_s, ok_w = s("i j k m n ok ok_s ok_w")
    y, ys, yw, area, areas, areaw = s("y ys yw area areas areaw")
    y.up[i, j, k] = one_if(ok[i, j])
    ys.up[m, j] = one_if(ok_s[m, j])
    yw.up[i, n] = one_if(ok_w[i, n])
    area.up[i, j, k] = 0
    areas.up[m, j] = 0
    areaw.up[i, n] = 0


def area_bounds(s: Symbols) -> None:
    """Appendix: an area is at most 10,000 m2, or Amax, such as the largest area of a published network.

    The 10,000 m2 is raised where a unit could need more: its largest duty across EMAT.
    """
    i, j, k, m, n, ok, ok_s, ok_w, area, areas, areaw = s("i j k m n ok ok_s ok_w area areas areaw")
    Qh, Qc, Co, Co_s, Co_w, Amax = s("Qh Qc Co Co_s Co_w Amax")
    EMAT, EMAT_s, EMAT_w = s("EMAT_pair EMAT_pair_s EMAT_pair_w")
    area.up[i, j, k].where[ok[i, j]] = Max(LARGE_AREA, Min(Qh[i], Qc[j]) / (Co[i, j] * EMAT[i, j]))
    areas.up[m, j].where[ok_s[m, j]] = Max(LARGE_AREA, Qc[j] / (Co_s[m, j] * EMAT_s[m, j]))
    areaw.up[i, n].where[ok_w[i, n]] = Max(LARGE_AREA, Qh[i] / (Co_w[i, n] * EMAT_w[i, n]))
    area.up[i, j, k].where[ok[i, j] & Amax] = Amax
    areas.up[m, j].where[ok_s[m, j] & Amax] = Amax
    areaw.up[i, n].where[ok_w[i, n] & Amax] = Amax


def starting_temperatures(s: Symbols) -> None:
    """Appendix: temperatures start evenly spaced from supply to target.

    As printed, tcs starts above its bound in the first stage. GAMS moves a level into its bounds when it solves.
    """
    i, j, k, th, tc, ths, tcs, incth, inctc = s("i j k th tc ths tcs incth inctc")
    Thin, Thout, Tcin, Tcout = s("Thin Thout Tcin Tcout")
    incth[i] = (Thin[i] - Thout[i]) / (gp.Card(k) - 1)
    inctc[j] = (Tcout[j] - Tcin[j]) / (gp.Card(k) - 1)
    th.l[i, k] = Thin[i] - incth[i] * (gp.Ord(k) - 1)
    tc.l[j, k] = Tcout[j] - inctc[j] * (gp.Ord(k) - 1)
    ths.l[i, j, k] = Thin[i] - incth[i] * gp.Ord(k)
    tcs.l[i, j, k] = Tcout[j] - inctc[j] * (gp.Ord(k) - 2)


def starting_differences(s: Symbols) -> None:
    """Appendix: temperature differences start from the starting temperatures.

    Corrections: the appendix reads those before it sets them, writes dtq and dtf for dth and dtc, and gives dts
    and dtw stray indices. These two start as the stream's end against the utility. GAMS raises any under EMAT.
    """
    i, j, k, m, n, hot_end, cold_end = s("i j k m n hot_end cold_end")
    dth, dtc, dts, dtw, th, tc, Tsout, Twout = s("dth dtc dts dtw th tc Tsout Twout")
    dth.l[i, j, k] = th.l[i, k] - tc.l[j, k]
    dtc.l[i, j, k] = th.l[i, k] - tc.l[j, k]
    dts.l[m, j] = Tsout[m] - gp.Sum(k.where[hot_end[k]], tc.l[j, k])
    dtw.l[i, n] = gp.Sum(k.where[cold_end[k]], th.l[i, k]) - Twout[n]


def starting_fractions(s: Symbols) -> None:
    """Appendix: all split fractions start at one value, which is varied from 0 to 1 in steps of 0.1."""
    i, j, k, rh, rc, split = s("i j k rh rc split")
    rh.l[i, j, k] = split
    rc.l[i, j, k] = split


def starting_units(s: Symbols) -> None:
    """The appendix leaves the other variables at zero. They are reset, so that no start depends on the last."""
    for variable in s("y ys yw q qs qw area areas areaw TAC left_h left_c dts_out dtw_out"):
        variable.l[...] = 0


BOUNDS = (
    *(hot_end_bounds, cold_end_bounds, heater_end_bounds, cooler_end_bounds),
    *(exchanger_duty_sign, heater_duty_sign, cooler_duty_sign, cold_fraction_sign, hot_fraction_sign),
    *(appendix_bounds, barred_units, area_bounds),
)
LEVELS = (starting_temperatures, starting_differences, starting_fractions, starting_units)
