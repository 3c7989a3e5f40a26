"""The timesharing chart: what each device does in each period, and how much of its area that needs."""

from .._core.design import Design, Device
from .._core.rating import RatedUnit
from .fonts import printable
from .grid_layout import NAME_SIZE, NODE, node_width
from .scene import Key, Scene, room
from .style import BAND, INK, MARGIN, MUTED, PAPER, RULE, SMALL, TEXT, counted, device_colors, number

_ROW = 44.0
_HEADER = 42.0
_PAD = 12.0
_BAR_HEIGHT = 10.0
_LEAST_BAR = 70.0
_LONGEST_NAME = 24
_MARK = 4.0


def timesharing_chart(design: Design) -> Scene:
    devices, colors = design.devices, device_colors(design)
    scene = Scene("Timesharing of devices" if design.timesharing and len(design.networks) > 1 else "Use of devices")
    top = scene.heading(f"{counted(len(devices), 'device')}, {number(design.total_area)} m² installed")
    first, bottom = top + _HEADER, top + _HEADER + _ROW * len(devices)

    badge = max((node_width(device.name) for device in devices), default=NODE)
    installed = [f"{number(device.area)} m²" for device in devices]
    edge = MARGIN + max(room("Device", bold=True), badge) + 2 * _PAD + max(map(room, ["Installed ", *installed]))
    headings = [
        (printable(network.period.name), f"{_percent(network.period.share)} of the year") for network in design.networks
    ]
    units = [unit for network in design.networks for unit in network.units]
    figures = max((room(_needed(u, d), SMALL) for d in devices for u in d.units if u), default=0.0)
    column = 2 * _PAD + max(
        _LEAST_BAR + _PAD / 2 + figures,
        *(room(_match(unit)) for unit in units),
        *(max(room(name, bold=True), room(share, SMALL)) for name, share in headings),
    )
    lefts = [edge + 2 * _PAD + n * column for n in range(len(headings))]
    right = lefts[-1] + column - _PAD

    scene.text("Device", MARGIN + _PAD / 2, top + TEXT, bold=True)
    scene.text("Installed", edge + _PAD / 2, top + TEXT, "right", bold=True)
    for left, (name, share) in zip(lefts, headings, strict=True):
        scene.text(name, left, top + TEXT, bold=True)
        scene.text(share, left, top + TEXT + 17, size=SMALL, color=MUTED)
    for row, (device, area) in enumerate(zip(devices, installed, strict=True)):
        y = first + (row + 0.5) * _ROW
        if row % 2 == 0:
            scene.box(MARGIN, y - _ROW / 2, right - MARGIN, _ROW, BAND)
        scene.badge(MARGIN + _PAD / 2 + badge / 2, y, badge, NODE, colors[device.name])
        scene.text(device.name, MARGIN + _PAD / 2 + badge / 2, y, "center", size=NAME_SIZE, bold=True)
        scene.text(area, edge + _PAD / 2, y, "right")
        _draw_services(scene, device, colors[device.name], lefts, y, column - 2.5 * _PAD - figures)
    scene.line([(MARGIN, first), (right, first)], MUTED)
    scene.line([(MARGIN, bottom), (right, bottom)], RULE)

    keys = [scene.box_key("Area required", RULE, MUTED), scene.box_key("Installed and spare", PAPER, MUTED)]
    if design.extra_matches:
        keys.append(Key("Match differs from the device's last", lambda x, y: _mark(scene, x, y)))
    scene.legend(keys, MARGIN, bottom + 22)
    return scene


def _percent(share: float) -> str:
    return f"{100 * share:.3g} %"


def _match(unit: RatedUnit) -> str:
    hot, cold, stage = unit.match
    return f"{printable(hot, _LONGEST_NAME)} → {printable(cold, _LONGEST_NAME)}, stage {stage}"


def _needed(unit: RatedUnit, device: Device) -> str:
    return f"{number(unit.area)} m², {100 * unit.area / device.area:.0f} %"


def _draw_services(scene: Scene, device: Device, color: str, lefts: list[float], y: float, bar: float) -> None:
    last = None
    for left, unit in zip(lefts, device.units, strict=True):
        if unit is None:
            scene.text("idle", left, y, color=MUTED)
            continue
        scene.text(_match(unit), left, y - 9)
        if last not in (None, unit.match):
            _mark(scene, left - 2 * _MARK, y - 9)
        last = unit.match
        scene.box(left, y + 4, bar, _BAR_HEIGHT, PAPER, MUTED)
        scene.box(left, y + 4, bar * unit.area / device.area, _BAR_HEIGHT, color, MUTED)
        scene.text(_needed(unit, device), left + bar + _PAD / 2, y + 4 + _BAR_HEIGHT / 2, size=SMALL, color=MUTED)


def _mark(scene: Scene, x: float, y: float) -> None:
    scene.polygon([(x - _MARK, y - _MARK), (x + _MARK, y), (x - _MARK, y + _MARK)], INK)
