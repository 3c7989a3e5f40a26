"""What real plants have, and the mistakes made in typing it."""

import math
from datetime import date

import pytest

from gamshen._core.fluids import CostLaw, Stream

from .books import HEADER, PLAIN, ROWS, STEAM, SUMMER, UTILITY_HEADER, WATER, WINTER, changed, settings

_ = None
STREAMS = PLAIN["Streams"]
MATCHES = ["Hot", "Cold", "U (kW/m2K)", "Allowed"]


@pytest.mark.parametrize(
    "row",
    [
        [],
        ["Winter", "C1"],
        ["Winter", "C1", 0, 0, 0, 0],
        ["Winter", "C1", 390, 630, 0, 0.5],
        ["Winter", "C1", "-", "-", "-", "-"],
        ["Winter", "C1", "n/a", "n/a", "n/a"],
        ["Winter", "C1", "OFF"],
        ["Winter", "C1", _, _, _, 0.5],
        [*ROWS[3], "no"],
    ],
)
def test_a_stream_that_is_off(read, row):
    case = read(Streams=[[*HEADER, "Active"], *ROWS[:3], row])
    assert [[stream.name for stream in period.streams] for period in case.periods] == [["H1", "C1"], ["H1"]]


def test_a_bare_name_under_a_heading_is_a_stream_that_is_off(read):
    case = read(Streams=[HEADER[1:], ["Period 1"], *SUMMER, ["Period 2"], ["H1"], WINTER[1]])
    assert [(period.name, len(period.streams)) for period in case.periods] == [("Period 1", 2), ("Period 2", 1)]


def test_a_stream_may_be_hot_in_one_period_and_cold_in_another(read):
    case = read(Streams=[*STREAMS[:3], ["Winter", "H1", 380, 400, 2, 1]], Matches=[MATCHES, ["HU", "H1", 2]])
    assert [period.streams[0].is_hot for period in case.periods] == [True, False]
    assert case.match_u == {("HU", "H1"): 2}


def test_streams_that_condense_and_boil(read):
    header = ["Stream", "T in (°C)", "T out (°C)", "Duty (MW)", "Type", "Flow (kg/s)", "Latent heat (kJ/kg)", HEADER[5]]
    rows = [header, ["Top", 0, 0, -250, "Condensing", _, _, 2], ["Bottom", -40, -40, _, "cold", 0.001, 2000, 3]]
    assert read(Streams=rows).periods[0].streams == (
        Stream("Top", True, 273.15, 273.15, 250_000, 2),
        Stream("Bottom", False, 233.15, 233.15, 2, 3),
    )


def test_a_plant_may_have_no_utilities(read):
    assert read(Utilities=[UTILITY_HEADER]).periods[0].utilities == ()


@pytest.mark.parametrize(
    "rows",
    [
        [[_, *STEAM], [_, *WATER], ["Winter", "HU", _, _, _, _, 200]],
        [["Summer", *STEAM], ["Winter", *STEAM[:5], 200, STEAM[6]], ["All", *WATER]],
        [["Summer", *STEAM], [_, *WATER], ["Winter", *STEAM[:5], 200, STEAM[6]], [_, *WATER]],
        [["Summer", *STEAM], ["Winter", _, *STEAM[1:5], 200, STEAM[6]], [_, *WATER]],
    ],
)
def test_utilities_by_period(read, rows):
    case = read(Utilities=[["Period", *UTILITY_HEADER], *rows])
    assert [[(u.name, u.t_in, u.price) for u in period.utilities] for period in case.periods] == [
        [("HU", 680, 150), ("CU", 300, 50)],
        [("HU", 680, 200), ("CU", 300, 50)],
    ]


def test_a_utility_of_one_period_only(read):
    case = read(
        Utilities=[[*UTILITY_HEADER, "Period"], STEAM, WATER, ["Air", "cold", 270, 280, 0.1, 5, WATER[6], "winter"]]
    )
    assert [len(period.utilities) for period in case.periods] == [2, 3]


@pytest.mark.parametrize(
    "sheets",
    [
        {"Matches": [MATCHES, ["h1", "c1", _, "No"], ["HU", "C1", 0.8, "yes"]]},
        {"Matches": [MATCHES, ["H1", "C1", _, False], ["HU", "C1", 0.8, True]]},
        {"Matches": [["Match", "U (W/m2K)", "Forbidden"], ["H1-C1", _, "x"], ["HU – C1", 800]]},
        {"Matches": [MATCHES, ["HU", "C1", 0.8]], "Forbidden matches": [["Hot stream", "Cold stream"], ["H1", "C1"]]},
        {"Restrictions": [MATCHES, ["H1", "C1", _, "forbidden"], ["HU", "C1", 0.8]]},
    ],
)
def test_matches(read, sheets):
    case = read(sheets)
    assert (case.match_u, case.forbidden) == ({("HU", "C1"): 0.8}, {("H1", "C1")})


