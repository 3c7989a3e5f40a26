"""What could change the streams is read right or asked about, and the advice that comes with the question works."""

import csv
import io
import re
from pathlib import Path

import pytest

from gamshen._errors import InputError
from gamshen._input.read import read_draft

from .books import STEAM, UTILITY_HEADER, WATER, settings

FAULTS = Path(__file__).parents[1] / "faults"
# The four-stream problem of Linnhoff's and Kemp's textbooks: supply and target in °C, and the duty.
TEXTBOOK = [(170, 60, 330), (150, 30, 180), (20, 135, 230), (80, 140, 240)]
NAMES, F = ("H1", "H2", "C1", "C2"), (3, 1.5, 2, 4)
HALF_F, DUTIES = [f / 2 for f in F], [duty for _, _, duty in TEXTBOOK]
CP = {"CP (kW/K)": F}


def table(columns, names=NAMES, more=""):
    """The four streams as text. A column has one value for all of them, or a value for each."""
    text = io.StringIO()
    rows = [("Stream", "T in (°C)", "T out (°C)", *(header.rstrip("#") for header in columns))]
    for n, (name, (t_in, t_out, _)) in enumerate(zip(names, TEXTBOOK, strict=True)):
        rows.append(
            (name, t_in, t_out, *(own[n] if isinstance(own, list | tuple) else own for own in columns.values()))
        )
    csv.writer(text, lineterminator="\n").writerows(rows)
    return text.getvalue() + more


def twice(header, first, second):
    """The four streams, and the same at twice the flow."""
    return table(CP | {header: first}) + table({"F": [2 * f for f in F], header: second}).split("\n", 1)[1]


@pytest.fixture
def draft(tmp_path):
    def draft(text):
        (path := tmp_path / "streams.csv").write_text(text, encoding="utf-8")
        return read_draft(path)

    return draft


def streams(period):
    return [(round(s.t_in - 273.15, 6), round(s.t_out - 273.15, 6), round(s.duty, 6)) for s in period.streams]


@pytest.mark.parametrize(
    ("name", "warning"),
    [
        ("dtmin_column", None),
        ("some_names_blank", "some streams have no names, and were called H2 and C2"),
        ("capacity_in_kw", '"Capacity (kW)" was read as Duty'),
        ("singular_captions", None),
        ("unknown_cp_header", "was read as Specific heat"),
        ("unit_columns", None),
        ("signed_f", None),
        ("specific_enthalpies", None),
    ],
)
def test_stored_tables_of_the_textbook_problem(name, warning):
    found = read_draft(FAULTS / f"{name}.xlsx")
    assert [streams(period) for period in found.case.periods] == [TEXTBOOK]
    assert [warning in line for line in found.warnings] == [True] * bool(warning)


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("cp_beside_flow.xlsx", 'Streams!E1: "CP" has no unit'),
        ("operating_case.xlsx", 'Streams!A1: the same streams come again under another "OC"'),
        ("hash_name.csv", 'Streams!A5: "#Feed" may be commented out'),
        ("heat_pump_type.xlsx", 'Utilities!B4: there is no Type "heat pump".*Type hot, cold or both'),
    ],
)
def test_stored_tables_that_need_a_question(name, message):
    with pytest.raises(InputError, match=message) as raised:
        read_draft(FAULTS / name)
    assert len(raised.value.problems) == 1


