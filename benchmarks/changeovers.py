"""Cost against time where changeovers are barred, counted or priced, on small and large plants.

Along a row there is more time, and down a plant's rows a looser limit. Neither should give a dearer design.
"""

import argparse
import statistics

from common import begin, header, load, row

from gamshen._core.case import Case
from gamshen._options import Options
from gamshen._search.solver import with_settings
from gamshen._studies.solve import synthesize
from tests.generate import random_case

# Each plant's changeover cost, and its limit on their count.
PLANTS = {"example3": (1000, 3), "seasons_15x4": (2000, 9), "seasons_39x6": (2000, 20), "100 streams": (2000, 50)}


def plant(name: str) -> Case:
    return random_case(1, streams=100, periods=12) if name == "100 streams" else load(name)


def median_cost(case: Case, seconds: float, seeds: int) -> str:
    studies = [synthesize(case, Options("joint", "builtin", seed, time_limit=seconds)) for seed in range(seeds)]
    return f"{statistics.median(study.design.tac for study in studies):,.0f}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("plants", nargs="*", help=f"default: {', '.join(PLANTS)}")
    parser.add_argument("--seconds", type=float, nargs="+", default=[2, 10])
    parser.add_argument("--seeds", type=int, default=3)
    chosen = parser.parse_args()
    begin()
    header("Plant", "Changeovers", *(f"{seconds:g} s" for seconds in chosen.seconds))
    for name in chosen.plants or PLANTS:
        price, most = PLANTS[name]
        settings = {
            "none": {"max_changeovers": 0},
            f"at {price:,} each": {"changeover_cost": price},
            f"at most {most}": {"max_changeovers": most},
            "free": {},
        }
        for words, changes in settings.items():
            case = with_settings(plant(name), **changes)
            row([name, words, *(median_cost(case, seconds, chosen.seeds) for seconds in chosen.seconds)])


if __name__ == "__main__":
    main()
