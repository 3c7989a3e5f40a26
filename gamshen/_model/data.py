"""A case as the model's input: generated labels and plain numbers. Users' names never reach GAMS."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import astuple, replace
from typing import NamedTuple

from .._core.case import NO_RULE, Case, Period, crosses_zones, unit_kind
from .._core.fluids import Fluid, Utility
from .._core.labels import Labels, period_labels

Key = tuple[str, ...]
Records = dict[Key, float]

# The hot and the cold set of exchangers, heaters and coolers, by the suffix of their inputs.
UNIT_DOMAINS = {"": "ij", "_s": "mj", "_w": "in"}
UNIT_NAMES = {"": "an exchanger", "_s": "a heater", "_w": "a cooler"}
# An export gives each input for all periods, under its name with this ending.
BY_PERIOD = "_p"
# Contributions may add up to nothing, where no mean temperature difference exists.
SMALLEST_APPROACH = 1e-3  # K


class Input(NamedTuple):
    """An input of the model: the sets that index it, a letter each, and what it means."""

    domain: str
    description: str


SETS = {
    "k": "Stage boundaries, 1 to NOK + 1; stage k lies between k and k + 1",
    "i": "Hot streams",
    "j": "Cold streams",
    "m": "Hot utilities",
    "n": "Cold utilities",
}

SETTINGS = {
    "EMAT": Input("", "Least temperature difference in a unit, K"),
    "r": Input("", "Annual factor, 1/yr"),
    "a": Input("", "Fixed cost of an exchanger"),
    "b": Input("", "Area coefficient of an exchanger"),
    "c": Input("", "Area exponent of an exchanger"),
    "a_s": Input("", "Fixed cost of a heater"),
    "b_s": Input("", "Area coefficient of a heater"),
    "c_s": Input("", "Area exponent of a heater"),
    "a_w": Input("", "Fixed cost of a cooler"),
    "b_w": Input("", "Area coefficient of a cooler"),
    "c_w": Input("", "Area exponent of a cooler"),
    "Amin": Input("", "Minimum area, m2"),
    "Amax": Input("", "Maximum area, m2; 0 for none"),
    "exact": Input("", "1 for the exact log mean, 0 for the mean of Chen"),
    "Bmax": Input("", "Ours: most branches of a split; 0 for no limit"),
}

PERIOD_INPUTS = {
    "Thin": Input("i", "Supply temperature of a hot stream, K"),
    "Thout": Input("i", "Target temperature of a hot stream, K"),
    "Fh": Input("i", "Heat capacity flow of a hot stream, kW/K; 0 if it condenses"),
    "Lh": Input("i", "Duty of a stream that condenses at one temperature, kW"),
    "hh": Input("i", "Film coefficient of a hot stream, kW/m2K"),
    "Tcin": Input("j", "Supply temperature of a cold stream, K"),
    "Tcout": Input("j", "Target temperature of a cold stream, K"),
    "Fc": Input("j", "Heat capacity flow of a cold stream, kW/K; 0 if it boils"),
    "Lc": Input("j", "Duty of a stream that boils at one temperature, kW"),
    "hc": Input("j", "Film coefficient of a cold stream, kW/m2K"),
    "Tsin": Input("m", "Inlet temperature of a hot utility, K"),
    "Tsout": Input("m", "Outlet temperature of a hot utility, K"),
    "Cm": Input("m", "Price of a hot utility, per kW and year"),
    "hs": Input("m", "Film coefficient of a hot utility, kW/m2K"),
    "Twin": Input("n", "Inlet temperature of a cold utility, K"),
    "Twout": Input("n", "Outlet temperature of a cold utility, K"),
    "Cn": Input("n", "Price of a cold utility, per kW and year"),
    "hw": Input("n", "Film coefficient of a cold utility, kW/m2K"),
    "U": Input("ij", "Overall coefficient of an exchanger, in place of Eq. 1, kW/m2K"),
    "U_s": Input("mj", "Overall coefficient of a heater, in place of Eq. 2, kW/m2K"),
    "U_w": Input("in", "Overall coefficient of a cooler, in place of Eq. 3, kW/m2K"),
    "ban": Input("ij", "1 forbids an exchanger"),
    "ban_s": Input("mj", "1 forbids a heater"),
    "ban_w": Input("in", "1 forbids a cooler"),
    "soft_h": Input("i", "Ours: duty that a hot stream with a soft target need not give, kW"),
    "soft_c": Input("j", "Ours: duty that a cold stream with a soft target need not take, kW"),
    "Qmax_s": Input("m", "Ours: maximum duty of a hot utility, kW; 0 for none"),
    "Qmax_w": Input("n", "Ours: maximum duty of a cold utility, kW; 0 for none"),
}

_PAIR_INPUTS = {
    "EMAT_own": "least approach of {}, in place of EMAT, K",
    "Qmin": "minimum duty of the pair in {}, over all stages, kW",
    "law": "1 if {} has a cost law of its own",
    "a_own": "own fixed cost of {}",
    "b_own": "own area coefficient of {}",
    "c_own": "own area exponent of {}",
}
PERIOD_INPUTS |= {
    name + suffix: Input(domain, f"Ours: {meaning.format(UNIT_NAMES[suffix])}")
    for name, meaning in _PAIR_INPUTS.items()
    for suffix, domain in UNIT_DOMAINS.items()
}


class Size(NamedTuple):
    """What GAMS counts against a licence's limit."""

    equations: int
    variables: int


