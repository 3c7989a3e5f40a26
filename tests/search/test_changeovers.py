"""Few changeovers, and what a design is compared with. Two heaters of 1,000 kW run in turn: each needs 10.2 m2."""

import math
from dataclasses import replace

import pytest
from pytest import approx

from gamshen._core.fluids import Segment, Stream
from gamshen._options import Options
from gamshen._search import variants
from gamshen._search.encoding.mean_period import mean_period
from gamshen._studies.solve import synthesize

from ..build import plant, stream

BILL = 100_000
HEATER = 0.1 * (1000 + 100 * 2000 * math.log(250 / 150) / 100)


def in_turn(count, **settings):
    return plant(*([stream(f"C{n}", 350, 450)] for n in range(count)), lmtd="exact", **settings)


def study(case, **options):
    return synthesize(case, Options("joint", "builtin", jobs=1, **options))


@pytest.mark.parametrize("most", range(5))
def test_each_changeover_that_is_allowed_saves_a_heater(most):
    found = study(in_turn(4, max_changeovers=most))
    assert found.design.changeovers == min(most, 3)
    assert found.design.tac == approx(BILL + (4 - min(most, 3)) * HEATER)
    assert found.fixed.tac == approx(BILL + 4 * HEATER)


def test_alternatives_give_each_smaller_count():
    found = study(in_turn(4), alternatives=True)
    assert [design.changeovers for design in found.fewer_changeovers] == [2, 1, 0]
    assert [design.tac for design in found.fewer_changeovers] == approx([BILL + n * HEATER for n in (2, 3, 4)])


def test_no_design_without_changeovers_is_sought_where_there_can_be_none():
    assert study(in_turn(1)).fixed is None
    assert study(in_turn(2), timesharing=False).fixed is None


def test_a_limit_that_needs_a_changeover_leaves_nothing_to_compare_with():
    found = study(in_turn(2, max_devices=1))
    assert (found.design.changeovers, found.fixed) == (1, None)
    assert any("No design was found without a changeover" in note for note in found.notes)


@pytest.mark.parametrize("part", ["without_changeovers", "with_fewer_devices", "with_fewer_changeovers"])
def test_a_fault_in_a_further_search_does_not_lose_the_design(part, monkeypatch):
    def fail(search, *_):
        search.workers.run([lambda: 1 / 0], lambda: None)

    monkeypatch.setattr(variants, part, fail)
    found = study(in_turn(3), alternatives=True)
    assert found.design.tac == approx(BILL + HEATER)
    assert any("ZeroDivisionError" in note for note in found.notes)
    assert not found.run.interrupted


def test_the_mean_period_has_the_streams_that_run_most_of_the_year():
    kinked = Stream.of("H", True, [Segment(500.0, 450.0, 100.0), Segment(450.0, 400.0, 300.0)])
    hotter = Stream.of("H", True, [Segment(540.0, 470.0, 500.0), Segment(470.0, 400.0, 300.0)])
    case = plant([kinked, stream("C", 300, 400)], [hotter, stream("C", 340, 400), stream("D", 300, 310)], [hotter])
    periods = tuple(replace(period, share=share) for period, share in zip(case.periods, (0.3, 0.45, 0.25), strict=True))
    hot, cold = mean_period(replace(case, periods=periods)).periods[0].streams
    assert [segment[:3] for segment in hot.segments] == [approx((528, 464, 380)), approx((464, 400, 300))]
    assert (cold.name, cold.t_in, cold.duty) == ("C", approx(324), approx(760))
