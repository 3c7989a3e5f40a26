"""Every row that the Settings sheet may have."""

from dataclasses import replace

from . import quantities as q
from .field import NOT_NEGATIVE, POSITIVE, Bounds, Field, Meaning
from .sizes import MAX_STAGES

TRANSFER = "(?:heattransfer|ht)?(?:coefficient|coeff|coef)"
OVERALL = f"(?:overall)?(?:htc|{TRANSFER})u?"
APPROACH = (
    "emat|dtmin(?:imum)?(?:emat)?|ematdtmin|min(?:imum)?dt|"
    "(?:exchanger)?min(?:imum)?(?:temp|temperature)?(?:approach|difference)(?:temp|temperature)?(?:emat|dtmin)?"
)
_AREA = "(?:exchanger|heattransfer|device)?area"
_MOST = "max(?:imum)?(?:numberof|noof)?"
_COUNT, _COUNT_OR_NONE = Bounds(least=1, is_whole=True), Bounds(least=0, is_whole=True)
_EXPONENT = Bounds(above=0, most=3)
_FORMULAS = (
    Meaning("Chen", "chen", "chens?(?:approximation|approx|1987)?"),
    Meaning("exact", "exact", "exact(?:lmtd|logmean)?|log(?:arithmic)?(?:mean)?|lmtd|rigorous"),
)
_PERMISSIONS = (
    Meaning("allowed", True, "allowed|yes|y|true|1|x|ok|on"),
    Meaning("forbidden", False, "forbidden|notallowed|no|n|false|0|off|never"),
)
_KIND = "(?:heat)?(?:exchangers?|hx|he)?"
_TYPES = (
    Meaning(
        "counter-current", "counter-current", f"(?:counter(?:current|flow)?|plate(?:(?:and)?frame)?|doublepipe){_KIND}"
    ),
    Meaning("shell and tube", "shell and tube", f"(?:shell(?:and|n)?tubes?|s(?:and)?t){_KIND}"),
)
EXCHANGER_TYPE = Field(
    "Exchanger type",
    ("(?:(?:heat)?exchanger|hx|device)type|typeof(?:heat)?exchangers?",),
    "counter-current (also plate or double pipe), or shell and tube.",
    default="counter-current",
    attribute="exchanger_type",
    format=3,
    meanings=_TYPES,
)
LAW = ("Fixed cost a", "Area coefficient b", "Area exponent c")


def law_labels(kind: str) -> list[str]:
    """Of a, b and c: for any device, or for one kind, such as `heater`."""
    return [f"{kind} {label}".strip().capitalize() for label in LAW]


def cost_law(kind: str) -> tuple[Field, ...]:
    prefix = f"{kind}s?" if kind else "(?:exchanger|hx)?"
    words = (
        "fixed(?:cost|charge)",
        "(?:area|cost|areacost)(?:coefficient|coeff|coef)",
        "(?:area|cost|areacost)?exponent",
    )
    a, b, c = ((f"{prefix}(?:(?:{own}){letter}?|(?:cost)?{letter})",) for letter, own in zip("abc", words, strict=True))
    law = (
        Field(
            LAW[0],
            (*a, f"{prefix}unitcosta?"),
            "A device costs a + b × area^c to buy.",
            q.COST,
            NOT_NEGATIVE,
            default="0",
        ),
        Field(LAW[1], b, "b in a + b × area^c, with the area in m2.", q.COST, NOT_NEGATIVE, is_required=True),
        Field(LAW[2], c, "c in a + b × area^c. Usually 0.6 to 1.", q.EXPONENT, _EXPONENT, is_required=True),
    )
    own = (
        replace(part, label=label, note=f"{label[-1]} for {kind}s.", default="as for exchangers", is_required=False)
        for part, label in zip(law, law_labels(kind), strict=True)
    )
    return tuple(own) if kind else law


def _setting(
    label: str, pattern: str, attribute: str, quantity: q.Quantity | None, bounds: Bounds, note: str, default: str = ""
) -> Field:
    return Field(label, (pattern,), note, quantity, bounds, default, attribute=attribute, is_required=not default)


