"""The duty of each utility at which a period's bill is least, with every match allowed.

This is a linear programme in the utilities' flows. Heat passes only downwards on the shifted scale, and never from one
utility to another. So the cold streams above any level, with the cold utilities above any level that is no higher, can
take no more than the hot utilities above the first and the hot streams above the second can give. The same holds
upside down for what the hot fluids have to give. Flows that meet both sets of conditions can be matched (Hall's
theorem). The heat of a soft stream or a flexible utility counts where it helps, and need not be placed.
"""

import math
from collections.abc import Sequence
from itertools import accumulate
from operator import add, mul
from typing import NamedTuple

from .._core.case import Case, Period
from .._core.fluids import Utility
from .problem_table import Piece, Targets, stream_pieces, targets_of
from .simplex import Shortfall, minimise
from .spans import Span, heat_curve

# Less than this share of all the streams' duties is rounding error.
_ROUNDING = 1e-11
# Every kW costs a little more than its price, and the more the further its utility is from the streams. This share of
# the dearest price settles ties in favour of less heat, and of the cooler steam or the warmer water.
_TIE_BREAK = 1e-8


class Use(NamedTuple):
    """What one utility does. `piece` is the part of its range that it runs over, with its duty.

    `flow` is what is paid for, in kW: more than the duty if the utility stops short of its outlet temperature.
    """

    utility: Utility
    flow: float
    piece: Piece


class Placing(NamedTuple):
    """The utilities that are used, and the problem table with them in it. `bill` is for a year, or NaN if unpriced."""

    uses: tuple[Use, ...]
    balanced: Targets
    bill: float


def place_utilities(case: Case, period: Period) -> Placing | None:
    """Return None if the utilities cannot serve all streams. Without prices, the mildest utilities are used first."""
    required, optional = stream_pieces(case.settings, period.streams)
    utilities = [*period.hot_utilities, *period.cold_utilities]
    ranges = [Piece.of(utility, utility.segments[0], case.settings) for utility in utilities]
    total = sum(stream.duty for stream in period.streams)
    levels = sorted({end for piece in (*required, *optional, *ranges) for end in (piece.low, piece.high)})
    below = _HeatBelow(levels, required, optional, ranges)
    cascades = [_Cascade(below, utilities, from_top) for from_top in (True, False)]
    most = [utility.max_duty if utility.may_stop_short else min(utility.max_duty, total) for utility in utilities]
    flows = minimise(_costs(case, utilities), most, lambda x: max(c.worst(x) for c in cascades), _ROUNDING * total)
    if flows is None:
        return None
    used = {u: flow for u, flow in zip(utilities, flows, strict=True) if flow > 10 * _ROUNDING * total}
    for utility, piece in zip(utilities, ranges, strict=True):
        if utility in used:
            (optional if utility.may_stop_short else required).append(piece._replace(duty=used[utility]))
    balanced = targets_of(required, optional)
    uses = tuple(Use(p.fluid, used[p.fluid], p) for p in balanced.pieces if isinstance(p.fluid, Utility))
    prices = [case.price(utility) for utility in utilities]
    return Placing(uses, balanced, math.fsum(map(mul, prices, (used.get(utility, 0.0) for utility in utilities))))


def _costs(case: Case, utilities: Sequence[Utility]) -> list[float]:
    prices = [case.price(utility) for utility in utilities]
    if any(map(math.isnan, prices)):
        prices = [0.0] * len(prices)
    tie_break = _TIE_BREAK * (max(map(abs, prices), default=0.0) or 1.0)
    by_grade = sorted(utilities, key=lambda utility: utility.t_in if utility.is_hot else -utility.t_in)
    return [price + tie_break * (1 + by_grade.index(u)) for u, price in zip(utilities, prices, strict=True)]


class _HeatBelow:
    """Heat under each level, twice over: without what lies at that very level, and then with it.

    `required` and `optional` are the streams', by whether they are hot. `utilities` are for a kW of each one's flow.
    """

    def __init__(
        self, levels: Sequence[float], required: Sequence[Piece], optional: Sequence[Piece], ranges: Sequence[Piece]
    ) -> None:
        self._levels = levels
        self.required, self.optional = (
            {is_hot: self._of_streams([p for p in pieces if p.is_hot == is_hot]) for is_hot in (True, False)}
            for pieces in (required, optional)
        )
        self.utilities = [self._of_utility(piece) for piece in ranges]

    def _of_streams(self, pieces: Sequence[Piece]) -> list[float]:
        if not pieces:
            return [0.0] * 2 * len(self._levels)
        steps = [Span(level, level, 0.0) for level in self._levels]
        return [point.heat for point in heat_curve([*steps, *(Span(p.low, p.high, p.duty) for p in pieces)])]

    def _of_utility(self, piece: Piece) -> list[float]:
        first, last = self._levels.index(piece.low), self._levels.index(piece.high)
        within = [(level - piece.low) / (piece.high - piece.low) for level in self._levels[first:last]]
        shares = [0.0] * 2 * first + [share for share in within for _ in range(2)] + [float(first < last)]
        return shares + [1.0] * (2 * len(self._levels) - len(shares))


class _Cascade:
    """One set of conditions: from the top, that cold fluids get their heat; or else that hot ones are rid of theirs."""

    def __init__(self, below: _HeatBelow, utilities: Sequence[Utility], from_top: bool) -> None:
        def passed(heats: list[float]) -> list[float]:
            return [heats[-1] - heat for heat in reversed(heats)] if from_top else heats

        self._need = passed(below.required[not from_top])
        self._supply = passed(list(map(add, below.required[from_top], below.optional[from_top])))
        own = list(enumerate(zip(utilities, map(passed, below.utilities), strict=True)))
        self._serving = {n: shares for n, (utility, shares) in own if utility.is_hot == from_top}
        self._needy = {n: shares for n, (u, shares) in own if u.is_hot != from_top and not u.may_stop_short}

    def worst(self, flows: list[float]) -> Shortfall:
        """Find the two levels at which these flows leave the fluids shortest of what they need."""
        unmet, spare = _less(self._need, self._serving, flows), _less(self._supply, self._needy, flows)
        shortfalls = [need - supply for need, supply in zip(accumulate(unmet, max), spare, strict=True)]
        second = shortfalls.index(max(shortfalls))
        first = unmet.index(max(unmet[: second + 1]))
        weights = {n: s[first] for n, s in self._serving.items()} | {n: -s[second] for n, s in self._needy.items()}
        return Shortfall(shortfalls[second], [weights.get(n, 0.0) for n in range(len(flows))])


def _less(heats: list[float], utilities: dict[int, list[float]], flows: list[float]) -> list[float]:
    for n, shares in utilities.items():
        if flow := flows[n]:
            heats = [heat - flow * share for heat, share in zip(heats, shares, strict=True)]
    return heats
