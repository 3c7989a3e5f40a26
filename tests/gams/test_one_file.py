"""The export as one file: each of NEOS's rules. test_program.py puts it through the checks of the two-file export."""

import re

import pytest

from gamshen._cli import main
from gamshen._gams.export import export_case
from gamshen._paper.examples import example_case

from ..model.cases import ONE_PERIOD, PUBLISHED, one_period_levels
from ..model.harness import program
from ..model.harness.parser import parse_file
from ..model.harness.problem import Instance
from ..model.harness.runs import finding, run

MODELS = ("hen", "warm", "lean")


@pytest.fixture
def one_file(tmp_path, monkeypatch):
    """It is run in an empty folder."""
    (tmp_path / "job").mkdir()
    monkeypatch.chdir(tmp_path / "job")
    (path,) = export_case(ONE_PERIOD, tmp_path, one_file=True)
    return path


def code(path):
    return "\n".join(line for line in path.read_text(encoding="utf-8").splitlines() if not line.startswith("*"))


def test_the_command_writes_one_file_which_includes_and_echoes_nothing(tmp_path, capsys):
    assert main(["export", str(program.GMS.parent / "data" / "example1.xlsx"), str(tmp_path), "--one-file"]) == 0
    (path,) = tmp_path.iterdir()
    assert path.name == "example1.gms" and str(path) in capsys.readouterr().out
    assert set(re.findall(r"^\$(if exist|\w+)", code(path), re.MULTILINE)) == {"onEmpty", "if exist"}
    assert parse_file(path)[1] == {} and "Set p" in code(path) and "p1, p2, p3" in code(path)


def test_it_is_the_same_model_but_for_its_options_and_its_gdx_file(one_file, tmp_path):
    whole, parts = parse_file(one_file)[0], parse_file(export_case(ONE_PERIOD, tmp_path / "two")[0])[0]

    def names(statements, others):
        own = (one for one in statements if one not in others)
        return [getattr(one, "name", None) or getattr(one, "file_name", None) or one.target.attribute for one in own]

    assert names(whole, parts) == ["seconds_in_all", "example1.gdx"]
    assert names(parts, whole) == ["optfile", "optfile", "seconds_in_all"]


@pytest.mark.parametrize(("is_there", "numbers"), [(False, [0, 0, 0]), (True, [1, 1, 0])])
def test_it_needs_no_options_file_and_uses_the_one_that_can_be_sent(one_file, is_there, numbers):
    if is_there:
        (one_file.parent / "job" / "dicopt.opt").write_text("stop 0\n")
    machine = run(one_file, finding(ONE_PERIOD, [PUBLISHED]))
    assert [machine.symbols[model].value("optfile") for model in MODELS] == numbers


def test_a_warm_ups_units_are_settled_without_dicopts_options_and_then_set_free(one_file):
    binaries = {}

    def answer(machine, model):
        if model not in binaries or (model == "warm" and "lean" in binaries):
            bounds = {key: (v.lower, v.upper) for key, v in Instance(machine, model).variables().items() if v.is_binary}
            binaries["later" if model in binaries else model] = bounds
        machine.seconds += 1000 * ("later" in binaries)
        return one_period_levels(cheap=True)

    run(one_file, answer)
    assert binaries["lean"] == {key: (one_period_levels(cheap=True)[key],) * 2 for key in binaries["warm"]}
    assert binaries["later"] == binaries["warm"] != binaries["lean"]


def test_the_gdx_file_holds_the_results_and_the_listing_shows_them(one_file):
    machine = run(one_file, finding(ONE_PERIOD, [PUBLISHED]))
    symbols = machine.unloaded["example1.gdx"]
    assert symbols["exchangers"][2]["p1", "h1", "c1", "k1", "duty_kw"] == 600
    assert symbols["thin_p"][2]["p1", "h1"] == 650
    assert {"summary", "exchangers", "heaters", "coolers"} <= machine.displayed.keys()


def test_it_ends_within_five_minutes_and_every_period_has_its_share(tmp_path):
    """The solver always finds something, takes all the time that it is given, and needs a second to start."""
    spent = {}

    def answer(machine, model):
        seconds = machine.symbols[model].value("reslim") + 1
        period = machine.symbols["deadline"].value("")
        machine.seconds, spent[period] = machine.seconds + seconds, spent.get(period, 0) + seconds
        return {("tac", ()): 1.0}

    machine = run(export_case(example_case(3), tmp_path, one_file=True)[0], answer)
    assert machine.seconds < 270 and machine.unloaded
    assert list(spent.values()) == pytest.approx([60] * 4, abs=3)


def test_the_solver_is_one_word_to_change_and_no_subsolver_is_named(one_file):
    statements = [line for line in code(one_file).lower().splitlines() if not line.startswith("$if exist")]
    assert [line for line in statements if re.search("dicopt|cplex|conopt", line)] == ["option minlp = dicopt;"]
    one_file.write_text(one_file.read_text(encoding="utf-8").replace("= dicopt;", "= sbb;"), encoding="utf-8")
    machine = run(one_file, finding(ONE_PERIOD, [PUBLISHED]))
    assert machine.options["minlp"] == "sbb" and machine.unloaded["example1.gdx"]["unsolved"][2] == {}


def test_it_warns_that_a_job_is_not_confidential(one_file):
    assert "not confidential" in "".join(one_file.read_text(encoding="utf-8").splitlines()[:6])
