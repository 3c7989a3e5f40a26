"""Every sheet and its columns."""

from dataclasses import replace

from . import quantities as q
from .field import NOT_NEGATIVE, POSITIVE, YES_NO, Bounds, Field, Schema
from .settings import APPROACH, OVERALL, TRANSFER, cost_law


def _text(label: str, note: str, *spellings: str) -> Field:
    return Field(label, spellings, note)


def _required(field: Field) -> Field:
    return replace(field, is_required=True)


def _new(field: Field, attribute: str = "") -> Field:
    return replace(field, format=2, attribute=attribute)


def _read_only(field: Field) -> Field:
    return replace(field, is_plain=False)


def _flag(label: str, pattern: str, note: str, default: str = "no") -> Field:
    return Field(label, (pattern,), note, default=default, choices=YES_NO)


def _factor(label: str, pattern: str, quantity: q.Quantity, note: str, bounds: Bounds = POSITIVE) -> Field:
    """A figure from which one of the plain layout is worked out."""
    return Field(label, (pattern,), note, quantity, bounds, is_plain=False)


def _name(label: str, note: str, word: str, *others: str) -> Field:
    own = (word, f"(?:{word})?(?:name|nome|nombre)s?|nameof(?:{word})", f"(?:{word})?(?:id|tag|label|identifier)")
    vague = "description|service|fluid|bezeichnung|(?:stream|utility)(?:description|information|info)"
    return _required(_text(label, note, *own, *others, vague, "no|nr|number|index|sno|srno"))


_T = "(?:t|temp|temperature|temperatur|temperatura)"
_SYMBOL = "(?:t(?:in|out|sup|tar|[stio12]))?"
_SIDE = "(?:hot|cold)?(?:stream)?"


def _temperature(label: str, note: str, words: str, letters: str) -> Field:
    pattern = f"{_SIDE}(?:(?:{words})s?{_T}?{_SYMBOL}|{_T}(?:de)?(?:{words}){_SYMBOL}|t(?:{letters}))|t[hc](?:{words})"
    return Field(label, (pattern,), note, q.TEMPERATURE, is_required=True)


