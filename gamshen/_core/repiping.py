"""Sparing the plant re-piping that buys nothing.

The merge pairs units with devices by size alone. Where a unit also fits a device that serves its streams in another
period, moving it there costs no area.
"""

from collections import Counter
from collections.abc import Hashable
from typing import NamedTuple

from .design import Design, build_design
from .exchanger import RatedUnit
from .timesharing import dedication

# Each match of a device needs piping, and each of its fluids cleaning, which weighs less.
_PIPING, _CLEANING = 3, 1
# These keep very large designs quick: rounds of swaps, and a unit's partners for one, times the count of periods.
_MOST_ROUNDS, _REACH = 6, 900

_Chore = tuple[int, str, str, int]  # its weight, and then a match or one side of it


class _Seat(NamedTuple):
    """What a device does in one period: the unit's place in its network, or None if it idles."""

    unit: int | None = None
    area: float = 0.0
    chores: frozenset[_Chore] = frozenset()


def _seat(place: int, unit: RatedUnit) -> _Seat:
    hot, cold, stage = unit.match.hot, unit.match.cold, unit.match.stage
    chores = {(_PIPING, hot, cold, stage), (_CLEANING, hot, "", 0), (_CLEANING, "", cold, 0)}
    return _Seat(place, unit.area, frozenset(chores))


class _Rota:
    """One device's seat in each period."""

    def __init__(self, seats: list[_Seat]) -> None:
        self.seats = seats
        self.chores = Counter(chore for seat in seats for chore in seat.chores)

    def added_work(self, period: int, seat: _Seat) -> int:
        """If it took this seat in place of its own."""
        work = 0
        for chore in self.seats[period].chores ^ seat.chores:
            if chore not in self.chores:
                work += chore[0]
            elif self.chores[chore] == 1 and chore not in seat.chores:
                work -= chore[0]
        return work

    def take(self, period: int, seat: _Seat) -> None:
        self.chores.update(seat.chores)
        for chore in self.seats[period].chores:
            self.chores[chore] -= 1
            if not self.chores[chore]:
                del self.chores[chore]
        self.seats[period] = seat


def _swap_if_calmer(large: _Rota, small: _Rota, period: int) -> bool:
    one, other = large.seats[period], small.seats[period]
    # Only a unit that has something in common with the other device can spare work there.
    if small.chores.keys().isdisjoint(one.chores) and large.chores.keys().isdisjoint(other.chores):
        return False
    if large.added_work(period, other) + small.added_work(period, one) >= 0:
        return False
    large.take(period, other)
    small.take(period, one)
    return True


def _calm(rotas: list[_Rota], areas: list[float]) -> None:
    """Devices come largest first, so a later one's units always fit an earlier one."""
    changed = set(range(len(rotas)))
    for _ in range(_MOST_ROUNDS):
        due, changed = changed, set()
        for m, large in enumerate(rotas if due else ()):
            for period in range(len(large.seats)):
                for n in range(m + 1, min(len(rotas), m + 1 + _REACH // len(large.seats))):
                    if large.seats[period].area > areas[n]:
                        break
                    if (m in due or n in due) and _swap_if_calmer(large, rotas[n], period):
                        due.update((m, n))
                        changed.update((m, n))


def with_less_repiping(design: Design) -> Design:
    """The same networks on devices that are no larger, with units swapped for as long as that spares work."""
    devices = design.devices
    seats = {id(unit): _seat(n, unit) for network in design.networks for n, unit in enumerate(network.units)}
    rotas = [_Rota([seats[id(unit)] if unit else _Seat() for unit in device.units]) for device in devices]
    firsts = [next(filter(None, device.units)) for device in devices]
    kinds = [(unit.law, dedication(unit.hot.fluid, unit.cold.fluid)) for unit in firsts]
    by_kind: dict[Hashable, list[int]] = {}
    for n, kind in enumerate(kinds):
        by_kind.setdefault(kind, []).append(n)
    for alike in by_kind.values():
        _calm([rotas[n] for n in alike], [devices[n].area for n in alike])
    places = {(p, seat.unit): place for place, rota in enumerate(rotas) for p, seat in enumerate(rota.seats)}
    assignment = [[places[p, n] for n in range(len(network.units))] for p, network in enumerate(design.networks)]
    return build_design(design.case, design.networks, design.method, assignment=assignment)
