"""The result workbook."""

from collections.abc import Sequence
from pathlib import Path

from openpyxl import Workbook
from openpyxl.packaging.custom import BoolProperty, StringProperty

from ..._core.design import Design
from ..._core.rating import RELATIVE_TOLERANCE
from ..._core.study import Study
from ..._schema.marks import METHOD_PROPERTY, TIMESHARING_PROPERTY
from ..._targets.lower_bound import LowerBound
from ..plots import Picture
from ..plots.gallery import left_out_note
from ..tables import answers, checks, operation, retrofit, summary, targets
from ..tables.table import Table
from . import style
from .case_sheets import write_case_sheets
from .network_sheet import add_network_sheets
from .page import Page, Role
from .period_sheet import add_period_sheet
from .picture_sheet import add_picture_sheets

_SUMMARY_COLUMNS = 9

_BOUND_NOTE = (
    "The lower bound is not a design. Its three figures are separate bounds, so they need not add up. "
    "The Targets sheet says what it rests on."
)
_OVERDESIGN_NOTE = "Overdesign is (installed - required) / installed."
_STAND_ALONE_NOTE = " The stand-alone cost is what the period's network would cost, built alone and run all year."
_EDITING_NOTE = (
    "These figures are values, not formulas. To try a change, edit the Network sheet or the input sheets after it, "
    "save, and run gamshen rate on this workbook. Clear the Network sheet's areas to have the devices sized afresh."
)
_DEVICE_NOTE = (
    "A match is (hot, cold, stage). Bold marks a service that needs all of the device. One on standby is piped, but "
    "wholly bypassed."
)
_BYPASS_NOTE = (
    "An oversized device holds its duty with one bypass, hot or cold, given as a share of that branch's flow, at "
    "constant U. The temperatures are those after the bypass rejoins. Inside the device the approach is tighter: "
    "shaded where it is under the approach required. A utility is throttled, not bypassed."
)
_CHANGE_NOTE = (
    "A device is re-piped when its match differs from the one that it last served, and a side is cleaned when its "
    "fluid differs. The periods are taken in order, and the first follows the last."
)
_TARGET_NOTE = (
    "The targets allow every match, and utilities at any temperature. The cheapest design often uses more, "
    "because the last of the heat recovery takes the most area."
)
_LOSS_NOTE = (
    "Each kW that crosses the pinch costs a kW more of heating, and one more of cooling. The Operation sheet has each "
    "unit's share. Without a pinch, heat is counted from the end that needs no utility."
)
_ATTEMPT_NOTE = "The statuses are those that GAMS gave. A start has a cost if its network passed rating."

_Roles = dict[tuple[int, str], Role]


def result_workbook(
    study: Study, bound: LowerBound, pictures: Sequence[Picture], source: Path | None, name: str = "RESULT.xlsx"
) -> bytes:
    """`source` is the case workbook, and `name` this one's."""
    design = study.design
    book = style.new_workbook()
    _add_summary(book, study, bound)
    _add_alternatives(book, study, name)
    _add_devices(book, design)
    _add_operation(book, design, "Operation", "How each period runs")
    if study.today and summary.is_retrofit(study):
        _add_operation(book, study.today, "Today", "How the existing plant runs at its best")
    _add_changeovers(book, design)
    add_picture_sheets(book, pictures)
    for p in range(len(design.networks)):
        add_period_sheet(book, design, p)
    _add_targets(book, study, bound)
    _add_checks(book, study, source)
    _add_attempts(book, study)
    add_network_sheets(book, study)
    write_case_sheets(book, study.case)
    properties = book.custom_doc_props  # type: ignore[attr-defined]
    properties.append(StringProperty(name=METHOD_PROPERTY, value=design.method))
    properties.append(BoolProperty(name=TIMESHARING_PROPERTY, value=design.timesharing))
    return style.to_bytes(book)


def _add_summary(book: Workbook, study: Study, bound: LowerBound) -> None:
    design, is_built = study.design, bool(study.case.existing)
    page = Page(book, "Summary", summary.title(study), last_column=_SUMMARY_COLUMNS)
    if summary.is_retrofit(study):
        page.facts(answers.headline(study))
        _add_lines(page, "Changes", retrofit.changes_in_words(design))
        page.facts(answers.remarks(study, bound))
    else:
        page.facts(answers.answers(study, bound))
    _add_lines(page, "Added for flexibility", study.reserve.additions if study.reserve else ())
    page.heading("What it costs")
    costs = summary.cost_table(study, bound).without_empty()
    costs = costs if summary.is_retrofit(study) else costs.without("investment")
    page.table(costs, roles=_first_row(costs), notes=[_BOUND_NOTE])
    if is_built:
        _add_crossings(page, study)
    page.heading("Devices" if is_built else "What to buy")
    keys = ("change", "existing_area") * summary.is_retrofit(study)
    _add_wide(page, summary.device_table(design).only("device", *keys, "area", "purchase_cost", "serves"))
    page.heading("Periods")
    page.table(summary.shown_period_table(design), notes=[_OVERDESIGN_NOTE + _STAND_ALONE_NOTE * (not is_built)])
    _add_part(page, "Soft streams", checks.soft_table(design))
    _add_lines(page, "Notes", study.notes)
    page.paragraphs(filter(None, [left_out_note(study), _EDITING_NOTE]))
    for column in range(2, _SUMMARY_COLUMNS + 1):
        page.widen(column, 9)
    page.finish()


def _add_lines(page: Page, heading: str, lines: Sequence[str]) -> None:
    if lines:
        page.heading(heading)
        page.paragraphs(lines, "text")


def _add_part(page: Page, heading: str, table: Table, *notes: str) -> None:
    if table.rows:
        page.heading(heading)
        page.table(table, notes=notes)


