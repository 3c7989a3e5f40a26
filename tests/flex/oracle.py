"""An independent way to run fixed hardware: SciPy's SLSQP over duties, fractions and spans, judged by the rating.

It is slow, and shares nothing with the search. It is for cases of one period and a few devices.
"""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy.optimize import minimize

from gamshen._core.design import Design, assemble
from gamshen._core.fluids import Stream
from gamshen._core.network import Network, places_by_fluid, stream_sections
from gamshen._core.rating import rate_network

TINY = 1e-9


class Operation(NamedTuple):
    design: Design
    runs: bool
    misses: dict


def operate(case, *, cheapest=True, start=None):
    """A unit that is wholly bypassed has no approach to keep, so each that is held by its approach is left out too."""
    period = case.periods[0]
    piped = {d.name: d for d in case.existing if d.piping[0] and period.has_pair(*d.piping[0].match[:2])}
    usable = [n for n, d in piped.items() if case.allows(*map(period.fluid, d.piping[0].match[:2], (True, False)))]
    waiting, seen, best = [frozenset(usable)], set(), None
    while waiting and not (best and best.runs and not cheapest):
        names = waiting.pop(0)
        program = Program(case, [d for name, d in piped.items() if name in names])
        operation, held = program.solve(cheapest, piped.values())
        best = min(filter(None, (best, operation)), key=_rank)
        waiting += [fewer for name in held if (fewer := names - {name}) not in seen]
        seen.update(waiting)
    return best


def _rank(operation):
    broken = [v for v in operation.design.networks[0].violations if v.kind != "balance"] + list(operation.design.faults)
    return not operation.runs, bool(broken), sum(operation.misses.values()), operation.design.operating_cost


class Program:
    """The variables are each unit's duty as a share of the most it could have, then branch fractions, then spans."""

    def __init__(self, case, devices):
        self.case, self.period, self.devices = case, case.periods[0], devices
        self.units = [replace(device.piping[0], u=device.u) for device in devices]
        fluids = [(self.period.fluid(u.hot, True), self.period.fluid(u.cold, False)) for u in self.units]
        self.most = [min(fluid.duty for fluid in pair if isinstance(fluid, Stream)) for pair in fluids]
        self.spans = [n for n, pair in enumerate(fluids) if any(getattr(f, "may_stop_short", False) for f in pair)]
        places = places_by_fluid(self.units)
        self.splits = [
            (stream.is_hot, section)
            for stream in self.period.streams
            for section in stream_sections(self.units, places.get((stream.name, stream.is_hot), ()), stream.is_hot)
            if len(section) > 1
        ]
        self.known = {}

    def network(self, x):
        rest = iter(x[len(self.units) :])
        changes = [{"duty": max(share, TINY) * most} for share, most in zip(x, self.most, strict=False)]
        for is_hot, section in self.splits:
            for branch in section:
                fraction = max(next(rest), TINY)
                for n in branch:
                    changes[n]["hot_fraction" if is_hot else "cold_fraction"] = fraction
        for n in self.spans:
            changes[n]["utility_span"] = min(max(next(rest), TINY), 1.0)
        return [replace(unit, **change) for unit, change in zip(self.units, changes, strict=True)]

    def rated(self, x):
        key = x.tobytes()
        if key not in self.known:
            self.known[key] = rate_network(self.case, self.period, Network(tuple(self.network(x)), "oracle"), "joint")
        return self.known[key]

    def slack(self, x):
        """Each is at least 0 where its limit is kept."""
        rated = self.rated(x)
        rows = [1 - rated.exchanged(stream) / stream.duty for stream in self.period.streams]
        for unit, device, most in zip(rated.units, self.devices, self.most, strict=True):
            ends = (unit.slices[0].end_differences[0], unit.slices[-1].end_differences[1])
            rows += [(ends[0] - unit.slices[0].least_approach) / 50, (ends[1] - unit.slices[-1].least_approach) / 50]
            rows.append(unit.duty / most * (device.area / unit.area - 1) if unit.area else 1.0)
            kinked = [side for side in (unit.hot, unit.cold) if len(side.fluid.segments) > 1]
            rows += [1 - side.stop / side.fluid.duty for side in kinked] + [unit.margin / 50] * bool(kinked)
        for is_hot, section in self.splits:
            rows.append(1 - sum(rated.network.units[branch[0]].fraction(is_hot) for branch in section))
        for utility in (*self.period.hot_utilities, *self.period.cold_utilities):
            if utility.max_duty < math.inf:
                flow = sum(unit.utility_flow for unit in rated.units if unit.utility == utility)
                rows.append((utility.max_duty - flow) / max(utility.max_duty, 1.0))
        for pair, rule in self.case.match_rules.items():
            if rule.min_duty and self.period.has_pair(*pair):
                rows.append(sum(unit.duty for unit in rated.units if unit.match[:2] == pair) / rule.min_duty - 1)
        return np.array(rows)

    def lacks(self, x):
        return np.array([stream.least_duty - self.rated(x).exchanged(stream) for stream in self.period.streams])

    def solve(self, cheapest, piped):
        """The best operation of these units, and the names of those that their approach holds back."""
        shares = [1 / len(section) for _, section in self.splits for _ in section]
        x = np.array([0.05] * len(self.units) + shares + [0.9] * len(self.spans))
        if self.units:
            x = self._least_shortfall(x)
        operation = self._operation(x, piped)
        if operation.runs and cheapest and self.units:
            duties, scale = np.array([s.duty for s in self.period.streams]), abs(self.rated(x).operating_cost) + 1
            limits = [self.slack, lambda x: TINY - self.lacks(x) / duties]
            cheaper = _minimize(lambda x: self.rated(x).operating_cost / scale, x, limits)
            if (other := self._operation(cheaper, piped)).runs:
                x, operation = cheaper, other
        return operation, [d.name for d, u in zip(self.devices, self.rated(x).units, strict=True) if u.margin < 0.01]

    def _least_shortfall(self, x):
        """A soft stream's shortfall has a kink, so each stream's gets a variable."""
        count, duties = len(x), np.array([stream.duty for stream in self.period.streams])
        limits = [lambda y: self.slack(y[:count]), lambda y: y[count:] - self.lacks(y[:count]) / duties]
        return _minimize(lambda y: y[count:] @ duties / duties.max(), np.append(x, np.ones(len(duties))), limits)[
            :count
        ]

    def _operation(self, x, piped):
        units = zip(self.devices, self.network(x), x, strict=False)
        used = {device.name: unit for device, unit, share in units if share > 1e-7}
        idle = {device.name: device.piping[0] for device in piped if device.name not in used}
        network = Network(tuple(used.values()), "oracle", tuple(idle.values()))
        areas = {device.name: device.area for device in self.case.existing}
        design = assemble(self.case, [network], [[*used, *idle]], areas=areas, moved=())
        misses = {v.stream: v.size for v in design.networks[0].violations if v.kind == "balance"}
        return Operation(design, design.is_sound, misses)


def _minimize(cost, x, limits):
    constraints = [{"type": "ineq", "fun": limit} for limit in limits]
    options = {"ftol": 1e-11, "maxiter": 80}
    return minimize(cost, x, method="SLSQP", bounds=[(TINY, 1)] * len(x), constraints=constraints, options=options).x
