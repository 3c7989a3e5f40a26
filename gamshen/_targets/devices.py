"""Limits on hardware that no design can meet: the counts of devices, their size and shells, and the investment."""

import math
from collections import Counter
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import replace

from .._core.case import Case
from .._core.exchanger import temperature_at
from .._core.fluids import Fluid, Stream, Utility
from .._core.heat_transfer import correction_factor
from .._core.limits import (
    MAXIMUM_AREA,
    MAXIMUM_CHANGES,
    MAXIMUM_NEW_DEVICES,
    MAXIMUM_SHELL_AREA,
    MAXIMUM_SHELLS,
    limits_in_force,
)
from .._core.lists import listed
from .limits import AREA_SLACK, flux
from .phrases import Cause, names
from .reach import SLACK, Reach

# The limits on one device's size, each with how a message gives it.
_SIZES = {
    MAXIMUM_AREA: "a Maximum area of {:g} m2",
    MAXIMUM_SHELLS: "Maximum shells of {}",
    MAXIMUM_SHELL_AREA: "a Maximum shell area of {:g} m2",
}


def shell_sizes(side: Reach) -> Iterator[Cause]:
    """Find the streams that could only be served by a device smaller than Minimum area."""
    settings = side.case.settings
    largest = (settings.max_shells or math.inf) * settings.max_shell_area
    if side.case.existing or largest >= settings.min_area * (1 - AREA_SLACK):
        return
    if stuck := [s for s in side.streams if all(_has_shells(side, s, partner) for partner in side.partners(s))]:
        yield Cause(
            f"Maximum shells and Maximum shell area allow a device {largest:g} m2, which is under the Minimum area of "
            f"{settings.min_area:g} m2, so none can be bought for {names(stuck)}.",
            "Change one of the three.",
        )


def device_counts(case: Case, sides: Sequence[Reach]) -> Iterator[Cause]:
    settings = case.settings
    if (settings.max_devices, settings.max_new_devices, settings.max_changes) == (None, None, None):
        return
    fewest, why = max(_devices_needed(case, sides), key=lambda need: need[0])
    if settings.max_devices is not None and fewest > settings.max_devices:
        yield Cause(f"Maximum devices is {settings.max_devices}, but {why}.", "Raise it.")
    bare = _without_device(case, sides)
    for limit in (MAXIMUM_NEW_DEVICES, MAXIMUM_CHANGES):
        if not limit.is_set(settings):
            continue
        most = getattr(settings, limit.field)
        start = f"{limit.name} is {most}"
        if fewest > len(case.existing) + most:
            yield Cause(f"{start} and the count of existing devices {len(case.existing)}, but {why}.", "Raise it.")
        elif len(bare) > most and (limit is MAXIMUM_CHANGES or settings.move_cost is None):
            yield Cause(f"{start}, but no existing device serves {names(bare)}, and each needs one.", "Raise it.")


def investment(case: Case, sides: Sequence[Reach]) -> Iterator[Cause]:
    """Hold Maximum investment against the devices that have to be bought or moved, and against the lower bound."""
    settings = case.settings
    if settings.max_investment == math.inf:
        return
    from .lower_bound import least_device_costs, lower_bound

    _, cheapest = least_device_costs(case)
    new = max(count for count, _ in _devices_needed(case, sides)) - len(case.existing)
    change = cheapest if settings.move_cost is None else min(cheapest, settings.move_cost)
    least = max(new * cheapest, len(_without_device(case, sides)) * change)
    if not case.existing:
        least = max(least, lower_bound(replace(case, settings=replace(settings, annual_factor=1.0))).capital_cost)
    if least * (1 - AREA_SLACK) > settings.max_investment:
        yield Cause(
            f"Maximum investment is {settings.max_investment:,.0f} {case.currency}, but the devices that the streams "
            f"need cost at least {least:,.0f} {case.currency}.",
            "Raise it.",
        )


def _without_device(case: Case, sides: Sequence[Reach]) -> list[Stream]:
    """Return the most streams, of one side in one period, that no existing device serves."""
    piped = {name for device in case.existing for pair in device.pairs for name in pair}
    return max(([stream for stream in side.streams if stream.name not in piped] for side in sides), key=len)


