"""A lower bound on a transport problem, from prices that satisfy its dual."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]

# The smoothing falls from the dearest route's cost to this share of it, in so many rounds of so many sweeps.
_FINEST = 2e-4
_ROUNDS = 8
_SWEEPS = 12
# Each sweep overshoots by this share of its step, which about quarters the sweeps needed.
_OVERSHOOT = 0.8
# Limits on exponents, which keep every product clear of overflow and of slow subnormal numbers.
_LARGEST_STEP = 60.0
_NEGLIGIBLE = -250.0


class Transport(NamedTuple):
    """Each source's amount goes to sinks at `route` (infinite where barred), or is dumped at `dump`.

    What a sink does not get from a source is bought at `buy`. All three are costs for a unit amount.
    """

    supply: Array
    demand: Array
    route: Array
    dump: Array
    buy: Array


def dual_prices(problem: Transport) -> tuple[Array, Array]:
    """Prices u <= dump and v <= buy with u[i] + v[j] <= route[i, j], so that no plan costs under u.supply + v.demand.

    Sinkhorn's scaling, with less smoothing in each round, seeks the prices that make this sum largest. They are put
    inside the limits afterwards, so the bound holds however far the scaling got.
    """
    supply, demand, route, dump, buy = problem
    if not route.size:
        return dump, buy
    route = np.minimum(route, dump[:, None] + buy)
    u, v = _admissible(route, dump, buy, np.zeros_like(buy))
    scale = float(np.abs(route).max())
    if scale == 0:
        return u, v
    total = max(supply.sum(), demand.sum())
    supply, demand = supply / total, demand / total
    for smoothing in scale * _FINEST ** (np.arange(1, _ROUNDS + 1) / _ROUNDS):
        kernel = np.exp(np.maximum((u[:, None] + v - route) / smoothing, _NEGLIGIBLE))
        most_sent = supply * np.exp(np.minimum((dump - u) / smoothing, _LARGEST_STEP))
        most_taken = demand * np.exp(np.minimum((buy - v) / smoothing, _LARGEST_STEP))
        sent = np.minimum(supply / _product(kernel, demand), most_sent)
        taken = np.minimum(demand / _product(kernel.T, sent), most_taken)
        for _ in range(_SWEEPS):
            sent = _overshoot(sent, supply / _product(kernel, taken), most_sent)
            taken = _overshoot(taken, demand / _product(kernel.T, sent), most_taken)
        u, v = u + smoothing * np.log(sent / supply), v + smoothing * np.log(taken / demand)
    return _admissible(route, dump, buy, v)


def _product(matrix: Array, vector: Array) -> Array:
    # `@` would hand each of these small products to BLAS threads, which spin waiting for each other on a busy machine.
    return np.einsum("ij,j->i", matrix, vector)


def _overshoot(old: Array, new: Array, most: Array) -> Array:
    new = np.minimum(new, most)
    return np.minimum(new * np.minimum(np.maximum(new / old, 0.5), 2.0) ** _OVERSHOOT, most)


def _admissible(route: Array, dump: Array, buy: Array, v: Array) -> tuple[Array, Array]:
    """The highest source prices that these sink prices allow, and then the highest sink prices that those allow."""
    u = np.minimum(dump, (route - v).min(axis=1))
    return u, np.minimum(buy, (route - u[:, None]).min(axis=0))
