"""Two bars for each scenario: its cost with the hardware kept, and redesigned."""

from ..._core.comparison import Outcomes
from ..plots.axes import Bars, Scale
from ..plots.names import printable
from ..plots.scene import Scene, room
from ..plots.style import COLD, INK, MARGIN, MUTED, SMALL, TEXT, number
from .tables import scenario_table

# By the table's key: the words in the legend, the colour, and the words where there is no cost.
_SERIES = {"kept": ("Hardware kept", "#f0c66b", "not kept"), "redesigned": ("Redesigned", COLD, "none found")}
_WIDTH, _ROW, _BAR, _GAP = 460.0, 44.0, 15.0, 10.0
_DASHES = (4.0, 3.0)


def scenario_chart(found: Outcomes) -> Scene:
    rows, per_year = scenario_table(found).rows, f"{printable(found.base.case.currency)}/yr"
    names = [printable(str(row["scenario"])) for row in rows]
    scene = Scene("Cost under each scenario")
    top = scene.heading(f"Annualized capital and utilities, in {per_year}") + 2 * TEXT
    costs = [float(row[key] or 0.0) for row in rows for key in _SERIES]
    left = MARGIN + 2 * _GAP + max(room(name, bold=True) for name in names)
    bars = Bars(Scale.covering([0.0, *costs], 5), left, top, _WIDTH, _ROW * len(rows), len(rows))
    bars.draw_frame(scene, f"Total annualized cost ({per_year})")
    right = left + _WIDTH + 2 * _GAP + max(room(text, SMALL) for text in (_SERIES["kept"][2], *map(number, costs)))
    for n, (name, row) in enumerate(zip(names, rows, strict=True)):
        zero, middle = bars.at(0.0, n)
        scene.text(name, MARGIN, middle, bold=True)
        for y, (key, (_, color, lacking)) in zip((middle - _BAR, middle), _SERIES.items(), strict=True):
            if (cost := row[key]) is None:
                scene.text(lacking, right, y + _BAR / 2, "right", size=SMALL, color=MUTED)
            else:
                scene.box(zero, y, bars.at(float(cost), n)[0] - zero, _BAR, color)
                scene.text(number(float(cost)), right, y + _BAR / 2, "right", size=SMALL)
    base = bars.at(found.base.design.tac, 0)[0]
    scene.line([(base, top), (base, top + bars.height)], INK, 1.0, _DASHES)
    keys = [scene.box_key(words, color) for words, color, _ in _SERIES.values()]
    scene.legend([*keys, scene.line_key("Base case", INK, 1.0, _DASHES)], left, top - TEXT - 2)
    return scene
