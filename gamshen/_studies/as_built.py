"""Running a design's hardware under a case that it was not designed for, with its purchase still counted."""

import math
from dataclasses import replace

from .._core.case import Case
from .._core.design import Design, assemble
from .._core.hardware import Device, piped_pairs, sharing_key, sharing_obstacle, size_today
from .._core.sizing import size_device
from .._errors import InfeasibleError
from .._search.fixed.layout import Layout
from .._search.fixed.proof import cannot_run
from .._search.operating import IsOver, never
from .operate import run_existing


def run_as_built(design: Design, case: Case, is_over: IsOver = never) -> Design:
    """The same devices, piped as they are, run at their cheapest. `case` has the same periods as the design's own.

    What the design buys is bought in the answer too, at this case's prices, and keeps its rules for new devices.
    Once `is_over`, only the nearest optimum of the duties is sought.
    Raises InfeasibleError with the reasons if no way to run the hardware is found.
    """
    devices = _on_site(design, case)
    installed = _installed(design, case, devices)
    try:
        running = run_existing(installed, timesharing=design.timesharing, start=design, is_over=is_over)
    except InfeasibleError as error:
        margin = ["The Area margin of a new device is kept in reserve."] if case.settings.area_margin else []
        raise type(error)(*error.problems, *margin) from None
    networks, assignment = [rated.network for rated in running.networks], [list(own) for own in running.assignment]
    # A device is still there, and paid for, if its stream is now off in every period.
    in_use = {device.name for device in running.devices}
    for device in (device for device in installed.existing if device.name not in in_use):
        p, unit = next((p, unit) for p, unit in enumerate(device.piping) if unit)
        networks[p] = replace(networks[p], standby=(*networks[p].standby, unit))
        assignment[p].append(device.name)
    found = assemble(
        case,
        networks,
        assignment,
        timesharing=design.timesharing,
        areas={device.name: device.area for device in devices},
        shells={device.name: device.shells for device in devices if device.shells},
        moved=[device.name for device in devices if device.moved],
    )
    broken = [f"in {rated.period.name}, {fault.message}" for rated in found.networks for fault in rated.violations]
    if not found.is_sound:
        raise InfeasibleError(*(f"It breaks a limit: {text}." for text in (*broken, *found.faults)))
    return found


def is_ruled_out(design: Design, case: Case, most_capital: float = math.inf) -> bool:
    """A quick proof that `run_as_built` would fail, or would give a capital cost above `most_capital`."""
    try:
        devices = _on_site(design, case)
    except InfeasibleError:
        return True
    if case.settings.annual_factor * sum(device.investment for device in devices) > most_capital:
        return True
    installed = _installed(design, case, devices)
    return any(cannot_run(Layout(installed.in_period(p))) for p in range(len(case.periods)))


def _on_site(design: Design, case: Case) -> tuple[Device, ...]:
    """The design's devices at this case's prices, with no duties yet. Raises InfeasibleError if it allows one no more.

    An existing device is as large as this case has it, with the area and the shells that the design adds to it.
    """
    existing, idle = {device.name: device for device in case.existing}, [None] * len(case.periods)
    if misfits := [f"{device.name} {words}." for device in design.devices if (words := _misfit(device, case))]:
        raise InfeasibleError(*misfits)
    devices = []
    for device in design.devices:
        today, area, shells = existing.get(device.name), device.area, device.shells
        before, now = size_today(design.case, device.today), size_today(case, today)
        if now != before:
            area = now.area + device.added_area
            shells = now.shells and now.shells + (shells or 0) - (before.shells or 0)
        devices.append(
            size_device(case, device.name, idle, device.piping, today, moved=device.moved, area=area, shells=shells)
        )
    return tuple(devices)


def _installed(design: Design, case: Case, devices: tuple[Device, ...]) -> Case:
    """The case once these devices are there. A new one keeps the rules for new devices, and its margin in reserve."""
    built, new = replace(design, case=case, devices=devices).as_installed(), {d.name for d in devices if not d.today}
    usable = 1 / (1 + case.settings.area_margin)
    existing = (replace(d, area=usable * d.area, is_planned=True) if d.name in new else d for d in built.existing)
    return replace(built, existing=tuple(existing))


def _misfit(device: Device, case: Case) -> str | None:
    """Why a new device could not be bought for its matches under this case, in words that follow its name."""
    if device.today:
        return None
    keys = [sharing_key(case, *pair) for pair in piped_pairs(case, device.piping)]
    own_type = "shell and tube" if device.shells else "counter-current"
    if other := next((key.exchanger_type for key in keys if key.exchanger_type != own_type), None):
        return f"is {own_type}, and its Exchanger type is now {other}"
    if len({key.law for key in keys}) > 1:
        return "would serve matches that have different cost laws"
    return next(filter(None, (sharing_obstacle(keys[0], key) for key in keys)), None)
