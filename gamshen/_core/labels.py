"""The labels under which GAMS knows a case's periods, fluids and stages. Users' names never reach GAMS."""

from collections.abc import Iterable, Sequence

from .case import Case, Period
from .fluids import Fluid

# By the model's index: hot streams, cold streams, hot utilities and cold utilities.
_PREFIXES = {"i": "h", "j": "c", "m": "hu", "n": "cu"}


def _fluids(period: Period) -> dict[str, Sequence[Fluid]]:
    return {"i": period.hot_streams, "j": period.cold_streams, "m": period.hot_utilities, "n": period.cold_utilities}


class Labels:
    """The members of the model's sets for some periods: h1, c1, hu1, cu1, k1 and so on.

    A label without data in a period is a fluid that is off, and the model bars it from every unit. A set that
    would be empty gets one such label, so that no equation needs a special case.
    """

    def __init__(self, periods: Iterable[Period], stages: int) -> None:
        self.stages = stages
        self.by_name: dict[str, dict[str, str]] = {index: {} for index in _PREFIXES}
        for period in periods:
            for index, fluids in _fluids(period).items():
                known = self.by_name[index]
                for fluid in fluids:
                    known.setdefault(fluid.name, f"{_PREFIXES[index]}{len(known) + 1}")

    def members(self, index: str) -> list[str]:
        if index == "k":
            return [self.stage(number) for number in range(1, self.stages + 2)]
        return list(self.by_name[index].values()) or [f"{_PREFIXES[index]}0"]

    def of(self, period: Period, index: str) -> dict[str, Fluid]:
        """The period's fluids in one set, by label."""
        return {self.by_name[index][fluid.name]: fluid for fluid in _fluids(period)[index]}

    @staticmethod
    def stage(number: int) -> str:
        return f"k{number}"


def period_labels(case: Case) -> dict[str, Period]:
    """The periods of an export, as p1, p2 and so on."""
    return {f"p{number}": period for number, period in enumerate(case.periods, 1)}


def exported_names(case: Case) -> dict[str, str]:
    """The user's name for each period, stream and utility of an export, by its label.

    A stream that changes sides, and a utility that can be raised, have two labels. Stage 1 is k1, and so on.
    """
    names = {label: period.name for label, period in period_labels(case).items()}
    for labels in Labels(case.periods, case.paper_stages).by_name.values():
        names |= {label: name for name, label in labels.items()}
    return names
