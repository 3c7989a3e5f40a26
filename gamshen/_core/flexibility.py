"""What a study of flexibility finds. Drift is counted in multiples of the expected deviations."""

from dataclasses import dataclass
from typing import NamedTuple

from .case import Case, Figure

# No drift beyond so many times the expected deviations is tried.
CAP = 10.0
# A flow or an h is held at this share of its own value, and a soft stream's range at this share of its length.
FLOOR = 1e-3


class Drifted(NamedTuple):
    """One figure, moved up or down. `unit` is K, kW/K or kW/m2K; or % for a flow with no single F."""

    stream: str
    figure: Figure
    unit: str
    nominal: float
    value: float
    is_up: bool
    group: str | None = None

    @property
    def way(self) -> str:
        return "up" if self.is_up else "down"

    @property
    def label(self) -> str:
        return f"{self.figure} of {self.stream}" + (f" ({self.group})" if self.group else "")

    def show(self, case: Case, number: float) -> str:
        """Its value or its nominal value, as the user would write it."""
        if self.figure == "T in":
            return f"{case.temperature_unit.from_kelvin(number):.5g} {case.temperature_unit.symbol}"
        return f"{number:,.0f} {self.unit}" if number >= 1000 else f"{number:.4g} {self.unit}"

    def phrase(self, case: Case) -> str:
        end = "from" if self.value == self.nominal else "to"
        return f"{self.label} {self.way} {end} {self.show(case, self.value)}"


@dataclass(frozen=True)
class Allowance:
    """How far a figure may drift one way with its group alone. It is `is_capped` if nothing was found to fail."""

    multiple: float
    is_capped: bool
    furthest: Drifted


@dataclass(frozen=True)
class PeriodIndex:
    """A period's flexibility index. `critical` has the figures that set it, and is empty if it is only the cap.

    It is `is_proved` if every combination within it is known to run. Otherwise it is the least that was found.
    `at_most` is where the nearest failure was found, and `is_limit_proved` says whether that of `limit` is certain.
    Unless it `is_settled`, the time ran out and the index is 0, which is all that is known. Unless it `is_finished`,
    some of `alone` is missing.
    """

    name: str
    index: float
    at_most: float | None
    is_proved: bool
    critical: tuple[Drifted, ...]
    limit: str
    is_limit_proved: bool
    alone: tuple[Allowance, ...] = ()
    trials: int = 0
    is_settled: bool = True
    is_finished: bool = True

    @property
    def is_capped(self) -> bool:
        """Whether the index is only known to be at least this."""
        return not self.critical


@dataclass(frozen=True)
class Findings:
    """For one set of hardware in all of a case's periods."""

    case: Case
    periods: tuple[PeriodIndex, ...]
    notes: tuple[str, ...] = ()

    @property
    def tightest(self) -> PeriodIndex:
        return min(self.periods, key=lambda period: (period.index, period.is_capped))

    @property
    def index(self) -> float:
        return self.tightest.index

    @property
    def at_most(self) -> float | None:
        return min((period.at_most for period in self.periods if period.at_most is not None), default=None)

    @property
    def is_proved(self) -> bool:
        """A period with more to spare counts too, since it could hide a worse point."""
        return (self.index == 0 and self.tightest.is_proved) or all(period.is_proved for period in self.periods)
