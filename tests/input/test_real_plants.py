"""Segments, zones, soft targets, real utilities and own costs."""

import random

import pytest

from gamshen._core.case import MatchRule
from gamshen._core.fluids import OwnLaw, Segment

from .books import HEADER, STEAM, SUMMER, UTILITY_HEADER, WATER, settings

_ = None
NAMED = HEADER[1:]
COLD = SUMMER[1]
VAPOUR = [["V", 500, 400, 2, 1], ["V", 400, 400, _, 5, 900], ["V", 400, 350, 4, 2]]


def names(case):
    return [[stream.name for stream in period.streams] for period in case.periods]


def utility(*columns):
    return [[*UTILITY_HEADER, *columns[::2]], [*STEAM, *columns[1::2]], WATER]


@pytest.mark.parametrize("seed", range(4))
def test_segments_join_up_in_any_order(read, seed):
    rows = random.Random(seed).sample([*VAPOUR, COLD], 4)
    vapour = read(Streams=[[*NAMED, "Duty (kW)"], *rows]).periods[0].fluids["V"]
    assert vapour.is_hot
    assert vapour.segments == (Segment(500, 400, 200, 1), Segment(400, 400, 900, 5), Segment(400, 350, 200, 2))


def test_a_segment_need_not_repeat_its_name(read):
    reading = read(Streams=[NAMED, VAPOUR[0], [_, *VAPOUR[2][1:]]], warnings=1)
    assert [stream.duty for stream in reading.case.periods[0].streams] == [400]


def test_rows_that_do_not_join_up_are_numbered(read):
    rows = [NAMED, VAPOUR[0], ["V", 390, 350, 4, 2], ["V (2)", 600, 500, 1, 1], COLD]
    reading = read(Streams=rows, Matches=[["Hot", "Cold", "Allowed"], ["V", "C1", "no"]], warnings=1)
    assert names(reading.case) == [["V", "V (3)", "V (2)", "C1"]]
    assert "Streams!A3: rows 2 and 3 are called V but do not join up" in reading.warnings[0]
    assert reading.case.forbidden == {("V", "C1"), ("V (3)", "C1")}


def test_a_name_that_needs_its_zone_has_it_in_every_period(read):
    rows = [["Summer", *SUMMER[0], "A"], ["Summer", *SUMMER[0], "B"], ["Winter", *SUMMER[0], "b"]]
    assert names(read(Streams=[[*HEADER, "Zone"], *rows])) == [["H1 (A)", "H1 (B)"], ["H1 (B)"]]


@pytest.mark.parametrize(
    ("zones", "message"), [(("Dryer", "Still", "Dryre"), "read as two zones"), (("Dryer", _, "Still"), "to every zone")]
)
def test_zones_that_may_not_be_as_meant(read, zones, message):
    rows = [[f"C{n}", *COLD[1:], zone] for n, zone in enumerate(zones)]
    assert message in read(Streams=[[*NAMED, "Zone"], *rows], warnings=1).warnings[0]


def test_a_repeated_name_is_known_by_its_side(read):
    streams = [NAMED, [1, *SUMMER[0][1:]], [1, *COLD[1:]]]
    assert read(Streams=streams, Matches=[["Hot", "Cold", "U (kW/m2K)"], [1, 1, 2]]).match_u == {
        ("1 (hot)", "1 (cold)"): 2
    }


def test_the_marks_of_a_stream_may_stand_on_any_of_its_rows(read):
    header = [*NAMED, "Zone", "Must reach (°C)", "Dedicated", "dT contribution (°F)", "Fouling (m2K/kW)"]
    (stream,) = (
        read(Streams=[header, [*VAPOUR[0], _, _, "yes", 9], [*VAPOUR[2], "Still", 100, _, _, 0.2]]).periods[0].streams
    )
    assert (stream.zone, stream.must_reach, stream.dedicated) == ("Still", 373.15, True)
    assert [(segment.contribution, segment.fouling) for segment in stream.segments] == [(5, 0), (None, 0.2)]


def test_contributions_make_emat_needless(read, refusal):
    column, bare = "dT contribution (K)", settings(without=["EMAT"])
    streams = [[*NAMED, column], [*COLD, 5]]
    assert read(Streams=streams, Utilities=utility(column, 0)[:2], Settings=bare).settings.emat == 0
    assert "EMAT is missing" in refusal(Streams=streams, Utilities=utility(column, 0), Settings=bare)[0]


def test_a_utility_that_is_used_and_raised(read):
    header = [
        *UTILITY_HEADER[:5],
        "Price ($/t)",
        "Credit",
        "Latent heat (kJ/kg)",
        "Maximum duty (MW)",
        "Flexible outlet",
    ]
    rows = [header, ["LP", "both", 410, 411, 5, 20, 10, 2000, 8, "yes"]]
    (steam,) = read(Utilities=rows, Settings=settings(["Hours per year", 8000])).periods[0].utilities
    assert (steam.t_in, steam.t_out, steam.price, steam.credit) == (411, 410, 288, 144)
    assert (steam.max_duty, steam.flexible) == (8000, True)


