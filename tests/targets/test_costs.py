"""Targets for utilities, area, units and cost, heat pumps and storage: by hand, as published, and by brute force."""

import math
import random
from dataclasses import replace

import numpy as np
import pytest

from gamshen._core.case import MatchRule
from gamshen._core.fluids import CostLaw, OwnLaw, Stream, Utility
from gamshen._targets.costs import YearTargets
from gamshen._targets.heat_pump import best_heat_pump
from gamshen._targets.problem_table import energy_targets, with_storage
from gamshen._targets.utilities import place_utilities

from ..build import STEAM, WATER, plant, stream
from ..generate import cut, wild_case
from . import brute_force

FOUR_STREAMS = [
    stream("H1", 443, 333, 3),
    stream("H2", 423, 303, 1.5),
    stream("C1", 293, 408, 2),
    stream("C2", 353, 413, 4),
]
LOW_STEAM = Utility("LP", True, 373.0, 373.0, 50.0)
VAPOUR, REBOILER = Stream("Vapour", True, 333.15, 333.15, 1000.0), Stream("Reboiler", False, 363.15, 363.15, 2000.0)


def first(case):
    return YearTargets(case).periods[0]


def duties(case):
    return {use.utility.name: use.piece.duty for use in first(case).placing.uses}


@pytest.mark.parametrize(
    ("low_steam", "expected"),
    [
        (LOW_STEAM, {"Steam": 5, "LP": 15}),
        (replace(LOW_STEAM, max_duty=12.0), {"Steam": 8, "LP": 12}),
        (replace(LOW_STEAM, price=101.0), {"Steam": 20}),
        (replace(LOW_STEAM, price=60.0, efficiency=0.5), {"Steam": 20}),
        (replace(LOW_STEAM, price=100.0), {"Steam": 5, "LP": 15}),
        (replace(LOW_STEAM, price=math.nan), {"Steam": 5, "LP": 15}),
        (replace(LOW_STEAM, contribution=10.0), {"Steam": 12.5, "LP": 7.5}),
    ],
)
def test_the_cheaper_steam_is_used_as_far_as_it_reaches(low_steam, expected):
    case = plant(FOUR_STREAMS, utilities=(STEAM, low_steam, WATER))
    assert duties(case) == pytest.approx(expected | {"Water": 60})


def test_no_utility_is_raised_from_another():
    dear = Utility("LP", True, 400.0, 400.0, 500.0, credit=400.0)
    case = plant([stream("H", 450, 350)], utilities=(STEAM, dear, WATER))
    assert duties(case) == pytest.approx({"LP": 400, "Water": 600})
    assert first(case).bill == pytest.approx(-400 * 400 + 600 * 10)


def test_a_flexible_utility_that_stops_short_is_paid_for_its_flow():
    air = Utility("Air", False, 300.0, 360.0, 3.0, flexible=True)
    targets = first(plant([stream("H", 340, 320)], utilities=(air,)))
    # The air can warm by 30 of its 60 K.
    assert (targets.placing.uses[0].piece.duty, targets.bill) == pytest.approx((200, 400 * 3))
    assert first(plant([stream("H", 340, 320)], utilities=(replace(air, flexible=False),))).placing is None


def repriced(seed):
    """One period of a wild plant. Every third has prices and limits that no real site would have."""
    draw, case = random.Random(seed), wild_case(seed).in_period(0)
    utilities = [
        replace(u, price=draw.choice([0, u.price, draw.uniform(-20, 150)]), max_duty=draw.choice([u.max_duty, 900]))
        for u in case.periods[0].utilities
    ]
    return case if seed % 3 else replace(case, periods=(replace(case.periods[0], utilities=tuple(utilities)),))


def test_the_bill_is_that_of_a_transport_problem_between_slices():
    cases = [repriced(seed) for seed in range(90)]
    expected = [brute_force.least_bill(case, case.periods[0]) for case in cases]
    assert 5 < expected.count(None) < 30
    assert [own.bill if own.placing else None for own in map(first, cases)] == pytest.approx(expected, abs=0.01)


