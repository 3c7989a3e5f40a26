"""A proof that fixed hardware cannot be run: not even a plant that is easier in every respect can be.

In the easier plant, each branch has the whole flow of its stream, and a flexible utility stays at its supply
temperature. A stream with segments follows a straight line that is nowhere worse, with its best U and least approach.
Temperatures are then linear in the duties. So are the approaches, and the duties that fit an area form a convex set,
since the mean difference is concave. Tangents to that set cut off nothing that can be run. A unit keeps its tangents
or is bypassed, which makes a mixed-integer program. If that has no solution, neither has the real plant.

The proof is exact for plain streams with no split. Elsewhere it may be missed, but is never false.
"""

from collections.abc import Iterator
from dataclasses import replace
from itertools import accumulate, product

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp

from ..._core.fluids import Fluid, Stream, Utility
from ..._core.limits import AREA_TOLERANCE, RELATIVE_TOLERANCE, TEMPERATURE_TOLERANCE
from .capacity import Conditions, Exchanger
from .layout import Layout
from .program import UNITS, Row, scaled

# Every limit is eased by more than the rating lets pass: by this much of a device's slack, and this share of a sum.
_DEVICE_ROOM, _SUM_ROOM = 2 * AREA_TOLERANCE, 2 * RELATIVE_TOLERANCE
_MOST_ROUNDS, _MOST_NODES = 12, 300
_INFEASIBLE = 2  # the solver's status


def cannot_run(layout: Layout) -> bool:
    """Whether it is proved that no settings meet every need. The variables are the settings, then a switch a unit."""
    count, easier = len(layout.sizes), [_easier(exchanger) for exchanger in layout.exchangers]
    if any(not need.members for need in layout.needs) or not easier:
        return bool(layout.needs)
    sizes = np.concatenate([layout.sizes, np.ones(len(easier))])
    is_switch = np.arange(len(sizes)) >= count
    rows, values, exceeding = list(_sum_rows(layout)), [0.0] * count, list(range(len(easier)))
    for n, exchanger in enumerate(easier):
        most = (1 + 2 * _SUM_ROOM) * exchanger.most if exchanger.capacity(Conditions(), 0.0) else 0.0
        rows.append(Row([n, count + n], [1.0, -most], 0.0))
    for _ in range(_MOST_ROUNDS):
        rows += [row for n in exceeding for row in _tangent_rows(layout, n, easier[n], values)]
        # A switch is 0 or 1, where the other variables count in thousandths.
        matrix, room = scaled(rows, np.where(is_switch, UNITS, sizes))
        limits, bounds = LinearConstraint(matrix, -np.inf, room), Bounds(0, np.where(is_switch, 1.0, np.inf))
        options = {"node_limit": _MOST_NODES}
        found = milp(0 * sizes, constraints=limits, integrality=is_switch, bounds=bounds, options=options)
        if found.x is None:
            return bool(found.status == _INFEASIBLE)
        values = (found.x * sizes / UNITS).tolist()
        at = [_conditions(layout, n, values) for n in range(len(easier))]
        exceeding = [n for n, unit in enumerate(easier) if _exceeds(unit, values[n], at[n])]
        if not exceeding:
            break
    return False


def _exceeds(exchanger: Exchanger, duty: float, at: Conditions) -> bool:
    return duty > _SUM_ROOM * exchanger.most and exchanger.least_slack(duty, at) < -2 * _DEVICE_ROOM


def _sum_rows(layout: Layout) -> Iterator[Row]:
    for total in layout.totals:
        ones, room = np.ones(len(total.members)), _SUM_ROOM * total.size
        if total.most < np.inf:
            yield Row(total.members, list(ones), total.most + room)
        if total.least:
            yield Row(total.members, list(-ones), room - total.least)
    for n, (exchanger, inlets) in enumerate(zip(layout.exchangers, layout.inlets, strict=True)):
        for fluid, inlet in zip((exchanger.hot, exchanger.cold), inlets, strict=True):
            if isinstance(fluid, Utility) and inlet.flow is not None:
                yield Row([n, inlet.flow], [1.0, -1.0], 0.0)


def _conditions(layout: Layout, n: int, values: list[float]) -> Conditions:
    return Conditions(*(sum(values[k] for k in inlet.upstream + inlet.on_branch) for inlet in layout.inlets[n]))


def _tangent_rows(layout: Layout, n: int, exchanger: Exchanger, values: list[float]) -> Iterator[Row]:
    """The limits of one unit near these settings. With its switch off, they hold for any duties before it."""
    before = [inlet.upstream + inlet.on_branch for inlet in layout.inlets[n]]
    heats = [fluid.duty if isinstance(fluid, Stream) else 0.0 for fluid in (exchanger.hot, exchanger.cold)]
    at, varies = _conditions(layout, n, values), [*map(bool, before), False, False]
    for slack, on_duty, on, is_true in exchanger.tangents(at, values[n], varies):
        if is_true:
            room = slack - on.hot_start * at.hot_start - on.cold_start * at.cold_start + _DEVICE_ROOM
            lift = max(0.0, 2 * (abs(on.hot_start) * heats[0] + abs(on.cold_start) * heats[1]) - room)
            slopes = [-on_duty, *[-on.hot_start] * len(before[0]), *[-on.cold_start] * len(before[1]), lift]
            yield Row([n, *before[0], *before[1], len(layout.sizes) + n], slopes, room + lift)


def _easier(exchanger: Exchanger) -> Exchanger:
    """Shells count only between two plain streams, where the most duty is in proportion to the inlets' difference."""
    hot, cold, terms = exchanger.hot, exchanger.cold, exchanger.terms
    pairs = list(product(hot.segments, cold.segments))
    u = max(terms.coefficient(*pair) or 0.0 for pair in pairs)
    approach = min(terms.least_approach(*pair) for pair in pairs)
    terms = terms._replace(u=u, approach=approach - TEMPERATURE_TOLERANCE)
    if len(pairs) > 1:
        terms = terms._replace(settings=replace(terms.settings, lmtd="exact"))
    if len(pairs) > 1 or isinstance(hot, Utility) or isinstance(cold, Utility):
        terms = terms._replace(shells=None)
    return replace(exchanger, hot=_straightened(hot), cold=_straightened(cold), terms=terms)


def _straightened(fluid: Fluid) -> Fluid:
    if isinstance(fluid, Utility):
        return replace(fluid, t_out=fluid.t_in) if fluid.may_stop_short else fluid
    heats = accumulate(segment.duty for segment in fluid.segments)
    slope = min(((s.t_out - fluid.t_in) / heat for s, heat in zip(fluid.segments, heats, strict=True)), key=abs)
    return Stream(fluid.name, fluid.is_hot, fluid.t_in, fluid.t_in + slope * fluid.duty, fluid.duty)
