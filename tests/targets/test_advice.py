"""Notes on input that may not say what was meant: each is given where it applies, and only there."""

from dataclasses import replace

import pytest

from gamshen._core.case import Installed
from gamshen._core.design import assemble, build_design
from gamshen._core.fluids import Utility
from gamshen._core.network import Network, Unit
from gamshen._targets.advice import case_notes, design_notes

from ..build import STEAM, WATER, plant, rated, stream

H, C = stream("H", 320, 310), stream("C", 280, 290)
TOWER, CHILLED = Utility("Tower", False, 295.0, 315.0, 10.0), Utility("Chilled", False, 280.0, 285.0, 50.0)


def notes_on(case, *units):
    design = build_design(case, [rated(case, units)], "joint")
    assert design.is_sound
    return design_notes(design)


def test_a_stream_of_next_to_no_duty_is_named_once():
    streams = [H, stream("Trace", 300, 310, 1e-12), stream("Small", 300, 310, 1e-3)]
    (note,) = case_notes(plant(streams, streams))
    assert note.startswith("Trace (1e-11 kW in P1) has next to no duty")


@pytest.mark.parametrize(("credit", "count"), [(None, 0), (0.0, 1), (5.0, 0)])
def test_raising_earns_nothing_without_a_credit(credit, count):
    notes = case_notes(plant([H], utilities=(replace(STEAM, credit=credit), WATER)))
    assert notes == ["Steam can also be raised, but that earns nothing without a Credit."] * count


def test_a_cheaper_utility_that_only_its_outlet_bars():
    (note,) = notes_on(plant([H], utilities=(TOWER, CHILLED)), Unit("H", "Chilled", 1, 100, 1.0, None))
    assert "Tower is barred only by its outlet of 315 K. If it may return at 310 K or below" in note


def test_hot_oil_likewise():
    oil, warm = Utility("Oil", True, 500.0, 400.0, 20.0), stream("C", 420, 450)
    (note,) = notes_on(plant([warm], utilities=(STEAM, oil)), Unit("Steam", "C", 1, 300, None, 1.0))
    assert "If it may return at 430 K or above" in note


@pytest.mark.parametrize(
    "change", [{"t_in": 305.0}, {"t_out": 308.0}, {"price": 40.0}, {"flexible": True}], ids=lambda change: str(change)
)
def test_no_such_note_where_a_flexible_outlet_would_not_help(change):
    case = plant([H], utilities=(replace(TOWER, **change), CHILLED))
    assert notes_on(case, Unit("H", "Chilled", 1, 100, 1.0, None)) == []


def test_a_match_between_zones_is_pointed_out_unless_it_is_priced():
    streams, unit = [replace(H, zone="Dairy"), replace(C, zone="Dryer")], Unit("H", "C", 1, 100)
    (note,) = notes_on(plant(streams), unit)
    assert "H (Dairy) heats C (Dryer)" in note
    assert notes_on(plant(streams, zone_crossing_cost=1.0), unit) == []


def split(share, duty, **changes):
    """Oil from 300 to 400 K in two branches, of which one takes all that a gas has."""
    oil = replace(stream("Oil", 300, 400), t_limit=changes.pop("t_limit", None))
    units = Unit("Gas", "Oil", 1, duty, 1.0, share), Unit("Steam", "Oil", 1, 1000 - duty, None, 1 - share)
    return notes_on(plant([stream("Gas", 590, 490, duty / 100), oil], **changes), *units)


def test_a_small_branch_is_pointed_out_unless_there_is_a_limit():
    (note,) = split(0.04, 40)
    assert "under 5 % of its stream: Oil (4 %)" in note and "Minimum branch flow" in note
    assert split(0.05, 50) == split(0.04, 40, min_branch_flow=0.01) == []


def test_a_branch_far_past_its_target_is_pointed_out_unless_there_is_a_limit():
    (note,) = split(0.2, 400)
    assert "Oil (500 K, for a target of 400 K)" in note and "T limit" in note
    assert split(0.2, 230) == split(0.2, 400, t_limit=500.0) == []


def run_existing(area, duty, cold_supply=300, **settings):
    """Equal flows, so that the approach is 100 K less a tenth of the duty."""
    units = [
        Unit("Steam", "C", 1, 1000 - duty, None),
        Unit("H", "C", 2, duty),
        Unit("H", "Water", 3, 1000 - duty, 1, None),
    ]
    existing = [
        Installed(name, area, (replace(unit, duty=0.0),)) for name, unit in zip(["HT", "E1", "CL"], units, strict=True)
    ]
    case = replace(
        plant([stream("H", 400, 300), stream("C", cold_supply, cold_supply + 100)], **settings),
        existing=tuple(existing),
    )
    network = Network(tuple(u for u in units if u.duty), "typed", tuple(u for u in units if not u.duty))
    design = assemble(case, [network], [["HT", "E1", "CL"] if duty else ["HT", "CL", "E1"]])
    assert design.is_sound
    return design_notes(design)


def test_an_existing_device_that_the_approach_holds_back_is_named():
    (note,) = run_existing(360, 900)
    assert "holds back E1 (uses 50 % of its area at 10 K)." in note and "Existing approach" in note
    assert "E1 (has no duty)" in run_existing(360, 0, cold_supply=395)[0]


def test_no_such_note_where_the_area_or_a_typed_approach_holds_it():
    assert run_existing(180, 900) == run_existing(360, 800) == run_existing(360, 900, existing_approach=10.0) == []
