"""From cells to figures, with every problem noted so that all are reported together.

A figure is None where nothing was typed, and NaN where what was typed has been reported. NaN fails every comparison,
so one mistake gives one message.
"""

import math
from collections.abc import Callable, Iterable
from datetime import datetime
from typing import NamedTuple

from .._core.temperature import TemperatureUnit
from .._errors import InputError
from .fields import Field
from .grid import Cell, Fault
from .precision import tidy
from .schema.quantities import APPROACH, AREA, TEMPERATURE, Quantity
from .tables import Entry, Record
from .text.numerals import Numeral, parse_numeral
from .text.units import currency_key, temperature_scale
from .text.words import is_blank, name_key, yes_or_no

_MOST_MESSAGES = 40
# Two columns for one figure, as in °C and °F, are each rounded.
_AGREEMENT = 0.005


class Figure(NamedTuple):
    """A number as typed, with the cell's own unit or else its column's, and the currency sign before it."""

    number: float
    unit: str
    money: str = ""


class Reader:
    """What is known of the workbook as a whole, and the messages so far."""

    def __init__(self, file: str) -> None:
        self.file = file
        self.errors: dict[str, None] = {}
        self.warnings: dict[str, None] = {}
        self.currency = ""
        self.scale: TemperatureUnit | None = None  # of temperatures that have no unit
        self.is_scale_stated = False
        self.is_imperial = False
        self.speaks_of_units = False  # in a title or a column that is not read
        self._marks: set[str] = set()
        self._settled: set[Cell] = set()

    def place(self, where: Cell | str) -> str:
        return ", ".join(filter(None, (self.file, where if isinstance(where, str) else where.address)))

    def error(self, where: Cell | str, text: str) -> float:
        self.errors[f"{self.place(where)}: {text}"] = None
        return math.nan

    def warn(self, where: Cell | str, text: str) -> None:
        self.warnings[f"{self.place(where)}: {text}"] = None

    def stop_if_wrong(self) -> None:
        if self.errors:
            raise InputError(*self._first(self.errors, "problems"))

    def final_warnings(self) -> tuple[str, ...]:
        return self._first(self.warnings, "warnings")

    def _first(self, messages: Iterable[str], what: str) -> tuple[str, ...]:
        first = tuple(messages)
        if len(first) <= _MOST_MESSAGES + 1:
            return first
        return *first[:_MOST_MESSAGES], f"{self.file}: and {len(first) - _MOST_MESSAGES} more {what}."

    def learn_marks(self, cells: Iterable[Cell]) -> None:
        """Note the decimal marks that figures stored as text prove to be in use."""
        numerals = (parse_numeral(cell.value) for cell in cells if isinstance(cell.value, str))
        self._marks |= {numeral.mark for numeral in numerals if numeral and numeral.mark}

    def note_currency(self, where: Cell, currency: str) -> None:
        if currency and self.currency and currency_key(currency) != currency_key(self.currency):
            self.error(where, f"this is in {currency}, but other costs are in {self.currency}. Use one currency.")
        self.currency = self.currency or currency

    def word(self, record: Record, label: str) -> Cell | None:
        """The cell of a text column, if it is filled."""
        cells = [cell for cell, _ in record.entries.get(label, ()) if not is_blank(cell.text)]
        for cell in cells:
            if isinstance(cell.value, Fault):
                self.error(cell, f"the cell holds {cell.text}. {cell.value.remedy}")
            elif name_key(cell.text) != name_key(cells[0].text):
                self.error(cell, f"{cells[0].address} gives {label} too, and differs. Keep one of the two columns.")
        return cells[0] if cells else None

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
        if isinstance(value, float) and math.isfinite(value):
            return Figure(100 * value, "%") if cell.look.percent else Figure(value, column.unit)
        if isinstance(value, Fault):
            problem = f"{label} holds {value.text}. {value.remedy}"
        elif isinstance(value, datetime):
            problem = f"{label} holds a date, {cell.text}. Set the cell's format to General and type the number again."
        elif is_blank(cell.text):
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
        if len(self._marks) == 1:
            number = readings["," in self._marks]
        elif not self._marks and "," not in cell.text:
            number = readings[0]
        else:
            return self._ask_to_retype(cell, readings)
        if not self._marks or abs(number) == max(map(abs, readings)):
            self.warn(
                cell, f'the text "{cell.text}" was read as {number:.15g}. If that is wrong, retype it as a number.'
            )
        return number

    def _ask_to_retype(self, cell: Cell, readings: Iterable[float]) -> float:
        either = " or ".join(f"{reading:.15g}" for reading in sorted(readings))
        return self.error(cell, f'the text "{cell.text}" is ambiguous: it could be {either}. Retype it as a number.')

    def value(self, record: Record, label: str, convert: Callable[[Entry], float | None] | None = None) -> float | None:
        """The figure under a label, in the case's own unit."""
        entries = record.entries.get(label, ())
        found = [(entry.cell, value) for entry in entries if (value := (convert or self.amount)(entry)) is not None]
        for cell, value in found[1:]:
            if abs(value - found[0][1]) > _AGREEMENT * abs(value):
                return self.error(cell, f"{found[0][0].address} gives {label} too, and differs. Keep one of the two.")
        return found[0][1] if found else None

    def positive(self, record: Record, label: str) -> float | None:
        value = self.value(record, label)
        if value is not None and value <= 0:
            return self.error(record.address(label), f"{label} must be above 0. Correct it, or leave it blank.")
        return value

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
        unit = figure.unit or self._assumed_unit(entry, quantity)
        factor = quantity.factor(unit) if unit else 1.0
        if factor is None:
            return self.bad_unit(entry, figure.unit)
        value = figure.number if factor == 1 else tidy(figure.number * factor)
        return self.vetted(entry.cell, field, value, quantity.usual, quantity.unit)

    def bad_unit(self, entry: Entry, unit: str) -> float:
        cell, column = entry
        examples = column.field.quantity.examples if column.field.quantity else ""
        where = column.header if unit == column.unit else cell
        return self.error(where, f'"{unit}" is not a known unit for {column.field.label}. Use {examples}.')

    def _assumed_unit(self, entry: Entry, quantity: Quantity) -> str:
        header, label = entry.column.header, entry.column.field.label
        unit = "°F" if quantity is APPROACH and self.is_imperial else quantity.unit
        if unit in ("", "h", "1/yr", "K"):
            return unit
        if (self.is_imperial or self.speaks_of_units) and quantity is not APPROACH and entry.cell.value != 0:
            self.error(header, f"{label} has no unit. Add it in brackets: {quantity.examples}.")
        elif entry.cell.value != 0 and (self.is_imperial or quantity is not AREA):
            self.warn(header, f"{label} has no unit, and was read in {unit}. Add the unit in brackets.")
        return unit

    def _temperature(self, entry: Entry, figure: Figure) -> float:
        cell, column = entry
        scale = temperature_scale(figure.unit) if figure.unit else self.scale
        if not scale:
            if figure.unit:
                return self.bad_unit(entry, figure.unit)
            return self.error(column.header, f"{column.field.label} has no unit. Add (K), (°C) or (°F) to the header.")
        if not figure.unit and not self.is_scale_stated:
            self.warn(column.header, f"{column.field.label} has no unit, and was read in {scale.symbol}.")
        kelvin = tidy(scale.to_kelvin(figure.number))
        if kelvin <= 0:
            return self.error(cell, f"{scale.show(kelvin)} is not above absolute zero. Check the figure and its unit.")
        low, high = TEMPERATURE.usual
        if not low <= kelvin <= high:
            return self._doubt(cell, kelvin, f"{column.field.label} is {scale.show(kelvin)}", kelvin > high)
        return kelvin

    def vetted(self, cell: Cell, field: Field, value: float, usual: tuple[float, float], unit: str) -> float:
        """The value, with a warning if it is outside its usual range. Zero means off or none, and is usual."""
        low, high = usual
        if value and not 1e-30 < abs(value) < 1e30:
            return self.error(cell, f"{field.label} is {value:g} {unit}, which is out of all range. Correct it.")
        if value and not low <= abs(value) <= high:
            return self._doubt(cell, value, f"{field.label} is {value:.6g} {unit}".rstrip(), abs(value) > high)
        return value

    def _doubt(self, cell: Cell, value: float, statement: str, is_high: bool) -> float:
        if cell in self._settled and (numeral := parse_numeral(cell.text)):
            # The paper itself has decimal points in its tables and a decimal comma in its prices.
            self.warnings = {text: None for text in self.warnings if not text.startswith(f"{self.place(cell)}:")}
            return self._ask_to_retype(cell, (reading for reading in numeral[:2] if isinstance(reading, float)))
        self.warn(
            cell, f"{statement}, which is unusually {'high' if is_high else 'low'}. Check its unit and decimal mark."
        )
        return value
