"""The tables that the kernels work on.

A *node* is a stream or utility in one period. Unit u has two *ends*: 2u on its hot node and 2u + 1 on its cold one.
Each stream keeps its ends in a list, from its warm extremity to its cool one, sorted by position. Ends at the same
position are a *group*: the parallel branches of a split. There are no stage numbers until a result is stored.
"""

from typing import Any, NamedTuple

import numpy as np

NONE = -1
HOT, COLD = 0, 1

# A shortfall is a dear, imaginary utility without area or temperature. It keeps every balance closed while the
# search looks for a feasible network; a result that still uses it is thrown away.
PROCESS, UTILITY, SHORTFALL = 0, 1, 2

# How units share devices: not at all, by the paper's merge, or as the search assigns them.
ALONE, BY_SIZE, ASSIGNED = 0, 1, 2

# Under `paper`, heaters sit at minus this position and coolers at plus it, beyond every exchanger.
OUTERMOST = 1e9

# Each row has these gradients: duty, the two end differences, log area, and the two branch outlets.
DUTY, WARM_GAP, COOL_GAP, LOG_AREA, OUTLET = 0, 1, 2, 3, 4
GRADIENTS = 6
LIMITS_PER_ROW = 6


def _record(floats: str, integers: str = "") -> np.dtype:
    return np.dtype([(n, "f8") for n in floats.split()] + [(n, "i8") for n in integers.split()], align=True)


# Constants of one problem. Costs are annual. `width` is the count of nodes a period: streams, then utilities.
RULES = _record(
    "emat log_min_unit log_min_device log_max_area changeover unit_charge shortfall_charge cost_scale span",
    "periods streams width slots exact paper sharing max_stage max_rows max_variables",
)

# What the schedule sets between calls.
KNOBS = _record("temperature sharpness blend stiffness margin tolerance compound mirror widen", "reach iterations")

# Counters and intermediate results. `work` stands in for the clock: it counts about one for each microsecond.
NOW = _record(
    "work cost best_cost slot_temperature penalty penalty_after smooth_change inflated convexity",
    "moves focus random plan_size best_unsaved touched_nodes touched_units touched_devices devices rows variables "
    "duty_variables limits blocker truncated",
)

# `warm` and `cool` are the extremities; `resistance` is 1 / F; `price` includes the period's share of the year.
NODE = _record("warm cool resistance duty price residual", "kind side period first old_first touched parent")

# The laws of exchangers, heaters and coolers. `alias` is the first of the three that equals this one.
LAW = _record("fixed coefficient exponent", "alias")

# A free slot has no duty. `cost` leaves out the device; `pushes` counts how often this move changed the duty.
UNIT = _record("duty coefficient price log_area cost penalty pushes", "law period device touched row stage")

# A branch takes the share duty * weight / sum(duty * weight) of its stream, so equal weights mix isothermally.
END = _record("position weight warm cool base_weight", "node next variable bounded")

# `cost` is smoothed by the knobs, `true_cost` is not. `marginal` is d cost / d log area.
DEVICE = _record("cost old_cost true_cost new_true_cost marginal log_area", "law touched stale")

# One for each unit of the region being optimised. `lean` and `bend` shape its mean difference.
ROW = _record(
    "lean bend warm_gap cool_gap base_duty duty_step duty_change marginal share concavity",
    "unit variable first_limit last_limit in_tree",
)

# A limit holds where its slack, in K, is not negative. Its gradient is `scale` times the one at `gradient`.
LIMIT = _record("slack base_slack scale multiplier linear change", "gradient active")

# A unit of a stored solution, between two nodes.
PLAN = _record("duty hot_position cold_position hot_weight cold_weight penalty", "hot cold device stage")


class Search(NamedTuple):
    """All the memory of one annealing chain. The `old_` tables hold the last accepted state."""

    rules: Any
    knobs: Any
    now: Any
    nodes: Any
    coefficients: Any  # U at hot node * width + the cold node's place in its period; 0 bars the pair
    laws: Any
    units: Any
    old_units: Any
    ends: Any
    old_ends: Any
    devices: Any
    seats: Any  # the unit at device * periods + period
    touched_nodes: Any
    touched_units: Any
    touched_devices: Any
    queue: Any
    rows: Any
    limits: Any
    gradients: Any
    hessian: Any
    factor: Any
    slope: Any
    step: Any
    scratch: Any
    plan: Any
    focus: Any  # the streams where moves begin
    odds: Any  # of each kind of move, cumulative
