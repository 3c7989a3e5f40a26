"""The flexibility index against published values, hand calculations and an independent solver."""

import math
import random
from dataclasses import replace
from itertools import count
from pathlib import Path

import pytest
from scipy.optimize import brentq

from gamshen._core.design import assemble
from gamshen._core.fluids import Segment, Stream
from gamshen._core.network import Network, Unit
from gamshen._errors import InfeasibleError, InputError
from gamshen._input.read import read_workbook
from gamshen._studies.flex import Flexibility, flex
from gamshen._studies.flex.drift import axes_of, drifted_period
from gamshen._studies.flex.index import find_flexibility
from tests.build import STEAM, WATER, plant, stream
from tests.flex import oracle
from tests.flex.plants import built, device, drifting, everything_drifting, one_heater, roomy_plant

CASES = Path(__file__).parents[2] / "benchmarks" / "cases" / "flexibility"
NEEDED = 10 * math.log(300 / 200)  # U A of `one_heater`, which has 5 kW/K


def index_of(case, *rows):
    return find_flexibility(drifting(case, *rows) if rows else case).periods[0]


def values(period):
    return {(d.stream, d.figure): d.value for d in period.critical}


def close(number):
    return pytest.approx(number, rel=1e-3)


def test_grossmann_and_floudas_four_temperatures():
    period = index_of(read_workbook(CASES / "four_temperatures.xlsx").case)
    assert period.index == close(0.5) and period.is_proved
    assert values(period) == close({("H2", "T in"): 578, ("C2", "T in"): 308})


def test_grossmann_and_floudas_one_flow_is_worst_inside_its_range():
    case = read_workbook(CASES / "one_flow.xlsx").case
    period = index_of(case)
    assert period.index == close(0.1477) and not period.is_proved
    assert values(period) == close({("H1", "F"): 1.118})
    assert runs(case, (1.0,)) and not runs(case, (0.5,))


def test_the_area_limits_a_supply_temperature():
    period = index_of(one_heater(), ("C1", "T in", 20, 5))
    coldest = 600 - 200 * math.exp(0.5)
    assert period.index == close((300 - coldest) / 20) and period.is_proved
    assert values(period) == close({("C1", "T in"): coldest})
    assert period.is_limit_proved
    assert period.limit == "At 1.7 times the deviations, C1 falls 2.58 K (25.8 kW) short: E1 (Steam-C1) is too small."
    assert [(a.furthest.way, a.is_capped) for a in period.alone] == [("down", False), ("up", True)]


@pytest.mark.parametrize("up", ["10%", 1])
def test_a_flow_sets_the_limit(up):
    period = index_of(one_heater(), ("C1", "F", up, up))
    assert period.index == close((5 / NEEDED - 1) / 0.1)
    assert values(period) == close({("C1", "F"): 50 / NEEDED})


@pytest.mark.parametrize(
    "case",
    [
        one_heater(h=2.0, utilities=(replace(STEAM, h=2 / 3), WATER), default_u=None),
        one_heater(h=2.0),
        one_heater(h=2.0, default_u=9.0, match_u={("Steam", "C1"): 0.5}),
        one_heater(h=2.0, default_u=9.0, utilities=(replace(STEAM, u=0.5), WATER)),
        one_heater(h=2.0, default_u=9.0, u=0.5),
    ],
    ids=["films", "default", "match", "utility", "device"],
)
def test_fouling_sets_the_limit_wherever_u_comes_from(case):
    least_h = 1 / (10 / NEEDED - 1 / 0.5 + 1 / 2)
    period = index_of(case, ("C1", "h", "20%", "20%"))
    assert period.index == close((1 - least_h / 2) / 0.2) and period.is_proved
    assert values(period) == close({("C1", "h"): least_h})


def test_figures_together_allow_less_than_each_alone():
    def spare(d):
        return 10 / (1.5 + 1 / (2 - 0.4 * d)) - (10 + d) * math.log((300 + 20 * d) / 200)

    period = index_of(one_heater(h=2.0), ("C1", "T in", 20, 20), ("C1", "F", 1, 1), ("C1", "h", 0.4, 0))
    assert period.index == close(brentq(spare, 0, 2))
    assert len(period.critical) == 3 and min(a.multiple for a in period.alone) > 1.4


