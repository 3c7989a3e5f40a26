"""Splitting a header or a setting's name into what it is and its unit."""

import re
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from ..._schema import SETTING_FIELDS, Field
from ..._schema.quantities import TEMPERATURE
from ..._schema.text.words import label_key, slips

_LONGEST, _LONGEST_NAME = 90, 45
# Brackets may hold one more pair, as in (kW/(m2 K)).
_BRACKETS = re.compile(r"[(\[{（]((?:[^()\[\]{}（）]|[(\[{][^()\[\]{}]*[)\]}])*)[)\]}）]")
_REMARK = re.compile(r"[(\[](?:optional|required|-|–|—)?[)\]]|[*:?]+\s*$", re.IGNORECASE)
_EITHER = re.compile(r"(?<!,) or ")
_ONLY_WORDS = re.compile(r"[\w ,.-]*")
_STARTS_AS_UNIT = re.compile(r"\S*[/°]")
_BOUNDARY = re.compile(r"[\s,;_/]+(?:in\s+)?|(?=[°º℃℉%$€£])|(?P<faint>[-.]|(?<=[a-z])(?=[A-Z]))")
_STARRED = re.compile("[*'′]")  # as shifted temperatures are


class Label(NamedTuple):
    """`unit` is empty where none is written. It need not be one that the field takes.

    `rank` says which of the field's spellings it has.
    """

    field: Field
    unit: str
    rank: int = 0

    @property
    def is_sound(self) -> bool:
        return not self.unit or not self.field.quantity or self.field.quantity.takes(self.unit)


@lru_cache(maxsize=4096)
def parse_label(text: str, fields: tuple[Field, ...]) -> Label | None:
    """The unit decides between fields of one name: `cp (kW/K)` is F, and `cp (kJ/kg K)` the specific heat."""
    splits = _keyed_splits(text)
    # The plain layout is known without the patterns, which take longer to compile than a workbook to read.
    for key, unit, _ in splits[:1]:
        for field in fields:
            if field.is_plain and field.key == key and (not unit or field.takes(unit)) and not _STARRED.search(text):
                return Label(field, unit)
    unsound = None
    for key, unit, is_marked in splits:
        for field in fields:
            if (rank := field.rank_of(key)) is None or (rank and field.format > 1 and _lacks_unit(field, unit)):
                continue
            is_shifted = field.quantity is TEMPERATURE and bool(_STARRED.search(text))
            label = Label(field, _one_unit(field, unit), rank + is_shifted)
            if not unit or (field.quantity and label.is_sound):
                return label
            if is_marked and not unsound:
                unsound = Label(field, unit if field.quantity else "", rank)
    return unsound


def _lacks_unit(field: Field, unit: str) -> bool:
    return bool(field.quantity) and not (unit and field.takes(unit))


@lru_cache(maxsize=1024)
def misspelt_labels(text: str, fields: tuple[Field, ...]) -> list[Label]:
    """Those that the text would be, but for one slip."""
    labels: dict[Field, Label] = {}
    for key, unit, _ in _keyed_splits(text):
        takers = [field for field in fields if not unit or field.takes(unit)]
        keys = set(slips(key)) if takers else ()
        meant = {field: set(filter(field.patterns[0].fullmatch, keys)) for field in takers}
        # Of fields that share a spelling, the first has it.
        for field in {own: taker for taker in reversed(takers) for own in meant[taker]}.values():
            labels[field] = Label(field, unit)
    return list(labels.values())


def parse_setting(text: str) -> Label | None:
    return parse_label(text, SETTING_FIELDS)


def _one_unit(field: Field, unit: str) -> str:
    """A form may offer a choice. `kW/C or kW/K` is one unit, and `C or K` leaves it open."""
    choices = _EITHER.split(unit)
    if len(choices) == 1 or not field.quantity or not all(map(field.quantity.takes, choices)):
        return unit
    if len(set(map(field.quantity.factor, choices))) > 1:
        return unit
    return "" if field.quantity is TEMPERATURE else choices[0]


def bare_name(text: str) -> str:
    return _BRACKETS.sub("", text).strip() or text


def written_units(text: str) -> list[str]:
    return [unit for _, unit, is_marked in _splits(text[:_LONGEST]) if unit and is_marked]


@lru_cache(maxsize=1024)
def _keyed_splits(text: str) -> list[tuple[str, str, bool]]:
    if len(text) > _LONGEST:
        return []
    text += "]" * (text.count("[") - text.count("]")) + ")" * (text.count("(") - text.count(")"))
    splits = ((label_key(name), unit, is_marked) for name, unit, is_marked in _splits(_REMARK.sub("", text).strip()))
    return [split for split in dict.fromkeys(splits) if len(split[0]) <= _LONGEST_NAME]


def _splits(text: str) -> Iterator[tuple[str, str, bool]]:
    """Each way to part a name from a unit, and whether the second part is certainly meant as a unit."""
    if _ONLY_WORDS.fullmatch(text):
        yield text, "", False
    groups = list(_BRACKETS.finditer(text))
    for group in reversed(groups):
        # The brackets in kW/(m2 K) are part of a longer unit.
        if not text[: group.start()].rstrip().endswith("/"):
            yield text[: group.start()] + " " + text[group.end() :], group[1].strip(), True
    for boundary in reversed(list(_BOUNDARY.finditer(text))):
        unit = text[boundary.end() :].strip()
        if unit and text[: boundary.start()].strip():
            yield text[: boundary.start()], unit, boundary["faint"] is None and bool(_STARTS_AS_UNIT.match(unit))
            if "in" in boundary[0]:
                yield text[: boundary.end()], unit, False
    # The percent sign would be lost from a name's key.
    yield text, "%" if "%" in text else "", False
    if len(groups) > 1:
        yield bare_name(text), groups[-1][1].strip(), True
