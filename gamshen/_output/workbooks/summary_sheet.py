"""The first sheet of a result: the decision, the contents, and the figures that the decision rests on."""

from collections.abc import Sequence
from dataclasses import replace

from openpyxl import Workbook

from ..._core.study import Study
from ..._targets.lower_bound import LowerBound
from ..plots.gallery import left_out_note
from ..tables import answers, checks, retrofit, summary
from ..tables.table import Table, count
from .page import Page, first_row

_COLUMNS = 9
# The Summary stays within a few pages. A longer table is cut, and its note names the sheet that has all of it.
_MOST_DEVICES, _MOST_CROSSINGS = 50, 20

_CONTENTS = {
    "Projects": "The changes as projects, in the order that pays best",
    "Alternatives": "Simpler designs, and what each would cost",
    "GAMS": "The costs that GAMS gave, beside these",
    "Diagrams": "The grid diagram of each period",
    "Costs": "The total, built up from areas, duties and prices. Change a price, and the total follows",
    "Checks": "Balances, approaches and limits; the settings, and the command that repeats the run",
    "Charts": "The cost beside that of other designs, the use of each device, and the composite curves",
    "Devices": "The match that each device serves in each period",
    "Data sheets": "What a vendor needs to quote for each device",
    "Operation": "Temperatures, bypasses and throttling of each device in each period",
    "Today": "The same for the existing plant at its best",
    "Changeovers": "The devices to re-pipe and the sides to clean at each change of period",
    "Piping diagrams": "The piping as a whole, and with each period's open pipes marked",
    "Pipes": "Every pipe, with its valve and the periods in which it is open",
    "Line-up": "The position of each valve in each period",
    "Valve moves": "The valves to move and the sides to drain at each change of period",
    "Profiles": "Temperature against duty along each unit",
    "Targets": "The pinch, the least utilities, the lower bound and the utility bills",
    "Curves": "The points of the composite curves",
    "Attempts": "What GAMS made of each start",
    "Network": "The design as rows to edit and rate again",
    "Streams": "The case as it was read, on this sheet and those after it",
}
_PERIOD_TABLES = "The network as in the paper's Table 2, on a sheet for each period"
_GRID_PAGES = "The large grids again, cut into pages that can be read in print"

_BOUND_NOTE = (
    "The lower bound is not a design. Its three figures are separate bounds, so they need not add up. "
    "The Targets sheet says what it rests on."
)
_OVERDESIGN_NOTE = "Overdesign is (installed - required) / installed."
_STAND_ALONE_NOTE = " The stand-alone cost is what the period's network would cost, built alone and run all year."
_EDITING_NOTE = (
    "Only the Costs sheet has formulas. To try any other change, edit the Network sheet or the input sheets after it, "
    "save, and run gamshen rate on this workbook. Clear the Network sheet's areas to have the devices sized afresh."
)


def add_summary(book: Workbook, study: Study, bound: LowerBound) -> None:
    """Put the Summary in front of all other sheets. It is written last, because it lists them."""
    design, is_built, is_retrofit = study.design, bool(study.case.existing), summary.is_retrofit(study)
    contents = _contents(book.sheetnames)
    page = Page(book, "Summary", summary.title(study), last_column=_COLUMNS)
    book.move_sheet(page.sheet, 1 - len(book.worksheets))
    page.facts({"Decision": answers.decision(study)}, "label")
    page.facts(answers.answers(study, bound) | {"Checks": checks.verdict(design)})
    page.heading("Contents")
    page.facts(contents, are_sheets=True)
    if is_retrofit:
        page.lines("Changes", retrofit.changes_in_words(design))
    page.lines("Added for flexibility", study.reserve.additions if study.reserve else ())
    page.heading("What it costs")
    costs = summary.cost_table(study, bound).without_empty()
    costs = costs if is_retrofit else costs.without("investment")
    page.table(costs, roles=first_row(costs), notes=[_BOUND_NOTE])
    if is_built:
        crossings = retrofit.crossing_table(study.today, design if is_retrofit else None)
        sheets = "Operation and Today sheets" if is_retrofit and study.today else "Operation sheet"
        _add_start_of(page, "Heat across the pinch", crossings, _MOST_CROSSINGS, sheets)
    keys = ("change", "existing_area") if is_retrofit else ()
    devices = summary.device_table(design).only("device", *keys, "area", "shells", "purchase_cost", "serves")
    devices = devices.without_empty("shells")
    _add_start_of(page, "Devices" if is_built else "What to buy", devices, _MOST_DEVICES, "Devices sheet")
    page.part("Periods", summary.shown_period_table(design), _OVERDESIGN_NOTE + ("" if is_built else _STAND_ALONE_NOTE))
    page.part("Soft streams", checks.soft_table(design))
    page.lines("Notes", study.notes)
    page.paragraphs(filter(None, [left_out_note(study), _EDITING_NOTE]))
    for column in range(2, _COLUMNS + 1):
        page.widen(column, 9)
    page.finish()


def _contents(sheets: Sequence[str]) -> dict[str, str]:
    """What each sheet holds, in their order. Of a run of like sheets, only the first is listed."""
    contents = {}
    for name in sheets:
        if name in _CONTENTS:
            contents[name] = _CONTENTS[name]
        elif name == "Diagrams 2":
            contents[name] = _GRID_PAGES
        elif name.startswith("Table ") and _PERIOD_TABLES not in contents.values():
            contents[name] = _PERIOD_TABLES
    return contents


def _add_start_of(page: Page, heading: str, table: Table, most: int, whole_on: str) -> None:
    rest = len(table.rows) - most
    notes = [f"For {count(rest, 'more row')}, see the {whole_on}."] if rest > 0 else []
    page.part(heading, replace(table, rows=table.rows[:most]), *notes, is_wide=True)