def test_many_figures_are_searched_without_trying_every_corner():
    # Steam has 1,500 kW to spare. Eight streams of 1,000 kW draw on it, and the ninth figure does not matter.
    streams = [stream(f"C{n}", 300, 400) for n in range(8)]
    case = plant([*streams, stream("H1", 450, 350)], utilities=(replace(STEAM, max_duty=9500.0), WATER))
    case = built(case, device("K", 900, "H1", "Water"), *(device(f"E{s.name}", 90, "Steam", s.name) for s in streams))
    period = index_of(everything_drifting(case))
    assert period.index == close(brentq(lambda d: 8 * (10 + d) * (100 + 5 * d) - 9500, 0, 2))
    assert {d.stream for d in period.critical} == {s.name for s in streams}
    assert period.trials < 2000 and not period.is_proved and "Steam is at its maximum" in period.limit


def test_a_design_on_its_limit_has_an_index_of_zero():
    period = index_of(one_heater(2 * NEEDED), ("C1", "F", "10%", "10%"))
    assert period.index == 0 and [d.phrase(one_heater()) for d in period.critical] == ["F of C1 up from 10 kW/K"]


def test_an_index_that_nothing_limits_is_the_cap_and_no_flow_reaches_zero():
    found = flex(drifting(one_heater(), ("C1", "F", "50%", 0)))
    (period,) = found.to_dict()["periods"]
    assert found.index == 10 and period["at_least"] and period["critical"] == []
    assert period["alone"][0]["value"] == close(0.01)
    assert "at least 10" in str(found) and "F of C1" in found.notes[0]


def test_a_supply_that_reaches_its_target_is_a_limit():
    period = index_of(one_heater(), ("C1", "T in", 0, 40))
    assert period.index == 2.5 and period.limit.startswith("C1 arrives at its target of 400 K")


def test_each_period_has_its_own_index_and_its_own_rows():
    c1 = stream("C1", 300, 400)
    case = built(
        plant([c1], [c1], [stream("C2", 300, 400)], lmtd="exact"),
        *one_heater().existing,
        device("E2", 10, "Steam", "C2"),
    )
    found = find_flexibility(drifting(case, ("C1", "F", 0, 2, "P2"), ("C1", "F", 0, 1)))
    most = 50 / NEEDED - 10
    assert [period.index for period in found.periods] == close([most, most / 2, 10])
    assert found.tightest.name == "P2"


def moved(before, *rows_and_point):
    *rows, point = rows_and_point
    case = drifting(plant([before]), *rows)
    return drifted_period(case.periods[0], axes_of(case, case.periods[0]), point).streams[0]


def test_a_supply_moves_along_the_segments_and_a_flow_scales_them_all():
    parts = [Segment(450.0, 400.0, 100.0), Segment(400.0, 400.0, 900.0), Segment(400.0, 350.0, 200.0)]
    rows = ("H1", "T in", 10, 10), ("H1", "F", "10%", "10%")

    def shape(segments, *point):
        return [n for s in moved(Stream.of("H1", True, segments), *rows, point).segments for n in s[:3]]

    assert shape(parts, 1, 1) == close([460, 400, 132, 400, 400, 990, 400, 350, 220])
    assert shape(parts, -6, 0) == close([390, 350, 160])
    assert shape(parts[1:], 1, 0) == close([410, 410, 900, 410, 350, 240])
    assert shape(parts[1:2], -1, 0) == close([390, 390, 900])


def test_a_soft_stream_need_not_reach_what_lies_behind_its_supply():
    soft = replace(stream("H1", 450, 350), must_reach=440.0)
    assert moved(soft, ("H1", "T in", 20, 20), (-1,)).least_duty == 0
    assert moved(soft, ("H1", "T in", 20, 20), (1,)).least_duty == close(300)
    assert moved(replace(soft, must_reach=450.0), ("H1", "T in", 20, 20), (1,)).least_duty == 0
    assert 0 < moved(soft, ("H1", "T in", 20, 20), (-9,)).duty < 2


@pytest.mark.parametrize(
    ("case", "words"),
    [
        (one_heater(), "Add a sheet named Uncertainty"),
        (drifting(plant([stream("C1", 300, 400)]), ("C1", "F", 1, 1)), "a sheet named Existing"),
    ],
)
def test_what_cannot_be_studied_says_what_to_type(case, words):
    with pytest.raises(InputError, match=words):
        flex(case)


def test_hardware_that_fails_without_any_drift_has_no_index():
    with pytest.raises(InfeasibleError, match="P1 cannot be run: C1 falls"):
        flex(drifting(one_heater(6), ("C1", "F", 1, 1)))


