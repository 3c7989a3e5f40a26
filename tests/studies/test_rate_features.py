"""Typed networks with installed areas, standby, existing devices, and everything that a real plant has."""

import math
import random
from dataclasses import replace

import pandas as pd
import pytest
from pytest import approx

from gamshen._core.network import Network
from gamshen._core.rating import rate_network
from gamshen._core.study import Run, Study
from gamshen._errors import InfeasibleError
from gamshen._search.solver import JointSearch
from gamshen._search.workers import Workers
from gamshen._studies.rate import rate_workbook
from gamshen._studies.rate.rounding import Decimals, close_rounding

from ..generate import wild_case
from ..output.plants import saved

SETTINGS = {"EMAT (K)": 10, "Annual factor (1/yr)": 0.1, "Default U (kW/m2K)": 0.5}
SETTINGS |= {"Fixed cost a": 1000, "Area coefficient b": 100, "Area exponent c": 1}
# H gives C all of its 1,000 kW across 50 K at both ends, which takes 40 m2.
PAIR = [("H", 500, 400, 10), ("C", 350, 450, 10)]
EXCHANGER = {"Hot": "H", "Cold": "C", "Stage": 1, "Duty (kW)": 1000}
HEATER = {"Hot": "Steam", "Cold": "C", "Stage": 0, "Duty (kW)": 0, "Device": "Trim", "Area (m2)": 5}
TODAY = {"Device": "Old", "Area (m2)": 30, "Hot": "H", "Cold": "C", "Stage": 1}


def rate(*network, streams=PAIR, existing=(), water=(), **settings):
    utilities = [
        {"Utility": "Steam", "Type": "hot", "T in (K)": 600, "T out (K)": 600, "Price": 100},
        {"Utility": "Water", "Type": "cold", "T in (K)": 280, "T out (K)": 310, "Price": 10, **dict(water)},
    ]
    values = SETTINGS | {name.replace("_", " "): value for name, value in settings.items()}
    sheets = {
        "Streams": pd.DataFrame(streams, columns=["Stream", "T in (K)", "T out (K)", "F (kW/K)"]),
        "Utilities": pd.DataFrame(utilities).assign(**{"Price unit": "$/(kW yr)"}),
        "Settings": pd.DataFrame(values.items(), columns=["Setting", "Value"]),
    }
    sheets |= {name: pd.DataFrame(rows) for name, rows in (("Network", network), ("Existing", existing)) if rows}
    return rate_workbook(sheets)


def areas(study):
    return {device.name: device.area for device in study.design.devices}


def test_spare_area_and_standby_are_kept_and_paid_for():
    study = rate(EXCHANGER | {"Device": "Main", "Area (m2)": 60}, HEATER)
    assert areas(study) == {"Main": 60, "Trim": 5}
    assert study.design.tac == approx(0.1 * (7_000 + 1_500))
    assert study.notes[-1].startswith("Trim has no duty in any period")
    assert [(str(unit.match), device.name) for unit, device in study.design.standby(0)] == [
        ("Steam-C in stage 0", "Trim")
    ]


def test_an_area_holds_without_a_device_name_and_a_note_says_what_it_costs():
    study = rate(EXCHANGER | {"Area (m2)": 60})
    assert areas(study) == {"E1": 60}
    assert "Clear the Area column, and they are sized and assigned afresh for 200 $/yr less" in study.notes[-1]


def test_too_small_an_area_is_listed_with_the_other_faults_and_says_what_to_do():
    with pytest.raises(InfeasibleError) as caught:
        rate(EXCHANGER | {"Duty (kW)": 900, "Area (m2)": 20})
    *balances, area = caught.value.problems
    assert len(balances) == 2
    assert "needs 30 m2, but its device has 20 m2" in area
    assert "clear the Area column" in area


def test_parallel_shells_may_share_one_match():
    half = EXCHANGER | {"Duty (kW)": 500, "Hot fraction": 0.5, "Cold fraction": 0.5}
    study = rate(half | {"Device": "A"}, half | {"Device": "B"}, Maximum_area=25)
    assert (areas(study), study.design.method) == (approx({"A": 20, "B": 20}), "joint")


def test_a_limit_on_the_whole_design_is_a_fault():
    with pytest.raises(InfeasibleError, match="Maximum devices is 1"):
        rate(EXCHANGER, HEATER, Maximum_devices=1)


def test_a_row_runs_in_the_existing_device_of_its_pair_with_that_devices_u():
    study = rate(EXCHANGER, existing=[TODAY | {"U (kW/m2K)": 1.0}])
    assert (areas(study), study.design.networks[0].area, study.design.tac) == ({"Old": 30}, approx(20), 0)
    assert study.today.tac == approx(0, abs=1e-3)


def test_an_existing_device_is_enlarged_unless_it_is_locked():
    study = rate(EXCHANGER | {"Device": "old"}, existing=[TODAY])
    assert (areas(study), study.design.investment, study.today) == (approx({"Old": 40}), approx(2_000), None)
    assert any("cannot be run as it is" in note for note in study.notes)
    with pytest.raises(InfeasibleError, match="Old is Locked"):
        rate(EXCHANGER, existing=[TODAY | {"Locked": "yes"}])


