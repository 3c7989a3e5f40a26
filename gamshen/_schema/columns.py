"""The columns that several sheets have, and short ways to declare others."""

from dataclasses import replace

from . import quantities as q
from .field import NOT_NEGATIVE, POSITIVE, YES_NO, Bounds, Field
from .settings import APPROACH, OVERALL, TRANSFER, cost_law


def text(label: str, note: str, *spellings: str) -> Field:
    return Field(label, spellings, note)


def required(field: Field) -> Field:
    return replace(field, is_required=True)


def of_format_2(field: Field, attribute: str = "") -> Field:
    return replace(field, format=2, attribute=attribute)


def read_only(field: Field) -> Field:
    return replace(field, is_plain=False)


def flag(label: str, pattern: str, note: str, default: str = "no") -> Field:
    return Field(label, (pattern,), note, default=default, choices=YES_NO)


def factor(label: str, pattern: str, quantity: q.Quantity, bounds: Bounds = POSITIVE) -> Field:
    """A figure from which one of the plain layout is worked out. It is never written, so it needs no note."""
    return Field(label, (pattern,), "", quantity, bounds, is_plain=False)


def name(label: str, note: str, word: str, *others: str) -> Field:
    own = (
        word,
        f"(?:{word})?(?:name|nome|nombre)s?(?:hot|cold)?|nameof(?:{word})",
        f"(?:{word})?(?:id|tag|label|identifier)",
    )
    vague = "description|service|fluid|bezeichnung|flux|property|"
    vague += "(?:process)?(?:stream|utility)(?:description|info(?:rmation)?|\\w*andtype)"
    return required(text(label, note, *own, *others, vague, "no|nr|number|index|sno|srno"))


TEMPERATURE = "(?:t|temp|s?temperatur[ea]?)"
SIDE = "(?:hot|cold)?(?:stream)?"


def _temperature(label: str, note: str, words: str, vague: str, letters: str) -> Field:
    """With no word for temperature, a `vague` word may as well be about a time or a place."""
    symbol = f"(?:t(?:{words}|{letters}))?"
    named = f"(?:{words}|{vague})s?{TEMPERATURE}{symbol}|"
    named += f"(?:{words})s?{symbol}|{TEMPERATURE}(?:de)?(?:{words}){symbol}|t(?:{letters})"
    sure = f"{SIDE}(?:{named})(?:spec|hot|cold)?|t[hc](?:{words})|(?:temp|temperature)(?:{vague}){symbol}"
    return Field(label, (sure, f"{SIDE}t?(?:{vague}){symbol}"), note, q.TEMPERATURE, is_required=True)


