"""What holds for every design, on seeded plants and retrofits that mix all features."""

from dataclasses import replace

import pytest
from pytest import approx

from gamshen._core.moves import reordered
from gamshen._core.repiping import with_less_repiping

from .designs import reassembled, wild_design, wild_retrofit

DESIGNS = pytest.mark.parametrize("make", [wild_design, wild_retrofit])
SEEDS = range(25)


def sound_designs(make):
    designs = [design for design in map(make, SEEDS) if design.is_sound]
    assert len(designs) > 0.8 * len(SEEDS)
    return designs


@DESIGNS
def test_no_other_count_of_shells_is_cheaper(make):
    for design in sound_designs(make):
        for device in design.devices:
            if device.shells and (device.law.exponent < 1 or device.today or design.case.settings.max_shells):
                for shells in {1, max(1, device.shells - 1), device.shells + 1} - {device.shells}:
                    other = reassembled(design, design.case, shells={device.name: shells})
                    assert not other.is_sound or other.tac >= design.tac * (1 - 1e-6)


@DESIGNS
def test_once_installed_a_design_runs_as_it_is_with_nothing_to_buy(make):
    for design in sound_designs(make):
        again = reassembled(design, design.as_installed())
        assert (again.investment, again.changeovers, again.is_sound) == (0, 0, True)
        assert again.operating_cost == design.operating_cost
        assert [rated.area for rated in again.networks] == approx([rated.area for rated in design.networks])
        assert not reordered(again.case, [rated.network for rated in design.networks], design.assignment)


@DESIGNS
def test_every_unit_adds_up_and_every_bypass_holds_its_duty(make):
    for design in sound_designs(make):
        for service in (service for services in design.services for service in services):
            unit, area = service.unit, service.device.area
            assert unit.coefficient * unit.area * unit.mean_difference * unit.correction == approx(unit.duty)
            assert unit.shells == service.device.shells
            for name, side, bypass in (("hot", unit.hot, service.hot_bypass), ("cold", unit.cold, service.cold_bypass)):
                # With far too much area, the outlet is too near its limit for the area to be worked back from it.
                if bypass and area < 2 * unit.area:
                    longer = replace(side, stop=side.start + (side.stop - side.start) / (1 - bypass.fraction))
                    assert replace(unit, **{name: longer}).area == approx(area, rel=1e-4)


def test_sparing_repiping_never_costs_more_and_breaks_no_limit():
    for design in sound_designs(wild_design):
        if design.timesharing:
            spared = with_less_repiping(design)
            assert spared.is_sound
            assert spared.cost_of("new") <= design.cost_of("new") * (1 + 1e-9) or spared.tac <= design.tac
