"""What a design changes in the plant that is there: in words, and in the heat that crosses the pinch."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from ..._core.case import Case
from ..._core.design import Design, Device
from ..._core.fluids import Stream
from ..._core.lists import listed
from ..._core.network import Unit, places_by_fluid, stream_sections
from ..._targets.cross_pinch import cross_pinch
from .operation import match_label
from .table import Column, Quantity, Table, Value, count, make_table

NEW, MOVED, ENLARGED, MOVED_AND_ENLARGED = "new", "moved", "enlarged", "moved and enlarged"
MIXING = "Mixing and soft streams"

_CROSSING_COLUMNS = (
    Column("period", "Period"),
    Column("device", "Device"),
    Column("today", "Today", Quantity.POWER),
    Column("after", "After", Quantity.POWER),
    Column("cause", "How"),
)
_CAUSES = {"exchanger": "passes heat down through it", "heater": "heats below it", "cooler": "cools above it"}


def change_of(device: Device) -> str | None:
    if not device.today:
        return NEW
    if device.added_area > 0:
        return MOVED_AND_ENLARGED if device.moved else ENLARGED
    return MOVED if device.moved else None


def unused_devices(design: Design) -> list[str]:
    """The existing devices that have no duty in any period."""
    used = {device.name for device in design.devices if any(device.units)}
    return [device.name for device in design.case.existing if device.name not in used]


def changes_in_words(design: Design, since: Design | None = None) -> list[str]:
    """A sentence for each device that is added, moved, enlarged or put on standby, the dearest first.

    What the design `since` has done already is left out.
    """
    done = {_state(device) for device in since.devices} if since else set()
    devices = [device for device in design.devices if _state(device) not in done]
    changed = sorted(filter(change_of, devices), key=lambda device: -device.purchase_cost)
    lines = [f"{_work(design, d)}. Cost: {Quantity.MONEY.phrase(d.purchase_cost, design.case)}." for d in changed]
    lines += [
        f"Pipe {device.name} to change over between {listed([match_label(match) for match in device.matches])}."
        for device in devices
        if device.today and device.changeovers and not device.moved
    ]
    unused_before = unused_devices(since) if since else []
    if unused := [name for name in unused_devices(design) if name not in unused_before]:
        lines.append(f"Leave {listed(unused)} on standby.")
    return lines


def _state(device: Device) -> tuple[str, float, bool, int]:
    return device.name, device.area, device.moved, device.changeovers


def _work(design: Design, device: Device) -> str:
    name, case = device.name, design.case
    area, added, before = (
        Quantity.AREA.phrase(a, case) for a in (device.area, device.added_area, device.existing_area)
    )
    growth = f"by {added}, from {before} to {area}"
    if device.shells:
        area += f" in {count(device.shells, 'shell')}"
        more = device.shells - (case.shells_today(device.today) or 0) if device.today else 0
        growth += f", with {count(more, 'more shell')}" if more else ", in the shells that it has"
    if not device.today:
        return (
            f"Add {name}, a new device of {area}, {'' if any(device.units) else 'on standby '}{_places(design, device)}"
        )
    if not device.moved:
        return f"Enlarge {name} {growth}"
    old, new = ({unit.match[:2] for unit in piping if unit} for piping in (device.today.piping, device.piping))
    now = "" if new <= old else f", now between {', or '.join(' and '.join(pair) for pair in sorted(old))},"
    moving = f"Move {name}{now} to a new place {_places(design, device)}"
    return f"{moving}, and enlarge it {growth}" if device.added_area else moving


def _places(design: Design, device: Device) -> str:
    """Each of its matches, with its neighbours in the first period that has that match."""
    firsts: dict[tuple[str, str], str] = {}
    for p, unit in enumerate(device.piping):
        if unit and (unit.hot, unit.cold) not in firsts:
            units, names = design.networks[p].network.piped, design.assignment[p]
            sides = "; ".join(_neighbours(design.case, p, units, names, names.index(device.name)))
            firsts[unit.hot, unit.cold] = f"between {unit.hot} and {unit.cold}" + (f" ({sides})" if sides else "")
    return ", and in other periods ".join(firsts.values())


def _neighbours(case: Case, p: int, units: Sequence[Unit], names: Sequence[str], own: int) -> Iterator[str]:
    """Where a unit lies on each of its streams, in the order of flow."""
    places = places_by_fluid(units)
    for fluid, is_hot in ((units[own].hot, True), (units[own].cold, False)):
        if not isinstance(case.periods[p].sided.get((fluid, is_hot)), Stream):
            continue
        sections = stream_sections(units, places[fluid, is_hot], is_hot)
        s, branch = next((s, branch) for s, section in enumerate(sections) for branch in section if own in branch)
        k = branch.index(own)
        found = {
            "after": branch[k - 1 : k] if k else [other[-1] for section in sections[:s][-1:] for other in section],
            "in parallel with": [n for other in sections[s] if other is not branch for n in other],
            "before": branch[k + 1 : k + 2] or [other[0] for section in sections[s + 1 : s + 2] for other in section],
        }
        if words := [f"{word} {listed([names[n] for n in others])}" for word, others in found.items() if others]:
            yield f"on {fluid} {', '.join(words)}"


def crossing_table(today: Design | None, design: Design | None) -> Table:
    """Each device that carries heat across the pinch, today or after. In each period, today's worst comes first."""
    designs = {key: found for key, found in (("today", today), ("after", design)) if found}
    case, rows = next(iter(designs.values())).case, []
    for p, period in enumerate(case.periods):
        heats: dict[str, dict[str, float]] = defaultdict(lambda: dict.fromkeys(designs, 0.0))
        causes: dict[str, str] = {}
        for key, own in designs.items():
            crossing = cross_pinch(case, own.networks[p])
            for service, heat in zip(own.services[p], crossing.units, strict=True):
                if heat:
                    name, (hot, cold, _) = service.device.name, service.unit.match
                    heats[name][key] = heat
                    cause = _CAUSES[service.unit.kind] if heat > 0 else "passes heat up through it"
                    causes.setdefault(name, f"{hot} to {cold}: {cause}")
            if crossing.rest:
                heats[MIXING][key] = crossing.rest
        for name in sorted(heats, key=lambda name: list(heats[name].values()), reverse=True):
            row: dict[str, Value] = {"period": period.name, "device": name, "cause": causes.get(name)}
            rows.append(row | heats[name])
    return make_table(case, _CROSSING_COLUMNS, rows).without(*({"today", "after"} - designs.keys()))
