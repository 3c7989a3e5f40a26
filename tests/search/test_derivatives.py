"""The relaxation's slope, Hessian and limit gradients against finite differences, in states that a search reaches."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from gamshen._input.read import read_workbook
from gamshen._search import tuning
from gamshen._search.encoding.problem import encode
from gamshen._search.evolution.chain import Chain
from gamshen._search.kernels.costing.costs import cost_change, rate_region
from gamshen._search.kernels.costing.seating import assign_devices
from gamshen._search.kernels.newton import derivatives, relax
from gamshen._search.kernels.state.graph import touch_node
from gamshen._search.kernels.state.layout import DUTY, NONE
from gamshen._search.kernels.state.region import build_region, gradient_at
from gamshen._search.plans.starts import utilities_only

from ..generate import cut, random_case, wild_case, with_hardware
from .interpreted import interpreted

RETROFITS = Path(__file__).parents[2] / "benchmarks" / "cases" / "retrofit"
NAMES = ("slope", "limits", "Hessian")
WITH_ROUGH_HESSIAN = {"kinks", "shells", "branch flow", "budget"}
STEP, ASIDE = 1e-5, 3e-3  # of each variable's scale


class Region:
    """Some streams of an annealed plant, as functions of the region's variables, each scaled to about 1.

    The limits get random multipliers, as the Hessian is that of the Lagrangian: cost - sum(multiplier * slack).
    """

    def __init__(self, problem, seed, share=1.0):
        random, chain = np.random.default_rng(seed), Chain(problem, utilities_only(problem), seed)
        chain.anneal(20_000, 0.5 * problem.step_cost, 8.0, 0.3)
        self.s = s = interpreted(chain)
        for n in random.permutation(problem.streams)[: round(share * len(problem.streams))].tolist():
            touch_node(s, n)
        assert build_region(s)
        rate_region(s)
        assign_devices(s, False)
        self.size = s.now.variables
        rows = [s.rows[r] for r in range(s.now.rows)]
        for row in rows:
            row.base_duty = s.units[row.unit].duty
        for end in s.ends:
            end.base_weight = end.weight
        self.duties = np.array([self.gradient(gradient_at(s, r, DUTY)) for r in range(len(rows))])
        fastest = (abs(self.duties.T) / [row.base_duty for row in rows]).max(axis=1)
        self.scales = 1 / np.where(fastest > 0, fastest, 1.0)
        self.limits = [s.limits[i] for i in range(s.now.limits)]
        self.breaks_a_limit = any(limit.slack < -0.5 for limit in self.limits)
        # Small enough to leave every device's marginal cost positive, or the model would drop a concave term.
        self.multipliers = random.uniform(0, 1e-4, len(self.limits)) * s.rules.cost_scale / s.rules.span

    def gradient(self, start):
        return [self.s.gradients[start + j] for j in range(self.size)]

    def at(self, point):
        """The cost, the slacks, their gradients, the Lagrangian's gradient, and its Hessian."""
        s, step = self.s, point * self.scales
        for j in range(self.size):
            s.step[j] = float(step[j])
        for r, change in enumerate(self.duties @ step):
            s.rows[r].duty_step = float(change)
        relax._go(s, 1.0)
        cost = cost_change(s)
        for limit, multiplier in zip(self.limits, self.multipliers, strict=True):
            limit.multiplier = float(multiplier)
        derivatives.differentiate(s)
        slope = self.scales * [s.slope[j] for j in range(self.size)]
        limits = self.scales * [limit.scale * np.array(self.gradient(limit.gradient)) for limit in self.limits]
        lower = np.tril(np.reshape([s.hessian[i] for i in range(self.size**2)], (self.size, self.size)))
        hessian = (lower + np.tril(lower, -1).T) * np.outer(self.scales, self.scales)
        slacks = np.array([limit.slack for limit in self.limits])
        return (cost, slacks, slope - self.multipliers @ limits), (slope, limits, hessian)


def assert_exact(region, seed, names=NAMES):
    """Beside the optimum, where the slope is not zero, and along random directions that move every variable."""
    random = np.random.default_rng(seed)
    point = random.uniform(-ASIDE, ASIDE, region.size)
    _, exact = region.at(point)
    for direction in random.normal(size=(2, region.size)):
        (ahead, _), (behind, _) = region.at(point + STEP * direction), region.at(point - STEP * direction)
        for name, a, b, derivative in zip(names, ahead, behind, exact, strict=False):
            rounding = 1e-9 * (region.s.rules.span if name == "limits" else region.s.rules.cost_scale)
            size = abs(derivative) @ abs(direction)
            error = abs((a - b) / (2 * STEP) - derivative @ direction)
            assert np.all(error <= 1e-5 * size + 1e-7 * np.max(size) + rounding), name


