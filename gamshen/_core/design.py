"""One set of hardware, and how each period runs on it."""

from collections import defaultdict
from collections.abc import Collection, Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import count

from .bypass import Bypass, find_bypass
from .case import Case, Installed, Method, crosses_zones
from .exchanger import RatedUnit
from .fluids import CostLaw, Fluid
from .moves import fewest_moved, reordered, repiped
from .network import Match, Network, Unit
from .rating import RELATIVE_TOLERANCE, RatedNetwork, rate_network
from .timesharing import Assignment, dedication, keep_matches, share_by_size

# An existing device that a unit outgrows by less than this share is not enlarged.
AREA_TOLERANCE = 10 * RELATIVE_TOLERANCE


@dataclass(frozen=True)
class Device:
    """A piece of hardware. `units` has, for each period, the unit that it serves, or None where it has no duty.

    `piping` has what it is piped for in each period, on standby too. `today` is the device as it is, if it exists.
    `purchase_cost` is what is still to be paid: for all of a new device, or for enlarging and moving an existing one.
    """

    name: str
    area: float
    law: CostLaw
    units: tuple[RatedUnit | None, ...]
    piping: tuple[Unit | None, ...]
    purchase_cost: float
    today: Installed | None = None
    moved: bool = False

    @cached_property
    def matches(self) -> tuple[Match, ...]:
        return tuple(dict.fromkeys(unit.match for unit in self.piping if unit))

    @property
    def extra_matches(self) -> int:
        """Beyond its first, or beyond as many as it has today."""
        today = {unit.match for unit in self.today.piping if unit} if self.today else ()
        return max(0, len(self.matches) - max(1, len(today)))

    @property
    def existing_area(self) -> float:
        return self.today.area if self.today else 0.0

    @property
    def added_area(self) -> float:
        return self.area - self.existing_area


@dataclass(frozen=True)
class Service:
    """A unit running in its device. The two bypasses are alternatives."""

    unit: RatedUnit
    device: Device

    @cached_property
    def hot_bypass(self) -> Bypass | None:
        return find_bypass(self.unit, self.unit.hot, self.device.area)

    @cached_property
    def cold_bypass(self) -> Bypass | None:
        return find_bypass(self.unit, self.unit.cold, self.device.area)


