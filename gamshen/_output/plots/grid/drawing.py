"""Drawing some or all of a period's streams, with their units."""

from collections.abc import Sequence

from ...._core.exchanger import temperature_at
from ...._core.fluids import Stream
from ...._core.temperature import TemperatureUnit
from ..names import printable
from ..scene import Key, Scene, room
from ..style import (
    BAND,
    CHANGE_COLORS,
    COLD,
    HOT,
    INK,
    MARGIN,
    MUTED,
    NO_STREAMS,
    PAPER,
    PINCH,
    PINCH_LINE,
    SMALL,
    TEXT,
    number,
    temperature,
)
from .content import Content
from .layout import BESIDE, LINE_PITCH, NAME_SIZE, NODE, RISER, Grid, Passage, PlacedUnit, bypass_label, lay_out
from .pinch import pinch_line

_STREAM_WIDTH = 2.0
_LINK_WIDTH = 1.5
_PINCH_WIDTH = 3.0
_PINCH_DASHES, _STANDBY_DASHES = (3.0, 1.2), (2.0, 2.0)
_ABOVE = 10.0
_ARROW = 10.0
_GAP = 12.0
_HEADER = 44.0
_LONGEST_ZONE = 20
# A diagram wider than this has the streams' names at both ends.
_WIDE = 1100.0


def draw_grid(content: Content, streams: Sequence[Stream], title: str) -> Scene:
    """An exchanger whose other stream is not among these has one node, and that stream's name under it."""
    scale, names, scene = content.case.temperature_unit, content.names, Scene(title)
    if not streams:
        scene.heading(NO_STREAMS)
        return scene
    top = scene.heading(content.summary)
    ends = {stream.name: _end_labels(content, stream) for stream in streams}
    name_room = max(room(names[stream.name], bold=True) for stream in streams)
    end_room = max(room(text) for labels in ends.values() for text in labels)
    grid = lay_out(content, streams, MARGIN + name_room + _GAP + end_room + _GAP / 2, top + _HEADER)

    for band in grid.bands:
        scene.box(band.left, top, band.right - band.left, grid.bottom - top, BAND)
        scene.text(band.title, (band.left + band.right) / 2, top + _GAP, "center", size=SMALL, color=MUTED)
    if pinch := pinch_line(content, grid, top + 2 * _GAP):
        scene.line(pinch, PINCH_LINE, _PINCH_WIDTH, _PINCH_DASHES)
    right = _draw_columns(scene, streams, grid, grid.right + _GAP / 2 + end_room, top + _GAP)
    for stream in streams:
        y, color, (hot_end, cold_end) = grid.rows[stream.name], _color(stream), ends[stream.name]
        _draw_arrow(scene, stream.is_hot, (grid.left, grid.right), y)
        scene.text(hot_end, grid.left - _GAP / 2, y, "right", color=color)
        scene.text(cold_end, grid.right + _GAP / 2, y, color=color)
        for x in (MARGIN, right + _GAP) if grid.right - grid.left > _WIDE else (MARGIN,):
            scene.text(names[stream.name], x, y, color=color, bold=True)
    for passage in grid.passages:
        _draw_passage(scene, grid, passage, scale)
    for item in grid.units:
        _draw_unit(scene, content, item)
    _draw_legend(scene, content, grid, bool(pinch))
    return scene


def _color(stream: Stream) -> str:
    return HOT if stream.is_hot else COLD


def _end_labels(content: Content, stream: Stream) -> list[str]:
    """The temperatures on the left and on the right. A soft stream has that at which it really leaves."""
    outlet = stream.t_out
    if stream.must_reach is not None and content.is_run:
        units = content.units_on(stream)
        outlet = temperature_at(stream, min(sum(piped.rated.duty for piped in units if piped.rated), stream.duty))
    return [temperature(t, content.case.temperature_unit) for t in sorted((stream.t_in, outlet), reverse=True)]


def _draw_arrow(scene: Scene, is_hot: bool, span: tuple[float, float], y: float) -> None:
    color, (supply, tip) = (HOT, span) if is_hot else (COLD, span[::-1])
    base = tip - _ARROW if is_hot else tip + _ARROW
    scene.line([(supply, y), (base, y)], color, _STREAM_WIDTH)
    scene.polygon([(tip, y), (base, y - _ARROW / 2), (base, y + _ARROW / 2)], color)


def _capacity(stream: Stream) -> str:
    if stream.is_isothermal:
        text = "condenses" if stream.is_hot else "boils"
    else:
        text = f"{len(stream.parts)} segments" if stream.parts else number(stream.heat_capacity)
    return text if stream.must_reach is None else f"soft, {text}"


