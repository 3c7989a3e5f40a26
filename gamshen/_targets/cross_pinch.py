"""Why a network uses more heating than its target: the heat that its units carry across the pinch."""

from itertools import pairwise
from typing import NamedTuple

from .._core.case import Case, contribution
from .._core.exchanger import RatedUnit, Side, segment_at, temperature_at
from .._core.fluids import Stream
from .._core.limits import RELATIVE_TOLERANCE
from .._core.rating import RatedNetwork
from .problem_table import Pinch, binding_targets
from .spans import share_above, span

# Less than this share of the largest duty in play is what a solver leaves behind.
_RESIDUE = 10 * RELATIVE_TOLERANCE


class CrossPinch(NamedTuple):
    """In kW. `units` follows the network's order, and with `rest` adds up to `excess`: heating used less its target.

    The rest is lost where branches mix across the pinch, or where a soft stream stops too early or too late.
    """

    units: tuple[float, ...]
    rest: float
    excess: float


def cross_pinch(case: Case, network: RatedNetwork) -> CrossPinch:
    """Across the hottest pinch of the site, or of each zone if the zones are kept apart.

    A threshold problem is divided at the end that needs no utility.
    """
    groups = binding_targets(case, network.period)
    pinches = {stream.name: targets.divide for targets, streams in groups for stream in streams}
    own = (pinches.get(unit.match.cold if unit.kind == "heater" else unit.match.hot) for unit in network.units)
    units = tuple(heat_across(unit, pinch) if pinch else 0.0 for unit, pinch in zip(network.units, own, strict=True))
    excess = network.duty("heater") - sum(targets.hot_utility for targets, _ in groups)
    noise = _RESIDUE * max((stream.duty for stream in network.period.streams), default=0.0)
    rest = excess - sum(units)
    return CrossPinch(units, rest if abs(rest) > noise else 0.0, excess if abs(excess) > noise else 0.0)


def heat_across(unit: RatedUnit, pinch: Pinch) -> float:
    """What an exchanger passes down through the pinch, a heater gives below it, or a cooler takes above it, in kW.

    It is negative where a match's own Minimum approach lets heat pass upwards.
    """
    hot, cold = shares_above(unit, pinch)
    return unit.duty * (hot - cold) if abs(hot - cold) > _RESIDUE else 0.0


def shares_above(unit: RatedUnit, pinch: Pinch) -> tuple[float, float]:
    """The share of a unit's duty that its hot side gives above the pinch, and that its cold side takes there.

    A hot utility counts as above, and a cold one as below, whatever its temperature.
    """
    return _share_above(unit, unit.hot, pinch), _share_above(unit, unit.cold, pinch)


def _share_above(unit: RatedUnit, side: Side, pinch: Pinch) -> float:
    fluid = side.fluid
    if not isinstance(fluid, Stream):
        return float(fluid.is_hot)
    total = 0.0
    for first, last in pairwise([0.0, *side.kinks(), 1.0]):
        segment, _ = segment_at(fluid, side.heat((first + last) / 2))
        shift = contribution(segment, unit.terms.settings) * (-1 if fluid.is_hot else 1)
        one_end, other_end = (temperature_at(fluid, side.heat(share)) + shift for share in (first, last))
        low, high, weight = span(one_end, other_end, last - first)
        total += weight * share_above(low, high, pinch.shifted, pinch.latent_above)
    return total
