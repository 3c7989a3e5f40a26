"""One set of hardware, and how each period runs on it."""

from collections import defaultdict
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from functools import cached_property

from .bypass import Bypass, find_bypass
from .case import Case, CostLaw, Method
from .network import Match
from .rating import RatedNetwork, RatedUnit
from .timesharing import Assignment, keep_matches, share_by_size


@dataclass(frozen=True)
class Device:
    """A piece of hardware. `units` has, for each period, the unit that it serves, or None where it idles."""

    name: str
    area: float
    law: CostLaw
    units: tuple[RatedUnit | None, ...]

    @property
    def matches(self) -> tuple[Match, ...]:
        return tuple(dict.fromkeys(unit.match for unit in self.units if unit))

    @property
    def purchase_cost(self) -> float:
        return self.law.cost(self.area)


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
    """Devices, largest first, and for each period its rated network and its services in the same order."""

    case: Case
    method: Method
    timesharing: bool
    devices: tuple[Device, ...]
    networks: tuple[RatedNetwork, ...]
    services: tuple[tuple[Service, ...], ...]

    @property
    def total_area(self) -> float:
        return sum(device.area for device in self.devices)

    @property
    def extra_matches(self) -> int:
        """How many matches the devices serve beyond their first: each is charged the changeover cost."""
        return sum(len(device.matches) - 1 for device in self.devices)

    @property
    def capital_cost(self) -> float:
        """Annualized, changeover piping included."""
        settings = self.case.settings
        hardware = sum(device.purchase_cost for device in self.devices)
        return settings.annual_factor * (hardware + settings.changeover_cost * self.extra_matches)

    @property
    def operating_cost(self) -> float:
        return sum(network.period.share * network.operating_cost for network in self.networks)

    @property
    def tac(self) -> float:
        return self.capital_cost + self.operating_cost

    def overdesign(self, network: RatedNetwork) -> float:
        """(installed - required) / installed, for one period's network."""
        return max(0.0, 1 - network.area / self.total_area) if self.devices else 0.0


def build_design(
    case: Case,
    networks: Sequence[RatedNetwork],
    method: Method,
    *,
    timesharing: bool = True,
    assignment: Assignment | None = None,
) -> Design:
    """Size the hardware for one rated network a period. Without an assignment, timesharing is the paper's merge."""
    settings = case.settings
    if not timesharing:
        assignment = keep_matches(networks)
    elif assignment is None:
        assignment = share_by_size(settings, networks)

    served: dict[Hashable, dict[int, RatedUnit]] = defaultdict(dict)
    for p, (network, labels) in enumerate(zip(networks, assignment, strict=True)):
        for unit, label in zip(network.units, labels, strict=True):
            if p in served[label]:
                raise ValueError(f"one device serves two matches in {network.period.name}")
            served[label][p] = unit

    areas = {label: max(unit.area for unit in units.values()) for label, units in served.items()}
    devices = {}
    for number, label in enumerate(sorted(served, key=lambda label: -areas[label]), start=1):
        laws = {settings.law(unit.kind) for unit in served[label].values()}
        if len(laws) > 1:
            raise ValueError("units under different cost laws share a device")
        by_period = tuple(served[label].get(p) for p in range(len(networks)))
        devices[label] = Device(f"E{number}", max(areas[label], settings.min_area), laws.pop(), by_period)

    services = tuple(
        tuple(Service(unit, devices[label]) for unit, label in zip(network.units, labels, strict=True))
        for network, labels in zip(networks, assignment, strict=True)
    )
    return Design(case, method, timesharing, tuple(devices.values()), tuple(networks), services)
