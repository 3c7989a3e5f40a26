"""The examples in the README and the manual run, their links lead somewhere, and their references are complete."""

import inspect
import re
import runpy
import shlex
import shutil
from dataclasses import replace
from pathlib import Path

import openpyxl
import pandas as pd
import pytest

import gamshen
from gamshen._cli import main, parser
from gamshen._core.case import Amount, Deviation
from gamshen._input.scenarios import read_scenarios

from .build import plant, save, stream
from .studies.effort import brief_searches  # noqa: F401

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
TUTORIAL, API = ROOT / "docs" / "tutorial.md", ROOT / "docs" / "api.md"
NUMBER = re.compile(r"-?\d[\d,]*(?:\.\d+)?")


def text_of(page):
    return page.read_text(encoding="utf-8")


def table_rows(text):
    """The cells of the first table, with its header."""
    lines = re.search(r"(^\|.*\n)+", text, re.MULTILINE)[0].splitlines()
    return [[cell.strip() for cell in line.split("|")[1:-1]] for line in lines if not line.startswith("|---")]


def words_and_numbers(line):
    return NUMBER.sub("#", line).split(), [float(number.replace(",", "")) for number in NUMBER.findall(line)]


def fences(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", text_of(page), re.DOTALL | re.MULTILINE)


def commands(page):
    lines = [line for fence in fences(page, "sh") for line in fence.splitlines() if line.startswith("gamshen ")]
    return [shlex.split(line, comments=True)[1:] for line in lines]


@pytest.fixture
def clone(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "data", tmp_path / "data")
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.mark.parametrize("page", [page for page in PAGES if commands(page)], ids=lambda page: page.name)
def test_commands(page, clone, capsys):
    for arguments in commands(page):
        assert main(arguments) == 0, arguments
    if page == TUTORIAL:
        printed = [words_and_numbers(line) for line in capsys.readouterr().out.splitlines()]
        for line in "".join(fences(page, "text")).splitlines():
            words, numbers = words_and_numbers(line)
            assert (words, pytest.approx(numbers, rel=0.02)) in printed, line


def test_the_tutorial_shows_its_workbook():
    for sheet in openpyxl.load_workbook(ROOT / "data" / "tutorial.xlsx"):
        shown = table_rows(text_of(TUTORIAL).partition(f"**{sheet.title}**")[2])
        assert shown == [[str(value) for value in row] for row in sheet.values]


def test_the_example_scenarios_fit_the_tutorials_plant():
    header, *rows = table_rows(text_of(ROOT / "docs" / "decisions.md").partition("## The Scenarios sheet")[2])
    case = pd.read_excel(ROOT / "data" / "tutorial.xlsx", sheet_name=None)
    reading, scenarios = read_scenarios(case | {"Scenarios": pd.DataFrame(rows, columns=header)})
    assert not reading.warnings and sum(len(scenario.changes) for scenario in scenarios) == len(rows)


def test_the_reference_has_every_function_with_its_signature():
    signatures = set()
    for name in gamshen.__all__:
        if inspect.isfunction(function := getattr(gamshen, name)):
            parameters = [own.replace(annotation=own.empty) for own in inspect.signature(function).parameters.values()]
            signatures.add(f"{name}{inspect.Signature(parameters)}".replace("'", '"'))
    assert set(re.findall(r"^`(\w+\(.*\))`$", text_of(API), re.MULTILINE)) == signatures


def test_the_reference_has_every_class_with_its_members(tmp_path):
    def listed(heading):
        rows = table_rows(text_of(API).partition(f"\n## {heading}\n")[2])
        return {name for row in rows for name in re.findall(r"`(\w+)", row[0])}

    case = replace(plant([stream("C", 350, 450)]), uncertainty=(Deviation("C", "F", Amount(0), Amount(1)),))
    path = save(case, tmp_path / "case.xlsx")
    scenario = pd.DataFrame([{"Scenario": "S", "Sheet": "Settings", "Row": "EMAT", "Value": 5}])
    found = gamshen.compare(gamshen.tables(path) | {"Scenarios": scenario}, solver="builtin", quiet=True)
    answers = [found, found.scenarios[0], found.base, gamshen.check(path), gamshen.flex(found.base, quiet=True)]
    for answer in answers:
        common = set() if isinstance(answer, gamshen.Scenario) else listed("Every answer")
        assert {name for name in dir(answer) if not name.startswith("_")} == common | listed(type(answer).__name__)
    classes = {name for name in gamshen.__all__ if inspect.isclass(getattr(gamshen, name))}
    assert classes == {type(answer).__name__ for answer in answers} | listed("Errors")


def test_every_command_and_option_is_described():
    named = set(re.findall(r"[\w-]+", " ".join(re.findall(r"`(.+?)`", text_of(ROOT / "docs" / "commands.md")))))
    (subparsers,) = (action.choices for action in parser()._actions if action.dest == "command")
    flags = {flag for command in subparsers.values() for flag in re.findall(r"--[\w-]+", command.format_help())}
    assert {*subparsers, *flags} - {"--help"} <= named
    assert {word for word in named if re.match(r"--\w", word)} <= {*flags, "--version"}


@pytest.mark.parametrize("page", [page for page in PAGES if fences(page, "python")], ids=lambda page: page.name)
def test_python(page, clone):
    names = {}
    exec("\n".join(fences(page, "python")), names)
    assert names["result"].tac > 0


def test_the_example_script(clone):
    runpy.run_path(str(ROOT / "examples" / "solve_example1.py"), run_name="__main__")
    assert (clone / "example1_result.xlsx").exists()


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links(page):
    for target, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", text_of(page)):
        path = page.parent / target if target else page
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", text_of(path), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", own.lower()).replace(" ", "-") for own in headings], target
