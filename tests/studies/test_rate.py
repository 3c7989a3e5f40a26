"""Rating a typed network, and a result workbook that was edited."""

import random
from dataclasses import replace

import openpyxl
import pytest
from pytest import approx

from gamshen._core.network import Network, Unit
from gamshen._core.rating import rate_network
from gamshen._core.temperature import FAHRENHEIT
from gamshen._errors import InfeasibleError
from gamshen._paper.published import published, published_networks
from gamshen._studies.rate import rate_workbook
from gamshen._studies.rate.rounding import Decimals, close_rounding

from ..output.plants import book_of, example, in_case, random_study, saved, study_of, two_seasons

NO_AREAS = {f"I{row}": None for row in range(2, 20)}


def as_printed(number):
    pairs = zip(example(number).case.periods, published_networks(number), strict=True)
    return [
        [period.name, *unit.match, unit.duty, unit.hot_fraction, unit.cold_fraction]
        for period, network in pairs
        for unit in network.units
    ]


def faults(path):
    with pytest.raises(InfeasibleError) as caught:
        rate_workbook(path)
    return caught.value.problems


def schedule(design):
    return {(p, s.unit.match): s.device.name for p, services in enumerate(design.services) for s in services}


@pytest.mark.parametrize(
    "make",
    [
        lambda: example(2),
        lambda: in_case(example(3), temperature_unit=FAHRENHEIT),
        lambda: two_seasons(changeover_cost=700.0),
        lambda: two_seasons(timesharing=False),
        lambda: two_seasons(method="joint", min_area=50.0),
        lambda: two_seasons(("=1+1", "<b>", "$x$"), ("=A1", "a/b")),
        lambda: random_study(1),
        lambda: random_study(2, changeover_cost=250.0, lmtd="exact"),
    ],
)
def test_a_result_workbook_rates_to_the_same_design(make, tmp_path):
    study = make()
    design, again = study.design, rate_workbook(saved(study, tmp_path))
    assert again.design.tac == approx(design.tac, rel=1e-9)
    assert (again.design.method, again.design.timesharing) == (design.method, design.timesharing)
    assert schedule(again.design) == schedule(design)
    assert not [note for note in again.notes if "rounding" in note]


def test_the_cost_survives_a_program_that_drops_the_documents_properties(tmp_path):
    study = random_study(4, timesharing=False)
    book = openpyxl.load_workbook(path := saved(study, tmp_path))
    book.custom_doc_props.props.clear()
    book.save(path)
    assert rate_workbook(path).design.tac == approx(study.design.tac, rel=1e-9)


@pytest.mark.parametrize("number", [1, 2, 3])
def test_the_published_tables_can_be_typed_in_as_printed(number, tmp_path):
    study = rate_workbook(saved(example(number), tmp_path, as_printed(number)))
    assert study.design.tac == approx(published(number).tac, rel=5e-4)
    assert (study.design.method, len(study.design.devices)) == ("paper", published(number).devices)
    assert not [violation for network in study.design.networks for violation in network.violations]
    assert any("the typed figures look rounded" in note for note in study.notes)
    assert not any("method joint" in note for note in study.notes)


def test_every_imbalance_is_listed_with_its_size_and_rows(tmp_path):
    hot, cold = faults(saved(two_seasons(), tmp_path, E3=470))
    assert hot.startswith("plant.xlsx, Network!A3: in Winter, H exchanges 470 kW but needs 500 kW: 30 kW too little")
    assert "D exchanges 470 kW" in cold


def test_a_slip_in_the_last_digits_is_a_fault_and_rounding_is_not_listed_with_it(tmp_path):
    rows = as_printed(2)
    rows[9][4] = 1604.1
    (fault,) = faults(saved(example(2), tmp_path, rows))
    assert "in Period 2, C2 exchanges 2,461.9 kW but needs 2,460 kW: 1.9 kW too much. Change" in fault


def test_small_misses_that_cannot_all_be_rounding_are_one_fault(tmp_path):
    rows = as_printed(2)
    rows[9][4] = 1602.4
    (fault,) = faults(saved(example(2), tmp_path, rows))
    assert "in Period 2, C2 exchanges 2,460.2 kW" in fault
    assert "not all of them together" in fault


def test_an_approach_under_emat_is_listed_with_its_size(tmp_path):
    # 69 % of C takes all the heat: it leaves at 350 + 100 / 0.69 = 494.93 K.
    (fault,) = faults(saved(two_seasons(), tmp_path, G2=0.69))
    assert "H-C in stage 1 has an approach of 5.072 K, 4.928 K under EMAT" in fault


