"""Running existing hardware in one period, with nothing to buy or to move.

A descent finds the nearest optimum of the duties and flows. There may be others, since a unit that is bypassed has no
approach to keep, and since a split can be shared in very different ways. So the best settings are shaken, a few
neighbouring devices at a time, and the descent is run again.
"""

import math
import random
from collections.abc import Callable, Collection, Iterable
from functools import cached_property

import numpy as np

from .._core.case import Case
from .._core.design import Design, assemble
from .._core.limits import AREA_TOLERANCE
from .._core.moves import reordered
from .._core.network import Network, Unit
from .._core.rating import rate_network
from .._targets.utilities import place_utilities
from .fixed.descent import Descent
from .fixed.layout import MET, Layout
from .fixed.proof import cannot_run

_SOLVER_NAME = "builtin"
# A kW of shortfall first costs so many times the dearest utility. While that pays, it is marked up again.
_MARKUP, _MOST_MARKUPS = 6.0, 5
# The search ends after so many shakes in a row have gained nothing: while it has no way to run, and for the cheapest.
_RUNNING_SHAKES, _SAVING_SHAKES = 60, 6
_FULL_EFFORT = 15  # devices: fewer get fewer shakes, in proportion
_MOST_SHAKEN = 10  # devices
_GAIN = 1e-4  # of the shortfall or the bill: any less is none

# Whether a search has to end now.
IsOver = Callable[[], bool]


def never() -> bool:
    return False


class Operation:
    """A way to run the hardware, or else the way found that misses the targets by the fewest kW in all."""

    def __init__(self, layout: Layout, settings: np.ndarray) -> None:
        self.layout, self.settings = layout, settings

    @cached_property
    def misses(self) -> dict[str, float]:
        """The kW that each stream falls short by, if any."""
        values, balances = self.settings.tolist(), self.layout.balances.items()
        return {name: short for name, total in balances if (short := -total.surplus(values)) > MET * total.size}

    @cached_property
    def design(self) -> Design:
        """Of the one period, with the stages of today. Devices without duty are on standby."""
        case, (network, names) = self.layout.case, network_of([self])
        return assemble(case, [network], [names], areas={d.name: d.area for d in case.existing}, moved=())

    @cached_property
    def runs(self) -> bool:
        """Whether it passes the rating, within the installed areas."""
        if self.misses:
            return False
        layout, units = self.layout, self.layout.units_of(self.settings)
        network = Network(tuple(units.values()), _SOLVER_NAME)
        if layout.splits and reordered(layout.case, [network], [list(units)]):
            return False
        rated = rate_network(layout.case, layout.period, network, "joint")
        areas = [exchanger.device.area for exchanger in layout.exchangers if exchanger.device.name in units]
        fits = (unit.area <= (1 + AREA_TOLERANCE) * area for unit, area in zip(rated.units, areas, strict=True))
        return not rated.violations and all(fits)

    @cached_property
    def is_impossible(self) -> bool:
        """Whether it is proved that the hardware cannot be run in any other way either."""
        return not self.runs and cannot_run(self.layout)

    @cached_property
    def rank(self) -> tuple[bool, float]:
        """The less, the better: whether it fails, and then its bill or else its shortfall."""
        if self.runs:
            return False, float(self.layout.prices @ self.settings)
        return True, Descent(self.layout, self.settings).merit(self.settings)

    def hindering(self) -> list[str]:
        """The names of the devices whose limits seem to cause the shortfall, the likeliest first."""
        rates, exchangers = Descent(self.layout, self.settings).hindrance(), self.layout.exchangers
        return [exchangers[n].device.name for n in np.argsort(-rates, kind="stable") if rates[n] > 0]

    def settings_in(self, layout: Layout) -> np.ndarray:
        """The same duties and flows, for the same hardware under other conditions."""
        pipings = ([exchanger.piped for exchanger in own.exchangers] for own in (layout, self.layout))
        if next(pipings) == next(pipings) and len(layout.sizes) == len(self.settings):
            return self.settings
        return layout.settings_of(self.layout.units_of(self.settings))


def network_of(parts: Iterable[Operation]) -> tuple[Network, list[str]]:
    """The network that the parts of one period make together, and the names of its units' devices."""
    working: dict[str, Unit] = {}
    idle: dict[str, Unit] = {}
    for part in parts:
        working |= part.layout.units_of(part.settings)
        piped = ((device.name, unit) for device in part.layout.case.existing if (unit := device.piping[0]))
        idle |= {name: u for name, u in piped if name not in working and part.layout.period.has_pair(u.hot, u.cold)}
    return Network(tuple(working.values()), _SOLVER_NAME, tuple(idle.values())), [*working, *idle]


