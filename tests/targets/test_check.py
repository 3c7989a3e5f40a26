"""`check`: what was read and the energy targets, from a whole case or from streams alone."""

import csv
import json
from dataclasses import replace
from pathlib import Path

import pandas as pd
import pytest

import gamshen
from gamshen._cli import main
from gamshen._core.case import Amount, Deviation, Installed, MatchRule
from gamshen._core.fluids import Stream
from gamshen._core.network import Unit
from gamshen._core.temperature import FAHRENHEIT
from gamshen._output.check import Check
from gamshen._output.plots.curves import target_curves
from gamshen._paper.examples import example_case
from gamshen._targets.problem_table import energy_targets

from ..build import STEAM, WATER, plant, save, stream
from ..generate import wild_case

FAULTS, PLANTS = Path(__file__).parents[1] / "faults", Path(__file__).parents[2] / "benchmarks" / "cases" / "plants"
TEXTBOOK = pd.DataFrame(
    [("A", 170, 60, 3.0), ("B", 150, 30, 1.5), ("C", 20, 135, 2.0), ("D", 80, 140, 4.0)],
    columns=["Stream", "T in (°C)", "T out (°C)", "F (kW/K)"],
)


def words(case):
    return [line.split() for line in str(Check(case)).splitlines()]


def test_a_stream_table_alone_gives_targets_and_says_what_a_solve_needs():
    checked = gamshen.check(TEXTBOOK, emat=10)
    (period,) = checked.to_dict()["periods"]
    assert (period["hot_utility"], period["cold_utility"], period["recovery"]) == pytest.approx((20, 60, 450))
    assert period["pinches"] == [pytest.approx({"shifted": 358.15, "hot": 363.15, "cold": 353.15})]
    assert checked.to_dict()["streams"] == 4
    assert checked.targets.loc[0, ["hot_pinch", "cold_pinch"]].tolist() == [90, 80]
    assert "it needs a cost law, an annual factor, h and utilities" in checked.notes[-1]
    assert "nan" not in str(checked)


def test_without_an_emat_it_shows_the_streams_and_asks_for_one(tmp_path):
    checked = gamshen.check(TEXTBOOK)
    assert "Targets" not in str(checked) and "--emat" in checked.notes[-1] and "streams=4" in repr(checked)
    for ask in (checked.to_dict, lambda: checked.targets, lambda: checked.save_plots(tmp_path / "plots")):
        with pytest.raises(gamshen.InputError, match="--emat"):
            ask()
    assert not any(tmp_path.iterdir())


@pytest.mark.parametrize("emat", [-1, float("nan"), float("inf"), "10", True])
def test_an_emat_that_is_none_is_refused(emat):
    with pytest.raises(gamshen.InputError, match="EMAT"):
        gamshen.check(TEXTBOOK, emat=emat)


def test_emat_overrides_the_files_but_not_contributions(tmp_path):
    cold = replace(stream("C", 340, 440), contribution=2.0)
    path = save(plant([stream("H", 400, 300), cold]), tmp_path / "plant.xlsx")
    assert [gamshen.check(path, emat=emat).hot_utility for emat in (None, 20, 0)] == pytest.approx([470, 520, 420])


@pytest.mark.parametrize(
    ("name", "expected"), [("streams_only", (350, 0)), ("dt_contribution", (225, 25)), ("soft_column", (0, 0))]
)
def test_the_targets_of_typed_files(name, expected):
    checked = gamshen.check(FAULTS / f"{name}.xlsx")
    assert (checked.hot_utility, checked.cold_utility) == pytest.approx(expected)


def test_real_plants_need_the_heating_that_an_independent_problem_table_gives():
    rows = [row for row in csv.DictReader((PLANTS / "targets.csv").read_text().splitlines()) if row["hot_utility"]]
    found = [gamshen.check(PLANTS / f"{row['case']}.xlsx") for row in rows]
    assert [checked.hot_utility for checked in found] == pytest.approx(
        [float(r["hot_utility"]) for r in rows], abs=0.01
    )
    assert len(found) > 3 and not any(checked.obstacles for checked in found)


def test_a_whole_case_is_told_why_it_has_no_design_or_none_by_the_papers_method(tmp_path):
    too_hot = gamshen.check(save(plant([stream("C", 400, 900)]), tmp_path / "hot.xlsx"))
    assert "C must reach 900 K" in too_hot.obstacles[0]
    too_small = gamshen.check(save(plant([stream("C", 400, 410, 0.1)]), tmp_path / "small.xlsx"))
    assert not too_small.obstacles and "Minimum area" in too_small.notes[-1]


def test_a_sound_case_that_only_joint_can_state_gets_no_warning():
    assert gamshen.check(FAULTS / "segments.xlsx").notes == ()


