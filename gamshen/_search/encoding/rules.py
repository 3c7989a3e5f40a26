"""The rules of a problem that follow from its settings, and the sizes of the kernels' tables."""

import math

import numpy as np

from ..._core.case import Case, Method
from .. import tuning
from ..kernels.state import layout
from ..kernels.state.layout import UNLIMITED

_NO_AREA = -1e3  # as a log


def largest_area(case: Case, is_shelled: bool) -> float:
    """The most that a unit can need in a new device."""
    settings = case.settings
    in_shells = (settings.max_shells or tuning.MOST_SHELLS) * settings.max_shell_area if is_shelled else math.inf
    return min(settings.max_area, in_shells) / (1 + settings.area_margin)


def encode_rules(case: Case, method: Method, streams: int, is_shelled: bool, least_flux: float) -> np.ndarray:
    """`least_flux`, in kW/m2, is that of a typical unit at its least approach."""
    settings, periods, existing = case.settings, len(case.periods), len(case.existing)
    rules = np.zeros((), layout.RULES)
    rules["periods"], rules["streams"], rules["existing"] = periods, streams, existing
    rules["exact"], rules["paper"], rules["shelled"] = settings.lmtd == "exact", method == "paper", is_shelled
    rules["default_u"] = settings.default_u or 1
    rules["move_cost"] = settings.annual_factor * (settings.move_cost or 0.0)
    _set_sizes(rules, case, method)
    _set_counts(rules, case)

    largest = largest_area(case, is_shelled)
    rules["twins"] = method == "joint" and (largest < math.inf or existing > 0)
    duty = max(sum(stream.duty for stream in period.streams) for period in case.periods)
    extra_units = min(tuning.MOST_EXTRA_UNITS, math.ceil(duty / (least_flux * largest)))
    rules["slots"] = slots = 5 * streams + 24 + extra_units + existing
    stages_today = len({unit.stage for device in case.existing for unit in device.piping if unit})
    rules["max_stage"] = max(settings.stages or 12 + streams // 2 + extra_units + stages_today, stages_today)
    rules["max_rows"] = min(slots * periods, max(slots, 3 * tuning.MOST_VARIABLES))
    rules["max_variables"] = min(2 * slots * periods, tuning.MOST_VARIABLES)
    return rules


def _set_sizes(rules: np.ndarray, case: Case, method: Method) -> None:
    """The paper's method holds each unit to the Minimum area. Otherwise only each device is."""
    settings = case.settings
    rules["log_margin"] = log_margin = math.log1p(settings.area_margin)
    log_min_area = math.log(settings.min_area) - log_margin if settings.min_area > 0 else -math.inf
    rules["log_min_unit"] = log_min_area if method == "paper" else -math.inf
    rules["log_min_device"] = _NO_AREA if method == "paper" else max(log_min_area, _NO_AREA)
    rules["log_max_area"] = math.log(settings.max_area) - log_margin
    rules["log_max_shell"] = math.log(settings.max_shell_area)
    rules["least_correction"] = max(settings.min_correction, tuning.LEAST_CORRECTION)
    rules["max_shells"] = settings.max_shells or tuning.MOST_SHELLS


def _set_counts(rules: np.ndarray, case: Case) -> None:
    settings = case.settings
    counts = (settings.max_devices, settings.max_new_devices, settings.max_changes, settings.max_branches)
    devices, new, changes, branches = (UNLIMITED if count is None else count for count in counts)
    rules["max_devices"], rules["max_new"], rules["max_changes"] = devices, min(new, changes), changes
    rules["counted"] = min(devices, new, changes) < UNLIMITED
    # A limit of none is kept by the price of a changeover.
    rules["max_changeovers"] = (
        settings.max_changeovers if settings.max_changeovers and rules["periods"] > 1 else UNLIMITED
    )
    rules["min_fraction"] = least = settings.min_branch_flow
    rules["max_branches"] = min(branches, math.floor(1 / least + 1e-9)) if least else branches
