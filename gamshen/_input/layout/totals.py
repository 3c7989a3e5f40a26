"""Rows that have all of a stream's figures, and yet may be totals or comments."""

import math
import re
from collections.abc import Sequence

from ..._schema.fluids import HEATS
from ..._schema.text.numerals import parse_numeral
from ..messages import Messages
from .tables import Record, Table, is_called_total

_COMMENTED_OUT = re.compile(r"(?:#|//) ?[^\W\d].*")
_ROUNDED = 0.01


def drop_totals(messages: Messages, table: Table, is_alone: bool) -> None:
    """Such a row is left out only if both its name and its figures show a total. Where just one does, ask.

    A table that `is_alone`, with no other sheet beside it, may have come from a text file with comments in it.
    """
    above: list[Record] = []
    has_names = any(record.cell("Stream") for record in table.records)
    for record in table.records:
        name, where = record.cell("Stream"), record.address("Stream")
        if is_called_total(record):
            table.items.remove(record)
            if not _sums_up(record, above, 1):
                text = "this row is named like a total, which earlier releases left out, but its figures are not."
                messages.error(where, f"{text} Rename it if it is a stream, or else delete it.")
            continue
        if name and _COMMENTED_OUT.fullmatch(name.text) and record.is_complete:
            text = f'"{name.text}" may be commented out. Delete the row if it is, or else the mark before it.'
            (messages.error if is_alone else messages.warn)(where, text)
        ends_a_block = record.row + 1 not in table.sheet.rows
        if has_names and not name and ends_a_block and record.is_complete and _sums_up(record, above, 2):
            messages.error(where, "this row may be a total. Delete it if it is, or else name it.")
        above.append(record)


def _sums_up(record: Record, above: Sequence[Record], fewest: int) -> bool:
    """Whether each of its temperatures and heats is the sum, mean, least or most of some run of rows just above."""
    own = _numbers(record)
    so_far = dict.fromkeys(own, (0, 0.0, math.inf, -math.inf))
    for length, row in enumerate((row for row in reversed(above) if row.group == record.group), start=1):
        for label, number in _numbers(row).items():
            count, total, least, most = so_far.get(label, (0, 0.0, number, number))
            so_far[label] = count + 1, total + number, min(least, number), max(most, number)
        if length >= fewest and all(_is_one_of(own[label], *so_far[label]) for label in own):
            return True
    return False


def _is_one_of(number: float, count: int, total: float, least: float, most: float) -> bool:
    return any(math.isclose(number, own, rel_tol=_ROUNDED) for own in (total, total / max(count, 1), least, most))


def _numbers(record: Record) -> dict[str, float]:
    numerals = ((label, parse_numeral(c.text)) for label in ("T in", "T out", *HEATS) for c in record.cells(label))
    return {label: numeral.with_point or numeral.with_comma or 0.0 for label, numeral in numerals if numeral}
