"""Small cases, and networks that are known to solve them."""

from dataclasses import replace
from functools import cache

from gamspy import ModelStatus, SolveStatus

from gamshen._core.case import Case, MatchRule, Period, Settings
from gamshen._core.fluids import CostLaw, OwnLaw, Stream, Utility
from gamshen._core.network import Network, Unit
from gamshen._core.rating import rate_network
from gamshen._paper.examples import example_case
from gamshen._paper.published import published_networks

from .harness.double import Answer
from .harness.problem import period_problem

LAW = CostLaw(1000.0, 500.0, 0.8)
STEAM = Utility("Steam", True, 520.0, 520.0, 100.0, 2.0)
WATER = Utility("Water", False, 290.0, 300.0, 10.0, 1.0)


def hot(name, t_in, t_out, duty):
    return Stream(name, True, t_in, t_out, duty, 1.0)


def cold(name, t_in, t_out, duty):
    return Stream(name, False, t_in, t_out, duty, 1.0)


def plant(*streams, utilities=(STEAM, WATER), forbidden=(), match_u=None, **settings):
    settings = replace(Settings(10.0, 0.2, LAW, LAW, LAW), **settings)
    return Case("plant", (Period("Only", 1.0, streams, utilities),), settings, match_u or {}, frozenset(forbidden))


def rated(case, *units):
    """A network of the first period, from tuples of a unit's fields. A utility's side has no fraction."""
    period = case.periods[0]
    made = [Unit(*unit) for unit in units]
    made = [replace(u, hot_fraction=None) if isinstance(period.fluids[u.hot], Utility) else u for u in made]
    made = [replace(u, cold_fraction=None) if isinstance(period.fluids[u.cold], Utility) else u for u in made]
    return rate_network(case, period, Network(tuple(made), "typed"), "paper")


def published_period(example, index):
    case = example_case(example)
    return case, rate_network(case, case.periods[index], published_networks(example)[index], "paper")


def levels_of(case, network):
    """Every variable's value at a rated network, as a solver would return them."""
    with period_problem(case, network.period) as problem:
        problem.start_at(network)
        return problem.point()


# Period 1 of Example 1 alone. Its published network balances exactly.
ONE_PERIOD = replace(example_case(1), periods=(replace(example_case(1).periods[0], share=1.0),))
PUBLISHED = published_period(1, 0)[1]
NO_RECOVERY = rated(
    ONE_PERIOD, ("H1", "CU", 3, 2800.0), ("H2", "CU", 3, 4400.0), ("HU", "C1", 0, 3450.0), ("HU", "C2", 0, 1950.0)
)


# All that the model takes beyond the paper, at once. Steam is used and raised.
REAL_PLANT = replace(
    plant(
        replace(hot("Flue gas", 560, 340, 2200), must_reach=500.0, contribution=15.0, fouling=0.5, zone="A"),
        replace(hot("Product", 440, 320, 1800), zone="B"),
        replace(cold("Feed", 310, 480, 2550), zone="B"),
        replace(cold("Air", 300, 420, 600), must_reach=340.0, zone="A"),
        utilities=(
            Utility("Furnace", True, 900, 700, 90, u=0.2, efficiency=0.8, co2=0.2, law=OwnLaw(9000.0, 900.0)),
            Utility("Steam", True, 450, 450, 80, 3.0, contribution=2.0, max_duty=400, credit=60),
            WATER,
        ),
        co2_price=20.0,
        hours_per_year=8000.0,
        max_branches=2,
    ),
    match_rules={("Product", "Feed"): MatchRule(4.0, 500.0, OwnLaw(0.0, None, 0.7))},
)
REAL_NETWORK = rated(
    REAL_PLANT,
    ("Flue gas", "Feed", 1, 400.0),
    ("Product", "Feed", 2, 1500.0),
    ("Flue gas", "Steam", 3, 300.0),
    ("Product", "Water", 3, 300.0),
    ("Furnace", "Feed", 0, 650.0),
    ("Steam", "Air", 0, 250.0),
)

REFUSED = Answer({}, ModelStatus.LicenseError, SolveStatus.LicenseError)


@cache
def one_period_levels(*, cheap):
    return levels_of(ONE_PERIOD, PUBLISHED if cheap else NO_RECOVERY)
