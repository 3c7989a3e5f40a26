"""The kinds of figure in a case: their units, and the ranges within which they are believable."""

import math
from dataclasses import dataclass
from functools import lru_cache

from .units import (
    DIFFERENCE,
    NUMBER,
    PER_ENERGY,
    PER_POWER_YEAR,
    POWER,
    TIME,
    YEARS,
    Dimension,
    parse_cost,
    parse_unit,
    temperature_scale,
)


@dataclass(frozen=True, eq=False)
class Quantity:
    """`unit` is the one that a case holds it in, and `usual` is in that unit. `examples` go into messages."""

    unit: str
    dimensions: tuple[Dimension, ...]
    examples: str
    usual: tuple[float, float] = (-math.inf, math.inf)

    def factor(self, unit: str) -> float | None:
        """What turns a figure in `unit` into one in the case's own; None if it is no unit of this quantity."""
        return _factor(self, unit)

    def takes(self, unit: str) -> bool:
        return self.factor(unit) is not None


@lru_cache(maxsize=1024)
def _factor(quantity: Quantity, unit: str) -> float | None:
    own = parse_unit(quantity.unit)
    # In a name like `F_kW_K`, the first underscore of the unit is its stroke.
    for measure in map(parse_unit, (unit, unit.strip("_ ").replace("_", "/", 1))):
        if own and measure and measure.dimension in quantity.dimensions:
            return measure.factor / own.factor
    return None


class _Temperature(Quantity):
    def takes(self, unit: str) -> bool:
        return temperature_scale(unit) is not None


class _Cost(Quantity):
    def takes(self, unit: str) -> bool:
        cost = parse_cost(unit)
        return cost is not None and (not self.dimensions or self.factor(cost[1]) is not None)


_PER_YEAR = Dimension(year=-1)
_TIME_A_YEAR = Dimension(time=1, year=-1)

TEMPERATURE = _Temperature("K", (DIFFERENCE,), "K, °C or °F", (20, 2500))
APPROACH = Quantity("K", (DIFFERENCE,), "K, °C or °F", (0.01, 150))
CAPACITY = Quantity("kW/K", (POWER._replace(temperature=-1),), "kW/K, MW/K, kcal/(h °C) or Btu/(h °F)", (0, 1e6))
DUTY = Quantity("kW", (POWER,), "W, kW, MW, kJ/h, kcal/h, Btu/h or MMBtu/h", (0, 5e6))
COEFFICIENT = Quantity(
    "kW/m2K",
    (POWER._replace(length=-2, temperature=-1),),
    "kW/m2K, W/m2K, kcal/(h m2 °C) or Btu/(h ft2 °F)",
    (0.003, 50),
)
MASS_FLOW = Quantity("kg/s", (Dimension(mass=1, time=-1),), "kg/s, kg/h, t/h or lb/h", (0, 1e5))
SPECIFIC_HEAT = Quantity(
    "kJ/(kg K)", (Dimension(energy=1, mass=-1, temperature=-1),), "kJ/(kg K), kcal/(kg °C) or Btu/(lb °F)", (0.1, 50)
)
LATENT_HEAT = Quantity("kJ/kg", (Dimension(energy=1, mass=-1),), "kJ/kg, kcal/kg or Btu/lb", (10, 1e4))
AREA = Quantity("m2", (Dimension(length=2),), "m2 or ft2")
HOURS = Quantity("h", (TIME, _TIME_A_YEAR), "h or days", (100, 8784))
ANNUAL_FACTOR = Quantity("1/yr", (_PER_YEAR, NUMBER), "1/yr or %", (0.01, 1))
DURATION = Quantity("", (TIME, _TIME_A_YEAR, YEARS, NUMBER), "h, days, months or %")
RATIO = Quantity("", (NUMBER,), "% or no unit")
EXPONENT = Quantity("", (NUMBER,), "no unit", (0.3, 1.2))
PRICE = _Cost("", (PER_POWER_YEAR, PER_ENERGY), "$/(kW yr), $/kWh, $/MWh or $/GJ, in any one currency")
COST = _Cost("", (), "a currency, such as $ or k€")
