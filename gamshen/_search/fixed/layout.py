"""One period's fixed piping as a vector of settings: each device's duty, and then each flow that can be chosen."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from ..._core.case import Case
from ..._core.exchanger import RatedUnit
from ..._core.fluids import Stream, Utility
from ..._core.hardware import in_device, unit_terms
from ..._core.limits import RELATIVE_TOLERANCE
from ..._core.network import Unit, places_by_fluid, stream_sections
from .capacity import Conditions, Exchanger

# A branch that is shut keeps this share of its stream, so that the gain from opening it can still be seen.
SHUT = 1e-8
# A duty under this share of the device's smaller stream is none.
_IDLE = 1e-7
# A sum that is short by less than this share has been met.
MET = RELATIVE_TOLERANCE / 2


@dataclass
class Inlet:
    """The settings that decide what reaches one side of a device.

    These are the duties before its split, those before it on its own branch, and its flow if that can be chosen.
    """

    upstream: list[int] = field(default_factory=list)
    on_branch: list[int] = field(default_factory=list)
    flow: int | None = None

    @property
    def places(self) -> list[int]:
        return [*self.upstream, *self.on_branch, *([] if self.flow is None else [self.flow])]

    def start_and_flow(self, settings: list[float]) -> tuple[float, float]:
        flow = 1.0 if self.flow is None else settings[self.flow]
        return sum(settings[n] for n in self.upstream) + sum(settings[n] for n in self.on_branch) / flow, flow


class Total(NamedTuple):
    """Settings whose sum may not pass `most`, and falls short if it is under `least`. `size` is its scale."""

    members: list[int]
    least: float
    most: float
    size: float

    def surplus(self, settings: list[float]) -> float:
        return sum(settings[n] for n in self.members) - self.least


class Layout:
    """The devices that can be used in a case of one period, and the sums that tie their settings together.

    A device that is just as it is in the layout `like` keeps what has been worked out for it there.
    """

    def __init__(self, case: Case, like: "Layout | None" = None) -> None:
        self.case, self.period = case, case.periods[0]
        known = {exchanger.device.name: exchanger for exchanger in like.exchangers} if like else {}
        self.exchangers: list[Exchanger] = [
            known[new.device.name] if known.get(new.device.name) == new else new for new in _usable(case)
        ]
        self.inlets = [(Inlet(), Inlet()) for _ in self.exchangers]
        # For each split, the units on each branch, by the place of that branch's flow.
        self.splits: list[dict[int, list[int]]] = []
        self._sizes = [exchanger.most for exchanger in self.exchangers]
        self._prices: dict[int, float] = {}
        self._places = places_by_fluid([exchanger.piped for exchanger in self.exchangers])
        self.balances = {stream.name: self._add_stream(stream) for stream in self.period.streams}
        utilities = [self._add_utility(u) for u in (*self.period.hot_utilities, *self.period.cold_utilities)]
        self.totals = [*self.balances.values(), *self._minimum_duties()]
        self.totals += [total for total in utilities if total.most < math.inf]
        self.totals += [Total(list(split), 0.0, 1.0, 1.0) for split in self.splits]
        self.needs = [total for total in self.totals if total.least > 0]
        self.sizes = np.array(self._sizes)
        self.is_flow = np.arange(len(self.sizes)) >= len(self.exchangers)
        self.prices = np.array([self._prices.get(n, 0.0) for n in range(len(self.sizes))])

    def _new_flow(self, size: float) -> int:
        self._sizes.append(size)
        return len(self._sizes) - 1

    def _add_stream(self, stream: Stream) -> Total:
        units, upstream = [exchanger.piped for exchanger in self.exchangers], list[int]()
        for section in stream_sections(units, self._places.get((stream.name, stream.is_hot), ()), stream.is_hot):
            if len(section) > 1:
                self.splits.append({})
            for branch in section:
                flow = self._new_flow(1.0) if len(section) > 1 else None
                if flow is not None:
                    self.splits[-1][flow] = branch
                for k, n in enumerate(branch):
                    inlet = self.inlets[n][not stream.is_hot]
                    inlet.upstream, inlet.on_branch, inlet.flow = upstream, branch[:k], flow
            upstream = [*upstream, *(n for branch in section for n in branch)]
        return Total(upstream, stream.least_duty, stream.duty, stream.duty)

    def _add_utility(self, utility: Utility) -> Total:
        paid_for = []
        for n in self._places.get((utility.name, utility.is_hot), ()):
            flow = n
            if utility.may_stop_short:
                flow = self.inlets[n][not utility.is_hot].flow = self._new_flow(self._sizes[n])
            self._prices[flow] = self.exchangers[n].terms.price
            paid_for.append(flow)
        return Total(paid_for, 0.0, utility.max_duty, utility.max_duty or 1.0)

    def _minimum_duties(self) -> Iterator[Total]:
        for pair, rule in self.case.match_rules.items():
            if rule.min_duty and self.period.has_pair(*pair):
                members = [n for n, exchanger in enumerate(self.exchangers) if exchanger.piped.match[:2] == pair]
                yield Total(members, rule.min_duty, math.inf, rule.min_duty)

    def conditions(self, n: int, settings: list[float]) -> Conditions:
        (hot_start, hot_flow), (cold_start, cold_flow) = (inlet.start_and_flow(settings) for inlet in self.inlets[n])
        return Conditions(hot_start, cold_start, hot_flow, cold_flow)

    def at_a_trickle(self, name: str, settings: np.ndarray) -> RatedUnit:
        """The device so named, rated with next to no duty."""
        n = [exchanger.device.name for exchanger in self.exchangers].index(name)
        at = self.conditions(n, settings.tolist())
        return self.exchangers[n].rated(self.exchangers[n].trickle(at), at)

    def shortfalls(self, settings: np.ndarray) -> np.ndarray:
        """How far each of the needs falls short, as a share of its size."""
        values = settings.tolist()
        return np.array([max(0.0, -need.surplus(values)) / need.size for need in self.needs])

    def closed(self, settings: np.ndarray) -> list[int]:
        """The units on branches that may carry nothing: under Minimum branch flow, or beyond Maximum branches."""
        most, least = self.case.settings.max_branches, self.case.settings.min_branch_flow
        closed: list[int] = []
        if most or least:
            for split in self.splits:
                wide = [flow for flow in split if settings[flow] >= least * (1 - MET)]
                wide.sort(key=lambda flow: (-settings[split[flow]].sum(), -settings[flow]))
                closed += [n for flow, branch in split.items() if flow not in wide[:most] for n in branch]
        return closed

    def repaired(self, settings: np.ndarray) -> np.ndarray:
        """The settings, cut back until they keep every limit of the hardware. Streams may then fall short."""
        narrowest = self.is_flow * SHUT * self.sizes
        settings = np.maximum(settings, narrowest)
        for total in self.totals:
            if (taken := settings[total.members].sum()) > total.most + MET / 5 * total.size:
                settings[total.members] *= total.most / taken
        settings[self.closed(settings)] = 0.0
        values = np.maximum(settings, narrowest).tolist()
        for n, exchanger in enumerate(self.exchangers):
            duty = values[n] and exchanger.allowed(values[n], self.conditions(n, values))
            values[n] = duty if duty > _IDLE * exchanger.most else 0.0
        return np.array(values)

    def settings_of(self, units: Mapping[str, Unit]) -> np.ndarray:
        """The settings that run the devices so named as these units, and bypass the others."""
        settings = SHUT * self.sizes
        for n, exchanger in enumerate(self.exchangers):
            unit = units.get(exchanger.device.name)
            settings[n] = unit.duty if unit else 0.0
            for is_hot, fluid, inlet in zip(
                (True, False), (exchanger.hot, exchanger.cold), self.inlets[n], strict=True
            ):
                if unit and inlet.flow is not None:
                    is_stream = isinstance(fluid, Stream)
                    settings[inlet.flow] = unit.fraction(is_hot) if is_stream else unit.duty / unit.utility_span
        return settings

    def units_of(self, settings: np.ndarray) -> dict[str, Unit]:
        """The units that have a duty, by the names of their devices. Idle branches leave their flow to the others."""
        settings, units = settings.copy(), {}
        for split in self.splits:
            self._hold_together(split, settings)
            used = [flow for flow, branch in split.items() if settings[branch].any()]
            settings[used] /= settings[used].sum()
        values = settings.tolist()
        for n, exchanger in enumerate(self.exchangers):
            if duty := values[n]:
                at, span, fractions = self.conditions(n, values), 1.0, list[float | None]()
                for fluid, flow in ((exchanger.hot, at.hot_flow), (exchanger.cold, at.cold_flow)):
                    fractions.append(flow if isinstance(fluid, Stream) else None)
                    if isinstance(fluid, Utility) and fluid.may_stop_short and duty < (1 - _IDLE) * flow:
                        span = duty / flow
                units[exchanger.device.name] = replace(
                    exchanger.piped, duty=duty, hot_fraction=fractions[0], cold_fraction=fractions[1], utility_span=span
                )
        return units

    def _hold_together(self, split: Mapping[int, list[int]], settings: np.ndarray) -> None:
        """Give a trickle to an idle unit that is all that holds two working ones side by side.

        Rating lays out the working units alone, and would otherwise take those two to be in series.
        """
        units, (flow, (first, *_)) = [exchanger.piped for exchanger in self.exchangers], next(iter(split.items()))
        is_hot, members = self.inlets[first][0].flow == flow, [n for branch in split.values() for n in branch]

        def count_sections(*more: int) -> int:
            return len(stream_sections(units, [n for n in members if settings[n] or n in more], is_hot))

        idle = [n for flow in sorted(split, key=lambda flow: -settings[flow]) for n in split[flow] if not settings[n]]
        for added in [*([n] for n in idle), idle]:
            if count_sections(*added) < count_sections():
                for n in added:
                    at = self.conditions(n, settings.tolist())
                    settings[n] = self.exchangers[n].allowed(self.exchangers[n].trickle(at), at)


def _usable(case: Case) -> Iterator[Exchanger]:
    period = case.periods[0]
    for device in case.existing:
        if (unit := device.piping[0]) and period.has_pair(unit.hot, unit.cold):
            hot, cold = period.fluid(unit.hot, True), period.fluid(unit.cold, False)
            if case.allows(hot, cold):
                piped = in_device(case, unit, device)
                yield Exchanger(device, piped, hot, cold, unit_terms(case, piped, hot, cold))
