"""The choice of method, and what a design is compared with."""

from dataclasses import replace

import pytest

from gamshen._core.case import Amount, Deviation, Installed
from gamshen._core.fluids import Utility
from gamshen._core.network import Network, Unit
from gamshen._core.study import Attempt
from gamshen._errors import InfeasibleError
from gamshen._gams.route import GamsOutcome
from gamshen._options import Options
from gamshen._studies.solve import budget, paper_method, synthesize

from ..build import STEAM, plant, stream
from .effort import brief_searches  # noqa: F401

PAIR = [stream("H", 500, 400), stream("C", 350, 450)]
# Whichever way the heat is shared, some unit needs less than 1 m2.
SMALL = [stream("H", 423, 323, 0.5), stream("C", 293, 393, 0.49)]


def study(case, method=None, **options):
    return synthesize(case, Options(method, "builtin", jobs=1, **options))


def test_with_no_method_named_a_case_that_suits_the_paper_gets_its_design():
    found = study(plant(PAIR))
    (line,) = found.notes
    assert found.design.method == "paper"
    assert "`--method joint`" in line
    assert line.endswith("nothing under 500 $/yr.")
    assert study(plant(PAIR), "paper").notes == ()


def test_with_no_method_named_a_cheaper_joint_design_is_pointed_out():
    """Only method joint can put low steam before high steam."""
    case = plant([stream("C", 350, 450)], utilities=(STEAM, Utility("Low steam", True, 420.0, 420.0, 20.0)))
    found, joint = study(case), study(case, "joint").design
    assert joint.tac < 0.6 * found.design.tac
    assert found.notes[0].endswith(f"found {joint.tac:,.0f} $/yr, against {found.design.tac:,.0f}.")


@pytest.mark.parametrize("limit", [None, 0.4])
def test_a_case_that_the_paper_cannot_solve_goes_to_joint_with_one_line_on_why(limit):
    found = study(plant(SMALL), time_limit=limit)
    (line,) = found.notes
    assert (found.design.method, found.design.is_sound, found.paper_design) == ("joint", True, None)
    assert line.startswith("Method joint was used.")
    assert "--method joint" not in line


def test_a_named_method_never_falls_back_and_names_the_cause():
    with pytest.raises(InfeasibleError, match="Minimum area"):
        study(plant(SMALL), "paper")


def test_options_name_the_method_that_they_need():
    methods = [
        Options(**given).method for given in ({}, dict(solver="DICOPT"), dict(flexibility=1), dict(alternatives=True))
    ]
    assert methods == [None, "paper", "joint", "joint"]
    assert Options(flexibility=0.5, series_branches=True).flags == ("--flexibility", "0.5", "--series-branches")


def test_a_merge_with_too_many_devices_is_no_design():
    # Without timesharing, the heaters of C and D are two devices.
    case = plant([stream("C", 350, 450)], [stream("D", 350, 450)], max_devices=1)
    assert len(study(case, "paper").design.devices) == 1
    with pytest.raises(InfeasibleError, match="Maximum devices"):
        study(case, "paper", timesharing=False)


def answering(monkeypatch, **outcome):
    """Stands in for the GAMS route, and returns what it was last asked."""
    asked = {}

    def solve_with_gams(case, solver, **given):
        asked.update(given)
        return GamsOutcome(**outcome)

    monkeypatch.setattr(paper_method, "solve_with_gams", solve_with_gams)
    return asked


def test_a_named_solver_starts_from_the_builtin_network_and_never_keeps_it(monkeypatch):
    dear = Network((Unit("H", "Water", 2, 1000.0, 1.0, None), Unit("Steam", "C", 0, 1000.0, None)), "dicopt")
    attempt = Attempt("P1", "built-in", "Integer", "Normal", 1.0, 0.1, won=True)
    asked = answering(monkeypatch, networks=(dear,), attempts=(attempt,))
    found = synthesize(plant(PAIR), Options(solver="dicopt", start="builtin", nlp="ipopt", extend=print))
    assert [unit.match[:2] for unit in asked["starts"][0].units] == [("H", "C")]
    assert (asked["nlp"], asked["extend"]) == ("ipopt", print)
    assert (found.design.networks[0].network, found.attempts) == (dear, (attempt,))
    assert synthesize(plant(PAIR), Options()).attempts == (replace(attempt, won=False),)

    answering(monkeypatch, networks=(None,), notes=("DICOPT found nothing.",))
    with pytest.raises(InfeasibleError, match="DICOPT found nothing"):
        synthesize(plant(PAIR), Options(solver="dicopt", start="builtin"))