def test_the_area_is_that_of_thin_slices_and_cutting_streams_changes_no_target():
    cases = [replace(wild_case(seed), match_u={}) for seed in range(40)]
    cases = [case for case in cases if first(case).placing and all(u.h for u in case.periods[0].utilities)]
    assert len(cases) > 20
    for case in cases:
        whole, pieces = first(case), first(cut(case, 1))
        if whole.placing.balanced.pieces:
            assert whole.area == pytest.approx(brute_force.area(whole.placing.balanced), rel=2e-3)
        assert (pieces.area, pieces.units, pieces.capital) == pytest.approx((whole.area, whole.units, whole.capital))


@pytest.mark.parametrize(
    ("changes", "area"),
    [
        ({}, 1000 / (0.5 * 100)),
        ({"match_u": {("Steam", "C"): 2.0}}, 1000 / (2 * 100)),
        ({"utilities": (replace(STEAM, u=0.1),)}, 1000 / (0.1 * 100)),
        ({"utilities": (replace(STEAM, h=4.0, fouling=0.75),)}, 1000 * (1 + 0.25 + 0.75) / 100),
    ],
)
def test_the_area_takes_u_as_rating_does(changes, area):
    assert first(plant([Stream("C", False, 500.0, 500.0, 1000.0, 1.0)], **changes)).area == pytest.approx(area)


def test_capital_follows_the_laws_the_margin_and_the_limits_on_area():
    boiler = Stream("C", False, 500.0, 500.0, 1000.0)  # 20 m2
    assert first(plant([boiler])).capital == pytest.approx(0.1 * (1000 + 2000))
    assert first(plant([boiler], area_margin=0.5, max_area=12)).capital == pytest.approx(0.1 * (3000 + 3000))
    assert first(plant([boiler], min_area=50)).capital == pytest.approx(0.1 * (1000 + 5000))
    assert first(plant([boiler], heater_law=CostLaw(0, 10, 2))).capital == pytest.approx(0.1 * 4000)
    ruled = replace(plant([boiler]), match_rules={("Steam", "C"): MatchRule(law=OwnLaw(0.0))})
    assert first(ruled).capital == pytest.approx(0.1 * 2000)
    year = YearTargets(plant([boiler], [replace(boiler, duty=500.0)]))
    assert (year.area, year.units, year.cost) == pytest.approx((20, 1, 300 + 750 * 100))


def test_the_years_figures_weigh_each_period_by_its_share():
    case = plant([REBOILER], [VAPOUR])
    year = YearTargets(
        replace(case, periods=(replace(case.periods[0], share=0.9), replace(case.periods[1], share=0.1)))
    )
    assert (year.hot_utility, year.cold_utility) == pytest.approx((1800, 100))
    assert year.bill == pytest.approx(1800 * STEAM.price + 100 * WATER.price)


@pytest.mark.parametrize(
    ("case", "units"),
    [
        (plant(FOUR_STREAMS), 4 + 3),
        (plant(FOUR_STREAMS, utilities=()), 4 + 3),
        (plant(FOUR_STREAMS, utilities=(STEAM, LOW_STEAM, WATER)), 4 + 4 + 3),
        (plant([VAPOUR, REBOILER]), 2),
        (plant([stream("H", 450, 350), stream("C", 340, 440)]), 1),
        (cut(plant([stream("H", 450, 350), stream("C", 340, 440)]), 0), 1),
    ],
)
def test_units_are_counted_between_the_pinches(case, units):
    assert first(case).units == units


