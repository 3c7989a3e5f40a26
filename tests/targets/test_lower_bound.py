"""The lower bound meets the cost where the best design is known, and never passes that of a sound design."""

import math
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from scipy.optimize import linprog

from gamshen._core.case import Case, Installed, MatchRule, Period, Settings
from gamshen._core.fluids import CostLaw, OwnLaw, Segment, Stream, Utility
from gamshen._core.network import Network, Unit
from gamshen._errors import InfeasibleError
from gamshen._input.read import read_workbook
from gamshen._options import Options
from gamshen._paper.examples import example_case
from gamshen._paper.published import published
from gamshen._search.solver import JointSearch
from gamshen._search.workers import Workers
from gamshen._studies.solve import synthesize
from gamshen._targets.lower_bound import lower_bound
from gamshen._targets.transport import Transport, dual_prices
from gamshen._targets.unit_count import fewest_units

from ..generate import awkward_case, random_case, wild_case
from ..output.plots.studies import study_of
from .designs import equipped_designs, tight_designs

LAW = CostLaw(1000.0, 100.0, 0.8)
STEAM = Utility("Steam", True, 500.0, 500.0, 100.0)
COOLANT = Utility("Coolant", False, 300.0, 300.0, 10.0)
CONDENSING = Stream("H", True, 400.0, 400.0, 1000.0)
BOILING = Stream("C", False, 380.0, 380.0, 1000.0)


def plant(*streams, utilities=(STEAM, COOLANT), forbidden=(), **settings):
    usual = Settings(10.0, 0.5, LAW, LAW, LAW, default_u=1.0)
    period = Period("Only", 1.0, streams, utilities)
    return Case("test", (period,), replace(usual, **settings), forbidden=frozenset(forbidden))


def just_under(bound, cost, by=1e-3):
    return cost - by * abs(cost) <= bound <= cost


def assert_holds(bound, design):
    assert not any(network.violations for network in design.networks)
    assert bound.operating_cost <= design.operating_cost
    assert bound.capital_cost <= design.capital_cost * (1 + 1e-12)
    assert bound.tac <= design.tac


@pytest.mark.parametrize(
    ("case", "capital", "bill"),
    [
        (plant(CONDENSING), LAW.cost(1000 / 100), 10_000),
        (plant(BOILING), LAW.cost(1000 / 120), 100_000),
        (plant(CONDENSING, BOILING), LAW.cost(1000 / 20), 0),
        (plant(CONDENSING, BOILING, emat=20.0), LAW.cost(1000 / 20), 0),
        (plant(CONDENSING, BOILING, utilities=()), LAW.cost(1000 / 20), 0),
        (plant(CONDENSING, min_area=40.0), LAW.cost(40), 10_000),
        (plant(CONDENSING, cooler_law=CostLaw(7000.0, 30.0, 0.5)), 7000 + 30 * math.sqrt(10), 10_000),
        (plant(CONDENSING, cooler_law=CostLaw(1000.0, 30.0, 1.5), min_area=10.0), 1000 + 30 * 10**1.5, 10_000),
        (plant(CONDENSING, cooler_law=CostLaw(0.0, 30.0, 0.5), max_area=2.5), 4 * 30 * math.sqrt(2.5), 10_000),
        (plant(CONDENSING, utilities=(replace(COOLANT, price=-10.0),)), LAW.cost(1000 / 100), -10_000),
        (plant(), 0, 0),
    ],
    ids=[
        *("cooler", "heater", "exchanger", "at EMAT", "no utilities", "minimum area", "own law", "exponent over 1"),
        *("maximum area", "credit", "no streams"),
    ],
)
def test_it_meets_the_best_design_worked_by_hand(case, capital, bill):
    assert just_under(lower_bound(case).tac, 0.5 * capital + bill)


def ruled(case, **rule):
    return replace(case, match_rules={("H", "C"): MatchRule(**rule)})


