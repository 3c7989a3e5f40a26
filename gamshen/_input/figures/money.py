"""Purchase costs, and the prices of utilities and of CO2."""

import math
import re
from collections.abc import Callable

from ..._core.fluids import OwnLaw
from ..._schema import Field
from ..._schema.precision import tidy
from ..._schema.quantities import PRICE
from ..._schema.settings import law_labels
from ..._schema.text.units import FOOT, PER_ENERGY, PER_MASS, SECONDS_AN_HOUR, currency_key, parse_cost, parse_unit
from ..._schema.text.words import label_key
from ..files.cells import Cell
from ..layout.tables import Entry, Record
from .numbers import Figures, is_sound

ASSUMED_HOURS = 8000.0
# What may follow the money in the unit of a cost law: an area to some power, and a year.
_LAW_BASIS = re.compile(r"(?:unit|exchanger|match|device)?(?:(?:sq)?(?P<area>m|ft)\d*[cβ]?)?(?P<year>y|yr|year|a)?")
_USUAL_COST, _USUAL_COEFFICIENT = (0.0, 1e12), (10.0, 1e9)
# A kW for a year, in currencies near the dollar: 0.6 $/kWh. In others, only what no currency could mean is doubted.
_HIGHEST_USUAL_PRICE = {"$": 5000, "€": 5000, "£": 5000, "chf": 5000}
_USUAL_PRICE = (0.3, 1e5)


