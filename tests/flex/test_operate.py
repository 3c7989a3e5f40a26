"""Running existing hardware, and the words for what holds it back. U is 0.5, and every F is 10 kW/K unless given."""

import math
from dataclasses import replace
from pathlib import Path

import pytest

from gamshen._core.case import MatchRule
from gamshen._core.fluids import Segment, Stream, Utility
from gamshen._core.temperature import FAHRENHEIT
from gamshen._errors import InfeasibleError
from gamshen._input.read import read_workbook
from gamshen._search.fixed.layout import Layout
from gamshen._search.fixed.proof import cannot_run
from gamshen._studies.operate import NoWayFoundError, run_existing
from gamshen._studies.today import run_today
from tests.build import STEAM, WATER, duties, plant, solved, stream
from tests.flex import oracle
from tests.flex.plants import built, device, one_heater, roomy_plant
from tests.generate import random_case, wild_case

H1, C1 = stream("H1", 450, 350), stream("C1", 300, 400)
COOLER, HEATER = device("K1", 100, "H1", "Water", 9), device("S1", 100, "Steam", "C1", 0)


def refusal(case):
    with pytest.raises(InfeasibleError) as caught:
        run_existing(case)
    assert not isinstance(caught.value, NoWayFoundError)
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


def test_a_tight_plant_that_has_few_ways_to_run():
    case = read_workbook(Path(__file__).parents[2] / "benchmarks" / "cases" / "flexibility" / "tight_plant.xlsx").case
    design = run_existing(case)
    assert design.is_sound and design.operating_cost < 179_584


@pytest.mark.parametrize(
    "case",
    [random_case(1, 14, periods=1), *map(wild_case, range(4))],
    ids=lambda case: case.name,
)
def test_a_design_runs_as_existing_at_its_own_cost_and_is_never_proved_not_to(case):
    design = solved(case, "joint", jobs=1, time_limit=0.2)
    installed = design.as_installed()
    assert not any(cannot_run(Layout(installed.in_period(p))) for p in range(len(case.periods)))
    found = run_existing(installed)
    assert found.is_sound and found.operating_cost <= design.operating_cost + 1e-3 * abs(design.operating_cost) + 1e-6


def split_in_two(area, **settings):
    """C1 is split between two exchangers. In halves, each needs 10 m2 for its 500 kW at a difference of 100 K."""
    hots = [stream(name, 500, 400, 5) for name in ("H1", "H2")]
    case = plant([*hots, C1], lmtd="exact", **settings)
    return built(case, device("E1", area, "H1", "C1"), device("E2", area, "H2", "C1"))


def test_without_a_proof_it_says_only_that_no_way_was_found():
    assert run_existing(split_in_two(10)).is_sound
    # With the whole of C1, each would need 20 ln(1.5) = 8.1 m2. So the proof holds only below that.
    assert "is too small" in refusal(split_in_two(8))[0]
    with pytest.raises(NoWayFoundError, match=r"No way to run P1 was found: .* no proof") as caught:
        run_existing(split_in_two(9))
    assert "cannot be run" not in str(caught.value)
    assert run_today(split_in_two(9), True)[1][0].startswith("No way was found to run the plant")
    assert run_today(split_in_two(8), True)[1][0].startswith("The plant cannot be run")


def test_the_proof_grants_a_stream_the_best_of_its_segments():
    # U is 1 in the first half and 4 in the second.
    parts = [Segment(300.0, 350.0, 500.0, 1.0), Segment(350.0, 400.0, 500.0, 4.0)]
    case = plant([Stream.of("C1", False, parts)], utilities=(replace(STEAM, h=1e9), WATER), lmtd="exact")
    needed = 10 * math.log(300 / 250) + 2.5 * math.log(250 / 200)
    assert not cannot_run(Layout(built(case, device("E1", needed, "Steam", "C1"))))
    assert cannot_run(Layout(built(case, device("E1", 0.99 * 2.5 * math.log(300 / 200), "Steam", "C1"))))


