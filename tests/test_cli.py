import errno
import io
import json
import os
import shutil
import signal
import subprocess
import sys
import tomllib
from dataclasses import replace
from pathlib import Path

import pytest
from packaging.requirements import Requirement

import gamshen
from gamshen._cli import main
from gamshen._core.case import Amount, Deviation
from gamshen._search.evolution import annealing

from .build import plant, save, stream
from .generate import random_case

PAIR = [stream("H", 500, 400), stream("C", 350, 450)]


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    save(plant(PAIR), tmp_path / "plant.xlsx")
    return tmp_path


def files():
    return {path.as_posix(): path.read_bytes() for path in Path().rglob("*") if path.is_file()}


def python(code, **environment):
    environment = os.environ | {"PYTHONPATH": str(Path(gamshen.__file__).parents[1])} | environment
    run = subprocess.run([sys.executable, "-c", code], capture_output=True, encoding="utf-8", env=environment)
    assert run.returncode == 0, run.stderr
    return run.stdout


def test_solve_writes_everything_and_leaves_the_case_alone(capsys):
    before = files()
    assert main(["solve", "plant.xlsx", "--solver", "builtin", "--json", "r.json", "--plots", "a/b"]) == 0
    after = files()
    assert after["plant.xlsx"] == before["plant.xlsx"]
    assert {"plant_result.xlsx", "a/b/costs.svg", "a/b/costs.png"} <= set(after)
    assert json.loads(after["r.json"])["tac"] == pytest.approx(500)
    out, err = capsys.readouterr()
    assert "Wrote plant_result.xlsx" in out
    (note,) = err.splitlines()
    assert note.startswith("Note: ") and "--method joint" in note


def test_a_result_can_be_rated_again_quietly(capsys):
    assert main(["solve", "plant.xlsx", "--solver", "builtin", "--method", "joint", "-o", "r.xlsx", "--quiet"]) == 0
    assert main(["rate", "r.xlsx", "--json", "r.json", "--quiet"]) == 0
    assert capsys.readouterr().out == ""
    assert json.loads(Path("r.json").read_text())["tac"] == pytest.approx(500)


def test_a_flexible_result_has_its_index_when_it_is_read_back(folder):
    drift = Deviation("C", "F", Amount(0), Amount(0.1, is_share=True))
    save(replace(plant(PAIR[1:]), uncertainty=(drift,)), folder / "plant.xlsx")
    assert main(["solve", "plant.xlsx", "--flexibility", "2", "-o", "r.xlsx", "--quiet"]) == 0
    assert main(["flex", "r.xlsx", "--json", "f.json", "--quiet"]) == 0
    assert json.loads(Path("f.json").read_text())["index"] == pytest.approx(2, rel=0.01)
    assert Path("r_flex.xlsx").exists()


@pytest.mark.parametrize(
    ("arguments", "complaint"),
    [
        ("solve missing.xlsx", "missing.xlsx"),
        ("solve plant.xlsx -o plant.xlsx", "would overwrite"),
        ("solve plant.xlsx --json plant.xlsx", "would overwrite"),
        ("solve plant.xlsx -o r.xlsx --json r.xlsx", "would overwrite"),
        ("solve plant.xlsx -o nowhere/r.xlsx", "no folder"),
        ("solve plant.xlsx -o r.csv", "must end in .xlsx"),
        ("solve plant.xlsx --plots plant.xlsx", "give a folder"),
        ("solve plant.xlsx --time-limit nan", "time limit"),
        ("solve plant.xlsx --seed -1", "seed"),
        ("solve plant.xlsx --jobs 0", "jobs"),
        ("solve plant.xlsx --method joint --solver dicopt", "built-in solver"),
        ("solve plant.xlsx --flexibility 0", "index above 0"),
        ("solve plant.xlsx --flexibility 1 --alternatives", "one of the two"),
        ("solve plant.xlsx --alternatives --method paper", "--alternatives needs method joint"),
        ("solve plant.xlsx --series-branches --solver dicopt", "--series-branches needs method joint"),
        ("solve plant.xlsx --start builtin", "--start is for a GAMS solver"),
        ("solve plant.xlsx --solver builtin --gams-files kept", "--gams-files is for a GAMS solver"),
        ("solve plant.xlsx --solver dicopt --nlp a;b", "NLP subsolver"),
        ("check plant.xlsx --json plant.xlsx", "would overwrite"),
        ("flex plant.xlsx -o plant.xlsx", "would overwrite"),
        ("rate plant.xlsx", "Network"),
        ("template plant.xlsx", "already exists"),
    ],
)
def test_bad_usage_is_refused_before_any_search(arguments, complaint, capsys, monkeypatch):
    monkeypatch.delattr(annealing.Anneal, "run")
    before = files()
    assert main(arguments.split()) == 2
    out, err = capsys.readouterr()
    assert complaint in err
    assert (out, files()) == ("", before)


def test_an_impossible_case_leaves_an_earlier_result_whole(capsys, folder):
    save(plant([stream("C", 350, 900)]), folder / "plant.xlsx")
    Path("plant_result.xlsx").write_bytes(b"earlier")
    assert main(["solve", "plant.xlsx"]) == main(["check", "plant.xlsx"]) == 3
    assert "900 K" in capsys.readouterr().err
    assert Path("plant_result.xlsx").read_bytes() == b"earlier"


