"""The warm-up, which is ours and not the paper's: an easier model picks the units, and the paper's starts from them.

Outer approximation has little to go on in the paper's model. Every start has no duty and no area, where the cost is
steepest, and the rows of an absent unit have no slope that says what it would bring. The easier model has such
slopes, and may mix isothermally, which leaves its balances linear. The docstrings also comment gms/model.gms.
"""

from collections.abc import Iterator
from typing import Any, NamedTuple

import gamspy as gp
from gamspy import Sum
from gamspy.math import Max, Min, rpower, sqrt

from .._model.additions import soft_differences
from .._model.equations import chen_mean
from .._model.symbols import Symbols, one_if
from .strategy import EASIER_NAME, LEAN_NAME

# The share of a unit that the warm-up's cost law takes to be there even when it is absent.
TRACE = 0.001
# The paper's rows that follow from its others. Rows that depend on each other hinder an NLP solver.
IMPLIED = (
    *("eq05_hot_stream", "eq06_cold_stream", "eq13_hot_mixer", "eq14_cold_mixer"),
    *("eq17_hot_order", "eq18_cold_order", "eq19_hot_target", "eq20_cold_target"),
)
# Those for which the easier model has its own, or no use.
REPLACED = (
    *("eq04_cost", "eq09_hot_branch", "eq10_cold_branch", "eq11_hot_split", "eq12_cold_split"),
    *("eq29_hot_end", "eq30_cold_end"),
    *(
        f"{row}_{mean}"
        for row in ("eq38_exchanger", "eq39_heater", "eq40_cooler", "soft_heater", "soft_cooler")
        for mean in ("chen", "exact")
    ),
)


class _Units(NamedTuple):
    """Exchangers, heaters or coolers. `span` is the largest temperature difference that one can have."""

    name: str
    letter: str
    suffix: str
    domain: str
    possible: Any
    largest_duty: Any
    span: Any
    ends: tuple[Any, Any]

    def variables(self, s: Symbols, names: str) -> list[Any]:
        return s.at(self.domain, " ".join(name + self.letter for name in names.split()))

    def parameters(self, s: Symbols, names: str) -> list[Any]:
        return s.at(self.domain[:2], " ".join(name + self.suffix for name in names.split()))

    def total(self, s: Symbols, term: Any) -> Any:
        return Sum(gp.Domain(*s(" ".join(self.domain))).where[self.possible], term)


def _units(s: Symbols) -> Iterator[_Units]:
    i, j, k, m, n, stage, ok, ok_s, ok_w, Qh, Qc, soft_h, soft_c = s("i j k m n stage ok ok_s ok_w Qh Qc soft_h soft_c")
    Thin, Thout, Tcin, Tcout, Tsin, Twin = s("Thin Thout Tcin Tcout Tsin Twin")
    dth, dtc, dts, dtw, dts_out, dtw_out = s("dth dtc dts dtw dts_out dtw_out")
    ends = dth[i, j, k], dtc[i, j, k]
    yield _Units("exchanger", "", "", "ijk", stage[k] & ok[i, j], Min(Qh[i], Qc[j]), Thin[i] - Tcin[j], ends)
    ends = dts[m, j], (Tsin[m] - Tcout[j]).where[~soft_c[j]] + dts_out[m, j].where[soft_c[j]]
    yield _Units("heater", "s", "_s", "mj", ok_s[m, j], Qc[j], Tsin[m] - Tcin[j], ends)
    ends = dtw[i, n], (Thout[i] - Twin[n]).where[~soft_h[i]] + dtw_out[i, n].where[soft_h[i]]
    yield _Units("cooler", "w", "_w", "in", ok_w[i, n], Qh[i], Thin[i] - Twin[n], ends)


def _row(s: Symbols, units: _Units, name: str, relation: Any) -> None:
    indices = tuple(s(" ".join(units.domain)))
    s.equation(f"warm_{units.name}_{name}", units.domain)[indices].where[units.possible] = relation


