"""From duties and split fractions to temperatures, areas, costs and violations.

Every figure that a user sees comes from here, never from a solver.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

from .case import Case, Method, Period, UnitKind
from .exchanger import RatedUnit, Side, temperature_at
from .fluids import Stream, Utility
from .network import Match, Network, Sections, Unit, places_by_fluid, stream_sections

# What a converged solver leaves behind, far below anything that could be measured on a plant.
TEMPERATURE_TOLERANCE = 1e-4
RELATIVE_TOLERANCE = 1e-6

ViolationKind = Literal["balance", "fractions", "approach", "area", "branch", "duty", "structure"]


@dataclass(frozen=True)
class Violation:
    """A broken limit. `size` is in kW (balance, duty), K (approach), m2 (area) or a share (fractions).

    A branch passes its target by so many K, or kW if its stream has segments. `stream` may name a utility.
    """

    kind: ViolationKind
    size: float
    message: str
    stream: str | None = None
    match: Match | None = None


@dataclass(frozen=True)
class RatedNetwork:
    """One period's network. Its costs are those of buying it new and running it alone for a whole year."""

    period: Period
    network: Network
    units: tuple[RatedUnit, ...]
    imbalances: dict[str, float]  # kW by stream: exchanged less needed
    violations: tuple[Violation, ...]
    capital_cost: float

    @cached_property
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

    def exchanged(self, stream: Stream) -> float:
        """In kW. A soft stream may exchange less than its `duty`."""
        return sum(unit.duty for unit in self.units if stream.name == unit.match[not stream.is_hot])


def rate_network(case: Case, period: Period, network: Network, method: Method) -> RatedNetwork:
    """Rate a network whose units name this period's fluids, with positive duties and fractions.

    Method `paper` adds its own limits: the superstructure, the appendix's branch bounds and Eqs. 26-28.
    The rated units keep the network's order. Limits on devices are the design's: see `Design.faults`.
    """
    places = places_by_fluid(network.units)
    sides: dict[tuple[int, bool], Side] = {}
    violations: list[Violation] = []
    imbalances = {}
    for stream in period.streams:
        own = places.get((stream.name, stream.is_hot), [])
        sections = stream_sections(network.units, own, stream.is_hot)
        sides.update({(n, stream.is_hot): side for n, side in _follow(stream, network.units, sections)})
        exchanged = sum(network.units[n].duty for n in own)
        imbalances[stream.name] = exchanged - min(max(exchanged, stream.least_duty), stream.duty)
        violations += _balance_violations(stream, exchanged, imbalances[stream.name])
        violations += _split_violations(case, stream, network.units, sections)

    units = []
    for n, unit in enumerate(network.units):
        hot = sides.get((n, True)) or _utility_side(period, unit, True)
        cold = sides.get((n, False)) or _utility_side(period, unit, False)
        terms = case.terms(hot.fluid, cold.fluid)
        rated = RatedUnit(unit.match, unit.duty, hot, cold, terms._replace(u=unit.u) if unit.u else terms)
        units.append(rated)
        violations += _unit_violations(case, rated)
    violations += _duty_violations(case, period, units)
    if method == "paper":
        violations += _paper_violations(case, units)

    capital = case.settings.annual_factor * sum(unit.law.cost(unit.area) for unit in units)
    return RatedNetwork(period, network, tuple(units), imbalances, tuple(violations), capital)


def _follow(stream: Stream, units: Sequence[Unit], sections: Sections) -> Iterator[tuple[int, Side]]:
    """Eqs. 7-10 and 13-14: walk a stream from its supply through its units. Branches mix by enthalpy."""
    heat = 0.0
    for section in sections:
        mixed = heat + sum(units[n].duty for branch in section for n in branch)
        t_mixed = temperature_at(stream, mixed)
        for branch in section:
            start = heat
            for n in branch:
                fraction = units[n].fraction(stream.is_hot)
                stop = start + units[n].duty / fraction
                yield n, Side(stream, start, stop, t_mixed, fraction, units[n].branch(stream.is_hot))
                start = stop
        heat = mixed


def _utility_side(period: Period, unit: Unit, is_hot: bool) -> Side:
    name = unit.hot if is_hot else unit.cold
    utility = period.sided.get((name, is_hot))
    if not isinstance(utility, Utility):
        raise ValueError(f"{name} is on the wrong side of a unit")
    return Side(utility, 0.0, unit.utility_span, temperature_at(utility, unit.utility_span), None)


def _balance_violations(stream: Stream, exchanged: float, imbalance: float) -> Iterator[Violation]:
    if not abs(imbalance) <= RELATIVE_TOLERANCE * stream.duty:
        needs = "needs" if stream.must_reach is None else "has at most" if imbalance > 0 else "needs at least"
        message = (
            f"{stream.name} exchanges {exchanged:,.6g} kW but {needs} {exchanged - imbalance:,.6g} kW: "
            f"{abs(imbalance):,.4g} kW too {'much' if imbalance > 0 else 'little'}"
        )
        yield Violation("balance", abs(imbalance), message, stream=stream.name)


