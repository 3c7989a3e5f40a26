"""Choosing the area of a device, and its count of shells, for the units that it serves."""

import math
from collections.abc import Sequence
from dataclasses import replace

from .case import Case, Installed, Settings
from .checks import size_checks
from .exchanger import RatedUnit
from .fluids import CostLaw
from .hardware import NOTHING, Device, Size, area_item, in_device, piped_pairs, size_today
from .heat_transfer import correction_factor
from .limits import AREA_TOLERANCE, RELATIVE_TOLERANCE
from .network import Unit

# Without Maximum shells, no more than so many are tried. Only an approach of a fraction of a kelvin needs hundreds.
_MOST_SHELLS = 1000


def area_for(settings: Settings, needed: float, shells: int | None, today: Size = NOTHING) -> float:
    """Return the least area to install where the hardest unit needs so much. An added shell is as large as today's."""
    if not today.area:
        return max(settings.min_area, needed * (1 + settings.area_margin))
    area = max(needed, today.area * ((shells or 1) / (today.shells or 1)))
    return today.area if area <= today.area * (1 + AREA_TOLERANCE) else area


def cheapest_shells(
    settings: Settings, law: CostLaw, units: Sequence[RatedUnit], today: Size = NOTHING, area: float | None = None
) -> int:
    """Return the cheapest count of shells that keeps every limit, and lets the units fit into `area` if that is given.

    Under an area exponent of 1 or more, every further shell makes a new device cheaper, so without Maximum shells it
    gets the fewest. If no count keeps the limits, the one returned shows best which of them is broken.
    """
    first = today.shells or 1
    needs = [(unit.counter_current_area, unit.temperatures) for unit in units]
    ideal = max((need for need, _ in needs), default=0.0)
    least_factor = 0.0 if today.area else settings.min_correction * (1 - RELATIVE_TOLERANCE)

    def cost(needed: float, shells: int) -> float:
        item = area_item(settings, law, Size(area or area_for(settings, needed, shells, today), shells), today)
        return item.cost if item else 0.0

    fewest, best, best_cost = None, None, math.inf
    for shells in range(first, max(first, settings.max_shells or _MOST_SHELLS) + 1):
        # With an exponent up to 1, this count and any larger one cost at least what it would with a factor of 1.
        if ideal == math.inf or (law.exponent <= 1 and cost(ideal, shells) >= best_cost):
            break
        factors = [correction_factor(*temperatures, shells) for _, temperatures in needs]
        if min(factors, default=1.0) <= least_factor:
            continue
        fewest = fewest or shells
        needed = max((need / factor for (need, _), factor in zip(needs, factors, strict=True)), default=0.0)
        least = area_for(settings, needed, shells, today)
        fits = not area or least <= area * (1 + AREA_TOLERANCE)
        if fits and all(check.is_kept for check in size_checks(settings, "", Size(area or least, shells), today)):
            if cost(needed, shells) < best_cost * (1 - RELATIVE_TOLERANCE):
                best, best_cost = shells, cost(needed, shells)
            if law.exponent >= 1 and not (settings.max_shells or today.area):
                break
        # Once so many shells of today's size are enough, further ones only add area.
        if today.area and today.area * shells / first >= (area or needed):
            break
    return best or (None if today.area else settings.max_shells) or fewest or first


def size_device(
    case: Case,
    name: str,
    units: Sequence[RatedUnit | None],
    piping: Sequence[Unit | None],
    today: Installed | None = None,
    *,
    moved: bool = False,
    area: float | None = None,
    shells: int | None = None,
) -> Device:
    """Make the cheapest device for one unit or None in each period, with the area and the shells that are given."""
    settings, pairs, before = case.settings, list(piped_pairs(case, piping)), size_today(case, today)
    laws = {case.law(*pair) for pair in pairs}
    if len(laws) > 1 and not today:
        raise ValueError("units under different cost laws share a device")
    law = max(laws, default=settings.exchanger_law)
    if area and abs(area - before.area) <= AREA_TOLERANCE * before.area:
        area = before.area
    has_shells = before.shells if today else pairs and case.exchanger_type(*pairs[0]) == "shell and tube"
    if has_shells and not shells:
        shells = cheapest_shells(settings, law, [unit for unit in units if unit], before, area)
    units = tuple(unit and unit.in_shells(shells) for unit in units)
    piping = tuple(unit and in_device(case, unit, today, moved=moved, shells=shells) for unit in piping)
    area = area or area_for(settings, max((unit.area for unit in units if unit), default=0.0), shells, before)
    return Device(case, name, area, law, units, piping, today, moved, shells)


def in_shell_and_tube(device: Device) -> Device:
    """Return a new counter-current device with the shells and the area that it would need as shell and tube.

    The limits on size are left aside, so that there is always an answer. It keeps any area that it has to spare.
    """
    settings = replace(device.case.settings, max_shells=None, max_shell_area=math.inf, max_area=math.inf)
    units = [unit for unit in device.units if unit]
    shells = cheapest_shells(settings, device.law, units)
    factors = [correction_factor(*unit.temperatures, shells) for unit in units]
    needs = [unit.area / factor if factor else math.inf for unit, factor in zip(units, factors, strict=True)]
    return replace(device, area=max(device.area, area_for(settings, max(needs, default=0.0), shells)), shells=shells)
