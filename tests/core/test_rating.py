import math
import random
from dataclasses import replace
from itertools import pairwise

import pytest
from pytest import approx

from gamshen._core.fluids import Stream
from gamshen._core.heat_transfer import mean_difference
from gamshen._core.network import Unit

from ..build import plant, rated, stream

PAIR = [stream("H", 500, 400), stream("C", 350, 450)]
SPLIT = [stream("H", 500, 400, 20), stream("C", 300, 420), stream("D", 300, 380)]


def faults(network):
    return [(violation.kind, approx(violation.size, rel=1e-4)) for violation in network.violations]


def test_one_exchanger_by_hand():
    network = rated(plant(PAIR), [Unit("H", "C", 1, 1000)])
    assert network.units[0].end_differences == (50, 50)
    assert [(own.heat_capacity, own.slope) for own in PAIR] == [(10, -0.1), (10, 0.1)]
    assert network.area == approx(1000 / (0.5 * 50))
    assert network.tac == approx(0.1 * (1000 + 100 * 40))
    assert not network.violations


def test_hot_streams_rise_through_the_stages_and_cold_streams_fall():
    units = [Unit("H", "C", 1, 600), Unit("H", "Water", 2, 400, 1, None), Unit("Steam", "C", 0, 400, None, 1)]
    network = rated(plant(PAIR), units, "paper")
    assert [(u.hot.t_in, u.hot.t_out, u.cold.t_in, u.cold.t_out) for u in network.units] == [
        (500, 440, 350, 410),
        (440, 400, 280, 290),
        (600, 600, 410, 450),
    ]
    assert network.operating_cost == 400 * 100 + 400 * 10
    assert [network.duty(kind) for kind in ("exchanger", "heater", "cooler")] == [600, 400, 400]


def test_branches_mix_at_different_temperatures():
    network = rated(plant(SPLIT), [Unit("H", "C", 1, 1200, 0.5), Unit("H", "D", 1, 800, 0.5)])
    assert [(unit.hot.t_out, unit.hot.t_mixed) for unit in network.units] == [(380, 400), (420, 400)]
    assert not network.violations


def test_only_the_papers_method_keeps_a_branch_from_passing_the_target():
    units = [Unit("H", "C", 1, 1200, 0.5), Unit("H", "D", 1, 800, 0.5)]
    assert faults(rated(plant(SPLIT), units, "paper")) == [("branch", 20)]


def test_a_condensing_stream_keeps_its_temperature():
    case = plant([Stream("H", True, 480, 480, 1000), PAIR[1]], lmtd="exact")
    assert rated(case, [Unit("H", "C", 1, 1000)]).area == approx(1000 / (0.5 * 100 / math.log(130 / 30)))


@pytest.mark.parametrize(
    ("case", "units", "method", "expected"),
    [
        (plant(PAIR), [Unit("H", "C", 1, 990)], "joint", [("balance", 10), ("balance", 10)]),
        (plant(PAIR, emat=53), [Unit("H", "C", 1, 1000)], "joint", [("approach", 3)]),
        (plant(PAIR, max_area=30), [Unit("H", "C", 1, 1000)], "joint", [("area", 10)]),
        (plant(PAIR, min_area=45), [Unit("H", "C", 1, 1000)], "paper", [("area", 5)]),
        (plant(PAIR, min_area=45), [Unit("H", "C", 1, 1000)], "joint", []),
        (plant(PAIR, forbidden=[("H", "C")]), [Unit("H", "C", 1, 1000)], "joint", [("structure", 1000)]),
        (plant(PAIR, default_u=None), [Unit("H", "C", 1, 1000)], "joint", [("structure", 1000)]),
        (plant(PAIR), [Unit("H", "C", 2, 1000)], "paper", [("structure", 1000)]),
        (plant(SPLIT), [Unit("H", "C", 1, 1200, 0.7), Unit("H", "D", 1, 800, 0.5)], "joint", [("fractions", 0.2)]),
    ],
)
def test_each_broken_limit_is_reported_with_its_size(case, units, method, expected):
    assert faults(rated(case, units, method)) == expected


def test_the_papers_method_has_each_match_once():
    half = Unit("H", "C", 1, 500, 0.5, 0.5)
    (violation,) = rated(plant(PAIR), [half, half], "paper").violations
    assert (violation.message, violation.match) == ("H-C in stage 1 appears 2 times", half.match)


def test_a_temperature_cross_has_no_area():
    network = rated(plant([stream("H", 440, 340), PAIR[1]]), [Unit("H", "C", 1, 1000)])
    assert network.area == math.inf
    assert faults(network) == [("approach", 20)]


def test_u_comes_from_the_match_then_the_films_then_the_default():
    filmed = [replace(PAIR[0], h=1.0), replace(PAIR[1], h=0.25)]
    cases = plant(filmed, match_u={("H", "C"): 2.0}), plant(filmed), plant([filmed[0], PAIR[1]])
    assert [rated(case, [Unit("H", "C", 1, 1000)]).units[0].coefficient for case in cases] == approx([2, 0.2, 0.5])


def test_chens_mean_lies_between_the_geometric_and_the_exact():
    draw = random.Random(1)
    for _ in range(500):
        a = 10 ** draw.uniform(-2, 3)
        b = a * (1 + 10 ** draw.uniform(-15, 2))
        means = [math.sqrt(a * b), mean_difference(a, b, "chen"), mean_difference(b, a, "exact"), (a + b) / 2]
        assert all(low <= high * (1 + 1e-13) for low, high in pairwise(means))
