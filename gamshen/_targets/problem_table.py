"""Pinch analysis: the least utility that a period or a zone needs, its pinches and its composite curves.

On the *shifted* scale each hot segment lies lower, and each cold one higher, by its dT contribution. Heat can pass
from any shifted temperature to any that is no higher.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

from .._core.case import Case, Period, Settings, contribution
from .._core.fluids import Fluid, Segment, Stream
from .spans import Curve, Point, Span, as_level, heat_curve, share_above, span, stretches

# A heat flow below this share of all the streams' duties is rounding error.
_NO_FLOW = 1e-11


class Pinch(NamedTuple):
    """A shifted temperature through which no heat flows, in K.

    `hot` and `cold` are the streams' own temperatures there: None where their contributions differ. `heat` is its
    place on the composite curves. `latent_above` says on which side a change of phase at that very level lies.
    """

    shifted: float
    hot: float | None
    cold: float | None
    heat: float
    latent_above: bool


class Piece(NamedTuple):
    """A stretch of a fluid on the shifted scale, which is `shift` above its own. It lies within `segment`."""

    low: float
    high: float
    duty: float
    is_hot: bool
    shift: float
    fluid: Fluid
    segment: Segment

    @classmethod
    def of(cls, fluid: Fluid, segment: Segment, settings: Settings) -> "Piece":
        shift = contribution(segment, settings) * (-1 if fluid.is_hot else 1)
        return cls(
            *span(segment.t_in + shift, segment.t_out + shift, segment.duty), fluid.is_hot, shift, fluid, segment
        )


@dataclass(frozen=True)
class Targets:
    """What no network can beat that keeps the contributions, with every match allowed and utilities at any level.

    Soft streams count as far as they must go, and further only as far as that saves a utility. Curves rise in
    temperature. The composites have the streams' own temperatures, and the grand composite the shifted ones.
    """

    pieces: tuple[Piece, ...]

    @cached_property
    def grand_composite(self) -> Curve:
        """Cascade each interval's surplus down, and add what keeps it from going negative."""
        # Summed from the bottom up, what cold streams take less what hot ones give is the heat that must come down.
        demand = heat_curve(Span(p.low, p.high, -p.duty if p.is_hot else p.duty) for p in self.pieces)
        least = min((point.heat for point in demand), default=0.0)
        noise = _NO_FLOW * sum(piece.duty for piece in self.pieces)
        return tuple(Point(heat - least if heat - least > noise else 0.0, level) for heat, level in demand)

    @property
    def hot_utility(self) -> float:
        return self.grand_composite[-1].heat if self.pieces else 0.0

    @property
    def cold_utility(self) -> float:
        return self.grand_composite[0].heat if self.pieces else 0.0

    @property
    def recovery(self) -> float:
        """The heat that passes from stream to stream, in kW."""
        return max(0.0, sum(piece.duty for piece in self.pieces if piece.is_hot) - self.cold_utility)

    @cached_property
    def hot_composite(self) -> Curve:
        return self._composite(True)

    @cached_property
    def cold_composite(self) -> Curve:
        """It starts at the cold utility target."""
        return tuple(Point(heat + self.cold_utility, level) for heat, level in self._composite(False))

    @cached_property
    def pinches(self) -> tuple[Pinch, ...]:
        """Hottest first. A threshold problem has none: no flow at an end only says that one utility is not needed."""
        cascade = self.grand_composite
        places = {level: n for n, (heat, level) in enumerate(cascade[1:-1], start=1) if heat == 0}
        return tuple(map(self._pinch, reversed(places.values())))

    @cached_property
    def divide(self) -> Pinch | None:
        """The hottest pinch, or else the end of a threshold problem that needs no utility. None without streams."""
        if self.pinches or not self.pieces:
            return next(iter(self.pinches), None)
        return self._pinch(0 if self.hot_utility else len(self.grand_composite) - 1)

    def _composite(self, is_hot: bool) -> Curve:
        return heat_curve(span(p.low - p.shift, p.high - p.shift, p.duty) for p in self.pieces if p.is_hot == is_hot)

    def _pinch(self, place: int) -> Pinch:
        cascade, level = self.grand_composite, self.grand_composite[place].temperature
        latent_above = place + 1 < len(cascade) and cascade[place + 1].temperature == level
        hot, cold = ([piece for piece in self.pieces if piece.is_hot == side] for side in (True, False))
        heat = sum(p.duty * (1 - share_above(p.low, p.high, level, latent_above)) for p in hot)
        return Pinch(level, _own_temperature(hot, level), _own_temperature(cold, level), heat, latent_above)


def energy_targets(case: Case, period: Period) -> Targets:
    """For the whole site."""
    return _targets(case.settings, period.streams)


