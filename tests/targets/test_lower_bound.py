"""The lower bound meets the cost where the best design is known, and never passes that of a sound design."""

import math
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from scipy.optimize import linprog

from gamshen._core.case import Case, CostLaw, Period, Settings, Stream, Utility
from gamshen._core.network import Network, Unit
from gamshen._errors import InfeasibleError
from gamshen._input.read import read_workbook
from gamshen._options import Options
from gamshen._paper.examples import example_case
from gamshen._paper.published import published
from gamshen._studies.solve import synthesize
from gamshen._targets.lower_bound import lower_bound
from gamshen._targets.transport import Transport, dual_prices
from gamshen._targets.unit_count import fewest_units

from ..generate import awkward_case, random_case
from ..output.plots.studies import study_of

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
