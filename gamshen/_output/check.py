"""What `check` answers: all that was read, in the units that the results use, and the targets."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from .._core.case import Case
from .._errors import InputError
from .._targets.costs import PeriodTargets, YearTargets, cheapest
from .._targets.heat_pump import HeatPump, best_heat_pump
from .._targets.problem_table import Targets, with_storage, zone_targets
from .._version import __version__
from .report import Report
from .tables import cost_targets, inputs
from .tables.checks import setting_facts
from .tables.cost_targets import known
from .tables.table import Quantity, Table, count
from .tables.targets import NO_ZONE, approach_text, target_table, utility_name, zone_table
from .tables.text import facts_text, plain, table_text, wrap

if TYPE_CHECKING:
    from pandas import DataFrame

    from .plots import NamedScenes

NEEDS_EMAT = "The energy targets need a least approach: give --emat, as in `--emat 10` (in Python, emat=10)."
HEAT_PUMP_NEEDS_EMAT = "A heat pump needs an EMAT: give --emat, as in `--emat 10` (in Python, emat=10)."
_ONLY_TARGETS = (
    "These are targets, and not a design: they are for a new plant of counter-current exchangers, with every match "
    "allowed on the whole site."
)
_NOT_SEARCHED = "`gamshen solve` places neither heat pumps nor stores."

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
    """A case or a stream table as it was read, with its targets. `str(check)` is what the command prints.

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
        sweep: Sequence[float] = (),
        heat_pump: bool = False,
    ) -> None:
        super().__init__(source)
        self._case, self._is_whole, self._seeks_heat_pump = case, is_whole, heat_pump
        self._sweep = [YearTargets(case, emat) for emat in sweep]
        self.notes, self.obstacles = tuple(notes), tuple(obstacles)

    @property
    def hot_utility(self) -> float:
        """The least heating for the whole site, in kW: over several periods, the mean over the year."""
        return self._year.hot_utility

    @property
    def cold_utility(self) -> float:
        """The least cooling, likewise."""
        return self._year.cold_utility

    @property
    def targets(self) -> DataFrame:
        """Least heating and cooling, and the pinch: a row for each period, or with zones for each zone and the site."""
        return self._table().to_frame()

    @property
    def utility_targets(self) -> DataFrame:
        """The duty of each utility that a period uses when its bill is least."""
        return cost_targets.duty_table(self._year).to_frame()

    @property
    def cost_targets(self) -> DataFrame:
        """Area, units and yearly costs: a row for each period and, if there are several, one for the whole year."""
        return cost_targets.cost_table(self._year).to_frame()

    @property
    def with_storage(self) -> tuple[float, float]:
        """The least heating and cooling, in kW as means over the year, if heat could be stored between periods."""
        return self._stored

    @property
    def heat_pumps(self) -> DataFrame:
        """The best heat pump for each period. A row has only a remark where none pays."""
        return cost_targets.heat_pump_table(self._year, self._pumps).to_frame()

    @property
    def sweep(self) -> DataFrame:
        """The year's targets at each EMAT of the sweep. It has no rows unless one was asked for."""
        return cost_targets.sweep_table(self._case, self._sweep).to_frame()

    @property
    def best_emat(self) -> float | None:
        """The EMAT of the sweep with the least cost target, in K; None if no cost is known, or none differs."""
        best = cheapest(self._sweep)
        return best.emat if best else None

    def to_dict(self) -> dict[str, Any]:
        """What `to_json` writes, in kW, K and m2."""
        document: dict[str, Any] = {"format": _FORMAT, "version": __version__, "streams": self._streams, "periods": []}
        if not self._is_only_swept:
            document |= _year_figures(self._year)
            document["with_storage"] = dict(zip(("hot_utility", "cold_utility"), self._stored, strict=True))
        for n, row in enumerate(document["periods"]):
            zones = zone_targets(self._case, self._case.periods[n])
            row["zones"] = [{"name": zone} | _figures(own) for zone, own in zones.items()]
            if self._seeks_heat_pump:
                row["heat_pump"] = cost_targets.pump_figures(pump) if (pump := self._pumps[n]) else None
        document |= {"sweep": [_year_figures(year) for year in self._sweep], "best_emat": self.best_emat}
        return document | {"missing": self._gaps, "notes": list(self.notes), "obstacles": list(self.obstacles)}

    def __str__(self) -> str:
        case = self._case
        parts = [plain(f"{case.name}: {count(self._streams, 'stream')}, {count(len(case.periods), 'period')}")]
        parts += self._periods()
        for title, table in inputs.other_tables(case):
            parts.append(f"{title}\n{table_text(table, in_full=True)}")
        if self._is_whole:
            parts.append(f"Settings\n{facts_text(setting_facts(case))}")
        if has_targets(case):
            parts += self._targets_text()
        if self._sweep:
            verdict = cost_targets.sweep_verdict(case, self._sweep)
            parts.append(_section("Targets for each EMAT", cost_targets.sweep_table(case, self._sweep), verdict))
        if has_targets(case) or self._sweep:
            caveats = [_ONLY_TARGETS]
            if self._seeks_heat_pump or len(case.periods) > 1:
                caveats.append(_NOT_SEARCHED)
            parts.append(wrap(" ".join([*caveats, *self._gaps])))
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
    def _year(self) -> YearTargets:
        return YearTargets(self._with_approach)

    @cached_property
    def _stored(self) -> tuple[float, float]:
        return with_storage(self._with_approach)

    @cached_property
    def _pumps(self) -> list[HeatPump | None]:
        if math.isnan(self._case.settings.emat):
            raise InputError(HEAT_PUMP_NEEDS_EMAT)
        return [best_heat_pump(own) for own in self._year.periods]

    @property
    def _is_only_swept(self) -> bool:
        return bool(self._sweep) and not has_targets(self._case)

    @property
    def _gaps(self) -> list[str]:
        return list(cost_targets.gaps(self._sweep if self._is_only_swept else [self._year, *self._sweep]))

    def _targets_text(self) -> Iterator[str]:
        case, year = self._case, self._year
        yield f"Targets at {approach_text(case)}\n{table_text(self._table().without_empty(), _TARGET_TITLES)}"
        if (duties := cost_targets.duty_table(year)).rows:
            yield _section("Utilities at the least cost", duties)
        if len((costs := cost_targets.cost_table(year)).without_empty().columns) > 1:
            yield _section("Area, units and cost", costs)
        if len(case.periods) > 1:
            figures = (*self.with_storage, year.hot_utility, year.cold_utility)
            heating, cooling, heating_now, cooling_now = (Quantity.POWER.phrase(duty, case) for duty in figures)
            yield wrap(
                f"If heat could be stored from any period to any other, the least heating would be {heating} and the "
                f"least cooling {cooling}, as means over the year. Without storage they are {heating_now} and "
                f"{cooling_now}."
            )
        if self._seeks_heat_pump:
            table = cost_targets.heat_pump_table(year, self._pumps)
            yield _section("The best heat pump", table, cost_targets.heat_pump_basis(year))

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
        # Not a generator itself, so that a lack of EMAT is found before any file is written.
        return self._pictures([] if self._is_only_swept else self._year.periods)

    def _pictures(self, sites: Sequence[PeriodTargets]) -> NamedScenes:
        from .plots.curves import target_curves
        from .plots.names import slug
        from .plots.sweep import sweep_chart

        def numbered(n: int, among: int, name: str) -> str:
            """The number keeps the files in order, and apart where two names give one slug."""
            return f"{n:0{len(str(among))}}-{slug(name)}".rstrip("-")

        case = self._case
        for n, site in enumerate(sites, start=1):
            period, pump = site.period, self._pumps[n - 1] if self._seeks_heat_pump else None
            stem, zones = f"composite-{numbered(n, len(sites), period.name)}", zone_targets(case, period)
            yield (
                stem,
                target_curves(case, period, site.energy, placing=pump.placing if pump else site.placing, pump=pump),
            )
            for k, (zone, own) in enumerate(zones.items(), start=1):
                name = zone or NO_ZONE
                yield f"{stem}-zone-{numbered(k, len(zones), name)}", target_curves(case, period, own, name)
        if self._sweep:
            yield "sweep", sweep_chart(case, self._sweep)


