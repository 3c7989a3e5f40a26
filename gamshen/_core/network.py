"""What a solver decides: duties and split fractions, and nothing else."""

from dataclasses import dataclass
from typing import NamedTuple


class Match(NamedTuple):
    """Hot streams pass the stages in rising order, cold streams in falling order."""

    hot: str
    cold: str
    stage: int

    def __str__(self) -> str:
        return f"{self.hot}-{self.cold} in stage {self.stage}"


@dataclass(frozen=True)
class Unit:
    """A match with a duty in one period. A fraction is the stream's share in this branch; None for a utility."""

    hot: str
    cold: str
    stage: int
    duty: float
    hot_fraction: float | None = 1.0
    cold_fraction: float | None = 1.0

    @property
    def match(self) -> Match:
        return Match(self.hot, self.cold, self.stage)


@dataclass(frozen=True)
class Network:
    """One period's units, and the solver (`builtin`, `dicopt`, `typed`...) that they came from."""

    units: tuple[Unit, ...]
    solver: str
