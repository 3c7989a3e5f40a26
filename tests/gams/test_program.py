"""The plain GAMS program: it is the gamspy model, it passes the compiler's checks, and it reports what was solved."""

from dataclasses import replace

import pytest
from lark import UnexpectedInput

from gamshen._core.case import Period
from gamshen._errors import InputError
from gamshen._gams.export import export_case
from gamshen._gams.strategy import WARM_UPS, WarmUp
from gamshen._paper.examples import example_case

from ..model.cases import (
    NO_RECOVERY,
    ONE_PERIOD,
    REAL_PLANT,
    STEAM,
    WATER,
    cold,
    hot,
    levels_of,
    one_period_levels,
    plant,
    rated,
)
from ..model.harness import program, syntax, trees
from ..model.harness.machine import GamsError
from ..model.harness.parser import parse_file
from ..model.harness.problem import Instance, period_problem
from ..model.harness.runs import run

REGENERATE = "run: python -m tests.model.harness.program"


@pytest.fixture(params=[False, True], ids=["two files", "one file"])
def export(request):
    """Either form of export. It gives the file to run, and the file that holds the model."""

    def files(case, folder):
        paths = export_case(case, folder, one_file=request.param)
        return paths[0], paths[-1]

    return files


def test_the_packaged_model_has_not_drifted():
    assert program.PACKAGED.read_text(encoding="utf-8") == program.model_text(), REGENERATE


def test_the_examples_have_not_drifted(tmp_path):
    fresh = {path.name: path.read_text(encoding="utf-8") for path in program.write_examples(tmp_path)}
    assert len(fresh) == 4
    assert {name: (program.GMS / name).read_text(encoding="utf-8") for name in fresh} == fresh, REGENERATE


def flattened(statements):
    for statement in statements:
        yield from flattened(statement.statements) if isinstance(statement, syntax.Block) else [statement]


def test_the_text_means_what_gamspys_trees_mean():
    """Read with GAMS's precedence, every equation and assignment comes out as the tree that gamspy printed."""
    with period_problem(ONE_PERIOD, ONE_PERIOD.periods[0]) as problem:
        problem.model.warm_up_models  # noqa: B018
        problem.model.start_warm_up(WARM_UPS[0])
        problem.model.hand_over()
        built = [trees.statement(node) for node, _ in problem.engine.statements]
    written = set(flattened(parse_file(program.PACKAGED)[0]))
    missing = [one for one in built if not isinstance(one, syntax.Declaration) and one not in written]
    assert [one.target.name for one in missing] == [f"warm_{name}" for name in WarmUp._fields]


def snapshot(instance):
    variables = instance.variables()
    rows = instance.rows({key: 20.0 + place for place, key in enumerate(variables)})
    numbers = {(*key, n): float(x) for key, variable in variables.items() for n, x in enumerate(variable)}
    return numbers | {(row.name, row.key, row.sense): row.left - row.right for row in rows}


def test_every_warm_up_of_a_real_plant_is_the_gamspy_instance_from_any_folder(export, tmp_path, monkeypatch):
    path, _ = export(REAL_PLANT, tmp_path / "elsewhere")
    monkeypatch.chdir(tmp_path)
    seen = []
    run(path, lambda machine, model: seen.append(snapshot(Instance(machine, model))) if model == "warm" else None)
    with period_problem(REAL_PLANT, REAL_PLANT.periods[0]) as problem:
        easier, _ = problem.model.warm_up_models
        for setting, written in zip(WARM_UPS, seen, strict=True):
            problem.model.start_warm_up(setting)
            assert written == pytest.approx(snapshot(Instance(problem.machine, easier.name)), rel=1e-9)


def test_a_warm_up_counts_only_through_the_papers_model(export, tmp_path):
    def answer(machine, model):
        return {"warm": one_period_levels(cheap=True), "lean": one_period_levels(cheap=False)}.get(model)

    summary = run(export(ONE_PERIOD, tmp_path)[0], answer).displayed["summary"]
    assert (summary["p1", "cost"], summary["p1", "warm_up"]) == (NO_RECOVERY.tac, 1)


@pytest.mark.parametrize("example", [1, 2, 3])
def test_every_period_and_start_is_the_gamspy_instance(example):
    case, seen = example_case(example), []

    def record(machine, model):
        split = machine.symbols["split"].value("")
        if model == "hen":
            seen.append((split, snapshot(Instance(machine)) if split == 0.5 else None))

    run(program.GMS / f"example{example}.gms", record)
    assert [split for split, _ in seen] == [n / 10 for n in range(11)] * len(case.periods)
    for period, (_, written) in zip(case.periods, seen[5::11], strict=True):
        with period_problem(case, period) as problem:
            assert written == pytest.approx(snapshot(problem), rel=1e-9)


