"""Hardware and deviations for the small plants of tests/build.py."""

import random
from dataclasses import replace

from gamshen._core.case import Amount, Deviation, Installed
from gamshen._core.network import Unit
from tests.build import plant, solved, stream
from tests.generate import random_case


def device(name, area, hot, cold, stage=1, u=None):
    return Installed(name, float(area), (Unit(hot, cold, stage, 0.0),), u)


def built(case, *devices):
    """Each device is piped alike in every period."""
    return replace(case, existing=tuple(replace(d, piping=d.piping * len(case.periods)) for d in devices))


def drifting(case, *rows):
    """A row is (stream, figure, down, up), perhaps with a period and a group.

    An amount is a number, or text such as `10%`.
    """

    def amount(size):
        return Amount(float(size[:-1]) / 100, True) if isinstance(size, str) else Amount(float(size))

    deviations = (Deviation(name, figure, amount(down), amount(up), *rest) for name, figure, down, up, *rest in rows)
    return replace(case, uncertainty=tuple(deviations))


def everything_drifting(case, kelvin=5, flow="10%"):
    names = dict.fromkeys(s.name for period in case.periods for s in period.streams)
    return drifting(case, *(row for n in names for row in ((n, "T in", kelvin, kelvin), (n, "F", flow, flow))))


def one_heater(area=10, h=None, u=None, **settings):
    """Steam at 600 K takes 10 kW/K from 300 to 400 K, which needs U A = 10 ln(300 / 200) kW/K."""
    case = plant([replace(stream("C1", 300, 400), h=h)], lmtd="exact", **settings)
    return built(case, device("E1", area, "Steam", "C1", 0, u))


def roomy_plant(seed, streams=4):
    """A design with some area to spare, and a small heater or cooler on most streams that had none."""
    draw, case = random.Random(seed), random_case(seed, streams, periods=1)
    case = solved(case, jobs=1).as_installed()
    devices = [replace(d, area=d.area * draw.uniform(1.05, 1.5)) for d in case.existing]
    pairs = {pair for d in devices for pair in d.pairs}
    for s in case.periods[0].streams:
        pair = (s.name, "Water") if s.is_hot else ("Steam", s.name)
        if pair not in pairs and draw.random() < 0.85:
            devices.append(device(f"Trim {s.name}", draw.uniform(1, 4), *pair, 99 if s.is_hot else 0))
    return replace(case, existing=tuple(devices))