def test_a_temperature_cross_is_a_fault(tmp_path):
    (fault,) = faults(saved(two_seasons(), tmp_path, F2=0.5))
    assert "an approach of -50 K" in fault


def test_round_figures_get_no_wide_allowance(tmp_path):
    # 0.7 might be 0.7143 rounded, which would keep EMAT, but nobody means so much by a last digit.
    assert "under EMAT" in faults(saved(two_seasons(), tmp_path, G2=0.7))[0]


def test_a_period_without_rows_is_a_fault(tmp_path):
    problems = faults(saved(two_seasons(), tmp_path, [["Summer", "H", "C", 1, 1000]]))
    assert len(problems) == 2
    assert all(problem.startswith("plant.xlsx, Network: in Winter") for problem in problems)
    assert all("500 kW too little" in problem for problem in problems)


def test_a_sound_network_beyond_the_papers_limits_is_rated_as_joint(tmp_path):
    study = rate_workbook(saved(two_seasons(), tmp_path, D2=5))
    assert (study.design.method, study.design.tac) == ("joint", approx(500))
    assert "H-C in stage 5 is outside the paper's superstructure" in study.notes[-1]


def test_the_users_device_names_are_followed(tmp_path):
    study = rate_workbook(saved(two_seasons(), tmp_path, H2="X-101", H3="X-102", **NO_AREAS))
    assert [(device.name, device.area) for device in study.design.devices] == [("X-101", 40), ("X-102", 20)]
    assert "assigned afresh for 300 $/yr less" in study.notes[-1]


def test_a_row_without_a_device_takes_an_idle_one(tmp_path):
    study = rate_workbook(saved(two_seasons(), tmp_path, H2="X-101", H3=None))
    assert [device.name for device in study.design.devices] == ["X-101"]
    assert "H-D in stage 1 goes to X-101" in study.notes[-1]


def test_one_device_cannot_serve_two_matches_at_once(tmp_path):
    study = rate_workbook(saved(example(1), tmp_path, H2="E1", **NO_AREAS))
    assert study.design.tac == approx(example(1).design.tac)
    assert "E1 already serves H2-C1 in stage 2 in that period, so H1-C1 in stage 1 goes to E2" in study.notes[-1]


def test_timesharing_can_be_turned_off(tmp_path):
    study = rate_workbook(saved(example(1), tmp_path), timesharing=False)
    assert (len(study.design.devices), study.design.total_area) == (7, approx(514.3, abs=0.1))
    assert study.notes[-1].startswith("Timesharing is off, and the sheet shares devices")


def test_edited_duties_are_checked_against_the_areas_until_those_are_cleared(tmp_path):
    case = two_seasons().case
    summer = [Unit("H", "C", 1, 900.0), Unit("H", "Water", 2, 100.0, 1.0, None), Unit("Steam", "C", 0, 100.0, None)]
    study = study_of(case, [summer, [Unit("H", "D", 1, 500.0)]], "joint")
    rows = list(book_of(study)["Network"].iter_rows(values_only=True))[1:]
    edits = {f"E{n}": 1000 if row[4] == 900 else 0 for n, row in enumerate(rows, 2) if row[0] == "Summer"}
    (fault,) = faults(saved(study, tmp_path, **edits))
    assert "needs 40 m2, but E1 has 30 m2" in fault
    assert rate_workbook(saved(study, tmp_path, **edits, **NO_AREAS)).design.devices[0].area == approx(40)


@pytest.mark.parametrize("seed", range(15))
def test_rounding_is_always_closed_and_a_wrong_duty_never(seed):
    rng = random.Random(seed)
    study = random_study(seed, pairs=4, periods=1) if seed % 3 else example(rng.randint(1, 3))
    true, method, places = rng.choice(study.design.networks), study.design.method, rng.randint(1, 2)

    def close(units):
        typed = rate_network(study.case, true.period, Network(tuple(units), "typed"), method)
        return close_rounding(study.case, typed, [Decimals(places, 3, 3)] * len(units), method)

    units = [
        replace(
            unit,
            duty=round(unit.duty, places),
            hot_fraction=unit.hot_fraction and round(unit.hot_fraction, 3),
            cold_fraction=unit.cold_fraction and round(unit.cold_fraction, 3),
        )
        for unit in true.network.units
    ]
    closed = close(units)
    assert closed.violations == ()
    assert [unit.duty for unit in closed.units] == approx([unit.duty for unit in units], abs=10.0**-places)
    assert close([replace(units[0], duty=units[0].duty + 1), *units[1:]]) is None
