"""The one account of hardware: how a unit runs in a device, which units may share one, and what a device costs."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal, NamedTuple

from .case import Case, Installed, Settings, crosses_zones
from .exchanger import RatedUnit
from .fluids import CostLaw, Fluid, Stream
from .network import Match, Unit

CostKind = Literal["new", "added area", "move", "changeovers", "zone crossings"]


def in_device(case: Case, unit: Unit, today: Installed | None, *, moved: bool = False) -> Unit:
    """Return the unit as it runs in an existing device, or else in a new one. A moved device loses its own U."""
    u = today.u if today and not moved else None
    return unit if unit.u == u else replace(unit, u=u)


class SharingKey(NamedTuple):
    """What units must agree in to share a new device. `dedicated` has each side's Dedicated stream, or None."""

    law: CostLaw
    dedicated: tuple[str | None, ...]


# Why a device cannot take a unit that differs from its others, for each field of the key.
_OBSTACLES = ("is under another cost law", "would carry a Dedicated stream and another fluid on one side")


def dedication(hot: Fluid, cold: Fluid) -> tuple[str | None, ...]:
    return tuple(fluid.name if isinstance(fluid, Stream) and fluid.dedicated else None for fluid in (hot, cold))


def sharing_key(case: Case, hot: Fluid, cold: Fluid) -> SharingKey:
    return SharingKey(case.law(hot, cold), dedication(hot, cold))


def sharing_obstacle(one: SharingKey, other: SharingKey) -> str | None:
    """Say why units with these keys cannot share a device, in words that follow its name. None if they can."""
    return next((words for words, a, b in zip(_OBSTACLES, one, other, strict=True) if a != b), None)


def piped_pairs(case: Case, piping: Sequence[Unit | None]) -> Iterator[tuple[Fluid, Fluid]]:
    """Yield the hot and the cold fluid of a device, for each period in which it is piped and both flow."""
    for period, unit in zip(case.periods, piping, strict=True):
        if unit and period.has_pair(unit.hot, unit.cold):
            yield period.fluid(unit.hot, True), period.fluid(unit.cold, False)


class CostItem(NamedTuple):
    """One thing to pay for: an `area` under a cost `law`, or else `count` times a `price`."""

    kind: CostKind
    cost: float
    count: int = 1
    price: float = 0.0
    law: CostLaw | None = None
    area: float = 0.0


def area_item(settings: Settings, law: CostLaw, area: float, today_area: float = 0.0) -> CostItem | None:
    """Price a new device, or the area that is added to an existing one. None if nothing is added."""
    if not today_area:
        return CostItem("new", law.cost(area), law=law, area=area)
    if settings.added_area_fixed_cost is not None:
        law = replace(law, fixed=settings.added_area_fixed_cost)
    added = area - today_area
    return CostItem("added area", law.cost(added), law=law, area=added) if added > 0 else None


@dataclass(frozen=True)
class Device:
    """A piece of hardware. `units` has, for each period, the unit that it serves, or None where it has no duty.

    `piping` has what it is piped for in each period, on standby too. `today` is the device as it is, if it exists.
    """

    case: Case
    name: str
    area: float
    law: CostLaw
    units: tuple[RatedUnit | None, ...]
    piping: tuple[Unit | None, ...]
    today: Installed | None = None
    moved: bool = False

    @cached_property
    def matches(self) -> tuple[Match, ...]:
        return tuple(dict.fromkeys(unit.match for unit in self.piping if unit))

    @property
    def changeovers(self) -> int:
        """How many matches it serves beyond its first, or beyond as many as it has today."""
        today = {unit.match for unit in self.today.piping if unit} if self.today else ()
        return max(0, len(self.matches) - max(1, len(today)))

    extra_matches = changeovers

    @cached_property
    def zone_crossings(self) -> tuple[tuple[str, str], ...]:
        """The pairs of streams from two zones that it joins."""
        pairs = piped_pairs(self.case, self.piping)
        return tuple(dict.fromkeys((hot.name, cold.name) for hot, cold in pairs if crosses_zones(hot, cold)))

    @property
    def sizing_period(self) -> int | None:
        """The period that needs most area, or None if it never has a duty."""
        needs = {p: unit.area for p, unit in enumerate(self.units) if unit}
        return max(needs, key=lambda p: needs[p], default=None)

    @property
    def existing_area(self) -> float:
        return self.today.area if self.today else 0.0

    @property
    def added_area(self) -> float:
        return self.area - self.existing_area

    @cached_property
    def cost_items(self) -> tuple[CostItem, ...]:
        """All that is still to be paid for this device and its piping, once and not annualised."""
        settings = self.case.settings
        counted: list[tuple[CostKind, int, float]] = [
            ("move", int(self.moved), settings.move_cost or 0.0),
            ("changeovers", self.changeovers, settings.changeover_cost),
            ("zone crossings", len(self.zone_crossings), settings.zone_crossing_cost),
        ]
        items = [CostItem(kind, count * price, count, price) for kind, count, price in counted if count]
        area = area_item(settings, self.law, self.area, self.existing_area)
        return (area, *items) if area else tuple(items)

    @property
    def purchase_cost(self) -> float:
        """What buying it costs, or enlarging and moving it, without any piping."""
        return sum((item.cost for item in self.cost_items if item.kind in ("new", "added area", "move")), 0.0)

    @property
    def investment(self) -> float:
        return sum((item.cost for item in self.cost_items), 0.0)

    def faults(self) -> Iterator[str]:
        """Yield what is wrong with it, other than the limits on figures in `checks.py`."""
        name, today = self.name, self.today
        if len({dedication(*pair) for pair in piped_pairs(self.case, self.piping)}) > 1:
            yield f"{name} carries a Dedicated stream, and another fluid on the same side"
        if today and self.area < today.area:
            yield f"{name} has {today.area:,.5g} m2 today, and cannot shrink to {self.area:,.5g} m2"
        if today and today.locked and (self.moved or self.added_area > 0):
            yield f"{name} is Locked, so it can be neither moved nor enlarged"
        if today and self.moved and self.case.settings.move_cost is None:
            yield f"{name} is moved, but there is no Move cost"
