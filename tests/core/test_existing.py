"""What existing devices cost, and when they count as moved."""

import itertools
from dataclasses import replace

import pytest
from pytest import approx

from gamshen._core.case import Installed
from gamshen._core.design import assemble
from gamshen._core.moves import fewest_moved
from gamshen._core.network import Network, Unit

from ..build import plant, stream

# H heats C and then D. Each unit needs 10 m2 in that order.
STREAMS = [stream("H", 500, 400), stream("C", 350, 400), stream("D", 300, 350)]
TODAY = {"A": Unit("H", "C", 1, 500.0), "B": Unit("H", "D", 2, 500.0)}
SWAPPED = {"A": Unit("H", "C", 2, 500.0), "B": Unit("H", "D", 1, 500.0)}


def retrofit(units, area=30.0, marks=None, **settings):
    marks = marks or {}
    existing = [Installed(name, area, (replace(u, duty=0.0),), **marks.get(name, {})) for name, u in TODAY.items()]
    case = replace(plant(STREAMS, **settings), existing=tuple(existing))
    return assemble(case, [Network(tuple(units.values()), "typed")], [list(units)])


def moved(design):
    return [device.name for device in design.devices if device.moved]


def test_area_that_is_there_is_free_and_is_kept():
    design = retrofit(TODAY)
    assert (design.tac, design.total_area, design.changes, design.is_sound) == (0, 60, 0, True)
    assert design.networks[0].capital_cost == approx(400)


@pytest.mark.parametrize(("fixed", "investment"), [(None, 2 * (1000 + 200)), (50.0, 2 * (50 + 200))])
def test_enlarging_pays_for_the_added_area(fixed, investment):
    assert retrofit(TODAY, area=8.0, added_area_fixed_cost=fixed).investment == approx(investment)


def test_of_two_that_trade_places_one_is_moved_and_never_the_locked_one():
    for locked, other in ("AB", "BA"):
        design = retrofit(SWAPPED, marks={locked: {"locked": True}}, move_cost=300.0)
        assert (moved(design), design.investment, design.faults) == ([other], 300, ())


def test_no_fewer_devices_could_be_moved_to_reach_any_order():
    names = "ABCDE"
    existing = tuple(Installed(name, 1.0, (Unit("H", "C", stage, 0.0),)) for stage, name in enumerate(names))
    case = replace(plant(STREAMS), existing=existing)
    locked = replace(case, existing=tuple(replace(device, locked=device.name == "C") for device in existing))
    network = Network(tuple(Unit("H", "C", stage, 1.0) for stage in range(5)), "typed")
    for order in itertools.permutations(names):
        staying = [name for name in order if name not in fewest_moved(case, [network], [order])]
        assert staying == sorted(staying)
        assert "C" not in fewest_moved(locked, [network], [order])
        assert not any(list(more) == sorted(more) for more in itertools.combinations(order, len(staying) + 1))


def test_a_move_that_is_not_marked_is_a_fault():
    case, network = retrofit(TODAY).case, Network(tuple(SWAPPED.values()), "typed")
    (fault,) = assemble(case, [network], [["A", "B"]], moved=()).faults
    assert fault == "A and B change their order, yet neither is marked as moved"
    assert "A serves a pair that it does not serve today" in assemble(case, [network], [["B", "A"]], moved=()).faults[0]


def test_series_to_parallel_is_a_move_but_other_stage_numbers_are_not():
    assert len(moved(retrofit({name: replace(u, stage=1, hot_fraction=0.5) for name, u in TODAY.items()}))) == 1
    assert not moved(retrofit({name: replace(u, stage=3 * u.stage) for name, u in TODAY.items()}))


def test_a_device_keeps_its_own_u_unless_it_is_moved():
    marks = {"A": {"u": 0.25}}
    assert retrofit(TODAY, marks=marks).networks[0].units[0].area == approx(20)
    traded = retrofit({"B": TODAY["A"], "A": TODAY["B"]}, marks=marks, move_cost=1.0)
    assert [unit.area for unit in traded.networks[0].units] == approx([10, 10])
    assert [device.u for device in traded.as_installed().existing] == [None, None]


@pytest.mark.parametrize(
    ("units", "options", "words"),
    [
        (SWAPPED, {}, "no Move cost"),
        (SWAPPED, {"move_cost": 1.0, "max_changes": 0}, "Maximum changes"),
        (TODAY, {"area": 8.0, "max_added_area": 0.2}, "Maximum added area"),
        (TODAY, {"area": 8.0, "marks": {"B": {"locked": True}}}, "B is Locked"),
        (TODAY, {"max_devices": 1}, "Maximum devices"),
        ({"A": TODAY["A"], "New": TODAY["B"]}, {"max_new_devices": 0}, "Maximum new devices"),
    ],
)
def test_each_limit_is_a_fault(units, options, words):
    assert words in retrofit(units, **options).faults[0]


def test_an_existing_device_may_be_larger_than_any_that_can_be_bought():
    assert retrofit(TODAY, max_area=5.0).is_sound
    assert "Maximum area is 9 m2" in retrofit(TODAY, area=8.0, max_area=9.0).faults[0]


def test_a_device_may_be_piped_only_for_a_stream_that_is_off():
    off = Unit("G", "C", 1, 0.0)
    case = replace(plant(STREAMS), existing=(Installed("A", 5.0, (off,)),))
    for own in (case, plant(STREAMS)):
        (device,) = assemble(own, [Network((), "typed", (off,))], [["A"]], areas={"A": 5.0}).devices
        assert (device.area, device.shells, device.sizing_period) == (5, None, None)


def test_one_period_alone_is_a_whole_year_with_its_own_piping():
    case = replace(plant(STREAMS, STREAMS), existing=(Installed("A", 1.0, (None, TODAY["A"])),))
    alone = replace(case, periods=(case.periods[0], replace(case.periods[1], parent="P1"))).in_period(1)
    assert [(period.name, period.share, period.parent) for period in alone.periods] == [("P2", 1, None)]
    assert alone.existing[0].piping == (TODAY["A"],)


def test_an_area_that_is_given_is_checked_and_never_replaced():
    design = assemble(plant(STREAMS), [Network(tuple(TODAY.values()), "typed")], [["A", "B"]], areas={"A": 4.0})
    assert design.faults == ("in P1, H-C in stage 1 needs 10 m2, but A has 4 m2",)
    # A name that the design makes up is not one that the caller could have meant.
    assert assemble(plant(STREAMS), [Network(tuple(TODAY.values()), "typed")], [[0, 1]], areas={"E1": 4.0}).is_sound
