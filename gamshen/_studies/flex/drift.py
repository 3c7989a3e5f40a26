"""A period's uncertain figures, and the period as it is when they have drifted."""

import math
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from ..._core.case import Amount, Case, Deviation, Figure, Period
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
class Uncertain:
    """One uncertain figure of a stream in one period."""

    stream: Stream
    deviation: Deviation

    @property
    def name(self) -> str:
        return self.stream.name

    @property
    def figure(self) -> Figure:
        return self.deviation.figure

    def moves(self, way: float) -> bool:
        return self._amount(way).size > 0

    def wall(self, way: float) -> float:
        """The multiple at which the supply temperature reaches a target that has to be met."""
        stream = self.stream
        is_towards_target = self.figure == "T in" and self.moves(way) and (way < 0) == stream.is_hot
        if not is_towards_target or stream.is_isothermal or stream.must_reach is not None:
            return math.inf
        return abs(stream.t_in - stream.t_out) / self._amount(way).size

    def drifted(self, way: float, multiple: float) -> Drifted:
        """At a multiple of 0 it still says which way."""
        stream, figure, group = self.stream, self.deviation.figure, self.deviation.group
        if figure == "T in":
            return Drifted(self.name, figure, "K", stream.t_in, self._supply(way * multiple), way > 0, group)
        if figure == "h":
            unit, nominal = "kW/m2K", min(segment.h or math.inf for segment in stream.segments)
        else:
            unit, nominal = ("kW/K", self._flow) if self._flow else ("%", 100.0)
        return Drifted(self.name, figure, unit, nominal, self._scaled(nominal, way * multiple), way > 0, group)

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


@dataclass(frozen=True)
class Axis:
    """What drifts as one: a figure, or the figures of a group, each by the same multiple of its own Down or Up."""

    members: tuple[Uncertain, ...]

    @cached_property
    def kind(self) -> Figure:
        """A group that mixes figures counts as a flow, since it too may be worst in mid-range."""
        figures = {member.figure for member in self.members}
        return figures.pop() if len(figures) == 1 else "F"

    @cached_property
    def ways(self) -> tuple[float, ...]:
        """The signs of the drifts that can do harm. A better h by itself never can, since a bypass undoes it."""
        moving = ((way, member) for way in (-1.0, 1.0) for member in self.members if member.moves(way))
        return tuple(dict.fromkeys(way for way, member in moving if way < 0 or member.figure != "h"))

    @cached_property
    def ends(self) -> tuple[float, ...]:
        """Where its corners lie. Fouling is always at its worst. A group's path may bend at nominal."""
        if self.kind == "h":
            return (-1.0,)
        return (*self.ways, 0.0) if len(self.members) > 1 or len(self.ways) == 1 else self.ways

    @cached_property
    def leader(self) -> Uncertain:
        """The member that is likeliest to decide which way is worse: that of the largest stream, h aside."""
        return max(self.members, key=lambda member: (member.figure != "h", member.stream.duty))

    def wall(self, way: float) -> float:
        return min(member.wall(way) for member in self.members)

    def drifted(self, way: float, multiple: float) -> list[Drifted]:
        return [member.drifted(way, multiple) for member in self.members if member.moves(way)]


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
    groups: dict[Hashable, list[Uncertain]] = {}
    for key, row in rows.items():
        if isinstance(stream := period.fluids.get(row.stream), Stream):
            groups.setdefault(row.group.casefold() if row.group else key, []).append(Uncertain(stream, row))
    axes = (Axis(tuple(members)) for members in groups.values())
    return tuple(axis for axis in axes if axis.ways)


def drifted_figures(axes: Sequence[Axis], point: Point, scale: float = 1.0) -> tuple[Drifted, ...]:
    """Those that are not at nominal, at so many times a point's multiples."""
    moved = ((axis, z) for axis, z in zip(axes, point, strict=True) if z)
    return tuple(drifted for axis, z in moved for drifted in axis.drifted(math.copysign(1, z), scale * abs(z)))


def drifted_period(period: Period, axes: Sequence[Axis], point: Point) -> Period:
    streams = {stream.name: stream for stream in period.streams}
    for axis, multiple in zip(axes, point, strict=True):
        if multiple:
            for member in axis.members:
                streams[member.name] = member.applied(streams[member.name], multiple)
    return replace(period, streams=tuple(streams.values()))


def check_uncertainty(case: Case, warnings: Sequence[str] = ()) -> None:
    """Raises InputError unless the case has deviations. The reader's warnings may say why it has none."""
    if not case.uncertainty:
        example = next((stream.name for period in case.periods for stream in period.streams), "H1")
        raise InputError(f"{case.name}: {_NO_SHEET.format(stream=example)}", *warnings)
