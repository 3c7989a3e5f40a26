"""The real GAMS route and the real gamspy model, with Pyomo's MindtPy answering for DICOPT. No GAMS runs.

An instrument, to see whether the starts serve a solver of DICOPT's kind. Its figures are not DICOPT's.
Needs `pip install -e ".[test,benchmark]"`, and the `ipopt` program from conda-forge on the PATH.

    python benchmarks/outer_approximation.py CASE.xlsx RESULT.json --time-limit S    one case, S seconds in all
    python benchmarks/outer_approximation.py                                         the table, 30 s a period
"""

import argparse
import contextlib
import json
import shutil
import sys
import time
from collections.abc import Iterator
from dataclasses import replace
from importlib.util import find_spec
from pathlib import Path

from common import begin, header, load, row

import gamshen
from gamshen._core.case import Case
from gamshen._gams.route import solve_with_gams
from gamshen._options import Options
from gamshen._studies.solve import synthesize
from tests.best_known import BEST_KNOWN
from tests.generate import random_case

SECONDS_A_PERIOD = 30.0
SMALL_CASES = ("yee_grossmann_4", "ahmad_4", "yee_grossmann_6")
# Generated plants: the count of streams, and factors on their duties and on their money.
GENERATED = ((4, 0.05, 1.0), (5, 100.0, 1.0), (6, 1.0, 1000.0), (6, 20.0, 0.001))
# In percent: above the best known cost, and above the built-in solver's.
PAPER_MARGIN, OTHER_MARGIN = 0.5, 2.0


@contextlib.contextmanager
def mindtpy_for_dicopt() -> Iterator[None]:
    if missing := [name for name in ("pyomo", "highspy", "gamspy_dicopt") if not find_spec(name)]:
        sys.exit(f'{", ".join(missing)} not found. Install with: pip install -e ".[test,benchmark]"')
    if not shutil.which("ipopt"):
        sys.exit("The ipopt program is not on the PATH. Install it with: conda install -c conda-forge ipopt")
    import mindtpy

    from tests.model.harness.installation import Installation

    with Installation(mindtpy.answer, solvers=mindtpy.SOLVERS).installed():
        yield


def solve_one(path: Path, result_path: Path, seconds: float | None) -> None:
    result = gamshen.solve(path, solver="dicopt", time_limit=seconds)
    for period in json.loads(result.to_json(result_path).read_text(encoding="utf-8"))["periods"]:
        print(f"{period['name']}: {period['tac']:,.0f}")
    print(f"Wrote {result_path}. Where it says dicopt, MindtPy answered.")


def scaled_case(seed: int, streams: int, duty: float, money: float) -> Case:
    case = random_case(seed, streams, periods=1)
    (period,), law = case.periods, case.settings.exchanger_law
    law = replace(law, fixed=law.fixed * money, coefficient=law.coefficient * money)
    period = replace(
        period,
        streams=tuple(replace(stream, duty=stream.duty * duty) for stream in period.streams),
        utilities=tuple(replace(utility, price=utility.price * money) for utility in period.utilities),
    )
    settings = replace(case.settings, exchanger_law=law, heater_law=law, cooler_law=law, min_area=min(duty, 1.0))
    name = f"{streams} generated streams, duties x {duty:g}, money x {money:g}"
    return replace(case, name=name, periods=(period,), settings=settings)


def trials() -> Iterator[tuple[str, Case, float, float]]:
    """A name, a case of one period, the cost to compare with, and the margin above it."""
    for example, (costs, _) in BEST_KNOWN.items():
        case = load(f"example{example}")
        for p, cost in enumerate(costs):
            yield f"{case.name}, {case.periods[p].name}", case.in_period(p), cost, PAPER_MARGIN
    for case in (*map(load, SMALL_CASES), *(scaled_case(seed, *one) for seed, one in enumerate(GENERATED, 1))):
        yield case.name, case, synthesize(case, Options("paper", "builtin")).design.networks[0].tac, OTHER_MARGIN


def table(seconds: float) -> bool:
    """Whether every period is within its margin."""
    begin()
    header("Case", "MindtPy", "Best known, or built-in", "Above, %", "Winning start", "Appendix alone", "Seconds")
    met = []
    for name, case, reference, margin in trials():
        began = time.monotonic()
        found = [one for one in solve_with_gams(case, "dicopt", time_limit=seconds).attempts if one.cost is not None]
        won = next((one for one in found if one.won), None)
        appendix = min((one.cost for one in found if one.start.startswith("appendix")), default=None)
        above = 100 * (won.cost / reference - 1) if won else float("inf")
        met.append(above <= margin)
        costs = [f"{cost:,.0f}" if cost else "none" for cost in (won and won.cost, reference, appendix)]
        start = won.start.partition(" (")[0] if won else "none"
        row([name, *costs[:2], f"{above:z.2f}", start, costs[2], f"{time.monotonic() - began:.0f}"])
    print(f"\n{sum(met)} of {len(met)} are within {PAPER_MARGIN:g} % (the paper's periods) or {OTHER_MARGIN:g} %.")
    return all(met)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("case", type=Path, nargs="?")
    parser.add_argument("result", type=Path, nargs="?")
    parser.add_argument("--time-limit", type=float, help="seconds for the case, or for each row of the table")
    chosen = parser.parse_args()
    if chosen.case and not chosen.result:
        parser.error("name the result's .json file too")
    with mindtpy_for_dicopt():
        if not chosen.case:
            return 0 if table(chosen.time_limit or SECONDS_A_PERIOD) else 1
        try:
            solve_one(chosen.case, chosen.result, chosen.time_limit)
        except gamshen.GamshenError as error:
            print(f"Under MindtPy, in DICOPT's place: {error}", file=sys.stderr)
            return error.exit_code
    return 0


if __name__ == "__main__":
    sys.exit(main())