def test_a_heat_pump_takes_the_most_heat_that_a_grid_of_temperatures_finds():
    found = 0
    for seed in range(30):
        case = wild_case(seed)
        case = replace(case, settings=replace(case.settings, max_lift=[40.0, 80.0, 150.0][seed % 3]))
        pump, curve = best_heat_pump(first(case)), first(case).energy.grand_composite
        expected = brute_force.most_lifted(case, curve, step=1.0) if curve else 0.0
        assert (pump.heat_in if pump else 0.0) >= expected * (1 - 1e-4) - 1e-3
        if pump:
            found += 1
            # As two more streams, it takes off the targets just what it gives and takes.
            before, after = first(case).energy, energy_targets(case, with_pump(case, *pump[:4]))
            saved = before.hot_utility - after.hot_utility, before.cold_utility - after.cold_utility
            assert saved == pytest.approx((pump.heat_out, pump.heat_in))
            lift = pump.condenser - pump.evaporator
            assert pump.heat_out / pump.work == pytest.approx(1 + 0.5 * pump.evaporator / lift)
            assert lift <= case.settings.max_lift + 1e-9
    assert found > 8


def test_a_better_heat_pump_needs_less_work():
    pump = best_heat_pump(first(plant([VAPOUR, REBOILER], heat_pump_efficiency=0.8)))
    assert pump[:4] == pytest.approx((323.15, 373.15, 1000, 1000 * 50 / (0.8 * 323.15)))


def with_pump(case, evaporator, condenser, heat_in, work):
    ends = Stream("In", False, evaporator, evaporator, heat_in), Stream("Out", True, *[condenser] * 2, heat_in + work)
    return replace(case.periods[0], streams=(*case.periods[0].streams, *ends))


def test_with_prices_a_heat_pump_displaces_the_dear_steam_and_may_not_pay():
    def pump(price):
        streams = [VAPOUR, replace(REBOILER, duty=1000.0), Stream("Dryer", False, 383.15, 383.15, 300.0)]
        utilities = STEAM, replace(LOW_STEAM, t_in=380.0, t_out=380.0, price=10.0), replace(WATER, price=1.0)
        return best_heat_pump(first(plant(streams, utilities=utilities, electricity_price=price, hours_per_year=8000)))

    heat_in = 300 / (1 + 70 / (0.5 * 323.15))
    assert pump(0.01)[:3] == pytest.approx((323.15, 393.15, heat_in))
    assert pump(0.01).saving == pytest.approx(300 * 100 + heat_in - 80 * (300 - heat_in))
    assert pump(0.05) is None
    assert pump(None)[:3] == pytest.approx((323.15, 393.15, heat_in * 1300 / 300))


def test_no_heat_pump_on_a_grid_saves_more_on_the_bill():
    streams = [stream("H", 400, 300, 20), stream("C", 380, 460, 10), Stream("Boiler", False, 405.0, 405.0, 150.0)]
    low = Utility("LP", True, 425.0, 425.0, 50.0, max_duty=250.0)
    raised = Utility("Hot water", False, 370.0, 370.0, -15.0)
    case = plant(streams, utilities=(STEAM, low, raised, WATER), electricity_price=0.02, hours_per_year=8000)
    savings = []
    for evaporator in np.arange(345.0, 390.0, 5.0):
        for condenser in np.arange(410.0, evaporator + 81, 7.5):
            ratio = (condenser - evaporator) / (0.5 * evaporator)
            for heat in (100.0, 200.0, 300.0, 400.0, 500.0):
                bill = place_utilities(case, with_pump(case, evaporator, condenser, heat, ratio * heat)).bill
                savings.append(first(case).bill - bill - 160 * ratio * heat)
    assert 0 < max(savings) <= best_heat_pump(first(case)).saving < 1.1 * max(savings)


def test_storage_is_the_problem_table_of_all_periods_at_once():
    for case in map(wild_case, range(60)):
        streams = [
            own.with_segments([segment._replace(duty=segment.duty * period.share) for segment in own.segments])
            for period in case.periods
            for own in period.streams
        ]
        pooled = energy_targets(case, replace(case.periods[0], streams=tuple(streams)))
        assert with_storage(case) == pytest.approx((pooled.hot_utility, pooled.cold_utility), abs=1e-6)