@pytest.fixture(autouse=True)
def _undamped(monkeypatch):
    for name in ("DUTY_DAMPING", "SPLIT_DAMPING"):
        monkeypatch.setattr(tuning, name, 0.0)


def plant(seed, method, periods, **settings):
    case = random_case(seed, streams=8, periods=periods)
    return encode(replace(case, settings=replace(case.settings, **settings)), method)


PLANTS = {
    "paper": ("paper", 1, {"emat": 25.0, "min_area": 0.0}),
    "area limits": ("paper", 1, {"min_area": 20.0, "max_area": 150.0}),
    "exact mean": ("joint", 1, {"lmtd": "exact", "max_area": 200.0}),
    "merged devices": ("joint", 3, {}),
    "assigned devices": ("joint", 2, {"changeover_cost": 2000.0, "lmtd": "exact", "min_area": 30.0}),
}


@pytest.mark.parametrize("kind", PLANTS)
def test_derivatives_match_finite_differences(kind):
    method, periods, settings = PLANTS[kind]
    regions = [
        Region(plant(seed, method, periods, **settings), seed, 0.7 if seed % 2 else 1.0)
        for seed in range(8 // periods + 1)
    ]
    assert sum(region.size for region in regions) >= 2
    for seed, region in enumerate(regions):
        if region.size:
            assert_exact(region, seed)


def features(region):
    s = region.s
    units = [s.units[s.rows[r].unit] for r in range(s.now.rows)]
    ends = [s.ends[2 * s.rows[r].unit + side] for r in range(s.now.rows) for side in range(2)]
    found = {
        "kinks": any(unit.kinked and unit.law != NONE for unit in units),
        "flexible": any(unit.throttle != NONE for unit in units),
        "quotas": s.now.touched_quotas > 0,
        "series": any(e.lane and e.next != NONE and s.ends[e.next].lane == e.lane for e in ends),
        "shells": any(unit.rated_shells and unit.spread for unit in units),
        "branch flow": s.rules.min_fraction > 0 and any(end.is_split for end in ends),
        "budget": s.rules.budgets > 0,
        "enlarged": any(0 <= unit.device < s.rules.existing and s.devices[unit.device].marginal for unit in units),
    }
    return {name for name, is_there in found.items() if is_there}


def assert_exact_on(problems, wanted, least):
    """On at least so many problems, and on as many more as it takes to have seen the wanted features.

    The Hessian leaves out the curvature of kinks' sliding, and has only part of that of F, branch flows and budgets.
    """
    for seed, problem in enumerate(problems):
        if (region := Region(problem, seed)).size and not region.breaks_a_limit:
            assert_exact(region, seed, NAMES[:2] if features(region) & WITH_ROUGH_HESSIAN else NAMES)
            wanted, least = wanted - features(region), least - 1
        if least <= 0 and not wanted:
            return
    pytest.fail(f"{least} too few problems, or none with {wanted}")


def test_derivatives_on_wild_plants():
    problems = (encode(wild_case(seed), "joint", series=True) for seed in range(200))
    assert_exact_on(problems, {"kinks", "flexible", "quotas", "series"}, 15)


def test_derivatives_with_shells_and_limits_on_service():
    cases = (with_hardware(random_case(seed, streams=7, periods=1 + seed % 2), seed) for seed in range(60))
    assert_exact_on((encode(case, "joint") for case in cases), {"shells", "branch flow"}, 8)


def test_derivatives_under_a_budget():
    assert_exact_on((plant(seed, "joint", 1, max_investment=4e5) for seed in range(20)), {"budget"}, 3)


def test_derivatives_on_retrofits():
    cases = [read_workbook(RETROFITS / f"{name}.xlsx").case for name in ("ciric_floudas", "preheat_train")]
    assert_exact_on((encode(case, "joint") for case in 10 * cases), {"enlarged"}, 4)


def test_kinks_that_change_nothing_leave_the_hessian_exact():
    case = random_case(2, streams=10, periods=1)
    problem = encode(cut(replace(case, settings=replace(case.settings, lmtd="exact")), 0), "joint")
    region = Region(problem, 0)
    for row in (region.s.rows[r] for r in range(region.s.now.rows)):
        region.multipliers[row.first_limit + 2 : row.first_limit + row.cuts] = 0.0
    assert region.size
    assert "kinks" in features(region)
    assert_exact(region, 0)


@pytest.mark.parametrize("part", ["_add_sharers", "bend_stream"])
def test_a_missing_part_of_the_hessian_is_noticed(part, monkeypatch):
    monkeypatch.setattr(derivatives, part, lambda *_: None)
    with pytest.raises(AssertionError, match="Hessian"):
        assert_exact_on((plant(seed, "joint", 3) for seed in range(6)), set(), 6)
