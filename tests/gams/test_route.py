"""The GAMS route through real gamspy, with the double supplying the solver's answers."""

import json
import re
import signal
import tempfile
from concurrent.futures import ThreadPoolExecutor
from dataclasses import astuple, replace
from datetime import date
from pathlib import Path

import openpyxl
import pytest
from gamspy import ModelStatus, SolveStatus

import gamshen
from gamshen._core.case import Period
from gamshen._core.network import Network
from gamshen._errors import SolverError
from gamshen._gams import starts, strategy
from gamshen._gams.route import solve_with_gams
from gamshen._options import Options
from gamshen._paper.examples import example_case
from gamshen._progress import Progress
from gamshen._studies.solve import synthesize
from gamshen._studies.solve.budget import Budget
from gamshen._studies.solve.paper_method import PaperMethod

from ..model.cases import (
    NO_RECOVERY,
    ONE_PERIOD,
    PUBLISHED,
    REFUSED,
    cold,
    hot,
    levels_of,
    one_period_levels,
    plant,
    published_period,
)
from ..model.harness.double import Answer
from ..model.harness.ipopt import FixedStructure
from ..model.harness.problem import OBJECTIVE, Instance

TOO_LARGE = "**** The model exceeds the demo license limits for nonlinear models of more than 1000 rows or columns\n"
SMALL = plant(hot("H", 450, 330, 1200), cold("C", 350, 470, 1200))
LARGE = plant(*(hot(f"H{n}", 450, 330, 900) for n in range(6)), *(cold(f"C{n}", 310, 430, 900) for n in range(6)))


def cheap(**changes):
    return Answer(one_period_levels(cheap=True), **changes)


def dear(**changes):
    return Answer(one_period_levels(cheap=False), **changes)


def in_turn(*answers):
    waiting = list(answers)
    return lambda _: waiting.pop(0)


def units(outcome):
    return [network and set(network.units) for network in outcome.networks]


BEST = [set(PUBLISHED.network.units)]


def refusal(case, solver):
    with pytest.raises(SolverError) as raised:
        solve_with_gams(case, solver)
    return raised.value.problems


@pytest.mark.usefixtures("two_starts")
def test_from_workbook_to_workbook(gams, tmp_path, capfd):
    """Ipopt answers each solve, on the published structure and from the start that the route has set."""
    structures = {}
    for index in range(3):
        case, network = published_period(1, index)
        present = {key for key, level in levels_of(case, network).items() if key[0].startswith("y") and level}
        structures[network.period.streams[0].t_in] = present

    def ipopt(job):
        instance = Instance(job.machine)
        values = FixedStructure(instance, structures[job.machine.symbols["thin"].value("", ("h1",))]).solve(instance)
        return Answer(values) if values else Answer(status=ModelStatus.InfeasibleLocal)

    gams.solver = ipopt
    result = gamshen.solve(Path(__file__).parents[2] / "data" / "example1.xlsx", solver="dicopt")
    result.to_excel(tmp_path / "result.xlsx")
    result.to_json(tmp_path / "result.json")
    periods = json.loads((tmp_path / "result.json").read_text())["periods"]
    assert [period["solver"] for period in periods] == ["dicopt"] * 3
    assert [period["tac"] for period in periods] == pytest.approx([183_875, 186_342, 235_031], abs=1.5)
    assert result.tac == pytest.approx(204_858, rel=5e-4)
    summary = [cell for row in openpyxl.load_workbook(tmp_path / "result.xlsx")["Summary"].values for cell in row]
    assert pytest.approx(result.tac) in summary
    assert capfd.readouterr() == ("", "")


def test_every_start_is_tried_and_the_cheapest_sound_network_kept(gams, monkeypatch):
    monkeypatch.setattr(starts, "WARM_UPS", ())
    unsound = Answer(cheap().levels | {("qs", ("hu1", "c1")): 0.0, OBJECTIVE: 1.0})
    answers, splits, shares = in_turn(dear(), unsound, cheap(), *[dear()] * 8), [], []

    def solver(job):
        splits.append(Instance(job.machine).variables()["rh", ("h1", "c1", "k1")].level)
        return answers(job)

    gams.solver = solver
    outcome = solve_with_gams(ONE_PERIOD, "DICOPT", time_limit=1000, progress=shares.append)
    assert (units(outcome), outcome.notes, outcome.networks[0].solver) == (BEST, (), "dicopt")
    assert sorted(splits) == pytest.approx([n / 10 for n in range(11)])
    assert [attempt.won for attempt in outcome.attempts] == [False, False, True, *[False] * 8]
    assert [attempt.cost for attempt in outcome.attempts[:3]] == pytest.approx([NO_RECOVERY.tac, None, PUBLISHED.tac])
    assert astuple(outcome.attempts[2])[:4] == ("Period 1", "appendix, splits of 0.6", "Integer", "NormalCompletion")
    assert shares == sorted(shares) and shares[-1] == 1
    for job in gams.jobs:
        assert (job.solver, job.option_file) == ("dicopt", "stop 0\nmaxcycles 20\n")
        assert 0 < job.attributes.pop("reslim") <= 1000
        assert job.attributes == {"domlim": 1000, "bratio": 1}


