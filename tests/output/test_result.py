"""The Result object, its JSON, and the files that earlier releases wrote."""

import json
from dataclasses import replace
from pathlib import Path

import openpyxl
import pytest
from pytest import approx

from gamshen import rate
from gamshen._errors import InputError
from gamshen._input.read import read_workbook
from gamshen._output.workbooks.style import HEADER_FILL
from gamshen._result import Result
from gamshen._studies.rate import rate_workbook

from .plants import book_of, example, retrofit, two_seasons

STORED = Path(__file__).parent / "stored"


def test_the_json_of_a_case_worked_by_hand(tmp_path):
    document = json.loads(Result(two_seasons(changeover_cost=700.0)).to_json(tmp_path / "r.json").read_text())
    totals = {"format": 1, "tac": 570, "capital_cost": 570, "operating_cost": 0, "total_area": 40}
    assert {key: document[key] for key in totals} == approx(totals)
    assert (document["method"], document["timesharing"]) == ("paper", True)
    assert document["devices"] == [
        {"name": "E1", "area": approx(40), "existing_area": 0, "moved": False, "shells": None}
    ]
    assert [document[key] for key in ("today_tac", "co2", "fixed_tac", "alternatives")] == [None, None, None, []]
    assert (document["changeovers"], len(document["pipes"]), len(document["valves"])) == (1, 6, 5)
    winter = document["periods"][1]
    assert (winter["name"], winter["solver"], winter["tac"]) == ("Winter", "builtin", approx(300))
    # Twice the area halves Chen's mean: 50 x (50 + x) / 2 = 25^3 at x = 10.355 K, and 39.645 / 139.645 is bypassed.
    figures = {"duty": 500, "area": 20, "hot_fraction": 1, "cold_fraction": 1}
    figures |= {"hot_bypass": 0.283898, "cold_bypass": 0.283898}
    figures |= {"hot_in": 500, "hot_out": 400, "cold_in": 350, "cold_out": 450}
    figures |= {"u": 0.5, "lmtd": 50, "correction": 1}
    (unit,) = winter["units"]
    assert {key: unit.pop(key) for key in figures} == approx(figures, rel=1e-5)
    assert unit.pop("control") in ("hot bypass", "cold bypass")
    unused = dict.fromkeys(("hot_branch", "cold_branch", "utility_span", "utility_flow"))
    assert (unit, winter["standby"]) == ({"hot": "H", "cold": "D", "stage": 1, "device": "E1", **unused}, [])


def test_a_utilitys_side_is_null_in_the_json():
    heater = next(unit for unit in Result(example(1)).to_dict()["periods"][0]["units"] if unit["hot"] == "HU")
    assert (heater["stage"], heater["hot_fraction"], heater["hot_bypass"]) == (0, None, None)
    assert heater["cold_bypass"] > 0


def test_the_manual_names_every_key_of_the_json():
    manual = (Path(__file__).parents[2] / "docs" / "results.md").read_text(encoding="utf-8")
    document = Result(replace(retrofit(), projects=(retrofit().design,))).to_dict()
    period = document["periods"][0]
    records = (document, document["devices"][0], document["projects"][0], period, period["units"][0])
    assert [key for record in records for key in record if f"`{key}`" not in manual.partition("## The JSON")[2]] == []


def test_the_tables_agree_with_the_totals():
    result = Result(example(2))
    assert result.summary.loc[0, "tac"] == result.tac == approx(result.capital_cost + result.operating_cost)
    assert result.devices["area"].sum() == approx(result.total_area)
    assert 0.2 * result.devices["purchase_cost"].sum() == approx(result.capital_cost)
    heaters = result.units.query("kind == 'heater'").groupby("period")["duty"].sum()
    assert list(heaters) == approx(list(result.periods["hot_utility"]))
    assert (result.periods["hot_utility"] >= result.periods["least_hot_utility"] - 1e-4).all()
    assert [(result.operation["status"] == status).sum() for status in ("idle", "standby")] == [1, 2]
    assert (result.units["hot_in"].max(), result.units.attrs["units"]["hot_in"]) == (300, "°C")


