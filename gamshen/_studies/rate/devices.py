"""Following a Network sheet's Device, Area and Shells columns, as far as the units as edited still allow."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from itertools import count
from typing import NamedTuple

from ..._core.case import Case, Method
from ..._core.checks import correction_check, device_checks
from ..._core.design import Design, assemble, build_design
from ..._core.exchanger import RatedUnit
from ..._core.hardware import Device, SharingKey, sharing_key, sharing_obstacle
from ..._core.limits import RELATIVE_TOLERANCE
from ..._core.lists import listed
from ..._core.network import Match
from ..._core.rating import RatedNetwork
from ..._core.sizing import size_device
from ..._errors import InputError
from ..._input.read import TypedUnit
from ..._output.tables.table import Quantity
from .existing import Rows


class _Job(NamedTuple):
    """A row in one period. On standby it has no rated unit, and where one of its streams is off it has no key."""

    period: int
    place: int
    row: TypedUnit
    unit: RatedUnit | None
    key: SharingKey | None

    @property
    def need(self) -> float:
        return self.unit.area if self.unit else 0.0


def without_implied_standby(case: Case, rows: Rows) -> Rows:
    """Drop the rows that only keep a new device with one match on standby, which every design does by itself.

    Such a row also gives way where the user has given that device a duty in its period.
    """
    matches: dict[str, set[Match]] = defaultdict(set)
    for row in (row for own in rows for row in own if row.device and not row.is_standby):
        matches[str(row.device).casefold()].add(row.unit.match)
    existing, kept = {device.name.casefold() for device in case.existing}, []
    for period, own in zip(case.periods, rows, strict=True):
        working = {row.device.casefold() for row in own if row.device and not row.is_standby}
        needed = []
        for row in own:
            name, match = (row.device or "").casefold(), row.unit.match
            is_only_match = matches[name] == {match} and name not in existing and period.has_pair(*match[:2])
            if not (row.is_standby and (is_only_match or (match in matches[name] and name in working))):
                needed.append(row)
        kept.append(needed)
    return kept


def typed_design(
    case: Case, networks: Sequence[RatedNetwork], rows: Rows, method: Method, timesharing: bool, moved: Collection[str]
) -> tuple[Design, list[str]]:
    """The design, under the user's device names and areas, and notes on whatever was not taken as typed."""
    every = [row for own in rows for row in own]
    has_names = any(row.device for row in every)
    filled = {"Device": has_names, "Area": any(row.area for row in every), "Shells": any(row.shells for row in every)}
    columns = listed([f"the {label} column" for label in filled if filled[label]])
    is_plain = not (case.existing or any(row.is_standby for row in every))
    afresh = build_design(case, networks, method, timesharing=timesharing) if is_plain else None
    if afresh and not columns:
        return afresh, []
    if afresh and not timesharing and _shares_devices(every):
        return afresh, [f"Timesharing is off, and the sheet shares devices, so {columns} could not be followed."]

    plan = _Plan(case, timesharing, every)
    # Where two units cannot share, the larger keeps the device: that is the one it was sized for.
    loose = [job for job in sorted(_jobs(case, networks, rows), key=lambda job: -job.need) if not plan.keep(job)]
    placings = dict.fromkeys(plan.place(job) for job in loose)
    assignment, areas, shells = plan.outcome(rows)
    unrated = [rated.network for rated in networks]
    design = assemble(
        case, unrated, assignment, method, timesharing=timesharing, areas=areas, shells=shells, moved=moved
    )
    # Where conditions drift, spare hardware has its purpose.
    savings = () if case.uncertainty else _savings(design, afresh, columns)
    return design, [*(placings if has_names else ()), *savings]


def _savings(design: Design, afresh: Design | None, columns: str) -> Iterator[str]:
    for device in design.devices:
        if not (device.today or any(device.units)):
            yield f"{device.name} has no duty in any period, and is bought for standby. To drop it, delete its rows."
    if afresh and afresh.is_sound and afresh.tac < design.tac - RELATIVE_TOLERANCE * abs(design.tac):
        saving = Quantity.ANNUAL_COST.phrase(design.tac - afresh.tac, design.case)
        more = ", but with more changeovers" if afresh.changeovers > design.changeovers else ""
        outcome = f"they are sized and assigned afresh for {saving} less{more}"
        yield f"The devices are as typed. Clear {columns}, and {outcome}."


def _shares_devices(rows: Iterable[TypedUnit]) -> bool:
    services = {(row.device.casefold(), row.unit.match) for row in rows if row.device}
    return len(services) > len({device for device, _ in services})


def _jobs(case: Case, networks: Sequence[RatedNetwork], rows: Rows) -> Iterator[_Job]:
    for p, (network, own) in enumerate(zip(networks, rows, strict=True)):
        for n, row in enumerate(own):
            period, (hot, cold, _), key = network.period, row.unit.match, None
            if period.has_pair(hot, cold):
                key = sharing_key(case, period.fluid(hot, True), period.fluid(cold, False))
            yield _Job(p, n, row, None if row.is_standby else network.units[n], key)


