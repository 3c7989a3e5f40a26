"""Designs as rows that can be edited, and read back."""

from collections.abc import Iterator, Sequence

from openpyxl import Workbook

from ..._core.design import Design, Device
from ..._core.network import Unit
from ..._core.study import Study
from ..._schema import ALTERNATIVES, FEWER_CHANGEOVERS, NETWORK
from ..._schema.field import Schema
from ..tables.summary import alternative_number, with_fewer_changeovers
from ..tables.table import Quantity, Value
from . import style
from .looks import Look, number_format
from .page import Page
from .period_sheet import in_table_order

_DECIMALS = {
    "Alternative": 0,
    "Changeovers": 0,
    "Stage": 0,
    "Shells": 0,
    "Duty": 3,
    "Hot fraction": 4,
    "Cold fraction": 4,
    "Area": 3,
    "Utility span": 4,
}
_NUMBER_WIDTH = 11

_Row = dict[str, Value]


def add_network_sheets(book: Workbook, study: Study) -> None:
    """Add the design's Network sheet and those of its other designs, and raise the format if they need it."""
    rows = list(_rows(study.design))
    _add_sheet(book, NETWORK, rows)
    if study.alternatives:
        numbered = [row | {"Alternative": alternative_number(d)} for d in study.alternatives for row in _rows(d)]
        _add_sheet(book, ALTERNATIVES, numbered)
    if others := with_fewer_changeovers(study):
        _add_sheet(book, FEWER_CHANGEOVERS, [row | {"Changeovers": d.changeovers} for d in others for row in _rows(d)])
    if study.alternatives or _has_spares(study.design):
        style.require_format(book, 2)


def _has_spares(design: Design) -> bool:
    """Whether the hardware is more than a reader of format 1 would infer from the units' duties.

    That is spare area, two devices on one match, or standby in a device that is timeshared or never works.
    """
    least = design.case.settings.min_area
    for device in design.devices:
        areas = [unit.area for unit in device.units if unit]
        is_on_standby = sum(map(bool, device.piping)) > len(areas)
        if not areas or device.area > max(least, *areas) * (1 + 1e-9) or (is_on_standby and device.matches[1:]):
            return True
    networks = (rated.network for rated in design.networks)
    return any(len({unit.match for unit in network.units}) < len(network.units) for network in networks)


def _rows(design: Design) -> Iterator[_Row]:
    for p, period in enumerate(design.case.periods):
        for service in in_table_order(period, design.services[p]):
            unit, span = service.unit, service.unit.utility_span
            yield _piping(period.name, service.device.piping[p], service.device) | {
                "Duty": unit.duty,
                "Hot fraction": unit.hot.fraction,
                "Cold fraction": unit.cold.fraction,
                "Utility span": None if span == 1 else span,
            }
        for piped, device in design.standby(p):
            yield _piping(period.name, piped, device) | {"Duty": 0}


def _piping(period: str, unit: Unit | None, device: Device) -> _Row:
    assert unit, "a device is piped wherever it has a duty"
    return {
        "Period": period,
        "Hot": unit.hot,
        "Cold": unit.cold,
        "Stage": unit.stage,
        "Device": device.name,
        "Area": device.area,
        "Shells": device.shells,
        "Hot branch": unit.hot_branch,
        "Cold branch": unit.cold_branch,
        "Moved": "yes" if device.moved else None,
    }


def _add_sheet(book: Workbook, schema: Schema, rows: Sequence[_Row]) -> None:
    """A column that came after format 1 is left out unless it is filled, since an older release would pass over it."""
    fields = [field for field in schema.plain if field.format == 1 or any(row.get(field.label) for row in rows)]
    style.require_format(book, max(field.format for field in fields))
    looks = {label: Look("body", True, number_format(decimals)) for label, decimals in _DECIMALS.items()}
    page = Page(book, schema.title, None, last_column=len(fields))
    for column, field in enumerate(fields, start=1):
        page.header(column, field.header(), right=field.label in looks)
        page.widen(column, max(len(field.header()) + 1, _NUMBER_WIDTH if _DECIMALS.get(field.label) else 0))
    for row in rows:
        page.row += 1
        for column, field in enumerate(fields, start=1):
            if look := looks.get(field.label):
                page.cell(column, row.get(field.label), look)
            else:
                page.value(column, row[field.label], Quantity.TEXT)
    page.finish(header_row=1)
