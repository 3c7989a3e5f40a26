"""Where GAMS has no build, as on Windows on ARM, gamspy is not installed. Here it is hidden from Python instead."""

import platform
import sys

import pytest

from gamshen._errors import SolverError
from gamshen._gams.doctor import doctor_text
from gamshen._gams.export import export_case
from gamshen._options import Options
from gamshen._studies.solve import synthesize

from ..build import plant, stream

CASE = plant([stream("H", 450, 330), stream("C", 350, 470)])
WHY = "gamspy is not installed: GAMS has no build for Windows on ARM"


@pytest.fixture(autouse=True)
def _windows_on_arm(monkeypatch):
    for name in ("gamspy", "gamspy_base"):
        monkeypatch.setitem(sys.modules, name, None)
    monkeypatch.setattr(platform, "system", lambda: "Windows")
    monkeypatch.setattr(platform, "machine", lambda: "ARM64")


def test_auto_goes_on_with_the_builtin_solver():
    study = synthesize(CASE, Options(solver="auto", jobs=1))
    assert study.design.networks[0].network.solver == "builtin"
    assert [note for note in study.notes if note.startswith(f"GAMS was not used. {WHY}")]


def test_a_named_solver_and_the_doctor_say_why():
    with pytest.raises(SolverError, match=WHY):
        synthesize(CASE, Options(solver="dicopt"))
    text = " ".join(doctor_text().split())
    assert "Built-in solver: runs" in text and WHY in text and "uses the built-in solver alone" in text


def test_elsewhere_it_says_how_to_install_gamspy(monkeypatch):
    monkeypatch.setattr(platform, "system", lambda: "Linux")
    with pytest.raises(SolverError, match="pip install --upgrade gamspy"):
        synthesize(CASE, Options(solver="dicopt"))


def test_export_needs_no_gamspy(tmp_path):
    data, model = export_case(CASE, tmp_path)
    assert "p1.h1 450" in data.read_text(encoding="utf-8") and "eq04_cost" in model.read_text(encoding="utf-8")
