"""One example three ways: as published, the published networks through our rating and merge, and our own solve."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from ..._core.case import Case
from ..._core.design import Design, build_design
from ..._core.network import Match
from ..._core.rating import RatedNetwork, rate_network
from ..._output.tables.operation import LINES, unit_row
from ..._output.tables.table import Quantity, Value
from ..._paper.examples import example_case
from ..._paper.published import Published, PublishedUnit, published, published_networks
from ..rate.rounding import Decimals, close_rounding

# How closely the published networks must rate to the published figures, which are rounded.
AREA_TOLERANCE = 0.3  # m2
TOTAL_AREA_TOLERANCE = 0.5  # m2
COST_TOLERANCE = 5e-4  # of the cost
OVERDESIGN_TOLERANCE = 0.01

_AS_PRINTED = Decimals(duty=1, hot_fraction=3, cold_fraction=3)
# A smaller part of a cost than this is no difference worth explaining.
_SAME_COST = 5e-5


@dataclass(frozen=True)
class Row:
    """One figure three ways, in the example's own units. A tolerance makes it a check of `rated` on `published`."""

    label: str
    quantity: Quantity
    published: Value
    rated: Value
    own: Value
    tolerance: float | None = None

    @property
    def figures(self) -> tuple[Value, Value, Value]:
        return self.published, self.rated, self.own

    @property
    def agrees(self) -> bool | None:
        if self.tolerance is None or self.published is None:
            return None
        if isinstance(self.published, int | float) and isinstance(self.rated, int | float):
            return abs(self.rated - self.published) <= self.tolerance
        return self.rated == self.published


@dataclass(frozen=True)
class Comparison:
    """`units` has rows by period, match and key. `differences` says, a line each, why our own solve differs."""

    number: int
    case: Case
    paper: Published
    units: Mapping[str, Mapping[Match, Mapping[str, Row]]]
    totals: tuple[Row, ...]
    differences: tuple[str, ...]

    @property
    def checks(self) -> list[bool]:
        rows = [row for matches in self.units.values() for rows in matches.values() for row in rows.values()]
        return [row.agrees for row in (*rows, *self.totals) if row.agrees is not None]


def published_design(number: int) -> Design:
    """The published networks, with their rounding closed as for any typed network, rated and merged."""
    case = example_case(number)
    networks = []
    for period, network in zip(case.periods, published_networks(number), strict=True):
        printed = rate_network(case, period, network, "paper")
        networks.append(close_rounding(case, printed, [_AS_PRINTED] * len(network.units), "paper") or printed)
    return build_design(case, networks, "paper")


def compare(number: int, own: Design) -> Comparison:
    paper, rated = published(number), published_design(number)
    units = {
        period.name: _period_rows(paper, columns, _by_match(rated, p), _by_match(own, p))
        for p, (period, columns) in enumerate(zip(rated.case.periods, paper.periods.values(), strict=True))
    }
    totals = tuple(_total_rows(paper, rated, own))
    return Comparison(number, rated.case, paper, units, totals, tuple(_differences(rated, own)))


def _by_match(design: Design, p: int) -> dict[Match, dict[str, Value]]:
    rows = {service.unit.match: unit_row(service) for service in design.services[p]}
    return {
        match: {line.key: line.quantity.convert(row[line.key], design.case) for line in LINES}
        for match, row in rows.items()
    }


def _printed(paper: Published, column: PublishedUnit) -> dict[str, Value]:
    """The paper tells its devices apart by their areas. Ours are numbered from the largest down."""
    areas = sorted({unit.assigned_area for units in paper.periods.values() for unit in units}, reverse=True)
    device = f"E{areas.index(column.assigned_area) + 1}"
    return vars(column) | {
        "device": device,
        "installed_area": column.assigned_area,
        "area_used": column.percent_used / 100,
    }


