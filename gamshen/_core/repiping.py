"""Sparing the plant re-piping that buys nothing.

The merge pairs units with devices by size alone. Where a unit also fits a device that serves its streams in another
period, moving it there costs no area.
"""

from collections.abc import Iterable
from itertools import combinations

from .design import Design, build_design
from .rating import RatedUnit

Seats = list[RatedUnit | None]  # one device's unit in each period


def _upheaval(units: Iterable[RatedUnit | None]) -> int:
    """A device's matches, which need piping, and then its fluids, which need cleaning."""
    matches = {unit.match for unit in units if unit}
    return 3 * len(matches) + len({match.hot for match in matches}) + len({match.cold for match in matches})


def _swap_if_calmer(one: Seats, other: Seats, period: int) -> bool:
    before = _upheaval(one) + _upheaval(other)
    one[period], other[period] = other[period], one[period]
    if _upheaval(one) + _upheaval(other) < before:
        return True
    one[period], other[period] = other[period], one[period]
    return False


def with_less_repiping(design: Design) -> Design:
    """The same networks on devices that are no larger, with units swapped for as long as that spares work."""
    devices = design.devices
    seats = [list(device.units) for device in devices]
    areas = {id(unit): unit.area for network in design.networks for unit in network.units}
    swapped = True
    while swapped:
        swapped = False
        # Devices come largest first, so the second's units always fit the first.
        for large, small in combinations(range(len(devices)), 2):
            for period, unit in enumerate(seats[large] if devices[large].law == devices[small].law else ()):
                if unit is None or areas[id(unit)] <= devices[small].area:
                    swapped |= _swap_if_calmer(seats[large], seats[small], period)
    places = {id(unit): place for place, units in enumerate(seats) for unit in units if unit}
    assignment = [[places[id(unit)] for unit in network.units] for network in design.networks]
    return build_design(design.case, design.networks, design.method, assignment=assignment)
