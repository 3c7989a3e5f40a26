"""Improving the settings of fixed piping, step by step, to the nearest optimum.

Every state keeps the limits of the hardware, and may only leave streams short of their targets. A step is planned on
the tangents of the limits. Any duty that then passes its device's capacity is cut back, and the settings around that
device take shorter steps from there on. A small charge on every change keeps a step to the part of the plant that needs
it, so most devices are rated only once.
"""

import math
from collections.abc import Collection

import numpy as np

from .layout import MET, Layout
from .program import Step

_MOST_STEPS = 100
# Steps end once the forecast gain is under this share of the shortfall, or of the bill.
_SHORTFALL_PRECISION, _BILL_PRECISION = 1e-3, 2e-6
# A step may change a flow by this share of its size. Duties are nearly linear, so they start without a limit.
_FLOW_STEP = 0.25
# A step that gains less than this share of its forecast is followed by shorter ones, of so much of its length.
_POOR, _SHORTER = 0.5, 0.35
# That holds for the devices that were cut back by at least this share of the largest cut.
_BLAMED = 0.2
# Beside its kW, each shortfall counts as a share of its own sum with this weight, so that small streams matter too.
_OWN_WEIGHT = 1e-3
# The charges for changing a duty and a flow by their whole size, as shares of a typical stream's duty.
_DUTY_CHARGE, _FLOW_CHARGE = 1e-7, 1e-6
# An idle unit with less than so many K to spare at its inlets may be holding the others back.
_IN_THE_WAY = 1e-3


class Descent:
    """Its merit is the shortfall, and the bill as so many kW: each is `worth` that much money a year."""

    def __init__(self, layout: Layout, settings: np.ndarray, worth: float = math.inf) -> None:
        self._layout, self.settings = layout, layout.repaired(settings)
        typical = sum(stream.duty for stream in layout.period.streams) / max(1, len(layout.period.streams))
        self._weights = np.array([need.size / typical + _OWN_WEIGHT for need in layout.needs])
        self._prices = layout.prices / (worth * typical)
        self._charges = np.where(layout.is_flow, _FLOW_CHARGE, _DUTY_CHARGE)
        self._longest_ever = np.where(layout.is_flow, _FLOW_STEP, 1.0)
        self._longest = self._longest_ever.copy()
        self._is_linear = ~layout.is_flow | (layout.prices != 0)
        self._last = 0 * self._longest

    def merit(self, settings: np.ndarray) -> float:
        return float(self._weights @ self._layout.shortfalls(settings) + self._prices @ settings)

    def run(self, shut: Collection[int] = ()) -> np.ndarray:
        """The settings at which no step gains any more, with the `shut` units bypassed."""
        layout, has_bill, is_second_look = self._layout, self._prices.any(), False
        for _ in range(_MOST_STEPS):
            shortfalls, merit = layout.shortfalls(self.settings), self.merit(self.settings)
            if not layout.exchangers or (not has_bill and (shortfalls <= MET).all()):
                break
            in_the_way, unused = self._idle_in_the_way(), self._on_unused_branches()
            idle = {*shut, *(unused if is_second_look else in_the_way)}
            planned = self._planned(self.settings, self._longest, idle)
            forecast = merit - self.merit(planned)
            slight = self._weights @ (_SHORTFALL_PRECISION * shortfalls + MET / 10 * (shortfalls > MET))
            if forecast > slight + _BILL_PRECISION * (np.abs(self._prices) @ self.settings):
                repaired = layout.repaired(planned)
                reached = repaired
                if merit - self.merit(repaired) < _POOR * forecast:
                    # What was cut back can often be made up by other duties, at far less than a shortfall costs.
                    made_up = layout.repaired(self._planned(repaired, self._making_up(planned, repaired), idle))
                    reached = min(repaired, made_up, key=self.merit)
                gain = merit - self.merit(reached)
                self._adjust_lengths(planned, repaired, gain / forecast)
                if gain > 0:
                    self.settings, is_second_look = reached, False
            elif is_second_look or not (in_the_way or unused):
                break
            else:
                is_second_look = True
        return self.settings

    def hindrance(self) -> np.ndarray:
        """For each unit, how fast the shortfall would fall if its limits were eased."""
        return Step(self._layout, self.settings, self._longest, ()).hindrance(self._weights)

    def _planned(self, settings: np.ndarray, longest: np.ndarray, idle: Collection[int]) -> np.ndarray:
        step = Step(self._layout, settings, longest, idle)
        return step.best(self._weights, self._prices * self._layout.sizes, self._charges)

    def _making_up(self, planned: np.ndarray, repaired: np.ndarray) -> np.ndarray:
        """How far each setting may move to make up for the cuts: a little more than those together."""
        cuts = np.abs(planned - repaired)[~self._layout.is_flow].sum()
        return np.minimum(self._longest_ever, 2 * cuts / self._layout.sizes) * self._is_linear

    def _idle_in_the_way(self) -> set[int]:
        """The units without duty that still hold the others to their approach."""
        layout, values, found = self._layout, self.settings.tolist(), set()
        for n, exchanger in enumerate(layout.exchangers):
            if not values[n]:
                at = layout.conditions(n, values)
                if abs(exchanger.rated(exchanger.trickle(at), at).margin) < _IN_THE_WAY:
                    found.add(n)
        return found

    def _on_unused_branches(self) -> set[int]:
        """The units on branches that carry no heat, and yet may be taking the Minimum branch flow."""
        if not self._layout.case.settings.min_branch_flow:
            return set()
        branches = (branch for split in self._layout.splits for branch in split.values())
        return {n for branch in branches if not self.settings[branch].any() for n in branch}

    def _adjust_lengths(self, planned: np.ndarray, repaired: np.ndarray, success: float) -> None:
        """Lengthen the steps after a good one, but halve those of flows that turned back. Else shorten some."""
        layout = self._layout
        lengths = np.abs(planned - self.settings) / np.maximum(layout.sizes, self.settings)
        way = np.sign(planned - self.settings)
        turned, self._last = way * self._last < 0, way
        if success >= _POOR:
            grown = np.clip(2 * lengths, self._longest, self._longest_ever)
            self._longest = np.where(turned & layout.is_flow, self._longest / 2, grown)
            return
        cuts = (planned - repaired)[~layout.is_flow]
        for n in np.flatnonzero(cuts >= _BLAMED * cuts.max()).tolist():
            for k in (n, *(k for inlet in layout.inlets[n] for k in inlet.places)):
                if lengths[k]:
                    self._longest[k] = _SHORTER * lengths[k]
