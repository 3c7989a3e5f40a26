"""What `compare` finds."""

from dataclasses import dataclass

from .study import Study


@dataclass(frozen=True)
class Outcome:
    """The answers for one scenario, whose `changes` to the case are in words.

    `kept` is the base design's hardware run at its best, or None with the `reason`. `redesigned` is the cheapest design
    found for the scenario, or None if there is none.
    """

    name: str
    changes: tuple[str, ...]
    kept: Study | None
    reason: str | None
    redesigned: Study | None


@dataclass(frozen=True)
class Outcomes:
    """The design for the case as it is, and the answers for each scenario."""

    base: Study
    scenarios: tuple[Outcome, ...]
    notes: tuple[str, ...]
    interrupted: bool
