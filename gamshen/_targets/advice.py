"""Notes on a case or a design that has no fault, but whose input may not say what was meant."""

from collections.abc import Iterator

from .._core.case import Case, Period, crosses_zones
from .._core.design import Design
from .._core.exchanger import RatedUnit
from .._core.fluids import Stream, Utility
from .._core.lists import listing
from .._core.rating import RELATIVE_TOLERANCE, TEMPERATURE_TOLERANCE
from .phrases import names

# A duty under this share of its period's largest is more likely the residue of a formula than a stream.
_NEXT_TO_NOTHING = 1e-6


def case_notes(case: Case) -> list[str]:
    """For any command, before any search."""
    return [*_negligible_streams(case), *_unpaid_raising(case)]


def design_notes(design: Design) -> list[str]:
    return [*_barred_by_outlet(design), *_between_zones(design)]


def _negligible_streams(case: Case) -> Iterator[str]:
    found: dict[str, str] = {}
    for period in case.periods:
        largest = max((stream.duty for stream in period.streams), default=0.0)
        where = f" in {period.name}" if len(case.periods) > 1 else ""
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
    show, where = case.temperature_unit.show, f" in {period.name}" if len(case.periods) > 1 else ""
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


def _with_zone(stream: Stream) -> str:
    return stream.name if stream.name.endswith(f"({stream.zone})") else f"{stream.name} ({stream.zone})"
