"""The targets beyond energy, as `check` shows them: utilities, area, units and cost, a sweep, and heat pumps."""

import math
from collections.abc import Iterator, Sequence

from ..._core.case import Case
from ..._core.lists import listed, listing
from ..._targets.costs import YearTargets, cheapest
from ..._targets.heat_pump import HeatPump, electricity_price
from .table import Column, Quantity, Table, Value, make_table
from .targets import utility_name

WHOLE_YEAR = "Whole year"

_PERIOD = Column("period", "Period")
_DUTY_COLUMNS = (_PERIOD, Column("utility", "Utility"), Column("duty", "Duty", Quantity.POWER))
_COST_COLUMNS = (
    Column("area", "Area", Quantity.AREA),
    Column("units", "Units", Quantity.COUNT),
    Column("operating_cost", "Utilities", Quantity.ANNUAL_COST),
    Column("capital_cost", "Capital", Quantity.ANNUAL_COST),
    Column("cost", "Total", Quantity.ANNUAL_COST),
)
_SWEEP_COLUMNS = (
    Column("emat", "EMAT", Quantity.DIFFERENCE),
    Column("least_hot_utility", "Least heating", Quantity.POWER),
    Column("least_cold_utility", "Least cooling", Quantity.POWER),
    *_COST_COLUMNS,
)
_PUMP_COLUMNS = (
    _PERIOD,
    Column("heat_in", "Takes", Quantity.POWER),
    Column("evaporator", "At", Quantity.TEMPERATURE),
    Column("heat_out", "Gives", Quantity.POWER),
    Column("condenser", "At", Quantity.TEMPERATURE),
    Column("work", "Work", Quantity.POWER),
    Column("cop", "COP", Quantity.FRACTION),
    Column("saving", "Saving", Quantity.ANNUAL_COST),
    Column("remark", "Remark"),
)


def known(figure: float | None) -> float | None:
    return figure if figure is not None and math.isfinite(figure) else None


def duty_table(year: YearTargets) -> Table:
    """Give a row for each utility that each period uses when its bill is least."""
    rows: list[dict[str, Value]] = []
    for own in year.periods:
        if own.placing:
            duties = ((utility_name(use.utility), use.piece.duty) for use in own.placing.uses)
            rows += ({"period": own.period.name, "utility": name, "duty": duty} for name, duty in duties)
    return make_table(year.case, _DUTY_COLUMNS, rows)


def cost_table(year: YearTargets) -> Table:
    """Give a row for each period as if it lasted all year and, if there are several, one for the whole year."""
    rows = [{"period": own.period.name} | _costs(own.area, own.units, own.bill, own.capital) for own in year.periods]
    if len(rows) > 1:
        rows.append({"period": WHOLE_YEAR} | _costs(year.area, year.units, year.bill, year.capital))
    return make_table(year.case, (_PERIOD, *_COST_COLUMNS), rows)


def sweep_table(case: Case, sweep: Sequence[YearTargets]) -> Table:
    rows = (
        {"emat": year.emat, "least_hot_utility": year.hot_utility, "least_cold_utility": year.cold_utility}
        | _costs(year.area, year.units, year.bill, year.capital)
        for year in sweep
    )
    return make_table(case, _SWEEP_COLUMNS, rows)


def _costs(area: float, units: float | None, bill: float, capital: float) -> dict[str, Value]:
    figures = area, units, bill, capital, bill + capital
    return {column.key: known(figure) for column, figure in zip(_COST_COLUMNS, figures, strict=True)}


def heat_pump_table(year: YearTargets, pumps: Sequence[HeatPump | None]) -> Table:
    rows: list[dict[str, Value]] = []
    for own, pump in zip(year.periods, pumps, strict=True):
        rows.append({"period": own.period.name})
        if pump:
            rows[-1] |= pump_figures(pump) | {"cop": pump.heat_out / pump.work if pump.work else None}
        elif not own.energy.pinches:
            rows[-1]["remark"] = "none pays: there is no pinch to lift heat across"
        else:
            rows[-1]["remark"] = "none pays within the Maximum lift"
    return make_table(year.case, _PUMP_COLUMNS, rows)


