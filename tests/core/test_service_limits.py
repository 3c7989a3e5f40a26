"""Classes, cost factors, limits on branches and on the investment, and how a unit's duty is held."""

from dataclasses import fields, replace

import pytest
from pytest import approx

from gamshen._core.case import Installed, MatchRule
from gamshen._core.checks import payback, payback_fault, readings
from gamshen._core.design import assemble, build_design
from gamshen._core.fluids import Segment, Stream
from gamshen._core.limits import LIMITS, limits_in_force
from gamshen._core.network import Network, Unit
from gamshen._core.temperature import FAHRENHEIT

from ..build import STEAM, WATER, plant, rated, stream

# Each pair needs 40 m2, which costs 5,000.
H, C, G, D = stream("H", 500, 400), stream("C", 350, 450), stream("G", 500, 400), stream("D", 350, 450)
HC, GD = Unit("H", "C", 1, 1000.0), Unit("G", "D", 1, 1000.0)


def design_of(case, *periods, **sizes):
    """Each period is a dictionary of units by device."""
    return assemble(case, [Network(tuple(own.values()), "typed") for own in periods], list(map(list, periods)), **sizes)


def with_existing(case, *piping, area=40.0, **marks):
    piped = tuple(unit and replace(unit, duty=0.0) for unit in piping)
    return replace(case, existing=(Installed("A", area, piped, **marks),))


def test_with_segments_keeps_every_mark():
    marks = dict(zone="North", must_reach=450.0, dedicated=True, t_limit=390.0, service_class="HP", cost_factor=2.0)
    assert {field.name for field in fields(Stream)} == {"name", "is_hot", "parts", *Segment._fields, *marks}
    for segments in ([Segment(510, 400, 5.0)], [Segment(510, 450, 5.0), Segment(450, 400, 9.0)]):
        changed = replace(H, **marks).with_segments(segments)
        assert {name: getattr(changed, name) for name in marks} == marks
        assert (changed.name, changed.is_hot, changed.segments) == ("H", True, tuple(segments))


@pytest.mark.parametrize(
    ("hot", "cold", "rules", "words"),
    [
        (replace(G, service_class="HP"), D, {}, "more than one Class"),
        (G, replace(D, service_class="HP"), {}, "more than one Class"),
        (G, replace(D, dedicated=True), {}, "Dedicated"),
        (G, D, {("G", "D"): MatchRule(exchanger_type="shell and tube")}, "two Exchanger types"),
    ],
)
def test_units_that_differ_are_not_merged_and_may_not_share(hot, cold, rules, words):
    case = replace(plant([H, C], [hot, cold]), match_rules=rules)
    assert len(build_design(case, [rated(case, [HC]), rated(case, [GD], period=1)], "joint").devices) == 2
    (fault,) = design_of(case, {"A": HC}, {"A": GD}).faults
    assert words in fault


def test_each_side_has_a_class_of_its_own():
    case = plant([replace(H, service_class="HP"), C], [replace(G, service_class="HP"), D])
    assert design_of(case, {"A": HC}, {"A": GD}).is_sound


@pytest.mark.parametrize(
    ("today", "wanted", "is_sound"), [("HP", "HP", True), ("HP", None, False), (None, "HP", False)]
)
def test_an_existing_device_keeps_the_class_of_today(today, wanted, is_sound):
    case = plant([H, replace(C, service_class=today)], [G, replace(D, service_class=wanted)], move_cost=1.0)
    design = design_of(with_existing(case, HC, None), {"New": HC}, {"A": GD})
    assert design.faults == (
        () if is_sound else ("A would carry D, which is not of the Class that this side carries today",)
    )


def test_an_existing_device_whose_stream_never_flows_may_take_any_class():
    case = plant([G, replace(D, service_class="HP")], move_cost=1.0)
    assert design_of(with_existing(case, HC), {"A": GD}).is_sound


def test_an_existing_device_serves_another_type_of_pair_only_if_its_own_type_is_given():
    case = replace(
        plant([H, C], [G, D], move_cost=1.0), match_rules={("G", "D"): MatchRule(exchanger_type="shell and tube")}
    )
    assert "two Exchanger types" in design_of(with_existing(case, HC, None), {"A": HC}, {"A": GD}).faults[0]
    assert design_of(with_existing(case, HC, None, exchanger_type="counter-current"), {"A": HC}, {"A": GD}).is_sound


def test_the_larger_cost_factor_multiplies_the_price_and_keeps_devices_apart():
    case = plant([replace(H, cost_factor=3.0), replace(C, cost_factor=2.0)], [G, replace(D, cost_factor=2.0)])
    design = build_design(case, [rated(case, [HC]), rated(case, [GD], period=1)], "joint")
    assert [device.purchase_cost for device in design.devices] == approx([15_000, 10_000])


