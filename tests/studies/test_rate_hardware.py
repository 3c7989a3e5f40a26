"""Typed networks with shells, margins and budgets, and the placing of rows that name no device."""

from dataclasses import replace

import pytest
from pytest import approx

from gamshen._core.case import Installed
from gamshen._core.network import Network, Unit
from gamshen._core.rating import rate_network
from gamshen._core.study import Run, Study
from gamshen._errors import InfeasibleError, InputError
from gamshen._input.read import TypedUnit
from gamshen._studies.rate import rate_workbook
from gamshen._studies.rate.devices import typed_design, without_implied_standby
from gamshen._studies.rate.existing import in_existing_devices
from gamshen._studies.rate.faults import design_faults

from ..build import plant, rated, stream
from ..core.designs import wild_design, wild_retrofit
from ..output.plants import saved
from .test_rate_features import EXCHANGER, TODAY, rate

# Counter-current, the exchanger needs 54.98 m2. In 2, 3, 4 and 5 shells it needs 75.4, 61.2, 58.2 and 56.9.
CROSSED = dict(streams=[("H", 450, 360, 10), ("C", 340, 400, 15)], Exchanger_type="shell and tube", LMTD="exact")
ROW = EXCHANGER | {"Duty (kW)": 900, "Device": "A"}


def size(study):
    (device,) = study.design.devices
    return device.shells, approx(device.area, abs=0.01)


def test_shells_are_as_typed_or_else_the_cheapest_that_fit():
    assert size(rate(ROW, **CROSSED)) == (3, 61.23)
    assert size(rate(ROW | {"Shells": 4}, **CROSSED)) == (4, 58.18)
    assert size(rate(ROW | {"Area (m2)": 58}, **CROSSED)) == (5, 58)
    assert size(rate(ROW | {"Device": None, "Shells": 4}, **CROSSED)) == (4, 58.18)


@pytest.mark.parametrize(
    ("row", "settings", "words"),
    [
        ({"Shells": 2}, {}, r"Network!A2: .* correction factor of 0.7295 in 2 shells.* more Shells"),
        ({"Shells": 1}, {}, "correction factor of 0 in one shell"),
        ({"Shells": 3, "Area (m2)": 58}, {}, "Network!A2: .* needs 61.2"),
        ({"Area (m2)": 50}, {}, "but A has 50 m2"),
        ({"Shells": 3, "Area (m2)": 62}, {"Area_margin": 10}, "with the Area margin"),
        ({"Shells": 3}, {"Exchanger_type": "plate"}, "its Exchanger type is counter-current"),
        ({}, {"Maximum_investment": 7000}, "Maximum investment is 7,000"),
    ],
)
def test_each_fault_says_what_to_mend(row, settings, words):
    with pytest.raises(InfeasibleError, match=words):
        rate(ROW | row, **CROSSED | settings)


def test_shells_that_one_row_types_hold_for_the_devices_other_periods():
    case = plant(pairs()[:2], pairs()[:2], exchanger_type="shell and tube")
    rows = [[row("HC", "A", 1000.0, shells=1)], [row("HC", "A")]]
    design, _ = typed_design(
        case, [rated(case, [own[0].unit], period=p) for p, own in enumerate(rows)], rows, "joint", True, ()
    )
    assert (
        "Network: in P2, H-C in stage 1 has a correction factor of 0 in one shell"
        in list(design_faults(design, "Network"))[1]
    )


def test_a_rounded_duty_is_adjusted_to_the_least_factor_and_to_the_margin():
    def exchanger(duty, row, **settings):
        cooler = {"Hot": "H", "Cold": "Water", "Duty (kW)": round(900 - duty, 1)}
        heater = {"Hot": "Steam", "Cold": "C", "Duty (kW)": round(900 - duty, 1)}
        return rate(ROW | {"Duty (kW)": duty} | row, cooler, heater, **CROSSED, **settings).design.networks[0].units[0]

    # One shell keeps a factor of 0.799 up to 662.79 kW.
    assert exchanger(662.8, {"Shells": 1}, Minimum_correction_factor=0.799).correction == approx(0.799, abs=1e-6)
    with pytest.raises(InfeasibleError, match="correction factor"):
        exchanger(662.9, {"Shells": 1}, Minimum_correction_factor=0.799)
    needed = exchanger(600.1, {"Shells": 1}).area
    tight = exchanger(600.1, {"Shells": 1, "Area (m2)": 1.5 * needed * (1 - 1e-4)}, Area_margin=50)
    assert 600.05 < tight.duty < 600.1
    # An existing device has no margin.
    area = needed * (1 - 1e-4)
    today = TODAY | {"Device": "A", "Area (m2)": area, "Shells": 1}
    assert 600.05 < exchanger(600.1, {"Area (m2)": area}, existing=[today], Area_margin=50).duty < 600.1


