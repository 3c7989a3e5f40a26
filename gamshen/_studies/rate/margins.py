"""How far a rated network is from each limit that its duties, fractions and spans could break."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ..._core.case import Case, Method
from ..._core.exchanger import RatedUnit
from ..._core.fluids import Stream
from ..._core.network import Match, places_by_fluid, stream_sections
from ..._core.rating import RELATIVE_TOLERANCE, TEMPERATURE_TOLERANCE, RatedNetwork, ViolationKind


class Margin(NamedTuple):
    """Named as its violation would be. `size` is in multiples of rating's tolerance, and negative past the limit."""

    kind: ViolationKind
    subject: str | Match
    size: float


def margins(case: Case, rated: RatedNetwork, method: Method, installed: Sequence[float] = ()) -> Iterator[Margin]:
    """The same limits in the same order for any figures, as long as the piping is the same."""
    period, units = rated.period, rated.network.units
    places = places_by_fluid(units)
    for stream in period.streams:
        name, is_hot = stream.name, stream.is_hot
        exchanged, tolerance = rated.exchanged(stream), RELATIVE_TOLERANCE * stream.duty
        yield Margin("balance", name, (exchanged - stream.least_duty) / tolerance)
        yield Margin("balance", name, (stream.duty - exchanged) / tolerance)
        for section in stream_sections(units, places.get((name, is_hot), ()), is_hot):
            yield Margin("fractions", name, _under(sum(units[branch[0]].fraction(is_hot) for branch in section), 1))
    for utility in (*period.hot_utilities, *period.cold_utilities):
        flow = sum(rated.units[n].utility_flow for n in places.get((utility.name, utility.is_hot), ()))
        if flow and utility.max_duty < math.inf:
            yield Margin("duty", utility.name, _under(flow, utility.max_duty))
    for (hot, cold), rule in case.match_rules.items():
        if rule.min_duty and period.has_pair(hot, cold):
            duty = sum(unit.duty for unit in units if (unit.hot, unit.cold) == (hot, cold))
            yield Margin("duty", hot, _under(rule.min_duty, duty))
    for unit, area in zip(rated.units, installed or [math.inf] * len(units), strict=True):
        for kind, size in _unit_margins(case, unit, method, area):
            yield Margin(kind, unit.match, size)


def _unit_margins(case: Case, unit: RatedUnit, method: Method, area: float) -> Iterator[tuple[ViolationKind, float]]:
    for difference, part in zip(unit.end_differences, (unit.slices[0], unit.slices[-1]), strict=True):
        yield "approach", (difference - part.least_approach) / TEMPERATURE_TOLERANCE
    for side in (unit.hot, unit.cold):
        fluid = side.fluid
        if isinstance(fluid, Stream) and fluid.parts:
            yield "approach", unit.margin / TEMPERATURE_TOLERANCE
            yield "branch", _under(side.stop, fluid.duty)
        elif method == "paper":
            yield "branch", (side.t_out - fluid.t_out) * (1 if fluid.is_hot else -1) / TEMPERATURE_TOLERANCE
    yield "area", _under(unit.area, area if case.existing else min(area, case.settings.max_area))
    if method == "paper":
        yield "area", _under(case.settings.min_area, unit.area)


def _under(figure: float, most: float) -> float:
    return (most / figure - 1) / RELATIVE_TOLERANCE if 0 < figure < math.inf else math.inf
