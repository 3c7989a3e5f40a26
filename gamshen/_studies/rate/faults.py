"""What is wrong with a typed network: where, what, and how to mend it."""

from collections.abc import Iterator, Sequence

from ..._core.case import Case
from ..._core.checks import area_check
from ..._core.design import Design
from ..._core.rating import RatedNetwork, Violation
from ..._input.read import TypedUnit
from .rounding import Decimals, real_faults

_REMEDIES = {
    "balance": "Change or add duties so that they add up.",
    "fractions": "Give each branch its share of the stream; a blank counts as 1.",
    "approach": "Lower its duty, or change its fractions or its stage.",
    "area": "Lower its duty, or share it between two stages.",
    "branch": "Lower its duty, or give its branch a larger fraction.",
    "duty": "Change the duties, or that limit.",
    "correction": "Give its device more Shells, or lower its duty.",
    "branch flow": "Give that branch a larger fraction, or delete it.",
    "t limit": "Lower its duty, or give its branch a larger fraction.",
    "structure": "Change or delete the row.",
}
_TOO_SMALL = "Lower its duty or type a larger Area. To have devices sized for edited duties, clear the Area column."


def network_faults(
    case: Case, network: RatedNetwork, rows: Sequence[TypedUnit], decimals: Sequence[Decimals], sheet: str
) -> Iterator[str]:
    real, period = real_faults(case, network, decimals, "joint"), network.period.name
    for violation in real:
        yield f"{_cells(violation, rows) or sheet}: in {period}, {violation.message}. {_REMEDIES[violation.kind]}"
    if not real:
        small = sorted(network.violations, key=lambda violation: -violation.size)
        yield (
            f"{_cells(small[0], rows) or sheet}: in {period}, {'; '.join(v.message for v in small)}. Each of these "
            "could be rounding, but not all of them together. Check the first, and type more digits."
        )


def area_faults(network: RatedNetwork, rows: Sequence[TypedUnit]) -> Iterator[str]:
    """Yield the typed areas that are too small, but not where mending a fault or choosing shells changes the need."""
    faulty = {violation.match for violation in network.violations}
    for unit, row in zip(network.units, rows, strict=False):
        if not row.area or unit.match in faulty or (unit.shells and not row.shells):
            continue
        check = area_check(row.device or "its device", row.area, unit, network.period.name)
        if not check.is_kept:
            yield f"{row.where}: {check.message(network.case)}. {_TOO_SMALL}"


def design_faults(design: Design, sheet: str) -> Iterator[str]:
    for network in design.networks:
        for violation in network.violations:
            yield f"{sheet}: in {network.period.name}, {violation.message}. {_REMEDIES[violation.kind]}"
    for fault in design.faults:
        yield f"{sheet}: {fault}. Change the Device, Area, Shells or Moved column, or that limit."


def _cells(violation: Violation, rows: Sequence[TypedUnit]) -> str:
    """The rows that a violation comes from, as in `plant.xlsx, Network!A2, A5`."""
    running = [row for row in rows if not row.is_standby]
    if violation.match:
        places = [row.where for row in running if row.unit.match == violation.match]
    else:
        places = [row.where for row in running if violation.stream in (row.unit.hot, row.unit.cold)]
    return ", ".join([*places[:1], *(place.rpartition("!")[2] for place in places[1:])])


def rounding_note(typed: RatedNetwork, closed: RatedNetwork) -> str:
    """What was wrong as typed, by the worst case of each kind, and how far the figures were moved."""
    worst = {v.kind: v.message for v in sorted(typed.violations, key=lambda violation: violation.size)}
    pairs = list(zip(typed.network.units, closed.network.units, strict=True))
    furthest = {
        "duties by up to {:.2g} kW": max(abs(old.duty - new.duty) for old, new in pairs),
        "fractions by up to {:.2g}": max(
            abs(old.fraction(is_hot) - new.fraction(is_hot)) for old, new in pairs for is_hot in (True, False)
        ),
        "utility spans by up to {:.2g}": max(abs(old.utility_span - new.utility_span) for old, new in pairs),
    }
    wrong = "; ".join(worst.values()) or "a unit needs a little more than its Area"
    return (
        f"{typed.period.name}: the typed figures look rounded, so they were adjusted slightly. "
        f"As typed, {wrong}. The results move "
        f"{' and '.join(words.format(move) for words, move in furthest.items() if move)}, within the last digit typed."
    )
