"""The results that Miranda et al. (2016) print for their three examples, as rounded there."""

import json
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from importlib import resources

from .._core.network import Match, Network, Unit

EXAMPLES = (1, 2, 3)


@dataclass(frozen=True)
class PublishedUnit:
    """One column of Table 2, 6 or 9. Temperatures are in the example's own unit: Table 6 says K but gives °C."""

    hot: str
    cold: str
    stage: int
    assigned_area: float
    area: float
    percent_used: float
    duty: float
    hot_fraction: float | None
    cold_fraction: float | None
    hot_in: float
    hot_mixed: float
    hot_out: float
    cold_in: float
    cold_mixed: float
    cold_out: float

    @property
    def match(self) -> Match:
        return Match(self.hot, self.cold, self.stage)

    @property
    def unit(self) -> Unit:
        return Unit(self.hot, self.cold, self.stage, self.duty, self.hot_fraction, self.cold_fraction)


@dataclass(frozen=True)
class Published:
    """One example's tables, and the totals given in its text. Example 3 has no breakdown of its cost."""

    network_table: int
    cost_table: int
    devices: int
    total_area: float
    capital_cost: float | None
    operating_cost: float | None
    tac: float
    overdesign_percent: tuple[int, ...]
    devices_without_timesharing: int
    area_without_timesharing: float
    earlier_tac: Mapping[str, float]
    periods: Mapping[str, tuple[PublishedUnit, ...]]


@cache
def published(number: int) -> Published:
    """The published results of Example 1, 2 or 3."""
    data = json.loads(resources.files(__package__).joinpath("published.json").read_text(encoding="utf-8"))
    example = dict(zip(EXAMPLES, data["examples"], strict=True))[number]
    example["overdesign_percent"] = tuple(example["overdesign_percent"])
    example["periods"] = {
        name: tuple(PublishedUnit(**dict(zip(data["columns"], row, strict=True))) for row in rows)
        for name, rows in example["periods"].items()
    }
    return Published(**example)


def published_networks(number: int) -> tuple[Network, ...]:
    """One network for each period, as printed: rounding leaves some slightly out of balance or under EMAT."""
    periods = published(number).periods.values()
    return tuple(Network(tuple(column.unit for column in columns), "published") for columns in periods)
