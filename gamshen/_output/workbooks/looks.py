"""The font, fill, alignment and number format of each kind of cell on a report's sheet."""

from functools import cache
from typing import Literal, NamedTuple

from openpyxl.cell.cell import Cell
from openpyxl.styles import Alignment, Border, Font, PatternFill, Side

from . import style

Role = Literal["title", "heading", "header", "body", "strong", "flag", "label", "text", "note", "link", "input"]

_HEADING = Font(style.FAMILY, 11, bold=True, color="1F3864")
# Bold as well as coloured, so that a flag still shows on a grey print.
_FLAG = Font(style.FAMILY, style.SIZE, bold=True, color="8A3800")
_LINK = Font(style.FAMILY, style.SIZE, underline="single", color="0A62A3")
# Blue on yellow is the usual mark of a figure that may be changed.
_INPUT = Font(style.FAMILY, style.SIZE, color="0000C8")
_RULE = Border(bottom=Side("thin", color="D9D9D9"))
_FONTS: dict[Role, Font] = {
    "title": style.TITLE,
    "heading": _HEADING,
    "header": style.HEADER_FONT,
    "strong": style.BOLD,
    "label": style.BOLD,
    "flag": _FLAG,
    "note": style.NOTE,
    "link": _LINK,
    "input": _INPUT,
}
_FILLS: dict[Role, PatternFill] = {
    "header": style.HEADER_FILL,
    "flag": PatternFill("solid", start_color="FFE8CC"),
    "input": PatternFill("solid", start_color="FFFBDD"),
}
IN_TABLE: tuple[Role, ...] = ("header", "body", "strong", "flag", "input")


class Look(NamedTuple):
    """`is_quoted` is for text that Excel would take for a formula once the cell is edited."""

    role: Role
    right: bool = False
    number_format: str = "General"
    is_quoted: bool = False


@cache
def text_look(role: Role, right: bool) -> Look:
    return Look(role, right)


@cache
def number_look(role: Role, digits: int, decimals: int, percent: bool) -> tuple[Look, int]:
    """With the width of a number that has so many digits before its point and after."""
    width = digits + (digits - 1) // 3 + decimals + bool(decimals) + percent
    return Look(role, True, number_format(decimals, percent=percent)), width


def dressed(cell: Cell, look: Look) -> Cell:
    in_table = look.role in IN_TABLE
    cell.quotePrefix = look.is_quoted
    if look.role in _FONTS:
        cell.font = _FONTS[look.role]
    if look.role in _FILLS:
        cell.fill = _FILLS[look.role]
    if in_table:
        cell.border = _RULE
    cell.number_format = look.number_format
    cell.alignment = Alignment(
        horizontal="right" if look.right else "left",
        vertical="center" if look.role == "header" else "top",
        wrap_text=look.role != "heading",
        indent=int(in_table and look.number_format == "General"),
    )
    return cell


def number_format(decimals: int, *, percent: bool = False) -> str:
    """The two blanks at the end stand in for an indent, which LibreOffice drops from some numbers."""
    return "#,##0" + ("." + "0" * decimals if decimals else "") + "%" * percent + "_)_)"
