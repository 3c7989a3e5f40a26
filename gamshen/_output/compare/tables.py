"""The table of scenarios, and what each redesign changes, in words."""

import math
from collections import Counter

from ..._core.comparison import Outcome, Outcomes
from ..._core.design import Design
from ..._core.lists import listing
from ..tables.table import Column, Quantity, Table, Value, count, make_table

BASE = "Base case"
MEANING = (
    "Kept is the total annualized cost of the base design's hardware, run at its best under the scenario. Redesigned "
    "is that of the cheapest design found for the scenario, had it been known before buying. Both count the capital. "
    "Devices, area and investment are those of the redesign. Each design is also tried under every other scenario."
)

_COLUMNS = (
    Column("scenario", "Scenario"),
    Column("kept", "Kept", Quantity.ANNUAL_COST),
    Column("change", "Against base", Quantity.ANNUAL_COST),
    Column("redesigned", "Redesigned", Quantity.ANNUAL_COST),
    Column("saving", "Redesign saves", Quantity.ANNUAL_COST),
    Column("devices", "Devices", Quantity.COUNT),
    Column("total_area", "Total area", Quantity.AREA),
    Column("investment", "Investment", Quantity.MONEY),
    Column("case_changes", "What the scenario changes"),
    Column("design_changes", "What the redesign changes"),
    Column("reason", "Why the hardware is not kept"),
)
WORDS = tuple(column for column in _COLUMNS[1:] if column.quantity is Quantity.TEXT)
# A pair's area is said to change if it does so by more than this share of itself.
_NOTICED = 0.02
_MOST_NAMED = 6
# One design, run twice, gives costs that differ by up to this share.
_ROUNDING = 1e-6


def title(found: Outcomes) -> str:
    return f"{found.base.case.name}: {count(len(found.scenarios), 'scenario')}, with the hardware kept and redesigned"


def scenario_table(found: Outcomes) -> Table:
    """A row for the base case and for each scenario. Devices, area and investment are those of the redesign."""
    base = found.base.design
    rows = [{"scenario": BASE, "kept": base.tac, **_figures(base)}, *(_row(base, own) for own in found.scenarios)]
    return make_table(base.case, _COLUMNS, rows)


def _figures(design: Design) -> dict[str, Value]:
    size = {"devices": len(design.devices), "total_area": design.total_area, "investment": design.investment}
    return {"redesigned": design.tac, **size}


def _row(base: Design, outcome: Outcome) -> dict[str, Value]:
    row: dict[str, Value] = {"scenario": outcome.name, "reason": outcome.reason}
    row["case_changes"] = "; ".join(outcome.changes)
    if outcome.kept:
        row |= {"kept": outcome.kept.design.tac, "change": _dearer_by(outcome.kept.design, base)}
    if not outcome.redesigned:
        return row | {"design_changes": "No design was found."}
    design = outcome.redesigned.design
    saving = _dearer_by(outcome.kept.design, design) if outcome.kept else None
    changes = "Nothing: the base design is still the cheapest found." if saving == 0 else design_changes(base, design)
    return row | _figures(design) | {"saving": saving, "design_changes": changes}


def _dearer_by(design: Design, other: Design) -> float:
    return 0.0 if math.isclose(design.tac, other.tac, rel_tol=_ROUNDING) else design.tac - other.tac


def design_changes(base: Design, design: Design) -> str:
    """By pair of fluids, since two designs number their devices and stages each in its own way."""
    (before, old), (after, new) = _pairs(base), _pairs(design)
    resized = [pair for pair in old if pair in new and abs(new[pair] - old[pair]) > _NOTICED * old[pair]]
    resized.sort(key=lambda pair: -abs(new[pair] - old[pair]))
    area = Quantity.AREA.show
    parts = {
        "Adds": [f"another {p}" if p in before else f"{p} ({area(new[p])} m2)" for p in after - before],
        "Drops": [f"one {pair}" if pair in after else pair for pair in before - after],
        "Resizes": [f"{pair} from {area(old[pair])} to {area(new[pair])} m2" for pair in resized],
    }
    sentences = [f"{verb} {listing(pairs, _MOST_NAMED)}." for verb, pairs in parts.items() if pairs]
    return " ".join(sentences) or "The same pairs with about the same areas, arranged or sized a little differently."


def _pairs(design: Design) -> tuple[Counter[str], dict[str, float]]:
    """For each pair of fluids: the most devices, and the most installed area, that serve it in any one period."""
    devices: Counter[str] = Counter()
    areas: dict[str, float] = {}
    for services in design.services:
        own = [("-".join(service.unit.match[:2]), service.device.area) for service in services]
        devices |= Counter(pair for pair, _ in own)
        for pair in dict(own):
            areas[pair] = max(areas.get(pair, 0.0), sum(area for other, area in own if other == pair))
    return devices, areas
