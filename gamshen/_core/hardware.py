"""The one account of hardware: how a unit runs in a device, which units may share one, and what a device costs."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Literal, NamedTuple

from .bypass import find_bypass
from .case import Case, Installed, Settings, Terms, cost_factor, crosses_zones
from .exchanger import RatedUnit
from .fluids import CostLaw, ExchangerType, Fluid, Stream
from .network import Match, Unit

CostKind = Literal["new", "added area", "move", "changeovers", "zone crossings"]


class Size(NamedTuple):
    """The area of a device, and its shells, or None if it is counter-current."""

    area: float
    shells: int | None


NOTHING = Size(0.0, None)


def size_today(case: Case, today: Installed | None) -> Size:
    return Size(today.area, case.shells_today(today)) if today else NOTHING


def in_device(
    case: Case, unit: Unit, today: Installed | None, *, moved: bool = False, shells: int | None = None
) -> Unit:
    """Return the unit as it runs in an existing device, or else in a new one. A moved device loses its own U.

    Without `shells`, an existing device has those of today, and rating gives a new one the cheapest for this unit.
    """
    u, is_existing = today.u if today and not moved else None, bool(today and not today.is_planned)
    shells = shells or (case.shells_today(today) if today else None)
    if (unit.u, unit.shells, unit.is_existing) == (u, shells, is_existing):
        return unit
    return replace(unit, u=u, shells=shells, is_existing=is_existing)


def unit_terms(case: Case, unit: Unit, hot: Fluid, cold: Fluid) -> Terms:
    """Return what holds for a unit between these two fluids, once `in_device` has put it in its device."""
    terms = case.terms(hot, cold, existing=unit.is_existing)
    return terms._replace(u=unit.u or terms.u, shells=unit.shells) if unit.u or unit.shells else terms


class SharingKey(NamedTuple):
    """What units must agree in to share a new device. The last two fields have the hot side first."""

    law: CostLaw
    exchanger_type: ExchangerType
    dedicated: tuple[str | None, ...]
    classes: tuple[str | None, ...]


# Why a device cannot take a unit that differs from its others, for each field of the key.
_OBSTACLES = (
    "is under another cost law",
    "would be of two Exchanger types",
    "would carry a Dedicated stream and another fluid on one side",
    "would carry fluids of more than one Class on one side",
)


def dedication(hot: Fluid, cold: Fluid) -> tuple[str | None, ...]:
    """Return the name of the Dedicated stream on each side of a unit, or None."""
    return tuple(fluid.name if isinstance(fluid, Stream) and fluid.dedicated else None for fluid in (hot, cold))


def sharing_key(case: Case, hot: Fluid, cold: Fluid) -> SharingKey:
    classes = hot.service_class, cold.service_class
    return SharingKey(case.law(hot, cold), case.exchanger_type(hot, cold), dedication(hot, cold), classes)


def sharing_obstacle(one: SharingKey, other: SharingKey) -> str | None:
    """Say why units with these keys cannot share a device, in words that follow its name. None if they can."""
    return next((words for words, a, b in zip(_OBSTACLES, one, other, strict=True) if a != b), None)


def existing_obstacle(case: Case, today: Installed, hot: Fluid, cold: Fluid) -> str | None:
    """Say why an existing device cannot serve a pair, in words that follow its name. None if it can."""
    has_own_type = today.shells or today.exchanger_type
    if not has_own_type and bool(case.shells_today(today)) != (case.exchanger_type(hot, cold) == "shell and tube"):
        return "would be of two Exchanger types, and the Existing sheet does not give its own"
    pairs = case.known_pairs(today.pairs)
    for side, fluid in enumerate((hot, cold)):
        if pairs and all(pair[side].service_class != fluid.service_class for pair in pairs):
            return f"would carry {fluid.name}, which is not of the Class that this side carries today"
    return None


def piped_pairs(case: Case, piping: Sequence[Unit | None]) -> Iterator[tuple[Fluid, Fluid]]:
    """Yield the hot and the cold fluid of a device, for each period in which it is piped and both flow."""
    for period, unit in zip(case.periods, piping, strict=True):
        if unit and period.has_pair(unit.hot, unit.cold):
            yield period.fluid(unit.hot, True), period.fluid(unit.cold, False)


@dataclass(frozen=True)
class CostItem:
    """One thing to pay for: an `area` in `count` shells under a cost `law`, or else `count` times a `price`."""

    kind: CostKind
    cost: float
    count: int = 1
    price: float = 0.0
    law: CostLaw | None = None
    area: float = 0.0


def area_item(settings: Settings, law: CostLaw, size: Size, today: Size) -> CostItem | None:
    """Price a new device, or the area that is added to an existing one. None if nothing is added.

    Area that is added inside today's shells is priced as one piece.
    """
    if today.area and size.area <= today.area:
        return None
    if today.area and settings.added_area_fixed_cost is not None:
        law = replace(law, fixed=settings.added_area_fixed_cost)
    added, count = size.area - today.area, max(1, (size.shells or 1) - (today.shells or 0))
    return CostItem("added area" if today.area else "new", law.cost(added, count), count, law=law, area=added)


@dataclass(frozen=True)
class Device:
    """A piece of hardware. `units` has, for each period, the unit that it serves, or None where it has no duty.

    `piping` has what it is piped for in each period, on standby too. `today` is the device as it is, if it exists.
    `area` is that of all its `shells` together. A counter-current device has None.
    """

    case: Case = field(compare=False, repr=False)
    name: str
    area: float
    law: CostLaw
    units: tuple[RatedUnit | None, ...]
    piping: tuple[Unit | None, ...]
    today: Installed | None = None
    moved: bool = False
    shells: int | None = None

    @property
    def size(self) -> Size:
        return Size(self.area, self.shells)

    @cached_property
    def matches(self) -> tuple[Match, ...]:
        return tuple(dict.fromkeys(unit.match for unit in self.piping if unit))

    @property
    def changeovers(self) -> int:
        """How many matches it serves beyond its first, or beyond as many as it has today."""
        today = {unit.match for unit in self.today.piping if unit} if self.today else ()
        return max(0, len(self.matches) - max(1, len(today)))

    @cached_property
    def zone_crossings(self) -> tuple[tuple[str, str], ...]:
        """The pairs of streams from two zones that it joins. Those that it joins today have their piping."""
        pairs = ((hot.name, cold.name) for hot, cold in piped_pairs(self.case, self.piping) if crosses_zones(hot, cold))
        return tuple(pair for pair in dict.fromkeys(pairs) if not (self.today and pair in self.today.pairs))

    @cached_property
    def prefers_hot_bypass(self) -> bool:
        """Whether a hot bypass leaves the wider approach in the period with most area to spare."""
        unit = min(filter(None, self.units), key=lambda unit: unit.area)
        hot, cold = (find_bypass(unit, side, self.area) for side in (unit.hot, unit.cold))
        return not cold or bool(hot and (hot.keeps_limit, hot.margin) >= (cold.keeps_limit, cold.margin))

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
        area = area_item(settings, self.law, self.size, size_today(self.case, self.today))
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
        case, name, today = self.case, self.name, self.today
        if len({dedication(*pair) for pair in piped_pairs(case, self.piping)}) > 1:
            yield f"{name} carries a Dedicated stream, and another fluid on the same side"
        elif obstacle := self._obstacle():
            yield f"{name} {obstacle}"
        shells_today = size_today(case, today).shells
        if shells_today and (self.shells or 0) < shells_today:
            yield f"{name} has {shells_today} shells today, and cannot have fewer"
        if today and self.area < today.area:
            yield f"{name} has {today.area:,.5g} m2 today, and cannot shrink to {self.area:,.5g} m2"
        if today and today.locked and (self.moved or self.added_area > 0):
            yield f"{name} is Locked, so it can be neither moved nor enlarged"
        if today and self.moved and self.case.settings.move_cost is None:
            yield f"{name} is moved, but there is no Move cost"

    def _obstacle(self) -> str | None:
        """Say why its matches cannot share it, or why it cannot have shells."""
        case, today = self.case, self.today
        pairs = case.known_pairs(match[:2] for match in self.matches)
        if today:
            obstacles = [existing_obstacle(case, today, *pair) for pair in pairs]
            factors = {cost_factor(*pair) for pair in pairs}
            if len(factors) > 1 and not factors <= {cost_factor(*pair) for pair in case.known_pairs(today.pairs)}:
                obstacles.append("would serve pairs of more than one Cost factor")
            is_counter_current = not case.shells_today(today)
        else:
            keys = [sharing_key(case, *pair)._replace(law=self.law) for pair in pairs]
            obstacles = [sharing_obstacle(keys[0], key) for key in keys]
            is_counter_current = any(key.exchanger_type == "counter-current" for key in keys)
        if self.shells and is_counter_current:
            obstacles.append("is given Shells, but its Exchanger type is counter-current")
        return next(filter(None, obstacles), None)