def warm_symbols(s: Symbols) -> None:
    """What only the warm-up uses."""
    s.parameter("warm_stages", "", "Most stages that this warm-up uses")
    s.parameter("warm_spread", "", "How far a branch may stop short of its mixer, as a share of the stream's range")
    s.parameter("warm_linear", "", "1 if this warm-up prices every unit by the slopes at its typical area")
    s.parameter("warm_size", "", "Typical duty of a unit in this warm-up, as a share of its largest")
    s.parameter("warm_scale", "", "Rough yearly cost of the plant")
    for units in _units(s):
        s.parameter(f"warm_area{units.suffix}", units.domain[:2], f"Typical area of this {units.name}, m2")
    s.variable("warm_cost", "", "Total annualized cost, in percent of warm_scale", "free")
    for units in _units(s):
        s.variable(f"warm_y{units.letter}", units.domain, f"Continuous copy of y{units.letter}")


def latent_balances(s: Symbols) -> None:
    """Eqs. 5-6 follow from Eqs. 7-8, 15-16 and 21-22, except for a stream at one temperature."""
    i, j, k, m, n, stage, q, qs, qw, Lh, Lc = s("i j k m n stage q qs qw Lh Lc")
    left_h, left_c = s("left_h left_c")
    s.equation("latent_hot", "i")[i].where[Lh[i]] = Lh[i] == (
        Sum(gp.Domain(k, j).where[stage[k]], q[i, j, k]) + Sum(n, qw[i, n]) + left_h[i]
    )
    s.equation("latent_cold", "j")[j].where[Lc[j]] = Lc[j] == (
        Sum(gp.Domain(k, i).where[stage[k]], q[i, j, k]) + Sum(m, qs[m, j]) + left_c[j]
    )


def declare_lean(s: Symbols) -> gp.Model:
    """The paper's model without the rows that its other rows and its bounds imply. It has the same solutions."""
    return s.model(LEAN_NAME, _without(s, IMPLIED), "TAC")


def _without(s: Symbols, names: tuple[str, ...]) -> list[gp.Equation]:
    return [equation for equation in s.equations if equation.name not in names]


def fewer_stages(s: Symbols) -> None:
    """Only the first warm_stages stages are used, and an empty stage comes last: that spares the MIP solver copies."""
    i, j, k, stage, y, stages = s("i j k stage y warm_stages")
    here, following = Sum([i, j], y[i, j, k]), Sum([i, j], y[i, j, k + 1])
    s.equation("warm_unused", "k")[k].where[stage[k] & (gp.Ord(k) > stages)] = here <= 0
    s.equation("warm_order", "k")[k].where[gp.Ord(k) < gp.Card(k) - 1] = following <= gp.Card(i) * gp.Card(j) * here


def branch_ends(s: Symbols) -> None:
    """Eqs. 29-30. Without a spread, mixing is isothermal: every branch leaves at the temperature of the mixer."""
    i, j, k, stage, dth, dtc, th, tc, ths, tcs = s("i j k stage dth dtc th tc ths tcs")
    y, bigM, spread = s("y bigM warm_spread")
    hot_out = th[i, k + 1].where[~spread] + ths[i, j, k].where[spread]
    cold_out = tc[j, k].where[~spread] + tcs[i, j, k].where[spread]
    absent = bigM[i, j] * (1 - y[i, j, k])
    s.equation("warm_hot_end", "ijk")[i, j, k].where[stage[k]] = dth[i, j, k] == th[i, k] - cold_out + absent
    s.equation("warm_cold_end", "ijk")[i, j, k].where[stage[k]] = dtc[i, j, k] == hot_out - tc[j, k + 1] + absent


