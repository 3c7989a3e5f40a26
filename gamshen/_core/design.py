"""One set of hardware, and how each period runs on it."""

from collections import defaultdict
from collections.abc import Collection, Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import count

from .bypass import Bypass, find_bypass
from .case import Case, Installed, Method
from .checks import hardware_checks
from .exchanger import RatedUnit
from .hardware import CostKind, Device, in_device
from .limits import AREA_TOLERANCE as AREA_TOLERANCE
from .moves import fewest_moved, reordered, repiped
from .network import Network, Unit
from .rating import RatedNetwork, rate_network
from .sizing import size_device
from .timesharing import Assignment, keep_matches, share_by_size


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
    def changeovers(self) -> int:
        """How many matches the devices serve beyond their first, or beyond those of today."""
        return sum(device.changeovers for device in self.devices)

    extra_matches = changeovers

    @property
    def zone_crossings(self) -> tuple[tuple[str, str, str], ...]:
        """Each (device, hot, cold) that is charged the zone crossing cost."""
        return tuple((device.name, *pair) for device in self.devices for pair in device.zone_crossings)

    @property
    def changes(self) -> int:
        """How many devices are new or moved."""
        return sum(device.moved or not device.today for device in self.devices)

    @cached_property
    def investment(self) -> float:
        """All that is to be paid once: devices, added area, moves, and piping for changeovers and between zones."""
        return sum((device.investment for device in self.devices), 0.0)

    def cost_of(self, kind: CostKind) -> float:
        """Return the part of the investment that is of one kind."""
        return sum((item.cost for device in self.devices for item in device.cost_items if item.kind == kind), 0.0)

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
        faults = [fault for device in self.devices for fault in device.faults()] + list(self._moves())
        faults += [check.message(self.case) for check in hardware_checks(self) if not check.is_kept]
        if not self.timesharing and self.changeovers:
            faults.append("a device changes its match, although timesharing is off")
        return tuple(faults)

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


def _as_piped(unit: Unit) -> Unit:
    return Unit(*unit.match, 0.0, None, None, unit.hot_branch, unit.cold_branch)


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
        area = areas.get(name) if areas and label == name else None
        devices[label] = size_device(case, name, served[label], piping[label], today, moved=name in moved, area=area)

    services = tuple(
        tuple(Service(unit, devices[label]) for unit, label in zip(network.units, labels, strict=False))
        for network, labels in zip(networks, assignment, strict=True)
    )
    names = tuple(tuple(devices[label].name for label in labels) for labels in assignment)
    by_size = tuple(sorted(devices.values(), key=lambda device: -device.area))
    return Design(case, method, timesharing, by_size, tuple(networks), services, names)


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
    existing: dict[Hashable, Installed] = {device.name: device for device in case.existing}
    rated = []
    for period, network, labels in zip(case.periods, networks, assignment, strict=True):
        pairs = zip(network.units, labels, strict=False)
        units = tuple(in_device(case, unit, existing.get(label), moved=label in moved) for unit, label in pairs)
        rated.append(rate_network(case, period, replace(network, units=units), method))
    return build_design(case, rated, method, timesharing=timesharing, assignment=assignment, areas=areas, moved=moved)
