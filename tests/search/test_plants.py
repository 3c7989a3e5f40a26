"""One small case with a known answer for each thing that real plants have, under both methods."""

import math
from dataclasses import replace

import pytest
from pytest import approx

from gamshen._core.fluids import CostLaw, Stream, Utility
from gamshen._errors import InfeasibleError

from ..build import STEAM, WATER, duties, plant, solved, stream

H, C = stream("H", 500, 400), stream("C", 350, 450)
LOW_STEAM = Utility("Low steam", True, 420.0, 420.0, 20.0)

both_methods = pytest.mark.parametrize("method", ["paper", "joint"])


@both_methods
@pytest.mark.parametrize("lmtd", ["chen", "exact"])
@pytest.mark.parametrize("skew", [0.0, 1e-9])
def test_equal_ends_and_no_need_for_utilities(method, lmtd, skew):
    design = solved(plant([H, replace(C, t_out=450 + skew)], lmtd=lmtd), method)
    assert duties(design) == approx({("H", "C"): 1000})
    assert design.tac == approx(500)


@both_methods
def test_no_utilities_at_all(method):
    assert solved(plant([H, C], utilities=()), method).tac == approx(500)


@both_methods
def test_only_hot_or_only_cold_streams(method):
    assert solved(plant([H], lmtd="exact"), method).tac == approx(10_100 + 10 * 2000 * math.log(210 / 120) / 90)
    assert solved(plant([C], lmtd="exact"), method).tac == approx(100_100 + 10 * 2000 * math.log(250 / 150) / 100)


@both_methods
def test_recovery_stops_at_emat(method):
    design = solved(plant([stream("H", 440, 340), C]), method)
    assert duties(design) == approx({("H", "C"): 800, ("H", "Water"): 200, ("Steam", "C"): 200}, rel=1e-5)


@both_methods
def test_a_forbidden_match_goes_to_the_utilities(method):
    design = solved(plant([H, C], forbidden=[("H", "C")]), method)
    assert duties(design) == approx({("H", "Water"): 1000, ("Steam", "C"): 1000})


@both_methods
def test_u_for_each_match_picks_the_partner(method):
    design = solved(plant([H, C, replace(C, name="D")], match_u={("H", "D"): 2.0}), method)
    assert duties(design) == approx({("H", "D"): 1000, ("Steam", "C"): 1000})


@both_methods
def test_each_stream_gets_the_cheapest_utility_that_is_hot_enough(method):
    case = plant([stream("C", 350, 400), stream("D", 430, 480)], utilities=(STEAM, LOW_STEAM))
    assert duties(solved(case, method)) == approx({("Low steam", "C"): 500, ("Steam", "D"): 500})


def test_only_joint_puts_low_steam_before_high_steam():
    case = plant([C], utilities=(STEAM, LOW_STEAM))
    assert duties(solved(case, "paper")) == approx({("Steam", "C"): 1000})
    assert duties(solved(case, "joint")) == approx({("Low steam", "C"): 600, ("Steam", "C"): 400}, rel=1e-5)


@both_methods
def test_prices_by_period(method):
    case = plant([C], [C])
    prices = (100.0, 50.0), (50.0, 100.0)
    utilities = [(replace(STEAM, price=steam), replace(STEAM, name="Oil", price=oil)) for steam, oil in prices]
    periods = tuple(replace(period, utilities=own) for period, own in zip(case.periods, utilities, strict=True))
    design = solved(replace(case, periods=periods), method)
    assert [list(duties(design, p)) for p in (0, 1)] == [[("Oil", "C")], [("Steam", "C")]]


@both_methods
def test_a_maximum_area_divides_the_duty(method):
    design = solved(plant([H, C], max_area=15, stages=3), method)
    assert len(design.devices) == 3
    assert max(device.area for device in design.devices) <= 15 * (1 + 1e-9)
    assert design.tac == approx(0.1 * (3000 + 100 * 40))


def test_only_joint_can_put_coolers_in_series():
    case = plant([H], max_area=5)
    assert len(solved(case, "joint").devices) == 3
    with pytest.raises(InfeasibleError, match="--method joint"):
        solved(case, "paper")


def test_the_minimum_area_binds_units_under_paper_and_devices_under_joint():
    """The cooler needs 12.4 m2."""
    assert solved(plant([H], min_area=20), "joint").total_area == 20
    with pytest.raises(InfeasibleError):
        solved(plant([H], min_area=20), "paper")


@both_methods
def test_separate_cost_laws_can_make_recovery_too_dear(method):
    design = solved(plant([H, C], exchanger_law=CostLaw(5e6, 100, 1)), method)
    assert set(duties(design)) == {("H", "Water"), ("Steam", "C")}


@both_methods
def test_condensing_and_boiling(method):
    design = solved(plant([Stream("H", True, 450, 450, 1000), Stream("C", False, 400, 400, 600)]), method)
    assert duties(design) == approx({("H", "C"): 600, ("H", "Water"): 400})
    assert design.devices[0].area == approx(600 / (0.5 * 50))


@both_methods
def test_streams_that_are_off_or_change_sides(method):
    design = solved(plant([H, C], [], [stream("C", 500, 400), stream("H", 350, 450)]), method)
    assert [duties(design, p) for p in range(3)] == [approx({("H", "C"): 1000}), {}, approx({("C", "H"): 1000})]
    assert design.tac == approx(500)


@both_methods
def test_at_and_below_freezing(method):
    case = plant([stream("H", 273.15, 243.15)], utilities=(WATER, Utility("Ammonia", False, 223.15, 223.15, 80.0)))
    assert duties(solved(case, method)) == approx({("H", "Ammonia"): 300})


@both_methods
@pytest.mark.parametrize("flow", [1e-4, 5e3])
def test_watts_to_hundreds_of_megawatts(method, flow):
    free = CostLaw(0.0, 100.0, 1.0)
    laws = dict(exchanger_law=free, heater_law=free, cooler_law=free)
    design = solved(plant([stream("H", 440, 340, flow), stream("C", 350, 450, flow)], min_area=0, **laws), method)
    assert duties(design)["H", "C"] == approx(80 * flow, rel=1e-5)


@both_methods
def test_an_approach_of_exactly_emat_is_allowed(method):
    assert solved(plant([H, C], emat=50), method).tac == approx(500)


@pytest.mark.parametrize(("changeover", "devices", "tac"), [(0, 1, 500), (3000, 1, 800), (6000, 2, 1000)])
def test_joint_shares_a_device_only_where_the_piping_costs_less(changeover, devices, tac):
    case = plant([H, C], [H, replace(C, name="D")], changeover_cost=changeover)
    design = solved(case, "joint")
    assert (len(design.devices), design.tac) == (devices, approx(tac))
    assert solved(case, "paper").tac == approx(500 + changeover / 10)


def test_joint_without_timesharing_keeps_one_match_for_both_periods():
    """Alone, the second period would rather heat D, which is a little colder. That would take two more devices."""
    case = plant([H, C, stream("D", 351, 451)], [H, C, stream("D", 349, 449)])
    assert len(solved(case, "paper", timesharing=False).devices) == 4
    assert len(solved(case, "joint", timesharing=False).devices) == 2
