"""What a vendor needs to quote for each device."""

from collections.abc import Iterator

from ..._core.design import Design, Device
from ..._core.exchanger import RatedUnit, Side
from .table import Column, Quantity, Table, Value, count, make_table

_DEVICE_COLUMNS = (
    Column("device", "Device"),
    Column("type", "Type"),
    Column("installed_area", "Area installed", Quantity.AREA),
    Column("shells", "Shells", Quantity.COUNT),
    Column("shell_area", "Area of each shell", Quantity.AREA),
    Column("shells_needed", "Shells if shell and tube", Quantity.COUNT),
)
SERVICE_COLUMNS = (
    Column("period", "Period"),
    Column("sizes", "Sizes it"),
    Column("hot", "Hot"),
    Column("cold", "Cold"),
    Column("duty", "Duty", Quantity.POWER),
    Column("hot_flow", "Hot flow", Quantity.HEAT_CAPACITY),
    Column("cold_flow", "Cold flow", Quantity.HEAT_CAPACITY),
    Column("utility_flow", "Utility flow", Quantity.FLOW),
    Column("hot_in", "Hot in", Quantity.TEMPERATURE),
    Column("hot_out", "Hot out", Quantity.TEMPERATURE),
    Column("cold_in", "Cold in", Quantity.TEMPERATURE),
    Column("cold_out", "Cold out", Quantity.TEMPERATURE),
    Column("u", "U", Quantity.COEFFICIENT),
    Column("lmtd", "Mean difference", Quantity.DIFFERENCE),
    Column("correction", "F", Quantity.FRACTION),
    Column("area", "Area required", Quantity.AREA),
    Column("spare_area", "Spare area", Quantity.AREA),
)


def data_sheet_table(design: Design, *, sizing_only: bool = False) -> Table:
    """A row for each device in each period in which it has a duty, or only in the period that sizes it.

    A device that is on standby all year has one row, without a period.
    """
    needed = shells_needed(design)
    rows = (
        _device_row(device, needed.get(device.name)) | row
        for device in design.devices
        for row in list(_service_rows(design, device, sizing_only)) or [{"sizes": False}]
    )
    return make_table(design.case, (*_DEVICE_COLUMNS, *SERVICE_COLUMNS), rows)


def shells_needed(design: Design) -> dict[str, int | None]:
    """For each new counter-current device by name, the shells that it would have as shell and tube."""
    other = design.as_shell_and_tube
    plain = {device.name for device in design.devices if not device.shells and not device.today}
    return {device.name: device.shells for device in other.devices if device.name in plain} if other else {}


def construction(design: Design, device: Device, needed: int | None) -> str:
    """A device's type and size, in a sentence or two. It would have `needed` shells as shell and tube."""
    area = Quantity.AREA.phrase(device.area, design.case)
    if device.shells:
        each = Quantity.AREA.phrase(device.area / device.shells, design.case)
        shells = f"{device.shells} shells in series, of {each} each" if device.shells > 1 else "1 shell"
        return f"Shell and tube, {area} in {shells}."
    return f"Counter-current, {area}." + (
        f" As shell and tube it would need {count(needed, 'shell')}." if needed else ""
    )


def _device_row(device: Device, needed: int | None) -> dict[str, Value]:
    return {
        "device": device.name,
        "type": "shell and tube" if device.shells else "counter-current",
        "installed_area": device.area,
        "shells": device.shells,
        "shell_area": device.area / device.shells if device.shells else None,
        "shells_needed": needed,
    }


def _service_rows(design: Design, device: Device, sizing_only: bool) -> Iterator[dict[str, Value]]:
    sizing = device.sizing_period
    for p, (period, unit) in enumerate(zip(design.case.periods, device.units, strict=True)):
        if unit and (p == sizing or not sizing_only):
            yield {"period": period.name, "sizes": p == sizing, **_service_row(unit, device)}


def _service_row(unit: RatedUnit, device: Device) -> dict[str, Value]:
    row: dict[str, Value] = {
        "duty": unit.duty,
        "utility_flow": unit.mass_flow,
        "u": unit.coefficient,
        "lmtd": unit.mean_difference,
        "correction": unit.correction,
        "area": unit.area,
        "spare_area": max(0.0, device.area - unit.area),
    }
    for name, side in (("hot", unit.hot), ("cold", unit.cold)):
        row[name], row[f"{name}_flow"] = side.fluid.name, _heat_capacity_flow(unit, side)
        row[f"{name}_in"], row[f"{name}_out"] = side.t_in, side.t_out
    return row


def _heat_capacity_flow(unit: RatedUnit, side: Side) -> float | None:
    """The mean over the unit, of the branch that reaches it. A fluid that keeps one temperature has none."""
    change = abs(side.t_out - side.t_in)
    return unit.duty / change if change else None
