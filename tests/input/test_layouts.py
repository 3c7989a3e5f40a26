"""The same plant, laid out as people do."""

from datetime import date

import pytest
from openpyxl.styles import Font

from .books import EXPECTED, HEADER, PLAIN, ROWS, STEAM, SUMMER, UTILITY_HEADER, WATER, WINTER, changed, figures

NAMED = HEADER[1:]
UNITS = ["K", "K", "kW/K", "kW/m2K"]
_ = None

STREAM_SHEETS = {
    "plain": [HEADER, *ROWS],
    "title, margins and notes": [
        [_, "Crude unit, stream data"],
        [_, "Rev", 3, "by", "process group"],
        [],
        [_, *HEADER, _, "see drawing 4"],
        *[[_, *row] for row in ROWS[:2]],
        [],
        *[[_, *row, _, 17] for row in ROWS[2:]],
        [],
        [_, "Note: flows are from the March test run."],
        [_, "Checked by", "operations"],
    ],
    "columns in any order": [[row[n] for n in (4, 1, 5, 3, 0, 2)] for row in [HEADER, *ROWS]],
    "extra columns": [
        ["No.", *HEADER, "Description", "P (bar)", "Flow (m3/h)", "Date", "T in (max)"],
        *[[n, *row, "naphtha", 3.5, 80, date(2025, 1, n + 1), 999] for n, row in enumerate(ROWS)],
    ],
    "extra columns that look like ours": [
        [*HEADER, "From", "To", "Q (m3/h)", "H (kJ/kg)", "Stream pressure, kg/cm2", "Total", "Type"],
        *[[*row, "V-101", "T-102", 80, 415, 3.5, 9, "liquid"] for row in ROWS],
    ],
    "units row": [["Period", "Stream", "T in", "T out", "F", "h"], [_, "-", *UNITS], *ROWS],
    "units row in brackets": [
        ["Period", "Name", "Ts", "Tt", "CP", "HTC"],
        ["[-]", _, *[f"[{u}]" for u in UNITS]],
        *ROWS,
    ],
    "units twice": [HEADER, [_, _, *UNITS], *ROWS],
    "header of two levels": [
        ["Period", "Stream", "Temperature (K)", _, "Heat capacity", "Film coefficient"],
        [_, _, "In", "Out", "(kW/K)", "(kW/m2K)"],
        *ROWS,
    ],
    "header of three levels": [
        ["Period", "Stream", "Supply", "Target", "Heat capacity", "Heat transfer"],
        [_, "name", "temperature", "temperature", "flow rate", "coefficient"],
        [_, _, *UNITS],
        *ROWS,
    ],
    "totals": [HEADER, *ROWS[:2], [_, "Subtotal", _, _, 25], *ROWS[2:], ["Total", _, 2080, 2020, 49.7]],
    "totals under no name": [HEADER, *ROWS, [_, _, _, _, 49.7]],
    "period once a block": [HEADER, ROWS[0], [_, *SUMMER[1]], ROWS[2], [_, *WINTER[1]]],
    "period on a row of its own": [
        HEADER,
        ["Summer"],
        *[[_, *r] for r in SUMMER],
        ["Winter"],
        *[[_, *r] for r in WINTER],
    ],
    "stream once a block": [HEADER, ROWS[0], ["Winter", _, *WINTER[0][1:]], ROWS[1], ["Winter", _, *WINTER[1][1:]]],
    "heading rows": [["Table 1"], NAMED, ["Summer"], *SUMMER, ["Winter"], *WINTER, ["Source: site survey"]],
    "headings for sides too": [
        NAMED,
        *[["Summer"], ["Hot streams"], SUMMER[0], ["Cold streams"], SUMMER[1]],
        *[["Winter"], ["Hot streams"], WINTER[0], ["Cold streams"], WINTER[1]],
    ],
    "a table for each period": [["Plant data"], [], ["Summer"], NAMED, *SUMMER, [], ["Winter"], NAMED, *WINTER],
    "period in two cells": [["Period:", "Summer"], NAMED, *SUMMER, [], ["Period:", "Winter"], NAMED, *WINTER],
    "header repeated": [HEADER, *ROWS[:2], HEADER, *ROWS[2:]],
    "periods side by side": [
        [_, "Summer", _, _, _, "Winter"],
        ["Stream", *NAMED[1:], *NAMED[1:]],
        *[[*summer, *winter[1:]] for summer, winter in zip(SUMMER, WINTER, strict=True)],
    ],
    "periods side by side, over a units row": [
        ["Stream", "Summer", _, _, _, "Winter"],
        [_, *["T in", "T out", "F", "h"] * 2],
        [_, *UNITS * 2],
        *[[*summer, *winter[1:]] for summer, winter in zip(SUMMER, WINTER, strict=True)],
    ],
    "periods under each header": [
        ["Stream", *[cell for header in NAMED[1:] for cell in (header, _)]],
        [_, *["Summer", "Winter"] * 4],
        *[
            [a[0], *[x for pair in zip(a[1:], b[1:], strict=True) for x in pair]]
            for a, b in zip(SUMMER, WINTER, strict=True)
        ],
    ],
    "hot and cold side by side": [
        ["Period", "Hot stream", *NAMED[1:], _, "Cold stream", *NAMED[1:]],
        *[[*ROWS[0], _, *SUMMER[1]], [*ROWS[2], _, *WINTER[1]]],
    ],
    "names under no header": [["Period", _, *NAMED[1:]], *ROWS],
    "ditto marks and an average": [
        HEADER,
        ROWS[0],
        ['"', *SUMMER[1]],
        ROWS[2],
        ['"', *WINTER[1]],
        ["Average", _, 520, 505],
    ],
    "case and spacing": [
        [" PERIOD", "stream ", "t_in (k)", "TOUT(K)", "f  (KW/K)", "H\n(kW/m²·K)"],
        *ROWS[:2],
        ["Winter ", "h 1", *WINTER[0][1:]],
        ["WINTER", "\u200bc1\xa0", *WINTER[1][1:]],
    ],
    "a season column": [["Season", *NAMED], *ROWS],
    "duty in place of F": [
        [*HEADER[:4], "Duty (MW)", HEADER[5]],
        *[[*row[:4], row[4] * (row[3] - row[2]) / 1000, row[5]] for row in ROWS],
    ],
    "duty beside F": [[*HEADER, "ΔH (kW)"], *[[*row, row[4] * (row[3] - row[2])] for row in ROWS]],
    "mass flow": [
        [*HEADER[:4], "Mass flow (t/h)", "cp (kJ/kg·K)", HEADER[5]],
        *[[*row[:4], row[4] * 1.8, 2, row[5]] for row in ROWS],
    ],
    "both scales": [[*HEADER, "T in (°C)"], *[[*row, row[2] - 273] for row in ROWS]],
}


