"""A total annualized cost that no design for a case can beat.

The bound holds for every design that passes rating: either method, any stages and splits, with or without timesharing.

Proof
-----
1. Periods. Within a period each unit has a device to itself, under the unit's own cost law and at least as large. So
   the capital cost is at least what any one period's units would cost alone, and at least any weighted mean of those.
   Two weightings are tried: the periods' shares, and all on the period that needs most.

2. Devices. A period has at least `fewest_units`. Each pays the least fixed cost a0 of any law in the case.

3. The rest of a unit's cost, spread over its duty q. Let a include any zone crossing cost, let Q be no less than its
   pair could exchange, and <.> the mean over the unit's heat. Chen's mean never exceeds the exact one, so the area is
   at least q <1 / (U dT)>, over all its slices. For an exponent c <= 1, q <= Q and Jensen's inequality give

       a - a0 + b area^c  >=  q < (a - a0) / Q + b Q^(c - 1) (U dT)^-c >.

   For c > 1 a device is at least the minimum area m, and the last term is b m^(c - 1) / (U dT) instead. So every kW
   pays a toll that depends only on its pair and its own U and dT, and that falls as they grow.
   A margin and a correction factor only add area. Shells only add cost for c <= 1, and for c > 1 m is a shell's share.

4. Temperatures. However a stream is split, bypassed and mixed, and however many units a branch has, its branches
   exchange no more heat before any point of its curve than the whole stream holds before that point. So each kW can be
   booked to a slice of its stream that lies no later, filling the slices in order: all of them, or for a soft stream
   at least those up to where it must go. A hot slice is then at least as hot as its heat, and a cold one as cold. Each
   is granted the best film and the least contribution of its own and all later segments. A utility is never better
   than at its inlet, and one with a maximum duty is a slice of that size that need not be filled.

5. Bills. A utility is paid for by its flow, which is at least the duty, and equals it wherever the price is negative.
   So a kW costs at least the price, and takes at least a kW of the maximum.

6. Hence any network is a plan for a transport problem between slices, and costs no less than that plan: routes join
   allowed pairs that keep their approach, at the toll for the slices' widest dT, plus the price where one is a utility.
   By weak duality, any prices on the slices that undercut every route add up to less than every plan. Minimum duties
   and the limits on devices and branches only remove plans.

7. In a retrofit the area that is there is free and may serve any pair. So there are no tolls, and only the bill counts.
   A pair that an existing device could serve is granted Existing approach, if that is less than its own.

Rating forgives a little in approaches, balances and fractions; the bound gives way by as much.
"""

from dataclasses import dataclass
from operator import mul

from .._core.case import Case

_NO_BETTER = (
    "No design can cost less, but the best one may cost much more: the distance from the bound is only a limit on what "
    "could still be saved."
)
BASIS = (
    "Every stream's heat goes by its cheapest allowed route at the least approach, and pays for its utility and for "
    "the least exchanger area that its temperature difference needs. Each exchanger is priced as if it were as large "
    f"as its two streams allow, with the fewest devices that the streams need, and with changeovers free. {_NO_BETTER}"
)
RETROFIT_BASIS = (
    "This is the least utility bill: every stream's heat goes by its cheapest allowed route at the least approach, as "
    f"if the existing devices could do it all, and nothing is bought. {_NO_BETTER}"
)

# More temperature levels tighten the bound, and a period's work grows as the square of levels times streams.
_MOST_LEVELS = 96
_MOST_LEVELS_TIMES_STREAMS = 3000
# Beyond so many periods, they share the work that these would take.
_PERIODS_IN_FULL = 8


@dataclass(frozen=True)
class LowerBound:
    """Three bounds in currency a year, each true by itself. Credits can make the first and the last negative.

    No design is lowest in utilities and in capital at once, so `tac` is usually more than the other two together.
    """

    operating_cost: float
    capital_cost: float
    tac: float
    basis: str = BASIS


def lower_bound(case: Case) -> LowerBound:
    """The least that any design for this case can cost. The module's docstring has the proof."""
    # Here, so that `check` does not wait for numpy.
    from .relaxation import Relaxation
    from .unit_count import fewest_units

    settings, (least_fixed, cheapest) = case.settings, least_device_costs(case)

    def relaxed(p: int, work: float = 1.0) -> Relaxation:
        levels = min(_MOST_LEVELS, int(_MOST_LEVELS_TIMES_STREAMS * work**0.5) // max(len(case.periods[p].streams), 1))
        return Relaxation(case, case.periods[p], least_fixed, levels)

    # One at a time: each holds several tables of all pairs.
    bills, alone = [], []
    for p in range(len(case.periods)):
        period = relaxed(p, min(1.0, _PERIODS_IN_FULL / len(case.periods)))
        bills.append(period.least_bill)
        alone.append(period.least_bill if case.existing else max(period.least_cost(1.0), period.least_bill))
    shares = [period.share for period in case.periods]
    operating = sum(map(mul, shares, bills))
    if case.existing:
        return LowerBound(operating, 0.0, operating, RETROFIT_BASIS)

    devices = settings.annual_factor * max(fewest_units(period) for period in case.periods)
    fixed, peak = devices * least_fixed, max(range(len(bills)), key=lambda p: alone[p] - bills[p])
    hardest = relaxed(peak)
    capital = max(fixed + hardest.least_cost(0.0), devices * cheapest)
    totals = [operating + capital, fixed + sum(map(mul, shares, alone))]
    if len(case.periods) > 1:
        totals.append(fixed + operating - shares[peak] * bills[peak] + hardest.least_cost(shares[peak]))
    return LowerBound(operating, capital, max(totals))


def least_device_costs(case: Case) -> tuple[float, float]:
    """Return the least fixed cost of a new device for any pair that is allowed, and the least that one costs in all."""
    from .._core.pairs import pair_table
    from .pairs import smallest_shell

    area, costs = case.settings.min_area, []
    for period in case.periods:
        hots, colds = ([fluid for fluid in period.sided.values() if fluid.is_hot == side] for side in (True, False))
        for pair in pair_table(case, hots, colds)[0]:
            if pair.is_allowed:
                law, shell = pair.terms.law, smallest_shell(pair)
                # Under an exponent above 1, the more shells the cheaper.
                in_shells = law.cost(area, round(area / shell)) if shell else law.fixed
                costs.append((law.fixed, in_shells if law.exponent > 1 else law.cost(area)))
    return min((fixed for fixed, _ in costs), default=0.0), min((whole for _, whole in costs), default=0.0)
