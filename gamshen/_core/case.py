"""The design problem, in K, kW, m2 and currency a year."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Literal, NamedTuple

from .fluids import NO_LAW, CostLaw, ExchangerType, Fluid, OwnLaw, Segment, Stream, Utility
from .heat_transfer import MeanFormula, overall_coefficient
from .network import Unit
from .temperature import KELVIN, TemperatureUnit

Method = Literal["paper", "joint"]
UnitKind = Literal["exchanger", "heater", "cooler"]
Figure = Literal["T in", "F", "h"]

# A film that improves takes resistance away, but leaves this share of it. That matters only if a typed U exceeds h.
_LEAST_RESISTANCE = 1e-3


@dataclass(frozen=True)
class Period:
    """One way of running the plant, for `share` of the year. Streams that are off are left out.

    `utilities` are as the user lists them. `hot_utilities` and `cold_utilities` are what units can use.
    A period with a `parent` is a point of drift that a design has to withstand: it has no share of the year, and is
    run with the piping of the period so named. Such periods come last.
    """

    name: str
    share: float
    streams: tuple[Stream, ...]
    utilities: tuple[Utility, ...]
    parent: str | None = None

    @cached_property
    def fluids(self) -> Mapping[str, Fluid]:
        """Streams and listed utilities by name, which is unique within a period. For a unit's side, see `fluid`."""
        both: tuple[Fluid, ...] = (*self.streams, *self.utilities)
        return {fluid.name: fluid for fluid in both}

    @cached_property
    def sided(self) -> Mapping[tuple[str, bool], Fluid]:
        """All that can be on a side of a unit, by name and by whether that side is the hot one."""
        both: tuple[Fluid, ...] = (*self.streams, *self.hot_utilities, *self.cold_utilities)
        return {(fluid.name, fluid.is_hot): fluid for fluid in both}

    def fluid(self, name: str, is_hot: bool) -> Fluid:
        return self.sided[name, is_hot]

    def has_pair(self, hot: str, cold: str) -> bool:
        return (hot, True) in self.sided and (cold, False) in self.sided

    @property
    def hot_streams(self) -> tuple[Stream, ...]:
        return tuple(s for s in self.streams if s.is_hot)

    @property
    def cold_streams(self) -> tuple[Stream, ...]:
        return tuple(s for s in self.streams if not s.is_hot)

    @property
    def hot_utilities(self) -> tuple[Utility, ...]:
        return tuple(u for u in self.utilities if u.is_hot)

    @cached_property
    def cold_utilities(self) -> tuple[Utility, ...]:
        """With those hot ones that can be raised, running the other way under the same name."""
        return tuple(u.raised() if u.is_hot else u for u in self.utilities if not u.is_hot or u.credit is not None)


@dataclass(frozen=True)
class Settings:
    """What holds in every period.

    `emat` is positive, unless every fluid has its own contribution: then it may be 0. `max_added_area` is a share of
    the area that is there, and `co2_price` is per tonne. Without a `move_cost`, no device is moved. The annual factor
    always holds; `interest_rate` (a share) and `plant_life` only say where it came from.
    """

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
    interest_rate: float | None = None
    plant_life: float | None = None
    co2_price: float = 0.0
    between_zones: bool = True
    zone_crossing_cost: float = 0.0
    max_branches: int | None = None
    max_devices: int | None = None
    added_area_fixed_cost: float | None = None
    max_added_area: float = math.inf
    move_cost: float | None = None
    max_new_devices: int | None = None
    max_changes: int | None = None
    exchanger_type: ExchangerType = "counter-current"
    min_correction: float = 0.8
    max_shells: int | None = None
    max_shell_area: float = math.inf
    area_margin: float = 0.0  # a share of the area needed
    existing_approach: float | None = None
    min_branch_flow: float = 0.0  # a share of the stream
    max_changeovers: int | None = None
    max_investment: float = math.inf
    max_payback: float = math.inf  # years
    heat_pump_efficiency: float = 0.5  # a share of Carnot's
    max_lift: float = 80.0
    electricity_price: float | None = None  # of a kWh

    def law(self, kind: UnitKind) -> CostLaw:
        """The general law for a kind of unit. A pair's own is `Case.law`."""
        return self.exchanger_law if kind == "exchanger" else self.heater_law if kind == "heater" else self.cooler_law


