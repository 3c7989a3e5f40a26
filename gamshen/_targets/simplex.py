"""A linear programme with a few variables and very many constraints, solved by the dual simplex method.

scipy can solve it too, but takes longer to import than the whole of `check` takes to run.
"""

from collections.abc import Callable, Sequence
from operator import mul
from typing import NamedTuple

_SMALLEST_PIVOT = 1e-9
# A problem takes two or three steps for each variable. This many would mean that rounding has it going in circles.
_MOST_STEPS = 2000


class Shortfall(NamedTuple):
    """A constraint that is broken: the sum of the variables, each times its weight, has to rise by `amount`."""

    amount: float
    weights: Sequence[float]


def minimise(
    costs: Sequence[float], most: Sequence[float], worst: Callable[[list[float]], Shortfall], tolerance: float
) -> list[float] | None:
    """Return the cheapest values from 0 to `most` that leave no shortfall over `tolerance`, or None if there are none.

    `worst` finds the constraint that given values break by most. A variable with a negative cost needs a finite `most`.
    """
    places = range(len(costs))
    values = [limit if cost < 0 else 0.0 for cost, limit in zip(costs, most, strict=True)]
    # The values are always at a corner, from which every edge leads to a higher cost.
    edges = [[(-1.0 if costs[n] < 0 else 1.0) * (k == n) for k in places] for n in places]
    for _ in range(_MOST_STEPS):
        broken = worst(values)
        for n, value in enumerate(values):
            for amount, weight in ((-value, 1.0), (value - most[n], -1.0)):
                if amount > broken.amount:
                    broken = Shortfall(amount, [weight * (k == n) for k in places])
        if broken.amount <= tolerance:
            return values
        gains = [sum(map(mul, broken.weights, edge)) for edge in edges]
        helpful = [n for n in places if gains[n] > _SMALLEST_PIVOT]
        if not helpful:
            return None
        # Go along the edge that mends the constraint most cheaply, and turn the other edges so that they keep it.
        chosen = min(helpful, key=lambda n: sum(map(mul, costs, edges[n])) / gains[n])
        step = [part / gains[chosen] for part in edges[chosen]]
        values = [value + broken.amount * part for value, part in zip(values, step, strict=True)]
        edges = [step if n == chosen else [edges[n][k] - gains[n] * step[k] for k in places] for n in places]
    return None
