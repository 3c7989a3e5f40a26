"""Rating a network that the user typed or edited, or else running their existing hardware at its best."""

import math
from collections.abc import Sequence
from dataclasses import replace

from ..._core.case import Case, Method, Period
from ..._core.checks import payback_fault
from ..._core.network import Network
from ..._core.rating import RatedNetwork, rate_network
from ..._core.study import Run, Study
from ..._errors import InfeasibleError
from ..._input.files import Source
from ..._input.read import TypedNetwork, TypedUnit, read_typed_network
from ..._targets.advice import design_notes
from ..._targets.feasibility import beyond_paper
from ..remarks import input_remarks
from ..today import run_today
from .devices import typed_design, without_implied_standby
from .existing import Rows, in_existing_devices
from .faults import area_faults, design_faults, network_faults, rounding_note
from .rounding import Decimals, close_rounding


def rate_workbook(
    source: Source,
    *,
    timesharing: bool | None = None,
    alternative: int | None = None,
    changeovers: int | None = None,
) -> Study:
    """Read a workbook's network, or one of its alternatives, and rate it."""
    reading = read_typed_network(source, alternative, changeovers)
    return rate_reading(reading, timesharing=timesharing)


def rate_reading(reading: TypedNetwork, *, timesharing: bool | None = None) -> Study:
    """Raises InfeasibleError, listing the faults, if the network has any or the hardware cannot be run.

    Without `timesharing`, a result workbook keeps its own choice and any other workbook is timeshared.
    """
    case, shared = reading.case, reading.timesharing if timesharing is None else timesharing
    if reading.has_network:
        study = typed_study(reading, shared)
        today, notes = run_today(case, shared)
        if fault := payback_fault(study.design, today):
            raise InfeasibleError(*notes, f"Network: {fault}. Change the network, or that limit.")
        study = replace(study, today=today, notes=(*study.notes, *notes))
    else:
        from ..operate import run_existing

        design = run_existing(case, timesharing=shared)
        study = Study(design, Run("builtin"), today=design)
    return replace(study, notes=(*input_remarks(reading), *study.notes, *design_notes(study.design)))


def typed_study(reading: TypedNetwork, timesharing: bool | None = None) -> Study:
    """Cost, check and merge the Network sheet. Raises InfeasibleError, listing the faults, if it has any."""
    case = reading.case
    # As in a network's piping, units on standby come last.
    rows: Rows = [sorted(own, key=lambda row: row.is_standby) for own in without_implied_standby(case, reading.rows)]
    rows, moved = in_existing_devices(case, rows)
    methods: tuple[Method, ...] = ("joint",) if reading.is_joint or beyond_paper(case) else ("paper", "joint")
    for method in methods:
        typed = [_as_typed(case, period, own, method) for period, own in zip(case.periods, rows, strict=True)]
        closed = [_as_meant(case, network, own, method) for network, own in zip(typed, rows, strict=True)]
        if all(closed):
            break
    sheet = next((row.where.rpartition("!")[0] for own in rows for row in own), "Network")
    faults: list[str] = []
    for as_typed, as_meant, own in zip(typed, closed, rows, strict=True):
        if not as_meant:
            faults += network_faults(case, as_typed, own, _decimals(own), sheet)
        faults += area_faults(as_meant or as_typed, own)
    if faults:
        raise InfeasibleError(*faults)

    networks = [network for network in closed if network]
    shared = reading.timesharing if timesharing is None else timesharing
    design, device_notes = typed_design(case, networks, rows, method, shared, moved)
    if not design.is_sound:
        raise InfeasibleError(*design_faults(design, sheet))
    limits = [_joint_note(case, networks)] if method != methods[0] else []
    rounding = [rounding_note(old, new) for old, new in zip(typed, networks, strict=True) if new is not old]
    return Study(design, Run("typed"), notes=(*limits, *rounding, *device_notes))


def _as_typed(case: Case, period: Period, rows: Sequence[TypedUnit], method: Method) -> RatedNetwork:
    units, standby = (tuple(row.unit for row in rows if row.is_standby == idles) for idles in (False, True))
    return rate_network(case, period, Network(units, "typed", standby), method)


def _as_meant(case: Case, typed: RatedNetwork, rows: Sequence[TypedUnit], method: Method) -> RatedNetwork | None:
    """Return the network without its rounding, and if possible within the typed areas. None if it has a real fault."""
    decimals, margin = _decimals(rows), case.settings.area_margin
    working = [row for row in rows if not row.is_standby]
    areas = [(row.area or math.inf) / (1 if row.unit.is_existing else 1 + margin) for row in working]
    fitted = close_rounding(case, typed, decimals, method, areas) if any(row.area for row in rows) else None
    return fitted or close_rounding(case, typed, decimals, method)


def _decimals(rows: Sequence[TypedUnit]) -> list[Decimals]:
    return [
        Decimals(row.duty_decimals, row.hot_fraction_decimals, row.cold_fraction_decimals, _span_decimals(row))
        for row in rows
        if not row.is_standby
    ]


def _span_decimals(row: TypedUnit) -> int:
    return len(f"{row.unit.utility_span:.12f}".rstrip("0").partition(".")[2])


def _joint_note(case: Case, networks: Sequence[RatedNetwork]) -> str:
    """Which of the paper's own limits a sound network does not keep."""
    rated = (rate_network(case, network.period, network.network, "paper") for network in networks)
    causes = (f": in {network.period.name}, {v.message}" for network in rated for v in network.violations)
    return f"The network is sound, but it is rated as method joint, being beyond the paper's limits{next(causes, '')}."
