"""The cost of the design beside those that it is compared with, and beside its alternatives."""

from collections.abc import Sequence

from ..._core.checks import utility_saving
from ..._core.design import Design
from ..._core.study import Study
from ..tables.alternatives import Choice
from ..tables.summary import compared_designs
from ..tables.table import count
from .axes import Bars, Chart, Scale
from .names import printable
from .scene import Key, Point, Scene, room
from .style import COLD, MARGIN, MUTED, PAPER, RULE, SMALL, TEXT, area, number

# Dark against light, so that they differ in grey too.
_CAPITAL, _UTILITIES = COLD, "#f0c66b"
_WIDTH = 400.0
_ROW = 48.0
_BAR = 24.0
_GAP = 20.0
_PLOT_WIDTH, _PLOT_HEIGHT = 560.0, 280.0
_DOT, _LINE_WIDTH, _DASHES = 10.0, 1.5, (4.0, 3.0)
_LEGEND_DROP = 62.0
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


def alternative_chart(choice: Choice) -> Scene:
    """Total cost against the count of devices, changes or changeovers."""
    table = choice.table
    scene = Scene(f"Cost against the count of {choice.noun}s")
    top = scene.heading(f"The cheapest design found with each count of {choice.counted}")
    points = [(float(row["number"] or 0), float(row["tac"] or 0)) for row in table.rows]
    counts = [round(across) for across, _ in points]
    across = Scale.covering(counts)
    across = across if across.step >= 1 else Scale(1.0, min(counts), max(*counts, min(counts) + 1))
    up = Scale.covering(cost for _, cost in points)
    chart = Chart(across, up, MARGIN + Chart.margin(up), top + TEXT, _PLOT_WIDTH, _PLOT_HEIGHT)
    per_year = f"{printable(table.case.currency)}/yr"
    chart.draw_frame(scene, "", f"{choice.noun.capitalize()}s", f"Total annualized cost ({per_year})")
    chart.curve(scene, sorted(points), _CAPITAL, _LINE_WIDTH, name="Designs")
    scene.legend(_draw_designs(scene, chart, points), chart.left, chart.bottom + _LEGEND_DROP)
    return scene


def saving_chart(study: Study, today: Design) -> Scene:
    """What each retrofit saves on utilities, against what it costs to build."""

    def point(design: Design) -> Point:
        return design.investment, utility_saving(design, today)

    currency = printable(study.case.currency)
    scene = Scene("Saving against investment")
    top = scene.heading(
        "Each design has its count of new or moved devices over it",
        "Above the dashed line, the saving is more than the annualized capital",
    )
    designs = (study.design, *study.alternatives)
    points = [point(design) for design in designs]
    steps = [point(design) for design in (today, *study.projects)]
    across, up = (Scale.covering(values) for values in zip(*points, *steps, strict=True))
    chart = Chart(across, up, MARGIN + Chart.margin(up), top + TEXT, _PLOT_WIDTH, _PLOT_HEIGHT)
    chart.draw_frame(scene, "", f"Investment ({currency})", f"Saving on utilities ({currency}/yr)")
    factor, right, highest = study.case.settings.annual_factor, across.last * across.step, up.last * up.step
    end = right if factor * right <= highest else highest / factor
    chart.curve(scene, [(0.0, 0.0), (end, factor * end)], MUTED, dashes=_DASHES, name="Break-even")
    chart.curve(scene, sorted(points), RULE, _LINE_WIDTH, name="Designs")
    _number_dots(scene, [chart.at(*point) for point in points], [design.changes for design in designs])
    keys = [scene.line_key("Break-even", MUTED, 1.0, _DASHES)]
    if study.projects:
        chart.curve(scene, steps, _CAPITAL, _LINE_WIDTH, name="Projects")
        keys.append(scene.line_key("Projects, in their order", _CAPITAL, _LINE_WIDTH))
    scene.legend([*_draw_designs(scene, chart, points), *keys], chart.left, chart.bottom + _LEGEND_DROP)
    return scene


def _number_dots(scene: Scene, dots: Sequence[Point], numbers: Sequence[int]) -> None:
    """Write each number over its dot, unless another dot is in the way."""
    for (x, y), own in zip(dots, numbers, strict=True):
        if not any(abs(x - across) < 2 * _DOT and 0 <= y - down < 2.5 * _DOT for across, down in set(dots) - {(x, y)}):
            scene.text(str(own), x, y - 1.4 * _DOT, "center", size=SMALL)


def _draw_designs(scene: Scene, chart: Chart, points: Sequence[Point]) -> list[Key]:
    """Draw a filled dot for the first, which is this design, and an open one for each other. Return their keys."""
    for point in points[1:]:
        scene.badge(*chart.at(*point), _DOT, _DOT, PAPER)
    scene.badge(*chart.at(*points[0]), _DOT, _DOT, _CAPITAL)
    keys = [
        Key("This design", lambda x, y: scene.badge(x, y, _DOT, _DOT, _CAPITAL)),
        Key("Alternative", lambda x, y: scene.badge(x, y, _DOT, _DOT, PAPER)),
    ]
    return keys[: len(points)]


def _hardware(design: Design) -> str:
    return f"{count(len(design.devices), 'device')}, {area(design.total_area)}"


def _bars(design: Design) -> tuple[tuple[float, float], tuple[float, float]]:
    """From where to where capital and utilities run. A net credit for utilities goes left from zero."""
    utilities = (design.capital_cost, design.tac) if design.operating_cost >= 0 else (design.operating_cost, 0.0)
    return (0.0, design.capital_cost), utilities
