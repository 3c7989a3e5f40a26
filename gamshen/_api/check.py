"""`gamshen.check`."""

from __future__ import annotations

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from collections.abc import Iterable

    from .._input.files import Source
    from .._output.check import Check


def check(
    source: Source, *, emat: float | None = None, sweep: str | Iterable[float] | None = None, heat_pump: bool = False
) -> Check:
    """What was read, and the targets, as `gamshen check` gives them. A stream table alone is enough.

    `emat`, in K, takes the place of the file's. `sweep` adds the targets at other EMATs: a list of them in K, or text
    such as "2:14:2" for first, last and step. `heat_pump` adds the best heat pump for each period. Raises InputError.
    """
    from .._studies.check import check

    return check(source, emat, sweep, heat_pump)
