"""The flexibility index of Swaney and Grossmann (1985): its value, what sets it, and whether it is proved."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

from ..._core.case import Case
from ..._core.design import Design
from ..._core.flexibility import CAP, FLOOR, Allowance, Drifted, Findings, PeriodIndex
from ..._core.lists import listing
from ..._core.network import Network
from ..._core.rating import rate_network
from ..._search.operating import IsOver, never
from ..operate import hindrances, run_existing
from .drift import Point, Uncertain, drifted_figures
from .explore import LEAST_INDEX, Explorer, StoppedError, at_distance, distance, explorers_of

# The duty, as a share of the smallest stream's, at which a unit on standby is asked whether it keeps its approach.
_TRICKLE = 1e-9


def find_flexibility(
    hardware: Case | Design, report: Callable[[float], None] = lambda done: None, is_over: IsOver = never
) -> Findings:
    """Of a design, or of what exists in a case. Raises InfeasibleError if that does not run even without drift.

    Every period's index comes before any figure by itself, so that a search that `is_over` early has what matters most.
    """
    design = hardware if isinstance(hardware, Design) else run_existing(hardware, cheapest=False, is_over=is_over)
    searches = [PeriodSearch(explorer) for explorer in explorers_of(design, CAP, is_over)]
    steps = [search.together for search in searches] + [search.each_alone for search in searches]
    with suppress(StoppedError):
        for n, step in enumerate(steps):
            report(n / len(steps))
            step()
    periods = tuple(search.findings() for search in searches)
    return Findings(design.case, periods, tuple(_notes(periods)))


class PeriodSearch:
    """One period's index, from an explorer that reaches to the cap. It has `findings` wherever it is stopped."""

    def __init__(self, explorer: Explorer) -> None:
        self._explorer, self._name = explorer, explorer.case.periods[0].name
        self._together: PeriodIndex | None = None
        self._alone: list[Allowance] = []
        self._is_finished = False

    def together(self) -> None:
        """Find the index from all figures at once."""
        explorer = self._explorer
        explorer.combine()
        rays = [(member, way) for axis in explorer.axes for member in axis.members for way in axis.ways]
        wall = min(rays, key=lambda ray: ray[0].wall(ray[1]), default=None)
        critical: tuple[Drifted, ...] = ()
        if explorer.failure:
            critical, limit, is_certain = failure_words(explorer, explorer.failure)
        elif wall and explorer.index < CAP:
            member, way = wall
            critical, limit, is_certain = (member.drifted(way, explorer.index),), at_target(explorer.case, member), True
        elif wall:
            limit, is_certain = f"Nothing fails up to {CAP:g} times the deviations.", False
        else:
            limit, is_certain = "Nothing that drifts here can do harm.", False
        at_most = explorer.index if critical else None
        is_proved = _is_proved(explorer)
        self._together = PeriodIndex(self._name, explorer.index, at_most, is_proved, critical, limit, is_certain)

    def each_alone(self, furthest: float = CAP) -> None:
        """Find what each figure, or group, allows by itself. That may bring a nearer failure to light."""
        explorer, before = self._explorer, self._explorer.index
        for n, axis in enumerate(explorer.axes):
            for way in axis.ways:
                reach = min(furthest, axis.wall(way))
                found = explorer.along(n, way, reach)
                multiple = reach if found is None else found
                self._alone += [Allowance(multiple, multiple == CAP, figure) for figure in axis.drifted(way, multiple)]
        if explorer.index < before:
            self.together()
        self._is_finished = True

    def findings(self) -> PeriodIndex:
        explorer, found = self._explorer, self._together
        if not found or found.index != explorer.index:
            limit, at_most = "It is known to run only without drift.", None
            if explorer.failure:
                figures = (figure.phrase(explorer.case) for figure in drifted_figures(explorer.axes, explorer.failure))
                limit, at_most = (
                    f"{limit} A quick look found no way with {listing(figures)}.",
                    distance(explorer.failure),
                )
            found = PeriodIndex(self._name, 0.0, at_most, False, (), limit, False, is_settled=False)
        return replace(found, alone=tuple(self._alone), trials=len(explorer.trials), is_finished=self._is_finished)


