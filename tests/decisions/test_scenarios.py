"""A scenario gives the case that the user would get by typing its changes into a copy of the workbook."""

import copy
import random

import openpyxl
import pytest

from gamshen import InputError
from gamshen._input.read import read_workbook
from gamshen._input.scenarios import read_scenarios

HEADER = ["Scenario", "Sheet", "Row", "Column", "Value", "Period"]
SHEETS = {
    "Streams": [
        ["Period", "Stream", "T in (°F)", "T out (°F)", "CP (MW/K)", "Duty (MW)", "h (W/m2K)"],
        ["Summer", "H1", 400, 200, 0.01, None, 800],
        ["Winter", "H1", 380, 200, 0.012, None, 800],
        ["Summer", "C1", 100, 300, 0.011, None, 900],
        ["Winter", "C1", 100, 300, 0.011, None, 900],
        ["Winter", "Vapour", 350, 250, None, 0.2, 100],
        ["Winter", "Vapour", 250, 250, None, 2, 2000],
        ["Winter", "Vapour", 250, 150, None, 0.3, 800],
    ],
    "Utilities": [
        ["Utility", "Type", "T in (°F)", "T out (°F)", "h (W/m2K)", "Price", "Price unit", "Efficiency (%)", "Period"],
        ["Steam", "hot", 500, 500, 5000, 8, "$/GJ", 80, None],
        ["Water", "cold", 60, 80, 2000, 0.5, "$/GJ", None, None],
        ["Water", None, 45, 65, None, None, None, None, "Winter"],
    ],
    "Settings": [
        ["Setting", "Value"],
        ["EMAT (°F)", 18],
        ["Interest rate (%)", 8],
        ["Plant life (yr)", 10],
        ["Fixed cost a", 1000],
        ["Area coefficient b ($/m2^c)", 800],
        ["Area exponent c", 0.8],
    ],
    "Periods": [["Period", "Duration (h)"], ["Summer", 5000], ["Winter", 3000]],
}


class Percent(float):
    """What a spreadsheet makes of +20% when it is typed: the number 0.2, shown in percent."""


