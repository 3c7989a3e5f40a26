"""Sub-networks that runs have passed through, and the cheapest way to make a whole network of them.

Streams that no device joins, in any period, do not affect each other's cost. So a good sub-network of a poor solution
is worth as much as one of the best.
"""

from typing import Any, NamedTuple

import numpy as np

from .. import tuning
from ..kernels.state.layout import NONE, PLAN


class Part(NamedTuple):
    cost: float
    units: np.ndarray


class _Relaxed(NamedTuple):
    """The linear relaxation of covering each stream once. Its costs are in units of `scale`."""

    covers: Any  # a sparse matrix of streams by parts
    scale: float
    least: float
    dearer: np.ndarray  # by how much each part costs more than its streams are worth


class Pool:
    """The cheapest part known for each set of streams, which has a bit for each.

    The streams are the first so many of each period's `width` nodes.
    """

    def __init__(self, streams: int, width: int, is_shared: bool) -> None:
        self._streams, self._width, self._is_shared = streams, width, is_shared
        self.parts: dict[int, Part] = {}

    def harvest(self, plan: np.ndarray, costs: np.ndarray) -> None:
        """From a whole plan and the cost of each of its units."""
        count = self._streams
        roots, sets = list(range(count)), [1 << n for n in range(count)]
        hot, cold = plan["hot"] % self._width, plan["cold"] % self._width
        own = np.minimum(hot, cold)  # a stream of each unit
        links = list(zip(hot.tolist(), cold.tolist(), strict=True))
        if self._is_shared:
            served = dict(zip(plan["device"].tolist(), own.tolist(), strict=True)) | {NONE: count}
            links += zip(own.tolist(), map(served.__getitem__, plan["device"].tolist()), strict=True)
        for one, other in dict.fromkeys(links):
            if one < count and other < count and (one := _root(roots, one)) != (other := _root(roots, other)):
                roots[other], sets[one] = one, sets[one] | sets[other]
        roots = [_root(roots, n) for n in range(count)]
        labels = np.array(roots)[own]
        totals = np.bincount(labels, costs, count).tolist()
        for root in dict.fromkeys(roots):
            if self._is_news(sets[root], totals[root]):
                self.parts[sets[root]] = Part(totals[root], plan[labels == root])

    def typical_share(self) -> float:
        """Of all the streams, in the part that a stream is typically in."""
        sizes = np.array([streams.bit_count() for streams in self.parts] or [self._streams])
        return float(sizes @ sizes / sizes.sum() / self._streams)

    def merge(self, other: "Pool") -> None:
        self.parts |= {streams: part for streams, part in other.parts.items() if self._is_news(streams, part.cost)}

    def _is_news(self, streams: int, cost: float) -> bool:
        return streams not in self.parts or cost < self.parts[streams].cost

    def assembled(self, under: float) -> np.ndarray | None:
        """A plan of parts that cover each stream once, if one is found that costs less than this.

        The prices of the streams in the linear relaxation rule out most parts. The rest is a small integer program.
        """
        from scipy.optimize import milp

        relaxed = self._relaxed()
        if relaxed is None or (gap := under / relaxed.scale - relaxed.least) <= 0:
            return None
        parts, covers, dearer = list(self.parts.values()), relaxed.covers, relaxed.dearer
        kept = np.argsort(dearer, kind="stable")[: min(tuning.MOST_PARTS, int((dearer < gap).sum()))]
        options = {"node_limit": tuning.MOST_BRANCHINGS, "mip_rel_gap": 1e-3}
        found = milp(dearer[kept], constraints=(covers[:, kept], 1, 1), integrality=1, options=options)
        if found.x is None or found.fun >= gap:
            return None
        return _joined([parts[k].units for k in kept[found.x > 0.5]])

    def samples(self, count: int, step_cost: float, random: np.random.Generator) -> list[np.ndarray]:
        """Plans of small, promising parts, which between them try as many parts as they can. Some lack streams."""
        relaxed, sets, parts = self._relaxed(), list(self.parts), list(self.parts.values())
        if relaxed is None:
            return []
        sizes, charges = np.array([streams.bit_count() for streams in sets]), relaxed.dearer * relaxed.scale / step_cost
        # A stream alone is left to the end, since it needs no trial. So are large parts, which leave few to choose.
        rank, plans = np.where(sizes == 1, 1, 2 * (sizes > tuning.LARGEST_TRIED_PART)), []
        for _ in range(count):
            covered, chosen = 0, []
            for k in np.lexsort((charges + random.exponential(tuning.PART_NOISE, len(sets)), rank)).tolist():
                if not sets[k] & covered:
                    covered |= sets[k]
                    chosen.append(k)
            charges[chosen] += tuning.PART_WEAR
            plans.append(_joined([parts[k].units for k in chosen]))
        return plans

    def _relaxed(self) -> _Relaxed | None:
        if not self.parts:
            return None
        from scipy.optimize import linprog
        from scipy.sparse import csc_array

        size = (self._streams + 7) // 8
        bits = np.frombuffer(b"".join(streams.to_bytes(size, "little") for streams in self.parts), np.uint8)
        covers = csc_array(np.unpackbits(bits.reshape(-1, size), axis=1, count=self._streams, bitorder="little").T)
        costs = np.array([part.cost for part in self.parts.values()])
        scale = float(np.median(abs(costs))) or 1.0
        found = linprog(costs / scale, A_eq=covers, b_eq=np.ones(self._streams), options={"presolve": False})
        return _Relaxed(covers, scale, found.fun, found.lower.marginals) if found.success else None


def _joined(parts: list[np.ndarray]) -> np.ndarray:
    """One plan, in which each part has devices of its own."""
    plan = np.concatenate(parts, dtype=PLAN)
    labels = np.repeat(np.arange(len(parts)), [len(part) for part in parts]) * (plan["device"].max() + 1)
    is_real = plan["device"] != NONE
    plan["device"][is_real] = np.unique((labels + plan["device"])[is_real], return_inverse=True)[1]
    return plan


def _root(roots: list[int], n: int) -> int:
    while roots[n] != n:
        roots[n] = n = roots[roots[n]]
    return n
