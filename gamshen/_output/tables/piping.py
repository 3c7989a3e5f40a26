"""The piping as tables and as JSON: its pipes, the line-up of its valves, and the work at each change of period."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import groupby, product
from typing import Any

from ..._core.design import Design
from ..._core.lists import listed
from ..._piping import Piping, Valve, piping_of
from ..._piping.parts import Periods, Position, each
from .operation import changeover
from .table import Column, Quantity, Table, Value, count, make_table

_PIPE_COLUMNS = (
    Column("fluid", "Fluid"),
    Column("side", "Side"),
    Column("from", "From"),
    Column("to", "To"),
    Column("valve", "Valve"),
    Column("open", "Open in"),
)
_VALVE_COLUMNS = (
    Column("tag", "Valve"),
    Column("kind", "Kind"),
    Column("fluid", "Fluid"),
    Column("device", "Device"),
    Column("place", "Place"),
)
_MOVE_COLUMNS = (Column("from", "From"), Column("to", "To"), Column("step", "Step"), Column("what", "What"))
# A line-up of more positions than this would take longer to write than all the rest of a workbook.
_MOST_POSITIONS = 100_000
# So many valves or sides stand in one row of a step.
_IN_A_ROW = {"Shut": 12, "Drain": 3, "Set": 6, "Open": 12}
# So many periods in a row, or more, are given by the first and the last.
_LEAST_RUN = 4

PIPE_NOTE = (
    "A pipe runs from a device's outlet and to its inlet, on the side that is named. J1, J2... are junctions. "
    "A utility's target is its return. A pipe with no valve is always open."
)
LINE_UP_NOTE = (
    "XV is an isolation valve. FV sets a branch's share of its stream, and the branch without a setting takes the "
    "rest. TV sets the share of a side's flow that goes round its device. A heater is throttled, and has no bypass."
)
MOVE_NOTE = (
    "Take the steps in this order, with the streams that they touch stopped, so that two fluids never meet. A side is "
    "drained when its fluid changes. The periods are taken in order, and the first follows the last."
)


def piping_document(design: Design) -> dict[str, Any]:
    """The `pipes` and the `valves` of a result's JSON."""
    piping, names = piping_of(design), [period.name for period in design.case.periods]
    pipes = [
        {
            "fluid": pipe.fluid,
            "side": _side(pipe.is_hot),
            "from": pipe.start.name,
            "to": pipe.stop.name,
            "open": [names[p] for p in each(pipe.open)],
            "valve": pipe.valve.tag if pipe.valve else None,
        }
        for pipe in piping.pipes
    ]
    valves = [
        {
            "tag": valve.tag,
            "kind": valve.kind,
            "fluid": valve.fluids[0],
            "fluids": list(valve.fluids),
            "side": _side(valve.is_hot),
            "device": valve.device,
            "positions": dict(zip(names, valve.positions, strict=True)),
        }
        for valve in piping.valves
    ]
    return {"pipes": pipes, "valves": valves}


def pipe_table(design: Design) -> Table:
    """One row for each pipe, fluid by fluid in the order of flow."""
    rows = (
        {
            "fluid": pipe.fluid,
            "side": _side(pipe.is_hot),
            "from": pipe.start.name,
            "to": pipe.stop.name,
            "valve": pipe.valve.tag if pipe.valve else None,
            "open": _periods_in_words(design, pipe.open),
        }
        for pipe in piping_of(design).pipes
    )
    return make_table(design.case, _PIPE_COLUMNS, rows)


def line_up_table(design: Design) -> Table:
    """One row for each valve, with a column for each period. A plant too large for that has them in one column."""
    valves, periods = piping_of(design).valves, design.case.periods
    rows = list(_valve_rows(design))
    if len(valves) * len(periods) > _MOST_POSITIONS:
        for row, valve in zip(rows, valves, strict=True):
            row["positions"] = _positions_in_words(design, valve)
        return make_table(design.case, [*_VALVE_COLUMNS, Column("positions", "Shut, except in")], rows)
    for row, valve in zip(rows, valves, strict=True):
        row |= {f"position{p}": position_text(position) for p, position in enumerate(valve.positions)}
    columns = [Column(f"position{p}", period.name) for p, period in enumerate(periods)]
    return make_table(design.case, [*_VALVE_COLUMNS, *columns], rows)


