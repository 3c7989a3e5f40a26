"""Units as engineers write them, converted to kJ, s, m, K, kg, kmol and years."""

import math
import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

from ..._core.temperature import CELSIUS, FAHRENHEIT, KELVIN, TemperatureUnit


class Dimension(NamedTuple):
    """A year is apart from time: how many hours it has is the plant's own affair."""

    energy: int = 0
    time: int = 0
    length: int = 0
    temperature: int = 0
    mass: int = 0
    year: int = 0
    amount: int = 0


class Measure(NamedTuple):
    factor: float
    dimension: Dimension


class Money(NamedTuple):
    """`scale` is 1000 for k€. `currency` is empty where none is named."""

    scale: float
    currency: str


NUMBER = Dimension()
ENERGY = Dimension(energy=1)
POWER = Dimension(energy=1, time=-1)
TIME = Dimension(time=1)
YEARS = Dimension(year=1)
DIFFERENCE = Dimension(temperature=1)
PER_MASS = Dimension(mass=-1)
PER_ENERGY = Dimension(energy=-1)
PER_POWER_YEAR = Dimension(energy=-1, time=1, year=-1)

FOOT, SECONDS_AN_HOUR = 0.3048, 3600
_BTU, _KCAL, _POUND = 1.05505585262, 4.1868, 0.45359237  # International Table

# Case is ignored, since nobody means milliwatts. MBtu and ton are left out: each has two meanings.
_ATOMS: dict[Dimension, dict[str, float]] = {
    ENERGY: {
        "j": 1e-3, "kj": 1, "mj": 1e3, "gj": 1e6, "cal": _KCAL / 1e3, "kcal": _KCAL, "mcal": 1e3 * _KCAL,
        "gcal mmkcal": 1e6 * _KCAL, "btu": _BTU, "kbtu": 1e3 * _BTU, "therm": 1e5 * _BTU, "mmbtu": 1e6 * _BTU,
    },
    POWER: {"w watt": 1e-3, "kw kwth": 1, "mw mwth": 1e3, "gw": 1e6},
    TIME: {"s sec": 1, "min": 60, "h hr hrs hour hours": 3600, "d day days": 86400, "wk week weeks": 604800},
    YEARS: {"a y yr yrs year years annum": 1, "mo month months": 1 / 12},
    DIFFERENCE: {"k kelvin c oc celsius": 1, "f of r fahrenheit": 1 / 1.8},
    Dimension(length=1): {"m": 1, "ft": FOOT},
    Dimension(length=2): {"sqm": 1, "sqft": FOOT**2},
    Dimension(mass=1): {"g": 1e-3, "kg": 1, "t te tonne tonnes": 1e3, "lb lbs lbm": _POUND, "klb": 1e3 * _POUND},
    Dimension(length=3): {"l litre litres liter liters": 1e-3, "gal": 3.785411784e-3, "bbl": 0.158987294928},
    Dimension(length=3, time=-1): {"gpm": 3.785411784e-3 / 60, "bpd": 0.158987294928 / 86400},
    Dimension(mass=1, time=-1): {"tph": 1e3 / 3600, "tpd": 1e3 / 86400},
    Dimension(amount=1): {"mol": 1e-3, "kmol kgmol kgmole": 1, "lbmol lbmole": _POUND, "nm3": 1 / 22.414},
    NUMBER: {"% percent pct": 0.01, "fraction share relative": 1},
}  # fmt: skip
_MEASURES = {
    name: Measure(factor, dimension)
    for dimension, atoms in _ATOMS.items()
    for names, factor in atoms.items()
    for name in names.split()
}
_TERM = re.compile(f"({'|'.join(sorted(_MEASURES, key=len, reverse=True))})(-?[1-3])?")
_TENS = {"1": 1, "1000": 1e3} | {f"10{power}": 10.0**power for power in range(3, 10)}  # 10^6 without its caret
_SCALES = {
    **dict.fromkeys(("k", "kelvin"), KELVIN),
    **dict.fromkeys(("c", "oc", "celsius", "centigrade"), CELSIUS),
    **dict.fromkeys(("f", "of", "fahrenheit"), FAHRENHEIT),
}
# With the Cyrillic letters that stand for degrees Celsius and kelvins.
_VARIANTS = str.maketrans({"−": "-", "–": "-", "∕": "/", "⁄": "/", "с": "c", "к": "k", "^": None})
_PER = re.compile(r"(?:_|\b)per(?:_|\b)", re.IGNORECASE)
_DEGREE = re.compile(r"[°º˚⁰ᵒ¡ø]|(?:delta_)?deg(?:rees?)?\.?", re.IGNORECASE)  # ¡ and ø: from Mac and DOS text

