"""Pictures, from scenes to files. Importing this package does not import matplotlib."""

from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from ..._errors import InputError
from ..._files import write_atomically

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from .scene import Scene

# Pixels to each display pixel. A workbook's pictures are made on every run, so they have fewer.
_WORKBOOK_SHARPNESS, _FILE_SHARPNESS = 1.5, 2.0

NamedScenes = Iterable[tuple[str, "Scene"]]


@dataclass(frozen=True)
class Picture:
    """A PNG, and the size to show it at, in pixels of 1/96 inch. `name` is safe as a file's stem."""

    name: str
    title: str
    png: bytes
    width: int
    height: int


def scene_figures(named: NamedScenes) -> dict[str, "Figure"]:
    """Each picture as a matplotlib figure, by name. None is known to pyplot, so none needs closing."""
    from .figure import to_figure

    return {name: to_figure(scene) for name, scene in named}


def scene_pictures(named: NamedScenes) -> list[Picture]:
    """For a workbook."""
    from .png import to_png

    return [Picture(name, s.title, to_png(s, _WORKBOOK_SHARPNESS), *s.size) for name, s in named]


def write_scenes(named: NamedScenes, directory: str | Path) -> list[Path]:
    """Write each picture as SVG and as PNG, making the folder if need be, and return where they went."""
    from .png import to_png
    from .svg import to_svg

    folder = Path(directory)
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        reason = "a file has that name" if isinstance(error, FileExistsError) else error.strerror
        raise InputError(f"{folder}: cannot make this folder for the pictures ({reason}). Choose another.") from error
    return [
        write_atomically(folder / f"{name}.{suffix}", data)
        for name, scene in named
        for suffix, data in (("svg", to_svg(scene)), ("png", to_png(scene, _FILE_SHARPNESS)))
    ]
