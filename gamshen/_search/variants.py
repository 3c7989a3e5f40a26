"""After a joint search: the same plant under tighter limits, to compare with; or under looser ones, to say why not."""

import math
import time
from collections.abc import Iterator

import numpy as np

from .._core.design import Design
from .._targets.lifting import with_a_limit_lifted
from . import tuning
from .evolution.generations import Effort
from .evolution.schedule import Schedule
from .solver import JointSearch, default_work, with_settings

_MOST_MISSES = 5  # that are named


def haste_of_fixed(search: JointSearch, seconds: float) -> float:
    """How many times more effort `without_changeovers` would need to be fair, with so long or else its default."""
    work = tuning.FIXED_WORK * default_work(search.case, "joint")
    return search.share_needed(search.schedule(time.monotonic() + seconds, work))


def without_changeovers(search: JointSearch, design: Design, deadline: float) -> Design | None:
    """The cheapest design found in which every device keeps its match."""
    schedule = search.schedule(deadline, tuning.FIXED_WORK * default_work(search.case, "joint"))
    known = design if design.changeovers == 0 else search.fixed
    fixed = search.under(with_settings(search.case, max_changeovers=0), known or design)
    if known or search.case.existing:
        fixed.improve(schedule.step(1.0, shows_cost=False), None if known is design else design)
    else:
        fixed.spend(schedule.step(1.0, shows_cost=False))
    return search.as_own(fixed.best())


def with_fewer_changeovers(
    search: JointSearch, design: Design, fixed: Design | None, deadline: float
) -> Iterator[Design]:
    """For counts between none and the design's, the fewest first. Each search starts from the one before."""
    schedule = search.schedule(deadline, tuning.ALTERNATIVES_WORK * default_work(search.case, "joint"))
    counts, start = list(range(1, design.changeovers)), fixed
    if len(counts) > tuning.MOST_COUNTS:
        # The first changeovers save most, so the counts lie closest there.
        steps = np.linspace(0, 1, tuning.MOST_COUNTS, endpoint=False)
        counts = [round(1 + n + step**2 * (len(counts) - tuning.MOST_COUNTS)) for n, step in enumerate(steps)]
    for n, count in enumerate(counts):
        if schedule.is_over:
            break
        limited = search.under(with_settings(search.case, max_changeovers=count), start or design)
        limited.improve(schedule.step(1 / (len(counts) - n), shows_cost=False), design)
        if found := search.as_own(limited.best()):
            start = found
            yield found


def with_fewer_devices(search: JointSearch, design: Design, deadline: float) -> Iterator[Design]:
    """The cheapest design found with ever fewer devices, or for a retrofit with ever fewer changes."""
    case = search.case
    schedule = search.schedule(deadline, tuning.ALTERNATIVES_WORK * default_work(case, "joint"))
    # About as few as there can be: a unit for each stream.
    likely = 0 if case.existing else max(sum(s.least_duty > 0 for s in p.streams) for p in case.periods) - 1
    while (count := (design.changes if case.existing else len(design.devices)) - 1) >= 0:
        limit = {"max_changes" if case.existing else "max_devices": count}
        limited = search.under(with_settings(case, **limit), design)
        # A count that is not reached at once gets all that is left.
        for share in (1 / max(count - likely + 1, 1.5), 1.0):
            if limited.best() is None and not schedule.is_over:
                limited.improve(schedule.step(share, shows_cost=False))
        if not (fewer := search.as_own(limited.best())):
            break
        design = fewer
        yield design


def obstacles(search: JointSearch) -> list[str]:
    """After a search that found nothing: each limit without which there is a design, and who was left short."""
    causes = []
    for words, lifted in with_a_limit_lifted(search.case, by_paper=False):
        if search.workers.stop.is_set():
            break
        deadline = time.monotonic() + tuning.TRIAL_SECONDS if search.is_timed else math.inf
        effort, trial = Effort(min(tuning.TRIAL_WORK, default_work(lifted, "joint")), deadline), search.under(lifted)
        trial.improve(Schedule(effort, search.workers, search.report).step(1.0, shows_cost=False))
        if trial.best():
            causes.append(words)
    missed = sorted(search.misses().items(), key=lambda miss: -miss[1])[:_MOST_MISSES]
    short = [f"{stream} {heat:,.4g} kW short in {period}" for (stream, period), heat in missed]
    lines = [f"There is a design without {', or without '.join(causes)}."] if causes else []
    return lines + ([f"The nearest attempt leaves {', '.join(short)}."] if short else [])
