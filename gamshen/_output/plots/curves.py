"""The composite and grand composite curves of one period, for the site or a zone."""

from ..._core.case import Case, Period
from ..._core.design import Design
from ..._core.temperature import TemperatureUnit
from ..._targets.problem_table import Targets, energy_targets
from ..._targets.spans import Curve
from ..tables.targets import has_contributions
from .axes import Chart, Scale
from .names import period_names, printable
from .scene import Key, Point, Scene
from .style import COLD, COLD_TINT, HOT, HOT_TINT, INK, MARGIN, MUTED, NO_STREAMS, PAPER, number, temperature

_COMPOSITE_WIDTH, _GRAND_WIDTH, _HEIGHT = 440.0, 300.0, 280.0
_BETWEEN = 36.0
_CURVE_WIDTH = 2.0
_COLD_DASHES = (3.5, 1.2)
_PINCH_DASHES = (2.0, 2.5)
_MARKER = 5.0
_MOST_PINCHES_LISTED = 3


def composite_curves(design: Design, index: int) -> Scene:
    """For the whole site, with what the design uses."""
    case, network = design.case, design.networks[index]
    targets = energy_targets(case, network.period)
    return target_curves(case, network.period, targets, used=(network.duty("heater"), network.duty("cooler")))


def target_curves(
    case: Case, period: Period, targets: Targets, zone: str | None = None, used: tuple[float, float] | None = None
) -> Scene:
    """`used` is a design's heating and cooling."""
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
    sides = [(pinch.hot, pinch.cold) for pinch in listed if pinch.hot is not None and pinch.cold is not None]
    if len(sides) == len(listed):
        scale, texts = "hot / cold", [f"{temperature(hot, unit)} / {temperature(cold, unit)}" for hot, cold in sides]
    else:
        scale, texts = "shifted", [temperature(pinch.shifted, unit) for pinch in listed]
    text, more = ", ".join(f"{text} {unit.symbol}" for text in texts), len(targets.pinches) - len(listed)
    return f"pinch{'es' if len(listed) > 1 else ''} ({scale}) at {text}{f' and {more} more' if more else ''}"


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
    for pinch in targets.pinches:
        x, _ = chart.at(pinch.heat, 0)
        scene.line([(x, chart.top), (x, chart.bottom)], MUTED, dashes=_PINCH_DASHES)
        _mark(scene, (x, chart.top))


def _draw_grand_composite(scene: Scene, chart: Chart, targets: Targets, unit: TemperatureUnit) -> None:
    chart.draw_frame(scene, "Grand composite curve", "Net heat flow (kW)", f"Shifted temperature ({unit.symbol})")
    points = _trace(chart, targets.grand_composite, unit)
    ends = (points[0], targets.cold_utility, COLD_TINT), (points[-1], targets.hot_utility, HOT_TINT)
    for (x, y), duty, tint in ends:
        if duty:
            scene.box(chart.left, y - _MARKER, x - chart.left, 2 * _MARKER, tint, MUTED)
    scene.line(points, INK, _CURVE_WIDTH)
    for pinch in targets.pinches:
        x, y = chart.at(0, unit.from_kelvin(pinch.shifted))
        scene.line([(x, y), (x + chart.width, y)], MUTED, dashes=_PINCH_DASHES)
        _mark(scene, (x + chart.width, y))


def _mark(scene: Scene, centre: Point) -> None:
    x, y = centre
    scene.polygon([(x - _MARKER, y), (x, y - _MARKER), (x + _MARKER, y), (x, y + _MARKER)], INK, PAPER)
