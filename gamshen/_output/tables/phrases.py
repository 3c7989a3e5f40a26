"""Sums of money in sentences."""

from ..._core.design import Design
from .table import Quantity

# Sentences by the question that each answers. One that is None does not apply.
Answers = dict[str, str | None]


def given(found: Answers) -> dict[str, str]:
    return {question: answer for question, answer in found.items() if answer}


def annual(cost: float, design: Design) -> str:
    return Quantity.ANNUAL_COST.phrase(cost, design.case)


def money(cost: float, design: Design) -> str:
    return Quantity.MONEY.phrase(cost, design.case)


def amount(change: float, base: float, design: Design) -> str:
    share = f" ({Quantity.FINE_SHARE.phrase(abs(change) / base, design.case)})" if base > 0 else ""
    return annual(abs(change), design) + share