_CURRENCY = r"[A-Za-z]{0,2}[$]|[^\w\s/()%.,-]|[^\W\d_]{2,3}\.?|[元円]|(?i:euros?|dollars?|pounds?|yuan|currency)"
_MULTIPLES = {"k": 1e3, "K": 1e3, "1000": 1e3, "thousand": 1e3, "M": 1e6, "MM": 1e6, "million": 1e6}
_MULTIPLE = re.compile(rf"({'|'.join(sorted(_MULTIPLES, key=len, reverse=True))}) ?([^\w\s]|[A-Za-z]{{3}}|US\$|kr)")
_CENTS = {"c", "ct", "¢", "cent", "cents", "p", "pence"}
_SAME_CURRENCY = {"usd": "$", "us$": "$", "dollar": "$", "eur": "€", "euro": "€", "gbp": "£", "brl": "r$", "inr": "₹"}


@lru_cache(maxsize=1024)
def parse_unit(text: str) -> Measure | None:
    """Whatever follows the first stroke divides, as engineers mean it.

    >>> parse_unit("W/m²K") == parse_unit("W m-2 K-1") == parse_unit("W/(m^2·°C)")
    True
    """
    above, _, below = _simplified(text).partition("/")
    factor, powers = 1.0, [0] * len(NUMBER)
    for sign, side in ((1, above), (-1, below)):
        for word in re.split(r"[\s/()\[\]{}*·⋅•×._,]+|-(?!\d)", side):
            terms = _TERM.findall(word)
            if word in _TENS and (sign < 0 or word != "1000"):
                factor *= _TENS[word] ** sign
            elif "".join(name + power for name, power in terms) != word:
                return None
            for name, written in terms:
                power, measure = sign * int(written or 1), _MEASURES[name]
                factor *= measure.factor**power
                powers = [total + power * own for total, own in zip(powers, measure.dimension, strict=True)]
    return Measure(factor, Dimension(*powers)) if 0 < factor < math.inf else None


def lacks_stroke(text: str) -> bool:
    """Whether this is several terms run together, as in the name of a variable."""
    return bool(re.fullmatch(r"[\w.]{2,24}", text)) and text.casefold() not in _MEASURES


@lru_cache(maxsize=1024)
def temperature_scale(text: str) -> TemperatureUnit | None:
    return _SCALES.get(_simplified(text).strip(" ()[]{}._"))


def parse_money(text: str) -> Money | None:
    """
    >>> parse_money("k€"), parse_money("MXN")
    (Money(scale=1000.0, currency='€'), Money(scale=1.0, currency='MXN'))
    """
    text = unicodedata.normalize("NFKC", text).strip(" ()[]")
    if text.casefold() in _CENTS:
        return Money(0.01, "")
    if text in ("", "1", "-"):
        return Money(1.0, "")
    if multiple := _MULTIPLE.fullmatch(text):
        return Money(_MULTIPLES[multiple[1]], multiple[2])
    is_code = re.fullmatch("R|[A-Z]{3}", text)
    return Money(1.0, text) if is_code or (re.fullmatch(_CURRENCY, text) and not parse_unit(text)) else None


def parse_cost(text: str) -> tuple[Money, str] | None:
    """The money, and the unit that goes with it.

    >>> parse_cost("€ per MWh")
    (Money(scale=1.0, currency='€'), '/ MWh')
    """
    text = _PER.sub("/", text).strip()
    text = text if "/" in text else text.replace("_", "/", 1)
    above, stroke, below = text.partition("/")
    if money := parse_money(above):
        return money, stroke + below
    first, _, rest = text.partition(" ")
    return (
        (money, rest) if "-" in rest.translate(_VARIANTS).replace("⁻", "-") and (money := parse_money(first)) else None
    )


def currency_key(currency: str) -> str:
    key = currency.casefold().rstrip(".")
    return _SAME_CURRENCY.get(key.removesuffix("s"), key)


def _simplified(text: str) -> str:
    text = _DEGREE.sub(" ", unicodedata.normalize("NFKC", _DEGREE.sub(" ", text))).casefold().translate(_VARIANTS)
    text = re.sub(r"[ -]?co2(?:-?eq?)?| (?:of )?(?:steam|water)|\*\*", "", text)
    text = re.sub(r"metric ton(?:ne)?s?", "t", text).replace("p.a.", "/a")
    return re.sub(r"(?:(?<=\bsq)|(?<=\bmm))\.? |(?<=[mt]) (?=2)", "", _PER.sub("/", text))