@pytest.mark.usefixtures("two_starts")
class TestWithTwoStarts:
    def test_a_misspelt_dicopt_option_would_be_noticed(self, gams, monkeypatch):
        monkeypatch.setitem(strategy.DICOPT_OPTIONS, "maxcycle", 5)
        assert "Error while reading the parameter file" in refusal(ONE_PERIOD, "dicopt")[0]

    def test_auto_starts_first_from_the_builtin_network(self, gams):
        misses = []

        def solver(job):
            misses.append(None if misses else max(Instance(job.machine).violations().values()))
            return cheap()

        gams.solver = solver
        outcome = solve_with_gams(ONE_PERIOD, "auto", starts=[NO_RECOVERY.network])
        assert units(outcome) == BEST
        assert misses[0] < 1e-3
        assert [job.solver_options.get("relaxed") for job in gams.jobs] == ["0", None, None]
        assert outcome.attempts[0].start == "built-in network"

    def test_auto_keeps_the_builtin_network_where_it_is_cheaper(self, gams):
        gams.solver = lambda _: dear()
        (kept,) = synthesize(ONE_PERIOD, Options(solver="auto")).design.networks
        assert len(gams.jobs) == 3
        assert kept.network.solver == "builtin" and kept.tac < NO_RECOVERY.tac

    @pytest.mark.parametrize("kind", ["demo", "other"])
    def test_auto_without_dicopt_starts_nothing_and_is_as_with_no_licence(self, gams, kind):
        def solved():
            return gamshen.Result(synthesize(SMALL, Options(jobs=1))).to_dict()

        del gams.solvers["DICOPT"]
        gams.licence = replace(gams.licence, kind=kind)
        with_licence = solved()
        gams.live, gams.licence = False, replace(gams.licence, expiry=date(2020, 1, 31))
        assert with_licence == solved() and gams.engines == []
        assert with_licence["notes"][0].startswith("GAMS was not used. DICOPT is not installed.")

    @pytest.mark.parametrize(
        ("kind", "told"), [("demo", "a demo licence, which bars commercial"), ("other", "not of the demo")]
    )
    def test_auto_says_which_type_of_licence_it_used(self, gams, kind, told):
        gams.solver, gams.licence = lambda _: cheap(), replace(gams.licence, kind=kind)
        (note,) = solve_with_gams(ONE_PERIOD, "auto").notes
        assert told in note and "--solver builtin" in note

    def test_the_comparison_is_kept_when_gams_runs_out_of_time(self, gams):
        gams.solver = lambda _: dear(solve_status=SolveStatus.ResourceInterrupt)
        options = Options(method="joint", jobs=1, time_limit=1000)
        paper = PaperMethod(ONE_PERIOD, options, Budget(options, Progress()))
        assert paper.solve_for_comparison() and gams.jobs
        assert paper.design().tac < NO_RECOVERY.tac
        assert "GAMS ran out of time" in paper.notes[-1]

    def test_a_licence_that_refuses_dicopt(self, gams):
        gams.solver = lambda job: REFUSED if job.solver == "dicopt" else cheap()
        outcome = solve_with_gams(ONE_PERIOD, "auto")
        assert outcome.networks == (None,) and [job.solver for job in gams.jobs] == ["dicopt"]
        assert outcome.notes[-1].startswith("GAMS was not used. The GAMS licence does not cover DICOPT")
        (problem,) = refusal(ONE_PERIOD, "dicopt")
        assert "does not cover DICOPT" in problem and "gamspy list solvers" in problem

    @pytest.mark.parametrize("code", [3, 7])
    def test_a_licence_that_refuses_the_size(self, gams, code):
        gams.solver = lambda _: Answer(return_code=code, listing=f"solve\n{TOO_LARGE}")
        (problem,) = refusal(ONE_PERIOD, "dicopt")
        assert "121 equations and 101 variables, is too large" in problem and "gamspy install license" in problem

    @pytest.mark.parametrize(
        ("answer", "told"),
        [
            (Answer(status=ModelStatus.InfeasibleLocal), "2 starts found no feasible network (InfeasibleLocal, Norm"),
            (Answer({}, ModelStatus.NoSolutionReturned, SolveStatus.ResourceInterrupt), "Try a longer --time-lim"),
            (Answer({("tac", ()): 0.0}), "2 starts gave a network that fails rating"),
        ],
        ids=["infeasible", "time-out", "empty records"],
    )
    def test_no_network(self, gams, capfd, answer, told):
        gams.solver = lambda _: answer
        outcome = solve_with_gams(ONE_PERIOD, "dicopt")
        assert outcome.networks == (None,)
        (note,) = outcome.notes
        assert note.startswith("DICOPT gave no network for Period 1") and told in note
        assert "does not prove" in note and "`--start builtin`" in note
        assert capfd.readouterr() == ("", "")

    def test_a_time_out_keeps_its_network(self, gams):
        gams.solver = lambda _: cheap(solve_status=SolveStatus.ResourceInterrupt)
        assert units(solve_with_gams(ONE_PERIOD, "dicopt")) == BEST

    def test_a_solver_that_crashes_on_one_start_gets_a_new_process_for_the_next(self, gams):
        gams.solver = in_turn(Answer({}, ModelStatus.ErrorNoSolution, SolveStatus.SolverError), cheap())
        assert units(solve_with_gams(ONE_PERIOD, "dicopt")) == BEST
        assert gams.jobs[0].machine is not gams.jobs[1].machine

    @pytest.mark.parametrize(("code", "told"), [(9, "could not be started"), (10, "of memory"), (11, "of disk")])
    def test_a_failure_of_gams_itself_is_not_tried_again(self, gams, code, told):
        gams.solver = lambda _: Answer(return_code=code)
        assert told in refusal(ONE_PERIOD, "dicopt")[0] and len(gams.jobs) == 1

    @pytest.mark.parametrize(
        ("status", "told"),
        [
            (ModelStatus.LicenseError, "does not cover DICOPT or a subsolver"),
            (ModelStatus.ErrorUnknown, "DICOPT failed on Period 1 (Model status: ErrorUnknown)"),
            (ModelStatus.ErrorNoSolution, "DICOPT failed on Period 1 (Model status: ErrorNoSolution)"),
        ],
    )
    def test_a_status_of_error_is_not_called_infeasible(self, gams, status, told):
        gams.solver = lambda _: Answer({}, status, SolveStatus.TerminatedBySolver)
        assert told in refusal(ONE_PERIOD, "dicopt")[0]

    @pytest.mark.parametrize("name", ["Jo Bloggs", "O'Neil"])
    def test_a_temporary_folder_that_gams_cannot_take_is_passed_over(self, gams, monkeypatch, tmp_path, name):
        (tmp_path / name).mkdir()
        monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / name))
        gams.solver = lambda _: cheap()
        assert units(solve_with_gams(ONE_PERIOD, "dicopt")) == BEST
        assert not [engine for engine in gams.engines if name in str(engine.folder) or engine.folder.exists()]

    def test_subsolvers_are_checked_and_passed_on(self, gams):
        gams.solver, gams.solvers["IPOPT"] = lambda _: cheap(), ["NLP"]
        solve_with_gams(ONE_PERIOD, "dicopt", nlp="Ipopt", mip="cplex")
        for job in gams.jobs:
            assert (job.options.nlp, job.options.mip) == ("ipopt", "cplex")
            assert (job.solver_options["nlpsolver"], job.solver_options["mipsolver"]) == ("ipopt", "cplex")
        with pytest.raises(SolverError) as raised:
            solve_with_gams(ONE_PERIOD, "dicopt", nlp="conpot", mip="highs")
        assert "Did you mean conopt?" in raised.value.problems[0] and "solver highs" in raised.value.problems[1]
        assert len(gams.jobs) == 2

    def test_each_start_keeps_its_files_without_the_licence(self, gams, tmp_path):
        (tmp_path / "mock.txt").write_text("Jo_Secret______________G200101+0001Ac-GEN\nHidden_Works_Ltd______\n")
        gams.licence = replace(gams.licence, path=tmp_path / "mock.txt")
        quotes = "Licensee: Jo Secret   G200101+0001Ac-GEN\n          DC0000\nSee Hidden Works Ltd\n"
        first = cheap(listing="first listing\nUSER: Anyone\n      DC0000\n\nend\n", log=f"{quotes}first log\n")
        gams.solver = in_turn(first, Answer(return_code=3, listing="second listing\n", log="second log\n"))
        solve_with_gams(ONE_PERIOD, "dicopt", gams_files=tmp_path / "new" / "files")
        kept = {path.name: path.read_text() for path in (tmp_path / "new" / "files").iterdir()}
        assert kept == {
            "1_Period_1_appendix_splits_of_0_5.lst": "first listing\n[licence text left out]\n\nend\n",
            "1_Period_1_appendix_splits_of_0_5.log": "[licence text left out]\n" * 2 + "first log\n",
            "1_Period_1_appendix_splits_of_0_4.lst": "second listing\n",
            "1_Period_1_appendix_splits_of_0_4.log": "second log\n",
        }

    def test_an_error_of_gams_is_reported_without_the_licences_text(self, gams):
        listing = "solve\n**** Exec Error at line 9: division by zero (0)\nUSER: License for Secret Ltd\n"
        gams.solver = lambda _: Answer(return_code=3, listing=listing)
        _, note = solve_with_gams(ONE_PERIOD, "auto").notes
        assert note.startswith("GAMS was not used. DICOPT failed on Period 1")
        assert "division by zero" in note and "Secret" not in note and "\n" not in note

    def test_ctrl_c_stops_the_solver_and_keeps_its_network(self, gams):
        def solver(_):
            signal.raise_signal(signal.SIGINT)
            return cheap(solve_status=SolveStatus.UserInterrupt)

        gams.solver = solver
        outcome = solve_with_gams(replace(ONE_PERIOD, periods=ONE_PERIOD.periods * 2), "dicopt")
        assert (units(outcome), outcome.interrupted, outcome.notes) == ([*BEST, None], True, ())
        assert (len(gams.jobs), gams.engines[-1].interrupts) == (1, 1)

    def test_in_a_thread_and_with_an_idle_period(self, gams):
        answer = cheap()
        gams.solver = lambda _: answer
        case = replace(ONE_PERIOD, periods=(Period("Shut", 0.0, (), ()), *ONE_PERIOD.periods))
        with ThreadPoolExecutor() as pool:
            outcome = pool.submit(solve_with_gams, case, "sbb").result()
        assert outcome.networks[0] == Network((), "sbb")
        assert units(outcome)[1:] == BEST