def test_json_and_curves_for_each_zone(tmp_path):
    zoned = [replace(stream("H", 400, 300), zone="Dairy"), replace(stream("C", 340, 440), zone="Dryer")]
    source = save(plant(zoned), tmp_path / "plant.xlsx")
    checked = gamshen.check(source)
    (period,) = json.loads(checked.to_json(tmp_path / "targets.json").read_text())["periods"]
    assert [(zone["name"], zone["hot_utility"]) for zone in period["zones"]] == [("Dairy", 0), ("Dryer", 1000)]
    assert checked.targets["zone"].tolist() == ["Dairy", "Dryer", "Zones apart", "Whole site"]
    assert list(checked.figures()) == ["composite-1-p1", "composite-1-p1-zone-1-dairy", "composite-1-p1-zone-2-dryer"]
    with pytest.raises(gamshen.InputError):
        checked.to_json(source)


def test_wild_plants_are_shown_and_drawn():
    for case in map(wild_case, range(20)):
        text, period = str(Check(case)), case.periods[0]
        assert all(name in text for name in period.fluids)
        assert ("then" in text) == any(stream.parts for stream in period.streams)
        assert target_curves(case, period, energy_targets(case, period)).labels


def test_it_shows_what_was_read_and_the_targets():
    lines = words(example_case(1))
    assert ["H1", "hot", "630", "380", "10.2", "2,550", "1.03", "-"] in lines
    assert ["HU", "hot", "utility", "680", "680", "-", "-", "5", "150.163"] in lines
    start = next(n for n, line in enumerate(lines) if line[:2] == ["Targets", "at"]) + 3
    assert [line[2] for line in lines[start : start + 3]] == ["300.0", "438.0", "551.0"]


def test_it_shows_the_users_unit_and_what_is_off_or_forbidden():
    case = plant([stream("H", 500, 400)], [stream("D", 300, 350)], forbidden=[("Steam", "D")])
    lines = words(replace(case, temperature_unit=FAHRENHEIT))
    assert ["H", "hot", "440.33", "260.33", "10", "1,000", "-"] in lines
    assert all(line in lines for line in (["EMAT", "18", "°F"], ["Off:", "D"], ["Steam", "D", "no"]))


def test_it_shows_what_bears_on_the_hardware():
    oil = replace(stream("Oil", 300, 350), t_limit=360.0, service_class="food", cost_factor=1.5)
    steam = replace(STEAM, heat_per_mass=2100.0, exchanger_type="shell and tube", service_class="HP")
    case = plant([stream("H", 500, 400), oil])
    case = replace(
        case,
        periods=(replace(case.periods[0], utilities=(steam, WATER)),),
        match_rules={("H", "Oil"): MatchRule(exchanger_type="counter-current")},
        existing=(Installed("E1", 70.0, (Unit("H", "Oil", 1, 0.0),), shells=3),),
        uncertainty=(Deviation("H", "T in", Amount(2.0), Amount(3.0), group="rate"),),
    )
    lines = [" ".join(line) for line in words(case)]
    assert any(line.endswith("T limit 360 K, class food, cost factor 1.5") for line in lines)
    assert any(line.endswith("2,100 kJ/kg, shell and tube, class HP") for line in lines)
    assert {"H Oil yes counter-current", "E1 70 3 H Oil 1", "H T in 2 K 3 K rate"} <= set(lines)


def test_it_shows_small_figures_as_typed():
    lines = words(
        plant([Stream("Vapour", True, 400, 400, 0.00125, 0.00045), Stream("C", False, 300, 301, 250_000.5, 1)])
    )
    assert ["Vapour", "condensing", "400", "400", "-", "0.00125", "0.00045", "-"] in lines
    assert ["C", "cold", "300", "301", "250,000.5", "250,000.5", "1", "-"] in lines


def test_names_cannot_steer_the_terminal():
    streams = [replace(stream("\x1b[2J", 500, 400), zone="\x9b0m"), stream("a\nb", 300, 350)]
    case = plant(streams, streams[:1], utilities=(replace(STEAM, credit=1.0), WATER))
    text = str(Check(replace(case, name="\x1b]0;title", currency="\r")))
    assert all(line.isprintable() for line in text.split("\n"))
    assert r"\x1b[2J" in text and r"a\nb" in text


def sentences(checked):
    return " ".join(str(checked).split())


def test_the_least_cost_duties_are_given_and_drawn():
    checked = gamshen.check(FAULTS / "steam_levels.xlsx")
    assert checked.to_dict()["periods"][0]["utilities"] == pytest.approx({"HP": 5, "LP": 15, "CW": 60})
    assert checked.utility_targets["duty"].tolist() == pytest.approx([5, 15, 60])
    assert checked.cost_targets.loc[0, "operating_cost"] == pytest.approx(5 * 200 + 15 * 100 + 60 * 15)
    lines = {
        line.get_label(): line.get_xydata()
        for axes in checked.figures()["composite-1-design"].axes
        for line in axes.lines
    }
    assert lines["LP"].ravel() == pytest.approx([0, 95, 15, 95])
    assert lines["HP"].ravel() == pytest.approx([15, 245, 20, 245])


