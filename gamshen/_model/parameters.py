"""What the model works out from a period's data before it is solved: Eqs. 1-3 and 33, and the big-Ms.

Each assignment overwrites all that an earlier period left, because the plain GAMS program runs them in a loop.
"""

import gamspy as gp
from gamspy.math import Max

from .data import UNIT_DOMAINS
from .symbols import Symbols, one_if

# A difference of exactly EMAT must pass, whatever residue a conversion from °C or °F left in it.
ROUND_OFF = 1e-8  # K


def stream_duties(s: Symbols) -> None:
    """The duty of each stream: sensible as in the paper, or latent for a stream at one temperature."""
    i, j, Qh, Fh, Thin, Thout, Lh, Qc, Fc, Tcin, Tcout, Lc = s("i j Qh Fh Thin Thout Lh Qc Fc Tcin Tcout Lc")
    Qh[i] = Fh[i] * (Thin[i] - Thout[i]) + Lh[i]
    Qc[j] = Fc[j] * (Tcout[j] - Tcin[j]) + Lc[j]


def overall_coefficients(s: Symbols) -> None:
    """Eqs. 1-3: overall coefficients from film coefficients, where the data give none."""
    i, j, m, n, hh, hc, hs, hw = s("i j m n hh hc hs hw")
    Co, Co_s, Co_w, U, U_s, U_w = s("Co Co_s Co_w U U_s U_w")
    Co[i, j] = U[i, j]
    Co_s[m, j] = U_s[m, j]
    Co_w[i, n] = U_w[i, n]
    Co[i, j].where[~U[i, j] & hh[i] & hc[j]] = 1 / (1 / hh[i] + 1 / hc[j])
    Co_s[m, j].where[~U_s[m, j] & hs[m] & hc[j]] = 1 / (1 / hs[m] + 1 / hc[j])
    Co_w[i, n].where[~U_w[i, n] & hh[i] & hw[n]] = 1 / (1 / hh[i] + 1 / hw[n])


def terms_of_pairs(s: Symbols) -> None:
    """Ours: a pair may have an approach and a cost law of its own. In the paper all have EMAT, a, b and c."""
    for suffix, domain in UNIT_DOMAINS.items():
        for name, general, given in (("EMAT", "EMAT", "EMAT_own"), *((x, x + suffix, "law") for x in "abc")):
            term, default = s(f"{name}_pair{suffix} {general}")
            own, is_given = s.at(domain, f"{name}_own{suffix} {given}{suffix}")
            term[...] = default.where[~is_given] + own.where[is_given]


def possible_units(s: Symbols) -> None:
    """A unit may exist if it has a coefficient, is not forbidden, and can keep EMAT.

    Correction to Eqs. 39-40: the paper puts no bound on the end of a heater or cooler that the stream's target
    fixes. A utility within EMAT of the target, or past it, is barred from that stream.

    Ours: for a soft target, the nearest temperature at which the stream may stop counts in its place.
    """
    i, j, m, n, ok, ok_s, ok_w, Qh, Qc, soft_h, soft_c = s("i j m n ok ok_s ok_w Qh Qc soft_h soft_c")
    Co, Co_s, Co_w, ban, ban_s, ban_w = s("Co Co_s Co_w ban ban_s ban_w")
    Thin, Thout, Tcin, Tcout, Tsin, Tsout, Twin, Twout = s("Thin Thout Tcin Tcout Tsin Tsout Twin Twout")
    EMAT, EMAT_s, EMAT_w = s("EMAT_pair EMAT_pair_s EMAT_pair_w")
    least, least_s, least_w = EMAT[i, j] - ROUND_OFF, EMAT_s[m, j] - ROUND_OFF, EMAT_w[i, n] - ROUND_OFF
    hot_stop = Thout[i] + (soft_h[i] / Qh[i] * (Thin[i] - Thout[i])).where[soft_h[i]]
    cold_stop = Tcout[j] - (soft_c[j] / Qc[j] * (Tcout[j] - Tcin[j])).where[soft_c[j]]
    ok[i, j] = one_if(Co[i, j] & ~ban[i, j] & (Thin[i] - Tcin[j] > least))
    ok_s[m, j] = one_if(Co_s[m, j] & ~ban_s[m, j] & (Tsin[m] - cold_stop > least_s) & (Tsout[m] - Tcin[j] > least_s))
    ok_w[i, n] = one_if(Co_w[i, n] & ~ban_w[i, n] & (hot_stop - Twin[n] > least_w) & (Thin[i] - Twout[n] > least_w))


def big_ms(s: Symbols) -> None:
    """The big-Ms of Eqs. 29-32.

    Correction: the printed value, the first of each pair, cannot lift an absent exchanger to EMAT once its hot
    stream is well under its cold one. That is so for some pair in every published period, and where fluids barely
    overlap the whole model is infeasible. The second value suffices at any temperatures.
    """
    i, j, m, n, bigM, bigM_s, bigM_w = s("i j m n bigM bigM_s bigM_w")
    EMAT, EMAT_s, EMAT_w = s("EMAT_pair EMAT_pair_s EMAT_pair_w")
    Thin, Thout, Tcin, Tcout, Tsin, Tsout, Twin, Twout = s("Thin Thout Tcin Tcout Tsin Tsout Twin Twout")
    bigM[i, j] = Max(Thin[i] - Tcin[j], EMAT[i, j] + Tcout[j] - Thout[i])
    bigM_s[m, j] = Max(Tsin[m] - Tcin[j], EMAT_s[m, j] + Tcout[j] - Tsout[m])
    bigM_w[i, n] = Max(Thin[i] - Twin[n], EMAT_w[i, n] + Twout[n] - Thout[i])


def largest_difference(s: Symbols) -> None:
    """Eq. 33: mmt, the upper bound of dth and dtc.

    Correction: the printed least value, max Thin - max Tcin, excludes every published network. An absent unit
    needs its big-M on top, which gives 2 (max Thin - min Tcin) where the printed big-Ms suffice.
    """
    i, j, mmt, Thin, Tcin, bigM, EMAT = s("i j mmt Thin Tcin bigM EMAT_pair")
    mmt[...] = gp.Smax([i, j], Max(EMAT[i, j], Thin[i] - Tcin[j] + bigM[i, j]))


PARAMETERS = (stream_duties, overall_coefficients, terms_of_pairs, possible_units, big_ms, largest_difference)
