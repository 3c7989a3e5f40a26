"""The correction factor, the count of shells, and what a device with shells costs."""

import math
import random
from dataclasses import replace

import pytest
from ht import F_LMTD_Fakheri
from pytest import approx

from gamshen._core.case import Installed, MatchRule
from gamshen._core.design import assemble
from gamshen._core.fluids import CostLaw
from gamshen._core.heat_transfer import correction_factor
from gamshen._core.network import Network, Unit

from ..build import STEAM, WATER, plant, rated, stream

SHELLS = "shell and tube"
LAW = CostLaw(1000.0, 100.0, 0.6)
# H goes from 450 to 360 and C from 340 to 400. Counter-current, that needs 900 / (0.5 * 32.74) = 54.98 m2.
PAIR = [stream("H", 450, 360, 10), stream("C", 340, 400, 15)]
UNIT = Unit("H", "C", 1, 900.0)
IDEAL = 900 / (0.5 * 30 / math.log(2.5))
NEEDS = {shells: IDEAL / F_LMTD_Fakheri(450, 360, 340, 400, shells) for shells in range(2, 9)}


def shelled(*periods, **settings):
    return plant(*(periods or [PAIR]), **{"exchanger_type": SHELLS, "exchanger_law": LAW, "lmtd": "exact"} | settings)


def built(case, today=None, **sizes):
    if today:
        case = replace(case, existing=(Installed("E1", piping=(replace(UNIT, duty=0.0),), **today),))
    return assemble(case, [Network((UNIT,), "typed")], [["E1"]], **sizes)


@pytest.mark.parametrize(
    ("temperatures", "shells", "factor"),
    [
        ((130, 110, 15, 85), 1, "0.943836"),
        ((130, 110, 15, 35), 1, "0.992569"),
        ((150, 60, 40, 100), 3, "0.8979"),
        ((90, 70.62, 20, 82), 2, "0.8926"),
    ],
)
def test_known_correction_factors(temperatures, shells, factor):
    assert f"{correction_factor(*temperatures, shells):.{len(factor) - 2}f}" == factor


def test_the_factor_agrees_with_the_ht_package():
    draw, compared = random.Random(1), 0
    for _ in range(2000):
        drop, shells = float(draw.randint(1, 150)), draw.randint(1, 8)
        rise = draw.choice([drop, drop * (1 + 1e-5), drop * (1 - 1e-3), draw.uniform(1, 150)])
        hot_in = 300 + max(drop, rise) + draw.randint(1, 100)
        temperatures = hot_in, hot_in - drop, 300.0, 300 + rise
        if factor := correction_factor(*temperatures, shells):
            compared += 1
            assert factor == approx(F_LMTD_Fakheri(*temperatures, shells), rel=1e-7)
        else:
            with pytest.raises(ValueError, match=r"domain|positive"):
                F_LMTD_Fakheri(*temperatures, shells)
    assert 1500 < compared < 2000


@pytest.mark.parametrize("difference", [1e-7, 1e-10, 1e-13, -1e-13, -1e-9])
def test_the_factor_is_smooth_through_equal_flows(difference):
    assert correction_factor(400, 350, 320, 370 + difference, 2) == approx(F_LMTD_Fakheri(400, 350, 320, 370, 2), 1e-8)


def test_the_factor_is_1_at_one_temperature_and_0_at_a_cross():
    assert correction_factor(400, 400, 300, 399, 1) == correction_factor(400, 301, 300, 300, 1) == 1
    assert correction_factor(400, 350, 300, 400, 9) == correction_factor(400, 290, 300, 350, 9) == 0


@pytest.mark.parametrize(
    ("settings", "shells"),
    [
        ({}, 3),  # two shells have a factor of 0.73
        ({"min_correction": 0.7}, 2),
        ({"min_correction": 0.7, "exchanger_law": CostLaw(0, 100, 0.8)}, 3),
        ({"min_correction": 0.7, "exchanger_law": CostLaw(0, 100, 0.8), "max_shells": 2}, 2),
        ({"min_correction": 0.95}, 5),
        ({"max_shell_area": 15.0}, 4),
        ({"max_area": 58.0}, 5),
        ({"exchanger_law": CostLaw(0, 100, 1.0)}, 3),
        ({"exchanger_law": CostLaw(0, 100, 1.0), "max_shells": 6}, 6),
        ({"exchanger_law": CostLaw(0, 100, 1.2), "max_shells": 6}, 6),
        ({"exchanger_law": CostLaw(0, 100, 0.9)}, 4),
        ({"exchanger_law": CostLaw(50, 0, 0.6), "max_shells": 6}, 3),
    ],
)
def test_a_device_gets_the_cheapest_count_that_keeps_the_limits(settings, shells):
    design = built(shelled(**settings))
    (device,), law = design.devices, design.case.settings.exchanger_law
    assert (device.shells, device.area, design.is_sound) == (shells, approx(NEEDS[shells]), True)
    assert design.investment == approx(law.fixed + law.coefficient * shells * (device.area / shells) ** law.exponent)
    assert rated(design.case, [UNIT]).units[0].shells == shells


