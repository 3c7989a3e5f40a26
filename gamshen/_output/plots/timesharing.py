"""The timesharing chart: what each device does in each period, and how much of its area that needs."""

import math
from collections.abc import Sequence
from itertools import accumulate

from ..._core.design import Design, Device
from ..._core.exchanger import RatedUnit
from ..._core.network import Match
from ..tables.operation import OUT_OF_SERVICE
from ..tables.table import count
from .grid.layout import NAME_SIZE, NODE, node_width
from .names import fluid_names, period_names, printable
from .scene import Key, Scene, room
from .style import BAND, INK, MARGIN, MUTED, PAPER, RULE, SMALL, TEXT, area, device_colors, shells

_ROW = 44.0
_HEADER = 42.0
_PAD = 12.0
_BAR, _BAR_HEIGHT = 76.0, 10.0
_LONGEST_NAME = 24
_MARK = 4.0
# A longer table is folded into blocks side by side, until it is about as wide as it is high.
_MOST_ROWS_UNFOLDED = 20


def timesharing_chart(design: Design, periods: range) -> Scene:
    """The chart for some of the periods, by their indices."""
    devices, in_all = design.devices, len(design.networks)
    title = "Timesharing of devices" if design.timesharing and in_all > 1 else "Use of devices"
    scene = Scene(title if len(periods) == in_all else f"{title}: periods {periods.start + 1} to {periods.stop}")
    top = scene.heading(f"{count(len(devices), 'device')}, {area(design.total_area)} installed")

    table = _Table(design, periods)
    blocks = max(1, round(math.sqrt(_ROW * len(devices) / table.width))) if len(devices) > _MOST_ROWS_UNFOLDED else 1
    rows = math.ceil(len(devices) / blocks)
    for n in range(blocks):
        table.draw(scene, devices[n * rows : (n + 1) * rows], MARGIN + n * (table.width + 2 * _PAD), top)

    keys = [scene.box_key("Area required", RULE, MUTED), scene.box_key("Spare area", PAPER, MUTED)]
    if design.changeovers:
        keys.append(Key("Re-piped to another match", lambda x, y: _mark(scene, x, y)))
    scene.legend(keys, MARGIN, top + _HEADER + _ROW * rows + 22)
    return scene


class _Table:
    """A row for each device and a column for each period. Places across are from the table's left edge."""

    def __init__(self, design: Design, periods: range) -> None:
        self._design, self._periods = design, periods
        self._colors = device_colors(design)
        self._fluids, self._titles = fluid_names(design.case, _LONGEST_NAME), period_names(design.case)
        self._badge = max((node_width(device.name) for device in design.devices), default=NODE)
        installed = max([room("Installed", bold=True), *(room(area(device.area)) for device in design.devices)])
        self._installed = max(room("Device", bold=True), self._badge) + 1.5 * _PAD + installed
        *self._lefts, end = accumulate(map(self._column_width, periods), initial=self._installed + 2 * _PAD)
        self.width = end - 1.5 * _PAD

    def draw(self, scene: Scene, devices: Sequence[Device], left: float, top: float) -> None:
        first, bottom = top + _HEADER, top + _HEADER + _ROW * len(devices)
        scene.text("Device", left + _PAD / 2, top + TEXT, bold=True)
        scene.text("Installed", left + self._installed, top + TEXT, "right", bold=True)
        for index, x in zip(self._periods, self._lefts, strict=True):
            name, share = self._heading(index)
            scene.text(name, left + x, top + TEXT, bold=True)
            scene.text(share, left + x, top + TEXT + 17, size=SMALL, color=MUTED)
        for row, device in enumerate(devices):
            x, y = left + (_PAD + self._badge) / 2, first + (row + 0.5) * _ROW
            if row % 2 == 0:
                scene.box(left, y - _ROW / 2, self.width, _ROW, BAND)
            scene.badge(x, y, self._badge, NODE, self._colors[device.name])
            scene.text(printable(device.name), x, y, "center", size=NAME_SIZE, bold=True)
            scene.text(area(device.area), left + self._installed, y - (9 if device.shells else 0), "right")
            scene.text(shells(device), left + self._installed, y + 9, "right", size=SMALL, color=MUTED)
            for index, x in zip(self._periods, self._lefts, strict=True):
                self._draw_service(scene, device, index, left + x, y)
        scene.line([(left, first), (left + self.width, first)], MUTED)
        scene.line([(left, bottom), (left + self.width, bottom)], RULE)

    def _draw_service(self, scene: Scene, device: Device, index: int, left: float, y: float) -> None:
        unit, piped = device.units[index], device.piping[index]
        if piped is None:
            scene.text(OUT_OF_SERVICE, left, y, color=MUTED)
            return
        scene.text(self._match(piped.match), left, y - 9)
        if next(filter(None, reversed(device.piping[:index])), piped).match != piped.match:
            _mark(scene, left - 2 * _MARK, y - 9)
        if unit is None:
            scene.text("standby", left, y + 4 + _BAR_HEIGHT / 2, size=SMALL, color=MUTED)
            return
        scene.box(left, y + 4, _BAR, _BAR_HEIGHT, PAPER, MUTED)
        scene.box(left, y + 4, _BAR * unit.area / device.area, _BAR_HEIGHT, self._colors[device.name], MUTED)
        scene.text(_needed(unit, device), left + _BAR + _PAD / 2, y + 4 + _BAR_HEIGHT / 2, size=SMALL, color=MUTED)

    def _column_width(self, index: int) -> float:
        name, share = self._heading(index)
        widths = [room(name, bold=True), room(share, SMALL), room(OUT_OF_SERVICE)]
        widths += (room(self._match(unit.match)) for unit in self._design.networks[index].network.piped)
        for service in self._design.services[index]:
            widths.append(_BAR + _PAD / 2 + room(_needed(service.unit, service.device), SMALL))
        return max(widths) + 2 * _PAD

    def _heading(self, index: int) -> tuple[str, str]:
        period = self._design.case.periods[index]
        return self._titles[period.name], f"{100 * period.share:.3g} % of the year"

    def _match(self, match: Match) -> str:
        hot, cold, stage = match
        return f"{self._fluids[hot]} → {self._fluids[cold]}, stage {stage}"


def _needed(unit: RatedUnit, device: Device) -> str:
    return f"{area(unit.area)}, {100 * unit.area / device.area:.0f} %"


def _mark(scene: Scene, x: float, y: float) -> None:
    scene.polygon([(x - _MARK, y - _MARK), (x + _MARK, y), (x - _MARK, y + _MARK)], INK)
