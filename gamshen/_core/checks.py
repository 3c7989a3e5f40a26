"""Holding a period's network, and a design's hardware, against the limits of `limits.py`."""

import math
from collections import defaultdict
from collections.abc import Iterator
from typing import TYPE_CHECKING, NamedTuple

from . import limits
from .case import Settings
from .exchanger import RatedUnit
from .fluids import Stream
from .hardware import Device, Size, size_today
from .limits import AREA_TOLERANCE, RELATIVE_TOLERANCE, TEMPERATURE_TOLERANCE, Check

if TYPE_CHECKING:
    from .design import Design
    from .rating import RatedNetwork


def network_checks(rated: "RatedNetwork") -> Iterator[Check]:
    """Yield the same checks in the same order for any duties and fractions, as long as the piping is the same."""
    for stream in rated.period.streams:
        yield from _stream_checks(rated, stream)
    for unit, piped in zip(rated.units, rated.network.units, strict=True):
        yield from _unit_checks(rated, unit)
        if unit.shells and not piped.is_existing:
            yield correction_check(rated.case.settings, unit)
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
        if settings.min_branch_flow:
            for fraction in fractions:
                yield Check(limits.MINIMUM_BRANCH_FLOW, name, fraction, settings.min_branch_flow, detail=stage)


def _unit_checks(rated: "RatedNetwork", unit: RatedUnit) -> Iterator[Check]:
    settings, match, part = rated.case.settings, unit.match, unit.tightest
    # Even where no approach is asked for, the two fluids may not touch.
    least = max(part.least_approach, TEMPERATURE_TOLERANCE)
    limit = limits.EMAT if least == settings.emat else limits.OWN_APPROACH
    yield Check(limit, match, min(part.end_differences), least, TEMPERATURE_TOLERANCE)
    # An existing device may be larger than any that can be bought.
    if settings.max_area < math.inf and not rated.case.existing:
        yield Check(limits.LARGEST_UNIT, match, unit.area * (1 + settings.area_margin), settings.max_area)
    if rated.method == "paper":
        yield Check(limits.SMALLEST_UNIT, match, unit.area, settings.min_area)
    for side in (unit.hot, unit.cold):
        fluid = side.fluid
        if isinstance(fluid, Stream) and fluid.parts:
            tolerance = 2 * RELATIVE_TOLERANCE * fluid.duty
            yield Check(limits.KNOWN_CURVE, match, side.stop, fluid.duty, tolerance, fluid.name)
        if isinstance(fluid, Stream) and fluid.t_limit is not None:
            yield Check(limits.T_LIMIT, match, fluid.past_limit(side.t_out), 0.0, TEMPERATURE_TOLERANCE, fluid.name)
        if rated.method == "paper":
            overshoot = (fluid.t_out - side.t_out) * (1 if fluid.is_hot else -1)
            yield Check(limits.PAPER_BRANCH, match, overshoot, 0.0, TEMPERATURE_TOLERANCE, fluid.name)


def correction_check(settings: Settings, unit: RatedUnit) -> Check:
    """Check the correction factor of a unit in a new device. Even with no least factor, it may not be 0."""
    shells = "one shell" if unit.shells == 1 else f"{unit.shells} shells"
    if unit.shells == settings.max_shells:
        shells += ", all that Maximum shells allows"
    least = max(settings.min_correction, RELATIVE_TOLERANCE)
    return Check(limits.MINIMUM_CORRECTION, unit.match, unit.correction, least, detail=shells)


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


def size_checks(settings: Settings, name: str, size: Size, today: Size) -> Iterator[Check]:
    """Check the size of a device, which is new if it has no area today. One that stays as it is keeps every limit."""
    area, shells = size
    if area > today.area:
        yield Check(limits.MAXIMUM_AREA, name, area, settings.max_area)
        if shells:
            yield Check(limits.MAXIMUM_SHELLS, name, shells, settings.max_shells or math.inf)
            yield Check(limits.MAXIMUM_SHELL_AREA, name, area / shells, settings.max_shell_area)
    if not today.area:
        yield Check(limits.MINIMUM_AREA, name, area, settings.min_area)
    elif settings.max_added_area < math.inf:
        most = settings.max_added_area
        yield Check(limits.MAXIMUM_ADDED_AREA, name, area / today.area - 1, most, AREA_TOLERANCE * (1 + most))
    if shells and today.shells and shells > today.shells:
        yield Check(limits.ADDED_SHELLS, name, area, today.area * shells / today.shells, AREA_TOLERANCE * area)


