import inspect
import threading
from dataclasses import replace

import pytest

import gamshen
from gamshen._cli import parser

from .build import plant, save, stream

PAIR = [stream("H", 500, 400), stream("C", 350, 450)]

# What has been released. Programs rely on it: add to these, and never take away.
FUNCTIONS = {
    "solve": dict(method=None, solver="auto", timesharing=True, time_limit=None, seed=0, jobs=None, quiet=False)
    | dict(flexibility=None, alternatives=False, series_branches=False)
    | dict(start=None, nlp=None, mip=None, gams_files=None, extend=None),
    "compare": dict(method=None, solver="auto", timesharing=True, time_limit=None, seed=0, jobs=None, quiet=False)
    | dict(flexibility=None, alternatives=False, series_branches=False),
    "rate": dict(timesharing=None, alternative=None, changeovers=None, gdx=None, quiet=False),
    "template": dict(example=None, source=None),
    "check": dict(emat=None, sweep=None, heat_pump=False),
    "flex": dict(quiet=False),
    "tables": {},
}
CLASSES = (
    "Result Check Flexibility Comparison Scenario GamshenError InputError InfeasibleError SolverError GamshenWarning"
)
RESULT = (
    "tac capital_cost operating_cost total_area notes interrupted summary units devices periods operation "
    "to_dict to_json to_excel figures save_plots alternatives "
    "changeovers fixed_tac fewer_changeovers data_sheets projects pipes valves valve_moves curves"
)
COMMANDS = [
    "solve c -o r --json j --plots p --method joint --no-timesharing --solver s --time-limit 1 --seed 1 --jobs 1 -q",
    "solve c --output r --quiet",
    "solve c --flexibility 1 --alternatives --series-branches --start builtin --nlp n --mip m --gams-files d",
    "rate c -o r --json j --plots p --no-timesharing --quiet --alternative 5",
    "template f --example 3",
    "template f --example retrofit --from s",
    "check c --emat 10 --json j --plots p",
    "flex c -o r --json j --plots p --quiet",
    "compare c -o r --json j --plots p --method joint --no-timesharing --solver s --time-limit 1 --seed 1 --jobs 1 -q",
    "compare c --flexibility 1 --alternatives --series-branches",
    "check c --sweep 2:14:2 --heat-pump",
    "rate c --changeovers 1 --gdx g",
    "export c d --one-file",
    "reproduce -o r",
    "export c d",
    "doctor",
]


def test_everything_released_is_still_there():
    assert {*FUNCTIONS, *CLASSES.split(), "__version__"} == set(gamshen.__all__)
    assert set(RESULT.split()) == {name for name in dir(gamshen.Result) if not name.startswith("_")}
    for name, defaults in FUNCTIONS.items():
        parameters = inspect.signature(getattr(gamshen, name)).parameters
        assert {key: parameters[key].default for key in defaults} == defaults
    assert [next(iter(inspect.signature(f).parameters)) for f in (gamshen.solve, gamshen.rate)] == ["workbook"] * 2
    assert [parser().parse_args(line.split()).command for line in COMMANDS] == [line.split()[0] for line in COMMANDS]


def test_solve_write_and_rate_again(tmp_path):
    result = gamshen.solve(gamshen.template(tmp_path / "case.xlsx", example=1), solver="builtin")
    assert result.devices["area"].sum() == pytest.approx(result.total_area)
    assert gamshen.rate(result.to_excel(tmp_path / "result.xlsx")).tac == pytest.approx(result.tac)
    with pytest.raises(gamshen.InputError):
        result.to_excel(tmp_path / "case.xlsx")


def test_dataframes_do_in_place_of_a_file(tmp_path):
    case = gamshen.tables(save(plant(PAIR), tmp_path / "case.xlsx"))
    assert gamshen.solve(case, solver="builtin").tac == pytest.approx(500)
    # C can then reach only 440 K.
    case["Settings"].loc[case["Settings"]["Setting"].str.startswith("EMAT"), "Value"] = 60
    assert gamshen.check(case).hot_utility == gamshen.check(case["Streams"], emat=60).hot_utility == pytest.approx(100)
    result = gamshen.solve(case, solver="builtin")
    assert result.periods["hot_utility"][0] == pytest.approx(100)
    assert gamshen.rate(result.to_excel(tmp_path / "result.xlsx")).tac == pytest.approx(result.tac)


def test_every_solve_names_the_placeholders_that_are_left(tmp_path):
    streams = gamshen.tables(save(plant(PAIR), tmp_path / "case.xlsx"))["Streams"]
    path = gamshen.template(tmp_path / "new.xlsx", source=streams)
    with pytest.warns(gamshen.GamshenWarning, match="placeholders.*EMAT"):
        gamshen.solve(path, solver="builtin")


def test_doubtful_input_warns_at_the_callers_line(tmp_path):
    path = save(plant([replace(PAIR[0], h=500.0), PAIR[1]]), tmp_path / "case.xlsx")
    with pytest.warns(gamshen.GamshenWarning) as caught:
        result = gamshen.solve(path, solver="builtin")
    assert any("500" in str(warning.message) for warning in caught)
    assert caught[0].filename == __file__
    assert str(caught[0].message) in result.notes


def test_bad_options_come_together():
    with pytest.raises(gamshen.InputError) as caught:
        gamshen.solve("case.xlsx", method="best", seed=1.5, time_limit="soon")
    assert len(caught.value.problems) == 3


@pytest.mark.parametrize("options", [{}, dict(solver="builtin"), dict(method="joint"), dict(solver="dicopt", extend=1)])
def test_an_extension_that_would_be_ignored_is_refused(options):
    with pytest.raises(gamshen.InputError, match="extend"):
        gamshen.solve("case.xlsx", **dict(extend=print) | options)


def test_solving_off_the_main_thread_and_with_next_to_no_time(tmp_path):
    path, results = save(plant(PAIR), tmp_path / "case.xlsx"), []
    options = dict(method="joint", solver="builtin", time_limit=1e-6)
    thread = threading.Thread(target=lambda: results.append(gamshen.solve(path, **options)))
    thread.start()
    thread.join()
    assert results[0].to_dict()["periods"][0]["units"]
