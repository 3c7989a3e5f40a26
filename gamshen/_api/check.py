"""`gamshen.check`."""

from __future__ import annotations

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from .._input.files import Source
    from .._output.check import Check


def check(source: Source, *, emat: float | None = None) -> Check:
    """What was read, and the energy targets, as `gamshen check` gives them. A stream table alone is enough.

    `emat`, in K, takes the place of the file's. Raises InputError.
    """
    from .._studies.check import check

    return check(source, emat)
