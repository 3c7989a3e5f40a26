"""Drawing one fluid from its supply on the left to its target on the right, in as many rows as its length needs."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

from ...._piping import Pipe
from ..scene import Scene, room
from ..style import BAND, MUTED, SMALL
from .ladder import FIRST, LAST, Header, Rung, ladder_of
from .symbols import Pen, Size, View, draw_arrow

_PAD, _ARROW, _STUB = 8.0, 14.0, 16.0
# The room for the number that leads from one row of a fluid to the next.
_LINK = 30.0
_LABEL_HEIGHT = 19.0
_CIRCLE = [(1, 0), (0.71, 0.71), (0, 1), (-0.71, 0.71), (-1, 0), (-0.71, -0.71), (0, -1), (0.71, -0.71)]


class Strip:
    """The drawing of some pipes of one fluid. Places along it are measured as if it were one row."""

    def __init__(self, view: View, pipes: Sequence[Pipe], last_word: str) -> None:
        self.view, self.pipe, self.last_word = view, pipes[0], last_word
        self.ladder = ladder = ladder_of(tuple(pipes))
        self.wet = {pipe.stop.name for pipe in pipes if pipe.stop.kind == "device" and view.flows(pipe)}
        self.sizes = {rung: self._sizes(rung) for rung in ladder.rungs}
        # A rung's symbols stand in the widest gap that it passes, where no header can cross them.
        widths, self.gap = [0.0] * len(ladder.columns), {}
        for rung in sorted(ladder.rungs, key=lambda rung: len(ladder.span(rung))):
            self.gap[rung] = gap = max(ladder.span(rung), key=widths.__getitem__)
            widths[gap] = max(widths[gap], sum(size.width for size in self.sizes[rung]))
        self.x: dict[Header, float] = {}
        self.gaps: list[tuple[float, float]] = []
        x = 0.0
        for column, width in zip(ladder.columns, widths, strict=True):
            for header in column:
                pitch = room(header.end.name, SMALL) + 4 if header.end.kind == "junction" else 10.0
                self.x[header], x = x + pitch / 2, x + pitch
            self.gaps.append((x, x + width))
            x += width

    def rows(self, widest: float) -> Iterator[Scene]:
        """Each row is no wider than this, unless one column is. It breaks where few pipes have to be carried over."""
        name = self.view.names[self.pipe.fluid]
        indent, last = _PAD + max(room(name, bold=True) + 6 + _STUB, _LINK), len(self.gaps) - 1
        room_left = widest - indent - _PAD - _STUB - room(self.last_word, SMALL)
        first, links = 0, dict[Rung, int]()
        while first <= last:
            left = self.gaps[first - 1][1] if first else 0.0
            fitting = [n for n in range(first, last + 1) if n == first or self.gaps[n][1] - left <= room_left]
            stop = fitting[-1]
            if stop < last:
                choices = [n for n in fitting[len(fitting) * 2 // 3 :] if n < last - 1] or [stop]
                stop = min(reversed(choices), key=lambda n: sum(n in self.ladder.span(rung) for rung in self.sizes))
            yield self._row(range(first, stop + 1), left, indent - left, links)
            first = stop + 1

    def _row(self, columns: range, left: float, shift: float, links: dict[Rung, int]) -> Scene:
        """These columns, each with the gap that follows it. `shift` takes places from the strip to the row."""
        ladder, scene, right = self.ladder, Scene(""), self.gaps[columns[-1]][1]
        rungs = [
            r for r in ladder.rungs if ladder.span(r).start < columns.stop and ladder.span(r).stop >= columns.start
        ]
        levels = self._levels(rungs, columns)
        headers = [header for n in columns for header in ladder.columns[n]]
        reaches = {header: self._name_header(scene, header, self.x[header] + shift, levels) for header in headers}
        uprights = [(self.x[header] + shift, *reach) for header, reach in reaches.items()]
        # What carries flow is drawn last, so that a pipe with no flow never breaks it where they cross.
        for flows in (False, True):
            for header in headers:
                self._draw_upright(scene, header, self.x[header] + shift, levels, flows=flows)
            for rung in rungs:
                if self._flows(rung) == flows:
                    start, stop = sorted(min(max(self.x[own], left), right) + shift for own in (rung.start, rung.stop))
                    _draw_across(scene, start, stop, levels[rung.track], self._pen([rung]), uprights)
        for rung in sorted(rungs, key=lambda rung: rung.track):
            y, pen = levels[rung.track], self._pen([rung])
            if self.gap[rung] in columns:
                self._draw_symbols(scene, rung, sum(self.gaps[self.gap[rung]]) / 2 + shift, y)
            if ladder.span(rung).start < columns.start:
                _draw_link(scene, links[rung], left + shift, y, -1, pen)
            if ladder.span(rung).stop >= columns.stop:
                _draw_link(scene, links.setdefault(rung, len(links) + 1), right + shift, y, 1, pen)
        for header in headers:
            self._draw_joints(scene, header, self.x[header] + shift, levels)
        top, color = reaches.get(FIRST, (_PAD + 4,))[0], self.view.pen(self.pipe.is_hot, True).color
        scene.text(self.view.names[self.pipe.fluid], _PAD, top, color=color, bold=True)
        return scene

    def _levels(self, rungs: list[Rung], columns: range) -> dict[float, float]:
        """The height of each track in a row."""
        levels, y = {}, _PAD / 2 if FIRST in self.ladder.columns[columns.start] else _PAD + 4
        for track in sorted({rung.track for rung in rungs}):
            sizes = [s for r in rungs if r.track == track and self.gap[r] in columns for s in self.sizes[r]]
            levels[track] = y = y + max([_LABEL_HEIGHT, *(size.above for size in sizes)])
            y += max([6.0, *(size.below for size in sizes)]) + 3
        return levels

    def _sizes(self, rung: Rung) -> list[Size]:
        """The room for an arrow, a valve, a device and a valve, in the order of flow."""
        view, pipe = self.view, self.pipe
        device = view.device_size(rung.device, pipe.fluid, pipe.is_hot) if rung.device else Size()
        before, after = (view.valve_size(own.valve if own else None) for own in (rung.before, rung.after))
        return [Size(_ARROW if rung.device or before.width else 0.0), before, device, after]

    def _flows(self, rung: Rung) -> bool:
        return self.view.flows(rung.before) if rung.before else rung.device in self.wet

    def _pen(self, rungs: Sequence[Rung]) -> Pen:
        return self.view.pen(self.pipe.is_hot, any(map(self._flows, rungs)))

    def _draw_symbols(self, scene: Scene, rung: Rung, middle: float, y: float) -> None:
        way, sizes = 1 if self.x[rung.start] < self.x[rung.stop] else -1, self.sizes[rung]
        edges = [middle - way * sum(size.width for size in sizes) / 2]
        for size in sizes:
            edges.append(edges[-1] + way * size.width)
        arrow, before, device, after = ((a + b) / 2 for a, b in pairwise(edges))
        if sizes[0].width:
            draw_arrow(scene, arrow, y, way, self._pen([rung]).color)
        for pipe, x in ((rung.before, before), (rung.after, after)):
            if pipe and pipe.valve:
                self.view.draw_valve(scene, pipe.valve, x, y)
        if rung.device:
            self.view.draw_device(scene, rung.device, self.pipe, self._flows(rung), device, y)

    def _tracks(self, header: Header, *, flowing_only: bool) -> list[float]:
        """The track of each way that meets a header. The supply comes in, and the target goes out, at the top."""
        rungs = self.ladder.at[header]
        tracks = [rung.track for rung in rungs if not flowing_only or self._flows(rung)]
        if tracks and header in (FIRST, LAST):
            tracks.append(min(rung.track for rung in rungs))
        return tracks

    def _draw_upright(self, scene: Scene, header: Header, x: float, levels: dict[float, float], *, flows: bool) -> None:
        """The stretch of a header that carries flow, or else all of it as if none did."""
        heights = [levels[track] for track in self._tracks(header, flowing_only=flows)]
        if len(set(heights)) > 1:
            color, width = self.view.pen(self.pipe.is_hot, flows)
            scene.line([(x, min(heights) - width / 2), (x, max(heights) + width / 2)], color, width)

    def _name_header(self, scene: Scene, header: Header, x: float, levels: dict[float, float]) -> tuple[float, float]:
        """Draw the stub of the supply or the target, or a junction's name. Return the header's top and its bottom."""
        rungs = self.ladder.at[header]
        heights = [levels[rung.track] for rung in rungs]
        top, bottom, pen = min(heights), max(heights), self._pen(rungs)
        if header == FIRST:
            scene.line([(x - _STUB, top), (x, top)], *pen)
        elif header == LAST:
            scene.line([(x, top), (x + _STUB - 8, top)], *pen)
            draw_arrow(scene, x + _STUB - 6, top, 1, pen.color)
            scene.text(self.last_word, x + _STUB + 2, top, size=SMALL, color=MUTED)
        elif header.end.kind == "junction":
            scene.text(header.end.name, x, top - 12, "center", size=SMALL, color=MUTED)
        return top, bottom

    def _draw_joints(self, scene: Scene, header: Header, x: float, levels: dict[float, float]) -> None:
        """A dot wherever three or more ways meet."""
        tracks, wet = self._tracks(header, flowing_only=False), self._tracks(header, flowing_only=True)
        for track in sorted(set(tracks)):
            if tracks.count(track) + (track > min(tracks)) + (track < max(tracks)) > 2:
                flows = bool(wet) and min(wet) <= track <= max(wet)
                color, y = self.view.pen(self.pipe.is_hot, flows).color, levels[track]
                scene.polygon([(x + 3.6 * dx, y + 3.6 * dy) for dx, dy in _CIRCLE], color)


def _draw_across(
    scene: Scene, left: float, right: float, y: float, pen: Pen, uprights: list[tuple[float, float, float]]
) -> None:
    """A level pipe, with a gap in each upright (x, top, bottom) that it crosses."""
    for x, top, bottom in uprights:
        if top < y < bottom and left < x < right:
            scene.box(x - 3, y - 5, 6, 10, BAND)
    scene.line([(left, y), (right, y)], *pen)


def _draw_link(scene: Scene, number: int, x: float, y: float, way: int, pen: Pen) -> None:
    """A ring with a number, where a pipe leaves one row and where it enters the next."""
    scene.line([(x, y), (x + way * 8, y)], *pen)
    scene.badge(x + way * 17, y, max(18, room(str(number), SMALL) + 6), 18, BAND)
    scene.text(str(number), x + way * 17, y, "center", size=SMALL)
