"""Heat over ranges of temperature: what the problem table and the tests for impossible cases add up."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import pairwise
from typing import NamedTuple

from .._core.fluids import Segment, Stream

# Temperatures that agree to this many decimals are one level: unit conversions leave a residue near 1e-13 K.
_LEVEL_DECIMALS = 9


class Span(NamedTuple):
    """Heat that is spread evenly from one temperature up to another, or lies at one."""

    low: float
    high: float
    heat: float


class Point(NamedTuple):
    """A corner of a curve, in kW and K."""

    heat: float
    temperature: float


Curve = tuple[Point, ...]


def as_level(temperature: float) -> float:
    return round(temperature, _LEVEL_DECIMALS)


def span(one_end: float, other_end: float, heat: float) -> Span:
    a, b = as_level(one_end), as_level(other_end)
    return Span(a, b, heat) if a <= b else Span(b, a, heat)


def stretches(stream: Stream) -> Iterator[tuple[Segment, bool]]:
    """A stream's segments, cut where a soft one may stop, each with whether it is optional."""
    for segment in stream.segments:
        if stream.must_reach is None:
            yield segment, False
            continue
        way, whole = (
            (stream.must_reach - segment.t_in) * (-1 if stream.is_hot else 1),
            abs(segment.t_out - segment.t_in),
        )
        if 0 < way < whole:
            yield segment._replace(t_out=stream.must_reach, duty=segment.duty * way / whole), False
            yield segment._replace(t_in=stream.must_reach, duty=segment.duty * (1 - way / whole)), True
        else:
            yield segment, way <= 0


def heat_curve(spans: Iterable[Span]) -> Curve:
    """The heat below each temperature at which a span ends, rising. Heat at a single temperature makes a step."""
    steps: dict[float, float] = defaultdict(float)
    starts: dict[float, dict[int, float]] = defaultdict(dict)
    stops: dict[float, list[int]] = defaultdict(list)
    for n, (low, high, heat) in enumerate(spans):
        if low == high:
            steps[low] += heat
        else:
            starts[low][n] = heat / (high - low)
            stops[high].append(n)
    levels = sorted({*steps, *starts, *stops})
    points, total = [], 0.0
    flows: dict[int, float] = {}
    for below, level in pairwise(levels[:1] + levels):
        # Summed afresh: a running sum would keep the rounding error of a steep span long after its end.
        total += math.fsum(flows.values()) * (level - below)
        points.append(Point(total, level))
        if level in steps:
            total += steps[level]
            points.append(Point(total, level))
        for n in stops.get(level, ()):
            del flows[n]
        flows.update(starts.get(level, ()))
    return tuple(points)


def share_above(low: float, high: float, level: float, counts_level: bool) -> float:
    """Of heat from `low` to `high`. `counts_level` says where heat at that very level belongs."""
    if low == high:
        return float(low > level or (low == level and counts_level))
    return min(max((high - level) / (high - low), 0.0), 1.0)
