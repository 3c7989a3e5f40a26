"""Results of format 3 keep opening. The stored files stand for those that users have kept: never write them anew.

Their pictures were replaced by blank ones, to save room.
"""

import json
from pathlib import Path

import pytest

from gamshen import rate
from gamshen._input.files import open_book
from tests.output.test_result import assert_holds

STORED = Path(__file__).parent / "stored"
# These rest on a search, which may improve, or are wording.
FREE_TO_CHANGE = ("version", "lower_bound", "notes", "today_tac", "fixed_tac", "alternatives", "pipes", "valves")


@pytest.mark.parametrize(("name", "alternative"), [("plant", None), ("retrofit", None), ("retrofit", 2)])
def test_a_stored_result_is_rated_to_its_stored_figures(name, alternative):
    with open_book(STORED / f"{name}_3.xlsx") as book:
        assert book.properties["gamshen format"] == "3"
    stored = json.loads((STORED / f"{name}_3.json").read_text(encoding="utf-8"))
    rated = rate(STORED / f"{name}_3.xlsx", alternative=alternative).to_dict()
    assert rated.keys() >= stored.keys()
    assert all(rated[key][0].keys() >= stored[key][0].keys() for key in ("pipes", "valves"))
    if alternative is not None:
        stored = min(stored["alternatives"], key=lambda other: abs(other["tac"] - rated["tac"]))
    for document in (stored, rated):
        document["devices"].sort(key=lambda device: device["name"])
        for period in document["periods"]:
            period.pop("solver")
            period["units"].sort(key=lambda unit: unit["device"])
    assert_holds(rated, {key: value for key, value in stored.items() if key not in FREE_TO_CHANGE})
