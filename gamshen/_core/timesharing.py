"""Which units, from different periods, share one device."""

from collections import defaultdict
from collections.abc import Hashable, Sequence

from .case import Settings
from .rating import RatedNetwork

# For each period and each of its units, a label. Units with equal labels share a device.
Assignment = Sequence[Sequence[Hashable]]


def share_by_size(settings: Settings, networks: Sequence[RatedNetwork]) -> Assignment:
    """The paper's five-step merge, run once for each cost law.

    Step 1 sorts the areas. Steps 2 and 3 give one device the largest area left in every period, and steps 4
    and 5 strike those out and repeat. So the n-th device serves each period's n-th largest unit.
    """
    assignment = []
    for network in networks:
        labels: dict[int, Hashable] = {}
        taken: dict[Hashable, int] = defaultdict(int)
        for n, unit in sorted(enumerate(network.units), key=lambda item: -item[1].area):
            law = settings.law(unit.kind)
            labels[n] = (law, taken[law])
            taken[law] += 1
        assignment.append([labels[n] for n in range(len(network.units))])
    return assignment


def keep_matches(networks: Sequence[RatedNetwork]) -> Assignment:
    """No timesharing: one device for each match."""
    return [[(unit.kind, unit.match) for unit in network.units] for network in networks]
