"""The piping diagram: each fluid in a strip of its own, and the streams that share devices on one sheet."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import chain, pairwise

from ...._core.design import Design
from ...._core.fluids import Utility
from ...._piping import Pipe, piping_of
from ...._piping.parts import has
from ...tables.piping import valve_counts
from .. import NamedScenes
from ..names import period_names
from ..printing import EASILY_LEGIBLE, PAGES, STILL_LEGIBLE
from ..scene import Scene
from ..style import BAND, MARGIN
from .strip import Strip
from .symbols import View

_Fluid = tuple[str, bool]
# Strips side by side, or else the caption of a group.
_Shelf = list[Scene] | str

# A sheet prints upright, with room for its heading and its legend.
_WIDTH = PAGES[False][0] * EASILY_LEGIBLE - 2 * MARGIN
_HEIGHT = PAGES[False][1] * EASILY_LEGIBLE - 180
# A plant is printed a little smaller if that keeps it on one page.
_HEIGHT_OF_AN_ONLY_PAGE = PAGES[False][1] * STILL_LEGIBLE - 180
_GAP, _CAPTION = 6.0, 26.0
# A utility with more devices than this is drawn in several strips.
_DEVICES_IN_A_STRIP = 4
# Past this count of pipes times periods, shut pipes would fill many pages, so a period has only those that carry flow.
_MOST_PIPES_WITH_THE_SHUT = 1000


def pipes_drawn(design: Design, p: int | None) -> list[Pipe]:
    """The pipes on the sheets of the whole piping, or on those of period `p`."""
    piping = piping_of(design)
    if p is None or len(piping.pipes) * len(design.networks) <= _MOST_PIPES_WITH_THE_SHUT:
        return list(piping.pipes)
    return [pipe for pipe in piping.pipes if has(pipe.flowing, p)]


def piping_sheets(design: Design, p: int | None, name: str) -> NamedScenes:
    """The sheets of the whole piping, or of period `p` with its open pipes marked. Pages are numbered after `name`."""
    if len(design.networks) == 1:
        view, title = View(design, 0), "Piping"
    elif p is None:
        view, title = View(design, None), "Piping for all periods"
    else:
        view, title = View(design, p), f"Piping in {period_names(design.case)[design.case.periods[p].name]}"
    pipes, remark = pipes_drawn(design, p), f"The plant has {valve_counts(view.piping)}"
    if len(pipes) < len(view.piping.pipes):
        remark += ". Pipes with no flow are left out"
    for number, (page, following) in enumerate(pairwise(chain(_pages(view, pipes), [None])), start=1):
        if number == 1 and following is None:
            yield name, _sheet(view, title, remark, page or [])
        else:
            yield f"{name}-page-{number}", _sheet(view, f"{title}, page {number}", remark, page or [])


def _pages(view: View, pipes: Sequence[Pipe]) -> Iterator[list[_Shelf]]:
    """A group starts a new page unless all of it fits on the present one."""
    streams: dict[_Fluid, list[Pipe]] = defaultdict(list)
    for pipe in pipes:
        streams[pipe.fluid, pipe.is_hot].append(pipe)
    sided = (item for period in view.design.case.periods for item in period.sided.items())
    of_utilities = {key for key, fluid in sided if isinstance(fluid, Utility)}
    utilities = [streams.pop(key) for key in list(streams) if key in of_utilities]
    page: list[_Shelf] = []
    groups = _groups(view, streams)
    for caption, group in groups.items():
        shelves = _shelves(_strips(view, [streams[key] for key in group], utilities))
        heading: list[_Shelf] = [caption] if len(groups) > 1 else []
        first = _more_than_a_page(shelves)
        is_all_on_one_page = len(groups) == 1 and _height(first) <= _HEIGHT_OF_AN_ONLY_PAGE
        if page and _height([*page, *heading, *first]) > _HEIGHT:
            yield page
            page = []
        page += heading
        for n, shelf in enumerate(chain(first, shelves)):
            if n and not is_all_on_one_page and _height([*page, shelf]) > _HEIGHT:
                yield page
                page = [f"{text}, continued" for text in heading]
            page.append(shelf)
    yield page


def _groups(view: View, streams: dict[_Fluid, list[Pipe]]) -> dict[str, list[_Fluid]]:
    """The streams that devices join, under a caption. They keep the user's order, so that each is easily found."""
    group_of = {key: {key} for key in streams}
    for name in view.devices:
        own = [(fluid, is_hot) for is_hot in (True, False) for fluid in view.fluids.get((name, is_hot), [])]
        joined = {key for fluid in own for key in group_of.get(fluid, ())}
        group_of |= dict.fromkeys(joined, joined)
    groups: dict[frozenset[_Fluid], list[_Fluid]] = defaultdict(list)
    for key, group in group_of.items():
        groups[frozenset(group if len(group) > 1 else ())].append(key)
    lone = groups.pop(frozenset(), None)
    named = {f"Group {n}: {len(own)} streams that share devices": own for n, own in enumerate(groups.values(), start=1)}
    return named | {"Streams that share no device with another stream": lone} if lone else named


