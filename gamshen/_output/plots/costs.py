"""Capital and utility cost of the design and of those that it is compared with."""

from ..._core.design import Design
from ..._core.study import Study
from .axes import Scale
from .names import printable
from .scene import Scene, room
from .style import COLD, MARGIN, MUTED, SMALL, TEXT, area, counted, number

# Dark against light, so that they differ in grey too.
_CAPITAL, _UTILITIES = COLD, "#f0c66b"
_WIDTH = 400.0
_ROW = 48.0
_BAR = 24.0
_GAP = 20.0
_COLUMNS = ("Capital", "Utilities", "Total")


def cost_chart(study: Study) -> Scene:
    candidates = {
        "This design": study.design,
        "Without timesharing": study.without_timesharing,
        "The paper's method": study.paper_design,
    }
    designs = {name: design for name, design in candidates.items() if design}
    per_year = f"{printable(study.case.currency)}/yr"
    scene = Scene("Total annualized cost")
    top = scene.heading(f"Annualized capital and utilities, in {per_year}") + 2 * TEXT
    middles = [top + (n + 0.5) * _ROW for n in range(len(designs))]
    height = _ROW * len(designs)

    left = MARGIN + _GAP + max(max(room(name, bold=True), room(_hardware(d), SMALL)) for name, d in designs.items())
    scale = Scale.covering([0.0, *(end for design in designs.values() for bar in _bars(design) for end in bar)], 5)
    scale.draw_across(scene, f"Cost ({per_year})", (left, top), _WIDTH, height)
    for y, (name, design) in zip(middles, designs.items(), strict=True):
        scene.text(name, MARGIN, y - 8, bold=True)
        scene.text(_hardware(design), MARGIN, y + 9, size=SMALL, color=MUTED)
        for (start, end), color in zip(_bars(design), (_CAPITAL, _UTILITIES), strict=True):
            x, length = left + _WIDTH * scale.share(start), _WIDTH * (scale.share(end) - scale.share(start))
            scene.box(x, y - _BAR / 2, length, _BAR, color)

    rows = [[number(cost) for cost in (d.capital_cost, d.operating_cost, d.tac)] for d in designs.values()]
    columns = dict(zip(_COLUMNS, zip(*rows, strict=True), strict=True))
    if len(designs) > 1 and study.design.tac > 0:
        others = (f"{100 * (d.tac / study.design.tac - 1):+.2f} %" for d in list(designs.values())[1:])
        columns["Difference"] = ("", *(text.replace("-", "−") for text in others))
    right = left + _WIDTH
    for heading, cells in columns.items():
        right += _GAP + max(room(text, bold=True) for text in (heading, *cells))
        scene.text(heading, right, top - TEXT / 2, "right", color=MUTED)
        for y, cell in zip(middles, cells, strict=True):
            scene.text(cell, right, y, "right", bold=heading == "Total")
    scene.legend([scene.box_key("Capital", _CAPITAL), scene.box_key("Utilities", _UTILITIES)], left, top - TEXT - 2)
    return scene


def _hardware(design: Design) -> str:
    return f"{counted(len(design.devices), 'device')}, {area(design.total_area)}"


def _bars(design: Design) -> tuple[tuple[float, float], tuple[float, float]]:
    """From where to where capital and utilities run. A net credit for utilities goes left from zero."""
    utilities = (design.capital_cost, design.tac) if design.operating_cost >= 0 else (design.operating_cost, 0.0)
    return (0.0, design.capital_cost), utilities
