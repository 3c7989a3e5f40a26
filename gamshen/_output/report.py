"""What every answer can write: JSON, a workbook and pictures."""

from __future__ import annotations

import json
import os
from abc import ABC, abstractmethod
from pathlib import Path
from typing import TYPE_CHECKING, Any

from .._files import check_writable, write_atomically

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from .plots import NamedScenes


class Report(ABC):
    """An answer about the case in `source`, which it never writes over."""

    def __init__(self, source: Path | None = None) -> None:
        # Absolute, so that the case workbook is still protected after a change of folder.
        self._source = Path(source).absolute() if source else None

    @abstractmethod
    def to_dict(self) -> dict[str, Any]:
        """What `to_json` writes."""

    @abstractmethod
    def _scenes(self) -> NamedScenes: ...

    def to_json(self, path: str | os.PathLike[str]) -> Path:
        """Write the JSON file. Returns where it went: under another name if `path` is locked."""
        text = json.dumps(self.to_dict(), indent=1, allow_nan=False)
        return write_atomically(self._destination(path), f"{text}\n".encode("ascii"))

    def figures(self) -> dict[str, Figure]:
        """Every picture as a matplotlib figure, by name."""
        from .plots import scene_figures

        return scene_figures(self._scenes())

    def save_plots(self, directory: str | os.PathLike[str]) -> list[Path]:
        """Write every picture as SVG and PNG, and return the files."""
        from .plots import write_scenes

        return write_scenes(self._scenes(), Path(directory))

    def _destination(self, path: str | os.PathLike[str]) -> Path:
        """Refuse the case workbook and impossible paths. A file that is merely locked is left to the writer."""
        path = Path(path)
        is_source = self._source is not None and os.path.exists(self._source) and _is_same(path, self._source)
        if is_source or not os.path.isfile(path):
            check_writable(path, protected=[self._source] if self._source else [])
        return path


def _is_same(path: Path, other: Path) -> bool:
    return os.path.exists(path) and path.samefile(other)
