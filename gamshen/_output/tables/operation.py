"""How each period runs on the hardware: units, bypasses, and the work at each change of period."""

from collections.abc import Iterator
from typing import NamedTuple

from ..._core.bypass import Bypass
from ..._core.case import Case, Utility
from ..._core.design import Design, Device, Service
from ..._core.network import Match
from .table import Column, Quantity, Table, Value, make_table

_COLUMNS = (
    Column("period", "Period"),
    Column("device", "Device"),
    Column("status", "Status"),
    Column("kind", "Kind"),
    Column("hot", "Hot"),
    Column("cold", "Cold"),
    Column("stage", "Stage", Quantity.COUNT),
    Column("duty", "Duty", Quantity.POWER),
    Column("area", "Area required", Quantity.AREA),
    Column("installed_area", "Area installed", Quantity.AREA),
    Column("area_used", "Area used", Quantity.SHARE),
    Column("u", "U", Quantity.COEFFICIENT),
    Column("hot_fraction", "Hot fraction", Quantity.FRACTION),
    Column("cold_fraction", "Cold fraction", Quantity.FRACTION),
    Column("hot_in", "Hot in", Quantity.TEMPERATURE),
    Column("hot_out", "Hot out", Quantity.TEMPERATURE),
    Column("hot_mixed", "Hot after mixing", Quantity.TEMPERATURE),
    Column("cold_in", "Cold in", Quantity.TEMPERATURE),
    Column("cold_out", "Cold out", Quantity.TEMPERATURE),
    Column("cold_mixed", "Cold after mixing", Quantity.TEMPERATURE),
    Column("approach", "Approach", Quantity.DIFFERENCE),
    Column("hot_bypass", "Hot bypass", Quantity.SHARE),
    Column("hot_bypass_approach", "Approach with hot bypass", Quantity.DIFFERENCE),
    Column("cold_bypass", "or cold bypass", Quantity.SHARE),
    Column("cold_bypass_approach", "Approach with cold bypass", Quantity.DIFFERENCE),
    Column("warning", "Bypass warning"),
    Column("repipe", "Re-pipe first"),
    Column("clean", "Clean first"),
)
_BYPASS_KEYS = ("hot_bypass", "hot_bypass_approach", "cold_bypass", "cold_bypass_approach")
_OPERATION_ONLY = ("status", *_BYPASS_KEYS, "warning", "repipe", "clean")
_UNITS_ONLY = ("kind", "area", "installed_area", "u", "hot_fraction", "cold_fraction", "hot_mixed", "cold_mixed")
_CHANGE_COLUMNS = (
    Column("from", "From"),
    Column("to", "To"),
    Column("device", "Device"),
    Column("last", "Re-pipe from"),
    Column("next", "Re-pipe to"),
    Column("clean", "Clean"),
)
# Less than these, in area and in K, does not show in the figures, and earns no remark.
_LEAST_OVERSIZE = 5e-4
_LEAST_SHORTFALL = 5e-3


class Line(NamedTuple):
    """A row of the paper's Table 2."""

    key: str
    meaning: str
    symbol: str
    quantity: Quantity


LINES = (
    Line("device", "Device", "", Quantity.COUNT),
    Line("installed_area", "Area installed", "As", Quantity.AREA),
    Line("area", "Area required", "area(i,j,k)", Quantity.AREA),
    Line("area_used", "Area used", "area(i,j,k)/As", Quantity.SHARE),
    Line("duty", "Duty", "q(i,j,k)", Quantity.POWER),
    Line("hot_fraction", "Hot fraction", "rh(i,j,k)", Quantity.FRACTION),
    Line("cold_fraction", "Cold fraction", "rc(i,j,k)", Quantity.FRACTION),
    Line("hot_in", "Hot in", "th(i,k)", Quantity.TEMPERATURE),
    Line("hot_mixed", "Hot after mixing", "th(i,k+1)", Quantity.TEMPERATURE),
    Line("hot_out", "Hot out", "ths(i,j,k)", Quantity.TEMPERATURE),
    Line("cold_in", "Cold in", "tc(j,k+1)", Quantity.TEMPERATURE),
    Line("cold_mixed", "Cold after mixing", "tc(j,k)", Quantity.TEMPERATURE),
    Line("cold_out", "Cold out", "tcs(i,j,k)", Quantity.TEMPERATURE),
)


class Changeover(NamedTuple):
    """A device's move from one match to another."""

    last: Match
    next: Match

    @property
    def clean(self) -> str | None:
        """The sides whose fluid changes."""
        sides = {(True, True): "both sides", (True, False): "hot side", (False, True): "cold side"}
        return sides.get((self.last.hot != self.next.hot, self.last.cold != self.next.cold))