@pytest.mark.parametrize("release", [1, 2])
def test_the_columns_that_programs_rely_on_are_all_there(release):
    result = Result(example(1))
    for name, columns in json.loads((STORED / f"columns_{release}.json").read_text()).items():
        assert set(columns) <= set(getattr(result, name).columns)


def headings(sheet):
    return {cell.value for row in sheet.iter_rows() for cell in row if cell.fill.start_color == HEADER_FILL.start_color}


@pytest.mark.parametrize("name", ["plant_2", "retrofit_2"])
def test_every_sheet_and_column_of_a_stored_result_is_still_written(name):
    stored, book = openpyxl.load_workbook(STORED / f"{name}.xlsx"), book_of(rate_workbook(STORED / f"{name}.xlsx"))
    sheets = [sheet for sheet in stored if headings(sheet) and not sheet.title.startswith("Alternative")]
    assert len(sheets) > 9
    assert {sheet.title: headings(sheet) - headings(book[sheet.title]) for sheet in sheets} == {
        sheet.title: set() for sheet in sheets
    }


def test_the_workbook_holds_the_pictures(tmp_path):
    result = Result(two_seasons())
    book = openpyxl.load_workbook(result.to_excel(str(tmp_path / "r.xlsx")))
    assert (len(book["Diagrams"]._images), len(book["Charts"]._images), len(result.figures())) == (2, 4, 11)


@pytest.mark.parametrize("write", [Result.to_excel, Result.to_json])
def test_the_case_workbook_is_never_overwritten(write, tmp_path, monkeypatch):
    (tmp_path / "plant.xlsx").write_text("mine")
    monkeypatch.chdir(tmp_path)
    result = Result(two_seasons(), Path("plant.xlsx"))
    monkeypatch.chdir(tmp_path.parent)
    with pytest.raises(InputError, match="would overwrite"):
        write(result, tmp_path / "plant.xlsx")
    with pytest.raises(InputError, match="no folder"):
        write(result, tmp_path / "missing" / "r.xlsx")
    assert (tmp_path / "plant.xlsx").read_text() == "mine"


def assert_holds(new, old):
    """Everything in `old` is in `new`, which may have gained keys."""
    if isinstance(old, dict):
        for key in old:
            assert_holds(new[key], old[key])
    elif isinstance(old, list):
        for pair in zip(new, old, strict=True):
            assert_holds(*pair)
    else:
        assert new == (approx(old, rel=1e-7, abs=1e-9) if isinstance(old, float) else old)


def test_files_of_format_1_keep_opening():
    """The stored files are never written again: they stand for those that users have kept."""
    stored = json.loads((STORED / "result_1.json").read_text())
    study = rate_workbook(STORED / "result_1.xlsx")
    free_to_change = ("version", "lower_bound", "notes")
    assert_holds(Result(study).to_dict(), {key: value for key, value in stored.items() if key not in free_to_change})
    case = read_workbook(STORED / "case_1.xlsx").case
    assert (case.periods, case.settings, case.match_u) == (study.case.periods, study.case.settings, study.case.match_u)
    assert study.design.tac == approx(171_199, rel=5e-4)


@pytest.mark.parametrize(("name", "alternative"), [("plant", None), ("retrofit", None), ("retrofit", 0)])
def test_files_of_format_2_keep_opening(name, alternative):
    """These too are never written again. The figures of today's plant rest on a search, and may improve."""
    stored = json.loads((STORED / f"{name}_2.json").read_text())
    stored = stored if alternative is None else stored["alternatives"][0]
    rated = rate(STORED / f"{name}_2.xlsx", alternative=alternative).to_dict()
    for document in (stored, rated):
        document["devices"].sort(key=lambda device: device["name"])
        for period in document["periods"]:
            period.pop("solver")
            period["units"].sort(key=lambda unit: unit["device"])
    free_to_change = ("version", "lower_bound", "notes", "today_tac", "alternatives")
    assert_holds(rated, {key: value for key, value in stored.items() if key not in free_to_change})
