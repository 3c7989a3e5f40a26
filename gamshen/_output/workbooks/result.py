"""The result workbook."""

from collections.abc import Sequence
from pathlib import Path

from openpyxl import Workbook
from openpyxl.packaging.custom import BoolProperty, StringProperty

from ..._core.design import Design
from ..._core.rating import RELATIVE_TOLERANCE
from ..._core.study import Study
from ..._input.layout import METHOD_PROPERTY, TIMESHARING_PROPERTY
from ..._targets.lower_bound import LowerBound
from ..plots import Picture
from ..tables import checks, operation, summary, targets
from ..tables.table import Quantity, Table
from . import style
from .case_sheets import write_case_sheets
from .page import Page, Role, number_format
from .period_sheet import add_period_sheet, in_table_order
from .picture_sheet import add_picture_sheets

_NETWORK_HEADERS = ("Period", "Hot", "Cold", "Stage", "Duty (kW)", "Hot fraction", "Cold fraction", "Device")
_NETWORK_FORMATS = (None, None, None, *map(number_format, (0, 3, 4, 4)))
_SUMMARY_COLUMNS = 9

_BOUND_NOTE = (
    "The lower bound is not a design. Its three figures are separate bounds, so they need not add up. "
    "The Targets sheet says what it rests on."
)
_PERIOD_NOTE = (
    "Overdesign is (installed - required) / installed. The stand-alone cost is what the period's network would "
    "cost if it were built alone and ran all year."
)
_EDITING_NOTE = (
    "These figures are values, not formulas. To try a change, edit the Network sheet or the input sheets after it, "
    "save, and run gamshen rate on this workbook."
)
_DEVICE_NOTE = "A match is (hot, cold, stage). Bold marks the service that sets the device's size."
_BYPASS_NOTE = (
    "An oversized device holds its duty with one bypass, hot or cold, given as a share of that branch's flow, at "
    "constant U. The temperatures are those after the bypass rejoins. Inside the device the approach is tighter: "
    "shaded where it is under EMAT. A utility is throttled, not bypassed."
)
_CHANGE_NOTE = (
    "A device is re-piped when its match differs from the one that it last served, and a side is cleaned when its "
    "fluid differs. The periods are taken in order, and the first follows the last."
)
_TARGET_NOTE = (
    "The targets allow every match, and utilities at any temperature. The cheapest design often uses more, "
    "because the last of the heat recovery takes the most area."
)


def result_workbook(study: Study, bound: LowerBound, pictures: Sequence[Picture], source: Path | None) -> bytes:
    design = study.design
    book = style.new_workbook()
    _add_summary(book, study, bound)
    _add_devices(book, design)
    _add_operation(book, design)
    _add_changeovers(book, design)
    add_picture_sheets(book, pictures)
    for p in range(len(design.networks)):
        add_period_sheet(book, design, p)
    _add_targets(book, study, bound)
    _add_checks(book, study, source)
    _add_network(book, design)
    write_case_sheets(book, study.case)
    properties = book.custom_doc_props  # type: ignore[attr-defined]
    properties.append(StringProperty(name=METHOD_PROPERTY, value=design.method))
    properties.append(BoolProperty(name=TIMESHARING_PROPERTY, value=design.timesharing))
    return style.to_bytes(book)


def _add_summary(book: Workbook, study: Study, bound: LowerBound) -> None:
    page = Page(book, "Summary", summary.title(study), last_column=_SUMMARY_COLUMNS)
    page.facts(summary.answers(study, bound))
    page.heading("What it costs")
    costs = summary.cost_table(study, bound).without_empty()
    page.table(costs, roles={(0, column.key): "strong" for column in costs.columns}, notes=[_BOUND_NOTE])
    page.heading("What to buy")
    devices = summary.device_table(study.design).without("matches")
    page.table(devices, spans=(1, 1, 1, _SUMMARY_COLUMNS - 3))
    page.heading("Periods")
    page.table(summary.period_table(study.design), notes=[_PERIOD_NOTE])
    _add_notes(page, study)
    page.paragraphs([_EDITING_NOTE])
    for column in range(2, _SUMMARY_COLUMNS + 1):
        page.widen(column, 9)
    page.finish()


