"""The rows of the kernels' tables.

Each class only declares the fields of a numpy record. The kernels read them as attributes, and Python code by name, as
in `rules["periods"]`. All costs are annual, and a whole number stands in for a yes or a no.
"""

from typing import Any

import numpy as np


class Record:
    @classmethod
    def dtype(cls) -> np.dtype:
        return np.dtype([(name, "f8" if kind is float else "i8") for name, kind in cls.__annotations__.items()], True)

    def __getitem__(self, name: str) -> Any: ...

    def __setitem__(self, name: str, value: Any) -> None: ...


class Rules(Record):
    """The constants of one problem."""

    log_min_unit: float  # the least area of a unit, under the paper's method
    log_min_device: float
    log_max_area: float  # these two are of the area needed, so they leave room for the margin
    log_margin: float
    log_max_shell: float
    least_correction: float  # of a new device
    min_fraction: float  # of a stream, in a branch
    default_u: float
    changeover: float  # the cost of one
    move_cost: float
    unit_charge: float  # a nominal charge on every unit, so that useless ones go
    shortfall_charge: float
    excess_charge: float  # for each device over a limit on their count
    cost_scale: float  # about what a typical unit costs
    span: float  # the range of the streams' temperatures
    periods: int
    streams: int  # in each period, those that are off included
    width: int  # the nodes of each period: streams, then utilities, then the imaginary ones
    slots: int  # the most units in each period
    laws: int
    existing: int  # devices
    quotas: int
    budgets: int  # the last so many quotas are limits on the capital
    shelled: int  # whether any device may be shell and tube
    exact: int  # whether the mean difference is the exact one, and not Chen's
    paper: int  # whether the paper's superstructure holds
    twins: int  # whether one pair may have several units side by side
    series: int  # whether new units may be put in series on a branch
    tied: int  # whether some periods share their piping
    counted: int  # whether any count of devices is limited
    sharing: int  # see `layout`
    max_stage: int
    max_branches: int
    max_devices: int
    max_new: int
    max_changes: int
    max_changeovers: int
    max_shells: int
    max_rows: int  # of a region
    max_variables: int


class Knobs(Record):
    """What the annealing schedule sets between calls."""

    temperature: float
    sharpness: float  # of the soft maximum that sizes a device
    blend: float  # the share of a device's fixed cost that is paid by use
    toll: float  # what a move pays for each changeover over their limit; the true cost has `excess_charge` instead
    stiffness: float  # the penalty for breaking a limit by 1 K
    margin: float  # by which every limit is kept, in K
    tolerance: float  # the least gain that is worth another Newton step
    compound: float  # the chance that a move makes a further edit
    mirror: float  # the chance that it is repeated in every period
    widen: float  # the chance that its streams are optimised in every period
    reach: int  # the streams that are optimised after a move in one period
    wide_reach: int  # the same over all periods, after a move in several
    iterations: int
    in_step: int  # whether devices tend to keep their matches, so that moves keep the periods in step
    by_stage: int  # whether a device is barred from taking one pair in two stages


class Now(Record):
    """Counters, and results that one kernel leaves for another. Those named after a table count its rows in use."""

    work: float  # stands in for the clock: about one for each microsecond
    cost: float
    best_cost: float
    slot_temperature: float  # at the place that was picked last
    penalty: float  # of the region
    penalty_after: float  # as forecast for the Newton step
    smooth_change: float  # in the cost, as forecast for the Newton step
    inflated: float  # the gain that this forecast may miss
    convexity: float  # how much of the Hessian's concavity has been cancelled
    moves: int
    focus: int
    random: int  # the state of the random numbers
    plan_size: int
    best_unsaved: int  # whether the present state is the best so far, and not yet in `plan`
    touched_nodes: int
    touched_units: int
    touched_devices: int
    touched_quotas: int
    devices: int
    excess: int  # by how many the limits on counts of devices are passed
    overrun: int  # the same for changeovers
    changeovers: int  # counted only where they are limited
    rows: int
    row_gradients: int  # the part of `gradients` that the rows take up
    variables: int
    duty_variables: int  # these come first
    limits: int
    blocker: int  # the row whose duty the Newton step takes to nothing, or NONE
    truncated: int  # whether that step was cut short
    resized: int  # the device whose count of shells the move has set, or NONE


class Node(Record):
    """A stream or a utility in one period."""

    warm: float  # its highest temperature
    cool: float
    furthest: float  # the temperature that no branch may pass
    resistance: float  # 1 / F
    duty: float  # 0 for a utility, and for a stream that is off
    price: float  # of a kW, for the period's share of the year
    shift: float  # its least contribution to an approach
    drift: float  # adds to 1 / U
    residual: float  # the duty that its units do not yet cover
    kind: int
    side: int
    period: int
    piece: int  # its first; it has one more than `kinks`
    kinks: int
    flexible: int
    bounded: int  # whether `furthest` holds for its branches
    cap: int  # the quota on a utility's flow
    first: int  # its warmest end
    old_first: int
    touched: int
    parent: int  # the end whose unit closes its balance: see `region`


