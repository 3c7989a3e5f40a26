"""Nothing overlaps, and everything stays large enough to read."""

import io
from dataclasses import replace
from pathlib import Path

import pytest
from PIL import Image

from gamshen._core.temperature import CELSIUS, FAHRENHEIT
from gamshen._input.read import read_workbook
from gamshen._options import Options
from gamshen._output.plots.gallery import scenes
from gamshen._output.plots.png import to_png
from gamshen._output.plots.scene import Scene
from gamshen._output.plots.timesharing import timesharing_chart
from gamshen._studies.solve import synthesize

from ..plants import real_plant, retrofit
from .measure import collisions
from .studies import AWKWARD_NAMES, grid_diagram, published_study, tangled_study, with_shutdown

STUDIES = {
    "example 1": lambda: published_study(1),
    "example 2": lambda: published_study(2),
    "example 3": lambda: published_study(3),
    "39 streams in 12 stages": lambda: tangled_study(1, hot=22, cold=17, periods=1, stages=12),
    "awkward names": lambda: tangled_study(3, hot=4, cold=4, names=AWKWARD_NAMES, currency="元"),
    "only hot streams, in watts": lambda: tangled_study(4, cold=0, periods=1, size=0.002, temperature_unit=CELSIUS),
    "one cold stream": lambda: tangled_study(5, hot=0, cold=1, periods=1),
    "hundreds of megawatts": lambda: tangled_study(6, periods=1, size=5e5, temperature_unit=FAHRENHEIT),
    "a real plant": real_plant,
    "a retrofit": retrofit,
    "a retrofit of a plant that cannot be run": lambda: replace(retrofit(), today=None),
    "a shutdown": lambda: with_shutdown(tangled_study(7, periods=1)),
}


def overlaps(study):
    """Measuring is slow, so of the many pages of profiles only the first period's first is taken.

    The piping diagrams have tests of their own.
    """
    named = {name: scene for name, scene in scenes(study) if not name.startswith("piping")}
    further_profiles = [name for name in named if name.startswith("profiles")][1:]
    return [fault for name, scene in named.items() if name not in further_profiles for fault in collisions(scene)]


@pytest.mark.parametrize("name", STUDIES)
def test_nothing_overlaps(name):
    study = STUDIES[name]()
    compared = replace(study, paper_design=study.design)
    assert overlaps(compared) == []


@pytest.mark.parametrize(("name", "method"), [("pettersson_39", "paper"), ("seasons_15x4", "joint")])
def test_nothing_overlaps_in_the_solvers_designs_of_large_plants(name, method):
    case = read_workbook(Path(__file__).parents[3] / "benchmarks" / "cases" / f"{name}.xlsx").case
    study = synthesize(case, Options(method, "builtin", time_limit=0.5, jobs=1))
    assert overlaps(study) == []


@pytest.mark.parametrize("seed", range(12))
def test_nothing_overlaps_in_crowded_stages(seed):
    study = tangled_study(seed, hot=2 + seed % 3, cold=4, periods=1, stages=1 + seed % 2)
    assert collisions(grid_diagram(study.design, 0)) == []


def test_the_measure_sees_each_kind_of_collision():
    scene = Scene("Faults")
    scene.text("first", 20, 20)
    scene.text("second", 40, 24)
    scene.text("struck", 20, 60)
    scene.line([(30, 50), (30, 70)], "#000000")
    scene.text("spilling", 20, 100, bold=True)
    scene.badge(30, 100, 26, 26, "#ffffff")
    scene.text("cut off", 10, 140, "right")
    assert sorted(fault.removeprefix("Faults: ") for fault in collisions(scene)) == [
        "'cut off' leaves the picture",
        "'first' meets 'second'",
        "'spilling' meets a shape",
        "'struck' meets a line",
    ]


def test_a_large_plant_gets_a_larger_picture_and_not_smaller_labels():
    scene = grid_diagram(tangled_study(1, hot=50, cold=50, periods=1, stages=12).design, 0)
    assert min(label.size for label in scene.labels) >= 10
    assert Image.open(io.BytesIO(to_png(scene, 1.5))).width >= scene.size[0]


def test_a_long_table_of_devices_folds_to_fit_a_page():
    design = STUDIES["39 streams in 12 stages"]().design
    scene = timesharing_chart(design, range(1))
    width, height = scene.size
    assert 0.6 < width / height < 1.7
    assert {device.name for device in design.devices} <= {label.text for label in scene.labels}


def test_many_periods_take_several_timesharing_charts():
    study = tangled_study(1, hot=1, cold=1, periods=13)
    charts = {name: [label.text for label in s.labels] for name, s in scenes(study) if name.startswith("timesharing")}
    headings = {name: [text for text in texts if text.startswith("Period")] for name, texts in charts.items()}
    assert headings == {"timesharing": [f"Period {n}" for n in range(1, 13)], "timesharing-2": ["Period 13"]}