@pytest.mark.parametrize("rows", STREAM_SHEETS.values(), ids=STREAM_SHEETS)
def test_every_layout_gives_the_same_plant(read, rows):
    assert figures(read(Streams=rows)) == EXPECTED


@pytest.mark.parametrize(
    "headers",
    [
        ("Supply T (K)", "Target T (K)", "CP (kW/K)", "HTC (kW/m2K)"),
        ("Source temp. [K]", "Target temp. [K]", "mCp [kW/°C]", "h [kW/(m² K)]"),
        ("Inlet temperature, K", "Outlet temperature, K", "FCp, kW/K", "Film coefficient, kW/m2/K"),
        ("Ts / K", "Tt / K", "Heat capacity flowrate, CP (kW/K)", "h / kW m-2 K-1"),
        ("T_in_K", "T_out_K", "F_kW_K", "h_kW_m2K"),
        ("T in K", "T out K", "m·cp kW/K", "α (kW/m^2-K)"),
        ("Supply temperature Ts (K)", "T (out) (K)", "ṁCp (kJ/s K)", "Heat transfer coeff. h (kW/(m ² K))"),
        ("Supply in K", "Target in K", "Cp (kW/K)", "h (optional) (kW/m2K)"),
    ],
)
def test_the_usual_headers(read, headers):
    assert figures(read(Streams=[["Period", "Stream", *headers], *ROWS])) == EXPECTED


