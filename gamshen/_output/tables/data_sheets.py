"""What a vendor needs to quote for each device."""

from collections.abc import Iterator

from ..._core.design import Design, Device
from ..._core.exchanger import RatedUnit, Side
from ..._core.sizing import in_shell_and_tube
from .operation import UNIT_COLUMNS, side_cells
from .table import Column, Quantity, Table, Value, count, make_table

_OWN_COLUMNS = (
    Column("type", "Type"),
    Column("shells", "Shells", Quantity.COUNT),
    Column("shell_area", "Area of each shell", Quantity.AREA),
    Column("shells_needed", "Shells if shell and tube", Quantity.COUNT),
    Column("sizes", "Sizes it"),
    Column("hot_flow", "Hot flow", Quantity.HEAT_CAPACITY),
    Column("cold_flow", "Cold flow", Quantity.HEAT_CAPACITY),
    Column("utility_flow", "Utility flow", Quantity.FLOW),
    Column("lmtd", "Mean difference", Quantity.DIFFERENCE),
    Column("correction", "F", Quantity.FRACTION),
    Column("spare_area", "Spare area", Quantity.SPARE_AREA),
)
DEVICE_KEYS = ("device", "type", "installed_area", "shells", "shell_area", "shells_needed")
_PROCESS_KEYS = ("period", "sizes", "hot", "cold", "duty", "hot_flow", "cold_flow", "utility_flow")
_THERMAL_KEYS = ("hot_in", "hot_out", "cold_in", "cold_out", "u", "lmtd", "correction", "area", "spare_area")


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
    columns = {column.key: column for column in (*UNIT_COLUMNS, *_OWN_COLUMNS)}
    return make_table(design.case, [columns[key] for key in (*DEVICE_KEYS, *_PROCESS_KEYS, *_THERMAL_KEYS)], rows)


def shells_needed(design: Design) -> dict[str, int | None]:
    """For each counter-current device by name, the shells that it would have as shell and tube."""
    return {device.name: in_shell_and_tube(device).shells for device in design.devices if not device.shells}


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
    return side_cells(unit) | {
        "duty": unit.duty,
        "hot_flow": _heat_capacity_flow(unit, unit.hot),
        "cold_flow": _heat_capacity_flow(unit, unit.cold),
        "utility_flow": unit.mass_flow,
        "u": unit.coefficient,
        "lmtd": unit.mean_difference,
        "correction": unit.correction,
        "area": unit.area,
        "spare_area": max(0.0, device.area - unit.area),
    }


def _heat_capacity_flow(unit: RatedUnit, side: Side) -> float | None:
    """The mean over the unit, of the branch that reaches it. A fluid that keeps one temperature has none."""
    change = abs(side.t_out - side.t_in)
    return unit.duty / change if change else None