class _Plan:
    """The devices so far, by their names in lower case, and the job of each in each period."""

    def __init__(self, case: Case, timesharing: bool, rows: Sequence[TypedUnit]) -> None:
        self._case, self._timesharing = case, timesharing
        self._existing = {device.name.casefold(): device.name for device in case.existing}
        self._names = {row.device.casefold(): row.device for row in rows[::-1] if row.device} | self._existing
        self._devices: dict[str, dict[int, _Job]] = defaultdict(dict)
        self._refusals: dict[str, str] = {}

    def keep(self, job: _Job) -> bool:
        """Give a job the device that its row names, if it names one and that can take it."""
        if not (name := job.row.device):
            return False
        if obstacle := self._obstacle(name.casefold(), job):
            self._refusals[job.row.where] = f"{name} {obstacle}"
            return False
        self._devices[name.casefold()][job.period] = job
        return True

    def place(self, job: _Job) -> str:
        """Give a job the idle or new device that adds least cost, and return a note that says so."""
        fresh = next(name for n in count(1) if (name := f"e{n}") not in self._names)
        options = [label for label in self._devices if self._suits(label, job)]
        if not options or (self._timesharing and self._may_buy_another()):
            options.append(fresh)
        label = min(options, key=lambda label: self._added_cost(label, job))
        self._devices[label][job.period] = job
        name, row = self._names.setdefault(label, label.upper()), job.row
        cause = self._refusals.get(row.where, "no device is named")
        return f"{row.where}: {cause}, so {row.unit.match} goes to {'a new device, ' if label == fresh else ''}{name}."

    def outcome(self, rows: Rows) -> tuple[list[list[str]], dict[str, float], dict[str, int]]:
        """Return the device of each row, and the areas and shells that were typed."""
        assignment, areas, shells = [[""] * len(own) for own in rows], {}, {}
        for label, served in self._devices.items():
            name, jobs = self._names[label], list(served.values())
            if not any(job.key for job in jobs):
                where = jobs[0].row.where
                raise InputError(f"{where}: {name} is only ever piped for a stream that is off. Delete the row.")
            for job in jobs:
                assignment[job.period][job.place] = name
            if area := _typed_area(jobs):
                areas[name] = area
            if number := _typed_shells(jobs):
                shells[name] = number
        return assignment, areas, shells

    def _obstacle(self, label: str, job: _Job) -> str | None:
        served = self._devices[label]
        if job.period in served:
            return f"already serves {served[job.period].row.unit.match} in that period"
        if label in self._existing:
            return None
        for other in served.values():
            if other.key and job.key and (obstacle := sharing_obstacle(other.key, job.key)):
                return obstacle
        if not self._timesharing and any(other.row.unit.match != job.row.unit.match for other in served.values()):
            return "serves another match and timesharing is off"
        return None

    def _suits(self, label: str, job: _Job) -> bool:
        """Say whether a job may go to a device that its row does not name, within its typed size and every limit."""
        jobs = list(self._devices[label].values())
        if not jobs or label in self._existing or self._obstacle(label, job):
            return False
        area, shells = _typed_area(jobs), _typed_shells(jobs)
        if job.row.area not in (None, area) or job.row.shells not in (None, shells):
            return False
        if self._is_changeover_too_many(jobs, job):
            return False
        device = self._device([*jobs, job])
        if not (device and (unit := device.units[job.period])):
            return True
        return all(check.is_kept for check in (*device_checks(device), correction_check(self._case.settings, unit)))

    def _may_buy_another(self) -> bool:
        settings = self._case.settings
        in_use = {label for label, served in self._devices.items() if served}
        new = len(in_use - self._existing.keys())
        counts = ((len(in_use), settings.max_devices), (new, settings.max_new_devices), (new, settings.max_changes))
        return all(most is None or number < most for number, most in counts)

    def _is_changeover_too_many(self, jobs: Sequence[_Job], job: _Job) -> bool:
        most = self._case.settings.max_changeovers
        if most is None or any(other.row.unit.match == job.row.unit.match for other in jobs):
            return False
        matches = [{other.row.unit.match for other in served.values()} for served in self._devices.values()]
        return sum(len(own) - 1 for own in matches if own) >= most

    def _added_cost(self, label: str, job: _Job) -> float:
        jobs = list(self._devices.get(label, {}).values())
        before, after = self._device(jobs), self._device([*jobs, job])
        return (after.investment if after else 0.0) - (before.investment if before else 0.0)

    def _device(self, jobs: Sequence[_Job]) -> Device | None:
        """Make the new device that these jobs would need, or None if none of them has both of its fluids."""
        if not any(job.key for job in jobs):
            return None
        by_period = {job.period: job for job in jobs}
        served = [by_period.get(p) for p in range(len(self._case.periods))]
        units, piping = [job.unit if job else None for job in served], [job.row.unit if job else None for job in served]
        return size_device(self._case, "", units, piping, area=_typed_area(jobs), shells=_typed_shells(jobs))


def _typed_area(jobs: Iterable[_Job]) -> float | None:
    return next((job.row.area for job in jobs if job.row.area), None)


def _typed_shells(jobs: Iterable[_Job]) -> int | None:
    return next((job.row.shells for job in jobs if job.row.shells), None)
