"""Piping as the kernels' places, and existing devices as their tables."""

import math
from collections.abc import Mapping, Sequence

import numpy as np

from ..._core.case import Case
from ..._core.network import Unit, places_by_fluid, stream_sections
from .. import tuning
from ..kernels.state import layout
from ..kernels.state.layout import NONE, PLAN, PROCESS
from .nodes import Key

SIDES = (("hot", True), ("cold", False))
_ROUNDING = 1e-9


def as_plan(units: Sequence[Unit], place: Mapping[Key, int], nodes: np.ndarray, *, lanes: bool) -> np.ndarray:
    """One period's units, on its nodes; NONE for a fluid that is not there. A split lies at its first stage.

    With `lanes`, every branch gets one, so that the search can put further units in series on it.
    """
    streams = int(np.count_nonzero(nodes["kind"] == PROCESS))
    plan, first_node = np.zeros(len(units), PLAN), len(nodes) * nodes["period"][0]
    plan["duty"], plan["stage"], plan["device"] = [u.duty for u in units], [u.stage for u in units], NONE
    plan["hot_weight"] = plan["cold_weight"] = 1.0
    for (name, is_hot), own in places_by_fluid(units).items():
        side, n = "hot" if is_hot else "cold", place.get(Key(name, is_hot), NONE)
        plan[side][own] = NONE if n == NONE else first_node + n
        if not NONE < n < streams:
            continue
        for section in stream_sections(units, own, is_hot):
            first = min(units[k].stage for branch in section for k in branch)
            for lane, branch in enumerate(section, start=1):
                stages, duty = plan["stage"][branch], plan["duty"][branch].sum()
                plan[f"{side}_position"][branch] = first if len(section) > 1 else stages
                if lanes or (len(branch) > 1 and len(section) > 1):
                    plan[f"{side}_lane"][branch], plan[f"{side}_order"][branch] = lane, stages
                if duty > 0 and len(section) > 1:
                    share = next(units[k].fraction(is_hot) for k in branch if units[k].duty > 0)
                    plan[f"{side}_weight"][branch] = share * sum(units[k].duty for b in section for k in b) / duty
    return plan


def encode_homes(case: Case, place: Mapping[Key, int], nodes: np.ndarray) -> np.ndarray:
    """By device and period, today's piping, with a duty of 1; `hot` is NONE where there is none.

    A retrofit may use a device on one of today's pairs in a period in which it idles today. That home has no duty.
    """
    homes = np.zeros((len(case.existing), len(case.periods)), PLAN)
    homes["hot"] = homes["cold"] = NONE
    if not case.existing:
        return homes
    for p, period in enumerate(case.periods):
        piped = {d: unit for d, device in enumerate(case.existing) if (unit := device.piping[p])}
        today = as_plan(list(piped.values()), place, nodes[p], lanes=True)
        today["duty"] = 1.0
        for (d, unit), home in zip(piped.items(), today, strict=True):
            if period.has_pair(unit.hot, unit.cold):
                homes[d, p] = home
        for d, device in enumerate(case.existing):
            others = [unit for unit in device.piping if unit and period.has_pair(unit.hot, unit.cold)]
            if d not in piped and others:
                homes[d, p] = as_plan(others[:1], place, nodes[p], lanes=False)[0]
                for side, _ in SIDES:
                    homes[f"{side}_position"][d, p] += 0.5 * (nodes["kind"].ravel()[homes[side][d, p]] == PROCESS)
    homes["device"] = np.arange(len(case.existing))[:, None]
    return homes


def encode_devices(case: Case, laws: Sequence[int]) -> np.ndarray:
    """The existing devices, given each one's law."""
    settings, devices = case.settings, np.zeros(len(case.existing), layout.DEVICE)
    for device, today, law in zip(devices, case.existing, laws, strict=True):
        is_free = not today.locked
        most = min(today.area * (1 + settings.max_added_area), settings.max_area) if is_free else 0.0
        if shells := case.shells_today(today):
            # No shell that is added is smaller than today's, so one that is at a limit of shells cannot grow at all.
            most_shells = settings.max_shells or tuning.MOST_SHELLS
            if shells > most_shells or today.area / shells > settings.max_shell_area:
                most = 0.0
            device["shells_today"] = shells
            device["most_shells"] = max(shells, int(min(most_shells, shells * most / today.area + _ROUNDING)))
        has_own_approach = settings.existing_approach is not None and not today.is_planned
        device["approach"] = settings.existing_approach if has_own_approach else -1.0
        device["least_correction"] = max(settings.min_correction * today.is_planned, tuning.LEAST_CORRECTION)
        device["log_today"], device["log_most"] = math.log(today.area), math.log(max(most, today.area))
        device["coefficient"], device["law"] = today.u or 0.0, law
        device["movable"] = is_free and settings.move_cost is not None
        device["free_changes"] = max(0, len({unit.match for unit in today.piping if unit}) - 1)
    return devices
