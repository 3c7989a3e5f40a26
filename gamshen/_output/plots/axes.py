"""Round-numbered scales, and the frame of a chart."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

from matplotlib.ticker import MaxNLocator

from .scene import Axis, Frame, Point, Scene, Shape, room
from .style import MUTED, RULE, SMALL, TEXT, fixed

_MOST_INTERVALS = 7
_TICK_GAP = 6.0
# A range narrower than this share of its values, as of streams all at one temperature, is widened.
_NO_RANGE = 1e-6


@dataclass(frozen=True)
class Scale:
    """Ticks at whole multiples of `step`, from `first` to `last` times it."""

    step: float
    first: int
    last: int

    @classmethod
    def covering(cls, values: Iterable[float], most_intervals: int = _MOST_INTERVALS) -> "Scale":
        low, *_, high = sorted(list(values) * 2 or [0.0, 0.0])
        if high - low <= _NO_RANGE * max(abs(low), abs(high)):
            low, high = (low - 1 if low else 0.0), high + 1
        ticks = MaxNLocator(most_intervals, steps=[1, 2, 5, 10], min_n_ticks=1).tick_values(low, high)
        step = float(f"{ticks[1] - ticks[0]:.1g}")
        return cls(step, round(ticks[0] / step), round(ticks[-1] / step))

    @property
    def ticks(self) -> list[tuple[float, str]]:
        decimals = max(0, -math.floor(math.log10(self.step) + _NO_RANGE))
        return [(n * self.step, fixed(n * self.step, decimals)) for n in range(self.first, self.last + 1)]

    @property
    def label_room(self) -> float:
        return max(room(text, SMALL) for _, text in self.ticks)

    def share(self, value: float) -> float:
        return (value / self.step - self.first) / (self.last - self.first)

    def axis(self, title: str, every: int = 1) -> Axis:
        return Axis(title, self.first * self.step, self.last * self.step, math.ceil((self.last - self.first) / every))

    def draw_across(self, scene: Scene, title: str, corner: Point, width: float, height: float) -> Axis:
        """Draw the rules down a chart, with labels under as many of them as there is room for."""
        left, top = corner
        bottom = top + height
        every = math.ceil((self.label_room + _TICK_GAP) * (self.last - self.first) / width)
        for n, (value, text) in enumerate(self.ticks):
            x = left + width * self.share(value)
            scene.line([(x, top), (x, bottom)], RULE)
            if n % every == 0:
                scene.text(text, x, bottom + _TICK_GAP + SMALL / 2, "center", size=SMALL, color=MUTED)
        scene.text(title, left + width / 2, bottom + 2 * _TICK_GAP + SMALL + TEXT * 0.75, "center")
        return self.axis(title, every)


@dataclass(frozen=True)
class Bars:
    """The plotting area of a chart whose bars run across, one in each of its `rows`. Row 0 is at the top."""

    scale: Scale
    left: float
    top: float
    width: float
    height: float
    rows: int

    def at(self, value: float, row: float) -> Point:
        return self.left + self.width * self.scale.share(value), self.top + self.height * (row + 0.5) / self.rows

    def draw_frame(self, scene: Scene, across: str) -> None:
        shapes, labels = len(scene.shapes), len(scene.labels)
        axis = self.scale.draw_across(scene, across, (self.left, self.top), self.width, self.height)
        drawn = range(shapes, len(scene.shapes)), range(labels, len(scene.labels))
        rows = Axis("", self.rows - 0.5, -0.5, 0)
        scene.frames.append(Frame("", axis, rows, self.left, self.top, self.width, self.height, *drawn))


@dataclass(frozen=True)
class Chart:
    """The plotting area of an x-y chart."""

    across: Scale
    up: Scale
    left: float
    top: float
    width: float
    height: float

    @staticmethod
    def margin(up: Scale) -> float:
        """The room that the upright axis takes on the left."""
        return TEXT + up.label_room + 3 * _TICK_GAP

    @property
    def bottom(self) -> float:
        return self.top + self.height

    def at(self, x: float, y: float) -> Point:
        return self.left + self.width * self.across.share(x), self.bottom - self.height * self.up.share(y)

    def draw_frame(self, scene: Scene, title: str, across: str, up: str) -> None:
        right, shapes, labels = self.left + self.width, len(scene.shapes), len(scene.labels)
        scene.text(title, self.left, self.top - TEXT - 2, bold=True)
        axis = self.across.draw_across(scene, across, (self.left, self.top), self.width, self.height)
        for value, text in self.up.ticks:
            _, y = self.at(0, value)
            scene.line([(self.left, y), (right, y)], RULE)
            scene.text(text, self.left - _TICK_GAP, y - 1, "right", size=SMALL, color=MUTED)
        scene.text(up, self.left - self.margin(self.up) + TEXT / 2, self.top + self.height / 2, "center", upright=True)
        scene.line([(self.left, self.top), (self.left, self.bottom), (right, self.bottom)], MUTED)
        drawn = range(shapes, len(scene.shapes)), range(labels, len(scene.labels))
        scene.frames.append(Frame(title, axis, self.up.axis(up), self.left, self.top, self.width, self.height, *drawn))

    def curve(
        self,
        scene: Scene,
        points: Iterable[Point],
        color: str,
        width: float = 1.0,
        dashes: tuple[float, float] | None = None,
        *,
        name: str | None = None,
    ) -> None:
        """Draw a line through points that are given in the axes' own units."""
        scene.add(Shape([self.at(x, y) for x, y in points], None, color, width, dashes, name))
