"""Rating what real plants have, against hand calculations."""

import math
from dataclasses import replace

import pytest
from pytest import approx

from gamshen._core.bypass import find_bypass
from gamshen._core.case import MatchRule
from gamshen._core.design import build_design
from gamshen._core.fluids import CostLaw, OwnLaw, Segment, Stream, Utility
from gamshen._core.heat_transfer import mean_difference
from gamshen._core.network import Unit
from gamshen._core.rating import rate_network

from ..build import STEAM, WATER, plant, rated, solved, stream
from ..generate import cut, random_case

H, C = stream("H", 500, 400), stream("C", 350, 450)
# Desuperheats by 200 kW, and then condenses.
VAPOUR = Stream.of("V", True, [Segment(440.0, 400.0, 200.0, 0.5), Segment(400.0, 400.0, 800.0, 2.0)])


def log_mean(a, b):
    return (a - b) / math.log(a / b)


def kinds(network):
    return [violation.kind for violation in network.violations]


def test_a_unit_across_a_kink_is_the_sum_of_its_slices():
    case = plant([VAPOUR, replace(stream("C", 280, 380), h=2.0)], lmtd="exact")
    network = rated(case, [Unit("V", "C", 1, 1000)])
    (unit,) = network.units
    first, second = 200 / (0.4 * log_mean(60, 40)), 800 / (1.0 * log_mean(40, 120))
    assert unit.area == approx(first + second)
    assert unit.coefficient == approx((0.4 * first + second) / (first + second))
    assert (unit.approach, unit.end_differences, network.violations) == (approx(40), approx((60, 120)), ())


def test_a_kink_is_found_in_a_unit_that_is_not_the_streams_first():
    units = [Unit("V", "Water", 1, 100, 1, None), Unit("V", "C", 2, 900)]
    unit = rated(plant([VAPOUR, stream("C", 280, 370)]), units).units[1]
    assert [part.duty for part in unit.slices] == approx([100, 800])


def test_a_minimum_duty_holds_only_where_both_fluids_flow():
    case = replace(plant([H], [H, C]), match_rules={("H", "C"): MatchRule(min_duty=10.0)})
    cooler = [Unit("H", "Water", 1, 1000, 1, None)]
    assert [kinds(rated(case, cooler, period=p)) for p in range(2)] == [[], ["balance", "duty"]]


def test_the_approach_holds_at_a_dew_point_inside_the_unit():
    """The ends are 25 and 85 K apart, but C is at 395 K where V starts to condense."""
    (violation,) = rated(plant([VAPOUR, stream("C", 315, 415)]), [Unit("V", "C", 1, 1000)]).violations
    assert (violation.kind, violation.size) == ("approach", approx(5))


def test_branches_mix_by_enthalpy_and_never_pass_the_end_of_a_curve():
    case = plant([VAPOUR, stream("C", 300, 320), stream("D", 300, 320)])
    units = [Unit("V", "C", 1, 200, 0.5), Unit("V", "D", 1, 200, 0.5), Unit("V", "Water", 2, 600, 1, None)]
    assert rated(case, units).units[0].hot.t_mixed == 400
    assert kinds(rated(case, [Unit("V", "C", 1, 200, 0.1), *units[1:]])) == ["branch"]


@pytest.mark.parametrize("seed", range(3))
def test_cutting_plain_streams_into_segments_changes_no_figure(seed):
    case = random_case(seed, streams=5, periods=1)
    case = replace(case, settings=replace(case.settings, lmtd="exact"))
    (whole,), pieces = solved(case, "paper").networks, cut(case, seed)
    again = rate_network(pieces, pieces.periods[0], whole.network, "joint")
    assert any(len(unit.slices) > 1 for unit in again.units)
    assert (again.tac, again.violations) == (approx(whole.tac, rel=1e-9), ())
    for a, b in zip(whole.units, again.units, strict=True):
        assert (b.area, b.approach, b.hot.t_out, b.cold.t_out) == approx(
            (a.area, a.approach, a.hot.t_out, a.cold.t_out)
        )


