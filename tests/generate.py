"""Seeded, made-up plants, for property tests and for the scaling benchmark."""

import random
from dataclasses import replace
from itertools import pairwise

from gamshen._core.case import Case, MatchRule, Period, Settings
from gamshen._core.fluids import CostLaw, OwnLaw, Segment, Stream, Utility

LAW = CostLaw(8000.0, 800.0, 0.8)
STEAM = Utility("Steam", True, 700.0, 700.0, 100.0, 2.0)
WATER = Utility("Water", False, 285.0, 295.0, 10.0, 1.0)
TYPES = ("counter-current", "shell and tube")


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


def wild_case(seed):
    """A plant of 2-6 streams and 1-3 periods that mixes all that a plant can state. Most have a design.

    It is valid as a workbook: utilities and a stream's marks are the same in every period, and every pair has a U.
    """
    draw = random.Random(f"wild {seed}")
    zones = draw.choice([[None], [None], ["North", "South"], ["North", "South", None]])
    shapes = draw.choice([["plain"], ["plain", "plain", "latent"], ["plain", "kinked", "phases", "latent"]])
    own_share = draw.choice([0.0, 0.0, 0.5])
    nominal = [_wild_stream(draw, n, shapes, zones, own_share) for n in range(draw.randint(2, 6))]
    if draw.random() < 0.15:
        nominal[-1] = _varied(nominal[-1], 0.0, 10.0 ** -draw.choice([6, 9, 12]))
    utilities, shares = _wild_utilities(draw, own_share), draw.choice([[1.0], [1.0], [0.25, 0.75], [0.5, 0.25, 0.25]])
    periods = [Period("Period 1", shares[0], tuple(nominal), utilities)]
    for p, share in enumerate(shares[1:], start=2):
        running = [stream for stream in nominal if draw.random() < 0.85] or nominal[:1]
        streams = tuple(_varied(stream, draw.randint(-8, 8), draw.randint(75, 125) / 100) for stream in running)
        periods.append(Period(f"Period {p}", share, streams, utilities))

    law = CostLaw(draw.choice([0.0, 8000.0, 8000.0]), 800.0, draw.choice([0.6, 0.8, 0.8, 1.0]))
    settings = Settings(
        emat=draw.choice([2.0, 10.0, 10.0, 20.0]),
        annual_factor=0.2,
        exchanger_law=law,
        heater_law=_maybe(draw, 0.2, CostLaw(3000.0, 1500.0, 0.7), law),
        cooler_law=law,
        min_area=draw.choice([0.0, 1.0, 1.0]),
        max_area=_maybe(draw, 0.1, 150.0, float("inf")),
        lmtd=draw.choice(["chen", "exact"]),
        changeover_cost=_maybe(draw, 0.25, 5000.0, 0.0),
        hours_per_year=8000.0,
        co2_price=_maybe(draw, 0.5, 25.0, 0.0) if any(utility.co2 for utility in utilities) else 0.0,
        between_zones=len(zones) == 1 or draw.random() < 0.65,
        zone_crossing_cost=_maybe(draw, 0.5, 20_000.0, 0.0) if len(zones) > 1 else 0.0,
        max_branches=_maybe(draw, 0.25, draw.randint(1, 2)),
        max_devices=_maybe(draw, 0.15, len(nominal) + draw.randint(0, 2)),
    )
    return _with_matches(draw, Case(f"wild_{seed}", tuple(periods), settings))


