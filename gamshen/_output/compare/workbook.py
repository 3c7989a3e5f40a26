"""The workbook that `compare` writes."""

from ..._core.comparison import Outcomes
from ..._core.design import Design
from ..plots import NamedScenes, scene_pictures
from ..tables.operation import unit_table
from ..tables.summary import device_table
from ..workbooks import style
from ..workbooks.page import Page
from ..workbooks.picture_sheet import add_picture_sheets
from . import tables

_COLUMNS = 8
_DUTY_KEYS = (
    *("period", "device", "hot", "cold", "stage", "duty", "area", "installed_area"),
    *("hot_in", "hot_out", "cold_in", "cold_out"),
)


def comparison_workbook(found: Outcomes, scenes: NamedScenes) -> bytes:
    book, table = style.new_workbook(), tables.scenario_table(found)
    page = Page(book, "Comparison", tables.title(found), last_column=_COLUMNS)
    page.table(table.without(*(column.key for column in tables.WORDS)), notes=[tables.MEANING])
    for row in table.rows[1:]:
        page.heading(str(row["scenario"]))
        page.facts({column.title: row[column.key] for column in tables.WORDS if row[column.key]})
    page.lines("Notes", found.notes)
    page.finish()
    add_picture_sheets(book, scene_pictures(scenes))

    designs = _distinct(found)
    page = Page(book, "Designs", "The devices of each design", last_column=_COLUMNS)
    of_retrofit = () if found.base.case.existing else ("existing_area", "change")
    for heading, design, is_kept in designs:
        if not is_kept:
            page.part(heading, device_table(design).without("matches", *of_retrofit).without_empty())
    page.finish()

    page = Page(book, "Duties", "How each design runs", last_column=len(_DUTY_KEYS))
    for heading, design, _ in designs:
        page.part(heading, unit_table(design).only(*_DUTY_KEYS))
    page.finish()
    return style.to_bytes(book)


def _distinct(found: Outcomes) -> list[tuple[str, Design, bool]]:
    """Each design with its heading, and whether it is the base's hardware under a scenario. None comes twice."""
    designs = [(tables.BASE, found.base.design, False)]
    for own in found.scenarios:
        kept = own.kept.design if own.kept else None
        if kept:
            designs.append((f"{own.name}, hardware kept", kept, True))
        if own.redesigned and own.redesigned.design is not kept:
            designs.append((f"{own.name}, redesigned", own.redesigned.design, False))
    return designs
