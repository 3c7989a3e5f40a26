"""Slow and plain ways to the targets, which share no code with the quick ones."""

from itertools import pairwise

import numpy as np
from scipy.optimize import linprog
from scipy.sparse import lil_array

from gamshen._core.case import contribution
from gamshen._core.fluids import Stream


def parts(case, fluid):
    """Each as (low, high, heat, is optional) on the shifted scale. A utility's heat is for a kW of its flow."""
    sign, done = -1 if fluid.is_hot else 1, 0.0
    for segment in fluid.segments:
        is_stream, shift = isinstance(fluid, Stream), sign * contribution(segment, case.settings)
        needed = np.clip((fluid.least_duty - done) / segment.duty, 0, 1) if is_stream else 1 - fluid.may_stop_short
        done += segment.duty
        for first, last, is_optional in ((0, needed, False), (needed, 1, True)):
            if last - first > 1e-12:
                ends = (round(segment.t_in + x * (segment.t_out - segment.t_in) + shift, 9) for x in (first, last))
                yield *sorted(ends), segment.duty * (last - first), is_optional


def least_bill(case, period):
    """A transport problem between slices, with no route from utility to utility. None if it has no solution."""
    utilities = [*period.hot_utilities, *period.cold_utilities]
    owned = [(fluid, part) for fluid in (*period.streams, *utilities) for part in parts(case, fluid)]
    levels = sorted({end for _, part in owned for end in part[:2]})
    slices = []
    for fluid, (low, high, heat, is_optional) in owned:
        cuts = pairwise(level for level in levels if low <= level <= high) if low < high else [(low, low)]
        slices += [(fluid, a + b, heat * ((b - a) / (high - low) if a < b else 1), is_optional) for a, b in cuts]
    routes = [
        (h, c)
        for h, (hot, above, *_) in enumerate(slices)
        for c, (cold, below, *_) in enumerate(slices)
        if hot.is_hot and not cold.is_hot and above >= below and Stream in (type(hot), type(cold))
    ]
    first_route, first_spare = len(utilities), len(utilities) + len(routes)
    matrix, heats = lil_array((len(slices), first_spare + len(slices))), np.zeros(len(slices))
    for n, (h, c) in enumerate(routes):
        matrix[h, first_route + n] = matrix[c, first_route + n] = 1
    for n, (fluid, _, heat, is_optional) in enumerate(slices):
        matrix[n, first_spare + n] = is_optional
        if isinstance(fluid, Stream):
            heats[n] = heat
        else:
            matrix[n, utilities.index(fluid)] = -heat
    others = len(routes) + len(slices)
    bounds = [(0, utility.max_duty) for utility in utilities] + [(0, None)] * others
    found = linprog([*map(case.price, utilities), *[0] * others], A_eq=matrix.tocsr(), b_eq=heats, bounds=bounds)
    return found.fun if found.success else None


def area(balanced, steps=4000):
    """Cut every piece into thin slices, sort them by temperature, and pair them off."""
    sides = []
    for is_hot in (True, False):
        rows = []
        for piece in (piece for piece in balanced.pieces if piece.is_hot == is_hot):
            levels = piece.low - piece.shift + (piece.high - piece.low) * (np.arange(steps) + 0.5) / steps
            own = piece.duty / steps, 1 / piece.segment.h + piece.segment.fouling
            rows.append(np.column_stack((levels, np.tile(own, (steps, 1)))))
        levels, heats, films = (table := np.concatenate(rows))[table[:, 0].argsort()].T
        sides.append((heats.cumsum(), levels, films))
    edges = np.unique(np.concatenate([[0], *(ends for ends, _, _ in sides)]))
    middles = (edges[1:] + edges[:-1]) / 2
    places = [ends.searchsorted(middles).clip(max=len(ends) - 1) for ends, _, _ in sides]
    (hot, hot_film), (cold, cold_film) = ((t[at], r[at]) for (_, t, r), at in zip(sides, places, strict=True))
    is_real = np.diff(edges) > 1e-9 * edges[-1]
    return (np.diff(edges) * (hot_film + cold_film))[is_real] @ (1 / (hot - cold)[is_real])


def most_lifted(case, curve, step=0.25):
    """The most heat that a heat pump can take, over a grid of both its temperatures."""
    settings, (heats, levels) = case.settings, np.array(curve).T
    grid = np.union1d(np.arange(levels[0], levels[-1], step), levels)
    before, after = (np.interp(grid + nudge, levels, heats) for nudge in (-1e-10, 1e-10))
    flows = np.minimum(before, after)
    offers = np.minimum(before, np.minimum.accumulate(np.append(np.inf, flows[:-1])))
    demands = np.minimum(after, np.minimum.accumulate(np.append(flows[1:], np.inf)[::-1])[::-1])
    evaporator, condenser = grid[:, None] - settings.emat / 2, grid + settings.emat / 2
    lift = np.where(grid >= grid[:, None], condenser - evaporator, np.inf)
    cop = 1 + settings.heat_pump_efficiency * evaporator / lift
    return np.where(lift <= settings.max_lift, np.minimum(offers[:, None], demands * (1 - 1 / cop)), 0).max()