def _devices_needed(case: Case, sides: Sequence[Reach]) -> Iterator[tuple[int, str]]:
    """Yield counts that no design can go under, each with its reason."""
    from .unit_count import fewest_units

    for period in case.periods:
        count = fewest_units(period)
        yield count, f"the streams of {period.name} need at least {count}"
    for is_hot in (False, True):
        yield from _unshared(case, [side for side in sides if side.is_hot == is_hot])
    # An existing device may be larger than any that can be bought, and may have any correction factor.
    if not case.existing:
        for side in sides:
            yield from _too_large(side)


def _too_large(side: Reach) -> Iterator[tuple[int, str]]:
    """Count the devices for streams that one device of the largest size, or with the most shells, cannot serve."""
    settings, start = side.case.settings, f"{side.period.name} needs at least"
    limits = [limit for limit in limits_in_force(side.case) if limit in _SIZES]
    if not limits:
        return
    held = listed([_SIZES[limit].format(getattr(settings, limit.field)) for limit in limits])
    counts = {stream: _units_for_area(side, stream) for stream in side.streams}
    count = sum(counts.values())
    yield count, f"{start} {count} at {held}{', with the Area margin' if settings.area_margin else ''}"
    if crossed := [stream for stream, own in counts.items() if own == 1 and _needs_two(side, stream)]:
        count += len(crossed)
        why = f"one device cannot serve {names(crossed)} within the Minimum correction factor"
        yield count, f"{start} {count} at {held}: {why}"


def _unshared(case: Case, sides: Sequence[Reach]) -> Iterator[tuple[int, str]]:
    """Count the devices for the hot streams of all periods, or the cold ones, where they cannot freely share."""
    # An existing device that changes its match today may keep all the classes and matches that it has.
    switching = sum(max(0, len({unit.match for unit in device.piping if unit}) - 1) for device in case.existing)
    groups = {
        "a Dedicated stream shares none": lambda stream: stream.dedicated and stream.name,
        "one side of a device carries one Class, or one Dedicated stream": lambda stream: (
            (stream.dedicated and stream.name, None if switching else stream.service_class)
        ),
    }
    for reason, group in groups.items():
        most = Counter[Hashable]()
        for side in sides:
            most |= Counter(map(group, side.streams))
        yield most.total(), f"at least {most.total()} are needed, since {reason}"
    if (allowed := case.settings.max_changeovers) is not None:
        count = len({stream.name for side in sides for stream in side.streams}) - allowed - switching
        yield (
            count,
            f"at least {count} are needed to serve the streams of all periods with Maximum changeovers of {allowed}",
        )


def _has_shells(side: Reach, stream: Stream, partner: Fluid) -> bool:
    return side.case.exchanger_type(*side.pair(stream, partner)) == "shell and tube"


def _units_for_area(side: Reach, stream: Stream) -> int:
    """Count the fewest devices of the largest size that could carry a stream's duty."""
    settings, most = side.case.settings, 0.0
    for partner in side.partners(stream):
        area, widest = settings.max_area, side.level(partner.t_in - stream.t_in)
        if _has_shells(side, stream, partner):
            area = min(area, (settings.max_shells or math.inf) * settings.max_shell_area)
        most = max(most, area / (1 + settings.area_margin) * flux(side, stream, partner, widest, widest))
        if most >= stream.duty:
            break
    needed = stream.least_duty - SLACK * stream.duty
    return max(1, math.ceil(needed / most * (1 - AREA_SLACK))) if most and needed > 0 else 0


def _needs_two(side: Reach, stream: Stream) -> bool:
    """Whether a unit for the stream's whole duty has too low a correction factor, even with a partner at its best."""
    settings = side.case.settings
    for partner in side.partners(stream):
        if not (settings.max_shells and _has_shells(side, stream, partner)):
            return False
        if isinstance(partner, Utility):
            outlet = partner.t_in if partner.may_stop_short else partner.t_out
        else:
            outlet = partner.t_in + (0.0 if partner.parts else partner.slope * stream.least_duty * (1 - AREA_SLACK))
        own = stream.t_in, temperature_at(stream, max(0.0, stream.least_duty - SLACK * stream.duty))
        ends = (*own, partner.t_in, outlet) if stream.is_hot else (partner.t_in, outlet, *own)
        if correction_factor(*ends, settings.max_shells) > settings.min_correction * (1 - AREA_SLACK):
            return False
    return True
