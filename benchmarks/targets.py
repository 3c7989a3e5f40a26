"""What a sweep of 30 EMATs, and a heat pump, add to `gamshen check` on the two plants of 64 streams.

Each of their streams has its own dT contribution, which EMAT would not reach. So those are cleared first.
"""

import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import openpyxl
from common import header, row, workbook

_ROUNDS = 7
_PLANTS = ("pulp_mill", "refinery")
_FLAGS = ((), ("--sweep", "1:30:1"), ("--heat-pump",))


def without_contributions(name: str, folder: Path) -> Path:
    book = openpyxl.load_workbook(workbook(f"plants/{name}"))
    for sheet in (book["Streams"], book["Utilities"]):
        for title, *cells in sheet.columns:
            if str(title.value).startswith("dT contribution"):
                for cell in cells:
                    cell.value = None
    book.save(folder / f"{name}.xlsx")
    return folder / f"{name}.xlsx"


def seconds(path: Path, flags: tuple[str, ...]) -> float:
    began = time.perf_counter()
    subprocess.run([sys.executable, "-m", "gamshen", "check", str(path), *flags], check=True, capture_output=True)
    return time.perf_counter() - began


def main() -> None:
    header("Plant", "`check`, s", "`--sweep 1:30:1`, s", "Ratio", "`--heat-pump`, s")
    with tempfile.TemporaryDirectory() as folder:
        for name in _PLANTS:
            path = without_contributions(name, Path(folder))
            rounds = [[seconds(path, flags) for flags in _FLAGS] for _ in range(_ROUNDS)]
            plain, swept, pumped = (statistics.median(times) for times in zip(*rounds, strict=True))
            row([name, f"{plain:.2f}", f"{swept:.2f}", f"{swept / plain:.2f}", f"{pumped:.2f}"])


if __name__ == "__main__":
    main()
