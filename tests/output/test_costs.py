"""The Costs sheet: its formulas give the stored figures, and follow a changed price."""

import io
import re
import shutil
import subprocess
from dataclasses import replace

import openpyxl
import pytest
from pytest import approx

from gamshen._output.workbooks import style
from gamshen._output.workbooks.cost_sheet import add_cost_sheet

from .plants import example, facts, in_changed_case, random_study, real_plant, retrofit, with_more_shells

LIBREOFFICE = shutil.which("soffice") or shutil.which("libreoffice")
TOTAL = "Total annualized cost"


def cost_book(design, today=None):
    book = style.new_workbook()
    add_cost_sheet(book, design, today)
    return style.to_bytes(book)


def sheet_of(data, **options):
    return openpyxl.load_workbook(io.BytesIO(data), **options)["Costs"]


def calculate(sheet, address):
    """Work out a cell from the formulas alone, as Python."""
    content = sheet[address].value
    if not str(content).startswith("="):
        return content
    text = re.sub(r"([A-Z]\d+):([A-Z]\d+)", lambda m: "+".join(c.coordinate for (c,) in sheet[m[0]]), content[1:])
    text = re.sub(r"[A-Z]\d+", lambda m: f"({calculate(sheet, m[0])!r})", text)
    return eval(text.replace("^", "**"), {"SUM": float, "IF": lambda test, yes, no: yes if test else no})


def beside(sheet, label, columns=1):
    return next(cell for cell in sheet["A"] if cell.value == label).offset(column=columns)


def named(name, **changes):
    return lambda fluid: replace(fluid, **changes) if fluid.name == name else fluid


def dearer_in_one_period():
    design = example(1).design
    first, *others = design.case.periods
    first = replace(first, utilities=tuple(replace(utility, price=2 * utility.price) for utility in first.utilities))
    return in_changed_case(replace(design, case=replace(design.case, periods=(first, *others))), changeover_cost=900.0)


DESIGNS = {
    "prices by period": lambda: (dearer_in_one_period(), None),
    "shared at random": lambda: (random_study(3, changeover_cost=250.0).design, None),
    "CO2, a credit and zones": lambda: (real_plant().design, None),
    "a cost factor": lambda: (in_changed_case(real_plant().design, named("Feed", cost_factor=1.7)), None),
    "retrofit": lambda: (retrofit().design, retrofit().today),
    "own fixed cost": lambda: (in_changed_case(retrofit().design, added_area_fixed_cost=77.0), retrofit().today),
    "shells": lambda: (in_changed_case(example(1).design, exchanger_type="shell and tube", area_margin=0.1), None),
    "added shells": lambda: (with_more_shells().design, None),
    "nothing to buy": lambda: (retrofit().today, None),
}


@pytest.mark.parametrize("name", DESIGNS)
def test_every_formula_gives_the_value_that_is_stored_with_it(name):
    design, today = DESIGNS[name]()
    data = cost_book(design, today)
    sheet, stored = sheet_of(data), sheet_of(data, data_only=True)
    formulas = [cell.coordinate for row in sheet.iter_rows() for cell in row if cell.data_type == "f"]
    assert [calculate(sheet, at) for at in formulas] == approx([stored[at].value for at in formulas], rel=1e-9)
    assert beside(sheet, TOTAL).coordinate in formulas
    assert facts(stored)[TOTAL] == design.tac


@pytest.mark.parametrize(
    ("name", "label", "column", "value", "change"),
    [
        ("CO2, a credit and zones", "Furnace", 1, 95.0, {"change_fluid": named("Furnace", price=95.0)}),
        ("CO2, a credit and zones", "Furnace", 2, 0.5, {"change_fluid": named("Furnace", efficiency=0.5)}),
        ("CO2, a credit and zones", "LPS (raised)", 1, -5.0, {"change_fluid": named("LPS", credit=5.0)}),
        ("CO2, a credit and zones", "CO2 price", 1, 85.0, {"co2_price": 85.0}),
        ("CO2, a credit and zones", "Zone crossing cost", 1, 9000.0, {"zone_crossing_cost": 9000.0}),
        ("shared at random", "Changeover cost", 1, 4000.0, {"changeover_cost": 4000.0}),
        ("shared at random", "Annual factor", 1, 0.3, {"annual_factor": 0.3}),
        ("retrofit", "Move cost", 1, 7000.0, {"move_cost": 7000.0}),
    ],
)
def test_a_changed_price_gives_the_total_that_rating_gives(name, label, column, value, change):
    design, today = DESIGNS[name]()
    sheet = sheet_of(cost_book(design, today))
    beside(sheet, label, column).value = value
    expected = in_changed_case(design, **change).tac
    assert expected != approx(design.tac)
    assert calculate(sheet, beside(sheet, TOTAL).coordinate) == approx(expected)


@pytest.mark.skipif(not LIBREOFFICE, reason="LibreOffice is not installed")
def test_libreoffice_gives_the_stored_total_and_follows_a_changed_price(tmp_path):
    study = retrofit()
    # openpyxl saves formulas without their values, so that LibreOffice has to calculate them.
    same = sheet_of(cost_book(study.design, study.today))
    changed = same.parent.copy_worksheet(same)
    beside(changed, "Steam").value = 130
    same.parent.save(tmp_path / "costs.xlsx")
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    command = [LIBREOFFICE, profile, "--headless", "--convert-to", "xlsx", "--outdir", "done", "costs.xlsx"]
    subprocess.run(command, cwd=tmp_path, check=True, capture_output=True)
    same, changed = map(facts, openpyxl.load_workbook(tmp_path / "done" / "costs.xlsx", data_only=True))
    assert same[TOTAL] == approx(study.design.tac)
    # The plant takes 1,000 kW of steam after the retrofit, and 1,600 kW today.
    assert changed[TOTAL] == approx(study.design.tac + 30 * 1000)
    assert changed["Payback"] == approx(study.design.investment / (66_000 + 30 * 600))
