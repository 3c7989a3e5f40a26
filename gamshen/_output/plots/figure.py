"""A scene as a matplotlib figure."""

import io
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.collections import PathCollection
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, NullLocator
from matplotlib.transforms import Affine2D

from .fonts import FAMILY, drawable, font
from .png import POINTS_PER_PIXEL, rgba, shape_path
from .scene import DISPLAY_DPI, Frame, Label, Point, Scene, Shape
from .style import INK, MUTED, PAPER, RULE, SMALL, TEXT

# A marker on the edge of a chart belongs to it, although it sticks out by up to so many pixels.
_OVERHANG = 6.0


class _Figure(Figure):
    def _repr_png_(self) -> bytes:
        """Without this, a notebook shows a figure only after pyplot has been used."""
        file = io.BytesIO()
        self.savefig(file, format="png")
        return file.getvalue()


def to_figure(scene: Scene) -> Figure:
    """Each chart becomes an Axes in the units of its data. A diagram becomes one Axes in display pixels.

    Labels are Text, and are never read as mathtext.
    """
    width, height = scene.size
    figure = _Figure((width / DISPLAY_DPI, height / DISPLAY_DPI), DISPLAY_DPI, facecolor=PAPER)
    figure.set_layout_engine("none")
    FigureCanvasAgg(figure)
    figure.set_label(scene.title)
    shapes, labels = dict(enumerate(scene.shapes)), dict(enumerate(scene.labels))
    for frame in scene.frames:
        shapes = {n: shape for n, shape in shapes.items() if n not in frame.shapes}
        labels = {n: label for n, label in labels.items() if n not in frame.labels}
    for frame in scene.frames:
        axes = _add_axes(figure, frame, width, height)
        for n in [n for n, shape in shapes.items() if _lies_in(frame, shape.points, _OVERHANG)]:
            _plot(axes, frame, shapes.pop(n), is_under_rules=n < frame.shapes.start)
        for n in [n for n, label in labels.items() if _lies_in(frame, [(label.x, label.y)])]:
            label = labels.pop(n)
            axes.text(*_to_data(frame, label.anchor), drawable(label.text), **_label_style(label))

    # What is left is a whole diagram, or else the headings and keys round the charts.
    rest = _collection(list(shapes.values()))
    owner: Figure | Axes = figure
    if scene.frames:
        rest.set_transform(Affine2D().scale(1 / width, -1 / height).translate(0, 1) + figure.transFigure)
        figure.add_artist(rest)
    else:
        owner = figure.add_axes((0, 0, 1, 1), xlim=(0, width), ylim=(height, 0), xticks=[], yticks=[])
        owner.set_axis_off()
        owner.add_collection(rest, autolim=False)
    for label in labels.values():
        owner.text(*label.anchor, drawable(label.text), transform=rest.get_transform(), **_label_style(label))
    return figure


def _add_axes(figure: Figure, frame: Frame, width: float, height: float) -> Axes:
    box = frame.left / width, 1 - (frame.top + frame.height) / height, frame.width / width, frame.height / height
    axes = figure.add_axes(box, xlim=(frame.across.start, frame.across.end), ylim=(frame.up.start, frame.up.end))
    axes.set_title(drawable(frame.title), loc="left", **_text_style(frame.title, TEXT, INK, bold=True))
    for axis, own in ((axes.xaxis, frame.across), (axes.yaxis, frame.up)):
        axis.set_label_text(drawable(own.title), **_text_style(own.title, TEXT, INK))
        axis.set_major_locator(MaxNLocator(own.intervals, steps=[1, 2, 5, 10]) if own.intervals else NullLocator())
        axis.set_major_formatter("{x:z,.10g}")
    axes.tick_params(length=0, labelsize=SMALL * POINTS_PER_PIXEL, labelcolor=MUTED, labelfontfamily=FAMILY)
    axes.grid(color=RULE, linewidth=POINTS_PER_PIXEL)
    axes.set_axisbelow(True)
    for side, spine in axes.spines.items():
        spine.set(color=MUTED, visible=side in ("left", "bottom") and bool(frame.up.intervals))
    return axes


def _plot(axes: Axes, frame: Frame, shape: Shape, *, is_under_rules: bool) -> None:
    xs, ys = zip(*(_to_data(frame, point) for point in shape.points), strict=True)
    style: dict[str, Any] = {
        "linewidth": shape.width * POINTS_PER_PIXEL,
        "linestyle": (0, shape.dashes) if shape.dashes else "solid",
        "zorder": 0 if is_under_rules else 2.6,  # the rules are at 0.5, the spines at 2.5 and text at 3
        "clip_on": _lies_in(frame, shape.points),
        "label": shape.name,
    }
    if shape.fill:
        axes.fill(xs, ys, facecolor=shape.fill, edgecolor=shape.stroke or "none", **style)
    else:
        axes.plot(xs, ys, color=shape.stroke, **style)


def _lies_in(frame: Frame, points: Sequence[Point], overhang: float = 1e-6) -> bool:
    return all(
        -overhang <= x - frame.left <= frame.width + overhang and -overhang <= y - frame.top <= frame.height + overhang
        for x, y in points
    )


def _to_data(frame: Frame, point: Point) -> Point:
    across, up = frame.across, frame.up
    x = across.start + (across.end - across.start) * (point[0] - frame.left) / frame.width
    return x, up.end - (up.end - up.start) * (point[1] - frame.top) / frame.height


def _text_style(text: str, size: float, color: str, *, bold: bool = False) -> dict[str, Any]:
    properties = font(drawable(text), size * POINTS_PER_PIXEL, bold)
    return {"color": color, "fontproperties": properties, "parse_math": False, "usetex": False}


def _label_style(label: Label) -> dict[str, Any]:
    return _text_style(label.text, label.size, label.color, bold=label.bold) | {
        "horizontalalignment": label.align,
        "verticalalignment": "baseline",
        "rotation": 90 if label.upright else 0,
        "rotation_mode": "anchor",
    }


def _collection(shapes: list[Shape]) -> PathCollection:
    return PathCollection(
        [shape_path(shape) for shape in shapes],
        facecolors=np.array([rgba(shape.fill) for shape in shapes]),
        edgecolors=np.array([rgba(shape.stroke) for shape in shapes]),
        linewidths=[shape.width * POINTS_PER_PIXEL for shape in shapes],
        linestyles=[(0, shape.dashes) for shape in shapes] or "solid",
        antialiaseds=True,
        joinstyle="round",
    )