def model_size(case: Case, period: Period) -> Size:
    """The size of the paper's model for one period. Barred units and latent heat save rows; our limits add a few."""
    labels, stages = Labels([period], case.paper_stages), case.paper_stages
    hot, cold, steam, water = (len(labels.members(index)) for index in "ijmn")
    streams, exchangers, utility_units = hot + cold, hot * cold * stages, steam * cold + hot * water
    return Size(
        equations=1 + 4 * streams * (stages + 1) + 7 * exchangers + 4 * utility_units,
        variables=1 + streams * (stages + 1) + 9 * exchangers + 4 * utility_units,
    )


def settings_data(case: Case) -> dict[str, float]:
    """The value of each of SETTINGS."""
    settings = case.settings
    values = {"EMAT": settings.emat, "r": settings.annual_factor}
    for suffix, law in (("", settings.exchanger_law), ("_s", settings.heater_law), ("_w", settings.cooler_law)):
        values |= {f"a{suffix}": law.fixed, f"b{suffix}": law.coefficient, f"c{suffix}": law.exponent}
    values["Amin"] = settings.min_area
    values["Amax"] = settings.max_area if math.isfinite(settings.max_area) else 0
    values["exact"] = settings.lmtd == "exact"
    values["Bmax"] = settings.max_branches or 0
    return {name: float(value) for name, value in values.items()}


def case_data(case: Case) -> dict[str, Records]:
    """The settings, and the inputs of all periods, by their names in an export. An input's keys begin with a period."""
    labels = Labels(case.periods, case.paper_stages)
    data: dict[str, Records] = {name: {(): value} for name, value in settings_data(case).items()}
    for p, period in period_labels(case).items():
        for name, records in period_data(case, period, labels).items():
            data.setdefault(name + BY_PERIOD, {}).update({(p, *key): value for key, value in records.items()})
    return data


def period_data(case: Case, period: Period, labels: Labels) -> dict[str, Records]:
    """The records of each of PERIOD_INPUTS. Zeros are left out, as GAMS does."""
    data: dict[str, Records] = {name: {} for name in PERIOD_INPUTS}

    def put(key: Key, names: Sequence[str], values: Sequence[float | None]) -> None:
        for name, value in zip(names, values, strict=True):
            if value:
                data[name][key] = float(value)

    for stream in period.streams:
        index, names = ("i", "Thin Thout Fh Lh hh soft_h") if stream.is_hot else ("j", "Tcin Tcout Fc Lc hc soft_c")
        sensible, latent = (0.0, stream.duty) if stream.is_isothermal else (stream.heat_capacity, 0.0)
        key = (labels.by_name[index][stream.name],)
        soft = stream.duty - stream.least_duty
        put(key, names.split(), (stream.t_in, stream.t_out, sensible, latent, stream.h, soft))
    for utility in (*period.hot_utilities, *period.cold_utilities):
        index, names = ("m", "Tsin Tsout Cm hs Qmax_s") if utility.is_hot else ("n", "Twin Twout Cn hw Qmax_w")
        key = (labels.by_name[index][utility.name],)
        most = utility.max_duty if math.isfinite(utility.max_duty) else None
        put(key, names.split(), (utility.t_in, utility.t_out, case.price(utility), utility.h, most))
    for suffix, domain in UNIT_DOMAINS.items():
        for pair, (hot, cold) in pairs(period, labels, domain).items():
            own = _pair_data(case, hot, cold)
            put(pair, [name + suffix for name in own], list(own.values()))
    return data


def _pair_data(case: Case, hot: Fluid, cold: Fluid) -> dict[str, float | None]:
    """Where a pair departs from Eqs. 1-3, EMAT and the general cost law."""
    terms, segments = case.terms(hot, cold), (hot.segments[0], cold.segments[0])
    by_films = hot.h and cold.h and not (terms.u or hot.fouling or cold.fouling)
    is_shut = any(isinstance(fluid, Utility) and not fluid.max_duty for fluid in (hot, cold))
    approach = max(terms.least_approach(*segments), SMALLEST_APPROACH)
    own: dict[str, float | None] = {
        "U": None if by_films else terms.coefficient(*segments),
        "ban": is_shut or not case.allows(hot, cold),
        "EMAT_own": None if approach == case.settings.emat else approach,
        "Qmin": case.match_rules.get((hot.name, cold.name), NO_RULE).min_duty,
    }
    law = replace(terms.law, fixed=terms.law.fixed + crossing_cost(case, hot, cold))
    if law != case.settings.law(unit_kind(hot, cold)):
        own |= zip(("law", "a_own", "b_own", "c_own"), (1.0, *astuple(law)), strict=True)
    return own


def crossing_cost(case: Case, hot: Fluid, cold: Fluid) -> float:
    """The model counts the cost of joining two zones in the fixed cost of each unit that does so."""
    return case.settings.zone_crossing_cost * crosses_zones(hot, cold)


def pairs(period: Period, labels: Labels, domain: str) -> Mapping[Key, tuple[Fluid, Fluid]]:
    """Every hot fluid of one set with every cold fluid of another, by their labels."""
    hot, cold = (labels.of(period, index) for index in domain)
    return {(h, c): (hot[h], cold[c]) for h in hot for c in cold}