def test_a_bypass_round_a_unit_with_a_kinked_partner():
    case = plant([VAPOUR, stream("C", 280, 380)], lmtd="exact")
    network = rated(case, [Unit("V", "C", 1, 1000)])
    # With a fifth bypassed, the rest of C is heated by 125 K, and is at 380 K at the dew point.
    area = 200 / (0.5 * log_mean(35, 20)) + 800 / (0.5 * log_mean(20, 120))
    ((service,),) = build_design(case, [network], "joint", assignment=[["E"]], areas={"E": area}).services
    assert (service.cold_bypass.fraction, service.cold_bypass.approach) == approx((0.2, 20))
    assert service.hot_bypass is None


def test_a_stream_of_segments_is_bypassed_only_as_far_as_its_curve_is_known():
    hot = Stream.of("H", True, [Segment(500.0, 480.0, 100.0), Segment(480.0, 440.0, 800.0)])
    (_, unit) = rated(plant([hot, C]), [Unit("H", "Water", 0, 100, 1, None), Unit("H", "C", 1, 400)]).units

    def bypass(hot_out):
        """C goes from 350 to 390 K, and H from 480 K."""
        return find_bypass(unit, unit.hot, 400 / (0.5 * mean_difference(90, hot_out - 350, "chen")))

    assert (bypass(441).fraction, bypass(441).t_out) == approx((1 - 20 / 39, 441))
    assert bypass(439) is None


@pytest.mark.parametrize(
    ("own", "typed", "short"), [(44.0, None, None), (46.0, None, 1), (46.0, 50.0, None), (1.0, 53.0, 3)]
)
def test_contributions_add_up_unless_the_match_has_an_approach(own, typed, short):
    case = replace(plant([replace(H, contribution=own), C]), match_rules={("H", "C"): MatchRule(typed)})
    assert [v.size for v in rated(case, [Unit("H", "C", 1, 1000)]).violations] == approx([short] if short else [])


def test_u_is_the_devices_then_the_matchs_then_the_utilitys_then_from_fouled_films():
    steam, cold = replace(STEAM, h=5.0, fouling=0.3), replace(C, h=1.0, fouling=0.5)

    def u(steam, match_u=None, own=None):
        case = plant([cold], utilities=[steam], match_u=match_u)
        return rated(case, [Unit("Steam", "C", 0, 1000, None, u=own)]).units[0].coefficient

    typed, match = replace(steam, u=0.7), {("Steam", "C"): 0.8}
    assert [u(steam), u(typed), u(typed, match), u(typed, match, 0.9)] == approx([0.5, 0.7, 0.8, 0.9])


@pytest.mark.parametrize(("drift", "u"), [(0.5, 0.4), (-1.0, 1.0), (-3.0, 500.0)])
def test_drift_adds_to_the_resistance_but_never_makes_it_negative(drift, u):
    case = plant([replace(H, drift=drift / 2), replace(C, drift=drift / 2)])
    assert rated(case, [Unit("H", "C", 1, 1000)]).units[0].coefficient == approx(u)


@pytest.mark.parametrize(("duty", "imbalance"), [(300, -100), (400, 0), (1000, 0), (1100, 100)])
def test_a_soft_stream_may_leave_between_must_reach_and_its_target(duty, imbalance):
    network = rated(plant([replace(H, must_reach=460.0)]), [Unit("H", "Water", 1, duty, 1, None)])
    assert (network.imbalances["H"], bool(network.violations)) == (approx(imbalance), bool(imbalance))


def test_a_soft_stream_of_segments_has_to_exchange_the_heat_up_to_must_reach():
    kinked = Stream.of("H", True, [Segment(500.0, 480.0, 100.0), Segment(480.0, 440.0, 800.0)], must_reach=470.0)
    assert [replace(VAPOUR, must_reach=t).least_duty for t in (440.0, 430.0, 400.0)] == [0, 50, 200]
    for duty, words in ((290, "needs at least 300 kW: 10 kW too little"), (910, "has at most 900 kW: 10 kW too much")):
        assert words in rated(plant([kinked]), [Unit("H", "Water", 1, duty, 1, None)]).violations[0].message


def test_only_a_flexible_utility_that_is_paid_for_and_has_a_range_may_stop_short():
    oil = Utility("Oil", True, 500.0, 450.0, 0.0, flexible=True)
    assert oil.may_stop_short
    for other in (replace(oil, flexible=False), replace(oil, price=-1.0), replace(oil, t_out=500.0), oil.raised()):
        assert not other.may_stop_short


