"""A design of a result as the rows of a Network sheet, so that it is rated as its workbook would be."""

from collections.abc import Iterator

from .._core.design import Design
from .._core.lists import listing
from .._core.study import Study
from .._errors import InputError
from .._input.read import TypedNetwork, TypedUnit
from .._output.tables.summary import alternative_number, with_fewer_changeovers

_UNROUNDED = 15  # decimals


def typed_network(study: Study, alternative: int | None = None, changeovers: int | None = None) -> TypedNetwork:
    """The study's design, or its other design with this number or this count of changeovers."""
    design = study.design
    if alternative is not None:
        design = _chosen({alternative_number(d): d for d in study.alternatives}, alternative, "alternative")
    elif changeovers is not None:
        others = {d.changeovers: d for d in with_fewer_changeovers(study)}
        design = _chosen(others, changeovers, "other design whose count of changeovers is")
    rows = tuple(tuple(_rows(design, p)) for p in range(len(design.networks)))
    return TypedNetwork(design.case, (), rows, design.method == "joint", design.timesharing)


def _chosen(designs: dict[int, Design], number: int, what: str) -> Design:
    if number not in designs:
        remedy = f"Choose from {listing(map(str, designs))}." if designs else "Solve with alternatives=True for some."
        raise InputError(f"The result has no {what} {number}. {remedy}")
    return designs[number]


def _rows(design: Design, p: int) -> Iterator[TypedUnit]:
    devices = {device.name: device for device in design.devices}
    for unit, name in zip(design.networks[p].network.piped, design.assignment[p], strict=True):
        device, digits = devices[name], (_UNROUNDED,) * 3
        yield TypedUnit(unit, f"The result!{name}", name, *digits, device.area, device.moved or None, device.shells)