def valve_table(design: Design) -> Table:
    """One row for each valve in each period, with its share as a number. This is the form for a DataFrame."""
    columns = (Column("period", "Period"), Column("position", "Position"), Column("share", "Share", Quantity.SHARE))
    rows = (
        row | {"period": period.name} | _position_cells(position)
        for row, valve in zip(_valve_rows(design), piping_of(design).valves, strict=True)
        for period, position in zip(design.case.periods, valve.positions, strict=True)
    )
    return make_table(design.case, (*_VALVE_COLUMNS, *columns), rows)


def move_table(design: Design) -> Table:
    """For each change of period, the valves to shut, the sides to drain, and the valves to set and to open."""
    periods, rows = design.case.periods, []
    if len(periods) > 1:
        work = _steps(design)
        for p in [*range(1, len(periods)), 0]:
            steps = [
                {"step": step, "what": ", ".join(items[first : first + _IN_A_ROW[step]])}
                for step, items in work[p].items()
                for first in range(0, len(items), _IN_A_ROW[step])
            ]
            rows += [{"from": periods[p - 1].name, "to": periods[p].name} | s for s in steps or [{"step": "none"}]]
    return make_table(design.case, _MOVE_COLUMNS, rows)


def valve_counts(piping: Piping) -> str:
    """As in "29 isolation valves and 1 split valve"."""
    kinds = Counter(valve.kind for valve in piping.valves)
    return listed([count(number, f"{kind} valve") for kind, number in kinds.items()]) if kinds else "no valves"


def position_text(position: Position) -> str:
    """A share keeps enough digits not to read as nothing."""
    if isinstance(position, str):
        return position
    return f"{100 * position:.1f} %" if position >= 0.001 else f"{100 * position:.1g} %"


def _steps(design: Design) -> list[dict[str, list[str]]]:
    """For each period, what takes the plant to it from the period before."""
    steps: list[dict[str, list[str]]] = [{step: [] for step in _IN_A_ROW} for _ in design.networks]
    for valve in piping_of(design).valves:
        before = valve.positions[-1]
        for own, now in zip(steps, valve.positions, strict=True):
            if before != now:
                if isinstance(now, str):
                    own[now.capitalize()].append(valve.tag)
                elif position_text(before) != position_text(now):
                    own["Set"].append(f"{valve.tag} to {position_text(now)}")
                before = now
    for device, (p, own) in product(design.devices, enumerate(steps)):
        if work := changeover(device, p):
            sides = (("hot", work.last.hot, work.next.hot), ("cold", work.last.cold, work.next.cold))
            own["Drain"] += [f"{device.name} {side} side ({old} to {new})" for side, old, new in sides if old != new]
    return steps


def _valve_rows(design: Design) -> Iterator[dict[str, Value]]:
    piping = piping_of(design)
    places = {pipe.valve.tag: f"{pipe.start.name} to {pipe.stop.name}" for pipe in piping.pipes if pipe.valve}
    for valve in piping.valves:
        place = places.get(valve.tag) or f"round the {_side(valve.is_hot)} side"
        fluids = ", ".join(valve.fluids)
        yield {"tag": valve.tag, "kind": valve.kind, "fluid": fluids, "device": valve.device, "place": place}


def _position_cells(position: Position) -> dict[str, Value]:
    return {"position": position} if isinstance(position, str) else {"position": "set", "share": position}


def _positions_in_words(design: Design, valve: Valve) -> str:
    settings = zip(design.case.periods, valve.positions, strict=True)
    return "; ".join(f"{period.name}: {position_text(own)}" for period, own in settings if own != "shut")


def _periods_in_words(design: Design, periods: Periods) -> str:
    names: Sequence[str] = [design.case.periods[p].name for p in each(periods)]
    if len(names) == len(design.case.periods):
        return "always"
    if len(names) < _LEAST_RUN:
        return ", ".join(names) or "no period"
    parts = []
    for _, places in groupby(enumerate(each(periods)), lambda item: item[1] - item[0]):
        run = [names[n] for n, _ in places]
        parts += [f"{run[0]} to {run[-1]}"] if len(run) >= _LEAST_RUN else run
    return ", ".join(parts)


def _side(is_hot: bool) -> str:
    return "hot" if is_hot else "cold"
