"""The result workbook, read back cell by cell."""

import io
import re
import zipfile
from dataclasses import replace
from pathlib import Path

import pytest
from pytest import approx

from gamshen._core.case import Case, Period
from gamshen._core.fluids import Stream
from gamshen._core.network import Unit
from gamshen._core.study import Run
from gamshen._core.temperature import CELSIUS, FAHRENHEIT
from gamshen._input.read import read_typed_network
from gamshen._output.tables.checks import check_table, repeat_command, run_facts, verdict
from gamshen._output.tables.operation import change_table, operation_table
from gamshen._output.workbooks.period_sheet import sheet_name
from gamshen._output.workbooks.result import result_workbook
from gamshen._targets.lower_bound import LowerBound

from .plants import (
    NO_BOUND,
    SETTINGS,
    UTILITIES,
    book_of,
    example,
    facts,
    in_case,
    random_study,
    rows_under,
    study_of,
    two_seasons,
)


@pytest.fixture(scope="module")
def book():
    return book_of(example(1), LowerBound(170_000.0, 10_000.0, 190_000.0))


def test_summary_opens_first_and_the_inputs_come_last(book):
    assert book.active.title == "Summary"
    assert book.sheetnames[:3] == ["Summary", "Costs", "Checks"]
    assert book.sheetnames.index("Streams") == book.sheetnames.index("Network") + 1


def test_the_contents_link_to_every_report(book):
    links = {cell.value: cell.hyperlink.location for (cell,) in book["Summary"].iter_rows(max_col=1) if cell.hyperlink}
    reports = book.sheetnames[1 : book.sheetnames.index("Streams") + 1]
    assert links == {name: f"'{name}'!A1" for name in reports if name not in ("Table Period 2", "Table Period 3")}


def test_summary_holds_table_3(book):
    design, without, bound = rows_under(book["Summary"], "Design", "Devices")
    assert (design["Devices"], without["Devices"]) == (6, 7)
    assert (design["Total area (m2)"], without["Total area (m2)"]) == approx((497.8, 514.3), abs=0.1)
    assert design["Capital cost ($/yr)"] == approx(33_201.8, rel=5e-4)
    assert design["Operating cost ($/yr)"] == approx(171_656.3, abs=0.1)
    assert design["Total annualized cost ($/yr)"] == approx(204_858.1, rel=5e-4)
    assert bound["Total annualized cost ($/yr)"] == 190_000
    assert facts(book["Targets"]).keys() >= {"No design costs less than 190,000 $/yr; this one is 7.8 % above that."}
    overdesign = [row["Overdesign (%)"] for row in rows_under(book["Summary"], "Period")]
    assert overdesign == approx([0.24, 0.06, 0.11], abs=0.01)


def test_period_sheet_holds_table_2(book):
    table = {row["(i, j, k)"]: row for row in rows_under(book["Table Period 3"], "Match")}
    matches = ["(H1, C1, 1)", "(H1, C2, 2)", "(H2, C1, 2)", "(H2, C2, 2)", "(H2, CU, 3)", "(HU, C1, 0)"]
    assert list(table["As"])[3:] == matches
    printed = {"As": 236.2, "area(i,j,k)": 200.6, "q(i,j,k)": 2431, "th(i,k)": 600, "th(i,k+1)": 462.5}
    printed |= {"ths(i,j,k)": 465.2, "tc(j,k+1)": 420, "tc(j,k)": 590, "tcs(i,j,k)": 590}
    assert {symbol: table[symbol]["(H2, C1, 2)"] for symbol in printed} == approx(printed, abs=0.3)
    assert table["rh(i,j,k)"]["(H2, C1, 2)"] == approx(0.888, abs=1e-3)
    assert table["rh(i,j,k)"]["(HU, C1, 0)"] is None


def test_devices_sheet_gives_each_period_its_match(book):
    device = rows_under(book["Devices"], "Device")[5]
    assert [device[f"Period {p}"] for p in (1, 2, 3)] == ["(H1, CU, 3)", "(HU, C1, 0)", "(H2, C2, 2)"]


