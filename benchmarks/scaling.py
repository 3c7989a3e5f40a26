"""How time for each move and memory grow, on made-up plants. With STREAMS PERIODS: one whole default run."""

import subprocess
import sys
import tempfile
import time
from pathlib import Path

from common import begin, header, peak_megabytes, row

import gamshen
from gamshen._search.chain import Chain
from gamshen._search.compiling import prepare
from gamshen._search.finish import best_design
from gamshen._search.plans import utilities_only
from gamshen._search.problem import encode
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


def whole_run(streams: int, periods: int) -> None:
    case = random_case(1, streams, periods)
    problem = encode(case, "joint")
    bare = best_design(problem, [Chain(problem, utilities_only(problem)).best()])
    with tempfile.TemporaryDirectory() as folder:
        began = time.perf_counter()
        result = gamshen.solve(save(case, Path(folder, "plant.xlsx")), method="joint", solver="builtin")
        result.to_excel(Path(folder, "result.xlsx"))
    print(result.summary.to_string(index=False))
    print(f"Utilities alone: {bare.tac:,.0f}" if bare else "Utilities alone cannot serve this plant")
    print(f"From workbook to workbook: {time.perf_counter() - began:.0f} s, {peak_megabytes():.0f} MB")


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
        case [streams, periods]:
            begin()
            whole_run(int(streams), int(periods))
        case _:
            sys.exit(__doc__)
