"""The result of a run: its costs, its tables, and the files that it can write."""

from __future__ import annotations

import json
import os
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ._files import check_writable, write_atomically

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from pandas import DataFrame

    from ._core.study import Study
    from ._output.tables.table import Table
    from ._targets.lower_bound import LowerBound


class Result:
    """A design that has passed rating. `str(result)` is the summary that the command prints.

    Figures are in kW, m2 and the case's currency, temperatures in the case's own unit, and shares are parts of 1.
    Each table is a fresh DataFrame, with the unit of every column in its `attrs["units"]`.
    """

    def __init__(self, study: Study, source: Path | None = None) -> None:
        self._study = study
        # Absolute, so that the case workbook is still protected after a change of folder.
        self._source = Path(source).absolute() if source else None

    @property
    def tac(self) -> float:
        """Total annualized cost, a year."""
        return float(self._study.design.tac)

    @property
    def capital_cost(self) -> float:
        """Annualized cost of the devices and of any changeover piping."""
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
        from ._output.document import alternative_studies

        return tuple(Result(study, self._source) for study in alternative_studies(self._study))

    @property
    def summary(self) -> DataFrame:
        """Area and costs of this design, of the designs that it is compared with, and the lower bound."""
        from ._output.tables.summary import cost_table

        return _frame(cost_table(self._study, self._bound))

    @property
    def units(self) -> DataFrame:
        """A row for each match in each period: device, duty, area, split fractions and temperatures."""
        from ._output.tables.operation import unit_table

        return _frame(unit_table(self._study.design))

    @property
    def devices(self) -> DataFrame:
        """A row for each device to buy: area, purchase cost and the matches that it serves."""
        from ._output.tables.summary import device_table

        return _frame(device_table(self._study.design))

    @property
    def periods(self) -> DataFrame:
        """A row for each period: area, overdesign, stand-alone cost, and utilities beside their targets."""
        from ._output.tables.summary import period_table
        from ._output.tables.targets import target_table

        targets = target_table(self._study.case).without("period", "remark")
        return _frame(period_table(self._study.design).beside(targets))

    @property
    def operation(self) -> DataFrame:
        """A row for each device in each period: temperatures, bypasses, re-piping and cleaning."""
        from ._output.tables.operation import operation_table

        return _frame(operation_table(self._study.design))

    def to_dict(self) -> dict[str, Any]:
        """What `to_json` writes."""
        from ._output.document import result_document

        return result_document(self._study, self._bound)

    def to_json(self, path: str | os.PathLike[str]) -> Path:
        """Write the JSON file. Returns where it went: under another name if `path` is locked."""
        text = json.dumps(self.to_dict(), indent=1, allow_nan=False)
        return write_atomically(self._destination(path), f"{text}\n".encode("ascii"))

    def to_excel(self, path: str | os.PathLike[str]) -> Path:
        """Write the result workbook. Returns where it went: under another name if `path` is open in Excel."""
        from ._output.plots import render_pngs
        from ._output.workbooks.result import result_workbook

        destination = self._destination(path)
        pictures = render_pngs(self._study)
        return write_atomically(destination, result_workbook(self._study, self._bound, pictures, self._source))

    def figures(self) -> dict[str, Figure]:
        """The workbook's pictures as matplotlib figures, by name."""
        from ._output.plots import figures

        return figures(self._study)

    def save_plots(self, directory: str | os.PathLike[str]) -> list[Path]:
        """Write every picture as SVG and PNG, and return the files."""
        from ._output.plots import write_plots

        return write_plots(self._study, Path(directory))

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

    def _destination(self, path: str | os.PathLike[str]) -> Path:
        """Refuse the case workbook and impossible paths. A file that is merely locked is left to the writer."""
        path = Path(path)
        is_source = self._source is not None and os.path.exists(self._source) and _is_same(path, self._source)
        if is_source or not os.path.isfile(path):
            check_writable(path, protected=[self._source] if self._source else [])
        return path


def _is_same(path: Path, other: Path) -> bool:
    return os.path.exists(path) and path.samefile(other)


def _frame(table: Table) -> DataFrame:
    import pandas as pd

    from ._output.tables.table import Quantity

    columns = {}
    for column in table.columns:
        values = [row[column.key] for row in table.rows]
        whole = "Int64" if None in values else "int64"
        dtype = {Quantity.TEXT: None, Quantity.COUNT: whole}.get(column.quantity, "float64")
        columns[column.key] = pd.Series(values, dtype=dtype)
    frame = pd.DataFrame(columns)
    frame.attrs["units"] = {c.key: "" if c.quantity.is_share else c.quantity.unit(table.case) for c in table.columns}
    return frame
