"""What is declared is what is read, and what the manual lists."""

from pathlib import Path

import pytest

from gamshen._core.temperature import FAHRENHEIT, KELVIN
from gamshen._input.layout.labels import parse_label
from gamshen._schema import ALTERNATIVES, FEWER_CHANGEOVERS, SCHEMAS, SETTING_FIELDS

MANUAL = (Path(__file__).parents[2] / "docs" / "workbook.md").read_text(encoding="utf-8")


@pytest.mark.parametrize("scale", [KELVIN, FAHRENHEIT])
def test_every_header_is_read_as_its_own_field(scale):
    for fields in (SETTING_FIELDS, *(schema.fields for schema in SCHEMAS)):
        assert [parse_label(field.header(scale), fields).field for field in fields] == list(fields)


def test_the_manual_lists_every_column_beside_its_sheet():
    for schema in set(SCHEMAS) - {ALTERNATIVES, FEWER_CHANGEOVERS}:
        (row,) = [line for line in MANUAL.splitlines() if line.startswith(f"| {schema.title} |")]
        assert [field.label for field in schema.plain if f"`{field.header()}`" not in row] == []


def test_the_manual_lists_every_setting():
    general = [field for field in SETTING_FIELDS if not field.label.startswith(("Heater", "Cooler"))]
    assert [field.label for field in general if f"`{field.header()}`" not in MANUAL] == []
