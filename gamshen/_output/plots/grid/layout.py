"""Where everything goes in a grid diagram.

Each stream is a row, with a lane for each branch of its widest split. Each stage is a band, and the gutters between
bands hold the mixed temperatures. A branch with units in series runs through several bands.

Within a band a lane has at most one node, so labels can only collide with the links that cross their lane, and each
unit goes as far left as that allows.
"""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field

from ...._core.exchanger import Side
from ...._core.fluids import Stream, Utility
from ..names import printable
from ..scene import room
from ..style import SMALL, number, temperature
from .content import Content, PipedUnit

NODE = 26.0
NAME_SIZE = 10.0
# From a node to the labels beside it.
BESIDE = 3.0
# From a band's edge to where its branches part or join.
RISER = 7.0
LINE_PITCH = 14.0
_LANE_PITCH = 47.0
_STREAM_GAP = 5.0
_SIDE_GAP = 12.0
_CLEARANCE = 5.0
# Fractions typed to three decimals can miss 1 by this much with no bypass meant.
_LEAST_BYPASS = 0.002


@dataclass
class Node:
    """A unit on one of its streams. A branch has labels on its left and right.

    Under a unit's last node stand its duty, with its partner if that is not in the picture, and then its note.
    """

    stream: Stream
    y: float
    width: float
    left_label: str = ""
    right_label: str = ""
    lower_labels: tuple[str, ...] = ()

    def reach(self, label: str) -> float:
        """From the centre to the end of the labels, on the side that has this one."""
        beside = self.width / 2 + (BESIDE + room(label, SMALL) if label else 0.0)
        return max([beside, *(room(text, SMALL) / 2 for text in self.lower_labels)])


@dataclass
class PlacedUnit:
    piped: PipedUnit
    nodes: list[Node] = field(default_factory=list)
    x: float = 0.0

    def crosses(self, y: float) -> bool:
        return self.nodes[0].y < y < self.nodes[-1].y


@dataclass(frozen=True)
class Passage:
    """A stream's way through a section, from stage `first` on the left to stage `last`.

    Its lanes run from the top, and the last is a bypass if that has a share. `t_mixed` is None where it is not shown.
    """

    stream: Stream
    first: int
    last: int
    lanes: tuple[float, ...]
    t_mixed: float | None
    bypass: float


@dataclass
class Band:
    title: str
    units: list[PlacedUnit]
    left: float = 0.0
    right: float = 0.0


@dataclass(frozen=True)
class Grid:
    """`rows` has the height of each stream's main line. The streams run from `left` to `right`."""

    rows: dict[str, float]
    bands: list[Band]
    band_of_stage: dict[int, Band]
    passages: list[Passage]
    gutter: float
    left: float
    right: float
    bottom: float

    @property
    def units(self) -> list[PlacedUnit]:
        return [item for band in self.bands for item in band.units]


def node_width(device_name: str) -> float:
    return max(NODE, room(printable(device_name), NAME_SIZE, bold=True) + 6)


def bypass_label(share: float) -> str:
    return f"{share:.3f} bypass"


def lay_out(content: Content, streams: Sequence[Stream], left: float, top: float) -> Grid:
    """Place these streams, hot ones first, with the first main line at `top` and the first gutter from `left`."""
    placed: dict[int, PlacedUnit] = {}
    shown = {stream.name for stream in streams}
    rows, passages, y = {}, list[Passage](), top
    for n, stream in enumerate(streams):
        y += _SIDE_GAP if n and stream.is_hot != streams[n - 1].is_hot else 0.0
        rows[stream.name] = y
        pitch = _LANE_PITCH + LINE_PITCH * _has_notes(content, stream, shown)
        own = list(_passages(content, stream, y, pitch, placed))
        passages += own
        y = max((passage.lanes[-1] for passage in own), default=y) + pitch + _STREAM_GAP

    by_stage = defaultdict(list)
    for _, item in sorted(placed.items()):
        _label_below(content, item)
        by_stage[item.piped.unit.stage].append(item)
    mixed = (temperature(p.t_mixed, content.case.temperature_unit) for p in passages if p.t_mixed is not None)
    gutter = max((room(label, SMALL) for label in mixed), default=_CLEARANCE) + 2 * _CLEARANCE
    bands, of_stage, right = [], dict[int, Band](), left
    for stages in _columns(sorted(by_stage), passages, merge=len(streams) < len(content.sections)):
        title = f"Stage {stages[0]}" if len(stages) == 1 else f"Stages {stages[0]}–{stages[-1]}"
        band = Band(title, [item for stage in stages for item in by_stage[stage]])
        _pack(band, right + gutter, [p for p in passages if len(p.lanes) > 1], stages)
        bands.append(band)
        of_stage |= dict.fromkeys(stages, band)
        right = band.right
    right = max(right + gutter, left + _LANE_PITCH)
    return Grid(rows, bands, of_stage, passages, gutter, left, right, bottom=y - _LANE_PITCH / 2 + _STREAM_GAP)


def _columns(stages: Sequence[int], passages: Sequence[Passage], *, merge: bool) -> list[list[int]]:
    """The stages of each band. To save width on a page, neighbours that have no stream in common share one."""
    columns: list[list[int]] = []
    taken: set[str] = set()
    for stage in stages:
        own = {passage.stream.name for passage in passages if passage.first <= stage <= passage.last}
        if merge and columns and own.isdisjoint(taken):
            columns[-1].append(stage)
            taken |= own
        else:
            columns.append([stage])
            taken = own
    return columns


