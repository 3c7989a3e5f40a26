"""Every constant that steers the search, with its reason. Those that only absorb rounding stay where they are used.

Costs are in units of `Problem.step_cost` or of the cost scale, so that one set of constants serves every plant. *Work*
is the kernels' stand-in for the clock: about a microsecond of one core.
"""

# --- The effort of a whole search

# Default work for n streams in P periods is a * n**b * P, but at most the ceiling: (a, b, ceiling).
DEFAULT_WORK = {"paper": (3500.0, 2.6, 35e6), "joint": (15000.0, 2.4, 90e6)}
CEILING_RISES_FROM = 40  # streams; from there on the ceiling rises as the root of their count
PERSISTENCE = 10  # a search that has found no network at all goes on for this many times its work
WORK_A_SECOND = 8e5  # of one core, as assumed until the machine's speed is known
# The share of the effort that goes to each period alone, where moves are several times cheaper. It is raised to give
# each stream of each period the work below, but only to the last share where a mere merge of the periods will not do.
ALONE_SHARE, ALONE_WORK, MOST_ALONE_SHARE = 0.3, 5000, 0.5
# The least share for the mean period. From so many streams on, its pinch design takes the square of their count.
MEAN_SHARE, SLOW_DESIGN_FROM = 0.12, 60
# Where that work for each stream is over the first share of the effort, large periods start from the mean one. Where
# it is over the second, there is time for one search only.
HURRIED_SHARE, ONE_SEARCH_SHARE = 0.45, 4.0
# Where changeovers are priced or counted, these shares of what is left go in turn to the search with free ones (at
# least and at most), to the search with none, and to the first again if its design keeps the limit and is the cheaper.
FREE_SHARES, FIXED_SHARE, FREE_AGAIN_SHARE = (0.1, 0.35), 0.5, 0.6
UNBOUND_SHARE = 0.8  # for the first again at once, if changeovers cost nothing and their limit does not seem to bind
# In default efforts: all the alternatives of one kind together, and the design with no changeover.
ALTERNATIVES_WORK, FIXED_WORK = 1.5, 0.3
MOST_COUNTS = 12  # of changeovers, for which an alternative is sought
TRIAL_WORK, TRIAL_SECONDS = 2e6, 0.5  # the most for trying a case with one limit lifted
GRACE_SECONDS = 0.3  # after a time limit or Ctrl-C, in which runners-up are still polished

# --- Scouts and founders: the first members of a population

SCOUTING_SHARE, LONE_SCOUT_SHARE, FOUNDING_SHARE = 0.02, 0.8, 0.45  # of the work: each scout, a lone one, all founders
SCOUTING_TIME, FOUNDING_TIME = 0.15, 0.5  # the most of the time that is left
# Where new devices keep their matches and there is less work than this for each stream, one long run gains more than
# children do, and founders have this share.
SHORT_WORK, SHORT_FOUNDING_SHARE = 25000, 0.9
SCOUT_WORK = 6000  # for each stream: enough for a first design
# The count of founders is the root of the work for each stream, counted in units of this.
FOUNDER_WORK = 25000.0
# Where a stream's sub-network is typically under this share of the plant, the pool gains from many short founders.
SMALL_PARTS, POOLED_FOUNDER_WORK = 0.65, 900.0
MOST_FOUNDERS = 48
# Founders take turns to start from each period's best network, from a good one of each ("own"), from the plan that was
# given, from one period's network in all periods ("common"), and from utilities alone ("bare").
ORIGINS = ("best", "best", "own", "best", "given", "common", "own", "common", "own", "bare")
# Where devices keep their matches, the periods' own networks are too unlike. With a plan that is given, and without:
KEEPING_ORIGINS, COMMON_ORIGINS = ("given", "common", "given", "common", "own"), ("common", "common", "own")
# A new plant with no changeover starts from the network of its "mean" period; or from these, if that lacks streams.
PATCHY_ORIGINS = ("mean", "common", "mean", "own")
BARE_HEATS, FOUNDER_HEAT = (0.8, 1.05), 0.6  # a start from utilities alone has more to forget
# From so many streams on, a single period may start from a pinch design, which takes this work for each stream.
PINCH_DESIGN_FROM, PINCH_DESIGN_WORK = 25, 2500
CLEAR_LEAD = 0.02  # designed founders are less varied, so their scout has to beat the other by this share

