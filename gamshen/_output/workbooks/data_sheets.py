"""The sheet with a data sheet for each device."""

from dataclasses import replace
from itertools import groupby

from openpyxl import Workbook

from ..._core.design import Design
from ..tables.data_sheets import DEVICE_KEYS, construction, data_sheet_table, shells_needed
from ..tables.retrofit import change_of
from .page import Page, Roles

# A workbook is made on every run. With more units than this, it gives each device only in the period that sizes it.
_MOST_UNITS = 3000

_OPENING = (
    "Bold marks the period that sizes each device. Duty = U x area required x mean difference x F, where F is the "
    "correction factor of shells with one shell pass and an even number of tube passes. A flow in kW/K is that of the "
    "branch, and its temperatures are those after any bypass has rejoined."
)
_SIZING_ONLY = "For its size, this workbook gives only that period. The Operation sheet has the others."


def add_data_sheets(book: Workbook, design: Design) -> None:
    sizing_only = len(design.networks) > 1 and sum(map(len, design.services)) > _MOST_UNITS
    table = data_sheet_table(design, sizing_only=sizing_only).without(*DEVICE_KEYS).without_empty("utility_flow")
    page = Page(book, "Data sheets", "A data sheet for each device", last_column=len(table.columns))
    page.paragraphs([f"{_OPENING} {_SIZING_ONLY}" if sizing_only else _OPENING])
    needed = shells_needed(design)
    for device, (_, group) in zip(design.devices, groupby(table.rows, lambda row: row["device"]), strict=True):
        rows = tuple({**row, "sizes": row["sizes"] or None} for row in group if row["period"] is not None)
        state = f" ({change_of(device) or 'existing'})" if design.case.existing else ""
        page.heading(f"{device.name}{state}: {construction(design, device, needed.get(device.name))}")
        if rows:
            roles: Roles = {(n, key): "strong" for n, row in enumerate(rows) if row["sizes"] for key in row}
            page.table(replace(table, rows=rows), roles=roles)
        else:
            page.paragraphs(["It is on standby in every period."])
    page.finish()
