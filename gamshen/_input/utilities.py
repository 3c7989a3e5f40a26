"""The Utilities table."""

import math
import re
from collections.abc import Sequence
from dataclasses import replace

from .._core.case import Utility
from .blocks import Placed, means_every_period
from .fluids import Fluids, is_sound, required
from .grid import Cell, Fault
from .limits import MAX_UTILITIES
from .periods import Periods
from .precision import tidy
from .reader import Reader
from .schema.quantities import PRICE
from .tables import Entry, Record
from .text.units import PER_ENERGY, currency_key, parse_cost, parse_unit
from .text.words import label_key, name_key

NEEDS = (("Utility",), ("T in", "T"), ("Price",))

_HOT = re.compile(r"h|hu\d*|hot(?:utility\d*)?|heating|heater|source|(?:[hml]p)?steam|hotoil|fluegas|furnace")
_COLD = re.compile(r"c|cu\d*|cold(?:utility\d*)?|cooling(?:water)?|cw|cooler|sink|refrigera(?:nt|tion)")
_SECONDS_AN_HOUR = 3600
# A kW for a year, in currencies near the dollar: 0.6 $/kWh. In others, only what no currency could mean is doubted.
_HIGHEST_USUAL_PRICE = {"$": 5000, "€": 5000, "£": 5000, "chf": 5000}
_USUAL_PRICE = (0.3, 1e5)


def read_utilities(reader: Reader, rows: Sequence[Placed], periods: Periods, hours: float | None) -> Fluids[Utility]:
    """A row with no period holds in every period. One with a period overrides it there, cell by cell."""
    utilities: Fluids[Utility] = Fluids()
    general: Fluids[Utility] = Fluids()
    for row in rows:
        if not row.name:
            reader.error(row.record.address("Utility"), "this utility has no name. Give it one, or delete the row.")
    named = [(row, utilities.name(row.name)) for row in rows if row.name]
    bases = {name: row.record for row, name in named if _is_general(row, periods)}
    for row, name in named:
        if name in bases and not _is_general(row, periods):
            filled = {label: entries for label, entries in row.record.entries.items() if row.record.cell(label)}
            row = row._replace(record=replace(row.record, entries=bases[name].entries | filled))
        utility = _utility(reader, row, name, hours)
        for key in periods.meant_by(row.period):
            (general if _is_general(row, periods) else utilities).add(reader, periods, key, row, utility)
    for (period, key), record in general.records.items():
        if utilities.records.setdefault((period, key), record) is record and key in general.by_period.get(period, ()):
            utilities.by_period.setdefault(period, {})[key] = general.by_period[period][key]
    for period, own in utilities.by_period.items():
        in_order = sorted(own, key=lambda key: general.records.get((period, key), utilities.records[period, key]).row)
        utilities.by_period[period] = {key: own[key] for key in in_order}
    utilities.check_count(reader, periods, MAX_UTILITIES, "utilities")
    return utilities


def _is_general(row: Placed, periods: Periods) -> bool:
    return not row.period or (means_every_period(row.period) and name_key(row.period.text) not in periods.cells)


def _utility(reader: Reader, row: Placed, name: str, hours: float | None) -> Utility | None:
    record = row.record
    if reader.flag(record, "Active") is False or not any(map(record.cell, ("T in", "T out", "T", "Price"))):
        return None
    first = "T in" if record.header.has("T in") and not (record.cell("T") and not record.cell("T in")) else "T"
    t_in = required(reader, record, first, reader.value(record, first), f"{name} has no inlet temperature. Fill it in.")
    t_out = reader.value(record, "T out")
    if t_out is None:
        t_out = t_in
        if first == "T in" and is_sound(t_in):
            reader.warn(record.address("T out"), f"{name} has no outlet temperature, and was taken to stay at one.")
    price = reader.value(record, "Price", lambda entry: _price(reader, record, entry, hours))
    price = required(reader, record, "Price", price, f"{name} has no price. Fill it in: 0 if it is free.")
    h, is_hot = reader.positive(record, "h"), _is_hot(reader, row, name, t_in - t_out)
    return Utility(name, is_hot, t_in, t_out, price, h) if is_hot is not None and is_sound(t_in, t_out, price) else None


