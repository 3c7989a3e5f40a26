"""Templates, cases written and read back, and the Network sheet."""

import json
import random
from dataclasses import asdict, replace
from pathlib import Path

import openpyxl
import pytest

from gamshen._core.case import Amount, Deviation, Installed
from gamshen._core.network import Unit
from gamshen._core.temperature import CELSIUS, FAHRENHEIT, KELVIN
from gamshen._errors import InputError
from gamshen._input.files import open_book
from gamshen._input.read import read_typed_network, read_workbook
from gamshen._paper.examples import example_case
from gamshen._schema import SETTING_FIELDS
from gamshen._studies.template import tables, write_template
from gamshen._studies.template.retrofit_example import retrofit_example
from tests import build
from tests.generate import awkward_case, wild_case

from .books import PLAIN, changed, figures, save

ROOT = Path(__file__).parents[2]
STORED = Path(__file__).parent / "stored"
_ = None


def values(path):
    return {sheet.title: list(sheet.values) for sheet in openpyxl.load_workbook(path)}


@pytest.mark.parametrize("number", [1, 2, 3])
def test_the_examples_in_data_are_the_templates_and_read_as_the_papers_cases(tmp_path, number):
    write_template(path := tmp_path / f"example{number}.xlsx", number)
    assert values(path) == values(ROOT / "data" / path.name)
    reading = read_workbook(path)
    assert (reading.case, reading.warnings) == (example_case(number), ())
    assert read_workbook(ROOT / "benchmarks" / "cases" / path.name).case == reading.case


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


@pytest.mark.parametrize("seed", range(15))
def test_a_written_case_reads_back(path, seed):
    case = replace(awkward_case(seed), temperature_unit=[KELVIN, CELSIUS, FAHRENHEIT][seed % 3], currency="R$")
    once = written(case, path)
    assert (figures(once), once.forbidden, once.currency) == (figures(case), case.forbidden, "R$")
    assert written(once, path) == once


def content(value):
    """All that a case holds but its name, to nine digits."""
    if hasattr(value, "periods"):
        return content(asdict(replace(value, name="")))
    if isinstance(value, dict):
        return {key: content(own) for key, own in value.items()}
    if isinstance(value, tuple):
        return [content(own) for own in value]
    return float(f"{value:.9g}") if isinstance(value, float) else value


@pytest.mark.parametrize("seed", range(18))
def test_a_case_with_every_feature_reads_back_from_a_workbook_and_from_frames(path, seed):
    case = replace(wild_case(seed), temperature_unit=[KELVIN, CELSIUS, FAHRENHEIT][seed % 3], currency="€")
    assert content(written(case, path)) == content(case)
    assert content(read_workbook(tables(path)).case) == content(case)


def with_all_of_format_2():
    def piped(*match, **branches):
        return Unit(*match, 0.0, None, None, **branches)

    case = wild_case(350)
    off = (None,) * (len(case.periods) - 2)
    existing = (
        Installed("E_x0031_", 20.5, (piped("H1", "C1", 1, hot_branch="A"),) * len(case.periods), u=0.3, locked=True),
        Installed("Shared", 8.0, (piped("H1", "Water", 2, hot_branch="A"), piped("H2", "C1", 3), *off)),
    )
    drifts = (
        Deviation("H1", "T in", Amount(5.0), Amount(2.5)),
        Deviation("C1", "F", Amount(0.1, is_share=True), Amount(0.25, is_share=True), "Period 1"),
    )
    retrofit = dict(added_area_fixed_cost=0.0, max_added_area=0.3, move_cost=900.0, max_new_devices=0, max_changes=2)
    settings = replace(case.settings, annual_factor=0.1 / (1 - 1.1**-5), interest_rate=0.1, plant_life=5.0, **retrofit)
    return replace(case, settings=settings, existing=existing, uncertainty=drifts, temperature_unit=FAHRENHEIT)


def test_hardware_and_uncertainty_read_back(path):
    case = with_all_of_format_2()
    assert content(written(case, path)) == content(case)


