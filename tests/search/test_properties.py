"""What must hold for any plant."""

import random
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from gamshen._core.fluids import CostLaw
from gamshen._core.rating import rate_network
from gamshen._errors import InfeasibleError
from gamshen._options import Options
from gamshen._paper.examples import example_case
from gamshen._search.encoding.problem import encode
from gamshen._search.evolution.chain import Chain
from gamshen._search.evolution.finish import best_design
from gamshen._search.plans.starts import utilities_only
from gamshen._studies.solve import synthesize

from ..best_known import BEST_KNOWN
from ..build import plant, solved, stream
from ..generate import awkward_case, random_case


@pytest.mark.parametrize("number", BEST_KNOWN)
def test_the_papers_examples(number):
    periods, published = BEST_KNOWN[number]
    study = synthesize(example_case(number), Options("joint", "builtin"))
    assert [network.tac for network in study.paper_design.networks] == approx(periods, rel=5e-4)
    assert study.paper_design.tac <= published * 1.0005
    assert study.design.tac < min(published, study.paper_design.tac)


def assert_sound(design):
    """Rebuilds the balances and limits from the units alone, besides asking the rating."""
    case, settings = design.case, design.case.settings
    for network, services in zip(design.networks, design.services, strict=True):
        assert not rate_network(case, network.period, network.network, design.method).violations
        for own in network.period.streams:
            exchanged = sum(u.duty for u in network.network.units if own.name in (u.hot, u.cold))
            assert exchanged == approx(own.duty, rel=1e-7)
        assert len({service.device.name for service in services}) == len(services)
        for service in services:
            assert service.unit.match[:2] not in case.forbidden
            assert max(settings.min_area, service.unit.area) <= service.device.area <= settings.max_area * (1 + 1e-6)
        if settings.stages:
            assert all(1 <= u.match.stage <= settings.stages for u in network.units if u.kind == "exchanger")
    assert design.timesharing or design.changeovers == 0


@pytest.mark.parametrize("seed", range(30))
def test_any_plant_gets_a_sound_design_or_a_refusal(seed):
    case, designs = awkward_case(seed), {}
    for method in ("paper", "joint"):
        try:
            designs[method] = solved(case, method, timesharing=seed % 3 > 0)
        except InfeasibleError as refusal:
            assert "Period" in str(refusal) or "No feasible network" in str(refusal)
        else:
            assert_sound(designs[method])
    if "paper" in designs:
        assert designs["joint"].tac <= designs["paper"].tac


@pytest.mark.parametrize("method", ["paper", "joint"])
def test_one_seed_gives_one_result_on_any_number_of_cores(method):
    case = random_case(3, streams=5, periods=2)
    one, three = (solved(case, method, seed=4, jobs=jobs) for jobs in (1, 3))
    assert [n.network for n in one.networks] == [n.network for n in three.networks]


def with_streams(case, change):
    return replace(case, periods=tuple(replace(p, streams=tuple(change(p.streams))) for p in case.periods))


def test_order_and_names_do_not_steer_the_search():
    case = random_case(5, streams=6, periods=1)
    renamed = with_streams(case, lambda own: [replace(s, name=s.name[::-1]) for s in random.Random(0).sample(own, 6)])
    assert solved(renamed, "joint").tac == approx(solved(case, "joint").tac, rel=1e-12)


def test_scaling_flows_and_costs_scales_the_result():
    case, flows, money = random_case(5, streams=6, periods=1), 1000.0, 1e-3
    law = case.settings.exchanger_law
    law = CostLaw(money * law.fixed, money * law.coefficient / flows**law.exponent, law.exponent)
    scaled = with_streams(case, lambda own: [replace(s, duty=flows * s.duty) for s in own])
    (period,) = scaled.periods
    utilities = tuple(replace(u, price=u.price * money / flows) for u in period.utilities)
    settings = replace(case.settings, exchanger_law=law, heater_law=law, cooler_law=law, min_area=flows)
    scaled = replace(scaled, periods=(replace(period, utilities=utilities),), settings=settings)
    assert solved(scaled, "joint").tac == approx(money * solved(case, "joint").tac, rel=1e-6)


@pytest.mark.parametrize("lmtd", ["chen", "exact"])
@pytest.mark.parametrize(("timesharing", "changeover"), [(True, 0.0), (True, 3000.0), (False, 0.0)])
def test_the_kernels_running_cost_is_the_rated_cost(lmtd, timesharing, changeover):
    case = random_case(2, streams=8, periods=3)
    case = replace(case, settings=replace(case.settings, lmtd=lmtd, changeover_cost=changeover))
    problem = encode(case, "joint", timesharing)
    chain = Chain(problem, utilities_only(problem), seed=1)
    start = chain.best_cost
    chain.anneal(3000, 0.1 * problem.step_cost, 100.0, 0.0)
    assert chain.best_cost < 0.8 * start
    polished = Chain(problem, chain.best().plan).polish()
    charges = len(polished.plan) * problem.rules["unit_charge"] + polished.plan["penalty"].sum()
    assert best_design(problem, [chain.best()]).tac == approx(polished.cost - charges, rel=1e-6)


def test_every_run_starts_from_closed_balances(monkeypatch):
    """The kernels keep a balance but do not mend one, so an open one would let them find designs that cannot exist."""
    starts, begin = [], Chain.__init__

    def record(chain, problem, plan, *rest):
        starts.append((problem, plan.copy()))
        begin(chain, problem, plan, *rest)

    monkeypatch.setattr(Chain, "__init__", record)
    streams = [replace(stream("H", 500, 300), must_reach=500.0), stream("C", 350, 380), stream("D", 300, 320)]
    solved(plant(streams, streams[:2]), "joint")
    assert {len(problem.case.periods) for problem, _ in starts} == {1, 2}
    for problem, plan in starts:
        taken = sum(np.bincount(plan[side], plan["duty"], len(problem.nodes)) for side in ("hot", "cold"))
        assert taken[problem.streams] == approx(problem.nodes["duty"][problem.streams])
