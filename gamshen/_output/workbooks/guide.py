"""What a template says about itself, beside the notes that each column and setting is declared with."""

from ..._schema.placeholders import Placeholder

EXAMPLE_STEP = "Replace the example with your plant, sheet by sheet. Add or delete rows freely."
PLACEHOLDER_STEP = "Replace the figures that are shaded orange with your own. The Placeholders sheet lists them."
REVIEW_STEP = "Look the sheets over, and change what you want to try."
STEPS = (
    "Run  gamshen check FILE.xlsx  to see what was read, and the energy targets.",
    "Run  gamshen solve FILE.xlsx  to design the network. Add  --method joint  to design all the periods together.",
)
RETROFIT_STEPS = (
    "Run  gamshen rate FILE.xlsx  to see how the devices on the Existing sheet are best run, and what that costs.",
    "Run  gamshen solve FILE.xlsx  to see what to add, enlarge or move.",
)
HINTS = {
    "Optional": "Columns with a pale header, sheets with a grey tab and unshaded settings may all stay blank.",
    "Your own table": "gamshen template NEW.xlsx --from streams.csv  builds a workbook like this round a stream table.",
}

UNITS = {
    "Temperature": "K, °C, °F. Results come in the unit of the streams.",
    "Heat flow": "W, kW, MW, kJ/h, kcal/h, Btu/h, MMBtu/h; F in any of these per K, °C or °F",
    "h and U": "kW/m2K, W/m2K, kcal/(h m2 °C), Btu/(h ft2 °F)",
    "Area": "m2, ft2",
    "Prices": "per kW yr, kWh, MWh, GJ, MMBtu or t, in any one currency",
    "Durations": "h, days, months, %, or plain numbers in proportion",
}

# A gap is left above each of these settings, which open a group.
SETTING_GROUPS = (
    "Hours per year",
    "Heater fixed cost a",
    "Interest rate",
    "Between zones",
    "Added area fixed cost",
    "Exchanger type",
    "Maximum changeovers",
    "Heat pump efficiency",
)

ABOUT_PLACEHOLDERS = (
    "Made up, and shaded orange. Type your own figure over the shaded cell; if it is right, delete its row here."
)
_BASES = {
    "Temperature unit": "The table named none. If this is wrong, change it in the headers of Streams.",
    "EMAT": "Usually 10 to 20 K, and 1 to 3 K in a cryogenic plant.",
    "Annual factor": "About 15 % interest over ten years.",
    "Hours per year": "A plant that runs round the clock.",
    "h": "About 0.1 for a gas, 0.5 for an oil, 1 to 5 for water, and 2 to 10 where a fluid condenses or boils.",
    "Price": "A rough figure in dollars, for heat or cold at this temperature.",
    "Yearly price": "Your figure, but its unit was not stated. If it is another, change Price unit.",
    "T in": "This utility was added, so that every stream can reach its target. Delete it if the site has none such.",
    "T out": "As for T in.",
}


def basis(placeholder: Placeholder) -> str:
    return _BASES.get(placeholder.figure, "A rough law in dollars, for installed shell-and-tube exchangers of steel.")
