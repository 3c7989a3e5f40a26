"""The answer of `compare`: a result for the case as it is, and two for each scenario."""

from __future__ import annotations

import os
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ._files import write_atomically
from ._output.report import Report
from ._result import Result
from ._version import __version__

if TYPE_CHECKING:
    from pandas import DataFrame

    from ._core.comparison import Outcomes
    from ._core.study import Study
    from ._output.plots import NamedScenes

# Raised only by a change that an older reader of the JSON would get wrong. Each result in it has its own.
_FORMAT = 1


@dataclass(frozen=True)
class Scenario:
    """The answers for one scenario, whose `changes` to the case are in words.

    `kept` is the base design's hardware run at its best, or None with the `reason`. `redesigned` is the cheapest design
    found for the scenario, or None if none was found.
    """

    name: str
    changes: tuple[str, ...]
    kept: Result | None
    reason: str | None
    redesigned: Result | None


class Comparison(Report):
    """The `base` design and the `scenarios`, in the order of their sheet. `str()` is what the command prints."""

    def __init__(self, found: Outcomes, source: Path | None = None) -> None:
        super().__init__(source)

        def result(study: Study | None) -> Result | None:
            return Result(study, source) if study else None

        self._found, self.notes, self.interrupted = found, found.notes, found.interrupted
        self.base = Result(found.base, source)
        self.scenarios = tuple(
            Scenario(own.name, own.changes, result(own.kept), own.reason, result(own.redesigned))
            for own in found.scenarios
        )

    @property
    def summary(self) -> DataFrame:
        """A row for the base case and for each scenario: its cost kept and redesigned, and what changes."""
        from ._output.compare.tables import scenario_table

        return scenario_table(self._found).to_frame()

    def to_dict(self) -> dict[str, Any]:
        """What `to_json` writes."""
        from ._output.compare.tables import scenario_table

        scenarios = [
            {
                "name": scenario.name,
                "changes": list(scenario.changes),
                "kept": scenario.kept and scenario.kept.to_dict(),
                "reason": scenario.reason,
                "redesigned": scenario.redesigned and scenario.redesigned.to_dict(),
                "design_changes": row["design_changes"],
            }
            for scenario, row in zip(self.scenarios, scenario_table(self._found).rows[1:], strict=True)
        ]
        about = {"format": _FORMAT, "version": __version__, "interrupted": self.interrupted, "notes": list(self.notes)}
        return about | {"base": self.base.to_dict(), "scenarios": scenarios}

    def to_excel(self, path: str | os.PathLike[str]) -> Path:
        """Write the workbook. Returns where it went: under another name if `path` is open in Excel."""
        from ._output.compare.workbook import comparison_workbook

        return write_atomically(self._destination(path), comparison_workbook(self._found, self._scenes()))

    def _scenes(self) -> NamedScenes:
        from ._output.compare.picture import scenario_chart

        yield "scenarios", scenario_chart(self._found)

    def __str__(self) -> str:
        from ._output.compare import tables
        from ._output.tables.text import facts_text, plain, table_text, wrap

        table = tables.scenario_table(self._found)
        parts = [plain(tables.title(self._found)), table_text(table.without(*(own.key for own in tables.WORDS)))]
        labels = {"case_changes": "  Case", "design_changes": "  Redesign", "reason": "  Not kept"}
        for row in table.rows[1:]:
            facts = {label: str(row[key]) for key, label in labels.items() if row[key]}
            parts.append(f"{plain(str(row['scenario']))}\n{facts_text(facts)}")
        return "\n\n".join([*parts, wrap(tables.MEANING)])

    def __repr__(self) -> str:
        return f"<Comparison of {self._found.base.case.name!r}: scenarios={len(self.scenarios)}>"
