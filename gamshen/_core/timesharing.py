"""Which units, from different periods, share one device."""

from collections import Counter
from collections.abc import Hashable, Iterable, Sequence

from .hardware import sharing_key
from .rating import RatedNetwork

# For each period, a label for each of its units and then for each on standby. Units with equal labels share a device.
# A label that is text is the device's name. Units on standby that are left without a label are dropped.
Assignment = Sequence[Sequence[Hashable]]


def share_by_size(networks: Sequence[RatedNetwork]) -> Assignment:
    """Merge the networks by the paper's five steps, once for each group of units that may share.

    Step 1 sorts the areas. Steps 2 and 3 give one device the largest area left in every period, and steps 4
    and 5 strike those out and repeat. So the n-th device serves each period's n-th largest unit.
    """
    assignment = []
    for network in networks:
        order = sorted(range(len(network.units)), key=lambda n: -network.units[n].area)
        keys = [sharing_key(network.case, unit.hot.fluid, unit.cold.fluid) for unit in network.units]
        labels = dict(zip(order, _counted(keys[n] for n in order), strict=True))
        assignment.append([labels[n] for n in range(len(order))])
    return assignment


def keep_matches(networks: Sequence[RatedNetwork]) -> Assignment:
    """Give each match a device of its own, as where there is no timesharing."""
    return [_counted((unit.kind, unit.match) for unit in rated.units) for rated in networks]


def _counted(keys: Iterable[Hashable]) -> list[Hashable]:
    """Pair each key with the number of times that it has appeared so far."""
    seen: Counter[Hashable] = Counter()
    labels: list[Hashable] = []
    for key in keys:
        seen[key] += 1
        labels.append((key, seen[key]))
    return labels