class MatchRule(NamedTuple):
    """What the Matches sheet says of a pair, apart from its U and whether it is allowed."""

    approach: float | None = None
    min_duty: float = 0.0
    law: OwnLaw = NO_LAW
    exchanger_type: ExchangerType | None = None


NO_RULE = MatchRule()


@dataclass(frozen=True)
class Installed:
    """A device that is there today. `piping` has its match in each period, as a unit without duty, or None.

    A match may name a stream that is off in that period. Then the device idles. A device that `is_planned` is still
    to be bought, so it keeps the approach and the least correction factor of a new one.
    """

    name: str
    area: float
    piping: tuple[Unit | None, ...]
    u: float | None = None
    locked: bool = False
    exchanger_type: ExchangerType | None = None
    shells: int | None = None
    is_planned: bool = False

    @cached_property
    def pairs(self) -> frozenset[tuple[str, str]]:
        return frozenset((unit.hot, unit.cold) for unit in self.piping if unit)


class Amount(NamedTuple):
    """In the figure's own unit (K, kW/K, kW/m2K), or else as a share of it."""

    size: float
    is_share: bool = False


class Deviation(NamedTuple):
    """How far one figure of a stream is expected to drift, in the period so named, or else in all that it runs in."""

    stream: str
    figure: Figure
    down: Amount
    up: Amount
    period: str | None = None
    group: str | None = None


class Terms(NamedTuple):
    """What holds for any unit of one pair. `u` and `approach` are set where they are typed, for all segments.

    `shells` are those of the unit's device, or None if that is counter-current.
    """

    u: float | None
    approach: float | None
    law: CostLaw
    price: float
    settings: Settings
    shells: int | None = None

    def coefficient(self, hot: Segment, cold: Segment) -> float | None:
        """As typed, else from both film coefficients (Eqs. 1-3) and the fouling, else the default."""
        u = self.u
        if not u and hot.h and cold.h:
            u = overall_coefficient(hot.h, cold.h, hot.fouling + cold.fouling)
        u, drift = u or self.settings.default_u, hot.drift + cold.drift
        return 1 / max(1 / u + drift, _LEAST_RESISTANCE / u) if u and drift else u

    def least_approach(self, hot: Segment, cold: Segment) -> float:
        if self.approach is not None:
            return self.approach
        return contribution(hot, self.settings) + contribution(cold, self.settings)