def _add_notes(page: Page, study: Study) -> None:
    if study.notes:
        page.heading("Notes")
        page.paragraphs(study.notes, "text")


def _add_devices(book: Workbook, design: Design) -> None:
    table = summary.schedule_table(design)
    sizing: dict[tuple[int, str], Role] = {
        (n, f"{key}{p}"): "strong"
        for n, device in enumerate(design.devices)
        for p, unit in enumerate(device.units)
        for key in ("match", "area")
        if unit and unit.area * (1 + RELATIVE_TOLERANCE) >= device.area
    }
    page = Page(book, "Devices", "The match that each device serves", last_column=min(len(table.columns), 10))
    header_row = page.row
    page.table(table, roles=sizing, notes=[_DEVICE_NOTE])
    page.finish(header_row=header_row, label_columns=1)


def _add_operation(book: Workbook, design: Design) -> None:
    table, notes = operation.operation_table(design), [_BYPASS_NOTE, _CHANGE_NOTE]
    if len(design.networks) == 1:
        table, notes = table.without("repipe", "clean"), notes[:1]
    page = Page(book, "Operation", "How each period runs", last_column=len(table.columns))
    header_row = page.row
    page.table(table, roles=_group_starts(table, "period") | _flags(design, table), notes=notes)
    page.finish(header_row=header_row, label_columns=2)


def _add_changeovers(book: Workbook, design: Design) -> None:
    table = operation.change_table(design)
    if table.rows:
        page = Page(book, "Changeovers", "The work at each change of period", last_column=len(table.columns))
        header_row = page.row
        page.table(table, roles=_group_starts(table, "from") | _group_starts(table, "to"), notes=[_CHANGE_NOTE])
        page.finish(header_row=header_row)


def _group_starts(table: Table, key: str) -> dict[tuple[int, str], Role]:
    rows = table.rows
    return {(n, key): "strong" for n, row in enumerate(rows) if n == 0 or row[key] != rows[n - 1][key]}


def _flags(design: Design, table: Table) -> dict[tuple[int, str], Role]:
    least = design.case.temperature_unit.difference(operation.least_approach(design.case))
    approaches = [column.key for column in table.columns if column.quantity is Quantity.DIFFERENCE]
    return {
        (n, key): "flag"
        for n, row in enumerate(table.rows)
        for key in approaches
        if isinstance(approach := row[key], float) and approach < least
    }


def _add_targets(book: Workbook, study: Study, bound: LowerBound) -> None:
    case, design = study.case, study.design
    table = targets.target_table(case, design)
    title = f"Targets at an EMAT of {case.temperature_unit.show_difference(case.settings.emat)}"
    page = Page(book, "Targets", title, last_column=len(table.columns) + 1)
    page.table(table, spans=[1] * (len(table.columns) - 1) + [2], notes=[_TARGET_NOTE])
    page.heading("Lower bound on the total cost")
    page.paragraphs([summary.against_bound(design, bound), bound.basis], "text")
    page.heading("Utility bills")
    page.table(targets.utility_table(design), spans=(1, 1, 1, 2, 1, 1))
    page.finish()


def _add_checks(book: Workbook, study: Study, source: Path | None) -> None:
    table = checks.check_table(study.design)
    page = Page(
        book, "Checks", "Checks, recomputed from the duties and split fractions", last_column=len(table.columns)
    )
    page.table(table, roles=_flags(study.design, table), notes=[checks.area_note(study.design)])
    _add_notes(page, study)
    page.heading("Run")
    page.facts(checks.run_facts(study, source))
    page.heading("Settings used")
    page.facts(checks.setting_facts(study.case))
    page.finish()


def _add_network(book: Workbook, design: Design) -> None:
    rows = []
    for period, services in zip(design.case.periods, design.services, strict=True):
        for service in in_table_order(period, services):
            unit = service.unit
            rows.append(
                (period.name, *unit.match, unit.duty, unit.hot.fraction, unit.cold.fraction, service.device.name)
            )
    style.table_sheet(book, "Network", _NETWORK_HEADERS, rows, _NETWORK_FORMATS)
