"""Following a Network sheet's Device column, as far as the units as edited still allow."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import count

from ..._core.case import Case, Method, Settings
from ..._core.design import Design, build_design
from ..._core.exchanger import RatedUnit
from ..._core.rating import RELATIVE_TOLERANCE, RatedNetwork
from ..._input.read import TypedUnit
from ..._output.tables.table import Quantity

# A device's units, by period. Devices are known by their names in lower case.
_Served = dict[int, RatedUnit]


def typed_design(
    case: Case, networks: Sequence[RatedNetwork], rows: Sequence[Sequence[TypedUnit]], method: Method, timesharing: bool
) -> tuple[Design, list[str]]:
    """The design, under the user's device names, and notes on whatever was not taken as typed."""
    automatic = build_design(case, networks, method, timesharing=timesharing)
    names = {row.device.casefold(): row.device for period in rows[::-1] for row in period if row.device}
    if not names:
        return automatic, []
    if not timesharing and _shares_devices(rows):
        return automatic, ["Timesharing is off, so the Device column, which shares devices, was not followed."]
    plan = _Plan(case.settings, timesharing, names)
    units = [
        (p, unit, row) for p, network in enumerate(networks) for unit, row in zip(network.units, rows[p], strict=True)
    ]
    # Where two units cannot share, the larger keeps the device: that is the one it was sized for.
    units.sort(key=lambda item: -item[1].area)
    loose = [(p, unit, row) for p, unit, row in units if not plan.keep(p, unit, row)]
    notes = [plan.place(p, unit, row) for p, unit, row in loose]

    labels = {(p, unit.match): label for label, served in plan.devices.items() for p, unit in served.items()}
    assignment = [[plan.names[labels[p, unit.match]] for unit in network.units] for p, network in enumerate(networks)]
    design = build_design(case, networks, method, timesharing=timesharing, assignment=assignment)
    if automatic.tac < design.tac * (1 - RELATIVE_TOLERANCE):
        saving = Quantity.ANNUAL_COST.phrase(design.tac - automatic.tac, case)
        notes.append(
            f"The Device column was followed. Clear it, and the devices are assigned afresh for {saving} less."
        )
    return design, notes


def _shares_devices(rows: Sequence[Sequence[TypedUnit]]) -> bool:
    services = {(row.device.casefold(), row.unit.match) for period in rows for row in period if row.device}
    return len(services) > len({device for device, _ in services})


class _Plan:
    """The devices so far, and the units given to each."""

    def __init__(self, settings: Settings, timesharing: bool, names: dict[str, str]) -> None:
        self.settings, self.timesharing, self.names = settings, timesharing, names
        self.devices: dict[str, _Served] = defaultdict(dict)
        self._refusals: dict[str, str] = {}

    def keep(self, p: int, unit: RatedUnit, row: TypedUnit) -> bool:
        """Give a unit the device that its row names, if it names one and that can take it."""
        if not row.device:
            return False
        served = self.devices[row.device.casefold()]
        if obstacle := self._obstacle(served, p, unit):
            self._refusals[row.where] = f"{row.device} {obstacle}"
            return False
        served[p] = unit
        return True

    def place(self, p: int, unit: RatedUnit, row: TypedUnit) -> str:
        """Give a unit the idle or new device that adds least cost, and return a note that says so."""
        fresh = next(name for n in count(1) if (name := f"e{n}") not in self.names)
        options = [label for label, served in self.devices.items() if not self._obstacle(served, p, unit)]
        if not self.timesharing and options:
            label = options[0]
        else:
            label = min([*options, fresh], key=lambda label: self._added_cost(self.devices.get(label, {}), unit))
        self.devices[label][p] = unit
        name = self.names.setdefault(label, label.upper())
        cause = self._refusals.get(row.where, "no device is named")
        return f"{row.where}: {cause}, so {unit.match} goes to {'a new device, ' if label == fresh else ''}{name}."

    def _obstacle(self, served: _Served, p: int, unit: RatedUnit) -> str | None:
        if p in served:
            return f"already serves {served[p].match} in that period"
        law = self.settings.law
        if any(law(other.kind) != law(unit.kind) for other in served.values()):
            return "is under another cost law"
        if not self.timesharing and any(
            (other.kind, other.match) != (unit.kind, unit.match) for other in served.values()
        ):
            return "serves another match and timesharing is off"
        return None

    def _added_cost(self, served: _Served, unit: RatedUnit) -> float:
        return self._cost([*served.values(), unit]) - self._cost(list(served.values()))

    def _cost(self, units: Sequence[RatedUnit]) -> float:
        if not units:
            return 0.0
        settings = self.settings
        area = max(settings.min_area, *(unit.area for unit in units))
        piping = settings.changeover_cost * (len({unit.match for unit in units}) - 1)
        return settings.law(units[0].kind).cost(area) + piping