def test_a_sweep_gives_the_areas_in_smiths_textbook(tmp_path, capsys):
    arguments = ["--sweep", "2:14:2", "--json", str(tmp_path / "out.json"), "--plots", str(tmp_path)]
    assert main(["check", str(FAULTS / "area_target.xlsx"), *arguments]) == 0
    document = json.loads((tmp_path / "out.json").read_text())
    areas = [row["periods"][0]["area"] for row in document["sweep"]]
    assert areas == pytest.approx([15_519, 11_677, 9_645, 8_336, 7_410, 6_716, 6_174], abs=0.5)
    capital = 0.2 * 7 * (10_000 + 800 * (areas[4] / 7) ** 0.8)
    assert document["sweep"][4]["cost"] == document["cost"] == pytest.approx(7_500 * 120 + 10_000 * 10 + capital)
    assert document["best_emat"] == 4 and "least at an EMAT of 4 °C" in capsys.readouterr().out
    assert (tmp_path / "sweep.svg").exists()


def test_a_sweep_says_where_it_fails_and_when_its_best_is_at_an_end():
    checked = gamshen.check(FAULTS / "area_target.xlsx", sweep=[30, 0, 10, 10])
    assert checked.sweep["emat"].tolist() == [0, 10, 30]
    assert checked.sweep["cost"].isna().tolist() == [True, False, True]
    assert "cannot serve every stream at an EMAT of 30 °C" in sentences(checked) and "curves touch" in str(checked)
    assert "an end of the sweep" in sentences(gamshen.check(FAULTS / "area_target.xlsx", sweep="10:12:1"))


def test_a_bare_table_is_swept_without_an_emat_and_told_what_it_lacks():
    checked = gamshen.check(TEXTBOOK, sweep="10:20:10")
    assert checked.sweep["least_hot_utility"].tolist() == pytest.approx([20, 65])
    assert checked.best_emat is None and list(checked.figures()) == ["sweep"]
    assert checked.to_dict()["missing"] == [
        "The area and cost targets need utilities and h or a Default U.",
        "The cost target also needs a cost law and an annual factor.",
    ]
    assert "nan" not in str(checked) and not any("--emat" in note for note in checked.notes)


def test_a_sweep_that_cannot_reach_the_streams_says_so():
    checked = gamshen.check(TEXTBOOK.assign(**{"dT contribution (K)": 5}), sweep="1:3:1")
    assert "each has its own dT contribution" in sentences(checked)


@pytest.mark.parametrize(
    "sweep", ["", "5", "2:14", "a:b:c", "14:2:2", "2:14:0", "-2:4:2", "0:inf:1", "nan:2:1", "0:1e9:1", [], ["2"], 5]
)
def test_a_sweep_that_is_none_is_refused(sweep):
    with pytest.raises(gamshen.InputError, match="A sweep"):
        gamshen.check(TEXTBOOK, sweep=sweep)


def test_a_sweep_in_tenths_reaches_its_end():
    assert gamshen.check(TEXTBOOK, sweep="0.1:0.3:0.1").sweep["emat"].tolist() == [0.1, 0.2, 0.3]


def test_a_heat_pump_is_placed_drawn_and_called_a_target():
    checked = gamshen.check(FAULTS / "heat_pump.xlsx", heat_pump=True)
    expected = {"evaporator": 323.15, "condenser": 373.15, "heat_in": 1000, "work": 309.454, "heat_out": 1309.454}
    assert checked.to_dict()["periods"][0]["heat_pump"] == pytest.approx(expected | {"saving": None})
    assert checked.heat_pumps.loc[0, ["evaporator", "condenser"]].tolist() == [50, 100]
    assert "neither heat pumps nor stores" in sentences(checked) and "an Electricity price" in sentences(checked)
    assert "Heat pump gives" in [line.get_label() for line in checked.figures()["composite-1-design"].axes[-1].lines]
    with pytest.raises(gamshen.InputError, match="--emat"):
        gamshen.check(TEXTBOOK, heat_pump=True)


def test_storage_between_day_and_night():
    checked = gamshen.check(FAULTS / "storage.xlsx", heat_pump=True)
    assert checked.to_dict()["with_storage"] == pytest.approx({"hot_utility": 0, "cold_utility": 100})
    assert [period["heat_pump"] for period in checked.to_dict()["periods"]] == [None, None]
    assert "Without storage they are 400.0 kW and 500.0 kW" in sentences(checked)
