"""Random numbers that belong to one chain, so that results do not depend on threads."""

import math

import numpy as np

from ..compiler.jit import kernel
from .layout import Search

_MULTIPLIER = np.uint64(6364136223846793005)
_INCREMENT = np.uint64(1442695040888963407)
_DROPPED_BITS = np.uint64(11)


@kernel
def uniform(s: Search) -> float:
    """In (0, 1): the upper 53 bits of a 64-bit linear congruential generator."""
    state = np.uint64(s.now.random) * _MULTIPLIER + _INCREMENT
    s.now.random = int(np.int64(state))
    return (float(np.int64(state >> _DROPPED_BITS) | 1)) * 2.0**-53


@kernel
def below(s: Search, count: int) -> int:
    return int(uniform(s) * count)


@kernel
def exponential(s: Search) -> float:
    return -math.log(uniform(s))
