"""The three examples of Miranda et al. 2016: Tables 1, 4, 5 and 8, and the costs given with them."""

import math
from collections.abc import Mapping, Sequence

from .._core.case import Case, Period, Settings
from .._core.fluids import CostLaw, Stream, Utility
from .._core.temperature import CELSIUS, KELVIN, TemperatureUnit
from .._errors import InputError
from .._model.data import case_data
from .._schema.precision import span, tidy

CITATION = "Miranda, Costa, Caballero and Ravagnani, Ind. Eng. Chem. Res. 2016, doi 10.1021/acs.iecr.6b01117"

# What had to be assumed where the paper is silent or misprinted.
ASSUMPTIONS = {
    1: "The printed prices 150,163 and 53,064 have decimal commas: they give the published operating cost.",
    2: "Table 5 leaves some pairs out. U is taken as 1 kW/m2K between streams, and as 0.8 in every heater.",
    3: "The paper gives no hours or durations. 8,600 h and four equal periods give the published cost.",
}

_LAW = CostLaw(fixed=0.0, coefficient=4333.0, exponent=0.6)
_HOURS = 8600.0
_STEAM_PRICE = tidy(0.0171428 * _HOURS)
_WATER_PRICE = tidy(0.0060576 * _HOURS)

# By period, for H1, H2, C1 and C2: T in, T out, F and, in Example 1, h.
_Table = Mapping[str, Sequence[Sequence[float]]]
_NAMES = ("H1", "H2", "C1", "C2")
_TABLE_1: _Table = {
    "Period 1": ((650, 370, 10, 1), (590, 370, 20, 1), (410, 640, 15, 1), (350, 500, 13, 1)),
    "Period 2": ((630, 380, 10.2, 1.03), (570, 340, 20.5, 1.04), (390, 630, 15, 1.02), (340, 520, 13.5, 1.05)),
    "Period 3": ((645, 350, 10, 1.01), (600, 350, 20.3, 1.04), (420, 660, 14.3, 1.05), (320, 540, 13, 1.03)),
}
_TABLE_4: _Table = {
    "Period 1": ((249, 100, 10.55), (259, 128, 12.66), (96, 170, 9.144), (106, 270, 15)),
    "Period 2": ((229, 120, 7.032), (239, 148, 8.44), (96, 170, 9.144), (106, 270, 15)),
    "Period 3": ((249, 100, 10.55), (259, 128, 12.66), (116, 150, 6.096), (126, 250, 10)),
}
_TABLE_8: _Table = {
    "Nominal": ((583, 323, 1.4), (723, 553, 2), (313, 393, 3), (388, 553, 2)),
    "Period 1": ((593, 323, 1.8), (723, 553, 2), (313, 393, 3), (383, 553, 2.4)),
    "Period 2": ((593, 323, 1.8), (723, 553, 2), (313, 393, 3), (393, 553, 1.6)),
    "Period 3": ((573, 323, 1), (723, 553, 2), (313, 393, 3), (383, 553, 2.4)),
}


def example_case(number: int) -> Case:
    """Example 1, 2 or 3."""
    if number == 1:
        utilities = (Utility("HU", True, 680.0, 680.0, 150.163, 5.0), Utility("CU", False, 300.0, 320.0, 53.064, 1.0))
        return Case("example1", _periods(_TABLE_1, KELVIN, utilities), Settings(10.0, 0.1, _LAW, _LAW, _LAW))
    if number == 2:
        periods = _periods(_TABLE_4, CELSIUS, _steam_and_water(573.15, 303.15, 323.15))
        match_u = {("HU", "C1"): 0.8, ("HU", "C2"): 0.8, ("H1", "CU"): 0.4, ("H2", "CU"): 0.3}
        return Case("example2", periods, _settings(default_u=1.0), match_u, temperature_unit=CELSIUS)
    if number == 3:
        return Case("example3", _periods(_TABLE_8, KELVIN, _steam_and_water(573.0, 303.0, 323.0)), _settings(0.08))
    raise InputError(f"There is no example {number}. Choose 1, 2 or 3.")


def example_number(case: Case) -> int | None:
    """Which example a case is, by its figures and whatever its names; None if it is none. It serves reports alone."""
    for number in (1, 2, 3):
        example = example_case(number)
        if len(case.periods) == len(example.periods):
            ours, theirs = _figures(case), _figures(example)
            if ours.keys() == theirs.keys() and all(math.isclose(ours[k], theirs[k], rel_tol=1e-6) for k in ours):
                return number
    return None


def _figures(case: Case) -> dict[object, float]:
    """All that bears on the cost of a design by the paper's method."""
    figures: dict[object, float] = {"stages": case.paper_stages, "changeover": case.settings.changeover_cost}
    figures |= {p: period.share for p, period in enumerate(case.periods)}
    for name, records in case_data(case).items():
        figures |= {(name, key): value for key, value in records.items()}
    return figures


def _settings(default_u: float) -> Settings:
    return Settings(10.0, 0.2, _LAW, _LAW, _LAW, default_u=default_u, hours_per_year=_HOURS)


def _steam_and_water(steam: float, water_in: float, water_out: float) -> tuple[Utility, ...]:
    return Utility("HU", True, steam, steam, _STEAM_PRICE), Utility("CU", False, water_in, water_out, _WATER_PRICE)


def _periods(table: _Table, unit: TemperatureUnit, utilities: tuple[Utility, ...]) -> tuple[Period, ...]:
    return tuple(
        Period(
            name, 1 / len(table), tuple(_stream(n, row, unit) for n, row in zip(_NAMES, rows, strict=True)), utilities
        )
        for name, rows in table.items()
    )


def _stream(name: str, row: Sequence[float], unit: TemperatureUnit) -> Stream:
    t_in, t_out = (tidy(unit.to_kelvin(reading)) for reading in row[:2])
    return Stream(name, t_in > t_out, t_in, t_out, tidy(row[2] * span(t_in, t_out)), float(row[3]) if row[3:] else None)
