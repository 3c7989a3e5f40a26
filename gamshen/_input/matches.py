"""The Matches table, and the pairs that it shares with the Network table."""

import re
from collections.abc import Iterable, Mapping, Sequence

from .._core.case import Case, Fluid, Stream, Utility
from .fluids import Fluids
from .grid import Cell, Fault
from .reader import Reader
from .tables import Record, Table
from .text.words import listing, name_key, suggestion

Pair = tuple[str, str]


class Names:
    """Every stream and utility, and the sides on which each is ever found."""

    def __init__(self, reader: Reader, streams: Fluids[Stream], utilities: Fluids[Utility]) -> None:
        self._reader = reader
        self._cells = utilities.names | streams.names
        self._utilities = {cell.text for cell in utilities.names.values()}
        self._sides: dict[str, set[bool]] = {}
        groups: Iterable[Mapping[str, Fluid]] = (*streams.by_period.values(), *utilities.by_period.values())
        for fluid in (fluid for group in groups for fluid in group.values()):
            self._sides.setdefault(fluid.name, set()).add(fluid.is_hot)
        for key in streams.names.keys() & utilities.names.keys():
            cell, other = utilities.names[key], streams.names[key]
            reader.error(cell, f"{cell.text} is also the name of a stream, in {other.address}. Rename one of them.")

    def pair(self, record: Record) -> Pair | None:
        """The hot and the cold name in a row, as they are spelt in their own tables."""
        hot, cold = (self._reader.word(record, side) for side in ("Hot", "Cold"))
        if not (hot or cold) and (joined := self._reader.word(record, "Match")):
            hot, cold = self._parted(joined)
        if not (hot and cold):
            text = "this row needs both a hot and a cold name. Fill them in, or delete the row."
            self._reader.error(record.address("Cold" if hot else "Hot"), text)
            return None
        first, second = self._name(hot, True), self._name(cold, False)
        if first in self._utilities and second in self._utilities and record.header.has("Duty"):
            self._reader.error(hot, f"{first} and {second} are both utilities. Delete the row.")
            return None
        return (first, second) if first and second else None

    def is_used(self, name: str) -> bool:
        return name in self._sides

    def _parted(self, cell: Cell) -> tuple[Cell | None, Cell | None]:
        """`H1-C2` as two cells. Names may have dashes of their own."""
        cuts = [(cell.text[: cut.start()], cell.text[cut.end() :]) for cut in re.finditer("->|[-–—/,;:→]", cell.text)]
        best = max(cuts, key=lambda parts: sum(name_key(part) in self._cells for part in parts), default=None)
        return (cell._replace(value=best[0].strip()), cell._replace(value=best[1].strip())) if best else (None, None)

    def _name(self, cell: Cell, is_hot: bool) -> str | None:
        if known := self._cells.get(name_key(cell.text)):
            if is_hot in self._sides.get(known.text, {is_hot}):
                return known.text
            side, column = ("cold", "Hot") if is_hot else ("hot", "Cold")
            self._reader.error(cell, f"{known.text} is {side}, but stands under {column}. Swap the two names.")
        elif not isinstance(cell.value, Fault):
            names = (other.text for other in self._cells.values())
            choices = [name for name in names if is_hot in self._sides.get(name, {is_hot})]
            self._reader.error(cell, f'there is no stream or utility "{cell.text}". {suggestion(cell.text, choices)}')
        return None


def read_matches(reader: Reader, tables: Sequence[Table], names: Names) -> tuple[dict[Pair, float], frozenset[Pair]]:
    """Each pair's U, and the pairs that are forbidden."""
    coefficients: dict[Pair, tuple[float, Record]] = {}
    verdicts: dict[Pair, tuple[bool, Record]] = {}
    for table in tables:
        lists_forbidden = bool(
            re.search("(?i)forbid|prohibit", f"{table.sheet.name} {table.title and table.title.text}")
        )
        _check_half_rows(reader, table, names)
        for record in table.records:
            if period := record.cell("Period"):
                reader.error(period, "a match holds in every period. Clear the Period column.")
            pair, u, is_allowed = names.pair(record), reader.positive(record, "U"), _verdict(reader, record)
            if u is None and is_allowed is None and not any(map(record.header.has, ("Allowed", "Forbidden"))):
                if lists_forbidden:
                    is_allowed = False
                elif not record.header.has("U"):
                    text = "it is not clear what these pairs are for. Add a column Allowed, or U (kW/m2K)."
                    reader.error(record.header.columns[0].header, text)
            if not pair or not all(map(names.is_used, pair)):
                continue
            earlier = [] if u is None else [coefficients.setdefault(pair, (u, record))]
            earlier += [] if is_allowed is None else [verdicts.setdefault(pair, (is_allowed, record))]
            for value, other in earlier:
                if other is not record and value != (is_allowed if isinstance(value, bool) else u):
                    reader.error(record.address(), f"{'-'.join(pair)} is given otherwise in row {other.row}. Keep one.")
    forbidden = frozenset(pair for pair, (is_allowed, _) in verdicts.items() if not is_allowed)
    return {pair: u for pair, (u, _) in coefficients.items()}, forbidden


def _verdict(reader: Reader, record: Record) -> bool | None:
    if (cell := record.cell("Allowed")) and name_key(cell.text) == "x":
        reader.error(cell, 'an "x" could be a tick or a cross. Type yes or no.')
    is_allowed = reader.flag(record, "Allowed", allowed=True, forbidden=False, notallowed=False, prohibited=False)
    is_forbidden = reader.flag(record, "Forbidden", forbidden=True, allowed=False)
    if is_allowed is not None and is_allowed == is_forbidden:
        reader.error(record.address("Forbidden"), "Allowed and Forbidden disagree. Keep one of them.")
    return is_allowed if is_forbidden is None else not is_forbidden


def _check_half_rows(reader: Reader, table: Table, names: Names) -> None:
    for item in table.items:
        if isinstance(item, Cell) and names.is_used(item.text):
            reader.warn(item, f"{item.text} has no partner in this row, which was left out.")


def check_coefficients(
    reader: Reader, case: Case, records: Mapping[tuple[str, str], Record], keys: Sequence[str]
) -> None:
    """Every pair that is allowed needs a U. `records` has the fluids' rows, by the periods' `keys` and name key."""
    if case.settings.default_u:
        return
    for key, period in zip(keys, case.periods, strict=True):
        fluids = period.fluids.values()
        for fluid in (fluid for fluid in fluids if not fluid.h):
            pairs = (
                (fluid, other) if fluid.is_hot else (other, fluid) for other in fluids if other.is_hot != fluid.is_hot
            )
            if lacking := [f"{h.name}-{c.name}" for h, c in pairs if case.allows(h, c) and not case.coefficient(h, c)]:
                record = records[key, name_key(fluid.name)]
                remedy = 'give U on the Matches sheet, or add the setting "Default U (kW/m2K)".'
                if record.header.has("h"):
                    text = f"{fluid.name} has no h, so there is no U for {listing(lacking, 3)}. Fill it in, {remedy}"
                    reader.error(record.address("h"), text)
                else:
                    text = f"the table has no h, so some pairs have no U. Add a column h (kW/m2K), {remedy}"
                    reader.error(record.header.columns[0].header, text)