def test_a_typed_retrofit_must_pay_back_in_time():
    heater, cooler = (
        {"Device": name, "Area (m2)": 50, "Hot": hot, "Cold": cold, "Stage": stage}
        for name, hot, cold, stage in (("Heater", "Steam", "C", 0), ("Cooler", "H", "Water", 2))
    )
    # 10 m2 more cost 2,000, and save 11,000 a year.
    assert rate(EXCHANGER, existing=[TODAY, heater, cooler], Maximum_payback=0.19).design.investment == approx(2000)
    with pytest.raises(InfeasibleError, match=r"payback is 0\.182 years"):
        rate(EXCHANGER, existing=[TODAY, heater, cooler], Maximum_payback=0.18)


@pytest.mark.parametrize("make", [wild_design, wild_retrofit])
@pytest.mark.parametrize("seed", range(3))
def test_a_result_rates_again_to_the_same_hardware_and_cost(make, seed, tmp_path):
    design = make(seed)
    again = rate_workbook(saved(Study(design, Run("builtin")), tmp_path)).design
    assert again.tac == approx(design.tac, rel=1e-7)
    assert {d.name: (d.shells, d.matches) for d in again.devices} == {
        d.name: (d.shells, d.matches) for d in design.devices
    }


def row(pair, device=None, duty=1000.0, **sizes):
    return TypedUnit(Unit(*pair, 1, duty), "Network!A2", device, 0, None, None, **sizes)


def placed(case, *rows, timesharing=True):
    """The device of the last row."""
    networks = []
    for period, typed in zip(case.periods, rows, strict=True):
        units, standby = (tuple(own.unit for own in typed if own.is_standby == waits) for waits in (False, True))
        networks.append(rate_network(case, period, Network(units, "typed", standby), "joint"))
    return typed_design(case, networks, rows, "joint", timesharing, ())[0].services[-1][-1].device.name


def pairs(zones="NNNN", flow=10.0):
    """H heats C in 40 m2, and G heats D in 4 m2 for each kW/K of their flow."""
    streams = stream("H", 500, 400), stream("C", 350, 450), stream("G", 500, 400, flow), stream("D", 350, 450, flow)
    return [replace(own, zone=zone) for own, zone in zip(streams, zones, strict=True)]


@pytest.mark.parametrize(("settings", "device"), [({}, "Big"), ({"changeover_cost": 1300.0}, "Small")])
def test_placing_a_row_counts_the_changeover_cost(settings, device):
    # Small has the row's match, but would have to grow by 12 m2, for 1,200.
    case = plant(pairs(flow=5.0), pairs(flow=8.0)[2:], **settings)
    assert placed(case, [row("HC", "Big"), row("GD", "Small", 500.0)], [row("GD", duty=800.0)]) == device


@pytest.mark.parametrize(("cost", "device"), [(1100.0, "Big"), (1300.0, "Small")])
def test_placing_a_row_counts_the_zone_crossing_cost(cost, device):
    case = plant(pairs("NNNS", 5.0), pairs("NNNS", 8.0)[2:], zone_crossing_cost=cost)
    assert placed(case, [row("HC", "Big"), row("GD", "Small", 500.0)], [row("GD", duty=800.0)]) == device


@pytest.mark.parametrize(
    ("typed", "settings", "device"),
    [
        ({"area": 45.0}, {"area_margin": 0.1}, "A"),
        ({"area": 45.0}, {"area_margin": 0.2}, "E1"),
        ({"shells": 2}, {"exchanger_type": "shell and tube"}, "A"),
        ({"shells": 1}, {"exchanger_type": "shell and tube"}, "E1"),
        ({"shells": 2}, {"exchanger_type": "shell and tube", "max_shell_area": 20.0}, "E1"),
        ({}, {"max_changeovers": 0}, "E1"),
        ({}, {"max_changeovers": 1}, "A"),
        ({}, {"changeover_cost": 9000.0, "max_devices": 2}, "E1"),
        ({}, {"changeover_cost": 9000.0, "max_devices": 1}, "A"),
        ({}, {"changeover_cost": 9000.0, "max_new_devices": 1}, "A"),
        ({}, {"changeover_cost": 9000.0, "max_changes": 1}, "A"),
    ],
)
def test_a_row_is_placed_only_where_it_breaks_no_limit(typed, settings, device):
    case = plant([stream("H", 500, 490), stream("C", 350, 360)], pairs()[2:], **settings)
    assert placed(case, [row("HC", "A", 100.0, **typed)], [row("GD")]) == device


