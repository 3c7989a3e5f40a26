"""A whole case from a stream table, its placeholders, and a design turned into existing hardware."""

import random
from dataclasses import replace
from pathlib import Path

import openpyxl
import pandas as pd
import pytest

import gamshen
from gamshen._core.design import assemble
from gamshen._core.network import Network, Unit
from gamshen._errors import InputError
from gamshen._input.read import read_workbook
from gamshen._studies.template import tables, write_template
from gamshen._targets.feasibility import check_feasible
from tests import build

from .books import HEADER, PLAIN, ROWS, STEAM, UTILITY_HEADER, changed, save

FAULTS = Path(__file__).parents[1] / "faults"
COLUMNS = ["Stream", "T in (°C)", "T out (°C)", "F (kW/K)"]
FOUR = pd.DataFrame([["H1", 170, 60, 3], ["H2", 150, 30, 1.5], ["C1", 20, 135, 2], ["C2", 80, 140, 4]], columns=COLUMNS)


def made(path, source):
    """The case in the new workbook, which must name the placeholders that were announced."""
    written = write_template(new := path.with_name("new.xlsx"), source=source)
    case = read_workbook(new).case
    assert case.placeholders == written.placeholders
    return case


def figures_marked(case):
    return {line.partition(" = ")[0] for line in case.placeholders}


def test_a_bare_table_becomes_a_case_that_solves(path):
    case = made(path, FOUR)
    assert [(s.name, s.duty) for s in case.periods[0].streams] == [("H1", 330), ("H2", 180), ("C1", 230), ("C2", 240)]
    assert [u.name for u in case.periods[0].utilities] == ["LP steam", "Cooling water"]
    assert {"EMAT", "Annual factor", "Area exponent c", "h of C2", "Price of LP steam"} < figures_marked(case)
    assert "Temperature unit" not in figures_marked(case)
    assert build.solved(case).is_sound


def test_what_the_file_holds_is_kept_and_is_no_placeholder(path):
    streams = changed([HEADER, *ROWS], 2, 5, None)
    utilities = [UTILITY_HEADER, STEAM, ["Oil", "hot", 500, 450, None, None, None]]
    settings = [["Setting", "Value"], ["EMAT (K)", 12], ["Area coefficient b", 900]]
    case = made(path, save(path, {"Streams": streams, "Utilities": utilities, "Settings": settings}))
    assert figures_marked(case) == {
        "Annual factor",
        "Area exponent c",
        "h of C1",
        "h of Oil",
        "Price of Oil",
        *(f"{figure} of Cooling water" for figure in ("T in", "T out", "h", "Price")),
    }
    assert (case.settings.emat, case.settings.exchanger_law.coefficient) == (12, 900)
    assert [p.fluids["H1"].h for p in case.periods] == [1, 1.25] and case.periods[1].fluids["HU"].price == 150


def test_a_whole_case_is_carried_over_as_it_is(path):
    assert replace(made(path, save(path, {})), name="plant") == read_workbook(path).case


def test_an_added_utility_is_dearer_than_the_users_own_and_has_a_name_of_its_own(path):
    frames = {"Streams": FOUR.replace("C1", "LP steam")}
    frames["Utilities"] = pd.DataFrame([["Own", "hot", 380, 380, 5, 900, "€/(kW yr)"]], columns=UTILITY_HEADER)
    assert made(path, frames).periods[0].fluids["LP steam 2"].price > 900


def test_an_assumed_unit_of_temperature_is_a_placeholder(path):
    case = made(path, FAULTS / "no_names.csv")
    assert "Temperature unit = °C" in case.placeholders and "EMAT" not in figures_marked(case)


def test_so_is_the_unit_of_a_price_and_nothing_is_added_for_it(path):
    case = made(path, save(path, {"Utilities": [row[:-1] for row in PLAIN["Utilities"]]}))
    assert figures_marked(case) == {"Yearly price of HU", "Yearly price of CU"}


