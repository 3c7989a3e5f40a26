"""Small files that are easily misread, each with what it holds."""

from pathlib import Path

import openpyxl
import pytest

from gamshen._core.fluids import CostLaw, Segment
from gamshen._errors import InputError
from gamshen._input.read import read_draft, read_workbook
from gamshen._paper.examples import example_case

FAULTS = Path(__file__).parents[1] / "faults"
# The four-stream problem of Linnhoff's and Kemp's textbooks: supply and target in °C, and the duty.
TEXTBOOK = {(170, 60, 330), (150, 30, 180), (20, 135, 230), (80, 140, 240)}


def case_of(name):
    return read_workbook(FAULTS / f"{name}.xlsx").case


def fluids_of(name):
    return case_of(name).periods[0].fluids


def streams(case):
    show = case.temperature_unit.from_kelvin
    return {stream.name: (show(stream.t_in), show(stream.t_out), stream.duty) for stream in case.periods[0].streams}


def edited(name, path, edit):
    book = openpyxl.load_workbook(FAULTS / f"{name}.xlsx")
    edit(book["Streams"])
    book.save(path)
    return path


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("error_cell.ods", "Streams!E2: F holds the error #DIV/0!"),
        ("signed_reboiler.xlsx", "Streams!D5: the sign of this duty says that the stream is cold, but its temp"),
        ("molar_bare.xlsx", 'Streams!E1: "Cp" has no unit'),
        (
            "cooling_then_condensing.xlsx",
            "Streams!F2: Vapour has a latent heat and changes temperature too. Give it a row",
        ),
    ],
)
def test_what_has_to_be_refused(name, message):
    with pytest.raises(InputError) as raised:
        read_workbook(FAULTS / name)
    (problem,) = raised.value.problems
    assert message in problem


def test_a_reboiler_that_is_marked_cold_boils(path):
    def mark(sheet):
        sheet["E1"], sheet["E5"] = "Type", "cold"

    reading = read_workbook(edited("signed_reboiler", path, mark))
    assert streams(reading.case)["Reboiler"] == (110.2, 110.2, 500)
    assert not reading.case.periods[0].fluids["Reboiler"].is_hot
    assert "It was taken to boil at 110.2 °C" in reading.warnings[0]


def test_a_molar_flow_with_the_unit_of_its_cp(path):
    case = read_workbook(edited("molar_bare", path, lambda sheet: sheet.cell(1, 5, "Cp (kJ/(kmol K))"))).case
    assert [stream.heat_capacity for stream in case.periods[0].streams] == pytest.approx([10, 10])


def test_a_duty_does_not_make_a_stream_that_cools_and_condenses_straight(path):
    with pytest.raises(InputError, match="a row for each segment"):
        read_workbook(edited("cooling_then_condensing", path, lambda sheet: sheet.cell(2, 7, 2120)))


def test_the_advice_for_a_stream_that_cools_and_condenses_can_be_followed(path):
    def follow(sheet):
        sheet["F2"] = None
        sheet.append(["Vapour", 80, 80, 1, None, 2000])

    vapour = read_workbook(edited("cooling_then_condensing", path, follow)).case.periods[0].fluids["Vapour"]
    assert vapour.segments == (Segment(413.15, 353.15, 120), Segment(353.15, 353.15, 2000))


@pytest.mark.parametrize("name", ["hot_beside_cold", "snake_case", "time_columns"])
def test_layouts_of_two_streams(name):
    assert streams(case_of(name)) == {"H1": (200, 60, 1400), "C1": (20, 150, 1300)}


def test_a_row_of_symbols():
    case = case_of("symbol_row")
    assert streams(case) == {"H1": (470, 330, 1400), "C1": (300, 420, 1200)}
    assert case.periods[0].streams[0].h == 1


