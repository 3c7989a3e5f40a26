"""The paper's Example 1 from Python. Run it from any folder: the result workbook is written there."""

from pathlib import Path

import gamshen

result = gamshen.solve(Path(__file__).parents[1] / "data" / "example1.xlsx")
print(result.devices.to_string(index=False))
print(f"{result.tac:,.0f} $/yr. Wrote {result.to_excel('example1_result.xlsx')}")