def test_auto_makes_only_a_few_starts(gams):
    gams.solver = lambda _: cheap()
    outcome = solve_with_gams(ONE_PERIOD, "auto", starts=[NO_RECOVERY.network])
    assert sorted(attempt.start[:9] for attempt in outcome.attempts) == ["appendix,"] * 2 + ["built-in ", "warm-up 1"]
    assert not outcome.ran_out_of_time
    (easier,) = (job.solver_options for job in gams.jobs if "mipreslim" in job.solver_options)
    assert float(easier["epsmip"]) > 1e6


def test_no_time_is_not_called_infeasible(gams):
    (note,) = solve_with_gams(ONE_PERIOD, "dicopt", time_limit=0).notes
    assert re.search(r"no time for (\d+) of the \1 starts", note) and "a longer --time-limit" in note


def test_every_obstacle_is_named_with_its_remedy(gams):
    gams.live = False
    gams.licence = replace(gams.licence, kind="demo", bundled=True, expiry=date(2020, 1, 31))
    del gams.solvers["DICOPT"]
    expired, large, missing = refusal(LARGE, "dicopt")
    assert "expired on 2020-01-31" in expired and "python -m gamspy install license" in expired
    assert "too large for the demo licence" in large
    assert "python -m gamspy install solver dicopt" in missing
    gams.solvers["DICOPT"] = ["MINLP"]
    assert solve_with_gams(LARGE, "auto").notes == (f"GAMS was not used. {expired} {large}",)