def test_an_existing_device_takes_on_no_second_cost_factor():
    case = plant([H, C], [replace(G, cost_factor=2.0), D], move_cost=1.0)
    shared = design_of(with_existing(case, HC, None), {"A": HC}, {"A": GD})
    assert shared.faults == ("A would serve pairs of more than one Cost factor",)
    assert design_of(with_existing(case, HC, None), {"New": HC}, {"A": GD}).is_sound
    # One that serves both today is enlarged under the dearer law.
    grown = design_of(with_existing(case, HC, GD, area=30.0), {"A": HC}, {"A": GD})
    assert (grown.is_sound, grown.investment) == (True, approx(4000))


def test_existing_approach_holds_in_existing_devices_alone():
    case = replace(plant([H, C], existing_approach=20.0), match_rules={("H", "C"): MatchRule(approach=60.0)})
    assert design_of(with_existing(case, HC), {"A": HC}).is_sound
    assert not design_of(with_existing(case, HC), {"New": HC}).is_sound
    assert not design_of(with_existing(case, HC, is_planned=True), {"A": HC}).is_sound


@pytest.mark.parametrize(("approach", "least"), [(2.0, 2.0), (60.0, 10.0)])
def test_a_design_runs_as_installed_whatever_existing_approach_is(approach, least):
    case = design_of(plant([H, C], existing_approach=approach), {"A": HC}).as_installed()
    again = design_of(case, {"A": HC})
    assert (again.is_sound, again.networks[0].units[0].tightest.least_approach) == (True, least)


def split(fraction):
    """C's branch through the exchanger leaves at 350 + 20 / fraction."""
    return Unit("H", "C", 1, 200.0, 1.0, fraction), Unit("Steam", "C", 1, 800.0, None, 1 - fraction)


@pytest.mark.parametrize(
    ("cold", "settings", "messages"),
    [
        (replace(C, t_limit=475.0), {"min_branch_flow": 0.16}, []),
        (replace(C, t_limit=470.0), {}, ["H-C in stage 1: C passes its T limit by 5 K"]),
        (
            C,
            {"min_branch_flow": 0.2},
            ["a branch of C in stage 1 carries 16.00% of it, and Minimum branch flow is 20.00%"],
        ),
    ],
)
def test_limits_on_a_branch(cold, settings, messages):
    network = rated(plant([stream("H", 500, 480), cold], **settings), split(0.16))
    assert [violation.message for violation in network.violations] == messages


def test_the_t_limit_of_a_hot_stream_is_a_floor():
    for fraction, sizes in ((0.92, []), (0.8, [approx(15)])):
        network = rated(plant([replace(H, t_limit=390.0), C]), [replace(HC, hot_fraction=fraction)])
        assert [violation.size for violation in network.violations] == sizes


def test_a_utilitys_mass_flow_follows_from_its_heat_per_mass():
    water = replace(WATER, heat_per_mass=40.0, flexible=True)
    units = Unit("H", "Water", 1, 1000.0, 1.0, None, utility_span=0.5), Unit("Steam", "C", 0, 1000.0, None, 1.0)
    assert [unit.mass_flow for unit in rated(plant([H, C], utilities=(STEAM, water)), units).units] == [50, None]


def control(hot, cold, area, unit=HC):
    return design_of(plant([hot, cold]), {"A": unit}, areas={"A": area}).services[0][0].control


def test_a_heater_is_throttled_and_a_device_that_is_full_needs_no_bypass():
    assert control(H, C, 40.0, Unit("Steam", "C", 0, 1000.0, None, 1.0)) == "throttle"
    assert control(H, C, 40.0, Unit("H", "Water", 1, 1000.0, 1.0, None)) == "hot bypass"
    assert control(H, C, 40.0) is None
    assert control(replace(H, t_out=500.0), replace(C, t_out=350.0), 40.0) is None


def test_the_bypass_advised_keeps_the_t_limit_and_then_the_wider_approach():
    # The ends are 100 K apart where the cold stream leaves, and 50 K where the hot one does.
    wide = stream("C", 350, 400, 20)
    assert control(H, wide, 32.0) == "cold bypass"
    assert control(H, replace(wide, t_limit=401.0), 32.0) == "hot bypass"
    assert control(replace(H, t_limit=399.0), replace(wide, t_limit=401.0), 32.0) == "cold bypass"
    assert control(stream("H", 500, 450, 20), C, 32.0) == "hot bypass"
    assert control(replace(stream("H", 500, 450, 20), t_limit=449.0), C, 32.0) == "cold bypass"


