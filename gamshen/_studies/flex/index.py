"""The flexibility index of Swaney and Grossmann (1985): its value, what sets it, and whether it is proved."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

from ..._core.case import Case
from ..._core.design import Design
from ..._core.flexibility import CAP, FLOOR, Allowance, Drifted, Findings, PeriodIndex
from ..._core.network import Network
from ..._core.rating import rate_network
from ..operate import hindrances, run_existing
from .drift import Axis, Point
from .explore import LEAST_INDEX, Explorer, at_distance, distance, explorers_of

# The duty, as a share of the smallest stream's, at which a unit on standby is asked whether it keeps its approach.
_TRICKLE = 1e-9


def find_flexibility(hardware: Case | Design, report: Callable[[float], None] = lambda done: None) -> Findings:
    """Of a design, or of what exists in a case. Raises InfeasibleError if that cannot be run even without drift."""
    design = hardware if isinstance(hardware, Design) else run_existing(hardware)
    periods: list[PeriodIndex] = []
    for explorer in explorers_of(design, CAP):
        report(len(periods) / len(design.networks))
        periods.append(period_index(explorer))
    return Findings(design.case, tuple(periods), tuple(_notes(periods)))


def period_index(explorer: Explorer) -> PeriodIndex:
    """For an explorer that reaches to the cap: first each figure by itself, then all together."""
    rays = [(n, axis, way) for n, axis in enumerate(explorer.axes) for way in axis.ways]
    wall = min(((axis, way) for _, axis, way in rays), key=lambda ray: ray[0].wall(ray[1]), default=None)
    alone = []
    for n, axis, way in rays:
        reach = min(CAP, axis.wall(way))
        found = explorer.along(n, way, reach)
        multiple = reach if found is None else found
        alone.append(Allowance(multiple, multiple == CAP, _drifted(axis, way, multiple)))
    explorer.combine()

    critical: tuple[Drifted, ...] = ()
    if explorer.failure:
        critical, limit = failure_words(explorer, explorer.failure)
    elif wall and explorer.index < CAP:
        critical, limit = (_drifted(*wall, explorer.index),), at_target(explorer.case, wall[0])
    else:
        limit = (
            f"Nothing fails up to {CAP:g} times the deviations." if wall else "Nothing that drifts here can do harm."
        )
    name = explorer.case.periods[0].name
    return PeriodIndex(name, explorer.index, _is_proved(explorer), critical, limit, tuple(alone), len(explorer.trials))


def at_target(case: Case, axis: Axis) -> str:
    stream = axis.stream
    beyond = "colder, it would need heating" if stream.is_hot else "hotter, it would need cooling"
    return f"{stream.name} arrives at its target of {case.temperature_unit.show(stream.t_out)}. Any {beyond}."


def _drifted(axis: Axis, way: float, multiple: float) -> Drifted:
    """At a multiple of 0 it still says which way."""
    return axis.drifted(way * multiple)._replace(is_up=way > 0)


def failure_words(explorer: Explorer, failure: Point) -> tuple[tuple[Drifted, ...], str]:
    """At the index itself nothing is short yet, so the words are for a point further out that fails in the same way."""
    index = explorer.index
    nearest = at_distance(failure, max(1.003 * index, 2 * LEAST_INDEX))
    nearest = explorer.essentials(nearest if explorer.fails(nearest) else failure, explorer.fails)
    ways = zip(explorer.axes, at_distance(nearest, 1.0), strict=True)
    critical = tuple(_drifted(axis, way, index) for axis, way in ways if way)

    multiples = (1.0, round(1.1 * index + 0.1, 1), round(1.02 * index + 0.01, 2))
    further = [p for m in multiples if m > 1.02 * index and explorer.fails(p := at_distance(nearest, m))]
    alike = (point for point in further if explorer.missing(point) == explorer.missing(nearest))
    shown = next(alike, min(further, key=distance, default=nearest))
    multiple = distance(shown)
    where = "At the full deviations" if multiple == 1 else f"At {multiple:.4g} times the deviations"
    return critical, f"{where}, {' '.join(hindrances(explorer.operation(shown)))}"


def _is_proved(explorer: Explorer) -> bool:
    """Whether every point within the index is known to run.

    Fouling only harms, so its worst value settles it. With fixed flows, plain streams, no split and one set of units in
    use, balances and approaches are linear in the duties and the supply temperatures, and the mean difference is
    concave. The points that run are then a convex set, which holds the whole range if it holds the corners.
    """
    figures = {axis.figure for axis in explorer.axes}
    if not explorer.index or figures <= {"h"}:
        return True
    corners = explorer.corners(explorer.index)
    if "F" in figures or not corners or any(stream.parts for stream in explorer.case.periods[0].streams):
        return False
    designs = [explorer.operation(corner).design for corner in corners]
    in_use = {device.name: device.piping[0] for design in designs for device in design.devices if device.units[0]}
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
    reached = (allowance.furthest for period in periods for allowance in period.alone)
    held = (d for d in reached if d.figure != "T in" and d.value <= FLOOR * d.nominal)
    if names := ", ".join(dict.fromkeys(f"{d.figure} of {d.stream}" for d in held)):
        yield f"A figure that would fall to zero is held at {FLOOR:.1%} of its own value: {names}."
