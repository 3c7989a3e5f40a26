"""Which pictures a study has, under what names, and which of them a workbook has room for."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import TYPE_CHECKING, NamedTuple

from ..._core.lists import listed
from ..._core.study import Study
from ..tables.alternatives import choices
from ..tables.summary import is_retrofit
from . import NamedScenes, Picture, scene_pictures
from .names import slug
from .printing import fits_a_page

if TYPE_CHECKING:
    from .scene import Scene

# The sheets, or runs of sheets, that a workbook's pictures go to.
GRIDS, GRID_PAGES, CHARTS, PROFILES, PIPING = "grid", "grid pages", "charts", "profiles", "piping"

_PAGE_OF_A_GRID = re.compile(r"grid-.*-page-\d+")
_PERIODS_IN_A_CHART = 12
_GRIDS, _USE, _CURVES = "grid diagrams", "charts of the devices' use", "composite curves"
_PROFILES, _WHOLE_PIPING, _PIPING = "temperature profiles", "diagram of the whole piping", "periods' piping diagrams"
# A workbook is made on every run, so its pictures may take only a few seconds. It has room for so many units in its
# grids and in its profiles, cells in its charts of use, periods' curves, and pipes.
_ROOM = {_GRIDS: 600, _USE: 1500, _CURVES: 24, _PROFILES: 200, _WHOLE_PIPING: 1500, _PIPING: 2500}
# A grid of more units than this is in a workbook only as pages.
_MOST_UNITS_IN_ONE_PIECE = 120


class _Set(NamedTuple):
    """Pictures that are kept or left out together, and are laid out only when `scenes` is called."""

    kind: str
    first_period: int
    size: int
    scenes: Callable[[], NamedScenes]


def scenes(study: Study) -> Iterator[tuple[str, "Scene"]]:
    """Every picture with its name, laid out but not yet drawn."""
    yield from (named for own in _sets(study, in_full=True) for named in own.scenes())
    yield from _cost_charts(study)


def render_pngs(study: Study) -> list[Picture]:
    """Those that a workbook has room for."""
    kept = (named for own, fits in _fitted(study) if fits for named in own.scenes())
    return scene_pictures(kept) + scene_pictures(_cost_charts(study))


def pictures_by_sheet(pictures: Sequence[Picture]) -> dict[str, list[Picture]]:
    """Each sheet's pictures in their order, except that the charts of costs come before the other charts."""
    sheets = defaultdict(list)
    for picture in sorted(pictures, key=lambda picture: picture.name.startswith(("timesharing", "composite"))):
        kind = GRID_PAGES if _PAGE_OF_A_GRID.fullmatch(picture.name) else picture.name.partition("-")[0]
        sheets[kind if kind in (GRIDS, GRID_PAGES, PROFILES, PIPING) else CHARTS].append(picture)
    return sheets


def left_out_note(study: Study) -> str | None:
    kept: set[str] = set()
    firsts: dict[str, str] = {}
    for own, fits in _fitted(study):
        if fits:
            kept.add(own.kind)
        else:
            firsts.setdefault(own.kind, study.case.periods[own.first_period].name)
    parts = [f"the {kind} from {first} on" if kind in kept else f"the {kind}" for kind, first in firsts.items()]
    how = "Run gamshen rate on this workbook with --plots and a folder, and all the pictures are written there."
    return f"For its size, this workbook leaves out {listed(parts)}. {how}" if parts else None


def _fitted(study: Study) -> Iterator[tuple[_Set, bool]]:
    """The first period's grids always fit."""
    used = Counter[str]()
    for own in _sets(study, in_full=False):
        used[own.kind] += own.size
        yield own, used[own.kind] <= _ROOM[own.kind] or (own.kind == _GRIDS and not own.first_period)


def _sets(study: Study, *, in_full: bool) -> Iterator[_Set]:
    """The modules that draw are imported only here and below, because they import matplotlib."""
    from .piping import pipes_drawn, piping_sheets

    design, periods = study.design, study.case.periods
    # The number keeps the files in order, and apart where two periods' names give one slug.
    digits = len(str(len(periods)))
    tails = [f"{n:0{digits}}-{slug(period.name)}".rstrip("-") for n, period in enumerate(periods, start=1)]
    for p, tail in enumerate(tails):
        size = len(design.services[p]) + len(study.case.existing) * is_retrofit(study)
        yield _Set(_GRIDS, p, size, partial(_grids, study, p, tail, in_full))
    for n, first in enumerate(range(0, len(periods), _PERIODS_IN_A_CHART), start=1):
        shown = range(first, min(first + _PERIODS_IN_A_CHART, len(periods)))
        name = f"timesharing-{n}" if first else "timesharing"
        yield _Set(_USE, first, len(design.devices) * len(shown), partial(_use, study, shown, name))
    for p, tail in enumerate(tails):
        yield _Set(_CURVES, p, 1, partial(_curves, study, p, tail))
    for p, tail in enumerate(tails):
        yield _Set(_PROFILES, p, len(design.services[p]), partial(_profiles, study, p, tail))
    yield _Set(_WHOLE_PIPING, 0, len(pipes_drawn(design, None)), partial(piping_sheets, design, None, "piping"))
    if len(periods) > 1:
        for p, tail in enumerate(tails):
            yield _Set(_PIPING, p, len(pipes_drawn(design, p)), partial(piping_sheets, design, p, f"piping-{tail}"))


def _grids(study: Study, p: int, tail: str, in_full: bool) -> NamedScenes:
    from .grid import grid_pages, whole_grid
    from .grid.content import design_content, today_content

    contents = {f"grid-{tail}": design_content(study.design, p)}
    if is_retrofit(study) and study.today is not study.design:
        contents = {f"grid-today-{tail}": today_content(study.today, study.design, p)} | contents
    for name, content in contents.items():
        whole = whole_grid(content)
        if in_full or len(content.units) <= _MOST_UNITS_IN_ONE_PIECE:
            yield name, whole
        if not fits_a_page(*whole.size):
            yield from ((f"{name}-page-{n}", page) for n, page in enumerate(grid_pages(content), start=1))


def _use(study: Study, periods: range, name: str) -> NamedScenes:
    from .timesharing import timesharing_chart

    yield name, timesharing_chart(study.design, periods)


def _curves(study: Study, p: int, tail: str) -> NamedScenes:
    from .curves import composite_curves

    yield f"composite-{tail}", composite_curves(study.design, p)


def _profiles(study: Study, p: int, tail: str) -> NamedScenes:
    from .profiles import profile_pages

    for n, page in enumerate(profile_pages(study.design, p), start=1):
        yield f"profiles-{tail}" + f"-page-{n}" * (n > 1), page


def _cost_charts(study: Study) -> NamedScenes:
    from .costs import alternative_chart, cost_chart, saving_chart

    yield "costs", cost_chart(study)
    for choice in choices(study):
        yield "changeovers" if choice.noun == "changeover" else "alternatives", alternative_chart(choice)
    if study.today and (study.alternatives or study.projects):
        yield "savings", saving_chart(study, study.today)
