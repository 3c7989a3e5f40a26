"""The settings."""

import math

from ..._core.case import Settings
from ..._core.fluids import CostLaw
from ..._schema import SETTING_FIELDS
from ..._schema.precision import tidy
from ..._schema.quantities import CO2_PRICE, COST, POWER_PRICE
from ..._schema.settings import LAW
from ..._schema.text.units import parse_money
from ..figures.money import Money
from ..figures.numbers import Figures
from ..layout.settings import GivenSettings

_FIELDS = {field.label: field for field in SETTING_FIELDS}
_PRICES = tuple(field for field in SETTING_FIELDS if field.quantity in (CO2_PRICE, POWER_PRICE))
_COSTS = tuple(field for field in SETTING_FIELDS if field.quantity is COST and field.attribute)
_ROUNDING = 0.005
_HOURS_OF_A_WORKING_YEAR = (1000, 8784)


class SettingsReader:
    """In two goes: `money` first, which the utilities need, and the `settings` once the fluids are known."""

    def __init__(self, figures: Figures, given: GivenSettings, has_sheet: bool, hours_of_periods: float | None) -> None:
        self._figures, self._given, self._record, self._has_sheet = figures, given, given.record, has_sheet
        self.is_incomplete = False
        plain = [field for field in SETTING_FIELDS if field not in (*_PRICES, *_COSTS)]
        self._values = figures.attributes([self._record], plain)
        self._values |= {f.attribute: math.nan for f in plain if f.attribute and f.label in given.misspelt}
        may_be_feet = figures.assumed.is_imperial or "ft" in given.unit("Minimum area")
        self.money = Money(figures, self._annual_factor(), self._hours(hours_of_periods), may_be_feet, hours_of_periods)
        self.exponent = figures.value(self._record, LAW[2])

    def _annual_factor(self) -> float | None:
        typed, rate, life = map(self._values.get, ("annual_factor", "interest_rate", "plant_life"))
        if rate is None and life is None:
            return typed
        where = self._given.where("Plant life" if rate is None else "Interest rate")
        factor = None if rate is None or life is None else capital_recovery(rate, life)
        if typed is None and factor is None:
            self._figures.lack("Annual factor", where, "Interest rate and Plant life go together. Add the other one.")
            return math.nan
        if typed is not None and (factor is None or abs(typed - factor) > _ROUNDING * factor):
            other = "" if factor is None else f", which would give {factor:.4g}"
            self._figures.warn(where, f"Annual factor is given, so it was used and not this{other}. Keep one of them.")
            self._values |= {"interest_rate": None, "plant_life": None}
        return factor if typed is None else typed

    def _hours(self, of_periods: float | None) -> float | None:
        hours, (low, high) = self._values.get("hours_per_year"), _HOURS_OF_A_WORKING_YEAR
        of_periods = of_periods if of_periods and low <= of_periods <= high else None
        if hours and of_periods and abs(hours - of_periods) > 0.01 * hours:
            text = f"Hours per year is {hours:g}, but the periods add up to {of_periods:g} h. They were scaled to it."
            self._figures.warn(self._given.where("Hours per year"), text)
        return hours or of_periods

    def settings(self, emat: float | None, needs_emat: bool) -> Settings:
        """`emat` overrides the file's. None is needed where every fluid has its own contribution."""
        figures, record, money, values = self._figures, self._record, self.money, self._values
        if cell := figures.word(record, "Currency"):
            if (unit := parse_money(cell.text)) and unit.scale != 1:
                figures.error(cell, f'"{cell.text}" is not a plain currency. Put it in the unit of each cost.')
            figures.note_currency(cell, cell.text)
        a, b, c = money.law(record)
        if a is None and b is None and figures.messages.is_draft:
            a = self._required(LAW[0], a)
        law = CostLaw(a or 0.0, self._required(LAW[1], b), self._required(LAW[2], c))
        heater, cooler = (money.law(record, law.exponent, kind).over(law) for kind in ("heater", "cooler"))
        costs = {field.attribute: money.cost(record, field.label) for field in _COSTS}
        costs |= {field.attribute: money.rate(record, field) for field in _PRICES}
        values |= {name: cost for name, cost in costs.items() if cost is not None}
        emat = values.get("emat") if emat is None else emat
        values |= {
            "emat": self._required("EMAT", emat) if needs_emat else emat or 0.0,
            "annual_factor": self._required("Annual factor", money.factor),
            "hours_per_year": money.hours,
        }
        settings = Settings(exchanger_law=law, heater_law=heater, cooler_law=cooler, **values)
        if settings.max_area < settings.min_area:
            text = f"the maximum area is under the minimum area of {settings.min_area:g} m2. Change one of them."
            figures.error(self._given.where("Maximum area"), text)
        return settings

    def _required(self, label: str, value: float | None) -> float:
        if value is not None or label in self._given.misspelt:
            return math.nan if value is None else value
        self.is_incomplete = True
        if not self._has_sheet and not self._figures.messages.is_draft:
            return math.nan
        if label in self._given.blanks:
            return self._figures.lack(label, self._given.where(label), f"{label} has no value. Fill it in.")
        text = f'the setting {label} is missing. Add a row "{_FIELDS[label].header()}" with its value.'
        return self._figures.lack(label, self._given.where(label), text)


def capital_recovery(rate: float, years: float) -> float:
    """The share of a sum that repays it, with interest, in equal yearly instalments.

    >>> round(capital_recovery(0.1, 5), 4), capital_recovery(0.0, 5)
    (0.2638, 0.2)
    """
    return tidy(rate / -math.expm1(-years * math.log1p(rate)) if rate else 1 / years)
