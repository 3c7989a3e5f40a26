"""How large a case may be."""

MAX_STREAMS = 300  # in one period
MAX_UTILITIES = 50  # in one period
MAX_PERIODS = 60
MAX_STAGES = 300
