"""`compare` with five scenarios of Example 1, in turns with one `solve --method joint` of it."""

import statistics
import time
from collections.abc import Callable

import pandas as pd
from common import HERE, begin, header, row

import gamshen

_ROUNDS = 5
_SCENARIOS = (
    ("Dearer utilities", "Utilities", "*", "Price", "+30%"),
    ("Cheaper area", "Settings", "Area coefficient b", None, "-40%"),
    ("Turndown", "Streams", "*", "F", "-20%"),
    ("More H1", "Streams", "H1", "F", "+10%"),
    ("Closer approach", "Settings", "EMAT", None, 5),
)


def seconds(work: Callable[..., object], case: object, seed: int) -> tuple[float, float]:
    """By the clock, and of all cores together."""
    clock, cores = time.perf_counter(), time.process_time()
    work(case, method="joint", solver="builtin", seed=seed, quiet=True)
    return time.perf_counter() - clock, time.process_time() - cores


def main() -> None:
    begin()
    case = gamshen.tables(HERE.parent / "data" / "example1.xlsx")
    scenarios = pd.DataFrame(_SCENARIOS, columns=["Scenario", "Sheet", "Row", "Column", "Value"])
    seconds(gamshen.solve, case, 0)  # so that no timing includes the imports
    rounds = [
        (*seconds(gamshen.solve, case, seed), *seconds(gamshen.compare, case | {"Scenarios": scenarios}, seed))
        for seed in range(_ROUNDS)
    ]
    medians = [statistics.median(times) for times in zip(*rounds, strict=True)]
    header("Seconds", "One `solve`", "`compare`, five scenarios", "Ratio")
    for name, one, five in zip(("By the clock", "Of all cores"), medians[:2], medians[2:], strict=True):
        row([name, f"{one:.2f}", f"{five:.2f}", f"{five / one:.1f}"])


if __name__ == "__main__":
    main()
