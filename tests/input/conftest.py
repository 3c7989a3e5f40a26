import pytest

from gamshen._errors import InputError
from gamshen._input.read import read_workbook

from .books import save


@pytest.fixture
def path(tmp_path):
    return tmp_path / "plant.xlsx"


@pytest.fixture
def read(path):
    """Read the plain plant with some sheets replaced.

    It must give exactly the number of `warnings`, apart from the one that names what was not used.
    """

    def read(sheets=None, edit=None, warnings=0, **named):
        reading = read_workbook(save(path, (sheets or {}) | named, edit))
        assert sum(": not used: " not in text for text in reading.warnings) == warnings, reading.warnings
        return reading if warnings else reading.case

    return read


@pytest.fixture
def refusal(path):
    """The problems of the plain plant with some sheets replaced."""

    def refusal(sheets=None, edit=None, **named):
        with pytest.raises(InputError) as raised:
            read_workbook(save(path, (sheets or {}) | named, edit))
        return raised.value.problems

    return refusal
