"""Bounds and starting levels: Eqs. 34-37 and 41-45, and the paper's appendix line by line."""

import gamspy as gp
from gamspy.math import Max, Min

from .symbols import Symbols, one_if

# The appendix's bound on an area when no published network suggests one.
LARGE_AREA = 10_000  # m2


def difference_bounds(s: Symbols) -> None:
    """Eqs. 34-37: every temperature difference is at least EMAT.

    Correction: Eqs. 36-37 are printed without the big-M. With the equalities 31-32 they would then force a
    heater and a cooler onto every stream. Round-off must not put an upper bound under EMAT, where GAMS would stop.
    """
    i, j, k, m, n, dth, dtc, dts, dtw, EMAT, mmt = s("i j k m n dth dtc dts dtw EMAT mmt")
    Thin, Tcin, Tsin, Twin, bigM_s, bigM_w = s("Thin Tcin Tsin Twin bigM_s bigM_w")
    dth.lo[i, j, k] = EMAT
    dth.up[i, j, k] = mmt
    dtc.lo[i, j, k] = EMAT
    dtc.up[i, j, k] = mmt
    dts.lo[m, j] = EMAT
    dts.up[m, j] = Max(EMAT, Tsin[m] - Tcin[j] + bigM_s[m, j])
    dtw.lo[i, n] = EMAT
    dtw.up[i, n] = Max(EMAT, Thin[i] - Twin[n] + bigM_w[i, n])


def signs(s: Symbols) -> None:
    """Eqs. 41-45: duties and split fractions are not negative."""
    i, j, k, m, n, q, qs, qw, rc, rh = s("i j k m n q qs qw rc rh")
    q.lo[i, j, k] = 0
    qs.lo[m, j] = 0
    qw.lo[i, n] = 0
    rc.lo[i, j, k] = 0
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
    """Appendix: an area is at most 10,000 m2, or the maximum area where the data give one.

    The 10,000 m2 is raised where a unit could need more: its largest duty across EMAT.
    """
    i, j, k, m, n, ok, ok_s, ok_w, area, areas, areaw = s("i j k m n ok ok_s ok_w area areas areaw")
    Qh, Qc, Co, Co_s, Co_w, EMAT, Amax = s("Qh Qc Co Co_s Co_w EMAT Amax")
    area.up[i, j, k].where[ok[i, j]] = Max(LARGE_AREA, Min(Qh[i], Qc[j]) / (Co[i, j] * EMAT))
    areas.up[m, j].where[ok_s[m, j]] = Max(LARGE_AREA, Qc[j] / (Co_s[m, j] * EMAT))
    areaw.up[i, n].where[ok_w[i, n]] = Max(LARGE_AREA, Qh[i] / (Co_w[i, n] * EMAT))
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
    for variable in s("y ys yw q qs qw area areas areaw TAC"):
        variable.l[...] = 0


def matching_differences(s: Symbols) -> None:
    """For a start at a known network: the end differences that Eqs. 29-32 give at the other levels."""
    i, j, k, m, n, stage, hot_end, cold_end = s("i j k m n stage hot_end cold_end")
    dth, dtc, dts, dtw, th, tc, ths, tcs, Tsout, Twout = s("dth dtc dts dtw th tc ths tcs Tsout Twout")
    y, ys, yw, bigM, bigM_s, bigM_w = s("y ys yw bigM bigM_s bigM_w")
    dth.l[i, j, k].where[stage[k]] = th.l[i, k] - tcs.l[i, j, k] + bigM[i, j] * (1 - y.l[i, j, k])
    dtc.l[i, j, k].where[stage[k]] = ths.l[i, j, k] - tc.l[j, k + 1] + bigM[i, j] * (1 - y.l[i, j, k])
    dts.l[m, j] = Tsout[m] - gp.Sum(k.where[hot_end[k]], tc.l[j, k]) + bigM_s[m, j] * (1 - ys.l[m, j])
    dtw.l[i, n] = gp.Sum(k.where[cold_end[k]], th.l[i, k]) - Twout[n] + bigM_w[i, n] * (1 - yw.l[i, n])


BOUNDS = (difference_bounds, signs, appendix_bounds, barred_units, area_bounds)
LEVELS = (starting_temperatures, starting_differences, starting_fractions, starting_units)
