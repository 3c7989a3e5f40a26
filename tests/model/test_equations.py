"""Each equation that gamspy built, against the paper's, at a point where no two numbers are alike."""

import inspect
import math
import random
import re
from dataclasses import replace
from itertools import product
from pathlib import Path
from types import SimpleNamespace

import pytest

from gamshen._core.fluids import CostLaw, Utility
from gamshen._core.heat_transfer import mean_difference
from gamshen._model.additions import ADDED_BOUNDS, ADDED_EQUATIONS
from gamshen._model.data import model_size
from gamshen._model.equations import EQUATIONS
from gamshen._model.initialization import BOUNDS, LEVELS
from gamshen._model.parameters import PARAMETERS
from gamshen._paper.examples import example_case

from .cases import cold, hot, plant
from .harness.problem import period_problem

# Period 2 of Example 1, with three stages, two utilities of each kind and three cost laws. All count from 1.
Thin, Thout, Fh, hh = {1: 630, 2: 570}, {1: 380, 2: 340}, {1: 10.2, 2: 20.5}, {1: 1.03, 2: 1.04}
Tcin, Tcout, Fc, hc = {1: 390, 2: 340}, {1: 630, 2: 520}, {1: 15, 2: 13.5}, {1: 1.02, 2: 1.05}
Tsin, Tsout, Cm, hs = {1: 680, 2: 720}, {1: 675, 2: 660}, {1: 150, 2: 170}, {1: 5, 2: 3}
Twin, Twout, Cn, hw = {1: 300, 2: 280}, {1: 320, 2: 295}, {1: 53, 2: 71}, {1: 0.9, 2: 0.7}
LAWS = CostLaw(900, 4333, 0.6), CostLaw(700, 3000, 0.7), CostLaw(500, 2000, 0.8)
R, AMIN, NOK = 0.1, 1.5, 3
TWO, STAGES = (1, 2), (1, 2, 3)
PREFIXES = {"i": "h", "j": "c", "k": "k", "m": "hu", "n": "cu"}
DOMAINS = {"th": "ik", "tc": "jk", "tac": ""}
DOMAINS |= dict.fromkeys(["y", "q", "area", "rh", "rc", "ths", "tcs", "dth", "dtc"], "ijk")
DOMAINS |= dict.fromkeys(["ys", "qs", "areas", "dts"], "mj") | dict.fromkeys(["yw", "qw", "areaw", "dtw"], "in")


def generic_case(**settings):
    example = example_case(1)
    utilities = [Utility(f"HU{m}", True, Tsin[m], Tsout[m], Cm[m], hs[m]) for m in TWO]
    utilities += [Utility(f"CU{n}", False, Twin[n], Twout[n], Cn[n], hw[n]) for n in TWO]
    laws = dict(zip(("exchanger_law", "heater_law", "cooler_law"), LAWS, strict=True))
    return replace(
        example,
        periods=(replace(example.periods[1], share=1.0, utilities=tuple(utilities)),),
        settings=replace(example.settings, stages=NOK, min_area=AMIN, **laws, **settings),
    )


def labels(domain, numbers):
    return tuple(f"{PREFIXES[index]}{number}" for index, number in zip(domain, numbers, strict=True))


def chen(a, b):
    return (a * b * (a + b) / 2) ** (1 / 3)


def overall(h, other):
    """Eqs. 1-3."""
    return 1 / (1 / h + 1 / other)


def objective(v):
    def capital(law, y, area):
        # Less what a millionth of a square metre costs, for a unit that is absent.
        return R * (law.fixed * y + law.coefficient * ((area + 1e-6) ** law.exponent - 1e-6**law.exponent * (1 - y)))

    return (
        sum(capital(LAWS[0], v.y(*e), v.area(*e)) for e in product(TWO, TWO, STAGES))
        + sum(capital(LAWS[1], v.ys(m, j), v.areas(m, j)) + Cm[m] * v.qs(m, j) for m, j in product(TWO, TWO))
        + sum(capital(LAWS[2], v.yw(i, n), v.areaw(i, n)) + Cn[n] * v.qw(i, n) for i, n in product(TWO, TWO))
    )


