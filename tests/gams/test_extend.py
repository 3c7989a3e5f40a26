"""A user's own constraints, and the cases that the model cannot state."""

import runpy
from dataclasses import replace
from pathlib import Path

import pytest

from gamshen._core.case import Installed
from gamshen._core.fluids import Segment, Stream
from gamshen._errors import InputError
from gamshen._gams import starts
from gamshen._gams.export import export_case
from gamshen._gams.route import solve_with_gams

from ..model.cases import ONE_PERIOD, REAL_PLANT, STEAM, WATER, cold, hot, levels_of, one_period_levels, plant, rated
from ..model.harness.double import Answer
from ..model.harness.ipopt import FixedStructure
from ..model.harness.problem import Instance

EXAMPLE = Path(__file__).parents[2] / "examples" / "extend_model.py"


@pytest.mark.usefixtures("one_of_each")
def test_the_example(gams, tmp_path, monkeypatch):
    """Ipopt answers, with H2-C1 in stage 1 and utilities. Left alone, that exchanger would take 2,550 kW."""
    present = {("y", ("h2", "c1", "k1")), *(("ys", ("hu1", j)) for j in ("c1", "c2"))}
    present |= {("yw", (i, "cu1")) for i in ("h1", "h2")}
    rows = []

    def ipopt(job):
        instance = Instance(job.machine, job.model)
        rows.append({row.name for row in instance.rows(dict.fromkeys(instance.variables(), 1.0))})
        return Answer(FixedStructure(instance, present).solve(instance))

    gams.solver = ipopt
    monkeypatch.setattr(starts, "APPENDIX_STARTS", ())
    monkeypatch.chdir(tmp_path)
    result = runpy.run_path(str(EXAMPLE), run_name="__main__")["result"]
    assert (tmp_path / "example1_extended.xlsx").exists()
    assert [("one_exchanger" in names, "limited_duty" in names) for names in rows] == [(True, True)] * 2 + [
        (True, False)
    ] * 4
    duties = [unit.duty for network in result._study.design.networks for unit in network.units if not unit.utility]
    assert duties[0] == pytest.approx(2000) and min(duties[1:]) > 2100


@pytest.mark.usefixtures("two_starts")
class TestWithTwoStarts:
    def test_what_the_function_is_handed_and_what_it_changes(self, gams):
        def extend(model):
            seen.update(period=model.period, steam=(model.label("Steam"), model.label("Steam", raised=True)))
            model.qs.up[model.label("Furnace"), model.label("Feed")] = 123
            assert model["q"] is model.q is model.container["q"]

        def solver(job):
            seen["bound"] = Instance(job.machine).variables()["qs", ("hu1", "c1")].upper
            return Answer({("tac", ()): 0.0})

        seen, gams.solver = {}, solver
        (note,) = solve_with_gams(REAL_PLANT, "dicopt", extend=extend).notes
        assert seen == {"period": "Only", "steam": ("hu2", "cu1"), "bound": 123}
        assert "looser constraints in `extend`" in note and "--solver builtin" not in note

    @pytest.mark.parametrize(
        ("extend", "error", "told"),
        [
            (lambda model: model.label("H9"), InputError, "Period 1 has no stream or utility called 'H9'. It has: H1,"),
            (lambda model: model.qq, AttributeError, "no symbol 'qq'"),
            (lambda model: 1 / 0, ZeroDivisionError, "division"),
        ],
    )
    def test_its_own_error_is_not_blamed_on_the_solver(self, gams, extend, error, told):
        gams.solver = lambda _: Answer(one_period_levels(cheap=True))
        with pytest.raises(error, match=told):
            solve_with_gams(ONE_PERIOD, "dicopt", extend=extend)

    def test_split_fractions_stay_as_they_were_solved(self, gams):
        case = plant(hot("H", 450, 330, 1200), cold("C", 350, 470, 1200), cold("D", 460, 500, 400), stages=1)
        rest = ("H", "Water", 2, 600.0), ("Steam", "C", 0, 600.0), ("Steam", "D", 0, 400.0)
        answer = Answer(levels_of(case, rated(case, ("H", "C", 1, 600.0, 0.8), *rest)))
        gams.solver = lambda _: answer
        (network,) = solve_with_gams(case, "dicopt", extend=lambda _: None).networks
        assert network.units[0].hot_fraction == 0.8


CONDENSING = Stream.of("Vapour", True, [Segment(450, 400, 100, 1.0), Segment(400, 400, 900, 1.0)])
BEYOND = {
    "several segments (Vapour)": plant(CONDENSING),
    "flexible outlets (Water)": plant(hot("H", 450, 330, 900), utilities=(STEAM, replace(WATER, flexible=True))),
    "existing hardware": replace(ONE_PERIOD, existing=(Installed("E1", 10.0, (None,)),)),
    "Maximum devices": plant(hot("H", 450, 330, 900), max_devices=3),
}


@pytest.mark.parametrize("name", BEYOND)
def test_what_the_model_cannot_state_is_refused_by_name(gams, tmp_path, name):
    for refused in (lambda case: solve_with_gams(case, "dicopt"), lambda case: export_case(case, tmp_path / "new")):
        with pytest.raises(InputError) as raised:
            refused(BEYOND[name])
        assert name in str(raised.value)
    (note,) = solve_with_gams(BEYOND[name], "auto").notes
    assert note.startswith("GAMS was not used.") and name in note
    assert gams.engines == [] and list(tmp_path.iterdir()) == []
