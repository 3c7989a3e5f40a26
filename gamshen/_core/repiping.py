"""Sparing the plant re-piping that buys nothing.

The merge pairs units with devices by size alone. Where a unit also fits a device that serves its streams in another
period, moving it there costs no area.
"""

from collections import Counter
from collections.abc import Hashable
from typing import NamedTuple

from .design import Design, build_design
from .exchanger import RatedUnit
from .hardware import sharing_key

# The weights of the work: each match of a device needs piping, and each of its fluids cleaning, which weighs less.
_PIPING, _CLEANING = 3, 1
# These keep very large designs quick: rounds of swaps, and a unit's partners for one, times the count of periods.
_MOST_ROUNDS, _REACH = 6, 900

# A match to pipe, or one side of it to clean. Its weight comes first.
_Task = tuple[int, str, str, int]


class _Job(NamedTuple):
    """What a device does in one period. `unit` is the unit's place in its network, or None if the device is idle."""

    unit: int | None = None
    area: float = 0.0
    tasks: frozenset[_Task] = frozenset()


def _job(place: int, unit: RatedUnit) -> _Job:
    hot, cold, stage = unit.match.hot, unit.match.cold, unit.match.stage
    tasks = {(_PIPING, hot, cold, stage), (_CLEANING, hot, "", 0), (_CLEANING, "", cold, 0)}
    return _Job(place, unit.area, frozenset(tasks))


class _Schedule:
    """One device's job in each period, and in how many periods it needs each task."""

    def __init__(self, jobs: list[_Job]) -> None:
        self.jobs = jobs
        self.tasks = Counter(task for job in jobs for task in job.tasks)

    def added_work(self, period: int, job: _Job) -> int:
        """Return how much more piping and cleaning the device would need with this job in place of its own."""
        work = 0
        for task in self.jobs[period].tasks ^ job.tasks:
            if task not in self.tasks:
                work += task[0]
            elif self.tasks[task] == 1 and task not in job.tasks:
                work -= task[0]
        return work

    def take(self, period: int, job: _Job) -> None:
        self.tasks.update(job.tasks)
        for task in self.jobs[period].tasks:
            self.tasks[task] -= 1
            if not self.tasks[task]:
                del self.tasks[task]
        self.jobs[period] = job


def _swap_if_less_work(large: _Schedule, small: _Schedule, period: int) -> bool:
    one, other = large.jobs[period], small.jobs[period]
    # Only a unit that has something in common with the other device can spare work there.
    if small.tasks.keys().isdisjoint(one.tasks) and large.tasks.keys().isdisjoint(other.tasks):
        return False
    if large.added_work(period, other) + small.added_work(period, one) >= 0:
        return False
    large.take(period, other)
    small.take(period, one)
    return True


def _swap_jobs(schedules: list[_Schedule], areas: list[float]) -> None:
    """Swap jobs between devices while that spares work. Devices come largest first, so a later one's jobs fit."""
    changed = set(range(len(schedules)))
    for _ in range(_MOST_ROUNDS):
        if not changed:
            return
        due, changed = changed, set()
        for m, large in enumerate(schedules):
            for period in range(len(large.jobs)):
                for n in range(m + 1, min(len(schedules), m + 1 + _REACH // len(large.jobs))):
                    if large.jobs[period].area > areas[n]:
                        break
                    if (m in due or n in due) and _swap_if_less_work(large, schedules[n], period):
                        due.update((m, n))
                        changed.update((m, n))


def with_less_repiping(design: Design) -> Design:
    """Return the same networks on devices that are no larger, with units swapped wherever that spares work."""
    devices = design.devices
    jobs = {id(unit): _job(n, unit) for network in design.networks for n, unit in enumerate(network.units)}
    schedules = [_Schedule([jobs[id(unit)] if unit else _Job() for unit in device.units]) for device in devices]
    groups: dict[Hashable, list[int]] = {}
    for n, device in enumerate(devices):
        unit = next(filter(None, device.units))
        groups.setdefault(sharing_key(design.case, unit.hot.fluid, unit.cold.fluid), []).append(n)
    for group in groups.values():
        _swap_jobs([schedules[n] for n in group], [devices[n].area for n in group])
    places = {(p, job.unit): n for n, schedule in enumerate(schedules) for p, job in enumerate(schedule.jobs)}
    assignment = [[places[p, n] for n in range(len(network.units))] for p, network in enumerate(design.networks)]
    spared = build_design(design.case, design.networks, design.method, assignment=assignment)
    # A unit that fits the area of another device may still need more shells than that has.
    if any(device.shells for device in devices) and not (spared.is_sound and spared.tac <= design.tac):
        return design
    return spared
