"""The tables that the kernels work on.

A *node* is a stream or utility in one period. Unit u has two *ends*: 2u on its hot node and 2u + 1 on its cold one.
Each stream keeps its ends in a list, from its warm extremity to its cool one, sorted by position. Ends at the same
position are a *group*: a split. In a group, ends with the same lane are in series on one branch, sorted by their order;
one with a lane of 0 is a branch by itself. There are no stage numbers until a result is stored.
"""

from typing import Any, NamedTuple

import numpy as np

NONE = -1
HOT, COLD = 0, 1

# A shortfall is a dear, imaginary utility without area or temperature. It keeps every balance closed while the
# search looks for a feasible network; a result that still uses it is thrown away.
# A vent is the like, but free: it takes what a soft stream need not exchange. These four end each period's nodes: the
# hot and the cold vent, and then the two shortfalls.
PROCESS, UTILITY, SHORTFALL, VENT = range(4)
IMAGINARY = 4

# How units share devices: not at all, by the paper's merge, or as the search assigns them.
ALONE, BY_SIZE, ASSIGNED = 0, 1, 2

# Position, lane and order.
Place = tuple[float, float, float]
# Under `paper`, heaters sit at minus this position and coolers at plus it, beyond every exchanger. Vents lie further.
OUTERMOST = 1e9
VENT_POSITION = 2e9
# The duty of a unit that is only there to be given a stage.
STANDBY = 1e-200
# In K. An approach of nothing would take an infinite area.
LEAST_APPROACH = 1e-3

# Each row has these gradients: duty; the *basis*, which is the two end differences and the two outlets; log area; and
# where a fluid has kinks, the approach at the two ends and at the tightest of those.
DUTY, WARM_GAP, COOL_GAP, OUTLET, LOG_AREA, CUT = 0, 1, 2, 3, 5, 6
BASIS, MOST_KINKS = 4, 3
GRADIENTS = CUT + 2 + MOST_KINKS
LIMITS_PER_ROW = 6 + MOST_KINKS
# A row's part of `shapes`: the slope of its log area on the basis; that with the kinks held fast; its curvature.
SLOPE, FIXED_SLOPE, BEND, SHAPE = 0, BASIS, 2 * BASIS, (2 + BASIS) * BASIS


def _record(floats: str, integers: str = "") -> np.dtype:
    return np.dtype([(n, "f8") for n in floats.split()] + [(n, "i8") for n in integers.split()], align=True)


# Constants of one problem. Costs are annual. `width` is the count of nodes a period: streams, then utilities.
# `fixed` leaves only today's piping; `twins` allows parallel units of one pair; `series` allows new units in series on
# a branch; `tied` says that some periods share their piping; and `counted`, that a count of devices is limited.
RULES = _record(
    "log_min_unit log_min_device log_max_area default_u changeover move_cost unit_charge shortfall_charge "
    "excess_charge cost_scale span",
    "periods streams width slots laws existing quotas exact paper fixed twins series tied counted sharing max_stage "
    "max_branches max_devices max_new max_changes max_rows max_variables",
)

# What the schedule sets between calls. With `by_stage`, a device takes no second stage of one pair.
KNOBS = _record(
    "temperature sharpness blend stiffness margin tolerance compound mirror widen", "reach iterations by_stage"
)

# Counters and intermediate results. `work` stands in for the clock: it counts about one for each microsecond.
NOW = _record(
    "work cost best_cost slot_temperature penalty penalty_after smooth_change inflated convexity",
    "moves focus random plan_size best_unsaved touched_nodes touched_units touched_devices touched_quotas devices "
    "excess rows row_gradients variables duty_variables limits blocker truncated",
)

# `warm` and `cool` are the extremities; `resistance` is 1 / F; `price` includes the period's share of the year.
# `shift` is its least contribution to an approach. It has one piece more than `kinks`. `cap` is a utility's quota.
NODE = _record(
    "warm cool resistance duty price shift drift residual",
    "kind side period piece kinks flexible cap first old_first touched parent",
)

# From x = `warm` down to `cool`; see `curves`. `film` is 1 / h with the fouling, or 0 if there is no h.
PIECE = _record("warm cool temperature slope shift shift_slope film drift")

# What pairs of nodes have in common. `approach` is negative unless it is typed; `typed` says that U is.
TERM = _record("approach crossing", "law typed quota")

# Only units with the same one may share a device. `added_fixed` is the fixed cost of enlarging.
LAW = _record("fixed coefficient exponent added_fixed")

# A limit on a total of flows or duties: scale * (total - bound) may not be negative. Number 0 stands for none.
QUOTA = _record("bound scale total change penalty old_penalty", "touched limit")

# A free slot has no duty. `flow` is what its utility is paid for. `cost` leaves out the device; `pushes` counts how
# often this move changed the duty. `throttle` is the end on a flexible utility, if it has one.
UNIT = _record(
    "duty flow coefficient drift approach price charge log_area cost penalty pushes",
    "law term cap kinked throttle period device touched row stage",
)

# A branch takes the share duty * weight / sum(duty * weight) of its stream, so equal weights mix isothermally.
# On a flexible utility, the weight is 1 over the share of its range that is used.
END = _record("position lane order weight warm cool base_weight", "node next variable bounded")

# `cost` is smoothed by the knobs, `true_cost` is not. `marginal` is d cost / d log area, and `elasticity` is
# d log marginal / d log area. From `log_today` and from `law` on, the fields are those of existing devices.
DEVICE = _record(
    "cost old_cost true_cost new_true_cost marginal elasticity log_area log_today log_most coefficient",
    "touched stale law movable free_changes grows old_grows",
)

# One for each unit of the region being optimised. `lean` and `bend` shape its mean difference. The four `by_` are the
# Lagrangian's slope on the basis.
ROW = _record(
    "lean bend warm_gap cool_gap base_duty duty_step duty_change share concavity "
    "by_warm_gap by_cool_gap by_hot_outlet by_cold_outlet",
    "unit variable first_limit cuts last_limit in_tree",
)

# A limit holds where its slack, in K, is not negative. Its gradient is `scale` times the one at `gradient`.
# One at a cut of a kinked unit has that cut's `share`, `by_hot` and `by_cold`.
LIMIT = _record("slack scale multiplier linear change share by_hot by_cold", "gradient active")

# A unit of a stored solution, between two nodes.
PLAN = _record(
    "duty hot_position cold_position hot_lane cold_lane hot_order cold_order hot_weight cold_weight penalty",
    "hot cold device grows stage",
)


class Search(NamedTuple):
    """All the memory of one annealing chain. The `old_` tables hold the last accepted state."""

    rules: Any
    knobs: Any
    now: Any
    nodes: Any
    coefficients: Any  # U at hot node * width + the cold node's place in its period; 0 bars the pair
    pairs: Any  # the number of its terms, at the same place
    terms: Any
    pieces: Any
    laws: Any
    homes: Any  # of existing devices, as plan items, at device * periods + period
    families: Any  # for each period, the one whose piping it has
    quotas: Any
    units: Any
    old_units: Any
    ends: Any
    old_ends: Any
    devices: Any
    seats: Any  # the unit at device * periods + period
    touched_nodes: Any
    touched_units: Any
    touched_devices: Any
    touched_quotas: Any
    queue: Any
    rows: Any
    shapes: Any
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
