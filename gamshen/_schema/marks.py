"""How a workbook that gamshen wrote is marked: by its document properties, and by the names of two sheets."""

FORMAT = 3  # the latest that can be read
FORMAT_PROPERTY = "gamshen format"
# Only a result has these two.
METHOD_PROPERTY = "gamshen method"
TIMESHARING_PROPERTY = "gamshen timesharing"

GUIDE = "Guide"  # on which a template explains itself
PLACEHOLDERS = "Placeholders"  # which lists the figures that a template made up
