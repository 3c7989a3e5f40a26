"""What the public functions share."""

from __future__ import annotations

import os
from pathlib import Path
from typing import TYPE_CHECKING

from .._progress import Progress, TerminalProgress
from .._result import Result

if TYPE_CHECKING:
    from .._core.study import Study
    from .._input.files import Source


def source_path(source: Source | Result) -> Path | None:
    """The user's file, which no answer may write over. For a result, that is the file that it was made from."""
    if isinstance(source, Result):
        return source._source
    return Path(source) if isinstance(source, str | os.PathLike) else None


def study_of(result: Result) -> Study:
    """All that lies behind a result: its design, its case, today's plant and its alternatives."""
    return result._study


def progress_of(quiet: bool, currency: str = "") -> Progress:
    return Progress() if quiet else TerminalProgress(currency)