def runs(case, point):
    period = drifted_period(case.periods[0], axes_of(case, case.periods[0]), point)
    return oracle.operate(replace(case, periods=(period,)), cheapest=False).runs


def test_points_within_the_index_run_and_the_critical_point_pushed_further_does_not():
    case, draw = everything_drifting(roomy_plant(1)), random.Random(1)
    period, axes = index_of(case), axes_of(case, case.periods[0])
    assert 0 < period.index < 10
    for _ in range(6):
        assert runs(case, tuple(period.index * draw.choice([-1, 1, draw.uniform(-1, 1)]) for _ in axes))
    sizes = {
        (d.stream, d.figure): (d.value - d.nominal) / (5 if d.figure == "T in" else d.nominal / 10)
        for d in period.critical
    }
    assert not runs(case, tuple(1.01 * sizes.get((axis.leader.name, axis.kind), 0.0) for axis in axes))


def test_figures_of_a_group_move_together_and_a_better_h_then_counts():
    def spare(d, way):
        return 10 / (1.5 + 1 / (2 + way * 0.8 * d)) - (10 + 5 * d) * math.log(300 / 200)

    rows = ("C1", "F", "50%", "50%", None), ("C1", "h", "40%", "40%", None)
    together = index_of(one_heater(h=2.0), (*rows[0], "Rate"), (*rows[1], "rate"))
    assert together.index == close(brentq(spare, 0, 2, (1,))) and not together.is_proved
    assert [(d.figure, d.way) for d in together.critical] == [("F", "up"), ("h", "up")]
    assert index_of(one_heater(h=2.0), *rows).index == close(brentq(spare, 0, 2, (-1,)))


def test_a_group_moves_each_figure_by_its_own_down_or_up():
    case = drifting(plant([stream("C1", 300, 400)]), ("C1", "F", 1, 4, None, "A"), ("C1", "T in", 0, 10, None, "A"))
    axes = axes_of(case, case.periods[0])
    down, up = (drifted_period(case.periods[0], axes, (z,)).streams[0] for z in (-0.5, 0.5))
    assert [down.heat_capacity, down.t_in, up.heat_capacity, up.t_in] == close([9.5, 300, 12, 305])


def test_a_heater_that_is_idle_in_a_period_may_be_used_there():
    # With H1 50 K colder, P2 is just as P1, for which the heater is sized.
    c1, recovery = stream("C1", 300, 400), Unit("H1", "C1", 1, 500.0)
    case = drifting(plant([stream("H1", 400, 350), c1], [stream("H1", 450, 350), c1]), ("H1", "T in", 50, 0, "P2"))
    first, second = (recovery, Unit("Steam", "C1", 0, 500.0, None)), (replace(recovery, duty=1000.0),)
    design = assemble(case, [Network(first, "typed"), Network(second, "typed")], [["E", "S"], ["E"]])
    assert find_flexibility(design).index == 1


def test_wherever_the_time_runs_out_it_claims_no_more_than_it_knows():
    case, seen = drifting(one_heater(), ("C1", "T in", 20, 5)), set()
    index = find_flexibility(case).index
    for allowed in (0, 3, 12, 18, 22, 26, 30, 999):
        calls = count()
        found = Flexibility(find_flexibility(case, is_over=lambda: next(calls) >= allowed))  # noqa: B023
        document = found.to_dict()
        assert found.index <= index <= (found.at_most or math.inf)
        assert document["proved"] == (found.index == index) != ("not found in the time allowed" in str(found))
        assert document["finished"] != any("time ran out" in note for note in found.notes)
        seen.add((document["proved"], document["finished"], found.at_most is None))
    assert seen == {(False, False, True), (False, False, False), (True, False, False), (True, True, False)}


def test_a_failure_that_is_not_proved_is_not_stated_as_a_fact():
    hots = [stream(name, 500, 400, 5) for name in ("H1", "H2")]
    devices = device("E1", 10.5, "H1", "C1"), device("E2", 10.5, "H2", "C1")
    rows = [(name, "h", "10%", 0) for name in ("H1", "H2")]
    fouling = built(plant([*(replace(hot, h=1.0) for hot in hots), stream("C1", 300, 400)]), *devices)
    period = index_of(fouling, *rows)
    assert not period.is_limit_proved and "no way to run it was found" in period.limit
