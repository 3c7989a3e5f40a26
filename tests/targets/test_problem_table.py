"""The problem table, against published targets, hand calculations and a direct search for the pinch."""

import random
from dataclasses import replace

import numpy as np
import pytest

from gamshen._core.case import Case, Period, Settings
from gamshen._core.fluids import CostLaw, Segment, Stream
from gamshen._core.temperature import FAHRENHEIT
from gamshen._paper.examples import example_case
from gamshen._targets.problem_table import energy_targets, zone_targets

from ..generate import cut, wild_case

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


def test_each_segment_is_shifted_by_its_own_contribution():
    vapour = Stream.of("H", True, [Segment(420, 380, 80, contribution=20), Segment(380, 380, 500, contribution=2)])
    targets = targets_of(vapour, replace(cold(350, 410, 600), contribution=3))
    # Shifted, the cold stream takes 350 kW above the 378 K of condensing, where the vapour has 44 kW.
    assert utilities(targets) == (306, 286)
    assert [pinch.shifted for pinch in targets.pinches] == [378]
    assert pinches(targets) == ((None, 375),)


@pytest.mark.parametrize(
    ("streams", "expected", "recovery"),
    [
        ([replace(hot(500, 300, 2000), must_reach=500), cold(300, 380, 320)], (0, 0), 320),
        ([replace(hot(500, 300, 2000), must_reach=450), cold(300, 380, 320)], (0, 180), 320),
        ([replace(hot(400, 300, 1000), must_reach=400), cold(340, 440, 1000)], (500, 0), 500),
        ([hot(400, 300, 1000), replace(cold(340, 440, 1000), must_reach=350)], (0, 500), 500),
        ([replace(hot(400, 400, 1000), must_reach=400), cold(300, 350, 100)], (0, 0), 100),
        ([replace(hot(400, 300, 100), must_reach=400), replace(cold(300, 350, 100), must_reach=300)], (0, 0), 0),
    ],
)
def test_a_soft_stream_counts_as_far_as_it_must_go_or_saves_a_utility(streams, expected, recovery):
    targets = targets_of(*streams)
    assert utilities(targets) == expected
    assert targets.recovery == pytest.approx(recovery)


def test_a_zone_has_only_its_own_streams():
    streams = replace(hot(400, 350, 100), zone="A"), replace(cold(300, 330, 70), zone="B"), cold(300, 310, 5)
    period = Period("Only", 1.0, streams, ())
    zones = zone_targets(Case("test", (period,), Settings(10.0, 1.0, LAW, LAW, LAW)), period)
    assert {zone: utilities(own) for zone, own in zones.items()} == {"A": (0, 100), "B": (70, 0), None: (5, 0)}
    assert utilities(targets_of(*streams)) == (0, 25)


def test_a_stream_of_next_to_no_duty_makes_no_pinch():
    assert targets_of(hot(500, 400, 300), cold(300, 350, 100), hot(600, 550, 1e-10)).pinches == ()


def deficit_above(case, period, level, is_heating):
    """For heating, hot streams give all that they have and cold ones take what they must. Cooling is the reverse."""
    total = 0.0
    for stream in period.streams:
        left = stream.duty if stream.is_hot == is_heating else stream.least_duty
        for part in stream.segments:
            shift = (case.settings.emat / 2 if part.contribution is None else part.contribution) * (-1) ** stream.is_hot
            duty = min(part.duty, left)
            end = part.t_in + (part.t_out - part.t_in) * duty / part.duty
            total += (-1) ** stream.is_hot * heat_above(hot(part.t_in + shift, end + shift, duty), level)
            left -= duty
    return total


@pytest.mark.parametrize("seed", range(0, 60, 6))
def test_wild_plants_meet_both_targets_at_once_however_they_are_cut(seed):
    for case in map(wild_case, range(seed, seed + 6)):
        period, targets = case.periods[0], energy_targets(case, case.periods[0])
        levels = [0, 999, *(point.temperature + side for point in targets.grand_composite for side in (-1e-8, 1e-8))]
        heating = max(deficit_above(case, period, level, True) for level in levels)
        cooling = max(deficit_above(case, period, level, False) for level in levels)
        cooling -= deficit_above(case, period, 0, False)
        pieces = cut(case, seed)
        for found in (targets, energy_targets(pieces, pieces.periods[0])):
            assert (found.hot_utility, found.cold_utility) == pytest.approx((heating, cooling), abs=1e-4)
