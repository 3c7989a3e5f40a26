"""Real GAMS. Those that solve run wherever a licence is live, and skip with the reason elsewhere."""

import re
import signal
import subprocess
import tempfile
from functools import cache
from pathlib import Path

import gamspy as gp
import pytest
from gamspy._execution import socket_engine

import gamshen
from gamshen._core.rating import rate_network
from gamshen._errors import SolverError
from gamshen._gams.export import export_case
from gamshen._gams.job import Solver
from gamshen._gams.licence import find_licence
from gamshen._gams.route import check_solver, solve_with_gams
from gamshen._gams.session import Interruption
from gamshen._options import Options
from gamshen._paper.examples import example_case
from gamshen._studies.solve import synthesize

SECONDS = 20
EXAMPLE_1 = Path(__file__).parents[2] / "data" / "example1.xlsx"


@cache
def obstacle(solver):
    try:
        check_solver(example_case(1), Solver(solver), Interruption())
    except SolverError as error:
        return " ".join(error.problems)
    return None


def needs(solver):
    if reason := obstacle(solver):
        pytest.skip(reason)


def test_asking_gams_leaves_nothing_behind(monkeypatch, tmp_path, capfd):
    """With or without a licence."""
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    handler, started, launch = signal.getsignal(signal.SIGINT), [], subprocess.Popen

    def watched(*args, **kwargs):
        started.append(launch(*args, **kwargs))
        return started[-1]

    monkeypatch.setattr(socket_engine.subprocess, "Popen", watched)
    obstacle.__wrapped__("dicopt")
    assert started and all(process.returncode is not None for process in started)
    assert list(tmp_path.iterdir()) == []
    assert signal.getsignal(signal.SIGINT) is handler
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize("example", [1, 2, 3])
def test_dicopt_solves_the_example(example):
    needs("dicopt")
    case = example_case(example)
    outcome = solve_with_gams(case, "dicopt", time_limit=SECONDS)
    assert None not in outcome.networks, outcome.notes
    for period, network in zip(case.periods, outcome.networks, strict=True):
        assert network.solver == "dicopt"
        assert rate_network(case, period, network, "paper").violations == ()


@pytest.mark.parametrize("solver", ["dicopt", "sbb"])
def test_a_start_at_the_builtin_network_is_not_lost(solver):
    needs(solver)
    case = example_case(1)
    known = synthesize(case, Options(solver="builtin")).design.networks
    outcome = solve_with_gams(case, solver, starts=[rated.network for rated in known], time_limit=SECONDS)
    assert None not in outcome.networks, outcome.notes
    for rated, network in zip(known, outcome.networks, strict=True):
        assert rate_network(case, rated.period, network, "paper").tac <= rated.tac * 1.01


def run_gams(program, folder, *options):
    """Run a plain program with gamspy's own GAMS, and give its listing."""
    needs("dicopt")
    licence = find_licence()
    if licence.kind not in ("demo", "community"):
        pytest.skip("A gamspy licence need not cover plain GAMS files.")
    command = [Path(gp.get_option("GAMS_SYSDIR"), "gams"), program, f"license={licence.path}", "logOption=0", *options]
    code = subprocess.run(command, cwd=folder, check=False).returncode
    if code == 7:
        pytest.skip("The licence does not cover plain GAMS files.")
    listing = (folder / f"{program.stem}.lst").read_text(errors="replace")
    assert code == 0, [line for line in listing.splitlines() if line.startswith("****")]
    return listing


@pytest.mark.parametrize("one_file", [False, True], ids=["two files", "one file"])
def test_the_round_trip_through_gams(tmp_path, one_file):
    """Export, run, and rate the GDX file. The one file is run with echo and put files barred, as on a server."""
    paths = export_case(example_case(1), tmp_path / "elsewhere", one_file=one_file)
    text = paths[-1].read_text(encoding="utf-8")
    paths[-1].write_text(re.sub(r"(seconds_in_all / )\w+", rf"\g<1>{SECONDS}", text), encoding="utf-8")
    listing = run_gams(paths[0], tmp_path, "execMode=4" if one_file else "gdx=example1.gdx")
    assert "PARAMETER exchangers" in listing and "SET unsolved" not in listing
    document = gamshen.rate(EXAMPLE_1, gdx=tmp_path / "example1.gdx").to_dict()
    assert document["lower_bound"] <= document["tac"]
    assert [row["period"] for row in document["gams"]["costs"]] == ["Period 1", "Period 2", "Period 3"]
    assert all(row["tac"] <= row["gams_tac"] * 1.001 for row in document["gams"]["costs"])
