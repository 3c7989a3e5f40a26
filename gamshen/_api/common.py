"""What the public functions share."""

from __future__ import annotations

import os
from pathlib import Path
from typing import TYPE_CHECKING

from .._progress import Progress, TerminalProgress

if TYPE_CHECKING:
    from .._input.files import Source


def source_path(source: Source) -> Path | None:
    return Path(source) if isinstance(source, str | os.PathLike) else None


def progress_of(quiet: bool, currency: str = "") -> Progress:
    return Progress() if quiet else TerminalProgress(currency)
