"""Parts of messages."""

from collections.abc import Iterable
from typing import NamedTuple

from .._core.case import Case
from .._core.fluids import Fluid
from .._core.lists import listing


def names(fluids: Iterable[Fluid]) -> str:
    return listing(list(dict.fromkeys(fluid.name for fluid in fluids)))


class Cause(NamedTuple):
    """Why a case can have no design, in whole sentences.

    `by_joint` is set where only the paper's method is held back. It then says what method joint can do.
    """

    problem: str
    remedy: str = ""
    by_joint: str = ""

    def __str__(self) -> str:
        return " ".join(filter(None, self))


class Barrier(NamedTuple):
    reason: str
    remedy: str


def barrier(case: Case, hot: Fluid, cold: Fluid) -> Barrier | None:
    """What the user has said against a pair that has a process stream, if anything."""
    if (hot.name, cold.name) in case.forbidden:
        return Barrier("that match is forbidden", "allow more matches")
    return None if case.allows(hot, cold) else Barrier("Between zones is forbidden", "allow matches between zones")
