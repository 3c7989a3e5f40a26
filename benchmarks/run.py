"""Search quality: method joint on each case for its stated time, beside the best published cost and SCIP."""

import argparse
import csv
import importlib.util
import statistics
from pathlib import Path

from common import HERE, begin, header, load, row

from gamshen import Result
from gamshen._core.case import Case
from gamshen._core.design import build_design
from gamshen._core.rating import rate_network
from gamshen._options import Options
from gamshen._studies.solve import synthesize

_SCIP_STREAMS = 6  # the largest case that SCIP is given


def scip_cost(case: Case, seconds: float) -> str:
    """The paper's model, each period for its part of the time, then the paper's merge."""
    if max(len(period.streams) for period in case.periods) > _SCIP_STREAMS:
        return ""
    if not all(map(importlib.util.find_spec, ("pyscipopt", "pytest", "lark"))):
        return "not installed"
    from scip_baseline import solve_period

    rated = []
    for period in case.periods:
        if not (network := solve_period(case, period, seconds / len(case.periods))):
            return "none found"
        rated.append(rate_network(case, period, network, "paper"))
    return f"{build_design(case, rated, 'paper').tac:,.0f}"


def measure(target: dict[str, str], chosen: argparse.Namespace) -> None:
    name = target["case"]
    case, seconds = load(name), chosen.seconds or float(target["seconds"])
    studies = [synthesize(case, Options("joint", "builtin", seed, time_limit=seconds)) for seed in range(chosen.seeds)]
    for seed, study in enumerate(studies if chosen.keep else ()):
        Result(study).to_json(chosen.keep / f"{name}.{seed}.json")
    costs = [study.design.tac for study in studies]
    median, published = statistics.median(costs), float(target["best_published"] or 0)
    row(
        [
            name,
            f"{max(study.run.seconds for study in studies):.1f}",
            f"{median:,.0f}",
            f"{min(costs):,.0f}",
            f"{100 * (max(costs) - min(costs)) / median:.2f}",
            f"{float(target['target']):,.0f}" + " (missed)" * (median > float(target["target"])),
            *([f"{published:,.0f}", f"{median / published:.4f}"] if published else ["", ""]),
            "" if chosen.no_scip else scip_cost(case, seconds),
        ]
    )


def main() -> None:
    with (HERE / "cases" / "targets.csv").open(encoding="utf-8") as file:
        targets = {target["case"]: target for target in csv.DictReader(file)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cases", nargs="*", help=f"default: all of {', '.join(targets)}")
    parser.add_argument("--seeds", type=int, default=5)
    parser.add_argument("--seconds", type=float, help="in place of each case's own")
    parser.add_argument("--keep", type=Path, metavar="DIR", help="a folder for each result's JSON")
    parser.add_argument("--no-scip", action="store_true")
    chosen = parser.parse_args()
    if unknown := [name for name in chosen.cases if name not in targets]:
        parser.error(f"no such case: {', '.join(unknown)}")
    begin()
    header("Case", "Seconds", "Median", "Best", "Spread, %", "Target", "Published", "Median / published", "SCIP")
    for name in chosen.cases or targets:
        measure(targets[name], chosen)


if __name__ == "__main__":
    main()
