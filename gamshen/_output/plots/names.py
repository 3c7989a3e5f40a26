"""Users' names, made fit for a label or a file."""

import unicodedata
from collections import Counter
from collections.abc import Iterable

from ..._core.case import Case

_LONGEST_NAME = 40
# Even at four bytes a character, this leaves a file's name well within the 255 bytes that systems allow.
_LONGEST_SLUG = 40
# The joiners are part of the spelling in Persian and the Indic scripts.
_JOINERS = "\u200c\u200d"
_NOT_IN_XML = "\ufffe\uffff"
_LEFT_TO_RIGHT = "\u200e"


def printable(name: str, longest: int = _LONGEST_NAME) -> str:
    """A name on one line, without control characters, and shortened in the middle if need be."""
    shown = "".join(filter(_is_shown, unicodedata.normalize("NFC", " ".join(name.split()))))
    if len(shown) > longest:
        shown = f"{shown[: longest // 2]}…{shown[1 - longest // 2 :]}"
    # An Arabic or Hebrew name would otherwise turn the rest of its label round, so that "hot → cold" read backwards.
    is_reversed = any(unicodedata.bidirectional(c) in ("R", "AL") for c in shown)
    return f"{_LEFT_TO_RIGHT}{shown}{_LEFT_TO_RIGHT}" if is_reversed else shown


def fluid_names(case: Case, longest: int = _LONGEST_NAME) -> dict[str, str]:
    return _told_apart((name for period in case.periods for name in period.fluids), longest)


def period_names(case: Case) -> dict[str, str]:
    return _told_apart((period.name for period in case.periods), _LONGEST_NAME)


def slug(name: str) -> str:
    """The letters and digits of any script, in lower case, with a dash for each run of anything else."""
    folded = unicodedata.normalize("NFKC", name).lower()
    words = "".join(c if unicodedata.category(c)[0] in "LMN" else " " for c in folded).split()
    return "-".join(words)[:_LONGEST_SLUG]


def _is_shown(character: str) -> bool:
    is_control = unicodedata.category(character) in ("Cc", "Cf", "Cs") or character in _NOT_IN_XML
    return character in _JOINERS or not is_control


def _told_apart(names: Iterable[str], longest: int) -> dict[str, str]:
    """Each name made printable. Those that shortening would make alike keep more of their length."""
    shown = {name: printable(name, longest) for name in set(names)}
    uses = Counter(shown.values())
    alike = [name for name, text in shown.items() if uses[text] > 1 and len(name) > longest]
    return shown | _told_apart(alike, 2 * longest) if alike else shown