def test_the_hardest_period_sets_one_count_for_all():
    case = shelled(PAIR, [stream("H", 450, 430, 300), stream("C", 340, 360, 300)])
    networks = [Network((UNIT,), "typed"), Network((replace(UNIT, duty=6000.0),), "typed")]
    design = assemble(case, networks, [["E1"], ["E1"]])
    (device,), easy = design.devices, design.networks[1]
    assert (device.shells, device.sizing_period, easy.units[0].shells) == (3, 1, 3)
    assert device.area == approx(6000 / (0.5 * 90 * F_LMTD_Fakheri(450, 430, 340, 360, 3)))
    assert easy.capital_cost == approx(0.1 * (1000 + 300 * (device.area / 3) ** 0.6))


@pytest.mark.parametrize(
    ("settings", "sizes", "words"),
    [
        ({"max_shells": 2}, {}, "factor of 0.7295 in 2 shells, all that Maximum shells allows, and Minimum corr"),
        ({"min_correction": 0.0, "max_shells": 1}, {}, "factor of 0 in one shell"),
        ({}, {"shells": {"E1": 2}}, "factor of 0.7295 in 2 shells, and Minimum correction factor is 0.8"),
        ({"max_shells": 3}, {"shells": {"E1": 4}}, "E1 has 4 shells, and Maximum shells is 3"),
        ({"max_shells": 4, "max_shell_area": 10.0}, {}, "E1 has 14.545 m2 in each shell"),
        ({"area_margin": 0.2}, {"areas": {"E1": 62.0}}, "with the Area margin, but E1 has 62 m2"),
        ({"area_margin": 0.2, "max_area": 62.0}, {}, "over the maximum area"),
        ({"exchanger_type": "counter-current"}, {"shells": {"E1": 3}}, "its Exchanger type is counter-current"),
    ],
)
def test_each_limit_on_shells_is_a_fault(settings, sizes, words):
    design = built(shelled(**settings), **sizes)
    assert words in [*(violation.message for violation in design.networks[0].violations), *design.faults][0]


def test_an_area_that_is_given_gets_the_shells_that_make_it_enough():
    design = built(shelled(), areas={"E1": 58.0})
    assert (design.devices[0].shells, design.devices[0].area, design.is_sound) == (5, 58, True)
    # More shells would need less area, but that saves nothing once the area is given.
    assert built(shelled(exchanger_law=CostLaw(0, 100, 0.9)), areas={"E1": 70.0}).devices[0].shells == 3


def test_the_margin_is_bought_but_is_no_part_of_the_area_needed():
    design = built(shelled(area_margin=0.1))
    assert (design.networks[0].units[0].area, design.total_area) == approx((NEEDS[3], 1.1 * NEEDS[3]))
    assert design.networks[0].capital_cost == approx(design.capital_cost)


def test_an_existing_device_needs_no_margin_and_no_least_factor():
    design = built(shelled(area_margin=0.5, max_shells=1, max_shell_area=5.0), {"area": 76.0, "shells": 2})
    assert (design.investment, design.devices[0].shells, design.is_sound) == (0, 2, True)
    planned = built(shelled(), {"area": 76.0, "shells": 2, "is_planned": True})
    assert [violation.kind for violation in planned.networks[0].violations] == ["correction"]