def test_merged_periods_and_headings(read):
    def merge(*ranges):
        return lambda book: [book["Streams"].merge_cells(cells) for cells in ranges]

    assert figures(read(edit=merge("A2:A3", "A4:A5"))) == EXPECTED
    assert figures(read(Streams=STREAM_SHEETS["heading rows"], edit=merge("A1:E1", "A3:E3", "A6:E6"))) == EXPECTED
    assert figures(read(Streams=STREAM_SHEETS["header of two levels"], edit=merge("A1:A2", "C1:D1"))) == EXPECTED
    assert figures(read(Streams=STREAM_SHEETS["periods side by side"], edit=merge("B1:E1", "F1:I1"))) == EXPECTED


@pytest.mark.parametrize("form", ["{}", "Streams {}", "Streams - {}", "{} streams", "Streams ({})"])
def test_a_sheet_for_each_period(read, form):
    sheets = {"Streams": None, form.format("Summer"): [NAMED, *SUMMER], form.format("Winter"): [NAMED, *WINTER]}
    assert figures(read(sheets)) == EXPECTED


def test_a_sheet_for_each_side(read):
    sheets = {"Streams": None, "Hot streams": [HEADER, *ROWS[::2]], "Cold streams": [HEADER, *ROWS[1::2]]}
    assert figures(read(sheets)) == EXPECTED


@pytest.mark.parametrize(
    "names",
    [(" STREAMS ", "utilities", "SETTINGS"), ("Stream data", "Utility", "Parameters"), ("Sheet1", "Плата", "设置")],
)
def test_sheets_of_other_names(read, names):
    assert figures(read(dict.fromkeys(PLAIN) | dict(zip(names, PLAIN.values(), strict=True)))) == EXPECTED


def test_everything_on_one_sheet(read):
    rows = [row for title, table in PLAIN.items() for row in ([title], *table, [])]
    assert figures(read(dict.fromkeys(PLAIN) | {"Data": rows})) == EXPECTED


def test_an_old_copy_of_the_streams_is_named_and_not_read(read):
    reading = read({"Streams old": changed(PLAIN["Streams"], 1, 4, 99)}, warnings=1)
    assert figures(reading.case) == EXPECTED
    assert "Streams old!A1: this table of streams was not read" in reading.warnings[0]


def test_a_hidden_sheet_is_no_period(read):
    def hide(book):
        book["Spring"].sheet_state = "hidden"

    sheets = {"Streams": None} | {name: [NAMED, *SUMMER] for name in ("Spring", "Summer", "Winter")}
    assert [period.name for period in read(sheets, hide).periods] == ["Summer", "Winter"]


