"""A solver's round-off is cleaned away. Anything worse gives no network."""

import math
import random

import pytest

from gamshen._core.labels import Labels
from gamshen._gams.answer import read_network

from ..model.cases import ONE_PERIOD, PUBLISHED, cold, hot, levels_of, one_period_levels, plant, rated

FIRST = ("h1", "c1", "k1")


def read(levels, case=ONE_PERIOD):
    def of(name):
        return {key: level for (owner, key), level in levels.items() if owner == name}

    return read_network(case, case.periods[0], Labels(case.periods, case.paper_stages), of, "dicopt")


def duties(network):
    return {unit.match: unit.duty for unit in network.units}


def test_an_exact_answer_is_read_as_it_is():
    network = read(one_period_levels(cheap=True))
    assert set(network.network.units) == set(PUBLISHED.network.units)
    assert network.network.solver == "dicopt"


@pytest.mark.parametrize("seed", range(6))
def test_round_off_is_repaired_within_the_limits(seed):
    """The published network sits on EMAT in two units, so noise breaks approaches as well as balances."""
    chance = random.Random(seed)
    exact = one_period_levels(cheap=True)
    noisy = {
        key: level * (1 + chance.uniform(-2e-5, 2e-5)) + chance.uniform(-1e-6, 1e-6) for key, level in exact.items()
    }
    network = read(noisy)
    assert not network.violations
    assert duties(network) == pytest.approx(duties(PUBLISHED), rel=1e-3)
    assert network.tac == pytest.approx(PUBLISHED.tac, rel=1e-4)


def test_a_trickle_through_an_absent_unit_is_dropped():
    levels, absent = dict(one_period_levels(cheap=True)), ("h1", "c2", "k1")
    levels["y", absent], levels["q", absent] = 9e-6, 0.017
    levels["q", FIRST] -= 0.017
    assert duties(read(levels)) == pytest.approx(duties(PUBLISHED), rel=1e-4)


def test_a_unit_without_duty_is_dropped():
    levels = one_period_levels(cheap=True) | {("ys", ("hu1", "c2")): 1.0, ("qs", ("hu1", "c2")): 1e-9}
    assert duties(read(levels)) == duties(PUBLISHED)


def test_flow_left_in_an_absent_exchanger_is_put_to_use():
    case = plant(hot("H", 450, 330, 1200), cold("C", 350, 470, 1200), cold("D", 460, 500, 400), stages=1)
    rest = ("H", "Water", 2, 600.0), ("Steam", "C", 0, 600.0), ("Steam", "D", 0, 400.0)
    wasteful = rated(case, ("H", "C", 1, 600.0, 0.8), *rest)
    assert read(levels_of(case, wasteful), case).tac == rated(case, ("H", "C", 1, 600.0), *rest).tac < wasteful.tac


def test_flow_that_holds_a_unit_at_the_minimum_area_stays_aside():
    """With its whole flow the exchanger would need 30 m2; with 80 % of it, 37.0 m2."""
    streams = hot("H", 450, 330, 1200), cold("C", 350, 470, 1200), cold("D", 460, 500, 400)
    slow = {("H", "Water"): 0.1, ("Steam", "C"): 0.1, ("Steam", "D"): 0.1}
    case = plant(*streams, stages=1, min_area=35.0, match_u=slow)
    units = ("H", "C", 1, 600.0, 0.8), ("H", "Water", 2, 600.0), ("Steam", "C", 0, 600.0), ("Steam", "D", 0, 400.0)
    assert read(levels_of(case, rated(case, *units)), case).network.units[0].hot_fraction == 0.8


@pytest.mark.parametrize(
    "change",
    [
        {("q", FIRST): 610.0},
        {("q", FIRST): math.nan},
        {("q", FIRST): math.inf},
        {("rh", FIRST): 0.0},
        {("rh", FIRST): math.nan},
        {("y", FIRST): 0.0},
    ],
    ids=str,
)
def test_a_wrong_answer_gives_no_network(change):
    assert read(one_period_levels(cheap=True) | change) is None


def test_an_approach_under_emat_is_not_forgiven():
    """Both streams are used up, so no change of duty can open the approach."""
    streams = hot("H", 450, 330, 1200), cold("C", 320.001, 440.001, 1200)
    case = plant(*streams)
    assert read(levels_of(case, rated(case, ("H", "C", 1, 1200.0))), case) is None


def test_no_records_give_no_network():
    assert read({}) is None
