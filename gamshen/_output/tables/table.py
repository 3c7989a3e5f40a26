"""Tables of figures with their units, which the workbook, the terminal and the DataFrames all draw on."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from enum import Enum
from typing import TYPE_CHECKING

from ..._core.case import Case

if TYPE_CHECKING:
    from pandas import DataFrame

Value = str | float | int | bool | None

# Smaller than this is the residue of arithmetic, and earns no extra decimals.
_NEGLIGIBLE = 1e-6
_NEARLY_ONE = 0.9995


class Quantity(Enum):
    """What a column holds: its unit, and the decimals that it is shown with."""

    TEXT = ("", None)
    COUNT = ("", 0)
    NUMBER = ("", 2)  # of any kind; a whole one is shown without decimals
    FRACTION = ("", 3)
    SHARE = ("%", 1)
    FINE_SHARE = ("%", 2)
    POWER = ("kW", 1)
    RESIDUE = ("kW", 6)
    HEAT_CAPACITY = ("kW/K", 3)
    COEFFICIENT = ("kW/m2K", 3)
    AREA = ("m2", 1)
    SPARE_AREA = ("m2", 2)  # a trace of it earns no more decimals
    FLOW = ("kg/s", 3)
    TEMPERATURE = ("{degrees}", 1)
    DIFFERENCE = ("{degrees}", 2)
    MONEY = ("{currency}", 0)
    ANNUAL_COST = ("{currency}/yr", 0)
    PRICE = ("{currency}/(kW yr)", 3)
    EMISSION = ("t/yr", 1)
    YEARS = ("yr", 2)
    SECONDS = ("s", 2)

    def __init__(self, template: str, places: int | None) -> None:
        self.template, self.places = template, places
        self.is_share = template == "%"  # stored as a part of 1, shown in percent

    def unit(self, case: Case) -> str:
        return self.template.format(degrees=case.temperature_unit.symbol, currency=case.currency)

    def decimals(self, value: float) -> int:
        """Duties of a few watts, and the areas and costs that go with them, keep three digits."""
        usual = 0 if self is Quantity.NUMBER and float(value).is_integer() else self.places or 0
        if _NEGLIGIBLE < abs(value) < _NEARLY_ONE and self in _ANY_MAGNITUDE:
            return max(usual, 2 - math.floor(math.log10(abs(value))))
        return usual

    def convert(self, value: Value, case: Case) -> Value:
        """From kelvin to the user's scale. Everything else is reported in the units that it is held in."""
        if isinstance(value, int | float) and self is Quantity.TEMPERATURE:
            return case.temperature_unit.from_kelvin(value)
        if isinstance(value, int | float) and self is Quantity.DIFFERENCE:
            return case.temperature_unit.difference(value)
        return value

    def show(self, value: Value) -> str:
        """A converted value as text, without its unit."""
        if value is None:
            return "-"
        if isinstance(value, bool):
            return "yes" if value else "no"
        if isinstance(value, str):
            return value
        return f"{value * 100 if self.is_share else value:z,.{self.decimals(value)}f}"

    def show_in_full(self, value: Value) -> str:
        return f"{value:z,.8g}" if type(value) in (int, float) else self.show(value)

    def phrase(self, value: float, case: Case) -> str:
        """A value as the model holds it, converted and with its unit, for use in a sentence."""
        return f"{self.show(self.convert(value, case))} {self.unit(case)}".rstrip()


_ANY_MAGNITUDE = (
    Quantity.NUMBER,
    Quantity.FLOW,
    Quantity.POWER,
    Quantity.HEAT_CAPACITY,
    Quantity.AREA,
    Quantity.MONEY,
    Quantity.ANNUAL_COST,
)


@dataclass(frozen=True)
class Column:
    """`key` names the column in a DataFrame, `title` everywhere else."""

    key: str
    title: str
    quantity: Quantity = Quantity.TEXT


@dataclass(frozen=True)
class Table:
    """Rows of values by column key, with temperatures in the case's own unit."""

    case: Case
    columns: tuple[Column, ...]
    rows: tuple[Mapping[str, Value], ...]

    def heading(self, column: Column) -> str:
        unit = column.quantity.unit(self.case)
        return f"{column.title} ({unit})" if unit else column.title

    def only(self, *keys: str) -> "Table":
        by_key = {column.key: column for column in self.columns}
        return Table(self.case, tuple(by_key[key] for key in keys), self.rows)

    def without(self, *keys: str) -> "Table":
        return self.only(*(column.key for column in self.columns if column.key not in keys))

    def beside(self, other: "Table") -> "Table":
        rows = tuple({**right, **left} for left, right in zip(self.rows, other.rows, strict=True))
        return Table(self.case, self.columns + other.columns, rows)

    def without_empty(self, *keys: str) -> "Table":
        """Less those of these columns, or else of all, that hold nothing."""
        keys = keys or tuple(column.key for column in self.columns)
        return self.without(*(key for key in keys if all(row[key] is None for row in self.rows)))

    def to_frame(self) -> "DataFrame":
        """With the unit of every column in its `attrs["units"]`."""
        import pandas as pd

        columns = {}
        for column in self.columns:
            values = [row[column.key] for row in self.rows]
            whole = "Int64" if None in values else "int64"
            dtype = {Quantity.TEXT: None, Quantity.COUNT: whole}.get(column.quantity, "float64")
            columns[column.key] = pd.Series(values, dtype=dtype)
        frame = pd.DataFrame(columns)
        frame.attrs["units"] = {c.key: "" if c.quantity.is_share else c.quantity.unit(self.case) for c in self.columns}
        return frame


def make_table(case: Case, columns: Sequence[Column], rows: Iterable[Mapping[str, Value]]) -> Table:
    """A table from rows that hold temperatures in kelvin. A key that a row lacks is left empty."""
    converted = tuple({column.key: row.get(column.key) for column in columns} for row in rows)
    for column in columns:
        if column.quantity in (Quantity.TEMPERATURE, Quantity.DIFFERENCE):
            for row in converted:
                row[column.key] = column.quantity.convert(row[column.key], case)
    return Table(case, tuple(columns), converted)


def count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"