def test_a_device_keeps_to_one_bypass_unless_that_breaks_the_approach():
    periods = [H, stream("C", 350, 400, 20)], [stream("H", 500, 450, 22), stream("C", 350, 450, 11)]
    for emat, second in ((10.0, "cold bypass"), (45.0, "hot bypass")):
        design = design_of(plant(*periods, emat=emat), {"A": HC}, {"A": replace(HC, duty=1100.0)}, areas={"A": 34.0})
        assert [services[0].control for services in design.services] == ["cold bypass", second]


def test_a_devices_cost_item_by_item():
    zoned = [replace(fluid, zone=zone) for fluid, zone in zip((H, C, G, D), "NSNS", strict=True)]
    case = plant(zoned[:2], zoned[2:], changeover_cost=70.0, zone_crossing_cost=9.0, move_cost=300.0)
    new = design_of(case, {"A": HC}, {"A": GD})
    assert [(item.kind, item.count, item.cost) for item in new.devices[0].cost_items] == [
        ("new", 1, approx(5000)),
        ("changeovers", 1, 70),
        ("zone crossings", 2, 18),
    ]
    # Today's piping between the zones is there already.
    old = design_of(with_existing(case, HC, None, area=30.0), {"A": HC}, {"A": GD})
    assert [old.cost_of(kind) for kind in ("added area", "move", "changeovers", "zone crossings")] == approx(
        [2000, 300, 70, 9]
    )
    assert (old.devices[0].purchase_cost, old.investment, old.devices[0].zone_crossings) == (
        approx(2300),
        approx(2379),
        (("G", "D"),),
    )


@pytest.mark.parametrize(
    ("settings", "faults"),
    [
        ({"max_changeovers": 1, "max_investment": 5070.0}, ()),
        ({"max_changeovers": 0}, ("the count of changeovers is 1, and Maximum changeovers is 0",)),
        ({"max_investment": 5069.0}, ("the investment is 5,070 $, and Maximum investment is 5,069 $",)),
    ],
)
def test_changeovers_and_investment_are_limited(settings, faults):
    assert design_of(plant([H, C], [G, D], changeover_cost=70.0, **settings), {"A": HC}, {"A": GD}).faults == faults


def test_the_investment_is_read_in_the_users_currency():
    design = design_of(replace(plant([H, C], max_investment=6000.0), currency="€"), {"A": HC})
    assert list(readings(design)) == [("Maximum investment (€)", 6000, approx(5000), None, True)]


def test_maximum_payback_is_a_test_against_today():
    utilities = {"F": Unit("Steam", "C", 0, 1000.0, None, 1.0), "K": Unit("H", "Water", 2, 1000.0, 1.0, None)}
    existing = design_of(plant([H, C]), utilities).as_installed()

    def designs(most):
        case = replace(existing, settings=replace(existing.settings, max_payback=most))
        return design_of(case, {"New": HC}), design_of(case, utilities)

    design, today = designs(0.04)
    assert payback(design, today) == approx(5000 / 110_000)
    assert payback_fault(design, today) == "the payback is 0.0455 years, and Maximum payback is 0.04"
    assert list(readings(design, today)) == [("Maximum payback (yr)", 0.04, approx(1 / 22), None, False)]
    assert "never pays back" in payback_fault(design, design)
    assert "no way was found to run the plant" in payback_fault(design, None)
    assert payback_fault(today, today) is payback_fault(*designs(0.05)) is None


def test_the_readings_give_the_worst_of_each_limit_that_is_set():
    case = plant([stream("H", 500, 480), replace(C, t_limit=480.0)], min_branch_flow=0.2, max_devices=2)
    case = replace(case, match_rules={("H", "C"): MatchRule(min_duty=150.0)}, temperature_unit=FAHRENHEIT)
    assert list(readings(design_of(case, dict(zip("AB", split(0.16), strict=True))))) == [
        ("Maximum devices", 2, 2, None, True),
        ("Minimum branch flow (%)", 20, 16, "C in P1", False),
        ("Past T limit (°F)", 0, approx(-9), "C in P1", True),
        ("Minimum duty (kW)", 150, 200, "H-C in P1", True),
    ]


@pytest.mark.parametrize("limit", LIMITS, ids=lambda limit: limit.name)
def test_each_limit_can_be_lifted(limit):
    case = plant([H, C], **{"exchanger_type": "shell and tube", limit.field: 0 if limit.lifted else 1})
    assert limit in limits_in_force(case)
    assert limit not in limits_in_force(limit.lift(case))


def test_limits_on_shells_are_in_force_only_where_there_are_shells():
    case = plant([H, C], max_shells=2)
    assert limits_in_force(case) == []
    assert len(limits_in_force(with_existing(case, HC, shells=2))) == 2
