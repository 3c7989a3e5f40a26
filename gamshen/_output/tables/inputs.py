"""A case as it was read, for `check`. A column that nothing fills is left out."""

import math
from collections.abc import Iterator

from ..._core.case import NO_RULE, Case, Period
from ..._core.fluids import Fluid, OwnLaw, Segment, Stream, Utility
from .table import Column, Quantity, Table, Value, make_table

_Row = dict[str, Value]

_FLUID_COLUMNS = (
    Column("name", "Name"),
    Column("type", "Type"),
    Column("t_in", "T in", Quantity.TEMPERATURE),
    Column("t_out", "T out", Quantity.TEMPERATURE),
    Column("f", "F", Quantity.HEAT_CAPACITY),
    Column("duty", "Duty", Quantity.POWER),
    Column("h", "h", Quantity.COEFFICIENT),
    Column("contribution", "dT", Quantity.DIFFERENCE),
    Column("price", "Price", Quantity.PRICE),
    Column("zone", "Zone"),
    Column("also", "Also"),
)
_PAIR = Column("hot", "Hot"), Column("cold", "Cold")
_MATCH_COLUMNS = (
    *_PAIR,
    Column("u", "U", Quantity.COEFFICIENT),
    Column("allowed", "Allowed"),
    Column("approach", "Minimum approach", Quantity.DIFFERENCE),
    Column("min_duty", "Minimum duty", Quantity.POWER),
    Column("law", "Own cost law"),
    Column("exchanger_type", "Exchanger type"),
)
_EXISTING_COLUMNS = (
    Column("device", "Device"),
    Column("area", "Area", Quantity.AREA),
    Column("shells", "Shells", Quantity.COUNT),
    *_PAIR,
    Column("stage", "Stage", Quantity.COUNT),
    Column("hot_branch", "Hot branch"),
    Column("cold_branch", "Cold branch"),
    Column("u", "U", Quantity.COEFFICIENT),
    Column("locked", "Locked"),
    Column("period", "Period"),
)
_UNCERTAINTY_COLUMNS = tuple(
    Column(title.lower(), title) for title in ("Stream", "Figure", "Down", "Up", "Period", "Group")
)


def fluid_table(case: Case, period: Period) -> Table:
    """A row for each segment of each stream, and for each utility."""
    rows = [row for stream in period.streams for row in _stream_rows(case, stream)]
    rows += (_utility_row(case, utility) for utility in period.utilities)
    return make_table(case, _FLUID_COLUMNS, rows).without_empty()


def other_tables(case: Case) -> Iterator[tuple[str, Table]]:
    """With their titles, those that have rows."""
    for title, columns, rows in (
        ("Matches", _MATCH_COLUMNS, _match_rows(case)),
        ("Existing", _EXISTING_COLUMNS, _existing_rows(case)),
        ("Uncertainty", _UNCERTAINTY_COLUMNS, _uncertainty_rows(case)),
    ):
        if (table := make_table(case, columns, rows)).rows:
            yield title, table.without_empty()


def _segment_row(segment: Segment, *remarks: str | bool | None) -> _Row:
    fouling = segment.fouling > 0 and f"fouling {segment.fouling / 1000:.6g} m2K/W"
    also = ", ".join(remark for remark in (*remarks, fouling) if isinstance(remark, str)) or None
    figures: _Row = {"t_in": segment.t_in, "t_out": segment.t_out, "h": segment.h}
    return figures | {"contribution": segment.contribution, "also": also}


def _stream_rows(case: Case, stream: Stream) -> Iterator[_Row]:
    reach, show = stream.must_reach, case.temperature_unit.show
    remarks = (
        reach is not None and ("soft" if reach == stream.t_in else f"must reach {show(reach)}"),
        stream.dedicated and "dedicated",
        stream.t_limit is not None and f"T limit {show(stream.t_limit)}",
        *_hardware_remarks(stream),
    )
    for n, segment in enumerate(stream.segments):
        row = _segment_row(segment) if n else _segment_row(segment, *remarks) | {"zone": stream.zone}
        row |= {"name": "  then" if n else stream.name, "duty": segment.duty}
        if glide := abs(segment.t_in - segment.t_out):
            yield row | {"type": "hot" if stream.is_hot else "cold", "f": segment.duty / glide}
        else:
            yield row | {"type": "condensing" if stream.is_hot else "boiling"}


def _utility_row(case: Case, utility: Utility) -> _Row:
    row = _segment_row(
        utility.segments[0],
        utility.credit is not None and f"raised for {utility.credit:,.6g} {Quantity.PRICE.unit(case)}",
        utility.max_duty < math.inf and f"at most {utility.max_duty:,.8g} kW",
        utility.flexible and "flexible outlet",
        utility.u is not None and f"U {utility.u:.6g} kW/m2K",
        utility.efficiency != 1 and f"efficiency {100 * utility.efficiency:.6g} %",
        utility.co2 is not None and f"CO2 {utility.co2:.6g} kg/kWh",
        utility.heat_per_mass is not None and f"{utility.heat_per_mass:,.8g} kJ/kg",
        _law(utility.law),
        utility.exchanger_type,
        *_hardware_remarks(utility),
    )
    price = None if math.isnan(utility.price) else utility.price
    return row | {"name": utility.name, "type": f"{'hot' if utility.is_hot else 'cold'} utility", "price": price}


def _hardware_remarks(fluid: Fluid) -> Iterator[str]:
    if fluid.service_class:
        yield f"class {fluid.service_class}"
    if fluid.cost_factor != 1:
        yield f"cost factor {fluid.cost_factor:.6g}"


def _law(law: OwnLaw) -> str | None:
    return ", ".join(f"{name} = {x:,.10g}" for name, x in zip("abc", law, strict=True) if x is not None) or None


def _match_rows(case: Case) -> Iterator[_Row]:
    for pair in dict.fromkeys([*case.match_u, *case.match_rules, *sorted(case.forbidden)]):
        rule = case.match_rules.get(pair, NO_RULE)
        row: _Row = {"hot": pair[0], "cold": pair[1], "u": case.match_u.get(pair), "law": _law(rule.law)}
        yield row | {
            "allowed": pair not in case.forbidden,
            "approach": rule.approach,
            "min_duty": rule.min_duty or None,
            "exchanger_type": rule.exchanger_type,
        }


def _existing_rows(case: Case) -> Iterator[_Row]:
    for device in case.existing:
        row: _Row = {"device": device.name, "area": device.area, "u": device.u, "locked": device.locked or None}
        row["shells"] = case.shells_today(device)
        names = [period.name for period in case.periods] if len(set(device.piping)) > 1 else [None]
        for period, unit in zip(names, device.piping, strict=False):
            if unit:
                branches = {"hot_branch": unit.hot_branch, "cold_branch": unit.cold_branch}
                yield {**row, **unit.match._asdict(), **branches, "period": period}


def _uncertainty_rows(case: Case) -> Iterator[_Row]:
    for drift in case.uncertainty:
        unit = {"T in": "K", "F": Quantity.HEAT_CAPACITY.unit(case), "h": Quantity.COEFFICIENT.unit(case)}[drift.figure]
        down, up = (f"{100 * x.size:.6g} %" if x.is_share else f"{x.size:.6g} {unit}" for x in (drift.down, drift.up))
        row: _Row = {"stream": drift.stream, "figure": drift.figure, "down": down, "up": up}
        yield row | {"period": drift.period, "group": drift.group}