PAID = replace(STEAM, t_in=350.0, t_out=350.0, credit=40.0)
ZONED = replace(CONDENSING, zone="A"), replace(BOILING, zone="B")
ONE_EXCHANGER = LAW.cost(1000 / 20)
BY_HAND = {
    "raised": (plant(CONDENSING, utilities=(PAID, COOLANT)), LAW.cost(1000 / 50), -40_000),
    "soft and unused": (plant(replace(CONDENSING, must_reach=400.0)), 0, 0),
    "own U": (plant(CONDENSING, utilities=(replace(COOLANT, u=0.1),)), LAW.cost(100), 10_000),
    "fouling": (
        plant(replace(CONDENSING, h=2.0, fouling=1.0), utilities=(replace(COOLANT, h=2.0),)),
        LAW.cost(20),
        10_000,
    ),
    "a utility's law": (
        plant(BOILING, utilities=(replace(STEAM, law=OwnLaw(9000.0)),)),
        8000 + LAW.cost(1000 / 120),
        100_000,
    ),
    "efficiency and CO2": (
        plant(BOILING, utilities=(replace(STEAM, efficiency=0.5, co2=0.2),), co2_price=10.0, hours_per_year=5000.0),
        LAW.cost(1000 / 120),
        220_000,
    ),
    "a match's law": (ruled(plant(CONDENSING, BOILING), law=OwnLaw(10.0)), ONE_EXCHANGER - 990, 0),
    "a match's approach": (ruled(plant(CONDENSING, BOILING, emat=30.0), approach=20.0), ONE_EXCHANGER, 0),
    "contributions": (plant(replace(CONDENSING, contribution=5.0), BOILING, emat=30.0), ONE_EXCHANGER, 0),
    "zone crossing": (plant(*ZONED, zone_crossing_cost=700.0), ONE_EXCHANGER + 700, 0),
}


@pytest.mark.parametrize("name", BY_HAND)
def test_it_meets_the_best_design_of_each_kind_of_real_plant(name):
    case, capital, bill = BY_HAND[name]
    assert just_under(lower_bound(case).tac, 0.5 * capital + bill)


WARM_WATER = Utility("Water", False, 300.0, 395.0, 1.0)
VAPOUR = Stream.of("H", True, [Segment(440.0, 385.0, 110.0), Segment(385.0, 385.0, 900.0)])


@pytest.mark.parametrize(
    ("case", "bill"),
    [
        (plant(CONDENSING, utilities=(replace(PAID, max_duty=300.0), COOLANT)), -300 * 40 + 700 * 10),
        (plant(BOILING, utilities=(replace(STEAM, name="Waste", price=1.0, max_duty=200.0), STEAM)), 200 + 80_000),
        (plant(CONDENSING, utilities=(WARM_WATER, COOLANT)), 10_000),
        (plant(*ZONED, between_zones=False), 110_000),
        (plant(VAPOUR, BOILING), 900 * 100 + 910 * 10),
        (plant(Stream("H", True, 400.0, 320.0, 800.0, must_reach=350.0)), 500 * 10),
    ],
    ids=["capped credit", "capped steam", "rigid outlet", "zones apart", "segments", "must reach"],
)
def test_it_meets_the_least_bill_worked_by_hand(case, bill):
    assert just_under(lower_bound(case).operating_cost, bill)


def test_it_holds_for_a_utility_that_stops_short():
    case = plant(CONDENSING, utilities=(replace(WARM_WATER, flexible=True), COOLANT))
    design = study_of(case, [Network((Unit("H", "Water", 2, 1000.0, 1.0, None, utility_span=0.9),), "typed")]).design
    assert_holds(lower_bound(case), design)


def test_it_holds_for_a_branch_that_runs_ahead_into_a_better_segment():
    # Half of the stream passes both segments and mixes back, so that only 50 kW meets the poor film.
    oil = Stream.of("H", True, [Segment(400.0, 390.0, 100.0, 0.001), Segment(390.0, 380.0, 100.0, 10.0)])
    case = plant(oil, utilities=(replace(COOLANT, h=10.0),), cooler_law=CostLaw(0.0, 100.0, 1.0))
    units = Unit("H", "Coolant", 1, 100.0, 0.5, None), Unit("H", "Coolant", 2, 100.0, 1.0, None)
    design = study_of(case, [Network(units, "typed")]).design
    assert design.total_area < 0.6 * 100 / (0.001 * 100)
    assert_holds(lower_bound(case), design)


