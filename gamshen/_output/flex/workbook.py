"""The workbook that `flex` writes."""

from ..._core.flexibility import Findings
from ..plots import scene_pictures
from ..tables.table import Table
from ..workbooks import style
from ..workbooks.page import Page, Role
from ..workbooks.picture_sheet import add_picture_sheets
from . import tables
from .picture import flex_scenes

_COLUMNS = 11
_CRITICAL_NOTE = "These figures are at the index. The others may stay at their nominal values: it fails all the same."
_ALONE_NOTE = (
    "Allows is the multiple of its deviation by which a figure may drift while all outside its group stay; shaded "
    "where it is under 1. A rise in h by itself is left out, since it never does harm."
)


def flex_workbook(findings: Findings) -> bytes:
    book = style.new_workbook()
    page = Page(book, "Flexibility", tables.title(findings), last_column=_COLUMNS)
    page.paragraphs([tables.MEANING], "text")
    short: dict[tuple[int, str], Role] = {
        (n, "index"): "flag" if period.index < 1 else "strong" for n, period in enumerate(findings.periods)
    }
    notes = tables.caveats(findings)
    page.table(tables.period_table(findings), spans=(1, 1, 2, 3, _COLUMNS - 7), roles=short, notes=notes)
    if (critical := tables.critical_table(findings)).rows:
        page.heading("The combination that sets each index")
        page.table(critical, spans=_spans(critical), notes=[_CRITICAL_NOTE])
    if findings.notes:
        page.heading("Notes")
        page.paragraphs(findings.notes, "text")
    page.finish()

    add_picture_sheets(book, scene_pictures(flex_scenes(findings)))
    page = Page(book, "Each figure", "How much drift each figure allows by itself", last_column=_COLUMNS)
    alone, header_row = tables.alone_table(findings), page.row
    short = {(n, "multiple"): "flag" for n, row in enumerate(alone.rows) if float(row["multiple"] or 0) < 1}
    page.table(alone, spans=_spans(alone), roles=short, notes=[_ALONE_NOTE])
    page.finish(header_row=header_row)
    return style.to_bytes(book)


def _spans(table: Table) -> list[int]:
    """A unit such as kW/m2K would wrap at its slash in one column."""
    return [2 if column.key == "unit" else 1 for column in table.columns]
