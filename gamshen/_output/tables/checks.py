"""The evidence that a design is feasible, and what it takes to make it again."""

import math
import os
import shlex
import subprocess
from collections.abc import Iterator
from dataclasses import asdict
from pathlib import Path

from ..._core.case import Case, Settings
from ..._core.checks import readings
from ..._core.design import Design, Service
from ..._core.exchanger import temperature_at
from ..._core.fluids import CostLaw
from ..._core.rating import RatedNetwork
from ..._core.study import Study
from ..._schema import SETTING_FIELDS
from ..._schema.quantities import COST
from ..._version import __version__
from .gams import source_text
from .operation import approach_limit, bypasses, match_label
from .summary import GIVEN_NETWORKS, is_only_rated
from .table import Column, Quantity, Table, Value, make_table

_COLUMNS = (
    Column("period", "Period"),
    Column("verdict", "Verdict"),
    Column("imbalance", "Worst energy imbalance", Quantity.RESIDUE),
    Column("stream", "On stream"),
    Column("approach", "Smallest approach", Quantity.DIFFERENCE),
    Column("match", "In match"),
    Column("emat", "EMAT", Quantity.DIFFERENCE),
    Column("bypassed", "Smallest approach once bypassed", Quantity.DIFFERENCE),
    Column("bypassed_margin", "Least margin once bypassed", Quantity.DIFFERENCE),
    Column("least_required", "Smallest area required", Quantity.AREA),
    Column("least_installed", "Smallest device in use", Quantity.AREA),
    Column("min_area", "Minimum area", Quantity.AREA),
    Column("most_installed", "Largest device in use", Quantity.AREA),
    Column("max_area", "Maximum area", Quantity.AREA),
)
# Where pairs have their own limits, the smallest approach need not be the one that is nearest to its limit.
_OWN_LIMIT_TITLES = {"approach": "Approach nearest its limit", "emat": "That limit"}
_LIMIT_COLUMNS = (
    Column("label", "Limit"),
    Column("allowed", "Set at", Quantity.NUMBER),
    Column("reached", "This design", Quantity.NUMBER),
    Column("is_kept", "Kept"),
    Column("where", "Where"),
)
_SOFT_COLUMNS = (
    Column("period", "Period"),
    Column("stream", "Soft stream"),
    Column("must_reach", "Must reach", Quantity.TEMPERATURE),
    Column("outlet", "Leaves at", Quantity.TEMPERATURE),
    Column("target", "Target", Quantity.TEMPERATURE),
    Column("duty", "Exchanged", Quantity.POWER),
    Column("unused", "Not used", Quantity.POWER),
)
_ATTEMPT_COLUMNS = (
    Column("period", "Period"),
    Column("start", "Start"),
    Column("model_status", "Model status"),
    Column("solve_status", "Solve status"),
    Column("cost", "Stand-alone cost", Quantity.ANNUAL_COST),
    Column("seconds", "Time", Quantity.SECONDS),
    Column("won", "Won"),
)


def check_table(design: Design) -> Table:
    """The rows also hold `bypassed_margin`, which is a column only where pairs have their own limits."""
    rows = (_check_row(design, *pair) for pair in zip(design.networks, design.services, strict=True))
    if approach_limit(design) == "EMAT":
        return make_table(design.case, _COLUMNS, rows).without("bypassed_margin")
    columns = [Column(c.key, _OWN_LIMIT_TITLES.get(c.key, c.title), c.quantity) for c in _COLUMNS]
    return make_table(design.case, columns, rows).without("bypassed")


def _check_row(design: Design, network: RatedNetwork, services: tuple[Service, ...]) -> dict[str, Value]:
    settings = design.case.settings
    row: dict[str, Value] = {
        "period": network.period.name,
        "verdict": "FAILED" if network.violations or design.faults else "passed",
        "min_area": settings.min_area,
        "max_area": settings.max_area if math.isfinite(settings.max_area) else "none",
    }
    if not services:
        return row
    stream = max(network.imbalances, key=lambda name: abs(network.imbalances[name]))
    tightest = min(network.units, key=lambda unit: unit.margin)
    installed = [service.device.area for service in services]
    return row | {
        "imbalance": abs(network.imbalances[stream]),
        "stream": stream if network.imbalances[stream] else None,
        "approach": min(tightest.tightest.end_differences),
        "match": match_label(tightest.match),
        "emat": tightest.tightest.least_approach,
        "bypassed": min(max((b.approach for b in bypasses(s).values()), default=s.unit.approach) for s in services),
        "bypassed_margin": min(max([b.margin for b in bypasses(s).values()] or [s.unit.margin]) for s in services),
        "least_required": min(unit.area for unit in network.units),
        "least_installed": min(installed),
        "most_installed": max(installed),
    }


def verdict(design: Design) -> str:
    """The Checks sheet in a sentence."""
    if not design.is_sound:
        return "FAILED: see the Checks sheet."
    return "Passed: every balance, approach and limit holds, as recomputed from the duties and split fractions."


def area_note(design: Design) -> str:
    devices = "every new device" if design.case.existing else "every device"
    binds = "every unit's required area" if design.method == "paper" else devices
    return (
        f"Under method {design.method} the minimum area binds {binds}. The approach is held all along each unit, "
        "before any bypass; the figure once bypassed takes the better of each device's two bypasses."
    )


def limit_table(study: Study) -> Table:
    """Each further limit that the case sets, beside how near the design comes to it."""
    rows = (reading._asdict() for reading in readings(study.design, study.today))
    return make_table(study.case, _LIMIT_COLUMNS, rows)


