"""The pictures say what the design is."""

from dataclasses import replace

import numpy as np
import pytest
from matplotlib.colors import to_rgb

from gamshen._core.temperature import FAHRENHEIT
from gamshen._output.plots import style
from gamshen._output.plots.axes import Scale
from gamshen._output.plots.costs import cost_chart
from gamshen._output.plots.curves import composite_curves
from gamshen._output.plots.gallery import scenes
from gamshen._output.plots.timesharing import timesharing_chart

from .studies import grid_diagram, published_study, tangled_study, with_shutdown


def texts(scene):
    return [label.text for label in scene.labels]


def along(scene, stream):
    """The labels on and just above a stream's main line, from left to right."""
    y = next(label.y for label in scene.labels if label.text == stream)
    return [label.text for label in sorted(scene.labels, key=lambda label: label.x) if -12 < label.y - y <= 0]


def nodes(scene):
    """The centre and the fill of every device's node."""
    badges = [shape for shape in scene.shapes if shape.fill and shape.stroke == style.INK]
    return {tuple(np.mean(shape.points, axis=0).round(3)): shape.fill for shape in badges}


def test_the_grid_follows_table_2():
    scene = grid_diagram(published_study(1).design, 1)
    assert along(scene, "H1") == ["H1", "630", "E3", "570", "E2", "380", "10.2"]
    assert along(scene, "H2") == ["H2", "570", "×0.877", "E1", "428.2", "421.6", "E4", "340", "20.5"]
    assert along(scene, "C1") == ["C1", "630", "E6", "600.8", "E3", "560", "E1", "390", "15.0"]
    assert {"HU: 438", "CU: 1,673", "612", "2,550", "1,938", "492", "×0.123", "×0.798", "×0.202"} <= set(texts(scene))


@pytest.mark.parametrize(("color", "direction"), [(style.HOT, 1), (style.COLD, -1)])
def test_hot_streams_point_right_and_cold_ones_left(color, direction):
    arrows = [shape.points for shape in grid_diagram(published_study(1).design, 0).shapes if shape.fill == color]
    assert [np.sign(tip[0] - base[0]) for tip, base, _ in arrows] == [direction] * 3  # Two streams and the key.


@pytest.mark.parametrize("seed", range(10))
def test_a_link_joins_the_two_nodes_of_its_exchanger_and_touches_no_other(seed):
    design = tangled_study(seed, hot=5, cold=5, periods=1, stages=2).design
    scene = grid_diagram(design, 0)
    names = [label for label in scene.labels if label.bold and label.align == "center"]
    links = [shape.points for shape in scene.shapes if shape.stroke == style.MUTED and not shape.fill]
    joined = [[n.text for n in names if abs(n.x - x) < 15 and top <= n.y <= low] for (x, top), (_, low) in links]
    exchangers = [service.device.name for service in design.services[0] if service.unit.kind == "exchanger"]
    assert sorted(joined) == sorted([name, name] for name in exchangers)


def test_a_device_has_one_colour_in_every_picture():
    study = published_study(3)
    seen = {device.name: set() for device in study.design.devices}
    for scene in (scene for name, scene in scenes(study) if not name.startswith("piping")):
        fills = nodes(scene)
        for label in (label for label in scene.labels if label.text in seen):
            seen[label.text].add(fills[round(label.x, 3), round(label.y, 3)])
    assert [len(colors) for colors in seen.values()] == [1] * len(seen)
    assert len(set.union(*seen.values())) == len(seen)


def test_temperatures_are_in_the_users_unit():
    design = published_study(1).design
    design = replace(design, case=replace(design.case, temperature_unit=FAHRENHEIT))
    assert along(grid_diagram(design, 1), "H1")[:4] == ["H1", "674.3", "E3", "566.3"]
    assert "EMAT 18 °F  ·  pinch (hot / cold) at 602.3 / 584.3 °F" in texts(composite_curves(design, 0))


