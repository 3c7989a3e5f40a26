"""Starting plans by the pinch design method."""

import random
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from gamshen._core.case import Case, Period, Settings
from gamshen._core.fluids import CostLaw, Stream, Utility
from gamshen._core.rating import rate_network
from gamshen._search.encoding.problem import encode
from gamshen._search.evolution.chain import Chain
from gamshen._search.kernels.state.layout import PROCESS, UTILITY
from gamshen._search.plans.networks import to_networks
from gamshen._search.plans.pinch_design import pinch_design

from ..generate import STEAM, WATER, awkward_case, random_case

FREE = CostLaw(1.0, 1e-4, 0.8)


def nearly_free(case, **settings):
    laws = dict(exchanger_law=FREE, heater_law=FREE, cooler_law=FREE)
    return replace(case, settings=replace(case.settings, **laws, **settings))


def loads(problem, plan):
    """Each utility's duty, by name."""
    duties = sum(np.bincount(plan[side], plan["duty"], len(problem.nodes)) for side in ("hot", "cold"))
    return {problem.keys[n].name: duties[n] for n in np.flatnonzero(problem.nodes["kind"] == UTILITY)}


def violations(problem, plan):
    """Of the plan as it stands, with its positions for stages."""
    plan = plan.copy()
    positions = np.where(problem.nodes["kind"][plan["hot"]] == PROCESS, plan["hot_position"], plan["cold_position"])
    plan["stage"] = np.unique(positions, return_inverse=True)[1] + 1
    network = to_networks(problem, plan)[0][0]
    return rate_network(problem.case, problem.case.periods[0], network, "joint").violations


def least_heating(period, emat):
    """The most that cold streams need above any level, beyond what hot ones have there."""
    shifted = [(s, *sorted(t + (-emat if s.is_hot else 0) for t in (s.t_in, s.t_out))) for s in period.streams]
    return max(
        sum((-1 if s.is_hot else 1) * s.heat_capacity * max(0, high - max(low, level)) for s, low, high in shifted)
        for _, *ends in shifted
        for level in ends
    )


def test_a_stream_is_split_at_the_pinch():
    """Above the pinch at 410 / 400 K, two hot streams of 2 and 3 kW/K have one cold one of 6 kW/K to go to."""
    streams = (
        Stream("H1", True, 510.0, 360.0, 300.0, 1.0),
        Stream("H2", True, 510.0, 360.0, 450.0, 1.0),
        Stream("C1", False, 400.0, 500.0, 600.0, 1.0),
    )
    case = Case("", (Period("", 1.0, streams, (STEAM, WATER)),), Settings(10.0, 0.2, FREE, FREE, FREE))
    problem = encode(case, "joint")
    plan = pinch_design(problem, 0)
    assert loads(problem, plan) == approx({"Steam": 100.0, "Water": 250.0}, abs=0.01)
    assert sorted(plan["duty"]) == approx([100, 100, 150, 200, 300], abs=0.01)


@pytest.mark.parametrize("seed", range(4))
def test_with_hardware_nearly_free_a_sound_plan_comes_close_to_the_least_utility(seed):
    case = nearly_free(random_case(seed, streams=30, periods=1))
    problem = encode(case, "joint")
    plan = pinch_design(problem, seed)
    assert not violations(problem, plan)
    heat = sum(stream.duty for stream in case.periods[0].cold_streams)
    assert loads(problem, plan)["Steam"] == approx(max(0, least_heating(case.periods[0], 10.0)), abs=5e-3 * heat)


def test_cheap_steam_is_used_as_far_as_it_reaches():
    """Steam at 460 K can heat from 400 to 450 K, where the hot stream gives 1 of the 4 kW/K."""
    streams = (Stream("H1", True, 460.0, 410.0, 50.0, 1.0), Stream("C1", False, 400.0, 500.0, 400.0, 1.0))
    utilities = (STEAM, WATER, Utility("Low", True, 460.0, 460.0, 50.0, 2.0))
    problem = encode(Case("", (Period("", 1.0, streams, utilities),), Settings(10.0, 0.2, FREE, FREE, FREE)), "joint")
    assert loads(problem, pinch_design(problem, 0)) == approx({"Steam": 200, "Low": 150, "Water": 0}, abs=0.05)


def test_barred_pairs_and_the_stages_are_kept():
    case = nearly_free(random_case(1, streams=20, periods=1), stages=4)
    pairs = [(h.name, c.name) for h in case.periods[0].hot_streams for c in case.periods[0].cold_streams]
    problem = encode(replace(case, forbidden=frozenset(random.Random(0).sample(pairs, 40))), "joint")
    plan = pinch_design(problem, 0)
    names = {(problem.keys[hot].name, problem.keys[cold].name) for hot, cold in plan[["hot", "cold"]].tolist()}
    assert len(names & set(pairs)) >= 5
    assert not names & problem.case.forbidden
    assert Chain(problem, plan).has_stages


@pytest.mark.parametrize("method", ["paper", "joint"])
def test_any_plant_gets_a_plan_whose_balances_close(method):
    for seed in range(40):
        problem = encode(awkward_case(seed).in_period(0), method)
        plan = pinch_design(problem, seed)
        duties = sum(np.bincount(plan[side], plan["duty"], len(problem.nodes)) for side in ("hot", "cold"))
        assert duties[problem.streams] == approx(problem.nodes["duty"][problem.streams])
        assert (plan["duty"] > 0).all()
