"""The sheets Existing, Network and Uncertainty."""

import pytest

from gamshen._core.case import Amount, Deviation, Installed
from gamshen._core.network import Unit
from gamshen._errors import InputError
from gamshen._input.read import read_typed_network

from .books import HEADER, PLAIN, ROWS, changed, save, settings

_ = None
EXISTING = [
    ["Device", "Area (m2)", "Hot", "Cold", "Stage", "Cold branch", "U (W/m2K)", "Locked", "Period"],
    ["E1", 50, "H1", "C1", 1, "A", 400, "yes"],
    ["E2", 20, "H1", "C1", 2, "a", _, _, "Summer"],
    ["e2", _, "h1", "CU", _, _, _, _, "Winter"],
]
DRIFT = [["Stream", "Figure", "Down", "Up", "Period"], ["H1", "T in", 5, 10], ["C1", "F", "10 %", 2, "Winter"]]
NETWORK = [
    ["Period", "Hot", "Cold", "Stage", "Duty (kW)", "Device", "Area (m2)", "Hot branch", "Utility span", "Moved"],
    ["Summer", "H1", "CU", 3, 100, "e1", 60, "X", 0.5, "yes"],
    ["Winter", "H1", "C1", 1, 0, "E1"],
    ["Winter", "HU", "C1", _, 0],
]


def piped(*match, branch=None):
    return Unit(*match, 0, None, None, None, branch)


def test_existing_devices(read):
    assert read(Existing=EXISTING).existing == (
        Installed("E1", 50, (piped("H1", "C1", 1, branch="A"),) * 2, 0.4, True),
        Installed("E2", 20, (piped("H1", "C1", 2, branch="A"), piped("H1", "CU", 3))),
    )


def test_a_list_of_exchangers_on_another_sheet_makes_no_retrofit(read):
    assert read({"Ideas": EXISTING}, warnings=1).case.existing == ()


def test_deviations(read):
    assert read(Uncertainty=DRIFT).uncertainty == (
        Deviation("H1", "T in", Amount(5), Amount(10)),
        Deviation("C1", "F", Amount(0.1, True), Amount(2), "Winter"),
    )


def test_a_deviation_is_in_its_figures_own_unit(read):
    header = [*HEADER[:2], "T in (°F)", "T out (°F)", "F (MW/K)", HEADER[5]]
    drift = [DRIFT[0], ["H1", "Supply temperature", 9], ["H1", "F", _, 0.5], ["H1", "h", "100 W/m2K"]]
    given = settings(["Area coefficient b ($/m2)", 4333], without=["Area co"])
    found = read(Streams=[header, *ROWS], Uncertainty=drift, Settings=given).uncertainty
    assert [(own.down.size, own.up.size) for own in found] == [(5, 0), (0, 500), (0.1, 0)]


ZONES = [[*HEADER, "Zone"], *[[*row, row[1]] for row in ROWS]]
MISTAKES = [
    ({"Existing": changed(EXISTING, 1, 2, "H9")}, 'Existing!C2: there is no stream or utility "H9"'),
    ({"Existing": changed(EXISTING, 1, 1, 0)}, "Existing!B2: Area must be above 0"),
    ({"Existing": changed(EXISTING, 1, 1, _)}, "Existing!B2: E1 has no area"),
    ({"Existing": changed(EXISTING, 1, 0, _)}, "Existing!A2: this device has no name"),
    ({"Existing": changed(EXISTING, 1, 4, _)}, "Existing!E2: the stage is missing"),
    ({"Existing": changed(EXISTING, 3, 1, 21)}, "Existing!B4: Area holds for all of a device, but Existing!B3 differs"),
    ({"Existing": changed(EXISTING, 3, 8, _)}, 'Existing!A4: E2 is listed twice in "Summer", here and in row 3'),
    (
        {"Existing": changed(EXISTING, 2, 4, 1)},
        "Existing!F3: E1 and E2 are in series on branch A of C1, yet both in stage 1",
    ),
    ({"Existing": changed(EXISTING, 3, 5, "A")}, "Existing!F4: CU is a utility, which has no branches"),
    ({"Existing": changed(EXISTING, 3, 2, "HU")}, "Existing!C4: HU and CU are both utilities"),
    (
        {"Existing": EXISTING[:2], "Forbidden": [["Hot", "Cold"], ["H1", "C1"]]},
        "Existing!C2: E1 joins H1 and C1, a pair that is",
    ),
    (
        {"Existing": EXISTING[:2], "Streams": ZONES, "Settings": settings(["Between zones", "forbidden"])},
        "Between zones forbids",
    ),
    (
        {"Uncertainty": changed(DRIFT, 1, 0, "H11")},
        'Uncertainty!A2: there is no stream or utility "H11". Did you mean "H1"?',
    ),
    ({"Uncertainty": changed(DRIFT, 1, 0, "HU")}, "Uncertainty!A2: HU is a utility"),
    (
        {"Uncertainty": changed(DRIFT, 1, 1, "T out")},
        'Uncertainty!B2: "T out" is not a figure that may drift. Type T in, F or h',
    ),
    (
        {"Uncertainty": changed(DRIFT, 1, 2, -5)},
        "Uncertainty!C2: Down is how far it goes that way, so it cannot be negative",
    ),
    ({"Uncertainty": changed(DRIFT, 1, 3, "5%")}, "Uncertainty!D2: a temperature cannot drift by a percentage"),
    ({"Uncertainty": changed(DRIFT, 2, 4, "Fall")}, 'Uncertainty!E3: there is no period "Fall"'),
    ({"Uncertainty": [*DRIFT, DRIFT[1]]}, "Uncertainty!A4: T in of H1 is already in row 2"),
    (
        {"Uncertainty": DRIFT, "Streams": [*PLAIN["Streams"], ["Winter", "C1", 630, 640, 1, 1]]},
        "Uncertainty!D3: C1 has no single F",
    ),
    (
        {
            "Uncertainty": changed(DRIFT, 1, 1, "h"),
            "Streams": [row[:5] for row in PLAIN["Streams"]],
            "Settings": settings(["U", 1]),
        },
        "Uncertainty!B2: H1 has no h that could drift",
    ),
]


