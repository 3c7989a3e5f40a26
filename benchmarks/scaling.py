"""How time for each move and memory grow, on made-up plants.

With STREAMS PERIODS [FLAGS]: one whole `gamshen solve` with those flags, as in 300 60 --time-limit 10.
"""

import json
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from common import begin, header, peak_megabytes, row

from gamshen._search.compiling import prepare
from gamshen._search.encoding.problem import encode
from gamshen._search.evolution.chain import Chain
from gamshen._search.evolution.finish import best_design
from gamshen._search.plans.starts import utilities_only
from tests.build import save
from tests.generate import random_case

STREAMS, PERIODS = (10, 20, 40, 100), (1, 4, 12)
_WORK = 1e6
_TEMPERATURE = 0.05  # of the step cost: near the middle of a run


def moves(streams: int, periods: int) -> None:
    """One chain on one core, timed after it has left the utilities-only start behind."""
    prepare(print)
    problem = encode(random_case(1, streams, periods), "joint")
    chain = Chain(problem, utilities_only(problem))
    chain.anneal(2 * _WORK, _TEMPERATURE * problem.step_cost, 40.0, 0.0)
    made, began = chain.moves, time.perf_counter()
    chain.anneal(3 * _WORK, _TEMPERATURE * problem.step_cost, 40.0, 0.0)
    print(f"{1e6 * (time.perf_counter() - began) / (chain.moves - made):.0f} µs, {peak_megabytes():.0f} MB")


def whole_run(streams: int, periods: int, flags: list[str]) -> None:
    """In a process of its own, which reads the workbook, solves it, and writes the workbook and the JSON."""
    case = random_case(1, streams, periods)
    with tempfile.TemporaryDirectory() as folder:
        plant, book, document = (Path(folder, name) for name in ("plant.xlsx", "result.xlsx", "result.json"))
        command = ["solve", str(save(case, plant)), "-o", str(book), "--json", str(document), *flags]
        began = time.perf_counter()
        subprocess.run([sys.executable, "-m", "gamshen", *command], check=True, stdout=subprocess.DEVNULL)
        seconds, result = time.perf_counter() - began, json.loads(document.read_text(encoding="utf-8"))
        size = book.stat().st_size / 1e6
    used = resource.getrusage(resource.RUSAGE_CHILDREN)
    peak = used.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)
    print(f"From start to end: {seconds:.0f} s, {used.ru_utime + used.ru_stime:.0f} s of CPU, {peak:.0f} MB")
    print(f"Method {result['method']}: {len(result['devices'])} devices, in a workbook of {size:.1f} MB")
    problem = encode(case, "joint")
    bare = best_design(problem, [Chain(problem, utilities_only(problem)).best()])
    costs = {"This design": result["tac"], "Paper's method": result["paper_tac"], "Lower bound": result["lower_bound"]}
    for name, cost in (costs | {"Utilities alone": bare.tac if bare else None}).items():
        if cost is not None:
            print(f"{name}: {cost:,.0f}")


def table() -> None:
    """Each cell has its own process, so that its peak memory is its own."""
    header("Streams", *(f"{periods} period{'s' * (periods > 1)}" for periods in PERIODS))
    for streams in STREAMS:
        commands = [[sys.executable, __file__, "moves", str(streams), str(periods)] for periods in PERIODS]
        row([streams, *(subprocess.check_output(command, encoding="utf-8").strip() for command in commands)])


if __name__ == "__main__":
    match sys.argv[1:]:
        case []:
            begin()
            table()
        case ["moves", streams, periods]:
            moves(int(streams), int(periods))
        case [streams, periods, *flags]:
            begin()
            whole_run(int(streams), int(periods), flags or ["--method", "joint", "--solver", "builtin"])
        case _:
            sys.exit(__doc__)
