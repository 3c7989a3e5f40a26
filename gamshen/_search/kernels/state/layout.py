"""The tables that the kernels work on.

A *node* is a stream or utility in one period. A unit has two *ends*, one on its hot node and one on its cold one.
Each stream keeps its ends in a list, from its warm extremity to its cool one, sorted by position. Ends at the same
position are a *group*: a split. In a group, ends with the same lane are in series on one branch, sorted by their order;
one with a lane of 0 is a branch by itself. There are no stage numbers until a result is stored. A *seat* is a device
in one period. In the kernels, n and m are nodes, u and v units, e and f ends, d a device and r a row.
"""

from typing import NamedTuple, Protocol, TypeVar

from .records import Demand, Device, End, Knobs, Law, Limit, Node, Now, Piece, PlanItem, Quota, Row, Rules, Term, Unit

NONE = -1
HOT, COLD = 0, 1
UNLIMITED = 2**40  # a count

# A shortfall is a dear, imaginary utility without area or temperature. It keeps every balance closed while the
# search looks for a feasible network; a result that still uses it is thrown away.
# A vent is the like, but free: it takes what a soft stream need not exchange. These four end each period's nodes: the
# hot and the cold vent, and then the two shortfalls.
PROCESS, UTILITY, SHORTFALL, VENT = range(4)
IMAGINARY = 4

# How units share devices: not at all, by one of the two ways in `merging`, or as the search assigns them.
ALONE, BY_SIZE, BY_TRADING, ASSIGNED = range(4)

# Position, lane and order.
Place = tuple[float, float, float]
# Under `paper`, heaters sit at minus this position and coolers at plus it, beyond every exchanger. Vents lie further.
OUTERMOST = 1e9
VENT_POSITION = 2e9
# The duty of a unit that is only there to be given a stage.
STANDBY = 1e-200
# In K. An approach of nothing would take an infinite area.
LEAST_APPROACH = 1e-3

# Each row has these gradients: duty; the *basis*, which is the two end differences and the two outlets; log area; in
# shells, -log F and its limit; the limits on its two branches' flows; and where a fluid has kinks, the approach at the
# two ends and at the tightest of those.
DUTY, WARM_GAP, COOL_GAP, OUTLET, LOG_AREA, CORRECTION, LEAST_F, BRANCH_FLOW, CUT = 0, 1, 2, 3, 5, 6, 7, 8, 10
BASIS, MOST_KINKS = 4, 3
GRADIENTS = CUT + 2 + MOST_KINKS
LIMITS_PER_ROW = 9 + MOST_KINKS
# A row's part of `shapes`: the slope of its log area on the basis; that with the kinks held fast; its curvature.
SLOPE, FIXED_SLOPE, BEND, SHAPE = 0, BASIS, 2 * BASIS, (2 + BASIS) * BASIS

RULES, NODE, PIECE, TERM, LAW = Rules.dtype(), Node.dtype(), Piece.dtype(), Term.dtype(), Law.dtype()
QUOTA, DEVICE, PLAN = Quota.dtype(), Device.dtype(), PlanItem.dtype()

Item = TypeVar("Item")


class Table(Protocol[Item]):
    """An array as the kernels use it: one item at a time."""

    def __getitem__(self, index: int, /) -> Item: ...

    def __setitem__(self, index: int, item: Item, /) -> None: ...


class Search(NamedTuple):
    """All the memory of one annealing chain. The `old_` tables hold the last accepted state."""

    rules: Rules
    knobs: Knobs
    now: Now
    nodes: Table[Node]
    coefficients: Table[float]  # U at hot node * width + the cold node's place in its period; 0 bars the pair
    pairs: Table[int]  # the number of its terms, at the same place
    terms: Table[Term]
    pieces: Table[Piece]
    laws: Table[Law]
    shell_factors: Table[float]  # N ** (1 - c), for each law and each N from 0 to the most
    homes: Table[PlanItem]  # today's piping of existing devices, by `seat_of`
    families: Table[int]  # for each period, the one whose piping it has
    quotas: Table[Quota]
    units: Table[Unit]
    old_units: Table[Unit]
    ends: Table[End]
    old_ends: Table[End]
    devices: Table[Device]
    seats: Table[int]  # the unit that a device serves in a period, by `seat_of`
    demands: Table[Demand]  # two for each device
    touched_nodes: Table[int]  # these four are the journal of the move at hand
    touched_units: Table[int]
    touched_devices: Table[int]
    touched_quotas: Table[int]
    queue: Table[int]  # for any kernel's own use
    rows: Table[Row]
    shapes: Table[float]
    limits: Table[Limit]
    gradients: Table[float]
    hessian: Table[float]
    factor: Table[float]  # the Hessian's working copy
    slope: Table[float]
    step: Table[float]
    scratch: Table[float]
    plan: Table[PlanItem]
    focus: Table[int]  # the streams where moves begin
    odds: Table[float]  # of each kind of edit, cumulative
