"""The model admits the networks that it should, at their rated cost, and an open solver can improve on them."""

import random
from dataclasses import replace
from pathlib import Path

import pytest

from gamshen._core.fluids import CostLaw, Utility
from gamshen._core.limits import RELATIVE_TOLERANCE, TEMPERATURE_TOLERANCE
from gamshen._gams.starts import APPENDIX_STARTS
from gamshen._input.read import read_workbook
from gamshen._options import Options
from gamshen._paper.published import published
from gamshen._studies.solve import synthesize

from .cases import STEAM, WATER, cold, hot, plant, published_period, rated
from .harness.ipopt import FixedStructure, structure
from .harness.problem import OBJECTIVE, period_problem

CASES = Path(__file__).parents[2] / "benchmarks" / "cases"
BENCHMARKS = [CASES / f"{name}.xlsx" for name in ("example3", "ahmad_4", "yee_grossmann_6", "aromatics_9", "luo_20")]
# By example and period: what each published structure costs alone when its duties and splits are optimized.
RESOLVED = {
    (example, index): cost
    for example, costs in {
        1: (183_875, 186_342, 235_031),
        2: (106_629, 253_055, 123_426),
        3: (27_140, 32_740, 38_007, 30_817),
    }.items()
    for index, cost in enumerate(costs)
}
IN_KILOWATTS = {"eq05", "eq06", "eq07", "eq08", "eq09", "eq10", "eq21", "eq22", "eq23", "eq24", "eq25"}
IN_KILOWATTS |= {"eq38", "eq39", "eq40"}


def faults(problem, *, kilowatts, otherwise, cost):
    """What is missed by more than the tolerance for its unit of measure."""
    tolerances = dict.fromkeys(IN_KILOWATTS, kilowatts) | {"eq04": cost}
    misses = problem.violations().items()
    return {where: miss for where, miss in misses if not miss <= tolerances.get(where[0][:4], otherwise)}


def assert_feasible(case, network):
    """To the tolerances of rating. Eq. 4 is among the rows, with TAC at the rated cost."""
    assert not network.violations
    duty = max(stream.duty for stream in network.period.streams)
    with period_problem(case, network.period) as problem:
        problem.start_at(network)
        assert problem.machine.symbols["tac"].value("l") == network.tac
        limits = {
            "kilowatts": RELATIVE_TOLERANCE * duty,
            "otherwise": TEMPERATURE_TOLERANCE,
            "cost": 1e-6 * network.tac,
        }
        assert faults(problem, **limits) == {}


@pytest.mark.parametrize(("example", "index"), RESOLVED)
def test_published_network(example, index):
    case, network = published_period(example, index)
    columns = list(published(example).periods.values())[index]
    with period_problem(case, network.period) as problem:
        problem.start_at(network)
        point = problem.point()
        # The tables give duties to 0.1 kW, and fractions to 0.001, which moves a small branch by up to half a kelvin.
        assert faults(problem, kilowatts=0.25, otherwise=0.5, cost=0.01) == {}
        areas = sorted(level for (name, _), level in point.items() if name.startswith("area") and level)
        assert areas == pytest.approx(sorted(column.area for column in columns), abs=0.3)

        # As printed, Eqs. 36-37 and 33 leave no room for the big-M of an absent unit.
        hot_streams, cold_streams, (steam, water) = (
            network.period.hot_streams,
            network.period.cold_streams,
            network.period.utilities,
        )
        excess = [point["dts", ("hu1", f"c{j}")] - (steam.t_in - c.t_in) for j, c in enumerate(cold_streams, 1)]
        excess += [point["dtw", (f"h{i}", "cu1")] - (h.t_in - water.t_in) for i, h in enumerate(hot_streams, 1)]
        assert max(excess) > 1
        printed_mmt = max(h.t_in for h in hot_streams) - max(c.t_in for c in cold_streams)
        assert max(level for (name, _), level in point.items() if name in ("dth", "dtc")) > printed_mmt + 1

        nlp = FixedStructure(problem, structure(problem))
        for fraction in APPENDIX_STARTS:
            problem.model.start_from_appendix(fraction)
            values = nlp.solve(problem)
            if values and values[OBJECTIVE] <= RESOLVED[example, index] + 0.5:
                break
        else:
            pytest.fail("Ipopt did not reach the cost from any of the appendix's starts")
        assert problem.rated(values, "ipopt").tac == pytest.approx(values[OBJECTIVE], rel=1e-6)


def assert_builtin_networks_feasible(case):
    """Any network will do, so the search is cut short."""
    design = synthesize(case, Options(solver="builtin", time_limit=0.1 * len(case.periods), jobs=1)).design
    for network in design.networks:
        assert_feasible(case, network)


@pytest.mark.parametrize("path", BENCHMARKS, ids=lambda path: path.stem)
def test_builtin_network_of_a_benchmark(path):
    case = read_workbook(path).case
    # More stages are slow to evaluate, and prove no more.
    assert_builtin_networks_feasible(replace(case, settings=replace(case.settings, stages=min(case.paper_stages, 5))))


