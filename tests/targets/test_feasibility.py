"""Impossible cases, explained before any search."""

import random
from dataclasses import replace

import pytest

from gamshen._core.case import Case, Installed, MatchRule, Period, Settings
from gamshen._core.fluids import CostLaw, Segment, Stream, Utility
from gamshen._core.network import Network, Unit
from gamshen._core.rating import rate_network
from gamshen._core.temperature import CELSIUS
from gamshen._errors import InfeasibleError
from gamshen._paper.examples import example_case
from gamshen._targets.feasibility import beyond_paper, check_feasible, find_causes
from gamshen._targets.lifting import with_a_limit_lifted

from .designs import equipped_designs, tight_designs

LAW = CostLaw(0, 1000, 0.6)
STEAM, WATER = Utility("HU", True, 680, 680, 100), Utility("CU", False, 300, 320, 10)


def stream(name, t_in, t_out, duty, **marks):
    return Stream(name, name.startswith("H"), t_in, t_out, duty, **marks)


def plant(*streams, utilities=(STEAM, WATER), forbidden=(), rules=None, **settings):
    given = replace(Settings(10, 0.1, LAW, LAW, LAW, default_u=1, min_area=0), **settings)
    periods = (Period("Period 1", 1, streams, utilities),)
    return Case("plant", periods, given, forbidden=frozenset(forbidden), match_rules=rules or {})


def causes(case, method="joint"):
    try:
        check_feasible(case, method)
    except InfeasibleError as error:
        return str(error)
    return ""


@pytest.mark.parametrize("method", ["paper", "joint"])
@pytest.mark.parametrize(
    ("case", "message"),
    [
        (plant(stream("C1", 400, 900, 500)), "C1 must reach 900 K in Period 1, but nothing is hotter than 680 K (HU)."),
        (plant(stream("C1", 400, 675, 500)), "and EMAT is 10 K. Lower EMAT, or add a hot utility at 685 K or above."),
        (replace(plant(stream("H1", 400, 273.15, 5)), temperature_unit=CELSIUS), "H1 must reach 0 °C"),
        (plant(stream("H1", 400, 350, 5), utilities=(STEAM,)), "there is nothing to cool it"),
        (plant(stream("H1", 325, 315, 5)), "CU leaves at 320 K, which is not EMAT below the 325 K at which H1 enters"),
        (plant(stream("C1", 400, 500, 5), forbidden=[("HU", "C1")]), "only HU could take it there, and that match is"),
        # Steam reaches 670 K. Above that C1 takes 10 kW/K for 30 K, and H1 gives 1 kW/K from 720 to 680 K.
        (
            plant(stream("H1", 720, 600, 120), stream("C1", 600, 700, 1000)),
            "C1 must take up 300 kW above 670 K with no utility, but the hot streams can give only 40 kW of it.",
        ),
        (
            plant(stream("H1", 290, 290, 100), stream("C1", 270, 270, 60)),
            "H1 must give up 100 kW below 290 K with no utility, but the cold streams can take only 60 kW of it.",
        ),
        (
            plant(
                stream("H1", 800, 750, 50),
                stream("H2", 800, 750, 500),
                stream("C1", 700, 700, 80),
                forbidden=[("H2", "C1")],
            ),
            "can give only 50 kW of it. Add a hotter hot utility, allow more matches",
        ),
    ],
)
def test_an_impossible_case_is_explained(case, message, method):
    assert message in causes(case, method)
    assert "joint" not in causes(case, method)


@pytest.mark.parametrize(
    ("case", "message"),
    [
        (plant(stream("H1", 750, 690, 120), stream("C1", 400, 700, 300)), "has a heater only at a stream's end"),
        # 0.5 kW at U = 1 across ends of 180 and 280 K.
        (plant(stream("C1", 400, 500, 0.5), min_area=1), "0.5 kW in Period 1, which takes at most 0.00221 m2"),
        (plant(stream("C1", 400, 500, 5000), max_area=10), "carry at most 2,263.2 kW at the Maximum area of 10 m2"),
    ],
)
def test_where_only_the_papers_method_fails_joint_is_offered(case, message):
    assert message in causes(case, "paper") and "`--method joint` can do it" in causes(case, "paper")
    assert not causes(case, "joint")


def test_every_cause_is_given():
    assert len(causes(plant(stream("C1", 400, 900, 5), stream("H1", 400, 200, 5))).splitlines()) == 2