def changeover(device: Device, p: int) -> Changeover | None:
    """Compare period `p` with the device's last service. The periods come round in order, year after year."""
    unit = device.units[p]
    earlier = (device.units[p - back] for back in range(1, len(device.units)))
    last = next(filter(None, earlier), None)
    return Changeover(last.match, unit.match) if unit and last and unit.match != last.match else None


def match_label(match: Match) -> str:
    return f"({match.hot}, {match.cold}, {match.stage})"


def bypasses(service: Service) -> dict[str, Bypass]:
    """The bypasses that could hold the duty, by side."""
    options = {"hot": service.hot_bypass, "cold": service.cold_bypass}
    return {side: bypass for side, bypass in options.items() if bypass}


def is_oversized(service: Service) -> bool:
    return service.device.area > service.unit.area * (1 + _LEAST_OVERSIZE)


def least_approach(case: Case) -> float:
    """An approach under this, in K, is flagged."""
    return case.settings.emat - _LEAST_SHORTFALL


def _tight_sides(case: Case, service: Service) -> list[str]:
    least = least_approach(case)
    return [side for side, bypass in bypasses(service).items() if bypass.approach < least]


def tight_services(design: Design) -> Iterator[Service]:
    """The services in which every possible bypass takes the approach under EMAT."""
    for services in design.services:
        yield from (s for s in services if 0 < len(_tight_sides(design.case, s)) == len(bypasses(s)))


def _warning(case: Case, service: Service) -> str | None:
    if is_oversized(service) and not bypasses(service):
        has_utility = any(isinstance(side.fluid, Utility) for side in (service.unit.hot, service.unit.cold))
        return "throttle the utility" if has_utility else "flood part of the area"
    tight = _tight_sides(case, service)
    return f"{'both' if len(tight) > 1 else tight[0]} under EMAT" if tight else None


def unit_row(service: Service) -> dict[str, Value]:
    """A unit's figures by column key, with temperatures in kelvin."""
    unit, device = service.unit, service.device
    row: dict[str, Value] = {
        "device": device.name,
        "kind": unit.kind,
        "stage": unit.match.stage,
        "duty": unit.duty,
        "area": unit.area,
        "installed_area": device.area,
        "area_used": unit.area / device.area,
        "u": unit.coefficient,
        "approach": unit.approach,
    }
    for name, side in (("hot", unit.hot), ("cold", unit.cold)):
        row[name] = side.fluid.name
        row[f"{name}_fraction"] = side.fraction
        row[f"{name}_in"], row[f"{name}_out"], row[f"{name}_mixed"] = side.t_in, side.t_out, side.t_mixed
    return row


def unit_table(design: Design) -> Table:
    """One row for each unit of each period."""
    rows = (
        unit_row(service) | {"period": period.name}
        for period, services in zip(design.case.periods, design.services, strict=True)
        for service in services
    )
    return make_table(design.case, [c for c in _COLUMNS if c.key not in _OPERATION_ONLY], rows)


def operation_table(design: Design) -> Table:
    """One row for each device in each period, idle or not."""
    rows = []
    for p, (period, services) in enumerate(zip(design.case.periods, design.services, strict=True)):
        running = {service.device.name: _running(design.case, service) for service in services}
        for device in design.devices:
            work = changeover(device, p)
            row = running.get(device.name, {"device": device.name, "status": "idle"})
            rows.append(row | {"period": period.name, "repipe": bool(work), "clean": work.clean if work else None})
    return make_table(design.case, [c for c in _COLUMNS if c.key not in _UNITS_ONLY], rows)


def _running(case: Case, service: Service) -> dict[str, Value]:
    row = unit_row(service)
    row["status"] = "oversized" if is_oversized(service) else "full"
    row["warning"] = _warning(case, service)
    for side, bypass in bypasses(service).items():
        row[f"{side}_bypass"], row[f"{side}_bypass_approach"] = bypass.fraction, bypass.approach
    return row


def change_table(design: Design) -> Table:
    """For each change of period, a row for each device to re-pipe, or one row that says there is none."""
    periods = design.case.periods
    rows = []
    for p in [*range(1, len(periods)), 0] if len(periods) > 1 else []:
        jobs: list[dict[str, Value]] = [
            {"device": d.name, "last": match_label(work.last), "next": match_label(work.next), "clean": work.clean}
            for d in design.devices
            if (work := changeover(d, p))
        ]
        rows += [job | {"from": periods[p - 1].name, "to": periods[p].name} for job in jobs or [{"device": "none"}]]
    return make_table(design.case, _CHANGE_COLUMNS, rows)
