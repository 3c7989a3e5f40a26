"""Comparing names and labels as a reader would."""

import difflib
import re
import unicodedata
from collections.abc import Iterable, Iterator
from functools import lru_cache
from string import ascii_lowercase

from ..._core.lists import listing

# Cyrillic and Greek capitals that cannot be told from Latin ones, in lower case.
_LOOK_ALIKES = str.maketrans("авсенкмортхαβεηκμορτχ", "abcehkmoptxabehkmoptx")
_BLANK = re.compile(r"[-‐‑‒–—―−_.]+|(?!(?-i:Na)$)n\.?/?a\.?|none|null|nan", re.IGNORECASE)  # Na is sodium
_YES = {"yes", "y", "true", "1", "x", "ok", "on", "✓", "✔"}
_NO = {"no", "n", "false", "0", "off", "never"}
_UNSET = re.compile("auto(?:matic)?|default|global|nolimit|unlimited|inf(?:inite|inity)?|notused|same")
OFF = {"off", "shutdown", "offline", "idle", "notrunning", "standby"}
_CLOSE = 0.75


@lru_cache(maxsize=4096)
def name_key(text: str) -> str:
    """Names are the same whatever their case and spacing.

    >>> name_key(" Crude  FEED") == name_key("crudefeed")
    True
    """
    return "".join(unicodedata.normalize("NFKC", text).casefold().split())


@lru_cache(maxsize=4096)
def period_key(text: str) -> str:
    """
    >>> period_key("Period 1"), period_key("1"), period_key("Period: Summer")
    ('1', '1', 'summer')
    """
    key = name_key(text).rstrip(":")
    return re.sub(r"^period(?:[:#]|(?=\d))", "", key) or key


@lru_cache(maxsize=4096)
def label_key(text: str) -> str:
    """Labels are the same whatever their punctuation and accents, too.

    >>> label_key("T_in"), label_key("ΔT min."), label_key("Período")
    ('tin', 'dtmin', 'periodo')
    """
    plain = unicodedata.normalize("NFKD", text).casefold().replace("δ", "d").replace("∆", "d")
    return "".join(filter(str.isalnum, plain)).replace("delta", "d")


@lru_cache(maxsize=4096)
def is_blank(text: str) -> bool:
    """Whether this is one of the ways of typing nothing."""
    return bool(_BLANK.fullmatch(text))


def is_unset(text: str) -> bool:
    """Whether this is one of the ways of asking for the default."""
    return text == "∞" or bool(_UNSET.fullmatch(label_key(text)))


def yes_or_no(text: str) -> bool | None:
    key = name_key(text)
    return True if key in _YES else False if key in _NO else None


def closest(text: str, choices: Iterable[str], cutoff: float = 0.6) -> str | None:
    keys = {_spelling(choice): choice for choice in choices}
    close = difflib.get_close_matches(_spelling(text), keys, n=1, cutoff=cutoff)
    return keys[close[0]] if close else None


def suggestion(text: str, choices: Iterable[str]) -> str:
    """
    >>> suggestion("Wintr", ["Summer", "Winter"]), suggestion("Q3", ["Summer", "Winter"])
    ('Did you mean "Winter"?', 'Choose from Summer and Winter.')
    """
    choices = list(choices)
    if close := closest(text, choices):
        return f'Did you mean "{close}"?'
    return f"Choose from {listing(choices)}." if choices else "Delete the row."


def is_misspelling(a: str, b: str) -> bool:
    """Whether two names differ by a slip, and not by the number or letter that tells names apart.

    >>> is_misspelling("Winter", "Wintr"), is_misspelling("H-1", "H1"), is_misspelling("Case A", "Case B")
    (True, True, False)
    """
    if _spelling(a) == _spelling(b):
        return True
    marks_a, marks_b = (re.findall(r"\d+|\b[^\W\d]{1,3}\b", name.casefold().replace("_", " ")) for name in (a, b))
    return marks_a == marks_b and min(len(a), len(b)) > 3 and closest(a, [b], _CLOSE) is not None


def slips(key: str) -> Iterator[str]:
    """What a label's key may be a slip for. Its ends stay, since `P in` and `Inlet P` are no temperatures.

    >>> "temperature" in slips("temperture"), "tout" in slips("totu"), "tout" in slips("pout")
    (True, True, False)
    """
    if len(key) <= 3:
        return
    for n in range(1, len(key) + 1):
        head, tail = key[:n], key[n:]
        yield head + tail[1:2] + tail[:1] + tail[2:]
        if tail[:1] == head[-1] or (len(key) > 5 and tail[1:] and tail[0].isalpha()):
            yield head + tail[1:]
        if len(key) > 4:
            yield from (head + letter + tail for letter in ascii_lowercase)
        if len(key) > 5 and tail[1:]:
            yield from (head + letter + tail[1:] for letter in ascii_lowercase)


def _spelling(text: str) -> str:
    return label_key(text).translate(_LOOK_ALIKES)
