"""How the model is solved, both from Python and in the plain GAMS program."""

from typing import NamedTuple

MODEL_NAME, EASIER_NAME, LEAN_NAME = "hen", "warm", "lean"

# The appendix starts the split fractions at 0, 0.1, ... 1.
SPLIT_STEPS = 10


class WarmUp(NamedTuple):
    """The values of warm_stages and so on: see `warm_up.warm_symbols`."""

    stages: int
    spread: float
    size: float
    linear: int


# No one warm-up suits every plant. Few stages and isothermal mixing are quick and sure, so they come first.
WARM_UPS = (
    WarmUp(stages=2, spread=0.0, size=0.3, linear=0),
    WarmUp(stages=3, spread=0.1, size=1.0, linear=1),
    WarmUp(stages=3, spread=0.0, size=0.5, linear=0),
    WarmUp(stages=4, spread=0.1, size=0.3, linear=0),
    WarmUp(stages=100, spread=0.0, size=0.1, linear=0),
)

# DICOPT's usual stopping rules assume a convex model. "stop 0" goes on for all the cycles.
DICOPT_OPTIONS = {"stop": 0, "maxcycles": 20}
# The easier model's best network comes early, so several short runs do better than a long one. Its master problems
# may be cut short, and the next can then come out better. DICOPT takes that for an error, unless epsmip allows it.
EASIER_OPTIONS = DICOPT_OPTIONS | {"maxcycles": 10, "epsmip": 1e9}
# "relaxed 0" begins with the binaries as they stand, not with the relaxed problem.
FROM_NETWORK = DICOPT_OPTIONS | {"relaxed": 0}
# The end of a warm-up only has to settle the duties and splits of the units that it has.
SETTLING = FROM_NETWORK | {"maxcycles": 1}
# A master problem of the easier model may take this share of its time. Its best solution so far will do.
MASTER_SHARE = 0.2

# The bounds keep every function defined. This is for solvers that step just outside them.
DOMAIN_ERRORS = 1000
