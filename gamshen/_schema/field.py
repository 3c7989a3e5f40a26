"""What is declared of a column, a setting and a sheet."""

import math
import re
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from .._core.lists import listing
from .._core.temperature import KELVIN, TemperatureUnit
from .precision import tidy
from .quantities import TEMPERATURE, Quantity
from .text.words import label_key


class Bounds(NamedTuple):
    """What a figure has to be, in the plain layout's unit."""

    least: float = -math.inf
    above: float = -math.inf
    most: float = math.inf
    is_whole: bool = False

    def broken_by(self, value: float) -> str | None:
        """
        >>> Bounds(above=0).broken_by(0), Bounds(least=1, is_whole=True).broken_by(2)
        ('above 0', None)
        """
        if value > self.most:
            return f"at most {self.most:g}"
        if value <= self.above or value < self.least:
            return f"above {self.above:g}" if value <= self.above else f"at least {self.least:g}"
        return "a whole number" if self.is_whole and value % 1 > 0 else None


ANY, POSITIVE, NOT_NEGATIVE = Bounds(), Bounds(above=0), Bounds(least=0)
YES_NO = ("yes", "no")


class Meaning(NamedTuple):
    """One of a field's choices: the word that gamshen writes, the value in a Case, and a pattern for its spellings."""

    word: str
    value: str | bool
    pattern: str


@dataclass(frozen=True, eq=False)
class Field:
    """A column or a setting, by its `label` in the plain layout. It holds text if it has no `quantity`.

    `spellings` are patterns for a label in lower case, with only its letters and digits. A table that has two of them
    is read by the earlier: `Stream` before `Description`. After format 1, a figure needs its unit to be known by any
    but the first spelling, since a bare `Capacity` may be anything. `default` says in words what a blank means.

    A field with an `attribute` is read into that attribute of the Case's own class, and written from it, with no code
    of its own. It holds a number if it has a `quantity`, one of its `meanings`, a yes or a no, or else any label. One
    that `is_lasting` holds for a fluid in every period, on whichever of its rows it stands.

    Filled in, a field makes a workbook of its `format`. One that is not `is_plain` is another way to give a figure: it
    is read, but never written. The first release passed over every field of a later format, and the spellings of
    others from the place `later_from` on.
    """

    label: str
    spellings: tuple[str, ...]
    note: str
    quantity: Quantity | None = None
    bounds: Bounds = ANY
    default: str = ""
    choices: tuple[str, ...] = ()
    attribute: str = ""
    is_required: bool = False
    is_plain: bool = True
    format: int = 1
    meanings: tuple[Meaning, ...] = ()
    is_lasting: bool = False
    later_from: int | None = None

    @property
    def words(self) -> tuple[str, ...]:
        """The words that a template offers for it."""
        return self.choices or tuple(meaning.word for meaning in self.meanings)

    @property
    def is_limit(self) -> bool:
        return self.label.startswith(("Maximum", "Minimum"))

    @cached_property
    def key(self) -> str:
        return label_key(self.label)

    @cached_property
    def patterns(self) -> tuple[re.Pattern[str], ...]:
        return tuple(map(re.compile, self.spellings))

    def takes(self, unit: str) -> bool:
        return self.quantity is not None and self.quantity.takes(unit)

    def rank_of(self, key: str) -> int | None:
        return next((rank for rank, pattern in enumerate(self.patterns) if pattern.fullmatch(key)), None)

    @property
    def help(self) -> str:
        return f"{self.note} Blank: {self.default}." if self.default else self.note

    def header(self, scale: TemperatureUnit = KELVIN, currency: str = "$") -> str:
        """The label with its unit, as gamshen writes it."""
        unit = self.quantity.unit if self.quantity else ""
        unit = scale.symbol if unit == "K" else unit.replace("$", currency)
        return f"{self.label} ({unit})" if unit and unit != "h" else self.label

    def written(self, value: float, scale: TemperatureUnit = KELVIN) -> float:
        """A figure of a Case, in the unit of `header`."""
        if not self.quantity:
            return value
        if self.quantity is TEMPERATURE:
            return scale.from_kelvin(value)
        factor = scale.degrees if self.quantity.unit == "K" else 1 / self.quantity.held
        return value if factor == 1 else tidy(value * factor, 11)


@dataclass(frozen=True, eq=False)
class Schema:
    """A kind of table. A row is its header if it has all the labels of one of the `signatures`."""

    title: str
    sheet_names: str
    note: str
    fields: tuple[Field, ...]
    signatures: tuple[tuple[str, ...], ...]
    format: int = 1

    def __getitem__(self, label: str) -> Field:
        return self.by_label[label]

    @cached_property
    def by_label(self) -> dict[str, Field]:
        return {field.label: field for field in self.fields}

    @property
    def plain(self) -> tuple[Field, ...]:
        """The columns that gamshen writes, in their order."""
        return tuple(field for field in self.fields if field.is_plain)

    @property
    def needed(self) -> str:
        """The columns that it needs, in words."""
        return listing(field.header() for field in self.fields if field.is_required)