def _period_rows(
    paper: Published,
    columns: tuple[PublishedUnit, ...],
    rated: Mapping[Match, Mapping[str, Value]],
    own: Mapping[Match, Mapping[str, Value]],
) -> dict[Match, dict[str, Row]]:
    printed = {column.match: _printed(paper, column) for column in columns}
    tolerances = {"device": 0.0, "installed_area": AREA_TOLERANCE, "area": AREA_TOLERANCE}
    rows: dict[Match, dict[str, Row]] = {}
    for match in dict.fromkeys([*printed, *sorted(own)]):
        rows[match] = {}
        for line in LINES:
            a, b, c = (source.get(match, {}).get(line.key) for source in (printed, rated, own))
            rows[match][line.key] = Row(line.meaning, line.quantity, a, b, c, tolerances.get(line.key))
    return rows


def _total_rows(paper: Published, rated: Design, own: Design) -> Iterator[Row]:
    sound = (sum(not network.violations for network in design.networks) for design in (rated, own))
    yield Row("Networks that pass rating", Quantity.COUNT, len(paper.periods), next(sound), next(sound), 0)
    yield Row("Devices", Quantity.COUNT, paper.devices, len(rated.devices), len(own.devices), 0)
    yield Row("Total area", Quantity.AREA, paper.total_area, rated.total_area, own.total_area, TOTAL_AREA_TOLERANCE)
    for label, name in (
        ("Capital cost", "capital_cost"),
        ("Operating cost", "operating_cost"),
        ("Total annualized cost", "tac"),
    ):
        a, b, c = (getattr(source, name) for source in (paper, rated, own))
        yield Row(label, Quantity.ANNUAL_COST, a, b, c, a and a * COST_TOLERANCE)
    for percent, theirs, ours in zip(paper.overdesign_percent, rated.networks, own.networks, strict=True):
        shares = percent / 100, rated.overdesign(theirs), own.overdesign(ours)
        yield Row(f"Overdesign, {theirs.period.name}", Quantity.SHARE, *shares, OVERDESIGN_TOLERANCE)
    rated, own = (build_design(design.case, design.networks, "paper", timesharing=False) for design in (rated, own))
    counts = paper.devices_without_timesharing, len(rated.devices), len(own.devices)
    yield Row("Devices without timesharing", Quantity.COUNT, *counts, 0)
    areas = paper.area_without_timesharing, rated.total_area, own.total_area
    yield Row("Area without timesharing", Quantity.AREA, *areas, TOTAL_AREA_TOLERANCE)
    for authors, tac in paper.earlier_tac.items():
        yield Row(f"Total cost, {authors}", Quantity.ANNUAL_COST, tac, None, None)


def _differences(rated: Design, own: Design) -> Iterator[str]:
    pairs = list(zip(rated.networks, own.networks, strict=True))
    for theirs, ours in pairs:
        if change := _change(theirs, ours):
            yield f"{theirs.period.name}: we find {change}, at {_relative(ours.tac, theirs.tac)} for the period alone."
    if abs(own.tac / rated.tac - 1) > _SAME_COST:
        none_dearer = all(ours.tac <= theirs.tac * (1 + _SAME_COST) for theirs, ours in pairs)
        why = ", though no period is dearer: the paper's method does not optimise the merge, as --method joint does"
        remark = why if none_dearer and own.tac > rated.tac else ""
        yield f"Merged, ours come to {_relative(own.tac, rated.tac)}{remark}."


def _change(theirs: RatedNetwork, ours: RatedNetwork) -> str | None:
    a, b = ({unit.match: unit.area for unit in network.units} for network in (theirs, ours))
    if a.keys() == b.keys():
        same = all(abs(a[match] - b[match]) <= AREA_TOLERANCE for match in a)
        return None if same else "other duties or splits for the same matches"
    same_pairs = sorted(match[:2] for match in a) == sorted(match[:2] for match in b)
    return "the same pairs in other stages" if same_pairs else "other matches"


def _relative(ours: float, theirs: float) -> str:
    excess = ours / theirs - 1
    if abs(excess) <= _SAME_COST:
        return "the same cost"
    return f"{100 * abs(excess):.2f} % {'more' if excess > 0 else 'less'} cost"
