"""Running existing hardware, and the words for what holds it back. U is 0.5, and every F is 10 kW/K unless given."""

import math
from dataclasses import replace

import pytest

from gamshen._core.case import MatchRule
from gamshen._core.fluids import Stream, Utility
from gamshen._core.temperature import FAHRENHEIT
from gamshen._errors import InfeasibleError
from gamshen._studies.operate import run_existing
from tests.build import STEAM, WATER, duties, plant, stream
from tests.flex import oracle
from tests.flex.plants import built, device, one_heater, roomy_plant

H1, C1 = stream("H1", 450, 350), stream("C1", 300, 400)
COOLER, HEATER = device("K1", 100, "H1", "Water", 9), device("S1", 100, "Steam", "C1", 0)


def refusal(case):
    with pytest.raises(InfeasibleError) as caught:
        run_existing(case)
    return [problem.removeprefix("P1 cannot be run: ") for problem in caught.value.problems]


def test_each_period_recovers_what_its_area_allows_and_idle_devices_stand_by():
    # With equal flows, the duty is 150 K / (1 / (U A) + 1 / F) = 750 kW.
    case = built(plant([H1, C1], [stream("H1", 550, 350), C1], [H1]), device("E1", 20, "H1", "C1"), COOLER, HEATER)
    design = run_existing(case)
    assert duties(design, 0) == pytest.approx({("H1", "C1"): 750, ("H1", "Water"): 250, ("Steam", "C1"): 250}, 1e-4)
    assert duties(design, 1) == pytest.approx({("H1", "C1"): 1000, ("H1", "Water"): 1000}, 1e-4)
    assert duties(design, 2) == pytest.approx({("H1", "Water"): 1000})
    assert [d.name for _, d in design.standby(1)] == ["S1"]
    assert {d.name: d.area for d in design.devices} == {"E1": 20, "K1": 100, "S1": 100}
    assert design.is_sound and design.investment == 0


def test_a_heater_that_is_too_small():
    outlet = 600 - 300 * math.exp(-0.5 * 6 / 10)
    assert f"{400 - outlet:.1f}" == "22.2"
    assert refusal(one_heater(6)) == ["C1 falls 22.2 K (222 kW) short: E1 (Steam-C1) is too small."]
    assert "40 °F (222 kW)" in refusal(replace(one_heater(6), temperature_unit=FAHRENHEIT))[0]


def test_a_device_at_its_approach_is_not_called_too_small():
    case = built(plant([stream("H1", 405, 300, 20), C1]), device("E1", 1000, "H1", "C1"), COOLER)
    assert refusal(case) == ["C1 falls 5 K (50 kW) short: E1 (H1-C1) is at its least approach of 10 K."]


def test_a_full_device_is_not_blamed_where_more_area_would_not_help():
    # E1 is used to the full, but whatever it passes, E2 cannot take C1 beyond 395 K.
    streams = [stream("H1", 405, 300, 20), stream("H2", 400, 300), C1]
    devices = device("E1", 2, "H2", "C1", 2), device("E2", 1000, "H1", "C1"), device("K2", 100, "H2", "Water", 9)
    assert refusal(built(plant(streams), *devices, COOLER)) == [
        "C1 falls 5 K (50 kW) short: E2 (H1-C1) is at its least approach of 10 K."
    ]


def test_the_device_that_limits_may_be_on_other_streams():
    # H1 has no cooler, so C1 must take all its heat. But C1 has to take whatever K2 leaves of H2 as well.
    streams = [stream("H1", 500, 450), stream("H2", 500, 400), C1]
    devices = device("E1", 100, "H1", "C1"), device("E2", 100, "H2", "C1", 2), device("K2", 2, "H2", "Water", 9)
    (problem,) = refusal(built(plant(streams), *devices))
    assert problem.endswith("short: K2 (H2-Water) is too small.")


def test_a_utility_at_its_maximum():
    case = built(plant([C1], utilities=(replace(STEAM, max_duty=800.0), WATER)), HEATER)
    assert refusal(case) == ["C1 falls 20 K (200 kW) short: Steam is at its maximum of 800 kW."]


def test_a_stream_with_no_device_and_one_whose_partner_is_spent_or_off():
    assert refusal(built(plant([H1, C1]), HEATER)) == [
        "H1 falls 100 K (1,000 kW) short: no device is piped to it, so it needs a cooler."
    ]
    case = built(plant([stream("H1", 450, 380), C1], [C1]), device("E1", 100, "H1", "C1"))
    assert refusal(case) == [
        "C1 falls 30 K (300 kW) short: H1 has no more heat to give in E1, and it has no heater.",
        "P2 cannot be run: C1 falls 100 K (1,000 kW) short: H1 is off in E1, and it has no heater.",
    ]


def test_a_device_that_cannot_be_used_at_all():
    low = Utility("Steam", True, 305.0, 305.0, 10.0)
    assert refusal(built(plant([C1], utilities=(low, WATER)), HEATER))[0].endswith(
        "S1 (Steam-C1) cannot keep its approach of 10 K, with Steam at 305 K and C1 at 300 K."
    )
    forbidden = built(plant([H1, C1], forbidden=[("H1", "C1")]), device("E1", 100, "H1", "C1"), COOLER)
    assert refusal(forbidden)[0].endswith("E1 (H1-C1) may not be used, since its match is forbidden.")


def test_a_boiling_stream_is_short_of_heat_alone():
    case = built(plant([Stream("C1", False, 400.0, 400.0, 1000.0)]), device("E1", 6, "Steam", "C1"))
    assert refusal(case) == ["C1 falls 400 kW short: E1 (Steam-C1) is too small."]


def test_a_minimum_duty_that_cannot_be_met():
    case = built(plant([H1, C1]), device("E1", 20, "H1", "C1"), COOLER, HEATER)
    problems = refusal(replace(case, match_rules={("H1", "C1"): MatchRule(min_duty=900.0)}))
    assert problems[0].startswith("H1-C1 has 7") and "under its Minimum duty" in problems[0]


@pytest.mark.parametrize("seed", range(3))
def test_no_independent_solver_runs_it_more_cheaply(seed):
    case = roomy_plant(seed)
    other = oracle.operate(case)
    assert other.runs
    assert run_existing(case).operating_cost <= other.design.operating_cost * (1 + 1e-4)