def has_targets(case: Case) -> bool:
    """Whether every stream has a share of the least approach. A draft's EMAT may be NaN."""
    parts = (part for period in case.periods for stream in period.streams for part in stream.segments)
    return not math.isnan(case.settings.emat) or all(part.contribution is not None for part in parts)


def _section(title: str, table: Table, remark: str = "") -> str:
    return "\n".join(filter(None, (title, table_text(table.without_empty()), wrap(remark))))


def _period_figures(own: PeriodTargets) -> dict[str, Any]:
    period, duties = own.period, None
    if own.placing:
        duties = dict.fromkeys(map(utility_name, (*period.hot_utilities, *period.cold_utilities)), 0.0)
        duties |= {utility_name(use.utility): use.piece.duty for use in own.placing.uses}
    hardware = {"utilities": duties, "area": known(own.area), "units": own.units}
    return {"name": period.name, "share": period.share} | _figures(own.energy) | hardware


def _year_figures(year: YearTargets) -> dict[str, Any]:
    costs = {"operating_cost": known(year.bill), "capital_cost": known(year.capital), "cost": known(year.cost)}
    return {"emat": known(year.emat), "periods": [_period_figures(own) for own in year.periods]} | costs


def _figures(targets: Targets) -> dict[str, Any]:
    pinches = [{"shifted": pinch.shifted, "hot": pinch.hot, "cold": pinch.cold} for pinch in targets.pinches]
    duties = {"hot_utility": targets.hot_utility, "cold_utility": targets.cold_utility, "recovery": targets.recovery}
    return duties | {"pinches": pinches}
