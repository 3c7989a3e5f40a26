"""Bounds and starting levels, worked by hand for Period 1 of Example 1.

H1 650 -> 370 K, H2 590 -> 370 K, C1 410 -> 640 K, C2 350 -> 500 K; steam at 680 K, water 300 -> 320 K; two stages.
"""

import math

import pytest

from .cases import ONE_PERIOD, PUBLISHED, STEAM, WATER, cold, hot, plant
from .harness.problem import period_problem

PAIRS = [("h1", "c1"), ("h1", "c2"), ("h2", "c1"), ("h2", "c2")]


def by_pair(*values):
    """The same in both stages, for H1-C1, H1-C2, H2-C1 and H2-C2."""
    return {(*pair, k): value for pair, value in zip(PAIRS, values, strict=True) for k in ("k1", "k2")}


def by_stage(*values):
    return dict(zip([(*pair, k) for pair in PAIRS for k in ("k1", "k2")], values, strict=True))


def by_boundary(prefix, first, second):
    return {(f"{prefix}{n}", f"k{k}"): t for n, row in ((1, first), (2, second)) for k, t in enumerate(row, 1)}


def exchangers(value):
    return by_pair(*[value] * 4)


def heaters(c1, c2):
    return {("hu1", "c1"): c1, ("hu1", "c2"): c2}


def coolers(h1, h2):
    return {("h1", "cu1"): h1, ("h2", "cu1"): h2}


def each_unit(name, value):
    return {name: exchangers(value), f"{name}s": heaters(value, value), f"{name}w": coolers(value, value)}


BOUNDS = {
    # Eqs. 33-35, with mmt = 2 (650 - 350).
    "dth": exchangers((10, 600)),
    "dtc": exchangers((10, 600)),
    # Eqs. 36-37, each with its big-M on top: 2 (680 - 410), 2 (680 - 350); 2 (650 - 300), 2 (590 - 300).
    "dts": heaters((10, 540), (10, 660)),
    "dtw": coolers((10, 700), (10, 580)),
    # Eqs. 41-45.
    **each_unit("q", (0, math.inf)),
    "rc": exchangers((0, 1)),
    "rh": exchangers((0, 1)),
    # The appendix.
    "th": by_boundary("h", [(370, 650)] * 3, [(370, 590)] * 3),
    "tc": by_boundary("c", [(410, 640)] * 3, [(350, 500)] * 3),
    "ths": by_pair((370, 650), (370, 650), (370, 590), (370, 590)),
    "tcs": by_pair((410, 640), (350, 500), (410, 640), (350, 500)),
    **each_unit("area", (0, 10_000)),
    **each_unit("y", (0, 1)),
    "tac": {(): (-math.inf, math.inf)},
}

# incth = 140 and 110, inctc = 115 and 75.
LEVELS = {
    "th": by_boundary("h", (650, 510, 370), (590, 480, 370)),
    "tc": by_boundary("c", (640, 525, 410), (500, 425, 350)),
    "ths": by_stage(510, 370, 510, 370, 480, 370, 480, 370),
    "tcs": by_stage(755, 640, 575, 500, 755, 640, 575, 500),
    "dth": by_stage(10, -15, 150, 85, -50, -45, 90, 55),
    "dtc": by_stage(10, -15, 150, 85, -50, -45, 90, 55),
    "dts": heaters(40, 180),
    "dtw": coolers(50, 50),
    "rh": exchangers(0.3),
    "rc": exchangers(0.3),
    **each_unit("y", 0),
    **each_unit("q", 0),
    **each_unit("area", 0),
    "tac": {(): 0},
}


@pytest.fixture(scope="module")
def start():
    with period_problem(ONE_PERIOD, ONE_PERIOD.periods[0]) as problem:
        # Nothing of an earlier solve may linger.
        problem.start_at(PUBLISHED)
        problem.model.start_from_appendix(0.3)
        return problem.variables(), problem.point()


@pytest.mark.parametrize("name", BOUNDS)
def test_bounds(start, name):
    assert {key: variable[:2] for (owner, key), variable in start[0].items() if owner == name} == BOUNDS[name]


@pytest.mark.parametrize("name", BOUNDS)
def test_levels(start, name):
    assert {key: level for (owner, key), level in start[1].items() if owner == name} == LEVELS[name]


def upper_bounds(case):
    with period_problem(case, case.periods[0]) as problem:
        return {(name, *key[:2]): variable.upper for (name, key), variable in problem.variables().items()}


def test_area_bound_grows_with_the_duty():
    upper = upper_bounds(plant(hot("H", 450, 330, 300_000), cold("C", 320, 440, 200_000)))
    assert upper["area", "h1", "c1"] == pytest.approx(200_000 / (0.5 * 10))
    assert upper["areas", "hu1", "c1"] == pytest.approx(200_000 / (2 / 3 * 10))
    assert upper["areaw", "h1", "cu1"] == pytest.approx(300_000 / (0.5 * 10))


def test_maximum_area_binds_every_kind_of_unit():
    upper = upper_bounds(plant(hot("H", 450, 330, 300_000), cold("C", 320, 440, 200_000), max_area=750.0))
    assert [bound for key, bound in upper.items() if key[0].startswith("area")] == [750.0] * 3


def test_forbidden_and_impossible_units_are_fixed_at_zero():
    streams = hot("H1", 450, 330, 900), hot("H2", 360, 295, 500), cold("C1", 351, 510, 800), cold("C2", 300, 511, 600)
    upper = upper_bounds(plant(*streams, utilities=(STEAM, WATER), forbidden=[("H1", "C2")]))
    barred = {key for key, bound in upper.items() if bound == 0}
    # H1-C2 is forbidden, H2 starts 9 K above C1, steam is 9 K above C2's target, and water 5 K under H2's.
    # Steam is exactly EMAT above C1's target, which is allowed.
    units = [("", "h1", "c2"), ("", "h2", "c1"), ("s", "hu1", "c2"), ("w", "h2", "cu1")]
    assert barred == {(name + suffix, *pair) for suffix, *pair in units for name in ("y", "area")}
