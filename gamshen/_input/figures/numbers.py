"""From cells to figures.

A figure is None where nothing was typed, and NaN where what was typed has been reported.
"""

import math
import re
from collections.abc import Callable, Iterable, Sequence
from datetime import datetime
from itertools import islice
from typing import Any, NamedTuple

from ..._schema import STREAMS, Field
from ..._schema.field import YES_NO
from ..._schema.fluids import HEATS, SENSIBLE
from ..._schema.precision import tidy
from ..._schema.quantities import AREA, SHARE, TEMPERATURE, Quantity
from ..._schema.text.numerals import Numeral, parse_numeral
from ..._schema.text.units import currency_key, temperature_scale
from ..._schema.text.words import is_blank, is_unset, label_key, name_key, yes_or_no
from ..files.cells import Cell, Fault
from ..layout.tables import Entry, Record
from ..messages import Messages
from .assumptions import Assumptions

# Two columns for one figure, as in °C and °F, are each rounded.
_AGREEMENT = 0.005
_SAME = 1e-6


class Figure(NamedTuple):
    """A number as typed, with the cell's own unit or else its column's, and the currency sign before it."""

    number: float
    unit: str
    money: str = ""


class Figures:
    """Reads a row's cells by their labels, in the units that a Case holds. `currency` is the first that was met."""

    def __init__(self, messages: Messages, assumed: Assumptions) -> None:
        self.messages, self.assumed = messages, assumed
        self.error, self.warn, self.lack = messages.error, messages.warn, messages.lack
        self.currency = ""
        self._settled: set[Cell] = set()
        self._spellings: dict[tuple[str, str], str] = {}
        self._assumed_on: set[tuple[str, str]] = set()

    def note_currency(self, where: Cell, currency: str) -> None:
        if currency and self.currency and currency_key(currency) != currency_key(self.currency):
            self.error(where, f"this is in {currency}, but other costs are in {self.currency}. Use one currency.")
        self.currency = self.currency or currency

    def word(self, record: Record, label: str) -> Cell | None:
        return record.word(label, self.messages) if label in record.entries else None

    def flag(self, record: Record, label: str, **words: bool) -> bool | None:
        """Yes or no, or one of the further `words`."""
        if not (cell := self.word(record, label)) or isinstance(cell.value, Fault):
            return None
        if (answer := words.get(name_key(cell.text), yes_or_no(cell.text))) is None:
            self.error(cell, f'{label} is "{cell.text}". Type yes or no.')
        return answer

    def figure(self, entry: Entry) -> Figure | None:
        cell, column = entry
        value, label = cell.value, column.field.label
        entry.mark_used(self.messages)
        if isinstance(value, float) and math.isfinite(value):
            if cell.look.in_doubt:
                self._note_assumed(cell, "commas were read as decimal marks. If they group thousands, delete them.")
            return Figure(100 * value, "%") if cell.look.percent else Figure(value, column.unit)
        if isinstance(value, Fault):
            problem = f"{label} holds {value.text}. {value.remedy}"
        elif isinstance(value, datetime):
            problem = f"{label} holds a date, {cell.text}. Set the cell's format to General and type the number again."
        elif is_blank(cell.text) or (column.field.default and is_unset(cell.text)):
            return None
        elif isinstance(value, str) and (numeral := parse_numeral(value)):
            return Figure(self._settle(cell, numeral), numeral.unit or column.unit, numeral.money)
        else:
            problem = f'{label} is "{cell.text}", which is not a number. Type the number alone.'
        return Figure(self.error(cell, problem), column.unit)

    def _settle(self, cell: Cell, numeral: Numeral) -> float:
        readings = [reading for reading in numeral[:2] if isinstance(reading, float)]
        if not all(map(math.isfinite, readings)):
            return self.error(cell, f'"{cell.text}" is too large. Retype it.')
        if not numeral.is_ambiguous:
            return readings[0]
        self._settled.add(cell)
        if len(self.assumed.marks) == 1:
            number = readings["," in self.assumed.marks]
        elif not self.assumed.marks and "," not in cell.text:
            number = readings[0]
        else:
            return self._ask_to_retype(cell, readings)
        if not self.assumed.marks or abs(number) == max(map(abs, readings)):
            self.warn(
                cell, f'the text "{cell.text}" was read as {number:.15g}. If that is wrong, retype it as a number.'
            )
        return number

    def _ask_to_retype(self, cell: Cell, readings: Iterable[float]) -> float:
        either = " or ".join(f"{reading:.15g}" for reading in sorted(readings))
        return self.error(cell, f'the text "{cell.text}" is ambiguous: it could be {either}. Retype it as a number.')

    def value(self, record: Record, label: str, convert: Callable[[Entry], float | None] | None = None) -> float | None:
        """The figure under a label, if it is within the field's bounds."""
        if label not in record.entries:
            return None
        first: Entry | None = None
        value = 0.0
        for entry in record.entries[label]:
            own = convert(entry) if convert else self.amount(entry)
            if own is not None and not first:
                first, value = entry, own
            elif own is not None and first and abs(own - value) > _AGREEMENT * abs(own):
                return self.error(
                    entry.cell, f"{first.cell.address} gives {label} too, and differs. Keep one of the two."
                )
        if not first:
            return None
        field = first.column.field
        if rule := field.bounds.broken_by(value):
            return self.error(
                first.cell, f"{label} must be {rule}. Correct it{', or leave it blank' * bool(field.default)}."
            )
        return tidy(value * field.quantity.held) if field.quantity and field.quantity.held != 1 else value

    def held(self, record: Record, field: Field) -> Any:
        """What a Case holds for a field of this row: a number, a yes or a no, one of its meanings, or a label."""
        if field.quantity:
            value = self.value(record, field.label)
            if value is None or not field.bounds.is_whole:
                return value
            return int(value) if is_sound(value) else None
        if field.choices == YES_NO:
            return self.flag(record, field.label)
        if not (cell := self.word(record, field.label)) or isinstance(cell.value, Fault):
            return None
        if not field.meanings:
            return self._spellings.setdefault((field.label, name_key(cell.text)), cell.text)
        meaning = next((own for own in field.meanings if re.fullmatch(own.pattern, label_key(cell.text))), None)
        if not meaning and not is_unset(cell.text):
            self.error(cell, f'{field.label} is "{cell.text}". Type {" or ".join(field.words)}.')
        return meaning.value if meaning else None

    def shared(self, records: Iterable[Record], field: Field, owner: str = "") -> Any:
        """A value that holds for all the rows of one `owner`, such as a stream, and may stand on any of them."""
        first, where = None, ""
        for record in (record for record in records if field.label in record.entries):
            value = self.held(record, field)
            if first is None:
                first, where = value, record.address(field.label)
            elif value is not None and _differ(first, value):
                text = f"{field.label} holds for all of {owner}, but {where} differs. Fill it in on one of its rows."
                self.error(record.address(field.label), text)
        return first

    def attributes(self, records: Sequence[Record], fields: Iterable[Field], owner: str = "") -> dict[str, Any]:
        """By attribute, the values that the rows of one `owner` give for those fields that have an attribute."""
        filled = {label for record in records for label in record.entries}
        given = (field for field in fields if field.attribute and field.label in filled)
        values = ((field.attribute, self.shared(records, field, owner)) for field in given)
        return {attribute: value for attribute, value in values if value is not None}

    def amount(self, entry: Entry) -> float | None:
        figure, field = self.figure(entry), entry.column.field
        if figure is None or math.isnan(figure.number):
            return figure and figure.number
        quantity = field.quantity
        assert quantity, "a column of text has no amounts"
        if figure.money:
            return self.error(
                entry.cell, f'{field.label} is "{entry.cell.text}", a sum of money. Type the number alone.'
            )
        if quantity is TEMPERATURE:
            return self._temperature(entry, figure)
        unit = figure.unit or self.assumed_unit(entry, quantity, figure.number)
        factor = quantity.factor(unit) if unit else 1.0
        if factor is None:
            return self.bad_unit(entry, figure.unit)
        value = figure.number if factor == 1 else tidy(figure.number * factor)
        return self.vetted(entry, value, quantity.usual, quantity.unit)

    def bad_unit(self, entry: Entry, unit: str) -> float:
        cell, column = entry
        examples = column.field.quantity.examples if column.field.quantity else ""
        where = column.header if unit == column.unit else cell
        heats = (label for label in (*HEATS, *SENSIBLE) if column.field.label in HEATS and STREAMS[label].takes(unit))
        other = "".join(f" If the unit is right, rename the column {label} ({unit})." for label in islice(heats, 1))
        return self.error(where, f'"{unit}" is not a known unit for {column.field.label}. Use {examples}.{other}')

    def assumed_unit(self, entry: Entry, quantity: Quantity, number: float) -> str:
        """For a figure that has none: that of the plain layout, unless another is as likely."""
        header, label, assumed = entry.column.header, entry.column.field.label, self.assumed
        is_difference = quantity.unit == "K"
        unit = "°F" if is_difference and assumed.is_imperial else quantity.unit
        if unit in ("", "h", "yr", "1/yr", "K") or not number:
            return unit
        if unit == "%":
            unit = "%" if number > 1 or (number == 1 and quantity is SHARE) else "fraction"
            self.warn(header, f"{label} has no unit, and was read as a {unit.replace('%', 'percentage')}. Add (%).")
        elif (assumed.is_imperial or assumed.speaks_of_units) and not is_difference:
            self.error(header, f"{label} has no unit. Add it in brackets: {quantity.examples}.")
        elif assumed.is_imperial or quantity is not AREA:
            self._note_assumed(header, f"{label} has no unit, and was read in {unit}. Add the unit in brackets.")
        return unit

    def _note_assumed(self, header: Cell, text: str) -> None:
        """Once for a sheet, though the header may be repeated."""
        if (header.sheet, text) not in self._assumed_on:
            self._assumed_on.add((header.sheet, text))
            self.warn(header, text)

    def _temperature(self, entry: Entry, figure: Figure) -> float:
        cell, column = entry
        scale = temperature_scale(figure.unit) if figure.unit else self.assumed.scale
        if not scale:
            if figure.unit:
                return self.bad_unit(entry, figure.unit)
            return self.error(column.header, f"{column.field.label} has no unit. Add (K), (°C) or (°F) to the header.")
        if not figure.unit and not self.assumed.is_scale_stated:
            self._note_assumed(column.header, f"{column.field.label} has no unit, and was read in {scale.symbol}.")
        kelvin = tidy(scale.to_kelvin(figure.number))
        if kelvin <= 0:
            return self.error(cell, f"{scale.show(kelvin)} is not above absolute zero. Check the figure and its unit.")
        low, high = TEMPERATURE.usual
        if not low <= kelvin <= high:
            return self._doubt(cell, kelvin, f"{column.field.label} is {scale.show(kelvin)}", kelvin > high)
        return kelvin

    def vetted(self, entry: Entry, value: float, usual: tuple[float, float], unit: str) -> float:
        """The value, with a warning if it is outside its usual range. Zero means off or none, and is usual."""
        cell, field, (low, high) = entry.cell, entry.column.field, usual
        if value and not 1e-30 < abs(value) < 1e30:
            return self.error(cell, f"{field.label} is {value:g} {unit}, which is out of all range. Correct it.")
        if value and not low <= abs(value) <= high:
            return self._doubt(cell, value, f"{field.label} is {value:.6g} {unit}".rstrip(), abs(value) > high)
        return value

    def _doubt(self, cell: Cell, value: float, statement: str, is_high: bool) -> float:
        if cell in self._settled and (numeral := parse_numeral(cell.text)):
            # The paper itself has decimal points in its tables and a decimal comma in its prices.
            return self._ask_to_retype(cell, (reading for reading in numeral[:2] if isinstance(reading, float)))
        self.warn(
            cell, f"{statement}, which is unusually {'high' if is_high else 'low'}. Check its unit and decimal mark."
        )
        return value


def _differ(one: Any, other: Any) -> bool:
    return abs(one - other) > _SAME * abs(one) if isinstance(one, float) else bool(one != other)


def is_sound(*values: float | None) -> bool:
    """Whether none of the figures has been reported as wrong."""
    return not any(value is not None and math.isnan(value) for value in values)
