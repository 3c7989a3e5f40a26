"""What holds for each pair of nodes: whether they can meet, their U, and their terms."""

from collections.abc import Mapping, Sequence
from dataclasses import astuple

import numpy as np

from ..._core.case import Case, Method, Period, utility_of
from ..._core.fluids import Fluid, Stream, Utility
from ..._core.hardware import SharingKey
from ..._core.pairs import Pair, pair_table
from ..kernels.state import layout
from ..kernels.state.layout import COLD, HOT, NONE, SHORTFALL, VENT
from ..kernels.state.numbering import imaginary_place
from .nodes import Key, Quotas

_ROUNDING = 1e-9  # K


class Pairs:
    """Square tables for each period, of U (0 bars the pair) and of the number of the pair's terms."""

    def __init__(self, case: Case, method: Method, place: Mapping[Key, int], nodes: np.ndarray, quotas: Quotas) -> None:
        self._case, self._method, self._place, self._quotas = case, method, place, quotas
        self._terms: dict[tuple[float, float, int, int, int], int] = {(0.0, 0.0, NONE, 0, 0): 0}
        self._laws: dict[SharingKey, int] = {}
        self.coefficients = np.zeros((*nodes.shape, nodes.shape[1]))
        self.numbers = np.zeros(self.coefficients.shape, np.int32)
        for p, period in enumerate(case.periods):
            self._add_real(period, nodes[p], self.coefficients[p], self.numbers[p])
            self._add_imaginary(period, self.coefficients[p], self.numbers[p])

    def terms(self) -> np.ndarray:
        return np.array(list(self._terms), layout.TERM)

    def laws(self) -> np.ndarray:
        """Annualised, and on the area that is needed."""
        settings, rows = self._case.settings, []
        factor, added_fixed = settings.annual_factor, settings.added_area_fixed_cost
        for key in self._laws:
            fixed, coefficient, exponent = astuple(key.law)
            new = factor * fixed, factor * coefficient * (1 + settings.area_margin) ** exponent, exponent
            added = factor * (fixed if added_fixed is None else added_fixed), factor * coefficient
            takes_fewest = exponent >= 1 and not settings.max_shells
            rows.append((*new, *added, key.exchanger_type == "shell and tube", takes_fewest))
        return np.array(rows, layout.LAW)

    def _number(self, pair: Pair) -> int:
        """That of a pair's terms, which are added if they are new. Two utilities have none."""
        if isinstance(pair.hot, Utility) and isinstance(pair.cold, Utility):
            return 0
        settings, terms = self._case.settings, pair.terms
        key = pair.sharing
        law = self._laws.setdefault(key, len(self._laws))
        crossing = settings.annual_factor * settings.zone_crossing_cost * pair.crosses_zones
        quota = self._quotas.add(pair.min_duty, is_most=False) if pair.min_duty > 0 else 0
        row = (-1.0 if terms.approach is None else terms.approach, crossing, law, int(bool(terms.u)), quota)
        return self._terms.setdefault(row, len(self._terms))

    def _add_real(self, period: Period, nodes: np.ndarray, coefficients: np.ndarray, numbers: np.ndarray) -> None:
        case = self._case
        present = [period.sided[key] for key in self._place if key in period.sided]
        hots, colds = ([fluid for fluid in present if fluid.is_hot == is_hot] for is_hot in (True, False))
        if not (hots and colds):
            return
        rows, columns = ([self._place[Key(f.name, f.is_hot)] for f in fluids] for fluids in (hots, colds))
        pairs, index = pair_table(case, hots, colds)
        number = np.array([self._number(pair) for pair in pairs], np.int32)[index]
        typed_u = np.array([pair.terms.u or 0.0 for pair in pairs])[index]
        resistance = _films(hots)[:, None] + _films(colds)
        u = np.where(
            typed_u > 0, typed_u, np.where(np.isnan(resistance), case.settings.default_u or 0.0, 1 / resistance)
        )
        typed = self.terms()["approach"][number]
        approach = np.where(typed < 0, nodes["shift"][rows][:, None] + nodes["shift"][columns], typed)
        if case.existing and case.settings.existing_approach is not None:
            approach = np.minimum(approach, case.settings.existing_approach)
        is_too_close = self._widest_approach(hots, colds) < np.maximum(approach, layout.LEAST_APPROACH) - _ROUNDING
        u[is_too_close | ~np.array([_is_usable(pair) for pair in pairs])[index]] = 0.0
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


def _is_usable(pair: Pair) -> bool:
    utility = utility_of(pair.hot, pair.cold)
    return pair.is_allowed and not (utility and utility.max_duty <= 0)
