"""A picture as plain shapes and labels, in display pixels from its top left corner."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from .fonts import text_width
from .style import INK, MARGIN, MUTED, TEXT, TITLE

Point = tuple[float, float]
Align = Literal["left", "center", "right"]

DISPLAY_DPI = 96
# In DejaVu Sans, digits and capitals are centred this share of the size above the baseline.
_MIDDLE_TO_BASELINE = 0.365
# Hinted text, and the fonts that viewers put in an SVG's place, can be this much wider than the outlines.
_WIDTH_ALLOWANCE = 1.06
_CORNER_STEPS = 8
_LINE_PITCH = 18.0
_SWATCH = 24.0


class Shape(NamedTuple):
    """A polygon if it has a fill, otherwise a line. `dashes` are lengths on and off, in line widths.

    A series of a chart has a `name`, by which a user finds it in the matplotlib figure.
    """

    points: Sequence[Point]
    fill: str | None
    stroke: str | None
    width: float = 1.0
    dashes: tuple[float, float] | None = None
    name: str | None = None


class Label(NamedTuple):
    """One line of text, with its middle at `y`. An upright one reads upwards and is centred on the point."""

    text: str
    x: float
    y: float
    align: Align
    size: float
    color: str
    bold: bool
    upright: bool

    @property
    def anchor(self) -> Point:
        """The label's point on its baseline."""
        drop = _MIDDLE_TO_BASELINE * self.size
        return (self.x + drop, self.y) if self.upright else (self.x, self.y + drop)


class Axis(NamedTuple):
    """The values at the two ends of a chart's axis, and the count of intervals between its labels (0 for none)."""

    title: str
    start: float
    end: float
    intervals: int


class Frame(NamedTuple):
    """Where a chart lies in its scene, so that a matplotlib figure can put real axes there.

    `shapes` and `labels` are the places, in the scene's lists, of the rules, ticks and titles that such axes replace.
    """

    title: str
    across: Axis
    up: Axis
    left: float
    top: float
    width: float
    height: float
    shapes: range
    labels: range


class Key(NamedTuple):
    """An entry of a legend: `draw` puts its sample round the given centre."""

    text: str
    draw: Callable[[float, float], None]


def room(text: str, size: float = TEXT, bold: bool = False) -> float:
    """The width to leave for a label."""
    return text_width(text, size, bold) * _WIDTH_ALLOWANCE


@dataclass
class Scene:
    """Shapes are painted in order, and labels over them. The size grows to hold whatever is added."""

    title: str
    shapes: list[Shape] = field(default_factory=list)
    labels: list[Label] = field(default_factory=list)
    frames: list[Frame] = field(default_factory=list)
    _right: float = 0.0
    _bottom: float = 0.0

    @property
    def size(self) -> tuple[int, int]:
        # Even numbers stay whole at the usual sharpnesses of a PNG.
        return 2 * math.ceil((self._right + MARGIN) / 2), 2 * math.ceil((self._bottom + MARGIN) / 2)

    def heading(self, *lines: str) -> float:
        """Write the title and the lines under it, and return the height where the picture can start."""
        self.text(self.title, MARGIN, MARGIN + TITLE / 2, size=TITLE, bold=True)
        top = MARGIN + TITLE + 5
        for n, line in enumerate(lines):
            self.text(line, MARGIN, top + (n + 0.5) * _LINE_PITCH, color=MUTED)
        return top + len(lines) * _LINE_PITCH + 14

    def legend(self, keys: Sequence[Key], x: float, y: float) -> None:
        for key in keys:
            key.draw(x + _SWATCH / 2, y)
            self.text(key.text, x + _SWATCH + 6, y, color=MUTED)
            x += _SWATCH + 6 + room(key.text) + 14

    def line_key(self, text: str, color: str, width: float, dashes: tuple[float, float] | None = None) -> Key:
        return Key(text, lambda x, y: self.line([(x - _SWATCH / 2, y), (x + _SWATCH / 2, y)], color, width, dashes))

    def box_key(self, text: str, fill: str, stroke: str | None = None) -> Key:
        return Key(text, lambda x, y: self.box(x - _SWATCH / 2, y - 6, _SWATCH, 12, fill, stroke))

    def text(
        self,
        text: str,
        x: float,
        y: float,
        align: Align = "left",
        *,
        size: float = TEXT,
        color: str = INK,
        bold: bool = False,
        upright: bool = False,
    ) -> None:
        if not text:
            return
        self.labels.append(Label(text, x, y, align, size, color, bold, upright))
        beyond = {"left": 1.0, "center": 0.5, "right": 0.0}[align] * room(text, size, bold)
        self._reach(x + (size / 2 if upright else beyond), y + (beyond if upright else size / 2))

    def line(
        self, points: Sequence[Point], color: str, width: float = 1.0, dashes: tuple[float, float] | None = None
    ) -> None:
        self.add(Shape(points, None, color, width, dashes))

    def polygon(self, points: Sequence[Point], fill: str, stroke: str | None = None) -> None:
        self.add(Shape(points, fill, stroke))

    def box(self, left: float, top: float, width: float, height: float, fill: str, stroke: str | None = None) -> None:
        right, bottom = left + width, top + height
        self.polygon([(left, top), (right, top), (right, bottom), (left, bottom)], fill, stroke)

    def badge(self, x: float, y: float, width: float, height: float, fill: str, *, round_: bool = True) -> None:
        """An outlined box round a centre, with half circles for ends or with barely rounded corners."""
        radius = height / 2 if round_ else 2.0
        points = []
        for quarter, (across, down) in enumerate(((1, 1), (-1, 1), (-1, -1), (1, -1))):
            centre_x, centre_y = x + across * (width / 2 - radius), y + down * (height / 2 - radius)
            for step in range(_CORNER_STEPS + 1):
                angle = (quarter + step / _CORNER_STEPS) * math.pi / 2
                points.append((centre_x + radius * math.cos(angle), centre_y + radius * math.sin(angle)))
        self.polygon(points, fill, INK)

    def add(self, shape: Shape) -> None:
        self.shapes.append(shape)
        xs, ys = zip(*shape.points, strict=True)
        self._reach(max(xs), max(ys))

    def _reach(self, x: float, y: float) -> None:
        self._right, self._bottom = max(self._right, x), max(self._bottom, y)
