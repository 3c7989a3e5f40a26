"""One set of hardware, and how each period runs on it."""

from collections import defaultdict
from collections.abc import Collection, Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import count

from .case import Case, Installed, Method
from .checks import hardware_checks
from .exchanger import RatedUnit
from .hardware import CostKind, Device, in_device
from .moves import fewest_moved, reordered, repiped
from .network import Network, Unit
from .rating import RatedNetwork, rate_network
from .service import Service
from .sizing import in_shell_and_tube, size_device
from .standby import Piping, add_standby
from .timesharing import Assignment, keep_matches, share_by_size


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
        """Return the case once this design is built. Its devices exist, and keep their own U unless they were moved.

        A new device that runs closer than Existing approach allows keeps the rules that it was designed to.
        """
        existing, least = [], self.case.settings.existing_approach or 0.0
        for device in self.devices:
            piping, today = tuple(unit and _as_piped(unit) for unit in device.piping), device.today
            if today:
                u = None if device.moved else today.u
                existing.append(replace(today, area=device.area, piping=piping, u=u, shells=device.shells))
            else:
                is_planned = any(unit.approach < least for unit in device.units if unit)
                existing.append(
                    Installed(device.name, device.area, piping, shells=device.shells, is_planned=is_planned)
                )
        return replace(self.case, existing=tuple(existing))

    @cached_property
    def as_shell_and_tube(self) -> "Design | None":
        """The design with every new device shell and tube, or None if all are already.

        Only the devices' shells, areas and costs change. Its units are still rated as they were.
        """
        if all(device.today or device.shells for device in self.devices):
            return None
        return replace(self, devices=tuple(d if d.today or d.shells else in_shell_and_tube(d) for d in self.devices))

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
    shells: Mapping[str, int] | None = None,
    moved: Collection[str] = (),
) -> Design:
    """Size the hardware for one rated network a period. Without an assignment, timesharing is the paper's merge.

    A device is the cheapest that its units allow, unless `areas` and `shells` give its size by name. One that is named
    as an existing device is that device: see `assemble`. One with a single match is put on standby where it is idle.
    """
    if assignment is None:
        assignment = share_by_size(networks) if timesharing else keep_matches(networks)
    piping = _piping_by_device(networks, assignment)
    add_standby(case, piping)

    networks, orders = list(networks), []
    served: dict[Hashable, list[RatedUnit | None]] = defaultdict(lambda: [None] * len(networks))
    for p, labels in enumerate(assignment):
        orders.append(list(dict.fromkeys([*labels, *(label for label in piping if piping[label][p])])))
        # To make room for standby, a working unit's branch may have been given a label.
        network = _with_units(networks[p].network, [piping[label][p] for label in orders[p]])
        if network.units != networks[p].network.units:
            networks[p] = rate_network(case, networks[p].period, network, method)
        for unit, label in zip(networks[p].units, labels[: len(network.units)], strict=True):
            served[label][p] = unit

    existing: dict[Hashable, Installed] = {device.name: device for device in case.existing}
    needs = {label: max((u.counter_current_area for u in served[label] if u), default=0.0) for label in piping}
    taken = {label.casefold() for label in (*piping, *existing) if isinstance(label, str)}
    free_names = (f"E{number}" for number in count(1) if f"e{number}" not in taken)
    devices = {}
    for label in sorted(piping, key=lambda label: -needs[label]):
        name, today = label if isinstance(label, str) else next(free_names), existing.get(label)
        area, number = ((areas or {}).get(name), (shells or {}).get(name)) if label == name else (None, None)
        devices[label] = size_device(
            case, name, served[label], piping[label], today, moved=name in moved, area=area, shells=number
        )

    services = []
    for p, order in enumerate(orders):
        own = [devices[label] for label in order]
        services.append(tuple(Service(rated, device) for device in own if (rated := device.units[p])))
        network = _with_units(networks[p].network, [device.piping[p] for device in own])
        units = tuple(service.unit for service in services[p])
        if (network, units) != (networks[p].network, networks[p].units):
            networks[p] = replace(networks[p], network=network, units=units)
    names = tuple(tuple(devices[label].name for label in order) for order in orders)
    by_size = tuple(sorted(devices.values(), key=lambda device: -device.area))
    return Design(case, method, timesharing, by_size, tuple(networks), tuple(services), names)


def _piping_by_device(networks: Sequence[RatedNetwork], assignment: Assignment) -> Piping:
    piping: dict[Hashable, list[Unit | None]] = defaultdict(lambda: [None] * len(networks))
    for p, (rated, labels) in enumerate(zip(networks, assignment, strict=True)):
        for unit, label in zip(rated.network.piped, labels, strict=False):
            if piping[label][p]:
                raise ValueError(f"one device serves two matches in {rated.period.name}")
            piping[label][p] = unit
    return piping


def _with_units(network: Network, piped: Sequence[Unit | None]) -> Network:
    """Return the network with other units in place of its own. Those beyond its working ones are on standby."""
    units, working = tuple(filter(None, piped)), len(network.units)
    return Network(units[:working], network.solver, units[working:])


def assemble(
    case: Case,
    networks: Sequence[Network],
    assignment: Assignment,
    method: Method = "joint",
    *,
    timesharing: bool = True,
    areas: Mapping[str, float] | None = None,
    shells: Mapping[str, int] | None = None,
    moved: Collection[str] | None = None,
) -> Design:
    """Rate networks in the devices that they are assigned, existing ones among them. Ask the design if it `is_sound`.

    A device that stays where it is gives its units its own U. By default, as few devices as possible count as moved.
    """
    if moved is None:
        moved = fewest_moved(case, networks, assignment) if case.existing else ()
    existing: dict[Hashable, Installed] = {device.name: device for device in case.existing}
    # Shells are chosen for whole devices afterwards. Any count for now spares rating the choice for each unit.
    any_count = 1 if case.settings.exchanger_type == "shell and tube" else None
    rated = []
    for period, network, labels in zip(case.periods, networks, assignment, strict=True):
        units = tuple(
            in_device(case, unit, existing.get(label), moved=label in moved, shells=any_count)
            for unit, label in zip(network.units, labels, strict=False)
        )
        rated.append(rate_network(case, period, replace(network, units=units), method))
    return build_design(
        case, rated, method, timesharing=timesharing, assignment=assignment, areas=areas, shells=shells, moved=moved
    )
