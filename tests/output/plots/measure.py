"""What collides in a picture, measured by matplotlib's text layout and not by the code that placed the labels."""

from dataclasses import replace
from itertools import pairwise

import numpy as np

from gamshen._output.plots.figure import to_figure
from gamshen._output.plots.style import BAND, PINCH_LINE, RULE


def label_boxes(scene):
    """Left, top, right and bottom of each label, in the scene's pixels."""
    figure = to_figure(replace(scene, frames=[]))
    renderer, (axes,) = figure.canvas.get_renderer(), figure.axes
    x0, y0, x1, y1 = np.array([text.get_window_extent(renderer).extents for text in axes.texts]).T
    return np.column_stack((x0, scene.size[1] - y1, x1, scene.size[1] - y0))


def collisions(scene):
    """Each label that leaves the picture, or meets another label, a line or a shape's edge; and nodes that meet."""
    boxes, texts = label_boxes(scene), [label.text for label in scene.labels]
    outside = (boxes[:, :2] < 0).any(axis=1) | (boxes[:, 2:] > scene.size).any(axis=1)
    found = [f"{texts[n]!r} leaves the picture" for n in np.flatnonzero(outside)]
    found += [f"{texts[a]!r} meets {texts[b]!r}" for a, b in _meetings(boxes, boxes) if a < b]

    drawn = [shape for shape in scene.shapes if shape.fill != BAND and shape.stroke not in (RULE, PINCH_LINE)]
    filled = _bounds([shape.points for shape in drawn if shape.fill])
    lines = _bounds([ends for shape in drawn if not shape.fill for ends in pairwise(shape.points)])
    # A device's name belongs inside its node, which hides the lines that run to it.
    inside = [(a, b) for a, b in _meetings(boxes, filled) if _holds(filled[b], boxes[a])]
    named = {b for a, b in inside if scene.labels[a].bold}
    held = {a for a, b in inside if b in named}
    for kind, obstacles in (("a shape", filled), ("a line", lines)):
        found += [f"{texts[a]!r} meets {kind}" for a, _ in _meetings(boxes, obstacles) if a not in held]
    nodes = [(a, b) for a, b in _meetings(boxes, filled) if a in held]
    found += [f"{texts[a]!r} is on two nodes" for (a, _), (again, _) in pairwise(nodes) if a == again]
    return [f"{scene.title}: {text}" for text in found]


def _bounds(groups):
    return np.array([(*np.min(points, axis=0), *np.max(points, axis=0)) for points in groups]).reshape(-1, 4)


def _meetings(first, second):
    apart = (first[:, None, :2] >= second[:, 2:]) | (first[:, None, 2:] <= second[:, :2])
    return np.argwhere(~apart.any(axis=2)).tolist()


def _holds(outer, inner):
    return (outer[:2] <= inner[:2]).all() and (inner[2:] <= outer[2:]).all()
