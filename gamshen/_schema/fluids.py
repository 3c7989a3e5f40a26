"""The sheets of streams and of utilities."""

from dataclasses import replace

from . import columns as c
from . import quantities as q
from .columns import factor, flag, name, of_format_2, read_only, text
from .field import ANY, NOT_NEGATIVE, POSITIVE, Field, Schema
from .settings import EXCHANGER_TYPE, TRANSFER

FLOWS = ("Mass flow", "Molar flow", "Volume flow")
HEATS = ("F", "Duty", "Enthalpy in", *FLOWS)  # a stream needs one of these
SENSIBLE = ("Specific heat", "Molar heat capacity", "Volumetric heat capacity")  # one for each of the flows
PER_FLOW = (*SENSIBLE, "Specific enthalpy in", "Specific enthalpy change")  # a flow needs one of these
_PRICE = "(?:utility|unit|energy|annual|specific)?(?:price|cost|tariff)"
_ENTHALPY = "(?:specific|spec|mass)?(?:h|enthalpy)"
_IN, _OUT = "(?:in|inlet|supply|initial|start)", "(?:out|outlet|target|final|end)"
_ENTHALPY_IN, _ENTHALPY_OUT = (f"{_ENTHALPY}(?:at)?{end}|{end}{_ENTHALPY}" for end in (_IN, _OUT))
_EMITTED = "(?:(?:co2e?|carbon|ghg)(?:emissions?)?|emissions?)"
_ENTHALPIES = (
    ("Enthalpy in", _ENTHALPY_IN, q.DUTY),
    ("Enthalpy out", _ENTHALPY_OUT, q.DUTY),
    ("Specific enthalpy in", f"{_ENTHALPY_IN}|h[1s]", q.ENTHALPY),
    ("Specific enthalpy out", f"{_ENTHALPY_OUT}|h[2t]", q.ENTHALPY),
    (
        "Specific enthalpy change",
        f"d{_ENTHALPY}|{_ENTHALPY}(?:change|difference)(?:dh)?|q|(?:specific)?(?:duty|load)",
        q.ENTHALPY,
    ),
)

