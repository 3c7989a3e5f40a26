"""Templates, cases written and read back, and the Network sheet."""

import random
from dataclasses import replace
from pathlib import Path

import openpyxl
import pytest

from gamshen._core.network import Unit
from gamshen._core.temperature import CELSIUS, FAHRENHEIT, KELVIN
from gamshen._errors import InputError
from gamshen._input.read import read_typed_network, read_workbook
from gamshen._input.schema import SETTING_FIELDS
from gamshen._paper.examples import example_case
from gamshen._studies.template import write_template
from tests import build
from tests.generate import awkward_case

from .books import PLAIN, changed, figures, save

ROOT = Path(__file__).parents[2]
_ = None


def values(path):
    return {sheet.title: list(sheet.values) for sheet in openpyxl.load_workbook(path)}


@pytest.mark.parametrize("number", [1, 2, 3])
def test_the_examples_in_data_are_the_templates_and_read_as_the_papers_cases(tmp_path, number):
    write_template(path := tmp_path / f"example{number}.xlsx", number)
    assert values(path) == values(ROOT / "data" / path.name)
    for source in (path, ROOT / "benchmarks" / "cases" / path.name):
        reading = read_workbook(source)
        assert (reading.case, reading.warnings) == (example_case(number), ())


def test_the_template_explains_itself(path):
    write_template(path)
    book = openpyxl.load_workbook(path)
    notes = {label.partition(" (")[0]: note for label, _, note in list(book["Settings"].values)[1:]}
    assert set(notes) == {field.label for field in SETTING_FIELDS} - {"Currency", "Temperature unit"}
    assert all(notes.values()) and book.active.title == "Guide"
    lists = {rule.formula1 for sheet in book for rule in sheet.data_validations.dataValidation if rule.type == "list"}
    assert {'"hot,cold"', '"yes,no"', '"Chen,exact"'} < lists
    assert read_workbook(path).warnings == ()


def test_a_template_overwrites_nothing(path):
    path.write_bytes(b"mine")
    with pytest.raises(InputError, match="already exists"):
        write_template(path)
    with pytest.raises(InputError, match=r"does not end in \.xlsx"):
        write_template(path.with_suffix(".csv"))
    assert [file.read_bytes() for file in path.parent.iterdir()] == [b"mine"]


def written(case, path):
    return read_workbook(build.save(case, path)).case


@pytest.mark.parametrize("seed", range(30))
def test_a_written_case_reads_back(path, seed):
    case = replace(awkward_case(seed), temperature_unit=[KELVIN, CELSIUS, FAHRENHEIT][seed % 3], currency="R$")
    once = written(case, path)
    assert (figures(once), once.forbidden, once.currency) == (figures(case), case.forbidden, "R$")
    assert written(once, path) == once


@pytest.mark.parametrize("names", [("All", "Hot"), ("1", "Period 2"), ("=A1", "Winter, mild"), ("Winter", "Wintry")])
def test_odd_names_of_periods_read_back(path, names):
    case = example_case(1)
    periods = tuple(replace(period, name=name, share=0.5) for period, name in zip(case.periods, names, strict=False))
    assert written(replace(case, periods=periods), path).periods == periods


def test_any_mistyping_gives_a_case_or_a_refusal(path):
    draw, refused = random.Random(0), 0
    junk = [
        _,
        0,
        -1,
        1e308,
        1e-300,
        "",
        "-",
        "all",
        "Total",
        "H1",
        "Winter",
        "T in",
        "1,500",
        "5 %",
        "#N/A",
        "=1",
        True,
    ]
    whole = PLAIN | {
        "Periods": [["Period", "Duration (h)"], ["Summer", 4000], ["Winter", 4000]],
        "Matches": [["Hot", "Cold", "U (kW/m2K)", "Allowed"], ["H1", "C1", 1, "yes"]],
        "Network": NETWORK,
    }
    for _round in range(80):
        sheets = dict(whole)
        for name in draw.choices(list(sheets), k=2):
            row = draw.randrange(len(sheets[name]))
            sheets[name] = changed(sheets[name], row, draw.randrange(len(sheets[name][row])), draw.choice(junk))
        try:
            case = read_typed_network(save(path, sheets)).case
        except InputError as error:
            refused += 1
            assert all(problem.startswith("plant.xlsx") and problem.endswith((".", "?")) for problem in error.problems)
        else:
            assert sum(period.share for period in case.periods) == pytest.approx(1)
            assert all(0 < stream.duty < 1e40 for period in case.periods for stream in period.streams)
    assert 40 < refused < 80


NETWORK = [
    ["Period", "Hot", "Cold", "Stage", "Duty (MW)", "Hot fraction", "Cold fraction", "Device"],
    ["Summer", "h1", "C1", 1, 0.6, "25 %", _, "E-101"],
    ["Summer", "HU", "C1", _, 0.6125, 1, 0.125, _],
    ["Winter", "H1", "CU", _, 2, _, _, _],
    ["Winter", "H1", "C1", 1, 0, _, _, _],
]


def test_a_typed_network(path):
    summer, winter = read_typed_network(save(path, {"Network": NETWORK})).rows
    assert [row.unit for row in (*summer, *winter)] == [
        Unit("H1", "C1", 1, 600, 0.25, None),
        Unit("HU", "C1", 0, 612.5, None, 0.125),
        Unit("H1", "CU", 2, 2000, None, None),
    ]
    assert [
        (r.where, r.device, r.duty_decimals, r.hot_fraction_decimals, r.cold_fraction_decimals) for r in summer
    ] == [
        ("plant.xlsx, Network!A2", "E-101", -2, 2, None),
        ("plant.xlsx, Network!A3", None, 1, None, 3),
    ]


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        (None, "there is no Network sheet, with the columns Period, Hot, Cold"),
        (NETWORK[:1], "Network: there are no units"),
        (changed(NETWORK, 1, 0, "Sommer"), 'Network!A2: there is no period "Sommer". Did you mean "Summer"?'),
        (changed(NETWORK, 1, 1, "H11"), 'Network!B2: there is no stream or utility "H11". Did you mean "H1"?'),
        (changed(NETWORK, 1, 3, _), "Network!D2: the stage is missing"),
        (changed(NETWORK, 1, 3, 1.5), "Network!D2: a stage is a whole number"),
        (changed(NETWORK, 1, 4, -1), "Network!E2: a duty cannot be negative"),
        (changed(NETWORK, 1, 5, 25), "Network!F2: Hot fraction must be above 0 and at most 1"),
        (changed(NETWORK, 2, 2, "CU"), "Network!B3: HU and CU are both utilities"),
    ],
)
def test_mistakes_in_a_network_stop_only_those_who_need_it(path, rows, message):
    with pytest.raises(InputError) as raised:
        read_typed_network(save(path, {"Network": rows}))
    assert message in str(raised.value)
    assert read_workbook(path).warnings == ()
