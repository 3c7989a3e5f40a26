"""Choosing how many shells each device has.

A unit's `shells` is the fewest that keep its own limits, and its device has as many as any of its units asks for. Where
more are cheaper, one unit asks for those. The counts are held while Newton's method steps.
"""

import math

from ... import tuning
from ..compiler.jit import kernel
from ..state.graph import touch_device, touch_streams
from ..state.layout import NONE, Search
from ..state.numbering import all_seats
from ..state.random_numbers import below, uniform
from .correction import correction_slack, least_correction, log_area_in, log_most_area, shells_for, shells_in
from .devices import price_device


@kernel
def _most_shells(s: Search, d: int) -> int:
    if NONE < d < s.rules.existing:
        return s.devices[d].most_shells if s.devices[d].grows else s.devices[d].shells_today
    return s.rules.max_shells


@kernel
def _suffice(s: Search, u: int, shells: int) -> bool:
    """Whether so many shells keep a unit's limits at its present temperatures, as nearly as the penalty keeps any."""
    unit, allowed = s.units[u], -tuning.SHELL_TOLERANCE
    if correction_slack(unit, shells, least_correction(s, unit.device)) < allowed:
        return False
    most = log_most_area(s, unit.device, shells)
    return most == math.inf or most - log_area_in(s, u, unit.device, shells) >= allowed


@kernel
def _fewest(s: Search, u: int, most: int) -> int:
    """The fewest shells that suffice, but no more than this."""
    shells = min(max(s.units[u].shells, 1), most)
    while shells < most and not _suffice(s, u, shells):
        shells += 1
    while shells > 1 and _suffice(s, u, shells - 1):
        shells -= 1
    return shells


@kernel
def _is_shelled(s: Search, u: int) -> bool:
    unit = s.units[u]
    if NONE < unit.device < s.rules.existing:
        return s.devices[unit.device].shells_today > 0
    return unit.law != NONE and s.laws[unit.law].shelled != 0


@kernel
def guess_shells(s: Search) -> None:
    """Before a relaxation: let each unit ask for what its new temperatures need, or keep its count and give way."""
    is_annealing = s.knobs.temperature > 0
    for r in range(s.now.rows):
        row = s.rows[r]
        unit = s.units[row.unit]
        if not _is_shelled(s, row.unit):
            unit.shells = 0
            continue
        if unit.device == s.now.resized != NONE:
            continue
        most, known = _most_shells(s, unit.device), unit.rated_shells
        if min(s.limits[row.first_limit].slack, s.limits[row.first_limit + 1].slack) < -tuning.BROKEN * unit.approach:
            # Temperatures that break an approach say nothing of the shells that will be needed.
            most = min(most, known if known else 1 + below(s, tuning.BLIND_SHELLS))
        elif known and is_annealing and uniform(s) < tuning.KEEP_SHELLS:
            most = min(most, known)
        elif known and correction_slack(unit, known, least_correction(s, unit.device)) > -tuning.SLIGHT_SHELL_EXCESS:
            most = min(most, known) if s.rules.log_max_shell == math.inf or not is_annealing else most
        unit.shells = _fewest(s, row.unit, most)


@kernel
def trim_shells(s: Search) -> None:
    """After a relaxation: let each unit ask for no more shells than it needs."""
    for r in range(s.now.rows):
        unit = s.units[s.rows[r].unit]
        if unit.rated_shells and unit.duty > 0:
            unit.shells = _fewest(s, s.rows[r].unit, min(unit.rated_shells, _most_shells(s, unit.device)))
            touch_device(s, unit.device)


@kernel
def _price_with(s: Search, u: int, shells: int) -> float:
    """Of a unit's device, if the unit asked for so many shells."""
    unit = s.units[u]
    own, unit.shells = unit.shells, shells
    price = price_device(s, unit.device, False)
    unit.shells = own
    touch_device(s, unit.device)
    return price


@kernel
def add_cheaper_shells(s: Search) -> None:
    """Add shells for as long as the area that they save pays for them."""
    for r in range(s.now.rows):
        u = s.rows[r].unit
        unit = s.units[u]
        if not unit.shells or unit.duty <= 0 or unit.device == s.now.resized:
            continue
        law, shells = s.laws[unit.law], shells_in(s, unit.device)
        is_new = unit.device >= s.rules.existing
        while shells < _most_shells(s, unit.device) and not (is_new and law.takes_fewest):
            # A new device saves no more than all of the correction, and the log of (N + 1) / N is over 1 / (N + 1).
            gain = law.exponent * (log_area_in(s, u, unit.device, shells) - unit.log_plain)
            is_in_vain = is_new and gain * (shells + 1) <= 1 - law.exponent
            if is_in_vain or _price_with(s, u, shells + 1) >= _price_with(s, u, shells):
                break
            shells = unit.shells = shells + 1


@kernel
def add_freeing_shells(s: Search) -> bool:
    """Add a shell wherever the least F holds a unit back by more than one costs. Returns whether any was added."""
    found = False
    for r in range(s.now.rows):
        u = s.rows[r].unit
        unit = s.units[u]
        shells, d = unit.rated_shells, unit.device
        if 0 < shells < _most_shells(s, d) and d != s.now.resized:
            limit = s.limits[s.rows[r].first_limit + s.rows[r].cuts]
            if limit.multiplier > 0:
                room = s.rules.span * correction_slack(unit, shells + 1, least_correction(s, d)) - limit.slack
                if tuning.SHELL_GAIN * limit.multiplier * room > _price_with(s, u, shells + 1) - _price_with(
                    s, u, shells
                ):
                    unit.shells, found = shells + 1, True
    return found


@kernel
def has_other_shells(s: Search) -> bool:
    """Whether any unit of the region was rated in a count of shells that its device no longer has."""
    for r in range(s.now.rows):
        if s.units[s.rows[r].unit].rated_shells != shells_for(s, s.rows[r].unit):
            return True
    return False


@kernel
def resize(s: Search, u: int) -> bool:
    """The edit that gives a unit's device one shell more or one less."""
    d = s.units[u].device
    if d == NONE or not _is_shelled(s, u):
        return False
    device, shells = s.devices[d], shells_in(s, d) + (1 if uniform(s) < tuning.MORE_SHELLS else -1)
    if (
        not max(1, device.shells_today)
        <= shells
        <= (device.most_shells if d < s.rules.existing else s.rules.max_shells)
    ):
        return False
    touch_device(s, d)
    s.now.resized, device.grows = d, d < s.rules.existing
    for i in all_seats(s, d):
        v = s.seats[i]
        if v == u or (v != NONE and s.units[v].shells > shells):
            touch_streams(s, v)
            s.units[v].shells = shells
    return True
