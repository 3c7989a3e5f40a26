"""What a piping consists of: pipes and valves, and how they stand in each period."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal, NamedTuple

# A set of periods, as a number in which bit p stands for period p.
Periods = int
ValveKind = Literal["isolation", "split", "bypass"]
# A number is the share of the flow that the valve lets through.
Position = Literal["open", "shut"] | float


def has(periods: Periods, p: int) -> bool:
    return bool(periods >> p & 1)


def each(periods: Periods) -> Iterator[int]:
    """The periods of a set, in rising order."""
    while periods:
        lowest = periods & -periods
        yield lowest.bit_length() - 1
        periods ^= lowest


class End(NamedTuple):
    """Where a pipe starts or stops. A pipe starts at a device's outlet, and stops at its inlet."""

    kind: Literal["supply", "target", "device", "junction"]
    name: str


SUPPLY, TARGET = End("supply", "supply"), End("target", "target")


@dataclass(frozen=True, slots=True)
class Valve:
    """A valve, with its position in each period.

    `device` is the one whose inlet, outlet or bypass it is on. Only the bypass of a shared side has several `fluids`.
    """

    tag: str
    kind: ValveKind
    fluids: tuple[str, ...]
    is_hot: bool
    device: str | None
    positions: tuple[Position, ...]


@dataclass(frozen=True, slots=True)
class Pipe:
    """A pipe for one fluid. Without a valve it is always `open`, even while nothing is `flowing` in it."""

    fluid: str
    is_hot: bool
    start: End
    stop: End
    open: Periods
    flowing: Periods
    valve: Valve | None


@dataclass(frozen=True)
class Piping:
    """The pipes come fluid by fluid, each fluid's in the order of flow. The valves come in the order of their tags."""

    pipes: tuple[Pipe, ...]
    valves: tuple[Valve, ...]

    def count(self, kind: ValveKind) -> int:
        return sum(valve.kind == kind for valve in self.valves)