def test_a_retrofit_is_bounded_by_its_bill_alone():
    case = replace(plant(CONDENSING), existing=(Installed("E1", 50.0, (Unit("H", "Coolant", 1, 0.0),)),))
    bound = lower_bound(case)
    assert just_under(bound.tac, 10_000) and bound.capital_cost == 0


def test_a_stream_of_next_to_no_duty_costs_its_device_and_spoils_nothing():
    law, speck = CostLaw(5000.0, 100.0, 0.8), Stream("Speck", False, 310.0, 320.0, 1e-9)
    bound = lower_bound(plant(CONDENSING, speck, cooler_law=law, heater_law=law, min_area=0.0))
    assert just_under(bound.tac, 0.5 * (law.cost(10) + 1000) + 10_000, by=0.01)


def test_it_holds_for_wild_plants_under_limits_that_their_designs_just_meet():
    for design in tight_designs():
        assert_holds(lower_bound(design.case), design)
        assert lower_bound(design.as_installed()).tac <= design.operating_cost


def test_it_holds_with_shells_cost_factors_and_existing_approach():
    for design in equipped_designs()[::2]:
        assert_holds(lower_bound(design.case), design)


def test_it_follows_a_cost_factor_under_1():
    cheap = plant(replace(CONDENSING, cost_factor=0.5), utilities=(replace(COOLANT, cost_factor=0.25),))
    assert just_under(lower_bound(cheap).capital_cost, 0.5 * 0.5 * LAW.cost(10))


def test_many_small_shells_are_cheaper_under_an_exponent_above_1():
    law = CostLaw(1000.0, 100.0, 1.5)
    case = plant(CONDENSING, cooler_law=law, min_area=10.0, exchanger_type="shell and tube", max_shells=4)
    assert lower_bound(case).capital_cost == pytest.approx(0.5 * law.cost(10, 4))


@pytest.mark.parametrize("match_rules", [{}, {("H", "C"): MatchRule(approach=25.0)}])
def test_an_existing_device_may_run_closer_than_any_other_approach(match_rules):
    case = replace(plant(CONDENSING, BOILING, emat=30.0, existing_approach=20.0), match_rules=match_rules)
    assert lower_bound(replace(case, existing=(Installed("E1", 50, (Unit("H", "C", 1, 0),)),))).tac <= 0
    assert lower_bound(replace(case, existing=(Installed("E1", 50, (Unit("H", "Coolant", 1, 0),)),))).tac > 100_000


def test_it_nears_the_exact_log_mean_of_a_gliding_stream():
    law = CostLaw(0.0, 100.0, 1.0)
    case = plant(Stream("H", True, 400.0, 320.0, 800.0), utilities=(COOLANT,), cooler_law=law, lmtd="exact")
    assert just_under(lower_bound(case).capital_cost, 0.5 * 100 * 800 / (80 / math.log(5)), by=0.03)


@pytest.mark.parametrize("barrier", [{"forbidden": [("H", "C")]}, {"emat": 20.1}])
def test_a_pair_that_cannot_meet_pays_for_utilities(barrier):
    assert lower_bound(plant(CONDENSING, BOILING, **barrier)).tac > 110_000


def test_cheap_steam_serves_only_as_far_as_it_reaches():
    low = Utility("Low steam", True, 420.0, 420.0, 40.0)
    case = plant(Stream("C", False, 350.0, 450.0, 1000.0), utilities=(STEAM, low))
    assert just_under(lower_bound(case).operating_cost, 600 * 40 + 400 * 100)


def test_periods_pay_their_own_prices_and_share_the_largest_device():
    small = Period("Long", 0.9, (replace(CONDENSING, duty=200.0),), (COOLANT,))
    large = Period("Short", 0.1, (CONDENSING,), (replace(COOLANT, price=30.0),))
    bound = lower_bound(replace(plant(), periods=(small, large)))
    assert just_under(bound.tac, 0.5 * LAW.cost(1000 / 100) + 0.9 * 200 * 10 + 0.1 * 1000 * 30)


def test_it_holds_for_a_design_at_the_edge_of_what_rating_forgives():
    case = plant(CONDENSING, BOILING, emat=20.00009)
    design = study_of(case, [Network((Unit("H", "C", 1, 999.9991),), "typed")]).design
    assert_holds(lower_bound(case), design)