def test_every_setting(read):
    rows = [["Fixed cost a", 8000], ["Heater area coefficient b", 900], ["Cooler fixed cost a", 0], ["Stages", 3]]
    rows += [["Default U (W/m2K)", 500], ["Minimum area", 0], ["Maximum area (m²)", 400], ["LMTD", "EXACT"]]
    given = read(Settings=settings(*rows, ["Changeover cost", 2500])).settings
    laws = given.exchanger_law, given.heater_law, given.cooler_law
    assert laws == (CostLaw(8000, 4333, 0.6), CostLaw(8000, 900, 0.6), CostLaw(0, 4333, 0.6))
    assert (given.stages, given.default_u, given.min_area, given.max_area) == (3, 0.5, 0, 400)
    assert (given.lmtd, given.changeover_cost) == ("exact", 2500)


def test_a_cost_law_under_a_heading_is_that_headings(read):
    given = read(Settings=settings(["Heaters"], ["Fixed cost a", 100], ["Limits"], ["Stages", 2])).settings
    assert (given.exchanger_law.fixed, given.heater_law.fixed, given.cooler_law.fixed, given.stages) == (0, 100, 0, 2)


def test_a_period_in_which_everything_is_off_keeps_its_share(read):
    case = read(Streams=[HEADER[1:], ["Shutdown"], ["H1"], ["C1"], ["Running"], *WINTER])
    assert [(p.name, p.share, len(p.streams)) for p in case.periods] == [("Shutdown", 0.5, 0), ("Running", 0.5, 2)]


def test_the_defaults(read):
    given = read().settings
    assert (given.exchanger_law.fixed, given.min_area, given.max_area, given.lmtd) == (0, 1, math.inf, "chen")


