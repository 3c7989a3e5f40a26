"""Sound designs for wild plants, made without the search, and then limits drawn as tightly round them as can be."""

import math
import random
from collections import Counter
from dataclasses import replace
from functools import cache

from gamshen._core.case import NO_RULE
from gamshen._core.design import assemble, build_design
from gamshen._core.network import Network, Unit
from gamshen._core.rating import rate_network

from ..generate import wild_case


@cache
def tight_designs(count=60):
    return list(filter(None, map(tight_design, range(count))))


def tight_design(seed):
    """None where chance finds no network."""
    draw, case = random.Random(seed), wild_case(seed)
    rules = {pair: rule._replace(min_duty=0.0) for pair, rule in case.match_rules.items()}
    settings = replace(case.settings, max_branches=None, max_devices=None, max_area=math.inf)
    case = replace(case, settings=settings, match_rules=rules)
    networks = [_random_network(draw, case, period) for period in case.periods]
    if not (design := _design(case, networks)).is_sound:
        return None
    design = _design(_tightened(draw, design), networks)
    assert design.is_sound
    return design


@cache
def equipped_designs(count=30):
    """The same networks with shells, margins, classes and cost factors; and as retrofits under Existing approach."""
    designs = [_equipped(random.Random(n), design) for n, design in enumerate(tight_designs()[:count])]
    designs += [_as_retrofit(design) for design in designs[::2]]
    assert all(design.is_sound for design in designs)
    return designs


def _equipped(draw, design):
    case, networks = design.case, [rated.network for rated in design.networks]
    names = sorted({name for period in case.periods for name in period.fluids})
    marks = {n: {"service_class": draw.choice([None, "HP"]), "cost_factor": draw.choice([0.3, 1, 1, 2])} for n in names}
    periods = [
        replace(
            p, **{own: tuple(replace(f, **marks[f.name]) for f in getattr(p, own)) for own in ("streams", "utilities")}
        )
        for p in case.periods
    ]
    law = replace(case.settings.exchanger_law, exponent=draw.choice([0.6, 1.0, 1.3]))
    settings = replace(case.settings, max_area=math.inf, max_devices=None, exchanger_law=law, cooler_law=law)
    settings = replace(settings, area_margin=draw.choice([0, 0.2]), min_area=draw.choice([0, 1, 30]))
    settings = replace(settings, exchanger_type=draw.choice(["counter-current", "shell and tube"]))
    case = replace(case, periods=tuple(periods), settings=settings)
    design = _design(case, networks)
    limits = {"max_devices": len(design.devices), "max_changeovers": design.changeovers}
    limits |= {"max_investment": design.investment, "max_area": max((d.area for d in design.devices), default=30)}
    units = [unit for network in design.networks for unit in network.units]
    limits["min_branch_flow"] = min((side.fraction or 1 for u in units for side in (u.hot, u.cold)), default=0)
    if shelled := [device for device in design.devices if device.shells]:
        limits |= {
            "max_shells": max(d.shells for d in shelled),
            "max_shell_area": max(d.area / d.shells for d in shelled),
        }
        limits["min_correction"] = min(unit.correction for unit in units)
    return _again(replace(case, settings=replace(settings, **limits)), design)


def _as_retrofit(design):
    """Built, and then given an EMAT that only Existing approach lets it beat."""
    case = design.as_installed()
    closest = min((unit.approach for network in design.networks for unit in network.units), default=1.0)
    settings = replace(case.settings, emat=80.0, existing_approach=closest, max_investment=0.0, max_changeovers=0)
    return _again(replace(case, settings=settings), design)


def _again(case, design):
    sizes = {"areas": {d.name: d.area for d in design.devices}, "shells": {d.name: d.shells for d in design.devices}}
    return assemble(case, [rated.network for rated in design.networks], design.assignment, **sizes)


def _design(case, networks):
    rated = [rate_network(case, period, own, "joint") for period, own in zip(case.periods, networks, strict=True)]
    return build_design(case, rated, "joint")


def _random_network(draw, case, period):
    """Exchangers in stages 3-5, some on branches; then any utility for what it can do, and the first for the rest."""
    units, left = [], {stream.name: stream.duty for stream in period.streams}

    def add(unit, most):
        low, high, duty = 0.0, most, most
        while high - low > most / 30:
            tried = Network((*units, replace(unit, duty=duty)), "typed")
            if all(v.kind == "balance" for v in rate_network(case, period, tried, "joint").violations):
                low = duty
            else:
                high = duty
            duty = (low + high) / 2
        if low:
            units.append(replace(unit, duty=low))
            left.update({name: left[name] - low for name in (unit.hot, unit.cold) if name in left})

    pairs = [(hot.name, cold.name) for hot in period.hot_streams for cold in period.cold_streams]
    for hot, cold in draw.sample(pairs, min(len(pairs), 4)):
        (hot_share, hot_label), (cold_share, cold_label) = draw.choices(
            [(1, None), (1, None), (0.4, None), (0.6, "A")], k=2
        )
        unit = Unit(hot, cold, draw.randint(3, 5), 0.0, hot_share, cold_share, hot_label, cold_label)
        add(unit, min(left[hot], left[cold]))
    for stream in period.streams:
        utilities = period.cold_utilities if stream.is_hot else period.hot_utilities
        first = period.utilities[stream.is_hot]
        for utility, step in ((draw.choice(utilities), 2), (first, 3)):
            span = draw.choice([0.3, 1.0]) if utility.may_stop_short else 1.0
            cooler = Unit(stream.name, utility.name, 4 + step, 0.0, 1.0, None, utility_span=span)
            heater = Unit(utility.name, stream.name, 4 - step, 0.0, None, 1.0, utility_span=span)
            optional = stream.duty - stream.least_duty if case.price(utility) > 0 else 0.0
            if (need := left[stream.name] - optional) > 1e-9 * stream.duty:
                add(cooler if stream.is_hot else heater, need)
    return Network(tuple(units), "typed")


def _tightened(draw, design):
    case, units = design.case, [unit for network in design.networks for unit in network.units]
    flows, duties = [Counter() for _ in case.periods], [Counter() for _ in case.periods]
    for p, network in enumerate(design.networks):
        for unit in network.units:
            duties[p][unit.match[:2]] += unit.duty
            if unit.utility:
                flows[p][unit.utility.name, unit.utility.is_hot] += unit.utility_flow
    rules, used = dict(case.match_rules), {unit.match[:2] for unit in units}
    for pair in sorted(used):
        least = min(own[pair] for own, period in zip(duties, case.periods, strict=True) if period.has_pair(*pair))
        approach = min(unit.approach for unit in units if unit.match[:2] == pair)
        rule = rules.get(pair, NO_RULE)._replace(min_duty=least)
        rules[pair] = rule._replace(approach=approach) if draw.random() < 0.3 else rule

    def capped(utility, own):
        most = max(own[utility.name, True], own[utility.name, False])
        return replace(utility, max_duty=most) if draw.random() < 0.5 else utility

    periods = [
        replace(period, utilities=tuple(capped(utility, own) for utility in period.utilities))
        for period, own in zip(case.periods, flows, strict=True)
    ]
    pairs = {(h.name, c.name) for p in case.periods for h in p.hot_streams for c in p.cold_streams}
    limits = {"max_devices": len(design.devices), "max_area": max((d.area for d in design.devices), default=1.0)}
    return replace(
        case,
        periods=tuple(periods),
        settings=replace(case.settings, max_branches=2, **limits),
        match_rules=rules,
        forbidden=case.forbidden | {pair for pair in sorted(pairs - used) if draw.random() < 0.5},
    )
