"""The result of a run: its costs, its tables, and the files that it can write."""

from __future__ import annotations

import os
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ._files import write_atomically
from ._output.report import Report

if TYPE_CHECKING:
    from pandas import DataFrame

    from ._core.study import Study
    from ._output.plots import NamedScenes
    from ._targets.lower_bound import LowerBound


class Result(Report):
    """A design that has passed rating. `str(result)` is the summary that the command prints.

    Figures are in kW, m2 and the case's currency, temperatures in the case's own unit, and shares are parts of 1.
    Each table is a fresh DataFrame, with the unit of every column in its `attrs["units"]`.
    """

    def __init__(self, study: Study, source: Path | None = None) -> None:
        super().__init__(source)
        self._study = study

    @property
    def tac(self) -> float:
        """Total annualized cost, a year."""
        return float(self._study.design.tac)

    @property
    def capital_cost(self) -> float:
        """Annualized cost of all that is to be bought: devices, added area, moves and piping."""
        return float(self._study.design.capital_cost)

    @property
    def operating_cost(self) -> float:
        """Cost of the utilities, a year."""
        return float(self._study.design.operating_cost)

    @property
    def total_area(self) -> float:
        """Installed area, in m2."""
        return float(self._study.design.total_area)

    @property
    def changeovers(self) -> int:
        """How many matches the devices serve beyond their first, or beyond those of today."""
        return self._study.design.changeovers

    @property
    def fixed_tac(self) -> float | None:
        """Total annualized cost of the cheapest design found with no changeover, or None if none was sought."""
        return float(self._study.fixed.tac) if self._study.fixed else None

    @property
    def notes(self) -> tuple[str, ...]:
        """Remarks on the input and the run."""
        return self._study.notes

    @property
    def interrupted(self) -> bool:
        """Whether Ctrl-C cut the search short."""
        return self._study.run.interrupted

    @cached_property
    def alternatives(self) -> tuple[Result, ...]:
        """The cheapest designs found with fewer devices, or for a retrofit with fewer changes, the fewest last."""
        from ._output.document import as_studies

        return tuple(Result(study, self._source) for study in as_studies(self._study, self._study.alternatives))

    @cached_property
    def fewer_changeovers(self) -> tuple[Result, ...]:
        """The cheapest designs found with each smaller count of changeovers, the fewest last."""
        from ._output.document import as_studies

        return tuple(Result(study, self._source) for study in as_studies(self._study, self._study.fewer_changeovers))

    @property
    def summary(self) -> DataFrame:
        """Area and costs of this design, of the designs that it is compared with, and the lower bound."""
        from ._output.tables.summary import cost_table

        return cost_table(self._study, self._bound).to_frame()

    @property
    def units(self) -> DataFrame:
        """A row for each match in each period: device, duty, area, split fractions and temperatures."""
        from ._output.tables.operation import unit_table

        return unit_table(self._study.design).to_frame()

    @property
    def devices(self) -> DataFrame:
        """A row for each device: area, what is to be paid, the matches that it serves, and how it changes."""
        from ._output.tables.summary import device_table

        return device_table(self._study.design).to_frame()

    @property
    def data_sheets(self) -> DataFrame:
        """A row for each device in each period with a duty: type, shells, flows, temperatures, U, F and areas."""
        from ._output.tables.data_sheets import data_sheet_table

        return data_sheet_table(self._study.design).to_frame()

    @property
    def periods(self) -> DataFrame:
        """A row for each period: area, overdesign, stand-alone cost, and utilities beside their targets."""
        from ._output.tables.summary import period_table
        from ._output.tables.targets import target_table

        targets = target_table(self._study.case).without("period", "remark")
        return period_table(self._study.design).beside(targets).to_frame()

    @property
    def operation(self) -> DataFrame:
        """A row for each device in each period: temperatures, bypasses, the control advised, re-piping and cleaning."""
        from ._output.tables.operation import operation_table

        return operation_table(self._study.design).to_frame()

    @property
    def projects(self) -> DataFrame:
        """A row for each project of a retrofit, in the order that pays best. They are sought with the alternatives."""
        from ._output.tables.projects import project_table

        return project_table(self._study).to_frame()

    @property
    def pipes(self) -> DataFrame:
        """A row for each pipe: its fluid, its ends, its valve, and the periods in which it is open."""
        from ._output.tables.piping import pipe_table

        return pipe_table(self._study.design).to_frame()

    @property
    def valves(self) -> DataFrame:
        """A row for each valve in each period: open, shut, or set to a share of the flow."""
        from ._output.tables.piping import valve_table

        return valve_table(self._study.design).to_frame()

    @property
    def valve_moves(self) -> DataFrame:
        """For each change of period, the valves to shut, the sides to drain, and the valves to set and to open."""
        from ._output.tables.piping import move_table

        return move_table(self._study.design).to_frame()

    @property
    def curves(self) -> DataFrame:
        """A row for each point of each period's hot, cold and grand composite curve. The last is in shifted degrees."""
        from ._output.tables.curves import curve_table

        return curve_table(self._study.case).to_frame()

    def to_dict(self) -> dict[str, Any]:
        """What `to_json` writes."""
        from ._output.document import result_document

        return result_document(self._study, self._bound)

    def to_excel(self, path: str | os.PathLike[str]) -> Path:
        """Write the result workbook. Returns where it went: under another name if `path` is open in Excel."""
        from ._output.plots.gallery import render_pngs
        from ._output.workbooks.result import result_workbook

        destination = self._destination(path)
        pictures = render_pngs(self._study)
        book = result_workbook(self._study, self._bound, pictures, self._source, destination.name)
        return write_atomically(destination, book)

    def _scenes(self) -> NamedScenes:
        from ._output.plots.gallery import scenes

        return scenes(self._study)

    def __str__(self) -> str:
        from ._output.terminal import summary_text

        return summary_text(self._study, self._bound)

    def __repr__(self) -> str:
        design = self._study.design
        return f"<Result of {design.case.name!r}: tac={self.tac:.1f}, devices={len(design.devices)}>"

    @cached_property
    def _bound(self) -> LowerBound:
        from ._targets.lower_bound import lower_bound

        return lower_bound(self._study.case)
