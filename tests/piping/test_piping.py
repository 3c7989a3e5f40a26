"""The pipes and valves: right in every period, and no more of them than a count by hand needs."""

import copy
from collections import Counter
from dataclasses import replace

import pytest

from gamshen import _piping
from gamshen._output.tables.piping import piping_document
from gamshen._paper.examples import example_case
from gamshen._piping import piping_of
from tests.build import solved
from tests.piping.designs import typed, wild_design
from tests.piping.follow import check_piping


def valves(design, fluid):
    """The count of each kind in the pipes of one fluid, once the piping has been judged."""
    check_piping(design, piping_document(design))
    return Counter(pipe.valve.kind for pipe in piping_of(design).pipes if pipe.valve and pipe.fluid == fluid)


def bypasses(design):
    return {(v.device, v.is_hot): v.positions for v in piping_of(design).valves if v.kind == "bypass"}


@pytest.mark.parametrize("seed", range(80))
def test_the_open_pipes_give_each_unit_its_flow_and_keep_the_fluids_apart(seed):
    design = wild_design(seed)
    check_piping(design, piping_document(design))


@pytest.mark.parametrize("seed", range(30))
def test_a_design_with_no_changeover_has_no_isolation_valve(seed):
    design = wild_design(seed, changeovers=False)
    check_piping(design, piping_document(design))
    assert design.changeovers == 0
    assert piping_of(design).count("isolation") == 0


@pytest.mark.parametrize("seed", range(30))
def test_with_no_changeover_only_the_branches_of_a_stage_have_valves(seed):
    """So no isolation valve hides under the name of a split valve."""
    design = wild_design(seed, changeovers=False, series=False)
    for stream in {stream.name: stream for period in design.case.periods for stream in period.streams}.values():
        matches = (match for device in design.devices for match in device.matches)
        branches = Counter(match.stage for match in matches if stream.name in match[:2])
        sides = [(u.match.stage, u.hot if stream.is_hot else u.cold) for n in design.networks for u in n.units]
        partial = {stage for stage, side in sides if side.fluid.name == stream.name and side.fraction < 1}
        found = sum(bool(pipe.valve) for pipe in piping_of(design).pipes if pipe.fluid == stream.name)
        assert found <= sum(count for count in branches.values() if count > 1) + len(partial)


def test_a_split_has_a_valve_in_all_branches_but_the_largest():
    design = typed({"A": ("H1", "C1", 1, 10, 0.2), "B": ("H1", "C2", 1, 10, 0.5), "D": ("H1", "C3", 1, 10, 0.3)})
    assert valves(design, "H1") == {"split": 2}
    assert {v.device: v.positions for v in piping_of(design).valves if v.kind == "split"} == {"A": (0.2,), "D": (0.3,)}


def test_the_part_that_passes_a_stage_by_has_a_pipe_and_the_valve():
    design = typed({"A": ("H1", "C1", 1, 10, 0.75)}, {"A": ("H1", "C1", 1, 10)})
    assert valves(design, "H1") == {"split": 1}
    (valve,) = (valve for valve in piping_of(design).valves if valve.kind == "split")
    assert (valve.device, valve.positions) == (None, (0.25, "shut"))


def test_a_shared_side_is_shut_off_at_both_ends_and_the_other_side_not_at_all():
    design = typed({"A": ("H1", "C1", 1, 10)}, {"A": ("H2", "C1", 1, 10)})
    # Each hot stream also needs a way past the device.
    assert [valves(design, fluid) for fluid in ("H1", "H2", "C1")] == [{"isolation": 3}, {"isolation": 3}, {}]


def test_one_valve_parts_two_shared_sides_that_always_follow_each_other():
    periods = [{"A": (hot, "C1", 1, 10), "B": (hot, "C2", 2, 10)} for hot in ("H1", "H2")]
    assert valves(typed(*periods, streams=[["H1", "C1", "C2"], ["H2", "C1", "C2"]]), "H1") == {"isolation": 3}


def test_periods_share_a_header_where_a_pipe_for_each_would_take_more_valves():
    """Any of three devices is followed by any of three others: 12 valves round a header, and 15 without it."""
    periods = [{a: ("H1", "C1", 1, 10), b: ("H1", "C2", 2, 10)} for a in "ABD" for b in "XYZ"]
    periods.append({name: ("H2", "C1", stage, 10) for stage, name in enumerate("ABDXYZ", start=1)})
    design = typed(*periods, streams=[["H1", "C1", "C2"]] * 9 + [["H2", "C1"]])
    assert valves(design, "H1") == {"isolation": 12}


