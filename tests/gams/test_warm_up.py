"""The warm-up: its rows, what it hands over, and its share of the time."""

from dataclasses import replace
from types import SimpleNamespace

import pytest
from gamspy import ModelStatus, SolveStatus

from gamshen._gams import route, starts
from gamshen._gams.route import solve_with_gams
from gamshen._gams.size import largest_size, warm_up_size
from gamshen._gams.strategy import WARM_UPS, WarmUp

from ..model.cases import NO_RECOVERY, ONE_PERIOD, PUBLISHED, REAL_NETWORK, REAL_PLANT, cold, hot, one_period_levels
from ..model.cases import plant as small_plant
from ..model.cases import rated as rated_network
from ..model.harness.double import Answer, set_levels
from ..model.harness.ipopt import FixedStructure, structure
from ..model.harness.problem import OBJECTIVE, Instance, period_problem

REBOILER = small_plant(hot("H", 420, 420, 1000), cold("C", 380, 380, 1500), cold("D", 300, 400, 400), stages=1)
NETWORKS = {
    "published": (ONE_PERIOD, PUBLISHED),
    "real plant": (REAL_PLANT, REAL_NETWORK),
    "latent heat": (
        REBOILER,
        rated_network(REBOILER, ("H", "C", 1, 600.0, 0.6), ("H", "D", 1, 400.0, 0.4), ("Steam", "C", 0, 900.0)),
    ),
}


@pytest.mark.parametrize("spread", [0.0, 0.1])
@pytest.mark.parametrize(("case", "network"), NETWORKS.values(), ids=NETWORKS)
def test_the_easier_models_solution_is_handed_over_as_a_solution_of_the_papers(case, network, spread):
    with period_problem(case, network.period) as problem:
        problem.start_at(network)
        present = structure(problem)
        easier = Instance(problem.machine, problem.model.warm_up_models[0].name)
        problem.model.start_warm_up(WarmUp(3, spread, 0.3, 0))
        values = FixedStructure(easier, present).solve(easier)
        set_levels(problem.machine, values)
        problem.model.hand_over()
        misses = {where: miss for where, miss in problem.violations().items() if where[0] != "eq04_cost"}
        assert max(misses.values()) < 1e-2
        handed_over = problem.rated(problem.point(), "ipopt")
    assert handed_over.tac == pytest.approx(values[OBJECTIVE], rel=2e-3)
    assert handed_over.tac <= network.tac * (1 + 1e-4)


@pytest.mark.parametrize(("case", "network"), NETWORKS.values(), ids=NETWORKS)
def test_the_rows_left_out_of_the_lean_model_are_implied(case, network):
    with period_problem(case, network.period) as problem:
        lean = Instance(problem.machine, problem.model.warm_up_models[1].name)
        problem.start_at(network)
        set_levels(problem.machine, FixedStructure(lean, structure(problem)).solve(lean))
        assert max(problem.violations().values()) < 1e-2


def test_the_warm_up_scales_with_the_case():
    def scales(factor):
        case = small_plant(hot("H", 450, 330, 1200 * factor), cold("C", 350, 470, 1200 * factor), min_area=0.0)
        with period_problem(case, case.periods[0]) as problem:
            assert problem.model.warm_up_models
            problem.model.start_warm_up(WarmUp(2, 0.0, 0.5, 0))
            return problem.machine.symbols["warm_area"].value("", ("h1", "c1"))

    # Half of 1,200 kW, at a U of 0.5, across the geometric mean of 10 K and 100 K.
    assert (scales(1), scales(1000)) == pytest.approx((37.947, 37_947), rel=1e-4)


@pytest.mark.usefixtures("one_of_each")
def test_only_the_papers_model_gives_the_network(gams):
    gams.solver = lambda job: Answer(one_period_levels(cheap=job.model == "warm"))
    outcome = solve_with_gams(ONE_PERIOD, "dicopt")
    assert [(job.model, job.solver_options.get("relaxed")) for job in gams.jobs] == [
        ("warm", None),
        ("lean", "0"),
        ("hen", None),
    ]
    assert set(outcome.networks[0].units) == set(NO_RECOVERY.network.units)
    assert [(one.start, one.won) for one in outcome.attempts] == [
        ("warm-up 1 (gamshen's own)", True),
        ("appendix, splits of 0.5", False),
    ]


