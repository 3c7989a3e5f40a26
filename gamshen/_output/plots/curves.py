"""The composite and grand composite curves of one period, for the site or a zone."""

from typing import NamedTuple

from ..._core.case import Case, Period
from ..._core.design import Design
from ..._core.temperature import TemperatureUnit
from ..._targets.heat_pump import HeatPump
from ..._targets.problem_table import Targets, energy_targets
from ..._targets.spans import Curve
from ..._targets.spans import Point as Corner
from ..._targets.utilities import Placing
from ..tables.targets import has_contributions, utility_name
from .axes import Chart, Scale
from .names import period_names, printable
from .scene import Key, Point, Scene
from .style import (
    COLD,
    COLD_TINT,
    HOT,
    HOT_TINT,
    INK,
    MARGIN,
    MUTED,
    NO_STREAMS,
    PAPER,
    PINCH,
    SMALL,
    number,
    temperature,
)

_COMPOSITE_WIDTH, _GRAND_WIDTH, _HEIGHT = 440.0, 300.0, 280.0
_BETWEEN = 36.0
_CURVE_WIDTH = 2.0
_COLD_DASHES = (3.5, 1.2)
_PINCH_DASHES = (2.0, 2.5)
_MARKER = 5.0
_MOST_PINCHES_LISTED = 3
_SERVICE_WIDTH, _LABEL_PITCH = 3.5, 15.0


class _Service(NamedTuple):
    """A utility, or one end of a heat pump, as a line on the grand composite curve's shifted scale."""

    low: float
    high: float
    duty: float
    is_hot: bool
    name: str
    color: str


def composite_curves(design: Design, index: int) -> Scene:
    """For the whole site, with what the design uses."""
    case, network = design.case, design.networks[index]
    targets = energy_targets(case, network.period)
    return target_curves(case, network.period, targets, used=(network.duty("heater"), network.duty("cooler")))


def target_curves(
    case: Case,
    period: Period,
    targets: Targets,
    zone: str | None = None,
    used: tuple[float, float] | None = None,
    *,
    placing: Placing | None = None,
    pump: HeatPump | None = None,
) -> Scene:
    """`used` is a design's heating and cooling. The utilities of `placing`, and the pump, go on the grand composite."""
    unit = case.temperature_unit
    scene = Scene(f"Composite curves: {period_names(case)[period.name]}{f', {printable(zone)}' if zone else ''}")
    if not targets.grand_composite:
        scene.heading("No stream has to be heated or cooled" if period.streams else NO_STREAMS)
        return scene
    approach = "Own dT contributions" if has_contributions(case) else f"EMAT {unit.show_difference(case.settings.emat)}"
    heating, cooling = (f" (this design {number(duty)} kW)" for duty in used) if used else ("", "")
    is_soft = any(stream.must_reach is not None for stream in period.streams if zone in (None, stream.zone))
    top = 22 + scene.heading(
        f"{approach}  ·  {_pinch_text(targets, unit)}",
        f"Least heating {number(targets.hot_utility)} kW{heating}  ·  "
        f"least cooling {number(targets.cold_utility)} kW{cooling}",
        *["Soft streams are drawn as far as they must go, or save a utility"] * is_soft,
        *([_pump_text(pump, unit)] if pump else []),
    )
    both = targets.hot_composite + targets.cold_composite
    up = Scale.covering(unit.from_kelvin(point.temperature) for point in both + targets.grand_composite)
    composite = Chart(_heat_scale(both, 7), up, MARGIN + Chart.margin(up), top, _COMPOSITE_WIDTH, _HEIGHT)
    lines = _service_lines(case, placing, pump)
    corners = (*targets.grand_composite, *(end for _, ends in lines for end in ends))
    shifted = Scale.covering(unit.from_kelvin(point.temperature) for point in both + corners)
    left = composite.left + composite.width + _BETWEEN + Chart.margin(shifted)
    grand = Chart(_heat_scale(corners, 6), shifted, left, top, _GRAND_WIDTH, _HEIGHT)
    _draw_composites(scene, composite, targets, unit)
    _draw_grand_composite(scene, grand, targets, unit, shades_ends=not lines)
    _draw_services(scene, grand, lines, unit)

    keys = [
        (targets.hot_composite, scene.line_key("Hot streams", HOT, _CURVE_WIDTH)),
        (targets.cold_composite, scene.line_key("Cold streams", COLD, _CURVE_WIDTH, _COLD_DASHES)),
        (targets.cold_utility, scene.box_key("Least cooling", COLD_TINT)),
        (targets.hot_utility, scene.box_key("Least heating", HOT_TINT)),
        (targets.pinches, Key("Pinch", lambda x, y: _mark(scene, (x, y)))),
    ]
    scene.legend([key for is_shown, key in keys if is_shown], composite.left, composite.bottom + 62)
    return scene


def _pinch_text(targets: Targets, unit: TemperatureUnit) -> str:
    if not targets.pinches:
        return "no pinch: a threshold problem"
    listed = targets.pinches[:_MOST_PINCHES_LISTED]
    sides = [(pinch.hot, pinch.cold) for pinch in listed if pinch.hot is not None and pinch.cold is not None]
    if len(sides) == len(listed):
        scale, texts = "hot / cold", [f"{temperature(hot, unit)} / {temperature(cold, unit)}" for hot, cold in sides]
    else:
        scale, texts = "shifted", [temperature(pinch.shifted, unit) for pinch in listed]
    text, more = ", ".join(f"{text} {unit.symbol}" for text in texts), len(targets.pinches) - len(listed)
    return f"pinch{'es' if len(listed) > 1 else ''} ({scale}) at {text}{f' and {more} more' if more else ''}"