def enough_flow(s: Symbols) -> None:
    """With a spread: Eqs. 9-12, with the balances as inequalities.

    An absent exchanger counts as having the whole flow, so that its linearization bars no duty. Three linear rows go
    with each balance. A branch has no more than the whole flow, goes no further than EMAT allows, and stops short of
    its mixer by no more than the spread.
    """
    i, j, k, stage, ok, th, tc, ths, tcs, spread = s("i j k stage ok th tc ths tcs warm_spread")
    q, rh, rc, y, copy = s.at("ijk", "q rh rc y warm_y")
    (Thin, Fh, Qh), (Tcin, Fc, Qc), (EMAT,) = s.at("i", "Thin Fh Qh"), s.at("j", "Tcin Fc Qc"), s.at("ij", "EMAT_pair")
    for side, own, other, F, Q, fraction, change, shortfall in (
        ("hot", i, j, Fh, Qh, rh, th[i, k] - ths[i, j, k], ths[i, j, k] - th[i, k + 1]),
        ("cold", j, i, Fc, Qc, rc, tcs[i, j, k] - tc[j, k + 1], tc[j, k] - tcs[i, j, k]),
    ):
        relations = {
            "branch": (q - F * change * (fraction + 1 - copy)) / Q <= 0,
            "whole": q <= F * change,
            "reach": q <= fraction * Min(Q, F * (Thin - Tcin - EMAT)),
            "short": shortfall <= Q / F * (spread + 1 - y),
        }
        for name, relation in relations.items():
            s.equation(f"warm_{side}_{name}", "ijk")[i, j, k].where[stage[k] & ok[i, j] & F & spread] = relation
        s.equation(f"warm_{side}_split", f"{own.name}k")[own, k].where[stage[k] & spread] = Sum(other, fraction) == 1


def enough_area(s: Symbols) -> None:
    """Eqs. 38-40 as inequalities, so that a linearization always faces the right way.

    Two linear rows go with each. No unit does better than across the difference of its two inlets. And a unit has
    the duty that fills the minimum area, by the arithmetic mean difference, which errs on the safe side.
    """
    (Amin,) = s("Amin")
    for units in _units(s):
        (q, area, y), (Co, bigM) = units.variables(s, "q area y"), units.parameters(s, "Co bigM")
        (one, other), most = units.ends, units.largest_duty
        _row(s, units, "area", (q - Co * area * chen_mean(one, other)) / most <= 0)
        _row(s, units, "best", q <= Co * area * units.span)
        _row(s, units, "least", q >= Amin * Co * ((one + other) / 2 - (units.span + bigM) * (1 - y)))


def smooth_cost(s: Symbols) -> None:
    """Eq. 4 with area^c y^(1-c) for area^c, which is the same where y is 0 or 1.

    Its slopes split a unit's cost into a fixed charge and a price for area: at the unit's own area if it exists, and
    at a typical one if it does not. The copy of y keeps the binary itself linear, which DICOPT needs.

    Slopes taken at a small area overprice the same unit at a large one. So some warm-ups use the typical ones alone.
    """
    i, j, m, n, r, Cm, Cn, qs, qw, TAC, cost, scale = s("i j m n r Cm Cn qs qw TAC warm_cost warm_scale")
    (linear,) = s("warm_linear")
    total = Sum([m, j], Cm[m] * qs[m, j]) + Sum([i, n], Cn[n] * qw[i, n])
    for units in _units(s):
        area, y, copy = units.variables(s, "area y warm_y")
        a, b, c, typical = units.parameters(s, "a_pair b_pair c_pair warm_area")
        _row(s, units, "copy", copy == y)
        sized = rpower(area + TRACE * typical, c) * rpower(copy + TRACE, 1 - c) - TRACE * rpower(typical, c)
        tangent = rpower(typical, c) * ((1 - c) * y + c * area / typical)
        total = total + r * units.total(s, a * y + b * (sized.where[~linear] + tangent.where[linear]))
    s.equation("warm_objective", "")[...] = cost == 100 * total / scale
    s.equation("warm_total", "")[...] = TAC == cost * scale / 100  # noqa: SIM300


def declare_easier(s: Symbols) -> gp.Model:
    """The easier model: those rows in place of the paper's on branches, areas and cost."""
    return s.model(EASIER_NAME, _without(s, IMPLIED + REPLACED), "warm_cost")


def typical_sizes(s: Symbols) -> None:
    """The warm-up's scales come from the case. A typical difference is the geometric mean of the least and the most."""
    i, j, m, n, Qh, Qc, Cm, Cn, r, Amin, size, scale = s("i j m n Qh Qc Cm Cn r Amin warm_size warm_scale")
    rough = Sum(j, Qc[j]) * gp.Smax(m, Max(Cm[m], 0)) + Sum(i, Qh[i]) * gp.Smax(n, Max(Cn[n], -Cn[n]))
    for units in _units(s):
        pair = tuple(s(" ".join(units.domain[:2])))
        Co, EMAT, ok, a, b, c = units.parameters(s, "Co EMAT_pair ok a_pair b_pair c_pair")
        (typical,) = s(f"warm_area{units.suffix}")
        typical[pair].where[ok] = Max(Amin, size * units.largest_duty / (Co * sqrt(EMAT * units.span)))
        rough = rough + r * Sum(gp.Domain(*pair).where[ok], a + b * rpower(typical[pair], c))
    scale[...] = rough
    scale[...] = scale + one_if(~scale)