def area_check(name: str, area: float, unit: RatedUnit, period: str, margin: float = 0.0) -> Check:
    """Check that a unit, with a share of spare area, fits into the device so named."""
    limit = limits.AREA_MARGIN if margin else limits.INSTALLED_AREA
    return Check(limit, name, unit.area * (1 + margin), area, AREA_TOLERANCE * area, f"in {period}, {unit.match}")


def device_checks(device: Device) -> Iterator[Check]:
    """Check that a device is large enough for its hardest period, and within the limits on size."""
    case, settings = device.case, device.case.settings
    if (p := device.sizing_period) is not None and (unit := device.units[p]):
        margin = 0.0 if device.today else settings.area_margin
        yield area_check(device.name, device.area, unit, case.periods[p].name, margin)
    yield from size_checks(settings, device.name, device.size, size_today(case, device.today))


def hardware_checks(design: "Design") -> Iterator[Check]:
    """Check each device's size, the counts of devices and of changeovers, and the investment."""
    case, settings = design.case, design.case.settings
    for device in design.devices:
        yield from device_checks(device)
    for limit, value in (
        (limits.MAXIMUM_DEVICES, len(design.devices)),
        (limits.MAXIMUM_NEW_DEVICES, sum(not device.today for device in design.devices)),
        (limits.MAXIMUM_CHANGES, design.changes),
        (limits.MAXIMUM_CHANGEOVERS, design.changeovers),
        (limits.MAXIMUM_INVESTMENT, design.investment),
    ):
        if limit.is_set(settings):
            yield Check(limit, "", value, getattr(settings, limit.field), detail=case.currency)


def utility_saving(design: "Design", today: "Design") -> float:
    """Return what a design saves on today's utilities in a year, or 0 if that is only rounding."""
    saved = today.operating_cost - design.operating_cost
    return saved if abs(saved) > RELATIVE_TOLERANCE * abs(today.operating_cost) else 0.0


def payback(design: "Design", today: "Design") -> float | None:
    """Return the years in which the saving on utilities repays the investment, without interest; None if never."""
    saved = utility_saving(design, today)
    return design.investment / saved if saved > 0 else None


def payback_fault(design: "Design", today: "Design | None") -> str | None:
    """Say how a design breaks Maximum payback, or None if it keeps it. A design that buys nothing always does."""
    most = design.case.settings.max_payback
    if most == math.inf or not design.investment:
        return None
    if not today:
        return "Maximum payback cannot be kept, since no way was found to run the plant as it is, so no saving is known"
    if (years := payback(design, today)) is None:
        return f"the design saves nothing on utilities, so it never pays back, and Maximum payback is {most:,.3g} years"
    check = Check(limits.MAXIMUM_PAYBACK, "", years, most)
    return None if check.is_kept else check.message(design.case)


class Reading(NamedTuple):
    """How near a design comes to a limit at its worst, in the unit that the label names."""

    label: str
    allowed: float
    reached: float
    where: str | None
    is_kept: bool


def readings(design: "Design", today: "Design | None" = None) -> Iterator[Reading]:
    """Yield a reading for each limit that the case sets. Maximum payback needs today's plant."""
    case = design.case
    checks = [(check, "") for check in hardware_checks(design)]
    if today and (years := payback(design, today)) is not None:
        checks.append((Check(limits.MAXIMUM_PAYBACK, "", years, case.settings.max_payback), ""))
    shown = {*limits.limits_in_force(case), limits.MINIMUM_DUTY, limits.T_LIMIT}
    for rated in design.networks:
        checks += [(check, f" in {rated.period.name}") for check in network_checks(rated) if check.limit in shown]
    groups: dict[tuple[limits.Limit, str], list[tuple[Check, str]]] = defaultdict(list)
    for check, period in checks:
        if check.limit is limits.MINIMUM_DUTY:
            groups[check.limit, f"{check.subject}-{check.detail}"].append((check, period))
        elif check.limit in shown:
            groups[check.limit, str(check.detail) if check.limit is limits.T_LIMIT else ""].append((check, period))
    for (limit, subject), group in groups.items():
        check, period = max(group, key=lambda item: item[0].excess)
        where = f"{subject or check.subject}{period}" or None
        if limit is limits.T_LIMIT:
            label, scale = f"Past T limit ({case.temperature_unit.symbol})", case.temperature_unit.degrees
        else:
            unit = case.currency if limit is limits.MAXIMUM_INVESTMENT else limit.unit
            label, scale = f"{limit.name} ({unit})" if unit else limit.name, 100 if unit == "%" else 1
        yield Reading(label, scale * check.bound, scale * check.value, where, check.is_kept)
