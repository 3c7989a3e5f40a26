"""Choosing the size of a device for the units that it serves."""

from collections.abc import Sequence

from .case import Case, Installed
from .exchanger import RatedUnit
from .hardware import Device, piped_pairs
from .limits import AREA_TOLERANCE
from .network import Unit


def size_device(
    case: Case,
    name: str,
    units: Sequence[RatedUnit | None],
    piping: Sequence[Unit | None],
    today: Installed | None = None,
    *,
    moved: bool = False,
    area: float | None = None,
) -> Device:
    """Make the device for one unit or None in each period. It is as large as they need, unless its area is given."""
    laws = {case.law(*pair) for pair in piped_pairs(case, piping)}
    if len(laws) > 1 and not today:
        raise ValueError("units under different cost laws share a device")
    if area is None:
        area = max([today.area if today else case.settings.min_area, *(unit.area for unit in units if unit)])
    if today and abs(area - today.area) <= AREA_TOLERANCE * today.area:
        area = today.area
    return Device(case, name, area, max(laws), tuple(units), tuple(piping), today, moved)
