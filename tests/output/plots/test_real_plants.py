"""The pinch, trains, standby and changes on the grid; its pages; profiles; and the plot of alternatives."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from gamshen._output.plots import style
from gamshen._output.plots.costs import alternative_chart
from gamshen._output.plots.gallery import scenes
from gamshen._output.plots.grid import grid_pages
from gamshen._output.plots.grid.content import design_content
from gamshen._output.plots.printing import fits_a_page
from gamshen._output.plots.profiles import profile_pages
from gamshen._output.tables.alternatives import choices

from ..plants import real_plant, retrofit
from .measure import collisions
from .studies import grid_diagram, published_study, tangled_study
from .test_content import along, nodes, texts


def places(scene, text):
    return [(label.x, label.y) for label in scene.labels if label.text == text]


def side_of_the_pinch(scene, device):
    """For each of a device's nodes: -1 left of the line, 0 on it, 1 right of it."""
    (line,) = (shape.points for shape in scene.shapes if shape.stroke == style.PINCH_LINE and len(shape.points) % 2 == 0
               and shape.points[0][0] == shape.points[1][0])  # fmt: skip
    runs = list(zip(line[::2], line[1::2], strict=True))
    return [np.sign(x - top[0]) for x, y in places(scene, device) for top, bottom in runs if top[1] < y < bottom[1]]


def test_the_pinch_parts_the_units_above_it_from_those_below():
    scene = grid_diagram(published_study(1).design, 1)
    sides = {name: set(side_of_the_pinch(scene, name)) for name in ("E1", "E2", "E3", "E4", "E5", "E6")}
    assert sides == {"E6": {-1}, "E3": {-1}, "E1": {1}, "E2": {1}, "E4": {1}, "E5": {1}}
    assert any(text.startswith("Pinch at 570 / 560 K") for text in texts(scene))


def test_a_unit_that_crosses_the_pinch_has_a_node_on_each_side_and_says_how_much():
    today = dict(scenes(retrofit()))["grid-today-1-year"]
    assert [side_of_the_pinch(today, name) for name in ("E1", "F1", "K1")] == [[-1, 1], [0], [0]]
    assert {"to enlarge, 500 across", "200 across", "to move, 100 across", "to standby"} <= set(texts(today))


def test_a_train_runs_on_one_branch_and_the_changes_are_told_apart():
    scene = grid_diagram(retrofit().design, 0)
    train = ["450", "490", "E1", "390", "E2", "×0.500", "360"]
    assert along(scene, "C") == ["C", "500", "F1", *train, "K1", "355", "E4", "350", "20.0"]
    assert {"+180.0 m²", "moved", "new 6.2 m²"} <= set(texts(scene))
    fills = [nodes(scene)[tuple(np.round(places(scene, name)[0], 3))] for name in ("E1", "K1", "E4", "E2", "E3")]
    assert len(set(fills)) == 4
    assert fills[3] == fills[4]


def test_a_plant_that_cannot_be_run_is_drawn_by_its_piping():
    today = dict(scenes(replace(retrofit(), today=None)))["grid-today-1-year"]
    assert along(today, "C") == ["C", "500", "F1", "E1", "E2", "350", "20.0"]
    assert "20.0 m², to enlarge" in texts(today)


def test_the_grid_of_a_real_plant():
    scene = grid_diagram(real_plant().design, 0)
    assert along(scene, "Exhaust") == ["Exhaust", "400", "E2", "370", "soft, 10.0", "Dryer"]
    assert {"2 segments", "LPS raised: 1,000", "Water to 310: 300", "standby"} <= set(texts(scene))
    assert len(places(scene, "Trim")) == len(places(scene, "Furnace: 350")) == 2


@pytest.mark.parametrize("seed", range(2))
def test_the_pages_of_a_large_grid_can_be_read_in_print_and_hold_every_stream_and_node(seed):
    design = tangled_study(seed, hot=32, cold=32, periods=1, stages=9).design
    pages = list(grid_pages(design_content(design, 0)))
    assert all(fits_a_page(*page.size, landscape=True) for page in pages)
    whole, paged = texts(grid_diagram(design, 0)), [text for page in pages for text in texts(page)]
    assert all(paged.count(device.name) == whole.count(device.name) > 0 for device in design.devices)
    assert all(sum(stream.name in texts(page) for page in pages) == 1 for stream in design.case.periods[0].streams)
    assert collisions(pages[0]) == []


def test_a_profile_has_the_kink_and_marks_the_approach_there():
    (scene,) = profile_pages(real_plant().design, 0)
    hot, cold, approach = [shape.points for shape in scene.shapes if shape.width > 1][3:6]
    # The vapour condenses at 420 K for 700 kW, while the feed rises from 330 to 400 K; they end at 450 and 430 K.
    (x0, y420), (x1, y450) = hot[0], hot[-1]
    figures = [
        [(1000 * (x - x0) / (x1 - x0), 420 + 30 * (y - y420) / (y450 - y420)) for x, y in c] for c in (hot, cold)
    ]
    assert np.array(figures) == approx(
        np.array([[(0, 420), (700, 420), (1000, 450)], [(0, 330), (700, 400), (1000, 430)]])
    )
    assert approach == [hot[1], cold[1]]
    assert "Approach 20 K, limit 7 K" in texts(scene)


def test_alternatives_are_plotted_at_their_counts():
    scene = alternative_chart(*choices(retrofit()))
    simpler, chosen = next(shape.points for shape in scene.shapes if shape.stroke == style.COLD)
    assert [simpler[0], chosen[0]] == [places(scene, count)[0][0] for count in ("0", "2")]
    assert simpler[1] < chosen[1]
