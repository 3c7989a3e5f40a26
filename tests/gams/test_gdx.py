"""From an export to a GDX file and back. The interpreter runs the program, and gams.transfer writes the file."""

import json
import math
from dataclasses import replace
from functools import cache
from pathlib import Path
from subprocess import CalledProcessError
from tempfile import TemporaryDirectory

import openpyxl
import pytest
from pytest import approx

import gamshen
from gamshen._cli import main
from gamshen._core.case import Installed, Period
from gamshen._core.design import build_design
from gamshen._core.fluids import Utility
from gamshen._core.study import Run, Study
from gamshen._errors import InfeasibleError, InputError
from gamshen._gams import gdx
from gamshen._gams.export import export_case
from gamshen._gams.gdx import read_gdx
from gamshen._output.tables.gams import gams_document, sections
from gamshen._paper.examples import example_case, example_number
from gamshen._paper.published import published
from gamshen._studies import from_gdx
from gamshen._studies.reproduce.comparison import published_design

from ..model.cases import STEAM, WATER, cold, hot, plant, rated
from ..model.harness.runs import finding, run, write_gdx

DATA = Path(__file__).parents[2] / "data"
RELEASED = Path(__file__).parent / "stored" / "example1.gdx"  # compressed
RESULTS = ("exchangers", "heaters", "coolers")
FIRST = ("p1", "h1", "c1", "k1")


def awkward_design():
    """Two hot utilities on one stream, a stream that is off in winter, and names that look like labels or code."""
    feed, gas, oil = cold("h1", 310, 480, 2550), hot('c2"; $exit', 470, 340, 1300), hot("蒸汽 100%", 440, 320, 1800)
    utilities = (replace(STEAM, name="p1"), Utility("k1", True, 500.0, 500.0, 60.0, 2.0, max_duty=300.0), WATER)
    summer = plant(gas, oil, feed, utilities=utilities)
    winter = plant(oil, feed, utilities=utilities, stages=2)
    networks = [
        rated(
            summer,
            (gas.name, "h1", 1, 700.0, 1.0, 0.5),
            (oil.name, "h1", 1, 800.0, 1.0, 0.5),
            ("p1", "h1", 0, 787.5, None, 0.75),
            ("k1", "h1", 0, 262.5, None, 0.25),
            (gas.name, "Water", 3, 600.0),
            (oil.name, "Water", 3, 1000.0),
        ),
        rated(winter, (oil.name, "h1", 1, 1500.0), ("p1", "h1", 0, 1050.0), (oil.name, "Water", 3, 300.0)),
    ]
    periods = (Period("p2", 0.25, (gas, oil, feed), utilities), Period("Winter/夏", 0.75, (oil, feed), utilities))
    networks = [replace(network, period=period) for network, period in zip(networks, periods, strict=True)]
    return build_design(replace(summer, periods=periods), networks, "paper")


@cache
def known(name):
    design = awkward_design() if name == "awkward" else published_design(name)
    assert design.is_sound
    return design


def unloaded(case, networks):
    """All the symbols that the one file leaves, where the solver finds these networks."""
    with TemporaryDirectory() as folder:
        (program,) = export_case(case, Path(folder), one_file=True)
        (symbols,) = run(program, finding(case, networks)).unloaded.values()
    return symbols


@cache
def left_by(name):
    return unloaded(known(name).case, known(name).networks)


def records(symbols, *only):
    return {name: dict(symbol[2]) for name, symbol in symbols.items() if name in only or not only}


@pytest.fixture
def read(monkeypatch):
    """The study of a case and some symbols, without the time that it takes to write a file."""

    def study(case, symbols, **options):
        monkeypatch.setattr(from_gdx, "read_gdx", lambda _: symbols)
        return from_gdx.study_from_gdx(case, Path("run.gdx"), **options)

    return study


@pytest.fixture(scope="module")
def example_file(tmp_path_factory):
    return write_gdx(tmp_path_factory.mktemp("gdx") / "my run é.gdx", left_by(1))


def with_settings(case, **settings):
    return replace(case, settings=replace(case.settings, **settings))


@pytest.mark.parametrize("name", [1, 2, 3, "awkward"])
def test_a_known_result_comes_back_at_its_cost(name, tmp_path, example_file):
    design = known(name)
    path = example_file if name == 1 else write_gdx(tmp_path / "run.gdx", left_by(name), compress=name == 2)
    study = from_gdx.study_from_gdx(design.case, path)
    assert study.design.is_sound and study.design.tac == approx(design.tac, rel=1e-4)
    assert [cost.tac for cost in study.gdx.costs] == approx([network.tac for network in design.networks])
    assert [cost.explanation for cost in study.gdx.costs] == [None] * len(design.networks)
    assert not [note for note in study.notes if "GAMS" in note]
    document = gams_document(study)
    if name == "awkward":
        assert document["published_costs"] == document["published_units"] == []
    else:
        ours, theirs = document["published_costs"]
        assert theirs["tac"] == published(name).tac == approx(ours["tac"], rel=5e-4)
        assert all(row["duty"] == approx(row["published_duty"], abs=0.2) for row in document["published_units"])


