"""The cost of the design beside those that it is compared with, and beside its alternatives."""

from ..._core.design import Design
from ..._core.study import Study
from ..tables.summary import alternative_number, compared_designs, counted_noun
from .axes import Bars, Chart, Scale
from .names import printable
from .scene import Key, Scene, room
from .style import COLD, MARGIN, MUTED, PAPER, SMALL, TEXT, area, counted, number

# Dark against light, so that they differ in grey too.
_CAPITAL, _UTILITIES = COLD, "#f0c66b"
_WIDTH = 400.0
_ROW = 48.0
_BAR = 24.0
_GAP = 20.0
_PLOT_WIDTH, _PLOT_HEIGHT = 560.0, 280.0
_DOT = 10.0
_COLUMNS = ("Capital", "Utilities", "Total")


def cost_chart(study: Study) -> Scene:
    designs = {name.replace("Paper's", "The paper's"): design for name, design in compared_designs(study).items()}
    per_year = f"{printable(study.case.currency)}/yr"
    scene = Scene("Total annualized cost")
    top = scene.heading(f"Annualized capital and utilities, in {per_year}") + 2 * TEXT
    middles = [top + (n + 0.5) * _ROW for n in range(len(designs))]
    height = _ROW * len(designs)

    left = MARGIN + _GAP + max(max(room(name, bold=True), room(_hardware(d), SMALL)) for name, d in designs.items())
    scale = Scale.covering([0.0, *(end for design in designs.values() for bar in _bars(design) for end in bar)], 5)
    Bars(scale, left, top, _WIDTH, height, len(designs)).draw_frame(scene, f"Cost ({per_year})")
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


def alternative_chart(study: Study) -> Scene:
    """Total cost against the count of devices, or of changes."""
    designs, noun = (study.design, *study.alternatives), counted_noun(study.design)
    per_year = f"{printable(study.case.currency)}/yr"
    scene = Scene(f"Cost against the count of {noun}s")
    top = scene.heading(f"The cheapest design found with each count of {'new or moved ' * (noun == 'change')}devices")
    counts, up = [alternative_number(design) for design in designs], Scale.covering(design.tac for design in designs)
    across = Scale.covering(counts)
    across = across if across.step >= 1 else Scale(1.0, min(counts), max(*counts, min(counts) + 1))
    chart = Chart(across, up, MARGIN + Chart.margin(up), top + TEXT, _PLOT_WIDTH, _PLOT_HEIGHT)
    chart.draw_frame(scene, "", f"{noun.capitalize()}s", f"Total annualized cost ({per_year})")
    points = [chart.at(count, design.tac) for count, design in zip(counts, designs, strict=True)]
    scene.line(sorted(points), _CAPITAL, 1.5)
    for n, (x, y) in enumerate(points):
        scene.badge(x, y, _DOT, _DOT, PAPER if n else _CAPITAL)
    keys = [
        Key("This design", lambda x, y: scene.badge(x, y, _DOT, _DOT, _CAPITAL)),
        Key("Alternative", lambda x, y: scene.badge(x, y, _DOT, _DOT, PAPER)),
    ]
    scene.legend(keys, chart.left, chart.bottom + 62)
    return scene


def _hardware(design: Design) -> str:
    return f"{counted(len(design.devices), 'device')}, {area(design.total_area)}"


def _bars(design: Design) -> tuple[tuple[float, float], tuple[float, float]]:
    """From where to where capital and utilities run. A net credit for utilities goes left from zero."""
    utilities = (design.capital_cost, design.tac) if design.operating_cost >= 0 else (design.operating_cost, 0.0)
    return (0.0, design.capital_cost), utilities