@pytest.mark.parametrize("seed", range(6))
def test_builtin_network_of_a_generated_case(seed):
    """Several utilities, of which some suit only some streams, and pairs that cannot exchange heat."""
    chance = random.Random(seed)

    def ends(low, high):
        return sorted(chance.uniform(low, high) for _ in range(2))

    streams = [hot(f"H{n}", *ends(330, 560)[::-1], chance.uniform(500, 3000)) for n in range(2)]
    streams += [cold(f"C{n}", *ends(300, 540), chance.uniform(500, 3000)) for n in range(2)]
    streams += [hot("Too cool", 340, 310, 600), cold("Too warm", 480, 480 + 40 * (seed % 2), 900)]
    utilities = (
        Utility("Oil", True, 620, 580, 160, 1.0),
        Utility("Low steam", True, 430, 430, 60, 3.0),
        Utility("Boiler feed", False, 400, 400, 2, 2.0),
        replace(WATER, t_in=285, t_out=295),
    )
    settings = {
        "lmtd": "exact" if seed % 3 else "chen",
        "heater_law": CostLaw(3000, 800, 0.7),
        "min_area": seed % 4 * 3.0,
    }
    assert_builtin_networks_feasible(plant(*streams, utilities=utilities, forbidden=[("H0", "C1")], **settings))


H, C = hot("H", 450, 330, 1200), cold("C", 350, 470, 1200)
RECOVERY = ("H", "C", 1, 800.0), ("H", "Water", 2, 400.0), ("Steam", "C", 0, 400.0)
OIL = Utility("Oil", True, 600, 560, 130, 1.0)
PLANTS = {
    "only a hot stream": (plant(H), [("H", "Water", 2, 1200.0)]),
    "only a cold stream and no cold utility": (plant(C, utilities=(STEAM,)), [("Steam", "C", 0, 1200.0)]),
    "no utility, and equal ends": (
        plant(H, cold("C", 310, 430, 1200), utilities=(), lmtd="exact"),
        [("H", "C", 1, 1200.0)],
    ),
    "a pair that cannot meet": (
        plant(hot("H", 340, 320, 500), cold("C", 450, 500, 500)),
        [("H", "Water", 2, 500.0), ("Steam", "C", 0, 500.0)],
    ),
    "utilities in parallel": (
        plant(H, C, utilities=(STEAM, OIL, WATER)),
        [*RECOVERY[:2], ("Steam", "C", 0, 300.0, None, 0.75), ("Oil", "C", 0, 100.0, None, 0.25)],
    ),
    "a condenser and a reboiler": (
        plant(hot("H", 420, 420, 1000), cold("C", 380, 380, 1500), cold("D", 300, 400, 400)),
        [("H", "C", 1, 600.0, 0.6), ("H", "D", 1, 400.0, 0.4), ("Steam", "C", 0, 900.0)],
    ),
    "U for one match": (plant(H, C, match_u={("H", "C"): 0.2, ("H", "Water"): 0.3}), RECOVERY),
    "watts": (
        plant(hot("H", 450, 330, 0.012), cold("C", 350, 470, 0.012), min_area=0.0),
        [(*unit[:3], unit[3] / 1e5) for unit in RECOVERY],
    ),
    "hundreds of megawatts": (
        plant(hot("H", 450, 330, 600_000), cold("C", 350, 470, 600_000)),
        [(*unit[:3], unit[3] * 500) for unit in RECOVERY],
    ),
    "flow that passes a stage by": (
        plant(H, C, cold("D", 460, 500, 400), stages=1),
        [("H", "C", 1, 600.0, 0.8), ("H", "Water", 2, 600.0), ("Steam", "C", 0, 600.0), ("Steam", "D", 0, 400.0)],
    ),
}


@pytest.mark.parametrize(("case", "units"), PLANTS.values(), ids=PLANTS)
def test_what_plants_have_is_admitted_and_read_back(case, units):
    network = rated(case, *units)
    with period_problem(case, network.period) as problem:
        assert problem.variables(), "no bounds cross, and every row is defined at the appendix's start"
        problem.start_at(network)
        duty = network.period.streams[0].duty
        # The millionth of a square metre in Eq. 4 shows only where the areas are themselves that small.
        assert faults(problem, kilowatts=1e-7 * duty, otherwise=1e-9, cost=0.01) == {}
        read = problem.rated(problem.point(), "solver")
    assert {unit.match: unit.duty for unit in read.units} == {unit.match: unit.duty for unit in network.units}
    assert read.tac <= network.tac * (1 + 1e-12)


@pytest.mark.parametrize(
    ("change", "broken"),
    [
        ({"forbidden": [("H", "C")]}, "y.up"),
        ({"forbidden": [("Steam", "C")]}, "ys.up"),
        ({"emat": 21.0}, "dth.lo"),
        ({"max_area": 79.0}, "area.up"),
        ({"min_area": 10.0}, "eq27_heater_minimum"),
    ],
)
def test_a_network_that_breaks_a_limit_is_excluded(change, broken):
    case = plant(H, C, **change)
    network = rated(case, *RECOVERY)
    assert network.violations
    with period_problem(case, network.period) as problem:
        problem.start_at(network)
        assert broken in {name for name, _ in faults(problem, kilowatts=1e-6, otherwise=1e-6, cost=0.01)}