@dataclass(frozen=True)
class Case:
    """A plant to design for. The periods' shares add up to 1, and every allowed pair has a U.

    `placeholders` names the figures that a template made up and the user has not changed.
    """

    name: str
    periods: tuple[Period, ...]
    settings: Settings
    match_u: Mapping[tuple[str, str], float] = field(default_factory=dict)
    forbidden: frozenset[tuple[str, str]] = frozenset()
    temperature_unit: TemperatureUnit = KELVIN
    currency: str = "$"
    match_rules: Mapping[tuple[str, str], MatchRule] = field(default_factory=dict)
    existing: tuple[Installed, ...] = ()
    uncertainty: tuple[Deviation, ...] = ()
    placeholders: tuple[str, ...] = ()

    def allows(self, hot: Fluid, cold: Fluid) -> bool:
        """Whether the user permits this pair, temperatures aside. Two utilities never meet."""
        if isinstance(hot, Utility) and isinstance(cold, Utility):
            return False
        is_barred = not self.settings.between_zones and crosses_zones(hot, cold)
        return not is_barred and (hot.name, cold.name) not in self.forbidden

    def terms(self, hot: Fluid, cold: Fluid, *, existing: bool = False) -> Terms:
        """Return what holds for a pair, in a new device or in an `existing` one, before that device's own figures."""
        utility, pair = utility_of(hot, cold), (hot.name, cold.name)
        u = self.match_u.get(pair) or (utility.u if utility else None)
        price = self.price(utility) if utility else 0.0
        approach = self.match_rules.get(pair, NO_RULE).approach
        if existing and self.settings.existing_approach is not None:
            approach = self.settings.existing_approach
        return Terms(u, approach, self.law(hot, cold), price, self.settings)

    def law(self, hot: Fluid, cold: Fluid) -> CostLaw:
        """Take each figure from the match, else the utility, else the settings, and apply the larger Cost factor."""
        law, utility = self.settings.law(unit_kind(hot, cold)), utility_of(hot, cold)
        if utility and utility.law != NO_LAW:
            law = utility.law.over(law)
        if rule := self.match_rules.get((hot.name, cold.name)):
            law = rule.law.over(law)
        factor = cost_factor(hot, cold)
        return law if factor == 1 else CostLaw(factor * law.fixed, factor * law.coefficient, law.exponent)

    def exchanger_type(self, hot: Fluid, cold: Fluid) -> ExchangerType:
        """Return the type of a new device for a pair: the match's, else the utility's, else the setting."""
        utility, rule = utility_of(hot, cold), self.match_rules.get((hot.name, cold.name), NO_RULE)
        return rule.exchanger_type or (utility.exchanger_type if utility else None) or self.settings.exchanger_type

    def shells_today(self, device: Installed) -> int | None:
        """Return an existing device's shells, or None if it is counter-current. With no type, it has its match's."""
        if device.shells:
            return device.shells
        kind = device.exchanger_type
        if not kind:
            pairs = self.known_pairs(sorted(device.pairs))
            kind = self.exchanger_type(*pairs[0]) if pairs else self.settings.exchanger_type
        return 1 if kind == "shell and tube" else None

    def known_pairs(self, names: Iterable[tuple[str, str]]) -> list[tuple[Fluid, Fluid]]:
        """Return the hot and cold fluids of these names, from any period. Ask them only for what holds in all."""
        fluids = self._fluids
        return [
            (fluids[hot, True], fluids[cold, False])
            for hot, cold in names
            if (hot, True) in fluids and (cold, False) in fluids
        ]

    @cached_property
    def _fluids(self) -> Mapping[tuple[str, bool], Fluid]:
        return {key: fluid for period in self.periods for key, fluid in period.sided.items()}

    def emission(self, utility: Utility) -> float:
        """Tonnes of CO2 for a kW of duty over a year."""
        return (utility.co2 or 0.0) / 1000 * (self.settings.hours_per_year or 0.0) / utility.efficiency

    def price(self, utility: Utility) -> float:
        """Of a kW of duty over a year, with the efficiency and the price of CO2."""
        return utility.price / utility.efficiency + self.settings.co2_price * self.emission(utility)

    @cached_property
    def paper_stages(self) -> int:
        """NOK: the `Stages` setting, else the largest count of hot or of cold streams in any period."""
        counts = (max(len(p.hot_streams), len(p.cold_streams)) for p in self.periods)
        return self.settings.stages or max(1, *counts)

    def in_period(self, p: int) -> "Case":
        """One period alone, for the whole year, with the existing devices as they are piped in it."""
        existing = tuple(replace(device, piping=(device.piping[p],)) for device in self.existing)
        return replace(self, periods=(replace(self.periods[p], share=1.0, parent=None),), existing=existing)


def contribution(segment: Segment, settings: Settings) -> float:
    """A segment's share of the least approach."""
    return settings.emat / 2 if segment.contribution is None else segment.contribution


def cost_factor(hot: Fluid, cold: Fluid) -> float:
    """A device is built for the harder of its two fluids."""
    return max(hot.cost_factor, cold.cost_factor)


def utility_of(hot: Fluid, cold: Fluid) -> Utility | None:
    return hot if isinstance(hot, Utility) else cold if isinstance(cold, Utility) else None


def crosses_zones(hot: Fluid, cold: Fluid) -> bool:
    """A utility, and a stream without a zone, belong to every zone."""
    if not (isinstance(hot, Stream) and isinstance(cold, Stream)):
        return False
    return None not in (hot.zone, cold.zone) and hot.zone != cold.zone


def unit_kind(hot: Fluid, cold: Fluid) -> UnitKind:
    if isinstance(hot, Utility):
        return "heater"
    return "cooler" if isinstance(cold, Utility) else "exchanger"
