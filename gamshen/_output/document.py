"""The result as plain data: the JSON file's content."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

from .._core.design import Design, Device, Service
from .._core.network import Match
from .._core.study import Reserve, Study
from .._targets.lower_bound import LowerBound
from .._version import __version__
from .tables.gams import gams_document
from .tables.piping import piping_document
from .tables.projects import project_table

# Raised only by what an older reader would get wrong, which new keys are not. Stages alone cannot tell of units in
# series on a branch, and a device with shells has neither the counter-current area nor the cost of one piece.
_PLAIN_FORMAT, _SERIES_FORMAT, _SHELLS_FORMAT = 1, 2, 3

Document = dict[str, Any]


def result_document(study: Study, bound: LowerBound) -> Document:
    """Unrounded numbers, in K, kW, m2 and currency a year."""
    design = study.design
    periods = [_period(design, p) for p in range(len(design.networks))]
    return {
        "format": _format(study, periods),
        "version": __version__,
        "method": design.method,
        "timesharing": design.timesharing,
        "interrupted": study.run.interrupted,
        "currency": study.case.currency,
        **_numbers(
            tac=design.tac,
            capital_cost=design.capital_cost,
            operating_cost=design.operating_cost,
            total_area=design.total_area,
            lower_bound=bound.tac,
            paper_tac=study.paper_design.tac if study.paper_design else None,
            fixed_tac=study.fixed.tac if study.fixed else None,
            today_tac=study.today.tac if study.today else None,
            investment=design.investment,
            co2=design.co2,
        ),
        "changeovers": design.changeovers,
        "notes": list(study.notes),
        "placeholders": list(study.case.placeholders),
        "devices": [_device(device) for device in design.devices],
        "periods": periods,
        **piping_document(design),
        "flexibility": _flexibility(study.reserve) if study.reserve else None,
        "attempts": [asdict(attempt) for attempt in study.attempts],
        "gams": gams_document(study),
        "projects": [dict(row) for row in project_table(study).rows],
        "alternatives": [result_document(other, bound) for other in as_studies(study, study.alternatives)],
        "fewer_changeovers": [result_document(own, bound) for own in as_studies(study, study.fewer_changeovers)],
    }


def _format(study: Study, periods: Sequence[Document]) -> int:
    if any(device.shells for design in (study.design, *study.alternatives) for device in design.devices):
        return _SHELLS_FORMAT
    in_series = any(unit["hot_branch"] or unit["cold_branch"] for period in periods for unit in period["units"])
    return _SERIES_FORMAT if in_series else _PLAIN_FORMAT


def as_studies(study: Study, designs: Sequence[Design]) -> list[Study]:
    """Each of these further designs of a run as a study of its own."""
    return [Study(design, study.run, notes=study.notes, today=study.today) for design in designs]


def _numbers(**numbers: float | None) -> Document:
    return {key: None if number is None else float(number) for key, number in numbers.items()}


def _device(device: Device) -> Document:
    areas = _numbers(area=device.area, existing_area=device.existing_area)
    return {"name": device.name, **areas, "moved": bool(device.moved), "shells": device.shells}


def _flexibility(reserve: Reserve) -> Document:
    figures = _numbers(
        wanted=reserve.wanted, index=reserve.index, index_without=reserve.index_without, tac_without=reserve.without.tac
    )
    return figures | {"proved": bool(reserve.is_proved), "additions": list(reserve.additions)}


def _period(design: Design, p: int) -> Document:
    network = design.networks[p]
    return {
        "name": network.period.name,
        "solver": network.network.solver,
        "tac": float(network.tac),
        "units": _units(design.services[p]),
        "standby": [_names(unit.match, device) for unit, device in design.standby(p)],
    }


def _names(match: Match, device: Device) -> Document:
    return {"hot": match.hot, "cold": match.cold, "stage": int(match.stage), "device": device.name}


def _units(services: Sequence[Service]) -> list[Document]:
    """A branch's label is given only where it joins several units."""
    units = [_unit(service) for service in services]
    for side in ("hot", "cold"):
        key = f"{side}_branch"
        members = Counter((unit[side], unit[key]) for unit in units)
        for unit in units:
            if members[unit[side], unit[key]] == 1:
                unit[key] = None
    return units


def _unit(service: Service) -> Document:
    unit, hot_bypass, cold_bypass = service.unit, service.hot_bypass, service.cold_bypass
    numbers = _numbers(
        duty=unit.duty,
        area=unit.area,
        hot_fraction=unit.hot.fraction,
        cold_fraction=unit.cold.fraction,
        hot_bypass=hot_bypass.fraction if hot_bypass else None,
        cold_bypass=cold_bypass.fraction if cold_bypass else None,
        hot_in=unit.hot.t_in,
        hot_out=unit.hot.t_out,
        cold_in=unit.cold.t_in,
        cold_out=unit.cold.t_out,
        utility_span=unit.utility_span,
        u=unit.coefficient,
        lmtd=unit.mean_difference,
        correction=unit.correction,
        utility_flow=unit.mass_flow,
    )
    words = {"hot_branch": unit.hot.branch, "cold_branch": unit.cold.branch, "control": service.control}
    return _names(unit.match, service.device) | numbers | words
