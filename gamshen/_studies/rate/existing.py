"""Telling which rows of a Network sheet run in existing devices, which give them their own U unless they are moved."""

from collections.abc import Collection, Sequence
from dataclasses import replace

from ..._core.case import Case
from ..._core.hardware import in_device
from ..._core.moves import fewest_moved
from ..._core.network import Network
from ..._input.read import TypedUnit

Rows = Sequence[Sequence[TypedUnit]]


def in_existing_devices(case: Case, rows: Rows) -> tuple[Rows, Collection[str]]:
    """Return the rows with their devices' names, U and shells, and the devices that are moved.

    A row without a device runs in one that has its pair today. With the Moved column blank, the fewest are moved.
    """
    rows = [_named(case, p, own) for p, own in enumerate(rows)]
    existing = {device.name: device for device in case.existing}
    moved: Collection[str] = {row.device for own in rows for row in own if row.moved and row.device in existing}
    if existing and all(row.moved is None for own in rows for row in own):
        networks = [
            Network(tuple(r.unit for r in own if not r.is_standby), "typed", tuple(r.unit for r in own if r.is_standby))
            for own in rows
        ]
        moved = fewest_moved(case, networks, [[row.device for row in own] for own in rows])

    def installed(row: TypedUnit) -> TypedUnit:
        today = existing.get(row.device or "")
        return replace(row, unit=in_device(case, row.unit, today, moved=row.device in moved, shells=row.shells))

    return [[installed(row) for row in own] for own in rows], moved


def _named(case: Case, p: int, rows: Sequence[TypedUnit]) -> list[TypedUnit]:
    if not case.existing:
        return list(rows)
    spelling = {device.name.casefold(): device.name for device in case.existing}
    names = [row.device and spelling.get(row.device.casefold(), row.device) for row in rows]
    # First by the whole match, then by the pair alone.
    for parts in (3, 2):
        for n, row in enumerate(rows):
            piped = ((device.name, unit.match) for device in case.existing if (unit := device.piping[p]))
            free = (name for name, match in piped if match[:parts] == row.unit.match[:parts] and name not in names)
            names[n] = names[n] or next(free, None)
    return [replace(row, device=name) for row, name in zip(rows, names, strict=True)]