# --- Children

GENERATION = 24  # children, over all populations
LEAST_RUN_WORK = 1000  # that a run is charged, so that runs which come to nothing still use up the effort
CHILD_WORK, CHILD_WORK_SPREAD = 1800, 2.5  # for each stream that it changes, and the factor either way
CHILD_HEATS = (0.1, 1.1)
REMEMBERED_HEATS = 6  # half the children have a heat like that of one of so many latest children that gained
PARENTS_EXPONENT = 1.5  # the count of parents falls with this power of the work that is left
# Once children have done this share of a founder's work in vain, a new founder takes the place of each so many of
# them, unless no more than the last share of the work is left.
PATIENCE, CHILDREN_FOR_A_FOUNDER, TOO_LATE_TO_FOUND = 0.7, 12, 0.25
# Where a child gets the part that it changes: it is only reheated, or left to the utilities ("ruin"), or taken from
# another member, from the search of a single period ("relative"), or from another period of the parent.
SOURCE_ODDS = {"reheat": 6.0, "ruin": 0.7, "member": 1.0, "relative": 1.0, "period": 0.5}
# Periods that are merged by size lend to each other freely, and are best changed one at a time.
MERGED_SOURCE_ODDS = SOURCE_ODDS | {"member": 2.0, "relative": 2.0}
MOST_CHANGED_STREAMS = 12
# The chance that a child changes one period alone, in each of the regimes of `COOLINGS`.
ONE_PERIOD = {"usual": 0.7, "merged": 0.93, "keeping": 0.2}
WHOLE_PERIOD, WHOLE_MERGED_PERIOD = 6.0, 10.0  # over the count of streams: the chance that it then changes them all
SAME_COST = 1e-3  # of the step cost: members nearer than this are taken as one network
MARKUP, MOST_MARKUPS = 10.0, 4  # on a shortfall that the best member still prefers

# --- The pool of sub-networks

POOLED_STREAMS = range(12, 121)  # smaller plants are one sub-network; for larger ones the integer program is too slow
HARVEST_WORK = 60  # for each stream, between two looks at a run's sub-networks
# For each stream, the work between two assemblies from the pool, and that of one; and the heat of the run that follows.
ASSEMBLY_EVERY, ASSEMBLY_WORK, ASSEMBLY_HEAT = 12000, 700, 0.5
# Where the mean period falls into small parts, founders are trials of those in all periods. They have this share of the
# work, with so much for each stream of each period, at this heat. Each takes parts of up to so many streams, the best
# first, after a random charge in step costs and a further one for each time that a part has been tried.
TRIALS_SHARE, PART_TRIAL_WORK, PART_TRIAL_HEAT = 0.6, 300, 0.55
LARGEST_TRIED_PART, PART_NOISE, PART_WEAR = 6, 0.7, 0.35
MOST_PARTS, MOST_BRANCHINGS = 250, 50  # these keep the integer program quick

# --- One annealing run

HOTTEST = 1.0  # the temperature at a heat of 1, in step costs
# The temperature at a heat of 0; the sharpness of a device's soft maximum at a heat of 1 and of 0; and the share of its
# fixed cost that is paid by use at a heat of 1. Where new devices keep their matches, a decision holds in all periods,
# so that the structure freezes sooner; and a softer maximum spares Newton steps.
COOLINGS = {"usual": (0.01, 8.0, 200.0, 0.5), "merged": (0.01, 3.0, 100.0, 0.5), "keeping": (0.04, 4.0, 80.0, 0.25)}
# The heat falls with this power of the work that is left, so a run stays longer where the structure can still change.
COOLING = 0.75
PERIOD_EXPONENT = 0.7  # a decision in one of several periods is worth less, so temperatures fall with their count
LEAST_STEPS = 6  # of temperature
STEP_WORK = 30_000  # at one temperature: little enough to notice a deadline or Ctrl-C