PLAIN_FORMS = {
    "units row by row": table({"CP": (3000, 1.5, 0.002, 4), "Unit": ("W/K", "kW/K", "MW/K", "kW/°C")}),
    "units under no header": table({"Duty": [duty / 1000 for duty in DUTIES], "": "MW"}),
    "a unit written once": table({"Duty": [duty / 1000 for duty in DUTIES], "UoM": ("MW", "", "", "")}),
    "a unit before its figure": table({"CP unit": "W/K", "CP": [1000 * f for f in F]}),
    "units that say what CP is": table({"Flow": 7.2, "Unit": "t/h", "CP": HALF_F, "Unit#": "kJ/(kg K)"}),
    "units of the plant": table(CP | {"Unit": ("CDU", "CDU", "VDU", "A")}),
    "cold streams negative": table({"CP (kW/K)": (3, 1.5, -2, -4)}),
    "a signed mass flow": table({"m (kg/s)": (-2, -2, 2, 2), "cp (kJ/kg K)": HALF_F}),
    "a signed duty beside F": table(CP | {"Duty (kW)": (-330, -180, 230, 240)}),
    "a change of enthalpy": table({"Flow (t/h)": 7.2, "Δh (kJ/kg)": [duty / 2 for duty in DUTIES]}),
    "enthalpies from zero": table({"m (kg/s)": 2, "h1 (J/kg)": (165e3, 9e4, 0, 0), "h2 (kJ/kg)": (0, 0, 115, 120)}),
    "enthalpies by volume": table({"V (L/s)": 2, "ρ (kg/L)": 0.5, "Specific enthalpy change (kJ/kg)": DUTIES}),
    "one unit for two enthalpies": table(
        {"m (kg/s)": 2, "H in": (165, 90, 0, 0), "H out": (0, 0, 115, 120), "Dim.": "kJ/kg"}
    ),
    "a capacity in MW": table({"Capacity, MW": [duty / 1000 for duty in DUTIES]}),
    "units of two kinds": table({"Heat": (330, 1.5, 230, 4), "Unit": ("kW", "kW/K", "kW", "kW/K")}),
    "a load that is F": table({"Load (kW/K)": F}),
    "a flow that is a duty": table({"Flow [MW]": [duty / 1000 for duty in DUTIES]}),
    "both factors by unit": table({"Durchsatz (kg/s)": 2, "Wärmekap. (kJ/kgK)": HALF_F}),
    "CP that its duty confirms": table({"Mass flow (kg/s)": 7, "CP": F, "Duty (kW)": DUTIES}),
    "sodium": table(CP, ("H1", "Na", "C1", "C2")),
    "blank names that are taken": table(CP, ("", "H1", "C2", "-")),
    "true totals": table(CP, more="Total,420,365,10.5\nAverage,105,91.3,2.63\nMax,170,140,4\nMin,20,30,1.5"),
    "a status that turns nothing off": table(CP | {"Status": ("checked", "new", "ok", "ok"), "Count": (1, 2, 3, 4)}),
}


@pytest.mark.parametrize("text", PLAIN_FORMS.values(), ids=PLAIN_FORMS)
def test_what_is_plain_is_read(draft, text):
    assert [streams(period) for period in draft(text).case.periods] == [TEXTBOOK]


def test_one_column_of_units_serves_both_temperatures(draft):
    (period,) = draft(
        "Name,Ts,Tt,Temperature unit,Q,Unit\nH1,338,140,°F,330,kW\nH2,423.15,303.15,K,0.18,MW"
    ).case.periods
    assert streams(period) == TEXTBOOK[:2]


def test_a_utility_has_units_of_temperature_beside_that_of_its_price(read):
    header = ["Utility", "T in", "Unit", "T out", "Unit", "h (kW/m2K)", "Price", "Unit"]
    (water,) = read(Utilities=[header, ["CW", 68, "°F", 30, "°C", 1, 50, "$/(kW yr)"]]).periods[0].utilities
    assert (water.t_in, water.t_out, water.price) == (293.15, 303.15, 50)


