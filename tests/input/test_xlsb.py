"""A binary workbook means what any other does."""

import random
import zipfile

import pytest

from gamshen._errors import InputError
from gamshen._input.read import read_workbook

from .binary import MONTH, PERCENT, STRUCK, save_xlsb
from .books import EXPECTED, HEADER, PLAIN, ROWS, changed, figures, rewrite, settings

STREAMS = PLAIN["Streams"]


@pytest.fixture
def path(tmp_path):
    return tmp_path / "plant.xlsb"


def test_values_percentages_merged_cells_and_hidden_things(path):
    streams = [[*HEADER, "Active"], *([*row, True] for row in ROWS)]
    streams = changed(changed(changed(streams, 2, 0, None), 4, 0, None), 1, 1, "=H1")
    sheets = {"Streams": streams, "Settings": settings(["Annual factor", (0.1, PERCENT)], without=["Annual"])}
    sheets = PLAIN | sheets | {"Old streams": STREAMS}
    reading = read_workbook(save_xlsb(path, sheets, ["Old streams"], [3], [(1, 2, 0, 0), (3, 4, 0, 0)]))
    assert (figures(reading.case), reading.case.settings.annual_factor) == (EXPECTED, 0.1)
    assert reading.warnings == (
        "plant.xlsb, Streams: hidden rows were read too (4). Delete them if they are not meant.",
        "plant.xlsb: not used: sheet Old streams.",
    )


def test_a_merged_figure_holds_for_each_row(path):
    case = read_workbook(save_xlsb(path, PLAIN | {"Streams": changed(STREAMS, 2, 5, None)}, merged=[(1, 2, 5, 5)])).case
    assert [stream.h for stream in case.periods[0].streams] == [1, 1]


@pytest.mark.parametrize(
    ("value", "message"),
    [
        (b"\x07", "F holds the error #DIV/0!"),
        ((10, STRUCK), '"10" is struck through'),
        ((45658, MONTH), "F holds a date, 2025-01-01"),
        ((0.1, PERCENT), '"%" is not a known unit for F'),
    ],
)
def test_a_cell_that_is_no_figure_is_named(path, value, message):
    with pytest.raises(InputError, match=f"Streams!E2: {message}"):
        read_workbook(save_xlsb(path, PLAIN | {"Streams": changed(STREAMS, 1, 4, value)}))


def test_a_part_that_is_cut_short_is_refused(path):
    part = "xl/worksheets/sheet1.bin"
    with zipfile.ZipFile(save_xlsb(path, PLAIN)) as archive:
        whole = archive.read(part)
    for size in random.Random(1).sample(range(len(whole)), 20):
        with pytest.raises(InputError, match="is damaged or incomplete"):
            read_workbook(rewrite(save_xlsb(path, PLAIN), part, whole, whole[:size]))