def test_a_live_demo_is_refused_a_large_model_before_any_solve(gams):
    gams.licence = replace(gams.licence, kind="demo")
    assert solve_with_gams(example_case(1), "dicopt", time_limit=0).networks == (None,) * 3
    (problem,) = refusal(LARGE, "dicopt")
    assert "too large for the demo licence" in problem and gams.jobs == []


def test_gams_that_does_not_start_for_an_unknown_reason(gams):
    gams.live = False
    (problem,) = refusal(ONE_PERIOD, "dicopt")
    assert problem.startswith("GAMS does not start") and "expired" not in problem


def test_a_licence_file_that_is_missing(gams, tmp_path):
    gams.live, gams.licence = False, replace(gams.licence, path=tmp_path / "gone.txt", kind="unreadable")
    assert "gone.txt does not exist" in refusal(ONE_PERIOD, "dicopt")[0]


@pytest.mark.parametrize(("solver", "told"), [("dicpot", "Did you mean dicopt?"), ("conopt", "not a GAMS solver for")])
def test_a_solver_that_is_unknown(gams, solver, told):
    assert told in refusal(ONE_PERIOD, solver)[0]


def test_auto_leaves_out_a_model_that_it_could_not_hold_to_its_time(gams):
    (note,) = solve_with_gams(replace(LARGE, settings=replace(LARGE.settings, stages=100)), "auto").notes
    assert "--solver dicopt" in note and gams.engines == []
