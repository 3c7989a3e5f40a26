"""Colours, sizes in display pixels, and how numbers are written."""

import math

from ..._core.design import Design, Device
from ..._core.temperature import TemperatureUnit
from ..tables.retrofit import ENLARGED, MOVED, MOVED_AND_ENLARGED, NEW, change_of
from ..tables.table import count

MARGIN = 20.0
TITLE, TEXT, SMALL = 16.0, 12.0, 11.0

PAPER, BAND, RULE, MUTED, INK = "#ffffff", "#f2f4f6", "#d5d9de", "#555c66", "#1b1f24"
# A red and a blue that differ for colour-blind readers. Nothing rests on colour alone: place, shape or dashes agree.
HOT, COLD = "#b8330f", "#0a62a3"
HOT_TINT, COLD_TINT = "#f0bba8", "#e0eef8"
# The line is pale, so that labels can be read on it.
PINCH, PINCH_LINE = "#6d2f9e", "#d3b8ea"
# Paul Tol's "light" scheme, made for black text and for colour-blind readers. Names tell devices apart when it repeats.
_DEVICE_COLORS = ("#77aadd", "#ee8866", "#eedd88", "#ffaabb", "#99ddff", "#44bb99", "#bbcc33", "#dddddd", "#aaaa00")
CHANGE_COLORS = {NEW: "#44bb99", ENLARGED: "#eedd88", MOVED: "#99ddff", MOVED_AND_ENLARGED: "#ffaabb"}

NO_STREAMS = "No stream runs in this period"


def device_colors(design: Design) -> dict[str, str]:
    """In a plant that exists, only what is changed has a colour: that of its change."""
    if design.case.existing:
        changed = {device.name: CHANGE_COLORS[change] for device in design.devices if (change := change_of(device))}
        return {device.name: RULE for device in design.case.existing} | changed
    return {device.name: _DEVICE_COLORS[n % len(_DEVICE_COLORS)] for n, device in enumerate(design.devices)}


def number(value: float, digits: int = 3) -> str:
    """At least so many significant digits, and all of the whole part."""
    if not math.isfinite(value) or value == 0:
        return f"{value + 0.0:g}"
    if abs(value) < 1e-4:
        return f"{value:.2g}"
    return fixed(value, max(0, digits - 1 - math.floor(math.log10(abs(value)))))


def fixed(value: float, decimals: int) -> str:
    return f"{round(value, decimals) + 0.0:,.{decimals}f}".replace("-", "−")


def area(square_metres: float) -> str:
    """To a tenth, as in the paper's tables."""
    return f"{fixed(square_metres, 1) if square_metres >= 1 else number(square_metres, 2)} m²"


def temperature(kelvin: float, unit: TemperatureUnit) -> str:
    return fixed(unit.from_kelvin(kelvin), 1).removesuffix(".0").replace(",", "")


def shells(device: Device) -> str:
    """Empty for a counter-current device."""
    return count(device.shells, "shell") if device.shells else ""
