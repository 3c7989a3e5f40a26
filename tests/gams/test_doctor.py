"""The doctor, and what is read from a licence. The licence files here are mock-ups that GAMS never sees."""

import os
import subprocess
import sys
from dataclasses import replace
from datetime import date

import gamspy as gp
import pytest
from gamspy import ModelStatus, SolveStatus

from gamshen._gams.doctor import TRIAL_CASE, doctor_text
from gamshen._gams.licence import find_licence

from ..model.cases import REFUSED, levels_of, rated
from ..model.harness.double import Answer


def mock_up(path, kind, issued, term, sign="+"):
    """Only the fields for the kind, the date and the term are filled."""
    path.write_text(f"{'Secret Ltd':_<48}{issued}{sign}\n\n{kind}\n{term}\n")
    return path


@pytest.fixture
def chosen_licence():
    earlier = gp.get_option("LICENSE_PATH")
    yield lambda path: gp.set_options({"LICENSE_PATH": str(path)})
    gp.set_options({"LICENSE_PATH": earlier})


@pytest.mark.parametrize(
    ("fields", "kind", "expiry"),
    [
        (("00", "200101", "05"), "demo", date(2020, 6, 29)),
        (("05", "200101", "0C"), "community", date(2021, 1, 25)),
        (("05______00", "200101", "C0", "|"), "demo", None),
        (("08", "200101", "C0"), "other", None),
        (("08", "200101", "C0", "+0001A"), "academic", None),
        (("08", "200101", "C0\nFREEPERSONAL"), "personal", None),
        (("08", "no day", "05"), "unreadable", None),
    ],
)
def test_kind_and_term(tmp_path, chosen_licence, fields, kind, expiry):
    chosen_licence(mock_up(tmp_path / "mock.txt", *fields))
    licence = find_licence()
    assert (licence.kind, licence.expiry, licence.has_expired) == (kind, expiry, expiry is not None)


def test_the_licence_found_is_the_one_that_gamspy_uses():
    assert find_licence().path.samefile(gp.utils._get_license_path(gp.get_option("GAMS_SYSDIR")))


@pytest.mark.parametrize(("solvers", "told"), [("SBB", "DICOPT is not installed"), ("DICOPT", "expired on 2020-06-29")])
def test_auto_leaves_gams_out_without_importing_gamspy(tmp_path, solvers, told):
    script = (
        "import sys; from gamshen._gams.route import solve_with_gams;"
        "from gamshen._paper.examples import example_case;"
        "print(*solve_with_gams(example_case(1), 'auto').notes, {'gamspy', 'pandas', 'scipy'} & set(sys.modules))"
    )
    (tmp_path / "gmscmpun.txt").write_text(f"{solvers} 11 5 XX 1 0 2 MINLP")
    licence = mock_up(tmp_path / "mock.txt", "08", "200101", "05")
    environment = os.environ | {"GAMSPY_LICENSE_PATH": str(licence), "GAMSPY_GAMS_SYSDIR": str(tmp_path)}
    run = subprocess.run([sys.executable, "-c", script], env=environment, capture_output=True, text=True, check=True)
    (line,) = run.stdout.splitlines()
    assert line.startswith("GAMS was not used.") and told in line and line.endswith(" set()")


def test_without_a_licence_it_says_what_to_type_and_nothing_of_the_licence(gams):
    gams.live, gams.licence = False, replace(gams.licence, bundled=True, expiry=date(2020, 1, 31))
    del gams.solvers["DICOPT"]
    text = doctor_text()
    for expected in (
        "Built-in solver: runs",
        "GAMS: does not run",
        "2020-01-31",
        "`python -m gamspy install license <access code>`",
        "`python -m gamspy install solver dicopt`",
        "uses the built-in solver alone",
    ):
        assert expected in text
    secrets = [line.strip()[:20] for line in gams.licence.path.read_text(encoding="utf-8").splitlines()]
    assert [secret for secret in secrets if len(secret) == 20 and secret in text] == []


@pytest.mark.usefixtures("two_starts")
def test_each_solver_is_judged_by_a_trial(gams):
    answer = Answer(levels_of(TRIAL_CASE, rated(TRIAL_CASE, ("H", "Water", 2, 1200.0), ("Steam", "C", 0, 1200.0))))
    gams.solver = lambda job: REFUSED if job.solver == "dicopt" else answer
    text = doctor_text()
    for expected in ("GAMS: runs", "DICOPT: does not run", "does not cover DICOPT", "SBB: runs", "solver alone"):
        assert expected in text
    assert "CONVERT" not in text
    assert "CONOPT, the NLP subsolver: runs" in text and "CPLEX, the MIP subsolver: runs" in text


@pytest.mark.usefixtures("two_starts")
def test_a_subsolver_is_judged_by_itself_and_a_slow_solver_is_not_broken(gams):
    gams.solvers["HIGHS"] = ["MIP"]
    slow = Answer({}, ModelStatus.NoSolutionReturned, SolveStatus.ResourceInterrupt)
    gams.solver = lambda job: REFUSED if job.solver == "cplex" else slow
    text = " ".join(doctor_text().split())
    assert "CPLEX, the MIP subsolver: does not run The licence does not cover it." in text
    assert "These run: highs. Choose one with --mip." in text
    assert "DICOPT: runs Nothing refused it, but a two-stream trial ran out of its 5 s" in text
