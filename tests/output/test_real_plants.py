"""What a result says of segments, zones, real utilities, standby, retrofits, alternatives, flexibility and GAMS."""

from dataclasses import replace

import pytest
from pytest import approx

from gamshen._core.study import Attempt, Reserve, Run, Study
from gamshen._output.plots.gallery import _ROOM, left_out_note, render_pngs, scenes
from gamshen._output.tables.answers import answers
from gamshen._output.tables.retrofit import changes_in_words
from gamshen._output.terminal import summary_text
from gamshen._result import Result

from .plants import NO_BOUND, book_of, example, facts, in_case, random_study, real_plant, retrofit, rows_under


@pytest.fixture(scope="module")
def plant_book():
    return book_of(real_plant())


@pytest.fixture(scope="module")
def retrofit_book():
    return book_of(retrofit())


def format_of(book):
    return book.custom_doc_props["gamshen format"].value


def by_device(rows):
    return {row["Device"]: row for row in rows}


def test_the_json_of_a_real_plant():
    document = Result(real_plant()).to_dict()
    (period,) = document["periods"]
    units = {unit["device"]: unit for unit in period["units"]}
    ends = ("hot_in", "hot_out", "cold_in", "cold_out")
    assert [units["Condenser"][end] for end in ends] == approx([450, 420, 330, 430])
    assert [units["K1"][key] for key in (*ends, "utility_span")] == approx([340, 310, 290, 310, 0.5])
    assert period["standby"] == [{"hot": "Flue", "cold": "Feed", "stage": 1, "device": "Trim"}]
    # 700 kW at 80 % is 875 kW of fuel, for 8,000 h at 0.2 kg/kWh.
    assert (document["format"], document["co2"], len(units)) == (1, approx(1400), 6)


def test_the_json_of_a_retrofit():
    result = Result(retrofit())
    document = result.to_dict()
    devices = {device.pop("name"): tuple(device.values())[:3] for device in document["devices"]}
    assert (devices["E1"], devices["K1"], devices["E4"][1:]) == ((approx(200), 20, False), (10, 10, True), (0, False))
    branches = {unit["device"]: unit["cold_branch"] for unit in document["periods"][0]["units"] if unit["cold_branch"]}
    assert (document["format"], branches, document["today_tac"]) == (2, {"E1": "A", "E2": "A"}, approx(176_000))
    assert document["alternatives"] == [other.to_dict() for other in result.alternatives]
    assert [(other.tac, other.alternatives) for other in result.alternatives] == [(approx(121_900), ())]


def test_the_approach_is_that_inside_the_unit_and_is_held_against_the_pairs_own_limit(plant_book):
    rows = by_device(rows_under(plant_book["Operation"], "Period", "Device"))
    assert (rows["Condenser"]["Approach (K)"], rows["Condenser"]["Approach required (K)"]) == approx((20, 7))
    assert (rows["Trim"]["Status"], rows["Trim"]["Hot"], rows["K1"]["Utility span"]) == ("standby", "Flue", 0.5)
    (check,) = rows_under(plant_book["Checks"], "Period", "Verdict")
    assert (check["Verdict"], check["In match"], check["That limit (K)"]) == ("passed", "(Product, Water, 4)", 10)
    (limit,) = rows_under(plant_book["Checks"], "Limit")
    assert list(limit.values()) == ["Maximum branches", 2, 2, "yes", "Feed in Year"]
    assert facts(plant_book["Checks"])["Zone crossing cost"] == "300 $"


def test_the_summary_has_a_soft_streams_outlet_the_co2_and_the_piping_between_zones(plant_book):
    (row,) = rows_under(plant_book["Summary"], "Period", "Soft stream")
    assert (row["Leaves at (K)"], row["Exchanged (kW)"], row["Not used (kW)"]) == approx((370, 300, 500))
    found = facts(plant_book["Summary"])
    assert found["CO2"] == "1,400.0 t/yr. Its price adds 14,000 $/yr to the utilities."
    assert found["Buy"].endswith("and piping between zones for 300 $.")


def test_the_network_sheet_keeps_areas_standby_spans_shells_branches_and_moves(plant_book, retrofit_book):
    rows = by_device(rows_under(plant_book["Network"], "Period"))
    assert (rows["Trim"]["Duty (kW)"], rows["Trim"]["Area (m2)"], rows["K1"]["Utility span"]) == (0, 8, 0.5)
    assert [rows[name]["Cold fraction"] for name in ("F1", "F2")] == [0.5, 0.5]
    rows = by_device(rows_under(retrofit_book["Network"], "Period"))
    assert (rows["E1"]["Cold branch"], rows["K1"]["Moved"], rows["E3"]["Area (m2)"]) == ("A", "yes", 40)


def test_only_a_workbook_that_a_reader_of_format_1_would_misread_is_format_2():
    plain = example(1)
    larger, *others = plain.design.devices
    spare = replace(plain.design, devices=(replace(larger, area=2 * larger.area), *others))
    studies = plain, replace(plain, design=spare), replace(plain, alternatives=(plain.design,))
    assert [format_of(book_of(study)) for study in studies] == [1, 2, 2]


