"""The terms of every pair of a period at once, as arrays: what `Case.terms` gives for one, at its most favourable."""

import math
from collections.abc import Sequence

import numpy as np

from .._core.case import Case
from .._core.fluids import Fluid, Utility
from .._core.pairs import Pair, pair_table
from .reach import APPROACH_SLACK, Reach

# Temperatures nearer than this, in K, are the same: far less than the slack in the shifts, and more than rounding.
SAME = 1e-8
# A pair is taken as able to exchange at least this share of the largest stream's duty. That only lowers its toll, and
# keeps a stream of next to no duty from setting the scale of all prices.
_SMALLEST_UNIT = 1e-3


class Parts:
    """The stretches of all the hot fluids of a period, or of all the cold ones, on the shifted scale.

    A utility lies wholly at its inlet, and `glide` is how far it has to run. One that cannot run out has infinite heat.
    """

    def __init__(self, side: Reach) -> None:
        case, period, sign = side.case, side.period, -1 if side.is_hot else 1
        streams = period.hot_streams if side.is_hot else period.cold_streams
        self.is_hot = side.is_hot
        self.fluids: Sequence[Fluid] = [*streams, *(period.hot_utilities if side.is_hot else period.cold_utilities)]
        demand = 2 * sum(stream.duty for stream in period.streams if stream.is_hot != side.is_hot)
        rows = []
        for n, fluid in enumerate(self.fluids):
            resistance, lacks_h = math.inf, False
            for segment, is_optional, contribution, shift in reversed(side.stretches(fluid)):
                resistance = min(resistance, 1 / segment.h + segment.fouling if segment.h else math.inf)
                lacks_h = lacks_h or not segment.h
                t_in, t_out, heat, price, glide = segment.t_in, segment.t_out, segment.duty, 0.0, 0.0
                if isinstance(fluid, Utility):
                    price, glide = case.price(fluid), 0.0 if fluid.may_stop_short else abs(t_in - t_out)
                    t_out, heat = t_in, heat if heat < demand else math.inf
                ends = t_in + sign * shift, t_out + sign * shift
                rows.append((n, *ends, heat, is_optional, price, glide, shift, contribution, resistance, lacks_h))
        columns = np.array(rows, dtype=float).reshape(-1, 11).T
        owner, self.t_in, self.t_out, self.heat, optional, self.price, self.glide, self.shift = columns[:8]
        self.contribution, self.resistance, self.lacks_h = columns[8:]
        self.owner, self.is_optional = owner.astype(np.intp), optional > 0
        self.is_stream = self.owner < len(streams)
        self.existing_approach = np.array([side.existing_approach(fluid) for fluid in self.fluids])[self.owner]
        self.firsts = self.owner.searchsorted(np.arange(len(self.fluids)))


class Pairs:
    """For each hot and each cold part: `is_open`, and what a kW pays a year, `flat + scale * dT ** -exponent`.

    A route needs a shifted difference of more than `extra`. Its true difference is larger by `shifts`.
    """

    def __init__(self, case: Case, hot: Parts, cold: Parts, least_fixed: float) -> None:
        settings, by_part = case.settings, np.ix_(hot.owner, cold.owner)
        pairs, index = pair_table(case, hot.fluids, cold.fluids)
        figures = np.array([_figures(pair) for pair in pairs]).T
        allowed, typed_u, approach, fixed, coefficient, exponent, smallest = figures[:, index[by_part]]
        self.shifts = hot.shift[:, None] + cold.shift
        approach = np.where(np.isnan(approach), hot.contribution[:, None] + cold.contribution, approach)
        approach = np.minimum(approach, np.maximum(hot.existing_approach[:, None], cold.existing_approach))
        self.extra = approach - APPROACH_SLACK - self.shifts
        default = (settings.default_u or 0.0) * np.maximum(hot.lacks_h[:, None], cold.lacks_h)
        u = np.where(typed_u > 0, typed_u, np.maximum(1 / (hot.resistance[:, None] + cold.resistance), default))

        # Between two fluids: how far their inlets are apart beyond the approach, and the heat of each within that.
        reach = hot.t_in[:, None] - cold.t_in - self.extra
        best = _over_fluids(np.maximum, reach, hot, cold)[by_part]
        self.is_open = (allowed > 0) & (u > 0) & (best > hot.glide[:, None] + cold.glide + SAME)
        given = np.add.reduceat(_heat_within(hot, np.maximum.reduceat(reach, cold.firsts, 1)), hot.firsts)
        taken = np.add.reduceat(_heat_within(cold, np.maximum.reduceat(reach, hot.firsts, 0).T), cold.firsts)
        flux = _over_fluids(np.maximum, u * (reach + self.extra + self.shifts), hot, cold)
        most = np.minimum(np.minimum(given, taken.T), settings.max_area * np.maximum(flux, SAME))[by_part]
        largest = max(hot.heat[hot.is_stream].max(initial=SAME), cold.heat[cold.is_stream].max(initial=SAME))
        most = np.clip(most, _SMALLEST_UNIT * largest, None)

        self.exponent = np.minimum(exponent, 1.0)
        size = np.where(exponent <= 1, most, smallest)
        self.flat = settings.annual_factor * (fixed - least_fixed) / most
        self.scale = settings.annual_factor * coefficient * size ** (exponent - 1) / np.where(u, u, 1) ** self.exponent


def _over_fluids(combine: np.ufunc, table: np.ndarray, hot: Parts, cold: Parts) -> np.ndarray:
    return np.asarray(combine.reduceat(combine.reduceat(table, hot.firsts, 0), cold.firsts, 1))


def _heat_within(parts: Parts, reach: np.ndarray) -> np.ndarray:
    """Each part's heat within so many K of its inlet: a row of `reach`."""
    glide = np.abs(parts.t_in - parts.t_out)[:, None]
    share = np.where(glide > 0, reach / np.where(glide, glide, 1), reach > 0).clip(0, 1)
    return np.asarray(np.where(share > 0, parts.heat[:, None], 0.0) * share)


def _figures(pair: Pair) -> tuple[float, ...]:
    """Whether the pair may meet, its typed U or 0, its typed approach or NaN, its law's a, b, c, its smallest shell."""
    terms, law = pair.terms, pair.terms.law
    fixed = law.fixed + pair.crosses_zones * terms.settings.zone_crossing_cost
    approach = math.nan if terms.approach is None else terms.approach
    return pair.is_allowed, terms.u or 0.0, approach, fixed, law.coefficient, law.exponent, smallest_shell(pair)


def smallest_shell(pair: Pair) -> float:
    """Return the least area that the cost law is ever applied to: Minimum area, or a shell's share of it."""
    settings = pair.terms.settings
    is_divided = pair.sharing.exchanger_type == "shell and tube"
    return settings.min_area / (settings.max_shells or math.inf) if is_divided else settings.min_area
