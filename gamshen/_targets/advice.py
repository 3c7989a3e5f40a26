"""Notes on a case or a design that has no fault, but whose input may not say what was meant."""

from collections.abc import Iterable, Iterator

from .._core.case import Case, Period, crosses_zones
from .._core.design import Design
from .._core.exchanger import RatedUnit, Side
from .._core.fluids import Stream, Utility
from .._core.hardware import Device
from .._core.limits import RELATIVE_TOLERANCE, TEMPERATURE_TOLERANCE
from .._core.lists import listing
from .phrases import names

# A duty under this share of its period's largest is more likely the residue of a formula than a stream.
_NEXT_TO_NOTHING = 1e-6
# A branch with less than this share of its stream is hard to control, and fouls.
_SMALL_BRANCH = 0.05
# So many K past its stream's target, a branch may coke, boil or freeze where the stream itself would not.
_FAR_PAST = 20.0
# A unit within so many K of its least approach is held by it, if its device has this share of area to spare.
_AT_APPROACH, _SPARE_AREA = 0.01, 0.01
_MOST_NAMED = 4


def case_notes(case: Case) -> list[str]:
    """For any command, before any search."""
    return [*_negligible_streams(case), *_unpaid_raising(case)]


def design_notes(design: Design) -> list[str]:
    return [*_barred_by_outlet(design), *_between_zones(design), *_branches(design), *_held_back(design)]


def _negligible_streams(case: Case) -> Iterator[str]:
    found: dict[str, str] = {}
    for period in case.periods:
        largest = max((stream.duty for stream in period.streams), default=0.0)
        where = _where(case, period)
        for stream in period.streams:
            if 0 < stream.least_duty <= _NEXT_TO_NOTHING * largest:
                found.setdefault(stream.name, f"{stream.name} ({stream.least_duty:.2g} kW{where})")
    if found:
        has, it = ("has", "it") if len(found) == 1 else ("have", "each")
        yield (
            f"{listing(list(found.values()))} {has} next to no duty, yet {it} needs a unit. "
            "If a stream is off, give it a flow of 0."
        )


def _unpaid_raising(case: Case) -> Iterator[str]:
    paid = {utility.name for period in case.periods for utility in period.utilities if utility.credit}
    unpaid = [u for period in case.periods for u in period.utilities if u.credit == 0 and u.name not in paid]
    if unpaid:
        yield f"{names(unpaid)} can also be raised, but that earns nothing without a Credit."


def _barred_by_outlet(design: Design) -> Iterator[str]:
    """A cheaper utility that could take over a whole unit, if only it might stop short of its outlet temperature."""
    case, told = design.case, set[str]()
    for network in design.networks:
        period = network.period
        for unit in sorted(network.units, key=lambda unit: -unit.utility_cost):
            if not (used := unit.utility):
                continue
            for other in period.hot_utilities if used.is_hot else period.cold_utilities:
                if other.name not in told and (note := _outlet_note(case, period, unit, used, other)):
                    told.add(other.name)
                    yield note


def _outlet_note(case: Case, period: Period, unit: RatedUnit, used: Utility, other: Utility) -> str | None:
    side, sign = (unit.cold, 1) if used.is_hot else (unit.hot, -1)
    pair = (other, side.fluid) if used.is_hot else (side.fluid, other)
    is_rigid = other.t_in != other.t_out and not (other.flexible or other.is_raised or other.price < 0)
    if not (is_rigid and other.max_duty > 0 and case.price(other) < case.price(used) and case.allows(*pair)):
        return None
    terms = case.terms(*pair)
    approach = max(terms.least_approach(hot, cold) for hot in pair[0].segments for cold in pair[1].segments)
    # In counter-current flow the utility's inlet faces the stream's outlet, and its outlet the stream's inlet.
    limit = side.t_in + sign * approach
    if sign * (other.t_in - side.t_out) < approach - TEMPERATURE_TOLERANCE or sign * (other.t_out - limit) >= 0:
        return None
    share = (limit - other.t_in) / (other.t_out - other.t_in)
    if case.price(other) * unit.duty >= share * unit.utility_cost or share >= 1 - RELATIVE_TOLERANCE:
        return None
    show, where = case.temperature_unit.show, _where(case, period)
    return (
        f"{side.fluid.name} takes {used.name}{where}, although {other.name} is cheaper: {other.name} is barred only by "
        f"its outlet of {show(other.t_out)}. If it may return at {show(round(limit, 6))} or "
        f"{'above' if used.is_hot else 'below'}, set its Flexible outlet to yes."
    )


