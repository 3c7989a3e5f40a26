from dataclasses import replace
from itertools import pairwise
from pathlib import Path

import pytest

from gamshen._core.case import Installed
from gamshen._core.design import assemble
from gamshen._core.network import Network, Unit
from gamshen._core.study import Run, Study
from gamshen._input.read import read_workbook
from gamshen._output.tables.projects import project_table
from gamshen._studies.operate import run_existing
from gamshen._studies.projects import find_projects
from gamshen._studies.projects.partly_built import partly_built

from ..build import plant, solved, stream
from ..studies.effort import brief_searches  # noqa: F401


def unit(hot, cold, stage, duty=0.0, cold_fraction=1.0, cold_branch=None):
    fractions = (None if hot == "Steam" else 1.0), (None if cold == "Water" else cold_fraction)
    return Unit(hot, cold, stage, duty, *fractions, None, cold_branch)


def existing(streams, devices, **settings):
    """`devices` has the area and the unit of each, by name."""
    installed = tuple(Installed(name, area, (own,)) for name, (area, own) in devices.items())
    return replace(plant(streams, **settings), existing=installed)


def designed(case, **units):
    design = assemble(case, [Network(tuple(units.values()), "typed")], [list(units)])
    assert design.is_sound
    return design


def bought(design):
    return {device.name for device in design.devices if device.investment}


def rows(design, today, steps):
    return project_table(Study(design, Run("builtin"), today=today, projects=steps)).rows


def test_independent_changes_come_in_the_order_of_their_paybacks():
    streams = [stream("H1", 500, 400), stream("C1", 380, 480), stream("H2", 500, 400), stream("C2", 300, 400)]
    coolers = {f"K{n}": (50.0, unit(f"H{n}", "Water", 2)) for n in (1, 2)}
    case = existing(streams, coolers | {f"S{n}": (50.0, unit("Steam", f"C{n}", 0)) for n in (1, 2)})
    design, today = designed(case, A=unit("H1", "C1", 1, 1000), B=unit("H2", "C2", 1, 1000)), run_existing(case)
    steps = find_projects(design, today)
    assert [bought(step) for step in steps] == [{"B"}, {"A", "B"}] and steps[-1] is design
    # B needs 1000 / (0.5 x 100) = 20 m2, and A 100 m2. Each saves 1000 kW of steam at 100 and of water at 10.
    first, second = rows(design, today, steps)
    assert (first["investment"], first["saving"], first["payback"]) == pytest.approx((3000, 110_000, 3 / 110), rel=1e-4)
    assert (second["investment"], second["saving"]) == pytest.approx((11_000, 110_000), rel=1e-4)
    assert second["total_payback"] == pytest.approx(14 / 220)
    assert "Add A" in second["work"] and "Add B" not in second["work"]
    assert find_projects(design, today, is_over=lambda: True) == (design,)
    assert find_projects(today, today) == ()


def test_changes_that_work_only_together_are_one_project():
    """The cooler is moved to recover heat, so H needs a new, small cooler in the same step."""
    streams = [stream("H", 500, 390), stream("C", 300, 400)]
    devices = {"K": (20.0, unit("H", "Water", 2)), "S": (50.0, unit("Steam", "C", 0))}
    case = existing(streams, devices, move_cost=100.0)
    design = designed(case, K=unit("H", "C", 1, 1000), N=unit("H", "Water", 2, 100))
    assert [bought(step) for step in find_projects(design, run_existing(case))] == [{"K", "N"}]


def test_a_partly_built_plant_keeps_todays_order_and_branches_under_the_designs_numbers():
    streams = [stream("C", 300, 500, 20), *(stream(f"H{n}", 550, 540) for n in range(1, 5))]
    devices = {
        "A1": (9.0, unit("H1", "C", 20, cold_branch="x")),
        "A2": (9.0, unit("H2", "C", 10, cold_branch="x")),
        "B": (9.0, unit("H3", "C", 10)),
        "K": (9.0, unit("H4", "Water", 1)),
        "S": (99.0, unit("Steam", "C", 5)),
    }
    case = existing(streams, devices, move_cost=1.0)
    design = designed(
        case,
        N=unit("H4", "C", 4, 100),
        A1=unit("H1", "C", 3, 100, 0.5),
        B=unit("H3", "C", 3, 100, 0.5),
        A2=unit("H2", "Water", 1, 100),
        S=unit("Steam", "C", 1, 3700),
    )
    piped = {device.name: device.piping[0] for device in partly_built(design, run_existing(case), {"N"}).devices}
    assert piped["A2"].cold == "C" and piped["A1"].cold_branch == piped["A2"].cold_branch != piped["B"].cold_branch
    assert piped["S"].stage < piped["A2"].stage <= piped["B"].stage <= piped["A1"].stage < piped["N"].stage
    assert piped["A2"].stage < piped["A1"].stage and piped["K"].stage != piped["N"].stage


def test_each_step_of_a_found_retrofit_runs_and_pays_no_sooner_than_the_last():
    case = read_workbook(Path(__file__).parents[2] / "data" / "retrofit.xlsx").case
    design, today = solved(case, "joint"), run_existing(case)
    steps = find_projects(design, today)
    assert len(steps) > 1 and all(step.is_sound and step.case is case for step in steps)
    assert all(bought(before) < bought(after) for before, after in pairwise(steps))
    table = rows(design, today, steps)
    assert [row["payback"] for row in table] == sorted(row["payback"] for row in table)
    assert sum(row["investment"] for row in table) == pytest.approx(design.investment)