_T_IN = _temperature(
    "T in",
    "The temperature at which it is supplied.",
    "in|inlet|input|supply|sup|source|start|starting|initial|init|from|entry|entering|ein|eintritt|entrada|inicial",
    "s|i|1|0",
)
_T_OUT = _temperature(
    "T out",
    "The temperature that it has to reach.",
    "out|outlet|output|target|tar|targ|tgt|end|final|to|exit|leaving|return|destination|aus|austritt|ziel|saida|salida",
    "t|o|2|f",
)
_H = Field(
    "h",
    (f"{_SIDE}(?:h|(?:film)?htc|h?(?:film|convective|convection|individual)?{TRANSFER}(?:h|htc)?|α|alpha|hfilm)",),
    "Its film coefficient.",
    q.COEFFICIENT,
    POSITIVE,
    default="its pairs need a U",
)
_U = Field("U", (f"u(?:value)?|co|cou|{OVERALL}|overallu",), "", q.COEFFICIENT, POSITIVE, attribute="u")
_CONTRIBUTION = Field(
    "dT contribution",
    ("(?:dt(?:min)?|t|temp(?:erature)?|approach)?(?:contribution|contrib|contr|cont)|dtmin2|dt2|(?:temp|t|dt)shift",),
    "Its share of the least approach: a pair keeps the sum of its two.",
    q.CONTRIBUTION,
    NOT_NEGATIVE,
    default="half of EMAT",
    attribute="contribution",
    format=2,
)
_FOULING = Field(
    "Fouling",
    ("(?:fouling|dirt)(?:factor|resistance)?(?:rf)?|rf|rd|rfoul(?:ing)?",),
    "Adds to 1/h. A U that is typed is taken as fouled already.",
    q.FOULING,
    NOT_NEGATIVE,
    default="0",
    attribute="fouling",
    format=2,
)
_TYPE = Field(
    "Type",
    ("(?:stream|utility)?(?:type|typ|tipo)|hot(?:or)?cold|hc|horc", "kind|side|category|designation|nature"),
    "hot or cold. Needed only for a stream that stays at one temperature.",
    choices=("hot", "cold"),
)
_PERIOD = _text(
    "Period",
    "The period that the row is for, or all.",
    "(?:operating|operation|time)?periodo?s?(?:name|no|number|id)?",
    "(?:operating|operation)?(?:case|scenario|season|mode|campaign)(?:name|no)?",
    "date|month|quarter|year",
)
_ANY_PERIOD = replace(_PERIOD, spellings=_PERIOD.spellings[:2], default="every period")
_SPAN = "duration|(?:operating)?hours(?:(?:per|a)?(?:year|yr))?|months|days|weeks|(?:time|year)(?:share|fraction)"
_DUTY = Field(
    "Duty",
    (
        f"{_SIDE}(?:(?:heat|thermal)?(?:duty|load)q?|q|qdot|dh|h|heat(?:flow)?(?:rate)?q?|enthalpy(?:change|flow)?(?:dh)?)",
    ),
    "In place of F. Needed for a stream that condenses or boils at one temperature.",
    q.DUTY,
)
_ACTIVE = _read_only(
    _flag("Active", "active|included?|enabled?|inuse|inservice|onoff|running", "no turns the row off.", "yes")
)
_LATENT = "latent(?:heat)?|(?:heat|enthalpy)of(?:vapori[sz]|evapor|condens)ation|d?hvap|hfg|λ"
_LATENT_HEAT = _factor("Latent heat", _LATENT, q.LATENT_HEAT, "Of condensing or boiling, by mass.", NOT_NEGATIVE)
_CP = "(?:specific|spec|effective)heat(?:capacity)?(?:cp)?|(?:effective|average|avg|mean)?cp|heatcapacity(?:cp)?"
_SPECIFIC_HEAT = _factor("Specific heat", f"{_CP}|massheat(?:capacity)?(?:cp)?", q.SPECIFIC_HEAT, "By mass.")
_FLOW = "flow(?:rate)?"
_BARRED = "forbidden|forbid|prohibited|notallowed|banned"
_PARTNERS = _read_only(
    _text(
        "Forbidden matches",
        "The streams and utilities that it may not meet, with commas between them.",
        f"(?:{_BARRED}|excluded|restricted)(?:match(?:es)?|partners?|streams?|pairs?|with)?|"
        "(?:no|not|cannot|donot|mustnot)match(?:with)?|incompatible(?:with|streams)?",
    )
)
_OWN_LAW = tuple(_new(replace(field, is_required=False, default="the general one")) for field in cost_law(""))
_HOT = _required(
    _text("Hot", "A hot stream or utility.", "hot(?:stream|side|fluid)?(?:name|i)?|hot(?:stream)?(?:or)?utility")
)
_COLD = _required(
    _text("Cold", "A cold stream or utility.", "cold(?:stream|side|fluid)?(?:name|j)?|cold(?:stream)?(?:or)?utility")
)
_MATCH = _read_only(_text("Match", "Both names in one cell, as H1-C2.", "match|pair"))
_STAGE = Field(
    "Stage",
    ("stage(?:no|number|k)?|k",),
    "The order: hot streams pass the stages upwards, and cold streams downwards.",
    q.RATIO,
    Bounds(least=0, most=1e6, is_whole=True),
    default="for a heater or a cooler, the end of its stream",
    is_required=True,
)
_AREA = Field("Area", ("(?:installed|existing|exchanger|heattransfer|surface)?area",), "Installed.", q.AREA, POSITIVE)
_BRANCHES = tuple(
    Field(
        f"{side} branch",
        (f"{side.lower()}(?:stream|side)?(?:branch|train)",),
        f"Units of one {side.lower()} stream with the same label are in series on one branch.",
        default="a branch by itself",
        format=2,
    )
    for side in ("Hot", "Cold")
)

