"""Running existing hardware at its cheapest, or saying in an engineer's words why it cannot be run."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, NamedTuple

from .._core.case import NO_RULE, Case
from .._core.design import Design, Device, assemble
from .._core.exchanger import temperature_at
from .._core.fluids import Stream, Utility
from .._core.rating import rate_network
from .._errors import InfeasibleError

if TYPE_CHECKING:
    from .._search.operating import Operation

# A limit within this share of being reached may be what holds a stream back.
_REACHED = 5e-3
# It does, if easing it makes up at least this share of what the stream misses.
_HELPS = 0.01
_MOST_CAUSES = 3


def run_existing(case: Case, *, timesharing: bool = True) -> Design:
    """Every period at its cheapest, with nothing bought or moved. Raises InfeasibleError for those that cannot run."""
    from .._search.operating import operate

    alone = [case.in_period(p) for p in range(len(case.periods))]
    operations = [operate(own) for own in alone]
    if problems := [
        f"{own.periods[0].name} cannot be run: {sentence}"
        for own, operation in zip(alone, operations, strict=True)
        if not operation.runs
        for sentence in hindrances(own, operation)
    ]:
        raise InfeasibleError(*problems)
    networks = [operation.design.networks[0].network for operation in operations]
    assignment = [operation.design.assignment[0] for operation in operations]
    areas = {device.name: device.area for device in case.existing}
    return assemble(case, networks, assignment, timesharing=timesharing, areas=areas, moved=())


def hindrances(case: Case, operation: "Operation") -> list[str]:
    """For a one-period case that cannot be run: a sentence for each stream that misses its target, the worst first.

    A limit that is reached need not be the cause. So each is eased in turn, and named only if the stream then gains.
    """
    from .._search.operating import operate

    design = operation.design
    rated = design.networks[0]
    misses = {v.stream: v.size for v in rated.violations if v.kind == "balance" and v.stream}
    limits = list(_limits_reached(case, design)) if misses else []
    eased = [operate(limit.eased, cheapest=False, start=operation).misses for limit in limits]
    sentences = []
    for stream in sorted((s for s in rated.period.streams if s.name in misses), key=lambda s: -misses[s.name]):
        name, miss = stream.name, misses[stream.name]
        # A gain that only passes the shortfall on to another stream is none.
        gains = [min(miss - after.get(name, 0.0), sum(misses.values()) - sum(after.values())) for after in eased]
        ranked = sorted(
            zip(gains, limits, strict=True), key=lambda pair: (-round(pair[0] / miss, 2), name not in pair[1].on)
        )
        causes = [limit.words for gain, limit in ranked if gain > _HELPS * miss]
        causes = causes or [limit.words for limit in limits if name in limit.on] or [_nowhere_to_go(case, stream)]
        sentences.append(f"{_shortfall(case, stream, miss)}: {'; '.join(causes[:_MOST_CAUSES])}.")
    others = [violation.message for violation in rated.violations if violation.kind != "balance"]
    return sentences + [f"{text}." for text in (*others, *design.faults)]


class _Limit(NamedTuple):
    """`on` has the fluids of the units that it holds for; `eased` is the case with more room there."""

    words: str
    on: Sequence[str]
    eased: Case


def _limits_reached(case: Case, design: Design) -> Iterator[_Limit]:
    period, show = case.periods[0], case.temperature_unit.show_difference
    for device in design.devices:
        piped, unit = device.piping[0], device.units[0]
        if not (piped and period.has_pair(piped.hot, piped.cold)):
            continue
        pair = piped.hot, piped.cold
        label = f"{device.name} ({piped.hot}-{piped.cold})"
        if not case.allows(period.fluid(piped.hot, True), period.fluid(piped.cold, False)):
            eased = replace(
                case, forbidden=case.forbidden - {pair}, settings=replace(case.settings, between_zones=True)
            )
            yield _Limit(f"{label} may not be used, since its match is forbidden", pair, eased)
        elif not unit:
            if words := _too_close(case, design, device):
                yield _Limit(f"{label} {words}", pair, _with_approach(case, pair, 0.0))
        else:
            least = unit.tightest.least_approach
            if unit.area >= (1 - _REACHED) * device.area:
                larger = tuple(replace(d, area=2 * d.area) if d.name == device.name else d for d in case.existing)
                yield _Limit(f"{label} is too small", pair, replace(case, existing=larger))
            if unit.margin <= _REACHED * least:
                words = f"{label} is at its least approach of {show(least)}"
                yield _Limit(words, pair, _with_approach(case, pair, least))
    for utility in (*period.hot_utilities, *period.cold_utilities):
        units = [unit for unit in design.networks[0].units if unit.utility == utility]
        if sum(unit.utility_flow for unit in units) >= (1 - _REACHED) * utility.max_duty:
            served = [
                name
                for d in design.devices
                if (u := d.piping[0]) and utility.name in u.match[:2]
                for name in u.match[:2]
            ]
            ample = tuple(replace(u, max_duty=math.inf) if u.name == utility.name else u for u in period.utilities)
            words = f"{utility.name} is at its maximum of {utility.max_duty:,.6g} kW"
            yield _Limit(words, served, replace(case, periods=(replace(period, utilities=ample),)))


def _with_approach(case: Case, pair: tuple[str, str], least: float) -> Case:
    """With a small part of that approach left for the pair."""
    rule = case.match_rules.get(pair, NO_RULE)._replace(approach=max(least / 10, 0.01))
    return replace(case, match_rules={**case.match_rules, pair: rule})


def _too_close(case: Case, design: Design, device: Device) -> str | None:
    """Why a unit on standby cannot take any duty, if its temperatures are the reason."""
    piped, rated = device.piping[0], design.networks[0]
    assert piped
    trickle = replace(piped, duty=1e-9 * min(stream.duty for stream in rated.period.streams))
    network = replace(rated.network, units=(*rated.network.units, trickle), standby=())
    unit = rate_network(case, rated.period, network, "joint").units[-1]
    least, scale = unit.tightest.least_approach, case.temperature_unit
    if unit.margin > _REACHED * least:
        return None
    inlets = " and ".join(f"{side.fluid.name} at {scale.show(round(side.t_in, 1))}" for side in (unit.hot, unit.cold))
    return f"cannot keep its approach of {scale.show_difference(least)}, with {inlets}"


def _shortfall(case: Case, stream: Stream, miss: float) -> str:
    """A stream that stops while it condenses or boils is short of heat, but perhaps of no degree."""
    gap = abs(temperature_at(stream, stream.least_duty) - temperature_at(stream, stream.least_duty - miss))
    heat = f"{_rounded(miss)} kW"
    if gap:
        heat = f"{_rounded(case.temperature_unit.difference(gap))} {case.temperature_unit.symbol} ({heat})"
    return f"{stream.name} falls {heat} short"


def _rounded(number: float) -> str:
    return f"{number:,.0f}" if number >= 100 else f"{number:.3g}"


def _nowhere_to_go(case: Case, stream: Stream) -> str:
    """No limit of a device is the cause: the stream has no unit, or its partners have nothing left."""
    period, finisher = case.periods[0], "cooler" if stream.is_hot else "heater"
    partners: dict[str, list[str]] = {}
    for device in case.existing:
        if (unit := device.piping[0]) and (unit.hot if stream.is_hot else unit.cold) == stream.name:
            partners.setdefault(unit.cold if stream.is_hot else unit.hot, []).append(device.name)
    if not partners:
        return f"no device is piped to it, so it needs a {finisher}"
    reasons = []
    for partner, names in partners.items():
        fluid, devices = period.sided.get((partner, not stream.is_hot)), " and ".join(names)
        if isinstance(fluid, Utility):
            return f"{devices} cannot take on more"
        spent = "can take no more heat" if stream.is_hot else "has no more heat to give"
        reasons.append(f"{partner} {spent if fluid else 'is off'} in {devices}")
    return f"{', '.join(reasons)}, and it has no {finisher}"