@dataclass(frozen=True)
class Design:
    """Devices, largest first, and for each period its rated network and its services in the same order.

    An existing device that is piped in no period is not among the devices.
    """

    case: Case
    method: Method
    timesharing: bool
    devices: tuple[Device, ...]
    networks: tuple[RatedNetwork, ...]
    services: tuple[tuple[Service, ...], ...]
    assignment: tuple[tuple[str, ...], ...]  # the devices' names

    @property
    def total_area(self) -> float:
        return sum(device.area for device in self.devices)

    @property
    def extra_matches(self) -> int:
        """Each is charged the changeover cost."""
        return sum(device.extra_matches for device in self.devices)

    @cached_property
    def zone_crossings(self) -> tuple[tuple[str, str, str], ...]:
        """Each (device, hot, cold) that joins two zones."""
        if not any(stream.zone for period in self.case.periods for stream in period.streams):
            return ()
        pairs = ((d.name, *pair) for d in self.devices for pair in _fluids(self.case, d.piping) if crosses_zones(*pair))
        return tuple(dict.fromkeys((name, hot.name, cold.name) for name, hot, cold in pairs))

    @property
    def changes(self) -> int:
        """How many devices are new or moved."""
        return sum(device.moved or not device.today for device in self.devices)

    @cached_property
    def investment(self) -> float:
        """All that is to be paid once: devices, added area, moves, and piping for changeovers and between zones."""
        settings = self.case.settings
        piping = settings.changeover_cost * self.extra_matches + settings.zone_crossing_cost * len(self.zone_crossings)
        return sum(device.purchase_cost for device in self.devices) + piping

    @property
    def capital_cost(self) -> float:
        """The investment, annualized."""
        return self.case.settings.annual_factor * self.investment

    @property
    def operating_cost(self) -> float:
        return sum(network.period.share * network.operating_cost for network in self.networks)

    @property
    def tac(self) -> float:
        return self.capital_cost + self.operating_cost

    @property
    def co2(self) -> float | None:
        """Tonnes a year; None if no utility has a CO2 factor."""
        if all(utility.co2 is None for period in self.case.periods for utility in period.utilities):
            return None
        units = ((network.period.share, unit) for network in self.networks for unit in network.units)
        return sum(share * u.utility_flow * self.case.emission(u.utility) for share, u in units if u.utility)

    def standby(self, p: int) -> list[tuple[Unit, Device]]:
        """The units that are piped in a period but have no duty, with their devices."""
        return [(unit, d) for d in self.devices if (unit := d.piping[p]) and not d.units[p]]

    def overdesign(self, network: RatedNetwork) -> float:
        """(installed - required) / installed, for one period's network."""
        return max(0.0, 1 - network.area / self.total_area) if self.devices else 0.0

    def as_installed(self) -> Case:
        """The case once this design is built: its devices exist, and keep their own U unless they were moved."""
        existing = []
        for device in self.devices:
            piping = tuple(unit and _as_piped(unit) for unit in device.piping)
            today = device.today if device.today and not device.moved else Installed("", 0.0, ())
            existing.append(Installed(device.name, device.area, piping, today.u, today.locked))
        return replace(self.case, existing=tuple(existing))

    @cached_property
    def faults(self) -> tuple[str, ...]:
        """The limits on hardware that the design breaks. Those of each period are its network's `violations`."""
        return (*(f for d in self.devices for f in _device_faults(self.case, d)), *self._moves(), *self._counts())

    @property
    def is_sound(self) -> bool:
        return not any(network.violations for network in self.networks) and not self.faults

    def _moves(self) -> Iterator[str]:
        if self.case.existing:
            networks, moved = [rated.network for rated in self.networks], {d.name for d in self.devices if d.moved}
            for name in sorted(repiped(self.case, networks, self.assignment) - moved):
                yield f"{name} serves a pair that it does not serve today, yet is not marked as moved"
            for pair in sorted(reordered(self.case, networks, self.assignment)):
                if moved.isdisjoint(pair):
                    yield f"{' and '.join(pair)} change their order, yet neither is marked as moved"

    def _counts(self) -> Iterator[str]:
        settings, new = self.case.settings, sum(not device.today for device in self.devices)
        for label, what, number, most in (
            ("Maximum devices", "devices", len(self.devices), settings.max_devices),
            ("Maximum new devices", "new devices", new, settings.max_new_devices),
            ("Maximum changes", "new or moved devices", self.changes, settings.max_changes),
        ):
            if most is not None and number > most:
                yield f"the count of {what} is {number}, and {label} is {most}"
        if not self.timesharing and self.extra_matches:
            yield "a device changes its match, although timesharing is off"


def _as_piped(unit: Unit) -> Unit:
    return Unit(*unit.match, 0.0, None, None, unit.hot_branch, unit.cold_branch)


def _fluids(case: Case, piping: Sequence[Unit | None]) -> Iterator[tuple[Fluid, Fluid]]:
    for period, unit in zip(case.periods, piping, strict=True):
        if unit and period.has_pair(unit.hot, unit.cold):
            yield period.fluid(unit.hot, True), period.fluid(unit.cold, False)


def _device_faults(case: Case, device: Device) -> Iterator[str]:
    settings, name, area, today = case.settings, device.name, device.area, device.today
    for period, unit in zip(case.periods, device.units, strict=True):
        if unit and unit.area > area * (1 + AREA_TOLERANCE):
            yield f"in {period.name}, {unit.match} needs {unit.area:,.5g} m2, but {name} has {area:,.5g} m2"
    if len({dedication(*pair) for pair in _fluids(case, device.piping)}) > 1:
        yield f"{name} carries a Dedicated stream, and another fluid on the same side"
    if device.added_area > 0 and area > settings.max_area * (1 + RELATIVE_TOLERANCE):
        yield f"{name} has {area:,.5g} m2, and Maximum area is {settings.max_area:,.5g} m2"
    if not today:
        if area < settings.min_area * (1 - RELATIVE_TOLERANCE):
            yield f"{name} has {area:,.5g} m2, and Minimum area is {settings.min_area:,.5g} m2"
        return
    if area < today.area:
        yield f"{name} has {today.area:,.5g} m2 today, and cannot shrink to {area:,.5g} m2"
    if today.locked and (device.moved or device.added_area > 0):
        yield f"{name} is Locked, so it can be neither moved nor enlarged"
    elif area > today.area * (1 + settings.max_added_area) * (1 + AREA_TOLERANCE):
        yield f"{name} grows by {device.added_area / today.area:.1%}, more than Maximum added area"
    if device.moved and settings.move_cost is None:
        yield f"{name} is moved, but there is no Move cost"


