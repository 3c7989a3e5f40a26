"""Lists in running text."""

from collections.abc import Iterable, Sequence


def listed(words: Sequence[str]) -> str:
    """
    >>> listed("A"), listed("ABC")
    ('A', 'A, B and C')
    """
    return f"{', '.join(words[:-1])} and {words[-1]}" if len(words) > 1 else "".join(words)


def listing(items: Iterable[str], most: int = 8) -> str:
    """For a message, which has to stay short.

    >>> listing("abcd", most=2)
    'a, b and 2 more'
    """
    words = list(items)
    return listed([*words[:most], f"{len(words) - most} more"] if len(words) > most else words)
