"""How ends, seats and imaginary nodes are numbered. The compiler puts this arithmetic in place of each call."""

from typing import TypeVar

import numpy as np

from ..compiler.jit import kernel
from .layout import COLD, HOT, IMAGINARY, SHORTFALL, Search

Numbers = TypeVar("Numbers", int, np.ndarray)


@kernel
def end_of(u: Numbers, side: int) -> Numbers:
    return 2 * u + side


@kernel
def hot_end(u: int) -> int:
    return 2 * u + HOT


@kernel
def cold_end(u: int) -> int:
    return 2 * u + COLD


@kernel
def both_ends(u: int) -> range:
    return range(2 * u, 2 * u + 2)


@kernel
def unit_of(e: int) -> int:
    return e >> 1


@kernel
def side_of(e: int) -> int:
    """HOT or COLD."""
    return e & 1


@kernel
def other_side(e: int) -> int:
    """The other end of the same unit."""
    return e ^ 1


@kernel
def seat_of(s: Search, d: int, period: int) -> int:
    """The place of a device and a period in `seats` and in `homes`."""
    return d * s.rules.periods + period


@kernel
def all_seats(s: Search, d: int) -> range:
    return range(d * s.rules.periods, (d + 1) * s.rules.periods)


@kernel
def imaginary_place(width: int, kind: int, stream_side: Numbers) -> Numbers:
    """The place among a period's nodes of the VENT or the SHORTFALL that serves the streams of one side."""
    return width - IMAGINARY + 2 * (kind == SHORTFALL) + (1 - stream_side)
