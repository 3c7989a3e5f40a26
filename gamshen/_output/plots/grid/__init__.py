"""The grid diagram of one period: hot streams run left to right, and cold streams under them right to left."""

from collections import defaultdict
from collections.abc import Iterator

from ...._core.fluids import Stream
from ..printing import EASILY_LEGIBLE, shrinkage
from ..scene import Scene
from .content import Content
from .drawing import draw_grid

_MOST_STREAMS_ON_A_PAGE = 11


def whole_grid(content: Content) -> Scene:
    return draw_grid(content, content.streams, content.title)


def grid_pages(content: Content) -> Iterator[Scene]:
    """A grid that is too large to print, with as many streams on each page as stay readable."""
    waiting, number = _by_partners(content), 1
    while waiting:
        for size in range(min(len(waiting), _MOST_STREAMS_ON_A_PAGE), 0, -1):
            names = {stream.name for stream in waiting[:size]}
            page = draw_grid(
                content, [s for s in content.streams if s.name in names], f"{content.title}, page {number}"
            )
            if shrinkage(*page.size, landscape=True) <= EASILY_LEGIBLE:
                break
        yield page
        waiting, number = waiting[size:], number + 1


def _by_partners(content: Content) -> list[Stream]:
    """Each stream soon after one that it exchanges much with, so that most links stay on one page."""
    streams = {stream.name: stream for stream in content.streams}
    partners = defaultdict(list)
    for unit in sorted((piped.unit for piped in content.units), key=lambda unit: unit.duty):
        if unit.hot in streams and unit.cold in streams:
            partners[unit.hot].append(unit.cold)
            partners[unit.cold].append(unit.hot)
    ordered: dict[str, Stream] = {}
    stack = sorted(streams, key=lambda name: name not in partners)[::-1]
    while stack:
        if (name := stack.pop()) not in ordered:
            ordered[name] = streams[name]
            stack += partners[name]
    return list(ordered.values())
