"""The Settings table."""

import math
import re
from collections.abc import Sequence

from .._core.case import CostLaw, Settings
from .._core.heat_transfer import MeanFormula
from .._core.temperature import TemperatureUnit
from .columns import Column
from .fields import SETTING_FIELDS
from .grid import Cell, Fault, Row
from .headers import holds_number
from .labels import Label, bare_name, parse_label
from .limits import MAX_STAGES
from .precision import tidy
from .reader import Reader
from .tables import Entry, Record, Table
from .text.units import FOOT, parse_cost, parse_money, temperature_scale
from .text.words import closest, is_blank, label_key

_UNSET = {"auto", "automatic", "default", "nolimit", "unlimited", "inf", "infinite", "infinity", "notused", "same"}
_FORMULAS: dict[MeanFormula, str] = {
    "chen": "chens?(?:approximation|approx|1987)?",
    "exact": "exact(?:lmtd|logmean)?|log(?:arithmic)?(?:mean)?|lmtd|rigorous",
}
_EXAMPLES = {"EMAT": "EMAT (K)", "Annual factor": "Annual factor (1/yr)"}
# What may follow the money in the unit of a cost law: an area to some power, and a year.
_LAW_BASIS = re.compile(r"(?:unit|exchanger|match)?(?:(?:sq)?(?P<area>m|ft)\d*[cβ]?)?(?P<year>y|yr|year|a)?")
_ABOUT_THE_FILE = re.compile(
    r"\b(?:project|plant|site|client|title|name|author|by|date|rev|revision|version|source|notes?|comments?|description)\b",
    re.IGNORECASE,
)
_USUAL_COST = (0.0, 1e12)


