"""Designs that withstand drift."""

import math
import signal
from dataclasses import replace

import pytest

import gamshen
from gamshen._errors import InfeasibleError, InputError
from gamshen._options import Options
from gamshen._progress import Progress
from gamshen._studies.flex.index import find_flexibility
from gamshen._studies.solve import synthesize
from tests.build import STEAM, WATER, plant, save, stream
from tests.flex.plants import drifting, everything_drifting, one_heater

H1, C1 = stream("H1", 450, 350), stream("C1", 300, 400)


def flexible(case, wanted=1.0):
    return synthesize(case, Options(solver="builtin", jobs=1, flexibility=wanted))


def test_a_heater_is_sized_for_the_worst_corner():
    case = drifting(
        plant([replace(C1, h=2.0)], lmtd="exact"), ("C1", "T in", 5, 5), ("C1", "F", 1, 1), ("C1", "h", 1, 0)
    )
    study = flexible(case)
    (heater,) = study.design.devices
    assert heater.area == pytest.approx(11 * math.log(305 / 200) * 2.5, rel=2e-3)
    assert study.reserve.without.total_area == pytest.approx(10 * math.log(300 / 200) * 2, rel=1e-4)
    assert study.reserve.index_without == 0 and 1 <= study.reserve.index < 1.01
    assert gamshen.flex(gamshen.Result(study)).index == pytest.approx(study.reserve.index)
    assert study.reserve.additions == ("Give E1 (Steam-C1) 3.5 m2 to spare, of its 11.6 m2.",)


def test_a_retrofit_enlarges_what_is_there_or_leaves_it_if_it_will_do():
    case = drifting(one_heater(added_area_fixed_cost=0.0), ("C1", "F", "50%", "50%"))
    (heater,) = flexible(case).design.devices
    assert heater.existing_area == 10 and heater.area == pytest.approx(15 * math.log(300 / 200) * 2, rel=2e-3)
    study = flexible(case, 0.25)
    assert study.design.investment == 0 and study.reserve.additions == () and study.reserve.index > 0.46


def test_a_result_keeps_its_reserve_and_only_the_user_s_periods(tmp_path):
    # H1 and C1 balance exactly, so the cheapest design has neither a heater nor a cooler.
    case = drifting(
        plant([H1, C1], [stream("H1", 450, 350, 8), stream("C1", 300, 400, 8)], max_branches=1), ("C1", "T in", 5, 5)
    )
    result = gamshen.solve(save(case, tmp_path / "plant.xlsx"), solver="builtin", flexibility=1, jobs=1, quiet=True)
    periods = result.to_dict()["periods"]
    assert [period["name"] for period in periods] == ["P1", "P2"]
    assert {(unit["hot"], unit["cold"]) for unit in periods[0]["standby"]} == {("Steam", "C1"), ("H1", "Water")}
    assert gamshen.flex(result.to_excel(tmp_path / "result.xlsx"), quiet=True).index >= 1


def test_it_repeats_exactly():
    case = drifting(plant([H1, stream("C1", 300, 430)]), ("C1", "T in", 5, 5), ("H1", "T in", 5, 5))
    one, other = flexible(case, 0.5).design, flexible(case, 0.5).design
    assert one.tac == other.tac and one.is_sound and find_flexibility(one.as_installed()).index >= 0.5


@pytest.mark.parametrize(
    ("case", "words"),
    [
        (drifting(plant([C1]), ("C1", "T in", 0, 200)), "cannot be above 0.5.\nIn P1, C1 arrives at its target"),
        (
            drifting(plant([C1], utilities=(replace(STEAM, max_duty=1050.0), WATER)), ("C1", "F", 1, 1)),
            "cannot be above 0.5.\nWith F of C1 up to 11 kW/K: .*Steam",
        ),
        (
            drifting(one_heater(max_added_area=0.1, max_new_devices=0), ("C1", "F", 5, 5)),
            "(?s)index of 1 was found.*without Maximum new devices, or without Maximum added area.*E1 .* is too small",
        ),
    ],
    ids=["target", "utility", "devices"],
)
def test_an_index_out_of_reach_says_what_stops_it(case, words):
    with pytest.raises(InfeasibleError, match=words):
        flexible(case)


def test_it_needs_deviations_and_an_index_within_the_cap():
    with pytest.raises(InputError, match="Add a sheet named Uncertainty"):
        flexible(plant([C1]))
    with pytest.raises(InputError, match="at most 10"):
        flexible(everything_drifting(plant([C1])), 11)


def test_a_group_needs_less_area_than_its_figures_apart():
    rows = ("C1", "F", 1, 1, None, "Rate"), ("C1", "h", 1, 1, None, "Rate")
    (heater,) = flexible(drifting(plant([replace(C1, h=2.0)], lmtd="exact"), *rows)).design.devices
    # The worse end is the lower one: 9 kW/K, with 1 / U = 2 + 1 / 1 - 1 / 2. Apart, it would be 11 kW/K there.
    assert heater.area == pytest.approx(9 * math.log(300 / 200) * 2.5, rel=3e-3)


@pytest.mark.parametrize("step", ["All periods", "Flexibility, round 1"])
def test_ctrl_c_keeps_the_best_design_so_far_and_says_that_it_has_no_index(step):
    class Impatient(Progress):
        has_pressed = False

        def update(self, label, share, cost):
            if label == step and cost and not self.has_pressed:
                self.has_pressed = True
                signal.raise_signal(signal.SIGINT)

    case = drifting(plant([H1, stream("C1", 300, 430)]), ("C1", "F", 1, 1))
    study = synthesize(case, Options(solver="builtin", jobs=1, flexibility=1), Impatient())
    assert study.run.interrupted and study.design.is_sound and study.reserve.index is None
    assert "has no index" in " ".join(str(gamshen.Result(study)).split())
