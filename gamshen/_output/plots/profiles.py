"""Temperature against duty in each unit of a period, with every kink and the tightest approach."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import accumulate

from ..._core.design import Design, Service
from ..._core.exchanger import RatedUnit
from ..._core.temperature import TemperatureUnit
from .axes import Chart, Scale
from .names import fluid_names, period_names, printable
from .printing import fits_a_page
from .scene import Scene, room
from .style import COLD, HOT, INK, MARGIN, MUTED, SMALL, area, shells

_MOST_COLUMNS, _ROWS = 3, 5
_WIDTH, _HEIGHT = 210.0, 120.0
_LEAST_PITCH_ACROSS, _PITCH_DOWN = 312.0, 244.0
_LINE_PITCH = 16.0
_CURVE_WIDTH, _APPROACH_WIDTH = 2.0, 3.0
_COLD_DASHES = (3.5, 1.2)
_LONGEST_NAME = 22


def profile_pages(design: Design, index: int) -> Iterator[Scene]:
    """Exchangers first, and then heaters and coolers, each by the size of their devices."""
    case, scale = design.case, design.case.temperature_unit
    services = sorted(design.services[index], key=lambda s: (s.unit.kind != "exchanger", -s.device.area))
    names = fluid_names(case, _LONGEST_NAME)
    profiles = [(service.unit, _captions(service, names, scale)) for service in services]
    widths = (room(text, SMALL, bold=not n) + 8 for _, captions in profiles for n, text in enumerate(captions))
    pitch = max([_LEAST_PITCH_ACROSS, *widths])
    columns = next((n for n in range(_MOST_COLUMNS, 1, -1) if fits_a_page(n * pitch + MARGIN, 0, landscape=False)), 1)
    size, title = columns * _ROWS, f"Temperature profiles: {period_names(case)[case.periods[index].name]}"
    for page, first in enumerate(range(0, len(profiles), size), start=1):
        scene = Scene(f"{title}, page {page}" if len(profiles) > size else title)
        top = scene.heading("Along each unit from its cold end, with any bypass mixed in again")
        keys = [
            scene.line_key("Hot side", HOT, _CURVE_WIDTH),
            scene.line_key("Cold side", COLD, _CURVE_WIDTH, _COLD_DASHES),
            scene.line_key("Approach nearest its limit", INK, _APPROACH_WIDTH),
        ]
        scene.legend(keys, MARGIN, top)
        for n, (unit, captions) in enumerate(profiles[first : first + size]):
            row, column = divmod(n, columns)
            _draw_profile(scene, unit, scale, captions, MARGIN + column * pitch, top + 30 + row * _PITCH_DOWN)
        yield scene


def _captions(service: Service, names: Mapping[str, str], scale: TemperatureUnit) -> list[str]:
    unit, tightest = service.unit, service.unit.tightest
    approach, limit = map(scale.show_difference, (min(tightest.end_differences), tightest.least_approach))
    in_shells = f" in {shells(service.device)}, F {unit.correction:.2f}" if service.device.shells else ""
    return [
        f"{printable(service.device.name, _LONGEST_NAME)}: needs {area(unit.area)}{in_shells}",
        f"{names[unit.match.hot]} → {names[unit.match.cold]}",
        f"Approach {approach}, limit {limit}",
    ]


def _draw_profile(
    scene: Scene, unit: RatedUnit, scale: TemperatureUnit, captions: Sequence[str], left: float, top: float
) -> None:
    for n, text in enumerate(captions):
        scene.text(text, left, top + n * _LINE_PITCH, size=SMALL, color=MUTED if n else INK, bold=not n)
    slices = unit.slices[::-1]
    heats = list(accumulate((part.duty for part in slices), initial=0.0))
    hot = [scale.from_kelvin(t) for t in (slices[0].hot_out, *(part.hot_in for part in slices))]
    cold = [scale.from_kelvin(t) for t in (slices[0].cold_in, *(part.cold_out for part in slices))]
    up, top = Scale.covering([*hot, *cold], 5), top + len(captions) * _LINE_PITCH + 4
    chart = Chart(Scale.covering(heats, 5), up, left + Chart.margin(up), top, _WIDTH, _HEIGHT)
    chart.draw_frame(scene, "", "Duty (kW)", f"T ({scale.symbol})")
    chart.curve(scene, zip(heats, hot, strict=True), HOT, _CURVE_WIDTH, name="Hot side")
    chart.curve(scene, zip(heats, cold, strict=True), COLD, _CURVE_WIDTH, _COLD_DASHES, name="Cold side")
    hot_end, cold_end = unit.tightest.end_differences
    at = slices.index(unit.tightest) + (hot_end < cold_end)
    chart.curve(scene, [(heats[at], hot[at]), (heats[at], cold[at])], INK, _APPROACH_WIDTH, name="Approach")
