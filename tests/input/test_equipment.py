"""The columns and settings of format 3: shells, service limits, budgets and heat pumps."""

from dataclasses import replace

import pytest

from gamshen._input.files import open_book
from gamshen._input.read import read_typed_network, read_workbook
from gamshen._studies.template import tables
from tests import build

from .books import HEADER, ROWS, STEAM, UTILITY_HEADER, WATER, changed, save, settings

_ = None
SHELLS = "shell and tube"
STREAMS = [
    [*HEADER, "T limit (°C)", "Class", "Cost factor"],
    [*ROWS[0], 80, "HP", _],
    [*ROWS[1], 366.85, "hp", _],
    [*ROWS[2], _, _, 2.5],
    [*ROWS[3], _, _, _],
]
UTILITIES = [
    [*UTILITY_HEADER, "Exchanger type", "Class", "Cost factor", "Heat per mass (kJ/kg)"],
    [*STEAM[:5], 20, "$/t", "Shell & Tube", _, 1.5, 2000],
    [*WATER, "plate", "Water", _, _],
]
EXISTING = [
    ["Device", "Area (m2)", "Hot", "Cold", "Stage", "Shells", "Exchanger type"],
    ["E1", 70, "H1", "C1", 1, 3, _],
]
SETTINGS = {
    "Hours per year": (8000, "hours_per_year", 8000),
    "Exchanger type": ("S&T", "exchanger_type", SHELLS),
    "Minimum correction factor": (0.75, "min_correction", 0.75),
    "Maximum shells": (4, "max_shells", 4),
    "Maximum shell area (m2)": (500, "max_shell_area", 500),
    "Area margin (%)": (15, "area_margin", 0.15),
    "Existing approach (°F)": (9, "existing_approach", 5),
    "Minimum branch flow (%)": (0.5, "min_branch_flow", 0.005),
    "Maximum changeovers": (0, "max_changeovers", 0),
    "Maximum investment (k$)": (500, "max_investment", 500_000),
    "Maximum payback (months)": (18, "max_payback", 1.5),
    "Heat pump efficiency (%)": (45, "heat_pump_efficiency", 0.45),
    "Maximum lift (K)": (60, "max_lift", 60),
    "Electricity price ($/MWh)": (90, "electricity_price", 0.09),
}
SHEETS = {
    "Streams": STREAMS,
    "Utilities": UTILITIES,
    "Settings": settings(*([label, typed] for label, (typed, *_held) in SETTINGS.items())),
    "Matches": [["Hot", "Cold", "Exchanger type"], ["H1", "C1", "double pipe"]],
    "Existing": EXISTING,
    "Uncertainty": [["Stream", "Figure", "Down", "Up", "Group"], ["H1", "F", 1, 1, "Rate"], ["C1", "F", 1, 1, "rate"]],
}


def test_every_column_and_setting_is_read(read):
    case = read(SHEETS)
    assert {name: getattr(case.settings, name) for _typed, name, _held in SETTINGS.values()} == {
        name: held for _typed, name, held in SETTINGS.values()
    }
    summer, winter = (period.fluids for period in case.periods)
    assert [fluids[name].t_limit for fluids in (summer, winter) for name in ("H1", "C1")] == [353.15, 640, _, _]
    for fluids in (summer, winter):
        marks = [(fluid.service_class, fluid.cost_factor) for fluid in fluids.values()]
        assert marks == [("HP", 2.5), ("HP", 1), (_, 1.5), ("Water", 1)]
    steam, water = summer["HU"], summer["CU"]
    # A kW for 8000 h is 28.8 GJ, or 14.4 t of this steam.
    assert (steam.price, steam.heat_per_mass, steam.exchanger_type) == (20 * 14.4, 2000, SHELLS)
    assert water.exchanger_type == case.match_rules["H1", "C1"].exchanger_type == "counter-current"
    assert case.existing[0].shells == 3
    assert [deviation.group for deviation in case.uncertainty] == ["Rate", "Rate"]


def test_they_are_written_as_format_3_and_read_back(read, tmp_path):
    case = read(SHEETS)
    written = build.save(case, tmp_path / "again.xlsx")
    with open_book(written) as book:
        assert book.properties["gamshen format"] == "3"
    frames = tables(written)
    assert list(frames["Utilities"].loc[0, ["Price", "Price unit"]]) == [20, "$/t"]
    for source in (written, frames):
        assert replace(read_workbook(source).case, name=case.name) == case


def test_a_device_of_the_network_has_its_shells_from_any_of_its_rows(path):
    network = [
        ["Period", "Hot", "Cold", "Stage", "Duty (kW)", "Device", "Shells"],
        ["Summer", "H1", "C1", 1, 600, "E1", _],
        ["Winter", "H1", "C1", 1, 500, "E1", 2],
        ["Winter", "H1", "CU", _, 500, "E2", _],
    ]
    summer, winter = read_typed_network(save(path, {"Network": network})).rows
    assert [row.shells for row in (*summer, *winter)] == [2, 2, _]


def setting(label, value):
    return {"Settings": settings([label, value])}


@pytest.mark.parametrize(
    ("sheets", "message"),
    [
        (setting("Minimum correction factor", 1.2), "Settings!B6: Minimum correction factor must be at most 1"),
        (setting("Maximum shells", 2.5), "Settings!B6: Maximum shells must be a whole number"),
        (setting("Maximum shells", 0), "Settings!B6: Maximum shells must be at least 1"),
        (setting("Area margin (%)", -5), "Settings!B6: Area margin must be at least 0"),
        (setting("Minimum branch flow (%)", 120), "Settings!B6: Minimum branch flow must be at most 100"),
        (setting("Maximum investment", -1), "Settings!B6: Maximum investment must be at least 0"),
        (setting("Maximum payback (yr)", 2), "Settings!B6: a payback is measured against today's plant"),
        (setting("Heat pump efficiency (%)", 150), "Settings!B6: Heat pump efficiency must be at most 100"),
        (setting("Exchanger type", "shel and tube"), "Type counter-current or shell and tube."),
        (
            setting("Maximum shels", 2),
            'Settings!A6: there is no setting "Maximum shels". Did you mean "Maximum shells"',
        ),
        ({"Existing": changed(EXISTING, 1, 5, 1.5)}, "Existing!F2: Shells must be a whole number"),
        ({"Existing": changed(EXISTING, 1, 6, "plate")}, "Existing!F2: E1 is counter-current, so it has no Shells"),
        ({"Streams": changed(STREAMS, 1, 6, 100)}, "Streams!G2: T limit is the floor of a hot stream, so that of H1"),
        ({"Streams": changed(STREAMS, 2, 6, 360)}, "Streams!G3: T limit is the ceiling of a cold stream"),
        ({"Streams": changed(STREAMS, 3, 7, "LP")}, "Streams!H4: Class holds for all of H1, but Streams!H2 differs"),
        ({"Streams": changed(STREAMS, 2, 8, 0)}, "Streams!I3: Cost factor must be above 0"),
        (
            {"Utilities": changed(UTILITIES, 1, 10, _), "Settings": SHEETS["Settings"][:6]},
            "Utilities!G2: a price in $/t needs the heat in a kg. Give it in a column Heat per mass",
        ),
    ],
)
def test_a_mistake_is_named_with_its_cell(refusal, sheets, message):
    (problem,) = refusal(sheets)
    assert message in problem