# --- Moves

EDIT_ODDS = {
    "insert": 3.7,
    "utility": 0.7,
    "remove": 1.5,
    "reposition": 1.5,
    "rewire": 2.0,
    "exchange": 2.0,
    "swap streams": 1.1,
    "divide": 0.4,
    "adopt": 1.0,
    "reseat": 1.5,
    "restore": 1.5,
    "grow": 3.0,
    "resize": 1.0,
}
# The chances that a move makes a further edit; and, over the count of periods, that it is repeated in every period
# or frees its streams in every period.
COMPOUND, MIRROR, WIDEN = 0.15, 0.05, 0.2
# The same two where devices keep their matches. That of repeating then holds whatever the count of periods.
KEEPING_MIRROR, KEEPING_WIDEN = 0.85, 0.8
CHANGING_MIRROR = 0.5  # in place of the first, where a device may change its match at a price
# The toll on a changeover over the limit starts at the step cost. After each temperature it rises if the chain is over
# the limit, and else falls. Under the late temperature it is so many times as high, so that a run ends within it.
TOLL_RISE, TOLL_FALL, LATE_TEMPERATURE, LATE_TOLL = 1.5, 0.85, 0.02, 10.0
PARTNER_TRIES = 8  # random draws for a stream that suits
KNOWN_DUTY_CHANCE = 0.6  # that a new unit takes the duty of one that is there, which may then go
RELUCTANCE = 0.3  # of an edited unit, to have its duty changed to close a balance
SPLIT_ODDS, SERIES_ODDS = 1.0, 1.0  # of joining a split, or one of its branches, against opening a place in series
UNLIKELY_ODDS = 0.05  # a place that looks too cold is still tried, because the move will change the temperatures
AT_THE_END = 0.9  # how often a utility that could finish a stream is put at its end
SHORTFALL_CHANCE, VENT_CHANCE = 0.02, 0.6  # that these are tried in place of a utility
HOME_CHANCE = 0.7  # that a new unit goes where an existing device of its pair belongs
GROWTH_CHANCE = 0.5  # that an existing device may grow for a new unit that is too large for it
# Each way to pass an open balance on scores a random number under 1, plus these. The highest is taken.
ONTO_UTILITY, CANCELS_ANOTHER, NEXT_TO_UTILITY, EMPTIES_UNIT = 0.6, 0.8, 0.3, 0.5
DEAD_END, NEW_UTILITY, NEW_EXCHANGER = -0.6, -0.1, 0.2
PUSHES_PER_STREAM = 6  # after which a balance is taken as one that cannot be closed
# The screen passes half of the moves at this overreach, and half at a bill of so many times the temperature.
FAIR_OVERREACH, FAIR_BILL, LONGEST_ODDS = 0.05, 40.0, 100.0

# --- Counts of shells

MOST_SHELLS = 40  # where the user sets no limit
LEAST_CORRECTION = 0.15  # of an existing device: a lower F adds less than a millionth to what it can exchange
MORE_SHELLS = 0.4  # the chance that a resizing adds a shell; the relaxation adds them too, but never takes one away
KEEP_SHELLS = 0.5  # the chance that a unit whose new temperatures need more shells gives way instead
# A unit that starts this share of its approach under it keeps its count, or if new gets a random one up to this.
BROKEN, BLIND_SHELLS = 0.1, 4
# In the slack of F: what the penalty leaves behind, and what a relaxation can mend with next to no loss.
SHELL_TOLERANCE, SLIGHT_SHELL_EXCESS = 1e-9, 0.01
SHELL_GAIN = 0.5  # the share of a further shell's first-order gain that is expected to come true
LEAST_TRADE = 1e-4  # of the cost scale: a smaller saving is not worth a trade of devices
SHELL_ITERATIONS = 6  # of a relaxation, after which it adds no more shells

# --- The relaxation