def _is_hot(reader: Reader, row: Placed, name: str, drop: float) -> bool | None:
    cell = reader.word(row.record, "Type")
    marked = _side(cell.text) if cell else row.is_hot
    if marked is None and drop == 0:
        marked = _side(name)
    if marked is not None and (drop < 0 if marked else drop > 0):
        side, change = ("hot", "warms up") if marked else ("cold", "cools down")
        text = f"{name} is a {side} utility, but {change}. Swap its temperatures, or change its type."
        reader.error(row.record.address("T in"), text)
    elif marked is None and drop == 0 and not (cell and isinstance(cell.value, Fault)):
        reader.error(
            row.record.address("Type"), f"it is not clear which side {name} is on. Give it a Type: hot or cold."
        )
        return None
    return drop > 0 if marked is None else marked


def _side(text: str) -> bool | None:
    key = label_key(text)
    return True if _HOT.fullmatch(key) else False if _COLD.fullmatch(key) else None


def _price(reader: Reader, record: Record, entry: Entry, hours: float | None) -> float | None:
    """For a kW and a year."""
    figure = reader.figure(entry)
    if figure is None or math.isnan(figure.number):
        return figure and figure.number
    cell, column = entry
    named = reader.word(record, "Price unit")
    # The nearer to the figure a unit is written, the more it counts.
    own = figure.unit if figure.unit != column.unit else ""
    unit, where = (own, cell) if own else (named.text, named) if named else (column.unit, column.header)
    if not unit:
        text = f"the price has no unit. Add a Price unit column, or put it in the header: {PRICE.examples}."
        return (
            reader.error(record.address("Price unit") if record.header.has("Price unit") else where, text)
            if figure.number
            else 0.0
        )
    cost = parse_cost(unit)
    if not cost or not (measure := parse_unit(cost[1])) or not PRICE.takes(unit) or measure.dimension.mass:
        return reader.error(where, f'"{unit}" is not a known unit for a price. Use {PRICE.examples}.')
    if named and not own and PRICE.takes(column.unit) and _basis(column.unit) != _basis(unit):
        return reader.error(named, f"the unit here is {unit}, but the header says {column.unit}. Keep one of them.")
    currency = reader.word(record, "Currency")
    for place, sign in (
        (where, cost[0].currency),
        (cell, figure.money),
        *([(currency, currency.text)] if currency else []),
    ):
        reader.note_currency(place, sign)
    factor = cost[0].scale * measure.factor
    if measure.dimension == PER_ENERGY:
        factor = tidy(factor * _SECONDS_AN_HOUR, 15) * _hours(reader, where, unit, hours)
    return _vetted(reader, entry, tidy(figure.number * factor))


def _basis(unit: str) -> object:
    cost = parse_cost(unit)
    return cost and (cost[0].scale, parse_unit(cost[1]))


def _hours(reader: Reader, where: Cell, unit: str, hours: float | None) -> float:
    if hours is None:
        return reader.error(where, f'a price in {unit} needs the setting "Hours per year". Add it to Settings.')
    return hours


def _vetted(reader: Reader, entry: Entry, price: float) -> float:
    currency = reader.currency or "$"
    if price < 0:
        reader.warn(entry.cell, "the price is negative, and was read as a credit for each kW used.")
    usual = _USUAL_PRICE[0], _HIGHEST_USUAL_PRICE.get(currency_key(currency), _USUAL_PRICE[1])
    return (
        reader.vetted(entry.cell, entry.column.field, price, usual, f"{currency}/(kW yr)") if is_sound(price) else price
    )
