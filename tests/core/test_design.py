import itertools
import random
from dataclasses import replace

import pytest
from pytest import approx

from gamshen._core.bypass import find_bypass
from gamshen._core.design import build_design
from gamshen._core.fluids import CostLaw
from gamshen._core.heat_transfer import mean_difference
from gamshen._core.network import Network, Unit
from gamshen._core.repiping import with_less_repiping
from gamshen._core.stages import align_stages
from gamshen._studies.reproduce.comparison import published_design

from ..build import plant, rated, stream


def pairs(flows_by_period, **settings):
    """Hn heats Cn across 50 K, in 4 m2 for each kW/K of flow."""
    periods = [
        [s for n, flow in flows.items() for s in (stream(f"H{n}", 500, 400, flow), stream(f"C{n}", 350, 450, flow))]
        for flows in flows_by_period
    ]
    case = plant(*periods, **settings)
    units = [[Unit(f"H{n}", f"C{n}", 1, 100 * flow) for n, flow in flows.items()] for flows in flows_by_period]
    return case, [rated(case, own, period=p) for p, own in enumerate(units)]


def test_the_merge_gives_each_device_the_largest_area_left():
    design = build_design(*pairs([{1: 10, 2: 5}, {1: 3, 2: 8, 3: 1}]), "paper")
    assert [device.area for device in design.devices] == approx([40, 20, 4])
    assert [[unit and unit.match.hot for unit in device.units] for device in design.devices] == [
        ["H1", "H2"],
        ["H2", "H1"],
        [None, "H3"],
    ]
    assert design.capital_cost == approx(0.1 * (3000 + 100 * 64))
    assert [design.overdesign(network) for network in design.networks] == approx([4 / 64, 16 / 64])


def test_without_timesharing_each_match_has_its_device():
    design = build_design(*pairs([{1: 10, 2: 5}, {1: 3, 2: 8}]), "paper", timesharing=False)
    assert [device.area for device in design.devices] == approx([40, 32])
    assert design.changeovers == 0


def test_each_further_match_of_a_device_pays_the_changeover_cost():
    design = build_design(*pairs([{1: 10}, {2: 10}, {1: 10}], changeover_cost=700), "paper")
    assert design.capital_cost == approx(0.1 * (1000 + 100 * 40 + 700))


@pytest.mark.parametrize(("flow", "changeovers"), [(7, 0), (9, 2)])
@pytest.mark.parametrize("kind", ["counter-current", "shell and tube"])
def test_units_stay_on_their_devices_only_where_that_costs_no_area(flow, changeovers, kind):
    merged = build_design(*pairs([{1: 10, 2: 8}, {1: 3, 2: flow}], exchanger_type=kind), "joint")
    calmer = with_less_repiping(merged)
    assert (merged.changeovers, calmer.changeovers) == (2, changeovers)
    assert calmer.tac == merged.tac


def test_after_sparing_repiping_no_swap_that_fits_would_spare_a_changeover():
    draw, spared = random.Random(1), 0
    for _ in range(20):
        merged = build_design(*pairs([{n: draw.uniform(1, 30) for n in range(4)} for _ in range(4)]), "joint")
        once = with_less_repiping(merged)
        assert once.changeovers <= merged.changeovers
        spared += merged.changeovers - once.changeovers
        for large, small in itertools.combinations(once.devices, 2):
            for p in range(4):
                if large.units[p].area <= small.area:
                    a, b = ([unit.match for unit in device.units] for device in (large, small))
                    a[p], b[p] = b[p], a[p]
                    assert len(set(a)) + len(set(b)) >= len(large.matches) + len(small.matches)
    assert spared > 10


def test_a_device_is_never_under_the_minimum_area():
    assert build_design(*pairs([{1: 1}], min_area=6), "joint").total_area == 6


def test_utilities_are_weighted_by_duration_and_cost_laws_keep_devices_apart():
    case = plant([stream("H", 500, 400)], [stream("C", 350, 450)], heater_law=CostLaw(1, 1, 1))
    case = replace(case, periods=tuple(replace(p, share=s) for p, s in zip(case.periods, (0.75, 0.25), strict=True)))
    units = Unit("H", "Water", 2, 1000, 1, None), Unit("Steam", "C", 0, 1000, None, 1)
    design = build_design(case, [rated(case, [unit], period=p) for p, unit in enumerate(units)], "paper")
    assert design.operating_cost == approx(0.75 * 10_000 + 0.25 * 100_000)
    assert len(design.devices) == 2


@pytest.mark.parametrize("seed", range(5))
def test_no_other_assignment_is_cheaper_than_the_merge(seed):
    draw = random.Random(seed)
    flows = [{n: draw.uniform(1, 30) for n in range(3)} for _ in range(3)]
    case, networks = pairs(flows, exchanger_law=CostLaw(500, 100, 0.6))
    orders = itertools.product(itertools.permutations(range(3)), repeat=3)
    cheapest = min(build_design(case, networks, "joint", assignment=order).tac for order in orders)
    assert build_design(case, networks, "joint").tac == approx(cheapest)


def test_the_papers_bypass():
    """Section 4.1: 113.3 m2 where 66.0 is needed takes a cold bypass of 32 %."""
    (service,) = (s for s in published_design(1).services[0] if s.unit.area == approx(66.0, abs=0.1))
    assert service.device.area == approx(113.3, abs=0.1)
    assert service.cold_bypass.fraction == approx(0.32, abs=0.005)


@pytest.mark.parametrize("lmtd", ["chen", "exact"])
def test_a_bypass_holds_the_duty_in_the_installed_area(lmtd):
    case = plant([stream("H", 500, 400), stream("C", 330, 380, 20)], lmtd=lmtd)
    (unit,) = rated(case, [Unit("H", "C", 1, 1000)]).units
    installed = 1.7 * unit.area
    hot_out = 500 - 1000 / (10 * (1 - find_bypass(unit, unit.hot, installed).fraction))
    cold_out = 330 + 1000 / (20 * (1 - find_bypass(unit, unit.cold, installed).fraction))
    assert 0.5 * installed * mean_difference(500 - 380, hot_out - 330, lmtd) == approx(1000)
    assert 0.5 * installed * mean_difference(500 - cold_out, 400 - 330, lmtd) == approx(1000)
    assert find_bypass(unit, unit.hot, unit.area).fraction == 0


def aligned(*periods, last):
    case = plant(*[[stream(name, 500, 400) for name in "ABCXYZ"]] * len(periods))
    networks = [Network(tuple(Unit(*pair, stage, 1.0) for pair, stage in own.items()), "") for own in periods]
    return [{u.hot + u.cold: u.stage for u in network.units} for network in align_stages(case, networks, last)]


def test_a_pair_takes_one_stage_in_all_periods():
    assert aligned({"AX": 1, "AY": 2, "BZ": 3}, {"AY": 1, "BZ": 2}, last=3) == [
        {"AX": 1, "AY": 2, "BZ": 1},
        {"AY": 2, "BZ": 1},
    ]


def test_aligning_keeps_each_streams_order_and_splits_and_the_stage_limit():
    periods = {"AX": 1, "AY": 2, "BY": 2}, {"AY": 1, "AX": 2}
    assert aligned(*periods, last=2) == list(periods)
