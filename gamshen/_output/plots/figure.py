"""A scene as a matplotlib figure."""

import io

import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.collections import PathCollection
from matplotlib.figure import Figure

from .fonts import drawable, font
from .png import POINTS_PER_PIXEL, rgba, shape_path
from .scene import DISPLAY_DPI, Scene, Shape
from .style import PAPER


class _Figure(Figure):
    def _repr_png_(self) -> bytes:
        """Without this, a notebook shows a figure only after pyplot has been used."""
        file = io.BytesIO()
        self.savefig(file, format="png")
        return file.getvalue()


def to_figure(scene: Scene) -> Figure:
    """One Axes fills the figure, with display pixels for coordinates. Labels are Text, never read as mathtext."""
    width, height = scene.size
    figure = _Figure((width / DISPLAY_DPI, height / DISPLAY_DPI), DISPLAY_DPI, facecolor=PAPER)
    figure.set_layout_engine("none")
    FigureCanvasAgg(figure)
    figure.set_label(scene.title)
    axes = figure.add_axes((0, 0, 1, 1), xlim=(0, width), ylim=(height, 0), xticks=[], yticks=[])
    axes.set_axis_off()
    axes.add_collection(_collection(scene.shapes), autolim=False)
    for label in scene.labels:
        text = drawable(label.text)
        axes.text(
            *label.anchor,
            text,
            color=label.color,
            fontproperties=font(text, label.size * POINTS_PER_PIXEL, label.bold),
            horizontalalignment=label.align,
            verticalalignment="baseline",
            rotation=90 if label.upright else 0,
            rotation_mode="anchor",
            parse_math=False,
            usetex=False,
        )
    return figure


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
