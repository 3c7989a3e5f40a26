"""Small inputs as people type them, from the file to the right design."""

from collections import Counter
from pathlib import Path

import openpyxl
import pytest
from pytest import approx

import gamshen

from .effort import brief_searches  # noqa: F401

pytestmark = pytest.mark.filterwarnings("ignore::gamshen.GamshenWarning")

FAULTS = Path(__file__).parents[1] / "faults"


def solve(name, method="joint", **options):
    path = FAULTS / f"{name}.xlsx" if isinstance(name, str) else name
    return gamshen.solve(path, method=method, solver="builtin", jobs=1, quiet=True, **options)


def edited(name, folder, sheet, *rows, **cells):
    book = openpyxl.load_workbook(FAULTS / f"{name}.xlsx")
    for address, value in cells.items():
        book[sheet][address] = value
    for row in rows:
        book[sheet].append(row)
    book.save(path := folder / "edited.xlsx")
    return path


def units(result):
    return result.to_dict()["periods"][0]["units"]


def duties(result):
    totals = Counter()
    for unit in units(result):
        totals[unit["hot"], unit["cold"]] += unit["duty"]
    return dict(totals)


def says(result, *words):
    return any(all(word in note for word in words) for note in result.notes)


@pytest.mark.parametrize(
    ("name", "tac", "area"),
    [
        ("fouling", 8_000, 400),
        ("utility_u", 100_110, 5.49),
        ("steam_per_tonne", 288_439, None),
        ("interest_life", 5_276, None),
    ],
)
def test_figures_as_engineers_have_them(name, tac, area):
    result = solve(name)
    assert result.tac == approx(tac, abs=1)
    assert area is None or result.total_area == approx(area, abs=0.01)


@pytest.mark.parametrize(("name", "tac"), [("efficiency", 110_439), ("utility_cost_law", 100_439)])
def test_steam_beats_a_furnace_that_only_looks_cheaper(name, tac):
    result = solve(name)
    assert (duties(result), result.tac) == (approx({("Steam", "C1"): 1000}), approx(tac, abs=1))


def test_a_column_of_forbidden_partners_is_obeyed():
    assert ("H1", "C1") not in duties(solve("forbidden_column"))


def test_a_match_under_a_dear_cost_law_is_left_out():
    result = solve("match_cost")
    assert ("H1", "C1") not in duties(result)
    assert result.tac == approx(111_008, abs=1)


def test_a_reboiler_that_leaves_a_little_cooler_boils_once_its_type_is_given(tmp_path):
    assert solve(edited("signed_reboiler", tmp_path, "Streams", E1="Type", E5="cold")).tac == approx(1_304, abs=1)


@pytest.mark.parametrize("limit", [None, 0.05])
@pytest.mark.parametrize("name", ["trace_residue", "tiny_stream"])
def test_a_stream_of_next_to_no_duty_gets_a_design_and_a_warning(name, limit):
    with pytest.warns(gamshen.GamshenWarning, match="H2"):
        result = solve(name, time_limit=limit)
    assert name != "trace_residue" or round(result.tac) in (4_000, 4_020)


def test_small_duties_go_to_joint_unless_the_papers_method_is_named():
    result = solve("small_duties", None)
    assert (result.to_dict()["method"], result.tac) == ("joint", approx(4_572, abs=1))
    assert says(result, "Method joint was used", "Minimum area")
    with pytest.raises(gamshen.InfeasibleError, match="Minimum area"):
        solve("small_duties", "paper")


def test_a_vapour_that_cools_and_then_condenses_heats_only_as_far_as_its_kink_allows(tmp_path):
    path = edited(
        "cooling_then_condensing", tmp_path, "Streams", F2=None, A3="Vapour", B3=80, C3=80, D3=1, E3=None, F3=2000
    )
    book = openpyxl.load_workbook(path)
    book["Streams"].append(["Water", 20, 125, 5, 4])
    book.save(path)
    # The water reaches 70 °C at the kink, 1,000 kW in, and the superheat adds 120 kW.
    assert 1_000 < duties(solve(path))["Vapour", "Water"] <= 1_120.01


def test_one_exchanger_spans_three_segments():
    result = solve("segments", None)
    assert [unit["duty"] for unit in units(result) if unit["cold"] == "Crude"] == approx([3_900])
    assert says(result, "Method joint was used", "segments")


def test_a_match_between_zones_is_pointed_out():
    assert says(solve("zone_column"), "H1", "Plant A", "C1", "Plant B")


def test_a_soft_stream_needs_no_cooler():
    assert duties(solve("soft_column")) == approx({("Exhaust", "C1"): 320})


def test_steam_can_be_raised_and_earns_nothing_without_a_credit():
    result = solve("utility_both")
    assert duties(result)["H1", "LPS"] > 1_000
    assert result.operating_cost == approx(0, abs=1e-6)
    assert says(result, "LPS", "Credit")


def test_a_utility_is_used_up_to_its_maximum():
    assert duties(solve("utility_limit")) == approx({("LP", "C1"): 200, ("HP", "C1"): 800}, rel=1e-4)


def test_cooling_water_that_only_its_outlet_bars_is_pointed_out_and_can_return_cooler(tmp_path):
    assert says(solve("cooling_water_return"), "CW", "outlet")
    (cooler,) = units(solve(edited("cooling_water_return", tmp_path, "Utilities", G1="Flexible outlet", G3="yes")))
    assert cooler["cold"] == "CW"
    assert cooler["cold_out"] <= 273.15 + 37.001


def test_co2_is_reported():
    assert solve("co2_factor").to_dict()["co2"] == approx(1_600)


def test_a_typed_area_is_checked_and_not_replaced():
    with pytest.raises(gamshen.InfeasibleError, match=r"A2: .* needs 70 m2, but E-101 has 20 m2"):
        gamshen.rate(FAULTS / "typed_area.xlsx")


def test_a_small_maximum_area_is_met_with_more_devices():
    assert solve("small_maximum_area").devices["area"].max() <= 3 * (1 + 1e-6)


def test_a_least_duty_is_met():
    assert duties(solve("required_match"))["H2", "C1"] >= 299.999


@pytest.mark.parametrize("limit", [None, 0.05])
def test_no_saving_is_claimed_where_there_is_none(limit):
    result = solve("false_saving", time_limit=limit)
    if paper := result.to_dict()["paper_tac"]:
        assert (paper, result.tac) == approx((73_038, 73_038), abs=1)
    else:
        assert limit and says(result, "no comparison")
