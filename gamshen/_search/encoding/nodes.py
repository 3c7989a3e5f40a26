"""A case's fluids as the kernels' nodes, with the pieces of their curves."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ..._core.case import Case, Method, Settings, contribution
from ..._core.fluids import Fluid, Stream, Utility
from .. import tuning
from ..kernels.state import layout
from ..kernels.state.layout import COLD, HOT, IMAGINARY, NONE, PROCESS, SHORTFALL, UTILITY, VENT

# Where the contribution jumps, it ramps up within this share of the segment that asks less, so that no limit jumps.
_RAMP = 2e-3
_FAR = 1e6  # K, of the imaginary nodes


class Key(NamedTuple):
    """A fluid across periods. A stream that is hot in one period and cold in another has two keys."""

    name: str
    is_hot: bool


class Quotas:
    """The limits on totals, numbered from 1."""

    def __init__(self, span: float) -> None:
        self._span, self._limits = span, [(0.0, 0.0, 0.0)]

    def add(self, bound: float, *, is_most: bool) -> int:
        self._limits.append((bound, (-self._span if is_most else self._span) / bound, 0.0))
        return len(self._limits) - 1

    def add_budget(self, bound: float, by_bill: float, cost_scale: float) -> None:
        """The most for the capital cost plus so many times the cost of the utilities. Budgets are added last."""
        self._limits.append((bound, -self._span / (tuning.BUDGET_SCALE * cost_scale), by_bill))

    def table(self) -> np.ndarray:
        table = np.zeros(len(self._limits), layout.QUOTA)
        table["bound"], table["scale"], table["by_bill"] = zip(*self._limits, strict=True)
        return table


def sorted_keys(fluids_by_period: Sequence[Sequence[Fluid]]) -> list[Key]:
    """Sorted by their data, so that neither the order nor the names in the workbook steer the search."""
    data: dict[Key, list[tuple[float, ...]]] = {}
    for p, fluids in enumerate(fluids_by_period):
        for f in fluids:
            size = f.duty if isinstance(f, Stream) else f.price
            data.setdefault(Key(f.name, f.is_hot), []).append((p, f.t_in, f.t_out, size, f.h or 0.0))
    return sorted(data, key=lambda key: (not key.is_hot, data[key]))


def encode_nodes(
    case: Case, method: Method, keys: Sequence[Key], streams: int, quotas: Quotas
) -> tuple[np.ndarray, np.ndarray]:
    """The nodes, by period and place, and all their pieces. The first so many keys are streams."""
    nodes = np.zeros((len(case.periods), len(keys) + IMAGINARY), layout.NODE)
    nodes["first"] = nodes["old_first"] = NONE
    nodes["period"] = np.arange(len(case.periods))[:, None]
    nodes["side"] = [HOT if key.is_hot else COLD for key in keys] + [HOT, COLD] * 2
    nodes["kind"] = [PROCESS] * streams + [UTILITY] * (len(keys) - streams) + [VENT, VENT, SHORTFALL, SHORTFALL]
    nodes["warm"][:, -IMAGINARY:] = nodes["cool"][:, -IMAGINARY:] = [_FAR, -_FAR] * 2
    pieces: list[tuple[float, ...]] = [(0.0, -math.inf, 0.0, 1.0, 0.0, 0.0, 0.0, 0.0)]
    places, columns = [], []
    for p, period in enumerate(case.periods):
        for n, key in enumerate(keys):
            fluid = period.sided.get(key)
            if fluid is None:
                continue
            warm, cool = max(fluid.t_in, fluid.t_out), min(fluid.t_in, fluid.t_out)
            if isinstance(fluid, Utility):
                is_capped = 0 < fluid.max_duty < math.inf
                cap = quotas.add(fluid.max_duty, is_most=True) if is_capped else 0
                own = (0.0, 0.0, period.share * case.price(fluid), fluid.may_stop_short, cap, fluid.t_out, False)
            else:
                cool = warm - 1 if fluid.parts and warm == cool else cool
                limit = _furthest(fluid, method, cool if fluid.is_hot else warm)
                own = ((warm - cool) / fluid.duty, fluid.duty, 0.0, False, 0, limit or 0.0, limit is not None)
            first = len(pieces)
            pieces += _pieces(fluid, warm, cool, case.settings)
            shift = min(contribution(segment, case.settings) for segment in fluid.segments)
            places.append(p * nodes.shape[1] + n)
            columns.append((warm, cool, shift, fluid.segments[0].drift, first, len(pieces) - first - 1, *own))
    names = "warm cool shift drift piece kinks resistance duty price flexible cap furthest bounded"
    for name, column in zip(names.split(), zip(*columns, strict=True), strict=False):
        nodes.ravel()[name][places] = column
    return nodes, np.array(pieces, layout.PIECE)


def _furthest(stream: Stream, method: Method, target: float) -> float | None:
    """What no branch may pass. The paper allows none past the target, and a kinked curve is not known beyond it."""
    return target if method == "paper" or stream.parts else stream.t_limit


def _pieces(fluid: Fluid, warm: float, cool: float, settings: Settings) -> Iterator[tuple[float, ...]]:
    """From the warm extremity on. The first and the last run on beyond the fluid's range."""
    segments = fluid.segments if fluid.is_hot else fluid.segments[::-1]
    shifts = [contribution(segment, settings) for segment in segments]
    per_kilowatt, x = (warm - cool) / sum(segment.duty for segment in segments), warm
    for k, (segment, shift) in enumerate(zip(segments, shifts, strict=True)):
        length, is_last = per_kilowatt * segment.duty, k == len(segments) - 1
        slope = abs(segment.t_in - segment.t_out) / length if len(segments) > 1 else 1.0
        top, film = max(segment.t_in, segment.t_out), 1 / segment.h + segment.fouling if segment.h else 0.0
        before, after = max(shifts[max(k - 1, 0)], shift), max(shifts[k + (not is_last)], shift)
        knots = [(0.0, before), *[(_RAMP, shift)] * (before > shift), *[(1 - _RAMP, shift)] * (after > shift)]
        for (first, upper), (last, lower) in zip(knots, [*knots[1:], (1.0, after)], strict=True):
            end = -math.inf if is_last and last == 1 else x - last * length
            ramp = (upper - lower) / ((last - first) * length) if upper != lower else 0.0
            yield x - first * length, end, top - slope * first * length, slope, upper, ramp, film, segment.drift
        x -= length
