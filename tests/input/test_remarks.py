"""What the first release passed over, and that cannot be used at all, is the user's own remark."""

from dataclasses import replace
from pathlib import Path

import pytest

from gamshen._errors import InputError
from gamshen._input.read import read_typed_network, read_workbook
from gamshen._schema import EXISTING, MATCHES, SETTING_FIELDS, STREAMS, UTILITIES

from .books import HEADER, PLAIN, ROWS, save, settings

FAULTS, STORED = Path(__file__).parents[1] / "faults", Path(__file__).parent / "stored"
WORDS = ("see data sheet", "to be checked", "API 660", "low")
TABLES = PLAIN | {
    "Matches": [["Hot", "Cold", "U (kW/m2K)"], ["H1", "C1", 0.4]],
    "Existing": [["Device", "Area (m2)", "Hot", "Cold", "Stage"], ["E1", 50, "H1", "C1", 1]],
}


def with_columns(rows, columns):
    header, *rest = rows
    return [[*header, *columns], *([*row, *(own[n] for own in columns.values())] for n, row in enumerate(rest))]


def remarks(reading):
    return [line for line in reading.warnings if "was taken for a remark" in line]


@pytest.mark.parametrize("schema", [STREAMS, UTILITIES, MATCHES, EXISTING], ids=lambda schema: schema.title)
def test_words_under_every_later_header(path, schema):
    """A column of labels can always be used, so it is left out here."""
    later = [field for field in schema.plain if field.format > 1 and (field.quantity or field.words)]
    rows = with_columns(TABLES[schema.title], {field.header(): WORDS for field in later})
    reading = read_workbook(save(path, TABLES | {schema.title: rows}))
    assert reading.case == read_workbook(save(path, TABLES)).case
    assert sorted(line.split('"')[1] for line in reading.warnings) == sorted(field.header() for field in later)


def test_words_for_every_later_setting(path):
    later = [field for field in SETTING_FIELDS if field.format > 1 and field.quantity]
    reading = read_workbook(save(path, {"Settings": settings(*([field.header(), "to be agreed"] for field in later))}))
    assert reading.case == read_workbook(save(path, {})).case
    assert len(remarks(reading)) == len(reading.warnings) == len(later)


@pytest.mark.parametrize(
    ("sheet", "header", "values", "cause"),
    [
        ("Streams", "Fouling (mm)", (1, 2, 1, 2), '"mm" is not a known unit for Fouling'),
        ("Streams", "Cost factor", ("316L", None, "-", None), '"L" is not a known unit'),
        ("Streams", "Heat content", WORDS, "which is not a number"),
        ("Streams", "Soft", ("#N/A",) * 4, "the error #N/A"),
        ("Utilities", "Credit", (10, None), "which only a utility of Type both earns"),
        ("Utilities", "Maximum duty (t/h)", (5, None), '"t/h" is not a known unit for Maximum duty'),
        ("Utilities", "CO2 factor (kg/kWh)", (0.2, 0), 'a CO2 factor needs the setting "Hours per year"'),
    ],
)
def test_the_warning_names_the_column_and_the_cause(path, sheet, header, values, cause):
    reading = read_workbook(save(path, {sheet: with_columns(PLAIN[sheet], {header: values})}))
    (warning,) = reading.warnings
    assert f'the column "{header}" was taken for a remark' in warning and cause in warning
    assert reading.case == read_workbook(save(path, {})).case


@pytest.mark.parametrize(
    ("header", "values", "cell"),
    [
        ("Fouling (m2K/W)", (0.0002, "heavy", 0, None), "G3"),
        ("Soft", ("no", "maybe", "no", "maybe"), "G3"),
        ("Cost factor", (-1, None, -1, None), "G2"),
        ("Cost factor", (0, -2, 0, -2), "G2"),
        ("T limit (K)", (None, 500, None, None), "G3"),
        ("dT contribution (bar)", (1, 2, 1, 2), "G1"),
    ],
)
def test_a_bad_cell_among_good_ones_or_a_wrong_number_is_an_error(refusal, read, header, values, cell):
    problem = refusal(Streams=with_columns(PLAIN["Streams"], {header: values}))[0]
    assert f"Streams!{cell}: " in problem and problem.endswith("If it is only a remark, rename it Note.")
    assert read(Streams=with_columns(PLAIN["Streams"], {"Note": values})) == read()


