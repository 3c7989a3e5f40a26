"""The composite and grand composite curves of one period."""

from itertools import pairwise

from ..._core.design import Design
from ..._core.temperature import TemperatureUnit
from ..._targets.problem_table import Curve, Targets, energy_targets
from .axes import Chart, Scale
from .names import period_names
from .scene import Key, Point, Scene
from .style import COLD, COLD_TINT, HOT, HOT_TINT, INK, MARGIN, MUTED, NO_STREAMS, PAPER, number, temperature

_COMPOSITE_WIDTH, _GRAND_WIDTH, _HEIGHT = 440.0, 300.0, 280.0
_BETWEEN = 36.0
_CURVE_WIDTH = 2.0
_COLD_DASHES = (3.5, 1.2)
_PINCH_DASHES = (2.0, 2.5)
_MARKER = 5.0
_MOST_PINCHES_LISTED = 3
# A curve's temperature is at a pinch if it is this near, in K.
_SAME_LEVEL = 1e-7


def composite_curves(design: Design, index: int) -> Scene:
    case, network = design.case, design.networks[index]
    unit, targets = case.temperature_unit, energy_targets(case, network.period)
    scene = Scene(f"Composite curves: {period_names(case)[network.period.name]}")
    if not network.period.streams:
        scene.heading(NO_STREAMS)
        return scene
    top = 22 + scene.heading(
        f"EMAT {unit.show_difference(case.settings.emat)}  ·  {_pinch_text(targets, unit)}",
        f"Least heating {number(targets.hot_utility)} kW (this design {number(network.duty('heater'))} kW)  ·  "
        f"least cooling {number(targets.cold_utility)} kW (this design {number(network.duty('cooler'))} kW)",
    )
    both = targets.hot_composite + targets.cold_composite
    up = Scale.covering(unit.from_kelvin(point.temperature) for point in both + targets.grand_composite)
    composite = Chart(_heat_scale(both, 7), up, MARGIN + Chart.margin(up), top, _COMPOSITE_WIDTH, _HEIGHT)
    left = composite.left + composite.width + _BETWEEN + Chart.margin(up)
    grand = Chart(_heat_scale(targets.grand_composite, 6), up, left, top, _GRAND_WIDTH, _HEIGHT)
    _draw_composites(scene, composite, targets, unit)
    _draw_grand_composite(scene, grand, targets, unit)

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
    text = ", ".join(f"{temperature(hot, unit)} / {temperature(cold, unit)} {unit.symbol}" for hot, cold in listed)
    more = len(targets.pinches) - len(listed)
    return f"pinch{'es' if len(listed) > 1 else ''} (hot / cold) at {text}{f' and {more} more' if more else ''}"


def _heat_scale(curve: Curve, most_intervals: int) -> Scale:
    return Scale.covering([0.0, *(point.heat for point in curve)], most_intervals)


def _trace(chart: Chart, curve: Curve, unit: TemperatureUnit) -> list[Point]:
    return [chart.at(heat, unit.from_kelvin(level)) for heat, level in curve]


def _draw_composites(scene: Scene, chart: Chart, targets: Targets, unit: TemperatureUnit) -> None:
    hot, cold = targets.hot_composite, targets.cold_composite
    hot_end = hot[-1].heat if hot else 0.0
    for start, duty, tint in ((0.0, targets.cold_utility, COLD_TINT), (hot_end, targets.hot_utility, HOT_TINT)):
        (left, _), (right, _) = chart.at(start, 0), chart.at(start + duty, 0)
        if duty:
            scene.box(left, chart.top, right - left, chart.height, tint)
    chart.draw_frame(scene, "Composite curves", "Heat flow (kW)", f"Temperature ({unit.symbol})")
    for curve, color, dashes in ((hot, HOT, None), (cold, COLD, _COLD_DASHES)):
        if curve:
            scene.line(_trace(chart, curve, unit), color, _CURVE_WIDTH, dashes)
    for hot_level, cold_level in targets.pinches:
        heat = max(_heat_below(hot, hot_level), _heat_below(cold, cold_level))
        x, _ = chart.at(heat, 0)
        scene.line([(x, chart.top), (x, chart.bottom)], MUTED, dashes=_PINCH_DASHES)
        _mark(scene, (x, chart.top))


def _heat_below(curve: Curve, level: float) -> float:
    """Where a composite first reaches a temperature; its nearer end if it never does."""
    if not curve or level <= curve[0].temperature + _SAME_LEVEL:
        return curve[0].heat if curve else 0.0
    for low, high in pairwise(curve):
        if level <= high.temperature + _SAME_LEVEL:
            return low.heat + (high.heat - low.heat) * (level - low.temperature) / (high.temperature - low.temperature)
    return curve[-1].heat


def _draw_grand_composite(scene: Scene, chart: Chart, targets: Targets, unit: TemperatureUnit) -> None:
    chart.draw_frame(scene, "Grand composite curve", "Net heat flow (kW)", f"Shifted temperature ({unit.symbol})")
    points = _trace(chart, targets.grand_composite, unit)
    ends = (points[0], targets.cold_utility, COLD_TINT), (points[-1], targets.hot_utility, HOT_TINT)
    for (x, y), duty, tint in ends:
        if duty:
            scene.box(chart.left, y - _MARKER, x - chart.left, 2 * _MARKER, tint, MUTED)
    scene.line(points, INK, _CURVE_WIDTH)
    for pinch in targets.pinches:
        x, y = chart.at(0, unit.from_kelvin(sum(pinch) / 2))
        scene.line([(x, y), (x + chart.width, y)], MUTED, dashes=_PINCH_DASHES)
        _mark(scene, (x + chart.width, y))


def _mark(scene: Scene, centre: Point) -> None:
    x, y = centre
    scene.polygon([(x - _MARKER, y), (x, y - _MARKER), (x + _MARKER, y), (x, y + _MARKER)], INK, PAPER)
