"""The result workbook."""

from collections.abc import Sequence
from itertools import accumulate
from pathlib import Path

from openpyxl import Workbook
from openpyxl.packaging.custom import BoolProperty, StringProperty

from ..._core.case import Case
from ..._core.design import Design
from ..._core.study import Study
from ..._schema.marks import METHOD_PROPERTY, TIMESHARING_PROPERTY
from ..._targets.lower_bound import LowerBound
from ..plots import Picture
from ..plots.gallery import CHARTS, GRID_PAGES, GRIDS, PIPING, PROFILES, pictures_by_sheet
from ..tables import alternatives, checks, curves, gams, operation, piping, projects, remarks, summary, targets
from ..tables.table import Table
from . import style
from .case_sheets import write_case_sheets
from .cost_sheet import add_cost_sheet
from .data_sheets import add_data_sheets
from .network_sheet import add_network_sheets
from .page import Page, Roles, first_row
from .period_sheet import add_period_sheet
from .picture_sheet import add_picture_sheets, add_pictures_in_order
from .summary_sheet import add_summary

_LEAST_COLUMNS = 9
_MOST_GRIDS_IN_FRONT = 6  # more would push the costs off the first ten pages
_WIDEST_TEXT = 80  # characters, in a last column that holds sentences or lists
# A workbook is made on every run. Beyond so many streams in all periods, it has the curves of its first periods only.
_MOST_STREAMS_IN_CURVES = 2000

_DEVICE_NOTE = (
    "A match is (hot, cold, stage). Bold marks the period that needs most area. A device on standby is piped, but has "
    "no duty. One that is out of service is piped for no match, or one of its streams is off."
)
_BYPASS_NOTE = (
    "An oversized device holds its duty with one bypass, hot or cold, given as a share of that branch's flow, at "
    "constant U. The temperatures are those after the bypass rejoins. Inside the device the approach is tighter: "
    "shaded where it is under the approach required. A heater is never bypassed: its utility is throttled, to the "
    "share of its largest duty that is shown."
)
_CHANGE_NOTE = (
    "A device is re-piped when its match differs from the one that it last served, and a side is cleaned when its "
    "fluid differs. The periods are taken in order, and the first follows the last. The Valve moves sheet has the "
    "valves."
)
_TARGET_NOTE = (
    "The targets allow every match, and utilities at any temperature. The cheapest design often uses more, "
    "because the last of the heat recovery takes the most area."
)
_LOSS_NOTE = (
    "Each kW that crosses the pinch costs a kW more of heating, and one more of cooling. The Operation sheet has each "
    "unit's share. Without a pinch, heat is counted from the end that needs no utility."
)
_CURVE_NOTE = "The hot and cold composite curves have real temperatures, and the grand composite curve shifted ones."
_ATTEMPT_NOTE = "The statuses are those that GAMS gave. A start has a cost if its network passed rating."


def result_workbook(
    study: Study, bound: LowerBound, pictures: Sequence[Picture], source: Path | None, name: str = "RESULT.xlsx"
) -> bytes:
    """`source` is the case workbook, and `name` this one's."""
    design = study.design
    book = style.new_workbook()
    sheets = pictures_by_sheet(pictures)
    grids_lead = len(sheets[GRIDS]) <= _MOST_GRIDS_IN_FRONT
    # What a review needs comes first, so that it is on the first printed pages. The sheets for look-up follow.
    _add_projects(book, study)
    if grids_lead:
        add_pictures_in_order(book, sheets[GRIDS], "Diagrams")
    add_cost_sheet(book, design, study.today if summary.is_retrofit(study) else None)
    _add_checks(book, study, source)
    if not grids_lead:
        add_pictures_in_order(book, sheets[GRIDS], "Diagrams")
    _add_gams(book, study)
    _add_alternatives(book, study, name)
    add_picture_sheets(book, sheets[CHARTS], "Charts")
    add_pictures_in_order(book, sheets[GRID_PAGES], "Diagrams")

    _add_devices(book, design)
    add_data_sheets(book, design)
    _add_operation(book, design, "Operation", "How each period runs")
    if study.today and summary.is_retrofit(study):
        _add_operation(book, study.today, "Today", "How the existing plant runs at its best")
    _add_changeovers(book, design)
    add_pictures_in_order(book, sheets[PIPING], "Piping diagrams")
    _add_piping(book, design)
    add_picture_sheets(book, sheets[PROFILES], "Profiles")
    for p in range(len(design.networks)):
        add_period_sheet(book, design, p)
    _add_targets(book, study, bound)
    _add_curves(book, study.case)
    _add_attempts(book, study)
    add_network_sheets(book, study)
    write_case_sheets(book, study.case)
    add_summary(book, study, bound)
    properties = book.custom_doc_props  # type: ignore[attr-defined]
    properties.append(StringProperty(name=METHOD_PROPERTY, value=design.method))
    properties.append(BoolProperty(name=TIMESHARING_PROPERTY, value=design.timesharing))
    return style.to_bytes(book)


