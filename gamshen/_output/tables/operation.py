"""How each period runs on the hardware: units, bypasses, and the work at each change of period."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import NamedTuple

from ..._core.bypass import Bypass
from ..._core.design import Design, Device, Service
from ..._core.exchanger import RatedUnit
from ..._core.fluids import Stream
from ..._core.network import Match
from ..._targets.cross_pinch import cross_pinch
from .table import Column, Quantity, Table, Value, make_table

# A device that is piped for no match in a period. One that is piped, but has no duty, is on standby.
OUT_OF_SERVICE = "out of service"
_NOT_PIPED = "idle"  # the same, as the status that programs find in `Result.operation`

UNIT_COLUMNS = (
    Column("period", "Period"),
    Column("device", "Device"),
    Column("status", "Status"),
    Column("kind", "Kind"),
    Column("hot", "Hot"),
    Column("cold", "Cold"),
    Column("stage", "Stage", Quantity.COUNT),
    Column("hot_branch", "Hot branch"),
    Column("cold_branch", "Cold branch"),
    Column("duty", "Duty", Quantity.POWER),
    Column("cross_pinch", "Across the pinch", Quantity.POWER),
    Column("utility_span", "Utility span", Quantity.FRACTION),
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
    Column("least_approach", "Approach required", Quantity.DIFFERENCE),
    Column("hot_bypass", "Hot bypass", Quantity.SHARE),
    Column("hot_bypass_approach", "Approach with hot bypass", Quantity.DIFFERENCE),
    Column("cold_bypass", "or cold bypass", Quantity.SHARE),
    Column("cold_bypass_approach", "Approach with cold bypass", Quantity.DIFFERENCE),
    Column("control", "Advised control"),
    Column("load", "Of its largest duty", Quantity.SHARE),
    Column("warning", "Bypass warning"),
    Column("repipe", "Re-pipe first"),
    Column("clean", "Clean first"),
    Column("tight", "Sides whose bypass goes under the approach required"),
)
_BYPASS_KEYS = ("hot_bypass", "hot_bypass_approach", "cold_bypass", "cold_bypass_approach")
_OPERATION_ONLY = ("status", *_BYPASS_KEYS, "control", "load", "warning", "repipe", "clean", "tight")
_UNITS_ONLY = ("kind", "area", "installed_area", "u", "hot_fraction", "cold_fraction", "hot_mixed", "cold_mixed")
_CHANGE_COLUMNS = (
    Column("from", "From"),
    Column("to", "To"),
    Column("device", "Device"),
    Column("last", "Re-pipe from"),
    Column("next", "Re-pipe to"),
    Column("clean", "Clean"),
)
# Less than this, in K, does not show in the figures, and earns no remark.
LEAST_SHORTFALL = 5e-3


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
# The paper has none of these. Each is shown only where some unit has it.
FURTHER_LINES = (
    Line("shells", "Shells", "", Quantity.COUNT),
    Line("correction", "Correction factor", "F", Quantity.FRACTION),
    Line("hot_branch", "Hot branch", "", Quantity.COUNT),
    Line("cold_branch", "Cold branch", "", Quantity.COUNT),
    Line("utility_span", "Utility span", "", Quantity.FRACTION),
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
    """Compare period `p` with how the device was last piped. The periods come round in order, year after year."""
    unit = device.piping[p]
    if not unit or len(device.matches) == 1:
        return None
    last = next(filter(None, (device.piping[p - back] for back in range(1, len(device.piping)))))
    return Changeover(last.match, unit.match) if unit.match != last.match else None


def match_label(match: Match) -> str:
    return f"({match.hot}, {match.cold}, {match.stage})"


def bypasses(service: Service) -> dict[str, Bypass]:
    """The bypasses that may be used to hold the duty, by side. A heater has none, because it is throttled."""
    return {} if service.unit.kind == "heater" else _possible_bypasses(service)


def _possible_bypasses(service: Service) -> dict[str, Bypass]:
    options = {"hot": service.hot_bypass, "cold": service.cold_bypass}
    return {side: bypass for side, bypass in options.items() if bypass}


def heater_loads(design: Design) -> dict[tuple[str, int], float]:
    """Each heater's duty as a share of the largest that its device has as a heater, by device and period."""
    loads: dict[tuple[str, int], float] = {}
    for device in design.devices:
        duties = {p: unit.duty for p, unit in enumerate(device.units) if unit and unit.kind == "heater"}
        largest = max(duties.values(), default=0.0)
        loads |= {(device.name, p): duty / largest for p, duty in duties.items()}
    return loads


def approach_limit(design: Design) -> str:
    """What to call the approach that units have to keep."""
    emat = design.case.settings.emat
    units = (unit for network in design.networks for unit in network.units)
    return "EMAT" if all(part.least_approach == emat for unit in units for part in unit.slices) else "the limit"


def _tight_sides(service: Service) -> list[str]:
    return [side for side, bypass in bypasses(service).items() if bypass.margin < -LEAST_SHORTFALL]


def _sides_past_limit(service: Service) -> list[str]:
    return [side for side, bypass in bypasses(service).items() if not bypass.keeps_limit]


def services_past_limit(design: Design) -> Iterator[Service]:
    """The services in which every possible bypass takes the flow left in the device past its T limit."""
    for services in design.services:
        yield from (s for s in services if 0 < len(_sides_past_limit(s)) == len(bypasses(s)))