@pytest.mark.parametrize("number", [1, 2, 3])
def test_the_papers_examples_pass(number):
    assert not causes(example_case(number), "paper")


def plant_around_a_network(draw):
    """Draw a network first, then streams that end where it leaves them, and limits that it only just meets."""
    slopes = {name: draw.choice([0, 0.02, 0.1, 0.3]) for name in ("H1", "H2", "C1", "C2")}
    starts = {name: draw.uniform(520, 600) if name[0] == "H" else draw.uniform(330, 440) for name in slopes}
    units = [
        Unit(f"H{a}", f"C{b}", k, draw.uniform(5, 100)) for k, (a, b) in enumerate(["11", "21", "12", "22"], start=1)
    ]
    units += [Unit("HU", "C1", 0, draw.uniform(5, 100), None), Unit("H1", "CU", 5, draw.uniform(5, 100), 1, None)]
    units = draw.sample(units, draw.randint(1, 6))
    duties = {name: sum(unit.duty for unit in units if name in (unit.hot, unit.cold)) for name in slopes}
    streams = [
        stream(name, starts[name], starts[name] + (-1 if name[0] == "H" else 1) * slopes[name] * duty, duty)
        for name, duty in duties.items()
        if duty
    ]
    steam = draw.uniform(480, 560)
    utilities = (
        Utility("HU", True, steam, steam - draw.choice([0, 30]), 1),
        Utility("CU", False, 400, draw.choice([400, 430]), 1),
    )
    case, network = plant(*streams, utilities=utilities, stages=4, emat=0.1), Network(tuple(units), "typed")
    rated = rate_network(case, case.periods[0], network, "paper")
    if rated.violations:
        return None
    areas = [unit.area for unit in rated.units]
    unused = {(h, c) for h in ("H1", "H2", "HU") for c in ("C1", "C2", "CU")} - {(u.hot, u.cold) for u in units}
    limits = {"emat": min(unit.approach for unit in rated.units), "min_area": min(areas), "max_area": max(areas)}
    forbidden = [pair for pair in sorted(unused) if draw.random() < 0.5]
    case = plant(*streams, utilities=utilities, forbidden=forbidden, stages=4, **limits)
    assert not rate_network(case, case.periods[0], network, "paper").violations
    return case


def test_a_case_that_has_a_network_is_never_refused():
    draw = random.Random(0)
    cases = list(filter(None, (plant_around_a_network(draw) for _ in range(1000))))
    assert len(cases) > 500
    assert [text for case in cases for method in ("paper", "joint") if (text := causes(case, method))] == []


def test_a_wild_plant_is_never_refused_under_limits_that_its_design_just_meets():
    designs = tight_designs()
    assert len(designs) > 50
    for design in designs:
        built = design.as_installed()
        assert not causes(design.case)
        assert not causes(replace(built, settings=replace(built.settings, max_new_devices=0, max_changes=0)))


def test_nor_under_the_limits_on_hardware_and_money():
    designs = equipped_designs()
    assert sum(any(device.shells for device in design.devices) for design in designs) > 8
    assert [text for design in designs if (text := causes(design.case))] == []


def test_every_limit_can_be_lifted_alone():
    marked = replace(H1, t_limit=390, service_class="HP", dedicated=True)
    limits = {"max_shells": 2, "max_shell_area": 50, "min_branch_flow": 0.1, "max_changeovers": 0, "area_margin": 0.1}
    limits |= {"max_investment": 1e6, "max_payback": 2, "existing_approach": 15}
    case = with_existing(
        plant(marked, utilities=(replace(WATER, service_class="LP", max_duty=1e4),), **SHELLS, **limits)
    )
    lifted = dict(with_a_limit_lifted(case, by_paper=False))
    assert len(lifted) == len(limits) + len(["correction factor", "Maximum duty", "T limit", "Class", "Dedicated"])
    for name, without in lifted.items():
        assert set(lifted) - set(dict(with_a_limit_lifted(without, by_paper=False))) == {name}
    assert {"the Class column of H1 and CU", "the T limit column of H1", "Minimum correction factor"} < set(lifted)


H1, C1, C2 = stream("H1", 500, 400, 1000), stream("C1", 380, 480, 500), stream("C2", 390, 490, 500)
VAPOUR = Stream.of("H1", True, [Segment(760, 690, 70), Segment(690, 690, 1000)])
BOILER, AIR = stream("C1", 580, 580, 400), Utility("Air", False, 313, 373, 1)
SHELLS = {"exchanger_type": "shell and tube"}
COOLER = Installed("E1", 10, (Unit("H1", "CU", 1, 0),))