@pytest.mark.usefixtures("one_of_each")
def test_a_warm_up_that_is_too_large_for_the_licence_leaves_the_appendix_its_turn(gams):
    too_large = Answer(return_code=7, listing="solve\n**** The model exceeds the demo license limits\n")
    gams.solver = lambda job: too_large if job.model == "warm" else Answer(one_period_levels(cheap=True))
    assert [one.won for one in solve_with_gams(ONE_PERIOD, "dicopt").attempts] == [False, True]


@pytest.mark.parametrize("case", [ONE_PERIOD, REAL_PLANT, REBOILER], ids=NETWORKS)
def test_no_model_is_larger_than_its_size_says(case):
    """Where every unit is possible, as in the paper's first period, the size is exact."""
    period = case.periods[0]
    with period_problem(case, period) as problem:
        easier, lean = (Instance(problem.machine, model.name) for model in problem.model.warm_up_models)
        for setting in WARM_UPS[:2]:
            problem.model.start_warm_up(setting)
            sizes = {easier: warm_up_size(case, period, setting), lean: largest_size(case), problem: largest_size(case)}
            for instance, size in sizes.items():
                variables = instance.variables()
                counted = len(instance.rows({key: v.level for key, v in variables.items()})), len(variables)
                assert counted[0] <= size.equations and counted[1] <= size.variables
                assert counted == size or case is not ONE_PERIOD or instance is lean


def test_a_warm_up_too_large_for_the_demo_is_left_out_beforehand(gams, monkeypatch):
    monkeypatch.setattr(starts, "APPENDIX_STARTS", ())
    monkeypatch.setattr(starts, "WARM_UPS", WARM_UPS[:2])
    monkeypatch.setattr(route, "DEMO_LIMIT", 150)
    gams.solver, gams.licence = lambda _: Answer(one_period_levels(cheap=True)), replace(gams.licence, kind="demo")
    outcome = solve_with_gams(ONE_PERIOD, "dicopt")
    assert [attempt.start[:9] for attempt in outcome.attempts] == ["warm-up 1"]
    assert outcome.notes[0].startswith("Some warm-ups were left out")


@pytest.mark.parametrize("slow", ["warm", "hen", "warm hen"])
def test_neither_side_starves_the_other(gams, monkeypatch, slow):
    """Time passes only in the solver, which uses all that it is given on the slow models."""
    clock = SimpleNamespace(now=0.0, monotonic=lambda: clock.now)
    monkeypatch.setattr(starts, "time", clock)
    monkeypatch.setattr(route, "time", clock)
    monkeypatch.setattr(starts, "APPENDIX_STARTS", starts.APPENDIX_STARTS[:2])
    monkeypatch.setattr(starts, "WARM_UPS", starts.WARM_UPS[:2])
    spent = {"warm": 0.0, "hen": 0.0}

    def solver(job):
        seconds = job.attributes["reslim"] if job.model in slow else 1.0
        clock.now, spent[job.model] = clock.now + seconds, spent[job.model] + seconds
        return Answer({}, ModelStatus.NoSolutionReturned, SolveStatus.ResourceInterrupt)

    gams.solver = solver
    assert len(solve_with_gams(ONE_PERIOD, "dicopt", time_limit=100).attempts) == 4
    assert clock.now <= 100.01
    assert all(spent[model] > 40 for model in slow.split())


def test_a_second_start_at_a_network_keeps_nothing_of_the_first():
    with period_problem(ONE_PERIOD, ONE_PERIOD.periods[0]) as problem:
        problem.start_at(PUBLISHED)
        problem.start_at(NO_RECOVERY)
        assert problem.point() == one_period_levels(cheap=False)
        assert max(problem.violations().values()) < 1e-2
