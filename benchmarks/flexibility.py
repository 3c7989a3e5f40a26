"""Flexibility: known indexes, a large design with 20 uncertain figures, growth with size, and designs of index 1.

    python benchmarks/flexibility.py [--keep DIR]

Every stream's supply drifts by 5 K and its flow by 10 %; in the large design, those of the ten largest streams.
"""

import argparse
import tempfile
import time
from dataclasses import replace
from pathlib import Path

from common import begin, header, load, row

import gamshen
from gamshen._core.case import Case
from gamshen._core.design import Design
from gamshen._core.network import Unit
from gamshen._errors import InfeasibleError
from gamshen._options import Options
from gamshen._studies.flex.index import find_flexibility
from gamshen._studies.operate import run_existing
from gamshen._studies.solve import synthesize

KNOWN = {"four_temperatures": 0.5, "one_flow": 0.1477}


def drifting(case: Case, streams: int | None = None) -> Case:
    from tests.flex.plants import everything_drifting

    largest = [stream.name for stream in sorted(case.periods[0].streams, key=lambda stream: -stream.duty)][:streams]
    return replace(case, uncertainty=tuple(d for d in everything_drifting(case).uncertainty if d.stream in largest))


def with_room(case: Case) -> Case:
    """A third more area, and a trim heater or cooler on every stream: then the search cannot stop at an index of 0."""
    from tests.flex.plants import built, device

    period, devices = case.periods[0], [replace(d, area=d.area * 4 / 3) for d in case.existing]
    steam, water = period.hot_utilities[0].name, period.cold_utilities[0].name
    pipes = {
        s.name: Unit(s.name, water, 999, 0.0) if s.is_hot else Unit(steam, s.name, -1, 0.0) for s in period.streams
    }
    trims = built(case, *(device(f"Trim {name}", 10, *unit.match) for name, unit in pipes.items())).existing
    return replace(case, existing=(*devices, *trims))


def indexes() -> None:
    large = synthesize(drifting(load("seasons_15x4"), 10), Options("joint", "builtin", time_limit=20)).design
    cases: dict[str, Case | Design] = {name: load(f"flexibility/{name}") for name in KNOWN}
    cases |= {
        "seasons_15x4, as designed": large,
        "seasons_15x4, with room": with_room(large.as_installed()),
    }
    header("Case", "Figures", "Known", "Index", "Standing", "Points run", "Seconds")
    for name, case in cases.items():
        began = time.perf_counter()
        found = find_flexibility(case)
        standing, points = "proved" if found.is_proved else "least found", sum(p.trials for p in found.periods)
        seconds = f"{time.perf_counter() - began:.1f}"
        row((name, len(found.case.uncertainty), KNOWN.get(name, ""), f"{found.index:.4f}", standing, points, seconds))


def growth() -> None:
    """The same three supply temperatures drift in a plant of 100 streams, and in its first ten."""
    whole, first = load("flexibility/hundred_streams"), 0.0
    header("Streams", "Indexes of three designs", "Points run", "Mean CPU seconds", "Times that of 10 streams")
    for count in (10, 100):
        case = replace(whole, periods=tuple(replace(p, streams=p.streams[:count]) for p in whole.periods))
        found = [synthesize(case, Options("joint", "builtin", seed, time_limit=2)).design for seed in range(3)]
        began = time.process_time()
        findings = [find_flexibility(design) for design in found]
        seconds = (time.process_time() - began) / len(found)
        first, points = first or seconds, sum(period.trials for own in findings for period in own.periods)
        indexes = ", ".join(f"{own.index:.3g}" for own in findings)
        row((count, indexes, points, f"{seconds:.1f}", f"{seconds / first:.1f}"))


def own_designs(count: int = 40) -> None:
    """Each design is run again as existing hardware, with no word of its duties."""
    from tests.generate import random_case, wild_case

    excesses, refused = [], 0
    for seed in range(count):
        case = wild_case(seed) if seed % 2 else random_case(seed, 2 + seed % 40)
        try:
            design = synthesize(case, Options("joint", "builtin", time_limit=2)).design
        except InfeasibleError:
            continue
        try:
            cost = run_existing(design.as_installed()).operating_cost
            excesses.append((cost - design.operating_cost) / max(1.0, abs(design.operating_cost)))
        except InfeasibleError:
            refused += 1
    header("Designs of 2 to 40 streams", "Not run", "Largest excess over their own bill")
    row((len(excesses) + refused, refused, f"{max(excesses):.4%}"))


def designs(folder: Path) -> None:
    from tests.build import save

    header("Case", "Without", "Index 1", "Dearer by", "Devices", "Seconds", "Index of its workbook")
    for name in ("example1", "example2", "example3"):
        case = drifting(load(name))
        save(case, folder / f"{name}.xlsx")
        study = synthesize(case, Options(solver="builtin", flexibility=1))
        assert study.reserve
        result, design, without = gamshen.Result(study), study.design, study.reserve.without
        result.to_json(folder / f"{name}.json")
        index = gamshen.flex(result.to_excel(folder / f"{name}-result.xlsx"), quiet=True).index
        costs = f"{without.tac:,.0f}", f"{design.tac:,.0f}", f"{design.tac / without.tac - 1:.1%}"
        row(
            (
                name,
                *costs,
                f"{len(without.devices)} to {len(design.devices)}",
                f"{study.run.seconds:.0f}",
                f"{index:.3f}",
            )
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--keep", type=Path, metavar="DIR", help="keep the cases and results in this folder")
    keep = parser.parse_args().keep
    begin()
    for table in (indexes, growth, own_designs):
        table()
        print()
    with tempfile.TemporaryDirectory() as scratch:
        (folder := keep or Path(scratch)).mkdir(parents=True, exist_ok=True)
        designs(folder)


if __name__ == "__main__":
    main()