def test_the_cheapest_network_of_each_period_is_displayed(tmp_path):
    def answer(machine, model):
        split = machine.symbols["split"].value("")
        is_first_period = machine.symbols["thin"].value("", ("h1",)) == 650
        return one_period_levels(cheap=split == 0.3) if is_first_period and split > 0 and model == "hen" else None

    path, _ = export_case(example_case(1), tmp_path)
    machine = run(path, answer)
    shown = {name: {key: x for key, x in records.items() if x} for name, records in machine.displayed.items()}
    summary = {"cost": 183_874, "capital": 27_391, "utilities": 156_483, "start_split": 0.3, "solved": 10}
    assert shown["summary"] == pytest.approx({("p1", column): x for column, x in summary.items()}, rel=1e-4)
    assert set(shown["unsolved"]) == {("p2",), ("p3",)}

    def row(table, *unit):
        return [round(x, 1) for key, x in shown[table].items() if key[1:-1] == unit]

    # Table 2 of the paper.
    assert {key[1:4] for key in shown["exchangers"]} == {("h1", "c1", "k1"), ("h1", "c2", "k2"), ("h2", "c1", "k2")}
    assert row("exchangers", "h1", "c1", "k1") == [600, 66.0, 1, 1, 650, 590, 580, 620]
    assert row("heaters", "hu1", "c1") == [300, 7.3, 680, 680, 620, 640]
    assert row("heaters", "hu1", "c2") == []
    assert row("coolers", "h2", "cu1") == [1850, 36.3, 462.5, 370, 300, 320]
    assert machine.options["minlp"] == "dicopt"
    files = {name: f"dicopt.op{machine.symbols[name].value('optfile'):.0f}" for name in ("hen", "warm")}
    assert parse_file(path)[1][files["hen"]] == ["stop 0", "maxcycles 20"]
    assert {"mipreslim 12", "epsmip 1e+09"} <= set(parse_file(path)[1][files["warm"]])


def test_streams_that_are_off_or_change_sides(tmp_path):
    """One set of labels serves all periods, and nothing of one period may linger in the next."""
    first = plant(hot("A", 450, 330, 1200), cold("B", 350, 470, 1200), forbidden=[("B", "A")], lmtd="exact")
    second = Period("Turned", 0.5, (hot("B", 420, 420, 700),), (WATER,))
    case = replace(first, periods=(first.periods[0], second))
    alone = replace(case, periods=(second,))
    known = levels_of(alone, rated(alone, ("B", "Water", 2, 700.0)))
    bounds = []
    run(export_case(case, tmp_path)[0], lambda machine, _: bounds.append(Instance(machine).variables()))
    possible = [{key for key, v in period.items() if v.is_binary and v.upper} for period in (bounds[0], bounds[-1])]
    assert possible[0] == {("y", ("h1", "c1", "k1")), ("ys", ("hu1", "c1")), ("yw", ("h1", "cu1"))}
    assert possible[1] == {("yw", ("h2", "cu1"))}
    lower, upper, *_ = bounds[-1]["dtw", ("h2", "cu1")]
    assert lower <= known["dtw", ("h1", "cu1")] <= upper


def test_users_names_never_become_code(export, tmp_path):
    def exported(folder, case_name, *names):
        case = plant(
            hot(names[0], 450, 330, 1200), cold(names[1], 350, 470, 1200), utilities=(replace(STEAM, name=names[2]),)
        )
        case = replace(case, name=case_name, periods=(replace(case.periods[0], name=names[3]),))
        path, _ = export(case, tmp_path / folder)
        assert path.parent == tmp_path / folder
        return [one for one in parse_file(path)[0] if not isinstance(one, syntax.Unload)]

    odd = exported("odd", "../Model", 'a"; display x;', "b\n$include x.gms", "100% 蒸汽\r/;", "2\u2028k1")
    assert odd == exported("plain", "plant", "H", "C", "Steam", "Winter")


def test_a_case_named_like_the_model_does_not_replace_it(tmp_path):
    assert [path.name for path in export_case(replace(ONE_PERIOD, name="Model"), tmp_path)] == [
        "Model_case.gms",
        "model.gms",
    ]


def test_an_export_replaces_only_an_unedited_export(export, tmp_path):
    data, model = export(example_case(1), tmp_path)
    assert export(ONE_PERIOD, tmp_path) == (data, model)
    model.write_text(model.read_text(encoding="utf-8").replace("= dicopt", "= sbb"), encoding="utf-8")
    before = data.read_bytes(), model.read_bytes()
    with pytest.raises(InputError, match=f"{model.name} was edited"):
        export(example_case(1), tmp_path)
    assert (data.read_bytes(), model.read_bytes()) == before


def test_a_file_in_place_of_the_folder_is_refused(tmp_path):
    (tmp_path / "taken").write_text("mine")
    with pytest.raises(InputError, match="cannot make this folder"):
        export_case(ONE_PERIOD, tmp_path / "taken")


@pytest.mark.parametrize(
    ("sound", "broken", "error"),
    [
        ("Qh(i) = Fh(i)", "Qh(i) = Fhh(i)", "140"),
        ("Qh(i) = Fh(i)", "Qh(i) = mmt + Fh(i)", "141"),
        ("best = TAC.l;", "best = TAC;", "143"),
        ("Co(i,j) = U(i,j);", "Co(i,j) = U(i);", "148"),
        ("Co(i,j) = U(i,j);", "Co(i,j) = U_s(m,j);", "149"),
        ("Co(i,j) = U(i,j);", "Co(i,j) = U(j,i);", "171"),
        ("sum(jj, Qc(jj))", "sum(j, Qc(j))", "125"),
        ("summary(p,'capital')", "summary(p,'capitol')", "170"),
        ("incth(i)     ", "QH(i)     ", "195"),
        ("    Lh(i) = Lh_p(p,i);", "", "141"),
        ("best = inf;", "best = inf", "Unexpected"),
        ("best = inf;", "Parameter late;", "Unexpected"),
    ],
)
def test_the_checks_catch_a_planted_error(tmp_path, sound, broken, error):
    data, model = export_case(ONE_PERIOD, tmp_path)
    text = model.read_text(encoding="utf-8")
    assert sound in text
    model.write_text(text.replace(sound, broken), encoding="utf-8")
    with pytest.raises((GamsError, UnexpectedInput), match=error):
        run(data, lambda *_: None)
