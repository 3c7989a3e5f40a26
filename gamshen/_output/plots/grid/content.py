"""What a grid diagram shows of one period, before anything has a place."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from ...._core.case import Case, Period
from ...._core.design import Design, Device
from ...._core.exchanger import RatedUnit
from ...._core.fluids import Stream
from ...._core.network import Sections, Unit, places_by_fluid, stream_sections
from ...._targets.cross_pinch import cross_pinch
from ...._targets.problem_table import Pinch, binding_targets
from ...tables.retrofit import change_of, unused_devices
from ...tables.table import count
from ..names import fluid_names, period_names
from ..style import area, device_colors, number, shells, temperature

_LONGEST_PARTNER = 24


class PipedUnit(NamedTuple):
    """`rated` is None where it has no duty. `across` is the heat that it carries across the pinch."""

    unit: Unit
    device: str
    rated: RatedUnit | None = None
    remark: str = ""
    across: float = 0.0

    @property
    def note(self) -> str:
        return ", ".join(filter(None, [self.remark, f"{number(self.across)} across" if self.across else ""]))


@dataclass(frozen=True)
class Content:
    """`pinches` are by stream, since zones that are kept apart have their own. `changes` are those for the legend."""

    case: Case
    period: Period
    title: str
    summary: str
    units: list[PipedUnit]
    colors: Mapping[str, str]
    changes: frozenset[str] = frozenset()
    pinches: Mapping[str, Pinch] = field(default_factory=dict)

    @property
    def streams(self) -> tuple[Stream, ...]:
        return (*self.period.hot_streams, *self.period.cold_streams)

    @cached_property
    def order(self) -> dict[str, int]:
        return {stream.name: n for n, stream in enumerate(self.streams)}

    def units_on(self, stream: Stream) -> list[PipedUnit]:
        return [self.units[n] for section in self.sections[stream.name] for branch in section for n in branch]

    @cached_property
    def is_run(self) -> bool:
        """Whether there are duties to show, and not only the piping."""
        return any(piped.rated for piped in self.units)

    @cached_property
    def names(self) -> dict[str, str]:
        return fluid_names(self.case)

    @cached_property
    def short_names(self) -> dict[str, str]:
        return fluid_names(self.case, _LONGEST_PARTNER)

    @cached_property
    def sections(self) -> dict[str, Sections]:
        """Of each stream. Units without duty do not change how the others lie."""
        units = [piped.unit for piped in self.units]
        places, found = places_by_fluid(units), {}
        for stream in self.streams:
            own = places.get((stream.name, stream.is_hot), [])
            resting = [n for n in own if self.is_run and not self.units[n].rated]
            found[stream.name] = stream_sections(units, (n for n in own if n not in resting), stream.is_hot)
            for n in resting:
                _insert(found[stream.name], units, n, stream.is_hot)
        return found

    @property
    def pinch_text(self) -> str:
        unit, pinches = self.case.temperature_unit, set(self.pinches.values())
        if len(pinches) > 1:
            return "Each zone's pinch"
        (pinch,) = pinches
        if pinch.hot is None or pinch.cold is None:
            return f"Pinch at {temperature(pinch.shifted, unit)} {unit.symbol}, shifted"
        return f"Pinch at {temperature(pinch.hot, unit)} / {temperature(pinch.cold, unit)} {unit.symbol}"


def _insert(sections: Sections, units: list[Unit], new: int, is_hot: bool) -> None:
    """On its own branch if that is there, else beside those in its stage, else between the sections."""

    def order(n: int) -> int:
        return units[n].stage if is_hot else -units[n].stage

    label = units[new].branch(is_hot)
    for s, section in enumerate(sections):
        if order(new) < min(order(branch[0]) for branch in section):
            sections.insert(s, [[new]])
            return
        if order(new) <= max(order(branch[-1]) for branch in section):
            own = (
                b for b in section if label and units[b[0]].branch(is_hot) == label and order(new) not in map(order, b)
            )
            if branch := next(own, None):
                branch[:] = sorted([*branch, new], key=order)
            else:
                section.append([new])
            return
    sections.append([[new]])


def design_content(design: Design, index: int) -> Content:
    """A design, with what it changes if it is a retrofit."""
    is_changed = bool(design.case.existing) and any(map(change_of, design.devices))
    remarks = {device.name: _done(device) for device in design.devices} if is_changed else {}
    return _running(design, index, "Grid diagram after the retrofit" if is_changed else "Grid diagram", design, remarks)


def today_content(today: Design | None, after: Design, index: int) -> Content:
    """The plant as it is, marked with what a retrofit will change. One that cannot be run shows only its piping."""
    plans = {d.name: "to move" if d.moved else "to enlarge" for d in after.devices if d.today and change_of(d)}
    plans |= dict.fromkeys(unused_devices(after), "to standby")
    if today:
        return _running(today, index, "Grid diagram today", after, plans)
    case, period = after.case, after.case.periods[index]
    units = [
        PipedUnit(unit, device.name, remark=", ".join(filter(None, [area(device.area), plans.get(device.name)])))
        for device in case.existing
        if (unit := device.piping[index]) and period.has_pair(unit.hot, unit.cold)
    ]
    title, summary = f"Grid diagram today: {period_names(case)[period.name]}", "The piping and areas, without duties"
    return Content(case, period, title, summary, units, device_colors(after), _changes(after, units))


def _done(device: Device) -> str:
    if not device.today:
        return f"new {area(device.area)}"
    return ", ".join(["moved"] * device.moved + [f"+{area(device.added_area)}"] * (device.added_area > 0))


def _changes(after: Design, units: list[PipedUnit]) -> frozenset[str]:
    shown = {piped.device for piped in units if after.case.existing}
    return frozenset(change for device in after.devices if device.name in shown and (change := change_of(device)))


def _running(design: Design, index: int, title: str, after: Design, remarks: Mapping[str, str]) -> Content:
    def remark(device: Device) -> str:
        return ", ".join(filter(None, [remarks.get(device.name), shells(device)]))

    case, network, services = design.case, design.networks[index], design.services[index]
    period, crossing = network.period, cross_pinch(design.case, network)
    pinches = {s.name: t.pinches[0] for t, streams in binding_targets(case, period) if t.pinches for s in streams}
    units = []
    for unit, service, heat in zip(network.network.units, services, crossing.units, strict=True):
        name, is_pinched = service.device.name, unit.hot in pinches or unit.cold in pinches
        units.append(PipedUnit(unit, name, service.unit, remark(service.device), heat if is_pinched else 0.0))
    for unit, device in design.standby(index):
        if period.has_pair(unit.hot, unit.cold):
            units.append(PipedUnit(unit, device.name, remark=remark(device)))
    figures = [
        f"{len(services)} of {count(len(design.devices), 'device')} in use",
        f"heat recovered {number(network.duty('exchanger'))} kW",
        f"heating {number(network.duty('heater'))} kW",
        f"cooling {number(network.duty('cooler'))} kW",
        f"across the pinch {number(crossing.excess)} kW" if pinches else "no pinch",
    ]
    title, summary = f"{title}: {period_names(case)[period.name]}", "  ·  ".join(figures)
    return Content(case, period, title, summary, units, device_colors(after), _changes(after, units), pinches)
