import json
import signal
from dataclasses import replace

import openpyxl
import pandas as pd
import pytest

import gamshen
from gamshen._cli import main
from gamshen._core.case import Amount, Deviation, Installed
from gamshen._core.design import assemble
from gamshen._core.network import Network, Unit
from gamshen._core.study import Run, Study
from gamshen._errors import InfeasibleError
from gamshen._studies import compare as study
from gamshen._studies.as_built import is_ruled_out, run_as_built

from ..build import STEAM, WATER, plant, save, solved, stream
from ..generate import random_case
from ..studies.effort import brief_searches  # noqa: F401

# One exchanger does it all: 1000 kW at 50 K needs 40 m2, which cost 5,000, or 500 a year.
PAIR = [stream("H", 500, 400), stream("C", 350, 450)]
COLUMNS = ["Scenario", "Sheet", "Row", "Column", "Value"]
TURNDOWN = ["Turndown", "Streams", "*", "F", "-50%"]
WITH_H = [replace(utility, h=1.0) for utility in (STEAM, WATER)]


@pytest.fixture
def tables(tmp_path):
    def tables(case, *rows):
        return gamshen.tables(save(case, tmp_path / "case.xlsx")) | {"Scenarios": pd.DataFrame(rows, columns=COLUMNS)}

    return tables


def compare(tables, **options):
    return gamshen.compare(tables, solver="builtin", jobs=1, quiet=True, **options)


def hardware(result):
    return {
        device["name"]: (device["area"], device["shells"], device["moved"]) for device in result.to_dict()["devices"]
    }


def test_costs_by_hand(tables):
    dearer, more = ["Dear", "Settings", "Area coefficient b", None, "+100%"], ["More", "Streams", "*", "F", 20]
    found = compare(tables(plant(PAIR), TURNDOWN, dearer, more))
    turndown, dear, more = found.scenarios
    assert found.base.tac == pytest.approx(500)
    assert (turndown.kept.tac, turndown.redesigned.tac) == pytest.approx((500, 300))
    assert (dear.kept.tac, dear.redesigned.tac) == pytest.approx((900, 900))
    assert hardware(turndown.kept) == hardware(dear.kept) == hardware(found.base)
    assert more.kept is None and "too small" in more.reason and more.redesigned.tac == pytest.approx(900)
    assert turndown.kept.notes[0].endswith("hardware kept. F of all streams: -50 %.")
    summary = found.summary.set_index("scenario")
    assert summary["saving"].tolist()[1:3] == pytest.approx([200, 0])
    assert summary["design_changes"]["Turndown"] == "Resizes H-C from 40.0 to 20.0 m2."
    assert summary["design_changes"]["Dear"].startswith("Nothing")


def test_a_device_whose_streams_are_gone_is_still_paid_for(tables):
    case = plant([*PAIR, stream("Waste", 330, 310)])
    found = compare(tables(case, ["No waste", "Streams", "Waste", "F", 0]))
    (scenario,) = found.scenarios
    assert hardware(scenario.kept) == hardware(found.base)
    assert (scenario.kept.tac, scenario.redesigned.tac) == pytest.approx((found.base.capital_cost, 500))
    assert "Drops Waste-Water" in str(found)


def test_new_devices_keep_their_own_rules_when_they_are_kept():
    units = [Unit("H", "C", 1, 500), Unit("Steam", "C", 0, 500, None), Unit("H", "Water", 2, 500, 1.0, None)]

    def recovered(area, **settings):
        case = plant([stream("H", 500, 400), stream("C", 400, 500)], **settings)
        built = assemble(case, [Network(tuple(units), "typed")], ["XSK"], areas={"X": area, "S": 50, "K": 50})
        return next(device for device in run_as_built(built, case).devices if device.name == "X").units[0]

    # With equal flows the difference is 100 - Q / 10 all along, so Q = 0.5 A (100 - Q / 10).
    assert recovered(60).duty == pytest.approx(750, rel=1e-3)
    assert recovered(60, area_margin=1.0).duty == pytest.approx(600, rel=1e-3)
    assert recovered(900, existing_approach=2.0).duty == pytest.approx(900, rel=1e-3)
    assert recovered(900, exchanger_type="shell and tube", max_shells=1).correction == pytest.approx(0.8, abs=1e-3)


