"""The paper's tables beside ours."""

from dataclasses import replace

import openpyxl
import pytest
from pytest import approx

from gamshen._core.design import build_design
from gamshen._core.network import Network
from gamshen._core.rating import rate_network
from gamshen._errors import InputError
from gamshen._paper.published import published
from gamshen._studies import reproduce
from gamshen._studies.reproduce import comparison

from ..output.plants import example, rows_under


@pytest.fixture
def no_search(monkeypatch):
    monkeypatch.setattr(reproduce, "_own_design", lambda number: example(number).design)


def test_the_tables_are_reproduced_and_our_own_solve_is_no_dearer(tmp_path):
    text, ok = reproduce.reproduce(tmp_path / "paper.xlsx")
    assert ok
    assert "DIFFERS" not in text
    book = openpyxl.load_workbook(tmp_path / "paper.xlsx")
    assert book.sheetnames == ["Summary", *(f"Table {number}" for number in (2, 3, 6, 7, 9, 10))]
    assert all(f"{name}:" in text for name in book.sheetnames[1:])
    area = rows_under(book["Table 2"], "Figure")[2]
    assert (area["Figure"], area["Published"], area["Rated"]) == ("Area required", 200.7, approx(200.7, abs=0.3))
    printed = {"Table 3": (204_858, 514.3, 7), "Table 7": (171_199, 248.9, 8), "Table 10": (35_925, 178.8, 9)}
    for sheet, (tac, area, devices) in printed.items():
        rows = {row["Figure"]: row for row in rows_under(book[sheet], "Figure")}
        assert rows["Total annualized cost"]["Rated"] == approx(tac, rel=5e-4)
        assert rows["Total annualized cost"]["Own solve"] <= tac * 1.0005
        assert rows["Area without timesharing"]["Rated"] == approx(area, abs=0.5)
        assert rows["Devices without timesharing"]["Rated"] == devices


def altered_unit(paper, **changes):
    first, *rest = paper.periods["Period 1"]
    return replace(paper, periods={**paper.periods, "Period 1": (replace(first, **changes), *rest)})


@pytest.mark.parametrize(
    "alter",
    [
        lambda paper: replace(paper, tac=paper.tac * 1.0006),
        lambda paper: replace(paper, capital_cost=paper.capital_cost * 1.0006),
        lambda paper: replace(paper, total_area=paper.total_area + 0.6),
        lambda paper: replace(paper, area_without_timesharing=paper.area_without_timesharing - 0.6),
        lambda paper: replace(paper, devices_without_timesharing=8),
        lambda paper: replace(paper, overdesign_percent=(26, 6, 11)),
        lambda paper: altered_unit(paper, area=66.4),
        lambda paper: altered_unit(paper, assigned_area=66.8),
    ],
)
def test_a_figure_just_out_of_tolerance_fails_its_check(alter, monkeypatch):
    monkeypatch.setattr(comparison, "published", lambda number: alter(published(number)))
    assert not all(comparison.compare(1, example(1).design).checks)


def test_a_failed_check_is_marked_and_returned(monkeypatch, no_search):
    monkeypatch.setattr(comparison, "published", lambda number: replace(published(number), devices=6))
    text, ok = reproduce.reproduce(None)
    assert not ok
    assert ["Devices", "6", "5", "5", "DIFFERS"] in [line.split() for line in text.splitlines()]
    assert "1 of 185 checks FAILED" in text


def test_a_difference_in_our_own_solve_is_explained():
    design = example(1).design
    first, case = design.networks[0], design.case
    # 100 kW less recovery between H1 and C1 goes to steam and cooling water instead.
    shifts = {("H1", "C1"): -100, ("H1", "CU"): 100, ("HU", "C1"): 100}
    units = tuple(replace(unit, duty=unit.duty + shifts.get(unit.match[:2], 0)) for unit in first.network.units)
    dearer = rate_network(case, first.period, Network(units, "builtin"), "paper")
    period, merged = comparison.compare(1, build_design(case, [dearer, *design.networks[1:]], "paper")).differences
    assert period.startswith("Period 1: we find other duties or splits for the same matches")
    assert "more cost" in period and "more cost" in merged
    assert comparison.compare(1, design).differences == ()


def test_an_output_that_cannot_be_written_is_found_before_any_search(monkeypatch, tmp_path):
    monkeypatch.delattr(reproduce, "_own_design")
    with pytest.raises(InputError, match="no folder"):
        reproduce.reproduce(tmp_path / "missing" / "paper.xlsx")
