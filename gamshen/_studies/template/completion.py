"""Making a whole case of a stream table, with a plausible placeholder for each figure that it lacks."""

import math
from collections.abc import Iterator
from dataclasses import astuple, replace
from itertools import chain, count
from typing import NamedTuple

from ..._core.case import Case, Period, contribution
from ..._core.fluids import CostLaw, Fluid, Stream, Utility
from ..._core.temperature import CELSIUS
from ..._input.read import Draft
from ..._schema.placeholders import Placeholder
from ..._schema.precision import tidy

# Of what a draft is missing, the reader has already put something in place of these.
ASSUMED = frozenset({"Temperature unit", "Hours per year", "Price unit"})

_LAW = {"Fixed cost a": 10_000.0, "Area coefficient b": 800.0, "Area exponent c": 0.8}
_ANNUAL_FACTOR = 0.2
# By the coldest temperature of the plant, both in K: cold is dear, and so is bought with close approaches.
_EMAT_ABOVE = {200: 10.0, 40: 3.0, 5: 1.0, 0: 0.1}
_SENSIBLE_H, _LATENT_H = 0.5, 2.0  # kW/m2K
_AMBIENT = 300.0  # K
_PRICE_OF_WORK = 1400.0  # for a kW over a year, with a refrigerator that has half of Carnot's efficiency
_LAST_RESORT = 1.25  # times the price of the user's own utilities, so that an added one is used only where it must be
_SLACK = 1e-6  # K


class _Level(NamedTuple):
    """A utility that many sites have, in °C and kW/m2K."""

    name: str
    t_in: float
    t_out: float
    h: float


# Cheapest first.
_HOT_LEVELS = (_Level("Warm water", 25, 20, 1.0), _Level("LP steam", 150, 150, 5.0), _Level("HP steam", 250, 250, 5.0))
_COLD_LEVELS = (
    _Level("Cooling water", 20, 30, 1.0),
    _Level("Chilled water", 5, 10, 1.0),
    _Level("Refrigerant", -20, -20, 2.0),
    _Level("Propylene refrigerant", -45, -45, 2.0),
    _Level("Ethylene refrigerant", -100, -100, 2.0),
    _Level("Liquid nitrogen", -196, -196, 2.0),
)


def complete(case: Case) -> Case:
    """A draft's case with all that it lacks, and with utilities that take every stream to its target by themselves."""
    marks: list[Placeholder] = []
    for step in (_with_emat, _with_costs, _with_prices, _with_utilities, _with_films):
        case = step(case, marks)
    return _marked(case, marks)


def mark_assumptions(case: Case, draft: Draft) -> Case:
    """What was assumed in reading would pass for the user's own figure once it is written."""
    marks = []
    if "Temperature unit" in draft.missing:
        marks.append(Placeholder("Temperature unit", "", case.temperature_unit.symbol))
    if "Hours per year" in draft.missing and case.settings.hours_per_year:
        marks.append(Placeholder.of("Hours per year", "", case.settings.hours_per_year))
    if "Price unit" in draft.missing:
        priced = (u for period in draft.case.periods for u in period.utilities if abs(u.price) > 0)
        marks += [Placeholder.of("Yearly price", u.name, u.price, f"{case.currency}/(kW yr)") for u in priced]
    return _marked(case, marks)


def _marked(case: Case, marks: list[Placeholder]) -> Case:
    return replace(case, placeholders=tuple(dict.fromkeys([*case.placeholders, *map(str, marks)])))


def _streams(case: Case) -> Iterator[tuple[Period, Stream]]:
    return ((period, stream) for period in case.periods for stream in period.streams)


def _with_emat(case: Case, marks: list[Placeholder]) -> Case:
    """Contributions leave no need for it, unless a utility has to be added."""
    if case.settings.emat > 0 or (case.settings.emat == 0 and not any(_unserved(case))):
        return case
    coldest = min(min(stream.t_in, stream.t_out) for _, stream in _streams(case))
    emat = next(emat for level, emat in _EMAT_ABOVE.items() if coldest > level)
    marks.append(Placeholder.of("EMAT", "", case.temperature_unit.difference(emat), case.temperature_unit.symbol))
    return replace(case, settings=replace(case.settings, emat=emat))