def test_the_command_reports_it_like_any_result_and_names_no_solver(example_file, tmp_path, capsys):
    book, document = tmp_path / "out.xlsx", tmp_path / "out.json"
    words = ["rate", DATA / "example1.xlsx", "--gdx", example_file, "-o", book, "--json", document]
    assert main([str(word) for word in words]) == 0
    printed, result = capsys.readouterr().out, json.loads(document.read_text())
    assert result["tac"] == approx(204_858, rel=5e-4) and result["method"] == "paper"
    assert [period["solver"] for period in result["periods"]] == ["gams"] * 3
    assert result["gams"]["costs"][0]["gams_tac"] == approx(183_874, rel=1e-4)
    assert "GAMS's own costs beside ours" in printed and "204,858" in printed
    cells = " ".join(str(cell) for sheet in openpyxl.load_workbook(book) for row in sheet.values for cell in row)
    assert "Beside the paper's Table 2" in cells and "--gdx" in cells
    assert "dicopt" not in (printed + cells + json.dumps(result)).lower()
    assert gamshen.rate(book).tac == approx(result["tac"])


def test_no_output_may_replace_the_gdx_file(example_file, tmp_path, capsys):
    before = example_file.read_bytes()
    words = ["rate", DATA / "example1.xlsx", "--gdx", example_file, "-o", tmp_path / "a.xlsx", "--json", example_file]
    assert main([str(word) for word in words]) == 2
    assert "would overwrite" in capsys.readouterr().err and example_file.read_bytes() == before


def test_in_python_the_case_may_come_from_a_result(example_file):
    result = gamshen.Result(Study(known(1), Run("builtin")))
    assert len(gamshen.rate(result, gdx=example_file, timesharing=False).devices) == 7
    with pytest.raises(InputError, match="--alternative and --gdx each choose"):
        gamshen.rate(result, gdx=example_file, alternative=4)
    with pytest.raises(InputError, match="must be the path"):
        gamshen.rate(result, gdx=True)


def test_a_file_from_a_released_export_serves():
    """The export of format 2's release was run in the interpreter, and gams.transfer wrote all of its symbols."""
    study = from_gdx.study_from_gdx(example_case(1), RELEASED)
    assert study.design.tac == approx(204_858, rel=5e-4)
    assert len(study.gdx.costs) == 3 and not [note for note in study.notes if "GAMS" in note]


def test_duties_and_fractions_are_enough(read):
    symbols = records(left_by("awkward"), *RESULTS)
    for table in symbols.values():
        for key in [key for key in table if key[-1] not in ("duty_kw", "hot_frac", "cold_frac")]:
            del table[key]
    study = read(known("awkward").case, symbols)
    assert study.design.tac == approx(known("awkward").tac) and sections(study) == []


def test_a_solvers_residuals_are_cleaned(read):
    symbols = records(left_by("awkward"))
    symbols["exchangers"] |= {
        (*FIRST, "cold_frac"): 0.500001,
        (*FIRST, "duty_kw"): 700.004,
        ("p1", "h2", "c1", "k2", "duty_kw"): 1e-7,
        ("p2", "h1", "c1", "k1", "duty_kw"): 1e-9,
    }
    symbols["heaters"]["p2", "hu2", "c1", "duty_kw"] = -1e-7
    design = read(known("awkward").case, symbols).design
    assert design.is_sound and design.tac == approx(known("awkward").tac, rel=1e-5)
    assert [len(network.units) for network in design.networks] == [6, 3]