@pytest.mark.parametrize("name", ["format2.xlsx", "format2.ods", "format3.xlsx"])
def test_a_stored_case_keeps_opening(name):
    """The stored figures are those that the workbook was written from."""
    expected = json.loads((STORED / name).with_suffix(".json").read_text(encoding="utf-8"))
    assert as_far_as(expected, stored_form(read_workbook(STORED / name).case)) == expected


def as_far_as(stored, held):
    """Without what a Case has gained since the file was stored."""
    if isinstance(stored, dict):
        return {key: as_far_as(own, held[key]) for key, own in stored.items()}
    if not isinstance(stored, list):
        return held
    # A named tuple is stored as a list, so what it has gained is blank and at its end.
    gained = [own for own in held[len(stored) :] if own is not None]
    return [as_far_as(*pair) for pair in zip(stored, held, strict=False)] + gained


def stored_form(case):
    held = content(case)
    pairs = {key: sorted([*pair, own] for pair, own in held[key].items()) for key in ("match_u", "match_rules")}
    return held | pairs | {"forbidden": sorted(map(list, case.forbidden))}


def test_a_workbook_is_format_2_only_if_something_new_is_filled_in(path):
    def stamp(case):
        with open_book(build.save(case, path)) as book:
            return book.properties["gamshen format"]

    plain = build.plant([build.stream("H1", 400, 300)])
    hot, steam = plain.periods[0].streams[0], build.STEAM
    halves = [hot.segments[0]._replace(t_out=350.0), hot.segments[0]._replace(t_in=350.0)]
    new = [
        build.plant([replace(hot, zone="A")]),
        build.plant([replace(hot, contribution=0.0)]),
        build.plant([hot.with_segments(halves)]),
        build.plant([hot], utilities=[replace(steam, credit=0.0)]),
        build.plant([hot], utilities=[replace(steam, u=1.0)]),
        build.plant([hot], max_new_devices=0),
        build.plant([hot], between_zones=False),
        replace(plain, uncertainty=(Deviation("H1", "T in", Amount(1.0), Amount(1.0)),)),
        replace(plain, existing=(Installed("E1", 1.0, (Unit("H1", "Water", 1, 0.0),)),)),
    ]
    assert [stamp(case) for case in (plain, example_case(2), *new)] == ["1", "1", *"2" * len(new)]
    with open_book(ROOT / "data" / "example1.xlsx") as template:
        assert template.properties["gamshen format"] == "1"


def test_the_retrofit_in_data_is_the_template(path):
    write_template(path, "retrofit")
    assert values(path) == values(ROOT / "data" / "retrofit.xlsx")
    reading = read_workbook(path)
    assert (content(reading.case), reading.warnings) == (content(retrofit_example()), ())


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
        (None, "there is no Network sheet, with the columns Hot, Cold"),
        (NETWORK[:1], "Network: there are no units"),
        (changed(NETWORK, 1, 0, "Sommer"), 'Network!A2: there is no period "Sommer". Did you mean "Summer"?'),
        (changed(NETWORK, 1, 1, "H11"), 'Network!B2: there is no stream or utility "H11". Did you mean "H1"?'),
        (changed(NETWORK, 1, 3, _), "Network!D2: the stage is missing"),
        (changed(NETWORK, 1, 3, 1.5), "Network!D2: Stage must be a whole number"),
        (changed(NETWORK, 1, 4, -1), "Network!E2: a duty cannot be negative"),
        (changed(NETWORK, 1, 5, 25), "Network!F2: Hot fraction must be at most 1"),
        (changed(NETWORK, 2, 2, "CU"), "Network!B3: HU and CU are both utilities"),
    ],
)
def test_mistakes_in_a_network_stop_only_those_who_need_it(path, rows, message):
    with pytest.raises(InputError) as raised:
        read_typed_network(save(path, {"Network": rows}))
    assert message in str(raised.value)
    assert read_workbook(path).warnings == ("plant.xlsx: not used: sheet Network.",) * bool(rows)
