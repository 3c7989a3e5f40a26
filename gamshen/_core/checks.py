"""Holding a period's network, and a design's hardware, against the limits of `limits.py`."""

import math
from collections import defaultdict
from collections.abc import Iterator
from typing import TYPE_CHECKING

from . import limits
from .case import Settings
from .exchanger import RatedUnit
from .fluids import Stream
from .limits import AREA_TOLERANCE, RELATIVE_TOLERANCE, TEMPERATURE_TOLERANCE, Check

if TYPE_CHECKING:
    from .design import Design
    from .rating import RatedNetwork


def network_checks(rated: "RatedNetwork") -> Iterator[Check]:
    """Yield the same checks in the same order for any duties and fractions, as long as the piping is the same."""
    for stream in rated.period.streams:
        yield from _stream_checks(rated, stream)
    for unit in rated.units:
        yield from _unit_checks(rated, unit)
    yield from _duty_checks(rated)


def _stream_checks(rated: "RatedNetwork", stream: Stream) -> Iterator[Check]:
    name, units, settings = stream.name, rated.network.units, rated.case.settings
    exchanged, tolerance = rated.exchanged(stream), RELATIVE_TOLERANCE * stream.duty
    least, most = ("needs", "needs") if stream.must_reach is None else ("needs at least", "has at most")
    yield Check(limits.LEAST_HEAT, name, exchanged, stream.least_duty, tolerance, least)
    yield Check(limits.MOST_HEAT, name, exchanged, stream.duty, tolerance, most)
    for section in rated.sections[name]:
        stage, fractions = units[section[0][0]].stage, [units[branch[0]].fraction(stream.is_hot) for branch in section]
        # Less than 1 is sound: the rest of the stream passes the stage by.
        yield Check(limits.FRACTIONS, name, sum(fractions), 1, detail=stage)
        if settings.max_branches:
            yield Check(limits.MAXIMUM_BRANCHES, name, len(section), settings.max_branches, detail=stage)


def _unit_checks(rated: "RatedNetwork", unit: RatedUnit) -> Iterator[Check]:
    settings, match, part = rated.case.settings, unit.match, unit.tightest
    # Even where no approach is asked for, the two fluids may not touch.
    least = max(part.least_approach, TEMPERATURE_TOLERANCE)
    limit = limits.EMAT if least == settings.emat else limits.OWN_APPROACH
    yield Check(limit, match, min(part.end_differences), least, TEMPERATURE_TOLERANCE)
    # An existing device may be larger than any that can be bought.
    if settings.max_area < math.inf and not rated.case.existing:
        yield Check(limits.LARGEST_UNIT, match, unit.area, settings.max_area)
    if rated.method == "paper":
        yield Check(limits.SMALLEST_UNIT, match, unit.area, settings.min_area)
    for side in (unit.hot, unit.cold):
        fluid = side.fluid
        if isinstance(fluid, Stream) and fluid.parts:
            tolerance = 2 * RELATIVE_TOLERANCE * fluid.duty
            yield Check(limits.KNOWN_CURVE, match, side.stop, fluid.duty, tolerance, fluid.name)
        if rated.method == "paper":
            overshoot = (fluid.t_out - side.t_out) * (1 if fluid.is_hot else -1)
            yield Check(limits.PAPER_BRANCH, match, overshoot, 0.0, TEMPERATURE_TOLERANCE, fluid.name)


def _duty_checks(rated: "RatedNetwork") -> Iterator[Check]:
    """Check each utility's maximum, and each pair's minimum."""
    period = rated.period
    for utility in (*period.hot_utilities, *period.cold_utilities):
        if utility.max_duty < math.inf:
            flow = sum(unit.utility_flow for unit in rated.units if unit.match[not utility.is_hot] == utility.name)
            yield Check(limits.MAXIMUM_DUTY, utility.name, flow, utility.max_duty)
    duties: dict[tuple[str, str], float] = defaultdict(float)
    for unit in rated.units:
        duties[unit.match[:2]] += unit.duty
    for (hot, cold), rule in rated.case.match_rules.items():
        if rule.min_duty and period.has_pair(hot, cold):
            yield Check(limits.MINIMUM_DUTY, hot, duties[hot, cold], rule.min_duty, detail=cold)


def size_checks(settings: Settings, name: str, area: float, today_area: float) -> Iterator[Check]:
    """Check the size of a device, which is new if it has no area today."""
    if area > today_area:
        yield Check(limits.MAXIMUM_AREA, name, area, settings.max_area)
    if today_area:
        most = settings.max_added_area
        yield Check(limits.MAXIMUM_ADDED_AREA, name, area / today_area - 1, most, AREA_TOLERANCE * area / today_area)
    else:
        yield Check(limits.MINIMUM_AREA, name, area, settings.min_area)


def hardware_checks(design: "Design") -> Iterator[Check]:
    """Check each device's area, and the counts of devices."""
    settings = design.case.settings
    for device in design.devices:
        if (p := device.sizing_period) is not None and (unit := device.units[p]):
            where, tolerance = f"in {design.case.periods[p].name}, {unit.match}", AREA_TOLERANCE * device.area
            yield Check(limits.INSTALLED_AREA, device.name, unit.area, device.area, tolerance, where)
        yield from size_checks(settings, device.name, device.area, device.existing_area)
    for limit, value in (
        (limits.MAXIMUM_DEVICES, len(design.devices)),
        (limits.MAXIMUM_NEW_DEVICES, sum(not device.today for device in design.devices)),
        (limits.MAXIMUM_CHANGES, design.changes),
    ):
        if limit.is_set(settings):
            yield Check(limit, "", value, getattr(settings, limit.field))