def _add_wide(page: Page, table: Table, through: int = _SUMMARY_COLUMNS) -> None:
    """A table whose last column takes the rest of the width."""
    narrow = len(table.columns) - 1
    page.table(table, spans=[1] * narrow + [through - narrow])


def _add_crossings(page: Page, study: Study) -> None:
    table = retrofit.crossing_table(study.today, study.design if summary.is_retrofit(study) else None)
    if table.rows:
        page.heading("Heat across the pinch")
        _add_wide(page, table)


def _add_alternatives(book: Workbook, study: Study, name: str) -> None:
    if study.alternatives:
        table, noun = summary.alternative_table(study), summary.counted_noun(study.design)
        title = f"The cheapest designs found with fewer {noun}s"
        page = Page(book, "Alternatives", title, last_column=max(len(table.columns), _SUMMARY_COLUMNS))
        notes = [
            f"The first row is this design. To get another as a full result, with no new search, give its count of "
            f"{noun}s{' (new or moved devices)' if study.case.existing else ''}, as in:",
            checks.alternative_command(study, name),
            "The Charts sheet has a plot of this table.",
        ]
        page.table(table, roles=_first_row(table), notes=notes)
        page.finish()


def _add_devices(book: Workbook, design: Design) -> None:
    table = summary.schedule_table(design)
    sizing: _Roles = {
        (n, f"{key}{p}"): "strong"
        for n, device in enumerate(design.devices)
        for p, unit in enumerate(device.units)
        for key in ("match", "area")
        if unit and unit.area * (1 + RELATIVE_TOLERANCE) >= device.area
    }
    _add_table_sheet(book, "Devices", "The match that each device serves", table, sizing, [_DEVICE_NOTE], 1)


def _add_operation(book: Workbook, design: Design, name: str, title: str) -> None:
    table, notes = operation.operation_table(design), [_BYPASS_NOTE, _CHANGE_NOTE]
    table = table.without_empty("hot_branch", "cold_branch", "utility_span")
    if operation.approach_limit(design) == "EMAT":
        table = table.without("least_approach")
    if len(design.networks) == 1:
        table, notes = table.without("repipe", "clean"), notes[:1]
    tight = ((n, side) for n, row in enumerate(table.rows) for side in str(row["tight"] or "").split())
    flags: _Roles = {(n, f"{side}_bypass_approach"): "flag" for n, side in tight}
    _add_table_sheet(book, name, title, table, _group_starts(table, "period") | flags, notes, 2)


def _add_changeovers(book: Workbook, design: Design) -> None:
    table = operation.change_table(design)
    if table.rows:
        roles = _group_starts(table, "from") | _group_starts(table, "to")
        _add_table_sheet(book, "Changeovers", "The work at each change of period", table, roles, [_CHANGE_NOTE])


def _add_attempts(book: Workbook, study: Study) -> None:
    table = checks.attempt_table(study)
    if table.rows:
        winners: _Roles = {(n, key): "strong" for n, row in enumerate(table.rows) if row["won"] for key in row}
        _add_table_sheet(book, "Attempts", "What GAMS made of each start", table, winners, [_ATTEMPT_NOTE])


def _add_table_sheet(
    book: Workbook, name: str, title: str, table: Table, roles: _Roles, notes: Sequence[str], label_columns: int = 0
) -> None:
    page = Page(book, name, title, last_column=len(table.columns))
    header_row = page.row
    page.table(table, roles=roles, notes=notes)
    page.finish(header_row=header_row, label_columns=label_columns)


def _first_row(table: Table) -> _Roles:
    return {(0, column.key): "strong" for column in table.columns}


def _group_starts(table: Table, key: str) -> _Roles:
    rows = table.rows
    return {(n, key): "strong" for n, row in enumerate(rows) if n == 0 or row[key] != rows[n - 1][key]}


def _add_targets(book: Workbook, study: Study, bound: LowerBound) -> None:
    case, design = study.case, study.design
    table, zones = targets.target_table(case, design), targets.zone_table(case)
    width = len(table.columns) + 1
    page = Page(book, "Targets", f"Targets at {targets.approach_text(case)}", last_column=width)
    page.table(table, spans=[1] * (width - 2) + [2], notes=[_TARGET_NOTE])
    if zones.rows:
        page.heading("Targets of each zone")
        _add_wide(page, zones, width)
    _add_part(page, "Heat across the pinch", targets.loss_table(design), _LOSS_NOTE)
    if study.today and summary.is_retrofit(study):
        _add_part(page, "Heat across the pinch today", targets.loss_table(study.today))
    _add_lines(page, "Lower bound on the total cost", [answers.against_bound(design, bound), bound.basis])
    _add_part(page, "Utility bills", targets.utility_table(design))
    page.finish()


def _add_checks(book: Workbook, study: Study, source: Path | None) -> None:
    table = checks.check_table(study.design)
    page = Page(
        book, "Checks", "Checks, recomputed from the duties and split fractions", last_column=len(table.columns)
    )
    least = -study.case.temperature_unit.difference(operation.LEAST_SHORTFALL)
    tight = (n for n, row in enumerate(table.rows) if float(row["bypassed_margin"] or 0.0) < least)
    flags: _Roles = {(n, key): "flag" for n in tight for key in ("bypassed", "bypassed_margin")}
    page.table(table, roles=flags, notes=[checks.area_note(study.design)])
    if (limits := checks.limit_table(study.design)).rows:
        page.heading("Further limits")
        _add_wide(page, limits, len(table.columns))
    _add_lines(page, "Notes", study.notes)
    page.heading("Run")
    page.facts(checks.run_facts(study, source))
    page.heading("Settings used")
    page.facts(checks.setting_facts(study.case))
    page.finish()