def test_a_stream_runs_through_an_idle_side_that_still_holds_it():
    periods = {"A": ("H2", "C1", 1, 10)}, {"A": ("H1", "C1", 1, 10)}, {}
    design = typed(*periods, streams=[["H2", "C1"], ["H1", "C1"], ["H1", "H2"]])
    assert [valves(design, fluid) for fluid in ("H1", "H2")] == [{"isolation": 2}, {"isolation": 3}]


def test_an_exchanger_on_standby_is_wholly_bypassed_and_a_heater_never():
    design = typed({"A": ("H1", "C1", 1, 10), "B": ("Steam", "C1", 0, 40, None)}, {})
    assert valves(design, "H1") == valves(design, "C1") == valves(design, "Steam") == {}
    assert bypasses(design) == {("A", True): ("shut", 1.0)}


def test_a_stream_passes_a_device_whose_other_stream_is_off_with_no_valve():
    design = typed({"A": ("H1", "C1", 1, 10)}, {}, streams=[["H1", "C1"], ["H1"]])
    check_piping(design, piping_document(design))
    assert piping_of(design).valves == ()


def test_a_branch_on_standby_is_shut_by_its_own_split_valve():
    design = typed({"A": ("H1", "C1", 1, 10, 0.6), "B": ("H1", "C2", 1, 10, 0.4)}, {"B": ("H1", "C2", 1, 10)})
    assert valves(design, "H1") == {"split": 1}
    assert piping_of(design).valves[0].positions == (0.6, "shut")


def test_a_match_that_is_only_ever_on_standby_is_piped():
    design = typed({"A": ("H1", "C1", 1, 10)}, {"A": ("H2", "C1", 1, 0)})
    assert valves(design, "H2") == {"isolation": 3}
    assert bypasses(design) == {("A", True): ("shut", 1.0)}


def test_a_utility_that_is_raised_and_used_has_pipes_on_both_sides():
    design = typed({"A": ("H1", "Low steam", 1, 10, 1.0, None), "B": ("Low steam", "C1", 1, 10, None)})
    ends = [(p.is_hot, p.start.name, p.stop.name) for p in piping_of(design).pipes if p.fluid == "Low steam"]
    assert ends == [(True, "supply", "B"), (True, "B", "target"), (False, "supply", "A"), (False, "A", "target")]


def test_no_junction_takes_the_name_of_a_device():
    design = typed({"J1": ("H1", "C1", 1, 10, 0.5), "j2": ("H1", "C2", 1, 10, 0.5)})
    assert {pipe.stop.name for pipe in piping_of(design).pipes if pipe.stop.kind == "junction"} == {"J3", "J4"}


def test_a_solved_example_is_piped_soundly():
    design = solved(example_case(1), jobs=1, time_limit=0.3)
    assert design.changeovers > 0
    check_piping(design, piping_document(design))


def test_the_piping_is_kept_for_as_long_as_its_design_and_is_repeatable():
    design = wild_design(3)
    again = replace(design)
    assert piping_of(design) is piping_of(design)
    assert piping_of(again) == piping_of(design)
    key = id(again)
    assert key in _piping._known
    del again
    assert key not in _piping._known


def test_the_judge_sees_any_one_isolation_valve_in_the_wrong_position():
    design = typed({"A": ("H1", "C1", 1, 10)}, {"A": ("H2", "C1", 1, 10)})
    sound = piping_document(design)
    valved = [n for n, pipe in enumerate(sound["pipes"]) if pipe["valve"]]
    assert len(valved) == 6
    for n in valved:
        for period in ("P1", "P2"):
            document = copy.deepcopy(sound)
            pipe = document["pipes"][n]
            pipe["open"] = sorted({*pipe["open"]} ^ {period})
            (valve,) = (valve for valve in document["valves"] if valve["tag"] == pipe["valve"])
            valve["positions"][period] = "open" if period in pipe["open"] else "shut"
            with pytest.raises(AssertionError):
                check_piping(design, document)
