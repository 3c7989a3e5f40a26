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

ViolationKind = Literal["balance", "fractions", "approach", "area", "branch", "duty", "structure"]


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
LARGEST_UNIT = Limit("Maximum area", "{subject} needs {value:,.5g} m2, {excess:,.4g} m2 over the maximum area", "area")
SMALLEST_UNIT = Limit(
    "Minimum area", "{subject} needs only {value:.4g} m2, {excess:.4g} m2 under the minimum area", "area", "m2", True
)

# Limits on the hardware.
INSTALLED_AREA = Limit("area", "{detail} needs {value:,.5g} m2, but {subject} has {bound:,.5g} m2", "area")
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


def _count(name: str, what: str, field: str) -> Limit:
    return Limit(name, f"the count of {what} is {{value}}, and {name} is {{bound}}", field=field)


MAXIMUM_DEVICES = _count("Maximum devices", "devices", "max_devices")
MAXIMUM_NEW_DEVICES = _count("Maximum new devices", "new devices", "max_new_devices")
MAXIMUM_CHANGES = _count("Maximum changes", "new or moved devices", "max_changes")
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
)
