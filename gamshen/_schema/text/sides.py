"""Words that say whether something is hot or cold. Each answer is True for hot, False for cold, or None."""

import re

from .words import label_key

_KIND = "(?:process)?(?:streams?|utilit(?:y|ies)|side|fluids?)?(?:data|table)?"
_NEED = "(?:that|which)?(?:tobe|need(?:s|ing)?|requir(?:es?|ing))?"
_CAPTION = (
    f"(?:table)?\\d*(?:hot{_KIND}|heatsources?|sources|{_KIND}tobecooled)(?:{_NEED}cool(?:ed|ing)|(?:heat)?sources?)?",
    f"(?:table)?\\d*(?:cold{_KIND}|heatsinks?|sinks|{_KIND}tobeheated)(?:{_NEED}heat(?:ed|ing)|(?:heat)?sinks?)?",
)
_STREAM = (
    "h|hs|hot(?:stream|process)?|(?:hot)?condens(?:ing|er|ation)|(?:heat)?source|heiss|quente|caliente",
    "c|cs|cold(?:stream|process)?|(?:cold)?(?:(?:re)?boil(?:ing|er)|evaporat(?:ing|or|ion)|vapori[sz]ing)|"
    "(?:heat)?sink|kalt|fri[ao]",
)
_USUAL_UTILITY = (
    r"(?:hu|s|v?[hml]ps)\d*|.*(?:hotutil|utilityhot|steam(?!gen|rais)|hotoil|thermaloil|fluegas|furnace|firedheat).*",
    r"(?:cu|c?w|water|air)\d*|.*(?:coldutil|utilitycold|(?:cooling|chilled|cold)water|aircool|refrigera|brine).*",
)
_UTILITY = "h|hot|heating|heater|source", "c|cold|cooling|cooler|sink"


def _side(text: str, patterns: tuple[str, str]) -> bool | None:
    is_hot, is_cold = (bool(re.fullmatch(pattern, label_key(text))) for pattern in patterns)
    return is_hot if is_hot != is_cold else None


def caption_side(text: str) -> bool | None:
    """Of a heading, a header or a sheet's name.

    >>> [caption_side(text) for text in ("Table 1: Hot streams (to be cooled)", "Heat sinks", "Hot day")]
    [True, False, None]
    """
    return _side(text, _CAPTION)


def stream_side(text: str) -> bool | None:
    """Of a stream's Type."""
    return _side(text, _STREAM)


def usual_utility_side(text: str) -> bool | None:
    """Of a name that sounds like a utility's.

    >>> [usual_utility_side(text) for text in ("Steam (40 bar)", "Chilled water", "Steam raising", "Crude oil")]
    [True, False, None, None]
    """
    return _side(text, _USUAL_UTILITY)


def utility_side(text: str) -> bool | None:
    """Of a utility's Type or name."""
    side = _side(text, _UTILITY)
    return usual_utility_side(text) if side is None else side
