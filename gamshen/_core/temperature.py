"""The scales in which users give and read temperatures."""

from dataclasses import dataclass


@dataclass(frozen=True)
class TemperatureUnit:
    """A scale with `degrees` steps to the kelvin, on which absolute zero reads `absolute_zero`.

    >>> FAHRENHEIT.show(CELSIUS.to_kelvin(100.0)), FAHRENHEIT.show_difference(10.0)
    ('212 °F', '18 °F')
    """

    symbol: str
    degrees: float
    absolute_zero: float

    def to_kelvin(self, reading: float) -> float:
        return (reading - self.absolute_zero) / self.degrees

    def from_kelvin(self, kelvin: float) -> float:
        # Rounding removes the float residue of the round trip, so that 0 °C reads 0 and not 6e-14.
        return round(kelvin * self.degrees + self.absolute_zero, 10) + 0.0

    def difference(self, kelvin: float) -> float:
        return kelvin * self.degrees

    def show(self, kelvin: float) -> str:
        return f"{self.from_kelvin(kelvin):.6g} {self.symbol}"

    def show_difference(self, kelvin: float) -> str:
        return f"{self.difference(kelvin):.4g} {self.symbol}"


KELVIN = TemperatureUnit("K", 1.0, 0.0)
CELSIUS = TemperatureUnit("°C", 1.0, -273.15)
FAHRENHEIT = TemperatureUnit("°F", 1.8, -459.67)