def _add_projects(book: Workbook, study: Study) -> None:
    table, title = projects.project_table(study), "The changes as projects, in the order that pays best"
    if table.rows:
        _add_table_sheet(book, "Projects", title, table, {}, [projects.PROJECT_NOTE], ends_in_text=True)


def _add_gams(book: Workbook, study: Study) -> None:
    if sections := gams.sections(study):
        width = max(_LEAST_COLUMNS, *(len(section.table.columns) for section in sections))
        page = Page(book, "GAMS", "The networks from GAMS, beside other figures", last_column=width)
        for section in sections:
            page.part(section.title, section.table, *section.notes)
        page.finish()


def _add_alternatives(book: Workbook, study: Study, name: str) -> None:
    if not (choices := alternatives.choices(study, name)):
        return
    width = max(_LEAST_COLUMNS, *(len(choice.table.columns) for choice in choices))
    title = f"The cheapest designs found with fewer {' or '.join(f'{choice.noun}s' for choice in choices)}"
    page = Page(book, "Alternatives", title, last_column=width)
    for choice in choices:
        notes = [
            f"The first row is this design. To get another as a full result, with no new search, give its count of "
            f"{choice.counted}, as in:",
            choice.command,
        ]
        page.table(choice.table, roles=first_row(choice.table), notes=notes)
    page.paragraphs(["The Charts sheet has a plot of each table."])
    page.finish()


def _add_devices(book: Workbook, design: Design) -> None:
    table = summary.schedule_table(design)
    sizing: Roles = {
        (n, f"{key}{device.sizing_period}"): "strong"
        for n, device in enumerate(design.devices)
        for key in ("match", "area")
    }
    _add_table_sheet(book, "Devices", "The match that each device serves", table, sizing, [_DEVICE_NOTE], labels=1)


def _add_operation(book: Workbook, design: Design, name: str, title: str) -> None:
    table = operation.advice_table(design)
    notes = [_BYPASS_NOTE, _CHANGE_NOTE] if len(design.networks) > 1 else [_BYPASS_NOTE]
    tight = ((n, side) for n, row in enumerate(table.rows) for side in str(row["tight"] or "").split())
    flags: Roles = {(n, f"{side}_bypass_approach"): "flag" for n, side in tight}
    _add_table_sheet(book, name, title, table, _group_starts(table, "period") | flags, notes, labels=2)


def _add_changeovers(book: Workbook, design: Design) -> None:
    table = operation.change_table(design)
    if table.rows:
        roles = _group_starts(table, "from", "to")
        _add_table_sheet(book, "Changeovers", "The work at each change of period", table, roles, [_CHANGE_NOTE])