class TestCostsThatDiffer:
    STREAMS = hot("H", 450, 330, 1200), cold("C", 350, 470, 1200)
    REST = ("H", "Water", 2, 600.0), ("Steam", "C", 0, 600.0)

    def explained(self, read, case, network, dearer_by=0.0, heaters=()):
        symbols = records(unloaded(case, [network]))
        symbols["summary"]["p1", "cost"] += dearer_by
        symbols["heaters"].update(heaters)
        study = read(case, symbols)
        (cost,), (section,) = study.gdx.costs, sections(study)
        assert cost.explanation in section.notes[-1]
        return cost.explanation, section.table.rows[0]["difference"]

    def test_flow_that_passes_a_stage_by(self, read):
        case = plant(*self.STREAMS)
        words, difference = self.explained(read, case, rated(case, ("H", "C", 1, 600.0, 0.8), *self.REST))
        assert words.startswith("GAMS sent some of H past stage k1") and difference < -1e-4

    def test_zones(self, read):
        case = plant(*(replace(s, zone=s.name) for s in self.STREAMS), zone_crossing_cost=5000.0)
        network = rated(case, ("H", "C", 1, 600.0), *self.REST)
        words, difference = self.explained(read, case, network, dearer_by=1000)
        assert "Zone crossing cost" in words and difference == approx(-1000 / (network.tac + 1000))

    def test_a_unit_with_no_duty(self, read):
        idle = {("p1", "hu1", "c1", "hot_in"): 520.0}
        case = plant(hot("H", 450, 330, 1200), cold("C", 300, 420, 1200))
        words, _ = self.explained(read, case, rated(case, ("H", "C", 1, 1200.0)), 200, idle)
        assert words == "GAMS has 1 more unit, with no duty, which we leave out."

    def test_no_cause_is_made_up(self, read):
        case = plant(*self.STREAMS)
        network = rated(case, ("H", "C", 1, 600.0), *self.REST)
        words, _ = self.explained(read, case, network, dearer_by=50)
        assert "do not cost what GAMS says" in words


def test_a_price_that_was_edited_since_is_named_and_used(read):
    case = example_case(1)
    dearer = tuple(replace(p, utilities=(replace(p.utilities[0], price=200.0), p.utilities[1])) for p in case.periods)
    study = read(replace(case, periods=dearer), records(left_by(1)))
    assert "for HU in Period 1 is 150.163 there and 200 here" in study.notes[0]
    assert study.design.networks[0].tac == approx(known(1).networks[0].tac + 300 * (200 - 150.163))
    assert "workbook's figures are not those" in study.gdx.costs[0].explanation
    assert [section.key for section in sections(study)] == ["costs"]


def with_utility_first(case):
    return replace(case, periods=tuple(replace(p, utilities=(STEAM, *p.utilities)) for p in case.periods))


def edited_stream(case, **changes):
    first, *others = case.periods
    streams = (replace(first.streams[0], **changes), *first.streams[1:])
    return replace(case, periods=(replace(first, streams=streams), *others))


@pytest.mark.parametrize(
    ("case", "told"),
    [
        (example_case(2), "another case.* for H1 in Period 1 is 650 there and 522.15 here"),
        (example_case(3), r"another case.*periods is 3 there and 4 here; it is missing Period 3 \(p4\)"),
        (replace(example_case(1), periods=example_case(1).periods[:2]), "periods is 3 there and 2 here"),
        (replace(example_case(1), periods=example_case(1).periods[::-1]), "rows in the same order"),
        (with_utility_first(example_case(1)), "for Steam in Period 1 is 680 there and 520 here"),
        (edited_stream(example_case(1), duty=2800.1), "another version.* is 10 there and 10.0003571 here"),
        (with_settings(example_case(1), emat=15.0), "is 10 there and 15 here.*do not suit.*under EMAT"),
        (with_settings(example_case(1), stages=1), "has a unit h1.c2.k2 in Period 1"),
        (replace(example_case(1), existing=(Installed("E1", 9.0, (None,) * 3),)), "cannot state existing hardware"),
    ],
)
def test_a_file_from_another_case_is_refused(read, case, told):
    with pytest.raises(InputError, match=told):
        read(case, records(left_by(1)))


@pytest.mark.parametrize(
    ("source", "number", "told"),
    [(1, 2, "another case.*exchanges"), (3, 1, "another case.* in p4"), ("awkward", 1, "another case.* hu2.c1")],
)
def test_results_alone_still_show_another_case(read, source, number, told):
    with pytest.raises(InputError, match=told):
        read(example_case(number), records(left_by(source), *RESULTS))


@pytest.mark.parametrize("only", [(), RESULTS], ids=["all symbols", "results alone"])
def test_a_period_that_is_missing_is_named(read, only):
    symbols = records(left_by(1), *only)
    symbols |= {name: {key: x for key, x in symbols[name].items() if key[0] != "p2"} for name in RESULTS}
    with pytest.raises(InputError, match=r"no network for Period 2 \(p2\): a period is missing"):
        read(example_case(1), symbols)


def test_a_period_that_gams_did_not_solve_is_named(read):
    design = known("awkward")
    symbols = records(unloaded(design.case, [design.networks[0], None]))
    with pytest.raises(InfeasibleError, match=r"no network for Winter/夏\. That does not prove"):
        read(design.case, symbols)
    symbols["attempts"]["p2", "w1", "model_status"] = 11.0
    with pytest.raises(InfeasibleError, match="licence refused"):
        read(design.case, symbols)


