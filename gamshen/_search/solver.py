"""The built-in solver's two methods."""

import time
from collections.abc import Callable

from .._core.case import Case
from .._core.design import Design, build_design
from .._core.network import Network
from .._core.rating import rate_network
from .crew import Crew
from .evolution import Evolution
from .population import Population
from .tune import P
from .finish import best_design
from .plans import SOLVER_NAME, from_networks
from .problem import encode, one_period

# The share of the work that is done, and the best cost so far if there is one.
Report = Callable[[float, float | None], None]


class PaperSearch:
    """Each period alone, in the paper's superstructure."""

    def __init__(self, case: Case, seed: int, crew: Crew) -> None:
        self._case, self._crew = case, crew
        self._populations = {
            p: Population(encode(one_period(case, period, "paper"), "paper"), seed)
            for p, period in enumerate(case.periods)
            if period.streams
        }

    def run(self, deadline: float | None, fill_time: bool, report: Report) -> None:
        """Spend the default effort, but stop at the deadline; with `fill_time`, go on until then."""
        populations = list(self._populations.values())
        for population in populations:
            population.relatives = [other for other in populations if other is not population]
        moves = [P("PM", 200) * len(population.problem.streams) ** 2 for population in populations]
        Evolution(populations, moves, deadline, fill_time, self._crew, lambda share, costs: report(share, sum(costs))).run()

    def networks(self) -> list[Network | None]:
        """For each period, the best network so far that passes rating."""
        networks: list[Network | None] = [Network((), SOLVER_NAME)] * len(self._case.periods)
        for p, population in self._populations.items():
            design = best_design(population.problem, population.members, 3)
            networks[p] = design.networks[0].network if design else None
        return networks


class JointSearch:
    """All periods at once, for the cost of the hardware that they share. Never ends dearer than `paper`."""

    def __init__(self, case: Case, timesharing: bool, paper: Design | None, seed: int, crew: Crew) -> None:
        self._crew, self._paper, self._seed = crew, paper, seed
        problem = encode(case, "joint", timesharing)
        start = paper and from_networks(problem, [n.network for n in paper.networks])
        self._population = Population(problem, seed, start)

    def run(self, deadline: float | None, report: Report) -> None:
        case, work = self._population.problem.case, P("JM", 1e7)
        if len(case.periods) > 1:
            share = P("ALONE", 0.35)
            populations = [Population(encode(one_period(case, period, "joint"), "joint"), self._seed + p) for p, period in enumerate(case.periods)]
            for population in populations:
                population.relatives = [other for other in populations if other is not population]
            early = deadline and time.monotonic() + share * (deadline - time.monotonic())
            Evolution(populations, [share * work / len(populations)] * len(populations), early, deadline is not None, self._crew, lambda *_: None).run()
            self._population.relatives = populations
            if P("V", 0) > 1:
                print("alone", sum(p.members[0].cost * q.share for p, q in zip(populations, case.periods)))
            work *= 1 - share
        Evolution([self._population], [work], deadline, deadline is not None, self._crew, lambda share, costs: report(share, costs[0])).run()

    def design(self) -> Design | None:
        designs = [best_design(self._population.problem, self._population.members, 3)]
        if paper := self._paper:
            rated = [rate_network(paper.case, n.period, n.network, "joint") for n in paper.networks]
            designs.append(build_design(paper.case, rated, "joint", timesharing=paper.timesharing))
        return min(filter(None, designs), key=lambda design: design.tac, default=None)
