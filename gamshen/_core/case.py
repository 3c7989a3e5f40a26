"""The design problem, in K, kW, m2 and currency a year."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal

from .heat_transfer import MeanFormula, overall_coefficient
from .temperature import KELVIN, TemperatureUnit

Method = Literal["paper", "joint"]
UnitKind = Literal["exchanger", "heater", "cooler"]


@dataclass(frozen=True)
class Stream:
    """A process stream in one period. One that condenses or boils has `t_in == t_out`."""

    name: str
    is_hot: bool
    t_in: float
    t_out: float
    duty: float
    h: float | None = None

    @property
    def is_isothermal(self) -> bool:
        return self.t_in == self.t_out

    @property
    def heat_capacity(self) -> float:
        """The paper's F, in kW/K; infinite for a stream at one temperature."""
        return math.inf if self.is_isothermal else self.duty / abs(self.t_in - self.t_out)

    @property
    def slope(self) -> float:
        """Temperature change for each kW exchanged: negative for a hot stream."""
        return (self.t_out - self.t_in) / self.duty


@dataclass(frozen=True)
class Utility:
    """A utility in one period. It runs from `t_in` to `t_out` in every unit; `price` is per kW and year."""

    name: str
    is_hot: bool
    t_in: float
    t_out: float
    price: float
    h: float | None = None


Fluid = Stream | Utility


@dataclass(frozen=True)
class Period:
    """One way of running the plant, for `share` of the year. Streams that are off are left out."""

    name: str
    share: float
    streams: tuple[Stream, ...]
    utilities: tuple[Utility, ...]

    @cached_property
    def fluids(self) -> Mapping[str, Fluid]:
        """Streams and utilities by name, which is unique within a period."""
        both: tuple[Fluid, ...] = (*self.streams, *self.utilities)
        return {fluid.name: fluid for fluid in both}

    @property
    def hot_streams(self) -> tuple[Stream, ...]:
        return tuple(s for s in self.streams if s.is_hot)

    @property
    def cold_streams(self) -> tuple[Stream, ...]:
        return tuple(s for s in self.streams if not s.is_hot)

    @property
    def hot_utilities(self) -> tuple[Utility, ...]:
        return tuple(u for u in self.utilities if u.is_hot)

    @property
    def cold_utilities(self) -> tuple[Utility, ...]:
        return tuple(u for u in self.utilities if not u.is_hot)


@dataclass(frozen=True)
class CostLaw:
    """Purchase cost of a device: a + b * area**c."""

    fixed: float
    coefficient: float
    exponent: float

    def cost(self, area: float) -> float:
        return self.fixed + self.coefficient * area**self.exponent


@dataclass(frozen=True)
class Settings:
    """What holds in every period. `emat` is positive."""

    emat: float
    annual_factor: float
    exchanger_law: CostLaw
    heater_law: CostLaw
    cooler_law: CostLaw
    default_u: float | None = None
    min_area: float = 1.0
    max_area: float = math.inf
    lmtd: MeanFormula = "chen"
    stages: int | None = None
    changeover_cost: float = 0.0
    hours_per_year: float | None = None

    def law(self, kind: UnitKind) -> CostLaw:
        return {"exchanger": self.exchanger_law, "heater": self.heater_law, "cooler": self.cooler_law}[kind]


@dataclass(frozen=True)
class Case:
    """A plant to design for. The periods' shares add up to 1, and every allowed pair has a U."""

    name: str
    periods: tuple[Period, ...]
    settings: Settings
    match_u: Mapping[tuple[str, str], float] = field(default_factory=dict)
    forbidden: frozenset[tuple[str, str]] = frozenset()
    temperature_unit: TemperatureUnit = KELVIN
    currency: str = "$"

    def allows(self, hot: Fluid, cold: Fluid) -> bool:
        """Whether the user permits this pair, temperatures aside. Two utilities never meet."""
        both_utilities = isinstance(hot, Utility) and isinstance(cold, Utility)
        return not both_utilities and (hot.name, cold.name) not in self.forbidden

    def coefficient(self, hot: Fluid, cold: Fluid) -> float | None:
        """U of a pair: from Matches, else from both film coefficients (Eqs. 1-3), else the default."""
        if given := self.match_u.get((hot.name, cold.name)):
            return given
        return overall_coefficient(hot.h, cold.h) if hot.h and cold.h else self.settings.default_u

    @cached_property
    def paper_stages(self) -> int:
        """NOK: the `Stages` setting, else the largest count of hot or of cold streams in any period."""
        counts = (max(len(p.hot_streams), len(p.cold_streams)) for p in self.periods)
        return self.settings.stages or max(1, *counts)


def unit_kind(hot: Fluid, cold: Fluid) -> UnitKind:
    if isinstance(hot, Utility):
        return "heater"
    return "cooler" if isinstance(cold, Utility) else "exchanger"
