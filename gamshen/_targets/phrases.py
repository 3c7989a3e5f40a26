"""Lists of names for a message."""

from collections.abc import Iterable, Sequence

from .._core.case import Fluid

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
