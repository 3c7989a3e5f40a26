"""A retrofit's projects: what each does, costs and saves."""

from itertools import pairwise

from ..._core.checks import payback
from ..._core.design import Design
from ..._core.study import Study
from .retrofit import changes_in_words
from .table import Column, Quantity, Table, Value, make_table

PROJECT_NOTE = (
    "Each project is costed with those above it done, and the plant runs after each. Changes that work or pay only "
    "together are one project. The saving is on utilities, and the payback has no interest."
)
_COLUMNS = (
    Column("project", "Project", Quantity.COUNT),
    Column("investment", "Investment", Quantity.MONEY),
    Column("saving", "Added saving", Quantity.ANNUAL_COST),
    Column("payback", "Payback", Quantity.YEARS),
    Column("total_investment", "Investment so far", Quantity.MONEY),
    Column("total_saving", "Saving so far", Quantity.ANNUAL_COST),
    Column("total_payback", "Payback so far", Quantity.YEARS),
    Column("work", "What to do"),
)


def project_table(study: Study) -> Table:
    """A row for each project, in the order that pays best. It has no rows unless projects were sought."""
    rows = []
    if today := study.today:
        steps = pairwise((today, *study.projects))
        rows = [{"project": n, **_row(today, *step)} for n, step in enumerate(steps, start=1)]
    return make_table(study.case, _COLUMNS, rows)


def _row(today: Design, before: Design, after: Design) -> dict[str, Value]:
    investment, saving = after.investment - before.investment, before.operating_cost - after.operating_cost
    return {
        "investment": investment,
        "saving": saving,
        "payback": investment / saving if saving > 0 else None,
        "total_investment": after.investment,
        "total_saving": today.operating_cost - after.operating_cost,
        "total_payback": payback(after, today),
        "work": " ".join(changes_in_words(after, since=before)),
    }
