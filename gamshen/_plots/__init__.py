"""The pictures of a study. Importing this package does not import matplotlib."""

import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from .._core.study import Study
from .._errors import InputError
from .._files import write_atomically

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from .scene import Scene

# Even at four bytes a character, this leaves a file's name well within the 255 bytes that systems allow.
_LONGEST_SLUG = 40


@dataclass(frozen=True)
class Picture:
    """A PNG, and the size to show it at, in pixels of 1/96 inch. `name` is safe as a file's stem."""

    name: str
    title: str
    png: bytes
    width: int
    height: int


def figures(study: Study) -> dict[str, "Figure"]:
    """Each picture as a matplotlib figure, by name. None is known to pyplot, so none needs closing."""
    from .render import to_figure

    return {name: to_figure(scene) for name, scene in _scenes(study)}


def render_pngs(study: Study) -> list[Picture]:
    from .render import to_png

    return [Picture(name, scene.title, to_png(scene), *scene.size) for name, scene in _scenes(study)]


def write_plots(study: Study, directory: str | Path) -> list[Path]:
    """Write each picture as SVG and as PNG, making the folder if need be, and return where they went."""
    from .render import to_png, to_svg

    folder = Path(directory)
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        reason = "a file has that name" if isinstance(error, FileExistsError) else error.strerror
        raise InputError(f"{folder}: cannot make this folder for the pictures ({reason}). Choose another.") from error
    return [
        write_atomically(folder / f"{name}.{suffix}", render(scene))
        for name, scene in _scenes(study)
        for suffix, render in (("svg", to_svg), ("png", to_png))
    ]


def warm_up() -> None:
    """Do the imports and font loading that `render_pngs` needs, as while waiting for a search."""
    import string

    from . import costs, curves, grid, render, timesharing  # noqa: F401
    from .fonts import text_width

    for bold in (False, True):
        text_width(string.ascii_letters + string.digits + " .,:()/", 1.0, bold)


def _scenes(study: Study) -> Iterator[tuple[str, "Scene"]]:
    from .costs import cost_chart
    from .curves import composite_curves
    from .grid import grid_diagram
    from .timesharing import timesharing_chart

    design, periods = study.design, study.case.periods
    # The number keeps the files in order, and apart where two periods' names give one slug.
    digits = len(str(len(periods)))
    tails = [f"{n:0{digits}}-{_slug(period.name)}".rstrip("-") for n, period in enumerate(periods, start=1)]
    for index, tail in enumerate(tails):
        yield f"grid-{tail}", grid_diagram(design, index)
    yield "timesharing", timesharing_chart(design)
    for index, tail in enumerate(tails):
        yield f"composite-{tail}", composite_curves(design, index)
    yield "costs", cost_chart(study)


def _slug(name: str) -> str:
    """The letters and digits of any script, in lower case, with a dash for each run of anything else."""
    folded = unicodedata.normalize("NFKC", name).lower()
    words = "".join(c if unicodedata.category(c)[0] in "LMN" else " " for c in folded).split()
    return "-".join(words)[:_LONGEST_SLUG]
