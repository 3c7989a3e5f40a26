"""What a file holds, its energy targets, and whether it can be solved as it is."""

import math
import os
from numbers import Real
from pathlib import Path

from .._core.lists import listed
from .._errors import InputError
from .._input.files import Source
from .._input.read import read_draft
from .._output.check import NEEDS_EMAT, Check, has_targets
from .._targets.feasibility import beyond_paper, find_causes
from .remarks import input_remarks

_IN_WORDS = dict.fromkeys(("Fixed cost a", "Area coefficient b", "Area exponent c"), "a cost law") | {
    "Annual factor": "an annual factor",
    "Price": "prices",
    "Price unit": "the unit of the prices",
    "Temperature unit": "the unit of the temperatures",
    "Utilities": "utilities",
}


def check(source: Source, emat: float | None = None) -> Check:
    """Needs only streams. `emat`, in K, takes the place of the file's. Raises InputError."""
    if emat is not None and (isinstance(emat, bool) or not isinstance(emat, Real) or not 0 <= emat < math.inf):
        raise InputError(f"The EMAT must be a number of kelvin, 0 or more, as in `--emat 10`, and not {emat!r}.")
    draft = read_draft(source, emat)
    case, notes = draft.case, [*input_remarks(draft)]
    obstacles: tuple[str, ...] = ()
    if not draft.is_whole:
        lacking = listed(sorted({_IN_WORDS.get(label, label) for label in draft.missing}, key=str.casefold))
        notes.append(f"To be solved, it needs {lacking}. `gamshen template NEW.xlsx --from FILE` adds placeholders.")
    else:
        obstacles = tuple(map(str, find_causes(case, "joint")))
        # What the paper's method cannot even state is no cause for a warning: `solve` then takes `joint` by itself.
        if not (obstacles or beyond_paper(case)) and (causes := find_causes(case, "paper")):
            notes.append(str(causes[0]) + (" The paper's method has more such obstacles here." if causes[1:] else ""))
    if not has_targets(case):
        notes.append(NEEDS_EMAT)
    path = Path(source) if isinstance(source, str | os.PathLike) else None
    return Check(case, notes, obstacles, path, is_whole=draft.is_whole)