@pytest.mark.parametrize(
    ("today", "settings", "shells", "area", "pieces"),
    [
        ({"area": 60.0, "shells": 3}, {}, 3, NEEDS[3], 1),
        ({"area": 40.0, "shells": 2}, {}, 3, NEEDS[3], 1),
        ({"area": 44.0, "shells": 2}, {}, 3, 66.0, 1),  # the third shell is as large as the others
        ({"area": 44.0, "shells": 2}, {"max_shells": 2}, 2, NEEDS[2], 1),
        ({"area": 70.0, "shells": 2}, {}, 2, NEEDS[2], 1),
        ({"area": 20.0, "shells": 1}, {"max_shell_area": 25.0}, 3, NEEDS[3], 2),
        ({"area": 70.0}, {}, 2, 140.0, 1),  # shell and tube by the setting, so it has one
    ],
)
def test_an_existing_device_grows_by_area_or_by_shells(today, settings, shells, area, pieces):
    design = built(shelled(added_area_fixed_cost=50.0, **settings), today)
    assert (design.devices[0].shells, design.total_area, design.is_sound) == (shells, approx(area), True)
    assert design.investment == approx(50 + 100 * pieces * ((area - today["area"]) / pieces) ** 0.6)


@pytest.mark.parametrize("exponent", [1.0, 1.2])
def test_an_existing_device_grows_the_cheapest_way_under_any_exponent(exponent):
    # Two shells would need 35.4 m2 more, three 21.2, and four would have 40 more.
    design = built(shelled(exchanger_law=CostLaw(0, 100, exponent)), {"area": 40.0, "shells": 2})
    assert (design.devices[0].shells, design.investment) == (3, approx(100 * (NEEDS[3] - 40) ** exponent))


@pytest.mark.parametrize(
    ("sizes", "words"),
    [
        ({"shells": {"E1": 2}, "areas": {"E1": 90.0}}, "has 3 shells today, and cannot have fewer"),
        ({"shells": {"E1": 4}, "areas": {"E1": 100.0}}, "with more shells of today's size it has 120 m2"),
    ],
)
def test_existing_shells_stay_as_they_are(sizes, words):
    (fault,) = built(shelled(), {"area": 90.0, "shells": 3}, **sizes).faults
    assert words in fault


def test_the_type_is_the_devices_then_the_matchs_then_the_utilitys_then_the_setting():
    case = plant(PAIR, utilities=(STEAM, replace(WATER, exchanger_type=SHELLS)))
    hot, cold, steam, water = case.periods[0].fluids.values()
    assert (case.exchanger_type(steam, cold), case.exchanger_type(hot, water)) == ("counter-current", SHELLS)
    rules = {("H", "Water"): MatchRule(exchanger_type="counter-current"), ("H", "C"): MatchRule(exchanger_type=SHELLS)}
    case = replace(case, match_rules=rules)
    assert (case.exchanger_type(hot, water), built(case).devices[0].shells) == ("counter-current", 3)
    assert built(case, {"area": 70.0}).devices[0].shells == 2
    plate = built(case, {"area": 70.0, "exchanger_type": "counter-current"})
    assert rated(case, plate.networks[0].network.units).units[0].shells is None
    assert (plate.devices[0].shells, plate.networks[0].units[0].correction, plate.is_sound) == (None, 1, True)
    assert built(plant(PAIR), {"area": 70.0, "shells": 3}).networks[0].units[0].correction == approx(0.8979, abs=1e-4)


def test_a_bypass_uses_the_factor_at_its_own_temperatures():
    (service,) = built(shelled(), {"area": 70.0, "shells": 3}).services[0]
    for hot_out, cold_out in (
        (450 - 90 / (1 - service.hot_bypass.fraction), 400),
        (360, 340 + 60 / (1 - service.cold_bypass.fraction)),
    ):
        ends = 450 - cold_out, hot_out - 340
        mean = (ends[0] - ends[1]) / math.log(ends[0] / ends[1])
        assert 0.5 * 70 * mean * F_LMTD_Fakheri(450, hot_out, 340, cold_out, 3) == approx(900)


def test_a_counter_current_design_says_what_shells_would_cost():
    case = shelled(exchanger_type="counter-current", area_margin=0.1, max_shells=2, max_shell_area=5.0, max_area=61.0)
    (device,) = (other := built(case).as_shell_and_tube).devices
    assert (device.shells, device.area) == (3, approx(1.1 * NEEDS[3]))
    assert other.tac == approx(built(shelled(area_margin=0.1)).tac)
    assert built(case, areas={"E1": 99.0}).as_shell_and_tube.total_area == 99
    assert built(shelled()).as_shell_and_tube is built(case, {"area": 70.0}).as_shell_and_tube is None
