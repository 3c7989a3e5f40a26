"""The targets against EMAT: the costs where they are known, or else the least heating and cooling."""

import math
from collections.abc import Sequence
from dataclasses import replace

from ..._core.case import Case
from ..._targets.costs import YearTargets, cheapest
from ..tables.cost_targets import sweep_verdict
from .axes import Chart, Scale
from .names import printable
from .scene import Scene
from .style import COLD, HOT, INK, MARGIN, MUTED, PAPER

_WIDTH, _HEIGHT = 600.0, 300.0
_CURVE_WIDTH, _MARKER = 2.0, 2.5
# By the attribute of the targets: a curve's name, colour and dashes.
_COSTS = {
    "cost": ("Total", INK, None),
    "bill": ("Utilities", HOT, (5.0, 1.5)),
    "capital": ("Capital", COLD, (1.5, 1.5)),
}
_DUTIES = {"hot_utility": ("Least heating", HOT, None), "cold_utility": ("Least cooling", COLD, (3.5, 1.2))}


def sweep_chart(case: Case, sweep: Sequence[YearTargets]) -> Scene:
    unit, scene = case.temperature_unit, Scene("Targets against EMAT")
    priced = [year for year in sweep if math.isfinite(year.cost)]
    years, curves = (priced, _COSTS) if priced else (sweep, _DUTIES)
    points = {key: [(unit.difference(year.emat), getattr(year, key)) for year in years] for key in curves}
    across = Scale.covering(unit.difference(year.emat) for year in sweep)
    up = Scale.covering([0.0, *(y for own in points.values() for _, y in own)])
    remarks = [sweep_verdict(replace(case, currency=printable(case.currency)), sweep)]
    if len(years) < len(sweep):
        remarks.append("An EMAT has no point if the utilities cannot serve every stream there, or if it is 0.")
    top = scene.heading(*remarks)
    chart = Chart(across, up, MARGIN + Chart.margin(up), top, _WIDTH, _HEIGHT)
    title = f"Cost target ({printable(case.currency)}/yr)" if priced else "Heat flow (kW)"
    chart.draw_frame(scene, "", f"EMAT ({unit.symbol})", title)
    if best := cheapest(sweep):
        x, _ = chart.at(unit.difference(best.emat), 0)
        scene.line([(x, chart.top), (x, chart.bottom)], MUTED, dashes=(2.0, 2.5))
    for key, (name, color, dashes) in curves.items():
        chart.curve(scene, points[key], color, _CURVE_WIDTH, dashes, name=name)
        for x, y in (chart.at(*point) for point in points[key]):
            scene.box(x - _MARKER, y - _MARKER, 2 * _MARKER, 2 * _MARKER, color, PAPER)
    keys = [scene.line_key(name, color, _CURVE_WIDTH, dashes) for name, color, dashes in curves.values()]
    scene.legend(keys, chart.left, chart.bottom + 62)
    return scene