# fmt: off
_FORMAT_1 = (
    Field("EMAT", (APPROACH, "tmin|hrat|(?:global|delta)dtmin"),
          "The least temperature difference in any exchanger. Above 0. Not needed if all have a dT contribution.",
          q.APPROACH, POSITIVE, attribute="emat", is_required=True),
    _setting("Annual factor", "(?:annual(?:i[sz]ation|i[sz]ing)?|annuity|capitalrecovery)factor(?:r|af)?|af|crf|r",
             "annual_factor", q.ANNUAL_FACTOR, NOT_NEGATIVE,
             "The share of the purchase cost that is charged each year. Or give Interest rate and Plant life."),
    *cost_law(""),
    _setting("Hours per year", "(?:annual|yearly)?(?:operating(?:hours|time)|hours)(?:(?:per|a)?(?:year|yr))?",
             "hours_per_year", q.HOURS, Bounds(above=0, most=8784),
             "Needed with a CO2 factor, or a price per unit of energy or mass.", "the sum of durations in hours"),
    _setting("Default U", f"(?:default|overall)?u(?:value|default)?|(?:default|overall)+(?:htc|{TRANSFER})u?",
             "default_u", q.COEFFICIENT, POSITIVE,
             "For pairs that have no other U and lack a film coefficient.", "none"),
    _setting("Minimum area", f"min(?:imum)?{_AREA}|a(?:rea)?min", "min_area", q.AREA, NOT_NEGATIVE,
             "Of every unit under method paper; of every device under joint.", "1 m2"),
    _setting("Maximum area", f"max(?:imum)?{_AREA}(?:ifany)?|a(?:rea)?max", "max_area", q.AREA, POSITIVE,
             "Of any one device.", "no limit"),
    Field("LMTD", ("lmtd(?:method|formula|approximation)?|logmean",), "Chen (the paper's approximation) or exact.",
          default="Chen", attribute="lmtd", meanings=_FORMULAS),
    _setting("Stages", "(?:numberof|noof)?stages|nok", "stages", q.RATIO, _COUNT._replace(most=MAX_STAGES),
             "Of the superstructure.", "the larger of the hot and cold stream counts; under joint, the search decides"),
    _setting("Changeover cost", "changeover(?:cost)?", "changeover_cost", q.COST, NOT_NEGATIVE,
             "Capital for the piping of each match that a device serves beyond its first.", "0"),
    *cost_law("heater"),
    *cost_law("cooler"),
    Field("Currency", ("currency",), "For costs that name none.", default="$", is_plain=False),
    Field("Temperature unit", ("temp(?:erature)?(?:units?|scale)",), "For temperatures that name none.",
          is_plain=False),
)
_FORMAT_2 = (
    _setting("Interest rate", "(?:annual)?(?:interest|discount)(?:rate)?i?|rateof(?:interest|return)", "interest_rate",
             q.INTEREST, NOT_NEGATIVE, "With Plant life, gives the annual factor by capital recovery.", "none"),
    _setting("Plant life", "(?:plant|project|equipment|service|economic)?life(?:time|span)?n?|numberofyears|"
             "(?:amorti[sz]ation|depreciation)(?:period|time)", "plant_life",
             q.LIFE, POSITIVE, "With Interest rate, in place of Annual factor.", "none"),
    _setting("CO2 price", "(?:co2e?|carbon|emissions?)(?:price|cost|tax)", "co2_price", q.CO2_PRICE, NOT_NEGATIVE,
             "Adds to the utility bill, by each utility's CO2 factor.", "0"),
    Field("Between zones", ("(?:matches)?(?:between|across)zones",), "Whether streams of two zones may meet.",
          default="allowed", attribute="between_zones", meanings=_PERMISSIONS),
    _setting("Zone crossing cost", "zonecrossing(?:cost)?", "zone_crossing_cost", q.COST, NOT_NEGATIVE,
             "Capital for each device and pair of streams that joins two zones.", "0"),
    _setting("Maximum branches", f"{_MOST}(?:split)?branches", "max_branches", q.RATIO, _COUNT,
             "Of any split. 1 forbids splits.", "no limit"),
    _setting("Maximum devices", f"{_MOST}(?:devices|exchangers|units)", "max_devices", q.RATIO, _COUNT,
             "With heaters, coolers, and existing devices that are in use.", "no limit"),
    _setting("Added area fixed cost", "addedareafixedcost|fixedcostofaddedarea", "added_area_fixed_cost", q.COST,
             NOT_NEGATIVE, "Enlarging an existing device costs this + b × (added area)^c.", "Fixed cost a"),
    _setting("Maximum added area", f"{_MOST}(?:added|additional)area", "max_added_area", q.PERCENTAGE, NOT_NEGATIVE,
             "Of each existing device.", "no limit"),
    _setting("Move cost", "(?:move|moving|relocation|repiping)cost", "move_cost", q.COST, NOT_NEGATIVE,
             "Capital for each existing device that is moved.", "none is moved"),
    _setting("Maximum new devices", f"{_MOST}new(?:devices|exchangers|units)", "max_new_devices", q.RATIO,
             _COUNT_OR_NONE, "In a retrofit.", "no limit"),
    _setting("Maximum changes", f"{_MOST}(?:changes|modifications)", "max_changes", q.RATIO, _COUNT_OR_NONE,
             "In a retrofit. A change is a new or a moved device.", "no limit"),
)
_FORMAT_3 = (
    EXCHANGER_TYPE,
    _setting("Minimum correction factor", "min(?:imum)?(?:(?:lmtd)?correction(?:factor)?(?:ft?)?|ft|ft?factor)|ftmin",
             "min_correction", q.RATIO, Bounds(above=0, most=1),
             "The least F of a new shell-and-tube device, in every period.", "0.8"),
    _setting("Maximum shells", f"{_MOST}shells(?:inseries)?", "max_shells", q.RATIO, _COUNT,
             "In series, in a device that is new or enlarged.", "no limit"),
    _setting("Maximum shell area", "max(?:imum)?(?:shellarea|area(?:per|of)(?:a|one)?shell)", "max_shell_area", q.AREA,
             POSITIVE, "Of each shell, in a device that is new or enlarged.", "no limit"),
    _setting("Area margin", "areamargin|overdesign(?:margin)?|oversurface|excessarea", "area_margin", q.SHARE,
             NOT_NEGATIVE, "A new device has this much more area than its hardest period needs.", "0"),
    _setting("Existing approach", "(?:min(?:imum)?)?existing(?:approach|emat|dtmin)", "existing_approach", q.APPROACH,
             POSITIVE, "The least approach in an existing device, in place of all others.", "as for a new device"),
    _setting("Minimum branch flow", "min(?:imum)?(?:branch|split)(?:flow|fraction|share)", "min_branch_flow", q.SHARE,
             Bounds(least=0, most=100), "No branch of a split carries less of its stream.", "0"),
    _setting("Maximum changeovers", f"{_MOST}changeovers", "max_changeovers", q.RATIO, _COUNT_OR_NONE,
             "A changeover is a match that a device serves beyond its first, or beyond today's.", "no limit"),
    _setting("Maximum investment", "max(?:imum)?(?:capital)?investment|(?:investment|capital)(?:limit|budget)",
             "max_investment", q.COST, NOT_NEGATIVE, "Of all that is bought, not annualised.", "no limit"),
    _setting("Maximum payback", "max(?:imum)?payback(?:time|period)?|paybacklimit", "max_payback", q.PAYBACK, POSITIVE,
             "The investment over the yearly saving in utilities. It needs an Existing sheet.", "no limit"),
    _setting("Heat pump efficiency", "heatpump(?:carnot)?efficiency", "heat_pump_efficiency", q.EFFICIENCY,
             Bounds(above=0, most=100), "As a share of Carnot's, for gamshen check --heat-pump.", "50"),
    _setting("Maximum lift", "max(?:imum)?(?:heatpump)?(?:temperature)?lift", "max_lift", q.APPROACH, POSITIVE,
             "From a heat pump's evaporator to its condenser.", "80 K"),
    _setting("Electricity price", "(?:electricity|power)(?:price|cost|tariff)", "electricity_price", q.POWER_PRICE,
             NOT_NEGATIVE, "Of a heat pump's work.", "the heat pump is placed by energy"),
)
# fmt: on
SETTING_FIELDS = (
    *_FORMAT_1,
    *(replace(field, format=2) for field in _FORMAT_2),
    *(replace(field, format=3) for field in _FORMAT_3),
)
