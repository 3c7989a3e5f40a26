"""Targets for utilities, area, units and cost, for each period and for the year. What cannot be known is NaN."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from .._core.case import Case, Period
from .._core.fluids import CostLaw
from .._core.sizing import area_for
from .area import unit_target, vertical_area
from .problem_table import Targets, energy_targets
from .utilities import Placing, place_utilities


@dataclass(frozen=True)
class PeriodTargets:
    """All the targets of one period, for the whole site."""

    case: Case
    period: Period

    @property
    def emat(self) -> float:
        return self.case.settings.emat

    @cached_property
    def energy(self) -> Targets:
        return energy_targets(self.case, self.period)

    @cached_property
    def placing(self) -> Placing | None:
        """None if the utilities that are given cannot serve the streams, or if their approach is not known."""
        if math.isnan(self.emat) and any(u.contribution is None for u in self.period.utilities):
            return None
        return place_utilities(self.case, self.period)

    @cached_property
    def _areas(self) -> dict[CostLaw, float]:
        return vertical_area(self.case, self.placing.balanced) if self.placing else {}

    @property
    def area(self) -> float:
        return sum(self._areas.values(), 0.0) if self.placing else math.nan

    @cached_property
    def units(self) -> int | None:
        """Where no utility is given, one hot and one cold one are assumed, beyond the ends of the curves."""
        if self.placing:
            return unit_target(self.placing.balanced)
        return None if self.period.utilities else unit_target(self.energy)

    @property
    def bill(self) -> float:
        """The utilities' cost if the period lasted a year."""
        return self.placing.bill if self.placing else math.nan

    @property
    def capital(self) -> float:
        """The yearly cost of equal devices that share the area, with its margin. Each law counts by its share of it."""
        settings, area = self.case.settings, self.area
        if not (math.isfinite(area) and self.units):
            return 0.0 if area == 0 else math.nan
        devices = max(self.units, math.ceil(area_for(settings, area, None) / settings.max_area))
        size = area_for(settings, area / devices, None)
        return settings.annual_factor * devices * sum(own / area * law.cost(size) for law, own in self._areas.items())


class YearTargets:
    """The targets of all periods at one EMAT: the case's own, unless another is given."""

    def __init__(self, case: Case, emat: float | None = None) -> None:
        self.case = case if emat is None else replace(case, settings=replace(case.settings, emat=emat))
        self.emat = self.case.settings.emat
        self.periods = [PeriodTargets(self.case, period) for period in case.periods]

    @property
    def hot_utility(self) -> float:
        return math.fsum(own.period.share * own.energy.hot_utility for own in self.periods)

    @property
    def cold_utility(self) -> float:
        return math.fsum(own.period.share * own.energy.cold_utility for own in self.periods)

    @property
    def bill(self) -> float:
        return math.fsum(own.period.share * own.bill for own in self.periods)

    @property
    def area(self) -> float:
        return _largest([own.area for own in self.periods])

    @property
    def units(self) -> float:
        return _largest([math.nan if own.units is None else own.units for own in self.periods])

    @property
    def capital(self) -> float:
        """That of the dearest period: with timesharing, the others use its devices."""
        return _largest([own.capital for own in self.periods])

    @property
    def cost(self) -> float:
        return self.bill + self.capital


def cheapest(sweep: Sequence[YearTargets]) -> YearTargets | None:
    """Return the targets with the least cost. There are none if no cost is known, or if EMAT makes no difference."""
    known = [targets for targets in sweep if math.isfinite(targets.cost)]
    if len(known) > 1 and len({targets.cost for targets in known}) == 1:
        return None
    return min(known, key=lambda targets: targets.cost, default=None)


def _largest(figures: list[float]) -> float:
    return math.nan if any(map(math.isnan, figures)) else max(figures)
