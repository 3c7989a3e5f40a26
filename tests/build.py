"""Small plants to work by hand: U = 0.5, a device costs 1,000 + 100 A, and a tenth of that is paid each year."""

from dataclasses import replace

from gamshen._core.case import Case, Period, Settings
from gamshen._core.fluids import CostLaw, Stream, Utility
from gamshen._core.network import Network
from gamshen._core.rating import rate_network
from gamshen._options import Options
from gamshen._output.workbooks.case_sheets import write_case_sheets
from gamshen._output.workbooks.style import new_workbook, to_bytes
from gamshen._studies.solve import synthesize

LAW = CostLaw(1000.0, 100.0, 1.0)
STEAM = Utility("Steam", True, 600.0, 600.0, 100.0)
WATER = Utility("Water", False, 280.0, 290.0, 10.0)


def stream(name, t_in, t_out, flow=10.0):
    return Stream(name, t_in > t_out, float(t_in), float(t_out), flow * abs(t_in - t_out))


def plant(*periods, utilities=(STEAM, WATER), forbidden=(), match_u=None, **settings):
    """Each period is a list of streams."""
    return Case(
        "plant",
        tuple(Period(f"P{p + 1}", 1 / len(periods), tuple(own), tuple(utilities)) for p, own in enumerate(periods)),
        replace(Settings(10.0, 0.1, LAW, LAW, LAW, default_u=0.5), **settings),
        match_u or {},
        frozenset(forbidden),
    )


def rated(case, units, method="joint", period=0):
    return rate_network(case, case.periods[period], Network(tuple(units), "typed"), method)


def solved(case, method="paper", **options):
    return synthesize(case, Options(method, "builtin", **options)).design


def duties(design, period=0):
    """By pair, in kW."""
    totals = {}
    for unit in design.networks[period].units:
        totals[unit.match[:2]] = totals.get(unit.match[:2], 0.0) + unit.duty
    return totals


def save(case, path):
    book = new_workbook()
    write_case_sheets(book, case)
    path.write_bytes(to_bytes(book))
    return path