def test_it_holds_for_a_branch_that_passes_its_streams_target():
    streams = Stream("H", True, 400.0, 380.0, 200.0), Stream("C", False, 330.0, 350.0, 200.0)
    design = study_of(plant(*streams), [Network((Unit("H", "C", 1, 200.0, 0.35, 0.35),), "typed")]).design
    assert design.networks[0].units[0].hot.t_out < 345
    assert_holds(lower_bound(design.case), design)


def test_example_1s_least_bill_is_the_published_one():
    assert just_under(lower_bound(example_case(1)).operating_cost, published(1).operating_cost)


@pytest.mark.parametrize(
    ("name", "best_known", "gap"),
    [("example1", 204_233, 0.07), ("example2", 169_796, 0.1), ("example3", 33_844, 0.2), ("bjork_15", 1_490_291, 0.17)],
)
def test_it_is_within_reach_of_the_best_known_designs(name, best_known, gap):
    case = read_workbook(Path(__file__).parents[2] / "benchmarks" / "cases" / f"{name}.xlsx").case
    assert just_under(lower_bound(case).tac, best_known, by=gap)


def test_it_holds_for_the_solvers_designs_of_awkward_plants():
    solved = []
    for case in map(awkward_case, range(24)):
        try:
            study = synthesize(case, Options("joint", "builtin", time_limit=0.1, jobs=1))
        except InfeasibleError:
            continue
        bound = lower_bound(case)
        for design in filter(None, (study.design, study.paper_design, study.without_timesharing)):
            assert_holds(bound, design)
        solved.append(case)
    settings = [case.settings for case in solved]
    assert {s.lmtd for s in settings} == {"chen", "exact"}
    assert any(s.max_area < math.inf for s in settings)
    assert any(s.exchanger_law.exponent > 1 for s in settings)
    assert any(s.heater_law != s.exchanger_law for s in settings)
    assert any(stream.is_isothermal for case in solved for period in case.periods for stream in period.streams)


def test_it_holds_and_can_be_near_for_the_solvers_designs_of_wild_plants():
    gaps = []
    for case in map(wild_case, range(7)):
        design = JointSearch(case, True, None, 0, Workers(1), lambda *_: None).run(math.inf, effort=0.02)
        assert_holds(bound := lower_bound(case), design)
        gaps.append((design.tac - bound.tac) / abs(design.tac))
    assert min(gaps) < 0.1


def test_the_order_of_the_streams_does_not_matter():
    case = random_case(1, streams=7, periods=2)
    turned = replace(case, periods=tuple(replace(p, streams=p.streams[::-1]) for p in reversed(case.periods)))
    assert lower_bound(turned).tac == pytest.approx(lower_bound(case).tac, rel=1e-6)


@pytest.mark.parametrize(
    ("hot", "cold", "units"),
    [([5], [], 1), ([5], [5], 1), ([5], [4], 2), ([5, 7], [7, 5], 2), ([5, 11], [2, 3], 3), ([1] * 10, [1] * 10, 10)],
)
def test_each_balanced_group_of_streams_saves_a_unit(hot, cold, units):
    streams = [replace(CONDENSING, duty=duty) for duty in hot] + [replace(BOILING, duty=duty) for duty in cold]
    assert fewest_units(plant(*streams).periods[0]) == units


@pytest.mark.parametrize("seed", range(20))
def test_transport_prices_come_just_under_the_linear_programs_optimum(seed):
    rng = np.random.default_rng(seed)
    m, n = rng.integers(1, 12, size=2)
    route = np.where(rng.random((m, n)) < 0.3, np.inf, rng.uniform(0, 20, (m, n)))
    supply, demand, dump, buy = (rng.uniform(1, 30, size) for size in (m, n, m, n))
    u, v = dual_prices(Transport(supply, demand, route, dump, buy))

    savings = np.minimum(route - dump[:, None] - buy, 0).ravel()
    sums = np.vstack((np.kron(np.eye(m), np.ones(n)), np.kron(np.ones(m), np.eye(n))))
    optimum = supply @ dump + demand @ buy + linprog(savings, sums, np.concatenate((supply, demand))).fun
    assert just_under(u @ supply + v @ demand, optimum * (1 + 1e-12), by=0.02)