def test_a_named_solver_never_falls_back(capsys):
    assert main(["solve", "plant.xlsx", "--solver", "nosuchsolver"]) == 4
    assert "nosuchsolver" in capsys.readouterr().err.lower()
    assert list(files()) == ["plant.xlsx"]


@pytest.mark.parametrize("method", ["paper", "joint"])
def test_ctrl_c_writes_the_best_design_so_far(method, folder, monkeypatch):
    save(random_case(0, streams=6, periods=2), folder / "plant.xlsx")
    handler, admitted = signal.getsignal(signal.SIGINT), []

    def update(_, label, share, cost):
        admitted.append(cost)
        if cost and label == {"paper": "Each period", "joint": "All periods"}[method] and None not in admitted[-2:]:
            monkeypatch.setattr("gamshen._progress.TerminalProgress.update", lambda *_: None)
            signal.raise_signal(signal.SIGINT)

    monkeypatch.setattr("gamshen._progress.TerminalProgress.update", update)
    arguments = f"solve plant.xlsx --solver builtin --method {method} --time-limit 3600 --json r.json"
    assert main(arguments.split()) == 130
    assert json.loads(Path("r.json").read_text())["method"] == method
    assert Path("plant_result.xlsx").exists()
    assert signal.getsignal(signal.SIGINT) is handler


def test_a_terminal_gets_a_bar_with_the_best_cost(monkeypatch):
    terminal = io.StringIO()
    terminal.isatty = lambda: True
    monkeypatch.setattr(sys, "stderr", terminal)
    assert main(["solve", "plant.xlsx", "--solver", "builtin"]) == 0
    assert "best 500 $/yr" in terminal.getvalue()


@pytest.mark.parametrize("number", [errno.EPIPE, errno.EINVAL], ids=["posix", "windows"])
def test_a_closed_pipe_loses_no_result(number, folder, monkeypatch):
    class ClosedPipe(io.FileIO):
        def write(self, data):
            if os.path.samestat(os.fstat(self.fileno()), os.stat(self.name)):
                raise OSError(number, os.strerror(number))
            return super().write(data)

    save(plant([replace(PAIR[0], h=500.0), PAIR[1]]), folder / "plant.xlsx")
    with io.TextIOWrapper(ClosedPipe("out", "w")) as out, io.TextIOWrapper(ClosedPipe("err", "w")) as err:
        monkeypatch.setattr(sys, "stdout", out)
        monkeypatch.setattr(sys, "stderr", err)
        assert main(["solve", "plant.xlsx", "--solver", "builtin"]) == 0
    assert Path("plant_result.xlsx").exists()


def test_redirected_output_is_utf_8_whatever_the_code_page(folder):
    save(plant([stream("蒸気", 500, 400), PAIR[1]]), folder / "plant.xlsx")
    code = (
        "import sys, gamshen._cli as c; sys.stdout.reconfigure(encoding='cp1252'); "
        "sys.argv[1:] = ['check', 'plant.xlsx']; c.run()"
    )
    assert "蒸気" in python(code, PYTHONIOENCODING="")


@pytest.mark.parametrize(
    ("system", "machine", "has_gamspy", "newest_numba"),
    [
        ("linux", "x86_64", True, True),
        ("win32", "AMD64", True, True),
        ("win32", "ARM64", False, True),
        ("darwin", "arm64", True, True),
        ("darwin", "x86_64", True, False),
    ],
)
def test_each_system_is_asked_only_for_what_has_wheels(system, machine, has_gamspy, newest_numba):
    project = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    listed = map(Requirement, project["dependencies"] + project["optional-dependencies"]["test"])
    there = {"sys_platform": system, "platform_machine": machine}
    needed = [r for r in listed if not r.marker or r.marker.evaluate(there)]
    assert any(r.name.startswith("gamspy") for r in needed) == has_gamspy
    allowed = [all(v in r.specifier for r in needed if r.name == "numba") for v in ("0.62.1", "0.63.0", "0.99")]
    assert allowed == [True, newest_numba, False]


def test_help_imports_nothing_heavy():
    code = "import sys, gamshen._cli as c; c.parser().format_help(); print(*sys.modules)"
    assert not {"pandas", "numba", "numpy", "openpyxl", "scipy", "matplotlib", "gamspy"} & set(python(code).split())


def test_solving_imports_neither_pandas_nor_gamspy_and_compiles_only_once():
    main(["solve", "plant.xlsx", "--solver", "builtin"])
    code = (
        "import sys, gamshen._cli as c; sys.stderr = sys.stdout; "
        "c.main(['solve', 'plant.xlsx', '--solver', 'builtin']); print(*sys.modules)"
    )
    assert not {"pandas", "gamspy", "matplotlib.pyplot", "Compiling"} & set(python(code).split())


def test_the_cache_steps_aside_from_a_folder_that_cannot_be_made(folder):
    code = "from gamshen._search.cache import cache_directory; print(cache_directory())"
    assert Path(python(code, GAMSHEN_CACHE_DIR=str(folder)).strip()).parent == folder
    other = Path(python(code, GAMSHEN_CACHE_DIR=str(folder / "plant.xlsx" / "cache")).strip())
    assert other.is_dir()
    assert Path(annealing.__file__).parents[1] not in other.parents


def test_the_installed_command_runs():
    command = shutil.which("gamshen", path=Path(sys.executable).parent) or pytest.skip("gamshen is not installed")
    run = subprocess.run([command, "check", "plant.xlsx"], capture_output=True, text=True, check=True)
    assert "2 streams" in run.stdout