STREAMS = Schema(
    "Streams",
    "(?:process)?streams?(?:data|table|list)?",
    "A row for each stream in each period. Rows of one name that join up are the segments of one stream.",
    (
        _PERIOD,
        _name(
            "Stream",
            "Its name.",
            "(?:process|hot|cold)?(?:streams?|strom|corrente|corriente)",
            "stream(?:no|nr|num|number)",
        ),
        _T_IN,
        _T_OUT,
        Field(
            "F",
            (
                f"{_SIDE}(?:f|cp|[mfw]x?cp|mdotcp|mc|(?:heat)?capacity(?:flow)?(?:rate)?(?:f|[mf]?cp)?|{_FLOW}|"
                f"{_FLOW}(?:heat)?capacity|cpflow|thermalcapacity(?:rate)?|cp(?:heat)?capacity{_FLOW})",
            ),
            "Mass flow times specific heat. 0 turns the stream off.",
            q.CAPACITY,
            is_required=True,
        ),
        _H,
        _DUTY,
        _TYPE,
        _new(
            _text(
                "Zone",
                "The part of the site that it is in. Names need be unique only within a zone.",
                "(?:process|plant)?zone(?:name)?",
                "subsystem|(?:plant|process)(?:area|section|unit)",
            ),
            "zone",
        ),
        _CONTRIBUTION,
        _FOULING,
        _new(_flag("Soft", "(?:is)?soft(?:target|stream)?", "yes if it may leave before it reaches T out.")),
        Field(
            "Must reach",
            ("mustreach|hardtarget",),
            "The temperature that a soft stream has to reach at least.",
            q.TEMPERATURE,
            default="its supply",
            format=2,
        ),
        _new(
            _flag("Dedicated", "(?:is)?dedicated", "yes if no other fluid may use its side of a device."), "dedicated"
        ),
        _factor(
            "Mass flow", f"mass(?:flow)?(?:rate)?m?|{_FLOW}m?|m|mdot|f|w", q.MASS_FLOW, "With a heat by mass.", Bounds()
        ),
        _factor(
            "Molar flow",
            f"mol(?:ar|e)?{_FLOW}|{_FLOW}|n|ndot|f",
            q.MOLAR_FLOW,
            "With a heat by mole, or a molar mass.",
            Bounds(),
        ),
        _factor(
            "Volume flow",
            f"vol(?:ume|umetric)?{_FLOW}|{_FLOW}|v|vdot|q|f",
            q.VOLUME_FLOW,
            "With a density, or a heat by volume.",
            Bounds(),
        ),
        _SPECIFIC_HEAT,
        _factor("Molar heat capacity", f"(?:molar)?(?:{_CP})", q.MOLAR_HEAT, "By mole."),
        _factor("Volumetric heat capacity", f"(?:volumetric)?(?:{_CP})", q.VOLUME_HEAT, "By volume."),
        _LATENT_HEAT,
        _factor("Molar latent heat", f"(?:molar)?(?:{_LATENT})", q.MOLAR_LATENT_HEAT, "By mole.", NOT_NEGATIVE),
        _factor("Density", "(?:mass)?density|rho|ρ", q.DENSITY, "Turns a volume flow into a mass flow."),
        _factor("Molar mass", "mol(?:ar|ecular)?(?:mass|weight|wt)", q.MOLAR_MASS, "Turns moles into mass."),
        _factor(
            "Enthalpy in",
            "(?:h|enthalpy)in(?:let)?|inletenthalpy",
            q.DUTY,
            "With Enthalpy out, in place of Duty.",
            Bounds(),
        ),
        _factor("Enthalpy out", "(?:h|enthalpy)out(?:let)?|outletenthalpy", q.DUTY, "With Enthalpy in.", Bounds()),
        _PARTNERS,
        _ACTIVE,
        _factor("Duration", f"(?:period)?(?:{_SPAN})", q.DURATION, "Of its period, in place of a Periods sheet."),
    ),
    (("T in", "T out"), ("Stream", "T in"), ("Stream", "T out"), ("Stream", "F")),
)
UTILITIES = Schema(
    "Utilities",
    "utilit(?:y|ies)(?:data|table|list|streams)?",
    "A row for each utility. A second row that names a period changes it there.",
    (
        _name("Utility", "Its name.", "(?:hot|cold)?utilit(?:y|ies)", "stream(?:name)?"),
        replace(
            _TYPE,
            note="hot, cold, or both: used at its Price, or raised for its Credit.",
            choices=("hot", "cold", "both"),
            is_required=True,
        ),
        _T_IN,
        replace(_T_OUT, note="The temperature at which it leaves a unit. For steam, the same as T in."),
        _H,
        Field(
            "Price",
            ("(?:utility|unit|energy|annual|specific|stream)?(?:price|cost|tariff)s?(?:index)?",),
            "Of what is bought. 0 if it is free.",
            q.PRICE,
            is_required=True,
        ),
        Field(
            "Price unit",
            ("(?:price|cost)(?:units?|basis)|unitof(?:price|cost)", "units?|basis|uom"),
            "Any one currency, per kW and year or per unit of energy.",
            choices=("$/(kW yr)", "$/kWh", "$/MWh", "$/GJ", "$/MMBtu", "€/(kW yr)", "€/kWh", "€/MWh", "€/GJ"),
            is_required=True,
        ),
        _ANY_PERIOD,
        Field(
            "Credit",
            ("(?:generation|raising|export)?credit|(?:export|selling)price",),
            "What a utility of Type both earns when it is raised, in the unit of its Price.",
            q.PRICE,
            default="0",
            format=2,
        ),
        Field(
            "Maximum duty",
            (
                "max(?:imum)?(?:available)?(?:heat)?(?:duty|load|flow|available|capacity|supply)|qmax|availab(?:le|ility)(?:duty)?|(?:duty)?limit|capacity",
            ),
            "In each period, over all its units, and for each direction.",
            q.DUTY,
            NOT_NEGATIVE,
            default="no limit",
            attribute="max_duty",
            format=2,
        ),
        _new(
            _flag(
                "Flexible outlet",
                "(?:flexible|variable|free)(?:outlet|return|tout)?",
                "yes if a unit may use only part of the range from T in to T out, at a larger flow.",
            ),
            "flexible",
        ),
        _CONTRIBUTION,
        _FOULING,
        replace(
            _U,
            spellings=(f"u(?:value)?|overallu|overall(?:htc|{TRANSFER})u?",),
            note="Of all its units, unless Matches gives one.",
            default="from h",
            format=2,
        ),
        Field(
            "Efficiency",
            ("(?:thermal|boiler|furnace)?efficiency|eff|eta|η",),
            "What is bought is the duty over this.",
            q.EFFICIENCY,
            POSITIVE,
            default="100",
            attribute="efficiency",
            format=2,
        ),
        Field(
            "CO2 factor",
            ("(?:co2e?|carbon|ghg)(?:emissions?)?(?:factor|intensity)?|emissions?(?:factor)?",),
            "For what is bought.",
            q.EMISSION,
            NOT_NEGATIVE,
            default="not counted",
            attribute="co2",
            format=2,
        ),
        *_OWN_LAW,
        _factor("T", _T, q.TEMPERATURE, "In place of T in and T out, where they are the same.", Bounds()),
        _LATENT_HEAT,
        _SPECIFIC_HEAT,
        _read_only(_text("Currency", "Of its price.", "currency")),
        _PARTNERS,
        _ACTIVE,
    ),
    (("Utility", "T in"), ("Utility", "Price"), ("T in", "Price")),
)
SETTINGS = Schema(
    "Settings",
    "(?:general|design)?(?:settings?|parameters?|options|config(?:uration)?)",
    "What holds in every period.",
    (
        _required(
            _text(
                "Setting", "Its name.", "(?:settings?|parameters?|options?)(?:name)?", "name|item|key|variable|quantity"
            )
        ),
        _required(_text("Value", "Blank for its default.", "values?")),
        _read_only(_text("Unit", "If it is not in the name.", "units?|uom")),
    ),
    (("Setting", "Value"),),
)
PERIODS = Schema(
    "Periods",
    "(?:operating)?periods?(?:data|table|durations?)?|durations?",
    "How long each period lasts. Without the sheet, they last equally long.",
    (
        _required(
            _text("Period", "Its name.", _PERIOD.spellings[0], f"{_PERIOD.spellings[1]}|name", _PERIOD.spellings[2])
        ),
        Field(
            "Duration",
            (
                f"(?:period|relative)?(?:{_SPAN})(?:ofperiod)?",
                "(?:share|fraction|percent|percentage)(?:of(?:the)?(?:year|time))?|weight|(?:run|campaign|period)?length|"
                "(?:operating|run|running)?time|run(?:ning)?hours|dop|of(?:the)?(?:year|time)|probability",
            ),
            "In hours, days, months or %, or as plain numbers in proportion.",
            q.DURATION,
            is_required=True,
        ),
        _read_only(_text("Unit", "Of the duration.", "(?:duration)?units?")),
    ),
    (("Period", "Duration"),),
)
MATCHES = Schema(
    "Matches",
    "(?:forbidden|prohibited)?match(?:es)?(?:data|table)?|forbidden(?:pairs)?|uvalues",
    "What holds for a pair, in every period.",
    (
        _HOT,
        _COLD,
        replace(_U, note="Of this pair.", default="the utility's U, else from h, else Default U"),
        _flag("Allowed", "(?:is|match)?(?:allowed|allow|permitted)", "no forbids the pair.", "yes"),
        Field(
            "Minimum approach",
            (f"{APPROACH}|approach",),
            "Of this pair.",
            q.APPROACH,
            POSITIVE,
            default="the sum of the two contributions",
            attribute="approach",
            format=2,
        ),
        Field(
            "Minimum duty",
            ("(?:min(?:imum)?|least|required)(?:heat)?(?:duty|load)|qmin",),
            "Over all of the pair's units, in each period that has both.",
            q.DUTY,
            NOT_NEGATIVE,
            default="0",
            attribute="min_duty",
            format=2,
        ),
        *_OWN_LAW,
        _MATCH,
        _read_only(_flag("Forbidden", f"(?:is|match)?(?:{_BARRED})", "yes forbids the pair.")),
        _read_only(_text("Period", "Must be blank.", _PERIOD.spellings[0])),
    ),
    (("Hot", "Cold"), ("Match", "U"), ("Match", "Allowed"), ("Match", "Forbidden")),
)
EXISTING = Schema(
    "Existing",
    "(?:existing|installed)(?:devices|exchangers|heatexchangers|hardware|equipment|network|hen|units)?",
    "The devices that are installed today. With it, gamshen solve designs a retrofit.",
    (
        _name("Device", "Its name.", "device|(?:heat)?exchanger|hx|equipment", "unit"),
        _required(_AREA),
        _HOT,
        _COLD,
        _STAGE,
        *_BRANCHES,
        replace(_U, note="Its own, which holds unless it is moved.", default="as for a new device"),
        _flag("Locked", "(?:is)?locked|lock", "yes if it may be neither moved nor enlarged."),
        replace(_ANY_PERIOD, note="A timeshared device has a row for each period, with one area."),
        _MATCH,
    ),
    (("Device", "Area", "Hot"), ("Hot", "Cold", "Area"), ("Device", "Area", "Match")),
    format=2,
)
UNCERTAINTY = Schema(
    "Uncertainty",
    "uncertaint(?:y|ies)|deviations?|disturbances?",
    "How far the streams' figures are expected to drift, for gamshen flex.",
    (
        _required(_text("Stream", "Its name.", "stream(?:name)?")),
        Field(
            "Figure",
            ("figure|parameter|variable|quantity",),
            "T in, F or h.",
            choices=("T in", "F", "h"),
            is_required=True,
        ),
        *(
            Field(
                label,
                (f"(?:deviation)?(?:{words})(?:deviation)?",),
                f"How far it may {way}: in the figure's own unit or, except for T in, as 10 %.",
                q.DEVIATION,
                default="0",
                is_required=True,
            )
            for label, words, way in (
                ("Down", "down|minus|decrease|below", "fall"),
                ("Up", "up|plus|increase|above", "rise"),
            )
        ),
        _ANY_PERIOD,
    ),
    (("Stream", "Figure"), ("Stream", "Down", "Up")),
    format=2,
)
NETWORK = Schema(
    "Network",
    "(?:heatexchanger)?network|hen",
    "A design for gamshen rate: a row for each unit in each period.",
    (
        _PERIOD,
        _HOT,
        _COLD,
        _STAGE,
        replace(_DUTY, note="0, with a Device, puts it on standby.", is_required=True),
        *(
            Field(
                f"{side} fraction",
                (f"{word}(?:stream|side)?(?:split|fraction|splitfraction)|(?:fraction|split){word}|f{word[0]}",),
                f"The share of the {word} stream that is in this branch.",
                q.RATIO,
                Bounds(above=0, most=1 + 1e-9),
                default="1",
            )
            for side, word in (("Hot", "hot"), ("Cold", "cold"))
        ),
        _text("Device", "The hardware that it runs in.", "device(?:name)?"),
        replace(_AREA, default="what its units need"),
        *_BRANCHES,
        Field(
            "Utility span",
            ("utilityspan",),
            "The share of a flexible utility's range that is used.",
            q.RATIO,
            Bounds(above=0, most=1 + 1e-9),
            default="1",
            format=2,
        ),
        _new(_flag("Moved", "(?:is)?moved", "yes if this existing device is moved.")),
        _MATCH,
    ),
    (("Hot", "Cold", "Duty"), ("Hot", "Cold", "Stage"), ("Match", "Stage", "Duty")),
)
ALTERNATIVES = Schema(
    "Alternative networks",
    "alternativenetworks?",
    "The other designs of a result, for gamshen rate --alternative.",
    (
        Field(
            "Alternative",
            ("alternative",),
            "Its count of devices or, in a retrofit, of changes.",
            q.RATIO,
            is_required=True,
        ),
        *NETWORK.fields,
    ),
    (("Alternative", "Hot", "Cold"),),
)
SCHEMAS = (STREAMS, UTILITIES, SETTINGS, PERIODS, MATCHES, NETWORK, EXISTING, UNCERTAINTY, ALTERNATIVES)