def test_operation_has_the_papers_bypass_and_flags_tight_approaches(book):
    sheet = book["Operation"]
    row = rows_under(sheet, "Period", "Device")[1]
    assert (row["Device"], row["Hot"], row["Cold"], row["Status"]) == ("E2", "H1", "C1", "oversized")
    assert row["or cold bypass (%)"] == approx(0.32, abs=0.005)
    # The hot flow left in the device falls by 60 K / (1 - bypass), against a cold inlet of 580 K.
    assert row["Approach with hot bypass (K)"] == approx(650 - 60 / (1 - row["Hot bypass (%)"]) - 580)
    assert row["Bypass warning"] == "hot under EMAT"
    approaches = [
        cell
        for column in sheet.iter_cols(min_row=3, max_row=21)
        for cell in column[1:]
        if column[0].value.startswith("Approach") and cell.value is not None
    ]
    assert {(cell.value < 9.999, cell.fill.fill_type) for cell in approaches} == {(True, "solid"), (False, None)}


def test_targets_stand_beside_what_is_used(book):
    rows = rows_under(book["Targets"], "Period", "Least hot utility (kW)")
    assert [row["Least hot utility (kW)"] for row in rows] == approx([300, 438, 551])
    assert (rows[0]["Pinch, hot side (K)"], rows[0]["Pinch, cold side (K)"]) == (590, 580)
    bills = rows_under(book["Targets"], "Period", "Utility")
    assert sum(row["Cost ($/yr)"] for row in bills) == approx(171_656.3, abs=0.1)
    first = rows_under(book_of(example(2))["Targets"], "Period")[0]
    assert first["Hot utility used (kW)"] == approx(363, abs=0.1)
    assert first["Least hot utility (kW)"] < 350


def test_checks_give_the_evidence_and_the_command(book):
    first = rows_under(book["Checks"], "Period", "Verdict")[0]
    assert (first["Verdict"], first["Smallest approach (K)"], first["Maximum area (m2)"]) == ("passed", 10, "none")
    assert first["Worst energy imbalance (kW)"] == approx(0, abs=1e-6)
    assert first["Smallest area required (m2)"] == approx(6.9, abs=0.05)
    assert facts(book["Checks"])["Command"] == "gamshen solve example1.xlsx --method paper --solver builtin --seed 0"


def test_the_verdict_can_fail():
    design = two_seasons().design
    unsound = replace(design, timesharing=False)  # although its device changes over
    assert [row["verdict"] for row in check_table(unsound).rows] == ["FAILED"] * 2
    assert (verdict(design)[:6], verdict(unsound)[:6]) == ("Passed", "FAILED")


def test_a_timed_run_is_not_said_to_repeat():
    study = replace(two_seasons(timesharing=False), run=Run("auto", seed=7, time_limit=2.5))
    assert run_facts(study, None)["Repeats exactly"].startswith("No.")
    command = repeat_command(study, Path("-a.xlsx"))
    assert command == "gamshen solve ./-a.xlsx --method paper --solver auto --seed 7 --time-limit 2.5 --no-timesharing"


def test_every_sheet_is_set_up_to_read_and_print(book):
    for sheet in book:
        assert sheet.sheet_properties.pageSetUpPr.fitToPage, sheet.title
        assert sheet.freeze_panes or sheet.title in ("Summary", "Costs", "Data sheets", "Targets", "Checks")
    for sheet in book.worksheets[:10]:
        numbers = [cell for row in sheet.iter_rows() for cell in row if isinstance(cell.value, int | float)]
        assert all(cell.number_format != "General" or cell.fill.fill_type for cell in numbers), sheet.title


@pytest.mark.parametrize(("unit", "inlet", "approach"), [(CELSIUS, 226.85, 50), (FAHRENHEIT, 440.33, 90)])
def test_temperatures_and_differences_are_in_the_users_unit(unit, inlet, approach):
    book = book_of(in_case(two_seasons(max_lift=50.0), temperature_unit=unit, currency="€"))
    assert facts(book["Checks"])["Maximum lift"] == f"{approach} {unit.symbol}"
    row = rows_under(book["Operation"], "Period", "Device")[0]
    assert (row[f"Hot in ({unit.symbol})"], row[f"Approach ({unit.symbol})"]) == approx((inlet, approach))
    assert rows_under(book["Checks"], "Period")[0][f"EMAT ({unit.symbol})"] == approx(approach / 5)
    texts = [
        cell for sheet in book for row in sheet.iter_rows(values_only=True) for cell in row if isinstance(cell, str)
    ]
    assert not [text for text in texts if text == "K" or "(K)" in text or "$" in text]


@pytest.mark.parametrize("currency", ["$", "€", "SEK"])
def test_a_result_reads_back_without_remarks_even_in_fahrenheit_and_without_its_properties(tmp_path, currency):
    study = in_case(two_seasons(), temperature_unit=FAHRENHEIT, currency=currency)
    book = book_of(study)
    book.custom_doc_props.props.clear()
    book.save(tmp_path / "result.xlsx")
    reading = read_typed_network(tmp_path / "result.xlsx")
    assert reading.warnings == ()
    assert (reading.case.settings, reading.case.currency) == (study.case.settings, currency)


