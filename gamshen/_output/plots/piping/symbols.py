"""The symbols of a piping diagram, what is written on them, and their legend."""

from collections.abc import Iterator
from typing import NamedTuple

from ...._core.design import Design
from ...._piping import Pipe, Valve, piping_of
from ...._piping.parts import Position, ValveKind, has
from ...tables.operation import OUT_OF_SERVICE
from ...tables.piping import position_text
from ...tables.retrofit import change_of
from ..names import fluid_names, printable
from ..scene import Key, Point, Scene, room
from ..style import CHANGE_COLORS, COLD, HOT, INK, MARGIN, MUTED, PAPER, RULE, SMALL, TEXT, device_colors

STILL = "#a9b0b9"
_FLOWING_WIDTH, _WHOLE_WIDTH, _STILL_WIDTH = 3.0, 2.0, 1.2
_LONGEST_NAME, _LONGEST_LIST = 22, 14
# Half the sizes of a valve and of a device, and the height of a bypass over its pipe.
_VALVE_X, _VALVE_Y, _DEVICE_Y, _LOOP = 7.0, 5.0, 15.0, 24.0


class Pen(NamedTuple):
    color: str
    width: float


class Size(NamedTuple):
    """The room that a symbol takes along its pipe, above it and below it. It is the same in every period."""

    width: float = 0.0
    above: float = 0.0
    below: float = 0.0


