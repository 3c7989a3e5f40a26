"""How far conditions may drift before the hardware can no longer be run."""

from __future__ import annotations

import math
import os
import time
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ..._core.design import Design
from ..._errors import InputError
from ..._files import write_atomically
from ..._output.report import Report
from ..._progress import Progress
from .drift import check_uncertainty

if TYPE_CHECKING:
    from pandas import DataFrame

    from ..._core.case import Case
    from ..._core.flexibility import Findings
    from ..._output.plots import NamedScenes

__all__ = ["Flexibility", "check_uncertainty", "flex"]


def flex(
    hardware: Case | Design,
    source: Path | None = None,
    notes: Sequence[str] = (),
    progress: Progress | None = None,
    time_limit: float | None = None,
) -> Flexibility:
    """Of a design, or of what exists in a case. Raises InputError, or InfeasibleError if it fails without drift."""
    from .index import find_flexibility

    case = hardware.case if isinstance(hardware, Design) else hardware
    check_uncertainty(case)
    if hardware is case and not case.existing:
        raise InputError(
            f"{case.name}: there is no hardware to study. List what is installed on a sheet named Existing, with the "
            "columns Device, Area (m2), Hot, Cold and Stage; or run gamshen solve, and then gamshen flex on its result."
        )
    progress, deadline = progress or Progress(), time.monotonic() + (time_limit or math.inf)
    try:
        findings = find_flexibility(
            hardware, lambda done: progress.update("Flexibility", done, None), lambda: time.monotonic() >= deadline
        )
    finally:
        progress.close()
    return Flexibility(replace(findings, notes=(*notes, *findings.notes)), source)


class Flexibility(Report):
    """How far conditions may drift, in multiples of the expected deviations. `str()` is what the command prints."""

    def __init__(self, findings: Findings, source: Path | None = None) -> None:
        super().__init__(source)
        self._findings = findings

    @property
    def index(self) -> float:
        """The least over the periods. It is the cap of 10 if nothing fails, and 0 if the time ran out too soon."""
        return float(self._findings.index)

    @property
    def at_most(self) -> float | None:
        """Where the nearest failure was found, or None. It is the index, unless the time ran out."""
        return self._findings.at_most

    @property
    def notes(self) -> tuple[str, ...]:
        """Remarks on the input and the search."""
        return self._findings.notes

    @property
    def periods(self) -> DataFrame:
        """A row for each period: its index, whether that is proved, the deviations that set it, and what fails."""
        from ..._output.flex.tables import period_table

        return period_table(self._findings).to_frame()

    @property
    def alone(self) -> DataFrame:
        """A row for each figure and way in each period: how far it may drift while the others stay."""
        from ..._output.flex.tables import alone_table

        return alone_table(self._findings).to_frame()

    def to_dict(self) -> dict[str, Any]:
        """What `to_json` writes."""
        from ..._output.flex.document import flex_document

        return flex_document(self._findings)

    def to_excel(self, path: str | os.PathLike[str]) -> Path:
        """Write the workbook. Returns where it went: under another name if `path` is open in Excel."""
        from ..._output.flex.workbook import flex_workbook

        return write_atomically(self._destination(path), flex_workbook(self._findings))

    def __str__(self) -> str:
        from ..._output.flex.terminal import flex_text

        return flex_text(self._findings)

    def __repr__(self) -> str:
        return f"<Flexibility of {self._findings.case.name!r}: index={self.index:.4g}>"

    def _scenes(self) -> NamedScenes:
        from ..._output.flex.picture import flex_scenes

        return flex_scenes(self._findings)
