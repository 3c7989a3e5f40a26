"""What a result gives a design review: data sheets, shells, throttling, the fair saving, and pages that print well."""

import io
import json
import re
from dataclasses import replace

import openpyxl
import pytest
from PIL import Image
from pytest import approx

from gamshen import rate
from gamshen._core.case import Case, Period
from gamshen._core.fluids import Stream
from gamshen._core.network import Unit
from gamshen._core.study import Reserve
from gamshen._output.plots import Picture
from gamshen._output.plots.gallery import scenes
from gamshen._output.tables.answers import answers
from gamshen._output.tables.retrofit import changes_in_words
from gamshen._output.tables.table import Column, make_table
from gamshen._output.terminal import summary_text
from gamshen._output.workbooks.page import Page
from gamshen._output.workbooks.result import result_workbook
from gamshen._output.workbooks.style import new_workbook
from gamshen._result import Result

from .plants import (
    NO_BOUND,
    SETTINGS,
    UTILITIES,
    book_of,
    example,
    facts,
    in_case,
    in_changed_case,
    random_study,
    retrofit,
    rows_under,
    saved,
    study_of,
    two_seasons,
    with_more_shells,
)


def furnace():
    """The oil takes 3,200 kW in Winter and 1,400 kW in Summer, from a utility that gives 2,000 kJ/kg."""
    duties, utilities = {"Winter": 3200.0, "Summer": 1400.0}, (replace(UTILITIES[0], heat_per_mass=2000.0),)
    periods = [Period(name, 0.5, (Stream("Oil", False, 350, 450, duty),), utilities) for name, duty in duties.items()]
    units = [[Unit("Steam", "Oil", 0, duty, hot_fraction=None)] for duty in duties.values()]
    return study_of(Case("plant", tuple(periods), SETTINGS), units)


def with_fixed(**settings):
    """Timeshared, one device costs 5,000 and has one changeover. With none, two devices cost 8,000."""
    fixed = two_seasons(method="joint", timesharing=False, **settings).design
    return replace(two_seasons(method="joint", **settings), fixed=fixed, fewer_changeovers=(fixed,))


def blank(name, width, height):
    png = io.BytesIO()
    Image.new("RGB", (2, 2)).save(png, "png")
    return Picture(name, name, png.getvalue(), width, height)


def test_a_data_sheet_has_all_that_a_vendor_needs():
    result = Result(with_more_shells())
    (row,) = result.data_sheets.to_dict("records")
    assert (row["type"], row["shells"], row["sizes"], row["hot"]) == ("shell and tube", 3, True, "Oil")
    # The log mean of 50 and 20 K is 32.74 K, and Bowman's factor for three shells is 0.8979.
    figures = {"hot_flow": 10, "cold_flow": 15, "u": 0.5, "lmtd": 32.74, "correction": 0.8979, "area": 61.23}
    figures |= {"shell_area": 20.41, "spare_area": 0, "hot_out": 333.15, "cold_out": 373.15}
    assert {key: row[key] for key in figures} == approx(figures, rel=2e-4)
    sheet = book_of(with_more_shells())["Data sheets"]
    assert "E1 (enlarged): Shell and tube, 61.2 m2 in 3 shells in series, of 20.4 m2 each." in facts(sheet)
    assert rows_under(sheet, "Period")[0]["F"] == row["correction"]


def test_a_counter_current_device_has_its_spare_area_its_sizing_period_and_the_shells_that_it_would_need():
    frame = Result(two_seasons()).data_sheets
    assert frame[["sizes", "spare_area", "shells_needed"]].to_numpy().tolist() == [[True, 0, 2], [False, approx(20), 2]]
    assert frame["shells"].isna().all()


def test_an_existing_counter_current_device_has_the_shells_that_it_would_need_but_is_not_priced_with_them():
    study = retrofit()
    # E1 has equal flows and P = 10/11. Each of ten shells then has P = 1/2, and F = 0.802.
    assert Result(study).data_sheets.set_index("device").loc["E1", "shells_needed"] == 10
    assert "1 new device would need 1 shell" in answers(study, NO_BOUND)["Shells"]