MISTAKES = [
    ({"Streams": changed(STREAMS, 4, 3, _)}, 'Streams!D5: C1 has no target temperature in "Winter". Fill it in, or'),
    ({"Streams": changed(STREAMS, 4, 4, _)}, 'Streams!E5: C1 in "Winter" has no F'),
    ({"Streams": changed(STREAMS, 4, 4, "n/a")}, 'Streams!E5: C1 in "Winter" has no F'),
    ({"Streams": changed(STREAMS, 4, 4, -2)}, "Streams!E5: F is negative"),
    ({"Streams": changed(STREAMS, 4, 4, "tbd")}, 'Streams!E5: F is "tbd", which is not a number'),
    ({"Streams": changed(STREAMS, 4, 4, True)}, 'Streams!E5: F is "TRUE", which is not a number'),
    ({"Streams": changed(STREAMS, 4, 4, "#REF!")}, "Streams!E5: F holds the error #REF!"),
    ({"Streams": changed(STREAMS, 4, 4, "=E3*2")}, "Streams!E5: F holds a formula with no saved value"),
    ({"Streams": changed(STREAMS, 4, 4, date(2025, 5, 14))}, "Streams!E5: F holds a date"),
    ({"Streams": changed(STREAMS, 4, 4, 1e300)}, "Streams!E5: F is 1e+300 kW/K, which is out of all range"),
    ({"Streams": changed(STREAMS, 4, 2, -5)}, "Streams!C5: -5 K is not above absolute zero"),
    ({"Streams": changed(STREAMS, 4, 2, 630)}, "Streams!D5: C1 enters and leaves at one temperature"),
    ({"Streams": changed(STREAMS, 4, 5, 0)}, "Streams!F5: h must be above 0"),
    ({"Streams": changed(STREAMS, 4, 5, _)}, "Streams!F5: C1 has no h, so there is no U for H1-C1 and HU-C1"),
    ({"Streams": changed(STREAMS, 4, 1, _)}, "Streams!B5: this stream has no name"),
    (
        {"Streams": [*STREAMS, ["all", *SUMMER[0]]]},
        'Streams!B6: H1 is given twice in "Summer", here and in Streams row 2',
    ),
    ({"Streams": changed(STREAMS, 4, 1, "CU")}, "Utilities!A3: CU is also the name of a stream"),
    (
        {"Streams": changed(STREAMS, 4, 0, "Wintr")},
        'Streams!A5: "Wintr" would be a period of its own. Did you mean "Winter"?',
    ),
    ({"Streams": changed(STREAMS, 0, 4, "F (kW)")}, 'Streams!E1: "kW" is not a known unit for F'),
    (
        {"Streams": changed(STREAMS, 0, 3, "T uto (K)")},
        'Streams!D1: the table has no T out column. Did you mean "T uto (K)"',
    ),
    ({"Streams": [row[:5] for row in STREAMS]}, "Streams!A1: the table has no h"),
    ({"Streams": [HEADER]}, "Streams: there is no stream with a duty"),
    ({"Streams": [["a", "b"], [1, 2]]}, "Streams!A1: no header was found"),
    ({"Streams": [[*HEADER, "Duty (kW)"], [*ROWS[0], 2000]]}, "Streams!G2: the duty of H1 is 2,000 kW, but its F"),
    ({"Streams": [[*HEADER, "Type"], [*ROWS[0], "cold"]]}, "Streams!G2: H1 is marked cold, but is cooled"),
    (
        {"Streams": [[*HEADER, "Duty (kW)"], ["Summer", "H1", 400, 400, _, 1, 50]]},
        "Give it a Type: hot if it condenses",
    ),
    ({"Streams": [[*HEADER, "T in (°C)"], [*ROWS[0], 650]]}, "Streams!G2: Streams!C2 gives T in too, and differs"),
    ({"Streams": [HEADER[1:], *SUMMER, [], ["H2", "tbd", "tbd", 3, 1]]}, 'Streams!B5: T in is "tbd"'),
    ({"Streams": [["Temperatures in °F"], ["Stream", "T in", *HEADER[3:]], *SUMMER]}, "Streams!B2: T in has no unit"),
    ({"Streams": [HEADER, ROWS[0], ROWS[2], [_, *SUMMER[1]]]}, "Streams!A4: C1 has no period"),
    (
        {"Streams": None, "A": [HEADER[1:], *SUMMER], "B": changed([HEADER[1:], *WINTER], 0, 3, "Flux")},
        "the table has no F",
    ),
    ({"Settings": settings(["Maximum area (m2)", _, 50])}, "Settings!C6: this figure is not under Value"),
    (
        {"Periods": [["Period", "Days", "Hours"], ["Summer", 90, 24], ["Winter", 90, 8]]},
        "Periods!C3: this is out of proportion",
    ),
    ({"Utilities": None}, "plant.xlsx: there is no Utilities sheet"),
    ({"Utilities": changed(PLAIN["Utilities"], 2, 1, "hot")}, "Utilities!C3: CU is a hot utility, but warms up"),
    ({"Utilities": changed(PLAIN["Utilities"], 2, 5, _)}, "Utilities!F3: CU has no price"),
    ({"Utilities": [UTILITY_HEADER, ["U1", _, *STEAM[2:]]]}, "Utilities!B2: it is not clear which side U1 is on"),
    (
        {"Utilities": [[*UTILITY_HEADER, "Period"], [*STEAM, "Sumer"]]},
        'Utilities!H2: there is no period "Sumer". Did you mean "Summer"?',
    ),
    ({"Settings": changed(PLAIN["Settings"], 1, 1, 0)}, "Settings!B2: EMAT must be above 0"),
    ({"Settings": changed(PLAIN["Settings"], 1, 1, _)}, "Settings!B2: EMAT has no value"),
    (
        {"Settings": changed(PLAIN["Settings"], 2, 0, "Anual factor")},
        'Settings!A3: there is no setting "Anual factor". Did you mean "Annual factor"?',
    ),
    ({"Settings": settings(["Maximun area (m2)", 50])}, 'Did you mean "Maximum area"?'),
    ({"Settings": settings(without=["Area exp"])}, "Settings: the setting Area exponent c is missing"),
    ({"Settings": settings(["dTmin", 20])}, "Settings!B6: Settings!B2 gives EMAT too, and differs"),
    ({"Settings": settings(["Stages", 2.5])}, "Settings!B6: Stages must be a whole number"),
    ({"Settings": settings(["LMTD", "Paterson"])}, "Type Chen or exact"),
    ({"Settings": settings(["Maximum area (m2)", 0.5])}, "under the minimum area"),
    ({"Settings": settings(["Hours per year", 86000])}, "must be at most 8784"),
    ({"Settings": settings(["Fixed cost a ($/yr)", 5500])}, "is a cost a year, but Annual factor is 0.1"),
    (
        {"Periods": [["Period", "Duration"], ["Summer", 1]]},
        'Streams!A4: there is no period "Winter" on the Periods sheet',
    ),
    ({"Periods": [["Period", "Duration"], ["Summer", 1], ["Winter"]]}, 'Periods!A3: "Winter" has no duration'),
    ({"Periods": [["Period", "Duration"], ["Summer", 1], ["Winter", -1]]}, "Periods!B3: a duration cannot be -1"),
    (
        {"Periods": [["Period", "Duration"], ["Summer", 1], ["Winter", 1], ["Fall", 1]]},
        'Periods!A4: no stream is given for "Fall"',
    ),
    ({"Matches": [MATCHES, ["H-1", "C1", 1]]}, 'Matches!A2: there is no stream or utility "H-1". Did you mean "H1"?'),
    ({"Matches": [MATCHES, ["C1", "H1", 1]]}, "Matches!A2: C1 is cold, but stands under Hot"),
    ({"Matches": [MATCHES, ["H1", _, _, "no"]]}, "Matches!B2: this row needs both"),
    ({"Matches": [MATCHES, ["H1", "C1", _, "maybe"]]}, 'Matches!D2: Allowed is "maybe"'),
    ({"Matches": [MATCHES, ["H1", "C1", 1], ["H1", "C1", 2]]}, "Matches!A3: H1-C1 is given otherwise in row 2"),
    ({"Matches": [[*MATCHES[:3], "Alowde"], ["H1", "C1", 1, "no"]]}, 'Matches!D1: the column "Alowde" is not known'),
    ({"Matches": [[*MATCHES, "Period"], ["H1", "C1", _, "no", "Winter"]]}, "Matches!E2: a match holds in every period"),
    ({"Matches": [[_, "C1", "CU"], ["H1", 1, 0.4]]}, "no header was found"),
]


