"""From a file to a Case, in four steps: files, layout, figures and plant. Each uses only those before it."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import NamedTuple

from .._core.case import Case
from .._errors import InputError
from .._schema import ALTERNATIVES, FEWER_CHANGEOVERS, NETWORK, Schema
from .._schema.marks import METHOD_PROPERTY, PLACEHOLDERS, TIMESHARING_PROPERTY
from .._schema.placeholders import unchanged
from .figures.assumptions import assume
from .figures.numbers import Figures
from .files import Book, Source, open_book
from .layout.book import Layout
from .messages import Messages
from .plant.case import Plant, read_plant
from .plant.network import TypedUnit, read_design
from .remarks import find_remarks

__all__ = ["Draft", "Reading", "TypedNetwork", "TypedUnit", "read_draft", "read_typed_network", "read_workbook"]


@dataclass(frozen=True)
class Reading:
    """A case, and what in its file deserves a second look."""

    case: Case
    warnings: tuple[str, ...]


@dataclass(frozen=True)
class Draft(Reading):
    """All that a file holds, though it may be no more than streams. A price or a setting that it lacks is NaN.

    `missing` has the labels of those settings, and "Price", "h" and "Utilities" if they are lacking. It also has what
    was assumed: "Hours per year", "Price unit" and "Temperature unit".
    """

    missing: frozenset[str]

    @property
    def is_whole(self) -> bool:
        return not self.missing


@dataclass(frozen=True)
class TypedNetwork(Reading):
    """A reading with its Network sheet: `rows` holds the units of each of the case's periods, in their order.

    A case with existing hardware need have no network. A result remembers its method and whether it is timeshared.
    """

    rows: tuple[tuple[TypedUnit, ...], ...]
    is_joint: bool = False
    timesharing: bool = True

    @property
    def has_network(self) -> bool:
        return bool(self.rows)


class Found(NamedTuple):
    """What each step made of a book."""

    layout: Layout
    figures: Figures
    plant: Plant
    rows: tuple[tuple[TypedUnit, ...], ...]


def read_workbook(source: Source) -> Reading:
    """Raises InputError with every problem that the file has."""
    with open_book(source) as book:
        found = read_book(book)
    return Reading(found.plant.case, found.layout.warnings())


def read_draft(source: Source, emat: float | None = None) -> Draft:
    """`emat`, in K, overrides the file's."""
    with open_book(source) as book:
        found = read_book(book, is_draft=True, emat=emat)
    return Draft(found.plant.case, found.layout.warnings(), frozenset(found.figures.messages.missing))


def read_typed_network(source: Source, alternative: int | None = None, changeovers: int | None = None) -> TypedNetwork:
    """The design on the Network sheet, or a result's other design with this number or this count of changeovers."""
    if alternative is not None and changeovers is not None:
        raise InputError("A design is chosen as an alternative or by its changeovers, not by both. Leave one out.")
    number = changeovers if alternative is None else alternative
    schema = NETWORK if number is None else FEWER_CHANGEOVERS if alternative is None else ALTERNATIVES
    with open_book(source) as book:
        layout, _, plant, rows = read_book(book, schema, number)
    method, timesharing = (book.properties.get(name, "").lower() for name in (METHOD_PROPERTY, TIMESHARING_PROPERTY))
    return TypedNetwork(plant.case, layout.warnings(), rows, method == "joint", timesharing not in ("0", "false"))


@contextmanager
def _no_collection() -> Iterator[None]:
    """A large sheet makes a million small objects and no garbage. Looking for some would take a third of the time."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()


@_no_collection()
def read_book(
    book: Book,
    design: Schema | None = None,
    number: int | None = None,
    is_draft: bool = False,
    emat: float | None = None,
) -> Found:
    """The case, and the `design` of this `number` if one is wanted.

    A reading that fails is tried again for as long as it brings to light some remark that was taken for input.
    """
    warnings: dict[str, None] = {}
    first: Messages | None = None
    while True:
        layout = Layout(book, messages := Messages(book.name, is_draft), *filter(None, [design]))
        layout.remarks |= warnings
        figures = Figures(messages, assume(messages, layout))
        try:
            plant = _with_placeholders(book, read_plant(figures, layout, book.stem, emat))
            return Found(layout, figures, plant, read_design(figures, layout, plant, design, number) if design else ())
        except InputError:
            if not messages.errors:  # The fault is the file's.
                raise
        remarks, first = list(find_remarks(layout, messages)), first or messages
        cells = {cell.address for remark in remarks for cell in remark.cells}
        if cells <= book.left_out:
            # An error that is new may only come of what was left out, and would hide the true cause.
            (messages if messages.errors.keys() <= first.errors.keys() else first).stop_if_wrong()
        book.left_out |= cells
        warnings |= dict.fromkeys(remark.warning for remark in remarks)


def _with_placeholders(book: Book, plant: Plant) -> Plant:
    if PLACEHOLDERS not in book.visible:
        return plant
    lines = (row[min(row)].text for row in book.sheet(PLACEHOLDERS).rows.values())
    return plant._replace(case=replace(plant.case, placeholders=unchanged(plant.case, lines)))
