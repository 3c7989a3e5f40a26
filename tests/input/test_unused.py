"""Whatever is filled in is either used or named, in one warning."""

import pytest

from gamshen._input.read import read_workbook

from .books import HEADER, PLAIN, ROWS, STEAM, SUMMER, UTILITY_HEADER, WINTER, save, settings

_ = None
STREAMS = PLAIN["Streams"]


@pytest.mark.parametrize(
    ("sheets", "named"),
    [
        ({"Streams": [[*HEADER, "P (bar)", "Empty"], [*ROWS[0], 3]]}, 'column "P (bar)" of Streams.'),
        ({"Streams": [HEADER, [*ROWS[0], _, "see me"]]}, "column H of Streams."),
        (
            {"Streams": [[*HEADER, "Type", "Flow (t/h)"], [*ROWS[0], "gas", 4]]},
            'columns "Type" and "Flow (t/h)" of Streams.',
        ),
        ({"Streams": [*STREAMS, [], ["H1 may not heat C1"]]}, 'row 7 ("H1 may not heat C1") of Streams.'),
        ({"Streams": [HEADER[1:], *SUMMER, [], ["Pinch", 585]]}, 'row 5 ("Pinch") of Streams.'),
        ({"Streams": [*STREAMS[:4], [_] * 7 + ROWS[3]]}, 'row 5 ("Winter") of Streams.'),
        ({"Streams": [["a"], ["b"], *STREAMS, [], ["*c"], ["*d"], [], ["*e"]]}, "rows 1-2, 9-10 and 12 of Streams."),
        ({"Utilities": [[*UTILITY_HEADER, "Winter price"], [*STEAM, 200]]}, 'column "Winter price" of Utilities.'),
        (
            {"Utilities": [[*UTILITY_HEADER, "Availability", "Capacity (t/h)", "Free"], [*STEAM, 0.95, 50, "no"]]},
            'columns "Availability", "Capacity (t/h)" and "Free" of Utilities.',
        ),
        ({"Settings": settings(["Forbidden matches", "H1-C1"])}, 'row 6 ("Forbidden matches") of Settings.'),
        ({"Pumps": [["P-101", 4]], "Empty": [], "Network": [["Hot", "Cold", "Duty"]]}, "sheets Pumps and Network."),
        (
            {"Streams": [[*HEADER, "Cost fatcr"], [*ROWS[0], 2]], "Pumps": [["P-101"]]},
            'column "Cost fatcr" of Streams; sheet Pumps. If "Cost fatcr" is Cost factor, rename it so.',
        ),
    ],
)
def test_what_is_not_used_is_named(path, sheets, named):
    assert read_workbook(save(path, sheets)).warnings == (f"plant.xlsx: not used: {named}",)


@pytest.mark.parametrize(
    "sheets",
    [
        {},
        {"Streams": [["Summer"], HEADER[1:], ["Hot streams"], SUMMER[0], ["Winter"], HEADER[1:], *WINTER]},
        {"Streams": [[_, "Summer", _, _, _, "Winter"], [*HEADER[1:], *HEADER[2:]], [*SUMMER[0], *WINTER[0][1:]]]},
        {"Settings": settings(["Heaters"], ["Fixed cost a", 100], ["Stages", "auto"], ["Move cost"])},
        {"Existing": [["Device", "Area (m2)", "Hot", "Cold", "Stage"]], "Uncertainty": [["Stream", "Figure"]]},
    ],
)
def test_what_is_used_is_not(path, sheets):
    assert read_workbook(save(path, sheets)).warnings == ()
