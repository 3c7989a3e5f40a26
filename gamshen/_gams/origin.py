"""Whether the data that GAMS worked on are those of a case.

A GDX file of all symbols holds the whole export. So it shows its case figure by figure, and needs no stamp.
"""

import math
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from .._core.case import Case
from .._core.labels import Labels, exported_names, period_labels
from .._core.lists import listing
from .._model.data import BY_PERIOD, PERIOD_INPUTS, SETS, SETTINGS, Records, case_data

# With other values of these, a label stands for another stream or utility. Prices and limits may be edited.
_FLUID_INPUTS = ("Thin", "Thout", "Fh", "Lh", "Tcin", "Tcout", "Fc", "Lc", "Tsin", "Tsout", "Twin", "Twout")
# An export has 13 digits, and a workbook that was saved in other units has about 10.
_SAME_FIGURE = 1e-8


class Difference(NamedTuple):
    """One way in which a file's data are not the case's. `is_of_plant` if the periods or the fluids differ."""

    words: str
    is_of_plant: bool


def has_data(symbols: Mapping[str, Records]) -> bool:
    """Whether the file holds the streams' data, and not the results alone."""
    return all(f"{name}{BY_PERIOD}".lower() in symbols for name in ("Thin", "Thout", "Tcin", "Tcout"))


def differences(case: Case, symbols: Mapping[str, Records]) -> Iterator[Difference]:
    """Compare a case with as much of an export's data as the symbols hold."""
    labels, names = Labels(case.periods, case.paper_stages), exported_names(case)
    counts = {"p": ("periods", len(case.periods))}
    counts |= {index: (SETS[index].lower(), len(labels.members(index))) for index in "ij"}
    for index, (members, count) in counts.items():
        if symbols.get(index) and len(symbols[index]) != count:
            yield Difference(f"the number of {members} is {len(symbols[index])} there and {count} here", True)
    if symbols.get("p") and (absent := [f"{names[p]} ({p})" for p in period_labels(case) if (p,) not in symbols["p"]]):
        yield Difference(f"it is missing {listing(absent)}", True)
    for symbol, ours in case_data(case).items():
        theirs, name = symbols.get(symbol.lower(), ours), symbol.removesuffix(BY_PERIOD)
        # A description reads as in "Ours: maximum duty of a hot utility, kW; 0 for none".
        meaning = (SETTINGS | PERIOD_INPUTS)[name].description.removeprefix("Ours: ").partition(";")[0]
        for key in dict.fromkeys([*ours, *theirs]):
            there, here = theirs.get(key, 0.0), ours.get(key, 0.0)
            if not math.isclose(there, here, rel_tol=_SAME_FIGURE):
                period, *fluids = [names.get(label, label) for label in key] or [""]
                whose = f" for {'-'.join(fluids)} in {period}" if fluids else ""
                words = f'"{meaning}"{whose} is {there:,.9g} there and {here:,.9g} here'
                yield Difference(words, name in _FLUID_INPUTS)
