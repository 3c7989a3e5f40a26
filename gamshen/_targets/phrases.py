"""Parts of messages."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from .._core.case import Case
from .._core.fluids import Fluid

_MOST_NAMES = 5


def listing(items: Sequence[str]) -> str:
    """
    >>> listing("A"), listing("ABC"), listing("ABCDEF")
    ('A', 'A, B and C', 'A, B, C, D and 2 more')
    """
    if len(items) > _MOST_NAMES:
        items = [*items[: _MOST_NAMES - 1], f"{len(items) - _MOST_NAMES + 1} more"]
    return " and ".join(filter(None, (", ".join(items[:-1]), *items[-1:])))


def names(fluids: Iterable[Fluid]) -> str:
    return listing(list(dict.fromkeys(fluid.name for fluid in fluids)))


class Barrier(NamedTuple):
    reason: str
    remedy: str


def barrier(case: Case, hot: Fluid, cold: Fluid) -> Barrier | None:
    """What the user has said against a pair that has a process stream, if anything."""
    if (hot.name, cold.name) in case.forbidden:
        return Barrier("that match is forbidden", "allow more matches")
    return None if case.allows(hot, cold) else Barrier("Between zones is forbidden", "allow matches between zones")
