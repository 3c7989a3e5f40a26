"""The marks and the limits of a case workbook."""

FORMAT = 1
FORMAT_PROPERTY = "gamshen format"
# Only a result has these two.
METHOD_PROPERTY = "gamshen method"
TIMESHARING_PROPERTY = "gamshen timesharing"
GUIDE = "Guide"  # the sheet on which a template explains itself

MAX_STREAMS = 300  # in one period
MAX_UTILITIES = 50  # in one period
MAX_PERIODS = 60
MAX_STAGES = 300
MAX_UNPACKED_BYTES = 200_000_000
MAX_ROWS = 25_000  # filled rows on one input sheet
MAX_CELLS = 400_000  # filled cells on one input sheet
