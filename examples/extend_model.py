"""Add two constraints to the paper's model, and solve Example 1 with DICOPT. This needs a GAMS licence.

Run it from any folder: the result workbook is written there.
"""

import sys
from pathlib import Path
from typing import Any

import gamspy as gp

import gamshen


def plant_rules(model: Any) -> None:
    """Called with each period's model. Every equation declared in its container is solved with the paper's."""
    j, k, stage, y, q = model.j, model.k, model.stage, model.y, model.q
    h1, h2, c1 = model.label("H1"), model.label("H2"), model.label("C1")

    # H1 fouls, so it passes one exchanger at most.
    one_exchanger = gp.Equation(model.container, "one_exchanger")
    one_exchanger[...] = gp.Sum(gp.Domain(j, k).where[stage[k]], y[h1, j, k]) <= 1

    # In the first period, H2 gives C1 no more than 2,000 kW.
    if model.period == "Period 1":
        limited_duty = gp.Equation(model.container, "limited_duty")
        limited_duty[...] = gp.Sum(k.where[stage[k]], q[h2, c1, k]) <= 2000


if __name__ == "__main__":
    try:
        result = gamshen.solve(
            Path(__file__).parents[1] / "data" / "example1.xlsx", solver="dicopt", extend=plant_rules
        )
    except gamshen.GamshenError as error:
        sys.exit(str(error))
    print(f"{result.tac:,.0f} $/yr. Wrote {result.to_excel('example1_extended.xlsx')}")
