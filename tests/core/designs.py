"""Seeded designs that mix shells, margins and service limits with all else. They are drawn, not searched for."""

import random
from dataclasses import replace

from gamshen._core.case import NO_RULE
from gamshen._core.design import assemble, build_design
from gamshen._core.network import Network, Unit
from gamshen._core.rating import rate_network

from ..generate import wild_case

SHELLS = "shell and tube"


def equipped_case(seed):
    """A wild plant without the limits that a drawn network would seldom keep."""
    draw, case = random.Random(f"equipped {seed}"), wild_case(seed)
    marks = {
        name: {"service_class": draw.choice([None, None, None, "HP"]), "cost_factor": draw.choice([1, 1, 1, 1, 2.5])}
        for name in case.periods[0].fluids
    }
    water = {"exchanger_type": draw.choice([None, None, SHELLS, "counter-current"]), "heat_per_mass": 42.0}
    marks["Water"] |= water
    periods = tuple(
        replace(
            period,
            streams=tuple(replace(s, **marks[s.name]) for s in period.streams),
            utilities=tuple(replace(u, max_duty=float("inf"), **marks[u.name]) for u in period.utilities[:2]),
        )
        for period in case.periods
    )
    settings = replace(
        case.settings,
        exchanger_type=draw.choice([SHELLS, SHELLS, SHELLS, "counter-current"]),
        min_correction=draw.choice([0.8, 0.8, 0.6, 0.95]),
        max_shells=draw.choice([None, None, 8]),
        max_shell_area=draw.choice([float("inf"), float("inf"), 100.0]),
        area_margin=draw.choice([0.0, 0.15]),
        min_branch_flow=draw.choice([0.0, 0.1]),
        added_area_fixed_cost=draw.choice([None, 500.0]),
        max_area=float("inf"),
        max_devices=None,
        max_branches=None,
    )
    rules = {("H1", "C1"): NO_RULE._replace(exchanger_type=draw.choice([SHELLS, "counter-current"]))}
    return replace(
        case,
        periods=periods,
        settings=settings,
        match_rules=rules if draw.random() < 0.2 else {},
        match_u={},
        forbidden=frozenset(),
    )


def drawn_network(draw, case, period):
    """Exchangers in stages 1 to 4, some of them on the branches of a split, and then a heater or a cooler for each."""
    units, left = [], {stream.name: stream.duty for stream in period.streams}

    def add(*new):
        rated = rate_network(case, period, Network((*units, *new), "typed"), "joint")
        if all(violation.kind == "balance" for violation in rated.violations):
            units.extend(new)
            for unit in new:
                left[unit.hot] -= unit.duty
                left[unit.cold] -= unit.duty

    def exchanger(hot, stage, share, **split):
        cold = draw.choice(period.cold_streams)
        return Unit(hot.name, cold.name, stage, share * min(left[hot.name], left[cold.name]), **split)

    if period.hot_streams and period.cold_streams:
        if draw.random() < 0.5:
            hot, half = draw.choice(period.hot_streams), {"hot_fraction": 0.5, "cold_fraction": 0.5}
            branch = [exchanger(hot, stage, 0.1, hot_branch="A", **half) for stage in (1, 2) if draw.random() < 0.7]
            add(*branch, exchanger(hot, 1, 0.1, **half))
        for stage in (1, 2, 3, 3, 4, 4):
            add(exchanger(draw.choice(period.hot_streams), stage, draw.choice([0.2, 0.6, 0.9])))
    heating, cooling = (utility.name for utility in period.utilities)
    units += [Unit(s.name, cooling, 5, left[s.name], 1.0, None) for s in period.hot_streams]
    units += [Unit(heating, s.name, 0, left[s.name], None, 1.0) for s in period.cold_streams]
    return rate_network(case, period, Network(tuple(units), "typed"), "joint")


def wild_design(seed):
    draw, case = random.Random(f"design {seed}"), equipped_case(seed)
    networks = [drawn_network(draw, case, period) for period in case.periods]
    return build_design(case, networks, "joint", timesharing=draw.random() < 0.5)


def reassembled(design, case, **sizes):
    networks = [rated.network for rated in design.networks]
    return assemble(case, networks, design.assignment, timesharing=design.timesharing, **sizes)


def wild_retrofit(seed):
    """The same networks in a plant that has most of their devices, with less area and often fewer shells."""
    draw, design = random.Random(f"retrofit {seed}"), wild_design(seed)
    existing = tuple(
        replace(
            device,
            area=device.area * draw.choice([0.3, 0.7, 1.0, 1.5]),
            shells=device.shells and draw.randint(1, device.shells),
            u=draw.choice([None, None, 0.4]),
        )
        for device in design.as_installed().existing
        if draw.random() < 0.8
    )
    settings = replace(design.case.settings, existing_approach=draw.choice([None, 1.0]))
    return reassembled(design, replace(design.case, existing=existing, settings=settings))