def write(path, sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for r, row in enumerate(rows, start=1):
            for c, value in enumerate(row, start=1):
                cell = sheet.cell(r, c, value)
                cell.number_format = "0%" if isinstance(value, Percent) else "General"
    book.save(path)
    return path


@pytest.fixture
def read(tmp_path):
    def read(*rows, sheets=SHEETS):
        return read_scenarios(write(tmp_path / "case.xlsx", sheets | {"Scenarios": [HEADER, *rows]}))

    return read


@pytest.fixture
def typed(tmp_path):
    def typed(*edits, **further_rows):
        """Each edit is a sheet, a row and a column from 0, and the new value."""
        sheets = copy.deepcopy(SHEETS)
        for sheet, row, column, value in edits:
            sheets[sheet][row] += [None] * (column + 1 - len(sheets[sheet][row]))
            sheets[sheet][row][column] = value
        for sheet, rows in further_rows.items():
            sheets[sheet] = sheets.get(sheet, []) + rows
        return read_workbook(write(tmp_path / "case.xlsx", sheets)).case

    return typed


@pytest.mark.parametrize(
    ("row", "edits"),
    [
        (["Utilities", "Steam", "Price", 10], [("Utilities", 1, 5, 10)]),
        (["utilities", "steam", "price", "+25%"], [("Utilities", 1, 5, 10)]),
        (["Utilities", "Steam", "Price", Percent(0.25)], [("Utilities", 1, 5, 10)]),
        (["Utilities", "*", "Price", Percent(-0.5)], [("Utilities", 1, 5, 4), ("Utilities", 2, 5, 0.25)]),
        (["Utilities", "Steam", "Efficiency", "90%"], [("Utilities", 1, 7, 90)]),
        (["Utilities", "Steam", "Efficiency", "+10%"], [("Utilities", 1, 7, 88)]),
        (["Utilities", "Water", "Efficiency", 50], [("Utilities", 2, 7, 50)]),
        (["Utilities", "Water", "Price", "+100%", "Winter"], [("Utilities", 3, 5, 1)]),
        (["Utilities", "Water", "T in", 50], [("Utilities", 2, 2, 50), ("Utilities", 3, 2, 50)]),
        (["Utilities", "Water", "T in", 50, "Summer"], [("Utilities", 2, 2, 50)]),
        (
            ["Utilities", "Steam", "Maximum duty (MW)", 3],
            [("Utilities", 0, 9, "Maximum duty (MW)"), ("Utilities", 1, 9, 3)],
        ),
        (["Streams", "H1", "CP", 0.02, "Winter"], [("Streams", 2, 4, 0.02)]),
        (["Streams", "H1", "F (kW/K)", 20], [("Streams", 1, 4, 0.02), ("Streams", 2, 4, 0.02)]),
        (["Streams", "H1", "F", "20 kW/K", "Summer"], [("Streams", 1, 4, 0.02)]),
        (["Streams", "H1", "F", "off", "Summer"], [("Streams", 1, 4, 0)]),
        (["Streams", "H1", "Duty", 2, "Summer"], [("Streams", 1, 4, None), ("Streams", 1, 5, 2)]),
        (["Streams", "Vapour", "T in", 360], [("Streams", 5, 2, 360)]),
        (["Streams", "Vapour", "T out", 140], [("Streams", 7, 3, 140)]),
        (["Streams", "Vapour", "F", "-50%"], [("Streams", 5, 5, 0.1), ("Streams", 6, 5, 1), ("Streams", 7, 5, 0.15)]),
        (["Streams", "H1", "Soft", "yes", "Winter"], [("Streams", 0, 7, "Soft"), ("Streams", 2, 7, "yes")]),
        (["Settings", "EMAT", None, 36], [("Settings", 1, 1, 36)]),
        (["Settings", "EMAT (K)", None, 20], [("Settings", 1, 1, 36)]),
        (["Settings", "Interest rate", None, 12], [("Settings", 2, 1, 12)]),
        (["Periods", "Winter", "Duration", 3600], [("Periods", 2, 1, 3600)]),
        (["Periods", "Winter", "Duration", Percent(0.2)], [("Periods", 2, 1, 3600)]),
    ],
)
def test_a_change_is_the_same_as_typing_it(read, typed, row, edits):
    reading, (scenario,) = read(["S", *row])
    assert scenario.case != reading.case == typed()
    assert scenario.case == typed(*edits)


def test_rows_that_the_case_lacks_are_added(read, typed):
    _, (scenario,) = read(["S", "Settings", "LMTD", None, "exact"], ["s", "Matches", "H1-C1", "Allowed", "no"])
    assert scenario.case == typed(
        Settings=[["LMTD", "exact"]], Matches=[["Hot", "Cold", "Allowed"], ["H1", "C1", "no"]]
    )


def test_random_changes_are_applied_in_order_and_each_scenario_starts_from_the_base(read, typed):
    rng, rows, expected = random.Random(1), [], []
    for name in "ABC":
        values = {row: SHEETS["Streams"][row][6] for row in range(1, 5)}
        for _ in range(4):
            stream, period = rng.choice(["H1", "C1"]), rng.choice([None, "Summer", "Winter"])
            value = rng.choice([500, "+25%", "-50%"])
            rows.append([name, "Streams", stream, "h", value, period])
            for row in values:
                if SHEETS["Streams"][row][1] == stream and period in (None, SHEETS["Streams"][row][0]):
                    values[row] = {"+25%": 1.25 * values[row], "-50%": values[row] / 2}.get(value, value)
        expected.append(typed(*(("Streams", row, 6, value) for row, value in values.items())))
    assert [scenario.case for scenario in read(*rows)[1]] == expected


def test_a_row_for_all_periods_is_changed_in_one(read, typed):
    streams = [row for row in SHEETS["Streams"] if row[1] != "C1"]
    streams.insert(3, ["all", "C1", 100, 300, "11 kW/K", None, 900])
    _, (scenario,) = read(["S", "Streams", "C1", "F", "+100%", "Winter"], sheets=SHEETS | {"Streams": streams})
    assert scenario.case == typed(("Streams", 4, 4, 0.022))
    assert scenario.changes == ("F of C1 in Winter: +100 %",)


@pytest.mark.parametrize(
    ("row", "cell", "words"),
    [
        ([None, "Streams", "H1", "F", 1], "A", "blank"),
        (["S", "Stream tabel", "H1", "F", 1], "B", "Streams"),
        (["S", "Streams", "H9", "F", 1], "C", 'no "H9"'),
        (["S", "Streams", "Vapour", "h", 1, "Summer"], "C", "in Summer"),
        (["S", "Existing", "E1", "U", 1], "C", "no rows"),
        (["S", "Matches", "H1-C9", "Allowed", "no"], "C", "C9"),
        (["S", "Settings", "EMATT", None, 1], "C", 'Did you mean "EMAT"'),
        (["S", "Settings", "Currency", None, "€"], "C", "cannot change"),
        (["S", "Settings", "EMAT", "Price", 1], "D", "no column"),
        (["S", "Streams", "H1", None, 1], "D", "name the column"),
        (["S", "Streams", "H1", "Price", 1], "D", 'column "Price"'),
        (["S", "Streams", "H1", "F (kg)", 1], "D", "not a known unit"),
        (["S", "Streams", "H1", "F", None], "E", "blank"),
        (["S", "Streams", "H1", "F", "lots"], "E", "not a number"),
        (["S", "Streams", "H1", "F", "-120%"], "E", "more than 100"),
        (["S", "Streams", "H1", "F", "20%"], "E", "change or a value"),
        (["S", "Streams", "H1", "T in", "+10"], "E", "looks like a change"),
        (["S", "Streams", "H1", "Fouling", "+10%"], "E", "no figure"),
        (["S", "Streams", "Vapour", "Duty", 3], "E", "segments"),
        (["S", "Utilities", "Steam", "Efficiency", Percent(0.05)], "E", "change or a value"),
        (["S", "Utilities", "Water", "T out", 10], "E", "cools down"),
        (["S", "Settings", "EMAT", None, -5], "E", "above 0"),
        (["S", "Settings", "Minimum correction factor", None, "high"], "E", "not a number"),
        (["S", "Settings", "Exchanger type", None, "spiral"], "E", "shell and tube"),
        (["S", "Streams", "H1", "T limit (°F)", "hot"], "E", "not a number"),
        (["S", "Streams", "H1", "F", 1, "Wintr"], "F", 'Did you mean "Winter"'),
        (["S", "Settings", "EMAT", None, 5, "Winter"], "F", "one period"),
    ],
)
def test_a_bad_row_is_named_by_its_cell(read, row, cell, words):
    with pytest.raises(InputError) as caught:
        read(["Good", "Settings", "EMAT", None, 20], row)
    assert all(problem.startswith(f"case.xlsx, Scenarios!{cell}3: ") for problem in caught.value.problems)
    assert words in caught.value.problems[0]


def test_all_bad_rows_come_together(read):
    with pytest.raises(InputError) as caught:
        read(["A", "Streams", "H9", "F", 1], ["B", "Pumps", "P1", "F", 1], ["C", "Settings", "EMAT", None, 0])
    assert len(caught.value.problems) == 3


def test_no_scenarios_is_an_error_and_one_that_changes_nothing_a_warning(read):
    with pytest.raises(InputError, match="no scenarios"):
        read()
    (warning,) = read(["Same", "Settings", "EMAT", None, 18])[0].warnings
    assert "Scenarios!E2" in warning and "leaves the case as it is" in warning
