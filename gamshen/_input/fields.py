"""The tables of a case, and the names under which their sheets and columns are known.

Patterns are matched against a label in lower case, with only its letters and digits.
"""

import re
from dataclasses import dataclass
from functools import cached_property

from .schema import quantities as q
from .schema.quantities import Quantity


@dataclass(frozen=True, eq=False)
class Field:
    """A column or a setting, by its `label` in the plain layout. It holds text if it has no `quantity`.

    Of two text columns for one label, the one of lower `rank` is read: `Stream` before `Description`.
    """

    label: str
    pattern: str
    quantity: Quantity | None = None
    rank: int = 0

    @cached_property
    def regex(self) -> re.Pattern[str]:
        return re.compile(self.pattern)


@dataclass(frozen=True, eq=False)
class Schema:
    """A kind of table. A row is its header if it has all the labels of one of the `signatures`."""

    title: str
    sheet_names: str
    fields: tuple[Field, ...]
    signatures: tuple[tuple[str, ...], ...]
    columns: str


_T = "(?:t|temp|temperature)"
_SYMBOL = "(?:t(?:in|out|sup|tar|[stio12]))?"


def _temperature(label: str, words: str, letters: str) -> Field:
    return Field(label, f"(?:{words}){_T}?{_SYMBOL}|{_T}(?:{words}){_SYMBOL}|t(?:{letters})", q.TEMPERATURE)


_T_IN = _temperature("T in", "in|inlet|supply|sup|source|start|initial|from|entry", "s|i|1|0")
_T_OUT = _temperature("T out", "out|outlet|target|tar|targ|end|final|to|exit|return", "t|o|2|f")
_TRANSFER = "(?:heattransfer|ht)?(?:coefficient|coeff|coef)"
_H = Field(
    "h",
    f"h|(?:film)?htc|h?(?:film|convective|convection|individual)?{_TRANSFER}(?:h|htc)?|α|alpha|hfilm",
    q.COEFFICIENT,
)
_TYPE = (
    Field("Type", "(?:stream|utility)?type|hot(?:or)?cold|hc"),
    Field("Type", "kind|side|category", rank=1),
)
_PERIOD = (
    Field("Period", "(?:operating|operation|time)?periodo?s?(?:name|no|number|id)?"),
    Field("Period", "(?:operating|operation)?(?:case|scenario|season|mode|campaign)(?:name|no)?", rank=1),
)
_DATE = Field("Period", "date|month|quarter|year", rank=2)
_SPAN = "duration|(?:operating)?hours(?:(?:per|a)?(?:year|yr))?|months|days|weeks|(?:time|year)(?:share|fraction)"
_DUTY = Field("Duty", "(?:heat|thermal)?(?:duty|load)q?|q|dh|h|heat(?:flow)?|enthalpy(?:change|flow)?", q.DUTY)
_ACTIVE = Field("Active", "active|included?|enabled?|inuse|inservice|onoff|running")
_HOT = Field("Hot", "hot(?:stream|side|fluid)?(?:name|i)?|hot(?:stream)?(?:or)?utility")
_COLD = Field("Cold", "cold(?:stream|side|fluid)?(?:name|j)?|cold(?:stream)?(?:or)?utility")
_MATCH = Field("Match", "match|pair")


def _names(label: str, word: str, *others: str) -> tuple[Field, ...]:
    patterns = (word, f"(?:{word})?name", f"(?:{word})?(?:id|tag|label)", *others, "description|service|fluid|no|nr")
    return tuple(Field(label, pattern, rank=rank) for rank, pattern in enumerate(patterns))


