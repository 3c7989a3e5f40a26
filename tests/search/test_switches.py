"""Every part of the search that only some sizes or settings switch on, each with a seeded plant that reaches it."""

import math
from dataclasses import replace

import pytest

from gamshen._core.case import MatchRule
from gamshen._core.fluids import OwnLaw
from gamshen._errors import InfeasibleError
from gamshen._options import Options
from gamshen._search import solver, tuning, variants
from gamshen._search.evolution import chain, pool, population
from gamshen._search.solver import JointSearch, with_settings
from gamshen._studies import projects
from gamshen._studies.solve import synthesize

from ..build import solved
from ..generate import as_retrofit, random_case, wild_case, with_hardware


@pytest.fixture(autouse=True)
def _little_work(monkeypatch):
    """With the pool's assemblies as much closer together, so that there still are some."""
    monkeypatch.setitem(tuning.DEFAULT_WORK, "joint", (15000.0, 2.4, 1e5))
    monkeypatch.setitem(tuning.DEFAULT_WORK, "paper", (3500.0, 2.6, 2e4))
    monkeypatch.setattr(tuning, "ASSEMBLY_EVERY", 500)
    monkeypatch.setattr(tuning, "CHILD_WORK", 100)
    monkeypatch.setattr(tuning, "PINCH_DESIGN_WORK", 500)
    monkeypatch.setattr(tuning, "PERSISTENCE", 1)
    monkeypatch.setattr(tuning, "ALONE_WORK", 1000)
    monkeypatch.setattr(tuning, "MOST_COUNTS", 3)


def sized(streams, periods, **settings):
    return with_settings(random_case(streams, streams, periods), **settings)


def patchy():
    """Half of the streams run in only one of three periods."""
    case = sized(8, 3, max_changeovers=0)
    first, *others = case.periods
    return replace(case, periods=(first, *(replace(period, streams=period.streams[:4]) for period in others)))


def with_many_laws():
    case = sized(8, 2)
    pairs = [(f"H{n}", f"C{m}") for n in range(1, 5) for m in range(1, 5)]
    return replace(case, match_rules={pair: MatchRule(law=OwnLaw(8000.0 + n)) for n, pair in enumerate(pairs)})


def retrofit():
    """Built when hardware cost far more."""
    built = solved(sized(6, 2, annual_factor=5.0), "joint").as_installed()
    return with_settings(built, annual_factor=0.2, move_cost=3000.0)


ALTERNATIVES = {"alternatives": True}
# Each part, as its owner and its name; the plant that reaches it; and the options.
PARTS = {
    "pool": (pool.Pool, "assembled", lambda: sized(12, 1), {}),
    "pool under a limit": (pool.Pool, "assembled", lambda: sized(12, 1, max_devices=12), {}),
    "pool for alternatives": (pool.Pool, "assembled", lambda: sized(14, 1), ALTERNATIVES),
    "pinch design": (population, "pinch_design", lambda: sized(26, 1), {}),
    "small units": (population, "design_in_small_units", lambda: sized(6, 1, max_area=15.0), {}),
    "piecemeal polish": (chain.Chain, "_polish_piecemeal", lambda: sized(110, 1), {}),
    "dearer shortfall": (population, "shortfall_cost", lambda: sized(12, 1, max_investment=2.07e5), {}),
    "obstacles": (variants, "obstacles", lambda: sized(6, 2, max_investment=1.16e5), {}),
    "merging by size": (solver, "with_less_repiping", lambda: sized(40, 2), {}),
    "trading for shells": (solver, "with_less_repiping", lambda: sized(8, 3, exchanger_type="shell and tube"), {}),
    "trading for many laws": (solver, "with_less_repiping", with_many_laws, {}),
    "mean period": (solver, "mean_period", lambda: sized(14, 3), {"timesharing": False}),
    "trials of parts": (pool.Pool, "samples", lambda: sized(20, 2, max_changeovers=0), {}),
    "head start": (population.Population, "start_from", lambda: sized(26, 4, area_margin=0.1), {}),
    "mean period without some streams": (solver, "_period_populations", patchy, {}),
    "one search only": (JointSearch, "_without_changeovers", lambda: sized(40, 12, max_changeovers=5), {}),
    "priced changeovers": (JointSearch, "_from_both_extremes", lambda: sized(13, 3, changeover_cost=2000.0), {}),
    "counted changeovers": (JointSearch, "_from_both_extremes", lambda: sized(8, 3, max_changeovers=2), {}),
    "a count that does not bind": (JointSearch, "_from_both_extremes", lambda: sized(6, 2, max_changeovers=99), {}),
    "many counts of changeovers": (variants.np, "linspace", lambda: sized(12, 4), ALTERNATIVES),
    "series on a branch": (solver, "encode", lambda: sized(12, 2), {"series_branches": True}),
    "projects": (projects, "find_projects", retrofit, ALTERNATIVES),
}


def assert_sound_or_refused(case, **options):
    try:
        study = synthesize(case, Options("joint", "builtin", jobs=1, **options))
    except InfeasibleError:
        return None
    others = [*study.alternatives, *study.fewer_changeovers, *filter(None, [study.fixed])]
    assert all(design.is_sound and design.tac >= study.design.tac for design in [study.design, *others])
    assert not any("fault in gamshen" in note for note in study.notes)
    return study


@pytest.mark.parametrize("part", PARTS)
def test_a_part_is_reached_and_works(part, monkeypatch):
    owner, name, make, options = PARTS[part]
    case, original, calls = make(), getattr(owner, name), []
    monkeypatch.setattr(owner, name, lambda *given, **named: calls.append(name) or original(*given, **named))
    study = assert_sound_or_refused(case, **options)
    assert calls
    assert study or case.settings.max_devices or case.settings.max_investment < math.inf


@pytest.mark.parametrize("seed", range(8))
def test_wild_hardware_and_its_retrofit(seed, monkeypatch):
    monkeypatch.setitem(tuning.DEFAULT_WORK, "joint", (15000.0, 2.4, 3e4))
    options = {"alternatives": seed % 2 == 1, "timesharing": seed % 3 > 0}
    if study := assert_sound_or_refused(with_hardware(wild_case(seed), seed), **options):
        assert_sound_or_refused(as_retrofit(study.design, seed), **options)