def soft_table(design: Design) -> Table:
    """Where each soft stream really leaves."""
    rows: list[dict[str, Value]] = []
    for network in design.networks:
        for stream in (stream for stream in network.period.streams if stream.must_reach is not None):
            duty = min(network.exchanged(stream), stream.duty)
            row: dict[str, Value] = {"period": network.period.name, "stream": stream.name, "duty": duty}
            row |= {"must_reach": stream.must_reach, "outlet": temperature_at(stream, duty), "target": stream.t_out}
            rows.append(row | {"unused": stream.duty - duty})
    return make_table(design.case, _SOFT_COLUMNS, rows)


def attempt_table(study: Study) -> Table:
    """What GAMS made of each start of each period."""
    rows = (asdict(attempt) | {"won": attempt.won or None} for attempt in study.attempts)
    return make_table(study.case, _ATTEMPT_COLUMNS, rows)


def command_line(command: str, file_name: str, *flags: str) -> str:
    """To be run in the file's folder, quoted for this system's shell."""
    words = ["gamshen", command, f"./{file_name}" if file_name.startswith("-") else file_name, *flags]
    return subprocess.list2cmdline(words) if os.name == "nt" else shlex.join(words)


def repeat_command(study: Study, source: Path | None) -> str:
    run, design = study.run, study.design
    flags = []
    if not is_only_rated(study):
        flags += ["--method", design.method, "--solver", run.solver]
        flags += [] if run.seed is None else ["--seed", str(run.seed)]
        flags += [] if run.time_limit is None else ["--time-limit", f"{run.time_limit:g}"]
    flags += [] if design.timesharing else ["--no-timesharing"]
    name = source.name if source else f"{study.case.name}.xlsx"
    return command_line("rate" if is_only_rated(study) else "solve", name, *flags, *run.flags)


def _repeatability(study: Study) -> str:
    run = study.run
    if run.solver in GIVEN_NETWORKS:
        return "Yes: nothing was searched for."
    if run.interrupted or run.time_limit is not None:
        cause = "The run was interrupted" if run.interrupted else "A time limit makes the search depend on the clock"
        return f"No. {cause}, so another run may find another design. Rating this workbook gives this one again."
    if any(attempt.solve_status == "ResourceInterrupt" for attempt in study.attempts):
        return "No. The clock cut GAMS short, so another run may find another design."
    needs = " and the same GAMS solvers and licence" if study.attempts else " and without DICOPT installed"
    if run.solver == "builtin" or is_only_rated(study):
        needs = ""
    return f"Yes, with this version of gamshen on the same kind of computer{needs}."


def run_facts(study: Study, source: Path | None) -> dict[str, Value]:
    run, design = study.run, study.design
    facts: dict[str, Value] = {
        "Command": repeat_command(study, source),
        "Repeats exactly": _repeatability(study),
        "Version": f"gamshen {__version__}",
        "Method": design.method,
        "Timesharing": design.timesharing,
    }
    if run.solver in GIVEN_NETWORKS:
        return facts | {"Solver": source_text(study) or "none: the network was typed"}
    return facts | {
        "Solver asked for": run.solver,
        "Solver used": ", ".join(dict.fromkeys(network.network.solver for network in design.networks)),
        "Seed": "none" if run.seed is None else str(run.seed),
        "Time limit": "none" if run.time_limit is None else f"{run.time_limit:g} s",
        "Time taken": f"{run.seconds:.1f} s",
    }


def _law(law: CostLaw, case: Case) -> str:
    fixed = f"{law.fixed:,.10g} + " if law.fixed else ""
    return f"{fixed}{law.coefficient:,.10g} x area^{law.exponent:.10g} {case.currency}, area in m2"


def setting_facts(case: Case) -> dict[str, str]:
    """The settings in force, defaults included, in the units that the results use."""
    settings = case.settings
    most = f"{settings.max_area:,.10g} m2" if math.isfinite(settings.max_area) else "none"
    stages = f"{case.paper_stages} under method paper; method joint chooses its own"
    facts = {
        "EMAT": case.temperature_unit.show_difference(settings.emat) if settings.emat else None,
        "Annual factor": f"{settings.annual_factor:.10g} a year",
        "Device cost": _law(settings.exchanger_law, case),
        "Heater cost": _law(settings.heater_law, case) if settings.heater_law != settings.exchanger_law else None,
        "Cooler cost": _law(settings.cooler_law, case) if settings.cooler_law != settings.exchanger_law else None,
        "Changeover cost": f"{settings.changeover_cost:,.10g} {case.currency}",
        "Hours per year": f"{settings.hours_per_year:,.10g}" if settings.hours_per_year else None,
        "Default U": f"{settings.default_u:.6g} kW/m2K" if settings.default_u else None,
        "Minimum area": f"{settings.min_area:,.10g} m2",
        "Maximum area": most,
        "LMTD": "Chen's approximation" if settings.lmtd == "chen" else "exact",
        "Stages": str(settings.stages or stages),
    }
    return {name: text for name, text in facts.items() if text} | dict(_further_settings(case))


def _further_settings(case: Case) -> Iterator[tuple[str, str]]:
    """Those beyond the paper's, where they are set."""
    for field in SETTING_FIELDS:
        if field.format == 1 or not field.attribute:
            continue
        value = getattr(case.settings, field.attribute)
        if value == getattr(Settings, field.attribute):
            continue
        if field.quantity and field.quantity.unit == "K":  # no setting is a temperature
            yield field.label, case.temperature_unit.show_difference(value)
        elif field.quantity:
            unit = (field.quantity.unit or ("$" if field.quantity is COST else "")).replace("$", case.currency)
            yield field.label, f"{field.written(value):,.10g} {unit}".rstrip()
        else:
            yield field.label, next(meaning.word for meaning in field.meanings if meaning.value == value)
