"""What every answer can write: JSON, a workbook and pictures."""

from __future__ import annotations

import io
import json
import os
from abc import ABC, abstractmethod
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any

from .._files import check_writable, write_atomically

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from .plots import NamedScenes

_ONE_LINE = json.JSONEncoder(allow_nan=False)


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
        file = io.BytesIO()
        file.writelines(map(str.encode, _json_pieces(self.to_dict())))
        file.write(b"\n")
        return write_atomically(self._destination(path), file.getvalue())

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


def _json_pieces(value: Any, indent: str = "") -> Iterator[str]:
    """JSON with one line for each record, such as a unit or a valve.

    With a line for each number, as `json` indents, a large plant takes several times the time and the memory.
    """
    if indent and not _holds_records(value):
        yield _ONE_LINE.encode(value)
        return
    is_dict, inner = isinstance(value, dict), f"{indent} "
    yield "{" if is_dict else "["
    for n, item in enumerate(value):
        yield f"{',' if n else ''}\n{inner}" + (f"{json.dumps(item)}: " if is_dict else "")
        yield from _json_pieces(value[item] if is_dict else item, inner)
    yield f"\n{indent}" + ("}" if is_dict else "]")


def _holds_records(value: Any) -> bool:
    if isinstance(value, dict):
        return any(_holds_records(item) for item in value.values() if type(item) in (dict, list))
    return isinstance(value, list) and bool(value) and isinstance(value[0], dict)


def _is_same(path: Path, other: Path) -> bool:
    return os.path.exists(path) and path.samefile(other)
