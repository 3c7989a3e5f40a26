"""Figures that a template made up, and whether they still stand.

A placeholder is a line of text that names a figure and its value, such as `h of H1 = 0.5 kW/m2K`. The Placeholders
sheet lists these lines. One counts for as long as it is true of the case, so rows can be sorted or inserted, and the
workbook can pass through any program.
"""

import re
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from .._core.case import Case
from .._core.lists import listing
from .._core.temperature import CELSIUS, FAHRENHEIT, KELVIN

_LINE = re.compile(r"(?P<figure>.+?)(?: of (?P<owner>.+))? = (?P<value>[^=]+)")
_MOST_NAMES = 6
# Both are per kW and year. Of the first the figure is made up, and of the second only the unit.
PRICES = ("Price", "Yearly price")


class Placeholder(NamedTuple):
    """`figure` is the name of a setting, or of a column. Then `owner` is the stream or utility."""

    figure: str
    owner: str
    value: str

    def __str__(self) -> str:
        return f"{self.figure}{self.owner and ' of '}{self.owner} = {self.value}"

    @classmethod
    def of(cls, figure: str, owner: str, number: float, unit: str = "") -> "Placeholder":
        return cls(figure, owner, f"{number:.10g} {unit}".rstrip())

    @classmethod
    def parse(cls, line: str) -> "Placeholder | None":
        return cls(*found.groups("")) if (found := _LINE.fullmatch(line)) else None

    @property
    def gist(self) -> "Placeholder":
        """Without the unit of a number, so that a change of currency is no change of the figure."""
        return self._replace(value=self.value.partition(" ")[0])


def unchanged(case: Case, lines: Iterable[str]) -> tuple[str, ...]:
    """Those of the lines that are still true. The lines of a stream or utility that was renamed follow it."""
    listed = [line for line in map(Placeholder.parse, lines) if line]
    owners: dict[Placeholder, dict[str, None]] = {}
    for fact in _facts(case):
        owners.setdefault(fact._replace(owner=""), {})[fact.owner] = None
    present = {"", *(name for period in case.periods for name in period.fluids)}
    unlisted = present - {line.owner for line in listed}
    found: list[Placeholder] = []
    for line in listed:
        holders = owners.get(line.gist._replace(owner=""), {})
        heirs = {line.owner} if line.owner in present else unlisted
        found += [line._replace(owner=name) for name in holders if name in heirs]
    return tuple(dict.fromkeys(map(str, found)))


def _facts(case: Case) -> Iterator[Placeholder]:
    """Each figure that can be a placeholder, in every unit that it can have been written in."""
    settings, scales = case.settings, (KELVIN, CELSIUS, FAHRENHEIT)
    law = settings.exchanger_law
    yield Placeholder("Temperature unit", "", case.temperature_unit.symbol)
    general = {
        "EMAT": case.temperature_unit.difference(settings.emat),
        "Annual factor": settings.annual_factor,
        "Fixed cost a": law.fixed,
        "Area coefficient b": law.coefficient,
        "Area exponent c": law.exponent,
        "Hours per year": settings.hours_per_year,
    }
    yield from (Placeholder.of(figure, "", number) for figure, number in general.items() if number is not None)
    for fluid in {fluid for period in case.periods for fluid in period.fluids.values()}:
        yield from (Placeholder.of("h", fluid.name, segment.h) for segment in fluid.segments if segment.h)
    for utility in {utility for period in case.periods for utility in period.utilities}:
        yield from (Placeholder.of(figure, utility.name, utility.price) for figure in PRICES)
        for figure, kelvin in (("T in", utility.t_in), ("T out", utility.t_out)):
            yield from (Placeholder.of(figure, utility.name, scale.from_kelvin(kelvin)) for scale in scales)


def describe(placeholders: Sequence[str]) -> str:
    """One sentence that names them all.

    >>> describe(["EMAT = 10 K", "h of H1 = 0.5 kW/m2K", "h of C1 = 2 kW/m2K", "T in of HU = 9 K", "Price of HU = 1"])
    'These figures are still placeholders, not your data: EMAT = 10 K; h of H1 and C1; T in and Price of HU.'
    """
    settings: list[str] = []
    owners: dict[str, dict[str, None]] = {}
    for line in placeholders:
        if (placeholder := Placeholder.parse(line)) and placeholder.owner:
            owners.setdefault(placeholder.figure, {})[placeholder.owner] = None
        else:
            settings.append(line)
    figures: dict[tuple[str, ...], list[str]] = {}
    for figure, names in owners.items():
        figures.setdefault(tuple(names), []).append(figure)
    parts = [*settings, *(f"{listing(own)} of {listing(names, _MOST_NAMES)}" for names, own in figures.items())]
    return f"These figures are still placeholders, not your data: {'; '.join(parts)}."
