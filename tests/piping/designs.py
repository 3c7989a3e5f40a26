"""Designs to pipe: small ones typed by hand, and wild ones that no search would care to find."""

import random
from dataclasses import replace

from gamshen._core.design import assemble
from gamshen._core.network import Network, Unit
from tests.build import STEAM, WATER, plant, stream

LOW_STEAM = replace(STEAM, name="Low steam", t_in=550.0, t_out=550.0, credit=10.0)


def fluids(*names):
    """Hot streams lie so far above cold ones that any match works."""
    return [stream(name, 900, 700, 50) if name.startswith("H") else stream(name, 300, 500, 50) for name in names]


def typed(*periods, streams=None):
    """Each period maps a device's name to its unit, or to the fields of one. A duty of 0 is standby."""
    periods = [{name: u if isinstance(u, Unit) else Unit(*u) for name, u in own.items()} for own in periods]
    names = sorted({name for own in periods for unit in own.values() for name in unit.match[:2] if name[0] in "HC"})
    case = plant(
        *(fluids(*own) for own in streams or [names] * len(periods)), utilities=(STEAM, WATER, LOW_STEAM), min_area=0.0
    )
    networks, assignment = [], []
    for own in periods:
        working = {name: unit for name, unit in own.items() if unit.duty}
        standby = {name: unit for name, unit in own.items() if not unit.duty}
        networks.append(Network(tuple(working.values()), "typed", tuple(standby.values())))
        assignment.append([*working, *standby])
    return assemble(case, networks, assignment)


def wild_design(seed, *, changeovers=True, series=True):
    """Devices change fluids and stages, rest and stand by. Streams stop, split, and pass stages by in part."""
    draw = random.Random(seed)
    hot, cold = ([f"{side}{n}" for n in range(1, draw.randint(2, 4))] for side in "HC")
    pairs = [(h, c) for h in hot for c in cold] * 2
    pairs += [(h, c) for h in hot for c in ("Water", "Low steam")] + [
        (h, c) for c in cold for h in ("Steam", "Low steam")
    ]

    def match():
        return (*draw.choice(pairs), draw.randint(1, 4))

    homes = {f"E{n}": match() for n in range(1, draw.randint(3, 10))}
    restless = draw.choice([0.15, 0.4, 0.9]) * changeovers
    periods, streams = [], []
    for _ in range(draw.randint(1, 7)):
        running = [name for name in hot + cold if draw.random() < 0.88] or hot
        off, units = set(hot + cold) - set(running), {}
        for name, home in homes.items():
            own = match() if draw.random() < restless else home
            if draw.random() < 0.75 and off.isdisjoint(own) and own not in [unit.match for unit in units.values()]:
                units[name] = Unit(*own, draw.uniform(5, 40) * (draw.random() < 0.9), None, None)
        for name in running:
            _split(draw, units, name, "hot" if name in hot else "cold", series)
        periods.append(units)
        streams.append(running)
    return typed(*periods, streams=streams)


def _split(draw, units, fluid, side, series):
    """Give the working units of one stream their branches and their shares."""
    own = [name for name, unit in units.items() if getattr(unit, side) == fluid and unit.duty]
    # Stages that form one section, in which units of different stages may follow each other on a branch.
    blocks = (
        draw.choice([[[1, 2], [3, 4]], [[1], [2, 3, 4]]]) if series and draw.random() < 0.4 else [[1], [2], [3], [4]]
    )
    for block in blocks:
        stages = [[name for name in own if units[name].stage == stage] for stage in block]
        branches = [[names[n] for names in stages if n < len(names)] for n in range(max(map(len, stages)))]
        weights = [draw.uniform(1, 3) for _ in branches]
        total = sum(weights) * (1.3 if draw.random() < 0.15 else 1)
        for n, (branch, weight) in enumerate(zip(branches, weights, strict=True)):
            label = f"{block[0]}-{n}" if len(branch) > 1 else None
            for name in branch:
                units[name] = replace(units[name], **{f"{side}_fraction": weight / total, f"{side}_branch": label})