def with_hardware(case, seed):
    """The same plant with a random choice of shells, margins, classes and limits on service. It may be impossible."""
    draw = random.Random(f"hardware {seed}")
    settings = replace(
        case.settings,
        exchanger_type=_maybe(draw, 0.6, "shell and tube", "counter-current"),
        min_correction=draw.choice([0.8, 0.8, 0.6, 0.9]),
        max_shells=_maybe(draw, 0.25, draw.randint(2, 5)),
        max_shell_area=_maybe(draw, 0.2, 120.0, float("inf")),
        area_margin=_maybe(draw, 0.4, draw.choice([0.1, 0.25]), 0.0),
        min_branch_flow=_maybe(draw, 0.3, draw.choice([0.1, 0.35]), 0.0),
        max_changeovers=_maybe(draw, 0.3, draw.randint(0, 2)),
    )
    marks, has_classes = {}, draw.random() < 0.4
    for name in case.periods[0].fluids:
        marks[name] = {
            "service_class": _maybe(draw, 0.4 * has_classes, "HP"),
            "cost_factor": _maybe(draw, 0.15, draw.choice([1.3, 2.5]), 1.0),
        }
    beyond = {stream.name: _maybe(draw, 0.3, draw.choice([0.0, 15.0])) for stream in case.periods[0].streams}
    types = {u.name: _maybe(draw, 0.2, draw.choice(TYPES)) for u in case.periods[0].utilities}

    def limited(stream):
        room = beyond[stream.name]
        limit = None if room is None else stream.t_out + (-room if stream.is_hot else room)
        return replace(stream, t_limit=limit, **marks[stream.name])

    periods = tuple(
        replace(
            period,
            streams=tuple(map(limited, period.streams)),
            utilities=tuple(replace(u, exchanger_type=types[u.name], **marks[u.name]) for u in period.utilities),
        )
        for period in case.periods
    )
    rules = {
        pair: r._replace(exchanger_type=_maybe(draw, 0.4, draw.choice(TYPES))) for pair, r in case.match_rules.items()
    }
    return replace(case, settings=settings, periods=periods, match_rules=rules)


def as_retrofit(design, seed):
    """A design's hardware as it might be years later, with dearer utilities and a random choice of rules for change."""
    draw, case = random.Random(f"retrofit {seed}"), design.as_installed()
    existing = tuple(
        replace(
            device,
            area=device.area * draw.choice([0.6, 1.0, 1.0, 1.4]),
            u=_maybe(draw, 0.2, draw.randint(2, 10) / 10),
            locked=draw.random() < 0.15,
        )
        for device in case.existing
    )
    settings = replace(
        case.settings,
        move_cost=_maybe(draw, 0.7, draw.choice([300.0, 3000.0])),
        added_area_fixed_cost=_maybe(draw, 0.5, 2000.0),
        max_added_area=_maybe(draw, 0.3, draw.choice([0.2, 1.0]), float("inf")),
        max_new_devices=_maybe(draw, 0.15, draw.randint(1, 3)),
        max_changes=_maybe(draw, 0.15, draw.randint(2, 4)),
        existing_approach=_maybe(draw, 0.3, draw.choice([1.0, 3.0])),
        max_investment=_maybe(draw, 0.2, design.investment * draw.choice([0.3, 1.0]), float("inf")),
        max_devices=None,
    )
    periods = tuple(
        replace(
            period, utilities=tuple(replace(u, price=u.price * (3 if u.price > 0 else 1)) for u in period.utilities)
        )
        for period in case.periods
    )
    return replace(case, existing=existing, settings=settings, periods=periods)


def cut(case, seed):
    """The same plant, with each plain stream that changes its temperature cut into 2-4 segments of one F."""
    draw = random.Random(f"cut {seed}")

    def pieces(stream):
        if stream.parts or stream.is_isothermal:
            return stream
        shares = [0.0, *(n / 20 for n in sorted(draw.sample(range(1, 20), draw.randint(1, 3)))), 1.0]
        levels = [stream.t_in + share * (stream.t_out - stream.t_in) for share in shares[:-1]] + [stream.t_out]
        return stream.with_segments(
            [
                stream.segments[0]._replace(t_in=t_in, t_out=t_out, duty=stream.duty * (last - first))
                for (t_in, t_out), (first, last) in zip(pairwise(levels), pairwise(shares), strict=True)
            ]
        )

    return replace(case, periods=tuple(replace(p, streams=tuple(map(pieces, p.streams))) for p in case.periods))


def _maybe(draw, chance, value, otherwise=None):
    return value if draw.random() < chance else otherwise


