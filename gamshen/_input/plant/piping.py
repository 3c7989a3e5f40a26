"""What the rows of the Network and of the Existing table have in common: a device, and where it is piped."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

from ..._core.case import Case
from ..._core.network import Unit
from ..._schema import Field
from ..._schema.text.words import name_key
from ..figures.numbers import Figures, is_sound
from ..layout.tables import Record
from .names import Names, Pair


class Piping:
    def __init__(self, figures: Figures, names: Names, case: Case, records: Sequence[Record]) -> None:
        self._figures, self._names = figures, names
        stages = (figures.value(record, "Stage") for record in records)
        self._last_stage = max(case.paper_stages, *(int(stage) for stage in stages if stage and is_sound(stage)), 0)
        self._branches: dict[str, str] = {}
        self._rows: dict[object, list[Record]] = defaultdict(list)
        for record in records:
            self._rows[_device(record)].append(record)
        self._of_devices: dict[tuple[object, Field], Any] = {}

    def rows_of_device(self, record: Record) -> list[Record]:
        """All the rows that name the same device as this one."""
        return self._rows[_device(record)]

    def of_device(self, record: Record, field: Field) -> Any:
        """A value that holds for the device of this row, from whichever of its rows has it."""
        if (key := (_device(record), field)) not in self._of_devices:
            self._of_devices[key] = self._figures.shared(self.rows_of_device(record), field, "a device")
        return self._of_devices[key]

    def unit(
        self,
        record: Record,
        pair: Pair,
        duty: float = 0.0,
        hot: float | None = None,
        cold: float | None = None,
        span: float = 1.0,
    ) -> Unit:
        is_heater, is_cooler = (name in self._names.utilities for name in pair)
        stage = self._figures.value(record, "Stage")
        if stage is None and not (is_heater or is_cooler):
            self._figures.error(
                record.address("Stage"), "the stage is missing. Number the stages from the hot end, from 1."
            )
        if stage is None or not is_sound(stage):
            stage = self._last_stage + 1 if is_cooler else 0
        branches = self._branch(record, "Hot branch", pair[0]), self._branch(record, "Cold branch", pair[1])
        return Unit(*pair, int(stage), duty, hot, cold, *branches, span)

    def _branch(self, record: Record, label: str, name: str) -> str | None:
        if not (cell := self._figures.word(record, label)):
            return None
        if name in self._names.utilities:
            self._figures.error(
                cell, f"{name} is a utility, which has no branches. Clear this cell, or move it across."
            )
        return self._branches.setdefault(name_key(cell.text), cell.text)


def _device(record: Record) -> object:
    cell = record.cell("Device")
    return name_key(cell.text) if cell else record
