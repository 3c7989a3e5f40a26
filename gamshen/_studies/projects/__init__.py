"""A retrofit as projects, in the order that pays best.

A change is what the design does to one device: it buys, moves, enlarges or re-pipes it. Any set of changes makes a
plant between today's and the design, whose cost is found by running it. The first project is the set that saves most
for its investment, the second is the best set to add to that, and so on. So changes that work, or pay, only together
fall into one project, and no project pays back sooner than the one before it.
"""

from collections.abc import Callable
from itertools import chain, combinations

from ..._core.design import Design
from ..._core.limits import RELATIVE_TOLERANCE
from ..._errors import InfeasibleError
from ..as_built import is_ruled_out, run_as_built
from .partly_built import partly_built

_Changes = frozenset[str]  # by the names of their devices
# So many plants are tried, which is every one for up to six changes; or more, to undo many changes one by one.
_USUAL_TRIALS = 64


def find_projects(design: Design, today: Design, is_over: Callable[[], bool] = lambda: False) -> tuple[Design, ...]:
    """The plant after each project, ending with `design`. Once `is_over`, the projects may be fewer and larger."""
    changes = [d.name for d in design.devices if not d.today or d.moved or d.added_area > 0 or d.changeovers]
    everything = frozenset(changes)
    plants: dict[_Changes, Design | None] = {frozenset(): today, everything: design}

    def plant(done: _Changes) -> Design | None:
        if done not in plants and not is_over():
            plants[done] = _run_quickly(partly_built(design, today, done))
        return plants.get(done)

    # Undoing the change that pays least, again and again, gives an order for any number of changes.
    left, whole = everything, design
    while undone := [(left - {name}, found) for name in sorted(left) if (found := plant(left - {name}))]:
        left, whole = min(undone, key=lambda item: _yearly_return(item[1], whole))
    # The smallest sets come next, since a good first project matters most.
    most = max(_USUAL_TRIALS, len(plants) + len(changes))
    for names in chain.from_iterable(combinations(changes, size) for size in range(1, len(changes))):
        if len(plants) >= most or is_over():
            break
        plant(frozenset(names))
    return _best_order({done: found for done, found in plants.items() if found}, everything)


def _run_quickly(hardware: Design) -> Design | None:
    """At the nearest optimum of its duties. A search for others takes several times as long, and seldom gains."""
    if is_ruled_out(hardware, hardware.case):
        return None
    try:
        return run_as_built(hardware, hardware.case, is_over=lambda: True)
    except InfeasibleError:
        return None


def _best_order(plants: dict[_Changes, Design], everything: _Changes) -> tuple[Design, ...]:
    done: _Changes = frozenset()
    steps = []
    while done != everything:
        further = sorted((own for own in plants if own > done), key=len)
        returns = [_yearly_return(plants[done], plants[own]) for own in further]
        # Of sets that pay alike, the smallest is taken.
        enough = max(returns) - RELATIVE_TOLERANCE * abs(max(returns))
        done = next(own for own, value in zip(further, returns, strict=True) if value >= enough)
        steps.append(plants[done])
    return tuple(steps)


def _yearly_return(before: Design, after: Design) -> float:
    """The added saving over the added investment. What is free counts as costing next to nothing."""
    return (before.operating_cost - after.operating_cost) / max(after.investment - before.investment, 1e-9)
