"""From duties and split fractions to temperatures, areas, costs and violations.

Every figure that a user sees comes from here, never from a solver.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal

from .case import Case, Fluid, Method, Period, Stream, UnitKind, Utility, unit_kind
from .heat_transfer import MeanFormula, mean_difference
from .network import Match, Network, Unit

# What a converged solver leaves behind, far below anything that could be measured on a plant.
TEMPERATURE_TOLERANCE = 1e-4
RELATIVE_TOLERANCE = 1e-6

ViolationKind = Literal["balance", "fractions", "approach", "area", "branch", "structure"]


@dataclass(frozen=True)
class Violation:
    """A broken limit. `size` is in kW (balance), K (approach, branch), m2 (area) or a share (fractions)."""

    kind: ViolationKind
    size: float
    message: str
    stream: str | None = None
    match: Match | None = None


@dataclass(frozen=True)
class Side:
    """One fluid's way through a unit. `t_out` is the branch's outlet, `t_mixed` the stream's after the stage."""

    fluid: Fluid
    t_in: float
    t_out: float
    t_mixed: float
    fraction: float | None


@dataclass(frozen=True)
class RatedUnit:
    """A unit with its temperatures. `area` is the area required: infinite at a temperature cross."""

    match: Match
    duty: float
    hot: Side
    cold: Side
    coefficient: float
    lmtd: MeanFormula

    @property
    def kind(self) -> UnitKind:
        return unit_kind(self.hot.fluid, self.cold.fluid)

    @property
    def end_differences(self) -> tuple[float, float]:
        """At the hot end and at the cold end: the paper's dth and dtc."""
        return self.hot.t_in - self.cold.t_out, self.hot.t_out - self.cold.t_in

    @property
    def approach(self) -> float:
        return min(self.end_differences)

    @property
    def area(self) -> float:
        if self.approach <= 0 or self.coefficient <= 0:
            return math.inf
        return self.duty / (self.coefficient * mean_difference(*self.end_differences, self.lmtd))

    @property
    def utility_cost(self) -> float:
        """The bill for a whole year."""
        return sum(self.duty * s.fluid.price for s in (self.hot, self.cold) if isinstance(s.fluid, Utility))


@dataclass(frozen=True)
class RatedNetwork:
    """One period's network. Its costs are those of running it alone for a whole year."""

    period: Period
    network: Network
    units: tuple[RatedUnit, ...]
    imbalances: dict[str, float]  # kW by stream: exchanged less needed
    violations: tuple[Violation, ...]
    capital_cost: float

    @property
    def operating_cost(self) -> float:
        return sum(unit.utility_cost for unit in self.units)

    @property
    def tac(self) -> float:
        return self.capital_cost + self.operating_cost

    @property
    def area(self) -> float:
        return sum(unit.area for unit in self.units)

    def duty(self, kind: UnitKind) -> float:
        return sum(unit.duty for unit in self.units if unit.kind == kind)


def rate_network(case: Case, period: Period, network: Network, method: Method) -> RatedNetwork:
    """Rate a network whose units name this period's fluids, with positive duties and fractions.

    Method `paper` adds its own limits: the superstructure, the appendix's branch bounds and Eqs. 26-28.
    The rated units keep the network's order.
    """
    settings = case.settings
    sides: dict[tuple[int, bool], Side] = {}
    violations: list[Violation] = []
    imbalances = {}
    for stream in period.streams:
        own = {n: u for n, u in enumerate(network.units) if (u.hot if stream.is_hot else u.cold) == stream.name}
        sides.update({(n, stream.is_hot): side for n, side in _follow(stream, own)})
        imbalances[stream.name] = sum(unit.duty for unit in own.values()) - stream.duty
        violations += _stream_violations(stream, list(own.values()), imbalances[stream.name])

    units = []
    for n, unit in enumerate(network.units):
        hot = sides.get((n, True)) or _utility_side(period.fluids[unit.hot])
        cold = sides.get((n, False)) or _utility_side(period.fluids[unit.cold])
        coefficient = case.coefficient(hot.fluid, cold.fluid) or 0.0
        rated = RatedUnit(unit.match, unit.duty, hot, cold, coefficient, settings.lmtd)
        units.append(rated)
        violations += _unit_violations(case, rated)
        if method == "paper":
            violations += _paper_violations(case, rated)
    for match, count in Counter(unit.match for unit in network.units).items():
        if count > 1:
            violations.append(Violation("structure", count, f"{match} appears {count} times", match=match))

    capital = settings.annual_factor * sum(settings.law(unit.kind).cost(unit.area) for unit in units)
    return RatedNetwork(period, network, tuple(units), imbalances, tuple(violations), capital)