def build_design(
    case: Case,
    networks: Sequence[RatedNetwork],
    method: Method,
    *,
    timesharing: bool = True,
    assignment: Assignment | None = None,
    areas: Mapping[str, float] | None = None,
    moved: Collection[str] = (),
) -> Design:
    """Size the hardware for one rated network a period. Without an assignment, timesharing is the paper's merge.

    A device is as large as its units need, unless `areas` gives its size by name. One that is named as an existing
    device is that device: see `assemble`.
    """
    if assignment is None:
        assignment = share_by_size(networks) if timesharing else keep_matches(networks)
    piping: dict[Hashable, list[Unit | None]] = defaultdict(lambda: [None] * len(networks))
    served: dict[Hashable, list[RatedUnit | None]] = defaultdict(lambda: [None] * len(networks))
    for p, (network, labels) in enumerate(zip(networks, assignment, strict=True)):
        for unit, label in zip(network.network.piped, labels, strict=True):
            if piping[label][p]:
                raise ValueError(f"one device serves two matches in {network.period.name}")
            piping[label][p] = unit
        for rated, label in zip(network.units, labels, strict=False):
            served[label][p] = rated

    existing: dict[Hashable, Installed] = {device.name: device for device in case.existing}
    needs = {label: max((unit.area for unit in served[label] if unit), default=0.0) for label in piping}
    taken = {label.casefold() for label in (*piping, *existing) if isinstance(label, str)}
    free_names = (f"E{number}" for number in count(1) if f"e{number}" not in taken)
    devices = {}
    for label in sorted(piping, key=lambda label: -needs[label]):
        name, today = label if isinstance(label, str) else next(free_names), existing.get(label)
        laws = {case.law(*pair) for pair in _fluids(case, piping[label])}
        if len(laws) > 1 and not today:
            raise ValueError("units under different cost laws share a device")
        law, is_moved = max(laws), name in moved
        area = _installed_area(case, today, needs[label], areas.get(name) if areas and label == name else None)
        cost = _still_to_pay(case, today, law, area, is_moved)
        devices[label] = Device(name, area, law, tuple(served[label]), tuple(piping[label]), cost, today, is_moved)

    services = tuple(
        tuple(Service(unit, devices[label]) for unit, label in zip(network.units, labels, strict=False))
        for network, labels in zip(networks, assignment, strict=True)
    )
    names = tuple(tuple(devices[label].name for label in labels) for labels in assignment)
    by_size = tuple(sorted(devices.values(), key=lambda device: -device.area))
    return Design(case, method, timesharing, by_size, tuple(networks), services, names)


def _installed_area(case: Case, today: Installed | None, needed: float, given: float | None) -> float:
    if not today:
        return max(needed, case.settings.min_area) if given is None else given
    area = max(needed, today.area) if given is None else given
    return today.area if abs(area - today.area) <= AREA_TOLERANCE * today.area else area


def _still_to_pay(case: Case, today: Installed | None, law: CostLaw, area: float, is_moved: bool) -> float:
    if not today:
        return law.cost(area)
    settings = case.settings
    if settings.added_area_fixed_cost is not None:
        law = replace(law, fixed=settings.added_area_fixed_cost)
    enlarging = law.cost(area - today.area) if area > today.area else 0.0
    return enlarging + is_moved * (settings.move_cost or 0.0)


def assemble(
    case: Case,
    networks: Sequence[Network],
    assignment: Assignment,
    method: Method = "joint",
    *,
    timesharing: bool = True,
    areas: Mapping[str, float] | None = None,
    moved: Collection[str] | None = None,
) -> Design:
    """Rate networks in the devices that they are assigned, existing ones among them. Ask the design if it `is_sound`.

    A device that stays where it is gives its units its own U. By default, as few devices as possible count as moved.
    """
    if moved is None:
        moved = fewest_moved(case, networks, assignment) if case.existing else ()
    own_u: dict[Hashable, float] = {d.name: d.u for d in case.existing if d.u and d.name not in moved}
    rated = []
    for period, network, labels in zip(case.periods, networks, assignment, strict=True):
        if case.existing:
            pairs = zip(network.units, labels, strict=False)
            network = replace(network, units=tuple(replace(unit, u=own_u.get(label)) for unit, label in pairs))
        rated.append(rate_network(case, period, network, method))
    return build_design(case, rated, method, timesharing=timesharing, assignment=assignment, areas=areas, moved=moved)