def test_a_standby_row_gives_way_to_a_duty_but_one_that_adds_a_match_stays():
    case = plant(pairs(), pairs())
    for second, kept in (
        ([row("HC", "A", 0.0)], []),
        ([row("HC", "a", 0.0), row("GD", "A")], ["G"]),
        ([row("GD", "A", 0.0)], ["G"]),
        ([row("HC", "Spare", 0.0)], ["H"]),
    ):
        assert [own.unit.hot for own in without_implied_standby(case, [[row("HC", "A")], second])[1]] == kept


@pytest.mark.parametrize(
    ("typed", "device"), [({"area": 45.0}, "A"), ({"area": 44.0}, "E1"), ({"shells": 2}, "A"), ({"shells": 3}, "E1")]
)
def test_a_row_with_a_size_of_its_own_goes_only_to_a_device_of_that_size(typed, device):
    case = plant(pairs()[:2], pairs()[2:], exchanger_type="shell and tube")
    assert placed(case, [row("HC", "A", 100.0, area=45.0, shells=2)], [row("GD", duty=100.0, **typed)]) == device


def test_a_note_says_that_a_row_gets_a_new_device():
    case, rows = plant(pairs()), [row("HC", "A"), row("GD")]
    _, notes = typed_design(case, [rated(case, [own.unit for own in rows])], [rows], "joint", True, ())
    assert notes == ["Network!A2: no device is named, so G-D in stage 1 goes to a new device, E1."]


def test_a_device_may_be_piped_for_a_stream_that_is_off_but_not_all_year():
    case = plant(pairs()[2:], pairs()[:2])
    rows = [[row("HC", "A", 0.0)], [row("HC", "A")]]
    assert (placed(case, *rows), without_implied_standby(case, rows)) == ("A", rows)
    with pytest.raises(InputError, match="Spare is only ever piped for a stream that is off"):
        placed(case, [row("HC", "Spare", 0.0)], [row("HC", "A")])


def with_devices(case, **matches):
    piping = {name: (Unit(*match, 0.0),) * len(case.periods) for name, match in matches.items()}
    return replace(case, existing=tuple(Installed(name, 40.0, piped) for name, piped in piping.items()))


def test_an_existing_device_keeps_its_standby_rows():
    rows = [[row("HC", "A")], [row("HC", "A", 0.0)]]
    assert without_implied_standby(with_devices(plant(pairs(), pairs()), A=("H", "C", 1)), rows) == rows


def test_a_row_takes_the_existing_device_of_its_match_or_else_of_its_pair_and_each_only_once():
    case = with_devices(plant(pairs()), Other=("G", "C", 1), Late=("H", "C", 3), Early=("H", "C", 1))
    (rows,), _ = in_existing_devices(case, [[row("HC"), row("GD"), row("HC"), row("HC")]])
    assert [own.device for own in rows] == ["Early", None, "Late", None]


def test_without_timesharing_a_row_goes_to_the_device_of_its_match_and_to_no_other():
    case = plant(pairs(), pairs())
    assert placed(case, [row("HC", "A")], [row("HC")], timesharing=False) == "A"
    assert placed(case, [row("HC", "A")], [row("GD")], timesharing=False) == "E1"


def test_the_moved_column_is_followed_where_it_is_filled():
    case = with_devices(plant(pairs()), A=("H", "C", 1))
    assert [in_existing_devices(case, [[row("HC", "A", moved=moved)]])[1] for moved in (None, True)] == [set(), {"A"}]


def test_what_the_papers_method_cannot_state_is_rated_as_joint_without_a_note():
    study = rate(EXCHANGER, **{"Area margin (%)": 10})
    assert (study.design.method, study.notes) == ("joint", ())