def _wild_stream(draw, n, shapes, zones, own_share):
    """Between 325 and 630 K. One with `phases` changes its temperature, its phase, and often its temperature again."""
    is_hot, shape = n % 2 == 0, draw.choice(shapes)
    glides = {
        "plain": [draw.randint(40, 150)],
        "latent": [0],
        "kinked": [draw.randint(15, 50) for _ in range(draw.randint(2, 3))],
        "phases": [draw.randint(10, 60), 0, draw.randint(10, 60)][draw.randint(0, 1) : draw.randint(2, 3)],
    }[shape]
    supply = float(draw.randint(325, 480) + is_hot * sum(glides))
    segments, level, fouling = [], supply, _maybe(draw, 0.2, draw.choice([0.2, 0.5]), 0.0)
    for glide in glides:
        end = level - glide if is_hot else level + glide
        duty = float(draw.randint(5, 40) * (glide or draw.randint(20, 80)))
        contribution = _maybe(draw, own_share, draw.choice([1.0, 2.5, 7.5, 15.0]))
        segments.append(Segment(level, end, duty, draw.randint(3, 20) / (10 if glide else 4), contribution, fouling))
        level = end
    must_reach = _maybe(draw, 0.15, draw.choice([supply, (supply + level) / 2]))
    marks = {"zone": draw.choice(zones), "must_reach": must_reach, "dedicated": draw.random() < 0.1}
    return Stream.of(f"{'H' if is_hot else 'C'}{n // 2 + 1}", is_hot, segments, **marks)


def _varied(stream, shift, scale):
    segments = [s._replace(t_in=s.t_in + shift, t_out=s.t_out + shift, duty=s.duty * scale) for s in stream.segments]
    must_reach = stream.must_reach and stream.must_reach + shift
    return replace(stream, must_reach=must_reach).with_segments(segments)


def _wild_utilities(draw, own_share):
    """The first two reach every stream, and are seldom capped."""

    def most(chance, low, high):
        return _maybe(draw, chance, 100.0 * draw.randint(low, high), float("inf"))

    furnace = Utility("Furnace", True, 1100.0, 700.0, 90.0, u=0.1, efficiency=0.8, co2=0.2, law=OwnLaw(50_000.0))
    steam = replace(STEAM, co2=_maybe(draw, 0.3, 0.25), max_duty=most(0.08, 20, 80))
    water = replace(WATER, fouling=_maybe(draw, 0.2, 0.3, 0.0), max_duty=most(0.05, 30, 90))
    level, credit = float(draw.randint(400, 480)), draw.choice([None, 0.0, 30.0, 30.0, 50.0])
    others = [
        Utility(
            "Low steam", True, level, level - draw.randint(0, 1), 50.0, 4.0, credit=credit, max_duty=most(0.4, 2, 15)
        ),
        Utility("Hot oil", True, 580.0, 440.0, 60.0, 0.8, flexible=draw.random() < 0.7, max_duty=most(0.3, 5, 30)),
        Utility("Air", False, 300.0, 360.0, 3.0, 0.2, flexible=draw.random() < 0.7, law=OwnLaw(None, 300.0, 0.9)),
        Utility("Boiler feed", False, 380.0, 410.0, -15.0, 1.5, max_duty=most(0.6, 2, 15)),
    ]
    chances = (0.55, 0.25, 0.25, 0.1)
    chosen = [_maybe(draw, 0.2, furnace, steam), water]
    chosen += [utility for utility, chance in zip(others, chances, strict=True) if draw.random() < chance]
    return tuple(replace(u, contribution=_maybe(draw, own_share, draw.choice([0.0, 2.5, 10.0]))) for u in chosen)


def _with_matches(draw, case):
    """A minimum duty goes only to a pair whose supplies are well apart in every period."""
    first, match_u, forbidden, rules = case.periods[0], {}, set(), {}
    for hot in (*first.hot_streams, *first.hot_utilities):
        for cold in first.cold_streams:
            pair, chance = (hot.name, cold.name), draw.random()
            is_process = isinstance(hot, Stream)
            if chance < 0.08 and hot is not first.utilities[0]:
                forbidden.add(pair)
            elif 0.08 <= chance < 0.14:
                match_u[pair] = draw.randint(2, 15) / 10
            elif 0.14 <= chance < 0.22:
                rules[pair] = MatchRule(approach=draw.choice([1.0, 5.0, 30.0]))
            elif 0.22 <= chance < 0.28:
                rules[pair] = MatchRule(law=OwnLaw(draw.choice([None, 20_000.0]), 2000.0))
            elif 0.28 <= chance < 0.4 and is_process and case.allows(hot, cold) and hot.t_in > cold.t_in + 60:
                rules[pair] = MatchRule(min_duty=min(hot.duty, cold.duty) / 8)
    return replace(case, match_u=match_u, forbidden=frozenset(forbidden), match_rules=rules)
