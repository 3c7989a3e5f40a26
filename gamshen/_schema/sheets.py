"""The sheets about settings, periods, pairs, hardware and drift."""

from dataclasses import replace

from . import columns as c
from . import quantities as q
from .columns import flag, name, of_format_2, read_only, required, text
from .field import NOT_NEGATIVE, POSITIVE, Bounds, Field, Schema
from .fluids import STREAMS, UTILITIES
from .settings import APPROACH, EXCHANGER_TYPE, cost_law
from .text.words import label_key

_SHARE = Bounds(above=0, most=1 + 1e-9)
_FORBIDDEN = flag("Forbidden", f"(?:is|match)?(?:{c.BARRED})", "yes forbids the pair.")
_SHELLS = Field(
    "Shells",
    ("(?:numberof|noof|n)?shells(?:inseries)?|seriesshells|shellcount",),
    "In series. It makes the device shell and tube.",
    q.RATIO,
    Bounds(least=1, most=1000, is_whole=True),
    default="1, if it is shell and tube",
    attribute="shells",
    format=3,
)

SETTINGS = Schema(
    "Settings",
    "(?:general|design)?(?:settings?|parameters?|options|config(?:uration)?)",
    "What holds in every period.",
    (
        required(
            text(
                "Setting", "Its name.", "(?:settings?|parameters?|options?)(?:name)?", "name|item|key|variable|quantity"
            )
        ),
        required(text("Value", "Blank for its default.", "values?")),
        read_only(text("Unit", "If it is not in the name.", "units?|uom")),
    ),
    (("Setting", "Value"),),
)
PERIODS = Schema(
    "Periods",
    "(?:operating)?periods?(?:data|table|durations?)?|durations?",
    "How long each period lasts. Without the sheet, they last equally long.",
    (
        required(
            text("Period", "Its name.", c.PERIOD.spellings[0], f"{c.PERIOD.spellings[1]}|name", c.PERIOD.spellings[2])
        ),
        Field(
            "Duration",
            (
                f"(?:period|relative)?(?:{c.SPAN})(?:ofperiod)?",
                "(?:share|fraction|percent|percentage)(?:of(?:the)?(?:year|time))?|weight|(?:run|campaign|period)?length|"
                "(?:operating|run|running)?time|run(?:ning)?hours|dop|of(?:the)?(?:year|time)|probability",
            ),
            "In hours, days, months or %, or as plain numbers in proportion.",
            q.DURATION,
            is_required=True,
        ),
        read_only(text("Unit", "Of the duration.", "(?:duration)?units?")),
    ),
    (("Period", "Duration"),),
)
MATCHES = Schema(
    "Matches",
    "(?:forbidden|prohibited)?match(?:es)?(?:data|table)?|forbidden(?:pairs)?|uvalues",
    "What holds for a pair, in every period.",
    (
        c.HOT,
        c.COLD,
        replace(c.OVERALL_U, note="Of this pair.", default="the utility's U, else from h, else Default U"),
        flag("Allowed", "(?:is|match)?(?:allowed|allow|permitted)", "no forbids the pair.", "yes"),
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
        *c.OWN_LAW,
        replace(EXCHANGER_TYPE, default="the utility's, else the setting"),
        c.MATCH,
        read_only(replace(_FORBIDDEN, spellings=(*_FORBIDDEN.spellings, "(?:is|match)?disallowed"), later_from=1)),
        read_only(text("Period", "Must be blank.", c.PERIOD.spellings[0])),
    ),
    (("Hot", "Cold"), ("Match", "U"), ("Match", "Allowed"), ("Match", "Forbidden")),
)
EXISTING = Schema(
    "Existing",
    "(?:existing|installed)(?:devices|exchangers|heatexchangers|hardware|equipment|network|hen|units)?",
    "The devices that are installed today. With it, gamshen solve designs a retrofit.",
    (
        name("Device", "Its name.", "device|(?:heat)?exchanger|hx|equipment", "unit"),
        required(c.AREA),
        c.HOT,
        c.COLD,
        c.STAGE,
        *c.BRANCHES,
        replace(c.OVERALL_U, note="Its own, which holds unless it is moved.", default="as for a new device"),
        of_format_2(flag("Locked", "(?:is)?locked|lock", "yes if it may be neither moved nor enlarged."), "locked"),
        replace(c.ANY_PERIOD, note="A timeshared device has a row for each period, with one area."),
        replace(EXCHANGER_TYPE, default="as for a new device"),
        _SHELLS,
        c.MATCH,
    ),
    (("Device", "Area", "Hot"), ("Hot", "Cold", "Area"), ("Device", "Area", "Match")),
    format=2,
)
UNCERTAINTY = Schema(
    "Uncertainty",
    "uncertaint(?:y|ies)|deviations?|disturbances?",
    "How far the streams' figures are expected to drift, for gamshen flex.",
    (
        required(text("Stream", "Its name.", "stream(?:name)?")),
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
        c.ANY_PERIOD,
        Field(
            "Group",
            ("group",),
            "Any label. Rows of one group move together, each by the same share of its own Down or Up.",
            default="it moves by itself",
            attribute="group",
            format=3,
        ),
    ),
    (("Stream", "Figure"), ("Stream", "Down", "Up")),
    format=2,
)
NETWORK = Schema(
    "Network",
    "(?:heatexchanger)?network|hen",
    "A design for gamshen rate: a row for each unit in each period.",
    (
        replace(c.PERIOD, spellings=c.PERIOD.spellings[:2]),
        c.HOT,
        c.COLD,
        c.STAGE,
        replace(c.DUTY, note="0, with a Device, puts it on standby.", is_required=True),
        *(
            Field(
                f"{side} fraction",
                (f"{word}(?:stream|side)?(?:split|frac|fraction|splitfraction)|(?:fraction|split){word}|f{word[0]}",),
                f"The share of the {word} stream that is in this branch.",
                q.RATIO,
                _SHARE,
                default="1",
            )
            for side, word in (("Hot", "hot"), ("Cold", "cold"))
        ),
        text("Device", "The hardware that it runs in.", "device(?:name)?"),
        replace(c.AREA, default="what its units need", later_from=0),
        replace(_SHELLS, note="In series, in a shell-and-tube device.", default="the cheapest count"),
        *c.BRANCHES,
        Field(
            "Utility span",
            ("utilityspan",),
            "The share of a flexible utility's range that is used.",
            q.RATIO,
            _SHARE,
            default="1",
            format=2,
        ),
        of_format_2(flag("Moved", "(?:is)?moved", "yes if this existing device is moved.")),
        c.MATCH,
    ),
    (("Hot", "Cold", "Duty"), ("Hot", "Cold", "Stage"), ("Match", "Stage", "Duty")),
)


def _numbered_networks(title: str, label: str, note: str) -> Schema:
    """A sheet of a result's other designs. Its first column, `label`, says which design a row belongs to."""
    number = Field(label, (label.lower(),), note, q.RATIO, is_required=True)
    about = f"Other designs of a result, for gamshen rate --{label.lower()}."
    return Schema(title, f"{label_key(title)}?", about, (number, *NETWORK.fields), ((label, "Hot", "Cold"),))


ALTERNATIVES = _numbered_networks("Alternative networks", "Alternative", "Its count of devices, or of changes.")
FEWER_CHANGEOVERS = _numbered_networks("Changeover networks", "Changeovers", "Its count of changeovers.")
COST_LAWS = Schema(
    "Cost laws",
    "",
    "In place of the settings: a row for exchangers, one for heaters and one for coolers.",
    (text("Type", "What the law is for.", "type|kind|designation|equipment", "description|name"), *cost_law("")),
    (("Type", "Area coefficient b", "Area exponent c"),),
)
SCHEMAS = (
    STREAMS,
    UTILITIES,
    SETTINGS,
    PERIODS,
    MATCHES,
    NETWORK,
    EXISTING,
    UNCERTAINTY,
    ALTERNATIVES,
    FEWER_CHANGEOVERS,
)
