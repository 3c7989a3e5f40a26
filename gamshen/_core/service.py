"""A unit running in its device, and how its duty is held there."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal

from .bypass import Bypass, find_bypass
from .exchanger import RatedUnit
from .hardware import Device
from .limits import TEMPERATURE_TOLERANCE

Control = Literal["throttle", "hot bypass", "cold bypass"]

# Spare area of less than this share does not show in the figures, and calls for no bypass.
_LEAST_OVERSIZE = 5e-4


@dataclass(frozen=True)
class Service:
    """A unit running in its device. The two bypasses are alternatives."""

    unit: RatedUnit
    device: Device

    @cached_property
    def hot_bypass(self) -> Bypass | None:
        return find_bypass(self.unit, self.unit.hot, self.device.area)

    @cached_property
    def cold_bypass(self) -> Bypass | None:
        return find_bypass(self.unit, self.unit.cold, self.device.area)

    @property
    def is_oversized(self) -> bool:
        return self.device.area > self.unit.area * (1 + _LEAST_OVERSIZE)

    @cached_property
    def control(self) -> Control | None:
        """How the duty is held. A heater is throttled. Any other unit has None if it needs no bypass or can have none.

        The side advised is one that keeps T limit if either does, and then one that keeps the approach. Where that
        leaves a choice, a device keeps to one side in all periods, which saves a valve.
        """
        if self.unit.kind == "heater":
            return "throttle"
        if not self.is_oversized or not (self.hot_bypass or self.cold_bypass):
            return None
        hot, cold = (
            (bypass.keeps_limit, bypass.margin >= -TEMPERATURE_TOLERANCE) if bypass else ()
            for bypass in (self.hot_bypass, self.cold_bypass)
        )
        return "hot bypass" if hot > cold or (hot == cold and self.device.prefers_hot_bypass) else "cold bypass"
