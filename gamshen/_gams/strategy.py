"""How the model is solved, both from Python and in the plain GAMS program."""

MODEL_NAME = "hen"

# The appendix starts the split fractions at 0, 0.1, ... 1.
SPLIT_STEPS = 10

# DICOPT's usual stopping rules assume a convex model. "stop 0" goes on for all the cycles.
DICOPT_OPTIONS = {"stop": 0, "maxcycles": 20}

# The bounds keep every function defined. This is for solvers that step just outside them.
DOMAIN_ERRORS = 1000
