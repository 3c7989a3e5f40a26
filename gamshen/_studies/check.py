"""What a file holds, its targets, and whether it can be solved as it is."""

import math
import os
from collections.abc import Iterable
from itertools import islice
from numbers import Real
from pathlib import Path

from .._core.lists import listed
from .._errors import InputError
from .._input.files import Source
from .._input.read import read_draft
from .._output.check import HEAT_PUMP_NEEDS_EMAT, NEEDS_EMAT, Check, has_targets
from .._targets.feasibility import beyond_paper, find_causes
from .remarks import input_remarks

_IN_WORDS = dict.fromkeys(("Fixed cost a", "Area coefficient b", "Area exponent c"), "a cost law") | {
    "Annual factor": "an annual factor",
    "Price": "prices",
    "Price unit": "the unit of the prices",
    "Temperature unit": "the unit of the temperatures",
    "Utilities": "utilities",
}
_SWEEP_FORM = (
    "A sweep is FIRST:LAST:STEP in kelvin, rising from 0 or more, as in `--sweep 2:14:2` (in Python, that text or a "
    "list of EMATs), and not {!r}."
)
_MOST_SWEPT = 1000


def check(
    source: Source, emat: float | None = None, sweep: str | Iterable[float] | None = None, heat_pump: bool = False
) -> Check:
    """Needs only streams. `emat`, in K, takes the place of the file's. Raises InputError."""
    if emat is not None and not _is_approach(emat):
        raise InputError(f"The EMAT must be a number of kelvin, 0 or more, as in `--emat 10`, and not {emat!r}.")
    emats = [] if sweep is None else _swept(sweep)
    draft = read_draft(source, emat)
    case, notes = draft.case, [*input_remarks(draft)]
    if heat_pump and math.isnan(case.settings.emat):
        raise InputError(HEAT_PUMP_NEEDS_EMAT)
    obstacles: tuple[str, ...] = ()
    if not draft.is_whole:
        lacking = listed(sorted({_IN_WORDS.get(label, label) for label in draft.missing}, key=str.casefold))
        notes.append(f"To be solved, it needs {lacking}. `gamshen template NEW.xlsx --from FILE` adds placeholders.")
    else:
        obstacles = tuple(map(str, find_causes(case, "joint")))
        # What the paper's method cannot even state is no cause for a warning: `solve` then takes `joint` by itself.
        if not (obstacles or beyond_paper(case)) and (causes := find_causes(case, "paper")):
            notes.append(str(causes[0]) + (" The paper's method has more such obstacles here." if causes[1:] else ""))
    if not (has_targets(case) or emats):
        notes.append(NEEDS_EMAT)
    path = Path(source) if isinstance(source, str | os.PathLike) else None
    return Check(case, notes, obstacles, path, is_whole=draft.is_whole, sweep=emats, heat_pump=heat_pump)


def _is_approach(value: object) -> bool:
    return isinstance(value, Real) and not isinstance(value, bool) and 0 <= float(value) < math.inf


def _swept(sweep: str | Iterable[float]) -> list[float]:
    """Return the EMATs of a sweep in rising order. It is given as numbers, or as text such as 2:14:2."""
    if isinstance(sweep, str):
        try:
            first, last, step = map(float, sweep.split(":"))
            # The last value counts even if rounding puts it a hair beyond a whole number of steps.
            steps = math.floor((last - first) / step + 1e-9) if 0 < step < math.inf else -1
        except (ValueError, OverflowError):
            raise InputError(_SWEEP_FORM.format(sweep)) from None
        values = [round(first + n * step, 9) for n in range(min(steps, _MOST_SWEPT) + 1)]
    else:
        values = list(islice(sweep, _MOST_SWEPT + 1)) if isinstance(sweep, Iterable) else []
    if not (values and all(map(_is_approach, values))):
        raise InputError(_SWEEP_FORM.format(sweep))
    if len(values) > _MOST_SWEPT:
        raise InputError(f"A sweep takes at most {_MOST_SWEPT:,} values of EMAT. Take a larger step.")
    return sorted(set(map(float, values)))