@pytest.mark.parametrize(
    ("stream_change", "settings", "words"),
    [
        ({"cost_factor": 2.0}, {}, "X would serve matches that have different cost laws"),
        ({"service_class": "HP"}, {}, "X would carry fluids of more than one Class"),
        ({}, {"exchanger_type": "shell and tube"}, "X is counter-current, and its Exchanger type is now shell and"),
        ({}, {"max_area": 30.0}, "Maximum area"),
        ({}, {"max_changeovers": 0}, "Maximum changeovers"),
    ],
)
def test_hardware_that_a_scenario_would_not_allow_is_not_kept(stream_change, settings, words):
    other = stream("H2", 500, 400)
    networks = [Network((Unit(hot, "C", 1, 1000),), "typed") for hot in ("H", "H2")]
    shared = assemble(plant(PAIR, [other, PAIR[1]]), networks, ["X", "X"])
    assert run_as_built(shared, shared.case).tac == pytest.approx(500)
    with pytest.raises(InfeasibleError, match=words):
        run_as_built(shared, plant(PAIR, [replace(other, **stream_change), PAIR[1]], **settings))


def test_a_scenario_that_resizes_an_existing_device_keeps_the_area_that_is_added():
    def with_heater(area):
        return replace(plant(PAIR[1:]), existing=(Installed("S", area, (Unit("Steam", "C", 0, 0.0, None, None),)),))

    network = Network((Unit("Steam", "C", 0, 1000, None),), "typed")
    enlarged = assemble(with_heater(8.0), [network], ["S"], areas={"S": 13.0})
    for area in (6.0, 20.0):
        kept = run_as_built(enlarged, with_heater(area))
        assert (kept.total_area, kept.investment) == pytest.approx((area + 5, enlarged.investment))


def test_kept_hardware_has_its_shells_and_its_moves():
    network = Network((Unit("H", "C", 1, 1000),), "typed")
    built = assemble(plant(PAIR, exchanger_type="shell and tube"), [network], ["X"], areas={"X": 60}, shells={"X": 4})
    assert run_as_built(built, built.case).devices[0].shells == 4
    cooler = Installed("K", 50.0, (Unit("H", "Water", 2, 0.0, None, None),))
    moved = assemble(replace(plant(PAIR, move_cost=700.0), existing=(cooler,)), [network], ["K"])
    assert run_as_built(moved, moved.case).investment == 700


def test_hardware_is_ruled_out_only_if_it_is_too_dear_or_cannot_run():
    built = assemble(plant(PAIR), [Network((Unit("H", "C", 1, 1000),), "typed")], ["X"])
    assert not is_ruled_out(built, built.case, 501) and is_ruled_out(built, built.case, 499)
    assert is_ruled_out(built, plant(PAIR, default_u=0.49)) and not is_ruled_out(built, plant(PAIR, default_u=0.51))


