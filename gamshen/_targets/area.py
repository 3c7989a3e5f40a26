"""The area and the units that balanced composite curves call for, before any network is known."""

import math
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from functools import cache
from itertools import groupby, pairwise
from typing import NamedTuple

from .._core.case import Case, Terms
from .._core.fluids import CostLaw, Fluid, Segment, Utility
from .._core.heat_transfer import mean_difference
from .problem_table import Piece, Targets
from .spans import as_level

# Heat under this share of the whole is left by rounding, and so is a temperature difference under so many K.
_SLIVER, _TOUCHING = 1e-9, 1e-6


class _Band(NamedTuple):
    """A straight stretch of a composite curve, from one heat flow and temperature up to another.

    `heats` has the heat of each kind of fluid in it, and `films` that heat times its resistance, 1 / h plus fouling.
    """

    start: float
    stop: float
    low: float
    high: float
    heats: dict[int, float]
    films: dict[int, float]

    def temperature(self, heat: float) -> float:
        return self.low + (self.high - self.low) * (heat - self.start) / (self.stop - self.start)

    def mean_film(self, kind: int) -> Segment:
        """Return one segment that stands for all the fluids of a kind, with their fouling in its h."""
        h = self.heats[kind] / self.films[kind]
        return Segment(self.low, self.high, self.heats[kind], None if math.isnan(h) else h)


def vertical_area(case: Case, balanced: Targets) -> dict[CostLaw, float]:
    """Return the area, by the cost law that it comes under, if all heat passes straight down between the curves.

    This is the Bath formula: the sum of q / (U dT) over the intervals between the curves' corners, with dT the exact
    log mean. In an interval each hot fluid meets each cold one in proportion to their heats. An area is NaN where a U
    is not known, and infinite where the curves touch.
    """
    named = {name for pair in (*case.match_u, *case.match_rules) for name in pair}
    kinds: dict[Hashable, tuple[int, Fluid]] = {}
    sides: dict[bool, list[tuple[Piece, int]]] = {True: [], False: []}
    for piece in balanced.pieces:
        # Fluids of one kind have the same typed U and the same cost law with any partner.
        fluid = piece.fluid
        name = fluid.name if fluid.name in named or isinstance(fluid, Utility) else None
        key = piece.is_hot, name, fluid.cost_factor, bool(piece.segment.h)
        sides[piece.is_hot].append((piece, kinds.setdefault(key, (len(kinds), fluid))[0]))
    examples = [fluid for _, fluid in kinds.values()]

    @cache
    def terms(hot: int, cold: int) -> Terms:
        return case.terms(examples[hot], examples[cold])

    areas: dict[tuple[int, int], float] = defaultdict(float)
    for hot, cold, heat_per_kelvin in _intervals(_bands(sides[True]), _bands(sides[False])):
        for h, given in hot.heats.items():
            for c, taken in cold.heats.items():
                coefficient = terms(h, c).coefficient(hot.mean_film(h), cold.mean_film(c)) or math.nan
                share = given / (hot.stop - hot.start) * taken / (cold.stop - cold.start)
                areas[h, c] += heat_per_kelvin * share / coefficient
    by_law: dict[CostLaw, float] = defaultdict(float)
    for pair, area in areas.items():
        by_law[terms(*pair).law] += area
    return by_law


def _bands(pieces: Sequence[tuple[Piece, int]]) -> list[_Band]:
    """Build one composite curve from its pieces, each of which comes with its kind."""
    ends = [(as_level(piece.low - piece.shift), as_level(piece.high - piece.shift)) for piece, _ in pieces]
    levels = sorted({end for pair in ends for end in pair})
    # Each level is there twice. What lies between the two is heat at that one temperature.
    stretches = list(pairwise(sorted(levels * 2)))
    rates: list[dict[int, list[float]]] = [{} for _ in stretches]
    for (piece, kind), (low, high) in zip(pieces, ends, strict=True):
        first, last = 2 * bisect_left(levels, low), 2 * bisect_left(levels, high)
        rate = piece.duty / (high - low or 1.0)
        film = rate * (1 / piece.segment.h + piece.segment.fouling) if piece.segment.h else math.nan
        covered = [rates[first]] if low == high else rates[first + 1 : last : 2]
        for own in covered:
            sums = own.setdefault(kind, [0.0, 0.0])
            sums[0] += rate
            sums[1] += film
    bands, start = [], 0.0
    for (low, high), own in zip(stretches, rates, strict=True):
        if own:
            heats, films = ({kind: sums[n] * (high - low or 1.0) for kind, sums in own.items()} for n in (0, 1))
            bands.append(_Band(start, start := start + sum(heats.values()), low, high, heats, films))
    return bands


def _intervals(hots: Sequence[_Band], colds: Sequence[_Band]) -> Iterator[tuple[_Band, _Band, float]]:
    """Yield each two bands that face each other, with the heat between them over its log mean difference."""
    h = c = 0
    while h < len(hots) and c < len(colds):
        hot, cold = hots[h], colds[c]
        start, stop = max(hot.start, cold.start), min(hot.stop, cold.stop)
        if stop - start > _SLIVER * hots[-1].stop:
            ends = hot.temperature(stop) - cold.temperature(stop), hot.temperature(start) - cold.temperature(start)
            yield hot, cold, (stop - start) / mean_difference(*ends, "exact") if min(ends) > _TOUCHING else math.inf
        h, c = h + (hot.stop == stop), c + (cold.stop == stop)


def unit_target(targets: Targets) -> int:
    """Count one unit fewer than there are fluids, in each region between two pinches. Utilities make pinches too.

    Heat that still enters at the top, or leaves at the bottom, counts as one more fluid there.
    """
    cascade, noise = targets.grand_composite, _SLIVER * sum(piece.duty for piece in targets.pieces)
    # A place is a level, and whether it is above the heat that lies at that very level.
    places = [(level, n > 0 and cascade[n - 1].temperature == level) for n, (_, level) in enumerate(cascade)]
    pinches = [place for place, (heat, _) in zip(places, cascade, strict=True) if heat <= noise]
    regions = []
    for bottom, top in pairwise([(-math.inf, False), *pinches, (math.inf, False)]):
        inside = (p for p in targets.pieces if (p.low, p.low < p.high) < top and (p.high, p.low == p.high) > bottom)
        regions.append({(piece.fluid.name, piece.is_hot) for piece in inside})
    # Where curves run side by side, every corner is a pinch. The same fluids then stay in the same units.
    between = sum(len(fluids) - 1 for fluids, _ in groupby(regions[1:-1]) if fluids)
    return len(regions[0]) + between + len(regions[-1])