def paper(v, mean=chen):
    """By number: the indices, then the left side, the relation and the right side. F and L are k = 1 and NOK + 1."""
    qh = {i: Fh[i] * (Thin[i] - Thout[i]) for i in TWO}
    qc = {j: Fc[j] * (Tcout[j] - Tcin[j]) for j in TWO}
    both = list(product(TWO, STAGES))
    return {
        4: ("", lambda: (v.tac(), "eq", objective(v))),
        5: ("i", lambda i: (qh[i], "eq", sum(v.q(i, j, k) for j, k in both) + v.qw(i, 1) + v.qw(i, 2))),
        6: ("j", lambda j: (qc[j], "eq", sum(v.q(i, j, k) for i, k in both) + v.qs(1, j) + v.qs(2, j))),
        7: ("ik", lambda i, k: ((v.th(i, k) - v.th(i, k + 1)) * Fh[i], "eq", v.q(i, 1, k) + v.q(i, 2, k))),
        8: ("jk", lambda j, k: ((v.tc(j, k) - v.tc(j, k + 1)) * Fc[j], "eq", v.q(1, j, k) + v.q(2, j, k))),
        9: ("ijk", lambda i, j, k: ((v.th(i, k) - v.ths(i, j, k)) * v.rh(i, j, k) * Fh[i], "eq", v.q(i, j, k))),
        10: ("ijk", lambda i, j, k: ((v.tcs(i, j, k) - v.tc(j, k + 1)) * v.rc(i, j, k) * Fc[j], "eq", v.q(i, j, k))),
        11: ("ik", lambda i, k: (v.rh(i, 1, k) + v.rh(i, 2, k), "eq", 1)),
        12: ("jk", lambda j, k: (v.rc(1, j, k) + v.rc(2, j, k), "eq", 1)),
        13: ("ik", lambda i, k: (sum(v.rh(i, j, k) * v.ths(i, j, k) for j in TWO), "eq", v.th(i, k + 1))),
        14: ("jk", lambda j, k: (sum(v.rc(i, j, k) * v.tcs(i, j, k) for i in TWO), "eq", v.tc(j, k))),
        15: ("iF", lambda i, k: (v.th(i, k), "eq", Thin[i])),
        16: ("jL", lambda j, k: (v.tc(j, k), "eq", Tcin[j])),
        17: ("ik", lambda i, k: (v.th(i, k), ">=", v.th(i, k + 1))),
        18: ("jk", lambda j, k: (v.tc(j, k), ">=", v.tc(j, k + 1))),
        19: ("iL", lambda i, k: (v.th(i, k), ">=", Thout[i])),
        20: ("jF", lambda j, k: (v.tc(j, k), "<=", Tcout[j])),
        21: ("iL", lambda i, k: ((v.th(i, k) - Thout[i]) * Fh[i], "eq", v.qw(i, 1) + v.qw(i, 2))),
        22: ("jF", lambda j, k: ((Tcout[j] - v.tc(j, k)) * Fc[j], "eq", v.qs(1, j) + v.qs(2, j))),
        23: ("ijk", lambda i, j, k: (v.q(i, j, k), "<=", v.y(i, j, k) * min(qh[i], qc[j]))),
        24: ("mj", lambda m, j: (v.qs(m, j), "<=", v.ys(m, j) * (qc[1] + qc[2]))),
        25: ("in", lambda i, n: (v.qw(i, n), "<=", v.yw(i, n) * (qh[1] + qh[2]))),
        26: ("ijk", lambda *e: (v.area(*e), ">=", AMIN * v.y(*e))),
        27: ("mj", lambda *e: (v.areas(*e), ">=", AMIN * v.ys(*e))),
        28: ("in", lambda *e: (v.areaw(*e), ">=", AMIN * v.yw(*e))),
        **end_differences(v),
        **areas(v, mean),
    }


def end_differences(v):
    def absent(i, j, k):
        # H2 can leave at 340 K where C1 reaches 630 K, and H1 at 380 K: there the printed big-M falls short.
        big_m = {(1, 1): 260, (1, 2): 630 - 340, (2, 1): 300, (2, 2): 570 - 340}[i, j]
        return big_m * (1 - v.y(i, j, k))

    def heater(m, j, k):
        return v.dts(m, j), "eq", Tsout[m] - v.tc(j, k) + (Tsin[m] - Tcin[j]) * (1 - v.ys(m, j))

    def cooler(i, n, k):
        return v.dtw(i, n), "eq", v.th(i, k) - Twout[n] + (Thin[i] - Twin[n]) * (1 - v.yw(i, n))

    return {
        29: ("ijk", lambda i, j, k: (v.dth(i, j, k), "eq", v.th(i, k) - v.tcs(i, j, k) + absent(i, j, k))),
        30: ("ijk", lambda i, j, k: (v.dtc(i, j, k), "eq", v.ths(i, j, k) - v.tc(j, k + 1) + absent(i, j, k))),
        31: ("mjF", heater),
        32: ("inL", cooler),
    }


def areas(v, mean):
    def exchanger(i, j, k):
        return v.q(i, j, k), "eq", overall(hh[i], hc[j]) * v.area(i, j, k) * mean(v.dth(i, j, k), v.dtc(i, j, k))

    def heater(m, j):
        return v.qs(m, j), "eq", overall(hs[m], hc[j]) * v.areas(m, j) * mean(v.dts(m, j), Tsin[m] - Tcout[j])

    def cooler(i, n):
        return v.qw(i, n), "eq", overall(hh[i], hw[n]) * v.areaw(i, n) * mean(v.dtw(i, n), Thout[i] - Twin[n])

    return {38: ("ijk", exchanger), 39: ("mj", heater), 40: ("in", cooler)}