# The text, what the refusal says, and the change that it asks for.
QUESTIONS = {
    "CP by mass": (table({"Mass flow (kg/s)": 2, "CP": HALF_F}), "such as (kJ/(kg K))", ("CP", "CP (kJ/(kg K))")),
    "CP that is F": (table({"Mass flow (kg/s)": 2, "CP": F}), "Add (kW/K) if it is F", ("CP", "CP (kW/K)")),
    "CP by mole": (table({"Molar flow (kmol/s)": 2, "Cp": HALF_F}), "(kJ/(kmol K))", ("Cp", "Cp (kJ/(kmol K))")),
    "CP by an unknown flow": (table({"Rate (kg/s)": 2, "CP": HALF_F}), "(kJ/(kg K))", ("CP", "CP (kJ/(kg K))")),
    "F that is a flow": (table({"F": 2, "cp (kJ/kg K)": HALF_F}), "such as (kg/s)", (",F,", ",F (kg/s),")),
    "enthalpies by mass": (
        table({"Mass flow (kg/s)": 2, "h in _": (165, 90, 0, 0), "h out _": (0, 0, 115, 120)}),
        "or else one such as (kJ/kg)",
        ("_", "(kJ/kg)"),
    ),
    "a flow that is not known": (
        table({"Throughput": 2, "cp (kJ/kg K)": HALF_F}),
        'no Mass flow column. Add one, or rename the one that is meant. Not known: "Throughput"',
        ("Throughput", "Mass flow"),
    ),
    "CP beside it": (table({"Throughput": 2, "CP": F}), "Add (kW/K) if it is F", ("CP", "CP (kW/K)")),
    "CP in kW": (table({"CP (kW)": DUTIES}), "rename the column Duty (kW)", ("CP (kW)", "Duty (kW)")),
    "two unknown heats": (
        table({"Mass flow (kg/s)": 2, "Liquid (kJ/kgK)": HALF_F, "Gas (kJ/kgK)": 1}),
        'no Specific heat column. Add one, or rename the one that is meant. Not known: "Liquid (kJ/kgK)" and "Gas',
        ("Liquid", "Specific heat"),
    ),
    "a comment mark": (table(CP, ("H1", "H2", "C1", "# C2")), "or else the mark before it", ("# ", "")),
    "a comment": (table(CP, more="#H3,90,40,1"), "Delete the row if it is", ("#H3,90,40,1", "")),
    **{
        f"a stream called {name}": (table(CP, ("H1", "H2", "C1", name)), "Rename it if it is a stream", (name, "C2"))
        for name in ("Max", "Average", "Total")
    },
    "a total with no name": (table(CP, more=",420,365,10.5"), "Delete it if it is", (",420,365,10.5", "")),
    "a stray sign": (table({"CP (kW/K)": (3, 1.5, -2, 4)}), "Streams!D4: F is negative", ("-2", "2")),
    "a status": (
        table(CP | {"Status": "on"}, more="H3,90,40,1,decommissioned"),
        "delete their rows",
        ("H3,90,40,1,decommissioned", ""),
    ),
    "a count": (table(CP | {"Quantity": (1, 2, 1, 1)}), "rename it Note", ("Quantity", "Note")),
    "a missing unit": (
        table({"Q": (330, 0.18, 230, 240), "Unit": ("kW", "MW", "kW", "")}),
        "Streams!E5: the unit of Duty is missing",
        ("240,", "240,kW"),
    ),
    "a wrong unit": (
        table({"Q": DUTIES, "Unit": ("kW", "kW", "kW", "kVA")}),
        'Streams!E5: "kVA" is not a known unit',
        ("kVA", "kW"),
    ),
    "two units": (table({"Q (MW)": DUTIES, "Unit": "kW"}), "but the header says MW. Keep one", (" (MW)", "")),
}


@pytest.mark.parametrize(("text", "advice", "change"), QUESTIONS.values(), ids=QUESTIONS)
def test_following_the_advice_gives_the_right_streams(draft, text, advice, change):
    with pytest.raises(InputError) as raised:
        draft(text)
    assert advice in raised.value.problems[0]
    assert [streams(period) for period in draft(text.replace(*change)).case.periods] == [TEXTBOOK]


@pytest.mark.parametrize(
    ("first", "second"), [(1, 2), ("Dry", "Wet"), (("Dry", "", "", ""), ("Wet", "", "", ""))], ids=str
)
def test_names_that_repeat_under_an_unknown_column(draft, first, second):
    text = twice("Betrieb", first, second)
    with pytest.raises(InputError, match=r'"Betrieb"\. Rename that column Period if it is the period, or Zone if'):
        draft(text)
    doubled = [(t_in, t_out, 2 * duty) for t_in, t_out, duty in TEXTBOOK]
    assert [streams(period) for period in draft(text.replace("Betrieb", "Period")).case.periods] == [TEXTBOOK, doubled]
    assert [streams(period) for period in draft(twice("Zone", "Dry", "Wet")).case.periods] == [TEXTBOOK + doubled]


def test_rows_with_no_names_that_repeat_under_an_unknown_column(draft):
    text = re.sub(r"(?m)^\w+,", "", twice("OC", 1, 2))
    with pytest.raises(InputError, match="Rename that column Period"):
        draft(text)
    assert streams(draft(text.replace("OC", "Period")).case.periods[0]) == TEXTBOOK


def test_periods_that_are_longer_than_a_year_are_named_as_the_cause(refusal):
    periods = [["Period", "Duration (h)"], ["Summer", 5000], ["Winter", 4500]]
    (problem,) = refusal(Periods=periods, Utilities=[UTILITY_HEADER, [*STEAM[:5], 8, "$/GJ"]])
    assert "they add up to 9,500 h" in problem


