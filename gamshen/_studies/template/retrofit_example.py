"""A small plant that is already built, on which to try a retrofit."""

from ..._core.case import Case, Installed, Period, Settings
from ..._core.fluids import CostLaw, Stream, Utility
from ..._core.network import Unit
from ..._core.temperature import CELSIUS
from ..._schema.precision import tidy

ABOUT_THE_RETROFIT = "A reactor and a column, with two exchangers that were sized when steam was cheap."

# T in and T out in °C, F in kW/K in summer and in winter, and h in kW/m2K.
_STREAMS = {
    "Effluent": (200, 60, (22, 25), 0.8),
    "Bottoms": (150, 45, (14, 16), 0.6),
    "Reactor feed": (70, 205, (20, 23), 0.8),
    "Column feed": (80, 150, (24, 27), 0.6),
}
# Area in m2, hot side, cold side and stage.
_DEVICES = {
    "E-101": (150, "Effluent", "Reactor feed", 2),
    "E-102": (80, "Bottoms", "Column feed", 2),
    "H-101": (70, "Steam", "Reactor feed", 1),
    "H-102": (30, "Steam", "Column feed", 1),
    "C-101": (60, "Effluent", "Cooling water", 3),
    "C-102": (70, "Bottoms", "Cooling water", 3),
}


def retrofit_example() -> Case:
    utilities = (
        Utility("Steam", True, _kelvin(230), _kelvin(230), 200.0, 5.0),
        Utility("Cooling water", False, _kelvin(20), _kelvin(30), 15.0, 1.5),
    )
    periods = tuple(Period(name, 0.5, _streams(p), utilities) for p, name in enumerate(("Summer", "Winter")))
    law = CostLaw(20_000.0, 2000.0, 0.8)
    settings = Settings(10.0, 0.25, law, law, law, added_area_fixed_cost=8000.0, max_new_devices=1)
    existing = tuple(
        Installed(name, float(area), (Unit(hot, cold, stage, 0.0, None, None),) * len(periods))
        for name, (area, hot, cold, stage) in _DEVICES.items()
    )
    return Case("retrofit", periods, settings, temperature_unit=CELSIUS, existing=existing)


def _streams(p: int) -> tuple[Stream, ...]:
    return tuple(
        Stream(name, t_in > t_out, _kelvin(t_in), _kelvin(t_out), float(flows[p] * abs(t_in - t_out)), h)
        for name, (t_in, t_out, flows, h) in _STREAMS.items()
    )


def _kelvin(celsius: float) -> float:
    return tidy(CELSIUS.to_kelvin(celsius))
