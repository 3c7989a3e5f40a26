"""What `check` answers: all that was read, in the units that the results use, and the energy targets."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from .._core.case import Case
from .._errors import InputError
from .._targets.problem_table import Targets, energy_targets, zone_targets
from .._version import __version__
from .report import Report
from .tables import inputs
from .tables.checks import setting_facts
from .tables.table import Quantity, Table, count
from .tables.targets import NO_ZONE, approach_text, target_table, zone_table
from .tables.text import facts_text, plain, table_text, wrap

if TYPE_CHECKING:
    from pandas import DataFrame

    from .plots import NamedScenes

NEEDS_EMAT = "The energy targets need a least approach: give --emat, as in `--emat 10` (in Python, emat=10)."

# Raised only by a change that an older reader of the JSON would get wrong.
_FORMAT = 1
_TARGET_TITLES = {
    "least_hot_utility": "Least heating",
    "least_cold_utility": "Least cooling",
    "hot_pinch": "Hot pinch",
    "cold_pinch": "Cold pinch",
    "shifted_pinch": "Shifted",
}


class Check(Report):
    """A case or a stream table as it was read, with its energy targets. `str(check)` is what the command prints.

    `notes` are remarks on the input. `obstacles` say why a whole case can have no design, if that is so. Without an
    EMAT or dT contributions there are no targets, and asking for them raises InputError.
    """

    def __init__(
        self,
        case: Case,
        notes: Sequence[str] = (),
        obstacles: Sequence[str] = (),
        source: Path | None = None,
        *,
        is_whole: bool = True,
    ) -> None:
        super().__init__(source)
        self._case, self._is_whole = case, is_whole
        self.notes, self.obstacles = tuple(notes), tuple(obstacles)

    @property
    def hot_utility(self) -> float:
        """The least heating for the whole site, in kW: over several periods, the mean over the year."""
        return math.fsum(p.share * t.hot_utility for p, t in zip(self._case.periods, self._site, strict=True))

    @property
    def cold_utility(self) -> float:
        """The least cooling, likewise."""
        return math.fsum(p.share * t.cold_utility for p, t in zip(self._case.periods, self._site, strict=True))

    @property
    def targets(self) -> DataFrame:
        """Least heating and cooling, and the pinch: a row for each period, or with zones for each zone and the site."""
        return self._table().to_frame()

    def to_dict(self) -> dict[str, Any]:
        """What `to_json` writes, in kW and K."""
        periods = [
            {"name": period.name, "share": period.share}
            | _figures(site)
            | {"zones": [{"name": zone} | _figures(own) for zone, own in zone_targets(self._case, period).items()]}
            for period, site in zip(self._case.periods, self._site, strict=True)
        ]
        remarks = {"notes": list(self.notes), "obstacles": list(self.obstacles)}
        return {"format": _FORMAT, "version": __version__, "streams": self._streams, "periods": periods} | remarks

    def __str__(self) -> str:
        case = self._case
        parts = [plain(f"{case.name}: {count(self._streams, 'stream')}, {count(len(case.periods), 'period')}")]
        parts += self._periods()
        for title, table in inputs.other_tables(case):
            parts.append(f"{title}\n{table_text(table, in_full=True)}")
        if self._is_whole:
            parts.append(f"Settings\n{facts_text(setting_facts(case))}")
        if has_targets(case):
            parts.append(
                f"Targets at {approach_text(case)}\n{table_text(self._table().without_empty(), _TARGET_TITLES)}"
            )
        return "\n\n".join(parts)

    def __repr__(self) -> str:
        found = has_targets(self._case)
        targets = f", hot_utility={self.hot_utility:.1f}, cold_utility={self.cold_utility:.1f}" if found else ""
        return f"<Check of {self._case.name!r}: streams={self._streams}{targets}>"

    @property
    def _streams(self) -> int:
        return len({stream.name for period in self._case.periods for stream in period.streams})

    @property
    def _with_approach(self) -> Case:
        if not has_targets(self._case):
            raise InputError(NEEDS_EMAT)
        return self._case

    @cached_property
    def _site(self) -> list[Targets]:
        return [energy_targets(self._with_approach, period) for period in self._case.periods]

    def _table(self) -> Table:
        zones = zone_table(self._with_approach)
        return zones if zones.rows else target_table(self._case)

    def _periods(self) -> Iterator[str]:
        case = self._case
        names = dict.fromkeys(stream.name for period in case.periods for stream in period.streams)
        for period in case.periods:
            heading = plain(f"{period.name}: {Quantity.SHARE.phrase(period.share, case)} of the year")
            table = inputs.fluid_table(case, period)
            off = ", ".join(name for name in names if name not in period.fluids)
            lines = heading, table.rows and table_text(table, in_full=True), off and wrap(off, "Off: ")
            yield "\n".join(line for line in lines if line)

    def _scenes(self) -> NamedScenes:
        return self._curves(self._site)

    def _curves(self, sites: Sequence[Targets]) -> NamedScenes:
        from .plots.curves import target_curves
        from .plots.names import slug

        def numbered(n: int, among: int, name: str) -> str:
            """The number keeps the files in order, and apart where two names give one slug."""
            return f"{n:0{len(str(among))}}-{slug(name)}".rstrip("-")

        case = self._case
        for n, (period, site) in enumerate(zip(case.periods, sites, strict=True), start=1):
            stem, zones = f"composite-{numbered(n, len(sites), period.name)}", zone_targets(case, period)
            yield stem, target_curves(case, period, site)
            for k, (zone, own) in enumerate(zones.items(), start=1):
                name = zone or NO_ZONE
                yield f"{stem}-zone-{numbered(k, len(zones), name)}", target_curves(case, period, own, name)


def has_targets(case: Case) -> bool:
    """Whether every stream has a share of the least approach. A draft's EMAT may be NaN."""
    parts = (part for period in case.periods for stream in period.streams for part in stream.segments)
    return not math.isnan(case.settings.emat) or all(part.contribution is not None for part in parts)


def _figures(targets: Targets) -> dict[str, Any]:
    pinches = [{"shifted": pinch.shifted, "hot": pinch.hot, "cold": pinch.cold} for pinch in targets.pinches]
    duties = {"hot_utility": targets.hot_utility, "cold_utility": targets.cold_utility, "recovery": targets.recovery}
    return duties | {"pinches": pinches}
