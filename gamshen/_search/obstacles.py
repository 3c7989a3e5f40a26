"""Why a search found no design: the limits that may be to blame, and the streams that were left short."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from .._core.case import Case
from .plans import misses
from .problem import Problem

_MOST_STREAMS = 5

# By a setting's field: its name, and the value that lifts it.
_SETTINGS: dict[str, tuple[str, Any]] = {
    "max_devices": ("Maximum devices", None),
    "max_branches": ("Maximum branches", None),
    "max_new_devices": ("Maximum new devices", None),
    "max_changes": ("Maximum changes", None),
    "max_added_area": ("Maximum added area", math.inf),
    "max_area": ("Maximum area", math.inf),
    "stages": ("Stages", None),
    "between_zones": ("Between zones", True),
}


def limits_in_force(case: Case) -> Iterator[tuple[str, Case]]:
    """Each limit that the user has set, by name, with the case as it would be without it."""
    for field, (name, lifted) in _SETTINGS.items():
        if getattr(case.settings, field) != lifted:
            yield name, replace(case, settings=replace(case.settings, **{field: lifted}))
    if least := [f"{hot}-{cold}" for (hot, cold), rule in case.match_rules.items() if rule.min_duty]:
        rules = {pair: rule._replace(min_duty=0.0) for pair, rule in case.match_rules.items()}
        yield f"The Minimum duty of {', '.join(least)}", replace(case, match_rules=rules)
    for name in dict.fromkeys(u.name for period in case.periods for u in period.utilities if u.max_duty < math.inf):
        periods = tuple(
            replace(p, utilities=tuple(replace(u, max_duty=math.inf) if u.name == name else u for u in p.utilities))
            for p in case.periods
        )
        yield f"The Maximum duty of {name}", replace(case, periods=periods)
    if case.forbidden:
        yield "The list of forbidden matches", replace(case, forbidden=frozenset())
    if any(device.locked for device in case.existing):
        yield "Locked", replace(case, existing=tuple(replace(device, locked=False) for device in case.existing))


def shortfall_words(problem: Problem, plan: np.ndarray) -> list[str]:
    worst = sorted(misses(problem, plan).items(), key=lambda item: -item[1])[:_MOST_STREAMS]
    periods = [problem.case.periods[n // problem.width] for n, _ in worst]
    parts = [
        f"{problem.fluid(n).name} {heat:,.4g} kW short in {period.parent or period.name}"
        for (n, heat), period in zip(worst, periods, strict=True)
    ]
    return [f"The nearest attempt leaves {', '.join(parts)}."] if parts else []