def _with_costs(case: Case, marks: list[Placeholder]) -> Case:
    def filled(law: CostLaw) -> CostLaw:
        return CostLaw(
            *(made if math.isnan(own) else own for own, made in zip(astuple(law), _LAW.values(), strict=True))
        )

    settings = case.settings
    if math.isnan(settings.annual_factor):
        settings = replace(settings, annual_factor=_ANNUAL_FACTOR)
        marks.append(Placeholder.of("Annual factor", "", _ANNUAL_FACTOR))
    given = zip(_LAW, astuple(settings.exchanger_law), strict=True)
    marks += [Placeholder.of(label, "", _LAW[label]) for label, own in given if math.isnan(own)]
    exchanger, heater, cooler = map(filled, (settings.exchanger_law, settings.heater_law, settings.cooler_law))
    return replace(case, settings=replace(settings, exchanger_law=exchanger, heater_law=heater, cooler_law=cooler))


def _usual_price(utility: Utility) -> float:
    """For a kW over a year. Heat grows dearer up to that of a furnace, and cold with the work that it takes."""
    celsius = CELSIUS.from_kelvin(utility.t_in)
    if utility.is_hot:
        return 15.0 if celsius <= 40 else min(100 + celsius / 2, 350.0)
    return 15.0 if celsius >= 15 else 15 + _PRICE_OF_WORK * (_AMBIENT / utility.t_in - 1)


def _priced(case: Case, utility: Utility, least: float, marks: list[Placeholder]) -> Utility:
    price = max(tidy(_usual_price(utility), 2), tidy(least, 3))
    marks.append(Placeholder.of("Price", utility.name, price, f"{case.currency}/(kW yr)"))
    return replace(utility, price=price)


def _with_prices(case: Case, marks: list[Placeholder]) -> Case:
    def priced(utility: Utility) -> Utility:
        least = _LAST_RESORT * (utility.credit or 0.0)
        return _priced(case, utility, least, marks) if math.isnan(utility.price) else utility

    return replace(case, periods=tuple(replace(p, utilities=tuple(map(priced, p.utilities))) for p in case.periods))


def _serves(case: Case, utility: Utility, stream: Stream) -> bool:
    """Whether one unit on the utility can take the stream from its supply as far as it has to go."""
    pair: tuple[Fluid, Fluid] = (stream, utility) if stream.is_hot else (utility, stream)
    if math.isfinite(utility.max_duty) or not case.allows(*pair):
        return False
    terms, sign, heat, duty = case.terms(*pair), -1 if stream.is_hot else 1, 0.0, stream.least_duty
    outlet = utility.t_in if utility.may_stop_short else utility.t_out
    for segment in stream.segments:
        for part in (0.0, min(segment.duty, duty - heat)) if heat < duty else ():
            own = segment.t_in + (segment.t_out - segment.t_in) * part / segment.duty
            facing = outlet + (utility.t_in - outlet) * (heat + part) / duty
            if sign * (facing - own) < terms.least_approach(segment, utility.segments[0]) - _SLACK:
                return False
        heat += segment.duty
    return True


def _unserved(case: Case) -> Iterator[Stream]:
    for period, stream in _streams(case):
        utilities = period.cold_utilities if stream.is_hot else period.hot_utilities
        if stream.least_duty and not any(_serves(case, utility, stream) for utility in utilities):
            yield stream