class Piece(Record):
    """A straight part of a fluid's curve, from x = `warm` down to `cool`: see `curves`."""

    warm: float
    cool: float
    temperature: float  # the true one at `warm`
    slope: float
    shift: float  # the contribution at `warm`
    shift_slope: float
    film: float  # 1 / h with the fouling, or 0 if there is no h
    drift: float


class Term(Record):
    """What holds for any unit between two nodes. Most pairs share theirs with many others."""

    approach: float  # negative unless it is typed
    crossing: float  # the cost of piping between zones
    law: int
    typed: int  # whether U is
    quota: int


class Law(Record):
    """A kind of device and its cost. Only units of one kind may share a device."""

    fixed: float
    coefficient: float  # on the area needed, so it includes the margin
    exponent: float
    added_fixed: float  # these two are those of enlarging
    added_coefficient: float
    shelled: int
    takes_fewest: int  # whether more shells are always cheaper, so that a device gets only those that it needs


class Quota(Record):
    """A limit on a total of flows or duties: scale * (total - bound) may not be negative. Number 0 stands for none.

    The total of a budget is the capital cost, plus `by_bill` times the cost of the utilities.
    """

    bound: float
    scale: float
    by_bill: float
    total: float
    change: float  # by the move at hand
    penalty: float
    old_penalty: float
    touched: int
    limit: int


class Unit(Record):
    """A match with a duty in one period. A slot that is free has no duty."""

    duty: float
    flow: float  # what its utility is paid for
    coefficient: float  # U
    drift: float
    approach: float
    typed_approach: float  # negative unless its pair or its device has one of its own
    price: float
    charge: float
    log_area: float  # what it needs in `rated_shells`
    log_plain: float  # the same if it were counter-current
    spread: float  # see `correction`
    skew: float
    area_price: float  # the variable cost of its area in one shell, for `merging`
    cost: float  # without its device
    penalty: float
    pushes: float  # how often this move has changed the duty
    law: int  # NONE if it is imaginary
    term: int
    cap: int
    kinked: int
    throttle: int  # its end on a flexible utility, or NONE
    period: int
    device: int
    touched: int
    row: int
    stage: int
    shells: int  # that it asks of its device: see `shell_counts`
    rated_shells: int


class End(Record):
    """One side of a unit, at its place on a node.

    A branch takes the share duty * weight / sum(duty * weight) of its stream, so equal weights mix isothermally.
    On a flexible utility, the weight is 1 over the share of its range that is used.
    """

    position: float
    lane: float
    order: float
    weight: float
    warm: float
    cool: float
    base_weight: float  # before the Newton step
    node: int
    next: int
    variable: int  # that of the log of its weight, or NONE
    bounded: int  # whether its outlet has a limit
    is_split: int


class Device(Record):
    """A piece of hardware. The fields from `log_today` on are those of an existing one."""

    cost: float  # smoothed by the knobs
    old_cost: float
    true_cost: float
    new_true_cost: float
    marginal: float  # d cost / d log area
    elasticity: float  # d log marginal / d log area
    log_area: float
    touched: int
    stale: int  # whether `cost` has to be worked out again
    changeovers: int  # its part of `Now.changeovers`
    log_today: float
    log_most: float
    coefficient: float  # its own U, or 0
    approach: float  # negative unless it has one of its own
    least_correction: float
    shells_today: int  # 0 if it is counter-current
    most_shells: int
    law: int
    movable: int
    free_changes: int  # the changeovers that it has today
    grows: int
    old_grows: int


class Demand(Record):
    """What some units ask of a device, as the two factors of its variable cost."""

    area: float
    shells: float
    law: int  # NONE if there is no unit


class Row(Record):
    """A unit of the region that is being optimised."""

    lean: float  # the slope and the curvature of its log mean difference: see `curves.log_area`
    bend: float
    warm_gap: float
    cool_gap: float
    base_duty: float  # before the Newton step
    duty_step: float
    duty_change: float
    share: float  # of its device's soft maximum
    concavity: float
    by_warm_gap: float  # these four are the Lagrangian's slope on the basis
    by_cool_gap: float
    by_hot_outlet: float
    by_cold_outlet: float
    unit: int
    variable: int
    first_limit: int
    cuts: int  # how many of its limits are approaches
    last_limit: int
    in_tree: int


class Limit(Record):
    """It holds where its slack, in K, is not negative. Its gradient is `scale` times the one at `gradient`."""

    slack: float
    scale: float
    multiplier: float
    linear: float  # the slack as forecast along the Newton step
    change: float
    share: float  # these three are those of a cut through a kinked unit: see `curves`
    by_hot: float
    by_cold: float
    gradient: int
    active: int


class PlanItem(Record):
    """A unit of a stored solution, between two nodes."""

    duty: float
    hot_position: float
    cold_position: float
    hot_lane: float
    cold_lane: float
    hot_order: float
    cold_order: float
    hot_weight: float
    cold_weight: float
    penalty: float
    hot: int
    cold: int
    device: int
    grows: int
    stage: int
    shells: int
