"""One small case with a known answer for each feature beyond the paper's plant, and for existing hardware."""

import math
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from gamshen._core.case import Installed, MatchRule
from gamshen._core.fluids import CostLaw, OwnLaw, Segment, Stream, Utility
from gamshen._core.network import Unit
from gamshen._errors import InfeasibleError
from gamshen._search.encoding.problem import encode, one_period
from gamshen._search.evolution.chain import Chain
from gamshen._search.evolution.finish import best_design
from gamshen._search.operating import operate
from gamshen._search.plans.breeding import carry, complete
from gamshen._search.plans.starts import from_period
from gamshen._search.solver import JointSearch
from gamshen._search.variants import obstacles, with_fewer_devices
from gamshen._search.workers import Workers

from ..build import STEAM, WATER, duties, plant, solved, stream

H, C = stream("H", 500, 400), stream("C", 350, 450)
LOW_STEAM = Utility("Low steam", True, 470.0, 470.0, 20.0)
DUTY = {"rel": 1e-5}

both_methods = pytest.mark.parametrize("method", ["paper", "joint"])


def searched(case, start=None, **options):
    search = JointSearch(case, True, start, 0, Workers(1), lambda *_: None, **options)
    return search, search.run(math.inf)


def test_recovery_stops_at_the_dew_point():
    """C can reach only 390 K by condensing V, and then takes V's superheat."""
    vapour = Stream.of("V", True, [Segment(440.0, 400.0, 200.0), Segment(400.0, 400.0, 800.0)])
    found = duties(solved(plant([vapour, C]), "joint"))
    assert found == approx({("V", "C"): 600, ("V", "Water"): 400, ("Steam", "C"): 400}, **DUTY)


def test_each_segment_keeps_its_own_contribution():
    """Above 400 K, H needs 1 + 5 K; below, 40 + 5 K, which it never has."""
    hot = Stream.of("H", True, [Segment(420.0, 400.0, 200.0, None, 1.0), Segment(400.0, 340.0, 600.0, None, 40.0)])
    assert duties(solved(plant([hot, stream("C", 370, 450)]), "joint"))["H", "C"] == approx(200, rel=5e-3)


@both_methods
@pytest.mark.parametrize(("rule", "recovered"), [(MatchRule(), 650), (MatchRule(approach=6.0), 840)])
def test_contributions_and_a_matchs_own_approach(method, rule, recovered):
    case = replace(plant([replace(stream("H", 440, 340), contribution=20.0), C]), match_rules={("H", "C"): rule})
    assert duties(solved(case, method))["H", "C"] == approx(recovered, **DUTY)


@both_methods
@pytest.mark.parametrize(("must_reach", "cooled"), [(500.0, {}), (420.0, {("H", "Water"): 500})])
def test_a_soft_stream_is_cooled_only_as_far_as_it_must_be(method, must_reach, cooled):
    design = solved(plant([replace(H, must_reach=must_reach), stream("C", 350, 380)]), method)
    assert duties(design) == approx({("H", "C"): 300, **cooled}, **DUTY)


@both_methods
def test_steam_is_raised_for_its_credit(method):
    design = solved(plant([H], utilities=(replace(LOW_STEAM, t_in=380.0, t_out=380.0, credit=15.0), WATER)), method)
    assert (duties(design), design.operating_cost) == (approx({("H", "Low steam"): 1000}), approx(-15_000))


def test_a_limited_utility_is_used_up_to_its_maximum():
    case = plant([C, replace(C, name="D")], utilities=(STEAM, replace(LOW_STEAM, max_duty=1300.0)))
    assert solved(case, "joint").operating_cost == approx(1300 * 20 + 700 * 100, **DUTY)


def test_a_flexible_utility_returns_as_warm_as_the_approach_allows():
    water = Utility("Water", False, 300.0, 700.0, 100.0, flexible=True)
    (unit,) = solved(plant([H], utilities=[water]), "joint").networks[0].units
    assert (unit.cold.t_out, unit.utility_cost) == approx((490, 100 * 1000 * 400 / 190), **DUTY)


@both_methods
def test_own_laws_and_zones_decide_the_match(method):
    furnace = replace(STEAM, name="Furnace", price=90.0, law=OwnLaw(500_000.0))
    assert set(duties(solved(plant([C], utilities=(furnace, STEAM)), method))) == {("Steam", "C")}
    apart = [replace(H, zone="A"), replace(C, zone="B")]
    assert ("H", "C") in duties(solved(plant(apart, zone_crossing_cost=1e5), method))
    assert ("H", "C") not in duties(solved(plant(apart, zone_crossing_cost=2e6), method))
    assert ("H", "C") not in duties(solved(plant(apart, between_zones=False), method))


@both_methods
def test_a_minimum_duty_is_met_and_no_more(method):
    case = plant([H, replace(H, name="G"), C], match_u={("G", "C"): 0.05})
    design = solved(replace(case, match_rules={("G", "C"): MatchRule(min_duty=300.0)}), method)
    assert duties(design)["G", "C"] == approx(300, **DUTY)


def test_without_splits_two_streams_are_heated_one_after_the_other():
    """Side by side they would take all of H. In series, the first takes 500 kW and leaves nothing hot enough."""
    streams = [H, stream("C", 390, 490, 5), stream("D", 390, 490, 5)]
    assert solved(plant(streams), "joint").operating_cost == approx(0, abs=1)
    assert solved(plant(streams, max_branches=1, max_devices=4), "joint").operating_cost > 10_000


