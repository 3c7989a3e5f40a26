"""What `flex` shows and writes."""

import json
from dataclasses import replace

import openpyxl
import pytest

from gamshen._core.temperature import CELSIUS
from gamshen._errors import InputError
from gamshen._studies.flex import flex
from tests.flex.plants import drifting, one_heater

CASE = drifting(replace(one_heater(), temperature_unit=CELSIUS), ("C1", "T in", 40, 5))


@pytest.fixture(scope="module")
def found():
    """The coldest supply is 600 - 200 e^0.5 = 270.26 K, or -2.89 °C: 0.7436 of the 40 K."""
    return flex(CASE)


def test_the_json_is_in_kelvin(found, tmp_path):
    document = json.loads(found.to_json(tmp_path / "flex.json").read_text())
    (period,) = document["periods"]
    (critical,) = period["critical"]
    assert document["index"] == period["index"] == pytest.approx(0.7436, abs=3e-4)
    assert (critical["stream"], critical["figure"], round(critical["value"], 1)) == ("C1", "T in", 270.3)
    assert period["name"] == "P1" and period["limit"].startswith("At the full deviations, C1 falls 6.22 °C")


def test_the_text_the_tables_and_the_picture_are_in_the_user_s_scale(found):
    assert str(found).startswith("plant: flexibility index 0.743") and "T in of C1 down to -2.8" in str(found)
    assert list(found.periods["standing"]) == ["proved"]
    assert list(found.alone["value"]) == pytest.approx([-2.89, 76.85], abs=0.02)
    (figure,) = found.figures().values()
    labels = {text.get_text() for text in figure.axes[0].texts}
    assert {"T in of C1", "at least 10"} <= labels and any(label.startswith("0.744, to -2.8") for label in labels)


def test_the_workbook_has_the_index_the_picture_and_each_figure(found, tmp_path):
    book = openpyxl.load_workbook(found.to_excel(tmp_path / "flex.xlsx"))
    assert book.sheetnames == ["Flexibility", "Charts", "Each figure"]
    assert ("P1", pytest.approx(found.index), "proved") in [row[:3] for row in book["Flexibility"].values]
    assert [row[3] for row in book["Each figure"].values if row[0] == "P1"] == ["down", "up"]


def test_it_never_writes_over_its_source(tmp_path):
    (source := tmp_path / "plant.xlsx").write_bytes(b"the case")
    with pytest.raises(InputError, match="would overwrite"):
        flex(CASE, source).to_excel(source)