STREAMS = Schema(
    "Streams",
    "(?:process)?streams?(?:data|table|list)?",
    (
        *_names("Stream", "(?:process|hot|cold)?streams?", "stream(?:no|nr|number)"),
        *_PERIOD,
        _DATE,
        _T_IN,
        _T_OUT,
        Field(
            "F",
            "f|cp|[mfw]x?cp|mdotcp|mc|(?:heat)?capacity(?:flow)?(?:rate)?(?:f|[mf]?cp)?|flow(?:rate)?|"
            "(?:flow|flowrate)heatcapacity|cpflow",
            q.CAPACITY,
        ),
        Field("Mass flow", "mass(?:flow)?(?:rate)?m?|flow(?:rate)?|m|mdot|f|w", q.MASS_FLOW),
        Field("Specific heat", "(?:specific|spec|mass)heat(?:capacity)?(?:cp)?|cp|heatcapacity", q.SPECIFIC_HEAT),
        Field("Latent heat", "latent(?:heat)?|(?:heat|enthalpy)ofvapori[sz]ation|d?hvap|λ", q.LATENT_HEAT),
        _H,
        _DUTY,
        *_TYPE,
        _ACTIVE,
        Field("Duration", f"(?:period)?(?:{_SPAN})", q.DURATION),
    ),
    (("T in", "T out"), ("Stream", "T in"), ("Stream", "T out"), ("Stream", "F")),
    "Stream, T in (K), T out (K) and F (kW/K)",
)
UTILITIES = Schema(
    "Utilities",
    "utilit(?:y|ies)(?:data|table|list|streams)?",
    (
        *_names("Utility", "(?:hot|cold)?utilit(?:y|ies)", "stream(?:name)?"),
        *_PERIOD,
        _T_IN,
        _T_OUT,
        Field("T", _T, q.TEMPERATURE),
        _H,
        Field("Price", "(?:utility|unit|energy|annual|specific)?(?:price|cost|tariff)", q.PRICE),
        Field("Price unit", "(?:price|cost)(?:units?|basis)|unitof(?:price|cost)"),
        Field("Price unit", "units?|basis|uom", rank=1),
        Field("Currency", "currency"),
        *_TYPE,
        _ACTIVE,
    ),
    (("Utility", "T in"), ("Utility", "Price"), ("T in", "Price")),
    "Utility, Type, T in (K), T out (K), Price and Price unit",
)
SETTINGS = Schema(
    "Settings",
    "(?:general|design)?(?:settings?|parameters?|options|config(?:uration)?)",
    (
        Field("Setting", "(?:settings?|parameters?|options?)(?:name)?"),
        Field("Setting", "name|item|key|variable|quantity", rank=1),
        Field("Value", "values?"),
        Field("Unit", "units?|uom"),
    ),
    (("Setting", "Value"),),
    "Setting and Value",
)
PERIODS = Schema(
    "Periods",
    "(?:operating)?periods?(?:data|table|durations?)?|durations?",
    (
        *_PERIOD,
        _DATE,
        Field("Period", "name", rank=1),
        Field("Duration", f"(?:period|relative)?(?:{_SPAN})(?:ofperiod)?", q.DURATION),
        Field(
            "Duration",
            "(?:share|fraction|percent|percentage)(?:of(?:the)?(?:year|time))?|weight|(?:run|campaign|period)?length|(?:operating|run|running)?time|run(?:ning)?hours|dop|"
            "of(?:the)?(?:year|time)|probability",
            q.DURATION,
            rank=1,
        ),
        Field("Unit", "(?:duration)?units?"),
    ),
    (("Period", "Duration"),),
    "Period and Duration",
)
MATCHES = Schema(
    "Matches",
    "(?:forbidden|prohibited)?match(?:es)?(?:data|table)?|forbidden(?:pairs)?|uvalues",
    (
        _HOT,
        _COLD,
        _MATCH,
        Field("U", f"u(?:value)?|co|cou|(?:overall)?(?:htc|{_TRANSFER})u?|overallu", q.COEFFICIENT),
        Field("Allowed", "(?:is|match)?(?:allowed|allow|permitted)"),
        Field("Forbidden", "(?:is|match)?(?:forbidden|forbid|prohibited|notallowed|banned)"),
        _PERIOD[0],
    ),
    (("Hot", "Cold"), ("Match", "U"), ("Match", "Allowed"), ("Match", "Forbidden")),
    "Hot, Cold, U (kW/m2K) and Allowed",
)
NETWORK = Schema(
    "Network",
    "(?:heatexchanger)?network|hen",
    (
        *_PERIOD,
        _HOT,
        _COLD,
        _MATCH,
        Field("Stage", "stage(?:no|number|k)?|k", q.RATIO),
        _DUTY,
        Field("Hot fraction", "hot(?:stream|side)?(?:split|fraction|splitfraction)|(?:fraction|split)hot|fh", q.RATIO),
        Field(
            "Cold fraction", "cold(?:stream|side)?(?:split|fraction|splitfraction)|(?:fraction|split)cold|fc", q.RATIO
        ),
        Field("Device", "device(?:name)?"),
    ),
    (("Hot", "Cold", "Duty"), ("Hot", "Cold", "Stage"), ("Match", "Stage", "Duty")),
    "Period, Hot, Cold, Stage, Duty (kW), Hot fraction and Cold fraction",
)
SCHEMAS = (STREAMS, UTILITIES, SETTINGS, PERIODS, MATCHES, NETWORK)


def _cost_law(kind: str, prefix: str) -> tuple[Field, ...]:
    return (
        Field(f"{kind}fixed cost a".capitalize(), f"{prefix}(?:fixed(?:cost|charge)a?|(?:cost)?a)", q.COST),
        Field(
            f"{kind}area coefficient b".capitalize(),
            f"{prefix}(?:(?:area|cost|areacost)(?:coefficient|coeff|coef)b?|(?:cost)?b)",
            q.COST,
        ),
        Field(
            f"{kind}area exponent c".capitalize(),
            f"{prefix}(?:(?:area|cost|areacost)?exponentc?|(?:cost)?c)",
            q.EXPONENT,
        ),
    )


_AREA = "(?:exchanger|heattransfer|device)?area"
SETTING_FIELDS = (
    Field(
        "EMAT",
        "emat|dtmin(?:emat)?|ematdtmin|min(?:imum)?dt|"
        "(?:exchanger)?min(?:imum)?(?:temp|temperature)?(?:approach|difference)(?:temp|temperature)?(?:emat|dtmin)?",
        q.APPROACH,
    ),
    Field(
        "Annual factor",
        "(?:annual(?:i[sz]ation|i[sz]ing)?|annuity|capitalrecovery)factor(?:r|af)?|af|crf|r",
        q.ANNUAL_FACTOR,
    ),
    *_cost_law("", "(?:exchanger)?"),
    *_cost_law("Heater ", "heaters?"),
    *_cost_law("Cooler ", "coolers?"),
    Field("Hours per year", "(?:annual|yearly)?(?:operating(?:hours|time)|hours)(?:(?:per|a)?(?:year|yr))?", q.HOURS),
    Field(
        "Default U", f"(?:default|overall)?u(?:value|default)?|(?:default|overall)+(?:htc|{_TRANSFER})u?", q.COEFFICIENT
    ),
    Field("Minimum area", f"min(?:imum)?{_AREA}|a(?:rea)?min", q.AREA),
    Field("Maximum area", f"max(?:imum)?{_AREA}(?:ifany)?|a(?:rea)?max", q.AREA),
    Field("LMTD", "lmtd(?:method|formula|approximation)?|logmean"),
    Field("Stages", "(?:numberof|noof)?stages|nok", q.RATIO),
    Field("Changeover cost", "changeover(?:cost)?", q.COST),
    Field("Currency", "currency"),
    Field("Temperature unit", "temp(?:erature)?(?:units?|scale)"),
)