def test_a_unit_is_bypassed_where_its_approach_would_hold_another_back():
    # E1 could cool H1 only if H1 reached it above 410 K. E2 then could not bring C1 to its target.
    streams = [H1, stream("C1", 300, 380), stream("C2", 400, 420)]
    devices = device("E2", 100, "H1", "C1", 1), device("E1", 100, "H1", "C2", 2), device("S2", 9, "Steam", "C2", 0)
    design = run_existing(built(plant(streams), *devices, COOLER))
    assert [d.name for _, d in design.standby(0)] == ["E1"]


def test_one_shell_passes_what_its_effectiveness_allows():
    # One shell pass with equal flows: 2 / (2 + sqrt(2) coth(NTU / sqrt(2))), where NTU is 2.
    shell = replace(device("E1", 40, "H1", "C1"), shells=1)
    case = built(plant([H1, C1], lmtd="exact"), shell, COOLER, HEATER)
    duty = 1500 * 2 / (2 + math.sqrt(2) / math.tanh(math.sqrt(2)))
    assert duties(run_existing(case))["H1", "C1"] == pytest.approx(duty, 1e-4)
    assert "is too small, with a correction factor of 0.63" in refusal(built(case, shell, COOLER))[0]
    planned = run_existing(built(case, replace(shell, is_planned=True), COOLER, HEATER))
    assert planned.devices[-1].units[0].correction == pytest.approx(0.8, 1e-4)


def test_existing_approach_holds_in_place_of_emat():
    devices = device("E1", 1000, "H1", "C1"), COOLER
    streams = [stream("H1", 405, 300, 20), C1]
    assert run_existing(built(plant(streams, existing_approach=4.0), *devices)).is_sound
    assert refusal(built(plant(streams, existing_approach=7.0), *devices)) == [
        "C1 falls 2 K (20 kW) short: E1 (H1-C1) is at its least approach of 7 K."
    ]


def test_t_limit_and_minimum_branch_flow_hold_on_a_split():
    # H2 heats its branch of C1 by 90 K at most. H1's 200 kW need a fifth of C1 if that may not pass 400 K.
    def recovered(t_limit=None, **settings):
        streams = [stream("H1", 600, 580), stream("H2", 400, 320), replace(C1, t_limit=t_limit)]
        devices = device("E1", 900, "H1", "C1"), device("E2", 9000, "H2", "C1")
        trims = COOLER, HEATER, device("K2", 100, "H2", "Water", 9)
        design = run_existing(built(plant(streams, **settings), *devices, *trims))
        assert design.is_sound
        return sum(duty for (hot, cold), duty in duties(design).items() if cold == "C1" and hot != "Steam")

    assert recovered() == pytest.approx(1000, 1e-4)
    assert recovered(t_limit=400.0) == pytest.approx(200 + 8 * 90, 1e-4)
    assert recovered(min_branch_flow=0.3) == pytest.approx(200 + 7 * 90, 1e-4)


def test_the_proof_never_takes_a_stream_for_steeper_than_it_is():
    # C1 boils at 300 K for 900 of its 1,000 kW, so it needs less area than if it warmed evenly.
    c1 = Stream.of("C1", False, [Segment(300.0, 300.0, 900.0), Segment(300.0, 400.0, 100.0)])
    case = built(plant([c1], lmtd="exact"), device("E1", 6 + 2 * math.log(300 / 200), "Steam", "C1"))
    assert run_existing(case).is_sound and not cannot_run(Layout(case))


def test_streams_that_share_only_a_limited_utility_are_run_together():
    case = plant([C1, stream("C2", 300, 400)], utilities=(replace(STEAM, max_duty=1500.0), WATER))
    (problem,) = refusal(built(case, HEATER, device("S2", 100, "Steam", "C2", 0)))
    assert problem.endswith("(500 kW) short: Steam is at its maximum of 1,500 kW.")


def test_branches_stay_side_by_side_when_the_unit_that_joins_their_stages_is_idle():
    # On H1, branch A is the cooler and then E2, with E1 beside it. The cooler is not needed.
    def on_branch(device):
        return replace(device, piping=(replace(device.piping[0], hot_branch="A"),))

    streams = [H1, stream("C1", 300, 350), stream("C2", 300, 350)]
    branch = on_branch(device("K", 9, "H1", "Water", 1)), on_branch(device("E2", 30, "H1", "C2", 2))
    design = run_existing(built(plant(streams), device("E1", 30, "H1", "C1", 1), *branch))
    assert design.is_sound and design.operating_cost < 1e-3