@pytest.mark.parametrize("value", ["500k", "<= 9", "#N/A"])
def test_a_limit_that_cannot_be_read_is_not_lifted(refusal, value):
    assert "Settings!B6: " in refusal(Settings=settings(["Maximum investment", value]))[0]


def test_a_wrong_name_does_not_make_a_list_of_heaters_a_remark(refusal):
    existing = [TABLES["Existing"][0][:4], ["E1", 50, "HU", "C1"], ["E2", 20, "H9", "CU"]]
    assert 'Existing!C3: there is no stream or utility "H9"' in refusal(Existing=existing)[0]


def test_a_remark_is_not_listed_among_the_errors_of_other_columns(refusal):
    rows = with_columns([HEADER, *ROWS[:3], [*ROWS[3][:4], "much", 1]], {"Fouling": WORDS})
    assert [problem.split(": ")[0] for problem in refusal(Streams=rows)] == ["plant.xlsx, Streams!E5"]


SHEETS = {
    "notes": ("Existing", [["What we have"], ["E-101 is old", "replace it"]]),
    "no stages": ("Existing exchangers", [["Tag", "Hot side", "Cold side", "Area"], ["E-101", "Kerosene", "Crude", 9]]),
    "no areas": ("Installed", [TABLES["Existing"][0], ["E1", "not known", "H1", "C1", 1]]),
    "no range": ("Uncertainty", [["Stream", "Parameter", "Comment"], ["H1", "flow", "varies"]]),
    "no figures": ("Deviations", [["Stream", "Figure", "Down", "Up"], ["H1", "F", "a little", "a lot"]]),
}


@pytest.mark.parametrize(("name", "rows"), SHEETS.values(), ids=SHEETS)
def test_a_sheet_with_a_later_name(path, name, rows):
    reading = read_workbook(save(path, {name: rows}))
    assert [f", {name}!" in line for line in remarks(reading)] == [True]
    assert reading.case == read_workbook(save(path, {})).case


def test_rating_says_why_the_existing_sheet_could_not_serve(path):
    with pytest.raises(InputError, match="Existing!A2: the stage is missing"):
        read_typed_network(save(path, {"Existing": [row[:4] for row in TABLES["Existing"]]}))


def test_words_under_later_headers_of_a_network(path):
    rows = [["Period", "Hot", "Cold", "Stage", "Duty (kW)"], ["all", "H1", "C1", 1, 600], ["all", "H1", "CU", None, 50]]
    plain = read_typed_network(save(path, {"Network": rows}))
    rows = with_columns(rows, dict.fromkeys(("Area (m2)", "Shells", "Moved", "Utility span"), WORDS))
    typed = read_typed_network(save(path, {"Network": rows}))
    assert (typed.rows, len(remarks(typed))) == (plain.rows, 4)


def test_a_later_name_for_a_figure_gives_way_to_the_first(path):
    sheets = {
        "Settings": settings(["HRAT", 20]),
        "Utilities": with_columns(PLAIN["Utilities"], {"Cost index": (1, 2)}),
        "Streams": with_columns(PLAIN["Streams"], {"ΔTmin (K)": (10,) * 4}),
    }
    reading = read_workbook(save(path, sheets))
    assert reading.warnings == ('plant.xlsx: not used: column "Cost index" of Utilities; row 6 ("HRAT") of Settings.',)
    assert reading.case == read_workbook(save(path, {})).case


@pytest.mark.parametrize(("name", "column"), [("co2_no_hours", "CO2 factor (kg/kWh)"), ("fouling_as_words", "Fouling")])
def test_stored_cases_with_a_remark(name, column):
    reading = read_workbook(FAULTS / f"{name}.xlsx")
    assert [line.split('"')[1] for line in remarks(reading)] == [column]
    assert not any(fluid.fouling or getattr(fluid, "co2", 0) for fluid in reading.case.periods[0].fluids.values())


def test_a_template_of_format_1_with_remarks_under_later_names():
    reading, plain = read_workbook(STORED / "format1_remarks.xlsx"), read_workbook(STORED / "format1.xlsx")
    assert replace(reading.case, name=plain.case.name) == plain.case
    assert len(remarks(reading)) == 13
