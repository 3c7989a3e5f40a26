"""The kinds of figure in a case: their units, and the ranges within which they are believable."""

import math
from dataclasses import dataclass
from functools import lru_cache
from itertools import chain

from .text.units import (
    DIFFERENCE,
    NUMBER,
    PER_ENERGY,
    PER_MASS,
    PER_POWER_YEAR,
    POWER,
    TIME,
    YEARS,
    Dimension,
    lacks_stroke,
    parse_cost,
    parse_unit,
    temperature_scale,
)


@dataclass(frozen=True, eq=False)
class Quantity:
    """`unit` is that of the plain layout, and `usual` is in it. For a figure of 1 in that unit, a Case holds `held`.

    `examples` go into messages.
    """

    unit: str
    dimensions: tuple[Dimension, ...]
    examples: str
    usual: tuple[float, float] = (-math.inf, math.inf)
    held: float = 1.0

    def factor(self, unit: str) -> float | None:
        """What turns a figure in `unit` into one in the plain layout's; None if it is no unit of this quantity."""
        return _factor(self, unit)

    def takes(self, unit: str) -> bool:
        return self.factor(unit) is not None

    def are_same(self, one: str, other: str) -> bool:
        return self.factor(one) == self.factor(other)


@lru_cache(maxsize=1024)
def _factor(quantity: Quantity, unit: str) -> float | None:
    own = parse_unit(quantity.unit)
    # A name like `F_kW_K` or `flow_kgs` has no room for the stroke.
    strokes = (parse_unit(f"{unit[:n]}/{unit[n:]}") for n in range(1, len(unit)) if lacks_stroke(unit))
    for measure in chain(
        [parse_unit(unit)], (stroked for stroked in strokes if stroked and stroked.dimension != NUMBER)
    ):
        if own and measure and measure.dimension in quantity.dimensions:
            return measure.factor / own.factor
    return None


class _Temperature(Quantity):
    def takes(self, unit: str) -> bool:
        return temperature_scale(unit) is not None

    def are_same(self, one: str, other: str) -> bool:
        return temperature_scale(one) is temperature_scale(other)


class _Cost(Quantity):
    def takes(self, unit: str) -> bool:
        cost = parse_cost(unit)
        if cost is None or not self.dimensions:
            return cost is not None
        measure = parse_unit(cost[1])
        return measure is not None and measure.dimension in self.dimensions


_PER_YEAR = Dimension(year=-1)
_TIME_A_YEAR = Dimension(time=1, year=-1)

TEMPERATURE = _Temperature("K", (DIFFERENCE,), "K, °C or °F", (20, 2500))
APPROACH = Quantity("K", (DIFFERENCE,), "K, °C or °F", (0.01, 150))
CONTRIBUTION = Quantity("K", (DIFFERENCE,), "K, °C or °F", (0, 150))
WHOLE_APPROACH = Quantity("K", (DIFFERENCE,), "K, °C or °F", (0, 150), held=0.5)  # held as a contribution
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
ENTHALPY = Quantity("kJ/kg", LATENT_HEAT.dimensions, LATENT_HEAT.examples)
MOLAR_FLOW = Quantity("kmol/s", (Dimension(amount=1, time=-1),), "kmol/h, mol/s or lbmol/h")
MOLAR_HEAT = Quantity(
    "kJ/(kmol K)", (Dimension(energy=1, amount=-1, temperature=-1),), "kJ/(kmol K) or Btu/(lbmol °F)", (10, 3000)
)
MOLAR_LATENT_HEAT = Quantity("kJ/kmol", (Dimension(energy=1, amount=-1),), "kJ/kmol or kJ/mol", (500, 3e5))
MOLAR_MASS = Quantity("kg/kmol", (Dimension(mass=1, amount=-1),), "kg/kmol or g/mol", (1, 2000))
VOLUME_FLOW = Quantity("m3/s", (Dimension(length=3, time=-1),), "m3/h, L/s, gpm or bbl/d")
DENSITY = Quantity("kg/m3", (Dimension(mass=1, length=-3),), "kg/m3, kg/L or lb/ft3", (0.01, 15_000))
VOLUME_HEAT = Quantity("kJ/(m3 K)", (Dimension(energy=1, length=-3, temperature=-1),), "kJ/(m3 K)", (0.1, 6000))
FOULING = Quantity(
    "m2K/W", (Dimension(energy=-1, time=1, length=2, temperature=1),), "m2K/W or h ft2 °F/Btu", (0, 0.02), 1000
)
EMISSION = Quantity("kg/kWh", (Dimension(mass=1, energy=-1),), "kg/kWh, t/MWh, kg/GJ or lb/MMBtu", (0, 3))
AREA = Quantity("m2", (Dimension(length=2),), "m2 or ft2")
HOURS = Quantity("h", (TIME, _TIME_A_YEAR), "h or days", (100, 8784))
ANNUAL_FACTOR = Quantity("1/yr", (_PER_YEAR, NUMBER), "1/yr or %", (0.01, 1))
LIFE = Quantity("yr", (YEARS,), "yr or months", (1, 60))
INTEREST = Quantity("%", (NUMBER, _PER_YEAR), "%", (0.5, 40), 0.01)
EFFICIENCY = Quantity("%", (NUMBER,), "%", (10, 1000), 0.01)
PERCENTAGE = Quantity("%", (NUMBER,), "%", (1, 1000), 0.01)
SHARE = Quantity("%", (NUMBER,), "%", held=0.01)
PAYBACK = Quantity("yr", (YEARS,), "yr or months")
FACTOR = Quantity("", (NUMBER,), "no unit", (0.2, 20))
DURATION = Quantity("", (TIME, _TIME_A_YEAR, YEARS, NUMBER), "h, days, months or %")
RATIO = Quantity("", (NUMBER,), "% or no unit")
EXPONENT = Quantity("", (NUMBER,), "no unit", (0.3, 1.2))
DEVIATION = Quantity("", (NUMBER, DIFFERENCE), "the figure's own unit, or %")
PRICE = _Cost("", (PER_POWER_YEAR, PER_ENERGY, PER_MASS), "$/(kW yr), $/kWh, $/MWh, $/GJ or $/t, in any one currency")
CO2_PRICE = _Cost("$/t", (PER_MASS,), "$/t or $/kg, in any one currency", (1, 1e5))
POWER_PRICE = _Cost("$/kWh", (PER_ENERGY,), "$/kWh or $/MWh, in any one currency")
COST = _Cost("", (), "a currency, such as $ or k€")