def _add_piping(book: Workbook, design: Design) -> None:
    pipes, line_up = piping.pipe_table(design), piping.line_up_table(design)
    roles = _group_starts(pipes, "fluid")
    _add_table_sheet(book, "Pipes", "One piping for all periods", pipes, roles, [piping.PIPE_NOTE])
    if line_up.rows:
        title = "The position of each valve in each period"
        _add_table_sheet(book, "Line-up", title, line_up, {}, [piping.LINE_UP_NOTE], labels=1)
    if line_up.rows and (moves := piping.move_table(design)).rows:
        title, roles = "The valves to move at each change of period", _group_starts(moves, "from", "to")
        _add_table_sheet(book, "Valve moves", title, moves, roles, [piping.MOVE_NOTE], ends_in_text=True)


def _add_attempts(book: Workbook, study: Study) -> None:
    table = checks.attempt_table(study)
    if table.rows:
        winners: Roles = {(n, key): "strong" for n, row in enumerate(table.rows) if row["won"] for key in row}
        _add_table_sheet(book, "Attempts", "What GAMS made of each start", table, winners, [_ATTEMPT_NOTE])


def _add_table_sheet(
    book: Workbook,
    name: str,
    title: str,
    table: Table,
    roles: Roles,
    notes: Sequence[str],
    *,
    labels: int = 0,
    ends_in_text: bool = False,
) -> None:
    """The first `labels` columns stay in view. If the table `ends_in_text`, its last column is wide."""
    page = Page(book, name, title, last_column=len(table.columns))
    header_row = page.row
    if ends_in_text:
        page.widen(len(table.columns), _WIDEST_TEXT, widest=_WIDEST_TEXT)
    page.table(table, roles=roles, notes=notes)
    page.finish(header_row=header_row, label_columns=labels)


def _group_starts(table: Table, *keys: str) -> Roles:
    """Set in bold each cell of these columns that differs from the one above."""
    rows = table.rows
    return {(n, key): "strong" for key in keys for n, row in enumerate(rows) if n == 0 or row[key] != rows[n - 1][key]}


def _add_targets(book: Workbook, study: Study, bound: LowerBound) -> None:
    case, design = study.case, study.design
    table, zones = targets.target_table(case, design), targets.zone_table(case)
    width = len(table.columns) + 1
    page = Page(book, "Targets", f"Targets at {targets.approach_text(case)}", last_column=width)
    page.table(table, spans=[1] * (width - 2) + [2], notes=[_TARGET_NOTE])
    page.part("Targets of each zone", zones, is_wide=True)
    page.part("Heat across the pinch", targets.loss_table(design), _LOSS_NOTE)
    if study.today and summary.is_retrofit(study):
        page.part("Heat across the pinch today", targets.loss_table(study.today))
    page.lines("Lower bound on the total cost", [remarks.against_bound(design, bound), bound.basis])
    page.part("Utility bills", targets.utility_table(design))
    page.finish()


def _add_curves(book: Workbook, case: Case) -> None:
    streams = accumulate(len(period.streams) for period in case.periods)
    periods = max(1, sum(so_far <= _MOST_STREAMS_IN_CURVES for so_far in streams))
    table, notes = curves.curve_table(case, periods), [_CURVE_NOTE]
    if periods < len(case.periods):
        notes.append(f"The periods from {case.periods[periods].name} on are left out. Result.curves has them all.")
    _add_table_sheet(book, "Curves", "The points of the composite curves", table, _group_starts(table, "curve"), notes)


def _add_checks(book: Workbook, study: Study, source: Path | None) -> None:
    table = checks.check_table(study.design)
    page = Page(
        book, "Checks", "Checks, recomputed from the duties and split fractions", last_column=len(table.columns)
    )
    least = -study.case.temperature_unit.difference(operation.LEAST_SHORTFALL)
    tight = (n for n, row in enumerate(table.rows) if float(row["bypassed_margin"] or 0.0) < least)
    flags: Roles = {(n, key): "flag" for n in tight for key in ("bypassed", "bypassed_margin")}
    page.table(table, roles=flags, notes=[checks.area_note(study.design)])
    page.part("Further limits", checks.limit_table(study), is_wide=True)
    page.heading("Run")
    page.facts(checks.run_facts(study, source))
    page.heading("Settings used")
    page.facts(checks.setting_facts(study.case))
    page.lines("Notes", study.notes)
    page.finish()