def as_designed(case: Case, design: Design, p: int) -> Operation:
    """A design's duties in its period p, as a start on a case of one period that has the same devices."""
    layout = Layout(case)
    units = {device.name: unit for device in design.devices if device.units[p] and (unit := device.piping[p])}
    return Operation(layout, layout.settings_of(units))


def follow(case: Case, start: Operation) -> Operation:
    """A quick look for any way to run a case of one period, near a way to run the same hardware otherwise."""
    layout = Layout(case, start.layout)
    return _descend(layout, start.settings_in(layout))


def operate(
    case: Case, *, cheapest: bool = True, start: Operation | None = None, effort: float = 1.0, is_over: IsOver = never
) -> Operation:
    """The full search, for a case of one period. `start` is a way to run the same hardware under other conditions."""
    layout, draw = Layout(case, start.layout if start else None), random.Random(0)
    best = _descend(layout, start.settings_in(layout) if start else _open(layout), cheapest=cheapest)
    if len(layout.exchangers) < 2 and not layout.is_flow.any():
        return best
    placing = place_utilities(case, layout.period) if cheapest else None

    def is_enough(operation: Operation) -> bool:
        """No way is cheaper than one that meets the energy target."""
        meets_target = placing and math.isclose(operation.rank[1], placing.bill, rel_tol=_GAIN)
        return operation.runs and bool(meets_target or not cheapest)

    if start and not is_enough(best):
        best = min(best, _descend(layout, _open(layout), cheapest=cheapest), key=lambda operation: operation.rank)
    if is_over() or best.is_impossible:
        return best
    in_vain, effort = 0, effort * min(1.0, len(layout.exchangers) / _FULL_EFFORT)
    while in_vain < effort * (_SAVING_SHAKES if best.runs else _RUNNING_SHAKES) and not (is_enough(best) or is_over()):
        found = _descend(layout, *_shaken(best, draw), cheapest=cheapest)
        fails, amount = best.rank
        in_vain = 0 if found.rank < (fails, amount - _GAIN * abs(amount)) else in_vain + 1
        best = min(best, found, key=lambda operation: operation.rank)
    return best


def _open(layout: Layout) -> np.ndarray:
    """No duty anywhere, and every split in equal parts."""
    settings = layout.sizes * layout.is_flow
    for split in layout.splits:
        settings[list(split)] = 1 / len(split)
    return settings


def _descend(layout: Layout, settings: np.ndarray, shut: Collection[int] = (), *, cheapest: bool = False) -> Operation:
    """To the least shortfall, and then to the least bill. Each descent first keeps the `shut` units bypassed."""

    def descended(settings: np.ndarray, worth: float = math.inf) -> np.ndarray:
        if shut:
            settings = Descent(layout, settings, worth).run(shut)
        return Descent(layout, settings, worth).run()

    found, worth = Operation(layout, descended(settings)), float(np.abs(layout.prices).max(initial=0.0))
    if not (cheapest and worth and found.runs):
        return found
    for _ in range(_MOST_MARKUPS):
        worth *= _MARKUP
        settings = descended(found.settings, worth)
        if layout.shortfalls(settings).max(initial=0.0) < _GAIN:
            cheaper = Operation(layout, Descent(layout, settings).run())
            if cheaper.runs:
                return min(found, cheaper, key=lambda operation: operation.rank)
    return found


def _shaken(operation: Operation, draw: random.Random) -> tuple[np.ndarray, list[int]]:
    """Random settings for a few neighbouring devices, near a stream that falls short if any does; and one to shut."""
    layout, settings = operation.layout, operation.settings.copy()
    short = [n for name in operation.misses for n in layout.balances[name].members]
    chosen, count = [draw.choice(short or range(len(layout.exchangers)))], draw.randint(2, _MOST_SHAKEN)
    for _ in range(4 * count):
        piped = layout.exchangers[draw.choice(chosen)].piped
        balance = layout.balances.get(draw.choice([piped.hot, piped.cold]))
        if balance and (n := draw.choice(balance.members)) not in chosen and len(chosen) < count:
            chosen.append(n)
    for n in chosen:
        settings[n] = draw.choice([0.0, draw.random(), draw.random()]) * layout.sizes[n]
        for inlet in layout.inlets[n]:
            if inlet.flow is not None:
                settings[inlet.flow] = draw.uniform(0.1, 1.0) * layout.sizes[inlet.flow]
    for split in layout.splits:
        settings[list(split)] /= settings[list(split)].sum()
    shut = draw.sample(chosen, draw.randint(0, 1))
    settings[shut] = 0.0
    return settings, shut
