"""For each period, a bar to either side for how far each figure may drift by itself."""

from collections.abc import Iterator
from dataclasses import replace

from ..._core.case import Case
from ..._core.flexibility import Allowance, Findings, PeriodIndex
from ..plots.axes import Scale
from ..plots.names import printable, slug
from ..plots.scene import Scene, room
from ..plots.style import COLD, HOT, INK, MARGIN, MUTED, SMALL, TEXT
from . import tables

_ENOUGH = "#a9cbe6"
_WIDTH, _ROW, _BAR, _GAP = 440.0, 22.0, 14.0, 12.0
# The scale ends here, or at twice the index, so that the figures that matter are not dwarfed by those that do not.
_LEAST_REACH = 3.0
_DASHES = (4.0, 3.0)


def flex_scenes(findings: Findings) -> Iterator[tuple[str, Scene]]:
    digits = len(str(len(findings.periods)))
    for n, period in enumerate(findings.periods, start=1):
        if period.alone and period.is_settled:
            yield f"drift-{n:0{digits}}-{slug(period.name)}".rstrip("-"), _drift_chart(findings.case, period)


def _drift_chart(case: Case, period: PeriodIndex) -> Scene:
    rows: dict[str, list[Allowance]] = {}
    for allowance in tables.tightest_first(period):
        rows.setdefault(printable(allowance.furthest.label), []).append(allowance)
    scene = Scene(f"Drift that each figure allows by itself: {printable(period.name)}")
    index = tables.multiple_text(period.index, period.is_capped)
    top = scene.heading(f"All together they allow {index} times their deviations ({tables.standing(period)})")
    keys = [
        scene.box_key("Less than expected", HOT),
        scene.box_key("Enough", _ENOUGH),
        scene.line_key("Expected deviation", INK, 1.0, _DASHES),
        scene.line_key("Index", COLD, 2.0),
    ]
    scene.legend(keys, MARGIN, top)
    top, height = top + 2 * TEXT, _ROW * len(rows)

    reach = min(max(_LEAST_REACH, 2 * period.index), max(1.0, *(a.multiple for a in period.alone)))
    half = Scale.covering([0.0, reach], 5)
    scale, edge = replace(half, first=-half.last), half.last * half.step
    downs = (room(_label(case, a), SMALL) for a in period.alone if not a.furthest.is_up)
    left = MARGIN + max(room(name, bold=True) for name in rows) + 2 * _GAP + max(downs, default=0.0)
    scale.draw_across(scene, "Multiple of the expected deviation: down, and up", (left, top), _WIDTH, height)

    def across(multiple: float) -> float:
        return left + _WIDTH * scale.share(max(-edge, min(multiple, edge)))

    for n, (name, allowances) in enumerate(rows.items()):
        y = top + (n + 0.5) * _ROW
        scene.text(name, MARGIN, y, bold=True)
        for allowance in allowances:
            way, is_short = (1 if allowance.furthest.is_up else -1), allowance.multiple < 1
            start, end = across(0), across(way * allowance.multiple)
            # A bar that goes on beyond the scale ends in a point.
            neck = end - way * _BAR / 2 * (allowance.is_capped or allowance.multiple > edge)
            outline = [
                (start, y - _BAR / 2),
                (neck, y - _BAR / 2),
                (end, y),
                (neck, y + _BAR / 2),
                (start, y + _BAR / 2),
            ]
            scene.polygon(outline, HOT if is_short else _ENOUGH, HOT if is_short else None)
            x, color = across(way * edge) + way * _GAP, HOT if is_short else MUTED
            scene.text(_label(case, allowance), x, y, "left" if way > 0 else "right", size=SMALL, color=color)
    scene.line([(across(0), top), (across(0), top + height)], MUTED)
    for way in (-1, 1):
        scene.line([(across(way), top), (across(way), top + height)], INK, 1.0, _DASHES)
        scene.line([(across(way * period.index), top), (across(way * period.index), top + height)], COLD, 2.0)
    return scene


def _label(case: Case, allowance: Allowance) -> str:
    if allowance.is_capped:
        return f"at least {allowance.multiple:g}"
    return f"{allowance.multiple:.3g}, to {allowance.furthest.show(case, allowance.furthest.value)}"
