"""The problem table, against published targets, hand calculations and a direct search for the pinch."""

import random

import numpy as np
import pytest

from gamshen._core.case import Case, CostLaw, Period, Settings, Stream
from gamshen._core.temperature import FAHRENHEIT
from gamshen._paper.examples import example_case
from gamshen._targets.problem_table import energy_targets

LAW = CostLaw(0.0, 1.0, 1.0)


def hot(t_in, t_out, duty):
    return Stream("H", True, t_in, t_out, duty)


def cold(t_in, t_out, duty):
    return Stream("C", False, t_in, t_out, duty)


def targets_of(*streams, emat=10.0):
    period = Period("Only", 1.0, streams, ())
    return energy_targets(Case("test", (period,), Settings(emat, 1.0, LAW, LAW, LAW)), period)


def utilities(targets):
    return pytest.approx((targets.hot_utility, targets.cold_utility), abs=1e-7)


def pinches(targets):
    return tuple((pinch.hot, pinch.cold) for pinch in targets.pinches)


def test_example_1_needs_the_published_steam():
    case = example_case(1)
    found = [energy_targets(case, period) for period in case.periods]
    assert [targets.hot_utility for targets in found] == pytest.approx([300, 438, 551])
    assert [targets.cold_utility for targets in found[:2]] == pytest.approx([2100, 1673])
    assert pinches(found[0]) == ((590, 580),)


def test_four_streams_worked_by_hand():
    targets = targets_of(hot(170, 60, 330), hot(150, 30, 180), cold(20, 135, 230), cold(80, 140, 240))
    assert utilities(targets) == (20, 60)
    assert pinches(targets) == ((90, 80),)
    curves = (
        (targets.hot_composite, [(0, 30), (45, 60), (450, 150), (510, 170)]),
        (targets.cold_composite, [(60, 20), (180, 80), (510, 135), (530, 140)]),
        (targets.grand_composite, [(60, 25), (75, 55), (0, 85), (82.5, 140), (80, 145), (20, 165)]),
    )
    for curve, expected in curves:
        np.testing.assert_allclose(curve, expected)


@pytest.mark.parametrize(
    ("streams", "expected"),
    [
        ([], (0, 0)),
        ([hot(400, 350, 100), hot(300, 300, 50)], (0, 150)),
        ([cold(300, 350, 100), cold(400, 420, 50)], (150, 0)),
        ([hot(500, 400, 300), cold(300, 350, 100)], (0, 200)),
        ([hot(500, 400, 100), cold(300, 350, 100)], (0, 0)),
    ],
)
def test_a_threshold_problem_has_no_pinch(streams, expected):
    targets = targets_of(*streams)
    assert utilities(targets) == expected
    assert pinches(targets) == ()


def test_a_condensing_stream_sets_the_pinch():
    targets = targets_of(hot(400, 400, 500), cold(350, 450, 1000))
    assert utilities(targets) == (600, 100)
    assert pinches(targets) == ((400, 390),)
    assert targets.hot_composite == ((0, 400), (500, 400))


def test_condensing_heats_boiling_at_exactly_emat_in_any_unit():
    condensing, boiling = FAHRENHEIT.to_kelvin(230.3), FAHRENHEIT.to_kelvin(212.3)
    assert utilities(targets_of(hot(condensing, condensing, 500), cold(boiling, boiling, 300))) == (0, 200)
    assert utilities(targets_of(hot(condensing, condensing, 500), cold(boiling, boiling, 300), emat=10.01)) == (
        300,
        500,
    )


def test_parallel_curves_are_pinched_at_both_ends():
    targets = targets_of(hot(400, 300, 100), cold(340, 440, 100))
    assert utilities(targets) == (50, 50)
    assert pinches(targets) == ((400, 390), (350, 340))


def heat_above(stream, level):
    low, high = sorted((stream.t_in, stream.t_out))
    return stream.duty * (low > level if low == high else np.clip((high - level) / (high - low), 0, 1))


@pytest.mark.parametrize("seed", range(40))
def test_steam_is_the_largest_deficit_above_any_temperature(seed):
    rng = random.Random(seed)
    streams = []
    for _ in range(rng.randint(1, 9)):
        low, rise, duty = rng.randrange(250, 450, 10), rng.choice((0, 10, 50, 130)), 10 ** rng.uniform(0, 3)
        streams.append(rng.choice((hot(low + rise, low, duty), cold(low, low + rise, duty))))

    def deficit(level):
        return sum(-heat_above(s, level) if s.is_hot else heat_above(s, level - 10) for s in streams)

    steam = max(deficit(level + side) for level in range(240, 610, 10) for side in (-1e-10, 1e-10))
    targets = targets_of(*streams)
    assert utilities(targets) == (steam, steam - deficit(0))
    for level, _ in pinches(targets):
        assert max(deficit(level - 1e-10), deficit(level + 1e-10)) == pytest.approx(steam, abs=1e-7)
    assert utilities(targets_of(*reversed(streams))) == (targets.hot_utility, targets.cold_utility)