def _draw_columns(scene: Scene, streams: Sequence[Stream], grid: Grid, right: float, top: float) -> float:
    """Write the heat capacity flow rates, and any zones, and return their right edge."""
    columns = {"F (kW/K)": [_capacity(stream) for stream in streams]}
    if any(stream.zone for stream in streams):
        columns["Zone"] = [printable(stream.zone or "", _LONGEST_ZONE) for stream in streams]
    for heading, texts in columns.items():
        right += _GAP + max(room(text, SMALL) for text in (heading, *texts))
        for text, y in zip((heading, *texts), (top, *grid.rows.values()), strict=True):
            scene.text(text, right, y, "right", size=SMALL, color=MUTED)
    return right


def _draw_passage(scene: Scene, grid: Grid, passage: Passage, scale: TemperatureUnit) -> None:
    """The branches of a section, and the temperature after it."""
    stream, (main, *others) = passage.stream, passage.lanes
    color, left, right = _color(stream), grid.band_of_stage[passage.first].left, grid.band_of_stage[passage.last].right
    parting, joining = left + RISER, right - RISER
    for lane in others:
        scene.line([(parting, main), (parting, lane), (joining, lane), (joining, main)], color, _STREAM_WIDTH)
    if passage.bypass:
        scene.text(bypass_label(passage.bypass), parting + RISER / 2, others[-1] - _ABOVE, size=SMALL, color=MUTED)
    if passage.t_mixed is not None:
        x = right + grid.gutter / 2 if stream.is_hot else left - grid.gutter / 2
        scene.text(temperature(passage.t_mixed, scale), x, main - _ABOVE, "center", size=SMALL, color=color)


def _draw_unit(scene: Scene, content: Content, item: PlacedUnit) -> None:
    x, piped = item.x, item.piped
    is_exchanger = piped.unit.hot in content.sections and piped.unit.cold in content.sections
    if len(item.nodes) > 1:
        dashes = _STANDBY_DASHES if content.is_run and not piped.rated else None
        scene.line([(x, node.y) for node in item.nodes], MUTED, _LINK_WIDTH, dashes)
    for node in item.nodes:
        scene.badge(x, node.y, node.width, NODE, content.colors[piped.device], round_=is_exchanger)
        scene.text(printable(piped.device), x, node.y, "center", size=NAME_SIZE, bold=True)
        for n, text in enumerate(node.lower_labels):
            color = PINCH if n and piped.across else INK
            scene.text(text, x, node.y + NODE / 2 + 8 + n * LINE_PITCH, "center", size=SMALL, color=color)
        left_color, right_color = (MUTED, HOT) if node.stream.is_hot else (COLD, MUTED)
        aside, y = node.width / 2 + BESIDE, node.y - _ABOVE
        scene.text(node.left_label, x - aside, y, "right", size=SMALL, color=left_color)
        scene.text(node.right_label, x + aside, y, size=SMALL, color=right_color)


def _draw_legend(scene: Scene, content: Content, grid: Grid, has_pinch: bool) -> None:
    def node_key(text: str, fill: str = PAPER, round_: bool = True) -> Key:
        return Key(text, lambda x, y: scene.badge(x, y, 16, 16, fill, round_=round_))

    rows = [
        [
            Key("Hot stream", lambda x, y: _draw_arrow(scene, True, (x - _GAP, x + _GAP), y)),
            Key("Cold stream", lambda x, y: _draw_arrow(scene, False, (x - _GAP, x + _GAP), y)),
            node_key("Exchanger"),
            node_key("Heater or cooler, with its utility", round_=False),
        ],
        [node_key(change.capitalize(), fill) for change, fill in CHANGE_COLORS.items() if change in content.changes],
    ]
    if has_pinch:
        text = (
            f"{content.pinch_text}, with the side above it on the left. “Across” is the kW that a unit carries over it."
        )
        rows.append([scene.line_key(text, PINCH_LINE, _PINCH_WIDTH, _PINCH_DASHES)])
    y = grid.bottom + 2 * TEXT
    for keys in filter(None, rows):
        scene.legend(keys, MARGIN, y)
        y += 22
    notes = [f"Temperatures in {content.case.temperature_unit.symbol} on the streams"]
    if content.is_run:
        notes.append("duties in kW under the devices")
        notes += ["× a branch's share of the flow"] * any(len(passage.lanes) > 1 for passage in grid.passages)
    scene.text(f"{'; '.join(notes)}.", MARGIN, y, color=MUTED)
    if len(grid.rows) < len(content.sections):
        scene.text(
            "An exchanger whose other stream is on another page has that stream's name.", MARGIN, y + 18, color=MUTED
        )