def tight_services(design: Design) -> Iterator[Service]:
    """The services in which every possible bypass takes the approach under its limit."""
    for services in design.services:
        yield from (s for s in services if 0 < len(_tight_sides(s)) == len(bypasses(s)))


def _turndown(service: Service) -> str:
    """How to hold the duty of an oversized device for which no bypass is known."""
    unit = service.unit
    if unit.utility:
        return "throttle the utility"
    is_sensible = any(isinstance(s.fluid, Stream) and not s.fluid.is_isothermal for s in (unit.hot, unit.cold))
    return "a bypass takes the stream past its known curve" if is_sensible else "flood part of the area"


def unit_row(service: Service) -> dict[str, Value]:
    """A unit's figures by column key, with temperatures in kelvin."""
    unit, device = service.unit, service.device
    return side_cells(unit) | {
        "device": device.name,
        "kind": unit.kind,
        "stage": unit.match.stage,
        "duty": unit.duty,
        "area": unit.area,
        "installed_area": device.area,
        "area_used": unit.area / device.area,
        "u": unit.coefficient,
        "shells": device.shells,
        "correction": unit.correction if device.shells else None,
        "approach": unit.approach,
        "least_approach": unit.tightest.least_approach,
        "utility_span": unit.utility_span if unit.utility and unit.utility.may_stop_short else None,
    }


def side_cells(unit: RatedUnit) -> dict[str, Value]:
    row: dict[str, Value] = {}
    for name, side in (("hot", unit.hot), ("cold", unit.cold)):
        row[name], row[f"{name}_fraction"], row[f"{name}_branch"] = side.fluid.name, side.fraction, side.branch
        row[f"{name}_in"], row[f"{name}_out"], row[f"{name}_mixed"] = side.t_in, side.t_out, side.t_mixed
    return row


def _unit_rows(design: Design, p: int) -> Iterator[tuple[Service, dict[str, Value]]]:
    network = design.networks[p]
    for service, across in zip(design.services[p], cross_pinch(design.case, network).units, strict=True):
        yield service, unit_row(service) | {"period": network.period.name, "cross_pinch": across}


def unit_table(design: Design) -> Table:
    """One row for each unit of each period."""
    rows = (row for p in range(len(design.networks)) for _, row in _unit_rows(design, p))
    return make_table(design.case, [c for c in UNIT_COLUMNS if c.key not in _OPERATION_ONLY], rows)


def operation_table(design: Design) -> Table:
    """One row for each device in each period, in use or not. The rows also hold `tight`, which is not a column."""
    columns = [column for column in UNIT_COLUMNS if column.key not in _UNITS_ONLY]
    return make_table(design.case, columns, _operation_rows(design)).without("tight")


def advice_table(design: Design) -> Table:
    """The operation as the workbook shows it: with no bypass for a heater, and without columns that say nothing."""
    table = operation_table(design)
    table = replace(table, rows=tuple(map(_as_advice, table.rows)))
    table = table.without_empty("hot_branch", "cold_branch", "utility_span", "load")
    if approach_limit(design) == "EMAT":
        table = table.without("least_approach")
    return table.without("repipe", "clean") if len(design.networks) == 1 else table


def _as_advice(row: Mapping[str, Value]) -> Mapping[str, Value]:
    if row["status"] == _NOT_PIPED:
        return {**row, "status": OUT_OF_SERVICE}
    return {**row, **dict.fromkeys(_BYPASS_KEYS)} if row["control"] == "throttle" else row


def _operation_rows(design: Design) -> Iterator[dict[str, Value]]:
    limit, loads = approach_limit(design), heater_loads(design)
    for p, period in enumerate(design.case.periods):
        running = {service.device.name: row | _running(service, limit) for service, row in _unit_rows(design, p)}
        for device in design.devices:
            row, work = running.get(device.name) or _resting(device, p), changeover(device, p)
            row["load"] = loads.get((device.name, p))
            yield row | {"period": period.name, "repipe": bool(work), "clean": work.clean if work else None}


def _running(service: Service, limit: str) -> dict[str, Value]:
    row: dict[str, Value] = {"status": "oversized" if service.is_oversized else "full", "control": service.control}
    options, warnings = _possible_bypasses(service), []
    for side, bypass in options.items():
        row[f"{side}_bypass"], row[f"{side}_bypass_approach"] = bypass.fraction, bypass.approach
    if tight := _tight_sides(service):
        row["tight"] = " ".join(tight)
        warnings.append(f"{'both' if len(tight) > 1 else tight[0]} under {limit}")
    if past := _sides_past_limit(service):
        warnings.append(f"{'both' if len(past) > 1 else past[0]} past T limit")
    if service.is_oversized and not options:
        warnings.append(_turndown(service))
    return row | {"warning": "; ".join(warnings) or None}


def _resting(device: Device, p: int) -> dict[str, Value]:
    if not (unit := device.piping[p]):
        return {"device": device.name, "status": _NOT_PIPED}
    branches: dict[str, Value] = {"hot_branch": unit.hot_branch, "cold_branch": unit.cold_branch}
    return {"device": device.name, "status": "standby", **unit.match._asdict(), **branches, "duty": 0.0}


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
