"""The findings as plain data: the JSON file's content."""

from typing import Any

from ..._core.flexibility import Drifted, Findings, PeriodIndex
from ..._version import __version__

_FORMAT = 1


def flex_document(findings: Findings) -> dict[str, Any]:
    """Unrounded numbers, with temperatures in K."""
    return {
        "format": _FORMAT,
        "version": __version__,
        "index": float(findings.index),
        "at_least": findings.tightest.is_capped,
        "at_most": findings.at_most,
        "proved": findings.is_proved,
        "finished": all(period.is_finished for period in findings.periods),
        "notes": list(findings.notes),
        "periods": [_period(period) for period in findings.periods],
    }


def _period(period: PeriodIndex) -> dict[str, Any]:
    return {
        "name": period.name,
        "index": float(period.index),
        "at_least": period.is_capped,
        "at_most": period.at_most,
        "proved": period.is_proved,
        "finished": period.is_finished,
        "critical": [_figure(drifted) for drifted in period.critical],
        "limit": period.limit,
        "limit_proved": period.is_limit_proved,
        "alone": [_figure(a.furthest) | {"multiple": float(a.multiple), "at_least": a.is_capped} for a in period.alone],
    }


def _figure(drifted: Drifted) -> dict[str, Any]:
    names = {"stream": drifted.stream, "figure": drifted.figure, "way": drifted.way, "unit": drifted.unit}
    return names | {"group": drifted.group, "nominal": float(drifted.nominal), "value": float(drifted.value)}
