"""Running a design's hardware under a case that it was not designed for, with its purchase still counted."""

from dataclasses import replace

from .._core.case import Case
from .._core.design import Design, assemble
from .._errors import InfeasibleError
from .operate import run_existing


def run_as_built(design: Design, case: Case) -> Design:
    """The same devices, piped as they are, run at their cheapest. `case` has the same periods as the design's own.

    What the design buys is bought in the answer too, at this case's prices, and keeps its rules for new devices.
    Raises InfeasibleError with the reasons if the hardware cannot be run so.
    """
    today = {device.name: device for device in case.existing}
    devices = tuple(replace(device, today=today.get(device.name)) for device in design.devices)
    built = replace(design, case=case, devices=devices).as_installed()
    usable = 1 / (1 + case.settings.area_margin)
    installed = tuple(
        device if device.name in today else replace(device, area=usable * device.area, is_planned=True)
        for device in built.existing
    )
    try:
        running = run_existing(replace(built, existing=installed), timesharing=design.timesharing)
    except InfeasibleError as error:
        margin = ["The Area margin of a new device is kept in reserve."] if usable < 1 else []
        raise InfeasibleError(*error.problems, *margin) from None
    networks, assignment = [rated.network for rated in running.networks], [list(own) for own in running.assignment]
    # A device is still there, and paid for, if its stream is now off in every period.
    in_use = {device.name for device in running.devices}
    for device in (device for device in installed if device.name not in in_use):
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
