"""A scene as a matplotlib figure, as SVG and as PNG."""

import io
import math
import struct
import zlib
from functools import cache
from typing import TYPE_CHECKING

import matplotlib
import numpy as np
from matplotlib.backends.backend_agg import RendererAgg
from matplotlib.collections import PathCollection
from matplotlib.colors import to_rgba
from matplotlib.path import Path
from matplotlib.transforms import Affine2D
from numpy.typing import NDArray

from .fonts import font, outline
from .scene import MIDDLE_TO_BASELINE, Label, Scene, Shape
from .style import PAPER

if TYPE_CHECKING:
    from matplotlib.figure import Figure

DISPLAY_DPI = 96
_POINTS_PER_PIXEL = 72 / DISPLAY_DPI
# A PNG has this many pixels to each display pixel, so that it stays sharp in print, until it would take too much memory.
_SCALE = 2.0
_MOST_PIXELS = 24e6
_LONGEST_SIDE = 32_000
_ROWS_AT_ONCE = 64
_INCH = 0.0254


def to_figure(scene: Scene) -> "Figure":
    """One Axes fills the figure, with display pixels for coordinates. Labels are Text, never read as mathtext."""
    from matplotlib.backends.backend_agg import FigureCanvasAgg
    from matplotlib.figure import Figure

    width, height = scene.size
    figure = Figure((width / DISPLAY_DPI, height / DISPLAY_DPI), DISPLAY_DPI, facecolor=PAPER, layout="none")
    FigureCanvasAgg(figure)
    figure.set_label(scene.title)
    axes = figure.add_axes((0, 0, 1, 1), xlim=(0, width), ylim=(height, 0), xticks=[], yticks=[])
    axes.set_axis_off()
    axes.add_collection(_collection(scene.shapes), autolim=False)
    for label in scene.labels:
        x, y = _anchor(label)
        axes.text(
            x,
            y,
            label.text,
            color=label.color,
            fontproperties=font(label.text, label.size * _POINTS_PER_PIXEL, label.bold),
            horizontalalignment=label.align,
            verticalalignment="baseline",
            rotation=90 if label.upright else 0,
            rotation_mode="anchor",
            parse_math=False,
            usetex=False,
        )
    return figure


def to_svg(scene: Scene) -> bytes:
    """Text stays text, which can be searched and edited, and the same scene gives the same bytes."""
    from matplotlib.backends.backend_svg import FigureCanvasSVG

    file = io.BytesIO()
    with matplotlib.rc_context({"svg.fonttype": "none", "svg.hashsalt": "gamshen"}):
        FigureCanvasSVG(to_figure(scene)).print_svg(file, metadata={"Date": None, "Title": scene.title})
    # A viewer without the font would otherwise choose one with serifs.
    return file.getvalue().replace(b"'DejaVu Sans'", b"'DejaVu Sans', Arial, sans-serif")


def to_png(scene: Scene) -> bytes:
    """Painted straight on matplotlib's canvas, with text as outlines: a figure of Text takes ten times as long."""
    width, height = scene.size
    scale = min(_SCALE, math.sqrt(_MOST_PIXELS / (width * height)), _LONGEST_SIDE / max(width, height))
    canvas = RendererAgg(round(width * scale), round(height * scale), DISPLAY_DPI * scale)
    pixels = np.asarray(canvas.buffer_rgba())
    pixels.fill(255)
    to_canvas = Affine2D().scale(scale, -scale).translate(0, canvas.height)

    pen = canvas.new_gc()
    for shape in scene.shapes:
        points = shape.width * _POINTS_PER_PIXEL
        pen.set_linewidth(points if shape.stroke else 0)
        pen.set_foreground(_rgba(shape.stroke))
        pen.set_dashes(0, shape.dashes and [length * points for length in shape.dashes])
        canvas.draw_path(pen, _path(shape), to_canvas, _rgba(shape.fill) if shape.fill else None)
    pen.set_linewidth(0)
    pen.set_snap(False)
    for label in scene.labels:
        canvas.draw_path(pen, _lettering(label, scale), to_canvas, _rgba(label.color))
    return _encode(pixels, DISPLAY_DPI * scale)


@cache
def _rgba(color: str | None) -> tuple[float, float, float, float]:
    return to_rgba(color or "none")


def _path(shape: Shape) -> Path:
    return Path([*shape.points, shape.points[0]], closed=True) if shape.fill else Path(shape.points)


def _collection(shapes: list[Shape]) -> PathCollection:
    return PathCollection(
        [_path(shape) for shape in shapes],
        facecolors=np.array([_rgba(shape.fill) for shape in shapes]),
        edgecolors=np.array([_rgba(shape.stroke) for shape in shapes]),
        linewidths=[shape.width * _POINTS_PER_PIXEL for shape in shapes],
        linestyles=[(0, shape.dashes) for shape in shapes] or "solid",
        antialiaseds=True,
        joinstyle="round",
    )


def _anchor(label: Label) -> tuple[float, float]:
    """The label's point on its baseline."""
    drop = MIDDLE_TO_BASELINE * label.size
    return (label.x + drop, label.y) if label.upright else (label.x, label.y + drop)


def _lettering(label: Label, scale: float) -> Path:
    vertices, codes, width = outline(label.text, label.bold)
    vertices[:, 0] -= {"left": 0.0, "center": 0.5, "right": 1.0}[label.align] * width
    turned = vertices[:, ::-1] * -label.size if label.upright else vertices * (label.size, -label.size)
    # A baseline between two rows of pixels would blur.
    x, y = (round(value * scale) / scale for value in _anchor(label))
    return Path(turned + (x, y), codes)  # noqa: RUF005 (an array)


def _encode(pixels: NDArray[np.uint8], dpi: float) -> bytes:
    """An RGB PNG with unfiltered rows. Pillow tries filters on each row, which takes most of a picture's time."""
    height, width, _ = pixels.shape
    packer = zlib.compressobj(level=1)
    rows = np.zeros((_ROWS_AT_ONCE, 1 + 3 * width), dtype=np.uint8)
    packed = []
    for top in range(0, height, _ROWS_AT_ONCE):
        strip = pixels[top : top + _ROWS_AT_ONCE]
        for channel in range(3):
            rows[: len(strip), 1 + channel :: 3] = strip[:, :, channel]
        packed.append(packer.compress(rows[: len(strip)].data))
    chunks = (
        b"IHDR" + struct.pack(">IIBBBBB", width, height, 8, 2, 0, 0, 0),
        b"pHYs" + struct.pack(">IIB", round(dpi / _INCH), round(dpi / _INCH), 1),
        b"IDAT" + b"".join(packed) + packer.flush(),
        b"IEND",
    )
    framed = (struct.pack(">I", len(chunk) - 4) + chunk + struct.pack(">I", zlib.crc32(chunk)) for chunk in chunks)
    return b"\x89PNG\r\n\x1a\n" + b"".join(framed)
