"""The paper's examples by the paper's method, with the default effort: the worst of ten seeds."""

import sys

from common import begin, header, load, peak_megabytes, row

from gamshen._options import Options
from gamshen._studies.solve import synthesize
from tests.best_known import BEST_KNOWN


def main(seeds: int) -> None:
    begin()
    header("Case", "Each period", "Above best known, %", "Merged", "Published", "Seconds a period")
    for number, (best, published) in BEST_KNOWN.items():
        name = f"example{number}"
        studies = [synthesize(load(name), Options("paper", "builtin", seed)) for seed in range(seeds)]
        worst = [max(study.design.networks[p].tac for study in studies) for p in range(len(best))]
        row(
            [
                name,
                "; ".join(f"{cost:,.0f}" for cost in worst),
                f"{max(100 * (cost / known - 1) for cost, known in zip(worst, best, strict=True)):.3f}",
                f"{max(study.design.tac for study in studies):,.0f}",
                f"{published:,}",
                f"{max(study.run.seconds for study in studies) / len(best):.2f}",
            ]
        )
    print(f"\nPeak memory: {peak_megabytes():.0f} MB")


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 10)
