"""A case without one of its limits. If that has a design and the case has none, the limit is the cause."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from .._core.case import Case
from .._core.limits import limits_in_force
from .._core.lists import listing

# Limits that are columns of the Streams or Utilities sheet: the name, the field, and the value that lifts it.
_MARKS = (("T limit", "t_limit", None), ("Class", "service_class", None), ("Dedicated", "dedicated", False))


def with_a_limit_lifted(case: Case, *, by_paper: bool) -> Iterator[tuple[str, Case]]:
    """Yield each limit in force, by name, with the case as it would be without it. The paper's method has two more."""
    settings = case.settings

    def changed(**values: Any) -> Case:
        return replace(case, settings=replace(settings, **values))

    if by_paper and (least := settings.min_area):
        words = f"the Minimum area of {least:g} m2, to which that method holds each unit in each period"
        yield words, changed(min_area=0.0)
    for limit in limits_in_force(case):
        yield limit.name, limit.lift(case)
    if settings.area_margin:
        yield "Area margin", changed(area_margin=0.0)
    if case.existing and settings.existing_approach is not None:
        yield "Existing approach", changed(existing_approach=None)
    if pairs := [f"{hot}-{cold}" for (hot, cold), rule in case.match_rules.items() if rule.min_duty]:
        rules = {pair: rule._replace(min_duty=0.0) for pair, rule in case.match_rules.items()}
        yield f"the Minimum duty of {', '.join(pairs)}", replace(case, match_rules=rules)
    for name in _marked(case, "max_duty", math.inf):
        yield f"the Maximum duty of {name}", _with_mark(case, [name], "max_duty", math.inf)
    for column, field, lifted in _MARKS:
        if names := _marked(case, field, lifted):
            yield f"the {column} column of {listing(names)}", _with_mark(case, names, field, lifted)
    if any(device.locked for device in case.existing):
        yield "the Locked devices", replace(case, existing=tuple(replace(d, locked=False) for d in case.existing))
    if by_paper or settings.stages:
        yield f"the limit of {case.paper_stages} on Stages", changed(stages=2 * case.paper_stages if by_paper else None)
    if case.forbidden:
        yield "the forbidden matches", replace(case, forbidden=frozenset())


def _marked(case: Case, field: str, blank: object) -> list[str]:
    """Name the fluids that have this field, with another value in it than `blank`."""
    fluids = (fluid for period in case.periods for fluid in period.fluids.values())
    return list(dict.fromkeys(fluid.name for fluid in fluids if getattr(fluid, field, blank) != blank))


def _with_mark(case: Case, names: list[str], field: str, value: object) -> Case:
    def marked(fluids: tuple[Any, ...]) -> tuple[Any, ...]:
        return tuple(replace(fluid, **{field: value}) if fluid.name in names else fluid for fluid in fluids)

    periods = tuple(replace(p, streams=marked(p.streams), utilities=marked(p.utilities)) for p in case.periods)
    return replace(case, periods=periods)