def at_random_point(case, **same):
    """The model's rows, and the point as functions of index numbers."""
    with period_problem(case, case.periods[0]) as problem:
        chance = random.Random(0)
        point = {key: same.get(key[0], chance.uniform(2, 90)) for key in problem.variables()}
        rows = problem.rows(point)
    return rows, SimpleNamespace(
        **{name: lambda *at, name=name: point[name, labels(DOMAINS[name], at)] for name in DOMAINS}
    )


def check(rows, number, domain, relation, tolerance):
    built = {row.key: row for row in rows if int(row.name[2:4]) == number}
    ranges = [{"k": STAGES, "F": (1,), "L": (NOK + 1,)}.get(index, TWO) for index in domain]
    expected = {labels(re.sub("[FL]", "k", domain), at): relation(*at) for at in product(*ranges)}
    assert built.keys() == expected.keys()
    for key, (left, sense, right) in expected.items():
        assert built[key].sense == sense
        assert (built[key].left, built[key].right) == pytest.approx((left, right), rel=tolerance)


@pytest.fixture(scope="module")
def generic():
    return at_random_point(generic_case())


ROW_NUMBERS = [*range(4, 33), 38, 39, 40]


@pytest.mark.parametrize("number", ROW_NUMBERS)
def test_equation_is_the_papers(generic, number):
    rows, v = generic
    check(rows, number, *paper(v)[number], 1e-12)


def test_there_is_no_other_equation(generic):
    assert sorted(int(name[2:4]) for name in {row.name for row in generic[0]}) == ROW_NUMBERS


@pytest.mark.parametrize("ends", [{}, {"dth": 25.0, "dtc": 25.0}, {"dth": 25.0, "dtc": 25.000001}])
def test_exact_log_mean_takes_the_place_of_chens(ends):
    rows, v = at_random_point(generic_case(lmtd="exact"), **ends)
    assert not [row for row in rows if "chen" in row.name]
    for number, (domain, relation) in areas(v, lambda a, b: mean_difference(a, b, "exact")).items():
        check(rows, number, domain, relation, 2e-8)


def test_two_by_two_by_two_has_the_papers_101_variables():
    case = example_case(1)
    with period_problem(case, case.periods[0]) as problem:
        variables = problem.variables()
        assert (len(variables), sum(variable.is_binary for variable in variables.values())) == (101, 12)
        assert len(problem.rows(dict.fromkeys(variables, 1.0))) == 121
    assert model_size(case, case.periods[0]) == (121, 101)


def test_size_is_known_without_building_the_model(generic):
    case = generic_case()
    assert model_size(case, case.periods[0]).equations == len(generic[0])
    case = plant(hot("A", 450, 330, 900), hot("B", 440, 320, 700), hot("C", 430, 340, 800), cold("D", 310, 400, 900))
    with period_problem(case, case.periods[0]) as problem:
        ones = dict.fromkeys(problem.variables(), 1.0)
        assert model_size(case, case.periods[0]) == (len(problem.rows(ones)), len(ones))


def test_binaries_appear_linearly_as_dicopt_needs():
    case = generic_case()
    with period_problem(case, case.periods[0]) as problem:
        variables, chance = problem.variables(), random.Random(1)

        def effect_of_binaries():
            point = {key: chance.uniform(2, 90) for key in variables}
            ends = [
                problem.rows(point | {key: y for key in point if variables[key].is_binary}) for y in (0.0, 0.3, 1.0)
            ]
            return [
                [row.left - row.right - (zero.left - zero.right) for row, zero in zip(rows, ends[0], strict=True)]
                for rows in ends[1:]
            ]

        (part, whole), (_, elsewhere) = effect_of_binaries(), effect_of_binaries()
    assert part == pytest.approx([0.3 * change for change in whole], abs=1e-6)
    assert whole == pytest.approx(elsewhere, abs=1e-6)
    assert math.fsum(map(abs, whole)) > 0


def numbers_in(text):
    found = re.match(r"(\d+)(?:-(\d+))?", text)
    return range(int(found[1]), int(found[2] or found[1]) + 1)


def test_every_number_has_a_function_and_the_manual_names_it():
    manual = (Path(__file__).parents[2] / "docs" / "model.md").read_text(encoding="utf-8")
    listed = {
        (n, name) for row, name in re.findall(r"^\| (\d[\d-]*) \|.*?`(\w+)`", manual, re.M) for n in numbers_in(row)
    }
    steps = (*PARAMETERS, *EQUATIONS, *ADDED_EQUATIONS, *BOUNDS, *ADDED_BOUNDS, *LEVELS)
    titles = {step.__name__: re.match(r"Eqs?\. (\d[\d-]*)", inspect.getdoc(step)) for step in steps}
    coded = {(n, name) for name, title in titles.items() if title for n in numbers_in(title[1])}
    assert {n for n, _ in coded} == set(range(1, 46))
    assert listed == coded
    assert [name for name in titles if f"`{name}`" not in manual] == []