def test_a_retrofit_opens_with_what_a_manager_asks(retrofit_book):
    # Enlarging costs 1,000 + 100 x 180, the move 500, and the new device 1,000 + 100 x 6.17.
    decision = "Invest 21,117 $ to save 66,000 $/yr on utilities, which repays it in 0.32 years."
    assert [retrofit_book["Summary"][address].value for address in ("A3", "B3")] == ["Decision", decision]
    opening = retrofit_book["Summary"].iter_rows(min_row=5, max_row=9, max_col=2, values_only=True)
    assert [(question, answer.split()[:3]) for question, answer in opening] == [
        ("Today", ["176,000", "$/yr,", "all"]),
        ("After", ["112,112", "$/yr:", "2,112"]),
        ("Investment", ["21,117", "$:", "1"]),
        ("Saving", ["Utilities", "cost", "66,000"]),
        ("Payback", ["0.32", "years:", "the"]),
    ]
    assert [line.split()[0] for line in summary_text(retrofit(), NO_BOUND).splitlines()[2:5]] == [
        *("Today", "After", "Investment")
    ]


def test_the_changes_are_in_words():
    assert changes_in_words(retrofit().design) == [
        "Enlarge E1 by 180.0 m2, from 20.0 m2 to 200.0 m2. Cost: 19,000 $.",
        "Add E4, a new device of 6.2 m2, between H3 and C (on H3 after E3, before K3; on C before K1). Cost: 1,617 $.",
        "Move K1, now between H1 and Water, to a new place between H2 and C "
        "(on H2 after E2, before K2; on C after E4, before E2 and E3). Cost: 500 $.",
        "Leave K4 on standby.",
    ]


def test_a_retrofit_says_where_todays_plant_loses_heat(retrofit_book):
    # The pinch is at 440 / 430 K. All of E1's heat comes from above it and goes below; F1 heats from 420 K, at
    # 20 kW/K; and K1 cools from 450 K, at 10 kW/K. After, a branch at 490 K mixes with one at 410 K.
    rows = rows_under(retrofit_book["Summary"], "Period", "Device", "Today (kW)")
    assert [row["Device"] for row in rows] == ["E1", "F1", "K1", "Mixing and soft streams"]
    assert [row["Today (kW)"] for row in rows] == approx([500, 200, 100, 0])
    assert [row["After (kW)"] for row in rows] == approx([0, 0, 0, 200])
    assert by_device(rows_under(retrofit_book["Today"], "Period"))["E1"]["Across the pinch (kW)"] == approx(500)


def test_a_plant_that_cannot_be_run_today_has_no_saving():
    study = replace(retrofit(), today=None)
    found = facts(book_of(study)["Summary"])
    assert "cannot meet every target" in found["Today"]
    assert not {"Saving", "Payback"} & found.keys()


@pytest.mark.parametrize(
    ("seed", "question", "answer"), [(None, "Buy", "Nothing."), (0, "Investment", "None: no change was found")]
)
def test_a_plant_that_is_only_run_and_one_that_no_change_improves(seed, question, answer):
    today = retrofit().today
    book = book_of(Study(today, Run("builtin", seed), today=today))
    assert facts(book["Summary"])[question].startswith(answer)
    assert facts(book["Checks"])["Command"].split()[1] == ("rate" if seed is None else "solve")


def test_alternatives_have_a_table_their_networks_and_the_command(retrofit_book):
    rows = rows_under(retrofit_book["Alternatives"], "Changes")
    assert [row["Changes"] for row in rows] == [2, 0]
    assert (rows[1]["Investment ($)"], rows[1]["Payback (yr)"]) == approx((9000, 9000 / 55_000))
    assert "gamshen rate RESULT.xlsx --alternative 0 -o alternative_0.xlsx" in facts(retrofit_book["Alternatives"])
    assert [row["Alternative"] for row in rows_under(retrofit_book["Alternative networks"], "Alternative")] == [0] * 6


def test_flexibility_is_priced_against_the_design_without_it():
    dearer, cheaper = example(1).without_timesharing, example(1).design
    study = Study(dearer, Run("builtin", 0), reserve=Reserve(1.0, 1.02, False, cheaper, 0.25, ("Add a heater.",)))
    assert answers(study, NO_BOUND)["Flexibility"] == (
        "Asked for an index of 1, this design has 1.02 (the least found). "
        "It costs 2,287 $/yr (1.12 %) more than the design without it, whose index is 0.25."
    )
    assert {"Without flexibility", "Add a heater."} <= facts(book_of(study)["Summary"]).keys()


def test_every_start_under_gams_is_listed_and_placeholders_are_named():
    lost = Attempt("Year", "first", "InfeasibleLocal", "NormalCompletion", None, 0.5)
    won = Attempt("Year", "second", "Integer", "ResourceInterrupt", 1234.0, 2.0, won=True)
    book = book_of(in_case(replace(real_plant(), attempts=(lost, won)), placeholders=("EMAT = 10 K",)))
    assert [tuple(row.values())[1:] for row in rows_under(book["Attempts"], "Period")] == [
        ("first", "InfeasibleLocal", "NormalCompletion", None, 0.5, None),
        ("second", "Integer", "ResourceInterrupt", 1234, 2, "yes"),
    ]
    assert "EMAT = 10 K" in facts(book["Summary"])["Placeholders"]


def test_a_workbook_says_which_pictures_it_leaves_out_and_how_to_get_them(monkeypatch):
    study = random_study(0, pairs=1, periods=3)
    assert left_out_note(study) is None
    monkeypatch.setattr("gamshen._output.plots.gallery._ROOM", dict.fromkeys(_ROOM, 3))
    assert {name for name, _ in scenes(study)} - {picture.name for picture in render_pngs(study)} == {
        *("grid-2-week-2", "grid-3-week-3", "timesharing", "profiles-2-week-2", "profiles-3-week-3"),
        *("piping", "piping-1-week-1", "piping-2-week-2", "piping-3-week-3"),
    }
    (note,) = (text for text in facts(book_of(study)["Summary"]) if text and "--plots" in text)
    assert "the grid diagrams from Week 2 on, the charts of the devices' use, " in note