class Money:
    """`factor` is the annual factor, and `hours` those of a year, as far as they are known.

    A cost that is given for a year sets the factor to 1, if there is none.
    """

    def __init__(
        self, figures: Figures, factor: float | None, hours: float | None, may_be_feet: bool, of_periods: float | None
    ) -> None:
        self._figures, self._may_be_feet, self._hours_of_periods = figures, may_be_feet, of_periods
        self.factor, self.hours = factor, hours

    def law(self, record: Record, exponent: float | None = None, kind: str = "") -> OwnLaw:
        """Those of a, b and c that a row gives. `exponent` is the one that holds otherwise."""
        a, b, c = law_labels(kind)
        own = self._figures.value(record, c)
        coefficient = self.cost(record, b, own or exponent or math.nan)
        return OwnLaw(self.cost(record, a), coefficient, own)

    def cost(self, record: Record, label: str, exponent: float | None = None) -> float | None:
        """A sum that is paid once; with an `exponent`, the coefficient of area to that power."""
        return self._figures.value(record, label, lambda entry: self._cost(entry, exponent))

    def _cost(self, entry: Entry, exponent: float | None) -> float | None:
        figures, cell, label = self._figures, entry.cell, entry.column.field.label
        figure = figures.figure(entry)
        if figure is None or math.isnan(figure.number):
            return figure and figure.number
        cost = parse_cost(figure.unit)
        basis = _LAW_BASIS.fullmatch(label_key(cost[1])) if cost else None
        if not cost or not basis or (basis["area"] and exponent is None):
            return figures.bad_unit(entry, figure.unit)
        if basis["year"] and figure.number:
            self.factor = 1.0 if self.factor is None else self.factor
            if abs(self.factor - 1) > 0:
                text = f"{label} is a cost a year, but Annual factor is {self.factor:g}."
                return figures.error(cell, f"{text} Set that to 1, or give the purchase cost.")
        if exponent is not None and not basis["area"] and self._may_be_feet:
            figures.warn(cell, f"{label} was read for areas in m2. If it is for ft2, add the unit ($/ft2).")
        figures.note_currency(cell, cost[0].currency)
        figures.note_currency(cell, figure.money)
        per_area = FOOT ** (-2 * exponent) if exponent is not None and basis["area"] == "ft" else 1.0
        value = figure.number * cost[0].scale * per_area
        if math.isnan(value):
            return value
        usual = _USUAL_COST if exponent is None else _USUAL_COEFFICIENT
        return figures.vetted(entry, value if value == figure.number else tidy(value), usual, "")

    def rate(self, record: Record, field: Field) -> float | None:
        """A setting that is a price for an amount, such as a tonne of CO2, in the unit of the plain layout."""
        quantity = field.quantity
        assert quantity, "a price has a unit"

        def convert(entry: Entry) -> float | None:
            if not (figure := self._figures.figure(entry)):
                return None
            unit = figure.unit or self._figures.assumed_unit(entry, quantity, figure.number)
            if not (cost := parse_cost(unit)) or not quantity.takes(unit):
                return self._figures.bad_unit(entry, unit)
            self._figures.note_currency(entry.cell, figure.money or (cost[0].currency if figure.unit else ""))
            return tidy(figure.number * _size(unit) / _size(quantity.unit))

        return self._figures.value(record, field.label, convert)

    def price(self, record: Record, label: str, heat: Callable[[], float | None]) -> float | None:
        """A utility's Price or Credit, for a kW and a year. `heat` gives the kJ in a kg of it."""
        return self._figures.value(record, label, lambda entry: self._price(record, entry, heat))

    def _price(self, record: Record, entry: Entry, heat: Callable[[], float | None]) -> float | None:
        figures = self._figures
        figure, named = figures.figure(entry), figures.word(record, "Price unit")
        if figure is None or math.isnan(figure.number):
            return figure and figure.number
        cell, column = entry
        if not column.unit:  # A credit is in the unit of the price.
            column = next((c for c in record.header.columns if c.field.label == "Price"), column)
        # The nearer to the figure a unit is written, the more it counts.
        own = figure.unit if figure.unit != entry.column.unit else ""
        unit, where = (own, cell) if own else (named.text, named) if named else (column.unit, column.header)
        if not figure.number and not PRICE.takes(unit):
            return 0.0
        if not unit or label_key(unit.partition("/")[2]) in ("kw", "mw"):
            unit = self._yearly(record, where, unit)
        cost = parse_cost(unit)
        if not cost or not (measure := parse_unit(cost[1])) or not PRICE.takes(unit):
            return figures.error(where, f'"{unit}" is not a known unit for a price. Use {PRICE.examples}.')
        if named and not own and PRICE.takes(column.unit) and _size(column.unit) != _size(unit):
            return figures.error(
                named, f"the unit here is {unit}, but the header says {column.unit}. Keep one of them."
            )
        figures.note_currency(where, cost[0].currency)
        figures.note_currency(cell, figure.money)
        if currency := figures.word(record, "Currency"):
            figures.note_currency(currency, currency.text)
        factor = cost[0].scale * measure.factor
        if measure.dimension == PER_MASS:
            text = f"a price in {unit} needs the heat in a kg. Give it in a column Heat per mass (kJ/kg)."
            factor /= heat() or figures.error(where, text)
        if measure.dimension in (PER_ENERGY, PER_MASS):
            factor = tidy(factor * SECONDS_AN_HOUR, 15) * self.needed_hours(where, f"a price in {unit}")
        return self._vetted(entry, tidy(figure.number * factor))

    def _yearly(self, record: Record, where: Cell, unit: str) -> str:
        """A price for a kW, or with no unit, may be for a year or an hour. Only a draft takes it to be for a year."""
        if unit:
            self._figures.lack("Price unit", where, f'"{unit}" is not a known unit for a price. Use {PRICE.examples}.')
        else:
            place = record.address("Price unit") if record.header.has("Price unit") else where
            text = f"the price has no unit. Add a Price unit column, or put it in the header: {PRICE.examples}."
            self._figures.lack("Price unit", place, text)
        self._figures.warn(where, f"the prices were read in {unit or '$/kW'} for a year. Add their whole unit.")
        return f"{unit or '/kW'}/yr"

    def needed_hours(self, where: Cell | str, need: str) -> float:
        if self.hours is None:
            text = f'{need} needs the setting "Hours per year". Add it to Settings.'
            if total := self._hours_of_periods:
                text += f" Or change the periods: they add up to {total:,g} h, which cannot be a year's work."
            self._figures.lack("Hours per year", where, text)
            if not self._figures.messages.is_draft:
                return math.nan
            self.hours = ASSUMED_HOURS
        return self.hours

    def _vetted(self, entry: Entry, price: float) -> float:
        currency = self._figures.currency or "$"
        if price < 0 and entry.column.field.label == "Price":
            self._figures.warn(entry.cell, "the price is negative, and was read as a credit for each kW used.")
        usual = _USUAL_PRICE[0], _HIGHEST_USUAL_PRICE.get(currency_key(currency), _USUAL_PRICE[1])
        return self._figures.vetted(entry, price, usual, f"{currency}/(kW yr)") if is_sound(price) else price


def _size(unit: str) -> float:
    """What one of a unit of price comes to, for a kJ, a kg or a kW over a year."""
    cost = parse_cost(unit)
    return cost[0].scale * measure.factor if cost and (measure := parse_unit(cost[1])) else math.nan