def test_the_summary_prices_the_shells_of_a_counter_current_design_and_names_the_setting():
    # Two shells give F = 0.802 at equal flows with P = 2/3, so 40 m2 become 49.9, at 100 $/m2 and a tenth a year.
    text = answers(two_seasons(), NO_BOUND)["Shells"]
    assert "1 device would need 2 shells, and the total would be 599 $/yr" in text
    assert "set Exchanger type to shell and tube" in text
    case = two_seasons().case
    already_set = in_case(two_seasons(), settings=replace(case.settings, exchanger_type="shell and tube"))
    assert "Shells" not in answers(already_set, NO_BOUND)


def test_a_large_workbook_has_each_device_only_in_the_period_that_sizes_it(monkeypatch):
    monkeypatch.setattr("gamshen._output.workbooks.data_sheets._MOST_UNITS", 1)
    assert [row["Period"] for row in rows_under(book_of(two_seasons())["Data sheets"], "Period")] == ["Summer"]


def test_shells_are_in_the_json_the_tables_the_words_and_the_pictures():
    study = with_more_shells()
    document = Result(study).to_dict()
    (unit,) = document["periods"][0]["units"]
    assert (document["format"], document["devices"][0]["shells"]) == (3, 3)
    assert unit["u"] * unit["area"] * unit["lmtd"] * unit["correction"] == approx(900)
    assert changes_in_words(study.design)[0].startswith("Enlarge E1 by 41.2 m2, from 20.0 m2 to 61.2 m2, with 2 more")
    book = book_of(study)
    assert [rows_under(book[name], "Device")[0]["Shells"] for name in ("Summary", "Devices")] == [3, 3]
    assert ["Maximum shells", 4, 3, "yes", "E1"] in [list(row.values()) for row in rows_under(book["Checks"], "Limit")]
    shown = {name for name, scene in scenes(study) if any("3 shells" in label.text for label in scene.labels)}
    assert {"grid-1-year", "timesharing", "profiles-1-year"} <= shown


def test_a_heater_is_throttled_and_never_bypassed():
    study = furnace()
    summer = rows_under(book_of(study)["Operation"], "Period", "Device")[1]
    assert (summer["Advised control"], summer["Of its largest duty (%)"]) == ("throttle", 1400 / 3200)
    assert (summer["or cold bypass (%)"], summer["Bypass warning"]) == (None, None)
    found = answers(study, NO_BOUND)
    assert found["Turndown"].startswith("In Summer, E1 is throttled to 1,400.0 kW, which is 44 % of its largest duty.")
    assert "Take care" not in found
    (unit,) = Result(study).to_dict()["periods"][1]["units"]
    assert (unit["control"], unit["utility_flow"]) == ("throttle", approx(0.7))
    assert unit["cold_bypass"] == Result(study).operation.loc[1, "cold_bypass"] > 0


def test_a_bypass_that_must_pass_a_t_limit_is_called_out():
    case, limits = two_seasons().case, {True: 395.0, False: 455.0}
    periods = [replace(p, streams=tuple(replace(s, t_limit=limits[s.is_hot]) for s in p.streams)) for p in case.periods]
    study = study_of(replace(case, periods=tuple(periods)), [n.network.units for n in two_seasons().design.networks])
    assert "a stream past its T limit in 1 device" in answers(study, NO_BOUND)["Take care"]
    assert Result(study).operation.loc[1, "warning"] == "both past T limit"


