"""Notes on input that may not say what was meant: each is given where it applies, and only there."""

from dataclasses import replace

import pytest

from gamshen._core.design import build_design
from gamshen._core.fluids import Utility
from gamshen._core.network import Unit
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