def _with_utilities(case: Case, marks: list[Placeholder]) -> Case:
    """Each stream that the user's own cannot serve gets the cheapest usual one that can."""
    unserved, scale = dict.fromkeys(_unserved(case)), case.temperature_unit
    given = {utility for period in case.periods for utility in period.utilities}
    taken = {name.casefold() for period in case.periods for name in period.fluids}
    uses_films = not case.settings.default_u or any(part.h for _, s in _streams(case) for part in s.segments)
    added = []
    for is_hot, sign in ((True, 1), (False, -1)):
        own = [utility for utility in given if utility.is_hot == is_hot]
        for utility in _choose(case, is_hot, [s for s in unserved if s.is_hot != is_hot], has_own=bool(own)):
            names = chain([utility.name], (f"{utility.name} {number}" for number in count(2)))
            name = next(name for name in names if name.casefold() not in taken)
            named = replace(utility, name=name, h=utility.h if uses_films else None)
            for figure, kelvin in (("T in", utility.t_in), ("T out", utility.t_out)):
                marks.append(Placeholder.of(figure, named.name, scale.from_kelvin(kelvin), scale.symbol))
            milder = (case.price(other) for other in own if sign * (other.t_in - utility.t_in) <= 1)
            added.append(_priced(case, named, _LAST_RESORT * max(milder, default=0.0), marks))
            if named.h:
                marks.append(Placeholder.of("h", named.name, named.h, "kW/m2K"))
    return replace(case, periods=tuple(replace(p, utilities=(*p.utilities, *added)) for p in case.periods))


def _choose(case: Case, is_hot: bool, streams: list[Stream], has_own: bool) -> list[Utility]:
    if not streams:
        return []
    scale = case.temperature_unit

    def whole_degrees(celsius: float) -> float:
        return tidy(scale.to_kelvin(round(scale.from_kelvin(CELSIUS.to_kelvin(celsius)))))

    levels = _HOT_LEVELS if is_hot else _COLD_LEVELS
    usual = [
        Utility(name, is_hot, whole_degrees(t_in), whole_degrees(t_out), 0.0, h) for name, t_in, t_out, h in levels
    ]
    ladder = [*usual, *_beyond(case, is_hot, streams)]
    chosen = {next((utility for utility in ladder if _serves(case, utility, stream)), None) for stream in streams}
    # Water takes the warm part of a stream that ends too cold for it.
    if not is_hot and not has_own and any(stream.t_in > usual[0].t_out + case.settings.emat for stream in streams):
        chosen.add(usual[0])
    return [utility for utility in ladder if utility in chosen]


def _beyond(case: Case, is_hot: bool, streams: list[Stream]) -> Iterator[Utility]:
    """A utility past all the streams' targets, unless that is below absolute zero."""
    settings, scale = case.settings, case.temperature_unit
    reach = [(part.t_out, contribution(part, settings) + settings.emat / 2) for s in streams for part in s.segments]
    if is_hot:
        flame = max(target + approach for target, approach in reach) + 200
        level = tidy(scale.to_kelvin(100 * math.ceil(scale.from_kelvin(flame) / 100)))
        yield Utility("Furnace", True, level, level, 0.0, 0.1)
    elif (level := tidy(0.9 * min(target - approach for target, approach in reach), 2)) > 0:
        yield Utility("Cryogen", False, level, level, 0.0, 1.0)


def _with_films(case: Case, marks: list[Placeholder]) -> Case:
    """Only for fluids that are in a pair without a U."""

    def lacks_u(period: Period, fluid: Fluid) -> bool:
        sides = [own for is_hot in (True, False) if (own := period.sided.get((fluid.name, is_hot)))]
        others = period.sided.values()
        pairs = ((a, b) if a.is_hot else (b, a) for a in sides for b in others if a.is_hot != b.is_hot)
        return any(case.allows(*pair) and not case.terms(*pair).u for pair in pairs)

    def film(fluid: Fluid, is_latent: bool) -> float:
        h = _LATENT_H if is_latent else _SENSIBLE_H
        marks.append(Placeholder.of("h", fluid.name, h, "kW/m2K"))
        return h

    def stream(period: Period, own: Stream) -> Stream:
        if all(segment.h for segment in own.segments) or not lacks_u(period, own):
            return own
        return own.with_segments([s if s.h else s._replace(h=film(own, s.t_in == s.t_out)) for s in own.segments])

    def utility(own: Utility) -> Utility:
        if own.h or not any(lacks_u(period, own) for period in case.periods):
            return own
        return replace(own, h=film(own, abs(own.t_in - own.t_out) <= 1))

    if case.settings.default_u:
        return case
    periods = (
        replace(p, streams=tuple(stream(p, own) for own in p.streams), utilities=tuple(map(utility, p.utilities)))
        for p in case.periods
    )
    return replace(case, periods=tuple(periods))