@pytest.mark.parametrize(
    ("name", "names", "utilities"),
    [
        ("utilities_among_streams.xlsx", ["H1", "H2", "C1", "C2"], {"ST": 120, "CW": 10}),
        (
            "two_sheets_and_options.xlsx",
            ["Product (Dryer)", "Wash water", "Product (Still)", "Feed"],
            {"HPS": 240, "CW": 16},
        ),
        ("misspelt_header.xlsx", ["Stream 1", "Stream 2", "Stream 3", "Stream 4"], {}),
        ("no_names.csv", ["H1", "H2", "C1", "C2"], {}),
        ("semicolons.csv", ["Brüden", "Kondensat", "Zulauf", "Lösung"], {}),
    ],
)
def test_layouts_of_the_textbook_problem(name, names, utilities):
    case = read_draft(FAULTS / name).case
    assert (list(streams(case)), set(streams(case).values())) == (names, TEXTBOOK)
    assert {utility.name: utility.price for utility in case.periods[0].utilities} == utilities


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("time_columns", 'not used: columns "tstart" and "tend" of Streams.'),
        ("misspelt_header", 'Sheet1!B1: "Supply Temperture (°C)" was read as T in.'),
        ("unused_h", "Default U was used where one side has no h. The h or fouling of Steam has no effect"),
    ],
)
def test_what_has_to_be_said(name, message):
    assert message in read_draft(FAULTS / f"{name}.xlsx").warnings[-1]


def test_namesakes_are_told_apart():
    assert streams(case_of("hot_1_cold_1")) == {"1 (hot)": (200, 60, 1400), "1 (cold)": (20, 150, 1300)}
    zones = {stream.name: stream.zone for stream in case_of("one_name_two_zones").periods[0].streams}
    assert zones == {"Steam demand (Dryer)": "Dryer", "Steam demand (Boiler)": "Boiler", "Exhaust": "Dryer"}


def test_escapes():
    assert case_of("escapes").periods == example_case(1).periods


def test_streams_alone_are_a_draft():
    draft = read_draft(FAULTS / "streams_only.xlsx")
    assert (streams(draft.case), draft.case.settings.emat) == ({"H1": (200, 60, 1400), "C1": (20, 195, 1750)}, 10)
    assert draft.missing == {"Utilities", "h", "Annual factor", "Fixed cost a", "Area coefficient b", "Area exponent c"}


def test_figures_of_streams():
    assert [segment.duty for segment in fluids_of("segments")["Crude"].segments] == [1600, 1100, 1200]
    assert [stream.contribution for stream in case_of("dt_contribution").periods[0].streams] == [20, 2.5, 2.5]
    assert [stream.least_duty for stream in case_of("soft_column").periods[0].streams] == [0, 320]
    assert [stream.zone for stream in case_of("zone_column").periods[0].streams] == ["Plant A", "Plant B"]
    assert fluids_of("trace_residue")["H2"].duty == pytest.approx(3e-8)


@pytest.mark.parametrize(
    ("name", "hot", "u"), [("fouling", "H1", 0.25), ("utility_u", "Steam", 2), ("unused_h", "Steam", 0.5)]
)
def test_overall_coefficients(name, hot, u):
    case = case_of(name)
    pair = [case.periods[0].fluids[own] for own in (hot, "C1")]
    assert case.terms(*pair).coefficient(*(fluid.segments[0] for fluid in pair)) == pytest.approx(u)


def test_figures_of_utilities():
    # 10 $/GJ is 0.036 $/kWh, for 8,000 h.
    assert fluids_of("steam_per_tonne")["Steam"].price == pytest.approx(288)
    assert case_of("efficiency").price(fluids_of("efficiency")["Furnace"]) == pytest.approx(125)
    assert 1000 * case_of("co2_factor").emission(fluids_of("co2_factor")["Steam"]) == pytest.approx(1600)
    assert fluids_of("utility_limit")["LP"].max_duty == 200
    assert [utility.name for utility in case_of("utility_both").periods[0].cold_utilities] == ["LPS", "CW"]


def test_rules_and_costs():
    assert case_of("forbidden_column").forbidden == {("H1", "C1")}
    assert case_of("required_match").match_rules["H2", "C1"].min_duty == 300
    assert case_of("interest_life").settings.annual_factor == pytest.approx(0.2638, abs=5e-5)
    for name, hot, fixed in (("utility_cost_law", "Furnace", 5e5), ("match_cost", "H1", 1e6)):
        assert case_of(name).law(fluids_of(name)[hot], fluids_of(name)["C1"]) == CostLaw(fixed, 100, 1)
