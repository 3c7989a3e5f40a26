"""A scene as PNG."""

import math
import struct
import zlib
from functools import cache, lru_cache

import numpy as np
from matplotlib.backends.backend_agg import RendererAgg
from matplotlib.colors import to_rgba
from matplotlib.path import Path
from matplotlib.transforms import Affine2D
from numpy.typing import NDArray

from .fonts import outline
from .scene import DISPLAY_DPI, Align, Label, Scene, Shape

POINTS_PER_PIXEL = 72 / DISPLAY_DPI
# Past the first count of pixels a picture loses its extra sharpness; only past the second is it drawn smaller than it
# is shown, which blurs the labels. A pixel takes four bytes while it is drawn.
_MOST_SHARP_PIXELS, _MOST_PIXELS = 24e6, 64e6
_LONGEST_SIDE = 32_000
_ROWS_AT_ONCE = 64
_INCH = 0.0254


def to_png(scene: Scene, sharpness: float) -> bytes:
    """Up to `sharpness` pixels to each display pixel.

    It is painted straight on matplotlib's canvas, with text as outlines: a figure of Text takes ten times as long.
    """
    width, height = scene.size
    sharp, plain = (math.sqrt(most / (width * height)) for most in (_MOST_SHARP_PIXELS, _MOST_PIXELS))
    scale = min(sharpness, max(sharp, 1.0), plain, _LONGEST_SIDE / max(width, height))
    canvas = RendererAgg(round(width * scale), round(height * scale), DISPLAY_DPI * scale)
    pixels = np.asarray(canvas.buffer_rgba())
    pixels.fill(255)
    to_canvas = Affine2D().scale(scale, -scale).translate(0, canvas.height)

    pen = canvas.new_gc()
    for shape in scene.shapes:
        points = shape.width * POINTS_PER_PIXEL
        pen.set_linewidth(points if shape.stroke else 0)
        pen.set_foreground(rgba(shape.stroke))
        pen.set_dashes(0, shape.dashes and [length * points for length in shape.dashes])
        canvas.draw_path(pen, shape_path(shape), to_canvas, rgba(shape.fill) if shape.fill else None)
    pen.set_linewidth(0)
    pen.set_snap(False)
    for label in scene.labels:
        letters = _lettering(label.text, label.bold, label.align)
        canvas.draw_path(pen, letters, _placing(label, scale, canvas.height), rgba(label.color))
    return _encode(pixels, DISPLAY_DPI * scale)


@cache
def rgba(color: str | None) -> tuple[float, float, float, float]:
    return to_rgba(color or "none")


def shape_path(shape: Shape) -> Path:
    return Path([*shape.points, shape.points[0]], closed=True) if shape.fill else Path(shape.points)


@lru_cache(maxsize=1024)
def _lettering(text: str, bold: bool, align: Align) -> Path:
    """At size 1, with its anchor at the origin. Most labels come again, in the same picture or the next."""
    vertices, codes, width = outline(text, bold)
    vertices[:, 0] -= {"left": 0.0, "center": 0.5, "right": 1.0}[align] * width
    return Path(vertices, codes)


def _placing(label: Label, scale: float, canvas_height: float) -> Affine2D:
    # A baseline between two rows of pixels would blur.
    x, y = (round(value * scale) for value in label.anchor)
    cosine, sine = (0.0, label.size * scale) if label.upright else (label.size * scale, 0.0)
    return Affine2D.from_values(cosine, sine, -sine, cosine, x, canvas_height - y)


def _encode(pixels: NDArray[np.uint8], dpi: float) -> bytes:
    """An RGB PNG with unfiltered rows. Pillow tries filters on each row, and takes three to four times as long."""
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
