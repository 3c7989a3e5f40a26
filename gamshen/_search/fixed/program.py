"""The linear program for one step from given settings, and the rows that such programs are made of."""

import math
from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, linprog, milp
from scipy.sparse import csc_array

from .layout import SHUT, Layout

# The programs count in thousandths, which keeps the solver's own tolerances far under those of the rating.
UNITS = 1e3
_NOISE = 1e-13  # of a setting's size


class Row(NamedTuple):
    """The limit that the sum of the variables at these places, each times its slope, is at most `room`."""

    places: list[int]
    slopes: list[float]
    room: float


def scaled(rows: Sequence[Row], sizes: np.ndarray, mirrored: int = 0) -> tuple[csc_array, np.ndarray]:
    """The rows as a matrix and its right side, for variables that count in thousandths of their sizes.

    The first so many variables are `mirrored`: their columns come again at the end, with the other sign.
    """
    columns = np.array([n for row in rows for n in row.places], np.int32)
    lines = np.repeat(np.arange(len(rows), dtype=np.int32), [len(row.places) for row in rows])
    entries = np.array([slope for row in rows for slope in row.slopes]) * sizes[columns]
    largest = np.full(len(rows), 1e-100)
    np.maximum.at(largest, lines, np.abs(entries))
    entries, again, count = entries / largest[lines], columns < mirrored, len(sizes) + mirrored
    entries, lines = np.concatenate([entries, -entries[again]]), np.concatenate([lines, lines[again]])
    columns = np.concatenate([columns, columns[again] + len(sizes)])
    # Sorting by column here takes a fraction of the time that scipy needs to convert from coordinates.
    order = np.argsort(columns, kind="stable")
    starts = np.searchsorted(columns[order], np.arange(count + 1)).astype(np.int32)
    matrix = csc_array((entries[order], lines[order], starts), shape=(len(rows), count))
    return matrix, UNITS * np.array([row.room for row in rows]) / largest


def _total_rows(layout: Layout, settings: list[float]) -> Iterator[Row]:
    """The rows for changes to the layout's sums. The needs' shortfalls are the variables after the settings."""
    for total in layout.totals:
        if total.members and total.most < math.inf:
            room = total.most - total.least - total.surplus(settings)
            yield Row(total.members, [1.0] * len(total.members), max(0.0, room))
    for n, need in enumerate(layout.needs, start=len(settings)):
        yield Row([*need.members, n], [-1.0] * (len(need.members) + 1), need.surplus(settings))


class Step:
    """The limits on a change of the settings, in which none moves by more than `longest` and the `shut` units idle.

    The variables are the rise of each setting, the shortfall of each need, and the fall of each setting.
    """

    def __init__(self, layout: Layout, settings: np.ndarray, longest: np.ndarray, shut: Collection[int]) -> None:
        self._layout, self._settings, values = layout, settings, settings.tolist()
        shut = {*shut, *layout.closed(settings)}
        longest = longest * np.maximum(layout.sizes, settings)
        lowest, highest = np.maximum(settings - longest, layout.is_flow * SHUT * layout.sizes), settings + longest
        rows: list[Row] = []
        self._owners: list[int] = []
        for n, exchanger in enumerate(layout.exchangers):
            if n in shut or not exchanger.capacity(layout.conditions(n, values), values[n]):
                lowest[n] = highest[n] = 0.0
            else:
                rows += self._unit_rows(n, values)
                self._owners += [n] * (len(rows) - len(self._owners))
        for split in layout.splits:
            for flow in (flow for flow, branch in split.items() if highest[branch].any()):
                lowest[flow] = max(lowest[flow], layout.case.settings.min_branch_flow)
        rows += _total_rows(layout, values)
        sizes = np.concatenate([layout.sizes, [need.size for need in layout.needs]])
        self._matrix, self._room = scaled(rows, sizes, mirrored=len(values))
        rise, fall = (highest - settings) / layout.sizes, (settings - lowest) / layout.sizes
        none = np.zeros(len(layout.needs))
        self._lower = UNITS * np.maximum(0.0, np.concatenate([0 * rise, none, -rise]))
        self._upper = UNITS * np.maximum(0.0, np.concatenate([rise, none + 1, fall]))

    def _unit_rows(self, n: int, values: list[float]) -> Iterator[Row]:
        inlets, at = self._layout.inlets[n], self._layout.conditions(n, values)
        varies = [bool(i.upstream or i.on_branch) for i in inlets] + [i.flow is not None for i in inlets]
        for slack, on_duty, on, _ in self._layout.exchangers[n].tangents(at, values[n], varies):
            places, slopes = [n], [-on_duty]
            for inlet, flow, on_start, on_flow in zip(inlets, at[2:], on[:2], on[2:], strict=True):
                if on_start:
                    places += inlet.upstream + inlet.on_branch
                    slopes += [-on_start] * len(inlet.upstream) + [-on_start / flow] * len(inlet.on_branch)
                if inlet.flow is not None:
                    places.append(inlet.flow)
                    slopes.append(on_start * sum(values[k] for k in inlet.on_branch) / flow**2 - on_flow)
            yield Row(places, slopes, max(0.0, slack + on_duty * values[n]))

    def best(self, weights: np.ndarray, prices: np.ndarray, charges: np.ndarray) -> np.ndarray:
        """The settings after the step that costs least, given the weight of each need's shortfall.

        Each setting has a price, and a charge for changing it either way. Both are for its whole size.
        """
        costs = UNITS * np.concatenate([charges + prices, weights, charges - prices])
        limits, bounds = LinearConstraint(self._matrix, -np.inf, self._room), Bounds(self._lower, self._upper)
        found, count = milp(costs, constraints=limits, bounds=bounds, options={"presolve": False}).x, len(prices)
        if found is None:
            return self._settings
        change = (found[:count] - found[-count:]) / UNITS
        return self._settings + np.where(np.abs(change) > _NOISE, change, 0.0) * self._layout.sizes

    def hindrance(self, weights: np.ndarray) -> np.ndarray:
        """For each unit, how fast the weighted shortfall would fall if its limits were eased."""
        free, count = np.zeros(len(self._settings)), len(self._layout.exchangers)
        bounds = np.column_stack([self._lower, self._upper])
        found = linprog(np.concatenate([free, weights, free]), self._matrix, self._room, bounds=bounds)
        if not found.success:
            return np.zeros(count)
        return np.bincount(np.array(self._owners, int), -found.ineqlin.marginals[: len(self._owners)], count)
