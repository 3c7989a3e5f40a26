"""What holds for pairs: the Matches table, lists of forbidden partners, and the need of every pair for a U."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from string import digits
from typing import Any, NamedTuple

from ..._core.case import NO_RULE, Case, MatchRule, utility_of
from ..._core.fluids import Fluid, OwnLaw
from ..._core.lists import listing
from ..._schema import MATCHES
from ..._schema.columns import PARTNERS
from ..._schema.settings import LAW
from ..._schema.text.words import closest, is_blank, name_key, yes_or_no
from ..figures.money import Money
from ..figures.numbers import Figures, is_sound
from ..files.cells import Cell, Fault
from ..layout.tables import Record, Table
from .names import Names, Pair

_FIGURES = tuple(field.label for field in MATCHES.fields if field.attribute)
Rows = Mapping[tuple[str, str], Sequence[Record]]  # of each fluid, by its period's key and its name


class Matches(NamedTuple):
    u: dict[Pair, float]
    forbidden: frozenset[Pair]
    rules: dict[Pair, MatchRule]


def read_matches(
    figures: Figures, money: Money, exponent: float | None, tables: Sequence[Table], names: Names, rows: Rows
) -> Matches:
    given: dict[Pair, dict[str, tuple[Any, Record]]] = defaultdict(dict)

    def note(pair: Pair, record: Record, values: Mapping[str, Any]) -> None:
        if not all(name in names.sides for name in pair):
            return
        for key, value in values.items():
            if value is not None:
                first, other = given[pair].setdefault(key, (value, record))
                if first != value and (isinstance(value, str) or is_sound(first, value)):
                    where = f"row {other.row}" if other.sheet == record.sheet else other.address()
                    figures.error(record.address(), f"{'-'.join(pair)} is given otherwise in {where}. Keep one.")

    for table in tables:
        for record in table.records:
            if period := record.cell("Period"):
                figures.error(period, "a match holds in every period. Clear the Period column.")
            pairs, values = names.pairs(record), figures.attributes([record], MATCHES.fields)
            values |= zip(LAW, money.law(record, exponent), strict=True)
            values["Allowed"] = _verdict(figures, table, record, any(v is not None for v in values.values()))
            for pair in pairs:
                note(pair, record, values)
        for item in (item for item in table.items if isinstance(item, Cell) and item.text in names.sides):
            figures.warn(item, f"{item.text} has no partner in this row, which was left out.")
            figures.messages.used_cells.add(item)
    for pair, record in _forbidden_partners(figures, names, rows):
        note(pair, record, {"Allowed": False})

    known = {pair: {key: value for key, (value, _) in own.items()} for pair, own in given.items()}
    rules = {
        pair: MatchRule(law=OwnLaw(*map(own.get, LAW)), **{key: own[key] for key in MatchRule._fields if key in own})
        for pair, own in known.items()
    }
    return Matches(
        {pair: own["u"] for pair, own in known.items() if "u" in own},
        frozenset(pair for pair, own in known.items() if not own.get("Allowed", True)),
        {pair: rule for pair, rule in rules.items() if rule != NO_RULE},
    )


def _verdict(figures: Figures, table: Table, record: Record, has_figures: bool) -> bool | None:
    """Whether the row allows its pair. A bare list of pairs forbids them, if its title says so."""
    header = record.header
    if not has_figures and not header.has("Allowed", "Forbidden"):
        if re.search("(?i)forbid|prohibit", f"{table.sheet.name} {table.title and table.title.text}"):
            return False
        if not header.has(*_FIGURES, *LAW):
            figures.error(
                header.first, "it is not clear what these pairs are for. Add a column Allowed, or U (kW/m2K)."
            )
    if (cell := record.cell("Allowed")) and name_key(cell.text) == "x":
        figures.error(cell, 'an "x" could be a tick or a cross. Type yes or no.')
    is_allowed = figures.flag(record, "Allowed", allowed=True, forbidden=False, notallowed=False, prohibited=False)
    is_forbidden = figures.flag(record, "Forbidden", forbidden=True, allowed=False)
    if is_allowed is not None and is_allowed == is_forbidden:
        figures.error(record.address("Forbidden"), "Allowed and Forbidden disagree. Keep one of them.")
    return is_allowed if is_forbidden is None else not is_forbidden


def _forbidden_partners(figures: Figures, names: Names, rows: Rows) -> Iterator[tuple[Pair, Record]]:
    listed = [(name, r, e) for (_, name), own in rows.items() for r in own for e in r.entries.get(PARTNERS.label, ())]
    typed = {part.text for name, _, entry in listed for part in names.listed(entry.cell, name)}
    stems = {name_key(name).rstrip(digits) for name in names.sides}  # C9 may be a slip for C1
    names_anybody = any(name_key(text).rstrip(digits) in stems or closest(text, names.sides, 0.75) for text in typed)
    for name, record, entry in listed:
        entry.mark_used(figures.messages)
        cell, parts = entry.cell, names.listed(entry.cell, name)
        answer = None if names.knows(cell.text) else yes_or_no(cell.text)
        # Other words are a remark under a header as vague as `Restrictions`, or where none is like a name.
        is_remark = (entry.column.rank > 0 or not names_anybody) and not all(names.knows(part.text) for part in parts)
        if isinstance(cell.value, Fault):
            figures.word(record, PARTNERS.label)
            continue
        if answer is False or is_blank(cell.text):
            continue
        if answer or is_remark:
            figures.warn(cell, f'"{cell.text}" is no list of partners, so nothing was forbidden for {name}.')
            continue
        for part in parts:
            others = [other for other in names.all(part) if other in names.sides]
            sides = [(side, o) for o in others for side in names.sides[name] if (not side) in names.sides[o]]
            if others and not sides:
                figures.warn(cell, f"{name} and {part.text} are on the same side, so they could never meet.")
            yield from (((name, other) if is_hot else (other, name), record) for is_hot, other in sides)


def check_coefficients(figures: Figures, case: Case, rows: Rows, keys: Sequence[str]) -> None:
    """Every pair that is allowed needs a U. An h or a fouling that Default U leaves without effect is named."""
    remedy = 'give U on the Matches sheet, or add the setting "Default U (kW/m2K)".'
    overridden: dict[str, Record] = {}
    for name, record, pairs in _lacking_h(case, rows, keys):
        if case.settings.default_u:
            filmed = (f.name for pair in pairs for f in pair if any(s.h or s.fouling for s in f.segments))
            overridden = dict.fromkeys(filmed, record) | overridden
        elif record.header.has("h"):
            lacking = listing((f"{hot.name}-{cold.name}" for hot, cold in pairs), 3)
            figures.lack(
                "h", record.address("h"), f"{name} has no h, so there is no U for {lacking}. Fill it in, {remedy}"
            )
        else:
            text = f"the table has no h, so some pairs have no U. Add a column h (kW/m2K), {remedy}"
            figures.lack("h", record.header.first, text)
    if overridden:
        text = f"Default U was used where one side has no h. The h or fouling of {listing(overridden, 5)} has no effect"
        figures.warn(
            next(reversed(overridden.values())).address("h"), f"{text} there. To use it, give both sides an h."
        )


def _lacking_h(case: Case, rows: Rows, keys: Sequence[str]) -> Iterator[tuple[str, Record, list[tuple[Fluid, Fluid]]]]:
    """Once for each fluid: a row of it with no h, and its allowed pairs that have no U of their own."""
    seen = set()
    for key, period in zip(keys, case.periods, strict=True):
        fluids = period.sided.values()
        for fluid in (fluid for fluid in fluids if not fluid.h and (fluid.name, fluid.is_hot) not in seen):
            for record in [r for r, s in zip(rows[key, fluid.name], fluid.segments, strict=True) if not s.h][:1]:
                pairs = ((fluid, o) if fluid.is_hot else (o, fluid) for o in fluids if o.is_hot != fluid.is_hot)
                if lacking := [pair for pair in pairs if case.allows(*pair) and not _has_u(case, *pair)]:
                    seen.add((fluid.name, fluid.is_hot))
                    yield fluid.name, record, lacking


def _has_u(case: Case, hot: Fluid, cold: Fluid) -> bool:
    return (hot.name, cold.name) in case.match_u or bool((utility := utility_of(hot, cold)) and utility.u)
