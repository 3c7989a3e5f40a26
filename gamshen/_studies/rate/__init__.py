"""Rating a network that the user typed, or a result workbook that they edited."""

from collections.abc import Iterator, Sequence
from pathlib import Path

from ..._core.case import Case, Method
from ..._core.network import Network
from ..._core.rating import RatedNetwork, Violation, rate_network
from ..._core.study import Run, Study
from ..._errors import InfeasibleError
from ..._input.read import TypedUnit, read_typed_network
from ..._input.stamp import read_stamp
from .devices import typed_design
from .rounding import Decimals, close_rounding, real_faults

_Rows = Sequence[Sequence[TypedUnit]]


def rate_workbook(path: Path, *, timesharing: bool | None = None, **_: object) -> Study:
    """Cost, check and merge the Network sheet. Raises InfeasibleError, listing the faults, if it has any.

    Without `timesharing`, a result workbook keeps its own choice and any other workbook is timeshared.
    """
    reading, stamp = read_typed_network(path), read_stamp(path)
    case, rows = reading.case, reading.rows
    methods: tuple[Method, ...] = ("joint",) if stamp.is_joint else ("paper", "joint")
    for method in methods:
        typed = _as_typed(case, rows, method)
        closed = [close_rounding(case, n, _decimals(own), method) for n, own in zip(typed, rows, strict=True)]
        if all(closed):
            break
    else:
        failed = (item for item in zip(typed, rows, closed, strict=True) if not item[2])
        raise InfeasibleError(*(fault for network, own, _ in failed for fault in _faults(case, network, own, path)))

    networks = [network for network in closed if network]
    shared = stamp.timesharing if timesharing is None else timesharing
    design, device_notes = typed_design(case, networks, rows, method, shared)
    rounding = [_rounding_note(*pair) for pair in zip(typed, networks, strict=True) if pair[0].violations]
    limits = [_joint_note(case, networks)] if method != methods[0] else []
    return Study(design, Run("typed"), notes=(*reading.warnings, *limits, *rounding, *device_notes))


def _as_typed(case: Case, rows: _Rows, method: Method) -> list[RatedNetwork]:
    networks = (Network(tuple(row.unit for row in own), "typed") for own in rows)
    return [rate_network(case, period, network, method) for period, network in zip(case.periods, networks, strict=True)]


def _decimals(rows: Sequence[TypedUnit]) -> list[Decimals]:
    return [Decimals(row.duty_decimals, row.hot_fraction_decimals, row.cold_fraction_decimals) for row in rows]


def _faults(case: Case, network: RatedNetwork, rows: Sequence[TypedUnit], path: Path) -> Iterator[str]:
    real = real_faults(case, network, _decimals(rows), "joint")
    sheet, period = f"{Path(path).name}, Network", network.period.name
    for violation in real:
        yield f"{_cells(violation, rows) or sheet}: in {period}, {violation.message}. {_REMEDIES[violation.kind]}"
    if not real:
        small = sorted(network.violations, key=lambda violation: -violation.size)
        yield (
            f"{_cells(small[0], rows) or sheet}: in {period}, {'; '.join(v.message for v in small)}. Each of these "
            "could be rounding, but not all of them together. Check the first, and type more digits."
        )


_REMEDIES = {
    "balance": "Change or add duties so that they add up.",
    "fractions": "Give each branch its share of the stream; a blank counts as 1.",
    "approach": "Lower its duty, or change its fractions or its stage.",
    "area": "Lower its duty, or share it between two stages.",
    "structure": "Change or delete the row.",
}


def _cells(violation: Violation, rows: Sequence[TypedUnit]) -> str:
    """The rows that a violation comes from, as in `plant.xlsx, Network!A2, A5`."""
    if violation.match:
        places = [row.where for row in rows if row.unit.match == violation.match]
    else:
        places = [row.where for row in rows if violation.stream in (row.unit.hot, row.unit.cold)]
    return ", ".join([*places[:1], *(place.rpartition("!")[2] for place in places[1:])])


def _joint_note(case: Case, networks: Sequence[RatedNetwork]) -> str:
    """Which of the paper's own limits a sound network does not keep."""
    rated = (rate_network(case, network.period, network.network, "paper") for network in networks)
    causes = (f": in {network.period.name}, {v.message}" for network in rated for v in network.violations)
    return f"The network is sound, but it is rated as method joint, being beyond the paper's limits{next(causes, '')}."


def _rounding_note(typed: RatedNetwork, closed: RatedNetwork) -> str:
    """What was wrong as typed, by the worst case of each kind, and how far the figures were moved."""
    worst = {v.kind: v.message for v in sorted(typed.violations, key=lambda violation: violation.size)}
    pairs = list(zip(typed.units, closed.units, strict=True))
    duty = max(abs(old.duty - new.duty) for old, new in pairs)
    sides = [side for old, new in pairs for side in ((old.hot, new.hot), (old.cold, new.cold))]
    fraction = max(abs((old.fraction or 1.0) - (new.fraction or 1.0)) for old, new in sides)
    moves = [f"duties by up to {duty:.2g} kW"] * (duty > 0) + [f"fractions by up to {fraction:.2g}"] * (fraction > 0)
    return (
        f"{typed.period.name}: rounding was forgiven. As typed, {'; '.join(worst.values())}. "
        f"The results move {' and '.join(moves)}, within the last digit typed."
    )
