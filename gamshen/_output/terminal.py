"""What `solve` and `rate` print."""

from collections.abc import Sequence
from dataclasses import replace

from .._core.design import Design
from .._core.study import Study
from .._targets.lower_bound import LowerBound, lower_bound
from .tables import answers, gams, projects, retrofit, summary
from .tables.alternatives import Choice, choices
from .tables.table import count
from .tables.text import WIDTH, facts_text, plain, table_text, wrap

_MOST_LINES = 15

_COST_TITLES = {"total_area": "Area", "capital_cost": "Capital", "operating_cost": "Utilities", "tac": "Total"}
_PERIOD_TITLES = {
    "share": "Share",
    "units": "Units",
    "area": "Area",
    "tac": "Cost alone",
    "operating_cost": "Utilities",
}


def summary_text(study: Study, bound: LowerBound | None = None) -> str:
    """The design on one screen. The study's notes are left to the caller: they belong on standard error."""
    bound, design = bound or lower_bound(study.case), study.design
    costs = summary.cost_table(study, bound).without("saving", "investment", "co2")
    designs = replace(costs, rows=tuple(row for row in costs.rows if row["design"] != summary.LOWER_BOUND))
    # Where there is a plant already, what matters most is what changes.
    opening = answers.headline(study) if study.case.existing else {}
    closing = {question: text for question, text in answers.answers(study, bound).items() if question not in opening}
    parts = [
        plain(summary.title(study)),
        facts_text(opening),
        _listing("Changes", retrofit.changes_in_words(design) if summary.is_retrofit(study) else ()),
        table_text(designs, _COST_TITLES),
        "" if summary.is_retrofit(study) else _devices(design),
        table_text(summary.shown_period_table(design), _PERIOD_TITLES),
        _listing("Added for flexibility", study.reserve.additions if study.reserve else ()),
        _projects(study),
        *map(_alternatives, choices(study) if study.alternatives or study.fewer_changeovers else ()),
        *(_section(section) for section in gams.sections(study) if section.is_brief),
        facts_text(closing),
    ]
    return "\n\n".join(filter(None, parts))


def _listing(heading: str, lines: Sequence[str]) -> str:
    rest = [f"and {len(lines) - _MOST_LINES} more: see the Summary sheet"] if len(lines) > _MOST_LINES else []
    return "\n".join([heading, *(wrap(line, "- ") for line in lines[:_MOST_LINES]), *rest]) if lines else ""


def _devices(design: Design) -> str:
    """The largest devices, with the match in each period where that fits the screen."""
    table = summary.schedule_table(replace(design, devices=design.devices[:_MOST_LINES]))
    size = [column.key for column in table.columns if column.key in ("area", "shells")]
    text = table_text(table.only("device", *size, *(f"match{p}" for p in range(len(design.networks)))))
    if max(map(len, text.splitlines())) > WIDTH:
        text = table_text(table.only("device", *size, "purchase_cost", "matches"))
    rest = len(design.devices) - len(table.rows)
    return f"{text}\nand {count(rest, 'smaller device')}: see the Devices sheet" if rest else text


def _projects(study: Study) -> str:
    table = projects.project_table(study)
    if not table.rows:
        return ""
    heading = "Projects, in the order that pays best (the Projects sheet says what each does)"
    return f"{heading}\n{table_text(table.without('work'))}"


def _section(section: gams.Section) -> str:
    return "\n".join([section.title, table_text(section.table), *map(wrap, section.notes)])


def _alternatives(choice: Choice) -> str:
    table = choice.table.without("total_area", "capital_cost", "co2")
    lines = [
        f"Alternatives with fewer {choice.noun}s",
        table_text(replace(table, rows=table.rows[:_MOST_LINES]), _COST_TITLES),
    ]
    if len(table.rows) > _MOST_LINES:
        lines.append(f"and {len(table.rows) - _MOST_LINES} more: see the Alternatives sheet")
    return "\n".join([*lines, f"To get one in full: {choice.command}"])