def _heat_scale(curve: Curve, most_intervals: int) -> Scale:
    return Scale.covering([0.0, *(point.heat for point in curve)], most_intervals)


def _trace(curve: Curve, unit: TemperatureUnit) -> list[Point]:
    return [(heat, unit.from_kelvin(level)) for heat, level in curve]


def _draw_composites(scene: Scene, chart: Chart, targets: Targets, unit: TemperatureUnit) -> None:
    hot, cold = targets.hot_composite, targets.cold_composite
    hot_end = hot[-1].heat if hot else 0.0
    for start, duty, tint in ((0.0, targets.cold_utility, COLD_TINT), (hot_end, targets.hot_utility, HOT_TINT)):
        (left, _), (right, _) = chart.at(start, 0), chart.at(start + duty, 0)
        if duty:
            scene.box(left, chart.top, right - left, chart.height, tint)
    chart.draw_frame(scene, "Composite curves", "Heat flow (kW)", f"Temperature ({unit.symbol})")
    for name, curve, color, dashes in (("Hot streams", hot, HOT, None), ("Cold streams", cold, COLD, _COLD_DASHES)):
        if curve:
            chart.curve(scene, _trace(curve, unit), color, _CURVE_WIDTH, dashes, name=name)
    for pinch in targets.pinches:
        x, _ = chart.at(pinch.heat, 0)
        scene.line([(x, chart.top), (x, chart.bottom)], MUTED, dashes=_PINCH_DASHES)
        _mark(scene, (x, chart.top))


def _draw_grand_composite(
    scene: Scene, chart: Chart, targets: Targets, unit: TemperatureUnit, *, shades_ends: bool
) -> None:
    chart.draw_frame(scene, "Grand composite curve", "Net heat flow (kW)", f"Shifted temperature ({unit.symbol})")
    points = _trace(targets.grand_composite, unit)
    ends = (points[0], targets.cold_utility, COLD_TINT), (points[-1], targets.hot_utility, HOT_TINT)
    for point, duty, tint in ends:
        if duty and shades_ends:
            x, y = chart.at(*point)
            scene.box(chart.left, y - _MARKER, x - chart.left, 2 * _MARKER, tint, MUTED)
    chart.curve(scene, points, INK, _CURVE_WIDTH, name="Grand composite")
    for pinch in targets.pinches:
        x, y = chart.at(0, unit.from_kelvin(pinch.shifted))
        scene.line([(x, y), (x + chart.width, y)], MUTED, dashes=_PINCH_DASHES)
        _mark(scene, (x + chart.width, y))


def _pump_text(pump: HeatPump, unit: TemperatureUnit) -> str:
    source, sink = (f"{temperature(kelvin, unit)} {unit.symbol}" for kelvin in (pump.evaporator, pump.condenser))
    return f"The heat pump lifts {number(pump.heat_in)} kW from {source} to {sink}, with {number(pump.work)} kW of work"


def _service_lines(case: Case, placing: Placing | None, pump: HeatPump | None) -> list[tuple[_Service, Curve]]:
    """Lay the hot services end to end from the coolest up, and the cold ones from the warmest down."""
    services = []
    if placing:
        for utility, _, (low, high, duty, is_hot, *_) in placing.uses:
            services.append(_Service(low, high, duty, is_hot, utility_name(utility), HOT if is_hot else COLD))
    if pump:
        source, sink = pump.evaporator + case.settings.emat / 2, pump.condenser - case.settings.emat / 2
        services.append(_Service(source, source, pump.heat_in, False, "Heat pump takes", PINCH))
        services.append(_Service(sink, sink, pump.heat_out, True, "Heat pump gives", PINCH))
    lines: list[tuple[_Service, Curve]] = []
    reached = {True: 0.0, False: 0.0}
    for service in sorted(services, key=lambda own: own.high if own.is_hot else -own.low):
        near, far = (service.low, service.high) if service.is_hot else (service.high, service.low)
        start = reached[service.is_hot]
        reached[service.is_hot] += service.duty
        lines.append((service, (Corner(start, near), Corner(start + service.duty, far))))
    return lines


def _draw_services(scene: Scene, chart: Chart, lines: list[tuple[_Service, Curve]], unit: TemperatureUnit) -> None:
    """Each has its name at the right, as near to its own height as the others leave room for."""
    right, label_y = chart.left + chart.width, -_LABEL_PITCH
    for service, ends in sorted(lines, key=lambda line: -line[1][-1].temperature):
        points = _trace(ends, unit)
        chart.curve(scene, points, service.color, _SERVICE_WIDTH, name=service.name)
        x, y = chart.at(*points[-1])
        label_y = max(y, label_y + _LABEL_PITCH)
        scene.line([(x, y), (right + _MARKER, y), (right + 4 * _MARKER, label_y)], service.color, 0.6)
        text = f"{printable(service.name)} {number(service.duty)} kW"
        scene.text(text, right + 5 * _MARKER, label_y, size=SMALL, color=service.color)


def _mark(scene: Scene, centre: Point) -> None:
    x, y = centre
    scene.polygon([(x - _MARKER, y), (x, y - _MARKER), (x + _MARKER, y), (x, y + _MARKER)], INK, PAPER)