def test_a_retrofit_keeps_its_purchases_and_its_limits(tables, monkeypatch):
    real, starts = study.synthesize, []

    def noting_the_start(case, options, progress, **further):
        starts.append(further["start"])
        return real(case, options, progress, **further)

    monkeypatch.setattr(study, "synthesize", noting_the_start)
    heater = Installed("S", 50.0, (Unit("Steam", "C", 0, 0.0, None, None),))
    cooler = Installed("K", 50.0, (Unit("H", "Water", 2, 0.0, None, None),))
    case = replace(plant(PAIR, max_payback=1.0), existing=(heater, cooler))
    with pytest.warns(gamshen.GamshenWarning, match="Scenarios!E3: Price .* unusually low"):
        found = compare(tables(case, TURNDOWN, ["Free", "Utilities", "*", "Price", "-99%"]))
    turndown, free = found.scenarios
    assert hardware(turndown.kept) == hardware(found.base)
    assert (turndown.kept.tac, turndown.kept.to_dict()["today_tac"]) == pytest.approx((500, 55_000))
    assert free.kept is None and "Maximum payback" in free.reason
    assert (free.redesigned.capital_cost, free.redesigned.tac) == pytest.approx((0, 1100))
    assert starts[1].investment > 0 and starts[2].investment == 0
    with pytest.raises(gamshen.InputError, match=r'E2: "Small" cannot be designed for.*too small.*Maximum payback'):
        compare(tables(case, ["Small", "Existing", "S", "Area", 1]))


def test_hardware_is_not_kept_where_it_loses_the_flexibility_asked_for(tables):
    case = replace(plant(PAIR), uncertainty=(Deviation("H", "h", Amount(0.2, True), Amount(0)),))
    case = replace(case, periods=plant([replace(own, h=1.0) for own in PAIR], utilities=WITH_H).periods)
    (scenario,) = compare(tables(case, ["Dirty", "Streams", "C", "h", "-10%"]), flexibility=1).scenarios
    assert scenario.kept is None and "flexibility index" in scenario.reason
    assert scenario.redesigned.to_dict()["flexibility"]["index"] >= 0.999


def test_a_lucky_search_helps_every_other_case(tables, monkeypatch):
    """Every search but that of the last scenario gives only a heater and a cooler."""
    real = study.synthesize

    def unlucky(case, options, progress, **further):
        if case.settings.emat == 12:
            return real(case, options, progress, **further)
        return Study(replace(solved(replace(case, forbidden={("H", "C")}), "joint"), case=case), Run("builtin", 0))

    monkeypatch.setattr(study, "synthesize", unlucky)
    found = compare(tables(plant(PAIR), TURNDOWN, ["Lucky", "Settings", "EMAT", None, 12]))
    assert [found.base.tac, *(own.redesigned.tac for own in found.scenarios)] == pytest.approx([500] * 3)
    assert all(hardware(own.kept) == hardware(found.base) for own in found.scenarios)


def test_a_design_that_is_only_a_little_cheaper_is_taken_and_then_sized_for_the_case(tables, monkeypatch):
    """The base's first search leaves it 10 % too much area, and the scenario's design has 5 % too much for the base."""
    real = study.synthesize

    def oversized_at_first(case, options, progress, **further):
        if further["start"]:
            return real(case, options, progress, **further)
        network = Network((Unit("H", "C", 1, 1000),), "typed")
        return Study(assemble(case, [network], ["X"], areas={"X": 44}), Run("builtin", 0))

    monkeypatch.setattr(study, "synthesize", oversized_at_first)
    found = compare(tables(plant(PAIR), ["More", "Streams", "*", "F", "+5%"]))
    (more,) = found.scenarios
    assert (found.base.total_area, more.redesigned.total_area) == pytest.approx((40, 42), rel=1e-3)
    assert more.kept is None and "too small" in more.reason


def test_no_design_in_the_table_is_cheaper_under_a_scenario_than_its_redesign(tables):
    rows = [["Dear", "Utilities", "*", "Price", "+150%"], ["Cheap", "Utilities", "*", "Price", "-80%"], TURNDOWN]
    found = compare(tables(random_case(3, periods=1), *rows))
    designs = [result._study.design for result in (found.base, *(own.redesigned for own in found.scenarios))]
    costs = []
    for best in designs:
        for other in designs:
            try:
                costs.append(run_as_built(other, best.case).tac / best.tac)
            except InfeasibleError:
                assert other is not best
    assert min(costs) > 1 - 1e-4 and max(costs) > 1.01