T_IN = _temperature(
    "T in",
    "The temperature at which it is supplied.",
    "in|inlet|input|supply|sup|initial|init|entry|entering|ein|eintritt|entrada|entree|inicial",
    "source|start|starting|from",
    "s|i|1|0",
)
T_OUT = _temperature(
    "T out",
    "The temperature that it has to reach.",
    "out|outlet|output|target|tar|targ|tgt|final|exit|leaving|return|aus|austritt|ziel|saida|salida|sortie",
    "end|to|destination",
    "t|o|2|f",
)
FILM = Field(
    "h",
    (
        f"{SIDE}(?:h|hcoeff?|(?:film)?htc|h?(?:film|convective|convection|individual)?{TRANSFER}(?:h|htc)?|α|alpha|hfilm)",
    ),
    "Its film coefficient.",
    q.COEFFICIENT,
    POSITIVE,
    default="its pairs need a U",
    attribute="h",
)
OVERALL_U = Field("U", (f"u(?:value)?|co|cou|{OVERALL}|overallu",), "", q.COEFFICIENT, POSITIVE, attribute="u")
_SHARE = "(?:contribution|contrib|contr|cont)"
CONTRIBUTION = Field(
    "dT contribution",
    (f"(?:dt(?:min)?|t|temp(?:erature)?|approach){_SHARE}|dtmin2|dtshift", f"{_SHARE}|dt2"),
    "Its share of the least approach: a pair keeps the sum of its two.",
    q.CONTRIBUTION,
    NOT_NEGATIVE,
    default="half of EMAT",
    attribute="contribution",
    format=2,
)
WHOLE_APPROACH = replace(
    CONTRIBUTION,
    label="dTmin",
    spellings=(f"(?:stream|individual|local)?(?:{APPROACH}|(?:dt|temp|temperature)?approach(?:{TEMPERATURE}|dt)?)",),
    note="Its least approach to a fluid like itself: twice its contribution. One value for all is EMAT.",
    quantity=q.WHOLE_APPROACH,
    is_plain=False,
)
FOULING = Field(
    "Fouling",
    ("(?:fouling|dirt)(?:factor|resistance)?(?:rf)?|rf|rfoul(?:ing)?", "rd"),
    "Adds to 1/h. A U that is typed is taken as fouled already.",
    q.FOULING,
    NOT_NEGATIVE,
    default="0",
    attribute="fouling",
    format=2,
)
CLASS = Field(
    "Class",
    ("(?:service|fluid)?class",),
    "Any label, such as HP or food. One side of a device carries fluids of one class.",
    default="a class too",
    attribute="service_class",
    format=3,
    is_lasting=True,
)
COST_FACTOR = Field(
    "Cost factor",
    ("(?:material|exchanger)?costfactor",),
    "For its material and pressure. The larger of a unit's two multiplies a and b.",
    q.FACTOR,
    POSITIVE,
    default="1",
    attribute="cost_factor",
    format=3,
    is_lasting=True,
)
TYPE = Field(
    "Type",
    ("(?:stream|utility)?(?:type|typ|tipo)|hot(?:or)?cold|hc|horc", "kind|side|category|designation|nature"),
    "hot or cold. Needed only for a stream that stays at one temperature.",
    choices=("hot", "cold"),
)
PERIOD = text(
    "Period",
    "The period that the row is for, or all.",
    "(?:operating|operation|time)?periodo?s?(?:name|no|number|id)?",
    "(?:operating|operation)?(?:case|scenario|season|mode|campaign)(?:name|no)?",
    "date|month|quarter|year",
)
ANY_PERIOD = replace(PERIOD, spellings=PERIOD.spellings[:2], default="every period")
SPAN = "duration|(?:operating)?hours(?:(?:per|a)?(?:year|yr))?|months|days|weeks|(?:time|year)(?:share|fraction)"
DUTY = Field(
    "Duty",
    (
        f"{SIDE}(?:(?:heat|thermal)?(?:duty|load)q?|q|dh|h|heat(?:flow)?|enthalpy(?:change|flow)?)",
        f"{SIDE}(?:qdot|heat(?:flow|content)?(?:rate)?q?|enthalpy(?:change|flow)?dh)",
    ),
    "In place of F. Needed for a stream that condenses or boils at one temperature.",
    q.DUTY,
    later_from=1,
)
ACTIVE = read_only(
    flag("Active", "active|included?|enabled?|inuse|inservice|onoff|running", "no turns the row off.", "yes")
)
LATENT = "latent(?:heat)?|phasechange|(?:heat|enthalpy)of(?:vapori[sz]|evapor|condens)ation|d?hvap|hfg|λ"
LATENT_HEAT = factor("Latent heat", LATENT, q.LATENT_HEAT, NOT_NEGATIVE)
CP = "(?:specific|spec|effective)heat(?:capacity)?(?:cp)?|(?:effective|average|avg|mean)?cp|heatcapacity(?:cp)?"
SPECIFIC_HEAT = factor("Specific heat", f"{CP}|massheat(?:capacity)?(?:cp)?", q.SPECIFIC_HEAT)
FLOW = "flow(?:rate)?"
BARRED = "forbidden|forbid|prohibited|notallowed|banned"
_MEET = "(?:match(?:es|ed|ing)?|pair(?:s|ed|ings?)?|exchanges?(?:heat)?|meet|partners?|connections?)"
_WHOM = r"(?:with|to)?(?:hot|cold)?(?:streams?|partners?|match(?:es)?|list)?\d*"
PARTNERS = replace(
    text(
        "Forbidden matches",
        "The streams and utilities that it may not meet, with commas between them.",
        f"(?:{BARRED}|disallowed|incompatible)(?:to)?{_MEET}?{_WHOM}|(?:excluded?|restricted|avoid){_MEET}{_WHOM}|"
        f"(?:no|never|(?:can|do|does|must|may|should)?not?|cant|dont)(?:to|be|tobe)?{_MEET}{_WHOM}",
        f"(?:excluded?|exclusions?|restricted|restrictions?|avoid){_WHOM}",
    ),
    is_plain=False,
    format=2,
)
OWN_LAW = tuple(replace(field, is_required=False, default="the general one", format=2) for field in cost_law(""))
HOT = required(
    text("Hot", "A hot stream or utility.", "hot(?:stream|side|fluid)?(?:name|i)?|hot(?:stream)?(?:or)?utility")
)
COLD = required(
    text("Cold", "A cold stream or utility.", "cold(?:stream|side|fluid)?(?:name|j)?|cold(?:stream)?(?:or)?utility")
)
MATCH = read_only(text("Match", "Both names in one cell, as H1-C2.", "match|pair"))
STAGE = Field(
    "Stage",
    ("stage(?:no|number|k)?|k",),
    "The order: hot streams pass the stages upwards, and cold streams downwards.",
    q.RATIO,
    Bounds(least=0, most=1e6, is_whole=True),
    default="for a heater or a cooler, the end of its stream",
    is_required=True,
)
AREA = Field("Area", ("(?:installed|existing|exchanger|heattransfer|surface)?area",), "Installed.", q.AREA, POSITIVE)
BRANCHES = tuple(
    Field(
        f"{side} branch",
        (f"{side.lower()}(?:stream|side)?(?:branch|train)",),
        f"Units of one {side.lower()} stream with the same label are in series on one branch.",
        default="a branch by itself",
        format=2,
    )
    for side in ("Hot", "Cold")
)