def test_a_flexible_utility_is_paid_for_and_capped_by_its_flow():
    air = Utility("Air", False, 300.0, 700.0, 2.0, flexible=True, max_duty=4000.0)
    unit = Unit("H", "Air", 1, 1000, 1, None, utility_span=0.25)
    network = rated(plant([H], utilities=[air]), [unit])
    assert (network.units[0].cold.t_out, network.operating_cost, network.violations) == (400, 8000, ())
    assert kinds(rated(plant([H], utilities=[air]), [replace(unit, utility_span=0.2)])) == ["duty"]
    assert kinds(rated(plant([H], utilities=[replace(air, flexible=False)]), [unit])) == ["structure"]


def test_a_raised_utility_earns_its_credit_and_never_meets_itself():
    steam = Utility("LP", True, 380.0, 370.0, 50.0, credit=30.0, efficiency=0.5, co2=0.2)
    case = plant([H], utilities=[steam], hours_per_year=8000.0)
    network = rated(case, [Unit("H", "LP", 1, 1000, 1, None)])
    assert (network.operating_cost, network.units[0].end_differences) == (-30_000, (120, 30))
    assert build_design(case, [network], "joint").co2 == 0
    assert "structure" in kinds(rated(case, [*network.network.units, Unit("LP", "LP", 1, 10, None, None)]))


def test_fuel_co2_and_an_own_cost_law():
    furnace = replace(STEAM, efficiency=0.8, co2=0.2, law=OwnLaw(50_000.0, 7.0))
    case = plant([C], utilities=[furnace, WATER], hours_per_year=8000.0, co2_price=50.0)
    case = replace(case, match_rules={("Steam", "C"): MatchRule(law=OwnLaw(None, 9.0))})
    design = build_design(case, [rated(case, [Unit("Steam", "C", 0, 1000, None)])], "joint")
    assert (design.co2, design.operating_cost) == approx((2000, 125_000 + 100_000))
    assert design.devices[0].law == CostLaw(50_000.0, 9.0, 1.0)


def test_zones_are_priced_or_kept_apart():
    streams, units = [replace(H, zone="A"), replace(C, zone="B")], [Unit("H", "C", 1, 1000)]
    case = plant(streams, zone_crossing_cost=700.0)
    assert build_design(case, [rated(case, units)], "joint").tac == approx(500 + 70)
    assert kinds(rated(plant(streams, between_zones=False), units)) == ["structure"]
    assert not rated(plant([streams[0], C], between_zones=False), units).violations


def test_units_in_series_on_a_branch():
    case = plant([stream("H1", 500, 480), stream("H2", 500, 470), stream("H3", 500, 450), C])
    units = [
        Unit("H1", "C", 1, 200, 1, 0.4, cold_branch="A"),
        Unit("H2", "C", 2, 300, 1, 0.4, cold_branch="A"),
        Unit("H3", "C", 1, 500, 1, 0.6),
    ]
    network = rated(case, units)
    temperatures = [t for unit in network.units for t in (unit.cold.t_in, unit.cold.t_out, unit.cold.t_mixed)]
    assert (temperatures, network.violations) == (approx([425, 475, 450, 350, 425, 450, 350, 350 + 500 / 6, 450]), ())
    assert "structure" in kinds(rated(case, [replace(units[0], cold_fraction=0.39), *units[1:]]))
    assert kinds(rated(replace(case, settings=replace(case.settings, max_branches=1)), units)) == ["structure"]
    (clash,) = rated(case, [units[0], replace(units[1], stage=1), units[2]]).violations
    assert (clash.message, clash.stream) == ("branch A of C has two units in one stage", "C")


def test_a_dedicated_stream_shares_its_device_with_no_other_fluid():
    case = plant([replace(H, dedicated=True), C], [replace(H, name="G"), C])
    networks = [rated(case, [Unit(hot, "C", 1, 1000)], period=p) for p, hot in enumerate("HG")]
    assert len(build_design(case, networks, "joint").devices) == 2
    (fault,) = build_design(case, networks, "joint", assignment=[[0], [0]]).faults
    assert "Dedicated" in fault