def test_an_impossible_scenario_stops_the_run_before_any_search(tables, monkeypatch):
    monkeypatch.delattr(study, "synthesize")
    with pytest.raises(gamshen.InputError, match=r'Scenarios!E3: "Hot" cannot be designed for.*C'):
        compare(tables(plant(PAIR), TURNDOWN, ["Hot", "Streams", "C", "T out", 700]))
    with pytest.raises(gamshen.InputError, match="joint"):
        compare(tables(plant(PAIR), TURNDOWN), method="paper")


def test_the_time_limit_is_shared_by_all_the_searches(tables, monkeypatch):
    real, limits = study.synthesize, []

    def using_its_time(case, options, progress, **further):
        limits.append(options.time_limit)
        found = real(case, replace(options, time_limit=None), progress, **further)
        return replace(found, run=replace(found.run, seconds=options.time_limit))

    monkeypatch.setattr(study, "synthesize", using_its_time)
    compare(tables(plant(PAIR), TURNDOWN, ["Wide", "Settings", "EMAT", None, 12]), time_limit=1000)
    assert len(limits) == 3 and 600 < sum(limits) <= 800 and limits[0] > limits[1] == pytest.approx(limits[2], rel=0.1)


@pytest.fixture
def workbook(tables, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with pd.ExcelWriter("plant.xlsx") as writer:
        for name, frame in tables(plant(PAIR), TURNDOWN, ["@Wide", "Settings", "EMAT", None, 60]).items():
            frame.to_excel(writer, sheet_name=name, index=False)
    return tmp_path


def test_the_command_writes_everything(workbook, capsys):
    assert main(["compare", "plant.xlsx", "--solver", "builtin", "--json", "c.json", "--plots", "plots"]) == 0
    out, err = capsys.readouterr()
    assert out.splitlines()[5].split()[:5] == ["Turndown", "500", "0", "300", "200"] and "Warning" not in err
    turndown, wide = json.loads((workbook / "c.json").read_text())["scenarios"]
    assert (turndown["name"], turndown["kept"]["tac"], turndown["reason"]) == ("Turndown", pytest.approx(500), None)
    assert wide["kept"] is None and "approach" in wide["reason"] and wide["redesigned"]["operating_cost"] > 0
    sheet = openpyxl.load_workbook("plant_compare.xlsx")["Comparison"]
    assert [cell.value for cell in sheet[5][1:5]] == pytest.approx([500, 0, 300, 200], abs=1e-3)
    assert sheet["A6"].value == "@Wide" and sheet["A6"].quotePrefix
    assert "not kept" in (workbook / "plots" / "scenarios.svg").read_text(encoding="utf-8")
    assert main(["compare", "plant.xlsx", "-o", "plant.xlsx"]) == 2


def test_ctrl_c_keeps_what_was_found(workbook, monkeypatch):
    real = study.synthesize

    def interrupted_later(case, options, progress, **further):
        if further["effort"] < 1:
            signal.raise_signal(signal.SIGINT)
        return real(case, options, progress, **further)

    monkeypatch.setattr(study, "synthesize", interrupted_later)
    assert main(["compare", "plant.xlsx", "--solver", "builtin", "--json", "c.json", "-q"]) == 130
    found = json.loads((workbook / "c.json").read_text())
    turndown, wide = found["scenarios"]
    assert found["interrupted"] and "Ctrl-C" in found["notes"][-1] and wide["redesigned"] is None
    assert turndown["kept"]["tac"] == turndown["redesigned"]["tac"] == pytest.approx(500)


def test_ctrl_c_while_the_designs_are_tried_says_so(tables, monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr(study, "run_as_built", interrupt)
    found = compare(tables(plant(PAIR), TURNDOWN))
    assert found.interrupted and found.base.tac == pytest.approx(500) and "Ctrl-C" in found.scenarios[0].reason
    assert any("before every design was tried" in note for note in found.notes)