def test_the_timesharing_chart_shows_matches_areas_and_changes():
    scene = timesharing_chart(published_study(1).design, range(3))
    y = next(label.y for label in scene.labels if label.text == "E2")
    assert [label.text for label in scene.labels if abs(label.y - y) < 20] == [
        *("E2", "113.3 m²"),
        *("H1 → C1, stage 1", "66.0 m², 58 %"),
        *("H1 → C2, stage 2", "83.1 m², 73 %"),
        *("H1 → C2, stage 2", "113.3 m², 100 %"),
    ]
    in_row = [shape for shape in scene.shapes if all(abs(down - y) < 20 for _, down in shape.points)]
    bars = [np.ptp(shape.points, axis=0)[0] for shape in in_row if shape.stroke == style.MUTED]
    assert np.divide(bars[1::2], bars[::2]) == pytest.approx([0.583, 0.733, 1.0], abs=0.002)
    assert sum(shape.fill == style.INK for shape in in_row) == 1


def test_a_period_without_streams_says_so_and_its_devices_are_out_of_service():
    design = with_shutdown(published_study(1)).design
    assert style.NO_STREAMS in texts(grid_diagram(design, 3))
    assert style.NO_STREAMS in texts(composite_curves(design, 3))
    assert texts(timesharing_chart(design, range(4))).count("out of service") == 6


def test_the_pinch_is_marked_where_the_curves_are_nearest():
    scene = composite_curves(published_study(1).design, 0)
    ticks = {(label.text, label.align): label for label in reversed(scene.labels)}
    upright, level = (shape.points for shape in scene.shapes if shape.dashes and shape.stroke == style.MUTED)
    # The hot streams hold 6,600 kW below 590 K, which is 585 K on the shifted scale.
    assert upright[0][0] == pytest.approx(
        np.interp(6600, (6000, 8000), [ticks[t, "center"].x for t in ("6,000", "8,000")])
    )
    assert level[0][1] == pytest.approx(
        np.interp(585, (550, 600), [ticks[t, "right"].y for t in ("550", "600")]), abs=1.1
    )
    assert any(text.startswith("Least heating 300 kW (this design 300 kW)") for text in texts(scene))


def test_the_cost_chart_compares_the_designs():
    study = published_study(1)
    shown = texts(cost_chart(study))
    for design, devices in ((study.design, 6), (study.without_timesharing, 7)):
        costs = (f"{cost:,.0f}" for cost in (design.capital_cost, design.operating_cost, design.tac))
        assert {f"{devices} devices, {design.total_area:.1f} m²", *costs} <= set(shown)
    assert "The paper's method" not in shown
    assert "The paper's method" in texts(cost_chart(replace(study, paper_design=study.design)))


@pytest.mark.parametrize("values", [[0, 7500], [-40.2, 13], [0, 0.004], [373.15, 373.15], [0, 0], [0, 3e9]])
def test_a_scale_covers_its_values_with_distinct_ticks(values):
    scale = Scale.covering(values)
    assert all(0 <= scale.share(value) <= 1 for value in values)
    assert 2 <= len({text for _, text in scale.ticks}) == len(scale.ticks) <= 9


def contrast(first, second):
    """The WCAG ratio, which rests on lightness alone, and so holds in grey."""
    channels = np.array([to_rgb(first), to_rgb(second)])
    linear = np.where(channels <= 0.04045, channels / 12.92, ((channels + 0.055) / 1.055) ** 2.4)
    dark, light = sorted(linear @ (0.2126, 0.7152, 0.0722))
    return (light + 0.05) / (dark + 0.05)


def test_text_and_fills_can_be_told_apart_in_grey():
    study = tangled_study(1, hot=6, cold=6, periods=1)
    inks = {label.color for _, scene in scenes(study) for label in scene.labels}
    assert min(contrast(ink, style.BAND) for ink in inks) >= 4.5
    assert min(contrast(style.INK, fill) for fill in style.device_colors(study.design).values()) >= 4.5
    assert contrast(style.HOT_TINT, style.COLD_TINT) >= 1.3