def zone_targets(case: Case, period: Period) -> dict[str | None, Targets]:
    """For each zone by itself, and under None for the streams that have none. Empty if the case has only one group."""
    zones = dict.fromkeys(stream.zone for other in case.periods for stream in other.streams)
    groups = {zone: [stream for stream in period.streams if stream.zone == zone] for zone in zones}
    return {zone: _targets(case.settings, streams) for zone, streams in groups.items() if streams and len(zones) > 1}


def binding_targets(case: Case, period: Period) -> list[tuple[Targets, list[Stream]]]:
    """What a design is held against, with their streams: each zone's if no heat can pass between, else the site's."""
    zones = {} if case.settings.between_zones else zone_targets(case, period)
    if not zones or None in zones:
        return [(energy_targets(case, period), list(period.streams))]
    return [(targets, [s for s in period.streams if s.zone == zone]) for zone, targets in zones.items()]


def with_storage(case: Case) -> tuple[float, float]:
    """Return the least heating and cooling, as means over the year, if heat could be kept between any two periods.

    This is the problem table of all periods together, each with its share of the year.
    """
    by_period = [(period.share, *stream_pieces(case.settings, period.streams)) for period in case.periods]

    def pooled(with_soft_hot: bool) -> list[float]:
        # Adding up the periods' curves is far quicker than adding up all their streams.
        spans: list[Span] = []
        for share, required, optional in by_period:
            curve = Targets((*required, *(p for p in optional if p.is_hot == with_soft_hot))).grand_composite
            spans += (Span(a.temperature, b.temperature, share * (b.heat - a.heat)) for a, b in pairwise(curve))
        return [point.heat for point in heat_curve(spans)] or [0.0]

    for_heating = pooled(True)
    for_cooling = pooled(False) if any(optional for _, _, optional in by_period) else for_heating
    noise = _NO_FLOW * sum(period.share * stream.duty for period in case.periods for stream in period.streams)
    heating, cooling = for_heating[-1] - min(for_heating), -min(for_cooling)
    return heating if heating > noise else 0.0, cooling if cooling > noise else 0.0


def stream_pieces(settings: Settings, streams: Sequence[Stream]) -> tuple[list[Piece], list[Piece]]:
    """Return the pieces that have to exchange their heat, and those of soft streams that need not."""
    noise = _NO_FLOW * sum(stream.duty for stream in streams)
    required: list[Piece] = []
    optional: list[Piece] = []
    for stream in streams:
        for segment, is_optional in stretches(stream):
            if segment.duty > noise:
                (optional if is_optional else required).append(Piece.of(stream, segment, settings))
    return required, optional


def targets_of(required: Sequence[Piece], optional: Sequence[Piece]) -> Targets:
    """Work out the targets of the required pieces, with as much of the optional ones as saves a utility."""
    noise = _NO_FLOW * sum(piece.duty for piece in (*required, *optional))
    strict, used = Targets(tuple(required)), list[Piece]()
    # Optional heat saves heating above the pinch, and optional demand cooling below it: neither hinders the other.
    for is_hot in (True, False):
        if pieces := [piece for piece in optional if piece.is_hot == is_hot]:
            eased = Targets((*required, *pieces))
            saving = strict.hot_utility - eased.hot_utility if is_hot else strict.cold_utility - eased.cold_utility
            used += (piece for piece in _most_useful(pieces, saving) if piece.duty > noise)
    return Targets((*required, *used)) if used else strict


def _targets(settings: Settings, streams: Sequence[Stream]) -> Targets:
    return targets_of(*stream_pieces(settings, streams))


def _most_useful(pieces: Sequence[Piece], heat: float) -> Iterator[Piece]:
    """The hottest so many kW of hot pieces, or the coldest of cold ones."""
    curve = heat_curve(Span(piece.low, piece.high, piece.duty) for piece in pieces)
    below = min(max(curve[-1].heat - heat if pieces[0].is_hot else heat, 0.0), curve[-1].heat)
    start, stop = next((a, b) for a, b in pairwise(curve) if a.heat <= below <= b.heat and a.heat < b.heat)
    share = (below - start.heat) / (stop.heat - start.heat)
    level = as_level(start.temperature + share * (stop.temperature - start.temperature))
    for piece in pieces:
        if piece.low == piece.high == start.temperature == stop.temperature:
            above = 1 - share
        else:
            above = share_above(piece.low, piece.high, level, level == stop.temperature)
        if piece.is_hot:
            yield piece._replace(low=max(piece.low, level), duty=piece.duty * above)
        else:
            yield piece._replace(high=min(piece.high, level), duty=piece.duty * (1 - above))


def _own_temperature(pieces: Iterable[Piece], level: float) -> float | None:
    """Of those pieces that touch a shifted temperature, or else of all, if they agree."""
    touches = [(piece.shift, piece.low <= level <= piece.high) for piece in pieces]
    shifts = {shift for shift, does in touches if does} or {shift for shift, _ in touches}
    return as_level(level - shifts.pop()) if len(shifts) == 1 else None
