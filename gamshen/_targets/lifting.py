"""A case without one of its limits. If that has a design and the case has none, the limit is the cause."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from .._core.case import Case

# By a setting's field: its name, and the value that lifts it.
_SETTINGS: dict[str, tuple[str, Any]] = {
    "max_area": ("Maximum area", math.inf),
    "max_devices": ("Maximum devices", None),
    "max_branches": ("Maximum branches", None),
    "max_new_devices": ("Maximum new devices", None),
    "max_changes": ("Maximum changes", None),
    "max_added_area": ("Maximum added area", math.inf),
    "between_zones": ("Between zones", True),
}


def with_a_limit_lifted(case: Case, *, by_paper: bool) -> Iterator[tuple[str, Case]]:
    """Each limit in force, by name, with the case as it would be without it. The paper's method has two of its own."""

    def changed(**settings: Any) -> Case:
        return replace(case, settings=replace(case.settings, **settings))

    if by_paper and (least := case.settings.min_area):
        words = f"the Minimum area of {least:g} m2, to which that method holds each unit in each period"
        yield words, changed(min_area=0.0)
    for field, (name, lifted) in _SETTINGS.items():
        if getattr(case.settings, field) != lifted:
            yield name, changed(**{field: lifted})
    if pairs := [f"{hot}-{cold}" for (hot, cold), rule in case.match_rules.items() if rule.min_duty]:
        rules = {pair: rule._replace(min_duty=0.0) for pair, rule in case.match_rules.items()}
        yield f"the Minimum duty of {', '.join(pairs)}", replace(case, match_rules=rules)
    for name in dict.fromkeys(u.name for period in case.periods for u in period.utilities if u.max_duty < math.inf):
        periods = tuple(
            replace(p, utilities=tuple(replace(u, max_duty=math.inf) if u.name == name else u for u in p.utilities))
            for p in case.periods
        )
        yield f"the Maximum duty of {name}", replace(case, periods=periods)
    if any(device.locked for device in case.existing):
        yield "the Locked devices", replace(case, existing=tuple(replace(d, locked=False) for d in case.existing))
    if by_paper or case.settings.stages:
        yield f"the limit of {case.paper_stages} on Stages", changed(stages=2 * case.paper_stages if by_paper else None)
    if case.forbidden:
        yield "the forbidden matches", replace(case, forbidden=frozenset())