STREAMS = Schema(
    "Streams",
    "(?:process)?streams?(?:data|table|list)?",
    "A row for each stream in each period. Rows of one name that join up are the segments of one stream.",
    (
        c.PERIOD,
        name(
            "Stream",
            "Its name.",
            "(?:process|hot|cold)?(?:streams?|strom|corrente|corriente)",
            "stream(?:no|nr|num|number)",
        ),
        c.T_IN,
        c.T_OUT,
        Field(
            "F",
            (
                f"{c.SIDE}(?:f|w|(?:[mfw]x?)?cp(?:[hc]|hot|cold)?|mdotcp|mc|(?:heat)?capacity(?:flow)?(?:rate)?(?:f|[mf]?cp)?|{c.FLOW}|"
                f"{c.FLOW}(?:heat)?capacity|cpflow|thermalcapacity(?:rate)?|cp(?:heat)?capacity{c.FLOW})",
            ),
            "Mass flow times specific heat. 0 turns the stream off.",
            q.CAPACITY,
            is_required=True,
        ),
        c.FILM,
        c.DUTY,
        c.TYPE,
        of_format_2(
            text(
                "Zone",
                "The part of the site that it is in. Names need be unique only within a zone.",
                "(?:process|plant)?zone(?:name)?",
                "subsystem|(?:plant|process)(?:area|section|unit)",
            ),
            "zone",
        ),
        c.WHOLE_APPROACH,
        c.CONTRIBUTION,
        c.FOULING,
        of_format_2(flag("Soft", "(?:is)?soft(?:target|stream)?", "yes if it may leave before it reaches T out.")),
        Field(
            "Must reach",
            ("mustreach|hardtarget",),
            "The temperature that a soft stream has to reach at least.",
            q.TEMPERATURE,
            default="its supply",
            format=2,
        ),
        of_format_2(
            flag("Dedicated", "(?:is)?dedicated", "yes if no other fluid may use its side of a device."), "dedicated"
        ),
        Field(
            "T limit",
            (f"{c.TEMPERATURE}limit|limit(?:ing)?{c.TEMPERATURE}",),
            "No branch passes it: a ceiling for a cold stream, a floor for a hot one. At or beyond T out.",
            q.TEMPERATURE,
            default="no limit",
            attribute="t_limit",
            format=3,
        ),
        c.CLASS,
        c.COST_FACTOR,
        factor("Mass flow", f"mass(?:flow)?(?:rate)?m?|{c.FLOW}m?|m|mdot|massenstrom|f|w", q.MASS_FLOW, ANY),
        factor("Molar flow", f"mol(?:ar|e)?{c.FLOW}|{c.FLOW}|ndot|f", q.MOLAR_FLOW, ANY),
        factor("Volume flow", f"vol(?:ume|umetric)?{c.FLOW}|{c.FLOW}|vdot|q|f", q.VOLUME_FLOW, ANY),
        c.SPECIFIC_HEAT,
        factor("Molar heat capacity", f"(?:molar)?(?:{c.CP})", q.MOLAR_HEAT),
        factor("Volumetric heat capacity", f"(?:volumetric)?(?:{c.CP})", q.VOLUME_HEAT),
        c.LATENT_HEAT,
        factor("Molar latent heat", f"(?:molar)?(?:{c.LATENT})", q.MOLAR_LATENT_HEAT, NOT_NEGATIVE),
        factor("Density", "(?:mass)?density|rho|ρ", q.DENSITY),
        factor("Molar mass", "mol(?:ar|ecular)?(?:mass|weight|wt)|mw|density", q.MOLAR_MASS),
        *(of_format_2(factor(label, pattern, quantity, ANY)) for label, pattern, quantity in _ENTHALPIES),
        c.PARTNERS,
        c.ACTIVE,
        factor("Duration", f"(?:period)?(?:{c.SPAN})", q.DURATION),
    ),
    (("T in", "T out"), ("Stream", "T in"), ("Stream", "T out"), ("Stream", "F")),
)
UTILITIES = Schema(
    "Utilities",
    "utilit(?:y|ies)(?:data|table|list|streams)?",
    "A row for each utility. A second row that names a period changes it there.",
    (
        name("Utility", "Its name.", "(?:hot|cold)?utilit(?:y|ies)", "stream(?:name)?"),
        replace(
            c.TYPE,
            note="hot, cold, or both: used at its Price, or raised for its Credit.",
            choices=("hot", "cold", "both"),
            is_required=True,
        ),
        c.T_IN,
        replace(c.T_OUT, note="The temperature at which it leaves a unit. For steam, the same as T in."),
        c.FILM,
        Field(
            "Price",
            (_PRICE, f"(?:stream)?{_PRICE}s?(?:index)?"),
            "Of what is bought. 0 if it is free.",
            q.PRICE,
            is_required=True,
        ),
        Field(
            "Price unit",
            ("(?:price|cost)(?:units?|basis)|unitof(?:price|cost)", "units?|basis|uom"),
            "Any one currency: per kW and year, per unit of energy or, with Heat per mass, per tonne.",
            choices=tuple(f"{money}/{per}" for money in "$€" for per in ("(kW yr)", "kWh", "MWh", "GJ", "MMBtu", "t")),
            is_required=True,
        ),
        c.ANY_PERIOD,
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
                "max(?:imum)?(?:available)?(?:heat)?(?:duty|load|available|capacity|supply)|qmax|availableduty|dutylimit",
                "max(?:imum)?(?:heat)?flow|availab(?:le|ility)|limit|capacity",
            ),
            "In each period, over all its units, and for each direction.",
            q.DUTY,
            NOT_NEGATIVE,
            default="no limit",
            attribute="max_duty",
            format=2,
        ),
        of_format_2(
            flag(
                "Flexible outlet",
                "flexible|(?:flexible|variable|free)(?:outlet|return|tout)",
                "yes if a unit may use only part of the range from T in to T out, at a larger flow.",
            ),
            "flexible",
        ),
        c.WHOLE_APPROACH,
        c.CONTRIBUTION,
        c.FOULING,
        replace(
            c.OVERALL_U,
            spellings=(f"u(?:value)?|overallu|overall(?:htc|{TRANSFER})u?",),
            note="Of all its units, unless Matches gives one.",
            default="from h",
            format=2,
        ),
        Field(
            "Efficiency",
            ("(?:thermal|boiler|furnace|heater|generation)?efficiency|eff|η", "eta"),
            "What is bought is the duty over this.",
            q.EFFICIENCY,
            POSITIVE,
            default="100",
            attribute="efficiency",
            format=2,
        ),
        Field(
            "CO2 factor",
            (f"{_EMITTED}(?:factor|intensity)", _EMITTED),
            "For what is bought.",
            q.EMISSION,
            NOT_NEGATIVE,
            default="not counted",
            attribute="co2",
            format=2,
        ),
        *c.OWN_LAW,
        replace(EXCHANGER_TYPE, default="the setting"),
        c.CLASS,
        c.COST_FACTOR,
        Field(
            "Heat per mass",
            ("heatper(?:unit)?(?:mass|kg)",),
            "What a kg gives or takes from T in to T out. It gives each unit's flow, and allows a price per tonne.",
            q.LATENT_HEAT,
            POSITIVE,
            default="no flows are given",
            attribute="heat_per_mass",
            format=3,
        ),
        factor("T", c.TEMPERATURE, q.TEMPERATURE, ANY),
        c.LATENT_HEAT,
        c.SPECIFIC_HEAT,
        read_only(text("Currency", "Of its price.", "currency")),
        c.PARTNERS,
        c.ACTIVE,
    ),
    (("Utility", "T in"), ("Utility", "Price"), ("T in", "Price")),
)
