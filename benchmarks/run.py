"""Search quality: method joint on each case of a group for its stated time, beside its target.

The groups are `field` (the published benchmarks, with SCIP beside them), `plants`, `retrofit` and `energy`; and
`shells`, `changeovers` and `budgets`, each of which adds one setting to those cases.
"""

import argparse
import csv
import importlib.util
import statistics
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import openpyxl
from common import HERE, begin, header, peak_megabytes, row, workbook

import gamshen
from gamshen._core.case import Case
from gamshen._core.design import build_design
from gamshen._core.rating import rate_network
from gamshen._core.study import Study
from gamshen._input.read import read_workbook
from gamshen._options import Options
from gamshen._studies.operate import run_existing
from gamshen._studies.solve import synthesize

_SCIP_STREAMS = 6  # the largest case that SCIP is given

Target = dict[str, str]
Cells = dict[str, str]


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


def against(costs: list[float], target: float | None) -> Cells:
    median = statistics.median(costs)
    return {
        "Median": f"{median:,.0f}",
        "Best": f"{min(costs):,.0f}",
        "Spread, %": f"{100 * (max(costs) - min(costs)) / median:.2f}",
        "Target": f"{target:,.0f}" + " (missed)" * (median > target) if target else "",
    }


def total(target: Target, studies: list[Study]) -> Cells:
    return against([study.design.tac for study in studies], float(target["target"] or 0))


def field(target: Target, studies: list[Study]) -> Cells:
    median, published = statistics.median(study.design.tac for study in studies), float(target["best_published"] or 0)
    ratio = f"{median / published:.4f}" if published else ""
    return total(target, studies) | {"Published": f"{published:,.0f}" if published else "", "Median / published": ratio}


def plants(target: Target, studies: list[Study]) -> Cells:
    return total(target, studies) | {"Peak MB so far": f"{peak_megabytes():.0f}"}


def retrofit(target: Target, studies: list[Study]) -> Cells:
    began = time.monotonic()
    today = run_existing(studies[0].case).tac
    seconds, median = time.monotonic() - began, statistics.median(study.design.tac for study in studies)
    saving = {
        "Today": f"{today:,.0f}",
        "Seconds to rate": f"{seconds:.2f}",
        "Saving, %": f"{100 * (1 - median / today):.1f}",
    }
    return total(target, studies) | saving


def energy(target: Target, studies: list[Study]) -> Cells:
    bills, least = [study.design.operating_cost for study in studies], float(target["least_bill"])
    above = {"Least bill": f"{least:,.0f}", "Median above it, %": f"{100 * (statistics.median(bills) / least - 1):.3f}"}
    return against(bills, least * (1 + float(target["within"]))) | above


# Each group's table of targets, beside which its workbooks lie, and the figures that it shows.
GROUPS: dict[str, tuple[str, Callable[[Target, list[Study]], Cells]]] = {
    "field": ("targets.csv", field),
    "plants": ("plants/targets.csv", plants),
    "retrofit": ("retrofit/targets.csv", retrofit),
    "energy": ("energy/targets.csv", energy),
    "shells": ("shells.csv", total),
    "changeovers": ("changeovers.csv", total),
    "budgets": ("retrofit/budgets.csv", total),
}


def case_of(table: str, target: Target) -> Case:
    """The workbook's case, with the row's setting if it has one."""
    path = workbook(str(Path(table).parent / target["case"]))
    if "setting" not in target:
        return read_workbook(path).case
    book, value = openpyxl.load_workbook(path), target["value"]
    book["Settings"].append([target["setting"], float(value) if value[0].isdigit() else value])
    if target.get("max_shells"):
        book["Settings"].append(["Maximum shells", int(target["max_shells"])])
    with tempfile.TemporaryDirectory() as folder:
        book.save(copy := Path(folder, path.name))
        return read_workbook(copy).case


def measure(group: str, target: Target, chosen: argparse.Namespace) -> Cells:
    name, (table, figures) = target["case"], GROUPS[group]
    setting = {"Setting": f"{target['setting']}: {target['value']}"} if "setting" in target else {}
    case, seconds = case_of(table, target), chosen.seconds or float(target["seconds"])
    studies = [synthesize(case, Options("joint", "builtin", seed, time_limit=seconds)) for seed in range(chosen.seeds)]
    for seed, study in enumerate(studies if chosen.keep else ()):
        gamshen.Result(study).to_json(chosen.keep / f"{group}.{name}.{target.get('value', '')}.{seed}.json")
    cells = {"Case": name, **setting, "Seconds": f"{max(study.run.seconds for study in studies):.1f}"}
    scip = {"SCIP": scip_cost(case, seconds)} if group == "field" and not chosen.no_scip else {}
    return cells | figures(target, studies) | scip


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cases", nargs="*", help="default: all of the group")
    parser.add_argument("--group", "--folder", choices=GROUPS, default="field")
    parser.add_argument("--seeds", type=int, default=5)
    parser.add_argument("--seconds", type=float, help="in place of each case's own")
    parser.add_argument("--keep", type=Path, metavar="DIR", help="a folder for each result's JSON")
    parser.add_argument("--no-scip", action="store_true")
    chosen = parser.parse_args()
    with (HERE / "cases" / GROUPS[chosen.group][0]).open(encoding="utf-8") as file:
        targets = list(csv.DictReader(file))
    names = list(dict.fromkeys(target["case"] for target in targets))
    if unknown := [name for name in chosen.cases if name not in names]:
        parser.error(f"no such case: {', '.join(unknown)}; there are {', '.join(names)}")
    begin()
    for n, target in enumerate(target for target in targets if target["case"] in (chosen.cases or names)):
        cells = measure(chosen.group, target, chosen)
        if n == 0:
            header(*cells)
        row(cells.values())


if __name__ == "__main__":
    main()
