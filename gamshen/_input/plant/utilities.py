"""The Utilities table."""

import re
from collections.abc import Sequence
from dataclasses import replace

from ..._core.fluids import Utility
from ..._schema import UTILITIES
from ..._schema.sizes import MAX_UTILITIES
from ..._schema.text.sides import utility_side
from ..._schema.text.words import label_key, name_key
from ..figures.money import Money
from ..figures.numbers import Figures, is_sound
from ..files.cells import Fault
from ..layout.placing import Placed, means_every_period
from ..layout.tables import Record
from .fluids import Fluids
from .periods import Periods

NEEDS = (("Utility",), ("T in", "T"))

_BOTH = re.compile("both|either|hot(?:and|or)?cold|hc")
# These give heat only if they take some elsewhere, or at another time.
_MACHINE = re.compile(
    r".*(?:heatpump|warmepumpe|recompress|heattransformer|stor(?:e|age)|accumulator|heatengine|rankine).*|mvr|tvr|orc|tes"
)


def read_utilities(
    figures: Figures, money: Money, exponent: float | None, rows: Sequence[Placed], periods: Periods
) -> Fluids[Utility]:
    """A row with no period holds in every period. One with a period overrides it there, cell by cell."""
    utilities: Fluids[Utility] = Fluids()
    for row in (row for row in rows if not row.name):
        figures.error(row.record.address("Utility"), "this utility has no name. Give it one, or delete the row.")
    named = [(row, utilities.spelling(row.name), _is_general(row, periods)) for row in rows if row.name]
    bases = {name: row.record for row, name, is_general in named if is_general}
    has_both = any(_is_both(row.record) for row in rows)
    found: dict[tuple[str, str, bool], tuple[Record, Utility | None]] = {}
    for row, name, is_general in named:
        if name in bases and not is_general:
            filled = {label: entries for label, entries in row.record.entries.items() if row.record.cell(label)}
            row = row._replace(record=replace(row.record, entries=bases[name].entries | filled))
        utility = _utility(figures, money, exponent, row, name, has_both)
        for key in periods.meant_by(row.period):
            first, _ = found.setdefault((key, name, is_general), (row.record, utility))
            if first is not row.record:
                remedy = "Rename or delete one. One that is both used and raised has the Type both"
                where = f"{periods.during(key) if row.period else ''}, here and in {first.sheet} row {first.row}"
                figures.error(row.record.address("Utility"), f"{name} is given twice{where}. {remedy}.")
    for key, name, is_general in found:
        if is_general or (key, name, True) not in found:
            record, utility = found.get((key, name, False)) or found[key, name, True]
            if utility:
                utilities.add(key, name, utility, [record])
    utilities.add_lasting(figures, UTILITIES)
    utilities.check_count(figures.messages, periods, MAX_UTILITIES, "utilities")
    return utilities


def _is_general(row: Placed, periods: Periods) -> bool:
    return not row.period or (means_every_period(row.period) and name_key(row.period.text) not in periods.cells)


def _is_both(record: Record) -> bool:
    return bool((kind := record.cell("Type")) and _BOTH.fullmatch(label_key(kind.text)))


def _utility(
    figures: Figures, money: Money, exponent: float | None, row: Placed, name: str, has_both: bool
) -> Utility | None:
    record, value = row.record, figures.value
    if figures.flag(record, "Active") is False or not any(map(record.cell, ("T in", "T out", "T", "Price"))):
        return None
    first = "T in" if record.header.has("T in") and not (record.cell("T") and not record.cell("T in")) else "T"
    t_in, t_out = value(record, first), value(record, "T out")
    if t_in is None:
        t_in = figures.lack("Utilities", record.address(first), f"{name} has no inlet temperature. Fill it in.")
        figures.warn(record.address(first), f"{name} has no inlet temperature, and was left out.")
    if t_out is None:
        t_out = t_in
        if first == "T in" and is_sound(t_in):
            figures.warn(record.address("T out"), f"{name} has no outlet temperature, and was taken to stay at one.")
    drop, plain = t_in - t_out, figures.attributes([record], UTILITIES.fields)

    def heat() -> float:
        if "heat_per_mass" in plain:
            return float(plain["heat_per_mass"])
        return (value(record, "Latent heat") or 0.0) + (value(record, "Specific heat") or 0.0) * abs(drop)

    price, credit = money.price(record, "Price", heat), money.price(record, "Credit", heat)
    if price is None:
        remedy = "Fill it in" if record.header.has("Price") else "Add the columns Price and Price unit"
        price = figures.lack("Price", record.address("Price"), f"{name} has no price. {remedy}: 0 if it is free.")
    is_both = bool(figures.word(record, "Type")) and _is_both(record)
    is_hot = True if is_both else _is_hot(figures, row, name, drop)
    if is_both and drop < 0:
        t_in, t_out = t_out, t_in
    earned = credit or 0.0 if is_both else None
    utility = Utility(name, bool(is_hot), t_in, t_out, price, credit=earned, law=money.law(record, exponent), **plain)
    if utility.co2:
        money.needed_hours(record.entries["CO2 factor"][0].column.header, "a CO2 factor")
    if credit:
        _check_credit(figures, record, utility, credit, has_both)
    return utility if is_hot is not None and is_sound(t_in, t_out) and utility.max_duty != 0 else None


def _check_credit(figures: Figures, record: Record, utility: Utility, credit: float, has_both: bool) -> None:
    """Where no utility has the Type both, the fault is the whole column's."""
    where, name = record.address("Credit"), utility.name
    if utility.credit is None:
        text = f"{name} has a Credit, which only a utility of Type both earns. Change its Type, or clear the cell."
        figures.error(where if has_both else record.entries["Credit"][0].column.header, text)
    elif credit < 0:
        figures.error(where, "a Credit is what is earned, so it cannot be negative. Drop the sign.")
    elif credit > min(utility.price, utility.price / utility.efficiency) * (1 + 1e-9):
        figures.error(
            where, f"the Credit of {name} is above its Price, so passing it round would earn money. Lower it."
        )


def _is_hot(figures: Figures, row: Placed, name: str, drop: float) -> bool | None:
    record = row.record
    cell = record.cell("Type")
    marked = utility_side(cell.text) if cell else row.is_hot
    if cell and drop and label_key(cell.text) in ("water", "air", "brine"):  # which may heat as well as cool
        return drop > 0
    if cell and _MACHINE.fullmatch(label_key(cell.text)):
        text = (
            f'there is no Type "{cell.text}": earlier releases took it for a plain utility, whose heat needs no source.'
        )
        figures.error(cell, f"{text} Type hot, cold or both if it is one, or else delete the row.")
        return None
    if cell and marked is None and drop and is_sound(drop) and "util" not in label_key(cell.text):
        text = f'the Type "{cell.text}" is not known, so {name} was read as {"hot" if drop > 0 else "cold"}.'
        figures.warn(cell, f"{text} Type hot, cold or both.")
    if marked is None and drop == 0:
        marked = utility_side(name)
    if marked is not None and (drop < 0 if marked else drop > 0):
        side, change = ("hot", "warms up") if marked else ("cold", "cools down")
        text = f"{name} is a {side} utility, but {change}. Swap its temperatures, or change its type."
        figures.error(record.address("T in"), text)
    elif marked is None and drop == 0 and not (cell and isinstance(cell.value, Fault)):
        figures.error(record.address("Type"), f"it is not clear which side {name} is on. Give it a Type: hot or cold.")
        return None
    return drop > 0 if marked is None else marked