@pytest.mark.parametrize(
    ("detail", "value", "told"),
    [("duty_kw", 610.0, "10 kW too much"), ("duty_kw", math.nan, "lacks a duty"), ("hot_frac", 0.0, "lacks a duty")],
)
def test_a_network_that_fails_rating_is_never_presented(read, detail, value, told):
    symbols = records(left_by(1))
    symbols["exchangers"][(*FIRST, detail)] = value
    with pytest.raises(InfeasibleError, match=f"fails rating: in Period 1.*{told}"):
        read(example_case(1), symbols)


@pytest.mark.parametrize(
    ("symbols", "told"),
    [
        ({"i": {("seattle",): 0.0}, "a": {("seattle",): 325.0}}, "has none of the results"),
        ({"exchangers": {("h1", "c1"): 1.0}}, "has 2 indices"),
    ],
)
def test_a_file_from_another_program_is_refused(read, symbols, told):
    with pytest.raises(InputError, match=told):
        read(example_case(1), symbols)


def test_a_table_that_is_missing_is_named(read):
    with pytest.raises(InputError, match="lacks `coolers`"):
        read(example_case(1), records(left_by(1), "exchangers", "heaters"))


def test_a_file_that_is_not_whole_is_refused(example_file, tmp_path):
    whole, path = example_file.read_bytes(), tmp_path / "broken.gdx"
    contents = []
    for content in (whole, RELEASED.read_bytes()):
        cuts = [*range(40, len(content), 211), *range(len(content) - 30, len(content))]
        contents += [(content[:length], "is cut short") for length in cuts]
    contents += [(b"", "is not a GDX file"), (b"GAMS 54 listing", "is not a GDX file"), (b"PK\3\4", "zip archive")]
    contents += [(whole[:400] + b"\0" * (len(whole) - 400), "is damaged")]
    for content, told in contents:
        path.write_bytes(content)
        with pytest.raises(InputError, match=told):
            read_gdx(path)
    with pytest.raises(InputError, match="cannot be read"):
        read_gdx(tmp_path / "absent.gdx")


def test_damage_on_which_the_library_would_fill_the_memory_is_refused(tmp_path, monkeypatch):
    content = bytearray(RELEASED.read_bytes())
    content[7245] = 18  # in one of its indexes
    (tmp_path / "damaged.gdx").write_bytes(content)
    monkeypatch.setattr(gdx, "_LONGEST_OPENING", 0.2)
    with pytest.raises(InputError, match="is damaged") as raised:
        read_gdx(tmp_path / "damaged.gdx")
    assert isinstance(raised.value.__context__, CalledProcessError)


def test_names_in_any_case_and_special_values(tmp_path):
    values = {("P1", "Duty_kW"): 2.5, ("p2", "Duty_kW"): -0.0, ("p3", "Duty_kW"): math.inf}
    symbols = read_gdx(write_gdx(tmp_path / "a.gdx", {"Heaters": ("parameter", "pd", values)}))
    expected = {("p1", "duty_kw"): 2.5, ("p2", "duty_kw"): 0.0, ("p3", "duty_kw"): math.nan}
    assert symbols["heaters"] == approx(expected, nan_ok=True)


def test_a_papers_case_is_told_by_its_figures_and_not_by_its_names(read):
    case = example_case(1)
    periods = tuple(
        replace(p, name=f"Run {n}", streams=tuple(replace(s, name=s.name[::-1]) for s in p.streams))
        for n, p in enumerate(case.periods)
    )
    document = gams_document(read(replace(case, name="mine", periods=periods), records(left_by(1))))
    assert {"period": "Run 0", "hot": "1H", "cold": "1C", "published_duty": 600}.items() <= next(
        row for row in document["published_units"] if row["stage"] == 1
    ).items()
    longer = (replace(case.periods[0], share=0.5), *(replace(p, share=0.25) for p in case.periods[1:]))
    others = replace(case, periods=longer), with_settings(case, changeover_cost=1.0), edited_stream(case, h=1.1)
    assert [example_number(other) for other in others] == [None] * 3


def test_the_listings_rows_can_be_typed_into_a_network_sheet(tmp_path):
    book, symbols = openpyxl.load_workbook(DATA / "example2.xlsx"), records(left_by(2))
    sheet = book.create_sheet("Network")
    sheet.append(["Period", "Hot", "Cold", "Stage", "duty_kW", "hot_frac", "cold_frac"])
    for name in RESULTS:
        for unit in dict.fromkeys(key[:-1] for key in symbols[name]):
            figures = (symbols[name].get((*unit, detail)) for detail in ("duty_kw", "hot_frac", "cold_frac"))
            sheet.append([*(*unit, None)[:4], *(figure and round(figure, 3) for figure in figures)])
    book.save(tmp_path / "typed.xlsx")
    assert gamshen.rate(tmp_path / "typed.xlsx").tac == approx(known(2).tac, rel=1e-4)
