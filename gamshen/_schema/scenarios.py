"""The Scenarios sheet, whose rows change the case for `gamshen compare`."""

from dataclasses import replace

from .columns import required, text
from .field import Field, Schema

SCENARIOS = Schema(
    "Scenarios",
    "scenarios?|whatifs?",
    "What-if questions for gamshen compare: one change to the case on each row.",
    (
        required(text("Scenario", "Its name. Rows of one name are applied together.", "scenario(?:name)?|name")),
        Field(
            "Sheet",
            ("sheet(?:name)?|table",),
            "The sheet to change.",
            choices=("Streams", "Utilities", "Settings", "Periods", "Matches", "Existing", "Uncertainty"),
            is_required=True,
        ),
        required(text("Row", "A stream, utility, setting, period, device or pair (H1-C2); or * for all.", "rows?")),
        replace(required(text("Column", "Its header.", "column(?:name)?")), default="for a setting"),
        required(text("Value", "A number in that column's unit, a word, or a change such as +20%.", "(?:new)?value")),
        Field("Period", ("periods?",), "For a stream or a utility: the period to change.", default="every period"),
    ),
    (("Sheet", "Row"), ("Sheet", "Value")),
    format=3,
)