class GivenSettings:
    """The rows of the Settings table, by each setting's label in the plain layout."""

    def __init__(self, reader: Reader, tables: Sequence[Table]) -> None:
        self._reader, self._tables = reader, tables
        self._records: dict[str, Record] = {}
        self._blanks: dict[str, str] = {}
        self._misspelt: set[str] = set()
        for table in tables:
            self._section = ""
            for record in table.records:
                self._add(record, table.sheet.rows[record.row])

    @property
    def cells(self) -> list[Cell]:
        return [cell for record in self._records.values() for cell in record.figures]

    def where(self, label: str) -> str:
        return self._records[label].address(label) if label in self._records else self._blanks.get(label, "Settings")

    def unit(self, label: str) -> str:
        return self._records[label].entries[label][0].column.unit if label in self._records else ""

    def _add(self, record: Record, row: Row) -> None:
        if not (name := self._reader.word(record, "Setting")) or isinstance(name.value, Fault):
            return
        values = [cell for cell, _ in record.entries.get("Value", ()) if cell != name]
        values = [cell for cell in values if not is_blank(cell.text) and not _is_unset(cell)]
        text, unit = name.text, record.cell("Unit")
        if unit and not record.header.depth and values and not holds_number(values[0]) and holds_number(unit):
            values, unit = [unit], values[0]  # Under no header, the unit may come first.
        if not values and "=" in text:
            text, _, rest = text.partition("=")
            values = [name._replace(value=rest.strip())]
        label = parse_label(f"{self._section} {text}", SETTING_FIELDS) or parse_label(text, SETTING_FIELDS)
        if not label and not values:
            # Under a heading such as "Heaters", a cost law is theirs.
            self._section = found[0] if (found := re.search("heater|cooler", text.lower())) else ""
        elif not label:
            self._report_unknown(name)
        elif not values:
            self._blanks[label.field.label] = record.address("Value")
            if not record.cell("Value") and (stray := _stray_figure(record, row)):
                self._reader.error(
                    stray, f"this figure is not under Value. Move it to {record.address('Value')}, or clear it."
                )
        else:
            column = self._column(name, label, unit, is_sure=bool(record.header.depth))
            key = label.field.label
            own = self._records.setdefault(key, Record(record.sheet, record.row, record.header, {key: []}))
            own.entries[key] += [Entry(cell, column) for cell in values]

    def _column(self, name: Cell, label: Label, unit: Cell | None, is_sure: bool) -> Column:
        """A setting as if it were a column. Under no header, the third cell is a unit only if it reads as one."""
        quantity = label.field.quantity
        if not unit or not quantity or is_blank(unit.text.strip("[]()")) or not (is_sure or quantity.takes(unit.text)):
            return Column(name.column, name, label.field, label.unit)
        if label.unit and label.is_sound and quantity.factor(label.unit) != quantity.factor(unit.text):
            self._reader.error(unit, f"the unit here is {unit.text}, but the name says {label.unit}. Keep one of them.")
        return Column(name.column, unit, label.field, unit.text)

    def _report_unknown(self, name: Cell) -> None:
        if close := closest(bare_name(name.text), (field.label for field in SETTING_FIELDS), 0.75):
            self._misspelt.add(close)
            self._reader.error(name, f'there is no setting "{name.text}". Did you mean "{close}"?')
        elif not _ABOUT_THE_FILE.search(name.text):
            self._reader.warn(name, f'"{name.text}" is not a setting, and was not read. `gamshen template` lists them.')

    def scale(self) -> TemperatureUnit | None:
        cell = self._word("Temperature unit")
        if cell and not temperature_scale(cell.text):
            self._reader.error(cell, f'"{cell.text}" is not a unit of temperature. Use K, °C or °F.')
        return temperature_scale(cell.text) if cell else None

    def hours(self, of_periods: float | None) -> float | None:
        hours = self._number("Hours per year", above=0, most=8784)
        if hours and of_periods and abs(hours - of_periods) > 0.01 * hours:
            text = f"Hours per year is {hours:g}, but the periods add up to {of_periods:g} h. They were scaled to it."
            self._reader.warn(self.where("Hours per year"), text)
        return math.nan if "Hours per year" in self._misspelt else hours or of_periods

    def settings(self, hours: float | None) -> Settings:
        if cell := self._word("Currency"):
            money = parse_money(cell.text)
            if money and money.scale != 1:
                self._reader.error(cell, f'"{cell.text}" is not a plain currency. Put it in the unit of each cost.')
            self._reader.note_currency(cell, cell.text)
        factor = self._required("Annual factor", self._number("Annual factor", least=0))
        law = self._law("", None, factor)
        least, most = self._number("Minimum area", least=0), self._number("Maximum area", above=0)
        least = 1.0 if least is None else least
        if most is not None and most < least:
            text = f"the maximum area is under the minimum area of {least:g} m2. Change one of them."
            self._reader.error(self.where("Maximum area"), text)
        default_u = self._number("Default U", above=0)
        return Settings(
            emat=self._required("EMAT", self._number("EMAT", above=0)),
            annual_factor=factor,
            exchanger_law=law,
            heater_law=self._law("Heater ", law, factor),
            cooler_law=self._law("Cooler ", law, factor),
            default_u=math.nan if "Default U" in self._misspelt else default_u,
            min_area=least,
            max_area=math.inf if most is None else most,
            lmtd=self._formula(),
            stages=self._stages(),
            changeover_cost=self._cost("Changeover cost", factor) or 0.0,
            hours_per_year=hours,
        )

    def _word(self, label: str) -> Cell | None:
        return self._reader.word(self._records[label], label) if label in self._records else None

    def _number(
        self, label: str, *, least: float = -math.inf, above: float = -math.inf, most: float = math.inf
    ) -> float | None:
        value = self._reader.value(self._records[label], label) if label in self._records else None
        if value is None or math.isnan(value) or (least <= value <= most and value > above):
            return value
        rule = f"at most {most:g}" if value > most else f"above {above:g}" if value <= above else f"at least {least:g}"
        reason = ": with no temperature difference, an exchanger is infinitely large" if label == "EMAT" else ""
        return self._reader.error(self.where(label), f"{label} must be {rule}{reason}. Correct it.")

    def _required(self, label: str, value: float | None) -> float:
        if value is not None or label in self._misspelt or not self._tables:
            return math.nan if value is None else value
        if label in self._blanks:
            return self._reader.error(self._blanks[label], f"{label} has no value. Fill it in.")
        text = f'the setting {label} is missing. Add a row "{_EXAMPLES.get(label, label)}" with its value.'
        return self._reader.error(self._tables[0].sheet.name, text)

    def _law(self, kind: str, base: CostLaw | None, factor: float) -> CostLaw:
        a, b, c = (f"{kind}{part}".capitalize() for part in ("fixed cost a", "area coefficient b", "area exponent c"))
        exponent = self._number(c, above=0, most=3)
        exponent = base.exponent if base and exponent is None else self._required(c, exponent)
        coefficient, fixed = self._cost(b, factor, exponent), self._cost(a, factor)
        coefficient = base.coefficient if base and coefficient is None else self._required(b, coefficient)
        return CostLaw((base.fixed if base else 0.0) if fixed is None else fixed, coefficient, exponent)

    def _cost(self, label: str, factor: float, exponent: float | None = None) -> float | None:
        """A sum of money; with an `exponent`, the coefficient of area to that power."""
        if label not in self._records:
            return None
        return self._reader.value(self._records[label], label, lambda entry: self._money(entry, factor, exponent))

    def _money(self, entry: Entry, factor: float, exponent: float | None) -> float | None:
        reader, (cell, column) = self._reader, entry
        figure, label = reader.figure(entry), column.field.label
        if figure is None or math.isnan(figure.number):
            return figure and figure.number
        cost = parse_cost(figure.unit)
        basis = _LAW_BASIS.fullmatch(label_key(cost[1])) if cost else None
        if not cost or not basis or (basis["area"] and exponent is None):
            return reader.bad_unit(entry, figure.unit)
        if figure.number < 0:
            return reader.error(cell, f"{label} cannot be negative. Correct it.")
        if basis["year"] and figure.number and abs(factor - 1) > 0:
            text = (
                f"{label} is a cost a year, but Annual factor is {factor:g}. Set that to 1, or give the purchase cost."
            )
            return reader.error(cell, text)
        if exponent is not None and not basis["area"] and (reader.is_imperial or "ft" in self.unit("Minimum area")):
            reader.warn(cell, f"{label} was read for areas in m2. If it is for ft2, add the unit ($/ft2).")
        reader.note_currency(cell, cost[0].currency)
        reader.note_currency(cell, figure.money)
        per_area = FOOT ** (-2 * exponent) if exponent is not None and basis["area"] == "ft" else 1.0
        value = figure.number * cost[0].scale * per_area
        if math.isnan(value):
            return value
        usual = (10.0, 1e9) if exponent is not None else _USUAL_COST
        return reader.vetted(cell, column.field, value if value == figure.number else tidy(value), usual, "")

    def _formula(self) -> MeanFormula:
        if not (cell := self._word("LMTD")):
            return "chen"
        for formula, pattern in _FORMULAS.items():
            if re.fullmatch(pattern, label_key(cell.text)):
                return formula
        self._reader.error(cell, f'LMTD is "{cell.text}". Type Chen or exact.')
        return "chen"

    def _stages(self) -> int | None:
        stages = self._number("Stages", least=1, most=MAX_STAGES)
        if stages is None or math.isnan(stages):
            return None
        if not stages.is_integer():
            self._reader.error(self.where("Stages"), "Stages must be a whole number. Correct it, or leave it blank.")
        return int(stages)


def _stray_figure(record: Record, row: Row) -> Cell | None:
    """A figure beside a setting's name, in no column that has a header of its own."""
    headed = {cell.column for cell in record.header.strangers}
    start = record.entries["Setting"][0].cell.column
    return next((cell for at, cell in row.items() if at > start and at not in headed and holds_number(cell)), None)


def _is_unset(cell: Cell) -> bool:
    return isinstance(cell.value, str) and (cell.text == "∞" or label_key(cell.text) in _UNSET)
