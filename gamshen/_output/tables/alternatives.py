"""The simpler designs that a run found: those with fewer devices or changes, and those with fewer changeovers."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from ..._core.checks import payback
from ..._core.design import Design
from ..._core.study import Study
from .checks import command_line
from .summary import CO2, DESIGN_COLUMNS, INVESTMENT, alternative_number, cost_row, saving, with_fewer_changeovers
from .table import Column, Quantity, Table, make_table

_COLUMNS = (
    *DESIGN_COLUMNS,
    Column("extra", "Dearer by", Quantity.ANNUAL_COST),
    INVESTMENT,
    Column("payback", "Payback", Quantity.YEARS),
    CO2,
)


class Choice(NamedTuple):
    """The design, and then the cheapest found with each smaller count of one thing, which is the table's `number`.

    `command` shows how to get the first of them in full.
    """

    noun: str
    counted: str  # the noun in the plural, with what it means
    table: Table
    command: str


def choices(study: Study, result_name: str = "RESULT.xlsx") -> list[Choice]:
    """One for each kind of simpler design that the run found."""

    def choice(noun: str, counted: str, flag: str, others: Sequence[Design], number: Callable[[Design], int]) -> Choice:
        first = number(others[0])
        command = command_line("rate", result_name, f"--{flag}", str(first), "-o", f"{flag}_{first}.xlsx")
        return Choice(noun, counted, _table(study, noun, others, number), command)

    found = []
    if study.alternatives:
        noun, counted = ("change", "changes (new or moved devices)") if study.case.existing else ("device", "devices")
        found.append(choice(noun, counted, "alternative", study.alternatives, alternative_number))
    if fewer := with_fewer_changeovers(study):
        found.append(choice("changeover", "changeovers", "changeovers", fewer, lambda design: design.changeovers))
    return found


def _table(study: Study, noun: str, others: Sequence[Design], number: Callable[[Design], int]) -> Table:
    rows = [
        cost_row(design)
        | {"number": number(design), "extra": saving(study.design, design)}
        | {"payback": payback(design, study.today) if study.today else None}
        for design in (study.design, *others)
    ]
    columns = (Column("number", f"{noun.capitalize()}s", Quantity.COUNT), *_COLUMNS)
    table = make_table(study.case, columns, rows).without_empty()
    return table.without("devices") if noun == "device" else table
