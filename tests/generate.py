"""Seeded, made-up plants, for property tests and for the scaling benchmark."""

import random
from dataclasses import replace

from gamshen._core.case import Case, CostLaw, Period, Settings, Stream, Utility

LAW = CostLaw(8000.0, 800.0, 0.8)
STEAM = Utility("Steam", True, 700.0, 700.0, 100.0, 2.0)
WATER = Utility("Water", False, 285.0, 295.0, 10.0, 1.0)


def random_case(seed, streams=4, periods=2):
    """Half the streams are hot. Flows vary by 25 % and temperatures by 8 K between periods. Always feasible."""
    draw = random.Random(seed)
    nominal = []
    for n in range(streams):
        cool = draw.uniform(320, 520)
        warm = cool + draw.uniform(40, 150)
        nominal.append((n % 2 == 0, warm, cool, draw.uniform(5, 40), draw.uniform(0.4, 2.0)))

    def vary(n, is_hot, warm, cool, flow, h):
        warm, cool = (round(t + draw.uniform(-8, 8), 1) for t in (warm, cool))
        duty = round(flow * draw.uniform(0.75, 1.25), 2) * (warm - cool)
        ends = (warm, cool) if is_hot else (cool, warm)
        return Stream(f"{'H' if is_hot else 'C'}{n // 2 + 1}", is_hot, *ends, duty, round(h, 2))

    varied = [tuple(vary(n, *stream) for n, stream in enumerate(nominal)) for _ in range(periods)]
    return Case(
        f"random_{seed}",
        tuple(Period(f"Period {p + 1}", 1 / periods, own, (STEAM, WATER)) for p, own in enumerate(varied)),
        Settings(10.0, 0.2, LAW, LAW, LAW),
    )


def awkward_case(seed):
    """A small plant with a random choice of all that real plants have. It may be impossible."""
    draw = random.Random(seed)
    case = random_case(seed, streams=draw.randint(1, 5), periods=draw.randint(1, 3))
    size = draw.choice([1e-4, 1.0, 1.0, 1.0, 100.0])

    def disturb(stream):
        chance, stream = draw.random(), replace(stream, duty=stream.duty * size)
        if chance < 0.12:
            return replace(stream, t_out=stream.t_in)
        if chance < 0.2:
            return replace(stream, is_hot=not stream.is_hot, t_in=stream.t_out, t_out=stream.t_in)
        return None if chance < 0.3 else stream

    extra = [Utility("Low steam", True, 480.0, 479.0, 50.0, 2.0), Utility("Boiler feed", False, 400.0, 400.0, 2.0, 1.0)]
    utilities = [u for u in (STEAM, WATER) if draw.random() < 0.9] + [u for u in extra if draw.random() < 0.4]
    periods = []
    for period in case.periods:
        streams = tuple(filter(None, map(disturb, period.streams))) or period.streams[:1]
        own = tuple(replace(u, price=u.price * draw.uniform(0.7, 1.3)) for u in utilities)
        periods.append(replace(period, streams=streams, utilities=own))

    law = CostLaw(draw.choice([0.0, 8000.0]), 800.0, draw.choice([0.6, 0.8, 1.0, 1.2]))
    settings = Settings(
        emat=draw.choice([0.5, 10.0, 25.0]),
        annual_factor=0.2,
        exchanger_law=law,
        heater_law=draw.choice([law, law, CostLaw(3000.0, 1500.0, 0.7)]),
        cooler_law=draw.choice([law, law, CostLaw(1000.0, 400.0, 0.9)]),
        min_area=draw.choice([0.0, 1.0, 1.0, 8.0]) * min(size, 1.0),
        max_area=draw.choice([float("inf"), float("inf"), 60.0 * size]),
        lmtd=draw.choice(["chen", "exact"]),
        stages=draw.choice([None, None, 1, 2]),
        changeover_cost=draw.choice([0.0, 0.0, 5000.0]),
    )
    pairs = sorted({(h.name, c.name) for p in periods for h in p.hot_streams for c in p.cold_streams})
    return replace(
        case,
        periods=tuple(periods),
        settings=settings,
        forbidden=frozenset(pair for pair in pairs if draw.random() < 0.15),
        match_u={pair: draw.uniform(0.2, 1.5) for pair in pairs if draw.random() < 0.2},
    )