def _between_zones(design: Design) -> Iterator[str]:
    """Unless the user has shown, with a cost for them, that such matches are expected."""
    if design.case.settings.zone_crossing_cost:
        return
    pairs = ((unit.hot.fluid, unit.cold.fluid) for network in design.networks for unit in network.units)
    crossings = dict.fromkeys(
        f"{_with_zone(hot)} heats {_with_zone(cold)}"
        for hot, cold in pairs
        if isinstance(hot, Stream) and isinstance(cold, Stream) and crosses_zones(hot, cold)
    )
    if crossings:
        yield (
            f"Heat passes between zones: {listing(list(crossings))}. To price the piping, give a Zone crossing cost; "
            "to keep the zones apart, set Between zones to forbidden."
        )


def _branches(design: Design) -> Iterator[str]:
    """Point out the branches that an engineer might forbid, where the user has set no limit for them."""
    case = design.case
    small: list[tuple[float, str, str]] = []
    far: list[tuple[float, str, str]] = []
    for network in design.networks:
        where = _where(case, network.period)
        for side in (side for unit in network.units for side in (unit.hot, unit.cold)):
            stream, scale = side.fluid, case.temperature_unit
            if not (isinstance(stream, Stream) and side.fraction):
                continue
            if side.fraction < _SMALL_BRANCH * (1 - RELATIVE_TOLERANCE) and not case.settings.min_branch_flow:
                small.append((side.fraction, stream.name, f"{100 * side.fraction:.2g} %{where}"))
            past = stream.t_out - side.t_out if stream.is_hot else side.t_out - stream.t_out
            if past > _FAR_PAST and stream.t_limit is None:
                reached = f"{scale.from_kelvin(side.t_out):.0f} {scale.symbol}"
                far.append((-past, stream.name, f"{reached}{where}, for a target of {scale.show(stream.t_out)}"))
    if small:
        yield (
            f"A branch carries under {100 * _SMALL_BRANCH:g} % of its stream: {_worst(small)}. To forbid such "
            "branches, set Minimum branch flow."
        )
    if far:
        yield (
            f"A branch runs far past its stream's target before it mixes: {_worst(far)}. If the fluid cannot stand "
            "that, give the stream a T limit."
        )


def _held_back(design: Design) -> Iterator[str]:
    """Point out the existing devices that have the area to do more, but are kept to the approach of a new design."""
    case, found = design.case, []
    if case.settings.existing_approach is not None:
        return
    for device in design.devices:
        if not device.today or device.today.is_planned:
            continue
        for p, (network, unit) in enumerate(zip(design.networks, device.units, strict=True)):
            if not any(other.utility for other in network.units):
                continue
            where = _where(case, network.period)
            if unit and _is_held(unit, device):
                used = unit.area / device.area
                approach = case.temperature_unit.show_difference(unit.tightest.least_approach)
                found.append((used, device.name, f"uses {100 * used:.0f} % of its area at {approach}{where}"))
            elif not unit and _cannot_start(case, device, p):
                found.append((0.0, device.name, f"has no duty{where}"))
    if found:
        yield (
            f"The least approach, and not the area, holds back {_worst(found)}. An installed exchanger does not know "
            "EMAT: to let it run closer, set Existing approach."
        )


def _is_held(unit: RatedUnit, device: Device) -> bool:
    def has_more(side: Side) -> bool:
        # A heater or cooler that takes its stream to the target could do no more at any approach.
        done = side.stop if unit.utility else unit.duty
        return isinstance(side.fluid, Utility) or done < side.fluid.duty * (1 - 10 * RELATIVE_TOLERANCE)

    is_tight = unit.margin < _AT_APPROACH and unit.area < device.area * (1 - _SPARE_AREA)
    return is_tight and has_more(unit.hot) and has_more(unit.cold)


def _cannot_start(case: Case, device: Device, p: int) -> bool:
    """Whether the supplies of the fluids that it is piped for differ, but by no more than their least approach."""
    piped, period = device.piping[p], case.periods[p]
    if not (piped and period.has_pair(piped.hot, piped.cold)):
        return False
    hot, cold = period.fluid(piped.hot, True), period.fluid(piped.cold, False)
    return 0 < hot.t_in - cold.t_in <= case.terms(hot, cold).least_approach(hot.segments[0], cold.segments[0])


def _worst(findings: Iterable[tuple[float, str, str]]) -> str:
    """List a few names, each with the words of its finding that has the lowest rank."""
    words: dict[str, str] = {}
    for _, name, text in sorted(findings):
        words.setdefault(name, f"{name} ({text})")
    return listing(words.values(), _MOST_NAMED)


def _where(case: Case, period: Period) -> str:
    return f" in {period.name}" if len(case.periods) > 1 else ""


def _with_zone(stream: Stream) -> str:
    return stream.name if stream.name.endswith(f"({stream.zone})") else f"{stream.name} ({stream.zone})"
