"""The first run, which compiles; then the whole of a small run, in turns with merely importing the usual libraries."""

import os
import statistics
import subprocess
import sys
import tempfile
import time

from common import HERE, begin, header, row

_ROUNDS = 11
_SOLVE = ["-m", "gamshen", "solve", str(HERE.parent / "data" / "example1.xlsx"), "--solver", "builtin"]
COMMANDS = {
    "Importing pandas, numba, openpyxl, scipy.optimize and matplotlib.figure": [
        "-c",
        "import pandas, numba, openpyxl, scipy.optimize, matplotlib.figure",
    ],
    "`solve` Example 1, with the workbook's pictures": _SOLVE,
    "The same with `--plots`": [*_SOLVE, "--plots", "plots"],
    "`--help`": ["-m", "gamshen", "--help"],
}


def seconds(arguments: list[str], folder: str) -> float:
    environment, began = os.environ | {"GAMSHEN_CACHE_DIR": folder}, time.perf_counter()
    subprocess.run([sys.executable, *arguments], cwd=folder, env=environment, check=True, capture_output=True)
    return time.perf_counter() - began


def main() -> None:
    begin()
    with tempfile.TemporaryDirectory() as folder:
        first = seconds(_SOLVE, folder)
        rounds = [[seconds(arguments, folder) for arguments in COMMANDS.values()] for _ in range(_ROUNDS)]
    medians = [statistics.median(times) for times in zip(*rounds, strict=True)]
    header("Command", "Seconds", "Ratio")
    for name, median in zip(COMMANDS, medians, strict=True):
        row([name, f"{median:.2f}", f"{median / medians[0]:.2f}"])
    row(["The first `solve`, which compiles", f"{first:.0f}", ""])


if __name__ == "__main__":
    main()
