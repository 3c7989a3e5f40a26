"""The grid diagram of one period: hot streams run left to right, and cold streams under them right to left."""

from ..._core.case import Stream
from ..._core.design import Design
from ..._core.temperature import TemperatureUnit
from .grid_layout import BESIDE, NAME_SIZE, NODE, RISER, Band, Grid, Passage, PlacedUnit, bypass_label, lay_out
from .names import fluid_names, period_names
from .scene import Key, Scene, room
from .style import (
    BAND,
    COLD,
    HOT,
    MARGIN,
    MUTED,
    NO_STREAMS,
    PAPER,
    SMALL,
    TEXT,
    counted,
    device_colors,
    number,
    temperature,
)

_STREAM_WIDTH = 2.0
_LINK_WIDTH = 1.5
_ABOVE = 10.0
_ARROW = 10.0
_GAP = 12.0
_HEADER = 44.0
# A diagram wider than this has the streams' names at both ends.
_WIDE = 1100.0


def grid_diagram(design: Design, index: int) -> Scene:
    case, network, services = design.case, design.networks[index], design.services[index]
    period, unit, names = network.period, case.temperature_unit, fluid_names(case)
    streams = (*period.hot_streams, *period.cold_streams)
    scene = Scene(f"Grid diagram: {period_names(case)[period.name]}")
    if not streams:
        scene.heading(NO_STREAMS)
        return scene
    top = scene.heading(
        f"{len(services)} of {counted(len(design.devices), 'device')} in use  ·  "
        f"heat recovered {number(network.duty('exchanger'))} kW  ·  "
        f"heating {number(network.duty('heater'))} kW  ·  cooling {number(network.duty('cooler'))} kW"
    )
    name_room = max(room(names[stream.name], bold=True) for stream in streams)
    ends = max(room(temperature(t, unit)) for stream in streams for t in (stream.t_in, stream.t_out))
    start = MARGIN + name_room + _GAP + ends + _GAP / 2
    grid = lay_out(case, streams, services, start, top + _HEADER)
    end = grid.bands[-1].right + grid.gutter

    for band in grid.bands:
        scene.box(band.left, top, band.right - band.left, grid.bottom - top, BAND)
        scene.text(band.title, (band.left + band.right) / 2, top + _GAP, "center", size=SMALL, color=MUTED)
    right = _draw_capacities(scene, streams, grid, end + _GAP / 2 + ends + _GAP, top + _GAP)
    for stream in streams:
        _draw_stream(scene, stream, unit, (start, end), grid.rows[stream.name])
        for x in (MARGIN, right + _GAP) if end - start > _WIDE else (MARGIN,):
            scene.text(names[stream.name], x, grid.rows[stream.name], color=_color(stream), bold=True)
    for band in grid.bands:
        for passage in band.passages:
            _draw_passage(scene, grid, band, passage, unit)
    colors = device_colors(design)
    for band in grid.bands:
        for item in band.units:
            _draw_unit(scene, item, colors[item.service.device.name])
    _draw_legend(scene, grid, unit)
    return scene


def _color(stream: Stream) -> str:
    return HOT if stream.is_hot else COLD


def _draw_arrow(scene: Scene, is_hot: bool, span: tuple[float, float], y: float) -> None:
    color, (supply, tip) = (HOT, span) if is_hot else (COLD, span[::-1])
    base = tip - _ARROW if is_hot else tip + _ARROW
    scene.line([(supply, y), (base, y)], color, _STREAM_WIDTH)
    scene.polygon([(tip, y), (base, y - _ARROW / 2), (base, y + _ARROW / 2)], color)


def _draw_stream(scene: Scene, stream: Stream, unit: TemperatureUnit, span: tuple[float, float], y: float) -> None:
    color, (start, end) = _color(stream), span
    _draw_arrow(scene, stream.is_hot, span, y)
    scene.text(temperature(max(stream.t_in, stream.t_out), unit), start - _GAP / 2, y, "right", color=color)
    scene.text(temperature(min(stream.t_in, stream.t_out), unit), end + _GAP / 2, y, color=color)


def _draw_capacities(scene: Scene, streams: tuple[Stream, ...], grid: Grid, left: float, top: float) -> float:
    """Write the column of heat capacity flow rates, and return its right edge."""
    column = [("F (kW/K)", top)]
    for stream in streams:
        phase_change = "condenses" if stream.is_hot else "boils"
        column.append((phase_change if stream.is_isothermal else number(stream.heat_capacity), grid.rows[stream.name]))
    right = left + max(room(text, SMALL) for text, _ in column)
    for text, y in column:
        scene.text(text, right, y, "right", size=SMALL, color=MUTED)
    return right


def _draw_passage(scene: Scene, grid: Grid, band: Band, passage: Passage, unit: TemperatureUnit) -> None:
    """The branches in a stage, and the temperature after it unless that is the target."""
    stream, (main, *others) = passage.stream, passage.lanes
    color, left, right = _color(stream), band.left + RISER, band.right - RISER
    for lane in others:
        scene.line([(left, main), (left, lane), (right, lane), (right, main)], color, _STREAM_WIDTH)
    if passage.bypass:
        scene.text(bypass_label(passage.bypass), left + RISER / 2, others[-1] - _ABOVE, size=SMALL, color=MUTED)
    onward = (other for other in grid.bands if (other.stage > band.stage) == stream.is_hot and other is not band)
    if any(later.stream is stream for other in onward for later in other.passages):
        x = band.right + grid.gutter / 2 if stream.is_hot else band.left - grid.gutter / 2
        scene.text(temperature(passage.t_mixed, unit), x, main - _ABOVE, "center", size=SMALL, color=color)


def _draw_unit(scene: Scene, item: PlacedUnit, fill: str) -> None:
    x, rated = item.x, item.service.unit
    is_exchanger = rated.kind == "exchanger"
    if is_exchanger:
        scene.line([(x, node.y) for node in item.nodes], MUTED, _LINK_WIDTH)
    for node in item.nodes:
        scene.badge(x, node.y, node.width, NODE, fill, round_=is_exchanger)
        scene.text(item.service.device.name, x, node.y, "center", size=NAME_SIZE, bold=True)
        scene.text(node.duty_label, x, node.y + NODE / 2 + 8, "center", size=SMALL)
        left_color, right_color = (MUTED, HOT) if node.stream == rated.match.hot else (COLD, MUTED)
        aside, y = node.width / 2 + BESIDE, node.y - _ABOVE
        scene.text(node.left_label, x - aside, y, "right", size=SMALL, color=left_color)
        scene.text(node.right_label, x + aside, y, size=SMALL, color=right_color)


def _draw_legend(scene: Scene, grid: Grid, unit: TemperatureUnit) -> None:
    keys = [
        Key("Hot stream", lambda x, y: _draw_arrow(scene, True, (x - _GAP, x + _GAP), y)),
        Key("Cold stream", lambda x, y: _draw_arrow(scene, False, (x - _GAP, x + _GAP), y)),
        Key("Exchanger", lambda x, y: scene.badge(x, y, 16, 16, PAPER)),
        Key("Heater or cooler, with its utility", lambda x, y: scene.badge(x, y, 16, 16, PAPER, round_=False)),
    ]
    y = grid.bottom + 2 * TEXT
    scene.legend(keys, MARGIN, y)
    note = f"Temperatures in {unit.symbol} on the streams; duties in kW under the devices"
    is_split = any(len(passage.lanes) > 1 for band in grid.bands for passage in band.passages)
    scene.text(f"{note}; × a branch's share of the flow." if is_split else f"{note}.", MARGIN, y + 22, color=MUTED)