def test_changes_of_period_name_what_to_repipe_and_clean(book):
    rows = [tuple(row.values()) for row in rows_under(book["Changeovers"], "From")]
    assert [row[2:] for row in rows if row[:2] == ("Period 3", "Period 1")] == [
        ("E2", "(H1, C2, 2)", "(H1, C1, 1)", "cold side"),
        ("E3", "(H1, C1, 1)", "(H1, C2, 2)", "cold side"),
        ("E6", "(H2, C2, 2)", "(H1, CU, 3)", "both sides"),
    ]
    assert [row["device"] for row in change_table(two_seasons(timesharing=False).design).rows] == ["none"] * 2


def test_a_device_that_is_out_of_service_keeps_its_last_fluids():
    rows = [row for row in operation_table(example(2).design).rows if row["device"] == "E5"]
    assert [(row["status"], row["repipe"], row["clean"]) for row in rows] == [
        ("full", True, "both sides"),
        ("idle", False, None),
        ("oversized", True, "both sides"),
    ]


def test_a_device_with_no_stream_to_bypass_says_how_to_turn_it_down():
    periods = [Period(name, 0.5, (Stream("B", False, 400, 400, q),), UTILITIES) for name, q in (("A", 900), ("Z", 300))]
    units = [[Unit("Steam", "B", 0, duty, hot_fraction=None)] for duty in (900, 300)]
    rows = operation_table(study_of(Case("plant", tuple(periods), SETTINGS), units).design).rows
    assert [(row["cold_bypass"], row["warning"]) for row in rows] == [(None, None), (None, "throttle the utility")]


def test_a_period_in_which_nothing_runs():
    case = two_seasons().case
    case = replace(case, periods=(case.periods[0], Period("Shutdown", 0.25, (), UTILITIES)))
    book = book_of(study_of(case, [[Unit("H", "C", 1, 1000.0)], []]))
    assert "No stream runs in this period." in facts(book["Table Shutdown"])
    assert [row["Status"] for row in rows_under(book["Operation"], "Period", "Device")] == ["full", "out of service"]


def test_a_large_network_is_laid_out_in_blocks_with_every_match():
    study = random_study(1, pairs=9, periods=1)
    sheet = book_of(study)["Table Week 1"]
    headers = [row for row in sheet.iter_rows(values_only=True) if row[0] == "Match"]
    assert len(headers) > 1
    assert len({match for row in headers for match in row[3:] if match}) == len(study.design.networks[0].units)


def test_hostile_names_stay_text():
    names, periods = ("=1+1", "<b>&amp;", "@SUM(A1)"), ("=HYPERLINK('x')", "#REF!")
    study = replace(in_case(two_seasons(names, periods), name="=cmd"), notes=("=2+2\x00",))
    with zipfile.ZipFile(io.BytesIO(result_workbook(study, NO_BOUND, [], None))) as archive:
        xml = "".join(archive.read(name).decode() for name in archive.namelist() if name.startswith("xl/worksheets/"))
    assert 't="e"' not in xml
    formulas = re.findall("<f>(.*?)</f>", xml)
    assert formulas
    assert all(re.fullmatch(r"(SUM|[A-H]\d+|[-+*/^():\d])+", formula) for formula in formulas)
    sheet = book_of(study)["Operation"]
    rows = rows_under(sheet, "Period", "Device")
    assert [(row["Period"], row["Hot"], row["Cold"]) for row in rows] == [
        (periods[0], "=1+1", names[1]),
        (periods[1], "=1+1", names[2]),
    ]
    assert [sheet[address].quotePrefix for address in ("D4", "E4", "D5", "E5")] == [True, False, True, True]


def test_a_text_is_cut_to_what_excel_can_hold():
    book = book_of(replace(two_seasons(), notes=("😀" * 20_000,)))
    assert "😀" * 16_383 in facts(book["Summary"])


def test_sheet_names_are_legal_and_distinct():
    taken = ["Summary"]
    for period in ("a/b", "a:b", "A?B", "x" * 40, "x" * 41, "😀" * 20, "'quoted'", "  "):
        taken.append(sheet_name(period, taken))
    assert taken[1:4] == ["Table a_b", "Table a_b (2)", "Table A_B (3)"]
    assert len({name.casefold() for name in taken}) == len(taken)
    assert all(len(name.encode("utf-16-le")) <= 62 and "'" not in name for name in taken)