def test_a_device_on_a_new_pair_is_moved_and_loses_its_own_u():
    cooler = TODAY | {"Cold": "Water", "Area (m2)": 40, "U (kW/m2K)": 2.0}
    study = rate(EXCHANGER | {"Device": "Old"}, existing=[cooler], Move_cost=300)
    assert (study.design.investment, study.design.networks[0].area) == approx((300, 40))
    with pytest.raises(InfeasibleError, match="no Move cost"):
        rate(EXCHANGER | {"Device": "Old", "Moved": "yes"}, existing=[cooler])


def test_without_a_network_the_existing_hardware_is_run_at_its_best():
    heater, cooler = (
        {"Device": name, "Area (m2)": 50, "Hot": hot, "Cold": cold, "Stage": stage}
        for name, hot, cold, stage in (("Heater", "Steam", "C", 0), ("Cooler", "H", "Water", 2))
    )
    # 30 m2 carry q = 0.5 * 30 * (150 - q / 10) = 900 kW.
    study = rate(existing=[TODAY, heater, cooler])
    assert study.today is study.design
    assert study.design.tac == approx(100 * 110, rel=1e-4)


def test_a_rounded_span_is_adjusted():
    # The water may reach 300 K, which is two thirds of its range.
    cooler = {"Hot": "H", "Cold": "Water", "Stage": 1, "Duty (kW)": 100, "Utility span": 0.667}
    study = rate(cooler, streams=[("H", 310, 300, 10)], water={"Flexible outlet": "yes"})
    assert study.design.networks[0].units[0].cold.t_out == approx(300, abs=1e-3)
    assert "utility spans by up to 0.0003" in study.notes[-1]


def test_rounding_is_adjusted_at_a_kink_inside_a_unit():
    # At H's kink, 500 kW in, C may be at 440 K, which leaves it 90 F: the duty is at most 500 + 90 * 3.3333.
    streams = [("H", 550, 450, 5), ("H", 450, 440, 100), ("C", 350, 590, 3.3333 * 2)]
    most = 500 + 90 * 3.3333 * 2

    def network(duty):
        heater = {"Hot": "Steam", "Cold": "C", "Duty (kW)": round(240 * 3.3333 * 2 - duty, 1)}
        return (
            EXCHANGER | {"Duty (kW)": duty},
            heater,
            {"Hot": "H", "Cold": "Water", "Duty (kW)": round(1500 - duty, 1)},
        )

    assert rate(*network(1100.0), streams=streams).design.networks[0].units[0].duty == approx(most, abs=2e-3)
    with pytest.raises(InfeasibleError, match="under EMAT"):
        rate(*network(1103.0), streams=streams)


@pytest.mark.parametrize("seed", range(4))
def test_any_result_reads_back_as_it_is_and_survives_rounding(seed, tmp_path):
    search = JointSearch(wild_case(seed), True, None, seed, Workers(1), lambda *_: None, series=True)
    design = search.run(math.inf, effort=0.03) or pytest.skip("this plant has no design")
    study = Study(design, Run("builtin"))
    again = rate_workbook(saved(study, tmp_path)).design
    assert again.tac == approx(design.tac, rel=1e-7)
    assert {d.name: d.area for d in again.devices} == approx({d.name: d.area for d in design.devices})
    assert [len(rated.network.standby) for rated in again.networks] == [len(r.network.standby) for r in design.networks]

    true = random.Random(seed).choice(design.networks)
    places = [Decimals(4 - int(f"{unit.duty:e}".partition("e")[2]), 5, 5, 5) for unit in true.network.units]
    units = [
        replace(
            unit,
            duty=round(unit.duty, own.duty),
            hot_fraction=unit.hot_fraction and round(unit.hot_fraction, 5),
            cold_fraction=unit.cold_fraction and round(unit.cold_fraction, 5),
            utility_span=round(unit.utility_span, 5),
        )
        for unit, own in zip(true.network.units, places, strict=True)
    ]
    typed = rate_network(study.case, true.period, Network(tuple(units), "typed"), "joint")
    assert close_rounding(study.case, typed, places, "joint").violations == ()


def test_units_in_series_on_a_branch_keep_one_fraction_when_it_is_adjusted():
    # Only thirds keep the approach against both G and K.
    streams = [("H", 480, 430, 10), ("G", 410, 360, 10), ("K", 460, 360, 20), ("C", 350, 450, 30)]
    branch = {"Cold": "C", "Duty (kW)": 500, "Cold fraction": 0.333, "Cold branch": "A"}
    other = {"Hot": "K", "Cold": "C", "Stage": 1, "Duty (kW)": 2000, "Cold fraction": 0.667}
    study = rate(branch | {"Hot": "H", "Stage": 1}, branch | {"Hot": "G", "Stage": 2}, other, streams=streams)
    assert [unit.cold.fraction for unit in study.design.networks[0].units] == approx([1 / 3, 1 / 3, 2 / 3], abs=1e-6)
    assert any("fractions by up to 0.00033, within" in note for note in study.notes)


def test_the_notes_of_the_input_and_of_the_design_are_passed_on():
    tiny = {"Hot": "H", "Cold": "Water", "Stage": 2, "Duty (kW)": 0.1, "Hot fraction": 0.01}
    heater = {"Hot": "Steam", "Cold": "C", "Stage": 0, "Duty (kW)": 0.1}
    notes = " ".join(rate(EXCHANGER | {"Duty (kW)": 999.9}, tiny, heater, water={"Colour": "blue"}).notes)
    assert "Colour" in notes
    assert "set Minimum branch flow" in notes
