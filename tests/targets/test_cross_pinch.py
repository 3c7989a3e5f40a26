"""The heat across the pinch, and the tables that show it beside the targets and the bills."""

from dataclasses import replace

import pytest

from gamshen._core.design import build_design
from gamshen._core.fluids import Stream, Utility
from gamshen._core.network import Unit
from gamshen._output.tables.targets import loss_table, utility_table, zone_table
from gamshen._targets.cross_pinch import cross_pinch

from ..build import STEAM, WATER, plant, rated, stream
from .designs import tight_designs

# Pinched at 400 / 390 K, with 500 kW of heating and 500 kW of cooling.
H, C = stream("H", 400, 300), stream("C", 340, 440)


def heater(cold, duty, utility="Steam", stage=0):
    return Unit(utility, cold, stage, duty, None, 1.0)


def cooler(hot, duty, utility="Water", **more):
    return Unit(hot, utility, 9, duty, 1.0, None, **more)


def crossing(case, *units):
    network = rated(case, units)
    assert not network.violations
    found = cross_pinch(case, network)
    return pytest.approx((*found.units, found.rest, found.excess), abs=1e-6)


def test_a_design_at_its_target_has_none():
    assert crossing(plant([H, C]), heater("C", 500), Unit("H", "C", 1, 500), cooler("H", 500)) == (0, 0, 0, 0, 0)


def test_a_heater_below_and_a_cooler_above():
    case = plant([H, C, stream("G", 450, 400, 2)])
    assert crossing(case, heater("C", 1000), cooler("H", 1000), cooler("G", 100)) == (500, 0, 100, 0, 600)


def test_an_exchanger_across():
    case = plant([H, C, stream("G", 450, 400, 2)])
    units = heater("C", 500), Unit("H", "C", 1, 400), Unit("G", "C", 2, 100), cooler("H", 600)
    assert crossing(case, *units) == (0, 0, 100, 0, 0, 100)


def test_mixing_across_the_pinch_is_the_rest():
    # Half of C is heated from 340 to 440 K, and mixes with the other half to 390 K.
    units = heater("C", 500), Unit("Steam", "C", 1, 500, None, 0.5), cooler("H", 1000)
    assert crossing(plant([H, C]), *units) == (0, 250, 0, 250, 500)


@pytest.mark.parametrize(
    ("streams", "units", "expected"),
    [
        ([Stream("H", True, 400, 400, 800), C], [heater("C", 1000), cooler("H", 800)], (500, 0, 0, 500)),
        ([H, Stream("C", False, 350, 350, 800)], [heater("C", 800), cooler("H", 1000)], (0, 400, 0, 400)),
        ([H, stream("C", 300, 320)], [heater("C", 200), cooler("H", 1000)], (200, 0, 0, 200)),
        ([stream("H", 500, 480), C], [heater("C", 1000), cooler("H", 200)], (0, 200, 0, 200)),
    ],
    ids=["condensing at the pinch", "boiling at the pinch", "no heating needed", "no cooling needed"],
)
def test_each_side_of_a_step_or_a_threshold(streams, units, expected):
    assert crossing(plant(streams), *units) == expected


def test_zones_kept_apart_are_held_against_their_own_targets():
    streams, units = [replace(H, zone="A"), replace(C, zone="B")], (heater("C", 1000), cooler("H", 1000))
    assert crossing(plant(streams), *units) == (500, 0, 0, 500)
    assert crossing(plant(streams, between_zones=False), *units) == (0, 0, 0, 0)
    rows = [(row["zone"], row["least_hot_utility"]) for row in zone_table(plant(streams)).rows]
    assert rows == [("A", 0), ("B", 1000), ("Zones apart", 1000), ("Whole site", 500)]


def test_the_units_explain_all_where_nothing_mixes_or_is_soft():
    explained = 0
    for design in tight_designs():
        for network, row in zip(design.networks, loss_table(design).rows, strict=True):
            fractions = {side.fraction for unit in network.units for side in (unit.hot, unit.cold)}
            if fractions <= {1, None} and all(s.must_reach is None for s in network.period.streams):
                assert row["exchanger"] + row["heater"] + row["cooler"] == pytest.approx(row["excess"], abs=0.1)
                explained += row["excess"] > 1
    assert explained > 5


def test_the_bills_add_up_for_wild_plants():
    for design in tight_designs():
        rows = utility_table(design).rows
        assert sum(row["cost"] for row in rows) == pytest.approx(design.operating_cost)
        assert sum(row["co2"] or 0 for row in rows) == pytest.approx(design.co2 or 0)


def test_a_raised_utility_has_its_own_row_and_a_flexible_one_its_flow():
    low = Utility("Low", True, 350.0, 350.0, 50.0, credit=20.0)
    case = plant([H], utilities=(STEAM, low, replace(WATER, flexible=True)))
    units = Unit("H", "Low", 1, 400, 1.0, None), cooler("H", 600, utility_span=0.5)
    rows = utility_table(build_design(case, [rated(case, units)], "joint")).rows
    assert [(row["utility"], row["duty"], row["flow"], row["cost"]) for row in rows[1:]] == [
        ("Low", 0, None, 0),
        ("Water", 600, 1200, 12_000),
        ("Low (raised)", 400, None, -8000),
    ]
