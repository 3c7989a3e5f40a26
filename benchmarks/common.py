"""What the benchmark scripts share."""

import os
import platform
import sys
from collections.abc import Iterable
from pathlib import Path

from gamshen._core.case import Case
from gamshen._input.read import read_workbook
from gamshen._search.compiling import prepare

HERE = Path(__file__).resolve().parent
# The generator of made-up plants belongs to the tests, which are not installed with the package.
sys.path.insert(0, str(HERE.parent))


def workbook(name: str) -> Path:
    return HERE / "cases" / f"{name}.xlsx"


def load(name: str) -> Case:
    return read_workbook(workbook(name)).case


def begin() -> None:
    """Compile, so that no timing includes it, and name the machine."""
    prepare(print)
    print(f"{os.cpu_count()} cores, {platform.machine()}, {platform.system()}, Python {platform.python_version()}\n")


def header(*titles: str) -> None:
    row(titles)
    row(["---"] + ["---:"] * (len(titles) - 1))


def row(cells: Iterable[object]) -> None:
    """A line of a Markdown table."""
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def peak_megabytes() -> float:
    """Of this process. Needs Linux or macOS."""
    import resource

    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)
