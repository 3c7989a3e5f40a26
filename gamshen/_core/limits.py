"""Every limit that a design has to keep: its name, its message, and the value that lifts it.

A `Check` holds one figure against one limit. `checks.py` makes the checks, and all that speaks of limits reads them:
the violations of a network, the faults of a design, the adjusting of rounded figures, and the reports.
"""

import math
from dataclasses import replace
from typing import Any, Literal, NamedTuple

from .case import Case, Settings
from .network import Match

# What a converged solver leaves behind, far below anything that could be measured on a plant.
TEMPERATURE_TOLERANCE = 1e-4
RELATIVE_TOLERANCE = 1e-6
# An existing device that a unit outgrows by less than this share is not enlarged.
AREA_TOLERANCE = 10 * RELATIVE_TOLERANCE

ViolationKind = Literal[
    "balance", "fractions", "approach", "area", "branch", "duty", "structure", "correction", "branch flow", "t limit"
]


class Limit(NamedTuple):
    """A most or a least. One that is a setting has its `field` in `Settings`, and the value that lifts it.

    The message may use the `subject`, `value`, `bound`, `excess` and `detail` of a check. Where the unit is "K", the
    three figures are temperature differences, and come as text in the user's scale.
    """

    name: str
    message: str
    kind: ViolationKind = "structure"
    unit: str = ""
    is_minimum: bool = False
    field: str = ""
    lifted: Any = None

    def is_set(self, settings: Settings) -> bool:
        return getattr(settings, self.field) != self.lifted

    def lift(self, case: Case) -> Case:
        """Return the case as it would be without this limit."""
        return replace(case, settings=replace(case.settings, **{self.field: self.lifted}))


class Check(NamedTuple):
    """One figure held against a limit. The subject is a unit's match, or the name of a fluid or a device.

    Without a `tolerance` of its own, the figure may pass its bound by `RELATIVE_TOLERANCE`.
    """

    limit: Limit
    subject: Match | str
    value: float
    bound: float
    tolerance: float | None = None
    detail: object = None

    @property
    def excess(self) -> float:
        return self.bound - self.value if self.limit.is_minimum else self.value - self.bound

    @property
    def room(self) -> float:
        """How far the figure stays within its limit, in multiples of the tolerance. It is negative past the limit."""
        if self.tolerance:
            return -self.excess / self.tolerance
        smaller, larger = (self.bound, self.value) if self.limit.is_minimum else (self.value, self.bound)
        return (larger / smaller - 1) / RELATIVE_TOLERANCE if 0 < smaller < math.inf else math.inf

    @property
    def is_kept(self) -> bool:
        return self.room > -1

    def message(self, case: Case) -> str:
        figures: dict[str, Any] = {"value": self.value, "bound": self.bound, "excess": self.excess}
        if self.limit.unit == "K":
            figures = {name: case.temperature_unit.show_difference(figure) for name, figure in figures.items()}
        return self.limit.message.format(subject=self.subject, detail=self.detail, **figures)


# Limits on one period's network.
_EXCHANGES = "{subject} exchanges {value:,.6g} kW but {detail} {bound:,.6g} kW: {excess:,.4g} kW too "
LEAST_HEAT = Limit("heat balance", _EXCHANGES + "little", "balance", is_minimum=True)
MOST_HEAT = Limit("heat balance", _EXCHANGES + "much", "balance")
FRACTIONS = Limit(
    "fractions", "the fractions of {subject} in stage {detail} add up to {value:.6g}, more than 1", "fractions"
)
EMAT = Limit("EMAT", "{subject} has an approach of {value}, {excess} under EMAT", "approach", "K", is_minimum=True)
OWN_APPROACH = EMAT._replace(message="{subject} has an approach of {value}, {excess} under its least of {bound}")
T_LIMIT = Limit("T limit", "{subject}: {detail} passes its T limit by {value}", "t limit", "K")
KNOWN_CURVE = Limit(
    "target", "{subject}: the branch of {detail} passes the stream's target, where its curve is not known", "branch"
)
PAPER_BRANCH = Limit("target", "{subject}: the branch of {detail} passes the stream's target by {value}", "branch", "K")
MAXIMUM_DUTY = Limit("Maximum duty", "{value:,.6g} kW of {subject} is {excess:,.4g} kW over its Maximum duty", "duty")
MINIMUM_DUTY = Limit(
    "Minimum duty",
    "{subject}-{detail} has {value:,.6g} kW, {excess:,.4g} kW under its Minimum duty",
    "duty",
    "kW",
    True,
)
MAXIMUM_BRANCHES = Limit(
    "Maximum branches",
    "{subject} has {value} branches in stage {detail}, and Maximum branches is {bound}",
    field="max_branches",
)
MINIMUM_BRANCH_FLOW = Limit(
    "Minimum branch flow",
    "a branch of {subject} in stage {detail} carries {value:.2%} of it, and Minimum branch flow is {bound:.2%}",
    "branch flow",
    "%",
    is_minimum=True,
    field="min_branch_flow",
    lifted=0.0,
)
MINIMUM_CORRECTION = Limit(
    "Minimum correction factor",
    "{subject} has a correction factor of {value:.4g} in {detail}, and Minimum correction factor is {bound:g}",
    "correction",
    is_minimum=True,
    field="min_correction",
    lifted=0.0,
)
LARGEST_UNIT = Limit("Maximum area", "{subject} needs {value:,.5g} m2, {excess:,.4g} m2 over the maximum area", "area")
SMALLEST_UNIT = Limit(
    "Minimum area", "{subject} needs only {value:.4g} m2, {excess:.4g} m2 under the minimum area", "area", "m2", True
)

