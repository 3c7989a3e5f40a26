"""Cutting one period's plant into parts that can be run apart."""

import math
from collections.abc import Collection
from dataclasses import replace

from ..._core.case import Case


def independent_parts(case: Case) -> list[set[str]]:
    """The names of the streams in each part. Devices join them, as do a Minimum duty and a utility's maximum."""
    period = case.periods[0]
    names = [stream.name for stream in period.streams] + [u.name for u in period.utilities if u.max_duty < math.inf]
    parts = {name: {name} for name in names}
    pairs = [unit.match[:2] for device in case.existing if (unit := device.piping[0])]
    for hot, cold in pairs + [pair for pair, rule in case.match_rules.items() if rule.min_duty]:
        if hot in parts and cold in parts:
            joined = parts[hot] | parts[cold]
            parts.update(dict.fromkeys(joined, joined))
    distinct = {min(parts[stream.name]): parts[stream.name] for stream in period.streams}
    return [part - {utility.name for utility in period.utilities} for part in distinct.values()]


def only(case: Case, names: Collection[str]) -> Case:
    """The case of one period with these streams alone, and the devices that are piped to them."""
    period = case.periods[0]
    streams = tuple(stream for stream in period.streams if stream.name in names)
    existing = tuple(d for d in case.existing if (unit := d.piping[0]) and (unit.hot in names or unit.cold in names))
    return replace(case, periods=(replace(period, streams=streams),), existing=existing)