def _has_notes(content: Content, stream: Stream, shown: Collection[str]) -> bool:
    return any(p.note and not (stream.is_hot and p.unit.cold in shown) for p in content.units_on(stream))


def _passages(
    content: Content, stream: Stream, y: float, pitch: float, placed: dict[int, PlacedUnit]
) -> Iterator[Passage]:
    """A stream's sections in the order of flow. Each of its units gains a node in `placed`."""
    units, order, scale = content.units, content.order, content.case.temperature_unit
    sections = content.sections[stream.name]
    sides: dict[int, Side] = {
        n: rated.hot if stream.is_hot else rated.cold
        for section in sections
        for branch in section
        for n in branch
        if (rated := units[n].rated)
    }
    unseen = set(sides)
    for section in sections:
        flows = [next((sides[n].fraction or 0.0 for n in branch if n in sides), 0.0) for branch in section]
        bypass = 1 - sum(flows) if any(flows) and 1 - sum(flows) > _LEAST_BYPASS else 0.0
        lanes = tuple(y + k * pitch for k in range(len(section) + bool(bypass)))
        branches = sorted(section, key=lambda branch: [order.get(name, -1) for name in units[branch[0]].unit.match[:2]])
        for branch, lane in zip(branches, lanes, strict=False):
            running = [n for n in branch if n in sides]
            for n in branch:
                node = Node(stream, lane, node_width(units[n].device))
                if n in sides and (len(lanes) > 1 or n != running[-1]):
                    inlet = f"×{sides[n].fraction:.3f}" if len(lanes) > 1 and n == running[0] else ""
                    outlet = temperature(sides[n].t_out, scale)
                    node.left_label, node.right_label = (inlet, outlet) if stream.is_hot else (outlet, inlet)
                placed.setdefault(n, PlacedUnit(units[n])).nodes.append(node)
        members = [n for branch in section for n in branch]
        unseen.difference_update(members)
        # After the last unit that has a duty, the temperature stands at the stream's end.
        t_mixed = next((sides[n].t_mixed for n in members if n in sides and unseen), None)
        stages = [units[n].unit.stage for n in members]
        yield Passage(stream, min(stages), max(stages), lanes, t_mixed, bypass)


def _label_below(content: Content, item: PlacedUnit) -> None:
    piped = item.piped
    duty = number(piped.rated.duty) if piped.rated else "standby" * content.is_run
    first = ": ".join(filter(None, [_partner(content, item) if len(item.nodes) == 1 else "", duty]))
    item.nodes[-1].lower_labels = tuple(filter(None, [first, piped.note]))


def _partner(content: Content, item: PlacedUnit) -> str:
    """The fluid on the other side of a unit that has one node."""
    piped, is_hot = item.piped, not item.nodes[0].stream.is_hot
    fluid = content.period.fluid(piped.unit.hot if is_hot else piped.unit.cold, is_hot)
    name = content.short_names[fluid.name]
    if isinstance(fluid, Utility) and fluid.is_raised:
        return f"{name} raised"
    if piped.rated and piped.unit.utility_span < 1:
        side = piped.rated.hot if is_hot else piped.rated.cold
        return f"{name} to {temperature(side.t_out, content.case.temperature_unit)}"
    return name


def _pack(band: Band, left: float, splits: Sequence[Passage], stages: Sequence[int]) -> None:
    """Set the band's edges and its units' places. Bypass labels stand at the left of their lanes."""
    bypasses = [(p.lanes[-1], room(bypass_label(p.bypass), SMALL)) for p in splits if p.bypass and p.first in stages]
    # Heaters and coolers stand in one column where nothing is in their way.
    column = max((n.reach(n.left_label) for u in band.units if len(u.nodes) == 1 for n in u.nodes), default=0.0)
    done: list[PlacedUnit] = []
    for item in sorted(band.units, key=lambda item: (len(item.nodes) == 1, [node.y for node in item.nodes])):
        item.x = column if len(item.nodes) == 1 else max(node.reach(node.left_label) for node in item.nodes)
        item.x = max([item.x, *(width + _CLEARANCE for y, width in bypasses if item.crosses(y))])
        for low, high in sorted(span for other in done for span in _barred(item, other)):
            if low < item.x < high:
                item.x = high
        done.append(item)
    used = max(item.x + node.reach(node.right_label) for item in done for node in item.nodes)
    is_split = any(passage.first in stages or passage.last in stages for passage in splits)
    padding = _CLEARANCE + (RISER if is_split else 0.0)
    content = max([used, *(width for _, width in bypasses)])
    width = max(content + 2 * padding, room(band.title, SMALL) + 2 * _CLEARANCE)
    band.left, band.right = left, left + width
    for item in done:
        item.x += left + (padding if bypasses else (width - content) / 2)


def _barred(item: PlacedUnit, other: PlacedUnit) -> list[tuple[float, float]]:
    """Where `item` may not stand, as one's link would run through the other's node or labels."""
    theirs = [(n.reach(n.left_label), n.reach(n.right_label)) for n in other.nodes if item.crosses(n.y)]
    ours = [(n.reach(n.right_label), n.reach(n.left_label)) for n in item.nodes if other.crosses(n.y)]
    return [(other.x - before - _CLEARANCE, other.x + after + _CLEARANCE) for before, after in theirs + ours]