def _fraction(unit: Unit, stream: Stream) -> float:
    fraction = unit.hot_fraction if stream.is_hot else unit.cold_fraction
    return 1.0 if fraction is None else fraction


def _follow(stream: Stream, units: dict[int, Unit]) -> Iterator[tuple[int, Side]]:
    """Eqs. 7-10 and 13-14: walk a stream from its supply through its stages."""
    stages = defaultdict(list)
    for n, unit in units.items():
        stages[unit.stage].append(n)
    t_in = stream.t_in
    for stage in sorted(stages, reverse=not stream.is_hot):
        t_mixed = t_in + stream.slope * sum(units[n].duty for n in stages[stage])
        for n in stages[stage]:
            fraction = _fraction(units[n], stream)
            yield n, Side(stream, t_in, t_in + stream.slope * units[n].duty / fraction, t_mixed, fraction)
        t_in = t_mixed


def _utility_side(fluid: Fluid) -> Side:
    if not isinstance(fluid, Utility):
        raise ValueError(f"{fluid.name} is on the wrong side of a unit")
    return Side(fluid, fluid.t_in, fluid.t_out, fluid.t_out, None)


def _stream_violations(stream: Stream, units: Sequence[Unit], imbalance: float) -> Iterator[Violation]:
    if not abs(imbalance) <= RELATIVE_TOLERANCE * stream.duty:
        message = (
            f"{stream.name} exchanges {stream.duty + imbalance:,.6g} kW but needs {stream.duty:,.6g} kW: "
            f"{abs(imbalance):,.4g} kW too {'much' if imbalance > 0 else 'little'}"
        )
        yield Violation("balance", abs(imbalance), message, stream=stream.name)
    totals: dict[int, float] = defaultdict(float)
    for unit in units:
        totals[unit.stage] += _fraction(unit, stream)
    for stage, total in totals.items():
        # Less than 1 is sound: the rest of the stream passes the stage by.
        if not total <= 1 + RELATIVE_TOLERANCE:
            message = f"the fractions of {stream.name} in stage {stage} add up to {total:.6g}, more than 1"
            yield Violation("fractions", total - 1, message, stream=stream.name)


def _unit_violations(case: Case, unit: RatedUnit) -> Iterator[Violation]:
    settings, match, show = case.settings, unit.match, case.temperature_unit.show_difference
    if not case.allows(unit.hot.fluid, unit.cold.fluid):
        yield Violation("structure", unit.duty, f"{match} is a forbidden match", match=match)
    elif unit.coefficient <= 0:
        yield Violation("structure", unit.duty, f"{match} has no U", match=match)
    shortfall = settings.emat - unit.approach
    if not (shortfall <= TEMPERATURE_TOLERANCE and unit.approach > 0):
        message = f"{match} has an approach of {show(unit.approach)}, {show(shortfall)} under EMAT"
        yield Violation("approach", shortfall, message, match=match)
    elif unit.area > settings.max_area * (1 + RELATIVE_TOLERANCE):
        excess = unit.area - settings.max_area
        message = f"{match} needs {unit.area:,.5g} m2, {excess:,.4g} m2 over the maximum area"
        yield Violation("area", excess, message, match=match)


def _paper_violations(case: Case, unit: RatedUnit) -> Iterator[Violation]:
    match, last = unit.match, case.paper_stages
    places = {"heater": range(1), "exchanger": range(1, last + 1), "cooler": range(last + 1, last + 2)}
    if match.stage not in places[unit.kind]:
        message = f"{match} is outside the paper's superstructure of {last} stages"
        yield Violation("structure", unit.duty, message, match=match)
    if unit.area < case.settings.min_area * (1 - RELATIVE_TOLERANCE):
        shortfall = case.settings.min_area - unit.area
        message = f"{match} needs only {unit.area:.4g} m2, {shortfall:.4g} m2 under the minimum area"
        yield Violation("area", shortfall, message, match=match)
    for side in (unit.hot, unit.cold):
        overshoot = (side.fluid.t_out - side.t_out) * (1 if side.fluid.is_hot else -1)
        if overshoot > TEMPERATURE_TOLERANCE:
            by = case.temperature_unit.show_difference(overshoot)
            message = f"{match}: the branch of {side.fluid.name} passes the stream's target by {by}"
            yield Violation("branch", overshoot, message, stream=side.fluid.name, match=match)
