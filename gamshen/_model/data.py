"""A case as the model's input: generated labels and plain numbers. Users' names never reach GAMS."""

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from .._core.case import Case, Fluid, Period

Key = tuple[str, ...]
Records = dict[Key, float]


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
}

_PREFIXES = {"i": "h", "j": "c", "m": "hu", "n": "cu"}


def _fluids(period: Period) -> dict[str, Sequence[Fluid]]:
    return {"i": period.hot_streams, "j": period.cold_streams, "m": period.hot_utilities, "n": period.cold_utilities}


class Labels:
    """The members of the model's sets for some periods: h1, c1, hu1, cu1, k1 and so on.

    A label without data in a period is a fluid that is off, and the model bars it from every unit. A set that
    would be empty gets one such label, so that no equation needs a special case.
    """

    def __init__(self, periods: Iterable[Period], stages: int) -> None:
        self.stages = stages
        self.by_name: dict[str, dict[str, str]] = {index: {} for index in _PREFIXES}
        for period in periods:
            for index, fluids in _fluids(period).items():
                known = self.by_name[index]
                for fluid in fluids:
                    known.setdefault(fluid.name, f"{_PREFIXES[index]}{len(known) + 1}")

    def members(self, index: str) -> list[str]:
        if index == "k":
            return [self.stage(number) for number in range(1, self.stages + 2)]
        return list(self.by_name[index].values()) or [f"{_PREFIXES[index]}0"]

    def of(self, period: Period, index: str) -> dict[str, Fluid]:
        """The period's fluids in one set, by label."""
        return {self.by_name[index][fluid.name]: fluid for fluid in _fluids(period)[index]}

    @staticmethod
    def stage(number: int) -> str:
        return f"k{number}"


class Size(NamedTuple):
    """What GAMS counts against a licence's limit."""

    equations: int
    variables: int


def model_size(case: Case, period: Period) -> Size:
    """The size of one period's model, without building it. Barred units and latent heat save a few equations."""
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
    return {name: float(value) for name, value in values.items()}


def period_data(case: Case, period: Period, labels: Labels) -> dict[str, Records]:
    """The records of each of PERIOD_INPUTS. Zeros are left out, as GAMS does."""
    data: dict[str, Records] = {name: {} for name in PERIOD_INPUTS}

    def put(key: Key, names: Sequence[str], values: Sequence[float | None]) -> None:
        for name, value in zip(names, values, strict=True):
            if value:
                data[name][key] = float(value)

    for stream in period.streams:
        index, names = ("i", "Thin Thout Fh Lh hh") if stream.is_hot else ("j", "Tcin Tcout Fc Lc hc")
        sensible, latent = (0.0, stream.duty) if stream.is_isothermal else (stream.heat_capacity, 0.0)
        key = (labels.by_name[index][stream.name],)
        put(key, names.split(), (stream.t_in, stream.t_out, sensible, latent, stream.h))
    for utility in period.utilities:
        index, names = ("m", "Tsin Tsout Cm hs") if utility.is_hot else ("n", "Twin Twout Cn hw")
        key = (labels.by_name[index][utility.name],)
        put(key, names.split(), (utility.t_in, utility.t_out, utility.price, utility.h))
    for suffix, domain in UNIT_DOMAINS.items():
        for pair, (hot, cold) in pairs(period, labels, domain).items():
            by_films = hot.h and cold.h and not case.match_u.get((hot.name, cold.name))
            given = None if by_films else case.coefficient(hot, cold)
            put(pair, (f"U{suffix}", f"ban{suffix}"), (given, not case.allows(hot, cold)))
    return data


# The hot and the cold set of exchangers, heaters and coolers, by the suffix of their inputs.
UNIT_DOMAINS = {"": "ij", "_s": "mj", "_w": "in"}


def pairs(period: Period, labels: Labels, domain: str) -> Mapping[Key, tuple[Fluid, Fluid]]:
    """Every hot fluid of one set with every cold fluid of another, by their labels."""
    hot, cold = (labels.of(period, index) for index in domain)
    return {(h, c): (hot[h], cold[c]) for h in hot for c in cold}
