"""What holds for each pair of nodes: whether they can meet, their U, and their terms."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import replace

import numpy as np

from ..._core.case import NO_RULE, Case, Method, Period, crosses_zones, utility_of
from ..._core.fluids import CostLaw, Fluid, Stream, Utility
from ..._core.timesharing import dedication
from ..kernels.state import layout
from ..kernels.state.layout import COLD, HOT, NONE, SHORTFALL, VENT
from ..kernels.state.numbering import imaginary_place
from .nodes import Key, Quotas

_ROUNDING = 1e-9  # K


class Pairs:
    """Square tables for each period, of U (0 bars the pair) and of the number of the pair's terms."""

    def __init__(self, case: Case, method: Method, place: Mapping[Key, int], nodes: np.ndarray, quotas: Quotas) -> None:
        self._case, self._method, self._place, self._quotas = case, method, place, quotas
        self._general = replace(case, match_u={}, match_rules={}, forbidden=frozenset())
        self._terms: dict[tuple[float, float, int, int, int], int] = {(0.0, 0.0, NONE, 0, 0): 0}
        self._laws: dict[tuple[CostLaw, Hashable], int] = {}
        self.coefficients = np.zeros((*nodes.shape, nodes.shape[1]))
        self.numbers = np.zeros(self.coefficients.shape, np.int32)
        for p, period in enumerate(case.periods):
            self._add_real(period, nodes[p], self.coefficients[p], self.numbers[p])
            self._add_imaginary(period, self.coefficients[p], self.numbers[p])

    def terms(self) -> np.ndarray:
        return np.array(list(self._terms), layout.TERM)

    def laws(self) -> np.ndarray:
        settings = self._case.settings
        factor, added = settings.annual_factor, settings.added_area_fixed_cost
        rows = [
            (
                factor * law.fixed,
                factor * law.coefficient,
                law.exponent,
                factor * (law.fixed if added is None else added),
            )
            for law, _ in self._laws
        ]
        return np.array(rows, layout.LAW)

    def _number(self, case: Case, hot: Fluid, cold: Fluid) -> int:
        terms, least = case.terms(hot, cold), case.match_rules.get((hot.name, cold.name), NO_RULE).min_duty
        law = self._laws.setdefault((terms.law, dedication(hot, cold)), len(self._laws))
        crossing = case.settings.annual_factor * case.settings.zone_crossing_cost * crosses_zones(hot, cold)
        quota = self._quotas.add(least, is_most=False) if least > 0 else 0
        key = (-1.0 if terms.approach is None else terms.approach, crossing, law, int(bool(terms.u)), quota)
        return self._terms.setdefault(key, len(self._terms))

    def _add_real(self, period: Period, nodes: np.ndarray, coefficients: np.ndarray, numbers: np.ndarray) -> None:
        case = self._case
        present = [period.sided[key] for key in self._place if key in period.sided]
        hots, colds = ([fluid for fluid in present if fluid.is_hot == is_hot] for is_hot in (True, False))
        if not (hots and colds):
            return
        rows, columns = ([self._place[Key(f.name, f.is_hot)] for f in fluids] for fluids in (hots, colds))
        resistance = _films(hots)[:, None] + _films(colds)
        u = np.where(np.isnan(resistance), case.settings.default_u or 0.0, 1 / resistance)
        number = np.zeros(u.shape, np.int32)
        for alike_hot in _alike(hots):
            for alike_cold in _alike(colds):
                hot, cold, block = hots[alike_hot[0]], colds[alike_cold[0]], np.ix_(alike_hot, alike_cold)
                utility = utility_of(hot, cold)
                if not (isinstance(hot, Utility) and isinstance(cold, Utility)):
                    number[block] = self._number(self._general, hot, cold)
                if utility and utility.u:
                    u[block] = utility.u
                if not self._general.allows(hot, cold) or (utility and utility.max_duty <= 0):
                    u[block] = np.nan
        approach = nodes["shift"][rows][:, None] + nodes["shift"][columns]
        row, column = ({fluid.name: k for k, fluid in enumerate(fluids)} for fluids in (hots, colds))
        for pair in dict.fromkeys([*case.match_u, *case.match_rules, *sorted(case.forbidden)]):
            if pair[0] in row and pair[1] in column:
                at, typed = (row[pair[0]], column[pair[1]]), case.match_rules.get(pair, NO_RULE).approach
                number[at] = self._number(case, hots[at[0]], colds[at[1]])
                u[at] = np.nan if pair in case.forbidden or np.isnan(u[at]) else case.match_u.get(pair) or u[at]
                approach[at] = approach[at] if typed is None else typed
        widest = self._widest_approach(hots, colds)
        u[np.isnan(u) | (widest < np.maximum(approach, layout.LEAST_APPROACH) - _ROUNDING)] = 0.0
        for table, values in ((coefficients, u), (numbers, number)):
            table[np.ix_(rows, columns)], table[np.ix_(columns, rows)] = values, values.T

    def _widest_approach(self, hots: Sequence[Fluid], colds: Sequence[Fluid]) -> np.ndarray:
        """Of any unit. A utility runs its whole range unless flexible, and under `paper` it finishes its stream."""

        def ends(fluids: Sequence[Fluid], partners: Sequence[Fluid]) -> tuple[np.ndarray, np.ndarray]:
            inlets = np.array([[fluid.t_in] for fluid in fluids])
            is_utility = np.array([isinstance(fluid, Utility) for fluid in partners])
            forced = np.array([[f.t_in if isinstance(f, Stream) or f.may_stop_short else f.t_out] for f in fluids])
            if self._method != "paper":
                return inlets, forced
            targets = [[f.t_out if isinstance(f, Utility) or f.must_reach is None else f.must_reach] for f in fluids]
            return inlets, np.where(is_utility, targets, forced)

        (hot_in, hot_out), (cold_in, cold_out) = ends(hots, colds), ends(colds, hots)
        return np.minimum(hot_in - cold_out.T, hot_out - cold_in.T)

    def _add_imaginary(self, period: Period, coefficients: np.ndarray, numbers: np.ndarray) -> None:
        for stream in period.streams:
            n, least = self._place[Key(stream.name, stream.is_hot)], stream.least_duty
            side = HOT if stream.is_hot else COLD
            vent, shortfall = (imaginary_place(len(coefficients), kind, side) for kind in (VENT, SHORTFALL))
            coefficients[n, shortfall] = coefficients[shortfall, n] = least > 0
            coefficients[n, vent] = coefficients[vent, n] = least < stream.duty
            if 0 < least < stream.duty:
                key = (0.0, 0.0, NONE, 0, self._quotas.add(stream.duty - least, is_most=True))
                numbers[n, vent] = numbers[vent, n] = self._terms.setdefault(key, len(self._terms))


def _films(fluids: Sequence[Fluid]) -> np.ndarray:
    """1 / h with the fouling, of each fluid's first segment."""
    return np.array([1 / first.h + first.fouling if (first := fluid.segments[0]).h else np.nan for fluid in fluids])


def _alike(fluids: Sequence[Fluid]) -> list[list[int]]:
    """The places of the fluids that have the same general terms with any partner."""
    classes: dict[Hashable, list[int]] = {}
    for k, f in enumerate(fluids):
        classes.setdefault(f.name if isinstance(f, Utility) or f.dedicated else (f.zone,), []).append(k)
    return list(classes.values())