def test_a_comparison_is_what_the_papers_method_gives_by_itself():
    case = plant([*PAIR, stream("G", 480, 330, 7), stream("D", 300, 470, 4)])
    assert study(case, "joint").paper_design.tac == study(case, "paper").design.tac


def test_no_time_goes_to_a_comparison_that_cannot_finish(monkeypatch):
    monkeypatch.setattr(paper_method.PaperMethod, "_search", None)
    found = study(plant(PAIR), "joint", time_limit=1e-3)
    assert found.paper_design is None
    assert found.notes == (
        "There is no comparison with the paper's method. The time limit has no room for its full effort.",
    )


def test_a_comparison_that_overruns_is_dropped(monkeypatch):
    # The machine is so busy that the comparison's time is over at once.
    deadline = budget.Budget.deadline
    monkeypatch.setattr(budget.Budget, "deadline", lambda self, share=1.0: deadline(self, share if share == 1 else 0.0))
    monkeypatch.setattr(paper_method, "_WORTH_COMPARING", 1e9)
    found = study(plant(PAIR), "joint", time_limit=0.2)
    assert (found.paper_design, found.design.is_sound) == (None, True)
    assert "no comparison" in found.notes[0]


def retrofit(*devices, **settings):
    existing = tuple(Installed(name, area, (Unit(*match, 0.0),)) for name, area, match in devices)
    return replace(plant(PAIR, **settings), existing=existing)


def test_a_retrofit_that_does_not_pay_changes_nothing():
    hardware = ("Old", 30.0, ("H", "C", 1)), ("Heater", 9.0, ("Steam", "C", 0)), ("Cooler", 9.0, ("H", "Water", 2))
    found = study(retrofit(*hardware, annual_factor=100.0))
    # 30 m2 leave 100 kW to each utility.
    assert (found.today.tac, found.design.tac, found.design.investment) == pytest.approx((11_000, 11_000, 0), rel=1e-4)


def test_a_plant_that_cannot_be_run_today_is_still_retrofitted():
    found = study(retrofit(("Old", 30.0, ("H", "C", 1))))
    assert (found.today, found.design.investment) == (None, pytest.approx(1_000 + 100 * 10, rel=1e-4))
    assert any("cannot be run as it is" in note and "Old" in note for note in found.notes)


def test_alternatives_have_fewer_devices_and_cost_more():
    found = study(plant([stream("H", 500, 400), stream("C", 350, 470)]), alternatives=True)
    assert (len(found.design.devices), found.alternatives) == (2, ())
    assert found.notes == ("No design was found with fewer devices.",)
    found = study(plant([stream("H", 500, 350), stream("C", 380, 520)]), alternatives=True)
    assert [len(design.devices) for design in (found.design, *found.alternatives)] == [3, 2]
    assert found.alternatives[0].tac > found.design.tac


def test_when_nothing_is_found_the_limit_in_the_way_is_named():
    with pytest.raises(InfeasibleError, match="Maximum devices"):
        study(plant([stream("H", 500, 350), stream("C", 380, 520)], max_devices=1))


def test_deviations_are_designed_for_on_request_and_otherwise_pointed_out():
    case = replace(plant([stream("C", 350, 450)]), uncertainty=(Deviation("C", "F", Amount(0), Amount(0.1, True)),))
    plain, flexible = study(case), study(case, flexibility=1)
    assert "--flexibility 1" in plain.notes[-1]
    assert flexible.design.total_area == pytest.approx(1.1 * plain.design.total_area, rel=2e-3)
    assert (flexible.reserve.index >= 1, flexible.notes) == (True, ())