def test_maximum_devices_and_the_alternatives_down_to_two():
    streams = [stream("H", 440, 340), C]
    search, best = searched(plant(streams))
    (fewer,) = with_fewer_devices(search, search.best(), math.inf)
    assert (len(best.devices), set(duties(fewer))) == (3, {("H", "Water"), ("Steam", "C")})
    assert solved(plant(streams, max_devices=2), "joint").tac == approx(fewer.tac)


def test_the_limit_that_stands_in_the_way_is_named():
    search, design = searched(plant([stream("H", 440, 340), C], max_devices=1, max_branches=2))
    assert design is None
    assert obstacles(search)[0] == "There is a design without Maximum devices."


def test_a_stream_of_next_to_no_duty_gets_its_unit():
    for time_limit in (None, 0.05):
        design = solved(plant([H, C, stream("T", 480, 380, 1e-11)]), "joint", time_limit=time_limit)
        assert design.tac == approx(500 + 110, rel=1e-3)


def installed(case, **devices):
    """Each device is its area, and then its match and branches."""
    existing = [
        Installed(name, area, (Unit(*piping[:3], 0.0, None, None, *piping[3:]),) * len(case.periods))
        for name, (area, *piping) in devices.items()
    ]
    return replace(case, existing=tuple(existing))


def small_plant(**settings):
    """With equal flows, 10 m2 recover 150 K * 5 / (5 + 10) kW/K * 10 kW/K = 500 kW, and all of it takes 40 m2."""
    trims = {"F": (50.0, "Steam", "C", 0), "K": (50.0, "H", "Water", 2)}
    return installed(plant([H, C], **settings), E=(10.0, "H", "C", 1), **trims)


def test_existing_hardware_recovers_what_its_area_allows():
    operation = operate(small_plant())
    assert (operation.runs, operation.design.tac) == (True, approx(500 * 110, **DUTY))


def test_without_trims_both_streams_miss_their_targets():
    operation = operate(installed(plant([H, C]), E=(10.0, "H", "C", 1)))
    assert (operation.runs, operation.misses) == (False, approx({"H": 500, "C": 500}, **DUTY))


def test_trims_that_are_not_needed_go_on_standby():
    case = small_plant()
    design = operate(replace(case, existing=(replace(case.existing[0], area=60.0), *case.existing[1:]))).design
    assert (design.tac, sorted(device.name for _, device in design.standby(0))) == (0, ["F", "K"])


@pytest.mark.parametrize(
    ("settings", "areas", "investment"),
    [
        ({"added_area_fixed_cost": 100.0}, [40], 100 + 3000),
        ({"added_area_fixed_cost": 5000.0}, [30, 10], 1000 + 3000),
        ({"max_added_area": 1.0, "max_new_devices": 0}, [20], 1000 + 1000),
        ({"max_added_area": 0.0, "max_changes": 0}, [10], 0),
        ({"move_cost": 50.0}, [50], 50),
    ],
)
def test_a_retrofit_enlarges_adds_or_moves_whichever_is_cheapest(settings, areas, investment):
    case = small_plant(lmtd="exact", **settings)
    _, design = searched(case, operate(case).design)
    recovering = [s.device.area for s in design.services[0] if s.unit.kind == "exchanger"]
    assert design.investment == approx(investment, rel=1e-4, abs=1e-9)
    assert max(recovering) == approx(areas[0], rel=1e-4)


def test_two_trains_are_run_and_kept():
    streams = [stream(f"H{n}", t_in, t_in - 50, 5) for n, t_in in enumerate((480, 480, 430, 430))]
    trains = {f"E{n}": (30.0, f"H{n}", "C", 1 + n // 2, None, "AB"[n % 2]) for n in range(4)}
    case = installed(plant([*streams, C]), **trains)
    today = operate(case).design
    _, design = searched(case, today)
    for found in (today, design):
        assert (found.tac, sorted(unit.cold.branch for unit in found.networks[0].units)) == (0, list("AABB"))


def test_a_point_of_drift_is_run_with_its_parents_piping():
    case = plant([H, C], exchanger_law=CostLaw(1000.0, 100.0, 1.0))
    nominal = solved(case, "joint")
    point = replace(case.periods[0], name="Drift", share=0.0, parent="P1", streams=(H, stream("C", 340, 450)))
    _, design = searched(replace(case, periods=(*case.periods, point)), nominal)
    assert [unit.match[:2] for unit, _ in design.standby(0)] == [("Steam", "C")]
    assert all(len(device.matches) == 1 for device in design.devices)


def test_a_named_limit_that_cannot_be_met_is_refused():
    with pytest.raises(InfeasibleError, match="Maximum duty"):
        solved(plant([C], utilities=[replace(STEAM, max_duty=900.0)]), "joint")


def test_periods_that_pass_their_matches_in_opposite_orders_can_start_a_search():
    """H must heat C before D in one period, and D before C in the other. No stages suit two devices that stay put."""
    periods = [[H, stream(warm, 435, 485), stream(cool, 380, 430)] for warm, cool in ("CD", "DC")]
    case = plant(*periods, changeover_cost=1e4)
    problem = encode(case, "joint")
    alone = [encode(one_period(case, p, "joint"), "joint") for p in range(2)]
    plans = [from_period(own, solved(own.case, "joint"), 0) for own in alone]
    merged = np.concatenate([carry(alone[p], plans[p], 0, problem, [p]) for p in range(2)])
    chain = Chain(problem, complete(problem, merged))
    assert chain.has_stages
    assert best_design(problem, [chain.best()]).operating_cost == approx(0, abs=1)