@pytest.mark.parametrize(("charged", "saves"), [(0.0, "300 $/yr (37.50 %)"), (1000.0, "200 $/yr (25.00 %)")])
def test_the_fair_saving_comes_first_and_vanishes_at_one_cost_whatever_is_charged(charged, saves):
    found = answers(with_fixed(changeover_cost=charged), NO_BOUND)
    assert found["Timesharing"].startswith(f"Saves {saves} against the cheapest design found with no changeover.")
    assert "vanishes at a Changeover cost of 3,000 $" in found["Timesharing"]
    assert list(found).index("Paper's measure") == list(found).index("Timesharing") + 1
    assert answers(with_fixed(changeover_cost=3000.0), NO_BOUND)["Timesharing"].startswith("Saves nothing")


def test_the_saving_vanishes_at_the_cost_of_each_changeover_and_not_of_all():
    shared, fixed = example(1).design, example(1).without_timesharing
    text = answers(replace(example(1), fixed=fixed), NO_BOUND)["Timesharing"]
    limit = float(re.search(r"Changeover cost of ([\d,]+)", text)[1].replace(",", ""))
    assert shared.changeovers > 1
    assert in_changed_case(shared, changeover_cost=limit).tac == approx(fixed.tac, abs=1)


def test_of_two_designs_with_as_many_changeovers_the_cheaper_is_offered():
    study = with_fixed()
    dearer = replace(study.fixed, devices=tuple(replace(device, area=99.0) for device in study.fixed.devices))
    rows = rows_under(book_of(replace(study, fewer_changeovers=(dearer,)))["Alternatives"], "Changeovers")
    assert [row["Total annualized cost ($/yr)"] for row in rows] == approx([500, 800])


def test_the_decision_for_a_new_plant():
    # 1,000 kW for three quarters of the year, and 500 kW for the rest.
    text = "Invest 5,000 $ in 1 device. The network recovers 875.0 kW on average, and costs 500 $/yr in all."
    assert facts(book_of(two_seasons())["Summary"])["Decision"] == text


def test_a_data_sheet_gives_the_flow_of_the_branch():
    # Half of C's 20 kW/K goes through E3.
    row = Result(retrofit()).data_sheets.set_index("device").loc["E3"]
    assert (row["hot_flow"], row["cold_flow"]) == approx((10, 10))


def test_the_json_has_format_3_if_only_an_alternative_has_shells():
    assert Result(replace(two_seasons(), alternatives=(with_more_shells().design,))).to_dict()["format"] == 3


@pytest.mark.parametrize(("is_prose", "breaks"), [(True, []), (False, [50])])
def test_a_table_that_would_be_cut_begins_a_new_page_but_sentences_run_on(is_prose, breaks):
    page, lines = Page(new_workbook(), "Sheet", None, last_column=2), ["A line."] * 20
    page.row = 51
    if is_prose:
        page.lines("Notes", lines)
    else:
        page.part("Table", make_table(two_seasons().case, [Column("a", "A")], [{"a": line} for line in lines]))
    page.finish()
    assert [own.id for own in page.sheet.row_breaks.brk] == breaks


def test_a_design_with_fewer_changeovers_is_listed_plotted_and_can_be_taken(tmp_path):
    study = with_fixed()
    result = Result(study)
    (fewer,) = result.fewer_changeovers
    assert (result.changeovers, fewer.changeovers, result.alternatives) == (1, 0, ())
    assert result.fixed_tac == fewer.tac == result.to_dict()["fewer_changeovers"][0]["tac"] == approx(800)
    assert result.figures()["changeovers"].axes[0].lines[0].get_xydata().ravel() == approx([0, 800, 1, 500])
    sheet = book_of(study)["Alternatives"]
    assert [row["Dearer by ($/yr)"] for row in rows_under(sheet, "Changeovers")] == approx([0, 300])
    assert "gamshen rate RESULT.xlsx --changeovers 0 -o changeovers_0.xlsx" in summary_text(study, NO_BOUND)
    assert rate(saved(study, tmp_path), changeovers=0).tac == approx(800)