REACH = 8  # streams a period that are optimised after a move; the work grows with the cube of this
KEEPING_REACH = 3  # the same after a move in all periods, where devices keep their matches
ITERATIONS = 20
STIFFNESS = 1e8  # of the penalty, in cost scales for breaking a limit by the whole temperature span
TOLERANCE = 0.06  # of the annealing temperature: a smaller gain would not change what is accepted
OPTIMISM = 2.0  # a move is given up once this many times the forecast gain would not make it acceptable
BACKTRACKS, SHORTER = 5, 0.35  # of the line search
LONGEST_SPLIT_STEP = 1.0  # in the log of a weight, beyond which the quadratic model is poor
# Shares of the cost scale that give flat directions some curvature, such as those inside an oversized device.
DUTY_DAMPING, SPLIT_DAMPING = 1e-6, 1e-4
# A start is settled up to so many times, while that helps and its penalty is over this share of the step cost.
MOST_SETTLES, SLIGHT_PENALTY = 5, 0.1
MOST_VARIABLES = 400  # larger regions are not optimised in one piece
# With more units than this for each stream, nearly all are at Maximum area. Only so many variables are then free.
CROWDED_UNITS, CROWDED_VARIABLES = 5, 32

# --- The finish

POLISH_SHARPNESS = (3e2, 1e3, 3e3, 1e4, 3e4, 1e5)  # by steps, since Newton's method is lost on a sharp maximum
# In units: of a period that is settled in one piece, of a plan whose periods are polished together, and of one whose
# periods are at least tried in one piece.
LARGEST_SETTLED, LARGEST_JOINT_POLISH, LARGEST_IMPROVED = 100, 250, 2000
POLISH_GAIN, MOST_POLISHED = 5e-4, 3  # polishing gains up to this share, so a few runners-up within it are polished too
MOST_MENDS = 2  # of a plan that misses a limit by a hair

# --- Scales and charges

TYPICAL_APPROACH = 0.1  # a typical driving force, as a share of the temperature span; it only sets scales
UNIT_CHARGE = 5e-5  # of the cost scale: without a fixed cost, units that save next to nothing would pile up
# A shortfall costs this many times a generous estimate of what real heat costs, and a device too many far more.
SHORTFALL_MARKUP, EXCESS_MARKUP = 4.0, 1e6
BUDGET_SCALE = 10.0  # so many cost scales over a budget weigh as much as the whole span under an approach
LEAST_STEP_COST = 0.003  # of the cost scale, for a law under which a second unit costs nothing extra
MOST_EXTRA_UNITS = 600  # the room in the tables for the further units that a small Maximum area calls for
MOST_MERGED_LAWS = 8  # with more kinds of device, the tables for merging by size would be too large
ROOM = 0.02  # the share of its duty that a carried or loosened unit leaves to the utilities, so as to fit its limits
TRICKLE = 0.1  # the share of its smaller stream's duty with which each of today's exchangers starts

# --- The pinch design

TIGHT_SHARE = 0.25  # of the span: the range over which a network's approaches are close to their least
STRIDE = 0.1  # of the span: so much progress is worth as much as finishing a stream
WASTES = (3.0, 12.0)  # the worth of the heat that a bundle may waste, in step costs
MOST_BUNDLED = 10  # streams
STEPS_PER_STREAM = 12  # after which a design that crawls is given up
THRIFT = 20.0  # what using up slack weighs against getting on
SCORE_NOISE = 0.05  # in the log of a score, so that no two designs are alike
# A bundle under the first score is not worth its units. One over the second stops growing when that does not help.
WORTHLESS_SCORE, FAIR_SCORE = 0.01, 0.3

# --- The work that each step counts, in proportion to its time

MOVE_WORK, REGION_WORK = 1.0, 1.5  # for proposing a move, and for setting out to relax it
# Of one iteration: for each row, each row and variable, and each row and pair of variables.
ROW_WORK, SLOPE_WORK, CURVATURE_WORK = 0.35, 0.035, 3.5e-4
PRODUCT_WORK = 5e-4  # of a multiplication and an addition
SLICE_WORK = 0.15
SEAT_WORK, SWAP_WORK = 0.003, 0.006  # of looking at a device, and for each period of pricing it anew
TRADE_WORK = 0.005  # of weighing one trade of devices
STREAM_WORK = 0.02  # of one pass over a stream, when stages are numbered
