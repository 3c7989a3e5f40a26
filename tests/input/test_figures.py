"""Units, and numbers stored as text."""

import pytest

from gamshen._core.temperature import CELSIUS, FAHRENHEIT, KELVIN
from gamshen._schema import quantities
from gamshen._schema.text.numerals import parse_numeral
from gamshen._schema.text.units import parse_money

from .books import EXPECTED, HEADER, PLAIN, ROWS, STEAM, UTILITY_HEADER, WATER, changed, figures, settings


@pytest.mark.parametrize(
    ("quantity", "unit", "factor"),
    [
        *[("DUTY", *pair) for pair in [("W", 1e-3), ("MW", 1e3), ("kJ/h", 1 / 3600), ("kcal/h", 1.163e-3)]],
        *[("DUTY", *pair) for pair in [("Btu/hr", 2.930711e-4), ("MM Btu/h", 293.0711), ("Gcal/h", 1163)]],
        *[("CAPACITY", *pair) for pair in [("kW/°C", 1), ("MW/K", 1e3), ("Btu/(h·°F)", 5.275279e-4), ("kW/ºC", 1)]],
        *[
            ("CAPACITY", *pair)
            for pair in [("kcal/h°C", 1.163e-3), ("kW/degC", 1), ("kW K⁻¹", 1), ("kJ/C-h", 1 / 3600)]
        ],
        *[("COEFFICIENT", *pair) for pair in [("Btu/h ft2 F", 5.678263e-3), ("Btu/hr-ft²-°F", 5.678263e-3)]],
        *[("COEFFICIENT", *pair) for pair in [("kcal/hm2C", 1.163e-3), ("W/m²℃", 1e-3), ("kJ/h-m2-C", 1 / 3600)]],
        *[("MASS_FLOW", "lb/h", 1.259979e-4), ("SPECIFIC_HEAT", "Btu/lb°F", 4.1868), ("SPECIFIC_HEAT", "J/kgK", 1e-3)],
        *[("AREA", "ft²", 0.09290304), ("AREA", "sq ft", 0.09290304), ("APPROACH", "°F", 5 / 9), ("HOURS", "h/yr", 1)],
    ],
)
def test_conversion_factors_are_the_published_ones(quantity, unit, factor):
    assert getattr(quantities, quantity).factor(unit) == pytest.approx(factor, rel=1e-6)


@pytest.mark.parametrize("unit", ["MBtu/h", "kW/K", "kWh", "hp", "tons", "1000 kW"])
def test_what_is_not_certainly_a_duty_is_refused(unit):
    assert not quantities.DUTY.takes(unit)


@pytest.mark.parametrize(
    ("text", "money"),
    [
        ("R$", (1, "R$")),
        ("kEUR", (1e3, "EUR")),
        ("KRW", (1, "KRW")),
        ("M€", (1e6, "€")),
        ("ct", (0.01, "")),
        ("kW", None),
    ],
)
def test_money(text, money):
    assert parse_money(text) == money


@pytest.mark.parametrize(
    ("text", "number"),
    [
        *[("10,2", 10.2), ("0,163", 0.163), ("1,234.5", 1234.5), ("1.234,5", 1234.5), ("1 234,5", 1234.5)],
        *[("1'234.5", 1234.5), ("1,234,567", 1234567), ("1,50,163", 150163), ("−40", -40), ("1,5E-3", 0.0015)],
        *[
            ("171.428 × 10^-4", 0.0171428),
            ("2.5×10⁻³", 0.0025),
            ("１２", 12),
            ("٣٥", 35),
            (".5", 0.5),
            ("1234,567", 1234.567),
        ],
    ],
)
def test_text_that_can_be_only_one_number(text, number):
    numeral = parse_numeral(text)
    assert {reading for reading in numeral[:2] if reading is not None} == {number}


@pytest.mark.parametrize("text", ["10-12", "1,2,3", "1.2.3", "12 34", "~5", "<5", "--5", "1,23.4", "inf"])
def test_text_that_is_no_number(text):
    assert parse_numeral(text) is None


