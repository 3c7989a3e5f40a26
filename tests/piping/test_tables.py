"""The pipe list, the line-up and the work at each change of period."""

import re

import pytest

from gamshen._output.tables import operation, piping
from gamshen._piping import piping_of
from tests.piping.designs import typed, wild_design


@pytest.fixture(scope="module")
def swap():
    """A's hot side takes H1 and then H2. C1 is split in the first period."""
    first = {"A": ("H1", "C1", 1, 100, 1.0, 0.25), "B": ("Steam", "C1", 1, 10, None, 0.75)}
    second = {"A": ("H2", "C1", 1, 500, 1.0, 0.5), "B": ("Steam", "C1", 1, 10, None, 0.5)}
    return typed(first, second, streams=[["H1", "C1"], ["H2", "C1"]])


def cells(table):
    return [tuple(row[column.key] for column in table.columns) for row in table.rows]


def test_the_pipe_list_follows_each_fluid(swap):
    assert cells(piping.pipe_table(swap))[:5] == [
        ("H1", "hot", "supply", "A", "XV1", "P1"),
        ("H1", "hot", "A", "target", "XV2", "P1"),
        ("H2", "hot", "supply", "A", "XV3", "P2"),
        ("H2", "hot", "A", "target", "XV4", "P2"),
        ("C1", "cold", "supply", "J1", None, "always"),
    ]


def test_the_line_up_has_each_valve_in_each_period(swap):
    rows = cells(piping.line_up_table(swap))
    assert rows[0] == ("XV1", "isolation", "H1", "A", "supply to A", "open", "shut")
    assert rows[4] == ("FV1", "split", "C1", "A", "J1 to A", "25.0 %", "50.0 %")
    assert [row[-3:] for row in cells(piping.valve_table(swap)) if row[0] in ("XV1", "FV1")] == [
        ("P1", "open", None),
        ("P2", "shut", None),
        ("P1", "set", 0.25),
        ("P2", "set", 0.5),
    ]


def test_a_change_of_period_shuts_and_drains_before_it_opens(swap):
    assert [row[2:] for row in cells(piping.move_table(swap)) if row[:2] == ("P1", "P2")] == [
        ("Shut", "XV1, XV2, TV1"),
        ("Drain", "A hot side (H1 to H2)"),
        ("Set", "FV1 to 50.0 %"),
        ("Open", "XV3, XV4"),
    ]


def test_periods_that_are_alike_have_no_move():
    design = typed(*[{"A": ("H1", "C1", 1, 10)}] * 2)
    assert cells(piping.move_table(design)) == [("P1", "P2", "none", None), ("P2", "P1", "none", None)]


@pytest.mark.parametrize("seed", range(25))
def test_the_moves_lead_from_each_line_up_to_the_next_and_drain_each_side_before_a_new_fluid(seed):
    design = wild_design(seed)
    names, line_up = [period.name for period in design.case.periods], piping.line_up_table(design).rows
    moves, state, held = piping.move_table(design).rows, {row["tag"]: row["position0"] for row in line_up}, {}
    # The first year fills the sides.
    for year, p in [(year, p) for year in (1, 2) for p in [*range(1, len(names)), 0]]:
        drained = set()
        for row in moves:
            if row["to"] == names[p] and row["step"] == "Drain":
                drained |= set(re.findall(r"(\w+) (\w+) side", row["what"]))
            elif row["to"] == names[p] and row["what"]:
                for item in row["what"].split(", "):
                    tag, _, share = item.partition(" to ")
                    state[tag] = share or row["step"].lower()
        assert state == {row["tag"]: row[f"position{p}"] for row in line_up}
        now = {}
        for pipe in piping.piping_document(design)["pipes"]:
            for device in {pipe["from"], pipe["to"]} & {device.name for device in design.devices}:
                if names[p] in pipe["open"]:
                    now[device, pipe["side"]] = pipe["fluid"]
        if year == 2:
            assert drained == {side for side, fluid in now.items() if held[side] != fluid}
            cleaned = [row for row in operation.change_table(design).rows if row["to"] == names[p] and row["clean"]]
            assert {device for device, _ in drained} == {row["device"] for row in cleaned}
        held |= now


def test_a_very_large_line_up_has_its_periods_in_one_column(swap, monkeypatch):
    monkeypatch.setattr(piping, "_MOST_POSITIONS", 5)
    rows = cells(piping.line_up_table(swap))
    assert len(rows) == len(piping_of(swap).valves)
    assert (rows[0][-1], rows[4][-1]) == ("P1: open", "P1: 25.0 %; P2: 50.0 %")


def test_a_long_run_of_periods_is_given_by_its_ends():
    hots = ["H1"] * 4 + ["H2"] + ["H1"] * 2
    design = typed(*({"A": (hot, "C1", 1, 10)} for hot in hots), streams=[[hot, "C1"] for hot in hots])
    assert piping.pipe_table(design).rows[0]["open"] == "P1 to P4, P6, P7"


@pytest.mark.parametrize(("share", "text"), [(1.0, "100.0 %"), (0.0123, "1.2 %"), (0.00004, "0.004 %")])
def test_a_small_share_does_not_read_as_none(share, text):
    assert piping.position_text(share) == text