@pytest.mark.parametrize(
    ("labels", "listed", "names"),
    [
        ((1, 2), ("Period 1", "period 2"), ["Period 1", "period 2"]),
        ((2025, 2026), ("2025", 2026.0), ["2025", "2026"]),
        ((date(2025, 1, 1), date(2025, 7, 1)), (date(2025, 1, 1), "2025-07-01"), ["2025-01-01", "2025-07-01"]),
        (("夏", "Зима"), ("夏", "ЗИМА"), ["夏", "ЗИМА"]),
    ],
)
@pytest.mark.parametrize("as_headings", [False, True])
def test_periods_named_by_numbers_dates_and_any_script(read, labels, listed, names, as_headings):
    rows = [HEADER, *[[labels[n // 2], *row[1:]] for n, row in enumerate(ROWS)]]
    if as_headings:
        rows = [NAMED, [labels[0]], *SUMMER, [labels[1]], *WINTER]
    case = read(Streams=rows, Periods=[["Period", "Duration"], [listed[0], 3], [listed[1], 1]])
    assert [(p.name, p.share, p.streams[0].duty) for p in case.periods] == [
        (names[0], 0.75, 2800),
        (names[1], 0.25, 2550),
    ]
    assert len(read(Streams=rows).periods) == 2


def test_headings_of_any_name_are_known_by_their_streams_recurring(read):
    case = read(Streams=[NAMED, ["Arab light"], *SUMMER, ["Maya"], *WINTER])
    assert [(period.name, len(period.streams)) for period in case.periods] == [("Arab light", 2), ("Maya", 2)]


def test_a_heading_that_starts_no_period_is_a_note(read):
    reading = read(
        Streams=[["Plant"], NAMED, ["Reactor section"], SUMMER[0], ["Column section"], SUMMER[1]], warnings=1
    )
    assert [(period.name, len(period.streams)) for period in reading.case.periods] == [("Design", 2)]


def test_a_stream_may_be_called_total_or_by_a_number(read):
    case = read(Streams=[NAMED, ["Total condenser", *SUMMER[0][1:]], [101, *SUMMER[1][1:]], ["Total", _, _, 25]])
    assert [stream.name for stream in case.periods[0].streams] == ["Total condenser", "101"]


def test_a_stream_for_all_periods_or_several(read):
    case = read(Streams=[HEADER, *ROWS, ["all", "H2", 500, 400, 1, 1], ["Summer, Winter", "C2", 300, 400, 1, 1]])
    assert [list(period.fluids)[:4] for period in case.periods] == [["H1", "C1", "H2", "C2"]] * 2


def test_a_blank_period_among_written_ones_is_not_guessed(refusal):
    assert refusal(Streams=[HEADER, *ROWS, [_, "H2", 500, 400, 1, 1]]) == (
        'plant.xlsx, Streams!A6: H2 has no period. Type its name, or "all".',
    )


def test_a_hidden_row_is_read_with_a_warning(read):
    def hide(book):
        book["Streams"].row_dimensions[3].hidden = True

    reading = read(edit=hide, warnings=1)
    assert figures(reading.case) == EXPECTED
    assert "hidden rows were read too (3)" in reading.warnings[0]


def test_a_row_that_is_struck_through_is_not_guessed(refusal):
    def strike(book):
        book["Streams"]["B3"].font = Font(strike=True)

    assert 'Streams!B3: "C1" is struck through' in refusal(edit=strike)[0]


@pytest.mark.parametrize(
    "rows",
    [
        [
            ["Name", "Ts (K)", "Tt (K)", "HTC (W/m2K)", "Cost ($/kW/yr)"],
            ["HU", 680, 680, 5000, 150],
            ["CU", 300, 320, 1000, 50],
        ],
        [
            UTILITY_HEADER[:1] + UTILITY_HEADER[2:],
            *[["Hot utilities"], STEAM[:1] + STEAM[2:], ["Cold utilities"], WATER[:1] + WATER[2:]],
        ],
        [["Utilities"], UTILITY_HEADER, changed([STEAM], 0, 1, "Heating")[0], changed([WATER], 0, 1, "C")[0]],
        [UTILITY_HEADER[:6], [_, _, _, _, _, "$/kW·year"], STEAM[:6], WATER[:6]],
        [UTILITY_HEADER[:6], [*STEAM[:5], "$150/kW-yr"], [*WATER[:5], "50 USD per kW per year"]],
    ],
)
def test_layouts_of_utilities(read, rows):
    assert figures(read(Utilities=rows)) == EXPECTED


@pytest.mark.parametrize(
    "rows",
    [
        [["EMAT (K)", 10], ["Annual factor", 0.1, "as agreed"], ["b", 4333], ["c", 0.6]],
        [["Design basis"], [], [_, "ΔTmin", 10, "°C"], [_, "CRF", "%", 10], [_, "b = 4333"], [_, "Exponent:", 0.6]],
        [
            ["Parameter", "Unit", "Value", "Comment"],
            *[["Project", _, "Revamp"], ["Approach"], ["Minimum approach temperature", "°F", 18, "company rule"]],
            *[["Annualisation factor", "1/a", 0.1], ["Cost coefficient", "k$", 4.333], ["Cost exponent", "-", 0.6]],
            *[["Maximum area", "m2", "none"], ["Stages", _, "auto"], ["LMTD", _, "Chen's approximation"]],
        ],
    ],
)
def test_layouts_of_settings(read, rows):
    assert read(Settings=rows).settings == read().settings