def test_a_plant_in_us_units(read):
    header = ["Period", "Stream", "T in (°F)", "T out (°F)", "mCp (Btu/h·°F)", "h (Btu/h·ft²·°F)"]
    rows = [[p, s, a * 1.8 - 459.67, b * 1.8 - 459.67, f * 1895.634240, h * 176.1101838] for p, s, a, b, f, h in ROWS]
    given = settings(
        ["EMAT (°F)", 18], ["Area coefficient b ($/ft2)", 1000], ["Max area (ft2)", 1000], without=["EMAT", "Area co"]
    )
    case = read(Streams=[header, *rows], Settings=given)
    assert figures(case) == EXPECTED
    assert (case.temperature_unit, case.settings.emat, case.settings.max_area) == (FAHRENHEIT, 10, 92.90304)
    assert case.settings.exchanger_law.cost(92.90304) == pytest.approx(1000 * 1000**0.6)


def test_units_may_differ_between_columns_sheets_and_cells(read):
    rows = [[p, s, a - 273.15, b, f * 1000, h] for p, s, a, b, f, h in ROWS]
    rows = changed([[*HEADER[:2], "T in (°C)", "T out (K)", "F (W/K)", HEADER[5]], *rows], 1, 4, "0.01 MW/K")
    case = read(Streams=rows)
    assert (figures(case), case.temperature_unit) == (EXPECTED, CELSIUS)


@pytest.mark.parametrize(
    ("price", "unit"), [(0.02, "€/kWh"), (20, "EUR/MWh"), (50 / 9, "€ per GJ"), (2, "ct/kWh"), (0.16, "k€/kW/a")]
)
def test_prices(read, price, unit):
    rows = [UTILITY_HEADER, [*STEAM[:5], price, unit], [*WATER[:6], "€/(kW yr)"]]
    case = read(Utilities=rows, Settings=settings(["Hours per year", 8000]))
    assert case.periods[0].utilities[0].price == pytest.approx(160)
    assert case.currency in ("€", "EUR")


@pytest.mark.parametrize(
    ("unit", "message"),
    [
        ("€/(kW yr)", "Use one currency"),
        ("$/kWh", 'needs the setting "Hours per year"'),
        ("$/m3", "is not a known unit for a price"),
        ("$/kW", "is not a known unit for a price"),
        (None, "the price has no unit"),
    ],
)
def test_prices_that_cannot_be_used(refusal, unit, message):
    (problem,) = refusal(Utilities=changed(PLAIN["Utilities"], 2, 6, unit))
    assert "Utilities!G3" in problem and message in problem


@pytest.mark.parametrize(
    ("header", "durations"),
    [
        ("Duration (h)", (6000, 2000)),
        ("Months", (9, 3)),
        ("Share of year (%)", (75, 25)),
        ("Duration", ("75 %", "25%")),
        ("Duration", ("250 days", "2000 h")),
        ("Weight", (0.75, 0.25)),
    ],
)
def test_durations(read, header, durations):
    rows = [["Period", header], *zip(("Summer", "Winter"), durations, strict=True), ["Total", "=B2+B3"]]
    assert [period.share for period in read(Periods=rows).periods] == [0.75, 0.25]


def test_durations_beside_the_streams(read):
    rows = [[*HEADER, "Hours"], [*ROWS[0], 6000], ROWS[1], [*ROWS[2], 2000], [*ROWS[3], 2000]]
    assert [period.share for period in read(Streams=rows).periods] == [0.75, 0.25]


def test_durations_in_hours_are_the_hours_of_the_year(read):
    periods = [["Period", "Duration (h/yr)"], ["Summer", 6000], ["Winter", 2000]]
    case = read(Periods=periods, Utilities=[UTILITY_HEADER, [*STEAM[:5], 0.02, "$/kWh"], WATER])
    assert case.periods[0].utilities[0].price == 160
    reading = read(Periods=periods, Settings=settings(["Hours per year", 8600]), warnings=1)
    assert "add up to 8000 h" in reading.warnings[0]