@pytest.mark.parametrize("second", ["2,A,60,30,3\n2,B,100,150,2", "2,A,60,130,3\n2,B,100,50,2"], ids=["join", "turn"])
def test_periods_whose_streams_happen_to_join_up_or_change_sides(draft, second):
    text = f"OC,Name,Ts (°C),Tt (°C),CP (kW/K)\n1,A,170,60,3\n1,B,20,100,2\n{second}"
    with pytest.raises(InputError, match="If it tells segments apart, rename it Segment"):
        draft(text)
    assert [len(draft(text.replace("OC", name)).case.periods) for name in ("Period", "Segment")] == [2, 1]


def test_a_column_that_only_gives_the_side_is_no_period(draft):
    text = "Art,Nr,Ts (°C),Tt (°C),CP (kW/K)\nw,1,170,60,3\nw,2,150,30,1.5\nk,1,20,135,2\nk,2,80,140,4"
    assert [streams(period) for period in draft(text).case.periods] == [TEXTBOOK]


def test_names_that_all_repeat_under_no_column(draft):
    with pytest.raises(InputError, match="say which in a column Period"):
        draft(twice("", "", ""))


def test_a_row_with_no_name_may_be_a_stream_that_its_period_lacks(draft):
    with pytest.raises(InputError, match="Streams!A9: this stream has no name"):
        draft(twice("Period", "Dry", "Wet").replace("C2,80,140,8", ",80,140,8"))


@pytest.mark.parametrize("name", ["TBD", "t.b.c.", "?", "Unnamed", "Hot stream", "xxx"])
def test_rows_that_share_a_placeholder_are_joined_with_a_warning(draft, name):
    """They stay joined, since a stored result may have a unit that spans them."""
    text = f"Name,Ts (°C),Tt (°C),CP (kW/K)\n{name},170,60,3\n{name},60,30,1.5"
    (warning,) = draft(text).warnings
    assert "were joined as segments of one stream. If they are not, name each." in warning
    assert streams(draft(text.replace(f"{name},60", "H2,60")).case.periods[0]) == [(170, 60, 330), (60, 30, 45)]


def test_the_stored_table_with_placeholders():
    found = read_draft(FAULTS / "placeholder_names.xlsx")
    assert len(found.case.periods[0].streams) == 3 and "rows 2 and 3 are all called TBD" in found.warnings[0]


@pytest.mark.parametrize(
    ("column", "emat", "contributions"),
    [
        ({"ΔTmin (K)": 10}, 10, [None] * 4),
        ({"Minimum approach (°F)": (18, "", "", "")}, 10, [None] * 4),
        ({"DTmin": (10, 20, 10, 5)}, 0, [5, 10, 5, 2.5]),
        ({"ΔTmin/2 (K)": 5}, 0, [5] * 4),
        ({"ΔTmin (K)": (10, 10, 10, 30), "ΔTcont (K)": (2, "", "", "")}, 0, [2, 5, 5, 15]),
    ],
)
def test_a_column_of_whole_approaches(draft, column, emat, contributions):
    case = draft(table(CP | column)).case
    assert (case.settings.emat, [stream.contribution for stream in case.periods[0].streams]) == (emat, contributions)


def test_an_approach_that_is_not_understood_is_asked_about(draft):
    text = table(CP | {"Allowed approach at the wall": 10})
    with pytest.raises(InputError, match="Rename it dTmin if it is the whole of one"):
        draft(text)
    assert draft(text.replace("Allowed approach at the wall", "dTmin")).case.settings.emat == 10


@pytest.mark.parametrize("kind", ["Heat-pump", "MVR", "thermal storage"])
def test_a_machine_is_no_utility(refusal, kind):
    (problem,) = refusal(Utilities=[UTILITY_HEADER, STEAM, WATER, ["X", kind, 450, 449, 1, 9, "$/(kW yr)"]])
    assert f'Utilities!B4: there is no Type "{kind}": earlier releases took it for a plain utility' in problem


def test_a_type_that_is_not_known_goes_by_the_temperatures(read):
    reading = read(Utilities=[UTILITY_HEADER, ["X", "Dowtherm", 700, 690, *STEAM[4:]]], Settings=settings(), warnings=1)
    assert reading.case.periods[0].utilities[0].is_hot and "X was read as hot" in reading.warnings[0]