def test_a_retrofit_plots_its_saving_against_its_investment_and_lists_its_projects():
    study = replace(retrofit(), projects=(*retrofit().alternatives, retrofit().design))
    lines = {line.get_label(): line.get_xydata() for line in Result(study).figures()["savings"].axes[0].lines}
    assert lines["Projects"].ravel() == approx([0, 0, 9000, 55_000, 21_117, 66_000], abs=0.5)
    assert lines["Break-even"][1][1] == approx(0.1 * lines["Break-even"][1][0])
    paybacks = approx([9000 / 55_000, 12_117 / 11_000], rel=1e-4)
    assert [row["Payback (yr)"] for row in rows_under(book_of(study)["Projects"], "Project")] == paybacks
    assert [row["payback"] for row in Result(study).to_dict()["projects"]] == paybacks
    assert list(Result(study).projects["payback"]) == paybacks
    assert "Projects, in the order that pays best" in summary_text(study, NO_BOUND)


def test_the_curves_points_are_data():
    rows = [tuple(row.values())[1:] for row in rows_under(book_of(example(1))["Curves"], "Period")]
    assert rows[:3] == [("hot", 0, 370), ("hot", approx(6600), 590), ("hot", approx(7200), 650)]
    frame = Result(example(1)).curves
    assert len(frame) == len(rows)
    assert list(frame.query("curve == 'grand'").groupby("period")["heat"].last()) == approx([300, 438, 551])


def test_the_json_file_has_one_line_for_each_record(tmp_path):
    result = Result(retrofit())
    text = result.to_json(tmp_path / "r.json").read_text()
    assert json.loads(text) == result.to_dict()
    assert result.to_dict()["devices"][0] == json.loads(text.split('"devices": [\n')[1].splitlines()[0].rstrip(","))


def test_grids_of_any_size_stay_in_order_on_the_sheet_after_the_summary():
    sizes = {"grid-1-a": (1900, 900), "grid-1-a-page-1": (900, 600), "grid-2-b": (800, 1200), "grid-3-c": (1700, 700)}
    pictures = [blank(name, *size) for name, size in sizes.items()]
    book = openpyxl.load_workbook(io.BytesIO(result_workbook(two_seasons(), NO_BOUND, pictures, None)))
    assert book.sheetnames[:5] == ["Summary", "Diagrams", "Costs", "Checks", "Diagrams 2"]
    anchors = [image.anchor for image in book["Diagrams"]._images]
    assert [round(anchor.ext.width / 9525) for anchor in anchors] == [1900, 800, 1700]


def test_the_costs_stay_in_front_of_the_grids_of_many_periods():
    pictures = [blank(f"grid-{n}", 800, 500) for n in range(7)]
    book = openpyxl.load_workbook(io.BytesIO(result_workbook(two_seasons(), NO_BOUND, pictures, None)))
    assert book.sheetnames[:4] == ["Summary", "Costs", "Checks", "Diagrams"]


def test_no_sheet_or_picture_calls_a_device_idle():
    study = example(2)  # it has a device on standby, and one that is out of service
    texts = [str(cell) for sheet in book_of(study) for row in sheet.values for cell in row]
    texts += [label.text for name, scene in scenes(study) if name == "timesharing" for label in scene.labels]
    assert {"standby", "out of service"} <= set(texts)
    assert not [text for text in texts if "idle" in text.lower()]


def test_an_interrupted_design_is_said_to_have_no_index():
    study = two_seasons()
    study = replace(study, reserve=Reserve(1.0, None, False, study.design, None, ()))
    assert "has no index" in answers(study, NO_BOUND)["Flexibility"]
    assert Result(study).to_dict()["flexibility"]["index"] is None


def test_the_title_and_the_notes_of_a_wide_sheet_lie_within_its_first_printed_page():
    sheet = book_of(random_study(0, pairs=1, periods=24))["Devices"]
    assert sheet.page_setup.fitToWidth > 1
    assert sheet.print_title_cols == "$A:$A"
    assert {(cells.min_col, cells.max_col <= sheet.max_column / 2) for cells in sheet.merged_cells} == {(2, True)}
    assert sheet["B1"].value == "The match that each device serves"
