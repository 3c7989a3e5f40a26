"""The valves of the paper's examples, and the time and memory that the piping adds to a small run and to a huge one.

With STREAMS PERIODS SECONDS: only a made-up plant of that size, which is searched for so long.
"""

import gc
import io
import pickle
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

from common import begin, header, load, peak_megabytes, row

from gamshen._api.common import progress_of
from gamshen._cli import _COLLECT_AFTER
from gamshen._core.case import Case, Method
from gamshen._core.study import Study
from gamshen._options import Options
from gamshen._output.plots import gallery, scene_pictures
from gamshen._output.report import _json_pieces
from gamshen._output.tables.piping import piping_document
from gamshen._output.workbooks import result, style
from gamshen._piping import piping_of
from gamshen._studies.solve import synthesize
from tests.generate import random_case

_LARGE = ["300", "60", "30"]


def solve(case: Case, method: Method, seconds: float | None = None) -> Study:
    return synthesize(case, Options(method=method, solver="builtin", time_limit=seconds), progress_of(quiet=True))


def count_valves() -> None:
    header("Design", "Devices", "Changeovers", "Pipes", "Isolation valves", "Split valves", "Bypass valves")
    for number in (1, 2, 3):
        design = solve(load(f"example{number}"), "paper").design
        piping = piping_of(design)
        valves = [piping.count(kind) for kind in ("isolation", "split", "bypass")]
        row([f"Example {number}", len(design.devices), design.changeovers, len(piping.pipes), *valves])
    print()


def save_study(file: Path, size: list[str]) -> None:
    """Example 1 by default. Changeovers are free in a made-up plant, which gives it the most pipes."""
    if size:
        study = solve(random_case(1, int(size[0]), int(size[1])), "joint", float(size[2]))
    else:
        study = solve(load("example1"), "paper")
    file.write_bytes(pickle.dumps(study))


def measure(file: Path, name: str) -> None:
    """All that a run without --plots does for the piping, in seconds of CPU."""
    gc.set_threshold(_COLLECT_AFTER)  # as the command does
    with file.open("rb") as stream:
        study = pickle.load(stream)
    # Every run loads matplotlib and its fonts for its other pictures.
    scene_pictures(gallery._cost_charts(study))
    design, book, before = study.design, style.new_workbook(), peak_megabytes()

    def draw() -> None:
        kept = (own for own, fits in gallery._fitted(study) if fits and "piping" in own.kind)
        result.add_pictures_in_order(book, scene_pictures(s for own in kept for s in own.scenes()), "Piping diagrams")

    steps: list[Callable[[], object]] = [
        lambda: piping_of(design),
        lambda: io.BytesIO().writelines(map(str.encode, _json_pieces(piping_document(design)))),
        draw,
        lambda: (result._add_piping(book, design), style.to_bytes(book)),
    ]
    seconds = []
    for step in steps:
        began = time.process_time()
        step()
        seconds.append(time.process_time() - began)
    times = [f"{own:.2f}" for own in (*seconds, sum(seconds))]
    row([name, f"{len(piping_of(design).pipes):,}", *times, f"{peak_megabytes() - before:.0f}"])


def added_costs(*sizes: list[str]) -> None:
    """The search and the measuring each have a process of their own, so that the search's memory hides nothing."""
    header("Plant", "Pipes", "Piping (s)", "JSON (s)", "Drawings (s)", "Sheets (s)", "In all (s)", "Added memory (MB)")
    with tempfile.TemporaryDirectory() as folder:
        file = str(Path(folder, "study.pickle"))
        for size in sizes:
            name = f"{size[0]} streams, {size[1]} periods" if size else "Example 1"
            subprocess.run([sys.executable, __file__, "save", file, *size], check=True)
            subprocess.run([sys.executable, __file__, "measure", file, name], check=True)


if __name__ == "__main__":
    match sys.argv[1:]:
        case []:
            subprocess.run([sys.executable, __file__, "valves"], check=True)
            added_costs([], _LARGE)
        case ["valves"]:
            begin()
            count_valves()
        case ["save", file, *size]:
            save_study(Path(file), size)
        case ["measure", file, name]:
            measure(Path(file), name)
        case [_, _, _] as size:
            added_costs(size)
        case _:
            sys.exit(__doc__)
