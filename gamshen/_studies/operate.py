"""Running existing hardware at its cheapest, or saying in an engineer's words why it cannot be run."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from .._core.case import NO_RULE, Case
from .._core.design import Design, assemble
from .._core.exchanger import RatedUnit, temperature_at
from .._core.fluids import Stream, Utility
from .._core.hardware import Device
from .._errors import InfeasibleError
from .._search.fixed.parts import independent_parts, only
from .._search.operating import IsOver, Operation, as_designed, follow, network_of, never, operate

# A limit within this share of being reached may be what holds a stream back.
_REACHED = 5e-3
# It does, if easing it makes up at least this share of what the stream misses.
_HELPS = 0.01
_MOST_CAUSES = 3
# Beside the devices on a stream that falls short, so many others are tried as its cause.
_MOST_SUSPECTS = 8
_NOT_PROVED = (
    "That is the nearest that the search came, and no proof that there is no way. If you know one, type its duties on "
    "a Network sheet."
)


class NoWayFoundError(InfeasibleError):
    """No way to run the hardware was found, but it is not proved for any period that there is none."""


def run_existing(
    case: Case,
    *,
    timesharing: bool = True,
    start: Design | None = None,
    cheapest: bool = True,
    effort: float = 1.0,
    is_over: IsOver = never,
) -> Design:
    """Every period at its cheapest, with nothing bought or moved. Raises InfeasibleError for those found not to run.

    `start` is a design with the same periods and devices, whose duties are a first guess. `effort` scales the search.
    """
    networks, assignment, problems, is_proved = [], [], [], False
    for p, period in enumerate(case.periods):
        whole, operations = case.in_period(p), []
        for part in (only(whole, names) for names in independent_parts(whole)):
            guess = as_designed(part, start, p) if start else None
            operations.append(operate(part, cheapest=cheapest, start=guess, effort=effort, is_over=is_over))
        for failed in (operation for operation in operations if not operation.runs):
            if failed.is_impossible:
                problems += [f"{period.name} cannot be run: {sentence}" for sentence in hindrances(failed)]
                is_proved = True
            else:
                when, words = " in the time allowed" if is_over() else "", " ".join(hindrances(failed))
                problems.append(f"No way to run {period.name} was found{when}: {words} {_NOT_PROVED}")
        network, names = network_of(operations)
        networks.append(network)
        assignment.append(names)
    if problems:
        raise (InfeasibleError if is_proved else NoWayFoundError)(*problems)
    areas = {device.name: device.area for device in case.existing}
    return assemble(case, networks, assignment, timesharing=timesharing, areas=areas, moved=())


def hindrances(operation: Operation) -> list[str]:
    """For an operation that fails: a sentence for each stream that misses its target, the worst first.

    A limit that is reached need not be the cause. So each is eased in turn, and named only if the stream then gains.
    """
    case, misses, rated = operation.layout.case, operation.misses, operation.design.networks[0]
    limits = [*_device_limits(operation), *_utility_limits(operation.design)] if misses else []
    eased = [follow(limit.eased, operation).misses for limit in limits]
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
    return sentences + [f"{violation.message}." for violation in rated.violations if violation.kind != "balance"]


class _Limit(NamedTuple):
    """`on` has the fluids of the units that it holds for; `eased` is the case with more room there."""

    words: str
    on: Sequence[str]
    eased: Case


def _device_limits(operation: Operation) -> Iterator[_Limit]:
    case, period = operation.layout.case, operation.layout.period
    suspects = operation.hindering()[:_MOST_SUSPECTS]
    for device in operation.design.devices:
        piped = device.piping[0]
        if not piped or (device.name not in suspects and operation.misses.keys().isdisjoint(piped.match[:2])):
            continue
        pair = piped.hot, piped.cold
        if not case.allows(period.fluid(piped.hot, True), period.fluid(piped.cold, False)):
            settings = replace(case.settings, between_zones=True)
            eased = replace(case, forbidden=case.forbidden - {pair}, settings=settings)
            reached = [("may not be used, since its match is forbidden", eased)]
        elif unit := device.units[0]:
            reached = list(_reached(case, device, unit))
        else:
            reached = list(_too_close(case, device, operation.layout.at_a_trickle(device.name, operation.settings)))
        yield from (
            _Limit(f"{device.name} ({piped.hot}-{piped.cold}) {words}", pair, eased) for words, eased in reached
        )


def _reached(case: Case, device: Device, unit: RatedUnit) -> Iterator[tuple[str, Case]]:
    """The limits that a working device is at: the words for each, and the case with more room there."""
    settings, period, scale = case.settings, case.periods[0], case.temperature_unit
    least, is_planned = unit.tightest.least_approach, device.today and device.today.is_planned
    if unit.area >= (1 - _REACHED) * device.area:
        larger = tuple(replace(d, area=2 * d.area) if d.name == device.name else d for d in case.existing)
        factor = f", with a correction factor of {unit.correction:.2f}" if unit.correction < 1 - _REACHED else ""
        yield f"is too small{factor}", replace(case, existing=larger)
    if unit.margin <= _REACHED * least:
        yield f"is at its least approach of {scale.show_difference(least)}", _with_less_approach(case, device, least)
    if is_planned and unit.shells and unit.correction <= (1 + _REACHED) * settings.min_correction:
        yield "is at the Minimum correction factor", replace(case, settings=replace(settings, min_correction=0.0))
    for side in (unit.hot, unit.cold):
        if isinstance(fluid := side.fluid, Stream) and fluid.past_limit(side.t_out) > -_REACHED:
            streams = tuple(replace(s, t_limit=None) if s.name == fluid.name else s for s in period.streams)
            yield f"is at the T limit of {fluid.name}", replace(case, periods=(replace(period, streams=streams),))
        if side.fraction and side.fraction <= (1 + _REACHED) * settings.min_branch_flow:
            yield "is at the Minimum branch flow", replace(case, settings=replace(settings, min_branch_flow=0.0))


def _too_close(case: Case, device: Device, trickle: RatedUnit) -> Iterator[tuple[str, Case]]:
    """Why a device on standby cannot take any duty, if its temperatures are the reason."""
    least, scale = trickle.tightest.least_approach, case.temperature_unit
    if trickle.margin <= _REACHED * least:
        inlets = " and ".join(f"{s.fluid.name} at {scale.show(round(s.t_in, 1))}" for s in (trickle.hot, trickle.cold))
        words = f"cannot keep its approach of {scale.show_difference(least)}, with {inlets}"
        yield words, _with_less_approach(case, device, 0.0)


def _with_less_approach(case: Case, device: Device, least: float) -> Case:
    """With a small part of that approach left for the device's pair."""
    pair, less = device.matches[0][:2], max(least / 10, 0.01)
    rules = {**case.match_rules, pair: case.match_rules.get(pair, NO_RULE)._replace(approach=less)}
    if case.settings.existing_approach is None:
        return replace(case, match_rules=rules)
    # Existing approach would override the pair's own, but not in a device that is only planned.
    existing = tuple(replace(d, is_planned=True) if d.name == device.name else d for d in case.existing)
    return replace(case, match_rules=rules, existing=existing, settings=replace(case.settings, min_correction=0.0))


def _utility_limits(design: Design) -> Iterator[_Limit]:
    case, period = design.case, design.case.periods[0]
    for utility in (*period.hot_utilities, *period.cold_utilities):
        units = [unit for unit in design.networks[0].units if unit.utility == utility]
        if sum(unit.utility_flow for unit in units) >= (1 - _REACHED) * utility.max_duty:
            pairs = (unit.match[:2] for unit in design.networks[0].network.piped)
            served = [name for pair in pairs if utility.name in pair for name in pair]
            ample = tuple(replace(u, max_duty=math.inf) if u.name == utility.name else u for u in period.utilities)
            words = f"{utility.name} is at its maximum of {utility.max_duty:,.6g} kW"
            yield _Limit(words, served, replace(case, periods=(replace(period, utilities=ample),)))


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
