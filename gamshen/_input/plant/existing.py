"""The Existing table: the devices that are installed today."""

from collections.abc import Sequence

from ..._core.case import Case, Installed
from ..._core.network import Unit
from ..._schema import EXISTING
from ..._schema.text.words import name_key
from ..figures.numbers import Figures
from ..layout.tables import Record, Table
from .fluids import has_columns
from .names import Names
from .periods import Periods
from .piping import Piping


def read_existing(
    figures: Figures, tables: Sequence[Table], case: Case, periods: Periods, names: Names
) -> tuple[Installed, ...]:
    records = [record for table in tables for record in table.records]
    if not records or not has_columns(figures.messages, tables, ("Device",), ("Area",), ("Hot", "Match")):
        return ()
    piping = Piping(figures, names, case, records)
    devices: dict[str, tuple[str, Record]] = {}
    piped: dict[tuple[str, str], tuple[Unit, Record]] = {}  # by device and period
    for record in records:
        cell, pair = figures.word(record, "Device"), names.pair(record)
        if not cell:
            figures.error(record.address("Device"), "this device has no name. Give it one, or delete the row.")
        if not cell or not pair:
            continue
        name, _ = devices.setdefault(name_key(cell.text), (cell.text, record))
        unit, keys = piping.unit(record, pair), periods.meant_by(figures.word(record, "Period"))
        for key in keys:
            if (other := piped.setdefault((name, key), (unit, record))[1]) is not record:
                remedy = "Rename one or, if it is timeshared, give each row its own Period."
                figures.error(
                    cell, f"{name} is listed twice{periods.during(key)}, here and in row {other.row}. {remedy}"
                )
                break
        _check_pair(figures, case, periods, keys, record, name, unit)
    _check_branches(figures, piped)
    installed = []
    for name, record in devices.values():
        rows = piping.rows_of_device(record)
        if (area := piping.of_device(record, EXISTING["Area"])) is None:
            area = figures.error(record.address("Area"), f"{name} has no area. Fill it in.")
        units = tuple(piped[name, key][0] if (name, key) in piped else None for key in periods.cells)
        installed.append(device := Installed(name, area, units, **figures.attributes(rows, EXISTING.fields, name)))
        if device.shells and device.exchanger_type == "counter-current":
            where = next(row for row in rows if row.cell("Shells")).address("Shells")
            figures.error(where, f"{name} is counter-current, so it has no Shells. Clear this, or change its type.")
    return tuple(installed)


def _check_pair(
    figures: Figures, case: Case, periods: Periods, keys: Sequence[str], record: Record, name: str, unit: Unit
) -> None:
    own = (period for key, period in zip(periods.cells, case.periods, strict=True) if key in keys)
    pairs = [(p.fluid(unit.hot, True), p.fluid(unit.cold, False)) for p in own if p.has_pair(unit.hot, unit.cold)]
    joins = f"{name} joins {unit.hot} and {unit.cold}"
    if not all(case.allows(*pair) for pair in pairs):
        rule = "is forbidden" if (unit.hot, unit.cold) in case.forbidden else "Between zones forbids"
        figures.error(record.address("Hot"), f"{joins}, a pair that {rule}. Allow the pair, or delete this row.")
    elif keys and not pairs:
        figures.warn(record.address("Hot"), f"{joins}, which never run together in this row's periods. It idles.")


def _check_branches(figures: Figures, piped: dict[tuple[str, str], tuple[Unit, Record]]) -> None:
    """Units on one branch are in series, so no two of them share a stage."""
    places: dict[tuple[str, str, str, int], str] = {}
    for (name, period), (unit, record) in piped.items():
        for label, stream, branch in (
            ("Hot branch", unit.hot, unit.hot_branch),
            ("Cold branch", unit.cold, unit.cold_branch),
        ):
            if branch and (other := places.setdefault((period, stream, branch, unit.stage), name)) != name:
                text = (
                    f"{other} and {name} are in series on branch {branch} of {stream}, yet both in stage {unit.stage}."
                )
                figures.error(record.address(label), f"{text} Give them different stages, or different branches.")