def starting_copies(s: Symbols) -> None:
    """The warm-up starts at the appendix's temperatures, with half of each unit there."""
    for units in _units(s):
        y, copy, area = s(" ".join(name + units.letter for name in ("y", "warm_y", "area")))
        indices, (typical,) = tuple(s(" ".join(units.domain))), units.parameters(s, "warm_area")
        y.l[indices].where[units.possible] = 0.5
        copy.l[indices] = y.l[indices]
        area.l[indices].where[units.possible] = typical / 2


def matching_branches(s: Symbols) -> None:
    """The easier model's network as a point of the paper's. With isothermal mixing, flow divides as duty does."""
    i, j, k, ii, jj, stage, y, q, th, tc, ths, tcs, rh, rc = s("i j k ii jj stage y q th tc ths tcs rh rc")
    (spread,) = s("warm_spread")
    for binary in s("y ys yw"):
        binary.l[...] = one_if(binary.l[...] > 0.5)
    q.l[i, j, k].where[~y.l[i, j, k]] = 0
    given, taken = Sum(jj, q.l[i, jj, k]), Sum(ii, q.l[ii, j, k])
    rh.l[i, j, k].where[~spread & (given > 0)] = q.l[i, j, k] / given
    rc.l[i, j, k].where[~spread & (taken > 0)] = q.l[i, j, k] / taken
    rh.l[i, j, k].where[given <= 0] = 1 / gp.Card(j)
    rc.l[i, j, k].where[taken <= 0] = 1 / gp.Card(i)
    ths.l[i, j, k].where[stage[k] & ~spread] = th.l[i, k + 1]
    tcs.l[i, j, k].where[stage[k] & ~spread] = tc.l[j, k]
    ths.l[i, j, k].where[stage[k] & ~y.l[i, j, k]] = th.l[i, k]
    tcs.l[i, j, k].where[stage[k] & ~y.l[i, j, k]] = tc.l[j, k + 1]


def matching_differences(s: Symbols) -> None:
    """For a start at a known network: the end differences that Eqs. 29-32 give at the other levels."""
    i, j, k, m, n, stage, hot_end, cold_end = s("i j k m n stage hot_end cold_end")
    dth, dtc, dts, dtw, th, tc, ths, tcs, Tsout, Twout = s("dth dtc dts dtw th tc ths tcs Tsout Twout")
    y, ys, yw, bigM, bigM_s, bigM_w = s("y ys yw bigM bigM_s bigM_w")
    dth.l[i, j, k].where[stage[k]] = th.l[i, k] - tcs.l[i, j, k] + bigM[i, j] * (1 - y.l[i, j, k])
    dtc.l[i, j, k].where[stage[k]] = ths.l[i, j, k] - tc.l[j, k + 1] + bigM[i, j] * (1 - y.l[i, j, k])
    dts.l[m, j] = Tsout[m] - gp.Sum(k.where[hot_end[k]], tc.l[j, k]) + bigM_s[m, j] * (1 - ys.l[m, j])
    dtw.l[i, n] = gp.Sum(k.where[cold_end[k]], th.l[i, k]) - Twout[n] + bigM_w[i, n] * (1 - yw.l[i, n])
    dts_out, dtw_out, left_h, left_c, soft_h, soft_c = s("dts_out dtw_out left_h left_c soft_h soft_c")
    heater, cooler = soft_differences(s, left_h.l, left_c.l, ys.l, yw.l)
    dts_out.l[m, j].where[soft_c[j]] = heater
    dtw_out.l[i, n].where[soft_h[i]] = cooler


LEAN_EQUATIONS = (latent_balances,)
EASIER_EQUATIONS = (warm_symbols, fewer_stages, branch_ends, enough_flow, enough_area, smooth_cost)
EASIER_LEVELS = (typical_sizes, starting_copies)
HANDOVER = (matching_branches, matching_differences)