def at_target(case: Case, figure: Uncertain) -> str:
    stream = figure.stream
    beyond = "colder, it would need heating" if stream.is_hot else "hotter, it would need cooling"
    return f"{stream.name} arrives at its target of {case.temperature_unit.show(stream.t_out)}. Any {beyond}."


def failure_words(explorer: Explorer, failure: Point) -> tuple[tuple[Drifted, ...], str, bool]:
    """The figures that set the index, what fails, and whether that failure is proved.

    At the index itself nothing is short yet, so the words are for a point further out that fails in the same way.
    """
    index = explorer.index
    nearest = at_distance(failure, max(1.003 * index, 2 * LEAST_INDEX))
    nearest = explorer.essentials(nearest if explorer.fails(nearest) else failure, explorer.fails)
    critical = drifted_figures(explorer.axes, at_distance(nearest, 1.0), index)

    multiples = (1.0, round(1.1 * index + 0.1, 1), round(1.02 * index + 0.01, 2))
    further = [p for m in multiples if m > 1.02 * index and explorer.fails(p := at_distance(nearest, m))]
    alike = (point for point in further if explorer.missing(point) == explorer.missing(nearest))
    shown = next(alike, min(further, key=distance, default=nearest))
    multiple, operation = distance(shown), explorer.operation(shown)
    where = "At the full deviations" if multiple == 1 else f"At {multiple:.4g} times the deviations"
    doubt = "" if operation.is_impossible else "no way to run it was found. In the best attempt, "
    return critical, f"{where}, {doubt}{' '.join(hindrances(operation))}", operation.is_impossible


def _is_proved(explorer: Explorer) -> bool:
    """Whether every point within the index is known to run.

    Fouling only harms, so its worst value settles it. With fixed flows, plain streams, no split and one set of units in
    use, balances and approaches are linear in the duties and the supply temperatures, and the mean difference is
    concave. The points that run are then a convex set, which holds the whole range if it holds the corners. That
    is so for shells between two streams as well, but is not known where F is under 1 against a utility.
    """
    figures = {axis.kind for axis in explorer.axes}
    if not explorer.index or figures <= {"h"}:
        return True
    corners = explorer.corners(explorer.index)
    if "F" in figures or not corners or any(stream.parts for stream in explorer.part.periods[0].streams):
        return False
    designs = [explorer.operation(corner).design for corner in corners]
    in_use = {device.name: device.piping[0] for design in designs for device in design.devices if device.units[0]}
    if any(unit.correction < 1 and unit.utility for design in designs for unit in design.networks[0].units):
        return False
    for design in designs:
        period = design.case.periods[0]
        trickle = _TRICKLE * min(stream.duty for stream in period.streams)
        own = {device.name: device.piping[0] for device in design.devices if device.units[0]}
        units = (own.get(name) or replace(unit, duty=trickle) for name, unit in in_use.items() if unit)
        unsplit = tuple(replace(unit, hot_fraction=1.0, cold_fraction=1.0) for unit in units)
        if rate_network(design.case, period, Network(unsplit, "typed"), "joint").violations:
            return False
    return True


def _notes(periods: Sequence[PeriodIndex]) -> Iterator[str]:
    if names := [period.name for period in periods if not period.is_settled]:
        yield f"The time ran out before the index was found for {listing(names)}. Allow a longer --time-limit."
    if names := [period.name for period in periods if period.is_settled and not period.is_finished]:
        yield f"The time ran out before each figure was tried by itself in {listing(names)}."
    reached = (allowance.furthest for period in periods for allowance in period.alone)
    held = (d for d in reached if d.figure != "T in" and d.value <= FLOOR * d.nominal)
    if figures := ", ".join(dict.fromkeys(f"{d.figure} of {d.stream}" for d in held)):
        yield f"A figure that would fall to zero is held at {FLOOR:.1%} of its own value: {figures}."
