"""What a real plant adds: the model admits its sound networks at their rated cost, and excludes the others."""

from dataclasses import replace

import pytest

from gamshen._core.case import MatchRule
from gamshen._core.labels import Labels
from gamshen._model.data import period_data

from .cases import REAL_NETWORK, REAL_PLANT, STEAM, WATER, cold, hot, plant, rated
from .harness.ipopt import FixedStructure, structure
from .harness.problem import OBJECTIVE, period_problem
from .test_networks import RECOVERY, C, H, assert_feasible, faults


def test_a_real_plants_data_by_hand():
    period = REAL_PLANT.periods[0]
    data = period_data(REAL_PLANT, period, Labels([period], 2))
    # 90 / 0.8, and 0.2 kg/kWh / 0.8 for 8,000 h at 20 a tonne. Steam is raised for its credit.
    assert data["Cm"] == pytest.approx({("hu1",): 152.5, ("hu2",): 80})
    assert data["Cn"] == {("cu1",): -60, ("cu2",): 10}
    assert (data["soft_h"], data["soft_c"]) == ({("h1",): 1600}, {("c2",): 400})
    assert (data["Qmax_s"], data["Qmax_w"]) == ({("hu2",): 400}, {("cu1",): 400})
    assert data["U"] == {("h1", "c1"): 0.4, ("h1", "c2"): 0.4}
    assert data["EMAT_own"] == {("h1", "c1"): 20, ("h1", "c2"): 20, ("h2", "c1"): 4}
    assert (data["law"], data["a_own"], data["c_own"]) == ({("h2", "c1"): 1}, {}, {("h2", "c1"): 0.7})


def test_a_real_plants_network_is_a_point_that_a_solver_can_improve():
    assert_feasible(REAL_PLANT, REAL_NETWORK)
    with period_problem(REAL_PLANT, REAL_NETWORK.period) as problem:
        problem.start_at(REAL_NETWORK)
        values = FixedStructure(problem, structure(problem)).solve(problem)
        improved = problem.rated(values, "ipopt")
    assert improved.tac == pytest.approx(values[OBJECTIVE], rel=1e-6) and improved.tac < REAL_NETWORK.tac


@pytest.mark.parametrize("lmtd", ["chen", "exact"])
def test_utilities_that_cannot_reach_a_soft_target_may_serve_it(lmtd):
    streams = replace(hot("H", 450, 280, 1700), must_reach=350.0), replace(cold("C", 460, 560, 1000), must_reach=490.0)
    case = plant(*streams, lmtd=lmtd)
    assert_feasible(case, rated(case, ("H", "Water", 2, 1100.0), ("Steam", "C", 0, 300.0)))


def test_joining_two_zones_adds_to_the_cost():
    case = plant(replace(H, zone="A"), replace(C, zone="B"), zone_crossing_cost=5000.0)
    with period_problem(case, case.periods[0]) as problem:
        problem.start_at(rated(case, *RECOVERY))
        assert problem.violations()["eq04_cost", ()] == pytest.approx(0.2 * 5000)


def with_rule(pair, **rule):
    return replace(plant(H, C), match_rules={pair: MatchRule(**rule)})


SOFT = replace(hot("H", 450, 280, 1700), must_reach=350.0)
OIL = replace(STEAM, name="Oil")
BROKEN = {
    "dth.lo": (with_rule(("H", "C"), approach=21.0), RECOVERY),
    "dts.lo": (plant(H, C, utilities=(replace(STEAM, contribution=90.0), WATER)), RECOVERY),
    "least_exchange": (with_rule(("H", "C"), min_duty=801.0), RECOVERY),
    "least_heating": (with_rule(("Steam", "C"), min_duty=401.0), RECOVERY),
    "least_cooling": (with_rule(("H", "Water"), min_duty=401.0), RECOVERY),
    "most_heating": (plant(H, C, utilities=(replace(STEAM, max_duty=399.0), WATER)), RECOVERY),
    "most_cooling": (plant(H, C, utilities=(STEAM, replace(WATER, max_duty=399.0))), RECOVERY),
    "ys.up": (plant(H, C, utilities=(replace(STEAM, max_duty=0.0), WATER)), RECOVERY),
    "y.up": (plant(replace(H, zone="A"), replace(C, zone="B"), between_zones=False), RECOVERY),
    "left_h.up": (plant(SOFT), [("H", "Water", 2, 999.0)]),
    "dtw_out.lo": (plant(SOFT), [("H", "Water", 2, 1550.0)]),
    "heater_branches": (
        plant(C, utilities=(STEAM, OIL), max_branches=1),
        [("Steam", "C", 0, 600.0, None, 0.5), ("Oil", "C", 0, 600.0, None, 0.5)],
    ),
    "hot_branches": (
        plant(H, cold("C", 300, 400, 600), cold("D", 300, 400, 600), max_branches=1, stages=1),
        [("H", "C", 1, 600.0, 0.5), ("H", "D", 1, 600.0, 0.5)],
    ),
}


@pytest.mark.parametrize("broken", BROKEN)
def test_a_network_that_breaks_one_of_our_limits_is_excluded(broken):
    case, units = BROKEN[broken]
    network = rated(case, *units)
    assert network.violations
    with period_problem(case, network.period) as problem:
        problem.start_at(network)
        assert broken in {name for name, _ in faults(problem, kilowatts=1e-6, otherwise=1e-6, cost=0.01)}