def with_existing(case):
    return replace(case, existing=(COOLER,))


def in_two_periods(case):
    period = case.periods[0]
    return replace(case, periods=tuple(replace(period, share=0.5, streams=(own,)) for own in period.streams))


# Each makes a case from a limit: impossible at the first value, and not refused at the second.
LIMITS = {
    "and HU, at Maximum duty, can give only 499 kW of it. Raise the Maximum duty of HU": (
        lambda x: plant(C1, utilities=(replace(STEAM, max_duty=x),)),
        (499, 500),
    ),
    "and HU, at Maximum duty, can take only 999 kW": (
        lambda x: plant(H1, utilities=(Utility("HU", True, 380, 380, 9, credit=5, max_duty=x),)),
        (999, 1000),
    ),
    "only H1 could take it there, and Between zones is forbidden": (
        lambda x: plant(replace(H1, zone="A"), replace(C1, zone="B"), utilities=(WATER,), between_zones=x),
        (False, True),
    ),
    "the sum of their dT contributions is 11 K": (
        lambda x: plant(stream("C1", 400, 670, 5, contribution=x)),
        (6, 5),
    ),
    "their Minimum approach is 6 K": (
        lambda x: plant(stream("C1", 400, 675, 5), rules={("HU", "C1"): MatchRule(approach=x)}),
        (6, 5),
    ),
    "C1 must reach 671 K": (lambda x: plant(stream("C1", 400, 900, 5, must_reach=x)), (671, 670)),
    "give it a Flexible outlet": (
        lambda x: plant(stream("H1", 325, 315, 5), utilities=(replace(WATER, flexible=x),)),
        (False, True),
    ),
    "C1 must take up 44 kW above 710 K with no utility, but the hot streams can give only 40 kW": (
        lambda x: plant(VAPOUR, stream("C1", 710, 710, x)),
        (44, 40),
    ),
    "H1-C2 has a Minimum duty of 501 kW, but in Period 1 the two can exchange at most 500 kW": (
        lambda x: plant(H1, C2, rules={("H1", "C2"): MatchRule(min_duty=x)}),
        (501, 500),
    ),
    "H1-C1 has a Minimum duty of 1 kW, but that match is forbidden": (
        lambda x: plant(H1, C1, forbidden=[("H1", "C1")], rules={("H1", "C1"): MatchRule(min_duty=x)}),
        (1, 0),
    ),
    "the matches of C1 adds up to 501 kW, but its duty in Period 1 is 500 kW": (
        lambda x: plant(H1, C1, rules={("H1", "C1"): MatchRule(min_duty=300), ("HU", "C1"): MatchRule(min_duty=x)}),
        (201, 200),
    ),
    "Maximum devices is 1, but the streams of Period 1 need at least 2": (
        lambda x: plant(H1, C1, max_devices=x),
        (1, 2),
    ),
    "at least 2 are needed, since a Dedicated stream shares none": (
        lambda x: in_two_periods(plant(replace(C1, dedicated=x), C2, max_devices=1)),
        (True, False),
    ),
    "Maximum devices is 3, but Period 1 needs at least 4 at a Maximum area of 1 m2": (
        lambda x: plant(stream("C1", 580, 580, 400), max_area=1, max_devices=x),
        (3, 4),
    ),
    "at least 2 are needed, since one side of a device carries one Class": (
        lambda x: in_two_periods(plant(replace(C1, service_class=x), replace(C2, service_class="HP"), max_devices=1)),
        (None, "HP"),
    ),
    "at least 2 are needed to serve the streams of all periods with Maximum changeovers of 0": (
        lambda x: in_two_periods(plant(C1, C2, max_devices=1, max_changeovers=x)),
        (0, 1),
    ),
    "needs at least 4 at a Maximum area of 1.5 m2, with the Area margin": (
        lambda x: plant(BOILER, max_area=1.5, area_margin=x, max_devices=3),
        (0.2, 0.1),
    ),
    "needs at least 2 at Maximum shells of 3 and a Maximum shell area of 1 m2": (
        lambda x: plant(BOILER, **SHELLS, max_shells=x, max_shell_area=1, max_devices=1),
        (3, 4),
    ),
    # F is 0.73 in two shells, and 0.90 in three.
    "at Maximum shells of 2: one device cannot serve H1 within the Minimum correction factor": (
        lambda x: plant(stream("H1", 423, 333, 900), utilities=(AIR,), **SHELLS, max_shells=x, max_devices=1),
        (2, 3),
    ),
    "Maximum shells and Maximum shell area allow a device 8 m2, which is under the Minimum area of 10 m2": (
        lambda x: plant(BOILER, **SHELLS, max_shells=2, max_shell_area=x, min_area=10),
        (4, 5),
    ),
    # 4 m2 cost 1000 x 4^0.6.
    "Maximum investment is 2,280 $, but the devices that the streams need cost at least 2,297 $": (
        lambda x: plant(BOILER, max_investment=x),
        (2280, 2298),
    ),
    "Maximum investment is 49 $, but the devices that the streams need cost at least 50 $": (
        lambda x: with_existing(plant(replace(H1, duty=500), C1, max_investment=x, move_cost=50, min_area=1)),
        (49, 50),
    ),
    "Minimum branch flow is 51 %, but in Period 1 C1 and C2 can reach their targets only side by side": (
        lambda x: plant(H1, replace(C2, name="C1"), C2, utilities=(), min_branch_flow=x),
        (0.51, 0.5),
    ),
    "and Existing approach is 6 K. Lower Existing approach": (
        lambda x: with_existing(plant(stream("H1", 400, 305, 5), existing_approach=x)),
        (6, 5),
    ),
    "C1 must reach 675 K in Period 1, but nothing is hotter than 680 K (HU), and EMAT is 10 K": (
        lambda x: with_existing(plant(H1, stream("C1", 400, 675, 5), existing_approach=5, move_cost=x)),
        (None, 1),
    ),
    "Maximum new devices is 0 and the count of existing devices 1": (
        lambda x: with_existing(plant(H1, C1, max_new_devices=x)),
        (0, 1),
    ),
    "Maximum changes is 0, but no existing device serves C1": (
        lambda x: with_existing(plant(replace(H1, duty=500), C1, max_changes=x, move_cost=1)),
        (0, 1),
    ),
    "Maximum branches is 1, but in Period 1 C1 and C2 can reach their targets only side by side": (
        lambda x: plant(H1, replace(C2, name="C1"), C2, utilities=(), max_branches=x),
        (1, 2),
    ),
}