def pump_figures(pump: HeatPump) -> dict[str, Value]:
    return {
        key: known(getattr(pump, key)) for key in ("evaporator", "condenser", "heat_in", "work", "heat_out", "saving")
    }


def heat_pump_basis(year: YearTargets) -> str:
    case, settings = year.case, year.case.settings
    lift, half = (case.temperature_unit.show_difference(kelvin) for kelvin in (settings.max_lift, settings.emat / 2))
    basis = f"It has {100 * settings.heat_pump_efficiency:g} % of Carnot's efficiency, lifts by {lift} at most, and "
    basis += f"stays half of EMAT ({half}) from the curve."
    if math.isfinite(year.bill + electricity_price(case)):
        return f"{basis} It saves most on the bill: the saving is after electricity, and before its own capital."
    needs = {
        "priced utilities that serve every stream": math.isnan(year.bill),
        "an Electricity price": settings.electricity_price is None,
        "Hours per year": settings.hours_per_year is None,
    }
    return f"{basis} It saves most heating less its work. To choose by the bill, give {_lacking(needs)}."


def sweep_verdict(case: Case, sweep: Sequence[YearTargets]) -> str:
    parts = (part for period in case.periods for stream in period.streams for part in stream.segments)
    if all(part.contribution is not None for part in parts):
        return "EMAT does not reach the streams, since each has its own dT contribution. Clear those to sweep them."
    if not (best := cheapest(sweep)):
        return "There is no best EMAT, since the total cost is not known or does not change."
    verdict = f"The cost target is least at an EMAT of {case.temperature_unit.show_difference(best.emat)}: "
    verdict += f"{Quantity.ANNUAL_COST.phrase(best.cost, case)}."
    return f"{verdict} That is an end of the sweep, so try beyond it." if best in (sweep[0], sweep[-1]) else verdict


def gaps(years: Sequence[YearTargets]) -> Iterator[str]:
    """Say why each target that is blank, at any of these EMATs, could not be worked out."""
    case, every = years[0].case, [own for year in years for own in year.periods]
    settings, utilities = case.settings, [utility for period in case.periods for utility in period.utilities]
    is_unpriced = any(math.isnan(case.price(utility)) for utility in utilities)
    parts = (part for period in case.periods for fluid in period.fluids.values() for part in fluid.segments)
    unserved = [own for own in every if not own.placing and own.period.utilities and not math.isnan(own.emat)]
    for_area = {
        "utilities": any(not (own.placing or own.period.utilities) for own in every),
        "an EMAT for the utilities": any(not own.placing and math.isnan(own.emat) for own in every) and bool(utilities),
        "h or a Default U": any(own.placing and math.isnan(own.area) for own in every)
        or not (utilities or settings.default_u or all(part.h for part in parts)),
    }
    for_cost = {
        "prices": is_unpriced,
        "a cost law": math.isnan(settings.exchanger_law.cost(2.0)),
        "an annual factor": math.isnan(settings.annual_factor),
    }
    if lacking := _lacking(for_area):
        yield f"The area and cost targets need {lacking}."
    if lacking := _lacking(for_cost):
        yield f"The cost target {'also needs' if any(for_area.values()) else 'needs'} {lacking}."
    if is_unpriced:
        yield "Without prices, the coolest hot utility and the warmest cold one are used first."
    if unserved:
        where = listing(dict.fromkeys(own.period.name for own in unserved))
        emat = case.temperature_unit.show_difference(min(own.emat for own in unserved))
        yield (
            f"In {where}, the utilities cannot serve every stream at an EMAT of {emat}: they are not hot or cold "
            "enough, or their Maximum duty is too low."
        )
    if any(math.isinf(own.area) for own in every):
        yield "Where the least approach is 0, the composite curves touch, and the area has no end."


def _lacking(needs: dict[str, bool]) -> str:
    return listed([name for name, is_lacking in needs.items() if is_lacking])