@pytest.mark.parametrize(("sheets", "message"), MISTAKES)
def test_a_mistake_is_named_with_its_cell(refusal, sheets, message):
    (problem,) = refusal(sheets)
    assert message in problem


def test_a_network_keeps_its_hardware_and_its_units_on_standby(path):
    (working,), (standby,) = read_typed_network(save(path, {"Existing": EXISTING, "Network": NETWORK})).rows
    assert (working.unit, working.is_standby) == (Unit("H1", "CU", 3, 100, None, None, "X", None, 0.5), False)
    assert (standby.unit, standby.is_standby) == (piped("H1", "C1", 1), True)
    assert {(row.device, row.area, row.moved) for row in (working, standby)} == {("E1", 60, True)}


def test_existing_hardware_needs_no_network(path):
    assert not read_typed_network(save(path, {"Existing": EXISTING})).has_network


def test_a_column_that_only_another_alternative_fills_is_not_called_unused(path):
    header = ["Alternative", *NETWORK[0][:5], "Cold branch"]
    save(path, {"Alternative networks": [header, [4, "all", "H1", "C1", 1, 40, "a"], [3, "all", "H1", "C1", 1, 30]]})
    assert read_typed_network(path, 3).warnings == ()


def test_an_alternative_is_chosen_by_its_count(path):
    rows = [["Alternative", *NETWORK[0][:5]], [4, "all", "H1", "C1", 1, 40], [3, "all", "H1", "C1", 1, 30]]
    save(path, {"Alternative networks": rows})
    assert [[row.unit.duty for row in own] for own in read_typed_network(path, 3).rows] == [[30], [30]]
    with pytest.raises(InputError, match=r"there is no alternative 5\. Choose from 4 and 3"):
        read_typed_network(path, 5)


def test_a_design_with_fewer_changeovers_is_chosen_by_their_count(path):
    rows = [["Changeovers", *NETWORK[0][:5]], [1, "all", "H1", "C1", 1, 40], [0, "all", "H1", "C1", 1, 30]]
    save(path, {"Changeover networks": rows})
    assert [[row.unit.duty for row in own] for own in read_typed_network(path, changeovers=0).rows] == [[30], [30]]
    with pytest.raises(InputError, match=r"there is no design with 2 changeovers\. Choose from 1 and 0"):
        read_typed_network(path, changeovers=2)


EXPORTED = [
    ["Period", "Hot", "Cold", "Stage", "duty_kW", "hot_frac", "cold_frac"],
    ["p1", "h1", "c1", "k2", 100, 0.5, 1],
    ["P2", "HU1", "c1", _, 50],
    ["p2", "h1", "cu1", _, 60],
]


def renamed(*names):
    return [HEADER, *([row[0], name, *row[2:]] for row, name in zip(ROWS, names * 2, strict=True))]


def test_a_network_may_have_the_labels_of_the_export(path):
    typed = read_typed_network(save(path, {"Streams": renamed("Flue gas", "Feed"), "Network": EXPORTED}))
    assert [[row.unit for row in own] for own in typed.rows] == [
        [Unit("Flue gas", "Feed", 2, 100, 0.5, 1)],
        [Unit("HU", "Feed", 0, 50, _, _), Unit("Flue gas", "CU", 3, 60, _, _)],
    ]
    assert typed.warnings == ()


def test_a_name_of_the_case_comes_before_a_label_of_the_export(path):
    streams = [*renamed("Flue gas", "C1"), ["all", "H1", 500, 400, 1, 1]]
    typed = read_typed_network(save(path, {"Streams": streams, "Network": EXPORTED[:2]}))
    assert typed.rows[0][0].unit.hot == "H1"
    (warning,) = typed.warnings
    assert 'Network!B2: "h1" was read as your own name' in warning and "type Flue gas instead" in warning


def test_a_label_of_the_export_that_is_a_name_on_the_other_side(path):
    sheets = {"Streams": renamed("c1", "Feed"), "Network": EXPORTED[:2]}
    with pytest.raises(InputError, match=r"Network!C2: c1 is hot.* If it is the export's label, type Feed instead"):
        read_typed_network(save(path, sheets))
    typed = read_typed_network(save(path, sheets | {"Network": changed(EXPORTED[:2], 1, 2, "Feed")}))
    assert typed.rows[0][0].unit == Unit("c1", "Feed", 2, 100, 0.5, 1)


def test_existing_devices_beside_no_streams(refusal):
    (problem,) = refusal(Streams=[HEADER], Existing=EXISTING)
    assert "there is no stream with a duty" in problem