@pytest.mark.parametrize("message", LIMITS)
def test_a_limit_that_cannot_be_met_is_named(message):
    make, (impossible, possible) = LIMITS[message]
    assert message in causes(make(impossible))
    assert not causes(make(possible))


def test_what_the_papers_method_cannot_state_is_named():
    case = with_existing(plant(VAPOUR, utilities=(STEAM, replace(WATER, flexible=True))))
    assert beyond_paper(case) == ["streams of several segments (H1)", "flexible outlets (CU)", "existing hardware"]
    assert "cannot state streams of several segments (H1), flexible outlets (CU) and existing" in causes(case, "paper")
    assert not causes(case)


def test_a_stream_of_next_to_no_duty_is_only_too_small_for_the_papers_method():
    case = plant(H1, stream("C1", 380, 480, 1e-12), min_area=1)
    assert "Minimum area of 1 m2" in causes(case, "paper")
    assert not causes(case)


@pytest.mark.parametrize(
    ("name", "case"),
    [
        ("shell and tube", plant(H1, exchanger_type="shell and tube")),
        ("shell and tube", plant(H1, utilities=(replace(WATER, exchanger_type="shell and tube"),))),
        ("shell and tube", plant(H1, rules={("H1", "CU"): MatchRule(exchanger_type="shell and tube")})),
        ("T limit (H1)", plant(replace(H1, t_limit=390))),
        ("Class (CU)", plant(H1, utilities=(replace(WATER, service_class="LP"),))),
        ("Area margin", plant(H1, area_margin=0.1)),
        ("Existing approach", plant(H1, existing_approach=2)),
        ("Minimum branch flow", plant(H1, min_branch_flow=0.1)),
        ("Maximum changeovers", plant(H1, max_changeovers=0)),
        ("Maximum investment", plant(H1, max_investment=1e9)),
        ("Maximum payback", plant(H1, max_payback=9)),
    ],
)
def test_the_papers_method_refuses_by_name_and_points_to_joint(name, case):
    (cause,) = find_causes(case, "paper")
    assert name in cause.problem and "joint" not in cause.problem and "--method joint" in cause.by_joint


def test_the_papers_method_takes_what_is_only_a_change_of_data():
    assert not causes(plant(replace(H1, cost_factor=2), utilities=(replace(WATER, heat_per_mass=84),)), "paper")
