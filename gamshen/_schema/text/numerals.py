"""Numbers stored as text."""

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

_SIGNS = str.maketrans({"−": "-", "–": "-", "‐": "-", "’": "'", "٫": ".", "٬": "'"})
_NUMERAL = re.compile(
    r"'?(?P<sign>[-+]?) ?(?P<money>(?:[A-Z]{0,2}[$€£¥₹₩₽]|(?:USD|EUR|GBP) )?) ?(?P<inner_sign>-?)"
    r"(?P<digits>[.,]?\d(?:[\d.,']| (?=\d{3}(?!\d)))*)"
    r"(?:[eE](?P<e>[-+]?\d{1,3})| ?[x×*·] ?10(?:\^\(?|(?=-))(?P<power>[-+]?\d{1,3})\)?)?"
    r" ?(?P<unit>(?:1 ?/|[^-+\d., ]).*)?"
)
_SUPERSCRIPT_POWER = re.compile("(?<=10)(?=[⁻⁰¹²³⁴⁵⁶⁷⁸⁹])")


class Numeral(NamedTuple):
    """What the text is worth if the decimal mark is a point, and if it is a comma; None where it cannot be."""

    with_point: float | None
    with_comma: float | None
    unit: str
    money: str

    @property
    def is_ambiguous(self) -> bool:
        return None not in (self.with_point, self.with_comma) and self.with_point != self.with_comma

    @property
    def mark(self) -> str | None:
        """The decimal mark that this text proves to be in use."""
        return "," if self.with_point is None else "." if self.with_comma is None else None


@lru_cache(maxsize=4096)
def parse_numeral(text: str) -> Numeral | None:
    """
    >>> parse_numeral("150,163")[:2], parse_numeral("1.234,5 kW")[:3], parse_numeral("about 5")
    ((150163.0, 150.163), (None, 1234.5, 'kW'), None)
    """
    text = unicodedata.normalize("NFKC", _SUPERSCRIPT_POWER.sub("^", text).replace("º", "°")).translate(_SIGNS)
    if not (found := _NUMERAL.fullmatch(text)) or (found["sign"] and found["inner_sign"]):
        return None
    sign, power = found["sign"] or found["inner_sign"], found["e"] or found["power"] or "0"
    plain = [_plain(found["digits"], *marks) for marks in (".,", ",.")]
    if (found["e"] or found["power"]) and all(plain):
        # Nobody groups the thousands of a mantissa.
        plain = [digits if "." in (digits or "") or plain[0] == plain[1] else None for digits in plain]
    with_point, with_comma = (float(f"{sign}{digits}e{power}") if digits else None for digits in plain)
    return Numeral(with_point, with_comma, found["unit"] or "", found["money"].strip()) if any(plain) else None


def _plain(digits: str, decimal: str, group: str) -> str | None:
    """The digits as Python writes them, if they are well formed under these marks."""
    whole, mark, fraction = digits.partition(decimal)
    groups = re.split(f"[{group} ']", whole)
    if len(groups) > 1:
        # Groups of two are India's: 1,50,163.
        sizes = "".join(str(min(len(part), 9)) for part in groups)
        if groups[0].startswith("0") or not re.fullmatch("[123]3+|[12]2+3", sizes) or (group in whole and " " in whole):
            return None
    fraction = fraction.replace(" ", "")
    return "".join(groups) + ("." + fraction if mark else "") if not fraction or fraction.isdecimal() else None