def _devices(pipes: Sequence[Pipe]) -> list[str]:
    return list(dict.fromkeys(pipe.stop.name for pipe in pipes if pipe.stop.kind == "device"))


def _strips(view: View, streams: list[list[Pipe]], utilities: list[list[Pipe]]) -> Iterator[Scene]:
    """The streams of a group, and then each utility as far as it serves their devices."""
    for pipes in streams:
        yield from Strip(view, pipes, "target").rows(_WIDTH)
    ours = {device for pipes in streams for device in _devices(pipes)}
    for pipes in utilities:
        devices = [device for device in _devices(pipes) if device in ours]
        for first in range(0, len(devices), _DEVICES_IN_A_STRIP):
            own = devices[first : first + _DEVICES_IN_A_STRIP]
            shown = [pipe for pipe in pipes if (pipe.stop if pipe.stop.kind == "device" else pipe.start).name in own]
            yield from Strip(view, shown, "return").rows(_WIDTH)


def _extent(strip: Scene) -> tuple[float, float]:
    """A scene's size has a whole margin, of which a strip keeps only a little."""
    width, height = strip.size
    return width - MARGIN + _GAP, height - MARGIN + _GAP


def _shelves(strips: Iterator[Scene]) -> Iterator[list[Scene]]:
    shelf: list[Scene] = []
    for strip in strips:
        if shelf and _width([*shelf, strip]) > _WIDTH + _GAP:
            yield shelf
            shelf = []
        shelf.append(strip)
    if shelf:
        yield shelf


def _more_than_a_page(shelves: Iterator[list[Scene]]) -> list[list[Scene]]:
    """Take shelves until they overfill a page. The rest wait, since a large group would not fit in memory."""
    taken = []
    for shelf in shelves:
        taken.append(shelf)
        if _height(taken) > _HEIGHT_OF_AN_ONLY_PAGE:
            break
    return taken


def _height(shelves: Sequence[_Shelf]) -> float:
    return sum(_CAPTION if isinstance(own, str) else max(_extent(s)[1] for s in own) + _GAP for own in shelves)


def _width(strips: Sequence[Scene]) -> float:
    return sum(_extent(strip)[0] + _GAP for strip in strips)


def _sheet(view: View, title: str, remark: str, shelves: list[_Shelf]) -> Scene:
    scene = Scene(title)
    y = scene.heading(remark) - _GAP
    widest = max((_width(shelf) for shelf in shelves if not isinstance(shelf, str)), default=0.0)
    for shelf in shelves:
        x, height = MARGIN, _height([shelf])
        if isinstance(shelf, str):
            scene.text(shelf, x, y + height / 2, bold=True)
        else:
            for strip in shelf:
                width = _extent(strip)[0] + (widest - _width(shelf)) / len(shelf)
                scene.box(x, y, width, height - _GAP, BAND)
                _copy(strip, scene, x, y)
                x += width + _GAP
        y += height
    view.draw_legend(scene, y + 14)
    return scene


def _copy(strip: Scene, scene: Scene, right: float, down: float) -> None:
    """The band under a strip has already made room for it."""
    scene.shapes += [s._replace(points=[(x + right, y + down) for x, y in s.points]) for s in strip.shapes]
    scene.labels += [label._replace(x=label.x + right, y=label.y + down) for label in strip.labels]