def _split_violations(case: Case, stream: Stream, units: Sequence[Unit], sections: Sections) -> Iterator[Violation]:
    name, is_hot, most = stream.name, stream.is_hot, case.settings.max_branches
    for section in sections:
        stage = units[section[0][0]].stage
        total = sum(units[branch[0]].fraction(is_hot) for branch in section)
        # Less than 1 is sound: the rest of the stream passes the stage by.
        if not total <= 1 + RELATIVE_TOLERANCE:
            message = f"the fractions of {name} in stage {stage} add up to {total:.6g}, more than 1"
            yield Violation("fractions", total - 1, message, stream=name)
        if most and len(section) > most:
            message = f"{name} has {len(section)} branches in stage {stage}, and Maximum branches is {most}"
            yield Violation("structure", len(section) - most, message, stream=name)
        for branch in (branch for branch in section if len(branch) > 1):
            label, fractions = units[branch[0]].branch(is_hot), [units[n].fraction(is_hot) for n in branch]
            if (change := max(fractions) - min(fractions)) > RELATIVE_TOLERANCE * min(fractions):
                yield Violation("structure", change, f"branch {label} of {name} changes its fraction", stream=name)
            if len({units[n].stage for n in branch}) < len(branch):
                yield Violation("structure", 1, f"branch {label} of {name} has two units in one stage", stream=name)


def _unit_violations(case: Case, unit: RatedUnit) -> Iterator[Violation]:
    settings, match, show = case.settings, unit.match, case.temperature_unit.show_difference
    if not case.allows(unit.hot.fluid, unit.cold.fluid):
        yield Violation("structure", unit.duty, f"{match} is a forbidden match", match=match)
    elif any(part.coefficient <= 0 for part in unit.slices):
        yield Violation("structure", unit.duty, f"{match} has no U", match=match)
    utility, span = unit.utility, unit.utility_span or 0.0
    if utility and not (0 < span <= 1 and (span == 1 or utility.may_stop_short)):
        message = f"{match} uses {span:.4g} of the range of {utility.name}, which it may not"
        yield Violation("structure", abs(1 - span), message, match=match)
    if not (unit.margin >= -TEMPERATURE_TOLERANCE and unit.approach > 0):
        part = unit.tightest
        limit = "EMAT" if part.least_approach == settings.emat else f"its least of {show(part.least_approach)}"
        message = f"{match} has an approach of {show(min(part.end_differences))}, {show(-unit.margin)} under {limit}"
        yield Violation("approach", -unit.margin, message, match=match)
    # An existing device may be larger than any that can be bought.
    elif not case.existing and unit.area > settings.max_area * (1 + RELATIVE_TOLERANCE):
        excess = unit.area - settings.max_area
        message = f"{match} needs {unit.area:,.5g} m2, {excess:,.4g} m2 over the maximum area"
        yield Violation("area", excess, message, match=match)
    for side in (unit.hot, unit.cold):
        stream = side.fluid
        if isinstance(stream, Stream) and stream.parts and side.stop > stream.duty * (1 + 2 * RELATIVE_TOLERANCE):
            message = f"{match}: the branch of {stream.name} passes the stream's target, where its curve is not known"
            yield Violation("branch", side.stop - stream.duty, message, stream=stream.name, match=match)


def _duty_violations(case: Case, period: Period, units: Sequence[RatedUnit]) -> Iterator[Violation]:
    """A utility's maximum, and a match's minimum."""
    flows: dict[tuple[str, bool], float] = defaultdict(float)
    duties: dict[tuple[str, str], float] = defaultdict(float)
    for unit in units:
        duties[unit.match[:2]] += unit.duty
        if utility := unit.utility:
            flows[utility.name, utility.is_hot] += unit.utility_flow
    for utility in (*period.hot_utilities, *period.cold_utilities):
        flow, most = flows[utility.name, utility.is_hot], utility.max_duty
        if flow > most * (1 + RELATIVE_TOLERANCE):
            message = f"{flow:,.6g} kW of {utility.name} is {flow - most:,.4g} kW over its Maximum duty"
            yield Violation("duty", flow - most, message, stream=utility.name)
    for (hot, cold), rule in case.match_rules.items():
        duty, least = duties[hot, cold], rule.min_duty
        if period.has_pair(hot, cold) and duty < least * (1 - RELATIVE_TOLERANCE):
            message = f"{hot}-{cold} has {duty:,.6g} kW, {least - duty:,.4g} kW under its Minimum duty"
            yield Violation("duty", least - duty, message, stream=hot)


def _paper_violations(case: Case, units: Sequence[RatedUnit]) -> Iterator[Violation]:
    last, least = case.paper_stages, case.settings.min_area
    places = {"heater": range(1), "exchanger": range(1, last + 1), "cooler": range(last + 1, last + 2)}
    for unit in units:
        match = unit.match
        if match.stage not in places[unit.kind] or unit.hot.branch or unit.cold.branch:
            message = f"{match} is outside the paper's superstructure of {last} stages"
            yield Violation("structure", unit.duty, message, match=match)
        if unit.area < least * (1 - RELATIVE_TOLERANCE):
            message = f"{match} needs only {unit.area:.4g} m2, {least - unit.area:.4g} m2 under the minimum area"
            yield Violation("area", least - unit.area, message, match=match)
        for side in (unit.hot, unit.cold):
            overshoot = (side.fluid.t_out - side.t_out) * (1 if side.fluid.is_hot else -1)
            if overshoot > TEMPERATURE_TOLERANCE:
                by = case.temperature_unit.show_difference(overshoot)
                message = f"{match}: the branch of {side.fluid.name} passes the stream's target by {by}"
                yield Violation("branch", overshoot, message, stream=side.fluid.name, match=match)
    for match, count in Counter(unit.match for unit in units).items():
        if count > 1:
            yield Violation("structure", count, f"{match} appears {count} times", match=match)