def test_durations_that_do_not_make_a_year(read, refusal):
    assert (
        "add up to 90%"
        in read(Periods=[["Period", "Duration (%)"], ["Summer", 60], ["Winter", 30]], warnings=1).warnings[0]
    )
    assert (
        "another kind of unit"
        in refusal(Periods=[["Period", "Duration"], ["Summer", "6 months"], ["Winter", "4000 h"]])[0]
    )


def test_a_cell_formatted_as_a_percentage_is_not_divided_twice(read):
    def as_percent(book):
        book["Settings"]["B5"].number_format = "0%"

    rows = settings(["Annual factor (%)", 0.1], without=["Annual"])
    assert read(Settings=rows, edit=as_percent).settings.annual_factor == 0.1


@pytest.mark.parametrize("mark", [".", ","])
def test_a_workbook_all_in_text(read, mark):
    sheets = {name: [[str(cell).replace(".", mark) for cell in row] for row in rows] for name, rows in PLAIN.items()}
    assert figures(read(sheets)) == EXPECTED


def with_text(price, elsewhere=10.2, coefficient=4333):
    return {
        "Utilities": changed(PLAIN["Utilities"], 1, 5, price),
        "Streams": changed(PLAIN["Streams"], 3, 4, elsewhere),
        "Settings": changed(PLAIN["Settings"], 3, 1, coefficient),
    }


def test_decimal_commas_elsewhere_settle_the_papers_price(read):
    assert read(with_text("150,163", "10,2")).periods[0].utilities[0].price == 150.163


@pytest.mark.parametrize(
    "sheets", [with_text("150,163"), with_text("150,163", "10.2"), with_text("150,163", "10,2", "4333.0")]
)
def test_otherwise_the_papers_price_must_be_retyped(refusal, sheets):
    assert refusal(sheets) == (
        'plant.xlsx, Utilities!F2: the text "150,163" is ambiguous: it could be 150.163 or 150163. '
        "Retype it as a number.",
    )


def test_decimal_points_elsewhere_settle_a_believable_thousand(read):
    reading = read(with_text(150, "10.2", "4,333"), warnings=1)
    assert reading.case.settings.exchanger_law.coefficient == 4333
    assert '"4,333" was read as 4333' in reading.warnings[0]


@pytest.mark.parametrize(
    ("sheets", "message"),
    [
        ({"Streams": changed(PLAIN["Streams"], 1, 5, 500)}, "Streams!F2: h is 500 kW/m2K, which is unusually high"),
        (with_text(150163), "Utilities!F2: Price is 150163 $/(kW yr), which is unusually high"),
        (with_text(0.017), "Utilities!F2: Price is 0.017 $/(kW yr), which is unusually low"),
        ({"Settings": changed(PLAIN["Settings"], 2, 1, 10)}, "Settings!B3: Annual factor is 10 1/yr"),
        ({"Settings": changed(PLAIN["Settings"], 1, 1, 283.15)}, "Settings!B2: EMAT is 283.15 K"),
        ({"Streams": changed(PLAIN["Streams"], 1, 2, 6500)}, "Streams!C2: T in is 6500 K"),
    ],
)
def test_implausible_figures_get_a_warning(read, sheets, message):
    assert message in read(sheets, warnings=1).warnings[0]


def test_missing_units_are_assumed_aloud(read):
    reading = read(Streams=[["Period", "Stream", "Ts", "Tt", "CP", "h"], *ROWS], warnings=4)
    assert (figures(reading.case), reading.case.temperature_unit) == (EXPECTED, KELVIN)
    assert "Streams!C1: T in has no unit, and was read in K" in reading.warnings[0]


def test_a_bare_emat_is_in_the_streams_degrees(read):
    streams = [[cell.replace("(K)", "(°F)") for cell in HEADER], *ROWS]
    reading = read(Streams=streams, Settings=settings(["EMAT", 18], without=["EMAT"]), warnings=2)
    assert reading.case.settings.emat == 10
    assert "for areas in m2" in reading.warnings[1] and "was read in °F" in reading.warnings[0]


def test_a_missing_unit_is_not_assumed_among_several(refusal):
    (problem,) = refusal(Streams=[["Period", "Stream", "T in (°C)", "T out", *HEADER[4:]], *ROWS])
    assert "Streams!D1: T out has no unit" in problem
