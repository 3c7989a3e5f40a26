"""Where everything goes in a grid diagram.

Each stream is a row, with a lane for each branch of its widest split. Each stage is a band, and the gutters between
bands hold the mixed temperatures. Within a band a lane has at most one node, so labels can only collide with the links
that cross their lane, and each unit goes as far left as that allows.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field

from ..._core.case import Case, Stream
from ..._core.design import Service
from ..._core.exchanger import Side
from ..._core.temperature import TemperatureUnit
from .names import fluid_names
from .scene import room
from .style import SMALL, number, temperature

NODE = 26.0
NAME_SIZE = 10.0
# From a node to the labels beside it.
BESIDE = 3.0
# From a band's edge to where its branches part or join.
RISER = 7.0
_LANE_PITCH = 47.0
_STREAM_GAP = 5.0
_SIDE_GAP = 12.0
_CLEARANCE = 5.0
_LONGEST_UTILITY = 24
# Fractions typed to three decimals can miss 1 by this much with no bypass meant.
_LEAST_BYPASS = 0.002


@dataclass
class Node:
    """A unit on one of its streams. A branch has labels on its left and right; one node of a unit has the duty."""

    stream: str
    y: float
    width: float
    left_label: str = ""
    right_label: str = ""
    duty_label: str = ""

    def reach(self, label: str) -> float:
        """From the centre to the end of the labels, on the side that has this one."""
        beside = self.width / 2 + (BESIDE + room(label, SMALL) if label else 0.0)
        return max(beside, room(self.duty_label, SMALL) / 2)


@dataclass
class PlacedUnit:
    service: Service
    nodes: list[Node] = field(default_factory=list)
    x: float = 0.0

    def crosses(self, y: float) -> bool:
        return self.nodes[0].y < y < self.nodes[-1].y


@dataclass(frozen=True)
class Passage:
    """A stream's way through a stage: its lanes from the top, of which the last is a bypass if that has a share."""

    stream: Stream
    lanes: tuple[float, ...]
    t_mixed: float
    bypass: float


@dataclass
class Band:
    stage: int
    title: str
    units: list[PlacedUnit]
    passages: list[Passage]
    left: float = 0.0
    right: float = 0.0


@dataclass(frozen=True)
class Grid:
    """`rows` has the height of each stream's main line."""

    rows: dict[str, float]
    bands: list[Band]
    gutter: float
    bottom: float


def node_width(device_name: str) -> float:
    return max(NODE, room(device_name, NAME_SIZE, bold=True) + 6)


def bypass_label(share: float) -> str:
    return f"{share:.3f} bypass"


def lay_out(case: Case, streams: Sequence[Stream], services: Sequence[Service], left: float, top: float) -> Grid:
    """Place hot streams above cold ones, with the first main line at `top` and the first gutter from `left`."""
    unit, names = case.temperature_unit, fluid_names(case, _LONGEST_UTILITY)
    order = {stream.name: n for n, stream in enumerate(streams)}
    placed = [PlacedUnit(service) for service in services]
    branches: dict[str, dict[int, list[tuple[PlacedUnit, Side]]]] = defaultdict(lambda: defaultdict(list))
    for item in sorted(placed, key=lambda item: [order.get(name, -1) for name in item.service.unit.match[:2]]):
        rated = item.service.unit
        for side in (rated.hot, rated.cold):
            if isinstance(side.fluid, Stream):
                branches[side.fluid.name][rated.match.stage].append((item, side))

    rows: dict[str, float] = {}
    passages = defaultdict(list)
    y = top
    for n, stream in enumerate(streams):
        y += _SIDE_GAP if n and stream.is_hot != streams[n - 1].is_hot else 0.0
        rows[stream.name] = last_lane = y
        for stage, members in branches[stream.name].items():
            passages[stage].append(_add_nodes(stream, members, y, unit, names))
            last_lane = max(last_lane, passages[stage][-1].lanes[-1])
        y = last_lane + _LANE_PITCH + _STREAM_GAP

    mixed = (temperature(passage.t_mixed, unit) for stage in passages.values() for passage in stage)
    gutter = max((room(label, SMALL) for label in mixed), default=0.0) + 2 * _CLEARANCE
    bands = []
    for stage in sorted(passages):
        units = [item for item in placed if item.service.unit.match.stage == stage]
        bands.append(Band(stage, f"Stage {stage}", units, passages[stage]))
        _pack(bands[-1], left + gutter)
        left = bands[-1].right
    return Grid(rows, bands, gutter, bottom=y - _LANE_PITCH / 2 + _STREAM_GAP)


def _add_nodes(
    stream: Stream, members: list[tuple[PlacedUnit, Side]], y: float, unit: TemperatureUnit, names: dict[str, str]
) -> Passage:
    rest = 1 - sum(side.fraction or 0.0 for _, side in members)
    bypass = rest if rest > _LEAST_BYPASS else 0.0
    lanes = tuple(y + n * _LANE_PITCH for n in range(len(members) + bool(bypass)))
    for (item, side), lane in zip(members, lanes, strict=False):
        rated = item.service.unit
        node = Node(stream.name, lane, node_width(item.service.device.name))
        if len(lanes) > 1:
            inlet, outlet = f"×{side.fraction:.3f}", temperature(side.t_out, unit)
            node.left_label, node.right_label = (inlet, outlet) if stream.is_hot else (outlet, inlet)
        if rated.kind != "exchanger":
            utility = rated.cold if stream.is_hot else rated.hot
            node.duty_label = f"{names[utility.fluid.name]}: {number(rated.duty)}"
        elif not stream.is_hot:
            node.duty_label = number(rated.duty)
        item.nodes.append(node)
    return Passage(stream, lanes, members[0][1].t_mixed, bypass)


def _pack(band: Band, left: float) -> None:
    """Set the band's edges and its units' places. Bypass labels stand at the left of their lanes."""
    bypasses = [(p.lanes[-1], room(bypass_label(p.bypass), SMALL)) for p in band.passages if p.bypass]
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
    is_split = any(len(passage.lanes) > 1 for passage in band.passages)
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
