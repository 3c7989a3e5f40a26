"""Which units, from different periods, share one device."""

from collections import Counter
from collections.abc import Hashable, Iterable, Sequence

from .case import unit_kind
from .fluids import Fluid, Stream
from .rating import RatedNetwork

# For each period, a label for each of its units and then for each on standby. Units with equal labels share a device.
# A label that is text is the device's name.
Assignment = Sequence[Sequence[Hashable]]


def dedication(hot: Fluid, cold: Fluid) -> tuple[str | None, ...]:
    """The dedicated stream on each side of a unit, or None. Only units that agree in this may share a device."""
    return tuple(fluid.name if isinstance(fluid, Stream) and fluid.dedicated else None for fluid in (hot, cold))


def share_by_size(networks: Sequence[RatedNetwork]) -> Assignment:
    """The paper's five-step merge, run once for each cost law and dedication, of networks with nothing on standby.

    Step 1 sorts the areas. Steps 2 and 3 give one device the largest area left in every period, and steps 4
    and 5 strike those out and repeat. So the n-th device serves each period's n-th largest unit.
    """
    assignment = []
    for network in networks:
        order = sorted(range(len(network.units)), key=lambda n: -network.units[n].area)
        units = (network.units[n] for n in order)
        labels = dict(zip(order, _counted((u.law, dedication(u.hot.fluid, u.cold.fluid)) for u in units), strict=True))
        assignment.append([labels[n] for n in range(len(order))])
    return assignment


def keep_matches(networks: Sequence[RatedNetwork]) -> Assignment:
    """No timesharing: one device for each match."""
    return [
        _counted(
            (unit_kind(rated.period.fluid(unit.hot, True), rated.period.fluid(unit.cold, False)), unit.match)
            for unit in rated.network.piped
        )
        for rated in networks
    ]


def _counted(keys: Iterable[Hashable]) -> list[Hashable]:
    """Each key with the count of its kind so far."""
    seen: Counter[Hashable] = Counter()
    labels: list[Hashable] = []
    for key in keys:
        seen[key] += 1
        labels.append((key, seen[key]))
    return labels
