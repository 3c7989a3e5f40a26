"""What a template says about itself."""

INTRODUCTION = (
    "Replace the example with your plant, sheet by sheet. Add or delete rows freely.",
    "Run  gamshen check FILE.xlsx  to see what was read, and the energy targets.",
    "Run  gamshen solve FILE.xlsx  to design the network. Add  --method joint  to design all the periods together.",
)

SHEETS = {
    "Streams": "One row for each stream in each period. Leave a stream out of a period in which it is off.",
    "Utilities": "Steam, hot oil, cooling water, refrigerants: as many as the plant has.",
    "Settings": "The least approach, the cost of exchangers, and limits. Shaded values are required.",
    "Periods": "How long each period lasts. Without this sheet, all last equally long.",
    "Matches": "Optional: a U for a particular pair, or a pair that must not meet.",
    "Network": "Optional, for  gamshen rate : a design of your own to cost and check. Every result has one to edit.",
}

UNITS = {
    "Temperature": "K, °C, °F. Results come in the unit of the streams.",
    "Heat flow": "W, kW, MW, kJ/h, kcal/h, Btu/h, MMBtu/h; F in any of these per K, °C or °F",
    "h and U": "kW/m2K, W/m2K, kcal/(h m2 °C), Btu/(h ft2 °F)",
    "Area": "m2, ft2",
    "Prices": "per kW yr, kWh, MWh, GJ or MMBtu, in any one currency",
    "Durations": "h, days, months, %, or plain numbers in proportion",
}

_FILM = "Film coefficient, fouling included. It may be blank if Matches or Default U gives the U of its pairs."

COLUMNS = {
    "Streams": {
        "Period": 'As named on the Periods sheet, or "all" for a stream that never changes.',
        "Stream": "Any name. Keep it the same in every period.",
        "T in": "Supply temperature. A stream is hot if it is cooled, and cold if it is heated.",
        "T out": "Target temperature. The same as T in for a stream that condenses or boils.",
        "F": "Heat capacity flow rate: mass flow times specific heat. 0 if the stream is off.",
        "h": _FILM,
        "Duty": "In place of F. Required for a stream that condenses or boils at one temperature.",
        "Type": "Needed only at one temperature: hot if it condenses, cold if it boils.",
    },
    "Utilities": {
        "Utility": "Any name that no stream has.",
        "Type": "A hot utility heats streams; a cold one cools them.",
        "T in": "Supply temperature.",
        "T out": "Return temperature. The same as T in for condensing steam.",
        "h": _FILM,
        "Price": "For the heat exchanged, in the unit beside it.",
        "Price unit": "Any one currency will do. A price per kWh, MWh or GJ needs Hours per year.",
        "Period": "Blank for every period. To change a price or temperature in one, add a row that names it.",
    },
    "Periods": {
        "Period": "As named on the Streams sheet.",
        "Duration": "Only the proportions count: hours, months or percent all do.",
    },
    "Matches": {
        "Hot": "A hot stream or hot utility.",
        "Cold": "A cold stream or cold utility.",
        "U": "Overall coefficient of this pair. It overrides the film coefficients.",
        "Allowed": '"no" forbids the pair. Pairs that are not listed are allowed.',
    },
}

REQUIRED_SETTINGS = ("EMAT", "Annual factor", "Area coefficient b", "Area exponent c")

SETTINGS = {
    "EMAT": "The least temperature difference at either end of any exchanger. Above 0.",
    "Annual factor": "The share of the purchase cost that is charged each year.",
    "Fixed cost a": "A device costs a + b × area^c to buy, with the area in m2. Blank: 0.",
    "Area coefficient b": "b in that law, in the currency of the prices.",
    "Area exponent c": "c in that law. Usually 0.6 to 1.",
    "Hours per year": "Operating hours. Required with a price per kWh, MWh or GJ.",
    "Default U": "For pairs that have no U on Matches and lack a film coefficient.",
    "Minimum area": "Of every unit under method paper; of every device under joint. Blank: 1 m2.",
    "Maximum area": "Of any one device. Blank: no limit.",
    "LMTD": "Chen (the approximation in the paper) or exact. Blank: Chen.",
    "Stages": "Blank: the larger of the hot and cold stream counts; under joint, the search decides.",
    "Changeover cost": "Capital for the piping of each match that a device serves beyond its first. Blank: 0.",
    **{
        f"{kind.capitalize()} {part}": f"{part[-1]} for {kind}s. Blank: as for exchangers."
        for kind in ("heater", "cooler")
        for part in ("fixed cost a", "area coefficient b", "area exponent c")
    },
}

# Settings that have a unit, as they are labelled while they have no value.
BLANK_LABELS = {"Default U": "Default U (kW/m2K)", "Maximum area": "Maximum area, if any (m2)"}
