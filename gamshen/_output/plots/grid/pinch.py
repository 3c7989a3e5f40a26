"""The pinch as a line down a grid diagram.

Stages are not levels of temperature, so the line steps sideways where it has to. On each lane, what lies to its left is
above the pinch, and a unit in which the stream passes the pinch lies on it.
"""

from collections import defaultdict
from collections.abc import Iterator

from ...._targets.cross_pinch import shares_above
from ..scene import Point
from .content import Content
from .layout import Grid, Node, PlacedUnit

# A unit with less than this share of its duty on one side of the pinch lies on the other.
_SLIGHT = 1e-3
# From a lane up to the free strip above its labels.
_STEP_ABOVE = 18.0
_CLEARANCE = 3.0


def pinch_line(content: Content, grid: Grid, top: float) -> list[Point]:
    """With as few steps as the lanes allow. Empty if there is no pinch."""
    runs: list[tuple[float, float, float]] = []
    for y, low, high in _gates(content, grid):
        if runs and max(low, runs[-1][1]) <= min(high, runs[-1][2]):
            runs[-1] = (runs[-1][0], max(low, runs[-1][1]), min(high, runs[-1][2]))
        else:
            runs.append((y - _STEP_ABOVE if runs else top, low, high))
    ends = [*(start for start, _, _ in runs[1:]), grid.bottom]
    return [((low + high) / 2, y) for (start, low, high), end in zip(runs, ends, strict=False) for y in (start, end)]


def _gates(content: Content, grid: Grid) -> Iterator[tuple[float, float, float]]:
    """From the top down: the height of a lane, and between which two places the line may cross it."""
    lanes: dict[float, list[tuple[PlacedUnit, Node, float]]] = defaultdict(list)
    for item in grid.units:
        for node in item.nodes:
            if item.piped.rated and (pinch := content.pinches.get(node.stream.name)):
                lanes[node.y].append((item, node, shares_above(item.piped.rated, pinch)[not node.stream.is_hot]))
    for y, nodes in sorted(lanes.items()):
        low, high = grid.left, grid.right
        for item, node, above in nodes:
            if above > 1 - _SLIGHT:
                low = item.x + node.reach(node.right_label) + _CLEARANCE
                continue
            low, high = (
                (item.x, item.x) if above > _SLIGHT else (low, item.x - node.reach(node.left_label) - _CLEARANCE)
            )
            break
        yield y, low, high
