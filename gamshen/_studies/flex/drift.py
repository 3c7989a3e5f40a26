"""A period's uncertain figures, and the period as it is when they have drifted."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from ..._core.case import Amount, Case, Deviation, Period
from ..._core.flexibility import FLOOR, Drifted
from ..._core.fluids import Segment, Stream
from ..._errors import InputError

# A multiple of its deviation for each axis: negative for down.
Point = tuple[float, ...]

_NO_SHEET = (
    "there are no deviations to study. Add a sheet named Uncertainty, with the columns Stream, Figure (T in, F or h), "
    "Down and Up, and a row for each figure that may drift, such as: {stream}, F, 10 %, 10 %."
)


@dataclass(frozen=True)
class Axis:
    """One uncertain figure of a stream in one period."""

    stream: Stream
    deviation: Deviation

    @property
    def name(self) -> str:
        return self.stream.name

    @property
    def figure(self) -> str:
        return self.deviation.figure

    @cached_property
    def ways(self) -> tuple[float, ...]:
        """The signs of the drifts that can do harm. A better h never can, since a bypass undoes it."""
        down, up = self.deviation.down.size, self.deviation.up.size
        return (-1.0,) * (down > 0) + (1.0,) * (up > 0 and self.figure != "h")

    def wall(self, way: float) -> float:
        """The multiple at which the supply temperature reaches a target that has to be met."""
        stream = self.stream
        if self.figure != "T in" or stream.is_isothermal or stream.must_reach is not None or (way < 0) != stream.is_hot:
            return math.inf
        return abs(stream.t_in - stream.t_out) / self._amount(way).size

    def drifted(self, multiple: float) -> Drifted:
        stream, figure = self.stream, self.deviation.figure
        if figure == "T in":
            return Drifted(self.name, figure, "K", stream.t_in, self._supply(multiple), multiple > 0)
        if figure == "h":
            unit, nominal = "kW/m2K", min(segment.h or math.inf for segment in stream.segments)
        else:
            unit, nominal = ("kW/K", self._flow) if self._flow else ("%", 100.0)
        return Drifted(self.name, figure, unit, nominal, self._scaled(nominal, multiple), multiple > 0)

    def applied(self, stream: Stream, multiple: float) -> Stream:
        """To its own stream, whose other figures may have drifted already."""
        if self.figure == "T in":
            return _with_supply(stream, self._supply(multiple))
        if self.figure == "F":
            scale = self._scaled(self._flow or 1.0, multiple) / (self._flow or 1.0)
            return stream.with_segments([s._replace(duty=s.duty * scale) for s in stream.segments])
        films = [(s, s.h or math.inf) for s in stream.segments]
        return stream.with_segments([s._replace(drift=1 / self._scaled(h, multiple) - 1 / h) for s, h in films])

    @cached_property
    def _flow(self) -> float | None:
        """F, if all of the stream has the same."""
        flows = [s.duty / abs(s.t_in - s.t_out) if s.t_in != s.t_out else math.inf for s in self.stream.segments]
        return flows[0] if max(flows) < math.inf and math.isclose(min(flows), max(flows)) else None

    def _amount(self, multiple: float) -> Amount:
        return self.deviation.up if multiple > 0 else self.deviation.down

    def _scaled(self, nominal: float, multiple: float) -> float:
        amount = self._amount(multiple)
        return max(nominal + multiple * amount.size * (nominal if amount.is_share else 1.0), FLOOR * nominal)

    def _supply(self, multiple: float) -> float:
        stream = self.stream
        supply = max(stream.t_in + multiple * self._amount(multiple).size, FLOOR * stream.t_in)
        if stream.is_isothermal:
            return supply
        last = stream.t_out + FLOOR * (stream.t_in - stream.t_out)
        return max(supply, last) if stream.is_hot else min(supply, last)


def _with_supply(stream: Stream, supply: float) -> Stream:
    """Each F stays, and so does the target. What is at one temperature at the supply moves with it."""
    sign, segments = (-1 if stream.is_hot else 1), list[Segment]()
    has_begun = False
    for segment in stream.segments:
        span = abs(segment.t_out - segment.t_in)
        if has_begun:
            segments.append(segment)
        elif not span and segment.t_in == stream.t_in:
            segments.append(segment._replace(t_in=supply, t_out=supply))
        elif span and (rest := sign * (segment.t_out - supply)) > 0:
            segments.append(segment._replace(t_in=supply, duty=segment.duty * rest / span))
            has_begun = True
    reach = stream.must_reach
    if reach is not None and stream.is_isothermal:
        reach += supply - stream.t_in
    elif reach is not None and (reach == stream.t_in or sign * (reach - supply) < 0):
        reach = supply
    return replace(stream, must_reach=reach).with_segments(segments)


def axes_of(case: Case, period: Period) -> tuple[Axis, ...]:
    """Those that can do harm. A row for this period overrides one for all periods."""
    rows = {(d.stream, d.figure): d for scope in (None, period.name) for d in case.uncertainty if d.period == scope}
    axes = (Axis(stream, row) for row in rows.values() if isinstance(stream := period.fluids.get(row.stream), Stream))
    return tuple(axis for axis in axes if axis.ways)


def drifted_period(period: Period, axes: Sequence[Axis], point: Point) -> Period:
    streams = {stream.name: stream for stream in period.streams}
    for axis, multiple in zip(axes, point, strict=True):
        if multiple:
            streams[axis.name] = axis.applied(streams[axis.name], multiple)
    return replace(period, streams=tuple(streams.values()))


def check_uncertainty(case: Case) -> None:
    """Raises InputError unless the case has deviations."""
    if not case.uncertainty:
        example = next((stream.name for period in case.periods for stream in period.streams), "H1")
        raise InputError(f"{case.name}: {_NO_SHEET.format(stream=example)}")