def test_utilities_among_the_streams_add_to_those_on_their_own_sheet(read):
    rows = [[*NAMED, "Type", "Cost ($/kW yr)"], COLD, ["Oil", 700, 690, _, 1, "HU", 90]]
    case = read({"Streams": None, "Sheet1": rows})
    assert [(own.name, own.price) for own in case.periods[0].utilities] == [("HU", 150), ("CU", 50), ("Oil", 90)]


def test_a_price_of_co2_that_nothing_pays(read):
    assert "CO2 price has no effect" in read(Settings=settings(["CO2 price ($/t)", 80]), warnings=1).warnings[0]


def test_water_priced_by_mass(read):
    rows = [[*UTILITY_HEADER, "cp (kJ/kg K)"], [*WATER[:5], 0.04, "$/t", 4]]
    # 80 kJ/kg, so 0.5 $/GJ.
    assert read(Utilities=rows, Settings=settings(["Hours per year", 8000])).periods[0].utilities[0].price == 14.4


@pytest.mark.parametrize(("column", "value", "warnings"), [("Efficiency (%)", 80, 0), ("η", 0.8, 1), ("η", "80 %", 0)])
def test_an_efficiency(read, column, value, warnings):
    found = read(Utilities=utility(column, value), warnings=warnings)
    assert (found.case if warnings else found).periods[0].utilities[0].efficiency == 0.8


def test_the_rules_of_a_pair_may_take_several_rows(read):
    header = ["Hot", "Cold", "Minimum approach (°F)", "Minimum duty (MW)", "Fixed cost a (k$)"]
    case = read(Matches=[header, ["H1", "C1", 36], ["H1", "C1", _, 0.3, 5]])
    assert case.match_rules == {("H1", "C1"): MatchRule(20, 300, OwnLaw(5000))}


def test_every_later_setting(read):
    expected = {
        "interest_rate": ("Interest rate (%)", 0, 0),
        "plant_life": ("Plant life (yr)", 8, 8),
        "co2_price": ("CO2 price ($/kg)", 0.05, 50),
        "between_zones": ("Between zones", "forbidden", False),
        "zone_crossing_cost": ("Zone crossing cost (k$)", 2, 2000),
        "max_branches": ("Maximum branches", 1, 1),
        "max_devices": ("Max number of exchangers", 9, 9),
        "added_area_fixed_cost": ("Added area fixed cost", 0, 0),
        "max_added_area": ("Maximum added area (%)", 20, 0.2),
        "move_cost": ("Move cost", 700, 700),
        "max_new_devices": ("Maximum new devices", 0, 0),
        "max_changes": ("Maximum changes", 3, 3),
    }
    rows = settings(*(row[:2] for row in expected.values()), ["Hours per year", 8000], without=["Annual"])
    given = read(Settings=rows, Utilities=utility("CO2 factor (kg/kWh)", 0.2)).settings
    assert {name: getattr(given, name) for name in expected} == {name: row[2] for name, row in expected.items()}
    assert given.annual_factor == 0.125


BOTH = [[*UTILITY_HEADER, "Credit"], ["LP", "both", *STEAM[2:], 151]]
MISTAKES = [
    ({"Utilities": BOTH}, "Utilities!H2: the Credit of LP is above its Price"),
    ({"Utilities": [BOTH[0], [*STEAM, 10], [*BOTH[1][:7], 5]]}, "Utilities!H2: HU has a Credit, which only a utility"),
    ({"Utilities": utility("Efficiency (%)", 0)}, "Utilities!H2: Efficiency must be above 0"),
    ({"Utilities": [UTILITY_HEADER, [*STEAM[:6], "$/t"]]}, "Utilities!G2: a price in $/t needs the heat in a kg"),
    ({"Streams": [[*NAMED, "Must reach (K)"], [*COLD, 400]]}, "Streams!F2: Must reach has to lie between"),
    ({"Streams": [[*NAMED, "Soft", "Must reach (K)"], [*COLD, "no", 500]]}, "Streams!G2: C1 is not Soft"),
    ({"Streams": [[*NAMED, "Soft"], [*VAPOUR[0], "no"], [*VAPOUR[2], "yes"]]}, "Streams!F3: Soft holds for all of V"),
    ({"Streams": [[*NAMED, "dT cont (K)"], [*COLD, -1]]}, "Streams!F2: dT contribution must be at least 0"),
    ({"Settings": settings(["Plant life (yr)", 5], without=["Annual"])}, "Interest rate and Plant life go together"),
    ({"Settings": settings(["Maximum branches", 0])}, "Settings!B6: Maximum branches must be at least 1"),
    ({"Settings": settings(["Between zones", "maybe"])}, "Type allowed or forbidden"),
]


@pytest.mark.parametrize(("sheets", "message"), MISTAKES)
def test_a_mistake_is_named_with_its_cell(refusal, sheets, message):
    assert message in refusal(sheets)[0]