class View:
    """A design's piping as a whole, or as it stands in period `p`."""

    def __init__(self, design: Design, p: int | None) -> None:
        self.design, self.p, self.piping = design, p, piping_of(design)
        self.names, self.colors = fluid_names(design.case, _LONGEST_NAME), device_colors(design)
        self.devices = {device.name: device for device in design.devices}
        self.bypasses = {
            (v.device, v.is_hot, fluid): v for v in self.piping.valves if v.kind == "bypass" for fluid in v.fluids
        }
        self.fluids: dict[tuple[str, bool], list[str]] = {}
        for pipe in self.piping.pipes:
            if pipe.stop.kind == "device":
                own = self.fluids.setdefault((pipe.stop.name, pipe.is_hot), [])
                own += [pipe.fluid] * (pipe.fluid not in own)

    def flows(self, pipe: Pipe) -> bool:
        return self.p is None or has(pipe.flowing, self.p)

    def pen(self, is_hot: bool, flows: bool) -> Pen:
        if not flows:
            return Pen(STILL, _STILL_WIDTH)
        return Pen(HOT if is_hot else COLD, _WHOLE_WIDTH if self.p is None else _FLOWING_WIDTH)

    def position(self, valve: Valve) -> Position:
        return "open" if self.p is None else valve.positions[self.p]

    def valve_size(self, valve: Valve | None) -> Size:
        if not valve:
            return Size()
        if valve.kind == "isolation":
            return Size(room(valve.tag, SMALL) + 4, 21, 7)
        return Size(max(room(valve.tag, SMALL), room("88.8 %", SMALL)) + 4, 26, 20)

    def draw_valve(self, scene: Scene, valve: Valve, x: float, y: float) -> None:
        position = self.position(valve)
        draw_valve_body(scene, valve.kind, position == "shut", x, y)
        scene.text(valve.tag, x, y - (13 if valve.kind == "isolation" else 19), "center", size=SMALL)
        if not isinstance(position, str):
            scene.text(position_text(position), x, y + 13, "center", size=SMALL)

    def device_size(self, name: str, fluid: str, is_hot: bool) -> Size:
        width, bypass = self._box_width(name, fluid, is_hot), self.bypasses.get((name, is_hot, fluid))
        sharing = self._sharing(name, fluid, is_hot)
        widest = max(width + (20 if bypass else 8), room(sharing, SMALL))
        return Size(widest, _LOOP + 19 if bypass else _DEVICE_Y + 2, _DEVICE_Y + (16 if sharing else 2))

    def draw_device(self, scene: Scene, name: str, pipe: Pipe, flows: bool, x: float, y: float) -> None:
        """One side of a device, with its bypass. `pipe` is any pipe of the fluid."""
        width, is_hot = self._box_width(name, pipe.fluid, pipe.is_hot), pipe.is_hot
        if bypass := self.bypasses.get((name, is_hot, pipe.fluid)):
            position = self.position(bypass)
            pen, left, right = self.pen(is_hot, flows and position != "shut"), x - width / 2 - 6, x + width / 2 + 6
            top, bottom = y - _LOOP, y - self.pen(is_hot, flows).width / 2
            scene.line([(left, bottom), (left, top), (right, top), (right, bottom)], pen.color, min(pen.width, 1.6))
            draw_valve_body(scene, "bypass", position == "shut", x, top)
            setting = "" if isinstance(position, str) or not flows else f" {position_text(position)}"
            scene.text(bypass.tag + setting, x, top - 12, "center", size=SMALL)
        is_working = flows and (self.p is None or self.devices[name].units[self.p] is not None)
        fill, ink = (self.colors[name], INK) if is_working else (PAPER, MUTED)
        scene.box(x - width / 2, y - _DEVICE_Y, width, 2 * _DEVICE_Y, fill, INK if flows else STILL)
        scene.text(printable(name, _LONGEST_NAME), x, y - 6.5, "center", color=ink, bold=True)
        scene.text(self._task(name, pipe.fluid, is_hot), x, y + 7, "center", size=SMALL, color=ink)
        sharing = self._sharing(name, pipe.fluid, is_hot)
        scene.text(sharing, x, y + _DEVICE_Y + 8, "center", size=SMALL, color=MUTED)

    def _task(self, name: str, fluid: str, is_hot: bool) -> str:
        """The second line in a device's box."""
        if self.p is None:
            return f"with {self._listed(self._partners(name, fluid, is_hot))}"
        unit = self.devices[name].piping[self.p]
        if not unit:
            return OUT_OF_SERVICE
        own, other = (unit.hot, unit.cold) if is_hot else (unit.cold, unit.hot)
        if own != fluid:
            return f"holds {self.names.get(own, '')}"
        return f"with {self.names[other]}" if self.devices[name].units[self.p] else "standby"

    def _partners(self, name: str, fluid: str, is_hot: bool) -> list[str]:
        """The fluids that this one meets in a device."""
        pairs = (
            (unit.hot, unit.cold) if is_hot else (unit.cold, unit.hot) for unit in self.devices[name].piping if unit
        )
        return list(dict.fromkeys(other for own, other in pairs if own == fluid))

    def _box_width(self, name: str, fluid: str, is_hot: bool) -> float:
        own, others = self.fluids[name, is_hot], self._partners(name, fluid, is_hot)
        texts = [f"with {self._listed(others)}", "standby", *(f"with {self.names[other]}" for other in others)]
        texts += [f"holds {self.names[held]}" for held in own if held != fluid]
        if not all(self.devices[name].piping):
            texts.append(OUT_OF_SERVICE)
        return max(room(printable(name, _LONGEST_NAME), TEXT, bold=True), *(room(text, SMALL) for text in texts)) + 6

    def _sharing(self, name: str, fluid: str, is_hot: bool) -> str:
        others = [other for other in self.fluids[name, is_hot] if other != fluid]
        return f"also {self._listed(others)}" if others else ""

    def _listed(self, fluids: list[str]) -> str:
        text = ", ".join(self.names[fluid] for fluid in fluids)
        return text if len(fluids) == 1 or len(text) <= _LONGEST_LIST else f"{len(fluids)} fluids"

    def draw_legend(self, scene: Scene, y: float) -> None:
        scene.legend(list(self._keys(scene)), MARGIN, y)
        if self.design.case.existing:
            y += 22
            changes = {change_of(device) for device in self.design.devices}
            colors = {"as today": RULE} | {change: fill for change, fill in CHANGE_COLORS.items() if change in changes}
            scene.legend([scene.box_key(text.capitalize(), fill, INK) for text, fill in colors.items()], MARGIN, y)
        notes = [
            "A box is one side of a device, “with” the fluid on its other side. Pipes join only at dots and corners."
        ]
        if any(len(fluids) > 1 for fluids in self.fluids.values()):
            notes.append("“Also” names the other fluids piped to the same side: the device is drawn once for each.")
        for n, note in enumerate(notes):
            scene.text(note, MARGIN, y + 22 + 17 * n, color=MUTED)

    def _keys(self, scene: Scene) -> Iterator[Key]:
        def valve_key(text: str, kind: ValveKind, is_shut: bool = False) -> Key:
            return Key(text, lambda x, y: draw_valve_body(scene, kind, is_shut, x, y))

        def draw_loop(x: float, y: float) -> None:
            scene.line([(x - 12, y + 8), (x - 12, y - 2), (x + 12, y - 2), (x + 12, y + 8)], INK)
            draw_valve_body(scene, "bypass", False, x, y - 2)

        yield scene.line_key("Hot", *self.pen(True, True))
        yield scene.line_key("Cold", *self.pen(False, True))
        keys: dict[ValveKind, Key] = {
            "isolation": valve_key("XV isolation", "isolation"),
            "split": valve_key("FV split", "split"),
            "bypass": Key("TV bypass", draw_loop),
        }
        yield from (key for kind, key in keys.items() if self.piping.count(kind))
        if self.p is not None and len(self.design.networks) > 1:
            yield valve_key("Shut", "isolation", is_shut=True)
            yield scene.line_key("No flow", *self.pen(True, False))


def draw_valve_body(scene: Scene, kind: ValveKind, is_shut: bool, x: float, y: float) -> None:
    """Two triangles, black if the valve is shut. A split valve has an actuator on its stem."""
    if kind == "split":
        head: list[Point] = [(x, y), (x, y - 8), (x - 4.5, y - 8), (x - 3, y - 11), (x + 3, y - 11), (x + 4.5, y - 8)]
        scene.line([*head, (x, y - 8)], INK)
    left, right, top, bottom = x - _VALVE_X, x + _VALVE_X, y - _VALVE_Y, y + _VALVE_Y
    scene.polygon([(left, top), (right, bottom), (right, top), (left, bottom)], INK if is_shut else PAPER, INK)


def draw_arrow(scene: Scene, x: float, y: float, way: float, color: str) -> None:
    """A head that points right if `way` is 1, and left if it is -1."""
    scene.polygon([(x + 4.5 * way, y), (x - 4.5 * way, y - 4.5), (x - 4.5 * way, y + 4.5)], color)
