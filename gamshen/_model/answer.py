"""From a solver's levels to a network that passes rating, or to nothing."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

from .._core.case import Case, Period, Stream
from .._core.network import Network, Unit
from .._core.rating import RELATIVE_TOLERANCE, TEMPERATURE_TOLERANCE, RatedNetwork, rate_network
from .data import Labels, Records, pairs

# A duty below this share of the smaller stream's is a solver's zero.
NEGLIGIBLE_DUTY = 1e-8
# Solvers accept a binary within 1e-5 of 1, which a big-M turns into thousandths of a kelvin. A change of this
# share in duties and fractions covers that; an answer that needs more is wrong, not rounded.
LARGEST_REPAIR = 1e-3
REPAIR_STEPS = 25


def read_network(
    case: Case, period: Period, labels: Labels, levels: Callable[[str], Records], solver: str
) -> RatedNetwork | None:
    """The network in a solver's answer, cleaned of round-off. None if it does not pass rating."""
    units = list(_present_units(period, labels, levels))
    numbers = [x for unit in units for x in (unit.duty, unit.hot_fraction, unit.cold_fraction) if x is not None]
    if not all(math.isfinite(x) for x in numbers):
        return None
    # Flow that the solver left in absent exchangers is better used, unless it holds a unit at the minimum area.
    for whole_flow in (True, False):
        network = Network(_with_fractions(period, units, whole_flow=whole_flow), solver)
        if any(x is not None and x <= 0 for unit in network.units for x in (unit.hot_fraction, unit.cold_fraction)):
            return None
        rated = rate_network(case, period, network, "paper")
        if rated.violations:
            rated = _repair(case, rated)
        if not rated.violations:
            return rated
    return None


def _present_units(period: Period, labels: Labels, levels: Callable[[str], Records]) -> Iterator[Unit]:
    hot_fractions, cold_fractions = levels("rh"), levels("rc")
    stages = {(labels.stage(number),): number for number in range(1, labels.stages + 1)}
    for suffix, domain, places in (("", "ij", stages), ("w", "in", {(): labels.stages + 1}), ("s", "mj", {(): 0})):
        exists, duties = levels(f"y{suffix}"), levels(f"q{suffix}")
        for pair, (hot, cold) in pairs(period, labels, domain).items():
            least = NEGLIGIBLE_DUTY * min(fluid.duty for fluid in (hot, cold) if isinstance(fluid, Stream))
            for place, stage in places.items():
                key = (*pair, *place)
                if exists.get(key, 0.0) > 0.5 and not duties.get(key, 0.0) <= least:
                    hot_fraction = hot_fractions.get(key, 0.0) if isinstance(hot, Stream) else None
                    cold_fraction = cold_fractions.get(key, 0.0) if isinstance(cold, Stream) else None
                    yield Unit(hot.name, cold.name, stage, duties[key], hot_fraction, cold_fraction)


def _with_fractions(period: Period, units: Sequence[Unit], *, whole_flow: bool) -> tuple[Unit, ...]:
    """Fractions that add up to 1 in each stage or, without `whole_flow`, to no more than 1.

    The model has no fractions for utility units, and arbitrary ones for a stream at one temperature. There the
    flow divides as the duty does.
    """

    def weigh(unit: Unit, name: str, fraction: float) -> tuple[float, bool]:
        stream = period.fluids[name]
        by_duty = None in (unit.hot_fraction, unit.cold_fraction) or stream.t_in == stream.t_out
        return (unit.duty, True) if by_duty else (fraction, whole_flow)

    totals: dict[tuple[str, int], float] = defaultdict(float)
    for unit in units:
        for name, fraction in ((unit.hot, unit.hot_fraction), (unit.cold, unit.cold_fraction)):
            if fraction is not None:
                totals[name, unit.stage] += weigh(unit, name, fraction)[0]

    def share(unit: Unit, name: str, fraction: float | None) -> float | None:
        if fraction is None:
            return None
        (weight, fills), total = weigh(unit, name, fraction), totals[name, unit.stage]
        return weight / total if total > 0 and (fills or total > 1 - RELATIVE_TOLERANCE) else weight

    return tuple(
        replace(u, hot_fraction=share(u, u.hot, u.hot_fraction), cold_fraction=share(u, u.cold, u.cold_fraction))
        for u in units
    )


def _repair(case: Case, rated: RatedNetwork) -> RatedNetwork:
    """Nudge duties and fractions until the limits that round-off broke hold again. The result may still fail."""
    import numpy as np
    from scipy.optimize import least_squares

    period, units = rated.period, rated.network.units
    if not units or not all(math.isfinite(unit.area) for unit in rated.units):
        return rated

    def nudged(factors: np.ndarray) -> RatedNetwork:
        moved = [
            Unit(
                *u.match,
                u.duty * duty,
                u.hot_fraction and u.hot_fraction * hot,
                u.cold_fraction and u.cold_fraction * cold,
            )
            for u, (duty, hot, cold) in zip(units, factors.reshape(-1, 3).tolist(), strict=True)
        ]
        network = replace(rated.network, units=_with_fractions(period, moved, whole_flow=False))
        return rate_network(case, period, network, "paper")

    fit = least_squares(
        lambda factors: list(_faults(case, nudged(factors))),
        np.ones(3 * len(units)),
        bounds=(1 - LARGEST_REPAIR, 1 + LARGEST_REPAIR),
        max_nfev=REPAIR_STEPS,
        xtol=1e-14,
    )
    return nudged(fit.x)


def _faults(case: Case, rated: RatedNetwork) -> Iterator[float]:
    """How far each balance and limit is missed, in units of what rating forgives."""
    settings = case.settings
    for stream in rated.period.streams:
        yield rated.imbalances[stream.name] / stream.duty / RELATIVE_TOLERANCE
    for unit in rated.units:
        for difference in unit.end_differences:
            yield max(0.0, settings.emat - difference) / TEMPERATURE_TOLERANCE
        yield max(0.0, unit.hot.fluid.t_out - unit.hot.t_out) / TEMPERATURE_TOLERANCE
        yield max(0.0, unit.cold.t_out - unit.cold.fluid.t_out) / TEMPERATURE_TOLERANCE
        yield (
            max(0.0, settings.min_area / unit.area - 1, 1 - settings.max_area / unit.area) / RELATIVE_TOLERANCE
            if math.isfinite(unit.area)
            else 0.0
        )
