"""Assembling networks from the sub-networks of others."""

import numpy as np
from pytest import approx

from gamshen._search.encoding.problem import encode
from gamshen._search.evolution.chain import Chain
from gamshen._search.evolution.pool import Pool
from gamshen._search.kernels.state.layout import PLAN
from gamshen._search.plans.starts import utilities_only

from ..generate import random_case

HEATER, COOLER = 4, 5


def harvest(pool, *units):
    plan = np.zeros(len(units), PLAN)
    plan["hot"], plan["cold"], costs = zip(*units, strict=True)
    pool.harvest(plan, np.array(costs, float))


def test_the_good_halves_of_two_poor_networks_make_a_better_one():
    pool = Pool(4, 6, False)
    harvest(pool, (0, 2, 3), (HEATER, 2, 1), (1, COOLER, 9), (HEATER, 3, 9))
    harvest(pool, (0, COOLER, 8), (HEATER, 2, 8), (1, 3, 5))
    harvest(pool, (0, 3, 6), (1, 3, 2), (1, 2, 2))
    assert pool.assembled(under=10.0)[["hot", "cold"]].tolist() in ([(0, 2), (4, 2), (1, 3)], [(1, 3), (0, 2), (4, 2)])
    assert pool.assembled(under=8.9) is None


def test_an_empty_pool_has_nothing_to_offer():
    assert Pool(4, 6, False).assembled(under=np.inf) is None


def test_an_assembled_plan_costs_no_more_than_any_state_that_it_came_from():
    problem = encode(random_case(1, streams=14, periods=1), "joint")
    pool, totals = Pool(14, problem.width, False), []
    for seed in range(4):
        chain = Chain(problem, utilities_only(problem), seed)
        chain.anneal(5000, 0.1 * problem.step_cost, 200.0, 0.0)
        plan, costs = chain.present()
        pool.harvest(plan, costs)
        totals.append(costs.sum())
        assert totals[-1] == approx(chain._search.now["cost"])
    assembled = Chain(problem, pool.assembled(under=np.inf))
    assert assembled.has_stages
    assert assembled.best_cost <= min(totals) * (1 + 1e-6)
