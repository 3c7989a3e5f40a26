"""From a solver's levels to a network that passes rating, or to nothing."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

from .._core.case import Case, Period
from .._core.fluids import Fluid, Stream
from .._core.labels import Labels
from .._core.limits import RELATIVE_TOLERANCE, TEMPERATURE_TOLERANCE
from .._core.network import Network, Unit
from .._core.rating import RatedNetwork, rate_network
from .._model.data import Records, pairs

# A duty below this share of the smaller stream's is a solver's zero.
NEGLIGIBLE_DUTY = 1e-6
# Solvers accept a binary within 1e-5 of 1, which a big-M turns into thousandths of a kelvin. A change of this
# share in duties and fractions covers that; an answer that needs more is wrong, not rounded.
LARGEST_REPAIR = 1e-3
REPAIR_STEPS = 3
# The repair counts its changes in millionths. Where a balance pins a temperature exactly to its limit, it needs a
# little room for its own arithmetic: this share of what rating forgives.
_STEP = 1e-6
_SLACK = 0.01


def read_network(
    case: Case, period: Period, labels: Labels, levels: Callable[[str], Records], solver: str, *, improve: bool = True
) -> RatedNetwork | None:
    """The network in a solver's answer, cleaned of round-off. None if it does not pass rating.

    To `improve` it is to put to use the flow that the solver left in absent exchangers.
    """
    units = list(_present_units(period, labels, levels))
    if not all(map(_has_figures, units)):
        return None
    # Such flow has to stay aside where it holds a unit at the minimum area.
    divisors = (_whole_flow, _no_more_than_whole_flow) if improve else (_no_more_than_whole_flow,)
    for divisor in divisors:
        rated = rate_network(case, period, Network(_with_fractions(period, units, divisor), solver), "paper")
        if rated.violations:
            rated = _repair(case, rated)
        if not rated.violations:
            return rated
    return None


def why_rejected(case: Case, period: Period, labels: Labels, levels: Callable[[str], Records]) -> str:
    """The largest fault of an answer in which `read_network` found no network."""
    units = list(_present_units(period, labels, levels))
    for unit in units:
        if not _has_figures(unit):
            return f"{unit.match} lacks a duty or a split fraction above zero"
    network = Network(_with_fractions(period, units, _no_more_than_whole_flow), "")
    return max(rate_network(case, period, network, "paper").violations, key=lambda fault: fault.size).message


def _has_figures(unit: Unit) -> bool:
    return all(0 < x < math.inf for x in (unit.duty, unit.hot_fraction, unit.cold_fraction) if x is not None)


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
                    sides = (hot, cold, hot_fractions), (cold, hot, cold_fractions)
                    hot_share, cold_share = (
                        _fraction(fluid, other, given.get(key, 0.0)) for fluid, other, given in sides
                    )
                    yield Unit(hot.name, cold.name, stage, duties[key], hot_share, cold_share)


def _follows_duty(fluid: Fluid, other: Fluid) -> bool:
    """The model has no fractions for utility units, and arbitrary ones for a stream at one temperature."""
    return not isinstance(other, Stream) or fluid.t_in == fluid.t_out


def _fraction(fluid: Fluid, other: Fluid, level: float) -> float | None:
    if not isinstance(fluid, Stream):
        return None
    return 1.0 if _follows_duty(fluid, other) else level


def _whole_flow(total: float) -> float:
    return total


def _no_more_than_whole_flow(total: float) -> float:
    return total if total > 1 - RELATIVE_TOLERANCE else 1.0


def _with_fractions(period: Period, units: Sequence[Unit], divisor: Callable[[float], float]) -> tuple[Unit, ...]:
    """Divide a stream's fractions in each stage by what `divisor` makes of their total.

    Where the model does not settle them, the flow divides as the duty does.
    """

    def follows_duty(unit: Unit, name: str) -> bool:
        return _follows_duty(period.fluids[name], period.fluids[unit.cold if name == unit.hot else unit.hot])

    totals: dict[tuple[str, int], float] = defaultdict(float)
    for unit in units:
        for name, fraction in _branches(unit):
            totals[name, unit.stage] += unit.duty if follows_duty(unit, name) else fraction

    def share(unit: Unit, name: str, fraction: float | None) -> float | None:
        if fraction is None:
            return None
        total = totals[name, unit.stage]
        return unit.duty / total if follows_duty(unit, name) else fraction / divisor(total)

    return tuple(
        replace(u, hot_fraction=share(u, u.hot, u.hot_fraction), cold_fraction=share(u, u.cold, u.cold_fraction))
        for u in units
    )


def _branches(unit: Unit) -> list[tuple[str, float]]:
    sides = (unit.hot, unit.hot_fraction), (unit.cold, unit.cold_fraction)
    return [(name, fraction) for name, fraction in sides if fraction is not None]


def _repair(case: Case, rated: RatedNetwork) -> RatedNetwork:
    """The least change of duties and fractions that makes the limits hold again. The result may still fail.

    Over so short a step the limits are all but linear, so each step is a linear program.
    """
    import numpy as np
    from scipy.optimize import linprog

    period, units = rated.period, rated.network.units
    if not units:
        return rated

    def nudged(change: np.ndarray) -> RatedNetwork:
        moved = [
            Unit(
                *u.match,
                u.duty * duty,
                u.hot_fraction and u.hot_fraction * hot,
                u.cold_fraction and u.cold_fraction * cold,
            )
            for u, (duty, hot, cold) in zip(units, (1 + change * _STEP).reshape(-1, 3).tolist(), strict=True)
        ]
        return rate_network(
            case, period, replace(rated.network, units=_with_fractions(period, moved, lambda _: 1.0)), "paper"
        )

    change, reach = np.zeros(3 * len(units)), LARGEST_REPAIR / _STEP
    for _ in range(REPAIR_STEPS):
        margins = np.array([list(_margins(case, nudged(change + step))) for step in (0, *np.eye(change.size))])
        if not np.isfinite(margins).all():
            break
        slopes = (margins[1:] - margins[0]).T
        # A rise and a fall for each number, of which the sum is least.
        limits = [(0, limit) for limit in (*(reach - change), *(reach + change))]
        step = linprog(np.ones(2 * change.size), np.hstack([-slopes, slopes]), margins[0] + _SLACK, bounds=limits)
        if not step.success:
            break
        change += step.x[: change.size] - step.x[change.size :]
        if not (rated := nudged(change)).violations:
            break
    return rated


def _margins(case: Case, rated: RatedNetwork) -> Iterator[float]:
    """The room under each limit, negative where it is broken, in units of what rating forgives."""
    settings = case.settings
    for stream in rated.period.streams:
        exchanged, forgiven = rated.exchanged(stream), stream.duty * RELATIVE_TOLERANCE
        yield from ((exchanged - stream.least_duty) / forgiven, (stream.duty - exchanged) / forgiven)
    for utility in (*rated.period.hot_utilities, *rated.period.cold_utilities):
        if utility.max_duty:
            duty = sum(unit.duty for unit in rated.units if unit.utility == utility)
            yield (1 - duty / utility.max_duty) / RELATIVE_TOLERANCE
    for pair, rule in case.match_rules.items():
        if rule.min_duty and rated.period.has_pair(*pair):
            duty = sum(unit.duty for unit in rated.units if unit.match[:2] == pair)
            yield (duty / rule.min_duty - 1) / RELATIVE_TOLERANCE
    totals: dict[tuple[str, int], float] = defaultdict(float)
    for decided in rated.network.units:
        for name, fraction in _branches(decided):
            totals[name, decided.stage] += fraction
    yield from ((1 - total) / RELATIVE_TOLERANCE for total in totals.values())
    for unit in rated.units:
        least = unit.tightest.least_approach
        yield from ((difference - least) / TEMPERATURE_TOLERANCE for difference in unit.end_differences)
        yield (unit.hot.t_out - unit.hot.fluid.t_out) / TEMPERATURE_TOLERANCE
        yield (unit.cold.fluid.t_out - unit.cold.t_out) / TEMPERATURE_TOLERANCE
        yield (1 - settings.min_area / unit.area) / RELATIVE_TOLERANCE
        yield (1 - unit.area / settings.max_area) / RELATIVE_TOLERANCE
