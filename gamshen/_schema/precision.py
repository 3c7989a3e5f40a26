"""Rounding that removes the residue of unit conversions, so that a case survives being written and read again."""


def tidy(value: float, digits: int = 12) -> float:
    """Round to significant digits.

    >>> tidy(0.1 + 0.2)
    0.3
    """
    return float(f"{value:.{digits}g}") + 0.0


def span(t_in: float, t_out: float) -> float:
    """The size of a temperature change.

    >>> span(373.25, 373.15)
    0.1
    """
    return round(abs(t_in - t_out), 10)
