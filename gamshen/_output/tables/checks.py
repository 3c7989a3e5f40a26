"""The evidence that a design is feasible, and what it takes to make it again."""

import math
import os
import shlex
import subprocess
from pathlib import Path

from ..._core.case import Case, CostLaw
from ..._core.design import Design, Service
from ..._core.rating import RELATIVE_TOLERANCE, RatedNetwork
from ..._core.study import Run, Study
from ..._version import __version__
from .operation import bypasses, match_label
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
    Column("least_required", "Smallest area required", Quantity.AREA),
    Column("least_installed", "Smallest device in use", Quantity.AREA),
    Column("min_area", "Minimum area", Quantity.AREA),
    Column("most_installed", "Largest device in use", Quantity.AREA),
    Column("max_area", "Maximum area", Quantity.AREA),
)


def check_table(design: Design) -> Table:
    pairs = zip(design.networks, design.services, strict=True)
    return make_table(design.case, _COLUMNS, (_check_row(design.case, *pair) for pair in pairs))


def _check_row(case: Case, network: RatedNetwork, services: tuple[Service, ...]) -> dict[str, Value]:
    settings = case.settings
    installed = [service.device.area for service in services]
    slack = 1 + RELATIVE_TOLERANCE
    passed = not network.violations and all(
        settings.min_area / slack <= a <= settings.max_area * slack for a in installed
    )
    row: dict[str, Value] = {
        "period": network.period.name,
        "verdict": "passed" if passed else "FAILED",
        "emat": settings.emat,
        "min_area": settings.min_area,
        "max_area": settings.max_area if math.isfinite(settings.max_area) else "none",
    }
    if not services:
        return row
    stream = max(network.imbalances, key=lambda name: abs(network.imbalances[name]))
    tightest = min(network.units, key=lambda unit: unit.approach)
    return row | {
        "imbalance": abs(network.imbalances[stream]),
        "stream": stream if network.imbalances[stream] else None,
        "approach": tightest.approach,
        "match": match_label(tightest.match),
        "bypassed": min(max((b.approach for b in bypasses(s).values()), default=s.unit.approach) for s in services),
        "least_required": min(unit.area for unit in network.units),
        "least_installed": min(installed),
        "most_installed": max(installed),
    }


def area_note(design: Design) -> str:
    binds = "every unit's required area" if design.method == "paper" else "every device"
    return (
        f"Under method {design.method} the minimum area binds {binds}. EMAT binds the approach before any bypass; "
        "the approach once bypassed takes the better of each device's two bypasses."
    )


def repeat_command(study: Study, source: Path | None) -> str:
    """The command line, to be run in the case workbook's folder, quoted for this system's shell."""
    run, design = study.run, study.design
    name = source.name if source else f"{study.case.name}.xlsx"
    words = ["gamshen", "rate" if run.solver == "typed" else "solve", f"./{name}" if name.startswith("-") else name]
    if run.solver != "typed":
        words += ["--method", design.method, "--solver", run.solver]
        words += [] if run.seed is None else ["--seed", str(run.seed)]
        words += [] if run.time_limit is None else ["--time-limit", f"{run.time_limit:g}"]
    words += [] if design.timesharing else ["--no-timesharing"]
    return subprocess.list2cmdline(words) if os.name == "nt" else shlex.join(words)


def _repeatability(run: Run) -> str:
    if run.solver == "typed":
        return "Yes: nothing was searched for."
    if run.interrupted or run.time_limit is not None:
        cause = "The run was interrupted" if run.interrupted else "A time limit makes the search depend on the clock"
        return f"No. {cause}, so another run may find another design. Rating this workbook gives this one again."
    needs = "" if run.solver == "builtin" else " and the same GAMS solvers and licence"
    return f"Yes, with this version of gamshen on the same kind of computer{needs}."


def run_facts(study: Study, source: Path | None) -> dict[str, Value]:
    run, design = study.run, study.design
    facts: dict[str, Value] = {
        "Command": repeat_command(study, source),
        "Repeats exactly": _repeatability(run),
        "Version": f"gamshen {__version__}",
        "Method": design.method,
        "Timesharing": design.timesharing,
    }
    if run.solver == "typed":
        return facts | {"Solver": "none: the network was typed"}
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
        "EMAT": case.temperature_unit.show_difference(settings.emat),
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
    return {name: text for name, text in facts.items() if text}
