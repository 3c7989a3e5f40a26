"""One period's network, laid out as the paper's Table 2: a column for each match."""

import math
import re
from collections.abc import Collection, Sequence

from openpyxl import Workbook

from ..._core.case import Period
from ..._core.design import Design, Service
from ..._core.lists import listed
from ..tables.operation import FURTHER_LINES, LINES, match_label, unit_row
from ..tables.table import Quantity
from .page import Page
from .sheet_body import cut

_LONGEST_SHEET_NAME = 31
_NOT_IN_SHEET_NAME = re.compile(r"[\\/?*\[\]:'\x00-\x1f\ud800-\udfff\ufffe\uffff]")
_MATCHES_IN_A_BLOCK = 7
_LABEL_COLUMNS = 3


def sheet_name(period: str, taken: Collection[str]) -> str:
    """`Table` and as much of the period's name as Excel allows, unlike any name taken."""
    wanted = f"Table {_NOT_IN_SHEET_NAME.sub('_', period).strip() or '_'}"
    in_use = {name.casefold() for name in taken}
    suffixes = ("", *(f" ({n})" for n in range(2, len(taken) + 3)))
    names = (cut(wanted, _LONGEST_SHEET_NAME - len(suffix)).rstrip() + suffix for suffix in suffixes)
    return next(name for name in names if name.casefold() not in in_use)


def in_table_order(period: Period, services: Sequence[Service]) -> list[Service]:
    """As the paper lists them: exchangers, coolers, heaters, each by hot fluid, cold fluid and stage."""
    places = {name: n for n, name in enumerate(period.fluids)}
    kinds = {"exchanger": 0, "cooler": 1, "heater": 2}

    def key(service: Service) -> tuple[int, ...]:
        hot, cold, stage = service.unit.match
        return kinds[service.unit.kind], places[hot], places[cold], stage

    return sorted(services, key=key)


def add_period_sheet(book: Workbook, design: Design, p: int) -> None:
    period = design.case.periods[p]
    services = in_table_order(period, design.services[p])
    blocks = max(1, math.ceil(len(services) / _MATCHES_IN_A_BLOCK))
    size = max(1, math.ceil(len(services) / blocks))
    name = sheet_name(period.name, book.sheetnames)
    page = Page(book, name, f"Network in {period.name}", last_column=_LABEL_COLUMNS + size)
    header_row = page.row
    if not services:
        page.paragraphs([f"No {'unit has a duty' if period.streams else 'stream runs'} in this period."])
    for start in range(0, len(services), size):
        _write_block(page, design, services[start : start + size])
    if standby := [f"{device.name} {match_label(unit.match)}" for unit, device in design.standby(p)]:
        page.paragraphs([f"On standby: {listed(standby)}."])
    page.finish(header_row=header_row if blocks == 1 else None, label_columns=_LABEL_COLUMNS)


def _write_block(page: Page, design: Design, services: Sequence[Service]) -> None:
    page.begin_block()
    for column, text in enumerate(("Match", "(i, j, k)", "Unit"), start=1):
        page.header(column, text, right=False)
    for column, service in enumerate(services, start=_LABEL_COLUMNS + 1):
        label = match_label(service.unit.match)
        page.header(column, label, right=True)
        page.widen(column, min(len(label), 14))
    rows = [unit_row(service) for service in services]
    for line in (*LINES, *(line for line in FURTHER_LINES if any(row[line.key] for row in rows))):
        page.row += 1
        for column, text in enumerate((line.meaning, line.symbol, line.quantity.unit(design.case)), start=1):
            page.value(column, text or None, Quantity.TEXT)
        for column, row in enumerate(rows, start=_LABEL_COLUMNS + 1):
            value = line.quantity.convert(row[line.key], design.case)
            page.value(column, value, line.quantity, "strong" if line.key == "device" else "body")
    page.row += 2