@pytest.mark.parametrize(("sheets", "message"), MISTAKES)
def test_a_mistake_is_named_with_its_cell(refusal, sheets, message):
    problems = refusal(sheets)
    assert message in problems[0] and len(problems) <= 2, problems


def test_all_mistakes_come_together(refusal):
    problems = refusal(
        Streams=changed(changed(STREAMS, 1, 2, "hot"), 4, 4, _),
        Utilities=changed(PLAIN["Utilities"], 2, 5, _),
        Settings=changed(PLAIN["Settings"], 1, 1, -1),
        Matches=[MATCHES, ["H9", "C1", 1]],
    )
    places = [problem.partition(":")[0].removeprefix("plant.xlsx, ") for problem in problems]
    assert places == ["Streams!C2", "Streams!E5", "Settings!B2", "Utilities!F3", "Matches!A2"]


@pytest.mark.parametrize(
    ("sheets", "message"),
    [
        ({"Streams": changed(STREAMS, 4, 1, "С1")}, "was read as a stream of its own. Did you mean"),
        (
            {"Streams": [HEADER[1:], ["Period 1"], *SUMMER, ["Period 2"], ["Period 3"], *WINTER]},
            '"Period 2" has no rows',
        ),
        (
            {
                "Streams": None,
                "Crude": [HEADER[1:], SUMMER[0], ["C2", *SUMMER[1][1:]]],
                "Vacuum": [HEADER[1:], SUMMER[1]],
            },
            "was read as a period",
        ),
        ({"Streams": None, "A": [HEADER[1:], *SUMMER], "B": [list("abcde"), *WINTER]}, "B: this sheet was not read"),
        ({"Settings": settings(["Interest rate (%)", 8])}, "Annual factor is given, so it was used and not this"),
        ({"Utilities": changed(PLAIN["Utilities"], 2, 3, _)}, "CU has no outlet temperature"),
        (
            {"Streams": changed(STREAMS, 0, 5, "Wärmeübergang (kW/m2K)"), "Settings": settings(["U (kW/m2K)", 1])},
            "The h or fouling of HU and CU has no effect",
        ),
    ],
)
def test_what_may_be_a_mistake_gets_a_warning(read, sheets, message):
    assert message in read(sheets, warnings=1).warnings[0]


def test_cases_past_the_limits(refusal):
    many = [["Summer", f"H{n}", 500, 400, 1, 1] for n in range(301)]
    assert "Streams!A302: there are 301 streams, and the limit is 300" in refusal(Streams=[HEADER, *many])[0]
    many = [[n, *SUMMER[0]] for n in range(61)]
    assert "Streams!A62: there are 61 periods, and the limit is 60" in refusal(Streams=[HEADER, *many])[0]
