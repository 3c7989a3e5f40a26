"""The choice of method, and what a design is compared with."""

import pytest

from gamshen._errors import InfeasibleError
from gamshen._options import Options
from gamshen._studies.solve import budget, paper_method, synthesize

from ..build import plant, stream

PAIR = [stream("H", 500, 400), stream("C", 350, 450)]
# Whichever way the heat is shared, some unit needs less than 1 m2.
SMALL = [stream("H", 423, 323, 0.5), stream("C", 293, 393, 0.49)]


def study(case, method=None, **options):
    return synthesize(case, Options(method, "builtin", jobs=1, **options))


def test_with_no_method_named_a_case_that_suits_the_paper_gets_its_design():
    found = study(plant(PAIR))
    assert (found.design.method, found.notes) == ("paper", ())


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
