"""What Excel's number formats say about a value."""

import re
from datetime import datetime, timedelta

from .cells import Content, Look

_BUILT_IN_PERCENT = {9, 10}
_BUILT_IN_DATES = {*range(14, 23), *range(27, 37), *range(45, 48), *range(50, 59)}
_LITERALS = re.compile(r'"[^"]*"|[\\_*].|\[[^\]]*\]|general', re.IGNORECASE)


def look_of(number: int, code: str | None, struck: bool) -> Look:
    """Of the format with this number, whose `code` is given unless it is built in.

    >>> look_of(164, '0.0 "kW/m2K"', False).date, look_of(165, "mmm-yy", False).date
    (False, True)
    """
    if code is None:
        return Look(number in _BUILT_IN_PERCENT, number in _BUILT_IN_DATES, struck)
    bare = _LITERALS.sub("", code)
    return Look("%" in bare, bool(re.search("[dmyhs]", bare, re.IGNORECASE)) and not re.search("[#0]", bare), struck)


def dated(number: float, look: Look, from_1904: bool) -> Content:
    """The date that a number is shown as, if it is shown as one."""
    if not (look.date and 0 <= number < 2_900_000):
        return number
    return (datetime(1904, 1, 1) if from_1904 else datetime(1899, 12, 30)) + timedelta(seconds=round(number * 86400))