# Limits on the hardware.
INSTALLED_AREA = Limit("area", "{detail} needs {value:,.6g} m2, but {subject} has {bound:,.6g} m2", "area")
AREA_MARGIN = Limit(
    "Area margin", "{detail} needs {value:,.6g} m2 with the Area margin, but {subject} has {bound:,.6g} m2"
)
_HAS_AREA = "{subject} has {value:,.5g} m2, and "
MINIMUM_AREA = Limit("Minimum area", _HAS_AREA + "Minimum area is {bound:,.5g} m2", is_minimum=True)
MAXIMUM_AREA = Limit(
    "Maximum area", _HAS_AREA + "Maximum area is {bound:,.5g} m2", unit="m2", field="max_area", lifted=math.inf
)
MAXIMUM_ADDED_AREA = Limit(
    "Maximum added area",
    "{subject} grows by {value:.1%}, more than Maximum added area",
    unit="%",
    field="max_added_area",
    lifted=math.inf,
)
MAXIMUM_SHELLS = Limit(
    "Maximum shells", "{subject} has {value} shells, and Maximum shells is {bound}", field="max_shells"
)
MAXIMUM_SHELL_AREA = Limit(
    "Maximum shell area",
    "{subject} has {value:,.5g} m2 in each shell, and Maximum shell area is {bound:,.5g} m2",
    unit="m2",
    field="max_shell_area",
    lifted=math.inf,
)
ADDED_SHELLS = Limit(
    "added shells",
    "{subject} has {value:,.5g} m2, but with more shells of today's size it has {bound:,.5g} m2",
    is_minimum=True,
)
MAXIMUM_INVESTMENT = Limit(
    "Maximum investment",
    "the investment is {value:,.0f} {detail}, and Maximum investment is {bound:,.0f} {detail}",
    field="max_investment",
    lifted=math.inf,
)
MAXIMUM_PAYBACK = Limit(
    "Maximum payback",
    "the payback is {value:,.3g} years, and Maximum payback is {bound:,.3g}",
    unit="yr",
    field="max_payback",
    lifted=math.inf,
)


def _count(name: str, what: str, field: str) -> Limit:
    return Limit(name, f"the count of {what} is {{value}}, and {name} is {{bound}}", field=field)


MAXIMUM_DEVICES = _count("Maximum devices", "devices", "max_devices")
MAXIMUM_NEW_DEVICES = _count("Maximum new devices", "new devices", "max_new_devices")
MAXIMUM_CHANGES = _count("Maximum changes", "new or moved devices", "max_changes")
MAXIMUM_CHANGEOVERS = _count("Maximum changeovers", "changeovers", "max_changeovers")
BETWEEN_ZONES = Limit("Between zones", "{subject} is a forbidden match", field="between_zones", lifted=True)

# Those that are settings, and can be lifted.
LIMITS = (
    MAXIMUM_AREA,
    MAXIMUM_DEVICES,
    MAXIMUM_BRANCHES,
    MAXIMUM_NEW_DEVICES,
    MAXIMUM_CHANGES,
    MAXIMUM_ADDED_AREA,
    BETWEEN_ZONES,
    MINIMUM_BRANCH_FLOW,
    MAXIMUM_SHELLS,
    MAXIMUM_SHELL_AREA,
    MINIMUM_CORRECTION,
    MAXIMUM_CHANGEOVERS,
    MAXIMUM_INVESTMENT,
    MAXIMUM_PAYBACK,
)


def limits_in_force(case: Case) -> list[Limit]:
    """Return those that the case sets. The limits on shells count only where a device can have shells."""
    types = [case.settings.exchanger_type, *(rule.exchanger_type for rule in case.match_rules.values())]
    types += [utility.exchanger_type for period in case.periods for utility in period.utilities]
    has_shells = "shell and tube" in types or any(map(case.shells_today, case.existing))
    unused = () if has_shells else (MAXIMUM_SHELLS, MAXIMUM_SHELL_AREA, MINIMUM_CORRECTION)
    return [limit for limit in LIMITS if limit.is_set(case.settings) and limit not in unused]