@pytest.mark.parametrize("seed", range(20))
def test_the_utilities_of_any_table_take_every_stream_to_its_target(path, seed):
    draw = random.Random(seed)
    low, high = draw.choice([(2, 30), (20, 300), (90, 320), (270, 500), (300, 2000), (4, 1500)])
    unit, reading = draw.choice([("K", float), ("°C", lambda t: t - 273.15), ("°F", lambda t: 1.8 * t - 459.67)])
    rows = []
    for period in range(draw.randint(1, 3)):
        for n in range(draw.randint(1, 5)):
            t_in, t_out = sorted((draw.uniform(low, high) for _ in "io"), reverse=n % 2 == 0)
            ends = (reading(t_in), reading(t_in if draw.random() < 0.25 else t_out))
            rows.append([f"P{period}", f"S{n}", *ends, 10 ** draw.uniform(-3, 6), "cold" if n % 2 else "hot"])
    columns = ["Period", "Stream", f"T in ({unit})", f"T out ({unit})", "Duty (kW)", "Type"]
    case = made(path, pd.DataFrame(rows, columns=columns))
    check_feasible(case, "joint")
    for p, period in enumerate(case.periods):
        for stream in period.streams:
            alone = replace(case.in_period(p), periods=(replace(period, streams=(stream,), share=1.0),))
            sides = (
                (stream.name, u.name, 1, stream.duty, 1.0, None)
                if stream.is_hot
                else (u.name, stream.name, 1, stream.duty, None, 1.0)
                for u in period.utilities
                if u.is_hot != stream.is_hot
            )
            assert any(assemble(alone, [Network((Unit(*own),), "typed")], [[0]]).is_sound for own in sides), stream


def test_a_case_that_no_placeholder_can_mend_is_written_with_a_warning(path):
    frames = {"Streams": pd.DataFrame([["He", -260, -269, 1]], columns=COLUMNS)}
    frames["Settings"] = pd.DataFrame([["EMAT (K)", 10]], columns=["Setting", "Value"])
    assert any("cannot be solved yet. He must reach" in line for line in write_template(path, source=frames).warnings)


def test_a_placeholder_counts_until_it_is_changed_or_confirmed(path):
    before = figures_marked(made(path, FOUR))
    book = openpyxl.load_workbook(new := path.with_name("new.xlsx"))
    shaded = {str(cells.sqref) for sheet in ("Streams", "Settings") for cells in book[sheet].conditional_formatting}
    assert shaded == {"F2:F5", "B2", "B3", "B4", "B5", "B6"}
    book["Settings"]["B2"] = 15
    book["Streams"]["F2"] = 0.9
    book["Streams"]["B3"] = "Renamed"
    book["Streams"].insert_rows(2)
    listed = [cell.value for cell in book["Placeholders"]["A"]]
    book["Placeholders"].delete_rows(listed.index("Annual factor = 0.2") + 1)
    book.save(new)
    case = read_workbook(new).case
    assert figures_marked(case) == before - {"EMAT", "h of H1", "h of H2", "Annual factor"} | {"h of Renamed"}
    assert read_workbook(build.save(case, path)).case.placeholders == case.placeholders
    assert read_workbook(tables(new)).case.placeholders == case.placeholders


def test_placeholders_survive_libreoffice():
    marked = figures_marked(read_workbook(Path(__file__).parent / "stored" / "placeholders.ods").case)
    assert {"Temperature unit", "Annual factor", "T in of LP steam", "Price of Cooling water"} < marked


def test_tables_are_for_changing(path):
    frames = tables(save(path, {}))
    assert list(frames["Streams"].columns) == PLAIN["Streams"][0]
    frames["Utilities"]["Price"] *= 2
    frames["Settings"].loc[frames["Settings"]["Setting"] == "EMAT (K)", "Value"] = 20
    case = read_workbook(frames).case
    assert (case.settings.emat, case.periods[0].fluids["HU"].price) == (20, 300)
    assert list(tables(FOUR)["Streams"]["F (kW/K)"]) == [3, 1.5, 2, 4]


def test_a_timeshared_result_becomes_existing_hardware(path):
    stream = build.stream
    summer, winter = ([stream(f"H{n}", 500, 400), stream(f"C{n}", 350, 400 + 50 * n)] for n in (1, 2))
    result = gamshen.solve(build.save(build.plant(summer, winter), path), solver="builtin", jobs=1, quiet=True)
    case = made(path, result.to_excel(path.with_name("result.xlsx")))
    shared, heater = case.existing
    assert (shared.pairs, heater.pairs) == ({("H1", "C1"), ("H2", "C2")}, {("Steam", "C2")})
    assert heater.piping[0] is None and shared.area + heater.area == pytest.approx(result.total_area)
    assert gamshen.rate(tables(path.with_name("result.xlsx"))).tac == pytest.approx(result.tac)


def test_the_worked_retrofit_costs_today_what_the_manual_says(path):
    write_template(path, "retrofit")
    manual = (Path(__file__).parents[2] / "docs" / "retrofit.md").read_text(encoding="utf-8")
    assert f"| Total ($/yr) | {gamshen.rate(path).tac:,.0f} |" in manual


def test_an_example_and_a_file_exclude_each_other(path):
    with pytest.raises(InputError, match="not from both"):
        write_template(path, 1, FOUR)
    with pytest.raises(InputError, match="Choose 1, 2, 3 or retrofit"):
        write_template(path, "refit")
    assert not path.exists()
