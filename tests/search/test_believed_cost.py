"""The kernels are a second copy of the account of hardware. The cost that they believe must be the rated cost."""

from dataclasses import replace

import pytest
from pytest import approx

from gamshen._core.case import Installed
from gamshen._core.network import Unit
from gamshen._search.encoding.problem import encode
from gamshen._search.evolution.chain import Chain
from gamshen._search.evolution.finish import readings
from gamshen._search.plans.networks import real_units
from gamshen._search.plans.starts import has_shortfall, utilities_only

from ..build import plant, stream
from ..generate import as_retrofit, wild_case, with_hardware


def agreed_design(case, seed):
    """That of a short search, once its two costs are found equal. None if the search has not yet met every limit."""
    problem = encode(case, "joint")
    chain = Chain(problem, utilities_only(problem), seed)
    chain.anneal(3000, 0.3 * problem.step_cost, 100.0, 0.0)
    chain.anneal(6000, 0.03 * problem.step_cost, 100.0, 0.0)
    polished = Chain(problem, chain.best().plan).polish()
    if not polished or has_shortfall(problem, polished.plan) or polished.cost > problem.rules["excess_charge"] / 2:
        return None
    if polished.plan["penalty"].sum() > 1e-6 * problem.step_cost:
        return None
    plan = real_units(problem, polished.plan)
    believed = polished.cost - len(plan) * problem.rules["unit_charge"]
    designs = [design for design in readings(problem, plan) if design.is_sound]
    if not designs and problem.rules["budgets"]:
        return None
    # A retrofit has several readings, of which the search's own counts every device that left its place as moved.
    assert any(design.tac == approx(believed, rel=2e-5, abs=1.0) for design in designs), (seed, believed)
    return designs[0]


def features(design):
    """What the design's cost depends on, so that a wrong figure for it would have shown."""
    case, settings = design.case, design.case.settings
    fluids = [side.fluid for rated in design.networks for unit in rated.units for side in (unit.hot, unit.cold)]
    found = {
        "fouling": any(segment.fouling for fluid in fluids for segment in fluid.segments),
        "cost factor": any(fluid.cost_factor != 1 for fluid in fluids),
        "shells": any((device.shells or 0) > 1 for device in design.devices),
        "added shells": any(d.today and d.shells and d.shells > case.shells_today(d.today) for d in design.devices),
        "own U": any(device.today and device.today.u and not device.moved for device in design.devices),
        "margin": settings.area_margin > 0,
        "CO2": settings.co2_price > 0 and design.co2,
        "existing approach": settings.existing_approach,
    }
    bought = {item.kind for device in design.devices for item in device.cost_items if item.cost}
    return bought | {name for name, is_there in found.items() if is_there}


def test_on_wild_plants_and_their_retrofits():
    designs = []
    for seed in range(120):
        case = with_hardware(wild_case(seed), seed) if seed % 4 else wild_case(seed)
        if design := agreed_design(case, seed):
            designs += filter(None, [design, agreed_design(as_retrofit(design, seed), seed)])
    assert len(designs) > 160
    assert set().union(*map(features, designs)) >= {
        *("new", "added area", "move", "changeovers", "zone crossings"),
        *("fouling", "cost factor", "shells", "added shells", "own U", "margin", "CO2", "existing approach"),
    }


@pytest.mark.parametrize("is_there", [False, True])
def test_a_zone_crossing_is_paid_for_unless_it_is_there(is_there):
    streams = [replace(stream("H", 500, 400), zone="North"), replace(stream("C", 350, 450), zone="South")]
    existing = (Installed("E1", 45.0, (Unit("H", "C", 1, 0.0),)),) * is_there
    design = agreed_design(replace(plant(streams, zone_crossing_cost=7000.0), existing=existing), 0)
    assert design.tac == approx(0 if is_there else 1200)
