"""Plain text for a terminal: safe names, aligned tables and wrapped sentences."""

import textwrap
import unicodedata
from collections.abc import Mapping, Sequence

from .table import Quantity, Table

WIDTH = 100

_GAP = "  "
# Control codes, lone surrogates, and line and paragraph separators.
_UNSAFE_CATEGORIES = ("Cc", "Cs", "Zl", "Zp")
# These reorder the text that follows them.
_DIRECTION_CONTROLS = frozenset("\u202a\u202b\u202c\u202d\u202e\u2066\u2067\u2068\u2069")


def plain(text: str) -> str:
    r"""One line that a terminal will only display: whatever could steer it is spelt out, as in `\x1b`."""
    if text.isprintable():
        return text
    return "".join(ascii(letter)[1:-1] if _steers(letter) else letter for letter in text)


def _steers(letter: str) -> bool:
    return unicodedata.category(letter) in _UNSAFE_CATEGORIES or letter in _DIRECTION_CONTROLS


def text_width(text: str) -> int:
    """The places that a text takes: two for an East Asian letter, none for an accent that stands on another letter."""
    if text.isascii():
        return len(text)
    spacing = (letter for letter in text if unicodedata.category(letter) not in ("Mn", "Me", "Cf"))
    return sum(1 + (unicodedata.east_asian_width(letter) in "WF") for letter in spacing)


def grid(rows: Sequence[Sequence[str]], right: Sequence[bool]) -> str:
    """Rows of cells in columns, each aligned to the left or the right."""
    safe = [[plain(cell) for cell in row] for row in rows]
    widths = [max(map(text_width, column)) for column in zip(*safe, strict=True)]

    def pad(cell: str, width: int, to_right: bool) -> str:
        space = " " * (width - text_width(cell))
        return space + cell if to_right else cell + space

    return "\n".join(_GAP.join(map(pad, row, widths, right)).rstrip() for row in safe)


def table_text(table: Table, titles: Mapping[str, str] | None = None, *, in_full: bool = False) -> str:
    """A table under a line of titles and a line of units. `titles` gives shorter ones, by key.

    `in_full` is for input, which is shown to the digits that were typed.
    """
    columns = table.columns
    show = Quantity.show_in_full if in_full else Quantity.show
    heads = [(titles or {}).get(column.key, column.title) for column in columns]
    units = [column.quantity.unit(table.case) for column in columns]
    body = [[show(column.quantity, row[column.key]) for column in columns] for row in table.rows]
    rows = [heads, units, *body] if any(units) else [heads, *body]
    return grid(rows, [column.quantity is not Quantity.TEXT for column in columns])


def wrap(text: str, label: str = "") -> str:
    """A sentence wrapped to the width, hanging from its label."""
    label = plain(label)
    return textwrap.fill(
        plain(text), WIDTH, initial_indent=label, subsequent_indent=" " * len(label), break_on_hyphens=False
    )


def facts_text(facts: Mapping[str, str]) -> str:
    width = max(map(len, facts), default=0)
    return "\n".join(wrap(text, label.ljust(width) + _GAP) for label, text in facts.items())
