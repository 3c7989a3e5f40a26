"""The result as plain data: the JSON file's content."""

from typing import Any

from .._core.design import Service
from .._core.study import Study
from .._targets.lower_bound import LowerBound
from .._version import __version__

# Raised only by a change that an older reader would get wrong. New keys and sheets do not raise it.
FORMAT = 1


def result_document(study: Study, bound: LowerBound) -> dict[str, Any]:
    """Unrounded numbers, in kW, m2 and currency a year."""
    design = study.design
    return {
        "format": FORMAT,
        "version": __version__,
        "method": design.method,
        "timesharing": design.timesharing,
        "interrupted": study.run.interrupted,
        "currency": study.case.currency,
        "tac": float(design.tac),
        "capital_cost": float(design.capital_cost),
        "operating_cost": float(design.operating_cost),
        "total_area": float(design.total_area),
        "lower_bound": float(bound.tac),
        "paper_tac": float(study.paper_design.tac) if study.paper_design else None,
        "notes": list(study.notes),
        "devices": [{"name": device.name, "area": float(device.area)} for device in design.devices],
        "periods": [
            {
                "name": network.period.name,
                "solver": network.network.solver,
                "tac": float(network.tac),
                "units": [_unit(service) for service in services],
            }
            for network, services in zip(design.networks, design.services, strict=True)
        ],
    }


def _unit(service: Service) -> dict[str, Any]:
    unit, hot_bypass, cold_bypass = service.unit, service.hot_bypass, service.cold_bypass
    numbers = {
        "duty": unit.duty,
        "area": unit.area,
        "hot_fraction": unit.hot.fraction,
        "cold_fraction": unit.cold.fraction,
        "hot_bypass": hot_bypass.fraction if hot_bypass else None,
        "cold_bypass": cold_bypass.fraction if cold_bypass else None,
    }
    names = {
        "hot": unit.match.hot,
        "cold": unit.match.cold,
        "stage": int(unit.match.stage),
        "device": service.device.name,
    }
    return names | {key: None if number is None else float(number) for key, number in numbers.items()}
