"""Studies to draw: the paper's, and tangled ones that need no solver."""

import random
from collections import defaultdict
from dataclasses import replace
from functools import cache

from gamshen._core.case import Case, Period, Settings
from gamshen._core.design import build_design
from gamshen._core.fluids import CostLaw, Stream, Utility
from gamshen._core.network import Network, Unit
from gamshen._core.rating import rate_network
from gamshen._core.study import Run, Study
from gamshen._output.plots.grid import whole_grid
from gamshen._output.plots.grid.content import design_content
from gamshen._paper.examples import example_case
from gamshen._paper.published import published_networks

LAW = CostLaw(8000.0, 500.0, 0.75)
SETTINGS = Settings(10.0, 0.2, LAW, LAW, LAW)
AWKWARD_NAMES = (
    "冬季 ../<b>",
    "=1+1",
    "Охлаждающая вода из градирни номер два",
    "$x$",
    "反应器出料",
    "بخار الماء",
    "Crude oil from the desalter to the atmospheric column, preheat train A",
    "भाप संघनित्र",
    "ไอน้ำ 🔥",
    "מים חמים 2",
    "a\nb\\c_{",
)


def study_of(case, networks, method="joint"):
    rated = [rate_network(case, p, network, method) for p, network in zip(case.periods, networks, strict=True)]
    return Study(build_design(case, rated, method), Run("typed"))


@cache
def published_study(number):
    return study_of(example_case(number), published_networks(number), "paper")


def tangled_study(seed, hot=3, cold=3, periods=2, stages=4, size=1000.0, names=(), **case_fields):
    """Random networks with splits, bypasses, isothermal streams and utilities in any stage.

    Every hot fluid is far hotter than every cold one, so any structure passes rating. `names` are given in turn to the
    first period, the two utilities, and the streams.
    """
    rng = random.Random(seed)
    usual = ["Period 1", "Steam", "Water", *(f"H{n + 1}" for n in range(hot)), *(f"C{n + 1}" for n in range(cold))]
    first, steam, water, *stream_names = [*names, *usual[len(names) :]]
    utilities = (Utility(steam, True, 900, 900, 100.0, 2.0), Utility(water, False, 180, 190, 10.0, 1.0))
    plant = []
    for p in range(periods):
        streams = tuple(_stream(rng, name, n < hot, size) for n, name in enumerate(stream_names))
        plant.append(Period(f"Period {p + 1}" if p else first, 1 / periods, streams, utilities))
    case = Case("tangled", tuple(plant), SETTINGS, **case_fields)
    study = study_of(case, [_network(rng, period, stages) for period in plant])
    assert not any(network.violations for network in study.design.networks)
    return study


def _stream(rng, name, is_hot, size):
    t_in = rng.uniform(700, 800) if is_hot else rng.uniform(230, 330)
    change = 0.0 if rng.random() < 0.15 else rng.uniform(10, 100)
    return Stream(name, is_hot, t_in, t_in - change if is_hot else t_in + change, size * rng.uniform(0.1, 3), 1.0)


def _network(rng, period, stages):
    left = {stream.name: stream.duty for stream in period.streams}
    duties = defaultdict(float)
    for _ in range(len(left) if period.hot_streams and period.cold_streams else 0):
        hot, cold = rng.choice(period.hot_streams).name, rng.choice(period.cold_streams).name
        duty = min(left[hot], left[cold]) * rng.choice((0.3, 0.6, 1.0))
        if duty:
            duties[hot, cold, rng.randint(1, stages)] += duty
            left[hot] -= duty
            left[cold] -= duty
    steam, water = (utility.name for utility in period.utilities)
    for stream in period.streams:
        if left[stream.name]:
            pair = (stream.name, water) if stream.is_hot else (steam, stream.name)
            duties[*pair, rng.randint(0, stages + 1)] = left[stream.name]

    # A stream's branches share it by duty, after a fifth has sometimes passed the stage by.
    loads = defaultdict(float)
    for (hot, cold, stage), duty in duties.items():
        loads[hot, stage] += duty
        loads[cold, stage] += duty
    loads = {place: load / rng.choice((0.8, *[1.0] * 9)) for place, load in loads.items()}
    units = [
        Unit(hot, cold, stage, duty, *(duty / loads[name, stage] if name in left else None for name in (hot, cold)))
        for (hot, cold, stage), duty in duties.items()
    ]
    return Network(tuple(units), "typed")


def with_shutdown(study):
    """The same study with one more period, in which every stream is off."""
    case = study.case
    idle = replace(case.periods[0], name="Shutdown", streams=())
    periods = tuple(replace(period, share=1 / (len(case.periods) + 1)) for period in (*case.periods, idle))
    networks = [*(rated.network for rated in study.design.networks), Network((), "typed")]
    return study_of(replace(case, periods=periods), networks)


def grid_diagram(design, index):
    return whole_grid(design_content(design, index))
