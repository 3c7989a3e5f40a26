"""Streams and utilities, and the cost laws that a utility may bring: in K, kW, m2 and currency a year."""

import math
from collections.abc import Sequence
from dataclasses import astuple, dataclass, fields, replace
from functools import cached_property
from typing import Any, Literal, NamedTuple

ExchangerType = Literal["counter-current", "shell and tube"]


@dataclass(frozen=True, order=True)
class CostLaw:
    """The purchase cost of a device: a + b N (area / N)^c, where N is its count of shells, or else 1."""

    fixed: float
    coefficient: float
    exponent: float

    def cost(self, area: float, shells: int | None = 1) -> float:
        count = shells or 1
        return self.fixed + self.coefficient * count * (area / count) ** self.exponent


class OwnLaw(NamedTuple):
    """Those figures of a cost law that a utility or a match gives for itself."""

    fixed: float | None = None
    coefficient: float | None = None
    exponent: float | None = None

    def over(self, law: CostLaw) -> CostLaw:
        return CostLaw(*(general if own is None else own for own, general in zip(self, astuple(law), strict=True)))


NO_LAW = OwnLaw()


class Segment(NamedTuple):
    """A stretch of a fluid with one F, or at one temperature. `fouling` is in m2K/kW, so that it adds to 1 / h.

    `drift` is a further such resistance, at a point of drift. It adds to 1 / U even where U is typed.
    """

    t_in: float
    t_out: float
    duty: float
    h: float | None = None
    contribution: float | None = None
    fouling: float = 0.0
    drift: float = 0.0


@dataclass(frozen=True)
class Stream:
    """A process stream in one period. One that condenses or boils has `t_in == t_out`.

    `parts` is empty unless there are several segments, which `Stream.of` sets up; then `h`, `contribution`, `fouling`
    and `drift` are theirs alone. Read `segments`, which serves both kinds. A soft stream has `must_reach`: its
    supply temperature, if it need not be used at all.
    """

    name: str
    is_hot: bool
    t_in: float
    t_out: float
    duty: float
    h: float | None = None
    contribution: float | None = None
    fouling: float = 0.0
    drift: float = 0.0
    zone: str | None = None
    must_reach: float | None = None
    dedicated: bool = False
    parts: tuple[Segment, ...] = ()
    t_limit: float | None = None
    service_class: str | None = None
    cost_factor: float = 1.0

    @classmethod
    def of(cls, name: str, is_hot: bool, segments: Sequence[Segment], **marks: Any) -> "Stream":
        """From segments in the order of flow, each starting where the last ended."""
        if len(segments) == 1:
            return cls(name, is_hot, *segments[0], **marks)
        duty = sum(segment.duty for segment in segments)
        return cls(name, is_hot, segments[0].t_in, segments[-1].t_out, duty, parts=tuple(segments), **marks)

    def with_segments(self, segments: Sequence[Segment]) -> "Stream":
        """The same stream in all that is not a figure of its segments."""
        replaced = {"name", "is_hot", "parts", *Segment._fields}
        marks = {field.name: getattr(self, field.name) for field in fields(self) if field.name not in replaced}
        return Stream.of(self.name, self.is_hot, segments, **marks)

    @cached_property
    def segments(self) -> tuple[Segment, ...]:
        whole = Segment(self.t_in, self.t_out, self.duty, self.h, self.contribution, self.fouling, self.drift)
        return self.parts or (whole,)

    @property
    def is_isothermal(self) -> bool:
        return self.t_in == self.t_out

    @property
    def heat_capacity(self) -> float:
        """The paper's F, in kW/K, of a stream of one segment; infinite for a stream at one temperature."""
        return math.inf if self.is_isothermal else self.duty / abs(self.t_in - self.t_out)

    @property
    def slope(self) -> float:
        """Temperature change for each kW exchanged, of a stream of one segment: negative for a hot stream."""
        return (self.t_out - self.t_in) / self.duty

    @property
    def least_duty(self) -> float:
        """What it has to exchange. `duty` is the most that it may."""
        return self.duty if self.must_reach is None else self.heat_to(self.must_reach)

    def past_limit(self, temperature: float) -> float:
        """Return by how many K a temperature passes the stream's T limit. It is negative within the limit."""
        if self.t_limit is None:
            return -math.inf
        return self.t_limit - temperature if self.is_hot else temperature - self.t_limit

    def heat_to(self, temperature: float) -> float:
        """The least heat that takes the stream from its supply to this temperature, or else to its target."""
        heat, sign = 0.0, -1 if self.is_hot else 1
        for segment in self.segments:
            way, span = sign * (temperature - segment.t_in), abs(segment.t_out - segment.t_in)
            if way > 0:
                heat += segment.duty * (way / span if way < span else 1.0)
        return heat


@dataclass(frozen=True)
class Utility:
    """A utility in one period. It runs from `t_in` to `t_out` in every unit, or part of the way if `flexible`.

    `price` (per kW and year) and `co2` (kg/kWh) are for what is bought: the duty over `efficiency`. What a kW of duty
    costs is `Case.price`. A hot utility with a `credit`, even of 0, can also be raised: see `Period.cold_utilities`.
    """

    name: str
    is_hot: bool
    t_in: float
    t_out: float
    price: float
    h: float | None = None
    contribution: float | None = None
    fouling: float = 0.0
    u: float | None = None
    efficiency: float = 1.0
    co2: float | None = None
    max_duty: float = math.inf
    flexible: bool = False
    credit: float | None = None
    law: OwnLaw = NO_LAW
    is_raised: bool = False
    exchanger_type: ExchangerType | None = None
    service_class: str | None = None
    cost_factor: float = 1.0
    heat_per_mass: float | None = None  # kJ/kg, over its whole range

    @cached_property
    def segments(self) -> tuple[Segment]:
        """Its range, as a segment with a duty of 1."""
        return (Segment(self.t_in, self.t_out, 1.0, self.h, self.contribution, self.fouling),)

    @property
    def may_stop_short(self) -> bool:
        """Whether a unit may use only a share of the range. A utility that earns always runs over all of it."""
        return self.flexible and not self.is_raised and self.price >= 0 and self.t_in != self.t_out

    def raised(self) -> "Utility":
        """The same utility running the other way, as a cold one that earns its credit."""
        turned = replace(self, is_hot=False, t_in=self.t_out, t_out=self.t_in, is_raised=True)
        return replace(turned, price=0.0 - (self.credit or 0.0), credit=None, efficiency=1.0, co2=None)


Fluid = Stream | Utility
