"""From duties and split fractions to temperatures, areas, costs and violations.

Every figure that a user sees comes from here, never from a solver.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

from .case import Case, Method, Period, UnitKind
from .checks import network_checks
from .exchanger import RatedUnit, Side, temperature_at
from .fluids import Stream, Utility
from .hardware import unit_terms
from .limits import RELATIVE_TOLERANCE, ViolationKind
from .network import Match, Network, Sections, Unit, places_by_fluid, stream_sections
from .sizing import cheapest_shells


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
    """One period's network. Its costs are those of buying it new and running it alone for a whole year.

    `sections` has the layout of the units along each stream, by the stream's name.
    """

    case: Case
    method: Method
    period: Period
    network: Network
    units: tuple[RatedUnit, ...]
    sections: dict[str, Sections]

    @cached_property
    def violations(self) -> tuple[Violation, ...]:
        """The limits that it breaks. Those on devices are the design's: see `Design.faults`."""
        violations = list(_piping_violations(self))
        for check in network_checks(self):
            if not check.is_kept:
                stream, match = (check.subject, None) if isinstance(check.subject, str) else (None, check.subject)
                violations.append(Violation(check.limit.kind, check.excess, check.message(self.case), stream, match))
        return tuple(violations)

    @cached_property
    def imbalances(self) -> dict[str, float]:
        """For each stream, the kW that it exchanges less those that it needs to."""
        heats = ((stream, self.exchanged(stream)) for stream in self.period.streams)
        return {stream.name: heat - min(max(heat, stream.least_duty), stream.duty) for stream, heat in heats}

    @cached_property
    def capital_cost(self) -> float:
        settings = self.case.settings
        costs = (unit.law.cost(unit.area * (1 + settings.area_margin), unit.shells) for unit in self.units)
        return settings.annual_factor * sum(costs)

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
        """Return the kW that a stream exchanges. For a soft stream that may be less than its `duty`."""
        return sum(self.units[n].duty for section in self.sections[stream.name] for branch in section for n in branch)


def rate_network(case: Case, period: Period, network: Network, method: Method) -> RatedNetwork:
    """Rate a network whose units name this period's fluids, with positive duties and fractions.

    Method `paper` adds its own limits: the superstructure, the appendix's branch bounds and Eqs. 26-28.
    The rated units keep the network's order. A shell-and-tube unit with no count of shells gets its own cheapest.
    """
    places = places_by_fluid(network.units)
    sides: dict[tuple[int, bool], Side] = {}
    sections = {}
    for stream in period.streams:
        own = stream_sections(network.units, places.get((stream.name, stream.is_hot), []), stream.is_hot)
        sides.update({(n, stream.is_hot): side for n, side in _follow(stream, network.units, own)})
        sections[stream.name] = own

    units = []
    for n, unit in enumerate(network.units):
        hot = sides.get((n, True)) or _utility_side(period, unit, True)
        cold = sides.get((n, False)) or _utility_side(period, unit, False)
        rated = RatedUnit(unit.match, unit.duty, hot, cold, unit_terms(case, unit, hot.fluid, cold.fluid))
        if not (unit.shells or unit.is_existing) and case.exchanger_type(hot.fluid, cold.fluid) == "shell and tube":
            rated = rated.in_shells(cheapest_shells(case.settings, rated.law, [rated]))
        units.append(rated)
    return RatedNetwork(case, method, period, network, tuple(units), sections)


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


def _piping_violations(rated: RatedNetwork) -> Iterator[Violation]:
    """Yield what is wrong with the piping itself, which no change of duties would mend."""
    for stream in rated.period.streams:
        for section in rated.sections[stream.name]:
            for branch in section:
                if len(branch) > 1:
                    yield from _branch_violations(stream, [rated.network.units[n] for n in branch])
    for unit in rated.units:
        yield from _unit_violations(rated.case, unit)
    if rated.method == "paper":
        yield from _paper_violations(rated.case, rated.units)


def _branch_violations(stream: Stream, units: Sequence[Unit]) -> Iterator[Violation]:
    name, label = stream.name, units[0].branch(stream.is_hot)
    fractions = [unit.fraction(stream.is_hot) for unit in units]
    if (change := max(fractions) - min(fractions)) > RELATIVE_TOLERANCE * min(fractions):
        yield Violation("structure", change, f"branch {label} of {name} changes its fraction", stream=name)
    if len({unit.stage for unit in units}) < len(units):
        yield Violation("structure", 1, f"branch {label} of {name} has two units in one stage", stream=name)


def _unit_violations(case: Case, unit: RatedUnit) -> Iterator[Violation]:
    match = unit.match
    if not case.allows(unit.hot.fluid, unit.cold.fluid):
        yield Violation("structure", unit.duty, f"{match} is a forbidden match", match=match)
    elif any(part.coefficient <= 0 for part in unit.slices):
        yield Violation("structure", unit.duty, f"{match} has no U", match=match)
    utility, span = unit.utility, unit.utility_span or 0.0
    if utility and not (0 < span <= 1 and (span == 1 or utility.may_stop_short)):
        message = f"{match} uses {span:.4g} of the range of {utility.name}, which it may not"
        yield Violation("structure", abs(1 - span), message, match=match)


def _paper_violations(case: Case, units: Sequence[RatedUnit]) -> Iterator[Violation]:
    last = case.paper_stages
    places = {"heater": range(1), "exchanger": range(1, last + 1), "cooler": range(last + 1, last + 2)}
    for unit in units:
        match = unit.match
        if match.stage not in places[unit.kind] or unit.hot.branch or unit.cold.branch:
            message = f"{match} is outside the paper's superstructure of {last} stages"
            yield Violation("structure", unit.duty, message, match=match)
    for match, count in Counter(unit.match for unit in units).items():
        if count > 1:
            yield Violation("structure", count, f"{match} appears {count} times", match=match)
